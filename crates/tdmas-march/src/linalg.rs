//! Matrix products, and least squares by either back end.

use faer::{Accum, MatMut, MatRef, Par};
use nalgebra::DMatrix;

/// The multiplications above which a product is split between threads.
const PARALLEL_WORK: usize = 1 << 23;

/// A column-major view of `data`.
pub(crate) fn view(data: &[f64], rows: usize, columns: usize) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(&data[..rows * columns], rows, columns)
}

/// A column-major view of `data`, to write to.
pub(crate) fn view_mut(data: &mut [f64], rows: usize, columns: usize) -> MatMut<'_, f64> {
    MatMut::from_column_major_slice_mut(&mut data[..rows * columns], rows, columns)
}

/// A view of a whole matrix.
pub(crate) fn whole(matrix: &DMatrix<f64>) -> MatRef<'_, f64> {
    view(matrix.as_slice(), matrix.nrows(), matrix.ncols())
}

/// `out` = `factor` · `left` · `right`, or the same added to `out`.
///
/// A large product is split by its size alone, so that the result does not depend on the number of threads.
pub(crate) fn multiply(out: MatMut<'_, f64>, mode: Accum, left: MatRef<'_, f64>, right: MatRef<'_, f64>, factor: f64) {
    let (rows, columns) = (out.nrows(), out.ncols());
    if rows * columns * left.ncols() < PARALLEL_WORK || rows.max(columns) < 64 {
        faer::linalg::matmul::matmul(out, mode, left, right, factor, Par::Seq);
    } else if rows >= columns {
        let half = (rows / 2).next_multiple_of(8);
        let ((top, bottom), (upper, lower)) = (out.split_at_row_mut(half), left.split_at_row(half));
        rayon::join(|| multiply(top, mode, upper, right, factor), || multiply(bottom, mode, lower, right, factor));
    } else {
        let ((early, late), (first, second)) = (out.split_at_col_mut(columns / 2), right.split_at_col(columns / 2));
        rayon::join(|| multiply(early, mode, left, first, factor), || multiply(late, mode, left, second, factor));
    }
}

#[cfg(feature = "lapack")]
pub(crate) use lapack::{least_squares, pseudo_inverse, solve_positive};
#[cfg(not(feature = "lapack"))]
pub(crate) use native::{least_squares, pseudo_inverse, solve_positive};

/// Whether the triangular factor of a QR decomposition can be inverted in double precision.
fn has_full_rank(triangle: &DMatrix<f64>) -> bool {
    triangle.column_iter().enumerate().all(|(index, column)| column[index].abs() > 1e-14 * column.norm())
}

#[cfg(any(test, not(feature = "lapack")))]
mod native {
    use faer::dyn_stack::{MemBuffer, MemStack};
    use faer::linalg::cholesky::llt;

    use super::{DMatrix, Par, has_full_rank, view_mut};

    /// The X that minimizes ‖`matrix` X − `sides`‖, if the columns are independent. For a square matrix this is a
    /// direct solve.
    pub(crate) fn least_squares(matrix: DMatrix<f64>, mut sides: DMatrix<f64>) -> Option<DMatrix<f64>> {
        let unknowns = matrix.ncols();
        let factors = matrix.qr();
        factors.q_tr_mul(&mut sides);
        let triangle = factors.unpack_r();
        has_full_rank(&triangle).then(|| triangle.solve_upper_triangular(&sides.rows(0, unknowns)))?
    }

    /// [`least_squares`] for the sides of the identity, without forming them.
    pub(crate) fn pseudo_inverse(matrix: DMatrix<f64>) -> Option<DMatrix<f64>> {
        let (basis, triangle) = matrix.qr().unpack();
        has_full_rank(&triangle).then(|| triangle.solve_upper_triangular(&basis.transpose()))?
    }

    /// Solves a positive definite system, of which only the lower triangle is read.
    pub(crate) fn solve_positive(mut matrix: DMatrix<f64>, mut sides: DMatrix<f64>) -> Option<DMatrix<f64>> {
        let (size, count) = sides.shape();
        let mut factor = view_mut(matrix.as_mut_slice(), size, size);
        let mut memory = MemBuffer::new(llt::factor::cholesky_in_place_scratch::<f64>(size, Par::Seq, <_>::default()));
        let stack = MemStack::new(&mut memory);
        llt::factor::cholesky_in_place(factor.as_mut(), <_>::default(), Par::Seq, stack, <_>::default()).ok()?;
        llt::solve::solve_in_place(factor.as_ref(), view_mut(sides.as_mut_slice(), size, count), Par::Seq, stack);
        Some(sides)
    }
}

#[cfg(feature = "lapack")]
mod lapack {
    use nalgebra_lapack::{Cholesky, QR, QrDecomposition};

    use super::{DMatrix, has_full_rank};

    #[allow(unsafe_code, reason = "the block is empty: it only names the library to link")]
    #[link(name = "openblas")]
    unsafe extern "C" {}

    /// The X that minimizes ‖`matrix` X − `sides`‖, if the columns are independent.
    pub(crate) fn least_squares(matrix: DMatrix<f64>, sides: DMatrix<f64>) -> Option<DMatrix<f64>> {
        let factors = QR::new(matrix).ok()?;
        has_full_rank(&factors.r()).then(|| factors.solve(sides).ok())?
    }

    /// [`least_squares`] for the sides of the identity.
    pub(crate) fn pseudo_inverse(matrix: DMatrix<f64>) -> Option<DMatrix<f64>> {
        let rows = matrix.nrows();
        least_squares(matrix, DMatrix::identity(rows, rows))
    }

    /// Solves a positive definite system, of which only the lower triangle is read.
    pub(crate) fn solve_positive(matrix: DMatrix<f64>, mut sides: DMatrix<f64>) -> Option<DMatrix<f64>> {
        Cholesky::new(matrix)?.solve_mut(&mut sides).then_some(sides)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random(rows: usize, columns: usize, seed: u64) -> DMatrix<f64> {
        let mut random = fastrand::Rng::with_seed(seed);
        DMatrix::from_fn(rows, columns, |_, _| random.f64() - 0.5)
    }

    /// With the `lapack` feature, this holds each back end against the other.
    #[test]
    fn the_back_ends_agree_with_each_other_and_with_the_normal_equations() {
        let (matrix, sides) = (random(120, 30, 1), random(120, 7, 2));
        let (gram, projected) = (matrix.tr_mul(&matrix).lower_triangle(), matrix.tr_mul(&sides));
        let expected = native::least_squares(matrix.clone(), sides.clone()).unwrap();
        assert!(matrix.tr_mul(&(&matrix * &expected - &sides)).amax() < 1e-13);
        assert!((native::pseudo_inverse(matrix.clone()).unwrap() * &sides - &expected).amax() < 1e-13);
        assert!((pseudo_inverse(matrix.clone()).unwrap() * &sides - &expected).amax() < 1e-13);
        assert!((least_squares(matrix, sides).unwrap() - &expected).amax() < 1e-13);
        assert!((native::solve_positive(gram.clone(), projected.clone()).unwrap() - &expected).amax() < 1e-13);
        assert!((solve_positive(gram, projected).unwrap() - &expected).amax() < 1e-13);
    }

    #[test]
    fn dependent_columns_are_refused() {
        assert!(least_squares(DMatrix::from_element(5, 2, 0.3), random(5, 1, 3)).is_none());
    }

    #[test]
    fn a_split_product_is_the_whole_product() {
        let (left, right) = (random(301, 400, 4), random(400, 290, 5));
        let mut product = DMatrix::zeros(301, 290);
        multiply(view_mut(product.as_mut_slice(), 301, 290), Accum::Replace, whole(&left), whole(&right), 1.0);
        assert!((product - left * right).amax() < 1e-12);
    }
}
