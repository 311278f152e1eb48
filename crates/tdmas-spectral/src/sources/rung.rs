//! How a layout of sources leads to a finer one. The residual of the boundary condition at one frequency shows how fast
//! the error falls, and where it does not.

use std::sync::OnceLock;

use tdmas_geom::Vec2;

use super::layout::{HotSpot, LOWEST_LEVEL, Layout, Resolution};
use super::least_squares::Method;
use crate::setup::Setup;

/// At this level the ripple is below rounding.
const HIGHEST_LEVEL: f64 = 40.0;
/// Below this level the residual falls unevenly, and its rate tells nothing.
const SETTLED_LEVEL: f64 = 6.5;
/// Values of [`Rung::rate`] that call for shallower sources, and that count as a setback.
const SLOW_RATE: f64 = 0.35;
const STALLED_RATE: f64 = 0.1;
/// So many setbacks in a row end the refinement.
const MOST_SETBACKS: u32 = 4;
/// A residual this small is rounding error, whatever the layout.
const ROUNDING_RESIDUAL: f64 = 1e-11;

/// One layout of a band.
pub(crate) struct Rung {
    resolution: Resolution,
    pub(crate) layout: Layout,
    /// At each matching point, at the pilot frequency.
    pub(crate) residuals: OnceLock<Vec<f64>>,
    /// How many rungs in a row have hardly lowered the residual.
    setbacks: u32,
}

fn next_level(level: f64) -> f64 {
    level + (0.25 * level + 0.5).min(2.0)
}

/// The coarse and the fine level at which to start for a relative error of `allowed`.
pub(crate) fn first_levels(allowed: f64) -> (Option<f64>, f64) {
    let coarse = (allowed < 3.0).then(|| (-0.5 * allowed.ln()).clamp(LOWEST_LEVEL, 14.0));
    (coarse, coarse.map_or(LOWEST_LEVEL, next_level))
}

impl Rung {
    pub(crate) fn new(setup: &Setup, wavenumber: f64, resolution: Resolution) -> Self {
        Self {
            layout: Layout::new(setup, wavenumber, &resolution),
            resolution,
            residuals: OnceLock::new(),
            setbacks: 0,
        }
    }

    fn residuals(&self) -> &[f64] {
        self.residuals.get().map_or(&[], Vec::as_slice)
    }

    fn residual(&self) -> f64 {
        self.residuals().iter().map(|residual| residual * residual).sum::<f64>().sqrt()
    }

    /// By how much the step from `coarse` multiplied the residual.
    fn gain(&self, coarse: Option<&Self>) -> f64 {
        coarse.filter(|_| self.residual() > ROUNDING_RESIDUAL).map_or(0.0, |coarse| self.residual() / coarse.residual())
    }

    /// If every rung multiplies the error by ρ, the rest add up to ρ/(1 − ρ) of the last change. That counts twice,
    /// because an error that falls slowly also falls unevenly, and two layouts may agree by chance.
    pub(crate) fn safety_factor(&self, coarse: Option<&Self>) -> f64 {
        let gain = self.gain(coarse).min(0.85);
        (2.0 * gain / (1.0 - gain)).max(1.0)
    }

    /// The fall of the residual from `coarse`, in e-folds for each unit of level. The ripple alone gives 1.
    fn rate(&self, coarse: Option<&Self>) -> f64 {
        let rise = coarse.map(|coarse| self.layout.level - coarse.layout.level);
        rise.filter(|_| self.layout.level > SETTLED_LEVEL).map_or(f64::INFINITY, |rise| -self.gain(coarse).ln() / rise)
    }

    /// A higher level everywhere and, if the last one gained less than it should, shallower sources where the residual
    /// is large. `None` if that has stopped helping.
    pub(crate) fn next(&self, setup: &Setup, wavenumber: f64, coarse: Option<&Self>, needs_qr: bool) -> Option<Self> {
        if self.setbacks >= MOST_SETBACKS || self.resolution.level >= HIGHEST_LEVEL {
            return None;
        }
        let (mut resolution, rate) = (self.resolution.clone(), self.rate(coarse));
        if rate < SLOW_RATE {
            resolution.hot_spots.extend(self.hot_spots());
        }
        resolution.level = next_level(resolution.level);
        let expected = self.residual() * (self.layout.level - resolution.level).exp();
        resolution.method = if needs_qr || rate < STALLED_RATE { Method::Qr } else { Method::for_residual(expected) };
        let next = Self::new(setup, wavenumber, resolution);
        let is_setback = rate < STALLED_RATE || self.residual() <= ROUNDING_RESIDUAL && !next.layout.sites.is_empty();
        Some(Self { setbacks: if is_setback { self.setbacks + 1 } else { 0 }, ..next })
    }

    /// Where the residual peaks, with sources less than half as deep.
    fn hot_spots(&self) -> impl Iterator<Item = HotSpot> {
        let (residuals, count) = (self.residuals(), self.residuals().len());
        let threshold = 0.3 * residuals.iter().copied().fold(0.0, f64::max);
        let is_peak = move |&i: &usize| {
            residuals[i] > threshold
                && (0..=8).all(|step| residuals[(i + 4 * count - 4 + step) % count] <= residuals[i])
        };
        let peaks = (0..count).filter(is_peak).map(|i| self.layout.points[i]);
        peaks.map(|point| HotSpot { stretch: point.stretch, arc: point.arc, depth: 0.4 * point.depth })
    }

    /// Where the residual is largest, unless it is only rounding.
    pub(crate) fn worst_place(&self) -> Option<Vec2> {
        let worst = self.residuals().iter().zip(&self.layout.points).max_by(|a, b| a.0.total_cmp(b.0))?;
        (*worst.0 > ROUNDING_RESIDUAL).then_some(worst.1.surface.position)
    }
}
