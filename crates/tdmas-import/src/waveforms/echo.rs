//! What smoothing a record does to its echo.
//!
//! A scene is known here only by its gain at each frequency. The record's spectrum times that gain, with no change of
//! phase, stands for the echo. The part of it that a filter takes out, brought back to time, stands for the error.

use std::ops::Range;
use std::sync::Arc;

use realfft::num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner};
use tdmas_model::SampledPulse;

use super::band::{self, Band, NYQUIST};
use super::spacing::Grid;
use crate::rounding::largest;

/// A true echo has another phase, and several paths may add. docs/band.md says how well this margin covers that.
const PHASE_MARGIN: f64 = 2.0;
/// An end that is cut off fades in over this many periods of the first cutoff, or this share of the record.
const FADE_PERIODS: f64 = 12.0;
const LONGEST_FADE: f64 = 0.25;
/// What lies beyond half the sampling rate is taken to be this many times what lies in the top of the band, from this
/// share of it on. That is so for a kink.
const BEYOND_SAMPLING: f64 = 2.5;
const TOP_OF_BAND: f64 = 0.85;
/// A pulse's own band is this many times the frequency above which it has this share of its energy. A smooth pulse
/// has nothing beyond that.
const OWN_BAND: f64 = 4.0;
const OWN_ENERGY: f64 = 2.5e-3;
/// Points in a period of the highest frequency, at which peaks are sought.
const POINTS_PER_PERIOD: usize = 4;

/// All that a record holds above its noise. Frequencies are in Hz.
pub struct Spectrum {
    /// Of the record as it is, and with any end that is cut off faded out, since no band would hold its jump.
    plain: Vec<Complex64>,
    faded: Vec<Complex64>,
    /// From one bin to the next.
    resolution: f64,
    /// The time of the first point.
    start: f64,
    widest: f64,
    is_full: bool,
    /// The largest sample, and the most that noise moves one.
    peak: f64,
    noise: f64,
    inverse: Arc<dyn ComplexToReal<f64>>,
}

impl Spectrum {
    pub(super) fn of(grid: &Grid, first: Band, tolerance: f64, noise: f64) -> Self {
        let body = band::body(&grid.values);
        let (start, values) = (grid.start + body.start as f64 * grid.step, &grid.values[body]);
        let (widest, length) = (band::whole(&grid.values, tolerance, noise), band::padded_length(values.len()));
        let (is_full, mut planner) = (widest >= NYQUIST, RealFftPlanner::new());
        let kept = ((2.0 * widest * length as f64) as usize + 2).min(length / 2 + 1);
        let mut transform = |mut padded: Vec<f64>| {
            padded.resize(length, 0.0);
            let forward = planner.plan_fft_forward(length);
            let mut bins = forward.make_output_vec();
            forward.process(&mut padded, &mut bins).expect("the lengths are the plan's");
            let passed = |k: usize| if is_full { 1.0 } else { SampledPulse::gain(k as f64 / (length as f64 * widest)) };
            (0..kept).map(|k| bins[k] * (passed(k) / length as f64)).collect::<Vec<Complex64>>()
        };
        let fade =
            (FADE_PERIODS / (first.cutoff.min(widest / grid.step) * grid.step)).min(LONGEST_FADE * values.len() as f64);
        let (plain, faded) =
            (transform(values.to_vec()), transform(faded(values, band::cut_ends(&grid.values, noise), fade)));
        let inverse = planner.plan_fft_inverse((POINTS_PER_PERIOD * kept).next_power_of_two());
        let (resolution, peak) = (1.0 / (length as f64 * grid.step), largest(values));
        Self { plain, faded, resolution, start, widest: widest / grid.step, is_full, peak, noise, inverse }
    }

    /// The cutoff that keeps all of it.
    pub fn widest(&self) -> f64 {
        self.widest
    }

    /// Whether that cutoff is half the sampling rate.
    pub fn is_full(&self) -> bool {
        self.is_full
    }

    /// The cutoff beyond which there is only what corners, jumps and faint parts put there.
    pub fn own_band(&self) -> f64 {
        let mut left = OWN_ENERGY * self.faded.iter().map(Complex64::norm_sqr).sum::<f64>();
        let above = self.faded.iter().rev().take_while(|bin| {
            left -= bin.norm_sqr();
            left > 0.0
        });
        OWN_BAND * self.resolution * (self.faded.len() - above.count()) as f64
    }

    /// The echo of a scene with this `gain`, which hears what the pulse does between the two times of `heard`.
    pub fn echo(&self, gain: impl Fn(f64) -> f64, heard: [f64; 2]) -> Echo<'_> {
        let gains: Vec<f64> = (0..self.plain.len()).map(|k| gain((k as f64).max(0.5) * self.resolution)).collect();
        let mut echo = Echo { spectrum: self, gains, heard: 0..self.inverse.len(), peak: 0.0 };
        let usual = self.own_band().min(self.widest);
        let whole = echo.trace(&self.faded, |_| 1.0);
        let smooth = echo.trace(&self.plain, |frequency| SampledPulse::gain(frequency / usual));
        let peak = |span: Range<usize>| largest(&whole[span.clone()]).max(largest(&smooth[span]));
        // A window after the record hears all of it, through the ringing of the bodies.
        let [from, to] = heard.map(|time| ((time - self.start) * self.resolution * whole.len() as f64) as usize);
        let span = from.min(whole.len())..to.saturating_add(1).min(whole.len());
        if !span.is_empty() && peak(span.clone()) > 0.01 * peak(echo.heard.clone()) {
            echo.heard = span;
        }
        echo.peak = peak(echo.heard.clone());
        echo
    }

    fn to_time(&self, bin: impl Fn(usize) -> Complex64) -> Vec<f64> {
        let (mut bins, mut values) = (self.inverse.make_input_vec(), self.inverse.make_output_vec());
        (0..self.plain.len()).for_each(|k| bins[k] = bin(k));
        self.inverse.process(&mut bins, &mut values).expect("the first and last bins are real");
        values
    }
}

/// The values with each end that is `cut` brought down to 1e-8 of itself, smoothly and over `length` samples.
fn faded(values: &[f64], cut: [bool; 2], length: f64) -> Vec<f64> {
    // The filter's edge serves as a smooth step.
    let step = |samples: usize| SampledPulse::gain((1.0 + (0.5 - samples as f64 / length) * 4.0 / 3.0).max(0.0));
    let share =
        |end: usize, samples: usize| if cut[end] && (samples as f64) < 2.0 * length { step(samples) } else { 1.0 };
    values.iter().enumerate().map(|(i, value)| value * share(0, i) * share(1, values.len() - 1 - i)).collect()
}

/// A record as one scene scatters it.
pub struct Echo<'a> {
    spectrum: &'a Spectrum,
    /// For each bin.
    gains: Vec<f64>,
    /// The points that count, and the echo's largest size at them.
    heard: Range<usize>,
    peak: f64,
}

impl Echo<'_> {
    /// The echo of these `bins`, each times a `share` that depends on its frequency.
    fn trace(&self, bins: &[Complex64], share: impl Fn(f64) -> f64) -> Vec<f64> {
        self.spectrum.to_time(|k| bins[k] * (self.gains[k] * share(k as f64 * self.spectrum.resolution)))
    }

    fn size_of(&self, share: impl Fn(f64) -> f64) -> f64 {
        largest(&self.trace(&self.spectrum.faded, share)[self.heard.clone()]) / self.peak
    }

    /// The share of its peak by which smoothing to `cutoff` changes it.
    pub fn loss(&self, cutoff: f64) -> f64 {
        if cutoff >= self.spectrum.widest && !self.spectrum.is_full {
            return 0.0;
        }
        PHASE_MARGIN * self.size_of(|frequency| 1.0 - SampledPulse::gain(frequency / cutoff))
    }

    /// The share of its peak that the samples leave open, since they are too far apart.
    pub fn doubt(&self) -> f64 {
        let Spectrum { faded, resolution, widest, peak, noise, .. } = self.spectrum;
        let top = |frequency: f64| f64::from(frequency > TOP_OF_BAND * widest);
        let is_signal =
            || largest(&self.spectrum.to_time(|k| faded[k] * top(k as f64 * resolution))) > noise + 1e-13 * peak;
        if self.spectrum.is_full && is_signal() { BEYOND_SAMPLING * self.size_of(top) } else { 0.0 }
    }

    /// The frequency above which all that a filter with this `cutoff` passes adds up to under `share` of its peak.
    pub fn top(&self, cutoff: f64, share: f64) -> f64 {
        let Spectrum { plain, resolution, .. } = self.spectrum;
        let mut left = share * self.peak;
        let faint = (0..plain.len()).rev().take_while(|&k| {
            left -= 2.0 * plain[k].norm() * self.gains[k] * SampledPulse::gain(k as f64 * resolution / cutoff);
            left > 0.0
        });
        (plain.len() - faint.count()) as f64 * resolution
    }

    /// The lowest cutoff from `least` on whose [`Self::loss`] is within `share`, or else the widest.
    pub fn cutoff_for(&self, share: f64, least: f64) -> f64 {
        let (mut low, mut high) = (least, self.spectrum.widest);
        if low >= high || self.loss(low) <= share {
            return low;
        }
        while high > 1.05 * low {
            let middle = (low * high).sqrt();
            *(if self.loss(middle) <= share { &mut high } else { &mut low }) = middle;
        }
        high
    }
}
