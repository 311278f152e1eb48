//! Each waveform's closed forms against its own samples.

use std::f64::consts::TAU;

use num_complex::Complex64;
use tdmas_model::{Pulse, Waveform};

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
