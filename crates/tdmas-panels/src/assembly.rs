//! The matrix of the boundary condition at one frequency.

use faer::{Mat, MatRef};
use num_complex::Complex64;
use tdmas_kernels::laplace::Medium;
use tdmas_model::Polarization;

use crate::entry::{Entry, Terms};

use crate::impedance::Impedance;
use crate::mesh::Mesh;
use crate::radiation::{Layers, Ranks};

/// A matrix under way, with a row and a column for each unknown.
pub(crate) struct Assembly<'a> {
    mesh: &'a Mesh,
    impedances: &'a [Impedance],
    pub(crate) matrix: Mat<Complex64>,
    /// If it is wanted, the part for the secondary density alone, with a column for each function.
    pub(crate) of_secondary: Option<Mat<Complex64>>,
}

impl<'a> Assembly<'a> {
    pub(crate) fn new(mesh: &'a Mesh, medium: &Medium, impedances: &'a [Impedance], keeps_secondary: bool) -> Self {
        let size = mesh.unknowns();
        let of_secondary = keeps_secondary.then(|| Mat::zeros(size, mesh.functions()));
        let mut assembly = Self { mesh, impedances, matrix: Mat::zeros(size, size), of_secondary };
        if size > 0 {
            assembly.add_pairs(medium.wavenumber);
            assembly.add_ground(medium);
        }
        assembly
    }

    /// Adds what the densities on the panel `source` give in the equations of the panel `tested`.
    #[inline(always)]
    fn add_block(
        &mut self,
        [tested, source]: [usize; 2],
        primary: impl Fn(usize, usize) -> Complex64,
        secondary: impl Fn(usize, usize) -> Complex64,
    ) {
        let (mesh, impedance) = (self.mesh, &self.impedances[source]);
        let (rows, columns) = (&mesh.unknown_of[mesh.spans[tested].clone()], mesh.spans[source].clone());
        for (j, function) in columns.clone().enumerate() {
            let column = self.matrix.col_as_slice_mut(mesh.unknown_of[function]);
            for (i, &row) in rows.iter().enumerate() {
                column[row] += primary(i, j) + impedance.through(j, columns.len(), |through| secondary(i, through));
            }
            if let Some(kept) = &mut self.of_secondary {
                rows.iter().enumerate().for_each(|(i, &row)| kept[(row, function)] += secondary(i, j));
            }
        }
    }

    /// Both ways between a panel and another, or the other's image.
    fn add_pair(&mut self, [first, second]: [usize; 2], entries: &[Entry], k: Complex64) {
        let (is_image, (second, sign)) = (second >= self.mesh.spans.len(), self.mesh.original(second));
        let (width, is_tm) = (self.mesh.spans[second].len(), self.mesh.polarization == Polarization::Tm);
        // An image is travelled the other way round, which turns the sign of the derivative along it.
        let (of_first, of_normals) =
            if is_tm { (sign, Complex64::ZERO) } else { (if is_image { -1.0 } else { 1.0 }, k * k) };
        let (of_double, [forward, backward]) = if is_tm { (-sign / k, [2, 3]) } else { (k, [3, 2]) };
        let primary =
            |i: usize, j: usize| entries[i * width + j].get(0) * of_first + entries[i * width + j].get(1) * of_normals;
        self.add_block([first, second], primary, |i, j| entries[i * width + j].get(forward) * of_double);
        if first != second {
            self.add_block(
                [second, first],
                |j, i| primary(i, j),
                |j, i| entries[i * width + j].get(backward) * of_double,
            );
        }
    }

    fn add_pairs(&mut self, k: Complex64) {
        let (mesh, integrals) = (self.mesh, self.mesh.integrals());
        mesh.each_pair(k, Terms::All, |_| true, |pair, entries| self.add_pair(pair, entries, k));
        let half = if mesh.polarization == Polarization::Tm { 0.5 / k } else { 0.5 * k };
        for (panel, own) in integrals.owns().enumerate().filter(|_| mesh.has_secondary()) {
            let width = mesh.spans[panel].len();
            self.add_block([panel; 2], |_, _| Complex64::ZERO, |i, j| half * own.products[i * width + j]);
        }
    }

    /// What a lossy ground adds to the images' field counts against the incident field, as every field does.
    fn add_ground(&mut self, medium: &Medium) {
        let (mesh, ranks) = (self.mesh, Ranks::for_ground(self.mesh));
        if ranks.is_empty() {
            return;
        }
        let fields = Layers::beyond_images(mesh, medium, &ranks.testing_targets(mesh, medium), 0.0, mesh.radiating());
        let tested = ranks.test(mesh, fields.into_reading(mesh, medium).as_ref());
        self.add_rows(-Complex64::ONE, tested.as_ref());
    }

    /// Adds `factor` times `rows`, which has a row for each unknown and a column for each coefficient of the densities.
    pub(crate) fn add_rows(&mut self, factor: Complex64, rows: MatRef<'_, Complex64>) {
        let (mesh, functions) = (self.mesh, self.mesh.functions());
        let secondary =
            |row: usize, at: usize| if mesh.has_secondary() { rows[(row, functions + at)] } else { Complex64::ZERO };
        for (span, impedance) in mesh.spans.iter().zip(self.impedances) {
            for (j, function) in span.clone().enumerate() {
                for (row, entry) in self.matrix.col_as_slice_mut(mesh.unknown_of[function]).iter_mut().enumerate() {
                    let through = impedance.through(j, span.len(), |at| secondary(row, span.start + at));
                    *entry += factor * (rows[(row, function)] + through);
                }
                if let Some(kept) = &mut self.of_secondary {
                    (0..rows.nrows()).for_each(|row| kept[(row, function)] += factor * secondary(row, function));
                }
            }
        }
    }
}
