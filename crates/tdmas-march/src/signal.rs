//! Sampled signals: convolution by FFT, and values between the samples.

use std::sync::Arc;

use num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

/// The samples that one interpolated value uses. At six samples a period its error is 1e-5.
pub(crate) const STENCIL: usize = 14;

/// Linear convolution of signals of up to a given length.
pub(crate) struct Convolver {
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
}

impl Convolver {
    pub(crate) fn new(length: usize) -> Self {
        let smooth = |factor: usize| factor * (2 * length).div_ceil(factor).next_power_of_two().max(2);
        let size = smooth(1).min(smooth(3)).min(smooth(5));
        let mut planner = RealFftPlanner::new();
        Self { forward: planner.plan_fft_forward(size), inverse: planner.plan_fft_inverse(size) }
    }

    pub(crate) fn spectrum(&self, signal: impl IntoIterator<Item = f64>) -> Vec<Complex64> {
        let (mut padded, mut spectrum) = (self.forward.make_input_vec(), self.forward.make_output_vec());
        padded.iter_mut().zip(signal).for_each(|(to, from)| *to = from);
        self.forward.process(&mut padded, &mut spectrum).expect("the lengths are the plan's own");
        spectrum
    }

    /// The convolution of two signals, given their spectra.
    pub(crate) fn convolve(&self, left: &[Complex64], right: &[Complex64]) -> Vec<f64> {
        self.signal(left.iter().zip(right).map(|(left, right)| left * right).collect())
    }

    pub(crate) fn zero(&self) -> Vec<Complex64> {
        self.inverse.make_input_vec()
    }

    pub(crate) fn signal(&self, mut spectrum: Vec<Complex64>) -> Vec<f64> {
        let mut signal = self.inverse.make_output_vec();
        let (last, scale) = (spectrum.len() - 1, (signal.len() as f64).recip());
        (spectrum[0].im, spectrum[last].im) = (0.0, 0.0);
        self.inverse.process(&mut spectrum, &mut signal).expect("the lengths are the plan's own and the ends real");
        signal.iter_mut().for_each(|value| *value *= scale);
        signal
    }
}

pub(crate) fn add_product(sum: &mut [Complex64], left: &[Complex64], right: &[Complex64]) {
    sum.iter_mut().zip(left).zip(right).for_each(|((sum, left), right)| *sum += left * right);
}

/// The first of the `N` whole numbers around `position`, and their Lagrange weights.
pub(crate) fn lagrange<const N: usize>(position: f64) -> (isize, [f64; N]) {
    let first = position.floor() - (N / 2 - 1) as f64;
    let x = position - first;
    // Weight i is the product of (x − k)/(k + 1) below i and of (k − x)/(N − k) above it.
    let (mut weights, mut above) = ([1.0; N], 1.0);
    for i in 1..N {
        weights[i] = weights[i - 1] * ((x - (i - 1) as f64) * (i as f64).recip());
    }
    for i in (1..N).rev() {
        above *= (i as f64 - x) * ((N - i) as f64).recip();
        weights[i - 1] *= above;
    }
    (first as isize, weights)
}

/// The signal at a fractional index. It is zero before its first sample.
pub(crate) fn interpolate(samples: &[f64], position: f64) -> f64 {
    if position <= -1.0 {
        return 0.0;
    }
    let (first, weights) = lagrange::<STENCIL>(position);
    let samples = samples.get(first.max(0) as usize..).unwrap_or_default();
    samples.iter().zip(&weights[(-first).max(0) as usize..]).map(|(sample, weight)| sample * weight).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn convolution_matches_the_direct_sum() {
        let mut random = fastrand::Rng::with_seed(5);
        for length in [1, 7, 48, 80, 129] {
            let [a, b] = [(); 2].map(|()| (0..length).map(|_| random.f64()).collect::<Vec<f64>>());
            let convolver = Convolver::new(length);
            let fast = convolver.convolve(&convolver.spectrum(a.clone()), &convolver.spectrum(b.clone()));
            assert!((0..length).all(|i| (fast[i] - (0..=i).map(|k| a[k] * b[i - k]).sum::<f64>()).abs() < 1e-12));
        }
    }

    #[test]
    fn six_samples_a_period_interpolate_to_five_digits() {
        let samples: Vec<f64> = (0..40).map(|i| f64::from(i).sin()).collect();
        assert!([10.0, 17.5, 20.99].iter().all(|&x| (interpolate(&samples, x) - f64::sin(x)).abs() < 1e-5));
    }
}
