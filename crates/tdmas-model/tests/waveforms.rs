//! Each waveform's closed forms against its own samples.

use std::f64::consts::TAU;

use num_complex::Complex64;
use tdmas_model::{Pulse, SampledPulse, SamplesError, Waveform};

fn every_waveform() -> Vec<Waveform> {
    [
        Pulse::Gaussian { width: 0.5 },
        Pulse::GaussianDerivative { width: 0.7 },
        Pulse::ModulatedGaussian { frequency: 2.0, width: 0.6 },
        Pulse::Ricker { frequency: 0.8 },
        Pulse::DoubleExponential { alpha: 0.9, beta: 4.0 },
    ]
    .map(|pulse| Waveform { amplitude: -3.0, delay: 1.5, pulse })
    .to_vec()
}

#[test]
fn spectra_and_slopes_match_the_samples() {
    let s = Complex64::new(0.4, 5.0);
    for waveform in every_waveform() {
        let [from, to] = waveform.support(1e-12);
        let step = (to - from) / 200_000.0;
        let times = (0..200_000).map(|i| from + (f64::from(i) + 0.5) * step);
        let sum: Complex64 = times.map(|t| waveform.value(t) * (-s * (t - 1.0)).exp() * step).sum();
        assert!((sum - waveform.spectrum(s, 1.0)).norm() < 1e-7, "{waveform:?}");
        let difference = (waveform.value(1.8 + 1e-6) - waveform.value(1.8 - 1e-6)) / 2e-6;
        assert!((difference - waveform.value_and_slope(1.8)[1]).abs() < 1e-7, "{waveform:?}");
    }
}

#[test]
fn extents_are_where_the_level_is_crossed() {
    for waveform in every_waveform() {
        let size = |frequency: f64| waveform.spectrum(Complex64::new(0.0, TAU * frequency), 0.0).norm();
        let peak = (0..4000).map(|i| size(f64::from(i) / 1000.0)).fold(0.0, f64::max);
        assert!((size(waveform.max_frequency(1e-4)) / peak / 1e-4 - 1.0).abs() < 0.01, "{waveform:?}");
        let highest = (0..8000).map(|i| waveform.value(f64::from(i) / 2000.0).abs()).fold(0.0, f64::max);
        assert!((highest / waveform.peak() - 1.0).abs() < 1e-5, "{waveform:?}");
        assert!(waveform.support(1e-6).iter().all(|&t| waveform.value(t).abs() <= 1.001e-6 * highest), "{waveform:?}");
    }
}

fn sampled(start: f64, step: f64, values: &[f64], cutoff: f64) -> Waveform {
    let pulse = Pulse::Sampled(SampledPulse::new(start, step, values, cutoff).unwrap());
    Waveform { amplitude: -3.0, delay: 1.5, pulse }
}

/// Noise on an offset: every frequency is present, and both ends jump.
fn rough_samples(count: usize) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(5);
    (0..count).map(|_| random.f64()).collect()
}

#[test]
fn a_sampled_gaussian_is_the_gaussian() {
    let exact = Waveform { amplitude: -3.0, delay: 1.5, pulse: Pulse::Gaussian { width: 0.5 } };
    let values: Vec<f64> = (-200..=200).map(|i| (-(f64::from(i) * 0.04).powi(2)).exp()).collect();
    let waveform = sampled(-4.0, 0.02, &values, 12.0);
    for t in (0..1000).map(|i| f64::from(i) * 0.0123 - 4.0) {
        let ([value, slope], [exact_value, exact_slope]) = (waveform.value_and_slope(t), exact.value_and_slope(t));
        assert!((value - exact_value).abs() < 1e-13 && (slope - exact_slope).abs() < 1e-11, "at {t}");
    }
    let s = Complex64::new(0.7, 4.0);
    assert!((waveform.spectrum(s, 1.0) - exact.spectrum(s, 1.0)).norm() < 1e-13);
    assert!((waveform.peak() - 3.0).abs() < 1e-13);
    for level in [1e-2, 1e-6, 1e-12] {
        assert!((1.0..1.07).contains(&(waveform.max_frequency(level) / exact.max_frequency(level))), "{level}");
        let ([from, to], [exact_from, exact_to]) = (waveform.support(level), exact.support(level));
        assert!((0.0..0.07).contains(&(exact_from - from)) && (0.0..0.07).contains(&(to - exact_to)), "{level}");
    }
}

#[test]
fn a_sampled_pulse_is_the_direct_convolution() {
    let values = rough_samples(300);
    for cutoff in [0.004, 0.11, 0.5] {
        let waveform = sampled(2.0, 1.0, &values, cutoff);
        for t in (0..200).map(|i| f64::from(i) * 2.137 - 60.0) {
            let kernel = |lag: f64| (TAU * cutoff * lag).sin() / lag * (-(TAU * cutoff * lag / 12.0).powi(2)).exp();
            let sum: f64 = values.iter().enumerate().map(|(i, value)| value * kernel(t - 3.5 - i as f64)).sum();
            assert!((waveform.value(t) + 6.0 * sum / TAU).abs() < 2e-12, "cutoff {cutoff} at {t}");
        }
    }
}

#[test]
fn a_rough_pulse_keeps_within_its_extents() {
    let waveform = sampled(2.0, 1.0, &rough_samples(300), 0.2);
    let size = |frequency: f64| waveform.spectrum(Complex64::new(0.0, TAU * frequency), 0.0).norm();
    let highest = (0..40_000).map(|i| waveform.value(f64::from(i) / 100.0 - 50.0).abs()).fold(0.0, f64::max);
    assert!((0.0..1e-5).contains(&(1.0 - highest / waveform.peak())));
    for level in [1e-2, 1e-5, 1e-9, 1e-12] {
        let ([from, to], top) = (waveform.support(level), waveform.max_frequency(level));
        assert!(from > -60.0 && to < 370.0 && top < 0.4);
        for beyond in (0..2000).map(|i| f64::from(i) / 2000.0) {
            let outside = waveform.value(from - 40.0 * beyond).abs().max(waveform.value(to + 40.0 * beyond).abs());
            assert!(outside <= level * highest && size(top + 2.0 * beyond) <= level * size(0.0), "{level}");
        }
    }
}

#[test]
fn a_rough_pulse_has_the_spectrum_of_its_values() {
    let waveform = sampled(2.0, 1.0, &rough_samples(3000), 0.2);
    for (damping, spacing, count) in [(0.0, 0.0013, 9000), (0.004, 0.0007, 2000), (0.05, 0.1, 10)] {
        let line = waveform.spectrum_line(damping, spacing, count, -10.0);
        assert_eq!(line.len(), count);
        for m in (0..count).step_by(count / 10) {
            let s = Complex64::new(damping, m as f64 * spacing);
            // The trapezoidal rule is exact for a band-limited function.
            let times = (-400..12_400).map(|i| f64::from(i) / 4.0);
            let sum: Complex64 = times.map(|t| waveform.value(t) * (-s * (t + 10.0)).exp() / 4.0).sum();
            let limit = 1e-12 * line[0].norm();
            assert!((line[m] - sum).norm() < limit && (waveform.spectrum(s, -10.0) - sum).norm() < limit, "{s}");
        }
    }
}

#[test]
fn a_short_pulse_on_a_long_offset_keeps_its_band() {
    let values: Vec<f64> = (0..200_000).map(|i| 1.0 + (-(f64::from(i - 500) / 10.0).powi(2)).exp()).collect();
    let alone = Waveform::new(Pulse::Gaussian { width: 10.0 });
    assert!(sampled(0.0, 1.0, &values, 0.15).max_frequency(1e-3) >= alone.max_frequency(1e-2));
}

#[test]
fn bad_samples_are_refused() {
    let error = |step: f64, values: &[f64], cutoff: f64| SampledPulse::new(0.0, step, values, cutoff).unwrap_err();
    assert_eq!(error(1.0, &[], 0.1), SamplesError::Values);
    assert_eq!(error(1.0, &[1.0, f64::NAN], 0.1), SamplesError::Values);
    assert_eq!(error(0.0, &[1.0], 0.1), SamplesError::Times);
    assert_eq!(error(1.0, &[1.0], 0.6), SamplesError::Cutoff);
    assert_eq!(error(1.0, &[1.0], 1e-12), SamplesError::TooLong);
}
