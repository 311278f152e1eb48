//! Branch-free arithmetic for loops that the compiler turns into SIMD.
//!
//! `FUSED` says whether the processor has a fused multiply-add. Without one, `mul_add` is a slow library call.

use std::f64::consts::{FRAC_1_PI, LOG2_E};

use num_complex::Complex64;

use super::targets::{LANES, Lanes};

/// Defines `$name` as `$body::<FUSED>`, compiled for several instruction sets, of which the best is chosen at run time.
macro_rules! dispatched {
    (fn $name:ident($($argument:ident: $kind:ty),*) = $body:ident) => {
        #[multiversion::multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx2+fma", "x86_64+avx2+fma"))]
        fn $name($($argument: $kind),*) {
            if multiversion::target::target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64")) {
                $body::<true>($($argument),*);
            } else {
                $body::<false>($($argument),*);
            }
        }
    };
}
pub(super) use dispatched;

/// One complex number for each lane.
#[derive(Clone, Copy)]
pub(super) struct ComplexLanes {
    re: Lanes,
    im: Lanes,
}

impl ComplexLanes {
    pub(super) const ZERO: Self = Self { re: [0.0; LANES], im: [0.0; LANES] };

    #[inline(always)]
    pub(super) fn get(&self, lane: usize) -> Complex64 {
        Complex64::new(self.re[lane], self.im[lane])
    }

    #[inline(always)]
    pub(super) fn set(&mut self, lane: usize, value: Complex64) {
        (self.re[lane], self.im[lane]) = (value.re, value.im);
    }

    /// Adds the first lanes to `sums`, which may be shorter than a bundle.
    #[inline(always)]
    pub(super) fn add_to(&self, sums: &mut [Complex64]) {
        for (sum, (&re, &im)) in sums.iter_mut().zip(self.re.iter().zip(&self.im)) {
            *sum += Complex64::new(re, im);
        }
    }
}

/// a b + c.
#[inline(always)]
pub(super) fn multiply_add<const FUSED: bool>(a: f64, b: f64, c: f64) -> f64 {
    if FUSED { a.mul_add(b, c) } else { a * b + c }
}

/// 1/n!.
const INVERSE_FACTORIALS: [f64; 22] = {
    let mut values = [1.0; 22];
    let mut n = 1;
    while n < values.len() {
        values[n] = values[n - 1] / n as f64;
        n += 1;
    }
    values
};

/// Adding this rounds a number to an integer, which then stands in the low bits of the sum.
pub(super) const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
/// ln 2 and π, each as a head whose multiples are exact, and the rest.
const LN_2_PARTS: [f64; 2] = [0.693_145_751_953_125, 1.428_606_820_309_417_3e-6];
const PI_PARTS: [f64; 2] = [3.141_592_621_803_283_7, 3.178_650_954_705_639e-8];

/// Σ xⁿ/(first + n · stride)! over `terms` terms.
#[inline(always)]
fn series<const FUSED: bool>(x: f64, first: usize, stride: usize, terms: usize) -> f64 {
    let mut sum = 0.0;
    for n in (0..terms).rev() {
        sum = multiply_add::<FUSED>(sum, x, INVERSE_FACTORIALS[first + n * stride]);
    }
    sum
}

/// e^z for Re z < 700, as ±2ⁿ e^(x + iy) with |x| ≤ (ln 2)/2 and |y| ≤ π/2. It never falls below e^−700 in size.
#[inline(always)]
pub(super) fn exp<const FUSED: bool>(z: Complex64) -> Complex64 {
    let reduce = |value: f64, per_unit: f64, [head, rest]: [f64; 2]| {
        let rounded = multiply_add::<FUSED>(value, per_unit, ROUNDER);
        let units = ROUNDER - rounded;
        (rounded.to_bits(), multiply_add::<FUSED>(units, rest, multiply_add::<FUSED>(units, head, value)))
    };
    let (doublings, x) = reduce(if z.re > -700.0 { z.re } else { -700.0 }, LOG2_E, LN_2_PARTS);
    let (half_turns, y) = reduce(z.im, FRAC_1_PI, PI_PARTS);
    let scale = f64::from_bits((doublings.wrapping_add(1023) << 52) ^ (half_turns << 63));
    let size = scale * series::<FUSED>(x, 0, 1, 14);
    Complex64::new(size * series::<FUSED>(-y * y, 0, 2, 11), size * y * series::<FUSED>(-y * y, 1, 2, 11))
}

/// The principal square root, away from the negative real axis.
#[inline(always)]
pub(super) fn sqrt(z: Complex64) -> Complex64 {
    let size = z.norm_sqr().sqrt();
    let re = ((size * (1.0 + f64::EPSILON) + z.re) / 2.0).sqrt();
    Complex64::new(re, z.im / (2.0 * re))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exp_and_sqrt_match_the_library() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..20_000 {
            let z = Complex64::new(60.0 - 700.0 * random.f64(), 2e4 * (random.f64() - 0.5));
            for ours in [exp::<true>(z), exp::<false>(z)] {
                assert!((ours - z.exp()).norm() < 2e-15 * z.exp().norm(), "{z}");
            }
            assert!(z.arg().abs() > 3.0 || (sqrt(z) - z.sqrt()).norm() < 1e-13 * z.sqrt().norm());
        }
    }
}
