//! The size of a run, from a small part of its work.

use tdmas_model::TimeGrid;

use crate::band::Grade;
use crate::outcome::{Effort, Failure};
use crate::reception::{Drive, Goal, Reception, largest};
use crate::refinement::{is_local, widen_for_kink};
use crate::responder::Responder;
use crate::review::Review;
use crate::series::{Series, Task};
use crate::sketch::first_series;

/// The most work that is done for each step of a forecast, in s.
const PLANNING_SECONDS: f64 = 0.5;
/// The share of the tolerance that is left for a kink.
const SHARE_FOR_KINK: f64 = 0.6;
/// How often the band is widened on the strength of one measurement. Few output times are so near a kink as to need more.
const MOST_BLIND_STEPS: u32 = 3;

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
        follow_kink(&mut series, grid, SHARE_FOR_KINK * tolerance)?;
    }
    series.tune(PLANNING_SECONDS)?;
    let layouts: Vec<(&R::Layout, usize)> =
        series.ladder.bands.iter().map(|band| (&band.fine.layout, band.expected(Grade::Fine))).collect();
    Ok((series.ladder.effort(), describe(&layouts)))
}

/// Widens the band as a run would. The error at the kink is measured while that is cheap, and from then on is taken to
/// fall as a power of the band.
fn follow_kink<R: Responder>(series: &mut Series<R>, grid: TimeGrid, allowed: f64) -> Result<(), Failure> {
    let (mut error, mut blurs_instants, mut blind_steps) = (f64::INFINITY, true, 0);
    while !blurs_instants || blind_steps < MOST_BLIND_STEPS {
        if series.ladder.cost().seconds < PLANNING_SECONDS {
            series.solve()?;
            let errors = Review::new(series, grid).of_kink;
            error = errors.iter().map(|group| largest(group)).fold(0.0, f64::max);
            blurs_instants = errors.iter().all(|group| is_local(group, allowed));
            blind_steps = 0;
        }
        let top = series.top();
        if error <= allowed || !widen_for_kink(series, error / allowed, blurs_instants) {
            break;
        }
        error *= (top / series.top()).powf(series.drive.onset);
        blind_steps += 1;
    }
    Ok(())
}
