//! The boundary condition at one frequency, and the source amplitudes that meet it best.

use std::f64::consts::TAU;
use std::ops::Range;

use faer::{Mat, MatRef};
use num_complex::Complex64;
use tdmas_kernels::laplace::{Medium, Part, PointSource, Target, Targets};
use tdmas_model::Polarization;

use super::layout::{Layout, Site};
use super::least_squares::LeastSquares;
use crate::setup::Setup;

/// The residual is taken over at most this many cases, evenly spread.
const WATCHED_CASES: usize = 6;

/// The sources of a layout at one frequency.
///
/// μ = kd/(4 + kd) makes a source a cardioid at high frequency, which keeps the curve of sources from resonating. At
/// low frequency it keeps the dipole, which grows as 1/k, from swamping the monopole.
pub(crate) fn sources(layout: &Layout, wavenumber: Complex64) -> Vec<PointSource> {
    let source = |&Site { position, axis, depth }: &Site| {
        let reduced = wavenumber * depth;
        PointSource { position, axis, dipole: reduced / (4.0 + reduced) }
    };
    layout.sites.iter().map(source).collect()
}

/// z at each matching point, by the bodies' own models.
pub(crate) fn impedances(setup: &Setup, layout: &Layout, s: Complex64) -> Vec<Complex64> {
    let stretches = setup.stretches();
    setup.impedances(layout.points.iter().map(|point| (stretches[point.stretch].body, point.surface.curvature)), s)
}

/// Space at the frequency `s`, with the ground's integral as accurate as the layout.
pub(crate) fn medium(setup: &Setup, layout: &Layout, s: Complex64) -> Medium {
    setup.medium(s, (-1.5 * layout.level - 3.0).exp())
}

/// The weighted boundary condition at one frequency, factored.
pub(crate) struct System {
    pub(crate) medium: Medium,
    pub(crate) sources: Vec<PointSource>,
    /// The weight of each row.
    pub(crate) weights: Vec<f64>,
    pub(crate) conditions: Targets,
    /// `None` if there are no bodies.
    factored: Option<LeastSquares>,
}

impl System {
    /// The system of the problem's own materials.
    pub(crate) fn at(setup: &Setup, layout: &Layout, s: Complex64) -> Self {
        Self::new(setup, layout, medium(setup, layout, s), &impedances(setup, layout, s))
    }

    pub(crate) fn new(setup: &Setup, layout: &Layout, medium: Medium, impedances: &[Complex64]) -> Self {
        let size = medium.wavenumber.norm().max(TAU / setup.longest_outline);
        let mut weights = Vec::with_capacity(layout.points.len());
        let rows = layout.points.iter().zip(impedances).map(|(point, &z)| {
            // √h makes the sum of squares an integral. The residual is then orthogonal to smooth fields, which is why
            // the error away from the surface is its square; a weight that is not smooth would spoil that. In TE the
            // slope is infinite at a corner, and counts in proportion to the distance from it.
            let (of_value, of_slope, emphasis) = match setup.scenario.polarization {
                Polarization::Tm => (Complex64::ONE, -z, 1.0),
                Polarization::Te => (-z, Complex64::ONE, (1.0 + (size * point.to_joint).powi(-2)).sqrt().recip()),
            };
            let weight = (point.spacing * emphasis / (1.0 + z.norm_sqr())).sqrt();
            weights.push(weight);
            let (position, direction) = (point.surface.position, point.surface.normal);
            Target { position, direction, of_value: of_value * weight, of_slope: of_slope * weight }
        });
        let conditions: Targets = rows.collect();
        let sources = sources(layout, medium.wavenumber);
        let factored = (!sources.is_empty()).then(|| {
            let matrix = medium.point_sources(&sources, &conditions, 0.0, Part::Whole);
            LeastSquares::new(matrix, conditions.count(), layout.method)
        });
        Self { medium, sources, weights, conditions, factored }
    }

    /// The amplitudes whose field cancels `mismatch`, which has a row for each matching point.
    pub(crate) fn cancel(&self, mismatch: MatRef<'_, Complex64>) -> Mat<Complex64> {
        self.factored.as_ref().map_or_else(|| Mat::zeros(0, mismatch.ncols()), |factored| factored.cancel(mismatch))
    }

    fn incident(&self, setup: &Setup, cases: Range<usize>) -> Vec<Complex64> {
        setup.incident(&self.medium, cases, &self.conditions, setup.inbound, Part::Whole)
    }

    /// The amplitudes for a unit drive, with the inbound path taken out: a row for each source, a column for each case.
    pub(crate) fn solve(&self, setup: &Setup) -> Mat<Complex64> {
        let incident = self.incident(setup, 0..setup.cases());
        self.cancel(MatRef::from_column_major_slice(&incident, self.conditions.count(), setup.cases()))
    }

    /// The size of the weighted residual at each matching point, relative to the whole right-hand side.
    pub(crate) fn residuals(&self, setup: &Setup, amplitudes: &Mat<Complex64>) -> Vec<f64> {
        let Some(factored) = &self.factored else { return Vec::new() };
        let (mut squares, mut whole) = (vec![0.0; self.conditions.count()], f64::MIN_POSITIVE);
        for case in (0..setup.cases()).step_by(setup.cases().div_ceil(WATCHED_CASES)) {
            let scattered = factored.apply(amplitudes.subcols(case, 1));
            for (row, incident) in self.incident(setup, case..case + 1).into_iter().enumerate() {
                squares[row] += (scattered[(row, 0)] + incident).norm_sqr();
                whole += incident.norm_sqr();
            }
        }
        squares.into_iter().map(|square| (square / whole).sqrt()).collect()
    }
}
