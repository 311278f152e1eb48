//! Scenes that are hard for one reason each.

use tdmas_geom::{Contour, Vec2};
use tdmas_model::{ImpedanceModel, LIGHT_SPEED, Material, Polarization, Problem, Pulse, Source, TimeGrid, Waveform};
use tdmas_spectral::{Case, Settings, solve, solve_cases};

use crate::scenes::{BOTH, assert_solves, circle, conductor, ground, points, reference, scene};

#[test]
fn corners_wedges_gaps_and_cavities() {
    let polygon = |list: &[(f64, f64)]| Contour::polygon(&points(list), 0.0).unwrap();
    let notch =
        [(-0.2, -0.2), (0.2, -0.2), (0.2, 0.1), (0.08, 0.1), (0.08, -0.1), (-0.08, -0.1), (-0.08, 0.1), (-0.2, 0.1)];
    for polarization in BOTH {
        assert_solves("rectangle", &scene(polarization, &[Contour::rectangle(0.5, 0.3, 0.0).unwrap()]), 1e-4);
        assert_solves("wedge", &scene(polarization, &[polygon(&[(-0.2, 0.0), (0.2, -0.07), (0.2, 0.07)])]), 2e-3);
        assert_solves("cavity", &scene(polarization, &[polygon(&notch)]), 2e-3);
        assert_solves("gap", &scene(polarization, &[circle(0.1, 0.0, 0.101), circle(0.1, 0.0, -0.101)]), 1e-5);
    }
}

#[test]
fn a_body_over_a_lossy_ground_with_probes_on_both_surfaces() {
    for polarization in BOTH {
        let problem = Problem {
            ground: ground(conductor(0.5, ImpedanceModel::Leontovich), -0.15),
            source: Source::LineCurrent { position: Vec2::new(-0.3, 0.1) },
            probes: points(&[(0.06, 0.08), (0.4, -0.15)]),
            ..scene(polarization, &[circle(0.1, 0.0, 0.0)])
        };
        assert_solves("lossy ground", &problem, 1e-4);
    }
}

#[test]
fn a_window_that_holds_only_a_faint_tail_or_a_faint_first_echo() {
    let late =
        Problem { time: TimeGrid::through(25e-9, 30e-9, 0.5e-9), ..scene(Polarization::Te, &[circle(0.3, 0.0, 0.0)]) };
    assert_solves("tail", &late, 1e-3);
    // The wire's echo is a thousandth of the cylinder's, which comes just one period of the series later.
    let wire_first = Problem {
        source: Source::PlaneWave { direction: Vec2::new(1.0, 0.0) },
        probes: points(&[(-0.1, 0.0)]),
        time: TimeGrid::through(0.0, 8e-9, 0.1e-9),
        ..scene(Polarization::Te, &[circle(0.002, 0.0, 0.0), circle(0.5, 3.6, 0.0)])
    };
    assert_solves("wire", &wire_first, 1e-3);
}

#[test]
fn tolerances_at_both_ends_of_the_range() {
    for tolerance in [0.3, 1e-9] {
        assert_solves("circle", &scene(Polarization::Tm, &[circle(0.3, 0.0, 0.0)]), tolerance);
    }
}

#[test]
fn neither_scale_nor_place_changes_the_answer() {
    let placed = |scale: f64, shift: Vec2| {
        let mut problem =
            scene(Polarization::Te, &[Contour::ellipse(0.3 * scale, 0.1 * scale).unwrap().placed(0.5, shift)]);
        problem.bodies[0].material = Material::Perfect;
        problem.probes.iter_mut().for_each(|probe| *probe = *probe * scale + shift);
        problem.waveform = Waveform::new(Pulse::Gaussian { width: 1e-9 * scale });
        problem.time = TimeGrid { start: problem.source.delay_at(shift), step: 1e-10 * scale, count: 130 };
        solve(&problem, &Settings::new(1e-6)).unwrap().scattered
    };
    let plain = placed(1.0, Vec2::ZERO);
    for (scale, shift) in [(1e-3, Vec2::ZERO), (300.0, Vec2::ZERO), (1.0, Vec2::new(4e5, -5e6))] {
        assert!(placed(scale, shift).axial_error(&plain) < 1e-6);
    }
}

#[test]
fn a_far_probe_and_a_high_conductivity_cost_no_more() {
    let at = |distance: f64, conductivity: f64| {
        let mut problem = scene(Polarization::Tm, &[circle(0.3, 0.0, 0.0)]);
        problem.bodies[0].material = conductor(conductivity, ImpedanceModel::Curved);
        problem.probes = points(&[(0.0, distance)]);
        problem.time.start = distance / LIGHT_SPEED;
        problem
    };
    let work = |problem: &Problem| solve(problem, &Settings::new(1e-5)).unwrap().plan.cost.seconds;
    assert!(work(&at(1e5, 6e7)) < 1.3 * work(&at(3.0, 15.0)));
    assert_solves("far", &at(1e5, 6e7), 1e-5);
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let problem = scene(Polarization::Te, &[Contour::rounded_triangle(0.2, 0.2).unwrap(), circle(0.1, 0.0, 0.4)]);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| solve(&problem, &Settings::new(1e-5)).unwrap())
    });
    assert_eq!(one, three);
}

#[test]
fn more_cases_than_sources_keep_a_tight_tolerance() {
    let problem = scene(Polarization::Te, &[Contour::ellipse(0.2, 0.1).unwrap()]);
    let source = |index: u32| Source::PlaneWave { direction: Vec2::from_angle(0.05 * f64::from(index)) };
    let cases: Vec<Case> =
        (0..120).map(|index| Case { source: source(index), probes: problem.probes.clone() }).collect();
    let together = solve_cases(&problem, &cases, &Settings::new(1e-7)).unwrap();
    let truth = reference(&Problem { source: source(77), ..problem }, false, 5e-9);
    assert!(together.iter().all(|solution| solution.accuracy.shortfall.is_none()));
    assert!(together[77].scattered.axial_error(&truth) < 1e-7);
}

#[test]
fn cases_solved_together_match_cases_solved_alone() {
    let problem = scene(Polarization::Tm, &[Contour::ellipse(0.2, 0.1).unwrap().placed(0.3, Vec2::new(0.1, 0.0))]);
    let scan = |x: f64| Case {
        source: Source::LineCurrent { position: Vec2::new(x, 0.3) },
        probes: points(&[(x + 0.1, 0.3)]),
    };
    let turn = |angle: f64| Case {
        source: Source::PlaneWave { direction: Vec2::from_angle(angle) },
        probes: problem.probes.clone(),
    };
    for cases in [[-0.4, 90.0, 0.2].map(scan), [0.0, 2.0, 4.0].map(turn)] {
        let together = solve_cases(&problem, &cases, &Settings::new(1e-6)).unwrap();
        for (Case { source, probes }, shared) in cases.into_iter().zip(together) {
            let alone = solve(&Problem { source, probes, ..problem.clone() }, &Settings::new(1e-8)).unwrap();
            assert!(shared.scattered.axial_error(&alone.scattered) < 1e-6);
            assert_eq!(shared.arrival_after_window.is_some(), alone.arrival_after_window.is_some());
        }
    }
}
