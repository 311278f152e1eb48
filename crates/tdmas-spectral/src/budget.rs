//! The words for a problem that costs too much, and for an answer that falls short.

use std::f64::consts::TAU;

use tdmas_model::{Cost, LIGHT_SPEED};
use tdmas_synthesis::{Estimate, Failure, Obstacle};

use crate::expansion::{Expansion, Stall};
use crate::{Accuracy, Basis, Error, Shortfall};

/// The time of one core with AVX2 for one operation of a matrix product, in s.
pub(crate) const PER_OPERATION: f64 = 2.5e-11;
pub(crate) const COMPLEX_BYTES: f64 = 16.0;

pub(crate) fn accuracy(estimate: &Estimate<Stall>) -> Accuracy {
    let shortfall = estimate.obstacle.map(|obstacle| match obstacle {
        Obstacle::Kink => Shortfall::Kink,
        Obstacle::Stalled(Some(place)) => Shortfall::Stalled { place },
        Obstacle::Stalled(None) | Obstacle::Rounding => Shortfall::Rounding,
        _ => Shortfall::Limit,
    });
    Accuracy { estimated_error: estimate.error, shortfall }
}

pub(crate) fn explain<E: Expansion>(expansion: &E, failure: Failure, limit: Cost) -> Error {
    match failure {
        Failure::TooLarge { expected, top, duration, .. } => too_large(expansion, expected, limit, top, duration),
        _ => Error::NotFinite,
    }
}

/// The refusal of a run up to the angular frequency `top`, over a record of `duration` if it is in time. It names each
/// thing that is large.
pub(crate) fn too_large<E: Expansion>(
    expansion: &E,
    expected: Cost,
    limit: Cost,
    top: f64,
    duration: Option<f64>,
) -> Error {
    let count = |value: f64| if value < 1e5 { format!("{value:.0}") } else { format!("{value:.1e}") };
    let (frequency, setup) = (top / TAU, expansion.setup());

    let wavelengths = setup.perimeter() * frequency / LIGHT_SPEED;
    let joints = setup.curves.iter().map(|curve| curve.joints().len()).sum::<usize>() as f64;
    let stretches = if E::BASIS == Basis::Sources { setup.stretches() } else { &[] };
    let slenderness = stretches.iter().map(|stretch| stretch.slenderness / 2.0).fold(0.0, f64::max);
    let periods = duration.unwrap_or(0.0) * frequency;
    let causes = [
        (wavelengths > 100.0, format!("the outlines are {} wavelengths long", count(wavelengths))),
        (periods > 1e5, format!("the record is {} periods long", count(periods))),
        (joints > 30.0, format!("there are {joints} corners or jumps in curvature")),
        (
            slenderness > 50.0,
            format!("a thin wall is {} times as long as it is thick, which panels suit", count(slenderness)),
        ),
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
