//! Refines a series until the error of its sum, at the times asked for, is under the tolerance.

use num_complex::Complex64;
use rayon::prelude::*;
use tdmas_model::{Cost, TimeGrid};

use crate::ladder::{Band, Readout};
use crate::probes::{Peaks, Probes};
use crate::series::{Series, total};
use crate::setup::Setup;
use crate::synthesis::{Synthesis, largest};
use crate::window::LOOSEST_TARGET;
use crate::{Accuracy, Error, Settings, Shortfall};

/// By how much the band widens for a kink, and for a smooth pulse whose last terms still count.
const KINK_WIDENING: f64 = 1.5;
const TAIL_WIDENING: f64 = 1.12;
/// If the band that a kink needs seems out of reach, this share of the time limit is spent on trying: an output time
/// that is not just at an arrival converges much sooner than the worst one.
const SHARE_FOR_KINKS: f64 = 0.05;
/// Outputs are summed in parallel in runs of at least this many.
const OUTPUTS_PER_TASK: usize = 32;

/// A converged series, or the best that could be had.
pub(crate) struct History<'a> {
    pub(crate) series: Series<'a>,
    /// For each output, its values at the times asked for.
    pub(crate) traces: Vec<Vec<f64>>,
    /// For each case.
    pub(crate) accuracies: Vec<Accuracy>,
}

/// The sum of a series, and for each case the relative errors that are left in it.
struct Review {
    traces: Vec<Vec<f64>>,
    fields: Vec<Peaks>,
    /// From the layouts, and from the end of the series.
    of_terms: Vec<f64>,
    /// From smoothing a kink.
    of_kink: Vec<f64>,
}

/// How many of the last terms stand for all that follow.
fn tail(series: &Series) -> usize {
    if series.setup.waveform.kink().is_some() { 0 } else { (series.drive.len() / 25).max(2) }
}

/// The power of the cutoff with which the error at a kink falls. A line current's field starts as √t.
fn kink_order(setup: &Setup) -> f64 {
    if setup.has_line_current() { 0.5 } else { 1.0 }
}

fn each_output<T: Send>(probes: &Probes, work: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    (0..probes.outputs()).into_par_iter().with_min_len(OUTPUTS_PER_TASK).map(work).collect()
}

fn relative(errors: &[Peaks], fields: &[Peaks]) -> Vec<f64> {
    errors.iter().zip(fields).map(|(error, field)| error.relative_to(field)).collect()
}

impl Review {
    fn new(series: &Series, grid: TimeGrid) -> Self {
        let (probes, count) = (series.probes, series.drive.len());
        let synthesis = Synthesis::new(&series.window, count, grid);
        let cautions: Vec<f64> = series.ladder.bands.iter().map(Band::caution).collect();
        // Two lower cutoffs, since either one may give the same value by chance.
        let lower_cutoffs = series.setup.waveform.kink().into_iter().flat_map(|_| [1.2, 1.44]);
        let losses: Vec<(Vec<Complex64>, f64)> = lower_cutoffs
            .map(|ratio: f64| (series.loss_with_lower_cutoff(ratio), ratio.powf(kink_order(series.setup)) - 1.0))
            .collect();
        let (traces, errors): (Vec<Vec<f64>>, Vec<[f64; 2]>) = each_output(probes, |output| {
            let terms = series.terms(output);
            let mut errors = series.error_terms(&cautions, output);
            (count - tail(series)..count).for_each(|index| errors[index] += terms[index]);
            let of_kink =
                losses.iter().map(|(loss, growth)| synthesis.peak(terms.iter().zip(loss).map(|(a, b)| a * b)) / growth);
            let of_kink = of_kink.fold(0.0, f64::max);
            (synthesis.trace(terms.into_iter()), [synthesis.peak(errors.into_iter()), of_kink])
        })
        .into_iter()
        .unzip();
        let fields = probes.peaks(|output| largest(&traces[output]));
        let [of_terms, of_kink] = [0, 1].map(|kind| relative(&probes.peaks(|output| errors[output][kind]), &fields));
        Self { traces, fields, of_terms, of_kink }
    }

    /// For each case, the relative error that only another window can lower.
    fn floors(&self, series: &Series) -> Vec<f64> {
        let (window, probes) = (&series.window, series.probes);
        let overview = window.overview(series.drive.len());
        let strongest = each_output(probes, |output| overview.peak(series.terms(output).into_iter()));
        let floors =
            probes.peaks(|output| strongest[output]).into_iter().map(|all| window.floor(series.setup, probes, all));
        relative(&floors.collect::<Vec<Peaks>>(), &self.fields)
    }

    /// The bands that bring most of one case's error, worst first, and whether the end of the series is among the
    /// causes. What is left out adds up to the `share` of the error that may stay.
    fn culprits(&self, series: &Series, failing: &[usize], share: f64) -> (Vec<usize>, bool) {
        let (probes, count) = (series.probes, series.drive.len());
        let cautions: Vec<f64> = series.ladder.bands.iter().map(Band::caution).collect();
        let bounds = each_output(probes, |output| {
            let errors = series.error_terms(&cautions, output);
            let last = series.terms(output).split_off(count - tail(series));
            series.bands().map(|(_, terms)| total(&errors[terms])).chain([total(&last)]).collect::<Vec<f64>>()
        });
        let blame = |cause: usize| {
            let errors = relative(&probes.peaks(|output| bounds[output][cause]), &self.fields);
            (cause, failing.iter().map(|&case| errors[case]).fold(0.0, f64::max))
        };
        let mut causes: Vec<(usize, f64)> = (0..=cautions.len()).map(blame).collect();
        causes.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut spare = share * causes.iter().map(|cause| cause.1).sum::<f64>();
        let innocent = causes.iter().take(causes.len() - 1).take_while(|cause| {
            spare -= cause.1;
            spare > 0.0
        });
        let guilty = causes[innocent.count()..].iter().rev().map(|cause| cause.0);
        let (bands, end): (Vec<usize>, Vec<usize>) = guilty.partition(|&cause| cause < cautions.len());
        (bands, !end.is_empty())
    }
}

/// Solves for the probes on `grid`, which must end after the first arrival in every case.
pub(crate) fn converge<'a>(
    setup: &'a Setup,
    probes: &'a Probes,
    grid: TimeGrid,
    settings: &Settings,
) -> Result<History<'a>, Error> {
    let Settings { tolerance, limit } = *settings;
    let mut series = Series::new(setup, probes, grid, tolerance.min(LOOSEST_TARGET), limit, 0.0)?;
    let mut floor_cause = Shortfall::Rounding;
    let (mut review, floors) = loop {
        series.solve()?;
        let review = Review::new(&series, grid);
        let floors = review.floors(&series);
        let Some(target) = series.window.better_target(largest(&floors), tolerance) else { break (review, floors) };
        match Series::new(setup, probes, grid, target, limit, series.ladder.cost().seconds) {
            Ok(tighter) => series = tighter,
            Err(_) => {
                floor_cause = Shortfall::Limit;
                break (review, floors);
            }
        }
    };
    // Refining far below the floor would be wasted.
    let rooms: Vec<f64> = floors.iter().map(|floor| (tolerance - floor).max(floor / 2.0)).collect();
    let cause = loop {
        match improve(&mut series, &review, &rooms, limit) {
            Ok(true) => series.solve()?,
            Ok(false) => break floor_cause,
            Err(cause) => break cause,
        }
        review = Review::new(&series, grid);
    };
    let accuracy = |case: usize| {
        let estimated_error = (review.of_terms[case] + review.of_kink[case] + floors[case]).min(1e3);
        let on_corner = probes.corners[case].map(|place| Shortfall::ProbeOnCorner { place });
        let cause = if floors[case] > estimated_error / 2.0 { floor_cause } else { cause };
        Accuracy { estimated_error, shortfall: on_corner.or((estimated_error > tolerance).then_some(cause)) }
    };
    let accuracies = (0..floors.len()).map(accuracy).collect();
    if !review.traces.iter().flatten().all(|value| value.is_finite()) {
        return Err(Error::NotFinite);
    }
    Ok(History { series, traces: review.traces, accuracies })
}

/// Adds terms or climbs rungs where that helps most. False if every case already fits in its room.
fn improve(series: &mut Series, review: &Review, rooms: &[f64], limit: Cost) -> Result<bool, Shortfall> {
    let cases = 0..rooms.len();
    let failing: Vec<usize> =
        cases.filter(|&case| review.of_terms[case] + review.of_kink[case] > rooms[case]).collect();
    if failing.is_empty() {
        return Ok(false);
    }
    let excess = |errors: &[f64]| failing.iter().map(|&case| errors[case] / rooms[case]).fold(0.0, f64::max);
    let (of_terms, of_kink) = (excess(&review.of_terms), excess(&review.of_kink));
    if of_kink > of_terms {
        // The cost grows at least as the cube of the band.
        let seconds = series.ladder.cost().seconds;
        let within_reach = seconds * of_kink.powf(3.0 / kink_order(series.setup)) < limit.seconds;
        if !within_reach && seconds * KINK_WIDENING.powi(3) > SHARE_FOR_KINKS * limit.seconds {
            return Err(Shortfall::Kink);
        }
        return series.widen(KINK_WIDENING * series.top()).map(|()| true).map_err(|_| Shortfall::Kink);
    }
    let (bands, needs_terms) = review.culprits(series, &failing, (0.3 / of_terms).min(0.3));
    let climbed = series.ladder.climb(&bands);
    if needs_terms && climbed != Err(Shortfall::Limit) {
        return series.widen(TAIL_WIDENING * series.top()).map(|()| true).map_err(|_| Shortfall::Limit);
    }
    climbed.map(|()| true)
}
