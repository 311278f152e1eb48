//! Σ cₙ exp(−nz): at one z directly, and along a line of z by Bluestein's chirp transform.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rustfft::FftPlanner;

use super::fast_length;

/// Terms between fresh exponentials, so that rounding does not build up in the powers.
const BLOCK: usize = 64;
/// Up to this many points of a line, direct sums cost less than three FFTs.
const FEW_POINTS: usize = 16;

/// The weights whose factor exp(−n `decay`) does not underflow.
fn surviving(weights: &[f64], decay: f64) -> &[f64] {
    if decay > 0.0 { &weights[..weights.len().min((700.0 / decay).ceil() as usize)] } else { weights }
}

pub(super) fn sum(weights: &[f64], z: Complex64) -> Complex64 {
    let mut powers = [Complex64::ONE; BLOCK];
    let ratio = (-z).exp();
    for n in 1..BLOCK {
        powers[n] = powers[n - 1] * ratio;
    }
    let blocks = surviving(weights, z.re).chunks(BLOCK).enumerate().map(|(index, block)| {
        let within: Complex64 = block.iter().zip(&powers).map(|(weight, power)| weight * power).sum();
        within * (-z * (index * BLOCK) as f64).exp()
    });
    blocks.sum()
}

/// [`sum`] at z = `decay` + i m `angle` for m below `count`. As 2nm = n² + m² − (m − n)², it is a convolution.
pub(super) fn sums(weights: &[f64], decay: f64, angle: f64, count: usize) -> Vec<Complex64> {
    if count <= FEW_POINTS {
        return (0..count).map(|m| sum(weights, Complex64::new(decay, m as f64 * angle))).collect();
    }
    let weights = surviving(weights, decay);
    let chirp: Vec<Complex64> = (0..weights.len().max(count)).map(|n| chirp_at(n, angle / (2.0 * TAU))).collect();
    let length = fast_length(weights.len() + count);
    let (mut signal, mut kernel) = (vec![Complex64::ZERO; length], vec![Complex64::ZERO; length]);
    for (n, weight) in weights.iter().enumerate() {
        signal[n] = chirp[n] * (weight * (-decay * n as f64).exp());
        kernel[(length - n) % length] = chirp[n].conj();
    }
    kernel.iter_mut().zip(&chirp[..count]).for_each(|(entry, chirp)| *entry = chirp.conj());
    let mut planner = FftPlanner::new();
    let forward = planner.plan_fft_forward(length);
    forward.process(&mut signal);
    forward.process(&mut kernel);
    signal.iter_mut().zip(kernel).for_each(|(entry, factor)| *entry *= factor / length as f64);
    planner.plan_fft_inverse(length).process(&mut signal);
    signal.iter().zip(&chirp[..count]).map(|(entry, chirp)| entry * chirp).collect()
}

/// exp(−2πi `turns` n²). The product's rounding error is kept, since its whole turns use up most of its digits.
fn chirp_at(n: usize, turns: f64) -> Complex64 {
    let square = (n as f64).powi(2);
    let product = turns * square;
    Complex64::cis(-TAU * (product - product.round() + turns.mul_add(square, -product)))
}
