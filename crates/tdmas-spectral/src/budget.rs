//! What solving will cost, from a count of operations, and the words for a problem that costs too much.

use std::f64::consts::TAU;

use tdmas_model::{Cost, LIGHT_SPEED};

use crate::Error;
use crate::ladder::Readout;
use crate::layout::fewest_sources;
use crate::least_squares::Method;
use crate::setup::Setup;

/// Rates of one core with AVX2, in s for each item.
const PER_SOLVE: f64 = 1e-5;
const PER_KERNEL: f64 = 6e-9;
const PER_GROUND_INTEGRAL: f64 = 1.5e-7;
pub(crate) const PER_OPERATION: f64 = 2.5e-11;
pub(crate) const PER_OUTPUT_SAMPLE: f64 = 1e-7;
pub(crate) const COMPLEX_BYTES: f64 = 16.0;

/// The time for one entry of a matrix of fields.
pub(crate) fn per_entry(setup: &Setup) -> f64 {
    let images = if setup.problem.ground.is_some() { 2.0 } else { 1.0 };
    images * PER_KERNEL + if setup.has_lossy_ground() { PER_GROUND_INTEGRAL } else { 0.0 }
}

/// One solve at one frequency, read out at `targets` targets.
pub(crate) fn one_solve(setup: &Setup, sources: f64, method: Method, targets: usize) -> Cost {
    let (points, cases, targets) = (2.0 * sources, setup.cases() as f64, targets as f64);
    let entries = points * (sources + cases) + targets * (sources + 1.0);
    let operations = method.operations(points, sources) + 16.0 * points * sources * cases;
    Cost {
        seconds: PER_SOLVE + entries * per_entry(setup) + operations * PER_OPERATION,
        bytes: COMPLEX_BYTES * 2.5 * entries,
    }
}

/// Less than a series of `terms` terms up to the angular frequency `top` can cost. This needs no memory.
pub(crate) fn least_for_series(setup: &Setup, top: f64, terms: f64, readout: &impl Readout) -> Cost {
    let at = |share: f64| {
        one_solve(setup, fewest_sources(setup, share * top / LIGHT_SPEED), Method::NormalEquations, readout.targets())
    };
    let stored = COMPLEX_BYTES * terms * (readout.outputs() as f64 + 8.0);
    Cost { seconds: terms * at(0.5).seconds, bytes: at(1.0).bytes + stored }
}

/// The refusal of a run up to the angular frequency `top`, over a record of `duration` if it is in time. It names each
/// thing that is large.
pub(crate) fn too_large(setup: &Setup, expected: Cost, limit: Cost, top: f64, duration: Option<f64>) -> Error {
    let count = |value: f64| if value < 1e5 { format!("{value:.0}") } else { format!("{value:.1e}") };
    let (frequency, bodies) = (top / TAU, &setup.problem.bodies);
    let wavelengths = bodies.iter().map(|body| body.contour.length()).sum::<f64>() * frequency / LIGHT_SPEED;
    let joints = bodies.iter().map(|body| body.contour.joints().len()).sum::<usize>() as f64;
    let slenderness = setup.stretches.iter().map(|stretch| stretch.slenderness / 2.0).fold(0.0, f64::max);
    let periods = duration.unwrap_or(0.0) * frequency;
    let causes = [
        (wavelengths > 100.0, format!("the outlines are {} wavelengths long", count(wavelengths))),
        (periods > 1000.0, format!("the record is {} periods long", count(periods))),
        (joints > 30.0, format!("there are {joints} corners or jumps in curvature")),
        (slenderness > 50.0, format!("a thin wall is {} times as long as it is thick", count(slenderness))),
    ];
    let large: Vec<String> = causes.into_iter().filter(|cause| cause.0).map(|cause| cause.1).collect();
    let causes = match large.is_empty() {
        true => "no one thing is large, so the count of bodies, probes or points decides".into(),
        false => large.join(", and "),
    };
    let driver = format!(
        "with frequencies up to {frequency:.1e} Hz, {causes}. Check the units, or make the scene simpler, the pulse \
         longer or the tolerance larger"
    );
    Error::TooLarge { expected, limit, driver }
}
