//! A whole record. After a kink, a long one is two series: a wide band for its head, where the kink's echoes arrive, and a
//! narrow one for its tail.

use tdmas_model::{Cost, TimeGrid};

use crate::curves::Curves;
use crate::forecast::{first_effort, forecast};
use crate::history::converge;
use crate::outcome::{Blur, Effort, Estimate, Failure};
use crate::reception::{Drive, Goal, Reception, largest};
use crate::responder::Responder;

/// The head is this many times as long as the first echoes and the pulse's rise take, and at least this share of the
/// record. The tail's band must keep the kink out of it, so a shorter head would make the tail dear.
const HEAD_OVER_ARRIVALS: f64 = 3.0;
const LEAST_HEAD: f64 = 0.02;
/// A longer head than this share does not pay for solving the low frequencies twice.
const MOST_HEAD: f64 = 0.125;

/// Waveforms that are refined to a goal, or the best that could be had.
#[non_exhaustive]
pub struct Record<Stall, Description> {
    /// For each output, its values at the times asked for.
    pub traces: Vec<Vec<f64>>,
    /// For each group of outputs.
    pub estimates: Vec<Estimate<Stall>>,
    /// What it took.
    pub effort: Effort,
    /// The waveforms between those times, if there is one group or they were asked for.
    pub curves: Option<Curves>,
    /// What was made of the layouts with the widest band.
    pub description: Description,
}

/// The times of the head, and those of the tail if the record is worth dividing.
fn divide(drive: &Drive, reception: &Reception, grid: TimeGrid) -> (TimeGrid, Option<TimeGrid>) {
    let Some((kink, rate)) = drive.waveform.kink().zip(drive.waveform.rise_rate()) else { return (grid, None) };
    let (origin, arrivals) = (kink + reception.earliest, reception.latest + reception.spread - reception.earliest);
    let length = grid.end() - origin;
    let head = (HEAD_OVER_ARRIVALS * (arrivals + rate.recip())).max(LEAST_HEAD * length);
    let count = ((origin + head - grid.start) / grid.step).ceil() as usize + 1;
    let tail = TimeGrid { start: grid.at(count), count: grid.count.saturating_sub(count), ..grid };
    let pays = drive.diffusion == 0.0 && grid.start < origin + head / 2.0 && tail.start - origin < MOST_HEAD * length;
    if pays { (TimeGrid { count, ..grid }, Some(tail)) } else { (grid, None) }
}

/// As [`converge`], with what `describe` makes of the fine layouts, each with its count of solves.
pub fn record<R: Responder, T>(
    responder: &R,
    drive: &Drive,
    reception: &Reception,
    grid: TimeGrid,
    goal: Goal,
    describe: impl FnOnce(&[(&R::Layout, usize)]) -> T,
) -> Result<Record<R::Stall, T>, Failure> {
    let (head, tail) = divide(drive, reception, grid);
    let keeps_curves = reception.keeps_curves || reception.groups.len() == 1;
    let (mut whole, seconds_left) = {
        let history = converge(responder, drive, reception, head, goal)?;
        let (description, effort) = (describe(&history.series.ladder.fine_layouts()), history.effort());
        let curves = keeps_curves.then(|| Curves::of(&history.series, head.end()));
        let seconds_left = (goal.limit.seconds - effort.cost.seconds).max(goal.limit.seconds / 4.0);
        (Record { traces: history.traces, estimates: history.estimates, effort, curves, description }, seconds_left)
    };
    let Some(tail) = tail else { return Ok(whole) };

    let reception =
        Reception { known_peaks: reception.peaks(|output| largest(&whole.traces[output])), ..reception.clone() };
    let goal = Goal { limit: Cost { seconds: seconds_left, ..goal.limit }, ..goal };
    let history = converge(responder, drive, &reception, tail, goal)?;
    whole.effort = one_after_another(whole.effort, history.effort());
    whole.curves.iter_mut().for_each(|curves| curves.append(Curves::of(&history.series, tail.end())));
    whole.traces.iter_mut().zip(history.traces).for_each(|(trace, rest)| trace.extend(rest));
    whole.estimates =
        whole.estimates.into_iter().zip(history.estimates).map(|(head, tail)| joined(head, tail)).collect();
    Ok(whole)
}

/// The expected size of [`record`], as [`forecast`] gives it.
pub fn forecast_record<R: Responder, T>(
    responder: &R,
    drive: &Drive,
    reception: &Reception,
    grid: TimeGrid,
    goal: Goal,
    describe: impl FnOnce(&[(&R::Layout, usize)]) -> T,
) -> Result<(Effort, T), Failure> {
    let (head, tail) = divide(drive, reception, grid);
    let (effort, description) = forecast(responder, drive, reception, head, goal, describe)?;
    let of_tail = tail.map(|tail| first_effort(responder, drive, reception, tail, goal)).transpose()?;
    Ok((of_tail.into_iter().fold(effort, one_after_another), description))
}

fn one_after_another(first: Effort, second: Effort) -> Effort {
    Effort {
        frequencies: first.frequencies + second.frequencies,
        solves: first.solves + second.solves,
        top: first.top.max(second.top),
        cost: first.cost.followed_by(second.cost),
    }
}

fn joined<Stall>(head: Estimate<Stall>, tail: Estimate<Stall>) -> Estimate<Stall> {
    let is_blurred = |part: &Estimate<Stall>| part.blur.is_some();
    let parts = [&head, &tail];
    let blur = parts.into_iter().any(is_blurred).then(|| Blur {
        instants: parts.iter().filter_map(|part| part.blur.as_ref()).flat_map(|blur| blur.instants.clone()).collect(),
        elsewhere: parts
            .iter()
            .map(|part| part.blur.as_ref().map_or(part.error, |blur| blur.elsewhere))
            .fold(0.0, f64::max),
    });
    Estimate { blur, ..if head.error >= tail.error { head } else { tail } }
}
