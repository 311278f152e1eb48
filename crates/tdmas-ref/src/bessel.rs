//! Modified Bessel functions in the right half plane, in forms that cannot overflow.

use std::f64::consts::FRAC_PI_2;

use num_complex::Complex64;

/// From here on the asymptotic series reaches rounding error before it turns to diverge.
const ASYMPTOTIC: f64 = 20.0;

/// e^z K₀(z) and e^z K₁(z). They are NaN at z = 0.
pub(crate) fn scaled_k(z: Complex64) -> [Complex64; 2] {
    if !(z.norm_sqr() >= ASYMPTOTIC * ASYMPTOTIC) {
        return [0.0, 1.0].map(|order| complex_bessel::besselk_scaled(order, z).unwrap_or(f64::NAN.into()));
    }
    // √(π/2z) Σ aₘ/zᵐ with aₘ = aₘ₋₁ (4ν² − (2m − 1)²)/8m.
    let inverse = z.inv();
    let (mut terms, mut sums) = ([Complex64::ONE; 2], [Complex64::ONE; 2]);
    for m in (1..40).map(f64::from) {
        let (step, odd_square) = (inverse / (8.0 * m), (2.0 * m - 1.0).powi(2));
        terms = [terms[0] * step * -odd_square, terms[1] * step * (4.0 - odd_square)];
        sums = [sums[0] + terms[0], sums[1] + terms[1]];
        if terms[1].l1_norm() < 1e-16 {
            break;
        }
    }
    let root = (inverse * FRAC_PI_2).sqrt();
    sums.map(|sum| sum * root)
}

/// Kₙ(z), one order after another, by ratios. The forward recurrence is stable for K.
pub(crate) struct RisingK {
    /// e^z K₀(z).
    pub(crate) scaled_first: Complex64,
    /// Kₙ₊₁/Kₙ.
    pub(crate) ratio: Complex64,
    order: f64,
    inverse: Complex64,
}

impl RisingK {
    /// Starts at n = 0.
    pub(crate) fn new(z: Complex64) -> Self {
        let [k0, k1] = scaled_k(z);
        Self { scaled_first: k0, ratio: k1 / k0, order: 0.0, inverse: z.inv() }
    }

    /// Kₙ′/Kₙ.
    pub(crate) fn slope(&self) -> Complex64 {
        self.inverse * self.order - self.ratio
    }

    /// Moves to the next order.
    pub(crate) fn advance(&mut self) {
        self.order += 1.0;
        self.ratio = self.ratio.inv() + self.inverse * (2.0 * self.order);
    }
}

/// Iₙ′(z)/Iₙ(z) for n below `count`. The backward recurrence is stable for I.
pub(crate) fn i_slopes(z: Complex64, count: usize) -> Vec<Complex64> {
    let inverse = z.inv();
    let mut ratio = i_ratio(inverse, count as f64);
    let mut slopes = vec![Complex64::ZERO; count];
    for (n, slope) in slopes.iter_mut().enumerate().rev() {
        *slope = ratio + inverse * n as f64;
        ratio = (ratio + inverse * (2.0 * n as f64)).inv();
    }
    slopes
}

/// The order beyond which Iₙ(z) is below rounding error, for |z| = `size`.
pub(crate) fn wave_terms(size: f64) -> f64 {
    size + 12.0 * size.cbrt() + 16.0
}

/// About how many steps [`i_slopes`] takes to start at a low order.
pub(crate) fn i_ratio_steps(z: Complex64) -> f64 {
    (40.0 * z.norm_sqr() / z.re).sqrt().min(2.0 * z.norm())
}

/// Iₙ/Iₙ₋₁ = 1/(2n/z + 1/(2(n + 1)/z + …)), by Lentz's method. Inside a metal it takes about 8 √|z| steps.
fn i_ratio(inverse: Complex64, n: f64) -> Complex64 {
    let mut fraction = inverse * (2.0 * n);
    let (mut numerators, mut denominators) = (fraction, Complex64::ZERO);
    for step in (1..100_000_000).map(f64::from) {
        let term = inverse * (2.0 * (n + step));
        numerators = term + numerators.inv();
        denominators = (term + denominators).inv();
        let factor = numerators * denominators;
        fraction *= factor;
        if !((factor - 1.0).l1_norm() > 4.0 * f64::EPSILON) {
            break;
        }
    }
    fraction.inv()
}

#[cfg(test)]
mod tests {
    use complex_bessel::{besseli_scaled, besselk_scaled};

    use super::*;

    #[test]
    fn ratios_and_asymptotics_match_the_library() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let z = Complex64::from_polar(10f64.powf(7.0 * random.f64() - 2.0), 1.55 * random.f64());
            let [i, k] = [besseli_scaled, besselk_scaled].map(|f| move |n: f64| f(n, z).unwrap());
            assert!((scaled_k(z)[0] / k(0.0) - 1.0).norm() < 1e-13 && (scaled_k(z)[1] / k(1.0) - 1.0).norm() < 1e-13);
            let mut rising = RisingK::new(z);
            (0..7).for_each(|_| rising.advance());
            assert!((rising.slope() * -2.0 * k(7.0) / (k(6.0) + k(8.0)) - 1.0).norm() < 1e-12, "{z}");
            assert!((i_slopes(z, 12)[7] * 2.0 * i(7.0) / (i(6.0) + i(8.0)) - 1.0).norm() < 1e-11, "{z}");
        }
    }
}
