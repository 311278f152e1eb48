//! A block of a matrix as a product of two thin ones, by cross approximation.
//!
//! Each step takes one row and one column out of the block. The remainder is never formed. Its product with a few
//! fixed vectors of scattered phases is kept instead, which shows both its size and its largest row.

use std::f64::consts::TAU;

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};
use num_complex::Complex64;

/// How many vectors watch the remainder.
const WITNESSES: usize = 2;
/// How many columns are gathered for one product.
const STRIP: usize = 32;

/// Adds `factor` times `left` `right` to `sum`.
pub(super) fn add_product(
    sum: faer::MatMut<Complex64>,
    factor: f64,
    left: MatRef<Complex64>,
    right: MatRef<Complex64>,
) {
    matmul(sum, Accum::Add, left, right, Complex64::from(factor), Par::Seq);
}

/// The index of the largest of some sizes, and that size.
fn largest(sizes: impl Iterator<Item = f64>) -> (usize, f64) {
    sizes.enumerate().fold((0, 0.0), |best, next| if next.1 > best.1 { next } else { best })
}

/// U and V such that no row of U Vᵀ is much further than `tolerance` from that of the block of `matrix` with these
/// `rows` and `columns`. The matrix is `n` by `n`, and given by columns.
pub(super) fn factors(
    (matrix, n): (&[Complex64], usize),
    rows: &[usize],
    columns: &[usize],
    tolerance: f64,
) -> [Mat<Complex64>; 2] {
    let (height, width) = (rows.len(), columns.len());
    // Quadratic phases with an irrational rate resemble no smooth or oscillating row.
    let phase = |j: usize, witness: usize| ((j * j) as f64 * ((2 + witness) as f64).sqrt()).fract();
    let witnesses = Mat::from_fn(width, WITNESSES, |j, witness| Complex64::cis(TAU * phase(j, witness)));
    let (mut seen, mut strip) = (Mat::zeros(height, WITNESSES), Mat::zeros(height, STRIP));
    let gather = |column: usize, values: &mut [Complex64]| {
        let column = &matrix[column * n..][..n];
        values.iter_mut().zip(rows).for_each(|(value, &i)| *value = column[i]);
    };
    for (index, chunk) in columns.chunks(STRIP).enumerate() {
        chunk.iter().enumerate().for_each(|(j, &column)| gather(column, strip.col_as_slice_mut(j)));
        add_product(seen.as_mut(), 1.0, strip.subcols(0, chunk.len()), witnesses.subrows(index * STRIP, chunk.len()));
    }
    let (mut left, mut right) = (Vec::new(), Vec::new());
    let (mut column, mut row, mut rank) = (Mat::zeros(height, 1), Mat::zeros(width, 1), 0);
    while rank < height.min(width) {
        let (i, size) = largest((0..height).map(|i| (0..WITNESSES).map(|w| seen[(i, w)].norm_sqr()).sum()));
        if !(size > WITNESSES as f64 * tolerance * tolerance) {
            break;
        }
        let u = MatRef::from_column_major_slice(&left, height, rank);
        let v = MatRef::from_column_major_slice(&right, width, rank);
        row.col_as_slice_mut(0).iter_mut().zip(columns).for_each(|(value, &j)| *value = matrix[j * n + rows[i]]);
        add_product(row.as_mut(), -1.0, v, u.subrows(i, 1).transpose());
        let (j, pivot) = largest(row.col_as_slice(0).iter().map(Complex64::norm_sqr));
        if !(pivot > 0.0) {
            break;
        }
        let scale = row[(j, 0)].inv();
        row.col_as_slice_mut(0).iter_mut().for_each(|value| *value *= scale);
        gather(columns[j], column.col_as_slice_mut(0));
        add_product(column.as_mut(), -1.0, u, v.subrows(j, 1).transpose());
        let mut taken = Mat::zeros(1, WITNESSES);
        add_product(taken.as_mut(), 1.0, row.transpose(), witnesses.as_ref());
        add_product(seen.as_mut(), -1.0, column.as_ref(), taken.as_ref());
        left.extend_from_slice(column.col_as_slice(0));
        right.extend_from_slice(row.col_as_slice(0));
        rank += 1;
    }
    [(left, height), (right, width)]
        .map(|(values, size)| MatRef::from_column_major_slice(&values, size, rank).to_owned())
}
