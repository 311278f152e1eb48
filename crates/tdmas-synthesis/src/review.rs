//! Sums a series at the times asked for, and tells how large each kind of error is and where it comes from.

use num_complex::Complex64;
use rayon::prelude::*;
use tdmas_model::TimeGrid;

use crate::chirp::ChirpSum;
use crate::reception::{largest, ratio, total};
use crate::responder::Responder;
use crate::series::Series;

/// Outputs are summed in parallel in runs of at least this many terms.
const TERMS_PER_TASK: usize = 4096;
/// The error at a kink is told from the change when the cutoff ω is lower by each ratio, seen with each delay in 1/ω.
/// Any one change may vanish where the error does not. The largest of these bounds the error beside an ideal kink at
/// every distance, whether it starts as t or as √t.
const LOWER_CUTOFFS: [[f64; 2]; 4] = [[1.2, 0.0], [1.44, 0.0], [1.44, -0.5], [1.44, 0.5]];

/// What a refinement can mend.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cause {
    /// The layouts of this band.
    Layout(usize),
    /// The fit of this band.
    Fit(usize),
    /// The terms after the last.
    Tail,
}

/// The sum of a series, and for each group the relative errors that are left in it.
pub(crate) struct Review {
    pub(crate) traces: Vec<Vec<f64>>,
    scales: Vec<f64>,
    /// From the layouts, the fits and the end of the series.
    pub(crate) of_terms: Vec<f64>,
    /// From smoothing a kink, at each time. Empty if there is none.
    pub(crate) of_kink: Vec<Vec<f64>>,
}

/// The same two kinds for one output, in its own units.
struct OutputErrors {
    of_terms: f64,
    of_kink: Vec<f64>,
}

/// How many of the last terms stand for all that follow.
fn tail<R: Responder>(series: &Series<R>) -> usize {
    if series.drive.waveform.kink().is_some() { 0 } else { (series.spectrum.len() / 25).max(2) }
}

fn each_output<R: Responder, T: Send>(series: &Series<R>, work: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    let run = TERMS_PER_TASK.div_ceil(series.spectrum.len());
    (0..series.reception.outputs()).into_par_iter().with_min_len(run).map(work).collect()
}

/// The terms of one output's errors: from the layouts, and from the fits.
fn error_terms<R: Responder>(series: &Series<R>, safety: &[f64], output: usize) -> [Vec<Complex64>; 2] {
    [
        series.gather(|band, tables| Some((tables.changes.col_as_slice(output), safety[band]))),
        series.gather(|_, tables| tables.doubts.as_ref().map(|doubts| (doubts.col_as_slice(output), 1.0))),
    ]
}

fn safety_factors<R: Responder>(series: &Series<R>) -> Vec<f64> {
    series.ladder.bands.iter().map(|band| series.ladder.safety_factor(band)).collect()
}

impl Review {
    pub(crate) fn new<R: Responder>(series: &Series<R>, grid: TimeGrid) -> Self {
        let (reception, count) = (series.reception, series.spectrum.len());
        let (sum, safety) = (ChirpSum::new(&series.window, count, grid), safety_factors(series));
        let lower_cutoffs = series.drive.waveform.kink().into_iter().flat_map(|_| LOWER_CUTOFFS);
        let losses: Vec<(Vec<Complex64>, f64)> = lower_cutoffs
            .map(|[ratio, delay]| (series.loss_with_lower_cutoff(ratio, delay), ratio.powf(series.drive.onset) - 1.0))
            .collect();
        let magnification = series.window.magnification(series.drive);
        let (traces, errors): (Vec<Vec<f64>>, Vec<OutputErrors>) = each_output(series, |output| {
            let (terms, [mut errors, doubts]) = (series.terms(output), error_terms(series, &safety, output));
            (count - tail(series)..count).for_each(|index| errors[index] += terms[index]);
            // An echo that both fits miss leaves doubts out of phase with each other, so their sizes are added too.
            // It may come at the end of the window, where the damping has weakened it most.
            let in_phase = total(&doubts) * magnification;
            let of_fits = if in_phase > 0.0 { in_phase.max(sum.peak(doubts.into_iter())) } else { 0.0 };
            let lost =
                losses.iter().map(|(loss, growth)| sum.trace(terms.iter().zip(loss).map(|(a, b)| a * b / growth)));
            let of_kink = lost.reduce(|a, b| a.iter().zip(b).map(|(a, b)| a.abs().max(b.abs())).collect());
            let of_terms = sum.peak(errors.into_iter()) + of_fits;
            (sum.trace(terms.into_iter()), OutputErrors { of_terms, of_kink: of_kink.unwrap_or_default() })
        })
        .into_iter()
        .unzip();
        let scales = reception.scales(&reception.peaks(|output| largest(&traces[output])));
        let of_terms = reception.relative(&scales, |output| errors[output].of_terms);
        let of_kink = reception.groups.iter().map(|group| {
            let mut worst = vec![0.0_f64; if losses.is_empty() { 0 } else { grid.count }];
            for output in group.clone() {
                let relative = errors[output].of_kink.iter().map(|&error| ratio(error, scales[output]));
                worst.iter_mut().zip(relative).for_each(|(worst, error)| *worst = worst.max(error));
            }
            worst
        });
        Self { of_terms, of_kink: of_kink.collect(), traces, scales }
    }

    /// For each group, the relative error that only another window can lower.
    pub(crate) fn floors<R: Responder>(&self, series: &Series<R>, is_sketch: bool) -> Vec<f64> {
        let Series { window, drive, reception, .. } = series;
        let overview = window.overview(series.spectrum.len());
        let strongest = each_output(series, |output| overview.peak(series.terms(output).into_iter()));
        let counts = |output: usize| !(is_sketch && reception.is_secondary[output]);
        reception.relative(&self.scales, |output| {
            if counts(output) { window.floor(drive, reception, strongest[output]) } else { 0.0 }
        })
    }

    /// What brings most of the error of the `failing` groups, worst first and each with its share. What is left
    /// out adds up to the `share` of the error that may stay.
    pub(crate) fn causes<R: Responder>(&self, series: &Series<R>, failing: &[usize], share: f64) -> Vec<(Cause, f64)> {
        let (bands, count, safety) = (&series.ladder.bands, series.spectrum.len(), safety_factors(series));
        let all = (0..bands.len()).flat_map(|band| [Cause::Layout(band), Cause::Fit(band)]).chain([Cause::Tail]);
        let (all, magnification): (Vec<Cause>, f64) = (all.collect(), series.window.magnification(series.drive));
        let bounds = each_output(series, |output| {
            let [changes, doubts] = error_terms(series, &safety, output);
            let bound = |cause: &Cause| match *cause {
                Cause::Layout(band) => total(&changes[bands[band].outline.terms.clone()]),
                Cause::Fit(band) => total(&doubts[bands[band].outline.terms.clone()]) * magnification,
                Cause::Tail => total(&series.terms(output)[count - tail(series)..]),
            };
            all.iter().map(bound).collect::<Vec<f64>>()
        });
        let blame = |(index, &cause): (usize, &Cause)| {
            let errors = series.reception.relative(&self.scales, |output| bounds[output][index]);
            (cause, failing.iter().map(|&group| errors[group]).fold(0.0, f64::max))
        };
        let mut blamed: Vec<(Cause, f64)> = all.iter().enumerate().map(blame).collect();
        blamed.sort_by(|a, b| a.1.total_cmp(&b.1));
        let whole: f64 = blamed.iter().map(|cause| cause.1).sum();
        let mut spare = share * whole;
        let minor = blamed.iter().take(blamed.len() - 1).take_while(|cause| {
            spare -= cause.1;
            spare > 0.0 || cause.1 == 0.0
        });
        blamed[minor.count()..].iter().rev().map(|&(cause, blame)| (cause, blame / whole)).collect()
    }
}
