//! The calls to the independent method.

use std::time::Instant;

use tdmas_ref::Settings;

use tdmas_spectral::Reach;

use super::peaks::{FRONT_TOLERANCE, Scattered};
use crate::study::Study;
use crate::{Error, ErrorKind, Reference, Scene};

/// How a reference treats the inside of a conductor.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interior {
    /// By the scene's impedance condition, as the solvers do.
    Impedance,
    /// As a penetrable medium (`--exact`): only for one circle, a half plane, or concentric walls, which are then real layers.
    Exact,
}

impl Scene {
    /// Solves by the independent method, to `accuracy` or else to what that method usually reaches.
    /// An unconverged answer is `Ok`, with [`Reference::shortfall`].
    ///
    /// # Errors
    /// [`ErrorKind::Unsupported`] if no method applies, and [`ErrorKind::Input`] if the scene is beyond its `limits`.
    pub fn reference(&self, interior: Interior, accuracy: Option<f64>) -> Result<Reference, Error> {
        let (started, accuracy) = (Instant::now(), accuracy.unwrap_or_else(|| self.usual_reference_accuracy()));
        let mut reference = self.reference_at_samples(interior, accuracy)?;
        let accuracy = if self.problem.waveform.kink().is_some() { accuracy.max(FRONT_TOLERANCE) } else { accuracy };
        let solve = |problem: &Study| {
            let found = solve_reachable(problem, &self.reference_settings(interior, accuracy)).ok()?;
            Some(Scattered { traces: found.scattered, continuation: None })
        };
        let reaches = self.problem.reaches(self.problem.time.end());
        reference.peaks = self.peaks(&reference.fields, &reaches, None, solve, &mut reference.warnings);
        reference.warnings.extend(self.ringing_warning(&reference.fields, &reaches));
        Ok(Reference { seconds: started.elapsed().as_secs_f64(), ..reference })
    }

    fn reference_settings(&self, interior: Interior, accuracy: f64) -> Settings {
        Settings::new(accuracy).with_exact(interior == Interior::Exact).with_limit(self.limit)
    }

    pub(super) fn reference_error(&self, error: &tdmas_ref::Error) -> Error {
        match error {
            tdmas_ref::Error::NoMethod(_) => Error::new(ErrorKind::Unsupported, error.to_string()),
            tdmas_ref::Error::TooLarge { .. } => self.too_large(error),
            _ => Error::input(error.to_string()),
        }
    }

    /// The reference without its peaks.
    pub(super) fn reference_at_samples(&self, interior: Interior, accuracy: f64) -> Result<Reference, Error> {
        let started = Instant::now();
        let problem = &self.problem;
        if !self.has_traces() {
            let message =
                "the reference gives waveforms at the probes, and the scene has none; add `probes` and a `waveform`";
            return Err(Error::new(ErrorKind::Unsupported, message).at("probes"));
        }
        let settings = self.reference_settings(interior, accuracy);
        let found = solve_reachable(problem, &settings).map_err(|error| self.reference_error(&error))?;
        let mut remarks = self.remarks.clone();
        if interior == Interior::Exact {
            let doubts = [self.impedance_warnings(), self.wall_warnings()].concat();
            remarks.warnings.retain(|warning| !doubts.contains(warning));
        }
        remarks.warnings.extend(self.window_warning(&problem.source, &problem.probes));
        remarks.warnings.extend(super::shelters::warnings("probes", &problem.reaches(problem.time.end())));
        let unconverged = || found.shortfall.clone().unwrap_or_else(|| "refining it further did not help".into());
        Ok(Reference {
            method: format!("{}{}", found.method, if settings.exact { ", with a penetrable interior" } else { "" }),
            shortfall: (!found.converged).then(unconverged),
            accuracy: found.accuracy.min(f64::MAX),
            fields: super::fields(problem, found.scattered, found.shielded)?,
            peaks: Vec::new(),
            has_coarse_step: self.has_coarse_step(),
            seconds: started.elapsed().as_secs_f64(),
            warnings: remarks.warnings,
            notes: remarks.notes,
        })
    }

    /// A kink in the pulse or in a contour makes each further digit dear.
    pub(super) fn usual_reference_accuracy(&self) -> f64 {
        let mut joints = self.problem.bodies.iter().flat_map(|body| body.contour.joints());
        if self.problem.waveform.kink().is_some() {
            1e-3
        } else if self.has_sampled_pulse() || joints.clone().any(|joint| joint.is_corner()) {
            1e-6
        } else if joints.next().is_some() {
            1e-7
        } else {
            Settings::default().accuracy
        }
    }
}

/// The reference at all probes. It is not asked about those that no field gets to within the window, which get zeros.
pub(super) fn solve_reachable(problem: &Study, settings: &Settings) -> Result<tdmas_ref::Reference, tdmas_ref::Error> {
    let is_barred: Vec<bool> =
        problem.reaches(problem.time.end()).iter().map(|reach| matches!(reach, Reach::Barred { .. })).collect();
    let probes: Vec<_> =
        problem.probes.iter().zip(&is_barred).filter(|(_, is_barred)| !**is_barred).map(|(&probe, _)| probe).collect();
    let mut found = tdmas_ref::solve_scenario(&problem.scenario(), problem.source, &probes, settings)?;
    for probe in (0..is_barred.len()).filter(|&probe| is_barred[probe]) {
        found.scattered.probes.insert(probe, std::array::from_fn(|_| vec![0.0; problem.time.count]));
        found.shielded.insert(probe, true);
    }
    Ok(found)
}
