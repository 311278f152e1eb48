//! The discrete weights of an impedance z(s), or of any function that is analytic for Re s > 0.
//!
//! With x a delay of one step, they are the coefficients of the series z(δ(x)/Δt) m(x), found by an FFT on a circle
//! just inside |x| = 1. δ stands for the time derivative, and m is a short smoothing mask.

use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner};

/// The share of a weight that wraps around the FFT onto an earlier one. Rounding is magnified by its inverse root.
const WRAP: f64 = 1e-7;
/// A shorter FFT would need a circle too far inside for [`Derivative::Exact`].
const MIN_LENGTH: usize = 1024;
/// The weights of future samples that [`Derivative::Exact`] keeps. Under a mask of order 6 they fall as lag⁻⁷.
const ADVANCE: usize = 12;

/// What stands for sΔt.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Derivative {
    /// δ = (1 − x) + (1 − x)²/2: causal, passive and of second order.
    Backward,
    /// δ = −ln x. It jumps at x = −1, so the mask must vanish there to high order.
    Exact,
}

/// The weights f of yᵢ = Σ fₖ xᵢ₋ₖ, from k = −`advance` on.
#[derive(Debug, Clone, PartialEq)]
pub struct Filter {
    /// The weights.
    pub taps: Vec<f64>,
    /// How many of them act on later samples.
    pub advance: usize,
}

impl Filter {
    /// fₖ, which is zero beyond the taps.
    pub fn at(&self, lag: isize) -> f64 {
        self.advance.checked_add_signed(lag).and_then(|index| self.taps.get(index)).copied().unwrap_or(0.0)
    }
}

/// Makes filters of one length, step and mask.
pub struct FilterDesign {
    lags: usize,
    advance: usize,
    log_radius: f64,
    /// s and m at each point of the upper half circle.
    samples: Vec<[Complex64; 2]>,
    inverse: Arc<dyn ComplexToReal<f64>>,
}

impl FilterDesign {
    /// For lags below `lags`, at a time step of `step`.
    pub fn new(derivative: Derivative, mask: &Filter, step: f64, lags: usize) -> Self {
        let length = (2 * (lags + ADVANCE)).next_power_of_two().max(MIN_LENGTH);
        let log_radius = WRAP.ln() / length as f64;
        let sample = |index: usize| {
            let log = Complex64::new(log_radius, -TAU * index as f64 / length as f64);
            let x = log.exp();
            let delta = match derivative {
                Derivative::Backward => (1.0 - x) * (3.0 - x) / 2.0,
                Derivative::Exact => -log,
            };
            let series = mask.taps.iter().rev().fold(Complex64::ZERO, |sum, tap| sum * x + tap);
            [delta / step, series / x.powu(mask.advance as u32)]
        };
        let advance = mask.advance + if derivative == Derivative::Exact { ADVANCE } else { 0 };
        let inverse = RealFftPlanner::new().plan_fft_inverse(length);
        Self { lags, advance, log_radius, samples: (0..=length / 2).map(sample).collect(), inverse }
    }

    /// The weights of `transfer`(s) times the mask.
    pub fn filter(&self, transfer: impl Fn(Complex64) -> Complex64) -> Filter {
        let mut spectrum: Vec<Complex64> = self.samples.iter().map(|&[s, mask]| transfer(s) * mask).collect();
        let mut series = self.inverse.make_output_vec();
        let length = series.len();
        (spectrum[0].im, spectrum[length / 2].im) = (0.0, 0.0);
        self.inverse.process(&mut spectrum, &mut series).expect("the lengths agree and both ends are real");
        let tap = |index: usize| {
            let lag = index as f64 - self.advance as f64;
            series[(index + length - self.advance) % length] * (-lag * self.log_radius).exp() / length as f64
        };
        Filter { taps: (0..self.advance + self.lags).map(tap).collect(), advance: self.advance }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The half derivative of exp(t/10) is the function itself over √10.
    fn half_derivative_error(derivative: Derivative, mask: &Filter, step: f64) -> f64 {
        let filter = FilterDesign::new(derivative, mask, step, 2000).filter(Complex64::sqrt);
        let gain = |filter: &Filter| (-40..2000).map(|k| filter.at(k) * (-k as f64 * step / 10.0).exp()).sum::<f64>();
        (gain(&filter) / gain(mask) * 10f64.sqrt() - 1.0).abs()
    }

    #[test]
    fn backward_differences_are_of_second_order() {
        let unit = Filter { taps: vec![1.0], advance: 0 };
        let [coarse, fine] = [0.4, 0.2].map(|step| half_derivative_error(Derivative::Backward, &unit, step));
        assert!((coarse / fine - 4.0).abs() < 0.1, "{coarse} {fine}");
    }

    #[test]
    fn the_exact_derivative_leaves_only_the_dropped_taps() {
        let mask = Filter { taps: [1.0, 6.0, 15.0, 20.0, 15.0, 6.0, 1.0].map(|tap| tap / 64.0).to_vec(), advance: 0 };
        assert!(half_derivative_error(Derivative::Exact, &mask, 1.0) < 1e-6);
    }
}
