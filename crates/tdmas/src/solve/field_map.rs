//! The axial field on a grid.

use rayon::prelude::*;
use tdmas_geom::Vec2;
use tdmas_import::Remarks;
use tdmas_kernels::transient::Incident;

use tdmas_spectral::Reach;

use super::spectral::Quality;
use crate::scene::{MapRequest, Method, extend_once, extremes};
use crate::{Component, Error, FieldMap, Scene};

/// Points that are turned from the solvers' order to the map's at a time, so that both stay in the cache.
const TILE: usize = 64;

impl Scene {
    /// The map, and its quality if the solver has a tolerance.
    pub(super) fn field_map(&self, request: &MapRequest, remarks: &mut Remarks) -> Result<(FieldMap, Quality), Error> {
        let MapRequest { x, y, times } = request.clone();
        let (problem, surroundings) = (&self.problem, self.surroundings());
        let grid: Vec<Vec2> = y.iter().flat_map(|&y| x.iter().map(move |&x| Vec2::new(x, y))).collect();
        let is_masked = |&point: &Vec2| !surroundings.is_clear(&problem.source, point);
        let masked: Vec<bool> = grid.par_iter().with_min_len(1024).map(is_masked).collect();
        let (cells, points): (Vec<usize>, Vec<Vec2>) =
            grid.into_iter().enumerate().filter(|&(cell, _)| !masked[cell]).unzip();
        if points.is_empty() {
            remarks.warnings.push("every point of the field map is inside a body; widen its `x` and `y`".into());
        }
        remarks.warnings.extend(self.map_warning(request));
        let (by_point, reaches, quality) = self.scattered_at(&points, &times, remarks)?;
        let to_frames = |by_point: &[f64]| {
            let mut frames = vec![0.0; masked.len() * times.len()];
            for (cells, tile) in cells.chunks(TILE).zip(by_point.chunks(TILE * times.len())) {
                for (time, frame) in frames.chunks_mut(masked.len()).enumerate() {
                    cells
                        .iter()
                        .zip(tile[time..].iter().step_by(times.len()))
                        .for_each(|(&cell, &value)| frame[cell] = value);
                }
            }
            frames
        };
        remarks.warnings.extend(super::shelters::warnings("points of the field map", &reaches));
        let mut scattered = to_frames(&by_point);
        drop(by_point);
        let latest = times.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let mut total =
            to_frames(Incident::new(&problem.without_walls(), latest).sample::<1>(&points, &times).as_flattened());
        // Behind closed walls it is the total field that was solved for.
        let mut is_shielded = vec![false; masked.len()];
        cells.iter().zip(&reaches).for_each(|(&cell, reach)| is_shielded[cell] = *reach != Reach::Open);
        for ((total, solved), &is_shielded) in total.iter_mut().zip(&mut scattered).zip(is_shielded.iter().cycle()) {
            (*total, *solved) = if is_shielded { (*solved, *solved - *total) } else { (*total + *solved, *solved) };
        }
        if !total.iter().chain(&scattered).all(|value| value.is_finite()) {
            return Err(super::not_finite());
        }
        let [component, ..] = Component::of(problem.polarization);
        Ok((FieldMap { x, y, times, component, masked, scattered, total }, quality))
    }

    /// All times of the first point, then all of the second, and so on; nothing if nothing scatters.
    fn scattered_at(
        &self,
        points: &[Vec2],
        times: &[f64],
        remarks: &mut Remarks,
    ) -> Result<(Vec<f64>, Vec<Reach>, Quality), Error> {
        let blame = |error: Error| self.quote(error.at("outputs.field_map"));
        match &self.method {
            _ if self.problem.is_empty() || points.is_empty() => Ok((Vec::new(), Vec::new(), Quality::default())),
            Method::Spectral { .. } => {
                let samples = self
                    .problem
                    .solver(self.spectral_settings())
                    .field_at(self.problem.source, points, times)
                    .map_err(|error| blame(self.spectral_error(error)))?;
                Ok((
                    samples.scattered,
                    samples.reaches,
                    self.with_smoothing(Quality::of("field map", samples.accuracy)),
                ))
            }
            Method::March(settings) => {
                let samples = tdmas_march::field_at(&self.problem.without_walls(), points, times, settings)
                    .map_err(|error| blame(self.march_error(error)))?;
                extend_once(&mut remarks.warnings, &samples.plan.warnings);
                Ok((samples.scattered, Vec::new(), Quality::default()))
            }
        }
    }

    /// A hint for frames that all come before the pulse.
    pub(super) fn map_warning(&self, request: &MapRequest) -> Option<String> {
        let ([left, right], [bottom, top]) = (extremes(&request.x), extremes(&request.y));
        let source = &self.problem.source;
        let lag = match *source {
            tdmas_model::Source::LineCurrent { position } => {
                source.delay_at(Vec2::new(position.x.clamp(left, right), position.y.clamp(bottom, top)))
            }
            _ => corners(request).into_iter().map(|corner| source.delay_at(corner)).fold(f64::INFINITY, f64::min),
        };
        let arrival = self.problem.waveform.support(1e-3)[0] + lag;
        (extremes(&request.times)[1] < arrival).then(|| {
            let arrival = tdmas_import::with_prefix(arrival, "s");
            format!("all frames of the field map come before the pulse reaches its grid at about {arrival}; choose later `times`")
        })
    }
}

pub(super) fn corners(request: &MapRequest) -> [Vec2; 4] {
    let ([left, right], [bottom, top]) = (extremes(&request.x), extremes(&request.y));
    [(left, bottom), (right, bottom), (right, top), (left, top)].map(Vec2::from)
}
