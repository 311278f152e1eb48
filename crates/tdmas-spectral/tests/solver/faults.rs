//! What is refused, and what is marked.

use std::f64::consts::TAU;

use tdmas_geom::{Contour, Vec2};
use tdmas_model::{LIGHT_SPEED, Polarization, Problem, Pulse, Source, TimeGrid, Traces, Waveform};
use tdmas_spectral::{Basis, Error, Settings, Shortfall, plan, solve};

use crate::scenes::{circle, on, points, scene};

#[test]
fn an_impossible_tolerance_is_refused() {
    let problem = scene(Polarization::Tm, &[circle(0.3, 0.0, 0.0)]);
    for tolerance in [1e-15, 0.0, 1.0, f64::NAN] {
        assert!(matches!(solve(&problem, &Settings::new(tolerance)), Err(Error::Tolerance(_))));
    }
}

#[test]
fn slipped_units_are_refused_with_their_cause() {
    let huge = Problem { probes: points(&[(-3e4 - 0.1, 0.0)]), ..scene(Polarization::Tm, &[circle(3e4, 0.0, 0.0)]) };
    let long = Problem { time: TimeGrid::through(0.0, 15.0, 0.1), ..scene(Polarization::Tm, &[circle(0.3, 0.0, 0.0)]) };
    let sliver = scene(Polarization::Tm, &[Contour::rectangle(0.9, 1e-6, 0.0).unwrap()]);
    let teeth = (0..3000).map(|i| Vec2::from_angle(f64::from(i) * TAU / 3000.0) * (0.3 + 0.001 * f64::from(i % 2)));
    let gear = scene(Polarization::Tm, &[Contour::polygon(&teeth.collect::<Vec<_>>(), 0.0).unwrap()]);
    let (auto, sources) = (Settings::new(1e-4), on(Basis::Sources, 1e-4));
    for (problem, settings, cause) in
        [(huge, auto, "wavelengths"), (long, auto, "periods"), (sliver, sources, "thin"), (gear, auto, "3000 corners")]
    {
        let refusal = plan(&problem, &settings).unwrap_err();
        assert!(matches!(&refusal, Error::TooLarge { driver, .. } if driver.contains(cause)), "{refusal}");
    }
}

#[test]
fn a_window_that_ends_too_soon_gives_zeros_and_the_time_of_arrival() {
    let problem = Problem {
        source: Source::PlaneWave { direction: Vec2::new(1.0, 0.0) },
        probes: points(&[(-30.0, 0.0)]),
        ..scene(Polarization::Tm, &[circle(0.3, 0.0, 0.0)])
    };
    let solution = solve(&problem, &Settings::new(1e-4)).unwrap();
    assert_eq!(solution.scattered, Traces::zeros(1, problem.time.count));
    let after_travel = solution.arrival_after_window.unwrap() - 29.4 / LIGHT_SPEED;
    assert!((0.0..2e-9).contains(&after_travel));
}

#[test]
fn a_limit_stops_refinement_with_an_honest_estimate() {
    let problem = scene(Polarization::Te, &[Contour::rectangle(0.5, 0.3, 0.0).unwrap()]);
    // Sources need several refinements at a corner.
    let mut settings = on(Basis::Sources, 1e-4);
    let full = solve(&problem, &settings).unwrap();
    settings.limit.seconds = 0.3 * full.plan.cost.seconds;
    let short = solve(&problem, &settings).unwrap();
    assert_eq!(short.accuracy.shortfall, Some(Shortfall::Limit));
    assert!(short.scattered.axial_error(&full.scattered) < 3.0 * short.accuracy.estimated_error);
}

#[test]
fn a_probe_on_a_corner_and_a_kink_out_of_reach_are_marked() {
    let rectangle = scene(Polarization::Tm, &[Contour::rectangle(0.4, 0.2, 0.0).unwrap()]);
    let on_corner = solve(&Problem { probes: points(&[(0.2, 0.1)]), ..rectangle }, &Settings::new(1e-2)).unwrap();
    assert!(matches!(on_corner.accuracy.shortfall, Some(Shortfall::ProbeOnCorner { .. })));

    // The kink reaches this probe exactly at an output time.
    let kinked = Problem {
        source: Source::PlaneWave { direction: Vec2::new(1.0, 0.0) },
        waveform: Waveform::new(Pulse::DoubleExponential { alpha: 4e7, beta: 6e8 }),
        probes: points(&[(-0.04, 0.0)]),
        ..scene(Polarization::Tm, &[circle(0.02, 0.0, 0.0)])
    };
    let mut settings = Settings::new(1e-5);
    settings.limit.seconds = 5.0;
    assert_eq!(solve(&kinked, &settings).unwrap().accuracy.shortfall, Some(Shortfall::Kink));
}
