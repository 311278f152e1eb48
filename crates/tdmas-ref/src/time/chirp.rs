//! A Fourier series on any even grid, by Bluestein's convolution.

use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

/// e^(2πi · `count` · `turns`) for a whole number `count`, with the product's rounding error put back.
pub(super) fn phasor(count: f64, turns: f64) -> Complex64 {
    let product = count * turns;
    Complex64::cis(TAU * (product.fract() + count.mul_add(turns, -product)))
}

/// Evaluates Σₘ aₘ e^(2πi m n · step) for n = 0, 1, …, through 2 m n = m² + n² − (n − m)².
pub(super) struct Chirp {
    chirp: Vec<Complex64>,
    filter: Vec<Complex64>,
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
}

impl Chirp {
    /// For up to `terms` terms and `points` points, which are `step` periods apart.
    pub(super) fn new(terms: usize, points: usize, step: f64) -> Self {
        let length = (terms + points).next_power_of_two();
        let mut planner = FftPlanner::new();
        let (forward, inverse) = (planner.plan_fft_forward(length), planner.plan_fft_inverse(length));
        let chirp: Vec<Complex64> = (0..terms.max(points)).map(|n| phasor((n as f64).powi(2), step / 2.0)).collect();
        let mut filter = vec![Complex64::ZERO; length];
        (0..points).for_each(|n| filter[n] = chirp[n].conj() / length as f64);
        (1..terms).for_each(|m| filter[length - m] = chirp[m].conj() / length as f64);
        forward.process(&mut filter);
        Self { chirp, filter, forward, inverse }
    }

    /// The real part of the sum at the first `points` points.
    pub(super) fn real_sums(&self, terms: impl Iterator<Item = Complex64>, points: usize) -> Vec<f64> {
        let mut work: Vec<Complex64> = terms.zip(&self.chirp).map(|(term, chirp)| term * chirp).collect();
        work.resize(self.filter.len(), Complex64::ZERO);
        self.forward.process(&mut work);
        work.iter_mut().zip(&self.filter).for_each(|(value, filter)| *value *= filter);
        self.inverse.process(&mut work);
        work.iter().zip(&self.chirp).take(points).map(|(value, chirp)| (value * chirp).re).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_matches_the_plain_sum() {
        let mut random = fastrand::Rng::with_seed(5);
        for (count, points, step) in [(1, 1, 0.3), (40, 217, 1.7e-3), (20_000, 5, 0.07), (7, 9, 1e-9)] {
            let terms: Vec<Complex64> = (0..count).map(|_| Complex64::new(random.f64(), random.f64())).collect();
            let sums = Chirp::new(count, points, step).real_sums(terms.iter().copied(), points);
            assert_eq!(sums.len(), points);
            for (n, sum) in sums.iter().enumerate() {
                let plain: f64 = terms.iter().enumerate().map(|(m, a)| (a * phasor((m * n) as f64, step)).re).sum();
                assert!((sum - plain).abs() < 1e-14 * count as f64, "{sum} against {plain}");
            }
        }
    }
}
