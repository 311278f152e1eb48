//! Sums of exponentials, which stand for the weights once every wave front has passed.
//!
//! Behind its front, the field of a line source is a mixture of decaying exponentials, plus a constant and a ramp. A
//! few rates in geometric progression span all such mixtures, and each is convolved with the history by a
//! recurrence. So a step costs the logarithm of the record's length, and old amplitudes are never read again.

use nalgebra::DMatrix;

use crate::linalg::least_squares;

/// The fastest rate, per step. It suits a tail that starts four steps behind the last front.
const FASTEST: f64 = 4.0;
/// The slowest rate, times the tail's length. The constant and the ramp stand in for slower ones.
const SLOWEST: f64 = 1.0;
/// The ratio of neighbouring rates. The error falls as exp(−π²/ln ratio), and is under 3e-7 here.
const RATE_RATIO: f64 = 1.7;
/// The ratio of neighbouring samples, which must be well under that of the rates.
const SAMPLE_RATIO: f64 = 1.3;

/// The modes exp(−λx) for each rate λ, then 1, then x, over x from 0 to a span.
#[derive(Debug, Clone)]
pub(crate) struct Tail {
    pub(crate) rates: Vec<f64>,
    /// exp(−λ) for each rate.
    pub(crate) decays: Vec<f64>,
    /// The x at which a function is sampled to fit it.
    pub(crate) samples: Vec<f64>,
}

impl Tail {
    /// The shortest span that has enough whole numbers to sample.
    pub(crate) const MIN_SPAN: usize = 32;

    /// Modes that hold at every x up to `span`.
    pub(crate) fn continuous(span: usize) -> Self {
        let rates: Vec<f64> = (0..Self::rate_count(span as f64)).map(|q| FASTEST / RATE_RATIO.powi(q as i32)).collect();
        let (scale, reach) = (2.0 / FASTEST, 1.0 + span as f64 * FASTEST / 2.0);
        let count = reach.log(SAMPLE_RATIO).ceil();
        // The samples thicken again toward the far end, where the slow modes are nearly polynomials.
        let geometric = (0..count as u32).map(|k| scale * (reach.powf(f64::from(k) / count) - 1.0));
        let samples = geometric.chain([0.88, 0.96, 1.0].map(|share| share * span as f64)).collect();
        Self { decays: rates.iter().map(|rate| (-rate).exp()).collect(), rates, samples }
    }

    /// Modes that hold at whole x up to `span`.
    pub(crate) fn discrete(span: usize) -> Self {
        let mut tail = Self::continuous(span);
        tail.samples.iter_mut().for_each(|sample| *sample = sample.round());
        tail.samples.dedup();
        tail
    }

    /// How many exponentials a span needs.
    pub(crate) fn rate_count(span: f64) -> usize {
        (FASTEST * span / SLOWEST).log(RATE_RATIO).ceil() as usize + 1
    }

    /// The number of modes.
    pub(crate) fn modes(&self) -> usize {
        self.rates.len() + 2
    }

    /// Every mode at `x`.
    pub(crate) fn at(&self, x: f64) -> impl Iterator<Item = f64> {
        // The floor keeps subnormal numbers, which are slow, out of the products.
        self.rates.iter().map(move |rate| (-(rate * x).min(200.0)).exp()).chain([1.0, x])
    }

    /// The modes' amplitudes for each column of `values`, which holds a function at the samples.
    pub(crate) fn fit(&self, values: DMatrix<f64>) -> DMatrix<f64> {
        let modes = self.samples.iter().flat_map(|&x| self.at(x));
        least_squares(DMatrix::from_row_iterator(self.samples.len(), self.modes(), modes), values)
            .expect("the modes are independent over every span")
    }

    /// Takes `sums`, the convolution of each mode with a signal, on to the signal's next value.
    #[inline]
    pub(crate) fn advance(&self, sums: &mut [f64], next: f64) {
        let (decaying, polynomial) = sums.split_at_mut(self.decays.len());
        decaying.iter_mut().zip(&self.decays).for_each(|(sum, decay)| *sum = *sum * decay + next);
        polynomial[1] += polynomial[0];
        polynomial[0] += next;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_modes_fit_a_line_sources_tail_over_any_span() {
        let functions: [fn(f64) -> f64; 3] =
            [|x| (x + 4.0).powf(-0.5), |x| ((x + 4.0) * (x + 20.0)).powf(-0.5), |x| 1e-3 * (x + 4.0).sqrt()];
        for span in (Tail::MIN_SPAN..80).chain([500, 77_000, 3_000_000, 1 << 32]) {
            for (tail, whole) in [(Tail::continuous(span), false), (Tail::discrete(span), true)] {
                for function in functions {
                    let values = tail.samples.iter().map(|&x| function(x));
                    let amplitudes = tail.fit(DMatrix::from_iterator(tail.samples.len(), 1, values));
                    for x in (0..=300).map(|i| (span as f64 + 1.0).powf(f64::from(i) / 300.0) - 1.0) {
                        let x = if whole { x.round() } else { x };
                        let fitted: f64 = tail.at(x).zip(&amplitudes).map(|(mode, amplitude)| mode * amplitude).sum();
                        let (error, size) = (fitted - function(x), function(0.0).max(function(span as f64)));
                        assert!(error.abs() < 3e-7 * size, "span {span}, x {x}, {whole}: {:e}", error / size);
                    }
                }
            }
        }
    }
}
