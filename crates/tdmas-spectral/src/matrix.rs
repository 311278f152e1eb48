//! The product of dense matrices.

use faer::{Accum, Mat, MatRef, Par};
use num_complex::Complex64;

/// A B, on the calling thread: frequencies are what runs in parallel.
pub(crate) fn product(left: MatRef<'_, Complex64>, right: MatRef<'_, Complex64>) -> Mat<Complex64> {
    let mut result = Mat::zeros(left.nrows(), right.ncols());
    faer::linalg::matmul::matmul(&mut result, Accum::Replace, left, right, Complex64::ONE, Par::Seq);
    result
}
