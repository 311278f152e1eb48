//! The paper's experiments: with its settings, with the solver's, and at order 6.

use tdmas_march::{Placement, Settings, Solution, solve};
use tdmas_model::{Polarization, TimeGrid};

use crate::fixtures::{Fixture, load};

const CIRCLES: [&str; 3] = ["circle-tm", "circle-te", "circle-line"];
const OTHERS: [&str; 5] = ["ellipse", "super-circle", "rounded-triangle", "inverted-ellipse", "half-plane"];
/// 1/2f₀ of the paper's pulse.
const NYQUIST_STEP: f64 = 2.588e-10;

fn paper(name: &str) -> Fixture {
    load(&format!("paper/{name}"))
}

fn error(fixture: &Fixture, settings: &Settings) -> f64 {
    solve(&fixture.problem, settings).unwrap().scattered.axial_error(&fixture.reference)
}

#[track_caller]
fn solve_within(name: &str, settings: &Settings, limit: f64) -> Solution {
    let fixture = paper(name);
    let solution = solve(&fixture.problem, settings).unwrap();
    let scattered = &solution.scattered;
    let errors = [scattered.axial_error(&fixture.reference), scattered.transverse_error(&fixture.reference)];
    assert!(errors[0] <= limit && errors[1] <= 2.0 * limit, "{name}: {errors:?}");
    solution
}

#[test]
fn the_papers_settings_are_within_their_limits_and_break_no_stability_rule() {
    for name in CIRCLES.into_iter().chain(OTHERS).chain(["circle-tm-coarse", "circle-tm-medium"]) {
        let Fixture { settings, limit, .. } = paper(name);
        let warnings = solve_within(name, &settings, limit).plan.warnings;
        assert!(warnings.iter().all(|warning| !warning.contains("diverge")), "{name}: {warnings:?}");
    }
}

#[test]
fn the_boundary_error_falls_with_the_papers_three_circle_settings() {
    let [coarse, medium, fine] = ["circle-tm-coarse", "circle-tm-medium", "circle-tm"]
        .map(paper)
        .map(|fixture| solve(&fixture.problem, &fixture.settings).unwrap().boundary_error.peak_db().unwrap());
    assert!(medium < coarse - 6.0 && fine < medium - 20.0 && fine < -40.0, "{coarse} {medium} {fine}");
}

#[test]
fn the_defaults_suit_every_shape() {
    for name in CIRCLES.into_iter().chain(OTHERS) {
        assert_eq!(solve_within(name, &Settings::default(), 5e-3).plan.warnings, [""; 0]);
    }
}

#[test]
fn order_6_is_accurate_at_a_long_step() {
    for (name, limit) in CIRCLES.map(|name| (name, 1e-4)).into_iter().chain(OTHERS.map(|name| (name, 5e-4))) {
        let plan = solve_within(name, &Settings::of_order(6), limit).plan;
        let nyquist_step = NYQUIST_STEP.max(0.5 / paper(name).problem.waveform.max_frequency(1e-4));
        assert!(plan.settings.time_step.unwrap() >= 0.4 * nyquist_step && plan.warnings.is_empty(), "{name}");
    }
}

#[test]
fn order_6_takes_settings_that_ruin_order_1() {
    for sources in [30, 48, 64] {
        let mut settings = Settings::of_order(6);
        (settings.sources, settings.placement) = (Some(sources), Some(Placement::Scale(0.75)));
        assert_eq!(solve_within("circle-tm", &settings, 1e-4).plan.warnings, [""; 0]);
        let mut papers = paper("circle-tm").settings;
        (papers.order, papers.sources) = (Some(6), Some(sources));
        solve_within("circle-tm", &papers, 1e-4);
    }
}

#[test]
fn order_6_converges_at_sixth_order() {
    let fixture = paper("circle-te");
    let [long, short] = [2e-10, 1e-10].map(|step| {
        let mut settings = Settings::of_order(6);
        (settings.sources, settings.time_step) = (Some(48), Some(step));
        error(&fixture, &settings)
    });
    assert!((long / short).log2() > 5.5, "{long:e} {short:e}");
}

#[test]
fn order_6_shows_no_growth_in_a_thousand_transits() {
    for name in ["circle-tm", "ellipse", "super-circle", "rounded-triangle", "inverted-ellipse"] {
        for polarization in [Polarization::Tm, Polarization::Te] {
            let mut problem = paper(name).problem;
            (problem.polarization, problem.time) = (polarization, TimeGrid::through(0.0, 2e-6, 5e-10));
            problem.probes.truncate(1);
            let solution = solve(&problem, &Settings::of_order(6)).unwrap();
            assert_eq!(solution.plan.warnings, [""; 0], "{name} {polarization:?}");
            let peak = |values: &[f64]| values.iter().fold(0.0_f64, |peak, value| peak.max(value.abs()));
            let quarters: Vec<f64> = solution.scattered.probes[0][0].chunks_exact(1000).map(peak).collect();
            assert!(
                quarters[3] <= quarters[1].max(1e-9) && quarters[1] < 1e-4,
                "{name} {polarization:?}: {quarters:?}"
            );
            // In TM the pulse's static part leaves a ripple on a lossy surface, which may rise as √t: 3 dB in this time.
            let residuals = &solution.boundary_error.error_db;
            let most = |values: &[f64]| values.iter().copied().fold(f64::MIN, f64::max);
            let late: Vec<f64> = residuals.chunks_exact(residuals.len() / 4).map(most).collect();
            assert!(late[3] < late[1] + 3.1 && late[3] < late[0], "{name} {polarization:?}: {late:?}");
        }
    }
}

#[test]
fn order_1_holds_over_a_long_record() {
    let fixture = load("beyond/long-record");
    assert!(error(&fixture, &paper("circle-tm").settings) < 1e-3);
}

#[test]
fn the_explicit_scheme_works_and_warns_of_its_error() {
    let mut settings = Settings::default();
    (settings.sources, settings.matching_points) = (Some(40), Some(40));
    let warnings = solve_within("circle-tm", &settings, 0.1).plan.warnings;
    assert!(
        warnings.iter().any(|warning| warning.contains("explicit"))
            && warnings.iter().all(|warning| !warning.contains("diverge"))
    );
}
