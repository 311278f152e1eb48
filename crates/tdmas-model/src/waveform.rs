//! The source's time dependence w(t), its spectrum, and its extent in time and frequency.

use std::f64::consts::{E, PI, SQRT_2, TAU};

use num_complex::Complex64;

use crate::SampledPulse;

/// The form of a waveform about its delay. Below, t is the time since the delay and x = t/width.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Pulse {
    /// exp(−x²).
    Gaussian {
        /// In s.
        width: f64,
    },
    /// −√(2e) x exp(−x²), which peaks at 1.
    GaussianDerivative {
        /// In s.
        width: f64,
    },
    /// cos(2πft) exp(−x²).
    ModulatedGaussian {
        /// f, in Hz.
        frequency: f64,
        /// In s.
        width: f64,
    },
    /// (1 − 2y²) exp(−y²) with y = πft.
    Ricker {
        /// f, in Hz.
        frequency: f64,
    },
    /// exp(−αt) − exp(−βt) for t > 0, and zero before.
    DoubleExponential {
        /// α, in 1/s: positive, and not equal to β.
        alpha: f64,
        /// β, in 1/s: positive.
        beta: f64,
    },
    /// Samples on their own time axis, made smooth.
    Sampled(SampledPulse),
}

/// w(t) = `amplitude` · `pulse`(t − `delay`), for all t.
#[derive(Debug, Clone, PartialEq)]
pub struct Waveform {
    /// Its form.
    pub pulse: Pulse,
    /// In V/m or A/m for a plane wave, and in A or V for a line current.
    pub amplitude: f64,
    /// In s.
    pub delay: f64,
}

impl Waveform {
    /// The pulse with unit amplitude and its customary delay.
    pub fn new(pulse: Pulse) -> Self {
        let delay = match pulse {
            Pulse::Gaussian { width }
            | Pulse::GaussianDerivative { width }
            | Pulse::ModulatedGaussian { width, .. } => 5.0 * width,
            Pulse::Ricker { frequency } => SQRT_2 / frequency,
            Pulse::DoubleExponential { .. } | Pulse::Sampled(_) => 0.0,
        };
        Self { pulse, amplitude: 1.0, delay }
    }

    /// w(t).
    pub fn value(&self, t: f64) -> f64 {
        self.value_and_slope(t)[0]
    }

    /// w(t) and w′(t).
    pub fn value_and_slope(&self, t: f64) -> [f64; 2] {
        let t = t - self.delay;
        // p(x) exp(−x²), given p and p′.
        let under_bell = |width: f64, factor: &dyn Fn(f64) -> [f64; 2]| {
            let x = t / width;
            let ([p, slope], bell) = (factor(x), (-x * x).exp());
            if bell > 0.0 { [p * bell, (slope - 2.0 * x * p) * bell / width] } else { [0.0; 2] }
        };
        let unit = match self.pulse {
            Pulse::Gaussian { width } => under_bell(width, &|_| [1.0, 0.0]),
            Pulse::GaussianDerivative { width } => under_bell(width, &|x| [x, 1.0].map(|v| -(2.0 * E).sqrt() * v)),
            Pulse::ModulatedGaussian { frequency, width } => under_bell(width, &|x| {
                let rate = TAU * frequency * width;
                let (sin, cos) = (rate * x).sin_cos();
                [cos, -rate * sin]
            }),
            Pulse::Ricker { frequency } => under_bell(1.0 / (PI * frequency), &|y| [1.0 - 2.0 * y * y, -4.0 * y]),
            Pulse::DoubleExponential { alpha, beta } if t > 0.0 => {
                let (slow, fast) = ((-alpha * t).exp(), (-beta * t).exp());
                [slow - fast, beta * fast - alpha * slow]
            }
            Pulse::DoubleExponential { .. } => [0.0; 2],
            Pulse::Sampled(ref pulse) => pulse.value_and_slope(t),
        };
        unit.map(|value| value * self.amplitude)
    }

    /// ∫ w(t) exp(−s (t − `origin`)) dt over all t, for Re s ≥ 0.
    ///
    /// An `origin` near the pulse's start keeps the result in range however long the delay is.
    pub fn spectrum(&self, s: Complex64, origin: f64) -> Complex64 {
        let lag = -s * (self.delay - origin);
        let bell = |s: Complex64, width: f64| PI.sqrt() * width * ((s * width / 2.0).powi(2) + lag).exp();
        let unit = match self.pulse {
            Pulse::Gaussian { width } => bell(s, width),
            Pulse::GaussianDerivative { width } => (E / 2.0).sqrt() * s * width * bell(s, width),
            Pulse::ModulatedGaussian { frequency, width } => {
                let carrier = Complex64::new(0.0, TAU * frequency);
                (bell(s - carrier, width) + bell(s + carrier, width)) / 2.0
            }
            Pulse::Ricker { frequency } => {
                let width = 1.0 / (PI * frequency);
                -(s * width).powi(2) / 2.0 * bell(s, width)
            }
            Pulse::DoubleExponential { alpha, beta } => (beta - alpha) * lag.exp() / ((s + alpha) * (s + beta)),
            Pulse::Sampled(ref pulse) => pulse.spectrum(s, origin - self.delay),
        };
        unit * self.amplitude
    }

    /// [`Self::spectrum`] at s = `damping` + i m `spacing` for m below `count`.
    pub fn spectrum_line(&self, damping: f64, spacing: f64, count: usize, origin: f64) -> Vec<Complex64> {
        if let Pulse::Sampled(pulse) = &self.pulse {
            let line = pulse.spectrum_line(damping, spacing, count, origin - self.delay);
            return line.into_iter().map(|unit| unit * self.amplitude).collect();
        }
        (0..count).map(|m| self.spectrum(Complex64::new(damping, m as f64 * spacing), origin)).collect()
    }

    /// The times before and after which |w| stays under `level` (below 1) times its peak.
    pub fn support(&self, level: f64) -> [f64; 2] {
        let about = |half: f64| [-half, half];
        let relative = match self.pulse {
            Pulse::Gaussian { width } | Pulse::ModulatedGaussian { width, .. } => {
                about(width * bell_edge(0, 1.0, level))
            }
            Pulse::GaussianDerivative { width } => about(width * bell_edge(1, (2.0 * E).sqrt(), level)),
            Pulse::Ricker { frequency } => about(bell_edge(2, 2.0, level) / (PI * frequency)),
            Pulse::DoubleExponential { alpha, beta } => {
                [0.0, -(level * double_exponential_peak(alpha, beta)).ln() / alpha.min(beta)]
            }
            Pulse::Sampled(ref pulse) => pulse.support(level),
        };
        relative.map(|t| t + self.delay)
    }

    /// The frequency in Hz above which the size of the spectrum stays under `level` (below 1) times its peak.
    ///
    /// For a sampled pulse it is also so high that all frequencies above it add up to under `level` times the peak of w.
    pub fn max_frequency(&self, level: f64) -> f64 {
        // The spectrum of exp(−x²) is exp(−y²) with y = π f width.
        match self.pulse {
            Pulse::Gaussian { width } => bell_edge(0, 1.0, level) / (PI * width),
            Pulse::GaussianDerivative { width } => bell_edge(1, (2.0 * E).sqrt(), level) / (PI * width),
            Pulse::ModulatedGaussian { frequency, width } => frequency + bell_edge(0, 1.0, level) / (PI * width),
            Pulse::Ricker { frequency } => frequency * bell_edge(2, E, level),
            Pulse::DoubleExponential { alpha, beta } => {
                // (ω² + α²)(ω² + β²) = (αβ/level)².
                let (mean, half_gap) = ((alpha * alpha + beta * beta) / 2.0, (alpha * alpha - beta * beta) / 2.0);
                (half_gap.hypot(alpha * beta / level) - mean).sqrt() / TAU
            }
            Pulse::Sampled(ref pulse) => pulse.max_frequency(level),
        }
    }

    /// The largest |w|.
    pub fn peak(&self) -> f64 {
        let unit = match self.pulse {
            Pulse::DoubleExponential { alpha, beta } => double_exponential_peak(alpha, beta),
            Pulse::Sampled(ref pulse) => pulse.peak(),
            _ => 1.0,
        };
        unit * self.amplitude.abs()
    }

    /// The time at which w′ jumps, if it does. The spectrum then falls only as 1/f², and no band holds all of it.
    pub fn kink(&self) -> Option<f64> {
        matches!(self.pulse, Pulse::DoubleExponential { .. }).then_some(self.delay)
    }

    /// The rate in 1/s at which it rises after its kink, if it has one. A long tail can raise the spectrum's peak so high
    /// that [`Self::max_frequency`] lies far below this.
    pub fn rise_rate(&self) -> Option<f64> {
        if let Pulse::DoubleExponential { alpha, beta } = self.pulse { Some(alpha.max(beta)) } else { None }
    }
}

/// The largest x at which `factor` · x^`power` · exp(−x²) equals `level`, by fixed-point iteration from above.
fn bell_edge(power: i32, factor: f64, level: f64) -> f64 {
    (0..12).fold(30.0_f64, |x, _| (factor * x.powi(power) / level).ln().sqrt())
}

fn double_exponential_peak(alpha: f64, beta: f64) -> f64 {
    let time = (beta / alpha).ln() / (beta - alpha);
    ((-alpha * time).exp() - (-beta * time).exp()).abs()
}
