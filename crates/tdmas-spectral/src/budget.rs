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

/// Length over thickness, from which on a wall is named among the causes of a refusal.
const THIN_WALL: f64 = 50.0;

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

/// The refusal of a run up to the angular frequency `top`, over a record of `duration` if it is in time.
pub(crate) fn too_large(setup: &Setup, expected: Cost, limit: Cost, top: f64, duration: Option<f64>) -> Error {
    let (frequency, wavelength) = (top / TAU, TAU * LIGHT_SPEED / top);
    let perimeter: f64 = setup.problem.bodies.iter().map(|body| body.contour.length()).sum();
    let joints: usize = setup.problem.bodies.iter().map(|body| body.contour.joints().len()).sum();
    let mut driver = format!(
        "at the highest frequency, {frequency:.3e} Hz, the outlines ({perimeter:.3e} m) are {:.3e} wavelengths long",
        perimeter / wavelength
    );
    if joints > 0 {
        driver += &format!(" and have {joints} corners or jumps in curvature");
    }
    let slenderness = setup.stretches.iter().map(|stretch| stretch.slenderness / 2.0).fold(0.0, f64::max);
    if slenderness > THIN_WALL {
        driver +=
            &format!(", a wall is only 1/{slenderness:.0} as thick as it is long (a thin wall takes many sources)");
    }
    if let Some(duration) = duration {
        driver += &format!(", and the record ({duration:.3e} s) is {:.3e} periods long", duration * frequency);
    }
    driver += "; check the units of the sizes, the pulse and the times, or use a longer pulse, a shorter record, fewer \
               probes or a larger tolerance";
    Error::TooLarge { expected, limit, driver }
}
