//! Answers at real frequencies, each refined by itself.

use num_complex::Complex64;
use tdmas_model::Cost;

use crate::band::{Band, Outline};
use crate::ladder::{COMPLEX_BYTES, Ladder, Scope};
use crate::outcome::{Estimate, Failure};
use crate::reception::{Goal, Reception, size};
use crate::responder::{Demand, Responder};
use crate::window::LOOSEST_TARGET;

/// How many frequencies hold their layouts at once.
const AT_ONCE: usize = 64;
/// A group whose outputs all stand in deep nulls is judged against this share of the strongest of all.
const NULL_SHARE: f64 = 1e-3;

/// Answers at real frequencies.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Lines<Stall> {
    /// For each frequency, all outputs.
    pub answers: Vec<Vec<Complex64>>,
    /// The worst error of any group, relative to its largest output at the same frequency.
    pub estimate: Estimate<Stall>,
}

/// The answers at s = iω for each ω of `angular`, all positive. Only the groups of `reception` are used.
pub fn at_real_frequencies<R: Responder>(
    responder: &R,
    reception: &Reception,
    angular: &[f64],
    goal: Goal,
) -> Result<Lines<R::Stall>, Failure> {
    let Goal { tolerance, limit } = goal;
    let highest = angular.iter().copied().fold(0.0, f64::max);
    let refuse = |expected: Cost| Failure::TooLarge { expected, top: highest, duration: None };
    let held = COMPLEX_BYTES * angular.len() as f64 * reception.outputs() as f64;
    let seconds = angular.iter().map(|&top| 2.0 * responder.least_cost(top).seconds).sum();
    let least = Cost { seconds, bytes: held + responder.least_cost(highest).bytes };
    if !least.is_within(&limit) {
        return Err(refuse(least));
    }
    let (mut answers, mut estimate) = (Vec::new(), Estimate { error: 0.0, obstacle: None, blur: None });
    let mut spent = 0.0;
    for some in angular.chunks(AT_ONCE) {
        let mut ladder = Ladder::new(responder, reception.outputs(), limit, spent, held);
        let outline = |&top: &f64| {
            let (origin, error) = (Complex64::new(0.0, top), tolerance.min(LOOSEST_TARGET));
            let demand = Demand { top, typical: top, highest, error, noise: error };
            Outline { terms: 0..1, origin, spacing: 0.0, pilot: 0, demand, expected: 1, sampling: None }
        };
        ladder.extend(some.iter().map(outline).collect(), limit).map_err(refuse)?;
        loop {
            ladder.solve(Scope::Pilots)?;
            let error = |band: &Band<R::Layout>| ladder.safety_factor(band) * relative_change(band, reception);
            let errors: Vec<f64> = ladder.bands.iter().map(error).collect();
            let lagging: Vec<usize> = (0..errors.len()).filter(|&band| errors[band] > tolerance).collect();
            let obstacle = if lagging.is_empty() { None } else { ladder.climb(&lagging).err() };
            if lagging.is_empty() || obstacle.is_some() {
                estimate.error = errors.into_iter().fold(estimate.error, f64::max);
                estimate.obstacle = estimate.obstacle.or(obstacle);
                break;
            }
        }
        spent = ladder.spent;
        answers.extend(ladder.bands.into_iter().flat_map(|band| band.fine.answers.into_values()));
    }
    Ok(Lines { answers, estimate })
}

fn relative_change<Layout>(band: &Band<Layout>, reception: &Reception) -> f64 {
    let values = &band.fine.answers[&0];
    let least = NULL_SHARE * values.iter().copied().map(size).fold(f64::MIN_POSITIVE, f64::max);
    let errors = reception.groups.iter().map(|group| {
        let peak = values[group.clone()].iter().copied().map(size).fold(least, f64::max);
        group.clone().map(|output| size(band.change(0, output))).fold(0.0, f64::max) / peak
    });
    errors.fold(0.0, f64::max)
}
