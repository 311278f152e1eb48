//! Regularized complex least squares: the x that minimizes |A x + b|² + λ² |D x|², where D holds the column norms.
//!
//! Source matrices are nearly rank-deficient by nature. The regularization keeps every pivot away from zero, so that
//! no pivoting is needed.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::qr::no_pivoting as qr;
use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::reborrow::ReborrowMut;
use faer::{Accum, Mat, MatRef, Par};
use num_complex::Complex64;

use crate::matrix::product;

/// λ² for the normal equations, a little above their rounding error.
const NORMAL_REGULARIZATION: f64 = 2e-14;

/// How the problem is factored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    /// Cholesky on AᴴA: at least twice as fast, and good for about seven digits.
    NormalEquations,
    /// Householder QR of A with λD below it.
    Qr,
}

impl Method {
    /// The cheaper method that can reach this relative residual.
    pub(crate) fn for_residual(residual: f64) -> Self {
        if residual > 5e-6 { Self::NormalEquations } else { Self::Qr }
    }

    /// Real operations for the factorization.
    pub(crate) fn operations(self, rows: f64, columns: f64) -> f64 {
        match self {
            Self::NormalEquations => 4.0 * (rows + columns / 3.0) * columns * columns,
            Self::Qr => 8.0 * (rows + 2.0 * columns / 3.0) * columns * columns,
        }
    }
}

enum Factors {
    Cholesky(Mat<Complex64>),
    Qr { packed: Mat<Complex64>, reflectors: Mat<Complex64> },
}

/// A matrix, factored for any number of right-hand sides.
pub(crate) struct LeastSquares {
    /// A D⁻¹, column by column.
    matrix: Vec<Complex64>,
    inverse_norms: Vec<f64>,
    factors: Factors,
}

impl LeastSquares {
    /// Factors the column-major `matrix`, which has `rows` rows (at least one).
    pub(crate) fn new(mut matrix: Vec<Complex64>, rows: usize, method: Method) -> Self {
        let normalize = |column: &mut [Complex64]| {
            let inverse = faer::ColRef::from_slice(column).squared_norm_l2().sqrt().recip();
            column.iter_mut().for_each(|entry| *entry *= inverse);
            inverse
        };
        let inverse_norms: Vec<f64> = matrix.chunks_mut(rows).map(normalize).collect();
        let scaled = MatRef::from_column_major_slice(&matrix, rows, inverse_norms.len());
        let cholesky = (method == Method::NormalEquations).then(|| cholesky(scaled)).flatten();
        let factors = cholesky.unwrap_or_else(|| householder(scaled));
        Self { matrix, inverse_norms, factors }
    }

    fn scaled(&self) -> MatRef<'_, Complex64> {
        let columns = self.inverse_norms.len();
        MatRef::from_column_major_slice(&self.matrix, self.matrix.len() / columns, columns)
    }

    /// One x for each column b of `right`.
    pub(crate) fn cancel(&self, right: MatRef<'_, Complex64>) -> Mat<Complex64> {
        let (columns, cases) = (self.inverse_norms.len(), right.ncols());
        let mut work;
        match &self.factors {
            Factors::Cholesky(lower) => {
                work = Mat::zeros(columns, cases);
                let adjoint = self.scaled().adjoint();
                faer::linalg::matmul::matmul(&mut work, Accum::Replace, adjoint, right, Complex64::ONE, Par::Seq);
                if cases > columns {
                    // Products with L⁻¹ run several times faster than small triangular solves.
                    let mut inverse = Mat::zeros(columns, columns);
                    invert_lower_triangular(inverse.as_mut(), lower.as_ref(), Par::Seq);
                    work = product(
                        inverse.adjoint().to_owned().as_ref(),
                        product(inverse.as_ref(), work.as_ref()).as_ref(),
                    );
                } else {
                    llt::solve::solve_in_place(lower.as_ref(), work.as_mut(), Par::Seq, MemStack::new(&mut []));
                }
            }
            Factors::Qr { packed, reflectors } => {
                work = Mat::zeros(packed.nrows(), cases);
                work.subrows_mut(0, right.nrows()).copy_from(right);
                let (rows, block) = (packed.nrows(), reflectors.nrows());
                let scratch =
                    qr::solve::solve_lstsq_in_place_scratch::<Complex64>(rows, columns, block, cases, Par::Seq);
                let (basis, mut memory) = (packed.as_ref(), MemBuffer::new(scratch));
                let stack = MemStack::new(&mut memory);
                qr::solve::solve_lstsq_in_place(basis, reflectors.as_ref(), basis, work.as_mut(), Par::Seq, stack);
            }
        }
        work.truncate(columns, cases);
        for case in 0..cases {
            work.col_as_slice_mut(case).iter_mut().zip(&self.inverse_norms).for_each(|(value, scale)| *value *= -scale);
        }
        work
    }

    /// A x.
    pub(crate) fn apply(&self, solutions: MatRef<'_, Complex64>) -> Mat<Complex64> {
        let scaled =
            Mat::from_fn(solutions.nrows(), solutions.ncols(), |i, j| solutions[(i, j)] / self.inverse_norms[i]);
        product(self.scaled(), scaled.as_ref())
    }
}

fn cholesky(scaled: MatRef<'_, Complex64>) -> Option<Factors> {
    use BlockStructure::{Rectangular, TriangularLower};
    let (columns, adjoint) = (scaled.ncols(), scaled.adjoint());
    let mut gram = Mat::zeros(columns, columns);
    let (replace, one) = (Accum::Replace, Complex64::ONE);
    triangular::matmul(&mut gram, TriangularLower, replace, adjoint, Rectangular, scaled, Rectangular, one, Par::Seq);
    (0..columns).for_each(|i| gram[(i, i)] += NORMAL_REGULARIZATION);
    let mut memory =
        MemBuffer::new(llt::factor::cholesky_in_place_scratch::<Complex64>(columns, Par::Seq, Default::default()));
    let stack = MemStack::new(&mut memory);
    llt::factor::cholesky_in_place(gram.rb_mut(), Default::default(), Par::Seq, stack, Default::default()).ok()?;
    Some(Factors::Cholesky(gram))
}

fn householder(scaled: MatRef<'_, Complex64>) -> Factors {
    let (rows, columns) = (scaled.nrows() + scaled.ncols(), scaled.ncols());
    let mut packed = Mat::zeros(rows, columns);
    packed.subrows_mut(0, scaled.nrows()).copy_from(scaled);
    // faer skips a column whose remainder is under 16 ε · rows, and then solves wrongly. No remainder is under λ.
    let regularization = 17.0 * f64::EPSILON * rows as f64;
    (0..columns).for_each(|i| packed[(scaled.nrows() + i, i)] = regularization.into());
    let block = qr::factor::recommended_block_size::<Complex64>(rows, columns);
    let mut reflectors = Mat::zeros(block, columns);
    let mut memory = MemBuffer::new(qr::factor::qr_in_place_scratch::<Complex64>(
        rows,
        columns,
        block,
        Par::Seq,
        Default::default(),
    ));
    let stack = MemStack::new(&mut memory);
    qr::factor::qr_in_place(packed.as_mut(), reflectors.as_mut(), Par::Seq, stack, Default::default());
    Factors::Qr { packed, reflectors }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_methods_fit_a_consistent_system_with_repeated_and_badly_scaled_columns() {
        let mut random = fastrand::Rng::with_seed(4);
        let (rows, distinct) = (90, 20);
        let mut matrix: Vec<Complex64> = (0..rows * distinct)
            .map(|i| Complex64::new(random.f64(), random.f64()) * 10f64.powi(i as i32 / 90))
            .collect();
        matrix.extend_from_within(..);
        let (normal, qr) = (Method::NormalEquations, Method::Qr);
        // More cases than columns take the inverse of the factor.
        for (method, cases, limit) in [(normal, 2, 1e-11), (normal, 50, 1e-8), (qr, 2, 1e-13)] {
            let right = Mat::from_fn(rows, cases, |i, j| matrix[i] + matrix[(j % distinct + 1) * rows + i]);
            let factored = LeastSquares::new(matrix.clone(), rows, method);
            let residual = factored.apply(factored.cancel(right.as_ref()).as_ref()) + &right;
            assert!(residual.norm_l2() < limit * right.norm_l2(), "{method:?}");
        }
    }
}
