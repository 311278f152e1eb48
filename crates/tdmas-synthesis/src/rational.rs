//! Rational interpolation of many outputs with one denominator, in barycentric form.
//!
//! r(x) = Σ wⱼ fⱼ/(x − xⱼ) / Σ wⱼ/(x − xⱼ) passes through the *support* samples for any weights w. The other samples
//! choose the weights: the least singular vector of the Loewner matrix (fᵢ − fⱼ)/(xᵢ − xⱼ), stacked over the outputs.
//! Given the weights the rule is linear in the samples, so it also serves outputs that had no say in them.

use std::ops::Range;

use faer::{Accum, Mat, MatRef, Par};
use num_complex::Complex64;

/// More samples than this are fitted in pieces, since the work grows as their cube.
const MOST_IN_PIECE: usize = 128;
/// How many samples a piece borrows from each neighbour.
const OVERLAP: usize = 6;
/// An output adds to the rank if this share of the largest is left of it, once the others are taken out.
const INDEPENDENT_SHARE: f64 = 0.03;
/// At least one sample in this many chooses the weights.
const MOST_STRIDE: usize = 6;
/// Pivots below this count as equal, so that rounding does not choose among them.
const REGULARIZATION: f64 = 1e-15;
/// Values are formed at this many places at a time.
const BLOCK: usize = 256;

struct Piece {
    /// It serves places below this one that no earlier piece serves.
    end: usize,
    /// Indices of samples.
    support: Vec<usize>,
    weights: Vec<Complex64>,
}

/// A rule that gives values at whole-numbered places as sums of samples.
pub(crate) struct Interpolant {
    places: Vec<usize>,
    pieces: Vec<Piece>,
}

impl Interpolant {
    /// `values` has a row for each of at least two rising `places`. An error counts in proportion to `emphasis`.
    pub(crate) fn new(places: Vec<usize>, values: MatRef<'_, Complex64>, emphasis: &[f64]) -> Self {
        let (samples, count) = (places.len(), places.len().div_ceil(MOST_IN_PIECE));
        let reals: Vec<f64> = places.iter().map(|&place| place as f64).collect();
        let piece = |index: usize| {
            let [first, next] = [index, index + 1].map(|cut| samples * cut / count);
            let rows = first.saturating_sub(OVERLAP)..(next + OVERLAP).min(samples);
            let (support, weights) = fit(&reals, values, emphasis, rows);
            Piece { end: places.get(next).copied().unwrap_or(usize::MAX), support, weights }
        };
        let pieces = (0..count).map(piece).collect();
        Self { places, pieces }
    }

    pub(crate) fn places(&self) -> &[usize] {
        &self.places
    }

    /// The values at the rising places `at`, a row for each, from `samples` with a row for each place. It is
    /// [`Self::rule`] times the samples, by a product of real matrices.
    pub(crate) fn values(&self, at: &[usize], samples: MatRef<'_, Complex64>) -> Mat<Complex64> {
        let (outputs, mut first) = (samples.ncols(), 0);
        let mut values = Mat::zeros(at.len(), outputs);
        for Piece { end, support, weights } in &self.pieces {
            // Real and imaginary parts of the numerators, and last of the denominator.
            let weighted = Mat::from_fn(support.len(), 2 * outputs + 2, |j, column| {
                let term =
                    if column < 2 * outputs { weights[j] * samples[(support[j], column / 2)] } else { weights[j] };
                if column % 2 == 0 { term.re } else { term.im }
            });
            for some in at[first..at.partition_point(|place| place < end)].chunks(BLOCK) {
                let places: Vec<f64> = some.iter().map(|&place| place as f64).collect();
                let (mut cauchy, mut sums) =
                    (Mat::zeros(some.len(), support.len()), Mat::zeros(some.len(), weighted.ncols()));
                for (column, &sample) in support.iter().enumerate() {
                    let pole = self.places[sample] as f64;
                    cauchy
                        .col_as_slice_mut(column)
                        .iter_mut()
                        .zip(&places)
                        .for_each(|(entry, x)| *entry = (x - pole).recip());
                }
                faer::linalg::matmul::matmul(&mut sums, Accum::Replace, &cauchy, &weighted, 1.0, Par::Seq);
                let pair =
                    |row: usize, output: usize| Complex64::new(sums[(row, 2 * output)], sums[(row, 2 * output + 1)]);
                let inverses: Vec<Complex64> = (0..some.len()).map(|row| inverse(pair(row, outputs))).collect();
                for output in 0..outputs {
                    let column = values.col_as_slice_mut(output)[first..].iter_mut().zip(&inverses);
                    column.enumerate().for_each(|(row, (value, inverse))| *value = pair(row, output) * inverse);
                }
                first += some.len();
            }
        }
        for (sample, place) in self.places.iter().enumerate() {
            if let Ok(row) = at.binary_search(place) {
                values.row_mut(row).copy_from(samples.row(sample));
            }
        }
        values
    }

    /// What multiplies each sample to give the value at each of `at`: a row for each.
    pub(crate) fn rule(&self, at: &[usize]) -> Mat<Complex64> {
        let mut rule = Mat::zeros(at.len(), self.places.len());
        for (row, &place) in at.iter().enumerate() {
            if let Ok(sample) = self.places.binary_search(&place) {
                rule[(row, sample)] = Complex64::ONE;
                continue;
            }
            let Piece { support, weights, .. } = &self.pieces[self.pieces.partition_point(|piece| piece.end <= place)];
            let distances = support.iter().map(|&sample| place as f64 - self.places[sample] as f64);
            support.iter().zip(shares(weights, distances)).for_each(|(&sample, share)| rule[(row, sample)] = share);
        }
        rule
    }
}

/// The rule of one fit through `values` at a few rising `places`, with a row for each of `at`, which lie between them.
pub(crate) fn rule_between(places: &[f64], values: MatRef<'_, Complex64>, at: &[f64]) -> Mat<Complex64> {
    let (support, weights) = fit(places, values, &vec![1.0; places.len()], 0..places.len());
    let mut rule = Mat::zeros(at.len(), places.len());
    for (row, place) in at.iter().enumerate() {
        let distances = support.iter().map(|&sample| place - places[sample]);
        support.iter().zip(shares(&weights, distances)).for_each(|(&sample, share)| rule[(row, sample)] = share);
    }
    rule
}

/// What each support sample counts for, at these distances from them.
fn shares(weights: &[Complex64], distances: impl Iterator<Item = f64>) -> Vec<Complex64> {
    let terms: Vec<Complex64> =
        weights.iter().zip(distances).map(|(weight, distance)| weight * distance.recip()).collect();
    let scale = inverse(terms.iter().sum());
    terms.into_iter().map(|term| term * scale).collect()
}

/// Zero for zero.
fn inverse(denominator: Complex64) -> Complex64 {
    denominator.conj() / (denominator.norm_sqr() + f64::MIN_POSITIVE)
}

/// The support among the samples `rows`, and its weights.
fn fit(
    places: &[f64],
    values: MatRef<'_, Complex64>,
    emphasis: &[f64],
    rows: Range<usize>,
) -> (Vec<usize>, Vec<Complex64>) {
    // Each other sample gives as many equations as the outputs have rank, and there must be one for every weight.
    let stride = (rank(values.subrows(rows.start, rows.len())) + 1).clamp(2, MOST_STRIDE);
    let others = rows.len().div_ceil(stride).min((rows.len() - 1) / 2);
    let chooser = |index: usize| rows.start + (2 * index + 1) * rows.len() / (2 * others);
    let choosers: Vec<usize> = (0..others).map(chooser).collect();
    let support: Vec<usize> = rows.clone().filter(|row| !choosers.contains(row)).collect();
    let (equations, unknowns) = (others * values.ncols(), support.len());
    let mut loewner = Mat::<Complex64>::zeros(equations.max(unknowns), unknowns);
    let mut norms = vec![0.0; unknowns];
    for (column, &j) in support.iter().enumerate() {
        let entries = loewner.col_as_slice_mut(column);
        for (block, &i) in entries.chunks_mut(values.ncols()).zip(&choosers) {
            let gap = places[(i + 1).min(places.len() - 1)] - places[i - 1];
            let factor = emphasis[i] * gap / (places[i] - places[j]);
            block.iter_mut().enumerate().for_each(|(k, entry)| *entry = (values[(i, k)] - values[(j, k)]) * factor);
        }
        norms[column] = entries.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt().max(1e-100);
        entries.iter_mut().for_each(|entry| *entry /= norms[column]);
    }
    let scaled = least_singular_vector(loewner.as_ref());
    (support, scaled.into_iter().zip(norms).map(|(weight, norm)| weight / norm).collect())
}

/// By inverse iteration from alternating signs, which as weights put no pole on the line.
fn least_singular_vector(matrix: MatRef<'_, Complex64>) -> Vec<Complex64> {
    let factored = matrix.col_piv_qr();
    let (mut triangle, (order, places)) = (factored.thin_R().to_owned(), factored.P().arrays());
    for index in 0..matrix.ncols() {
        if !(triangle[(index, index)].norm() > REGULARIZATION) {
            triangle.row_mut(index).fill(Complex64::ZERO);
            triangle[(index, index)] = REGULARIZATION.into();
        }
    }
    let sign = |row: usize, _| Complex64::from(if order[row].is_multiple_of(2) { 1.0 } else { -1.0 });
    let mut vector = Mat::from_fn(matrix.ncols(), 1, sign);
    for _ in 0..4 {
        triangle.adjoint().solve_lower_triangular_in_place(vector.as_mut());
        triangle.solve_upper_triangular_in_place(vector.as_mut());
        let norm = vector.norm_l2();
        vector.col_as_slice_mut(0).iter_mut().for_each(|entry| *entry /= norm);
    }
    places.iter().map(|&row| vector[(row, 0)]).collect()
}

/// How many columns differ clearly from any sum of the others, by Gram and Schmidt's rule with pivoting.
fn rank(values: MatRef<'_, Complex64>) -> usize {
    let norm = |column: &[Complex64]| column.iter().map(Complex64::norm_sqr).sum::<f64>();
    let mut columns: Vec<Vec<Complex64>> = values.col_iter().map(|column| column.iter().copied().collect()).collect();
    let least = INDEPENDENT_SHARE.powi(2) * columns.iter().map(|column| norm(column)).fold(0.0, f64::max);
    for found in 0..MOST_STRIDE {
        columns.sort_by(|a, b| norm(a).total_cmp(&norm(b)));
        let Some(pivot) = columns.pop().filter(|column| norm(column) > least) else { return found };
        for column in &mut columns {
            let share = pivot.iter().zip(&*column).map(|(a, b)| a.conj() * b).sum::<Complex64>() / norm(&pivot);
            column.iter_mut().zip(&pivot).for_each(|(entry, along)| *entry -= share * along);
        }
    }
    MOST_STRIDE
}

#[cfg(test)]
mod tests {
    use super::*;

    fn worst_error(places: Vec<usize>, outputs: usize, function: impl Fn(f64, usize) -> Complex64) -> f64 {
        let all: Vec<usize> = (0..=places[places.len() - 1]).collect();
        let values = Mat::from_fn(places.len(), outputs, |row, output| function(places[row] as f64, output));
        let emphasis = vec![1.0; places.len()];
        let fit = Interpolant::new(places, values.as_ref(), &emphasis);
        let fitted = fit.values(&all, values.as_ref());
        assert!((fit.rule(&all) * values - &fitted).norm_max() < 1e-9);
        (fitted - Mat::from_fn(all.len(), outputs, |row, output| function(row as f64, output))).norm_max()
    }

    #[test]
    fn sharp_resonances_are_found_between_the_samples() {
        let poles = [Complex64::new(130.0, 2.0), Complex64::new(555.0, 1.0), Complex64::new(810.0, 9.0)];
        let ringing = |x: f64, output: usize| {
            poles.iter().zip(1..).map(|(pole, n)| Complex64::cis(f64::from(n) * output as f64) / (x - pole)).sum()
        };
        for outputs in [1, 4] {
            assert!(worst_error((0..12).map(|n| 90 * n).collect(), outputs, ringing) < 1e-9);
        }
    }

    #[test]
    fn pieces_join_up_over_many_turns_of_an_echo() {
        let echoes = |x: f64, output: usize| 1.0 + Complex64::cis(-x * 0.05 * (1.0 + 0.3 * output as f64));
        assert!(worst_error((0..300).map(|n| 11 * n + n % 4).collect(), 2, echoes) < 1e-8);
    }

    #[test]
    fn outputs_that_vanish_stay_zero() {
        assert_eq!(worst_error((0..9).map(|n| 5 * n).collect(), 3, |_, _| Complex64::ZERO), 0.0);
    }
}
