//! The four integrals between two functions, side by side, in sums that the compiler turns into SIMD.
//!
//! Every sum here runs in its innermost loop. The compiler may not reorder such a loop, and so works across the lanes.

/// One real number for each of the four integrals of a [`crate::entry::Entry`].
pub(crate) type Lanes = [f64; 4];

/// Whether the function that it stands in is compiled with a fused multiply-add. Without one, `mul_add` is slow.
macro_rules! is_fused {
    () => {
        multiversion::target::target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"))
    };
}
pub(crate) use is_fused;

/// Adds `a` times `b` to `sum`, lane by lane.
#[inline(always)]
pub(crate) fn add_product(is_fused: bool, sum: &mut Lanes, a: &Lanes, b: &Lanes) {
    for lane in 0..4 {
        sum[lane] = if is_fused { a[lane].mul_add(b[lane], sum[lane]) } else { a[lane] * b[lane] + sum[lane] };
    }
}

/// The sum of pairs of lanes, each pair times its weights.
#[inline(always)]
pub(crate) fn weighted_sum(is_fused: bool, terms: &[[Lanes; 2]], weights: &[Lanes]) -> [Lanes; 2] {
    let [mut first, mut second] = [[0.0; 4]; 2];
    for (term, weight) in terms.iter().zip(weights) {
        add_product(is_fused, &mut first, &term[0], weight);
        add_product(is_fused, &mut second, &term[1], weight);
    }
    [first, second]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sum_is_the_same_with_and_without_a_fused_multiply_add() {
        let terms = [[[1.0, 2.0, 3.0, 4.0], [0.5; 4]], [[-1.0; 4], [2.0, 0.0, 2.0, 0.0]]];
        for is_fused in [true, false] {
            let sum = weighted_sum(is_fused, &terms, &[[2.0; 4], [1.0, 2.0, 3.0, 4.0]]);
            assert_eq!(sum, [[1.0, 2.0, 3.0, 4.0], [3.0, 1.0, 7.0, 1.0]]);
        }
    }
}
