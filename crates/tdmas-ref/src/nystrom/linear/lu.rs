//! Gaussian elimination with partial pivoting.

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::linalg::lu::partial_pivoting::{factor, solve};
use faer::perm::PermRef;
use faer::{MatMut, MatRef, Par};
use num_complex::Complex64;

/// P A = L U, in the matrix's own memory.
pub(super) struct Lu {
    both: Vec<Complex64>,
    permutation: [Vec<usize>; 2],
}

impl Lu {
    /// Factors an `n` by `n` matrix, given by columns.
    pub(super) fn new(mut matrix: Vec<Complex64>, n: usize) -> Self {
        let [mut forward, mut inverse] = [vec![0; n], vec![0; n]];
        let mut memory =
            MemBuffer::new(factor::lu_in_place_scratch::<usize, Complex64>(n, n, Par::Seq, Default::default()));
        let view = MatMut::from_column_major_slice_mut(&mut matrix, n, n);
        factor::lu_in_place(view, &mut forward, &mut inverse, Par::Seq, MemStack::new(&mut memory), Default::default());
        Self { both: matrix, permutation: [forward, inverse] }
    }

    /// Multiplies `columns` by A⁻¹ or its transpose.
    pub(super) fn solve(&self, columns: MatMut<Complex64>, transposed: bool) {
        let (n, count) = columns.shape();
        let both = MatRef::from_column_major_slice(&self.both, n, n);
        let permutation = PermRef::new_checked(&self.permutation[0], &self.permutation[1], n);
        let mut memory = MemBuffer::new(StackReq::or(
            solve::solve_in_place_scratch::<usize, Complex64>(n, count, Par::Seq),
            solve::solve_transpose_in_place_scratch::<usize, Complex64>(n, count, Par::Seq),
        ));
        let stack = MemStack::new(&mut memory);
        if transposed {
            solve::solve_transpose_in_place(both, both, permutation, columns, Par::Seq, stack);
        } else {
            solve::solve_in_place(both, both, permutation, columns, Par::Seq, stack);
        }
    }
}
