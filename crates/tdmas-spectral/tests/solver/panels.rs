//! Panels: every kind of surface, light and output.

use std::f64::consts::{PI, SQRT_2};

use tdmas_geom::{Contour, Vec2};
use tdmas_model::{ImpedanceModel, LIGHT_SPEED, Material, Polarization, Problem, Pulse, Source, TimeGrid, Waveform};
use tdmas_spectral::{Basis, Case, Look, Settings, echo_widths, field_at, model_errors, solve, solve_cases};

use crate::scenes::{BOTH, assert_solves, circle, conductor, ground, on, points, scene};

fn plate(length: f64, thickness: f64) -> Contour {
    Contour::rectangle(length, thickness, 0.0).unwrap()
}

/// Panels and sources share no code below the kernels, so each checks the other.
fn assert_bases_agree(name: &str, problem: &Problem, tolerance: f64) {
    let panels = solve(problem, &on(Basis::Panels, tolerance)).unwrap();
    let sources = solve(problem, &on(Basis::Sources, tolerance / 30.0)).unwrap().scattered;
    let errors = [panels.scattered.axial_error(&sources), panels.scattered.transverse_error(&sources) / 2.0];
    let report = format!("{name}, {:?}: {errors:?}, {:?}", problem.polarization, panels.accuracy);
    assert!(panels.plan.basis == Basis::Panels && panels.accuracy.shortfall.is_none(), "{report}");
    assert!(errors.iter().all(|&error| error > 0.0 && error <= tolerance), "{report}");
}

#[test]
fn the_basis_follows_the_shape() {
    let basis =
        |contour: Contour| solve(&scene(Polarization::Tm, &[contour]), &Settings::new(1e-2)).unwrap().plan.basis;
    assert_eq!(basis(Contour::ellipse(0.3, 0.1).unwrap()), Basis::Sources);
    assert_eq!(basis(Contour::ellipse(0.3, 0.002).unwrap()), Basis::Panels);
    assert_eq!(basis(plate(0.3, 0.2)), Basis::Panels);
    assert_eq!(basis(Contour::rectangle(0.3, 0.3, 0.1).unwrap()), Basis::Sources);
    assert_eq!(basis(Contour::rectangle(0.3, 0.3, 0.01).unwrap()), Basis::Panels);
}

#[test]
fn a_wall_ten_thousand_times_thinner_takes_under_three_times_the_unknowns() {
    for polarization in BOTH {
        let of = |thickness: f64| {
            let mut problem = scene(polarization, &[plate(0.5, thickness)]);
            problem.bodies[0].material = Material::Perfect;
            solve(&problem, &Settings::new(1e-4)).unwrap()
        };
        let [thick, foil, film] = [1e-2, 1e-6, 2e-6].map(of);
        assert!(foil.accuracy.shortfall.is_none() && foil.plan.unknowns < 3 * thick.plan.unknowns);
        assert!(foil.scattered.axial_error(&film.scattered) < 1e-4);
    }
}

#[test]
fn curved_panels_take_every_impedance_model() {
    for polarization in BOTH {
        for model in [ImpedanceModel::GoodConductor, ImpedanceModel::Leontovich, ImpedanceModel::Curved] {
            let mut problem = scene(polarization, &[Contour::ellipse(0.25, 0.08).unwrap().placed(0.4, Vec2::ZERO)]);
            problem.bodies[0].material = conductor(8.0, model);
            assert_bases_agree("ellipse", &problem, 1e-6);
        }
    }
}

#[test]
fn probes_on_a_surface_and_at_every_height_above_it() {
    let contour = Contour::ellipse(0.2, 0.12).unwrap();
    let above =
        |(parameter, height): (f64, f64)| contour.point(parameter).position + contour.point(parameter).normal * height;
    for polarization in BOTH {
        let mut problem = scene(polarization, std::slice::from_ref(&contour));
        problem.probes =
            [(0.5, 0.0), (0.31, 0.0), (0.4, 1e-9), (0.25, 1e-6), (0.45, 3e-5), (0.35, 1e-3)].map(above).to_vec();
        assert_bases_agree("close probes", &problem, 1e-5);
    }
}

#[test]
fn a_line_current_close_to_a_plate_and_probes_on_it() {
    for polarization in BOTH {
        let problem = Problem {
            source: Source::LineCurrent { position: Vec2::new(0.03, 0.012) },
            probes: points(&[(0.0, 0.01), (0.1, -0.01), (0.3, 0.1)]),
            ..scene(polarization, &[plate(0.3, 0.02)])
        };
        assert_solves("close light", &problem, 1e-4);
    }
}

#[test]
fn a_bar_low_over_a_perfect_and_a_lossy_ground() {
    for polarization in BOTH {
        for material in [Material::Perfect, conductor(0.5, ImpedanceModel::Leontovich)] {
            let mut problem = scene(polarization, &[plate(0.2, 0.05)]);
            (problem.ground, problem.probes) = (ground(material, -0.035), points(&[(0.0, -0.03), (-0.4, 0.2)]));
            assert_solves("bar", &problem, 1e-4);
        }
    }
}

#[test]
fn a_part_far_smaller_than_the_pulse() {
    for polarization in BOTH {
        let mut problem = scene(polarization, &[plate(0.1, 0.03)]);
        problem.bodies[0].material = conductor(3.5e7, ImpedanceModel::Leontovich);
        problem.waveform = Waveform::new(Pulse::Gaussian { width: 1e-5 });
        problem.time = TimeGrid::through(0.0, 1e-4, 1e-6);
        assert_solves("slow", &problem, 1e-5);
    }
}

#[test]
fn a_field_map_agrees_with_probes_right_up_to_the_corners() {
    let contour = plate(0.3, 0.1);
    let around = |i: u32| contour.point((f64::from(i) + 0.01) / 600.0);
    let points: Vec<Vec2> =
        (0..600).map(|i| around(i).position + around(i).normal * (0.002 * f64::from(i % 7).powi(3))).collect();
    for polarization in BOTH {
        let mut problem = Problem {
            time: TimeGrid::through(0.0, 40e-9, 0.4e-9),
            ..scene(polarization, std::slice::from_ref(&contour))
        };
        problem.probes = points.iter().copied().step_by(25).collect();
        let probes = solve(&problem, &Settings::new(1e-5)).unwrap().scattered.probes;
        let picks = [100, 10, 13, 16];
        let map =
            field_at(&problem, &points, &picks.map(|index| problem.time.at(index)), &Settings::new(1e-4)).unwrap();
        for (values, [axial, ..]) in map.scattered.chunks(picks.len()).step_by(25).zip(&probes) {
            assert!(values.iter().zip(picks).all(|(value, index)| (value - axial[index]).abs() < 1e-4));
        }
        assert!(
            map.accuracy.shortfall.is_none() && map.scattered.iter().any(|value| value.abs() > 0.1),
            "{:?}",
            map.accuracy
        );
    }
}

#[test]
fn echo_width_is_right_at_the_resonances_of_the_hollow_body() {
    let looks =
        [Look { direction: Vec2::from_angle(0.4), observers: [0.4, 2.0, 0.4 + PI].map(Vec2::from_angle).to_vec() }];
    for polarization in BOTH {
        for material in [Material::Perfect, conductor(5.0, ImpedanceModel::Leontovich)] {
            // The first zeros of J₀, J₁ and J₁′.
            let zeros = [2.404_825_557_695_773, 3.831_705_970_207_512, 1.841_183_781_340_659];
            let frequencies = zeros.map(|zero| zero * LIGHT_SPEED / (2.0 * PI * 0.3));
            let mut problem = scene(polarization, &[circle(0.3, 0.0, 0.0)]);
            problem.bodies[0].material = material;
            let echo = echo_widths(&problem, &frequencies, &looks, &on(Basis::Panels, 1e-6)).unwrap();
            for (frequency, widths) in frequencies.into_iter().zip(&echo.widths[0]) {
                // The series divides by the Bessel function that vanishes.
                let beside = frequency * (1.0 + 1e-8);
                let series = tdmas_ref::circle_echo_width(0.3, material, polarization, beside, PI).unwrap();
                assert!((widths[2] / series - 1.0).abs() < 1e-5, "{polarization:?} {frequency}");
            }

            // A square's width passes smoothly through its own resonance.
            problem.bodies[0].contour = plate(0.3, 0.3);
            let beside = [-1e-5, 0.0, 1e-5].map(|step| (1.0 + step) * LIGHT_SPEED / (SQRT_2 * 0.3));
            let square = echo_widths(&problem, &beside, &looks, &Settings::new(1e-5)).unwrap();
            let [below, at, above] = [0, 1, 2].map(|index| square.widths[0][index][0]);
            assert!(square.accuracy.shortfall.is_none() && (below.midpoint(above) / at - 1.0).abs() < 2e-5);
        }
    }
}

#[test]
fn both_bases_find_the_same_model_error() {
    for polarization in BOTH {
        for below in [None, ground(conductor(2.0, ImpedanceModel::Leontovich), -0.3)] {
            let problem = Problem { ground: below, ..scene(polarization, &[Contour::ellipse(0.2, 0.1).unwrap()]) };
            let cases = [Case { source: problem.source, probes: problem.probes.clone() }];
            let [panels, sources] = [Basis::Panels, Basis::Sources]
                .map(|basis| model_errors(&problem, &cases, &on(basis, 1e-4)).unwrap()[0]);
            assert!((panels / sources - 1.0).abs() < 0.3, "{polarization:?}: {panels:e} and {sources:e}");
        }
    }
}

#[test]
fn cases_share_a_mesh_on_any_number_of_threads() {
    let problem = scene(Polarization::Te, &[plate(0.3, 0.01), circle(0.05, 0.0, 0.2)]);
    let scan = |step: u32| {
        let position = Vec2::new(0.02 * f64::from(step) - 0.3, -0.2);
        Case { source: Source::LineCurrent { position }, probes: vec![position + Vec2::new(0.05, 0.0)] }
    };
    let cases: Vec<Case> = (0..30).map(scan).collect();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| solve_cases(&problem, &cases, &Settings::new(1e-4)).unwrap())
    });
    assert_eq!(one, three);
    let Case { source, probes } = scan(17);
    let alone = solve(&Problem { source, probes, ..problem }, &Settings::new(1e-6)).unwrap();
    assert!(one[17].scattered.axial_error(&alone.scattered) < 1e-4);
}

/// Here a mesh that takes the softened corners for smooth stalls at 1.6 times the tolerance, with a small estimate.
#[test]
fn the_corners_of_a_poor_conductor_converge_as_fast_as_the_estimate_assumes() {
    let turn = 171.9_f64.to_radians();
    let wall = plate(2.6665e-3, 9.564e-3).placed(turn, Vec2::new(1.333087e-3, -1.897263e-4));
    let tip = Contour::polygon(&points(&[(0.0, 0.0), (5.333e-3, -2.391e-3), (5.333e-3, 2.391e-3)]), 0.0).unwrap();
    let mut problem = Problem {
        source: Source::PlaneWave { direction: Vec2::from_angle(-109.4_f64.to_radians()) },
        waveform: Waveform::new(Pulse::ModulatedGaussian { frequency: 2.663e10, width: 3.004e-11 }),
        probes: points(&[(7.093e-3, 2.156e-2)]),
        time: TimeGrid::through(-2e-11, 4.8e-10, 1e-12),
        ..scene(Polarization::Tm, &[wall, tip.placed(turn, Vec2::new(-1.313761e-5, 1.869759e-6))])
    };
    (problem.bodies[0].material, problem.bodies[1].material) =
        (conductor(422.3, ImpedanceModel::GoodConductor), Material::Perfect);
    assert_solves("poor wall", &problem, 4.3e-6);
}

#[test]
fn corners_that_face_a_wall_across_a_narrow_gap() {
    let placed = |size: [f64; 2], x: f64| plate(size[0], size[1]).placed(0.0, Vec2::new(x, 0.0));
    let mut problem = scene(Polarization::Te, &[placed([2.4, 3.34], -1.217), placed([2.4, 1.36], 1.217)]);
    problem.bodies.iter_mut().for_each(|body| body.material = Material::Perfect);
    problem.source = Source::PlaneWave { direction: Vec2::from_angle(-2.516) };
    problem.waveform = Waveform::new(Pulse::Ricker { frequency: 43e6 });
    (problem.probes, problem.time) = (points(&[(11.9, -7.7), (5.2, 0.75)]), TimeGrid::through(0.0, 200e-9, 1e-9));
    assert_solves("offset blocks", &problem, 1e-6);
}

#[test]
fn the_softening_of_many_blunt_corners_adds_up() {
    let corners: Vec<Vec2> = (0..24).map(|corner| Vec2::from_angle(f64::from(corner) * PI / 12.0) * 0.17).collect();
    let mut problem = scene(Polarization::Tm, &[Contour::polygon(&corners, 0.0).unwrap()]);
    problem.bodies[0].material = conductor(1800.0, ImpedanceModel::Leontovich);
    assert_solves("24-gon", &problem, 3e-6);
}

#[test]
fn a_tip_that_nearly_touches_a_wall_or_a_tip_is_resolved_at_a_loose_tolerance() {
    let wedge = |x: f64, length: f64| {
        Contour::polygon(&points(&[(x, 0.0), (x + length, -0.4 * length), (x + length, 0.4 * length)]), 0.0).unwrap()
    };
    let wall = plate(0.1, 0.3).placed(0.0, Vec2::new(-0.05, 0.02));
    for (other, gap) in [(wall.clone(), 1e-4), (wall, 1e-3), (wedge(0.0, -0.2), 1e-4)] {
        let mut problem = scene(Polarization::Te, &[wedge(gap, 0.2), other]);
        problem.bodies.iter_mut().for_each(|body| body.material = Material::Perfect);
        for tolerance in [2e-2, 5e-3] {
            assert_solves("tip", &problem, tolerance);
        }
    }
}
