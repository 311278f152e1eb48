//! A piece of contour as a polynomial curve over x in [−1, 1].
//!
//! The equation is solved exactly on these curves, so that the many knots of a spline disturb only the positions and
//! never the quadrature. Offsets from the panel's own start keep the digits of small distances.

use std::f64::consts::PI;

use tdmas_geom::{Contour, Vec2};

use super::rule::Rule;
use crate::gauss::sixteen_points;

/// How far the curve's degree exceeds the number of nodes.
const SPARE_DEGREE: usize = 2;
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

/// The curve through a contour's points at the Chebyshev extrema of an interval of its parameter.
pub(super) struct Panel {
    pub(super) anchor: Vec2,
    pub(super) rule: &'static Rule,
    /// The points at the rule's fine nodes.
    pub(super) fine: Vec<Place>,
    /// A bound on half the length.
    pub(super) radius: f64,
    middle: Vec2,
    chebyshev: Vec<Vec2>,
}

impl Panel {
    pub(super) fn new(contour: &Contour, [from, to]: [f64; 2], order: usize) -> Self {
        let degree = order + SPARE_DEGREE;
        let cosines: Vec<f64> = (0..2 * degree).map(|j| (PI * j as f64 / degree as f64).cos()).collect();
        let anchor = contour.jet(from).position;
        let parameter = |j: usize| if j == 0 { to } else { from + (to - from) * (1.0 + cosines[j]) / 2.0 };
        let halved = |j: usize| if j == 0 || j == degree { 0.5 } else { 1.0 };
        let samples: Vec<Vec2> =
            (0..=degree).map(|j| (contour.jet(parameter(j)).position - anchor) * halved(j)).collect();
        let coefficient = |n: usize| {
            let sum = (0..=degree).fold(Vec2::ZERO, |sum, j| sum + samples[j] * cosines[n * j % (2 * degree)]);
            sum * (2.0 * halved(n) / degree as f64)
        };
        let chebyshev = (0..=degree).map(coefficient).collect();
        let rule = Rule::of(order);
        let mut panel = Self { anchor, rule, fine: Vec::new(), radius: 0.0, middle: Vec2::ZERO, chebyshev };
        panel.fine = rule.fine.points.iter().map(|&x| panel.at(x)).collect();
        panel.radius = panel.fine.iter().map(|place| place.normal.length()).fold(0.0, f64::max);
        panel.middle = panel.at(0.0).offset;
        panel
    }

    pub(super) fn order(&self) -> usize {
        self.rule.nodes.points.len()
    }

    pub(super) fn at(&self, x: f64) -> Place {
        // Clenshaw's recurrence and its derivative.
        let ([mut b1, mut b2], [mut d1, mut d2]) = ([Vec2::ZERO; 2], [Vec2::ZERO; 2]);
        for &coefficient in self.chebyshev[1..].iter().rev() {
            (d1, d2) = (b1 * 2.0 - d2 + d1 * (2.0 * x), d1);
            (b1, b2) = (coefficient - b2 + b1 * (2.0 * x), b1);
        }
        Place { offset: self.chebyshev[0] + b1 * x - b2, normal: -(b1 + d1 * x - d2).turn_90() }
    }

    /// r(`to`) − r(`from`) as the integral of the velocity, which keeps its digits however near the two are.
    pub(super) fn chord(&self, from: f64, to: f64) -> Vec2 {
        sixteen_points(from, to).fold(Vec2::ZERO, |sum, (x, weight)| sum + self.at(x).normal.turn_90() * weight)
    }

    /// Whether a target at this offset from the anchor is within `radii` of the middle.
    pub(super) fn is_within(&self, target: Vec2, radii: f64) -> bool {
        (target - self.middle).length_squared() < (radii * self.radius).powi(2)
    }

    /// Nodes x and weights that integrate a kernel singular at `target`, an offset from the anchor off the panel.
    pub(super) fn graded_rule(&self, target: Vec2) -> Vec<(f64, f64)> {
        let (fine, mut nodes) = (&self.rule.fine, Vec::new());
        let mut pending = vec![(0.0, 1.0, 0)];
        while let Some((middle, half, depth)) = pending.pop() {
            let distance = (target - self.at(middle).offset).length();
            if distance < self.rule.fine_far * self.radius * half && depth < MOST_HALVINGS {
                pending.extend([-0.5, 0.5].map(|side| (middle + side * half, half / 2.0, depth + 1)));
            } else {
                nodes.extend(fine.points.iter().zip(&fine.weights).map(|(x, w)| (middle + half * x, half * w)));
            }
        }
        nodes
    }
}
