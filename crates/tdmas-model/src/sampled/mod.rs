//! A smooth, band-limited pulse made from samples.
//!
//! The samples pass through a low-pass filter whose kernel is a sinc under a Gaussian, so it is short in time and in
//! frequency at once. The result is stored as a row of equal bells, w(t) = Σ cₙ exp(−((t − tₙ)/a)²) with tₙ evenly
//! spaced. Values, slopes and the Laplace transform of that sum all have closed forms, so they agree to rounding.

mod chirp;
mod extent;

use std::f64::consts::{PI, TAU};
use std::fmt;
use std::sync::{Arc, LazyLock};

use num_complex::Complex64;
use realfft::RealFftPlanner;

use extent::Extent;

/// The width of the filter's edge, as a share of the cutoff. A sharper edge would ring for longer.
const EDGE: f64 = 1.0 / 6.0;
/// The kernel's Gaussian, exp(−(π `EDGE` f t)²), is 1e-15 at this many periods of the cutoff f.
const KERNEL_PERIODS: f64 = 11.3;
/// Bells to a period of the cutoff, and a bell's width a in spacings. Together they put the images of the spectrum,
/// which any evenly spaced sum has, under 1e-14.
const BELLS_PER_PERIOD: f64 = 6.0;
const BELL_WIDTH: f64 = 2.2;
/// A bell is under 1e-17 this many spacings from its centre.
const REACH: usize = 14;
/// Weights under this share of the largest are the FFT's rounding.
const NEGLIGIBLE: f64 = 2e-15;
const LONGEST_FFT: f64 = (1u64 << 26) as f64;

/// exp(−(j/a)²) for j from 1 − `REACH` to `REACH`.
static BELL: LazyLock<[f64; 2 * REACH]> =
    LazyLock::new(|| std::array::from_fn(|i| (-((i as f64 + 1.0 - REACH as f64) / BELL_WIDTH).powi(2)).exp()));

/// Why samples make no pulse.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SamplesError {
    /// They are all zero, or one is not finite.
    #[error("the samples must be finite, with the largest from 1e-100 to 1e100 in size")]
    Values,
    /// The start or the step is out of range.
    #[error("the samples must be from 1e-30 to 1e30 s apart, and start within 1e12 steps of time zero")]
    Times,
    /// The cutoff is not positive, or above half the sampling rate.
    #[error("the cutoff must be positive and at most half the sampling rate")]
    Cutoff,
    /// The samples, with the filter's kernel on both sides, are too many.
    #[error("the samples are too many for this band; shorten the record or keep fewer of its samples")]
    TooLong,
}

/// Evenly spaced samples, zero outside their record, after a smooth low-pass filter. Clones share their tables.
///
/// ```
/// use tdmas_model::{Pulse, SampledPulse, Waveform};
///
/// let samples: Vec<f64> = (-50..=50).map(|i| (-(f64::from(i) / 10.0).powi(2)).exp()).collect();
/// let waveform = Waveform::new(Pulse::Sampled(SampledPulse::new(-5.0, 0.1, &samples, 3.0)?));
/// assert!((waveform.value(0.25) - (-0.0625_f64).exp()).abs() < 1e-9);
/// # Ok::<(), tdmas_model::SamplesError>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct SampledPulse(Arc<Tables>);

#[derive(PartialEq)]
struct Tables {
    cutoff: f64,
    bells: Bells,
    extent: Extent,
}

#[derive(PartialEq)]
struct Bells {
    /// The centre of the first bell.
    start: f64,
    spacing: f64,
    /// The weights cₙ, with 2 `REACH` zeros at each end so that every sum has the same length.
    padded: Vec<f64>,
}

impl SampledPulse {
    /// The pulse whose samples are `values` at `start` + i `step`, with frequencies above `cutoff` (in Hz) removed.
    ///
    /// With a cutoff of half the sampling rate, the pulse passes through every sample.
    ///
    /// # Errors
    /// If an argument is out of range; see [`SamplesError`].
    pub fn new(start: f64, step: f64, values: &[f64], cutoff: f64) -> Result<Self, SamplesError> {
        let largest = values.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
        if !(1e-100..=1e100).contains(&largest) || values.iter().any(|value| value.is_nan()) {
            return Err(SamplesError::Values);
        }
        if !((1e-30..=1e30).contains(&step) && start.abs() <= 1e12 * step) {
            return Err(SamplesError::Times);
        }
        if !(cutoff > 0.0 && cutoff * step <= 0.5 * (1.0 + 1e-12)) {
            return Err(SamplesError::Cutoff);
        }
        let first = values.iter().position(|&value| value != 0.0).unwrap_or(0);
        let last = values.iter().rposition(|&value| value != 0.0).unwrap_or(0);
        let bells = Bells::filtering(start + first as f64 * step, step, &values[first..=last], cutoff)?;
        Ok(Self(Arc::new(Tables { cutoff, extent: Extent::of(&bells), bells })))
    }

    /// The filter's gain at `ratio` times its cutoff: 1 − 1e-4 at 0.56, one half at 1, and 1e-4 at 1.44.
    pub fn gain(ratio: f64) -> f64 {
        (libm::erfc((ratio - 1.0) / EDGE) - libm::erfc((ratio + 1.0) / EDGE)) / 2.0
    }

    /// A bound on how far the filter moves a unit step, at a distance of `periods` of its cutoff from the step.
    pub fn ringing(periods: f64) -> f64 {
        (1.0 / (2.0 * PI * PI * periods)).min(0.5) * (-(PI * EDGE * periods).powi(2)).exp()
    }

    /// The frequency in Hz at which the filter passes half the amplitude.
    pub fn cutoff(&self) -> f64 {
        self.0.cutoff
    }

    pub(crate) fn value_and_slope(&self, t: f64) -> [f64; 2] {
        let bells = &self.0.bells;
        let [value, slope] = bells.at((t - bells.start) / bells.spacing);
        [value, slope / bells.spacing]
    }

    /// ∫ w(t) exp(−s (t − `origin`)) dt.
    pub(crate) fn spectrum(&self, s: Complex64, origin: f64) -> Complex64 {
        let bells = &self.0.bells;
        bells.first_spectrum(s, origin) * chirp::sum(bells.weights(), s * bells.spacing)
    }

    pub(crate) fn spectrum_line(&self, damping: f64, spacing: f64, count: usize, origin: f64) -> Vec<Complex64> {
        let bells = &self.0.bells;
        // A bell's own spectrum is 1e-20 at the rate of the bells, and nothing is left beyond.
        let audible = count.min((TAU / (spacing * bells.spacing).abs()).ceil() as usize);
        let mut line = chirp::sums(bells.weights(), damping * bells.spacing, spacing * bells.spacing, audible);
        for (m, sum) in line.iter_mut().enumerate() {
            *sum *= bells.first_spectrum(Complex64::new(damping, m as f64 * spacing), origin);
        }
        line.resize(count, Complex64::ZERO);
        line
    }

    pub(crate) fn support(&self, level: f64) -> [f64; 2] {
        self.0.extent.support(level)
    }

    pub(crate) fn max_frequency(&self, level: f64) -> f64 {
        // The filter's gain is 1e-17 at twice its cutoff.
        self.0.extent.max_frequency(level).min(2.0 * self.0.cutoff)
    }

    pub(crate) fn peak(&self) -> f64 {
        self.0.extent.peak
    }
}

impl fmt::Debug for SampledPulse {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("SampledPulse");
        fields.field("cutoff", &self.cutoff()).field("peak", &self.peak()).field("support", &self.support(1e-6));
        fields.finish_non_exhaustive()
    }
}

impl Bells {
    /// The weights' spectrum is the samples', times the filter's gain, over the spectrum of one bell.
    fn filtering(start: f64, step: f64, values: &[f64], cutoff: f64) -> Result<Self, SamplesError> {
        let margin = (KERNEL_PERIODS / (cutoff * step)).ceil();
        let least = values.len() as f64 + 2.0 * margin;
        if least * (BELLS_PER_PERIOD * cutoff * step).max(1.0) > LONGEST_FFT {
            return Err(SamplesError::TooLong);
        }
        let length = fast_length(least as usize);
        let mut samples = vec![0.0; length];
        samples[margin as usize..][..values.len()].copy_from_slice(values);
        let spectrum = real_spectrum(samples);

        let period = length as f64 * step;
        let count = fast_length((BELLS_PER_PERIOD * cutoff * period).ceil() as usize);
        let spacing = period / count as f64;
        let width = BELL_WIDTH * spacing;
        let inverse = RealFftPlanner::new().plan_fft_inverse(count);
        let mut shaped = inverse.make_input_vec();
        for (k, bin) in shaped.iter_mut().enumerate().take((2.0 * cutoff * period) as usize) {
            let frequency = k as f64 / period;
            let bell = PI.sqrt() * width * (-(PI * frequency * width).powi(2)).exp();
            // Past half the sampling rate, the samples' spectrum is its own mirror image.
            let sampled = spectrum.get(k).copied().unwrap_or_else(|| spectrum[length - k].conj());
            *bin = sampled * (SampledPulse::gain(frequency / cutoff) * step / (bell * count as f64));
        }
        let mut weights = inverse.make_output_vec();
        inverse.process(&mut shaped, &mut weights).expect("the first and last bins are real");

        let floor = NEGLIGIBLE * weights.iter().fold(0.0, |largest: f64, weight| largest.max(weight.abs()));
        let first = weights.iter().position(|weight| weight.abs() > floor).ok_or(SamplesError::Values)?;
        let last = weights.iter().rposition(|weight| weight.abs() > floor).unwrap_or(first);
        let padded = [&[0.0; 2 * REACH], &weights[first..=last], &[0.0; 2 * REACH]].concat();
        Ok(Self { start: start - margin * step + first as f64 * spacing, spacing, padded })
    }

    fn weights(&self) -> &[f64] {
        &self.padded[2 * REACH..self.padded.len() - 2 * REACH]
    }

    /// The sum and its derivative, `place` spacings after the first bell.
    ///
    /// With x the fraction of `place`, bell j of the window is exp(−(j/a)²) · exp(2jx/a²) · exp(−(x/a)²): a table, a
    /// geometric series, and a common factor.
    fn at(&self, place: f64) -> [f64; 2] {
        const LANES: usize = 4;
        const RATE: f64 = 2.0 / (BELL_WIDTH * BELL_WIDTH);
        const FIRST: f64 = 1.0 - REACH as f64;
        let shifted = place + (REACH + 1) as f64;
        if !(shifted >= 0.0 && shifted < (self.padded.len() - 2 * REACH) as f64) {
            return [0.0; 2];
        }
        let index = shifted as usize;
        let x = shifted - index as f64;
        let (ratio, lowest) = ((RATE * x).exp(), (RATE * x * (FIRST - x / 2.0)).exp());
        let square = ratio * ratio;
        let mut powers = [1.0, ratio, square, square * ratio].map(|power| power * lowest);
        let mut distances = [0.0, 1.0, 2.0, 3.0].map(|j| FIRST + j - x);
        let (mut values, mut slopes) = ([0.0; LANES], [0.0; LANES]);
        let window = self.padded[index..index + 2 * REACH].as_chunks::<LANES>().0;
        for (weights, bells) in window.iter().zip(BELL.as_chunks::<LANES>().0) {
            for lane in 0..LANES {
                let term = weights[lane] * bells[lane] * powers[lane];
                values[lane] += term;
                slopes[lane] += term * distances[lane];
                powers[lane] *= square * square;
                distances[lane] += LANES as f64;
            }
        }
        [values.iter().sum(), RATE * slopes.iter().sum::<f64>()]
    }

    /// The transform of the first bell with unit weight.
    fn first_spectrum(&self, s: Complex64, origin: f64) -> Complex64 {
        let width = BELL_WIDTH * self.spacing;
        PI.sqrt() * width * ((s * width / 2.0).powi(2) - s * (self.start - origin)).exp()
    }
}

/// An even length of at least `least`, and under a third more, whose FFT is fast.
fn fast_length(least: usize) -> usize {
    [2, 6, 10, 18].map(|factor| factor * least.div_ceil(factor).next_power_of_two()).into_iter().min().unwrap_or(least)
}

fn real_spectrum(mut values: Vec<f64>) -> Vec<Complex64> {
    let forward = RealFftPlanner::new().plan_fft_forward(values.len());
    let mut spectrum = forward.make_output_vec();
    forward.process(&mut values, &mut spectrum).expect("the lengths are the plan's");
    spectrum
}
