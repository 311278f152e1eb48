//! Answers at real frequencies, each refined by itself.

use num_complex::Complex64;
use tdmas_model::Cost;

use crate::band::Outline;
use crate::ladder::{COMPLEX_BYTES, Ladder, Scope};
use crate::outcome::{Effort, Estimate, Failure, Obstacle};
use crate::reception::{Goal, Reception, largest, size};
use crate::responder::{Demand, Responder};
use crate::window::LOOSEST_TARGET;

/// How many frequencies hold their layouts at once.
const AT_ONCE: usize = 64;
/// How many frequencies stand for all in a forecast.
const FORECAST_SAMPLES: usize = 12;
/// A group whose outputs all stand in deep nulls is judged against this share of the strongest of all.
const NULL_SHARE: f64 = 1e-3;

/// A frequency whose error this many finer layouts in a row have not halved is down to its rounding.
const MOST_IDLE_STEPS: u32 = 4;

/// Answers at real frequencies.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Lines<Stall> {
    /// For each frequency, all outputs.
    pub answers: Vec<Vec<Complex64>>,
    /// The estimate of each one's absolute error.
    pub errors: Vec<Vec<f64>>,
    /// The worst relative error at any frequency.
    pub estimate: Estimate<Stall>,
}

/// The answers at s = iω for each ω of `angular`, all positive. Errors are relative to the largest output of each group
/// of the `reception`, of which nothing else is used.
pub fn at_real_frequencies<R: Responder>(
    responder: &R,
    reception: &Reception,
    angular: &[f64],
    goal: Goal,
) -> Result<Lines<R::Stall>, Failure> {
    let judge = |_: usize, values: &[Complex64], errors: &[f64]| relative_error(reception, values, errors);
    judged_at_real_frequencies(responder, reception.outputs(), angular, goal, judge)
}

/// The same for a relative error that `judge` makes of a frequency's index, its outputs and their absolute errors.
pub fn judged_at_real_frequencies<R: Responder>(
    responder: &R,
    outputs: usize,
    angular: &[f64],
    goal: Goal,
    judge: impl Fn(usize, &[Complex64], &[f64]) -> f64,
) -> Result<Lines<R::Stall>, Failure> {
    let Goal { tolerance, limit } = goal;
    let highest = angular.iter().copied().fold(0.0, f64::max);
    let refuse = |expected: Cost| Failure::TooLarge { expected, top: highest, duration: None };
    let held = COMPLEX_BYTES * angular.len() as f64 * outputs as f64;
    let seconds = angular.iter().map(|&top| 2.0 * responder.least_cost(top).seconds).sum();
    let least = Cost { seconds, bytes: held + responder.least_cost(highest).bytes };
    if !least.is_within(&limit) {
        return Err(refuse(least));
    }
    let (mut answers, mut estimate) = (Vec::new(), Estimate { error: 0.0, obstacle: None, blur: None });
    let (mut spent, mut errors) = (0.0, Vec::new());
    for some in angular.chunks(AT_ONCE) {
        let mut ladder = Ladder::new(responder, outputs, limit, spent, held);
        let outline = |&top: &f64| {
            let (origin, demand) = (Complex64::new(0.0, top), demand(top, highest, tolerance));
            Outline { terms: 0..1, origin, spacing: 0.0, pilot: 0, demand, expected: 1, sampling: None }
        };
        ladder.extend(some.iter().map(outline).collect(), limit).map_err(refuse)?;
        // For each frequency: its least error so far, and how many layouts since have not halved that.
        let mut progress = vec![(f64::INFINITY, 0); some.len()];
        let mut climbing: Vec<usize> = (0..some.len()).collect();
        errors.resize(answers.len() + some.len(), Vec::new());
        let mut relative = vec![0.0; some.len()];
        while !climbing.is_empty() {
            ladder.solve(Scope::Pilots)?;
            for &number in &climbing {
                let (band, index) = (&ladder.bands[number], answers.len() + number);
                let safety = ladder.safety_factor(band);
                errors[index] = (0..outputs).map(|output| safety * size(band.change(0, output))).collect();
                relative[number] = judge(index, &band.fine.answers[&0], &errors[index]);
                let (least, idle) = &mut progress[number];
                (*least, *idle) =
                    if relative[number] < *least / 2.0 { (relative[number], 0) } else { (*least, *idle + 1) };
            }
            climbing.retain(|&number| relative[number] > tolerance && progress[number].1 < MOST_IDLE_STEPS);
            if let Some(obstacle) = (!climbing.is_empty()).then(|| ladder.climb(&climbing).err()).flatten() {
                estimate.obstacle.get_or_insert(obstacle);
                break;
            }
        }
        estimate.error = relative.into_iter().fold(estimate.error, f64::max);
        spent = ladder.spent;
        answers.extend(ladder.bands.into_iter().flat_map(|band| band.fine.answers.into_values()));
    }
    estimate.obstacle = (estimate.error > tolerance).then(|| estimate.obstacle.unwrap_or(Obstacle::Rounding));
    Ok(Lines { answers, errors, estimate })
}

fn relative_error(reception: &Reception, values: &[Complex64], errors: &[f64]) -> f64 {
    let least = NULL_SHARE * values.iter().copied().map(size).fold(f64::MIN_POSITIVE, f64::max);
    let of_groups = reception.groups.iter().map(|group| {
        largest(&errors[group.clone()]) / values[group.clone()].iter().copied().map(size).fold(least, f64::max)
    });
    of_groups.fold(0.0, f64::max)
}

fn demand(top: f64, highest: f64, tolerance: f64) -> Demand {
    let error = tolerance.min(LOOSEST_TARGET);
    Demand { top, typical: top, highest, error, noise: error }
}

/// What the answers at these frequencies take on their first layouts, judged from a few of them, and what `describe` makes
/// of those fine layouts.
pub fn forecast_lines<R: Responder, T>(
    responder: &R,
    angular: &[f64],
    goal: Goal,
    describe: impl FnOnce(&[&R::Layout]) -> T,
) -> Result<(Effort, T), Failure> {
    let (top, mut rising) = (largest(angular), angular.to_vec());
    let require = |cost: Cost| {
        cost.is_within(&goal.limit).then_some(cost).ok_or(Failure::TooLarge { expected: cost, top, duration: None })
    };
    require(responder.least_cost(top))?;
    rising.sort_by(f64::total_cmp);
    let (mut cost, mut layouts) = (Cost { seconds: 0.0, bytes: 0.0 }, Vec::new());
    for some in rising.chunks(rising.len().div_ceil(FORECAST_SAMPLES).max(1)) {
        let (coarse, fine) = responder.first_layouts(demand(largest(some), top, goal.tolerance));
        for layout in coarse.iter().chain([&fine]) {
            let (shared, each) = (responder.preparation(&[layout]), responder.cost(layout));
            let seconds = shared.seconds + each.seconds * some.len() as f64;
            cost = cost.followed_by(Cost { seconds, bytes: 2.0 * shared.bytes + each.bytes });
        }
        layouts.push(fine);
    }
    let effort = Effort { frequencies: angular.len(), solves: angular.len(), top, cost: require(cost)? };
    Ok((effort, describe(&layouts.iter().collect::<Vec<_>>())))
}
