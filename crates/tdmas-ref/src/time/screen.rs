//! How walls between the source and the probes change the choice of frequencies.
//!
//! A slab passes e^(−γt), which is e^(−√(sτ)) in a metal with τ = μσt². That ends the band far below a short pulse's. It
//! also makes the field rise as e^(−τ/4t), so it may be far larger after the window than within it. The Bromwich line
//! then goes by the saddle point for the window's end, where the terms of the sum are no larger than the field.

use num_complex::Complex64;
use tdmas_model::{Conductor, Waveform};

/// A response that has lost more nepers than this is too near the end of double precision's range.
const MOST_NEPERS: f64 = 520.0;
/// The ratio of neighbouring dampings in the search for the saddle point.
const RUNG: f64 = 1.15;
/// That of neighbouring frequencies in the search for the top, which is so small that each pass gets a top of its own.
const FINE_RUNG: f64 = 1.01;

/// Slabs, each with its thickness.
pub(crate) struct Screen(pub(crate) Vec<(Conductor, f64)>);

/// A waveform behind a screen.
pub(super) struct Passed<'a> {
    screen: &'a Screen,
    waveform: &'a Waveform,
    origin: f64,
    /// The top of the waveform's own band, in rad/s.
    band: f64,
}

/// How a field grows at the end of the window.
pub(super) struct Growth {
    /// In 1/s. It is zero if the field has stopped rising.
    pub(super) rate: f64,
    /// How much it has still to grow.
    pub(super) nepers: f64,
    /// Whether it is still too small to be computed.
    pub(super) is_opaque: bool,
}

impl Screen {
    /// The waveform, with its time counted from `origin` and nothing above `band` in rad/s, behind this screen.
    pub(super) fn passing<'a>(&'a self, waveform: &'a Waveform, origin: f64, band: f64) -> Passed<'a> {
        Passed { screen: self, waveform, origin, band }
    }

    fn nepers(&self, s: Complex64) -> f64 {
        self.0.iter().map(|(medium, thickness)| medium.propagation(s).re * thickness).sum()
    }
}

impl Passed<'_> {
    /// Points on the line of this damping, with ω rising by `ratio` up to the band.
    fn ladder(&self, damping: f64, ratio: f64) -> impl Iterator<Item = Complex64> {
        let rungs = std::iter::successors(Some(damping / 16.0), move |omega| Some(omega * ratio));
        let count = ((16.0 * self.band / damping).ln() / ratio.ln()).clamp(0.0, 1e4) as usize + 1;
        rungs.take(count).map(move |omega| Complex64::new(damping, omega))
    }

    /// The logarithm of the largest |s^`power` W(s) e^(−γt)| on the line of this damping.
    fn log_peak(&self, damping: f64, power: f64) -> f64 {
        let size = |s: Complex64| self.waveform.spectrum(s, self.origin).norm().ln() + power * s.norm().ln();
        self.ladder(damping, 2.0).map(|s| size(s) - self.screen.nepers(s)).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The field at the time T is at most about e^(γT) max |s W(s) e^(−γt)| for any damping γ. The least of those bounds
    /// is at the saddle point, and the one at γ = 1/T holds for some time after the window.
    pub(super) fn growth(&self, window: f64) -> Growth {
        let bound = |damping: f64| damping * window + self.log_peak(damping, 1.0);
        let (mut damping, late) = (window.recip(), bound(window.recip()));
        let mut growth = Growth { rate: 0.0, nepers: 0.0, is_opaque: false };
        while damping * window < 2.0 * MOST_NEPERS {
            damping *= RUNG;
            let nepers = late - bound(damping);
            if !(nepers.is_finite() && nepers > growth.nepers - 3.0) {
                break;
            }
            if nepers > growth.nepers {
                (growth.rate, growth.nepers) = (damping, nepers);
            }
        }
        let loss = self.screen.nepers((growth.rate + window.recip()).into());
        Growth { is_opaque: !(loss.max(growth.rate * window) < MOST_NEPERS), ..growth }
    }

    /// The ω above which the terms are under `floor` times the largest.
    ///
    /// The waveform counts as flat out there, so that no narrow peak of its spectrum is missed. The factor s³ allows for
    /// the width of the band, and for a line current and a wall that each favour high frequencies.
    pub(super) fn top(&self, damping: f64, floor: f64) -> f64 {
        let [start, end] = self.waveform.support(1e-3);
        let flat = (self.waveform.peak() * (end - start)).ln();
        let least = self.log_peak(damping, 3.0) + floor.ln();
        let matters = |s: &Complex64| !(flat + 3.0 * s.norm().ln() - self.screen.nepers(*s) < least);
        self.ladder(damping, FINE_RUNG).filter(matters).last().map_or(self.band, |s| (s.im * FINE_RUNG).min(self.band))
    }
}
