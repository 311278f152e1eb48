//! The Bromwich line s = γ + 2πi m/P, and the way back from it.
//!
//! With t counted from before the echo starts, y(t) = (e^(γt)/P) Σₘ Y(sₘ) e^(2πi m t/P). The sum adds the signal of
//! one period later, times e^(−γP), and magnifies errors that are not causal by up to e^(γT) in a window T.

use std::f64::consts::TAU;

use num_complex::Complex64;
use tdmas_model::{LIGHT_SPEED, Problem, Source, Traces};

use super::chirp::{Chirp, phasor};
use super::screen::Screen;
use super::taper::Taper;
use crate::solver::Field;

/// The waveform counts as zero until it reaches this share of its peak.
const ONSET_LEVEL: f64 = 1e-15;
/// The relative rounding error of a response.
const ROUNDING: f64 = 1e-14;
/// The range of e^(γT). A larger one saves frequencies and loses digits.
const MAGNIFICATION: [f64; 2] = [30.0, 1e3];

/// The frequencies of one pass.
#[derive(Debug, Clone)]
pub(crate) struct Line {
    /// γ, in 1/s.
    pub(crate) damping: f64,
    /// T, in s.
    pub(crate) window: f64,
    /// How many frequencies there are.
    pub(crate) count: usize,
    /// Whether what gets through a screen within the window is too small to be computed.
    pub(super) is_opaque: bool,
    /// P, in s.
    period: f64,
    /// The waveform's time at which t = 0.
    origin: f64,
    taper: Option<Taper>,
    /// The share of the waveform's largest spectral value under which a frequency is left out.
    floor: f64,
}

impl Line {
    /// A line whose errors are about `level` times the echo's peak, for probes whose echoes travel `paths`.
    ///
    /// With a `band` in rad/s the waveform is smoothed to fit in it, and that error comes on top.
    /// A `screen` that passes nothing near the top of that band makes the smoothing needless.
    pub(super) fn new(
        problem: &Problem,
        paths: &[f64],
        level: f64,
        band: Option<f64>,
        screen: Option<&Screen>,
    ) -> Self {
        let waveform = &problem.waveform;
        if let Some(band) = band.filter(|_| screen.is_some()) {
            let unsmoothed = Self::new(problem, paths, level, None, screen);
            if unsmoothed.top_wavenumber() * LIGHT_SPEED <= band {
                return unsmoothed;
            }
        }
        // The last bound keeps the period half as long again as the window.
        let magnification = (level / ROUNDING).clamp(MAGNIFICATION[0], MAGNIFICATION[1]).min(level.powf(-2.0 / 3.0));
        let taper = band.map(|band| Taper::new(band, level / magnification));
        // Twice the reach leaves room for the filter of half the band.
        let origin = waveform.support(ONSET_LEVEL)[0] - taper.map_or(0.0, |taper| 2.0 * taper.reach());
        let shortest = paths.iter().copied().fold(f64::INFINITY, f64::min);
        // A window shorter than the rise would be so damped that the time before the onset folded into it.
        let window = (problem.time.end() - shortest / LIGHT_SPEED).max(waveform.support(0.5)[0]) - origin;
        let mut damping = magnification.ln() / window;
        let mut period = -level.ln() / damping;
        let mut floor = 0.03 * level / magnification;
        let mut top = band.unwrap_or_else(|| TAU * waveform.max_frequency(floor));
        let mut is_opaque = false;
        if let Some(screen) = screen {
            let passed = screen.passing(waveform, origin, top);
            let growth = passed.growth(window);
            (damping, is_opaque) = (damping + growth.rate, growth.is_opaque);
            // The level always counts, or two passes could share a period and what it folds back.
            period = (growth.nepers.max(1.5 * growth.rate * window) - level.ln()) / damping;
            top = band.unwrap_or_else(|| passed.top(damping, floor));
            // The faintest part of the waveform's spectrum may be all that gets through.
            floor = 0.0;
        }
        let count = ((top * period / TAU) as usize).saturating_add(2);
        Self { damping, window, count, is_opaque, period, origin, taper, floor }
    }

    /// A stand-in for a mesh that serves the one real frequency ω: its top is there, and it has no damping.
    pub(crate) fn up_to(angular: f64) -> Self {
        let period = TAU / angular;
        Self { damping: 0.0, window: period, count: 1, is_opaque: false, period, origin: 0.0, taper: None, floor: 0.0 }
    }

    /// sₘ.
    pub(crate) fn at(&self, m: usize) -> Complex64 {
        Complex64::new(self.damping, TAU * m as f64 / self.period)
    }

    /// The largest |k|, in 1/m.
    pub(crate) fn top_wavenumber(&self) -> f64 {
        self.at(self.count).norm() / LIGHT_SPEED
    }

    /// What multiplies the response at each frequency: W(s), or C s W(s) for a line current, after any smoothing.
    pub(crate) fn drive(&self, problem: &Problem) -> Vec<Complex64> {
        let mut drive = problem.waveform.spectrum_line(self.damping, TAU / self.period, self.count, self.origin);
        for (m, value) in drive.iter_mut().enumerate() {
            if let Source::LineCurrent { .. } = problem.source {
                *value *= self.at(m) * Source::line_factor(problem.polarization);
            }
            *value *= self.taper.map_or(Complex64::ONE, |taper| taper.at(self.at(m)));
        }
        drive
    }

    /// The first frequency that matters. A modulated pulse has nothing below it.
    pub(super) fn first_needed(&self, problem: &Problem) -> usize {
        let sizes: Vec<f64> = self.drive(problem).iter().map(|value| value.norm()).collect();
        let least = self.floor * sizes.iter().copied().fold(0.0, f64::max);
        sizes.iter().position(|&size| size >= least).unwrap_or(0)
    }

    /// The same frequencies with the waveform smoothed to `share` of the band, from 0.5 to 1. None if it is not smoothed.
    pub(super) fn narrowed(&self, share: f64) -> Option<Self> {
        Some(Self { taper: Some(self.taper?.narrowed(share)), ..self.clone() })
    }

    /// The fields on the problem's time grid, from the `responses` of all probes at each frequency.
    pub(super) fn invert(&self, problem: &Problem, paths: &[f64], responses: &[Vec<Field>]) -> Traces {
        let (grid, drive) = (problem.time, self.drive(problem));
        let chirp = Chirp::new(self.count, grid.count, (grid.step / self.period).fract());
        let mut traces = Traces::zeros(paths.len(), grid.count);
        for (probe, (trace, path)) in traces.probes.iter_mut().zip(paths).enumerate() {
            let start = grid.start - path / LIGHT_SPEED - self.origin;
            let silent = ((-start / grid.step).ceil() as usize).min(grid.count);
            let start = start + silent as f64 * grid.step;
            // The negative frequencies double each term but the first.
            let weights: Vec<Complex64> = (drive.iter().enumerate())
                .map(|(m, drive)| drive * phasor(m as f64, start / self.period) * if m == 0 { 1.0 } else { 2.0 })
                .collect();
            let sums = [0, 1, 2].map(|c| {
                chirp.real_sums(weights.iter().zip(responses).map(|(w, at)| w * at[probe][c]), grid.count - silent)
            });
            for (n, index) in (silent..grid.count).enumerate() {
                let gain = (self.damping * (start + n as f64 * grid.step)).exp() / self.period;
                let components = problem.polarization.components([0, 1, 2].map(|c| sums[c][n] * gain));
                (0..3).for_each(|c| trace[c][index] = components[c]);
            }
        }
        traces
    }
}
