//! Solving the dense system, in a time that grows as the square of its size.
//!
//! A large system gets a near inverse, and each solution is refined against the matrix itself until its residual is
//! that of rounding. So the compression can cost time but no digits.

mod cross;
mod hierarchy;
mod lu;

use faer::{MatMut, MatRef};
use num_complex::Complex64;
use tdmas_geom::Vec2;

use self::cross::add_product;
use self::hierarchy::Hierarchy;
use self::lu::Lu;
use super::FLOPS;

/// Up to this many unknowns, elimination is as fast.
const MOST_ELIMINATED: usize = 600;
/// A residual of this share of the right-hand side ends the refinement.
const RESIDUAL_SOUGHT: f64 = 2e-14;
/// One that has stopped falling is put down to rounding if it is under this share of the right-hand side or the solution.
const RESIDUAL_NEEDED: f64 = 1e-12;

/// The time to factor a system and solve it once.
pub(super) fn seconds(unknowns: f64) -> f64 {
    let eliminating = 8.0 / 3.0 * unknowns.powi(3) / FLOPS;
    if unknowns <= MOST_ELIMINATED as f64 { eliminating } else { unknowns * (8e-9 * unknowns + 3e-5) }
}

/// A matrix that is ready to be solved with.
pub(super) struct Factors(Form);

enum Form {
    Eliminated(Lu),
    Compressed { matrix: Vec<Complex64>, inverse: Hierarchy, order: Vec<usize> },
}

fn column(vector: &mut [Complex64]) -> MatMut<'_, Complex64> {
    let n = vector.len();
    MatMut::from_column_major_slice_mut(vector, n, 1)
}

/// `right` − A `guess`, or the same with the transpose of A.
pub(super) fn residual(
    matrix: &[Complex64],
    right: &[Complex64],
    guess: &[Complex64],
    transposed: bool,
) -> Vec<Complex64> {
    let (n, mut residual) = (right.len(), right.to_vec());
    let matrix = MatRef::from_column_major_slice(matrix, n, n);
    let matrix = if transposed { matrix.transpose() } else { matrix };
    add_product(column(&mut residual), -1.0, matrix, MatRef::from_column_major_slice(guess, n, 1));
    residual
}

impl Factors {
    /// For a matrix, given by columns, whose unknowns live at `positions`.
    pub(super) fn new(matrix: Vec<Complex64>, positions: &[Vec2]) -> Self {
        if positions.len() <= MOST_ELIMINATED {
            return Self(Form::Eliminated(Lu::new(matrix, positions.len())));
        }
        let mut order: Vec<usize> = (0..positions.len()).collect();
        let inverse = Hierarchy::new(&matrix, positions, &mut order);
        Self(Form::Compressed { matrix, inverse, order })
    }

    /// A⁻¹ or its transpose, times `vector`. If refinement fails, the matrix is eliminated after all.
    pub(super) fn solve(&mut self, mut vector: Vec<Complex64>, transposed: bool) -> Vec<Complex64> {
        match &mut self.0 {
            Form::Eliminated(lu) => {
                lu.solve(column(&mut vector), transposed);
                vector
            }
            Form::Compressed { matrix, inverse, order } => {
                if let Some(solution) = refined(matrix, inverse, order, &vector, transposed) {
                    return solution;
                }
                tracing::debug!(unknowns = vector.len(), "the near inverse failed");
                self.0 = Form::Eliminated(Lu::new(std::mem::take(matrix), vector.len()));
                self.solve(vector, transposed)
            }
        }
    }
}

/// The solution, unless its residual stops falling before it is that of rounding.
fn refined(
    matrix: &[Complex64],
    inverse: &Hierarchy,
    order: &[usize],
    right: &[Complex64],
    transposed: bool,
) -> Option<Vec<Complex64>> {
    let norm = |vector: &[Complex64]| vector.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
    let (mut solution, mut rest, mut size) = (vec![Complex64::ZERO; right.len()], right.to_vec(), norm(right));
    while !(size <= RESIDUAL_SOUGHT * norm(right)) {
        let mut step: Vec<Complex64> = order.iter().map(|&i| rest[i]).collect();
        inverse.solve(column(&mut step), transposed);
        order.iter().zip(step).for_each(|(&i, step)| solution[i] += step);
        rest = residual(matrix, right, &solution, transposed);
        let before = std::mem::replace(&mut size, norm(&rest));
        if !(size < before / 2.0) {
            let is_rounding = size <= RESIDUAL_NEEDED * norm(right).max(norm(&solution));
            return is_rounding.then_some(solution);
        }
    }
    Some(solution)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether the factors stayed compressed, once they have given what elimination gives, both ways round.
    fn agrees_with_elimination(positions: &[Vec2], entry: impl Fn(usize, usize) -> Complex64) -> bool {
        let n = positions.len();
        let matrix: Vec<Complex64> = (0..n * n).map(|index| entry(index % n, index / n)).collect();
        let (lu, mut factors) = (Lu::new(matrix.clone(), n), Factors::new(matrix, positions));
        for transposed in [false, true] {
            let mut expected: Vec<Complex64> = (0..n).map(|i| Complex64::cis(0.01 * (i * i) as f64)).collect();
            let found = factors.solve(expected.clone(), transposed);
            lu.solve(column(&mut expected), transposed);
            assert!(found.iter().zip(&expected).all(|(found, expected)| (found - expected).norm() < 1e-11));
        }
        matches!(factors.0, Form::Compressed { .. })
    }

    fn thin_ellipse() -> Vec<Vec2> {
        let units = (0..700).map(|i| Vec2::from_angle(f64::from(i) * std::f64::consts::TAU / 700.0));
        units.map(|unit| Vec2::new(unit.x, 0.01 * unit.y)).collect()
    }

    #[test]
    fn a_kernel_of_distance_is_solved_in_compressed_form() {
        let positions = thin_ellipse();
        assert!(agrees_with_elimination(&positions, |i, j| {
            let (r, lean) = ((positions[i] - positions[j]).length(), 2.0 + positions[j].x);
            if i == j { 2.0.into() } else { Complex64::from_polar(lean * r.ln() / 700.0, 9.0 * r) }
        }));
    }

    #[test]
    fn a_matrix_with_singular_blocks_is_eliminated() {
        assert!(!agrees_with_elimination(&thin_ellipse(), |i, j| f64::from(u8::from((i + 350) % 700 == j)).into()));
    }
}
