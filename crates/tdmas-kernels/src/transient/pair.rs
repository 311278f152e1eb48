//! The field of one combined source at one point: the paper's W functions.

use tdmas_geom::Vec2;

/// How a source acts on a point, with all times counted in steps.
///
/// In the Laplace domain, u and v are sums of K₀, K₁ and K₂ of kP. With ξ = ct/P and r = √(ξ² − 1), the step
/// responses of these are θ = acosh ξ, r and ξ r.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pair {
    /// T = P/cΔt.
    pub travel: f64,
    /// When the front arrives: T less the source's lead. Not negative.
    pub delay: f64,
    /// The shares of K₀ and K₁ in u.
    pub u: [f64; 2],
    /// The shares of K₀, K₁ and K₂ in v.
    pub v: [f64; 3],
}

impl Pair {
    /// A monopole of weight 1 − `alpha` plus a dipole of weight `alpha` along `axis`, with v taken along `normal`.
    ///
    /// `offset` runs from the source to the point. It and `lead` are in units of cΔt.
    pub fn new(offset: Vec2, lead: f64, alpha: f64, axis: Vec2, normal: Vec2) -> Self {
        let travel = offset.length_squared().sqrt();
        let toward = offset / travel;
        let (along_axis, along_normal, half_both) = (axis.dot(toward), normal.dot(toward), normal.dot(axis) / 2.0);
        Self {
            travel,
            delay: (travel - lead).max(0.0),
            u: [1.0 - alpha, alpha * along_axis],
            v: [-alpha * half_both, -(1.0 - alpha) * along_normal, -alpha * (along_normal * along_axis - half_both)],
        }
    }

    /// u and v at `time` after the amplitude steps from 0 to 1. This is the plain twin of [`super::fill_weights`].
    pub fn step_response(&self, time: f64) -> [f64; 2] {
        let excess = (time - self.delay).max(0.0) / self.travel;
        let root = (excess * (excess + 2.0)).sqrt();
        let theta = (excess + root).ln_1p();
        [self.u[0] * theta + self.u[1] * root, self.v[0] * theta + (self.v[1] + self.v[2] * (1.0 + excess)) * root]
    }
}
