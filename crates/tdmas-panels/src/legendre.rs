//! Legendre polynomials and Gauss rules on [0, 1].

use std::num::NonZeroUsize;
use std::sync::{LazyLock, OnceLock};

use gauss_quad::GaussLegendre;

/// No rule has more nodes, and no series more terms.
pub(crate) const MOST_NODES: usize = 96;

/// A place in [0, 1] and its weight.
pub(crate) type Node = (f64, f64);

/// The Gauss rule of `count` nodes, rising.
pub(crate) fn gauss(count: usize) -> &'static [Node] {
    static RULES: [OnceLock<Vec<Node>>; MOST_NODES] = [const { OnceLock::new() }; MOST_NODES];
    let beyond_one = count.clamp(1, MOST_NODES) - 1;
    RULES[beyond_one].get_or_init(|| {
        let rule = GaussLegendre::new(NonZeroUsize::MIN.saturating_add(beyond_one));
        let mut nodes: Vec<Node> = rule.iter().map(|&(x, weight)| (x.midpoint(1.0), weight / 2.0)).collect();
        nodes.sort_by(|a, b| a.0.total_cmp(&b.0));
        nodes
    })
}

/// Fills `values` with Pₙ(2t − 1), from n = 0.
#[inline]
pub(crate) fn polynomials(t: f64, values: &mut [f64]) {
    static RATIOS: LazyLock<[f64; MOST_NODES]> = LazyLock::new(|| std::array::from_fn(|n| n as f64 / (n + 1) as f64));
    let (x, mut before, mut now) = (2.0 * t - 1.0, 0.0, 1.0);
    for (value, ratio) in values.iter_mut().zip(RATIOS.iter()) {
        *value = now;
        (before, now) = (now, x * now + ratio * (x * now - before));
    }
}

/// ln ρ of the ellipse with foci 0 and 1 through (`along`, `across`). A function with its nearest singularity there has
/// Legendre coefficients that fall as ρ⁻ⁿ.
pub(crate) fn decay_rate(along: f64, across: f64) -> f64 {
    let sum = (along * along + across * across).sqrt() + ((1.0 - along).powi(2) + across * across).sqrt();
    sum.max(1.0).acosh()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_polynomials_are_orthogonal_under_the_rule() {
        let (mut values, mut products) = ([0.0; 7], [0.0; 7]);
        for &(t, weight) in gauss(7) {
            polynomials(t, &mut values);
            (0..7).for_each(|n| products[n] += weight * values[n] * values[4]);
        }
        assert!((0..7).all(|n| (products[n] - if n == 4 { 1.0 / 9.0 } else { 0.0 }).abs() < 1e-14));
    }
}
