//! The lowest cutoff at which smoothing changes a record by no more than the tolerance or the noise.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::Arc;

use realfft::num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner};
use tdmas_model::SampledPulse;

use crate::rounding::largest;

/// Cutoffs here are in cycles per sample.
pub(super) const NYQUIST: f64 = 0.5;
/// The share of the tolerance that smoothing may use.
const TOLERANCE_SHARE: f64 = 0.8;
/// A smooth pulse gets four times closer than that for a little more band. One with a corner would need twice the
/// band or more, and ten times the work.
const CHEAP_WIDENINGS: [f64; 3] = [1.12, 1.25, 1.4];
/// The cutoff fits at least this many periods into the record.
const FEWEST_PERIODS: f64 = 12.0;
/// The share of the record's energy that rounding off the jumps at its ends may lose.
const JUMP_ENERGY: f64 = 0.03;
/// Each end may ring as if it jumped by this share of the peak, which covers a record that is cut off on a slope.
const END_ALLOWANCE: f64 = 0.02;
/// A small body may magnify a part of the pulse that is this share of the tolerance until it matters.
const FAINTEST: f64 = 1e-6;
/// The share of the peak that the filter's own arithmetic may change.
const ROUNDING: f64 = 1e-13;

/// What keeps the band from being narrower.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum BandLimit {
    /// What the pulse needs to stay within the tolerance.
    Tolerance,
    /// The signal sinks into the noise there.
    Noise,
    /// The samples carry signal up to half their rate.
    Sampling,
    /// The scene's `max_frequency`.
    Given,
    /// What the echo needs, which is not what the pulse alone would.
    Echo,
    /// The work that a wider one would take.
    Cost,
}

/// The band that a record is smoothed to.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Band {
    /// In Hz.
    pub cutoff: f64,
    /// Why it is no higher.
    pub limit: BandLimit,
    /// By what share of its peak the smoothing changes the scattered field, if that was judged.
    pub echo_error: Option<f64>,
}

/// The cutoff in cycles per sample for evenly spaced `values`, which noise moves by up to `noise`.
///
/// Jumps at the ends would need every frequency, so the ringing that they cause is allowed for.
pub(super) fn choose(values: &[f64], tolerance: f64, noise: f64) -> (f64, BandLimit) {
    let values = &values[body(values)];
    search(Trial::new(values, end_allowances(values), f64::INFINITY), tolerance, noise)
}

/// The cutoff above which `values` hold nothing but noise, rounding, and the ringing of ends that are cut off.
pub(super) fn whole(values: &[f64], tolerance: f64, noise: f64) -> f64 {
    let (values, cuts) = (&values[body(values)], cut_ends(values, noise));
    let allowances = end_allowances(values);
    let allowances = [0, 1].map(|end| if cuts[end] { allowances[end] } else { 2.0 * noise });
    search(Trial::new(values, allowances, 1.5), (FAINTEST * tolerance).max(ROUNDING), noise).0
}

/// From the first sample that is not zero to the last.
pub(super) fn body(values: &[f64]) -> Range<usize> {
    let first = values.iter().position(|&value| value != 0.0).unwrap_or(0);
    first..values.iter().rposition(|&value| value != 0.0).unwrap_or(0) + 1
}

/// The heights by which the pulse jumps where it starts and where it ends. To run into zero within a sample or so is a
/// kink and no jump, and neither is a step that is lost in the noise.
pub(super) fn jumps(values: &[f64], noise: f64) -> [f64; 2] {
    let jump = |end: f64, next: f64| if end.abs() > noise.max(1.5 * (next - end).abs()) { end.abs() } else { 0.0 };
    match &values[body(values)] {
        [first, second, .., before, last] => [jump(*first, *second), jump(*last, *before)],
        _ => [0.0; 2],
    }
}

/// Whether the record's start and its end are cut off. A jump from a zero that is written down is part of the pulse.
pub(super) fn cut_ends(values: &[f64], noise: f64) -> [bool; 2] {
    let [first, last] = jumps(values, noise);
    [first > 0.0 && values[0] != 0.0, last > 0.0 && values[values.len() - 1] != 0.0]
}

fn search(mut trial: Trial, tolerance: f64, noise: f64) -> (f64, BandLimit) {
    let clean = TOLERANCE_SHARE * tolerance * largest(trial.values);

    let (mut low, mut cutoff) = (trial.lowest_cutoff(), NYQUIST);
    if low < NYQUIST && trial.excess(low) <= clean + noise {
        cutoff = low;
    }
    while cutoff > 1.04 * low {
        let middle = (low * cutoff).sqrt();
        *(if trial.excess(middle) <= clean + noise { &mut cutoff } else { &mut low }) = middle;
    }
    // A change that hides under the largest noise can still be signal, so go on while the spectrum is falling.
    let highest = 2.5 * cutoff;
    while cutoff < NYQUIST {
        if trial.excess(cutoff) <= clean {
            let mut wider = CHEAP_WIDENINGS.into_iter().map(|factor| (factor * cutoff).min(NYQUIST));
            return (wider.find(|&wider| trial.excess(wider) <= clean / 4.0).unwrap_or(cutoff), BandLimit::Tolerance);
        }
        if cutoff > highest || trial.power(0.7 * cutoff, cutoff) < 2.5 * trial.power(cutoff, 2.0 * cutoff) {
            return (cutoff, BandLimit::Noise);
        }
        cutoff *= 1.12;
    }
    (NYQUIST, BandLimit::Sampling)
}

/// The heights of the steps whose ringing is allowed for at the start and at the end of a record.
pub(super) fn end_allowances(values: &[f64]) -> [f64; 2] {
    let for_slope = END_ALLOWANCE * largest(values);
    [values[0], values[values.len() - 1]].map(|jump| 1.5 * jump.abs() + for_slope)
}

/// A length for FFTs that keeps the record's ends six periods of the lowest cutoff apart.
pub(super) fn padded_length(samples: usize) -> usize {
    let least = samples * 3 / 2 + 32;
    least.next_power_of_two().min(3 * least.div_ceil(3).next_power_of_two())
}

/// A record, ready to be filtered at one cutoff after another.
struct Trial<'a> {
    values: &'a [f64],
    /// The most that is allowed for at each end.
    allowances: [f64; 2],
    /// No more is allowed for than this many times the size of the samples within half a period of the end.
    margin: f64,
    spectrum: Vec<Complex64>,
    /// The power in each bin once the line through the record's ends is taken off, and with it the jumps.
    powers: Vec<f64>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    bins: Vec<Complex64>,
    smoothed: Vec<f64>,
    scratch: Vec<Complex64>,
}

impl<'a> Trial<'a> {
    fn new(values: &'a [f64], allowances: [f64; 2], margin: f64) -> Self {
        let length = padded_length(values.len());
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) = (planner.plan_fft_forward(length), planner.plan_fft_inverse(length));
        let transform = |mut padded: Vec<f64>| {
            padded.resize(length, 0.0);
            let mut spectrum = forward.make_output_vec();
            forward.process(&mut padded, &mut spectrum).expect("the lengths are the plan's");
            spectrum
        };
        let slope = (values[values.len() - 1] - values[0]) / (values.len() - 1).max(1) as f64;
        let level = values.iter().enumerate().map(|(i, value)| value - values[0] - slope * i as f64).collect();
        Self {
            values,
            allowances,
            margin,
            powers: transform(level).iter().map(Complex64::norm_sqr).collect(),
            spectrum: transform(values.to_vec()),
            bins: inverse.make_input_vec(),
            smoothed: inverse.make_output_vec(),
            scratch: inverse.make_scratch_vec(),
            inverse,
        }
    }

    fn jumps(&self) -> [f64; 2] {
        [self.values[0].abs(), self.values[self.values.len() - 1].abs()]
    }

    /// A jump J has the energy J²/(2π²f) above f.
    fn lowest_cutoff(&self) -> f64 {
        let energy: f64 = self.values.iter().map(|value| value * value).sum();
        let for_jumps =
            self.jumps().iter().map(|jump| jump * jump).sum::<f64>() / (2.0 * PI * PI * JUMP_ENERGY * energy);
        for_jumps.max(FEWEST_PERIODS / self.values.len() as f64).min(NYQUIST)
    }

    /// The largest change that filtering makes to a sample, beyond what the ends are allowed.
    fn excess(&mut self, cutoff: f64) -> f64 {
        let length = self.smoothed.len() as f64;
        self.bins.fill(Complex64::ZERO);
        for (k, (bin, full)) in
            self.bins.iter_mut().zip(&self.spectrum).enumerate().take((2.0 * cutoff * length) as usize)
        {
            // At the samples, a frequency and its mirror image about half the rate are one.
            let ratios = [k as f64, length - k as f64].map(|k| k / (length * cutoff));
            *bin =
                full * (ratios.into_iter().filter(|&ratio| ratio < 2.0).map(SampledPulse::gain).sum::<f64>() / length);
        }
        let done = self.inverse.process_with_scratch(&mut self.bins, &mut self.smoothed, &mut self.scratch);
        done.expect("the first and last bins are real");
        let (count, near) = (self.values.len(), ((0.5 / cutoff) as usize + 1).min(self.values.len()));
        let sizes = [&self.values[..near], &self.values[count - near..]].map(largest);
        let allowed = [0, 1].map(|end| self.allowances[end].min(self.margin * sizes[end]));
        let ringing = |samples: usize| SampledPulse::ringing(samples as f64 * cutoff);
        self.values.iter().zip(&self.smoothed).enumerate().fold(0.0, |worst, (i, (value, smoothed))| {
            match (value - smoothed).abs() {
                change if change > worst => {
                    worst.max(change - allowed[0] * ringing(i) - allowed[1] * ringing(self.values.len() - 1 - i))
                }
                _ => worst,
            }
        })
    }

    /// The mean power between two frequencies.
    fn power(&self, from: f64, to: f64) -> f64 {
        let [from, to] = [from, to].map(|frequency| (frequency.min(NYQUIST) * self.smoothed.len() as f64) as usize);
        self.powers[from..=to].iter().sum::<f64>() / (to + 1 - from) as f64
    }
}
