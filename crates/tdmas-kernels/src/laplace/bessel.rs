//! K₀ and K₁ one argument at a time.

use std::f64::consts::FRAC_PI_2;

use complex_bessel::{Scaling, besselk_seq_into};
use num_complex::Complex64;

/// From here on eight terms of Hankel's expansion are exact to rounding, and the library loses digits.
const FAR: f64 = 200.0;

/// K₀(kP) and K₁(kP), both times e^(k `shift`). NaN if kP is zero or not finite.
pub(super) fn shifted_pair(wavenumber: Complex64, distance: f64, shift: f64) -> [Complex64; 2] {
    let z = wavenumber * distance;
    let mut scaled = [Complex64::ZERO; 2];
    if z.norm() > FAR {
        let root = (FRAC_PI_2 / z).sqrt();
        scaled = [0.0, 4.0].map(|four_order_squared: f64| {
            let ratio = |n: f64| (four_order_squared - (2.0 * n - 1.0).powi(2)) / (8.0 * n * z);
            root * (1..=8).rev().fold(Complex64::ONE, |sum, n| 1.0 + sum * ratio(f64::from(n)))
        });
    } else if besselk_seq_into(0.0, z, Scaling::Exponential, &mut scaled).is_err() {
        scaled = [Complex64::from(f64::NAN); 2];
    }
    let travel = (wavenumber * (shift - distance)).exp();
    scaled.map(|value| value * travel)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_expansion_joins_the_library() {
        for angle in [0.0, 0.7, FRAC_PI_2] {
            let wavenumber = Complex64::from_polar(1.0, angle);
            let [near, far] = [FAR - 1e-12, FAR + 1e-12].map(|distance| shifted_pair(wavenumber, distance, distance));
            assert!((0..2).all(|order| (near[order] / far[order] - 1.0).norm() < 2e-14));
        }
    }
}
