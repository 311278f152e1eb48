//! Gauss–Legendre quadrature, plain and adaptive.

use std::num::NonZeroUsize;
use std::sync::LazyLock;

use gauss_quad::GaussLegendre;

use crate::solver::Field;

/// The nodes and weights of the rule with `count` points on [−1, 1], in ascending order.
pub(crate) fn rule(count: usize) -> Vec<(f64, f64)> {
    let rule = GaussLegendre::new(NonZeroUsize::new(count).unwrap_or(NonZeroUsize::MIN));
    let mut points: Vec<(f64, f64)> = rule.nodes().copied().zip(rule.weights().copied()).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points
}

/// The 16-point rule on [`from`, `to`].
pub(crate) fn sixteen_points(from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
    static RULE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| rule(16));
    let half = (to - from) / 2.0;
    RULE.iter().map(move |&(node, weight)| (from + half * (1.0 + node), half * weight))
}

/// ∫ f from 0 to `end`, halving from `pieces` equal intervals until rounding error is near.
pub(crate) fn integrate(end: f64, pieces: usize, f: impl Fn(f64) -> Field) -> Field {
    /// Two halves are far better than the whole, so they are taken when the two agree to this share of ∫ |f|.
    const AGREEMENT: f64 = 1e-12;
    const MOST_HALVINGS: u32 = 40;
    let size = |field: &Field| field.iter().map(|value| value.l1_norm()).sum::<f64>();
    let over = |from: f64, to: f64| {
        sixteen_points(from, to).fold((Field::default(), 0.0), |(sum, mass), (x, weight)| {
            let value = f(x);
            (std::array::from_fn(|c| sum[c] + value[c] * weight), mass + size(&value) * weight)
        })
    };
    let (mut pending, mut mass) = (Vec::new(), 0.0);
    for piece in 0..pieces {
        let [from, to] = [piece, piece + 1].map(|i| end * i as f64 / pieces as f64);
        let (whole, part) = over(from, to);
        mass += part;
        pending.push((from, to, whole, 0));
    }
    let mut total = Field::default();
    while let Some((from, to, whole, depth)) = pending.pop() {
        let middle = from.midpoint(to);
        let (left, right) = (over(from, middle).0, over(middle, to).0);
        if size(&std::array::from_fn(|c| left[c] + right[c] - whole[c])) > AGREEMENT * mass && depth < MOST_HALVINGS {
            pending.extend([(from, middle, left, depth + 1), (middle, to, right, depth + 1)]);
        } else {
            total = std::array::from_fn(|c| total[c] + left[c] + right[c]);
        }
    }
    total
}
