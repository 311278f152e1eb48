//! The integral equation on shapes that have no series.

use tdmas_geom::{Contour, Vec2};
use tdmas_model::ImpedanceModel::{Curved, GoodConductor, Leontovich};
use tdmas_model::{Body, ETA_0, LIGHT_SPEED, Material, Polarization, Problem, Source};

use crate::scenes::*;

fn two_bodies() -> Vec<Body> {
    vec![
        body(Contour::rounded_triangle(0.15, 0.15).unwrap(), (-0.2, 0.0), conductor(8.0, Curved)),
        body(Contour::ellipse(0.2, 0.03).unwrap(), (0.2, 0.05), Material::Perfect),
    ]
}

/// Points of an ellipse, rounded to 10 µm.
fn rounded_ellipse() -> Vec<Vec2> {
    let units = (0..120).map(|i| Vec2::from_angle(f64::from(i * 3).to_radians()));
    units.map(|unit| Vec2::new((unit.x * 2e4).round(), (unit.y * 1e4).round()) / 1e5).collect()
}

#[test]
fn source_and_probe_can_trade_places() {
    let (first, second) = ((-0.4, 0.3), (0.45, 0.1));
    for polarization in POLARIZATIONS {
        for ground in [None, ground(-0.2, Material::Perfect), ground(-0.2, conductor(0.3, Leontovich))] {
            let [there, back] = [(first, second), (second, first)].map(|((x, y), probe)| {
                let (source, probes) = (line_current(x, y), points(&[probe]));
                solved(&Problem { source, probes, ground, ..scene(polarization, two_bodies()) }, to(1e-6)).scattered
            });
            assert!(there.axial_error(&back) < 1e-7, "{:e} above {ground:?}", there.axial_error(&back));
        }
    }
}

#[test]
fn nothing_is_seen_before_the_first_echo() {
    // Each path is far longer than the lower bound that the solver takes out, which joins the two near sides.
    let bodies =
        [-1.0, 1.0].map(|x| body(Contour::ellipse(0.1, 0.15).unwrap(), (x, 0.0), conductor(5.0, GoodConductor)));
    for polarization in POLARIZATIONS {
        let (source, probes) = (line_current(-1.3, 0.3), points(&[(1.3, 0.3)]));
        let mut problem = Problem { source, probes, ..scene(polarization, bodies.to_vec()) };
        problem.time.count = 180;
        let arrival = problem.waveform.support(1e-11)[0] + 2.6 / LIGHT_SPEED;
        let before = problem.time.times().take_while(|&t| t < arrival).count();
        for component in &solved(&problem, to(1e-8)).scattered.probes[0] {
            assert!(before > 80 && peak(&component[..before]) < 1e-8 * peak(component));
        }
    }
}

#[test]
fn the_claimed_accuracy_holds_on_hard_shapes() {
    let lumps = (0..9).map(|i| Vec2::from_angle(0.698 * f64::from(i)) * (0.18 + 0.05 * f64::from(i * i).sin()));
    let lossy = |contour: Result<Contour, _>| vec![body(contour.unwrap(), (0.0, 0.0), conductor(15.0, Curved))];
    let wedge = Contour::polygon(&points(&[(-0.2, -0.03), (0.2, 0.0), (-0.2, 0.03)]), 0.0).unwrap();
    let scenes = [
        vec![body(wedge, (0.0, 0.0), Material::Perfect)],
        lossy(Contour::rectangle(0.3, 0.2, 0.02)),
        lossy(Contour::superellipse(0.2, 0.15, 1.5)),
        lossy(Contour::spline(&lumps.collect::<Vec<_>>())),
        lossy(Contour::spline(&rounded_ellipse())),
        [-0.1001, 0.1001].map(|x| body(Contour::circle(0.1).unwrap(), (x, 0.0), Material::Perfect)).to_vec(),
    ];
    for (index, bodies) in scenes.into_iter().enumerate() {
        for polarization in POLARIZATIONS {
            let problem = scene(polarization, bodies.clone());
            let [rough, fine] = [1e-3, 1e-5].map(|accuracy| solved(&problem, to(accuracy)));
            let error = error(&rough.scattered, &fine.scattered);
            assert!(error <= rough.accuracy + fine.accuracy, "scene {index}: {error:e} against {:e}", rough.accuracy);
        }
    }
}

#[test]
fn a_probe_on_a_rippled_perfect_conductor_sees_no_tangential_field() {
    let contour = Contour::spline(&rounded_ellipse()).unwrap();
    let place = contour.point(0.3);
    let mut problem = scene(Polarization::Te, vec![body(contour, (0.0, 0.0), Material::Perfect)]);
    problem.probes = vec![place.position];
    let [_, e_x, e_y] = &solved(&problem, to(1e-4)).scattered.probes[0];
    let direction = Vec2::from_angle(-0.6);
    for (i, t) in problem.time.times().enumerate() {
        let incident = direction.turn_90() * problem.waveform.value(t - problem.source.delay_at(place.position));
        assert!(place.normal.cross(incident + Vec2::new(e_x[i], e_y[i]) / ETA_0).abs() < 2e-5);
    }
}

#[test]
fn a_probe_on_a_joint_gets_the_best_that_rounding_allows() {
    let bodies =
        vec![body(Contour::superellipse(0.12, 0.1, 2.5).unwrap(), (0.0, 0.0), conductor(100.0, GoodConductor))];
    let problem = Problem { probes: points(&[(0.12, 0.0)]), ..scene(Polarization::Tm, bodies) };
    let (rough, best) = (solved(&problem, to(1e-3)), tdmas_ref::solve(&problem, &to(1e-9)).unwrap());
    assert!(!best.converged && best.accuracy < 1e-4, "{:e}", best.accuracy);
    assert!(error(&rough.scattered, &best.scattered) <= rough.accuracy + best.accuracy);
}

#[test]
fn a_scene_far_from_the_origin_is_the_same_scene() {
    let problem = Problem { source: line_current(0.0, 0.4), ..scene(Polarization::Te, two_bodies()) };
    let moved = problem.centered_on(Vec2::new(-4096.0, 2048.0));
    assert!(matches!(moved.source, Source::LineCurrent { position } if position.x == 4096.0));
    assert!(error(&solved(&moved, to(1e-7)).scattered, &solved(&problem, to(1e-7)).scattered) < 1e-8);
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let problem = scene(Polarization::Tm, two_bodies());
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| solved(&problem, to(1e-4)))
    });
    assert_eq!(one, three);
}
