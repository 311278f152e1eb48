//! Refines a series until the error of its sum, at the times asked for, is under the tolerance.

use std::collections::BTreeSet;

use faer::Mat;
use num_complex::Complex64;
use tdmas_model::{Cost, TimeGrid};

use crate::band::Grade;
use crate::chirp::basis;
use crate::outcome::{Blur, Effort, Estimate, Failure, Obstacle};
use crate::reception::{Drive, Goal, Reception, largest};
use crate::responder::Responder;
use crate::review::{Cause, Review};
use crate::sampling::product;
use crate::series::{Series, Task};
use crate::window::LOOSEST_TARGET;

/// By how much the band widens at most for a kink, and for a smooth pulse whose last terms still count.
const KINK_WIDENING: f64 = 1.5;
const TAIL_WIDENING: f64 = 1.12;
/// The share of the time limit that is spent on a kink which blurs only the instants beside its arrivals, and on one
/// which blurs more but needs a band that seems out of reach.
const SHARE_FOR_INSTANTS: f64 = 0.0125;
const SHARE_FOR_KINKS: f64 = 0.05;
/// A blur is of instants alone while it covers no more than this share of the times.
const FEW_INSTANTS: f64 = 0.05;
/// By how much a fit that is not good enough is asked to improve.
const FIT_TIGHTENING: f64 = 0.2;
/// The most work that is done for a forecast, in s.
const PLANNING_SECONDS: f64 = 1.0;
/// A sketch needs one digit.
const SKETCH_TOLERANCE: f64 = 0.1;

/// A converged series, or the best that could be had.
#[non_exhaustive]
pub struct History<'a, R: Responder> {
    /// For each output, its values at the times asked for.
    pub traces: Vec<Vec<f64>>,
    /// For each group of outputs.
    pub estimates: Vec<Estimate<R::Stall>>,
    series: Series<'a, R>,
}

/// One frequency that the fine layouts were solved at.
#[non_exhaustive]
pub struct Solved<'a, Layout> {
    /// The layout.
    pub layout: &'a Layout,
    /// The frequency.
    pub s: Complex64,
}

impl<R: Responder> History<'_, R> {
    /// What it took.
    pub fn effort(&self) -> Effort {
        self.series.ladder.effort()
    }

    /// The solves that the waveforms are made of.
    pub fn solves(&self) -> Vec<Solved<'_, R::Layout>> {
        let bands = self.series.ladder.bands.iter();
        let of_bands = bands.map(|band| (band, band.wanted(Grade::Fine))).flat_map(|(band, indices)| {
            indices.into_iter().map(|index| Solved { layout: &band.fine.layout, s: band.outline.frequency(index) })
        });
        of_bands.collect()
    }

    /// For each of [`Self::solves`], what multiplies its answer at each of `times`; the real part of the sum is the
    /// waveform. It serves further outputs, if they have no lag and are like the ones that were watched.
    pub fn weights(&self, times: &[f64]) -> Vec<Vec<Complex64>> {
        let Series { window, spectrum, ladder, .. } = &self.series;
        let mut columns = Vec::new();
        for band in &ladder.bands {
            let to_times = |terms: &[usize]| {
                Mat::from_fn(times.len(), terms.len(), |i, m| basis(window, terms[m], times[i]) * spectrum[terms[m]])
            };
            let terms: Vec<usize> = band.outline.terms.clone().collect();
            let weights = match &band.outline.sampling {
                Some(sampling) => {
                    terms.chunks(1024).fold(Mat::zeros(times.len(), sampling.wanted.len()), |sum, some| {
                        sum + product(to_times(some).as_ref(), sampling.rule(some).as_ref())
                    })
                }
                None => to_times(&terms),
            };
            columns.extend((0..weights.ncols()).map(|column| weights.col_as_slice(column).to_vec()));
        }
        columns
    }
}

/// The waveforms on `grid`, which must end after the first arrival, refined to the goal.
pub fn converge<'a, R: Responder>(
    responder: &'a R,
    drive: &'a Drive,
    reception: &'a Reception,
    grid: TimeGrid,
    goal: Goal,
) -> Result<History<'a, R>, Failure> {
    let Goal { tolerance, limit } = goal;
    let task = Task { responder, drive, reception, grid, tolerance, limit };
    let FirstSum { mut series, mut review, floors, floor_obstacle } = first_sum(&task, false)?;
    // Refining far below the floor would be wasted, and so would any refining where the floor leaves no digit.
    let allowed: Vec<f64> = floors
        .iter()
        .map(|&floor| if floor < 0.3 { (tolerance - floor).max(floor / 2.0) } else { f64::INFINITY })
        .collect();
    let obstacle = loop {
        match improve(&mut series, &review, &allowed) {
            Ok(true) => series.solve()?,
            Ok(false) => break floor_obstacle,
            Err(obstacle) => break obstacle,
        }
        review = Review::new(&series, grid);
    };
    let estimate = |group: usize| {
        let (everywhere, of_kink) = (review.of_terms[group] + floors[group], &review.of_kink[group]);
        let error = (everywhere + largest(of_kink)).min(1e3);
        let obstacle = if floors[group] > error / 2.0 { floor_obstacle } else { obstacle };
        let obstacle = (error > tolerance).then_some(obstacle);
        let blur = matches!(obstacle, Some(Obstacle::Kink)).then(|| {
            let errors = grid.times().zip(of_kink.iter().map(|error| error + everywhere));
            let (instants, rest): (Vec<_>, Vec<_>) = errors.partition(|at| at.1 > tolerance.max(2.0 * everywhere));
            Blur { instants, elsewhere: rest.iter().map(|at| at.1).fold(everywhere, f64::max) }
        });
        Estimate { error, obstacle, blur }
    };
    let estimates = (0..floors.len()).map(estimate).collect();
    Ok(History { traces: finite(review.traces)?, estimates, series })
}

/// The waveforms to about one digit, on the responder's first layouts and with no estimate. The window suits the
/// primary outputs alone.
pub fn sketch<R: Responder>(
    responder: &R,
    drive: &Drive,
    reception: &Reception,
    grid: TimeGrid,
    limit: Cost,
) -> Result<Vec<Vec<f64>>, Failure> {
    let task = Task { responder, drive, reception, grid, tolerance: SKETCH_TOLERANCE, limit };
    finite(first_sum(&task, true)?.review.traces)
}

/// The expected size of [`converge`], from a few of its frequencies, and what `describe` makes of its fine layouts,
/// each with its count of solves.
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
    let mut series = Series::new(&task, task.first_target(LOOSEST_TARGET), 0.0)?;
    if let Some(kink) = drive.waveform.kink() {
        // A smoothed kink is off by about its slope over the band, and the smoothing dies out between two output times.
        let slope = drive.waveform.value_and_slope(kink + 1e-3 / series.top())[1].abs() / drive.waveform.peak();
        let top = (2.0 * slope / tolerance.min(LOOSEST_TARGET)).min(60.0 / grid.step);
        let affordable = Cost { seconds: SHARE_FOR_INSTANTS * limit.seconds, ..limit };
        while series.top() < top && series.widen(KINK_WIDENING * series.top(), affordable).is_ok() {}
    }
    series.tune(PLANNING_SECONDS)?;
    let layouts: Vec<(&R::Layout, usize)> =
        series.ladder.bands.iter().map(|band| (&band.fine.layout, band.expected(Grade::Fine))).collect();
    Ok((series.ladder.effort(), describe(&layouts)))
}

fn finite(traces: Vec<Vec<f64>>) -> Result<Vec<Vec<f64>>, Failure> {
    if traces.iter().flatten().all(|value| value.is_finite()) { Ok(traces) } else { Err(Failure::NotFinite) }
}

/// A series on its first layouts, in a window whose own errors are small enough.
struct FirstSum<'a, R: Responder> {
    series: Series<'a, R>,
    review: Review,
    /// For each group, the window's relative error, and why it is no lower.
    floors: Vec<f64>,
    floor_obstacle: Obstacle<R::Stall>,
}

fn first_sum<'a, R: Responder>(task: &Task<'a, R>, is_sketch: bool) -> Result<FirstSum<'a, R>, Failure> {
    let target = task.first_target(if is_sketch { SKETCH_TOLERANCE } else { LOOSEST_TARGET });
    let mut series = Series::new(task, target, 0.0)?;
    loop {
        series.solve()?;
        let review = Review::new(&series, task.grid);
        let floors = review.floors(&series, is_sketch);
        let tighter = series.window.better_target(largest(&floors), task.tolerance);
        match tighter.map(|target| Series::new(task, target, series.ladder.spent)) {
            Some(Ok(tighter)) => series = tighter,
            Some(Err(_)) => return Ok(FirstSum { series, review, floors, floor_obstacle: Obstacle::Limit }),
            None => return Ok(FirstSum { series, review, floors, floor_obstacle: Obstacle::Rounding }),
        }
    }
}

/// Adds terms, samples or rungs where that helps most. False if every group is within what it is `allowed`.
fn improve<R: Responder>(series: &mut Series<R>, review: &Review, allowed: &[f64]) -> Result<bool, Obstacle<R::Stall>> {
    let at_kinks: Vec<f64> = review.of_kink.iter().map(|errors| largest(errors)).collect();
    let failing: Vec<usize> =
        (0..allowed.len()).filter(|&group| review.of_terms[group] + at_kinks[group] > allowed[group]).collect();
    if failing.is_empty() {
        return Ok(false);
    }
    let excess = |errors: &[f64]| failing.iter().map(|&group| errors[group] / allowed[group]).fold(0.0, f64::max);
    let (of_terms, of_kink) = (excess(&review.of_terms), excess(&at_kinks));
    if of_kink > of_terms {
        let is_local = failing.iter().all(|&group| {
            let blurred = review.of_kink[group].iter().filter(|&&error| error > allowed[group]).count();
            blurred as f64 <= (FEW_INSTANTS * review.of_kink[group].len() as f64).max(2.0)
        });
        if widen_for_kink(series, of_kink / (1.0 - of_terms).max(0.4), is_local) {
            return Ok(true);
        }
        // The other instants must still meet the tolerance.
        return if of_terms > 0.7 && mend(series, review, &failing, of_terms).is_ok() {
            Ok(true)
        } else {
            Err(Obstacle::Kink)
        };
    }
    mend(series, review, &failing, of_terms).map(|()| true)
}

/// Widens the band for an error at a kink that is `excess` times too large. False if that is not worth its cost.
fn widen_for_kink<R: Responder>(series: &mut Series<R>, excess: f64, is_local: bool) -> bool {
    let limit = series.ladder.limit;
    // The cost grows at least as the cube of the band.
    let is_within_reach = series.ladder.cost().seconds * excess.powf(3.0 / series.drive.onset) < limit.seconds;
    let share = match (is_local, is_within_reach) {
        (true, _) => SHARE_FOR_INSTANTS,
        (false, false) => SHARE_FOR_KINKS,
        (false, true) => 1.0,
    };
    let widening = (1.1 * excess.powf(series.drive.onset.recip())).clamp(TAIL_WIDENING, KINK_WIDENING);
    series.widen(widening * series.top(), Cost { seconds: share * limit.seconds, ..limit }).is_ok()
}

/// Takes on the main causes of an error of the terms that is `excess` times too large.
fn mend<R: Responder>(
    series: &mut Series<R>,
    review: &Review,
    failing: &[usize],
    excess: f64,
) -> Result<(), Obstacle<R::Stall>> {
    if series.ladder.spent > series.ladder.limit.seconds {
        return Err(Obstacle::Limit);
    }
    let (mut climbing, mut has_tightened, mut needs_terms) = (Vec::new(), false, false);
    for (cause, share) in review.causes(series, failing, (0.3 / excess).min(0.3)) {
        if std::env::var("DBG").is_ok() {
            eprintln!("cause {cause:?}");
        } // DBG
        match cause {
            Cause::Layout(band) => climbing.push(band),
            Cause::Tail => needs_terms = true,
            Cause::Fit(number) => match &mut series.ladder.bands[number].outline.sampling {
                Some(sampling) if !sampling.is_at_noise => {
                    sampling.allowance = FIT_TIGHTENING * sampling.doubt / (share * excess).clamp(1.0, 1e3);
                    series.ladder.bands[number].reopen();
                    has_tightened = true;
                }
                _ => climbing.push(number),
            },
        }
    }
    let mut seen = BTreeSet::new();
    let can_gain =
        |band: usize| series.ladder.bands[band].outline.sampling.as_ref().is_none_or(|fit| !fit.layouts_agree);
    climbing.retain(|&band| seen.insert(band) && can_gain(band));
    let climbed = series.ladder.climb(&climbing);
    if needs_terms && !matches!(climbed, Err(Obstacle::Limit)) {
        let widened = series.widen(TAIL_WIDENING * series.top(), series.ladder.limit);
        return if widened.is_ok() || has_tightened || climbed.is_ok() { Ok(()) } else { Err(Obstacle::Limit) };
    }
    if has_tightened { Ok(()) } else { climbed }
}
