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
        width.far_field = width.monostatic_far_field.iter().map(|&value| vec![value]).collect();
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
        let (amplitudes, quality) = if self.problem.is_empty() {
            (
                vec![vec![vec![Default::default(); angles_deg.len() + 1]; frequencies.len()]; looks.len()],
                Quality::default(),
            )
        } else {
            let found = self.problem.solver(self.spectral_settings()).echo_widths(frequencies, &looks);
            let found = found.map_err(|error| self.quote(self.spectral_error(error).at("outputs.echo_width")))?;
            (found.amplitudes, Quality::at_frequencies("echo width", found.accuracy))
        };
        if !amplitudes.iter().flatten().flatten().all(|amplitude| amplitude.norm_sqr().is_finite()) {
            return Err(super::not_finite());
        }
        let width = |&[re, im]: &[f64; 2]| std::f64::consts::TAU * (re * re + im * im);
        let of_looks = amplitudes.into_iter().map(|rows| {
            let mut far_field: Vec<Vec<[f64; 2]>> =
                rows.iter().map(|row| row.iter().map(|far| [far.re, far.im]).collect()).collect();
            let monostatic_far_field: Vec<[f64; 2]> = far_field.iter_mut().filter_map(Vec::pop).collect();
            EchoWidth {
                frequencies: frequencies.clone(),
                angles_deg: angles_deg.clone(),
                widths: far_field.iter().map(|row| row.iter().map(width).collect()).collect(),
                monostatic: monostatic_far_field.iter().map(width).collect(),
                far_field,
                monostatic_far_field,
            }
        });
        Ok((of_looks.collect(), quality))
    }

    /// Says which outputs `march` leaves to `spectral`.
    pub(crate) fn remark_on_outputs(&self, remarks: &mut Remarks) {
        let (outputs, tolerance) = (&self.outputs, self.method.tolerance());
        let asked = [
            ("echo width", outputs.echo_width.is_some()),
            ("spectrum", outputs.spectrum.is_some()),
            ("shielding", outputs.shielding.is_some()),
            ("current", outputs.currents.is_some()),
        ];
        for (name, _) in asked.into_iter().filter(|(_, is_asked)| *is_asked && self.solver() == SolverKind::March) {
            remarks.notes.push(format!("the {name} is found by `spectral`, to a tolerance of {tolerance:e}"));
        }
    }
}
