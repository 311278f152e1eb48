//! A near inverse, from halving the unknowns in space again and again.
//!
//! Two halves act on each other through few waves, so A = D + [0, U₁V₁ᵀ; U₂V₂ᵀ, 0] with thin U and V, and D holds the
//! halves' own blocks. With W = D⁻¹U and Z = [0, V₁ᵀ; V₂ᵀ, 0], Woodbury's formula gives A⁻¹ = (1 − W (1 + ZW)⁻¹ Z) D⁻¹.

use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Mat, MatMut};
use num_complex::Complex64;
use tdmas_geom::Vec2;

use super::cross::{self, add_product};
use super::lu::Lu;

/// A group of no more unknowns than this is not halved.
const LEAF: usize = 128;
/// The error allowed in a row of a block. The largest entries of the matrix are of order one.
const TOLERANCE: f64 = 1e-9;

/// The near inverse of the block of some unknowns with themselves.
pub(super) enum Hierarchy {
    Whole(Lu),
    Halved(Box<Halves>),
}

pub(super) struct Halves {
    own: [Hierarchy; 2],
    /// W₁ and W₂.
    received: [Mat<Complex64>; 2],
    /// V₁ and V₂. Each has the rows of the other half.
    sent: [Mat<Complex64>; 2],
    /// 1 + ZW.
    coupling: Lu,
}

impl Hierarchy {
    /// Reorders `unknowns` so that each group is contiguous. [`Self::solve`] takes its rows in that order.
    pub(super) fn new(matrix: &[Complex64], positions: &[Vec2], unknowns: &mut [usize]) -> Self {
        let (n, count) = (positions.len(), unknowns.len());
        if count <= LEAF {
            unknowns.sort_unstable();
            let entries = unknowns.iter().flat_map(|&j| unknowns.iter().map(move |&i| matrix[j * n + i]));
            return Self::Whole(Lu::new(entries.collect(), count));
        }
        let middle = split(positions, unknowns);
        let (first, second) = unknowns.split_at_mut(middle);
        let own = [Self::new(matrix, positions, first), Self::new(matrix, positions, second)];
        let [[mut w1, v1], [mut w2, v2]] = [(&*first, &*second), (&*second, &*first)]
            .map(|(rows, columns)| cross::factors((matrix, n), rows, columns, TOLERANCE));
        own[0].solve(w1.as_mut(), false);
        own[1].solve(w2.as_mut(), false);
        let (rank, size) = (w1.ncols(), w1.ncols() + w2.ncols());
        let mut coupling = vec![Complex64::ZERO; size * size];
        coupling.iter_mut().step_by(size + 1).for_each(|entry| *entry = Complex64::ONE);
        let (_, above, below, _) =
            MatMut::from_column_major_slice_mut(&mut coupling, size, size).split_at_mut(rank, rank);
        add_product(above, 1.0, v1.transpose(), w2.as_ref());
        add_product(below, 1.0, v2.transpose(), w1.as_ref());
        Self::Halved(Box::new(Halves { own, received: [w1, w2], sent: [v1, v2], coupling: Lu::new(coupling, size) }))
    }

    /// Multiplies `columns` by the near inverse or its transpose.
    pub(super) fn solve(&self, columns: MatMut<Complex64>, transposed: bool) {
        let Halves { own, received, sent, coupling } = match self {
            Self::Whole(lu) => return lu.solve(columns, transposed),
            Self::Halved(halves) => &**halves,
        };
        let mut waves = Mat::zeros(received[0].ncols() + received[1].ncols(), columns.ncols());
        let (first, second) = columns.split_at_row_mut(received[0].nrows());
        let mut parts = [first, second];
        let rows = |half: usize| (half * received[0].ncols(), received[half].ncols());
        // The transpose takes the same factors in the opposite order.
        let (inward, outward, across) = if transposed { (received, sent, 0) } else { (sent, received, 1) };
        if !transposed {
            (0..2).for_each(|half| own[half].solve(parts[half].rb_mut(), false));
        }
        for half in 0..2 {
            let (start, count) = rows(half);
            add_product(waves.subrows_mut(start, count), 1.0, inward[half].transpose(), parts[half ^ across].rb());
        }
        coupling.solve(waves.as_mut(), transposed);
        for half in 0..2 {
            let (start, count) = rows(half);
            add_product(parts[half ^ across ^ 1].rb_mut(), -1.0, outward[half].as_ref(), waves.subrows(start, count));
        }
        if transposed {
            (0..2).for_each(|half| own[half].solve(parts[half].rb_mut(), true));
        }
    }
}

/// Sorts `unknowns` along their longer extent, and returns where to cut them.
///
/// The cut is at the widest gap near the median, which keeps the crowded nodes of a corner together.
fn split(positions: &[Vec2], unknowns: &mut [usize]) -> usize {
    let extent = |along: Vec2| {
        let most = |sign: f64| unknowns.iter().map(|&i| sign * along.dot(positions[i])).fold(f64::MIN, f64::max);
        most(1.0) + most(-1.0)
    };
    let [x, y] = [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)];
    let along = if extent(x) >= extent(y) { x } else { y };
    unknowns.sort_by(|&a, &b| along.dot(positions[a]).total_cmp(&along.dot(positions[b])));
    let gap = |cut: usize| along.dot(positions[unknowns[cut]] - positions[unknowns[cut - 1]]);
    let count = unknowns.len();
    (count / 3..2 * count / 3).max_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(count / 2)
}
