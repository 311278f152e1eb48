//! The impedance as a map from the primary density to the secondary one, panel by panel.

use num_complex::Complex64;

use crate::mesh::Mesh;

/// On one panel.
pub(crate) enum Impedance {
    Even(Complex64),
    /// From the coefficients to the samples, times z there, and back; row by row.
    Varying(Vec<Complex64>),
}

impl Impedance {
    /// For each panel, from z at all samples.
    pub(crate) fn of_panels(mesh: &Mesh, at_samples: &[Complex64]) -> Vec<Self> {
        let panels = mesh.spans.iter().zip(mesh.integrals().owns());
        let of_panel = panels.map(|(span, own)| {
            let (values, count) = (&at_samples[span.clone()], span.len());
            if values.iter().all(|value| *value == values[0]) {
                return Self::Even(values[0]);
            }
            let entry = |index: usize| {
                let (row, column) = (index / count * count, index % count);
                (0..count)
                    .map(|at| values[at] * (own.from_samples[row + at] * own.to_samples[at * count + column]))
                    .sum()
            };
            Self::Varying((0..count * count).map(entry).collect())
        });
        of_panel.collect()
    }

    /// One coefficient of the secondary density, given those of the primary one.
    pub(crate) fn secondary(&self, index: usize, primary: &[Complex64]) -> Complex64 {
        match self {
            Self::Even(z) => z * primary[index],
            Self::Varying(matrix) => matrix[index * primary.len()..].iter().zip(primary).map(|(a, b)| a * b).sum(),
        }
    }

    /// What one of `count` primary coefficients gives through the secondary ones, whose own effects are `of_secondary`.
    #[inline(always)]
    pub(crate) fn through(&self, index: usize, count: usize, of_secondary: impl Fn(usize) -> Complex64) -> Complex64 {
        match self {
            Self::Even(z) => z * of_secondary(index),
            Self::Varying(matrix) => (0..count).map(|row| of_secondary(row) * matrix[row * count + index]).sum(),
        }
    }
}
