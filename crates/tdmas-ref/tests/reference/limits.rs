//! What the reference refuses, and what it says when it falls short.

use tdmas_geom::Contour;
use tdmas_model::ImpedanceModel::Curved;
use tdmas_model::Polarization::{Te, Tm};
use tdmas_model::{Cost, Material, Problem, Pulse, TimeGrid, Traces, Waveform};
use tdmas_ref::{Error, Method, method_for, solve, solve_by_integral_equation};

use crate::scenes::*;

fn square(side: f64, material: Material) -> Problem {
    scene(Te, vec![body(Contour::rectangle(side, side, 0.0).unwrap(), (0.0, 0.0), material)])
}

#[test]
fn each_scene_gets_the_method_that_fits_it() {
    let (plain, exact) = (to(1e-6), to(1e-6).with_exact(true));
    let lossy = conductor(5.0, Curved);
    let bare = Problem { ground: ground(-1.0, lossy), ..scene(Tm, vec![]) };
    assert_eq!(method_for(&scene(Tm, vec![]), &plain), Ok(Method::FreeSpace));
    assert_eq!(method_for(&scene(Tm, vec![circle(lossy)]), &exact), Ok(Method::Series));
    assert_eq!(method_for(&bare, &exact), Ok(Method::Fresnel));
    assert_eq!(method_for(&Problem { source: line_current(0.0, 0.0), ..bare.clone() }, &exact), Ok(Method::Sommerfeld));
    assert_eq!(
        method_for(&Problem { bodies: vec![circle(lossy)], ..bare.clone() }, &plain),
        Ok(Method::IntegralEquation)
    );
    assert_eq!(method_for(&square(0.3, Material::Perfect), &exact), Ok(Method::IntegralEquation));

    let says =
        |outcome: Result<Method, Error>, words| matches!(outcome, Err(Error::NoMethod(why)) if why.contains(words));
    assert!(says(method_for(&square(0.3, lossy), &exact), "penetrable"));
    assert!(says(
        method_for(&Problem { probes: points(&[(1.0, 0.0), (0.15, 0.15)]), ..square(0.3, lossy) }, &plain),
        "probe 2"
    ));
    assert!(says(solve_by_integral_equation(&bare, &plain).map(|found| found.method), "body"));
}

#[test]
fn an_accuracy_out_of_range_is_refused() {
    for accuracy in [0.0, 1e-14, 2.0, f64::NAN] {
        assert!(matches!(solve(&square(0.3, Material::Perfect), &to(accuracy)), Err(Error::Accuracy(_))));
    }
}

#[test]
fn a_problem_beyond_the_limit_is_refused_with_its_cause() {
    let small = square(0.3, Material::Perfect);
    let huge = Problem {
        probes: points(&[(-1e3, 0.0)]),
        time: TimeGrid::through(0.0, 1e-5, 1e-8),
        ..square(300.0, Material::Perfect)
    };
    let endless = Problem { time: TimeGrid::through(0.0, 15.0, 0.1), ..scene(Tm, vec![circle(Material::Perfect)]) };
    let dense = Problem { time: TimeGrid::through(0.0, 15e-9, 1e-19), ..small.clone() };
    let cramped = to(1e-6).with_limit(Cost { bytes: 1e6, ..Cost::DEFAULT_LIMIT });
    for (problem, settings) in [(huge, to(1e-3)), (endless, to(1e-3)), (dense, to(1e-3)), (small, cramped)] {
        let Err(Error::TooLarge { needed, limit, cause }) = solve(&problem, &settings) else { panic!("it was solved") };
        assert!(!needed.is_within(&limit) && cause.contains("wavelengths"));
    }
}

#[test]
fn a_run_that_falls_short_says_so_and_is_as_good_as_it_claims() {
    let waveform = Waveform::new(Pulse::DoubleExponential { alpha: 4e7, beta: 6e8 });
    let problem = Problem { waveform, source: line_current(0.5, 0.0), ..scene(Tm, vec![circle(Material::Perfect)]) };
    let within = |seconds| solve(&problem, &to(1e-8).with_limit(Cost { seconds, ..Cost::DEFAULT_LIMIT })).unwrap();
    let (hurried, patient) = (within(0.5), within(30.0));
    assert!(!hurried.converged && hurried.shortfall.unwrap().contains("kink"));
    assert!(patient.accuracy < hurried.accuracy && error(&hurried.scattered, &patient.scattered) <= hurried.accuracy);
}

#[test]
fn a_window_that_holds_nothing_gives_zeros() {
    let early = Problem { probes: points(&[(50.0, 0.0)]), ..square(0.3, Material::Perfect) };
    for problem in [early, scene(Tm, vec![])] {
        assert_eq!(solved(&problem, to(1e-8)).scattered, Traces::zeros(problem.probes.len(), problem.time.count));
    }
}
