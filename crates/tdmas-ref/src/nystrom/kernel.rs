//! The Green's function at one frequency, as a function of distance alone.
//!
//! With t = |k| r, the power series serves for small t. Beyond it K₀ and I₀ are tabulated as Taylor series, whose
//! coefficients follow from Bessel's equation t y″ + y′ = (k/|k|)² t y.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::bessel::scaled_k;

const TERMS: usize = 12;
/// The t at which the tables take over.
const TABLE_START: f64 = 2.0;
/// The width in t of one Taylor series.
const CELL: f64 = 0.25;
/// The t beyond which the table ends and the asymptotic series is summed.
const TABLE_END: f64 = 1500.0;
/// A wave damped by e to minus this counts as zero, which keeps subnormal numbers out of the factorization.
const NEGLIGIBLE_DECAY: f64 = 100.0;
const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;

/// A function of r, and a multiple of its derivative.
pub(super) type Pair = [Complex64; 2];
type Polynomial = [Pair; TERMS];

/// The kernels at one k.
pub(super) struct Kernel {
    k: Complex64,
    size: f64,
    /// I₀ and (dI₀/dt)/t, in powers of t².
    regular_series: Polynomial,
    /// The same for K₀ + I₀ ln t.
    remainder_series: Polynomial,
    /// K₀ and dK₀/dt, for each cell.
    outgoing_table: Vec<Polynomial>,
    /// I₀ and dI₀/dt, for each cell.
    regular_table: Vec<Polynomial>,
}

#[inline(always)]
fn evaluate(polynomial: &Polynomial, x: f64) -> Pair {
    // Two interleaved Horner chains in x², which halves the wait for each result, on four lanes.
    let lanes = |[value, slope]: Pair| [value.re, value.im, slope.re, slope.im];
    let step = |a: [f64; 4], x: f64, b: [f64; 4]| [a[0] * x + b[0], a[1] * x + b[1], a[2] * x + b[2], a[3] * x + b[3]];
    let (mut even, mut odd) = (lanes(polynomial[TERMS - 2]), lanes(polynomial[TERMS - 1]));
    for terms in polynomial[..TERMS - 2].rchunks_exact(2) {
        (even, odd) = (step(even, x * x, lanes(terms[0])), step(odd, x * x, lanes(terms[1])));
    }
    let sum = step(odd, x, even);
    [Complex64::new(sum[0], sum[1]), Complex64::new(sum[2], sum[3])]
}

fn cell_middle(cell: usize) -> f64 {
    TABLE_START + (cell as f64 + 0.5) * CELL
}

/// The series about `t` of the solution with this value and slope there.
fn taylor(phase_square: Complex64, t: f64, [value, slope]: Pair) -> Polynomial {
    let mut c = [Complex64::ZERO; TERMS + 1];
    (c[0], c[1]) = (value, slope);
    for n in 0..TERMS - 1 {
        let (next, before) = ((n + 1) as f64, if n > 0 { c[n - 1] } else { Complex64::ZERO });
        c[n + 2] = (phase_square * (c[n] * t + before) - c[n + 1] * (next * next)) * (t * next * (next + 1.0)).recip();
    }
    std::array::from_fn(|n| [c[n], c[n + 1] * (n + 1) as f64])
}

impl Kernel {
    /// Tabulates [`Self::outgoing`] out to `reach`, and [`Self::regular`] to `near_reach`, beyond which it panics.
    pub(super) fn new(k: Complex64, reach: f64, near_reach: f64) -> Self {
        let (size, phase) = (k.norm(), k / k.norm());
        // I₀ = Σ aₘ t²ᵐ, and K₀ + I₀ ln t = Σ (1 + ½ + … + 1/m − γ − ln(phase/2)) aₘ t²ᵐ.
        let mut terms = vec![[Complex64::ONE, -EULER_GAMMA - (phase / 2.0).ln()]];
        for m in 1..=TERMS {
            let [a, weight] = terms[m - 1];
            terms.push([a * phase * phase / (4 * m * m) as f64, weight + 1.0 / m as f64]);
        }
        let series = |coefficient: &dyn Fn(Pair) -> Complex64| -> Polynomial {
            std::array::from_fn(|m| [coefficient(terms[m]), coefficient(terms[m + 1]) * (2 * m + 2) as f64])
        };
        let (regular_series, remainder_series) = (series(&|[a, _]| a), series(&|[a, weight]| a * weight));
        let cells = |t: f64| 0..((t - TABLE_START) / CELL + 2.0) as usize;
        let outgoing_cell = |cell: usize| {
            let t = cell_middle(cell);
            let ([k0, k1], decay) = (scaled_k(phase * t), (-phase * t).exp());
            taylor(phase * phase, t, [k0 * decay, -k1 * decay * phase])
        };
        let outgoing_table = cells((size * reach).min(TABLE_END).min(NEGLIGIBLE_DECAY / phase.re)).map(outgoing_cell);
        // I₀ grows outward, so each cell can start from the one before.
        let [value, slope] = evaluate(&regular_series, cell_middle(0).powi(2));
        let mut start = [value, slope * cell_middle(0)];
        let regular_table = cells(size * near_reach).map(|cell| {
            let polynomial = taylor(phase * phase, cell_middle(cell), start);
            start = evaluate(&polynomial, CELL);
            polynomial
        });
        let (outgoing_table, regular_table) = (outgoing_table.collect(), regular_table.collect());
        Self { k, size, regular_series, remainder_series, outgoing_table, regular_table }
    }

    /// G = K₀(kr)/2π and g = −G′/r, so that ∇G = −g d at the offset d from the source.
    #[inline(always)]
    pub(super) fn outgoing(&self, r: f64) -> Pair {
        const NORM: f64 = 1.0 / TAU;
        let t = self.size * r;
        if t < TABLE_START {
            let ([i0, i1], [b0, b1]) = (evaluate(&self.regular_series, t * t), evaluate(&self.remainder_series, t * t));
            let log = t.ln();
            return [(b0 - i0 * log) * NORM, i0 * (NORM / (r * r)) + (i1 * log - b1) * (NORM * self.size * self.size)];
        }
        let cell = ((t - TABLE_START) / CELL) as usize;
        match self.outgoing_table.get(cell) {
            Some(polynomial) => {
                let [value, slope] = evaluate(polynomial, t - cell_middle(cell));
                [value * NORM, slope * (-NORM * self.size / r)]
            }
            None if self.k.re * r > NEGLIGIBLE_DECAY => Pair::default(),
            None => self.outgoing_ahead(r, 0.0),
        }
    }

    /// [`Self::outgoing`] times e^(k · `lead`), for any distance.
    pub(super) fn outgoing_ahead(&self, r: f64, lead: f64) -> Pair {
        let ([k0, k1], delay) = (scaled_k(self.k * r), (self.k * (lead - r)).exp() / TAU);
        [k0 * delay, k1 * delay * self.k / r]
    }

    /// What multiplies −ln r in G and in g: I₀(kr)/2π and −k I₁(kr)/2πr.
    #[inline(always)]
    pub(super) fn regular(&self, r: f64) -> Pair {
        let t = self.size * r;
        if t < TABLE_START {
            let [value, slope] = evaluate(&self.regular_series, t * t);
            return [value * (1.0 / TAU), slope * (-self.size * self.size / TAU)];
        }
        let cell = ((t - TABLE_START) / CELL) as usize;
        let [value, slope] = evaluate(&self.regular_table[cell], t - cell_middle(cell));
        [value * (1.0 / TAU), slope * (-self.size / (TAU * r))]
    }
}

#[cfg(test)]
mod tests {
    use complex_bessel::{besseli, besselk};

    use super::*;

    #[test]
    fn the_tables_match_the_library() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..30 {
            let k = Complex64::from_polar(60.0 * random.f64(), 1.57 * random.f64().sqrt());
            let kernel = Kernel::new(k, 0.7, 1.0);
            for _ in 0..100 {
                let r = random.f64().powi(3);
                let [i, big_k] = [besseli, besselk].map(|f| [0.0, 1.0].map(|n: f64| f(n, k * r).unwrap() / TAU));
                let (outgoing, regular) = (kernel.outgoing(r), kernel.regular(r));
                let outgoing_error =
                    (outgoing[0] / big_k[0] - 1.0).norm() + (outgoing[1] * r / k / big_k[1] - 1.0).norm();
                let regular_error = (regular[0] - i[0]).norm() + (regular[1] * r / k + i[1]).norm();
                assert!(outgoing_error < 1e-13 && regular_error < 1e-13 * (i[0].norm() + i[1].norm()), "{k}, {r}");
            }
        }
    }
}
