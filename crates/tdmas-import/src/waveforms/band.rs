//! The lowest cutoff at which smoothing changes a record by no more than the tolerance or the noise.

use std::f64::consts::PI;
use std::sync::Arc;

use realfft::num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner};
use tdmas_model::SampledPulse;

use crate::rounding::largest;

/// Cutoffs here are in cycles per sample.
const NYQUIST: f64 = 0.5;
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

/// What keeps the band from being narrower.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Limit {
    Tolerance,
    Noise,
    /// The samples carry signal up to half their rate.
    Sampling,
    /// The scene's `max_frequency`.
    Given,
}

/// The cutoff in cycles per sample for evenly spaced `values`, which noise moves by up to `noise`.
///
/// Jumps at the ends would need every frequency, so the ringing that they cause is allowed for.
pub(super) fn choose(values: &[f64], tolerance: f64, noise: f64) -> (f64, Limit) {
    let first = values.iter().position(|&value| value != 0.0).unwrap_or(0);
    let last = values.iter().rposition(|&value| value != 0.0).unwrap_or(0);
    let mut trial = Trial::new(&values[first..=last]);
    let clean = TOLERANCE_SHARE * tolerance * largest(values);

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
            return (wider.find(|&wider| trial.excess(wider) <= clean / 4.0).unwrap_or(cutoff), Limit::Tolerance);
        }
        if cutoff > highest || trial.power(0.7 * cutoff, cutoff) < 2.5 * trial.power(cutoff, 2.0 * cutoff) {
            return (cutoff, Limit::Noise);
        }
        cutoff *= 1.12;
    }
    (NYQUIST, Limit::Sampling)
}

/// The heights of the steps whose ringing is allowed for at the start and at the end of a record.
pub(super) fn end_allowances(values: &[f64]) -> [f64; 2] {
    let for_slope = END_ALLOWANCE * largest(values);
    [values[0], values[values.len() - 1]].map(|jump| 1.5 * jump.abs() + for_slope)
}

/// A record, ready to be filtered at one cutoff after another.
struct Trial<'a> {
    values: &'a [f64],
    allowances: [f64; 2],
    spectrum: Vec<Complex64>,
    /// The power in each bin once the line through the record's ends is taken off, and with it the jumps.
    powers: Vec<f64>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    bins: Vec<Complex64>,
    smoothed: Vec<f64>,
    scratch: Vec<Complex64>,
}

impl<'a> Trial<'a> {
    fn new(values: &'a [f64]) -> Self {
        // The padding keeps the ends six periods of the lowest cutoff apart.
        let least = values.len() * 3 / 2 + 32;
        let length = least.next_power_of_two().min(3 * least.div_ceil(3).next_power_of_two());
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
            allowances: end_allowances(values),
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
        let allowed = self.allowances;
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
