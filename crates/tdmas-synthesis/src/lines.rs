//! Answers at real frequencies. Neighbours share their layouts, and each goes on to finer ones only as far as it must.

use num_complex::Complex64;
use tdmas_model::Cost;

use crate::band::{Band, Listed, Outline};
use crate::gauge::{Gauge, relative_error};
use crate::ladder::{COMPLEX_BYTES, Ladder, Scope};
use crate::outcome::{Effort, Estimate, Failure, Obstacle};
use crate::reception::{Goal, largest, size};
use crate::responder::{Demand, Responder};
use crate::trail::Trail;
use crate::window::LOOSEST_TARGET;

/// About this many frequencies hold their layouts at once.
const AT_ONCE: usize = 64;
/// How many frequencies stand for all in a forecast.
const FORECAST_SAMPLES: usize = 12;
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

/// The best answer so far at one frequency.
#[derive(Clone, Default)]
struct Line {
    values: Vec<Complex64>,
    errors: Vec<f64>,
    relative: f64,
    /// The relative error when it was last halved, and how many layouts have followed.
    milestone: Option<(f64, u32)>,
}

/// The answers at s = iω for each ω of `angular`, all positive.
pub fn at_real_frequencies<R: Responder>(
    responder: &R,
    gauge: &impl Gauge,
    angular: &[f64],
    goal: Goal,
) -> Result<Lines<R::Stall>, Failure> {
    let Goal { tolerance, limit } = goal;
    let highest = largest(angular);
    let refuse = |expected: Cost| Failure::TooLarge { expected, top: highest, duration: None };
    let held = COMPLEX_BYTES * angular.len() as f64 * gauge.count() as f64;
    let least = responder.least_cost(highest);
    let least = Cost { seconds: 2.0 * least.seconds, bytes: held + least.bytes };
    if !least.is_within(&limit) {
        return Err(refuse(least));
    }
    let demand_at = |top: f64| demand(top, highest, tolerance);
    let runs: Vec<&[f64]> = angular.chunk_by(|&a, &b| responder.shares_layouts([a, b].map(demand_at))).collect();
    let outline = |run: &&[f64]| Outline {
        terms: 0..run.len(),
        origin: Complex64::ZERO,
        spacing: 0.0,
        pilot: 0,
        demand: demand_at(run[0]),
        expected: 1,
        sampling: None,
        listed: Some(Listed { angular: run.to_vec(), trail: Trail::new((0..run.len()).collect(), run, gauge) }),
    };
    let outlines: Vec<Outline> = runs.iter().map(outline).collect();
    let first_samples = |outline: &Outline| outline.listed.as_ref().map_or(0, |listed| listed.trail.samples.len());
    let at_least =
        |outline: &Outline| 2.0 * first_samples(outline) as f64 * responder.least_cost(outline.demand.top).seconds;
    let least = Cost { seconds: outlines.iter().map(at_least).sum(), ..least };
    if !least.is_within(&limit) {
        return Err(refuse(least));
    }
    let (mut all, mut obstacle, mut spent) = (Vec::<Line>::new(), None, 0.0);
    let mut outlines = outlines.into_iter().peekable();
    while outlines.peek().is_some() {
        let (mut some, mut count) = (Vec::new(), 0);
        while let Some(next) = outlines.next_if(|_| count < AT_ONCE) {
            count += next.terms.len();
            some.push(next);
        }
        let mut lines: Vec<Vec<Line>> = some.iter().map(|outline| vec![Line::default(); outline.terms.len()]).collect();
        let mut ladder = Ladder::new(responder, gauge.count(), limit, spent, held);
        ladder.extend(some, limit).map_err(refuse)?;
        let mut is_first = true;
        loop {
            while solve_samples(&mut ladder, gauge, tolerance)? {
                if is_first && !ladder.cost().is_within(&limit) {
                    return Err(refuse(ladder.cost()));
                }
            }
            let safeties: Vec<f64> = ladder.bands.iter().map(|band| ladder.safety_factor(band)).collect();
            let climbing: Vec<usize> = (0..lines.len())
                .filter(|&at| review(&mut ladder.bands[at], safeties[at], &mut lines[at], gauge, tolerance))
                .collect();
            if climbing.is_empty() {
                break;
            }
            if let Err(found) = ladder.climb(&climbing) {
                obstacle.get_or_insert(found);
                break;
            }
            is_first = false;
        }
        spent = ladder.spent;
        all.extend(lines.into_iter().flatten());
    }
    let error = all.iter().map(|line| line.relative).fold(0.0, f64::max);
    let obstacle = (error > tolerance).then(|| obstacle.unwrap_or(Obstacle::Rounding));
    let (answers, errors) = all.into_iter().map(|line| (line.values, line.errors)).unzip();
    Ok(Lines { answers, errors, estimate: Estimate { error, obstacle, blur: None } })
}

/// Solves the samples of all bands, and fits between them. It tells whether any fit wants more.
fn solve_samples<R: Responder>(ladder: &mut Ladder<R>, gauge: &impl Gauge, tolerance: f64) -> Result<bool, Failure> {
    ladder.solve(Scope::Wanted)?;
    let mut wants_more = false;
    for Band { outline, coarse, fine, .. } in &mut ladder.bands {
        let Some(Listed { angular, trail }) = &mut outline.listed else { continue };
        let known = trail.samples.len();
        trail.advance((&fine.answers, coarse.as_ref().map(|pass| &pass.answers)), angular, gauge, tolerance);
        wants_more |= trail.samples.len() > known;
    }
    Ok(wants_more)
}

/// Takes a band's answers into its `lines`, and leaves it a trail of those that need a finer layout. It tells whether any do.
fn review<Layout>(
    band: &mut Band<Layout>,
    safety: f64,
    lines: &mut [Line],
    gauge: &impl Gauge,
    tolerance: f64,
) -> bool {
    let Some(Listed { angular, mut trail }) = band.outline.listed.take() else { return false };
    trail.members.retain(|&member| {
        let mut doubts = vec![0.0; gauge.count()];
        if let Some(fitted) = trail.fitted.remove(&member) {
            band.fine.answers.insert(member, fitted.fine);
            if let Some((pass, values)) = band.coarse.as_mut().zip(fitted.coarse) {
                pass.answers.entry(member).or_insert(values);
            }
            doubts = fitted.doubts;
        }
        let (values, earlier) = (band.fine.answers[&member].clone(), lines[member].milestone);
        let errors =
            doubts.iter().enumerate().map(|(output, doubt)| doubt + safety * size(band.change(member, output)));
        let errors: Vec<f64> = errors.collect();
        let relative = relative_error(gauge, angular[member], &values, &errors);
        let milestone = earlier
            .filter(|(least, _)| !(relative < least / 2.0))
            .map_or((relative, 0), |(least, idle)| (least, idle + 1));
        lines[member] = Line { values, errors, relative, milestone: Some(milestone) };
        relative > tolerance && milestone.1 < MOST_IDLE_STEPS
    });
    let trail = Trail::new(trail.members, &angular, gauge);
    let is_climbing = !trail.members.is_empty();
    band.outline.listed = Some(Listed { angular, trail });
    is_climbing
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
