//! The axial field at very many points.
//!
//! A source's field is a function of distance and time for its monopole, and another, times a cosine, for its dipole.
//! Both are tabulated at the times asked for, on distances that are dense near the source, and interpolated.

use rayon::prelude::*;
use tdmas_geom::Vec2;
use tdmas_kernels::transient::Pair;
use tdmas_model::{LIGHT_SPEED, report_progress};

use crate::band::Band;
use crate::radiate::Radiator;
use crate::signal::lagrange;

/// Distances that one interpolated value uses.
pub(crate) const NODES: usize = 8;
/// Distances that are tabulated together.
pub(crate) const TABLE_ROWS: usize = 64;
/// The relative spacing of the distances near a source.
const NEAR_SPACING: f64 = 0.12;
/// Their spacing far from it, in wavelengths at the top of the band.
const FAR_SPACING: f64 = 0.125;

/// Numbers the distances P by ψ = P/`spacing` + ln(P/`spacing`)/`NEAR_SPACING`.
pub(crate) struct Ruler {
    spacing: f64,
}

impl Ruler {
    pub(crate) fn new(band: &Band) -> Self {
        Self { spacing: FAR_SPACING * band.wavelength() }
    }

    /// How much shorter than `distance` the distances that its value is interpolated from may be.
    pub(crate) fn stencil_reach(&self, distance: f64) -> f64 {
        (NODES / 2) as f64 * self.spacing.min(NEAR_SPACING * distance)
    }

    fn position(&self, distance: f64) -> f64 {
        distance / self.spacing + (distance / self.spacing).ln() / NEAR_SPACING
    }

    /// Newton's method on ln P, from above, where it converges monotonically.
    fn distance(&self, position: f64) -> f64 {
        let improve =
            |log: f64, _| log - (log.exp() + log / NEAR_SPACING - position) / (log.exp() + 1.0 / NEAR_SPACING);
        self.spacing * (0..12).fold(position.max(1.0).ln(), improve).exp()
    }
}

/// Adds the sources' u to `field`, which holds all times of the first point, then all of the second, and so on.
pub(crate) fn add_field(radiator: &Radiator<'_>, points: &[Vec2], times: &[f64], field: &mut [f64]) {
    /// Each table shares its last rows with the next, so that every stencil lies within one.
    const STRIDE: f64 = (TABLE_ROWS - NODES + 1) as f64;
    let (setup, ruler) = (radiator.setup, Ruler::new(&radiator.setup.band));
    let position = |point: Vec2, source: usize| ruler.position((point - setup.emitters[source].position).length());
    // For each table and source, the points that it serves, in order.
    let mut users = std::collections::BTreeMap::<i64, Vec<Vec<u32>>>::new();
    for source in 0..setup.emitters.len() {
        for (&point, index) in points.iter().zip(0..) {
            let table = (position(point, source) / STRIDE).floor() as i64;
            users.entry(table).or_insert_with(|| vec![Vec::new(); setup.emitters.len()])[source].push(index);
        }
    }
    let count = users.len();
    for (done, (&table, users)) in users.iter().enumerate() {
        let first = table as f64 * STRIDE - (NODES / 2 - 1) as f64;
        let distances: Vec<f64> = (0..TABLE_ROWS).map(|row| ruler.distance(first + row as f64)).collect();
        let alone = |distance: &f64| Pair {
            travel: distance / (LIGHT_SPEED * setup.step),
            delay: 0.0,
            u: [1.0 - setup.alpha, 0.0],
            v: [0.0, setup.alpha, 0.0],
        };
        let kernels = radiator.kernels(&distances.iter().map(alone).collect::<Vec<_>>());
        let kernels: Vec<_> = (0..2 * TABLE_ROWS).into_par_iter().map(|k| kernels(k / 2, k % 2)).collect();
        for (source, users) in users.iter().enumerate().filter(|(_, users)| !users.is_empty()) {
            let emitter = &setup.emitters[source];
            let mut values = vec![0.0; 2 * TABLE_ROWS * times.len()];
            values.par_chunks_mut(times.len()).zip(&kernels).enumerate().for_each(|(k, (row, kernel))| {
                let samples = radiator.convolver.convolve(kernel, &radiator.spectra[source]);
                let shift = distances[k / 2] - emitter.lead;
                row.iter_mut().zip(times).for_each(|(value, &time)| *value = radiator.value(&samples, shift, time));
            });
            for_rows(field, times.len(), 0, users, &|index, out| {
                let (start, weights) = lagrange::<NODES>(position(points[index], source));
                let cosine = (points[index] - emitter.position).normalize().dot(emitter.axis);
                let rows = values[(start as f64 - first) as usize * 2 * times.len()..].chunks(2 * times.len());
                for (weight, row) in weights.into_iter().zip(rows) {
                    let (monopole, dipole) = row.split_at(times.len());
                    out.iter_mut().zip(monopole).zip(dipole).for_each(|((u, m), d)| *u += weight * (m + cosine * d));
                }
            });
        }
        report_progress("field map", done + 1, count);
    }
}

/// Calls `update` on the rows with the given ascending indices, in parallel. `field` starts at row `first`.
fn for_rows(field: &mut [f64], width: usize, first: usize, rows: &[u32], update: &(impl Fn(usize, &mut [f64]) + Sync)) {
    if rows.len() <= 1024 {
        return rows
            .iter()
            .for_each(|&row| update(row as usize, &mut field[(row as usize - first) * width..][..width]));
    }
    let (early, late) = rows.split_at(rows.len() / 2);
    let (before, after) = field.split_at_mut((late[0] as usize - first) * width);
    rayon::join(
        || for_rows(before, width, first, early, update),
        || for_rows(after, width, late[0] as usize, late, update),
    );
}
