//! Complex symmetric matrices as L Lᵀ, with no conjugate and no pivoting.
//!
//! A passive system's matrix has a definite part, which keeps the pivots from vanishing. The factors take half the work of LU,
//! do not depend on how the unknowns are scaled, and keep the digits of a block that is only weakly coupled to the rest.

use faer::linalg::matmul::triangular::{BlockStructure, matmul};

use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, MatMut, MatRef, Par};
use num_complex::Complex64;

/// A block of no more rows than this is factored column by column.
const SMALL_BLOCK: usize = 24;

/// L, with its small diagonal blocks replaced by their inverses, so that all work is in products.
pub(crate) struct Root(Mat<Complex64>);

impl Root {
    /// Only the lower triangle is read.
    pub(crate) fn new(mut matrix: Mat<Complex64>) -> Self {
        factor(matrix.as_mut());
        Self(matrix)
    }

    /// Replaces `values` by L⁻¹ times them.
    pub(crate) fn forward(&self, values: MatMut<'_, Complex64>) {
        substitute(self.0.as_ref(), values, false);
    }

    /// Replaces `values` by L⁻ᵀ times them.
    pub(crate) fn backward(&self, values: MatMut<'_, Complex64>) {
        substitute(self.0.as_ref(), values, true);
    }
}

/// Adds `sign` times R Rᵀ to the lower triangle of `sum`.
pub(crate) fn add_square(sum: MatMut<'_, Complex64>, sign: f64, rows: MatRef<'_, Complex64>) {
    let (lower, full) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
    matmul(sum, lower, Accum::Add, rows, full, rows.transpose(), full, sign.into(), Par::Seq);
}

/// Where a matrix of this size is divided, unless it is small.
fn half(size: usize) -> Option<usize> {
    (size > SMALL_BLOCK).then(|| (size / 2).next_multiple_of(8))
}

fn substitute(root: MatRef<'_, Complex64>, mut values: MatMut<'_, Complex64>, is_transposed: bool) {
    let Some(half) = half(root.nrows()) else {
        let given = values.to_owned();
        return faer::linalg::matmul::matmul(
            values.rb_mut(),
            Accum::Replace,
            if is_transposed { root.transpose() } else { root },
            given.as_ref(),
            Complex64::ONE,
            Par::Seq,
        );
    };
    let ((first, _, below, last), (upper, lower)) = (root.split_at(half, half), values.split_at_row_mut(half));
    let ((early, mut known), link, (late, mut rest)) = if is_transposed {
        ((last, lower), below.transpose(), (first, upper))
    } else {
        ((first, upper), below, (last, lower))
    };
    substitute(early, known.rb_mut(), is_transposed);
    faer::linalg::matmul::matmul(rest.rb_mut(), Accum::Add, link, known.rb(), -Complex64::ONE, Par::Seq);
    substitute(late, rest, is_transposed);
}

fn factor(mut matrix: MatMut<'_, Complex64>) {
    let size = matrix.nrows();
    if let Some(half) = half(size) {
        let (mut first, mut beside, mut below, mut last) = matrix.split_at_mut(half, half);
        factor(first.rb_mut());
        // The upper triangle has room for the transpose, whose columns are contiguous.
        beside.copy_from(below.rb().transpose());
        substitute(first.rb(), beside.rb_mut(), false);
        below.copy_from(beside.rb().transpose());
        add_square(last.rb_mut(), -1.0, below.rb());
        return factor(last);
    }
    // Elimination on the matrix beside the identity leaves Lᵀ beside L⁻¹. Row i of each is held as one array.
    let (mut rows, mut inverse) =
        ([[Complex64::ZERO; SMALL_BLOCK]; SMALL_BLOCK], [[Complex64::ZERO; SMALL_BLOCK]; SMALL_BLOCK]);
    for row in 0..size {
        (row..size).for_each(|column| rows[row][column] = matrix[(column, row)]);
        inverse[row][row] = Complex64::ONE;
        let ((done, own), (inverted, own_inverse)) = (rows.split_at_mut(row), inverse.split_at_mut(row));
        for (earlier, (above, above_inverse)) in done.iter().zip(&*inverted).enumerate() {
            let factor = above[row];
            own[0][row..size].iter_mut().zip(&above[row..size]).for_each(|(entry, above)| *entry -= factor * above);
            own_inverse[0][..=earlier]
                .iter_mut()
                .zip(above_inverse)
                .for_each(|(entry, above)| *entry -= factor * above);
        }
        let scale = own[0][row].sqrt().inv();
        own[0][row..size].iter_mut().chain(&mut own_inverse[0][..=row]).for_each(|entry| *entry *= scale);
    }
    (0..size).for_each(|column| (0..size).for_each(|row| matrix[(row, column)] = inverse[row][column]));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dense::Factors;

    #[test]
    fn it_solves_as_lu_with_pivoting_does() {
        for size in [0, 1, 24, 25, 70] {
            let entry = |i: usize, j: usize| {
                Complex64::cis((i * j) as f64) + if i == j { Complex64::new(1.0, size as f64) } else { Complex64::ZERO }
            };
            let mut ours = Mat::from_fn(size, 3, |i, j| Complex64::cis((3 * i + j) as f64));
            let mut plain = ours.clone();
            Factors::new(Mat::from_fn(size, size, entry)).solve(plain.as_mut());
            let root = Root::new(Mat::from_fn(size, size, |i, j| if i >= j { entry(i, j) } else { f64::NAN.into() }));
            root.forward(ours.as_mut());
            root.backward(ours.as_mut());
            assert!((&ours - &plain).norm_l2() < 1e-13);
        }
    }
}
