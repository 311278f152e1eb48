//! The echo width, which is a matter of single frequencies and so comes from `spectral` whatever the scene's solver.

use tdmas_geom::Vec2;
use tdmas_import::Remarks;
use tdmas_model::Source;
use tdmas_spectral::Look;

use super::spectral::Quality;
use crate::scene::EchoRequest;
use crate::{EchoWidth, Error, Scene, SolverKind};

/// Gives a width that has no angles the one that leads back to the source.
pub(super) fn with_an_angle(mut width: EchoWidth, source: &Source) -> EchoWidth {
    if let (Source::PlaneWave { direction }, true) = (source, width.angles_deg.is_empty()) {
        let back = ((-*direction).atan2().to_degrees() * 1e9).round() / 1e9;
        width.angles_deg = vec![back.rem_euclid(360.0) + 0.0];
        width.widths = width.monostatic.iter().map(|&value| vec![value]).collect();
    }
    width
}

impl Scene {
    /// The echo width under each of `sources`, or none if the scene asks for none, and its quality.
    pub(crate) fn echo_widths(&self, sources: &[Source]) -> Result<(Vec<EchoWidth>, Quality), Error> {
        let Some(EchoRequest { frequencies, angles_deg }) = &self.outputs.echo_width else {
            return Ok((Vec::new(), Quality::default()));
        };
        let observers = angles_deg.iter().map(|angle| Vec2::from_angle(angle.to_radians()));
        let look = |source: &Source| match *source {
            Source::PlaneWave { direction } => {
                Some(Look { direction, observers: observers.clone().chain([-direction]).collect() })
            }
            Source::LineCurrent { .. } => None,
        };
        let looks: Vec<Look> = sources.iter().filter_map(look).collect();
        let (widths, quality) = if self.problem.bodies.is_empty() {
            (vec![vec![vec![0.0; angles_deg.len() + 1]; frequencies.len()]; looks.len()], Quality::default())
        } else {
            let found = tdmas_spectral::echo_widths(&self.problem, frequencies, &looks, &self.spectral_settings())
                .map_err(|error| self.quote(self.spectral_error(error).at("outputs.echo_width")))?;
            (found.widths, Quality::of("echo width", found.accuracy))
        };
        if !widths.iter().flatten().flatten().all(|width| width.is_finite()) {
            return Err(super::not_finite());
        }
        let split = |mut widths: Vec<Vec<f64>>| EchoWidth {
            frequencies: frequencies.clone(),
            angles_deg: angles_deg.clone(),
            monostatic: widths.iter_mut().filter_map(Vec::pop).collect(),
            widths,
        };
        Ok((widths.into_iter().map(split).collect(), quality))
    }

    pub(crate) fn remark_on_echo_width(&self, remarks: &mut Remarks) {
        if self.outputs.echo_width.is_some() && self.solver() == SolverKind::March {
            let tolerance = self.method.tolerance();
            remarks.notes.push(format!("the echo width is found by `spectral`, to a tolerance of {tolerance:e}"));
        }
    }
}
