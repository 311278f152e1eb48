//! The currents of the bodies and the walls, which come from `spectral` whatever the scene's solver.

use tdmas_import::Remarks;
use tdmas_model::{Polarization, Source};

use super::shelters;
use super::spectral::Quality;
use crate::{Currents, Error, Scene, SurfaceCurrent};

/// The surface current is solved to no finer a tolerance. Its error at a point falls only as the root of a far field's.
const FINEST_AT_POINTS: f64 = 1e-3;
/// After a kink in the pulse, each place has its own instant at which the error falls slowly. For the net and the surface current.
const FINEST_AFTER_KINK: [f64; 2] = [1e-3, 2e-2];
/// A net current that ends above this share of its peak is cut off by the window.
const STILL_FLOWING: f64 = 0.1;

/// The currents of one case, and the warnings about them.
type Warned = (Currents, Vec<String>);

impl Scene {
    /// The index among the solver's curves, and the name, of each bounded body and wall in the order of the scene.
    fn contours(&self) -> Vec<(usize, String)> {
        let mut labels: Vec<_> =
            self.wall_labels.iter().chain(&self.labels[..self.problem.bodies.len()]).enumerate().collect();
        labels.sort_by_key(|(_, label)| label.entry);
        labels.into_iter().map(|(curve, label)| (curve, label.name())).collect()
    }

    fn blame_currents(&self, error: tdmas_spectral::Error) -> Error {
        self.quote(self.spectral_error(error).at("outputs.currents"))
    }

    /// The net currents under each source, each with its warnings; none unless the scene asks for them.
    pub(crate) fn net_currents(&self, sources: &[Source]) -> Result<(Vec<Warned>, Quality), Error> {
        if self.outputs.currents.is_none() {
            return Ok((Vec::new(), Quality::default()));
        }
        let mut settings = self.spectral_settings();
        settings.tolerance = self.net_tolerance();
        let found = self.problem.solver(settings).net_currents(sources).map_err(|error| self.blame_currents(error))?;
        let (contours, is_tm) = (self.contours(), self.problem.polarization == Polarization::Tm);
        let of_case = |(mut traces, reaches): (Vec<Vec<Vec<f64>>>, &Vec<_>)| {
            let net: Vec<_> = contours.iter().filter(|_| is_tm).filter_map(|(curve, _)| traces[*curve].pop()).collect();
            let mut warnings = shelters::warnings("bodies with currents", reaches);
            if found.accuracy.shortfall.is_none() && found.accuracy.estimated_error > settings.tolerance {
                warnings.push(format!(
                    "the currents on shielded walls that meet others depend on the joint, and are solved to only {:.0e}",
                    found.accuracy.estimated_error
                ));
            }
            (Currents { times: self.times(), net, surfaces: Vec::new() }, warnings)
        };
        let quality =
            if is_tm { self.with_smoothing(Quality::of("net current", found.accuracy)) } else { Quality::default() };
        Ok((found.traces.into_iter().zip(&found.reaches).map(of_case).collect(), quality))
    }

    fn net_tolerance(&self) -> f64 {
        self.method.tolerance().max(if self.problem.waveform.kink().is_some() { FINEST_AFTER_KINK[0] } else { 0.0 })
    }

    /// What is to be said of the net currents of the scene as written.
    fn notes_on(&self, currents: &Currents) -> Vec<String> {
        let left =
            |trace: &Vec<f64>| Some(trace.last()?.abs() / trace.iter().fold(0.0, |peak, value| value.abs().max(peak)));
        let left = currents.net.iter().filter_map(left).fold(0.0, f64::max);
        let of_window = (left > STILL_FLOWING).then(|| {
            format!(
                "a net current is still at {:.0}% of its peak at the end; a later `time.end` shows more",
                100.0 * left
            )
        });
        let of_kink = (!currents.net.is_empty() && self.net_tolerance() > self.method.tolerance()).then(|| {
            format!("after the pulse's kink the net current has a tolerance of its own, {:e}", self.net_tolerance())
        });
        of_window.into_iter().chain(of_kink).collect()
    }

    /// The tolerance of the surface current.
    pub(super) fn surface_tolerance(&self) -> f64 {
        self.method.tolerance().max(if self.problem.waveform.kink().is_some() {
            FINEST_AFTER_KINK[1]
        } else {
            FINEST_AT_POINTS
        })
    }

    /// The currents of the scene as written, if it asks for them.
    pub(super) fn currents(&self, remarks: &mut Remarks) -> Result<(Option<Currents>, Quality), Error> {
        let (mut net, mut quality) = self.net_currents(&[self.problem.source])?;
        let Some(((currents, warnings), count)) = net.pop().zip(self.outputs.places(&self.problem)) else {
            return Ok((None, quality));
        };
        remarks.warnings.extend(warnings);
        remarks.notes.extend(self.notes_on(&currents));
        let mut settings = self.spectral_settings();
        settings.tolerance = self.surface_tolerance();
        let found = self.problem.solver(settings).surface_currents(self.problem.source, count);
        let (places, mut found) = found.map_err(|error| self.blame_currents(error))?;
        let surface = |(curve, key): (usize, String)| SurfaceCurrent {
            key,
            positions: places[curve].iter().map(|place| [place.position.x, place.position.y]).collect(),
            distances: places[curve].iter().map(|place| place.arc).collect(),
            lengths: places[curve].iter().map(|place| place.length).collect(),
            values: std::mem::take(&mut found.traces[0][curve]),
        };
        let surfaces = self.contours().into_iter().map(surface).collect();
        remarks.notes.push(format!(
            "the surface current has a tolerance of its own, {:e} of each contour's peak, and an estimated error of {:.1e}",
            settings.tolerance,
            found.accuracy.estimated_error + self.smoothing_error()
        ));
        quality.shortfall = quality.shortfall.or(Quality::of("surface current", found.accuracy).shortfall);
        Ok((Some(Currents { surfaces, ..currents }), quality))
    }
}
