//! The impedance at every point of a surface, as a combination of a few.
//!
//! Only the curvature makes z(s) differ from point to point. The z of a handful of curvatures span all the others, so
//! only these need filters.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;
use tdmas_geom::SurfacePoint;
use tdmas_kernels::transient::{Filter, FilterDesign};
use tdmas_model::{Material, Polarization};

use crate::linalg::least_squares;

/// The relative error allowed in z.
const TOLERANCE: f64 = 1e-6;
/// Values of s at which the points' impedances are compared.
const SAMPLES: usize = 24;

/// z at point m is the sum over terms of `shares[m]` times the z of `curvature`.
#[derive(Debug, Clone)]
pub(crate) struct Term {
    curvature: f64,
    pub(crate) shares: Vec<f64>,
}

/// The impedance along one surface. A perfect conductor has no terms.
#[derive(Debug, Clone)]
pub(crate) struct Impedance {
    material: Material,
    polarization: Polarization,
    pub(crate) terms: Vec<Term>,
}

impl Impedance {
    /// The terms for `points`, good for angular frequencies within `band`.
    pub(crate) fn new(material: Material, polarization: Polarization, points: &[SurfacePoint], band: [f64; 2]) -> Self {
        let first = points.first().map_or(0.0, |point| point.curvature);
        let uniform = points.iter().all(|point| (point.curvature - first).abs() <= TOLERANCE * first.abs());
        let terms = if material == Material::Perfect {
            Vec::new()
        } else if uniform || !material.depends_on_curvature() {
            vec![Term { curvature: first, shares: vec![1.0; points.len()] }]
        } else {
            let mut table = DMatrix::zeros(2 * SAMPLES, points.len());
            for sample in 0..SAMPLES {
                let s = Complex64::new(0.0, band[0] * (band[1] / band[0]).powf(sample as f64 / (SAMPLES - 1) as f64));
                let flat = material.impedance(s, 0.0, polarization);
                for (column, point) in points.iter().enumerate() {
                    let ratio = material.impedance(s, point.curvature, polarization) / flat;
                    (table[(2 * sample, column)], table[(2 * sample + 1, column)]) = (ratio.re, ratio.im);
                }
            }
            let chosen = spanning_columns(table.clone());
            let shares = least_squares(table.select_columns(&chosen), table)
                .unwrap_or_else(|| DMatrix::from_element(chosen.len(), points.len(), f64::NAN));
            let term = |(index, &column): (usize, &usize)| Term {
                curvature: points[column].curvature,
                shares: shares.row(index).iter().copied().collect(),
            };
            chosen.iter().enumerate().map(term).collect()
        };
        Self { material, polarization, terms }
    }

    /// The weights of each term.
    pub(crate) fn filters(&self, design: impl FnOnce() -> FilterDesign) -> Vec<Filter> {
        if self.terms.is_empty() {
            return Vec::new();
        }
        let design = design();
        let filter = |term: &Term| design.filter(|s| self.material.impedance(s, term.curvature, self.polarization));
        self.terms.iter().map(filter).collect()
    }
}

/// Columns that span all the others, by Gram–Schmidt with pivoting.
fn spanning_columns(mut rest: DMatrix<f64>) -> Vec<usize> {
    let mut chosen = Vec::new();
    loop {
        let norms = rest.column_iter().map(|column| column.norm()).enumerate();
        let (pivot, norm) = norms.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        if !chosen.is_empty() && !(norm > TOLERANCE * (SAMPLES as f64).sqrt()) {
            return chosen;
        }
        chosen.push(pivot);
        let unit: DVector<f64> = rest.column(pivot) / norm;
        for mut column in rest.column_iter_mut() {
            column.axpy(-unit.dot(&column), &unit, 1.0);
        }
    }
}

#[cfg(test)]
mod tests {
    use tdmas_geom::Contour;
    use tdmas_model::{Conductor, ImpedanceModel};

    use super::*;

    #[test]
    fn a_few_terms_give_the_impedance_all_round_an_ellipse() {
        let model = ImpedanceModel::Curved;
        let material =
            Material::Conductor(Conductor { conductivity: 5.0, permittivity: 4.0, permeability: 1.0, model });
        let ellipse = Contour::ellipse(0.4, 0.1).unwrap();
        let points: Vec<SurfacePoint> = (0..100).map(|i| ellipse.point(f64::from(i) / 100.0)).collect();
        let impedance = Impedance::new(material, Polarization::Te, &points, [1e7, 3e10]);
        assert!(impedance.terms.len() < 16);
        let z = |curvature: f64| material.impedance(Complex64::new(2e8, 3e9), curvature, Polarization::Te);
        for (index, point) in points.iter().enumerate() {
            let sum: Complex64 = impedance.terms.iter().map(|term| term.shares[index] * z(term.curvature)).sum();
            assert!((sum / z(point.curvature) - 1.0).norm() < 1e-5);
        }
    }
}
