//! S, K and W of each domain.

use faer::Mat;
use num_complex::Complex64;
use tdmas_kernels::laplace::Medium;

use super::local::Local;
use super::numbering::{Numbering, Patch};
use super::stand_ins::StandIns;
use crate::entry::{Entry, Terms};
use crate::mesh::Mesh;

/// The operators of one domain, in its own numbers. Of S and W, which are symmetric, only the lower triangles hold.
pub(super) struct Operators {
    pub(super) single: Mat<Complex64>,
    /// K, with a row for each flux.
    pub(super) double: Mat<Complex64>,
    pub(super) hypersingular: Mat<Complex64>,
}

/// The integrals between two panels, or a panel and an image, as one domain has them.
struct Block<'a> {
    patches: [&'a Patch; 2],
    /// Row by row, with the constants.
    entries: &'a [Entry],
    width: usize,
    /// The sign of the second one's densities, and that of their derivatives along it.
    sign: f64,
    slope_sign: f64,
    /// Whether both are of one panel, so that the block is its own transpose.
    is_diagonal: bool,
}

impl Block<'_> {
    fn at(&self, first: usize, second: usize) -> &Entry {
        &self.entries[first * self.width + second]
    }

    /// Adds −D.
    fn add_double(&self, double: &mut Mat<Complex64>) {
        let [first, second] = self.patches;
        for term in &second.jumps {
            let (column, factor) =
                (&mut double.col_as_slice_mut(term.unknown)[first.fluxes.clone()], self.sign * term.sign);
            column.iter_mut().zip(1..).for_each(|(sum, i)| *sum -= self.at(i, term.function).get(2) * factor);
        }
        for term in first.jumps.iter().filter(|_| !self.is_diagonal) {
            let (column, factor) =
                (&mut double.col_as_slice_mut(term.unknown)[second.fluxes.clone()], self.sign * term.sign);
            column.iter_mut().zip(1..).for_each(|(sum, j)| *sum -= self.at(term.function, j).get(3) * factor);
        }
    }

    /// Adds S and W of the pair in this order. A diagonal block counts half, since the transpose is added later.
    fn add_symmetric(&self, operators: &mut Operators, k: Complex64) {
        let ([first, second], share) = (self.patches, if self.is_diagonal { 0.5 } else { 1.0 });
        for (flux, j) in second.fluxes.clone().zip(1..) {
            let column = &mut operators.single.col_as_slice_mut(flux)[first.fluxes.clone()];
            column.iter_mut().zip(1..).for_each(|(sum, i)| *sum += self.at(i, j).get(0) * (share * self.sign));
        }
        for source in &second.jumps {
            let column = operators.hypersingular.col_as_slice_mut(source.unknown);
            let (of_slopes, of_normals) =
                (share * self.slope_sign * source.sign, k * k * (share * self.sign * source.sign));
            for tested in &first.jumps {
                let entry = self.at(tested.function, source.function);
                column[tested.unknown] += (entry.get(0) * of_slopes + entry.get(1) * of_normals) * tested.sign;
            }
        }
    }
}

/// Hands `visit` each block, with the index of its domain. Only the outer domain sees the images.
fn each_block(grid: &Mesh, numbering: &Numbering, k: Complex64, wanted: Terms, mut visit: impl FnMut(usize, &Block)) {
    let shared = |[first, second]: [usize; 2]| {
        let (is_image, theirs) = (second >= grid.spans.len(), &numbering.patches[grid.original(second).0]);
        let own = numbering.patches[first].iter().filter(move |patch| !is_image || patch.domain == 0);
        own.filter_map(move |patch| Some([patch, theirs.iter().find(|other| other.domain == patch.domain)?]))
    };
    let mut extended: Vec<Entry> = Vec::new();
    grid.each_pair(
        k,
        wanted,
        |pair| shared(pair).next().is_some(),
        |pair, entries| {
            // The first two functions add up to the constant, and their derivatives to exactly zero.
            let ((second, sign), width) = (grid.original(pair[1]), grid.panels[pair[1]].functions + 1);
            extended.clear();
            for row in entries.chunks_exact(width - 1) {
                extended.extend(row);
                extended.push(row[0].plus(row[1]));
            }
            (0..width).for_each(|column| extended.push(extended[column].plus(extended[width + column])));
            // An image is travelled the other way round.
            let (slope_sign, is_diagonal) = (if second == pair[1] { 1.0 } else { -sign }, pair[0] == second);
            for patches in shared(pair) {
                visit(patches[0].domain, &Block { patches, entries: &extended, width, sign, slope_sign, is_diagonal });
            }
        },
    );
}

/// K of each domain at k = 0.
pub(super) fn statics(grid: &Mesh, numbering: &Numbering, locals: &[Local]) -> Vec<Mat<Complex64>> {
    let mut all: Vec<Mat<Complex64>> =
        numbering.domains.iter().map(|domain| Mat::zeros(domain.fluxes, domain.unknowns.len())).collect();
    let size: f64 = grid.panels.iter().map(|panel| panel.arc.length).sum();
    each_block(grid, numbering, size.recip().into(), Terms::Static, |domain, block| block.add_double(&mut all[domain]));
    for (patch, local) in
        numbering.patches.iter().zip(locals).flat_map(|(own, local)| own.iter().map(move |patch| (patch, local)))
    {
        let double = &mut all[patch.domain];
        for (flux, i) in patch.fluxes.clone().zip(1..) {
            for term in &patch.jumps {
                double[(flux, term.unknown)] += patch.mean * term.sign * local.pairing[(i, term.function)];
            }
            // By Gauss's law a constant gives a whole number, which only the first function of σ sees.
            if let Some(level) = numbering.domains[patch.domain].level {
                double[(flux, level)] = if i == 1 { double[(flux, level)].re.round().into() } else { Complex64::ZERO };
            }
        }
    }
    all
}

/// The operators of each domain in this medium.
pub(super) fn all(
    grid: &Mesh,
    numbering: &Numbering,
    statics: &[Mat<Complex64>],
    for_ground: Option<&StandIns>,
    medium: &Medium,
) -> Vec<Operators> {
    let empty = |double: &Mat<Complex64>| {
        let [single, hypersingular] = [double.nrows(), double.ncols()].map(|size| Mat::zeros(size, size));
        Operators { single, double: Mat::zeros(double.nrows(), double.ncols()), hypersingular }
    };
    let mut all: Vec<Operators> = statics.iter().map(empty).collect();
    each_block(grid, numbering, medium.wavenumber, Terms::Dynamic, |domain, block| {
        block.add_double(&mut all[domain].double);
        block.add_symmetric(&mut all[domain], medium.wavenumber);
    });
    for (Operators { single, double, hypersingular }, at_rest) in all.iter_mut().zip(statics) {
        *double += at_rest;
        for matrix in [single, hypersingular] {
            for column in 0..matrix.ncols() {
                (column..matrix.nrows())
                    .for_each(|row| matrix[(row, column)] = matrix[(row, column)] + matrix[(column, row)]);
            }
        }
    }
    if let Some(nodes) = for_ground {
        all[0].single += nodes.between(0, 0, medium);
        all[0].double -= nodes.between(0, 1, medium);
        all[0].hypersingular -= nodes.between(1, 1, medium);
    }
    all
}
