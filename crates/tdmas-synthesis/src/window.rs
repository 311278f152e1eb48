//! The damped Fourier series that stands for the Laplace transform over one window of time.
//!
//! With τ the time since the origin and sₘ = γ + 2πi m/Tₚ, f(τ) = (2/Tₚ) e^(γτ) Re Σ′ F(sₘ) e^(2πi mτ/Tₚ), where the
//! term m = 0 counts half. The series adds e^(−γTₚ) f(τ + Tₚ), the *aliasing*, and magnifies errors of F by e^(γτ).

use std::f64::consts::TAU;

use num_complex::Complex64;
use tdmas_model::TimeGrid;

use crate::chirp::ChirpSum;
use crate::reception::{Drive, Reception};

/// Tₚ over the length of the window. A longer period needs more frequencies, and a shorter one more digits.
const PERIOD_OVER_WINDOW: f64 = 2.5;
/// The same for a target so loose that it only serves for a rough figure.
const ROUGH_PERIOD_OVER_WINDOW: f64 = 1.6;
/// The relative error of a transfer function that rounding alone may cause.
const ROUNDING: f64 = 2e-15;
/// The pulse is taken to start where it is this far below the target. An echo may be its third derivative, whose
/// front is a few hundred times stronger.
const FRONT_SHARE: f64 = 1e-4;
/// A cavity integrates what diffuses into it, and so may grow by this much more within a period.
const RISE_OF_INTEGRAL: f64 = 4.0;
/// No damping makes up for more e-folds of growth.
const MOST_GROWTH: f64 = 40.0;
/// The loosest target for a solution. A looser one would save little, and the estimates assume that errors are small.
pub(crate) const LOOSEST_TARGET: f64 = 0.02;
/// The smallest target. Beyond it rounding decides the error.
pub(crate) const LEAST_TARGET: f64 = 1e-12;

/// The parameters of the series.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Window {
    /// The error aimed at, relative to the strongest echo at any time.
    pub(crate) target: f64,
    /// The time before which no output responds, and the time at which the pulse starts.
    pub(crate) origin: f64,
    start: f64,
    /// From the origin to the last time wanted.
    pub(crate) length: f64,
    pub(crate) period: f64,
    /// γ.
    pub(crate) damping: f64,
    /// Up to this long after the origin the series still shows the size of an echo.
    horizon: f64,
    /// Whether every first echo has passed by the horizon. If not, a stronger one may be yet to come.
    sees_all_echoes: bool,
    /// By how much a field that diffuses may yet grow after the horizon.
    growth: f64,
}

impl Window {
    /// The window up to `end`, which must be after the first arrival.
    pub(crate) fn new(drive: &Drive, reception: &Reception, end: f64, target: f64) -> Self {
        let waveform = &drive.waveform;
        let start = waveform.support(FRONT_SHARE * target)[0];
        let origin = start + reception.earliest;
        // The floor keeps the damping in range when the window ends just as the pulse begins.
        let rise = waveform.rise_rate().map_or(0.0, |rate| rate / TAU);
        let length = (end - origin).max(0.1 / waveform.max_frequency(0.1).max(rise));
        let ratio = if target > LOOSEST_TARGET { ROUGH_PERIOD_OVER_WINDOW } else { PERIOD_OVER_WINDOW };
        let since_rise = (length - (waveform.support(0.5)[0] - start)).max(length / 4.0);
        let is_diffusing = drive.diffusion > 0.0;
        let growth = if is_diffusing {
            RISE_OF_INTEGRAL * (drive.diffusion / (4.0 * since_rise)).min(MOST_GROWTH).exp()
        } else {
            1.0
        };
        let with_aliasing = |aliasing: f64, sees_all_echoes: bool| {
            let efolds = (growth / aliasing).ln();
            let most_magnification = (target / (200.0 * ROUNDING)).max(10.0);
            // The pulse's front, one period early, comes back multiplied by 1/aliasing.
            let guard = start - waveform.support(FRONT_SHARE * target * aliasing)[0];
            let period = (length * ratio.max(efolds / most_magnification.ln())).max(length + guard);
            let damping = efolds / period;
            let horizon = length + ((period - length - guard) / 2.0).min(-0.4 * target.ln() / damping);
            let horizon = if is_diffusing { length } else { horizon };
            Self { target, origin, start, length, period, damping, horizon, sees_all_echoes, growth }
        };
        let hopeful = with_aliasing(target / 16.0, true);
        let last_echo = waveform.support(0.3)[1] + reception.latest;
        if last_echo <= origin + hopeful.horizon { hopeful } else { with_aliasing(target / 256.0, false) }
    }

    #[cfg(test)]
    pub(crate) fn for_tests(origin: f64, period: f64, damping: f64) -> Self {
        let length = period / PERIOD_OVER_WINDOW;
        Self {
            target: 1e-3,
            origin,
            start: origin,
            length,
            period,
            damping,
            horizon: length,
            sees_all_echoes: true,
            growth: 1.0,
        }
    }

    pub(crate) fn aliasing(&self) -> f64 {
        (-self.damping * self.period).exp()
    }

    /// The step in angular frequency.
    pub(crate) fn spacing(&self) -> f64 {
        TAU / self.period
    }

    pub(crate) fn frequency(&self, index: usize) -> Complex64 {
        Complex64::new(self.damping, index as f64 * self.spacing())
    }

    /// By how much an error at the end of the window is magnified, beside one at the peak of the first echo.
    pub(crate) fn magnification(&self, drive: &Drive) -> f64 {
        let rise = drive.waveform.support(0.5)[0] - self.start;
        (self.damping * (self.length - rise)).exp().max(1.0)
    }

    /// The angular frequency up to which the pulse matters. For a pulse with a kink, the first band to try.
    pub(crate) fn first_top(&self, drive: &Drive) -> f64 {
        let waveform = &drive.waveform;
        let level = self.target * (1.5 / self.magnification(drive)).min(0.1);
        let diffused = (drive.diffusion > 0.0).then(|| drive.diffused_top(self.damping, level));
        if waveform.kink().is_none() {
            return diffused.unwrap_or_else(|| drive.least_top.max(TAU * waveform.max_frequency(level)));
        }
        // The smoothing kernel must die out within the part of the period that is not used.
        let for_kernel = -10.0 * (self.target * self.aliasing()).ln() / (self.period - self.length);
        let of_pulse = TAU * waveform.max_frequency(0.01 * self.target.max(0.03));
        self.top_over_cutoff() * for_kernel.max(diffused.map_or(of_pulse, |top| top.min(of_pulse)))
    }

    /// Where [`smoothing`] has fallen far enough to stop, over its cutoff.
    fn top_over_cutoff(&self) -> f64 {
        (self.damping * self.length - self.target.ln()).powf(1.0 / 8.0)
    }

    /// The sum on a grid that shows every peak up to the horizon.
    pub(crate) fn overview(&self, terms: usize) -> ChirpSum {
        let step = self.period / (2.0 * terms as f64);
        ChirpSum::new(self, terms, TimeGrid::through(self.origin, self.origin + self.horizon, step))
    }

    /// The error that no layout can lower, in units of the field: aliasing, the pulse's front, and rounding. It grows
    /// with the `strongest` field of the [`Self::overview`], which may be far above the field in the window.
    pub(crate) fn floor(&self, drive: &Drive, reception: &Reception, strongest: f64) -> f64 {
        let unseen = if self.sees_all_echoes { 0.0 } else { reception.gain * drive.peak() };
        let others = 200.0 * FRONT_SHARE * self.target + ROUNDING * self.magnification(drive);
        self.aliasing() * (self.growth * strongest).max(unseen) + others * strongest
    }

    /// A target that brings the relative `floor` well under `tolerance`, if it is not there and one exists.
    pub(crate) fn better_target(&self, floor: f64, tolerance: f64) -> Option<f64> {
        // A field that lies under the floor is mostly error, and the true one is weaker still.
        let expected = if floor > 1.0 { 10.0 * floor } else { floor };
        (floor > 0.4 * tolerance && self.target > LEAST_TARGET).then(|| self.target_for(expected, tolerance))
    }

    /// The target at which the relative `floor` of this window would be a tenth of `tolerance`.
    pub(crate) fn target_for(&self, floor: f64, tolerance: f64) -> f64 {
        (self.target * 0.1 * tolerance / floor).max(LEAST_TARGET)
    }

    /// The cutoff of the [`smoothing`] that a series of `count` terms allows.
    pub(crate) fn cutoff(&self, count: usize) -> f64 {
        count as f64 * self.spacing() / self.top_over_cutoff()
    }

    /// What multiplies the transfer functions in a series of `count` terms. A kink in the pulse is smoothed.
    pub(crate) fn smoothed_drive(&self, drive: &Drive, count: usize) -> Vec<Complex64> {
        let spectrum = drive.waveform.spectrum_line(self.damping, self.spacing(), count, self.start);
        let term = |(index, value): (usize, Complex64)| {
            let s = self.frequency(index);
            let filter = drive.waveform.kink().map_or(Complex64::ONE, |_| smoothing(s, self.cutoff(count)));
            value * filter * drive.factor(s) * (if index == 0 { 1.0 } else { 2.0 } / self.period)
        };
        spectrum.into_iter().enumerate().map(term).collect()
    }
}

/// The low-pass filter exp(−(s/`cutoff`)⁸). It is entire, so its kernel is short, and undoing the damping does not
/// raise a long tail as it would after a sharp cut.
pub(crate) fn smoothing(s: Complex64, cutoff: f64) -> Complex64 {
    (-(s / cutoff).powi(8)).exp()
}
