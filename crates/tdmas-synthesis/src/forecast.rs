//! The size of a run, from a small part of its work.

use tdmas_model::TimeGrid;

use crate::first_sum::FirstSum;
use crate::outcome::{Effort, Failure};
use crate::reception::{Drive, Goal, Reception, largest};
use crate::refinement::{improve, is_local, widen_for_kink};
use crate::responder::Responder;
use crate::review::Review;
use crate::series::{Series, Task};
use crate::sketch::first_series;
use crate::window::LOOSEST_TARGET;

/// The most work that is done for each step of a forecast, in s.
const PLANNING_SECONDS: f64 = 0.5;
/// The share of the tolerance that is left for a kink.
const SHARE_FOR_KINK: f64 = 0.6;
/// How far the band is widened on the strength of one measurement. Few output times are so near a kink as to need more.
const MOST_BLIND_WIDENING: f64 = 3.0;

/// The expected size of [`crate::converge`], from a few of its frequencies, and what `describe` makes of its fine
/// layouts, each with its count of solves.
pub fn forecast<R: Responder, T>(
    responder: &R,
    drive: &Drive,
    reception: &Reception,
    grid: TimeGrid,
    goal: Goal,
    describe: impl FnOnce(&[(&R::Layout, usize)]) -> T,
) -> Result<(Effort, T), Failure> {
    let Goal { tolerance, limit } = goal;
    let task = Task { responder, drive, reception, grid, tolerance, limit };
    let mut series = first_series(&task, PLANNING_SECONDS)?;
    if drive.waveform.kink().is_some() {
        series = follow_kink(&task, series)?;
    }
    series.tune(PLANNING_SECONDS)?;
    Ok((series.ladder.effort(), describe(&series.ladder.fine_layouts())))
}

/// What [`crate::converge`] takes on its first layouts. Nothing is solved to find it, so it is quick and a little low.
pub fn first_effort<R: Responder>(
    responder: &R,
    drive: &Drive,
    reception: &Reception,
    grid: TimeGrid,
    goal: Goal,
) -> Result<Effort, Failure> {
    let Goal { tolerance, limit } = goal;
    let task = Task { responder, drive, reception, grid, tolerance, limit };
    Ok(Series::new(&task, tolerance.min(LOOSEST_TARGET), 0.0)?.ladder.effort())
}

/// Refines as a run would, while that is cheap. From then on the error at the kink is taken to fall as a power of the band.
fn follow_kink<'a, R: Responder>(task: &Task<'a, R>, mut series: Series<'a, R>) -> Result<Series<'a, R>, Failure> {
    let allowed_at_kink = SHARE_FOR_KINK * task.tolerance;
    let is_cheap = |series: &Series<R>| series.ladder.cost().seconds < PLANNING_SECONDS;
    let (mut error, mut blurs_instants, mut measured_top) = (f64::INFINITY, true, series.top());
    if is_cheap(&series) {
        let first = FirstSum::new(task, series, false)?;
        let (allowed, mut review) = (first.allowed(task.tolerance), first.review);
        series = first.series;
        loop {
            measured_top = series.top();
            if !matches!(improve(&mut series, &review, &allowed), Ok(true)) {
                return Ok(series);
            }
            if !is_cheap(&series) {
                break;
            }
            series.solve()?;
            review = Review::new(&series, task.grid);
        }
        error = review.of_kink.iter().map(|group| largest(group)).fold(0.0, f64::max);
        blurs_instants = review.of_kink.iter().all(|group| is_local(group, allowed_at_kink));
    }
    while !blurs_instants || series.top() < MOST_BLIND_WIDENING * measured_top {
        let excess = error * (measured_top / series.top()).powf(series.drive.onset) / allowed_at_kink;
        if excess <= 1.0 || !widen_for_kink(&mut series, excess, blurs_instants) {
            break;
        }
    }
    Ok(series)
}
