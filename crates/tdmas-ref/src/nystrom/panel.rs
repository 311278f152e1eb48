//! A piece of contour as a polynomial curve over x in [−1, 1].
//!
//! The equation is solved exactly on these curves, so that the many knots of a spline disturb only the positions and
//! never the quadrature. Offsets from the panel's own start keep the digits of small distances.

use std::f64::consts::PI;
use std::ops::{Add, Mul};

use tdmas_geom::{Contour, SurfacePoint, Vec2};

use super::crowding::Crowding;
use super::rule::Rule;
use crate::gauss::sixteen_points;

/// How far the curve's degree exceeds the number of nodes.
const SPARE_DEGREE: usize = 2;
/// How densely a contour is sampled where it is not analytic.
const SAMPLES_PER_KNOT: usize = 12;
/// Halving stops at the rounding error of x.
const MOST_HALVINGS: u32 = 50;

/// A point of a panel.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// Its offset from the panel's anchor.
    pub(super) offset: Vec2,
    /// The outward normal, times |dr/dx|.
    pub(super) normal: Vec2,
}

/// The polynomial that stands in for a contour over an interval of its parameter.
pub(super) struct Panel {
    pub(super) anchor: Vec2,
    pub(super) rule: &'static Rule,
    pub(super) crowding: Crowding,
    /// The contour's curvature at the rule's nodes.
    pub(super) curvatures: Vec<f64>,
    /// The points at the rule's fine nodes.
    pub(super) fine: Vec<Place>,
    /// A bound on half the length.
    pub(super) radius: f64,
    middle: Vec2,
    chebyshev: Vec<Vec2>,
}

/// A function's Chebyshev coefficients up to `degree`, from its `samples` at x = cos(πj/n) for j from 0 to n.
fn chebyshev<T: Copy + Default + Add<Output = T> + Mul<f64, Output = T>>(samples: &[T], degree: usize) -> Vec<T> {
    let n = samples.len() - 1;
    let cosines: Vec<f64> = (0..2 * n).map(|j| (PI * j as f64 / n as f64).cos()).collect();
    let halved = |j: usize| if j == 0 || j == n { 0.5 } else { 1.0 };
    let coefficient = |m: usize| {
        let sum = (0..=n).fold(T::default(), |sum, j| sum + samples[j] * (halved(j) * cosines[m * j % (2 * n)]));
        sum * (2.0 * halved(m) / n as f64)
    };
    (0..=degree).map(coefficient).collect()
}

impl Panel {
    /// The panel of `order` nodes over an interval of the contour's parameter that holds so many `knots`.
    ///
    /// With no knot the curve interpolates the contour. With knots it is a least-squares fit, and so is the curvature:
    /// the ripple that rounded coordinates leave in a spline then averages out, as it does for the wave.
    pub(super) fn new(contour: &Contour, [from, to]: [f64; 2], order: usize, knots: usize, crowding: Crowding) -> Self {
        let (rule, degree) = (Rule::of(order), order + SPARE_DEGREE);
        let intervals = if knots == 0 { degree } else { 3 * degree + SAMPLES_PER_KNOT * knots };
        let point = |x: f64| contour.point(if x == 1.0 { to } else { from + (to - from) * (1.0 + x) / 2.0 });
        let samples: Vec<SurfacePoint> =
            (0..=intervals).map(|j| point((PI * j as f64 / intervals as f64).cos())).collect();
        let anchor = samples[intervals].position;
        let offsets: Vec<Vec2> = samples.iter().map(|sample| sample.position - anchor).collect();
        let nodes = rule.nodes.points.iter().map(|&x| crowding.map(x).0);
        let curvatures = if knots == 0 {
            nodes.map(|xi| point(xi).curvature).collect()
        } else {
            // The ends may be joints, where the curvature belongs to the neighbour.
            let mut values: Vec<f64> = samples.iter().map(|sample| sample.curvature).collect();
            (values[0], values[intervals]) = (values[1], values[intervals - 1]);
            let series = chebyshev(&values, order - 1);
            let at = |xi: f64| series.iter().enumerate().map(|(m, term)| term * (m as f64 * xi.acos()).cos()).sum();
            nodes.map(at).collect()
        };
        let chebyshev = chebyshev(&offsets, degree);
        let mut panel =
            Self { anchor, rule, crowding, curvatures, fine: Vec::new(), radius: 0.0, middle: Vec2::ZERO, chebyshev };
        // The two highest terms close the gaps to the neighbours. The degree is even.
        let (first_gap, last_gap) = (-panel.at(-1.0).offset, offsets[0] - panel.at(1.0).offset);
        panel.chebyshev[degree] += (last_gap + first_gap) / 2.0;
        panel.chebyshev[degree - 1] += (last_gap - first_gap) / 2.0;
        panel.fine = rule.fine.points.iter().map(|&x| panel.at(x)).collect();
        panel.radius = rule.fine.points.iter().map(|&xi| panel.curve(xi).normal.length()).fold(0.0, f64::max);
        panel.middle = panel.at(0.0).offset;
        panel
    }

    pub(super) fn order(&self) -> usize {
        self.rule.nodes.points.len()
    }

    pub(super) fn at(&self, x: f64) -> Place {
        let (xi, slope) = self.crowding.map(x);
        let Place { offset, normal } = self.curve(xi);
        Place { offset, normal: normal * slope }
    }

    /// As [`Self::at`], in the coordinate that is not crowded.
    pub(super) fn curve(&self, xi: f64) -> Place {
        // Clenshaw's recurrence and its derivative.
        let ([mut b1, mut b2], [mut d1, mut d2]) = ([Vec2::ZERO; 2], [Vec2::ZERO; 2]);
        for &coefficient in self.chebyshev[1..].iter().rev() {
            (d1, d2) = (b1 * 2.0 - d2 + d1 * (2.0 * xi), d1);
            (b1, b2) = (coefficient - b2 + b1 * (2.0 * xi), b1);
        }
        Place { offset: self.chebyshev[0] + b1 * xi - b2, normal: -(b1 + d1 * xi - d2).turn_90() }
    }

    /// r(`to`) − r(`from`) as the integral of the velocity, which keeps its digits however near the two are.
    pub(super) fn chord(&self, from: f64, to: f64) -> Vec2 {
        sixteen_points(from, to).fold(Vec2::ZERO, |sum, (x, weight)| sum + self.at(x).normal.turn_90() * weight)
    }

    /// Whether a target at this offset from the anchor may be at a complex x within `radii` of the middle.
    pub(super) fn is_within(&self, target: Vec2, radii: f64) -> bool {
        (target - self.middle).length_squared() < (self.crowding.spread(0.0, radii) * self.radius).powi(2)
    }

    /// Nodes x and weights that integrate a kernel singular at `target`, an offset from the anchor off the panel.
    pub(super) fn graded_rule(&self, target: Vec2) -> Vec<(f64, f64)> {
        let (fine, mut nodes) = (&self.rule.fine, Vec::new());
        let mut pending = vec![(0.0, 1.0, 0)];
        while let Some((middle, half, depth)) = pending.pop() {
            let distance = (target - self.at(middle).offset).length();
            if distance < self.radius * self.crowding.spread(middle, self.rule.fine_far * half) && depth < MOST_HALVINGS
            {
                pending.extend([-0.5, 0.5].map(|side| (middle + side * half, half / 2.0, depth + 1)));
            } else {
                nodes.extend(fine.points.iter().zip(&fine.weights).map(|(x, w)| (middle + half * x, half * w)));
            }
        }
        nodes
    }
}
