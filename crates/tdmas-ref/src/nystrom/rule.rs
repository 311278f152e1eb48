//! Polynomials on [−1, 1], held by their values at Gauss nodes.

use std::sync::OnceLock;

use super::crowding::Crowding;
use crate::gauss;

/// The most nodes of a panel. Orders are even, so that no node of a panel is one of its fine nodes.
pub(super) const MAX_ORDER: usize = 24;
/// The error at which plain Gauss quadrature is good enough for a target off the panel.
const QUADRATURE_ERROR: f64 = 1e-12;
/// So many halvings of [0, 1] leave less than the distance from an end to the nearest node of any panel.
const END_HALVINGS: i32 = 8;

/// Gauss nodes, with what interpolation needs.
pub(super) struct Nodes {
    pub(super) points: Vec<f64>,
    pub(super) weights: Vec<f64>,
    barycentric: Vec<f64>,
}

impl Nodes {
    fn new(count: usize) -> Self {
        let (points, weights): (Vec<f64>, Vec<f64>) = gauss::rule(count).into_iter().unzip();
        let sign = |j: usize| if j.is_multiple_of(2) { 1.0 } else { -1.0 };
        let barycentric = (0..count).map(|j| sign(j) * ((1.0 - points[j].powi(2)) * weights[j]).sqrt()).collect();
        Self { points, weights, barycentric }
    }

    /// Each node's Lagrange polynomial at `x`.
    pub(super) fn basis(&self, x: f64) -> Vec<f64> {
        let gap = |point: f64| if x == point { 1e-200 } else { x - point };
        let mut values: Vec<f64> =
            self.barycentric.iter().zip(&self.points).map(|(b, &point)| b / gap(point)).collect();
        let scale = values.iter().sum::<f64>().recip();
        values.iter_mut().for_each(|value| *value *= scale);
        values
    }

    /// The derivative of each Lagrange polynomial at node `i`.
    fn slopes_at_node(&self, i: usize) -> Vec<f64> {
        let slope = |j: usize| self.barycentric[j] / self.barycentric[i] / (self.points[i] - self.points[j]);
        let mut slopes: Vec<f64> = (0..self.points.len()).map(|j| if j == i { 0.0 } else { slope(j) }).collect();
        slopes[i] = -slopes.iter().sum::<f64>();
        slopes
    }

    /// By how much Gauss quadrature of each Lagrange polynomial times ln |x − t| exceeds the integral, for |t| < 1.
    fn log_excess(&self, t: f64) -> Vec<f64> {
        let count = self.points.len();
        // ∫ Pₙ ln |x − t| dx = 2 (Qₙ₊₁(t) − Qₙ₋₁(t))/(2n + 1), and a node's polynomial is w Σ (n + ½) Pₙ(node) Pₙ.
        let second_kind = legendre(t, [t.atanh(), t * t.atanh() - 1.0], count + 1);
        let mean = ((1.0 + t) * t.ln_1p() + (1.0 - t) * (-t).ln_1p()) / 2.0 - 1.0;
        let excess = |(&x, weight): (&f64, &f64)| {
            let first_kind = legendre(x, [1.0, x], count);
            let rest: f64 = (1..count).map(|n| first_kind[n] * (second_kind[n + 1] - second_kind[n - 1])).sum();
            weight * ((x - t).abs().ln() - mean - rest)
        };
        self.points.iter().zip(&self.weights).map(excess).collect()
    }

    /// The same on ln |ξ(x) − ξ(t)|. What crowding adds to the logarithm is nearly singular only at an end.
    fn crowded_log_excess(&self, t: f64, crowding: Crowding) -> Vec<f64> {
        let mut excess = self.log_excess(t);
        if crowding == Crowding::Even {
            return excess;
        }
        let (added, rule) = (|x: f64| crowding.secant(x, t).ln(), || self.points.iter().zip(&self.weights));
        excess.iter_mut().zip(rule()).for_each(|(excess, (&x, weight))| *excess += weight * added(x));
        let cut = |level: i32| if level > END_HALVINGS { 1.0 } else { 1.0 - 0.5_f64.powi(level) };
        for level in 0..=END_HALVINGS {
            let (middle, half) = (cut(level).midpoint(cut(level + 1)), (cut(level + 1) - cut(level)) / 2.0);
            for (x, weight) in rule().flat_map(|(x, w)| [-1.0, 1.0].map(|side| (side * (middle + half * x), half * w)))
            {
                let term = weight * added(x);
                excess.iter_mut().zip(self.basis(x)).for_each(|(excess, share)| *excess -= term * share);
            }
        }
        excess
    }
}

/// The solution of Legendre's recurrence at `x` that begins with `start`.
fn legendre(x: f64, start: [f64; 2], count: usize) -> Vec<f64> {
    let mut values = start.to_vec();
    for n in 1..count - 1 {
        values.push(((2 * n + 1) as f64 * x * values[n] - n as f64 * values[n - 1]) / (n + 1) as f64);
    }
    values
}

/// All that panels of one order share.
pub(super) struct Rule {
    /// Where the unknowns are.
    pub(super) nodes: Nodes,
    /// The denser nodes for targets nearby.
    pub(super) fine: Nodes,
    /// For each fine node, the basis of `nodes` there.
    pub(super) upsampling: Vec<Vec<f64>>,
    /// For each crowding, and each node as the target, the excess of the fine rule on the logarithm.
    own_log_excess: [OnceLock<Vec<Vec<f64>>>; 3],
    /// How many half-lengths from the panel's middle a target must be for `nodes` to integrate its kernel.
    pub(super) far: f64,
    /// The same for `fine`.
    pub(super) fine_far: f64,
    slopes: Vec<Vec<f64>>,
}

impl Rule {
    pub(super) fn of(order: usize) -> &'static Self {
        static RULES: [OnceLock<Rule>; MAX_ORDER + 1] = [const { OnceLock::new() }; MAX_ORDER + 1];
        RULES[order].get_or_init(|| {
            let (nodes, fine) = (Nodes::new(order), Nodes::new(2 * order + 4));
            // The error falls as ρ to minus the spare degree, with the target on the Bernstein ellipse ρ. The margin
            // is for the panel's bend.
            let far = |degree: usize| 1.15 * (-QUADRATURE_ERROR.ln() / degree as f64).cosh();
            Self {
                upsampling: fine.points.iter().map(|&x| nodes.basis(x)).collect(),
                own_log_excess: Default::default(),
                slopes: (0..order).map(|i| nodes.slopes_at_node(i)).collect(),
                far: far(2 * order),
                fine_far: far(3 * order + 8),
                nodes,
                fine,
            }
        })
    }

    /// By how much each fine node's weight overshoots on the logarithm of the distance from a node.
    pub(super) fn own_log_excess(&self, crowding: Crowding, node: usize) -> &[f64] {
        let table = || self.nodes.points.iter().map(|&t| self.fine.crowded_log_excess(t, crowding)).collect();
        &self.own_log_excess[crowding as usize].get_or_init(table)[node]
    }

    /// The derivatives of the basis of `nodes` at a point where it has these `values`.
    pub(super) fn slopes(&self, values: &[f64]) -> Vec<f64> {
        (0..values.len()).map(|j| values.iter().zip(&self.slopes).map(|(value, row)| value * row[j]).sum()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_corrected_rule_integrates_a_logarithm() {
        for order in (4..=MAX_ORDER).step_by(2) {
            let rule = Rule::of(order);
            for (node, &t) in rule.nodes.points.iter().enumerate() {
                let excess = rule.own_log_excess(Crowding::Even, node);
                let terms = rule.fine.points.iter().zip(&rule.fine.weights).zip(excess);
                let sum: f64 = terms.map(|((x, w), excess)| (x - t).powi(5) * (w * (x - t).abs().ln() - excess)).sum();
                let primitive = |d: f64| d.powi(6) / 6.0 * (d.ln() - 1.0 / 6.0);
                assert!((sum - (primitive(1.0 - t) - primitive(1.0 + t))).abs() < 1e-12, "order {order}");
            }
        }
    }

    #[test]
    fn the_crowded_rule_integrates_a_logarithm_along_the_curve() {
        for (order, crowding) in (4..=MAX_ORDER).step_by(2).zip([Crowding::Start, Crowding::End].into_iter().cycle()) {
            let rule = Rule::of(order);
            for (node, &t) in rule.nodes.points.iter().enumerate() {
                let (target, excess) = (crowding.map(t).0, rule.own_log_excess(crowding, node));
                let term = |((&x, weight), excess): ((&f64, &f64), &f64)| {
                    crowding.map(x).1 * (weight * (crowding.secant(x, t) * (x - t).abs()).ln() - excess)
                };
                let sum: f64 = rule.fine.points.iter().zip(&rule.fine.weights).zip(excess).map(term).sum();
                let primitive = |d: f64| d * (d.ln() - 1.0);
                assert!((sum - primitive(1.0 - target) - primitive(1.0 + target)).abs() < 1e-12, "order {order}");
            }
        }
    }
}
