//! Sums the damped Fourier series on any even grid of times, by Bluestein's chirp convolution.

use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};
use tdmas_model::TimeGrid;

use crate::reception::largest;
use crate::window::Window;

/// With r = step/Tₚ, the phase 2π r m i is π r (m² + i² − (i − m)²): a convolution between two chirps.
pub(crate) struct ChirpSum {
    /// How many times come before the origin. The field is zero there.
    skipped: usize,
    before: Vec<Complex64>,
    kernel: Vec<Complex64>,
    after: Vec<Complex64>,
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
}

/// e^(2πi `rate` · `count`), with the whole turns taken out of the exact product.
pub(crate) fn turned(rate: f64, count: f64) -> Complex64 {
    let turns = rate * count;
    Complex64::cis(TAU * (turns - turns.round() + rate.mul_add(count, -turns)))
}

impl ChirpSum {
    /// For series of `terms` terms, at least one.
    pub(crate) fn new(window: &Window, terms: usize, grid: TimeGrid) -> Self {
        let skipped = grid.times().take_while(|&time| time < window.origin).count();
        let (first, count) = (grid.at(skipped) - window.origin, grid.count - skipped);
        let step = if count > 1 { grid.step } else { 0.0 };
        let chirps: Vec<Complex64> =
            (0..terms.max(count)).map(|n| turned(step / window.period / 2.0, (n as f64).powi(2))).collect();
        let least = terms + count;
        let size = least.next_power_of_two().min(3 * least.div_ceil(3).next_power_of_two());
        let mut planner = FftPlanner::new();
        let (forward, inverse) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
        let mut kernel = vec![Complex64::ZERO; size];
        (0..count).for_each(|lag| kernel[lag] = chirps[lag].conj() / size as f64);
        (1..terms).for_each(|lead| kernel[size - lead] = chirps[lead].conj() / size as f64);
        forward.process(&mut kernel);
        let before = (0..terms).map(|m| chirps[m] * turned(first / window.period, m as f64)).collect();
        let after = (0..count).map(|i| chirps[i] * (window.damping * (first + i as f64 * step)).exp()).collect();
        Self { skipped, before, kernel, after, forward, inverse }
    }

    /// e^(γτ) Re Σ `terms`ₘ e^(2πi mτ/Tₚ) at every time of the grid.
    pub(crate) fn trace(&self, terms: impl Iterator<Item = Complex64>) -> Vec<f64> {
        let mut work = vec![Complex64::ZERO; self.kernel.len()];
        work.iter_mut().zip(terms.zip(&self.before)).for_each(|(slot, (term, chirp))| *slot = term * chirp);
        self.forward.process(&mut work);
        work.iter_mut().zip(&self.kernel).for_each(|(slot, kernel)| *slot *= kernel);
        self.inverse.process(&mut work);
        let values = work.iter().zip(&self.after).map(|(sum, chirp)| (sum * chirp).re);
        std::iter::repeat_n(0.0, self.skipped).chain(values).collect()
    }

    /// The largest size of [`Self::trace`].
    pub(crate) fn peak(&self, terms: impl Iterator<Item = Complex64>) -> f64 {
        largest(&self.trace(terms))
    }
}

/// What multiplies term `index` at `time`, before the real part is taken: the plain form of the same sum.
pub(crate) fn basis(window: &Window, index: usize, time: f64) -> Complex64 {
    let since = time - window.origin;
    if since < 0.0 {
        Complex64::ZERO
    } else {
        turned(since / window.period, index as f64) * (window.damping * since).exp()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_convolution_matches_the_plain_sum() {
        let mut random = fastrand::Rng::with_seed(6);
        let window = Window::for_tests(0.37, 25.0, 0.2);
        for (terms, count) in [(1, 1), (1, 30), (40, 1), (70, 200), (900, 11)] {
            let series: Vec<Complex64> = (0..terms).map(|_| Complex64::new(random.f64(), random.f64())).collect();
            let grid = TimeGrid { start: if count > 1 { -1.0 } else { 3.0 }, step: 11.0 / count as f64, count };
            let fast = ChirpSum::new(&window, terms, grid).trace(series.iter().copied());
            assert_eq!(fast.len(), count);
            for (time, value) in grid.times().zip(fast) {
                let plain: f64 = series.iter().enumerate().map(|(m, term)| (term * basis(&window, m, time)).re).sum();
                assert!((value - plain).abs() < 1e-13 * terms as f64);
            }
        }
    }
}
