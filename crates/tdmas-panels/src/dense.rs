//! Dense linear algebra on the calling thread: frequencies are what runs in parallel.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::{factor, solve};
use faer::perm::PermRef;
use faer::{Accum, Mat, MatMut, MatRef, Par};
use num_complex::Complex64;

/// A square matrix, factored with partial pivoting.
pub(crate) struct Factors {
    triangles: Mat<Complex64>,
    pivots: [Vec<usize>; 2],
}

impl Factors {
    pub(crate) fn new(mut triangles: Mat<Complex64>) -> Self {
        let size = triangles.nrows();
        let [mut forward, mut backward] = [vec![0_usize; size], vec![0_usize; size]];
        let scratch = factor::lu_in_place_scratch::<usize, Complex64>(size, size, Par::Seq, Default::default());
        let mut memory = MemBuffer::new(scratch);
        let stack = MemStack::new(&mut memory);
        factor::lu_in_place(triangles.as_mut(), &mut forward, &mut backward, Par::Seq, stack, Default::default());
        Self { triangles, pivots: [forward, backward] }
    }

    /// Replaces right-hand sides by the solutions.
    pub(crate) fn solve(&self, values: MatMut<'_, Complex64>) {
        let (triangles, size) = (self.triangles.as_ref(), self.triangles.nrows());
        let pivots = PermRef::new_checked(&self.pivots[0], &self.pivots[1], size);
        let mut memory =
            MemBuffer::new(solve::solve_in_place_scratch::<usize, Complex64>(size, values.ncols(), Par::Seq));
        solve::solve_in_place(triangles, triangles, pivots, values, Par::Seq, MemStack::new(&mut memory));
    }
}

/// Adds `factor` times a product to `sum`.
pub(crate) fn add_product(
    sum: &mut Mat<Complex64>,
    factor: f64,
    left: MatRef<'_, Complex64>,
    right: MatRef<'_, Complex64>,
) {
    faer::linalg::matmul::matmul(sum, Accum::Add, left, right, factor.into(), Par::Seq);
}

pub(crate) fn product(left: MatRef<'_, Complex64>, right: MatRef<'_, Complex64>) -> Mat<Complex64> {
    let mut sum = Mat::zeros(left.nrows(), right.ncols());
    add_product(&mut sum, 1.0, left, right);
    sum
}
