//! Product quadrature for a target on or near a panel.
//!
//! G = −ln r · I₀(kr)/2π + smooth, and g = 1/2πr² + ln r · k I₁(kr)/2πr + smooth. So Gauss quadrature at the fine nodes
//! is mended by its error on ln r and on N·d/r², which does not depend on the frequency and is found once.

use std::f64::consts::TAU;

use num_complex::Complex64;
use tdmas_geom::Vec2;

use super::kernel::{Kernel, Pair};
use super::panel::{Panel, Place};

/// Nearer than this in x, a difference of two positions has too few digits for N·d.
const SHORT_CHORD: f64 = 0.02;

/// One fine node of a panel, as a target sees it.
struct Sample {
    distance: f64,
    /// N·d, with N the scaled normal and d the offset of the target.
    projection: f64,
    /// The excess of the Gauss rule on ln r.
    log_excess: f64,
    /// Its shortfall on N·d/2πr².
    angle_shortfall: f64,
}

/// How one panel acts on one target.
pub(super) struct NearField {
    samples: Vec<Sample>,
    is_corrected: bool,
}

impl NearField {
    /// For the panel's own node of this index. Its double layer has no singular part.
    pub(super) fn on_panel(panel: &Panel, node: usize) -> Self {
        let (rule, t) = (panel.rule, panel.rule.nodes.points[node]);
        let target = panel.at(t).offset;
        let sample = |((place, &x), &log_excess): ((&Place, &f64), &f64)| {
            let d = if (x - t).abs() < SHORT_CHORD { panel.chord(x, t) } else { target - place.offset };
            Sample { distance: d.length(), projection: place.normal.dot(d), log_excess, angle_shortfall: 0.0 }
        };
        let samples = panel
            .fine
            .iter()
            .zip(&rule.fine.points)
            .zip(rule.own_log_excess(panel.crowding, node))
            .map(sample)
            .collect();
        Self { samples, is_corrected: true }
    }

    /// For a target off the panel, at this offset from its anchor.
    pub(super) fn off_panel(panel: &Panel, target: Vec2) -> Self {
        let (fine, is_corrected) = (&panel.rule.fine, panel.is_within(target, panel.rule.fine_far));
        let mut samples = Vec::with_capacity(panel.fine.len());
        for (place, &weight) in panel.fine.iter().zip(&fine.weights) {
            let d = target - place.offset;
            let (distance, projection) = (d.length(), place.normal.dot(d));
            let weight = if is_corrected { weight } else { 0.0 };
            let angle_shortfall = -weight * projection / (TAU * distance * distance);
            samples.push(Sample {
                distance,
                projection,
                log_excess: weight * (distance / panel.radius).ln(),
                angle_shortfall,
            });
        }
        for (x, weight) in if is_corrected { panel.graded_rule(target) } else { Vec::new() } {
            let place = panel.at(x);
            let d = target - place.offset;
            let (log, angle) = ((d.length() / panel.radius).ln(), place.normal.dot(d) / (TAU * d.length_squared()));
            for (sample, share) in samples.iter_mut().zip(fine.basis(x)) {
                sample.log_excess -= weight * share * log;
                sample.angle_shortfall += weight * share * angle;
            }
        }
        Self { samples, is_corrected }
    }

    /// The largest distance at which [`Kernel::regular`] is needed.
    pub(super) fn reach(&self) -> f64 {
        if self.is_corrected { self.samples.iter().map(|sample| sample.distance).fold(0.0, f64::max) } else { 0.0 }
    }

    /// Sets `layers` to ∫ G L dx and ∫ g N·d L dx for the Lagrange polynomial L of each of the panel's nodes.
    #[inline(always)]
    pub(super) fn integrate(&self, panel: &Panel, kernel: &Kernel, layers: &mut [Pair]) {
        layers.fill([Complex64::ZERO; 2]);
        for ((sample, weight), basis) in self.samples.iter().zip(&panel.rule.fine.weights).zip(&panel.rule.upsampling) {
            let [single, double] = kernel.outgoing(sample.distance);
            let (mut single, mut double) = (single * weight, double * weight);
            if self.is_corrected {
                let [value, slope] = kernel.regular(sample.distance);
                single += value * sample.log_excess;
                double += slope * sample.log_excess;
            }
            let double = double * sample.projection + sample.angle_shortfall;
            for (layer, share) in layers.iter_mut().zip(basis) {
                *layer = [layer[0] + single * share, layer[1] + double * share];
            }
        }
    }
}
