//! Turns the M × N system into an N × N recurrence.
//!
//! At each step the next H steps are solved together by least squares, and only the first is kept. Their matrix T is
//! the same at every step, so the first block row K of its pseudo-inverse is found once, and
//!
//! Iᵢ = Σₕ Kₕ bᵢ₊ₕ − Σₗ Rₗ Iᵢ₋ₗ, with Rₗ = Σₕ Kₕ Zₗ₊ₕ for l ≥ 1.

use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, MatRef, Par};
use nalgebra::DMatrix;
use rayon::prelude::*;

use crate::blocks::Blocks;
use crate::lags::Lags;
use crate::linalg::{multiply, pseudo_inverse, solve_positive, view, view_mut, whole};
use crate::scheme::{ROUGHNESS, Scheme};

/// The steps back that the penalty on roughness reaches.
const PAST: usize = ROUGHNESS.len() - 1;

/// K₀ to K_(H−1), side by side.
pub(crate) struct Gain {
    matrix: DMatrix<f64>,
    points: usize,
    /// What the penalty on roughness adds to R₁, R₂, …, side by side.
    memory: DMatrix<f64>,
}

impl Gain {
    /// `None` if the sources cannot be told apart.
    pub(crate) fn new(scheme: &Scheme, blocks: &Blocks) -> Option<Self> {
        let (points, sources, depth) = (blocks.rows, blocks.slot(0).ncols(), scheme.look_ahead);
        // The last block row of T: Z_(H−1) down to Z₀.
        let mut last_row = DMatrix::zeros(points, depth * sources);
        for (step, block) in last_row.as_mut_slice().chunks_mut(points * sources).enumerate() {
            view_mut(block, points, sources).copy_from(blocks.slot(depth - 1 - step));
        }
        if depth == 1 {
            let matrix = pseudo_inverse(last_row)?;
            return Some(Self { matrix, points, memory: DMatrix::zeros(sources, 0) });
        }
        let mut normal = normal_matrix(whole(&last_row), sources);
        let squared_norms = normal.diagonal();
        // The penalty on roughness is N more rows of each block, which tie a source's step a to its step b.
        let tap = |lag: isize| usize::try_from(lag).ok().and_then(|lag| ROUGHNESS.get(lag)).unwrap_or(&0.0);
        let tie = |source: usize, a: usize, b: isize| {
            let overlap: f64 = (0..depth as isize).map(|step| tap(step - a as isize) * tap(step - b)).sum();
            overlap * scheme.roughness_penalty.powi(2) * squared_norms[source]
        };
        for index in 0..depth * sources {
            let (a, source) = (index / sources, index % sources);
            normal[(index, index)] += scheme.size_penalty.powi(2) * squared_norms[index];
            for b in a.saturating_sub(PAST)..=a {
                normal[(index, b * sources + source)] += tie(source, a, b as isize);
            }
        }
        let first_column = solve_positive(normal, DMatrix::identity(depth * sources, sources))?;
        let mut matrix = DMatrix::zeros(sources, depth * points);
        for (step, block) in matrix.as_mut_slice().chunks_mut(sources * points).enumerate() {
            let left = whole(&first_column).subrows(0, (step + 1) * sources);
            let right = whole(&last_row).get(.., (depth - 1 - step) * sources..);
            multiply(view_mut(block, sources, points), Accum::Replace, left.transpose(), right.transpose(), 1.0);
        }
        let mut memory = DMatrix::zeros(sources, PAST * sources);
        for (index, mut column) in memory.column_iter_mut().enumerate() {
            let (lag, source) = (index / sources + 1, index % sources);
            for a in 0..PAST {
                column += first_column.row(a * sources + source).transpose() * tie(source, a, -(lag as isize));
            }
        }
        Some(Self { matrix, points, memory })
    }

    /// Σₕ Kₕ xᵢ₊ₕ for as many i as `out` holds, where `sequence` is x₀, x₁, … end to end.
    pub(crate) fn apply(&self, sequence: &[f64], out: &mut [f64]) {
        let (sources, width) = self.matrix.shape();
        let count = out.len() / sources;
        let windows = MatRef::from_column_major_slice_with_stride(sequence, width, count, self.points);
        multiply(view_mut(out, sources, count), Accum::Replace, whole(&self.matrix), windows, 1.0);
    }

    /// The blocks R, from blocks Z that spell out H − 1 lags of their tail.
    pub(crate) fn recurrence(&self, blocks: &Blocks, lags: &Lags) -> Blocks {
        let (sources, points, slots) = (self.matrix.nrows(), self.points, lags.slots());
        let mut data = vec![0.0; sources * sources * slots];
        data.par_chunks_mut(sources * slots).enumerate().for_each(|(source, block)| {
            self.apply(&blocks.of(source)[points..], &mut block[sources..lags.near * sources]);
            for (slot, lag) in block[sources..].chunks_mut(sources).zip(0..self.memory.ncols() / sources) {
                slot.iter_mut().zip(self.memory.column(lag * sources + source)).for_each(|(sum, term)| *sum += term);
            }
        });
        let Some(tail) = &lags.tail else { return Blocks { data, rows: sources, slots } };

        // A mode h lags later is the same mode, scaled; a ramp also adds h to the constant.
        let depth = self.matrix.ncols() / points;
        let later = DMatrix::from_row_iterator(depth, tail.modes(), (0..depth).flat_map(|h| tail.at(h as f64)));
        let mut gains = vec![0.0; sources * points * tail.modes()];
        let by_step = view(self.matrix.as_slice(), sources * points, depth);
        multiply(view_mut(&mut gains, sources * points, tail.modes()), Accum::Replace, by_step, whole(&later), 1.0);
        let (constant, ramp) = (tail.modes() - 2, tail.modes() - 1);
        let decaying = (0..constant).map(|mode| [mode; 3]);
        let mut product = vec![0.0; sources * sources];
        for [to, gain, from] in decaying.chain([[constant; 3], [constant, ramp, ramp], [ramp, constant, ramp]]) {
            let gain = view(&gains[gain * sources * points..], sources, points);
            let amplitudes = blocks.slot(blocks.slots - tail.modes() + from);
            multiply(view_mut(&mut product, sources, sources), Accum::Replace, gain, amplitudes, 1.0);
            for (block, column) in data.chunks_mut(sources * slots).zip(product.chunks(sources)) {
                block[(lags.near + to) * sources..].iter_mut().zip(column).for_each(|(sum, term)| *sum += term);
            }
        }
        Blocks { data, rows: sources, slots }
    }
}

/// The lower triangle of TᵀT. T is block-Toeplitz, so each block of TᵀT is the one below and to the right
/// of it plus a product from T's last row: H times less work than the plain product.
fn normal_matrix(last_row: MatRef<'_, f64>, sources: usize) -> DMatrix<f64> {
    let size = last_row.ncols();
    let mut normal = DMatrix::zeros(size, size);
    let (lower, full) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
    let out = view_mut(normal.as_mut_slice(), size, size);
    triangular::matmul(out, lower, Accum::Replace, last_row.transpose(), full, last_row, full, 1.0, Par::Seq);
    for column in (0..size - sources).rev() {
        let (here, later) = normal.as_mut_slice()[column * size..].split_at_mut(sources * size);
        here[column..size].iter_mut().zip(&later[column + sources..size]).for_each(|(sum, term)| *sum += term);
    }
    normal
}
