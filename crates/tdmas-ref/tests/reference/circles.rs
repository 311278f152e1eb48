//! The Bessel series against the integral equation, and against its own limits.

use std::f64::consts::{PI, TAU};

use tdmas_geom::Vec2;
use tdmas_model::ImpedanceModel::{Curved, GoodConductor, Leontovich};
use tdmas_model::{LIGHT_SPEED, Material, Problem, Pulse, TimeGrid, Waveform};
use tdmas_ref::{Method, circle_echo_width, solve_by_integral_equation};

use crate::scenes::*;

/// The integral equation reaches `accuracy`, and its true error is within what it claims.
fn assert_methods_agree(problem: &Problem, accuracy: f64) {
    let series = solved(problem, to(1e-10));
    let integral = solve_by_integral_equation(problem, &to(accuracy)).unwrap();
    assert_eq!((series.method, integral.method), (Method::Series, Method::IntegralEquation));
    let error = error(&integral.scattered, &series.scattered);
    let claimed = integral.accuracy;
    assert!(integral.converged && error <= claimed + series.accuracy, "{error:e} against {claimed:e} for {accuracy:e}");
}

#[test]
fn both_methods_agree_for_every_material_and_source() {
    let materials = [GoodConductor, Leontovich, Curved].map(|model| conductor(2.0, model));
    for polarization in POLARIZATIONS {
        for material in materials.into_iter().chain([Material::Perfect, conductor(5.8e7, Curved)]) {
            let problem = scene(polarization, vec![circle(material)]);
            assert_methods_agree(&problem, 1e-9);
            assert_methods_agree(&Problem { source: line_current(0.3, -0.3), ..problem }, 1e-9);
        }
    }
}

#[test]
fn both_methods_agree_on_and_near_the_surface_at_every_accuracy() {
    let gaps = [0.0, 1e-11, 1e-8, 1e-5, 1e-3, 3e-2];
    let probes = gaps.into_iter().flat_map(|gap| [0.0, 2.0].map(|angle| Vec2::from_angle(angle) * (0.2 + gap)));
    for polarization in POLARIZATIONS {
        let problem =
            Problem { probes: probes.clone().collect(), ..scene(polarization, vec![circle(conductor(5.0, Curved))]) };
        for accuracy in [1e-2, 1e-4, 1e-7] {
            assert_methods_agree(&problem, accuracy);
            assert_methods_agree(&Problem { source: line_current(0.201, 0.01), ..problem.clone() }, accuracy);
        }
    }
}

#[test]
fn both_methods_agree_far_away_and_in_a_late_window() {
    for polarization in POLARIZATIONS {
        let mut problem = scene(polarization, vec![circle(conductor(5.0, Leontovich))]);
        (problem.probes, problem.source) = (points(&[(3e4, 4e4)]), line_current(-1e3, 0.0));
        problem.time.start = 51e3 / LIGHT_SPEED;
        assert_methods_agree(&problem, 1e-7);
    }
}

#[test]
fn both_methods_agree_for_a_narrow_band() {
    let waveform = Waveform::new(Pulse::ModulatedGaussian { frequency: 1.2e9, width: 3e-9 });
    let time = TimeGrid::through(10e-9, 22e-9, 0.03e-9);
    assert_methods_agree(&Problem { waveform, time, ..scene(POLARIZATIONS[1], vec![circle(Material::Perfect)]) }, 1e-6);
}

#[test]
fn a_real_conductor_tends_to_a_perfect_one_as_the_root_of_its_conductivity() {
    for (polarization, exact) in POLARIZATIONS.into_iter().flat_map(|p| [(p, false), (p, true)]) {
        let field =
            |material| solved(&scene(polarization, vec![circle(material)]), to(1e-9).with_exact(exact)).scattered;
        let perfect = field(Material::Perfect);
        let gaps = [1e4, 1e6, 1e8].map(|sigma| field(conductor(sigma, GoodConductor)).axial_error(&perfect));
        assert!(gaps.windows(2).all(|pair| (pair[0] / pair[1] - 10.0).abs() < 0.1), "{gaps:?}");
    }
}

#[test]
fn the_curved_model_is_one_order_nearer_to_the_penetrable_cylinder() {
    for polarization in POLARIZATIONS {
        let model_error = |sigma: f64, model| {
            let problem = Problem {
                source: line_current(0.3, -0.3),
                ..scene(polarization, vec![circle(conductor(sigma, model))])
            };
            let exact = solved(&problem, to(1e-10).with_exact(true)).scattered;
            solved(&problem, to(1e-10)).scattered.axial_error(&exact)
        };
        let orders = [Leontovich, Curved].map(|model| (model_error(1e3, model) / model_error(1e4, model)).log10());
        assert!((orders[0] - 1.0).abs() < 0.1 && (orders[1] - 1.5).abs() < 0.1, "{orders:?}");
    }
}

#[test]
fn the_echo_width_has_its_optical_and_rayleigh_limits() {
    let width = |polarization, size: f64, angle| {
        circle_echo_width(0.5, Material::Perfect, polarization, size * 2.0 * LIGHT_SPEED / TAU, angle).unwrap()
    };
    for polarization in POLARIZATIONS {
        assert!((width(polarization, 5000.0, PI) / (PI * 0.5) - 1.0).abs() < 1e-5);
    }
    // A thin wire in TE: σ = π² a (ka)³ (½ − cos ψ)².
    for angle in [0.0, 2.0, PI] {
        let rayleigh = PI * PI * 0.5 * 1e-12 * (0.5 - f64::cos(angle)).powi(2);
        assert!((width(POLARIZATIONS[1], 1e-4, angle) / rayleigh - 1.0).abs() < 1e-5);
    }
    assert!(circle_echo_width(0.5, Material::Perfect, POLARIZATIONS[0], 0.0, 0.0).is_err());
}
