//! Bad settings, shapes that marching cannot take, divergence, and runs that are too large.

use tdmas_geom::Contour;
use tdmas_march::{Error, Placement, Settings, plan, solve};
use tdmas_model::{Pulse, TimeGrid, Waveform};

use crate::fixtures::{self, load};

#[test]
fn a_bad_setting_is_named() {
    type Change = fn(&mut Settings);
    let cases: [(&str, &str, Change); 11] = [
        ("circle-tm", "order", |s| s.order = Some(2)),
        ("circle-tm", "time_step", |s| s.time_step = Some(f64::NAN)),
        ("circle-tm", "sources", |s| s.sources = Some(0)),
        ("circle-tm", "matching_points", |s| s.matching_points = Some(29)),
        ("circle-tm", "alpha", |s| s.alpha = Some(1.5)),
        ("circle-tm", "placement.scale", |s| s.placement = Some(Placement::Scale(1.2))),
        ("circle-tm", "placement.offset", |s| s.placement = Some(Placement::Offset(0.4))),
        ("circle-tm", "placement.offset", |s| s.placement = Some(Placement::Offset(-0.1))),
        ("inverted-ellipse", "placement.offset", |s| s.placement = Some(Placement::Offset(0.5))),
        ("half-plane", "placement.scale", |s| s.placement = Some(Placement::Scale(0.7))),
        ("half-plane", "extent", |s| s.extent = Some(0.0)),
    ];
    for (name, expected, change) in cases {
        let mut fixture = load(&format!("paper/{name}"));
        change(&mut fixture.settings);
        let error = plan(&fixture.problem, &fixture.settings).unwrap_err();
        assert!(matches!(error, Error::Setting { key, .. } if key == expected), "{expected}: {error}");
    }
}

#[test]
fn sources_outside_a_thin_part_are_refused() {
    let mut fixture = load("paper/ellipse");
    fixture.problem.bodies[0].contour = Contour::ellipse(0.4, 0.04).unwrap();
    fixture.settings.placement = Some(Placement::Offset(0.035));
    fixture.settings.sources = Some(100);
    assert!(plan(&fixture.problem, &fixture.settings).unwrap_err().to_string().contains("outside the body"));
}

#[test]
fn sharp_corners_are_refused_with_the_remedy() {
    let error = plan(&load("beyond/square-tm").problem, &Settings::default()).unwrap_err();
    assert!(matches!(&error, Error::Unsupported { body: 0, reason } if reason.contains("spectral")), "{error}");
}

#[test]
fn divergence_is_foretold_caught_and_cured_by_its_own_advice() {
    let mut fixture = load("paper/circle-tm");
    fixture.settings.sources = Some(48);
    assert!(plan(&fixture.problem, &fixture.settings).unwrap().warnings[0].contains("may diverge"));
    let Err(Error::Diverged { began, advice }) = solve(&fixture.problem, &fixture.settings) else { panic!("it held") };
    assert!((0.0..5e-9).contains(&began) && advice.contains("\"order\": 6"), "{began} {advice}");
    let json = &advice[advice.find('{').unwrap()..=advice.rfind('}').unwrap()];
    let cured = solve(&fixture.problem, &fixtures::settings(&serde_json::from_str(json).unwrap())).unwrap();
    assert!(cured.scattered.axial_error(&fixture.reference) < 1e-3);
}

#[test]
fn late_divergence_is_caught() {
    let mut fixture = load("paper/circle-tm");
    fixture.settings.alpha = Some(0.0);
    fixture.problem.time = TimeGrid::through(0.0, 2e-7, 1e-9);
    assert!(matches!(solve(&fixture.problem, &fixture.settings), Err(Error::Diverged { .. })));
}

#[test]
fn order_6_marches_again_when_it_grows_and_gives_up_in_the_end() {
    let mut fixture = load("paper/circle-tm");
    fixture.problem.time = TimeGrid::through(0.0, 1e-7, 1e-10);
    let mut settings = Settings::of_order(6);
    (settings.sources, settings.placement) = (Some(20), Some(Placement::Scale(0.75)));
    let solution = solve(&fixture.problem, &settings).unwrap();
    assert!(
        solution.plan.warnings[0].contains("repeated") && solution.scattered.axial_error(&fixture.reference) < 2e-3
    );
    (settings.sources, settings.matching_points) = (Some(30), Some(30));
    (settings.alpha, settings.placement) = (Some(0.0), Some(Placement::Scale(0.9)));
    fixture.problem.time = TimeGrid::through(0.0, 3e-7, 1e-9);
    assert!(solve(&fixture.problem, &settings).unwrap_err().to_string().contains("in 3 runs"));
}

#[test]
fn slipped_units_are_refused_before_anything_is_allocated() {
    let problem = load("paper/circle-tm").problem;
    let driver = |problem: &_, settings: &_| match solve(problem, settings) {
        Err(Error::TooLarge { driver, .. }) => driver,
        other => panic!("{:?}", other.map(|solution| solution.plan.cost)),
    };
    for order in [1, 6] {
        let settings = Settings::of_order(order);
        let mut long = problem.clone();
        long.time = TimeGrid::through(0.0, 15.0, 0.1);
        assert!(driver(&long, &settings).contains("steps long"));
        let mut short_pulse = problem.clone();
        short_pulse.waveform = Waveform::new(Pulse::Gaussian { width: 5e-19 });
        assert!(driver(&short_pulse, &settings).contains("wavelengths"));
        let (mut crowded, mut fine) = (settings, settings);
        (crowded.sources, fine.time_step) = (Some(usize::MAX), Some(1e-30));
        assert!(driver(&problem, &crowded).contains("sources"));
        assert!(driver(&problem, &fine).contains("`time_step`"));
    }
}
