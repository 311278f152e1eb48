//! What polynomials leave of the field where walls end, bend sharply or meet.
//!
//! In the widest opening θ the field goes as r^α with α = π/θ. A wall also has two lengths of its own, 1/|k even| and
//! 1/|k odd|, within which the field changes its law. The factors are rough. They were checked on random strips, boxes
//! and junctions of metal, film and dielectric, against solutions to a hundredth of the tolerance.

use std::f64::consts::PI;

use tdmas_geom::Vec2;

/// n polynomials on a panel with the grading power p resolve about this many times n^(−2p) of its length.
const RESOLVED: f64 = 2.0;
/// What multiplies the loss of the leading singularity.
const OF_SINGULARITY: f64 = 0.3;

/// A vertex, as one of its edges sees it at one frequency.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tip {
    pub(crate) position: Vec2,
    /// 1 at a free end or a junction, and the square of the turn at a slight corner.
    pub(crate) severity: f64,
    /// α.
    pub(crate) exponent: f64,
    /// p.
    pub(crate) power: f64,
    /// Within this length a good conductor's current stops growing in TM. It is zero for a perfect one.
    pub(crate) even_length: f64,
    /// Within this length the jump in the field falls to what the other edges allow, and the jump's share of the echo.
    pub(crate) odd_length: f64,
    pub(crate) odd_share: f64,
}

impl Tip {
    /// The relative error at a far probe, with `count` polynomials on a panel that is `share` of the `reference` length.
    pub(crate) fn error(&self, share: f64, reference: f64, count: usize) -> f64 {
        let (alpha, resolved) = (self.exponent, (RESOLVED * (count as f64).powf(-2.0 * self.power)).min(1.0) * share);
        // The grading makes r^α a polynomial if pα is a whole number.
        let singular =
            OF_SINGULARITY * (PI * self.power * alpha).sin().powi(2) * (resolved / RESOLVED).powf(2.0 * alpha);
        let [even, odd] = [self.even_length, self.odd_length].map(|length| length / reference);
        let softened =
            resolved.min(even).powf(2.0 * alpha) * (resolved / even.min(1.0)).min(1.0).powf(2.0 - 2.0 * alpha);
        let pinched = self.odd_share * resolved * (resolved / odd).min(1.0);
        self.severity * (singular + softened + pinched)
    }
}
