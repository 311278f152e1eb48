//! The right-hand side: minus the known field's part in the boundary condition.

use num_complex::Complex64;
use rayon::prelude::*;
use tdmas_geom::{SurfacePoint, Vec2};
use tdmas_kernels::transient::Incident;
use tdmas_model::{Polarization, Problem};

use crate::layout::Rows;
use crate::reflection::Reflection;
use crate::setup::Setup;
use crate::signal::Convolver;

/// The most samples of the incident field that are held at once.
const SAMPLES_AT_ONCE: usize = 1 << 20;
/// The most fine steps by which a filter looks ahead.
const ADVANCE: usize = 20;

/// The incident wave and its known reflection, at the fine steps of a run.
pub(crate) struct Drive<'a> {
    setup: &'a Setup,
    incident: Incident,
    reflection: Option<&'a Reflection>,
    times: Vec<f64>,
    convolver: Convolver,
}

impl<'a> Drive<'a> {
    pub(crate) fn new(problem: &Problem, setup: &'a Setup, reflection: Option<&'a Reflection>) -> Self {
        let ratio = setup.scheme.oversampling();
        let count = ratio * setup.horizon() + if ratio > 1 { ADVANCE } else { 0 };
        let times: Vec<f64> = (1..=count).map(|i| setup.start + i as f64 * setup.step / ratio as f64).collect();
        let incident = Incident::new(problem, times[count - 1]);
        Self { setup, incident, reflection, times, convolver: Convolver::new(count) }
    }

    /// The right-hand side of all rows at the first of `steps`, then at the second, and so on.
    pub(crate) fn sides(&self, surfaces: &[Rows], steps: &[usize]) -> Vec<f64> {
        let (scheme, total) = (&self.setup.scheme, Rows::total(surfaces));
        // A line current is cheaper to sample at many points together. For a plane wave a few stay in cache.
        let chunk = (SAMPLES_AT_ONCE / self.times.len()).clamp(8, if self.setup.plane_wave { 16 } else { 4096 });
        let mut sides = vec![0.0; total * steps.len()];
        for (index, rows) in surfaces.iter().enumerate() {
            // The reflection already meets the ground's condition.
            if rows.is_ground && self.reflection.is_some() {
                continue;
            }
            let design = || scheme.design(&scheme.signal_mask(), self.setup.step, self.setup.horizon());
            let filters = rows.impedance.filters(design);
            let advance = filters.first().map_or(0, |filter| filter.advance);
            let spectra: Vec<_> = filters.into_iter().map(|filter| self.convolver.spectrum(filter.taps)).collect();
            let side = |row: usize, field: &[[f64; 2]]| -> Vec<f64> {
                let [direct, impeded] = self.parts(field, &rows.points[row]);
                let filtered = self.filtered(impeded, rows, row, &spectra);
                let at = |sample: usize| filtered.get(sample + advance).unwrap_or(&0.0) - direct[sample];
                steps.iter().map(|&step| rows.weights[row] * at(scheme.fine_index(step))).collect()
            };
            for (points, first) in rows.points.chunks(chunk).zip((0..).step_by(chunk)) {
                let positions: Vec<Vec2> = points.iter().map(|point| point.position).collect();
                let fields = self.incident.sample::<2>(&positions, &self.times);
                let by_row = fields.par_chunks(self.times.len()).enumerate();
                let values: Vec<Vec<f64>> = by_row.map(|(offset, field)| side(first + offset, field)).collect();
                let first = first + Rows::total(&surfaces[..index]);
                for (step, column) in sides.chunks_mut(total).enumerate() {
                    column[first..].iter_mut().zip(&values).for_each(|(to, from)| *to = from[step]);
                }
            }
        }
        sides
    }

    /// The part of the condition that stands alone, and the part that the impedance multiplies.
    fn parts(&self, field: &[[f64; 2]], point: &SurfacePoint) -> [Vec<f64>; 2] {
        let cosine = self.incident.heading(point.position).dot(point.normal);
        let (mut u, mut v): (Vec<f64>, Vec<f64>) = field.iter().map(|&[u, along]| (u, along * cosine)).unzip();
        if let Some(reflection) = self.reflection {
            let cosine = reflection.heading().dot(point.normal);
            for ((u, v), &time) in u.iter_mut().zip(&mut v).zip(&self.times) {
                let reflected = reflection.at(point.position, time);
                (*u, *v) = (*u + reflected, *v - reflected * cosine);
            }
        }
        match self.setup.polarization {
            Polarization::Tm => [u, v],
            Polarization::Te => [v, u],
        }
    }

    /// The impedance of one row applied to `signal`. It is empty for a perfect conductor.
    fn filtered(&self, signal: Vec<f64>, rows: &Rows, row: usize, spectra: &[Vec<Complex64>]) -> Vec<f64> {
        if spectra.is_empty() {
            return Vec::new();
        }
        let mut product = self.convolver.zero();
        let spectrum = self.convolver.spectrum(signal);
        for (term, filter) in rows.impedance.terms.iter().zip(spectra) {
            let share = term.shares[row];
            product.iter_mut().zip(filter).zip(&spectrum).for_each(|((sum, z), x)| *sum += z * x * share);
        }
        self.convolver.signal(product)
    }
}
