//! The independent method, and solutions held against it.

use std::time::Instant;

use tdmas_ref::{MIN_ACCURACY, Settings};

use crate::{Error, ErrorKind, Fields, Reference, Scene, Solution, Verification};

/// How many times more accurate than a solution's tolerance its reference is asked to be.
const MARGIN_SOUGHT: f64 = 30.0;
/// How many times more accurate it must be, to judge by.
const MARGIN_NEEDED: f64 = 3.0;

/// How a reference treats the inside of a conductor.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interior {
    /// By the scene's impedance condition, as the solvers do.
    Impedance,
    /// As a penetrable medium (`--exact`): only for one circle or a half plane.
    Exact,
}

impl Scene {
    /// Solves by the independent method, to `accuracy` or else to what that method usually reaches.
    /// An unconverged answer is `Ok`, with [`Reference::shortfall`].
    ///
    /// # Errors
    /// [`ErrorKind::Unsupported`] if no method applies, and [`ErrorKind::Input`] if the scene is beyond its `limits`.
    pub fn reference(&self, interior: Interior, accuracy: Option<f64>) -> Result<Reference, Error> {
        let started = Instant::now();
        let problem = &self.problem;
        if problem.probes.is_empty() {
            let message = "the reference gives the field at the probes, and the scene has none; add some";
            return Err(Error::new(ErrorKind::Unsupported, message).at("probes"));
        }
        let accuracy = accuracy.unwrap_or_else(|| self.usual_reference_accuracy());
        let settings = Settings::new(accuracy).with_exact(interior == Interior::Exact).with_limit(self.limit);
        let found = tdmas_ref::solve(problem, &settings).map_err(|error| match error {
            tdmas_ref::Error::NoMethod(_) => Error::new(ErrorKind::Unsupported, error.to_string()),
            tdmas_ref::Error::TooLarge { .. } => self.too_large(&error),
            _ => Error::input(error.to_string()),
        })?;
        let mut remarks = self.remarks.clone();
        if interior == Interior::Exact {
            let doubts = self.impedance_warnings();
            remarks.warnings.retain(|warning| !doubts.contains(warning));
        }
        remarks.warnings.extend(self.window_warning(&problem.source, &problem.probes));
        let unconverged = || found.shortfall.clone().unwrap_or_else(|| "refining it further did not help".into());
        Ok(Reference {
            method: format!("{}{}", found.method, if settings.exact { ", with a penetrable interior" } else { "" }),
            shortfall: (!found.converged).then(unconverged),
            accuracy: found.accuracy.min(f64::MAX),
            fields: super::fields(problem, found.scattered)?,
            seconds: started.elapsed().as_secs_f64(),
            warnings: remarks.warnings,
            notes: remarks.notes,
        })
    }

    /// A kink in the pulse or in a contour makes each further digit dear.
    fn usual_reference_accuracy(&self) -> f64 {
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

    /// Holds a solution of this scene against the reference.
    ///
    /// # Errors
    /// [`ErrorKind::Unsupported`] if no method applies, and [`ErrorKind::Diverged`] if the reference does not get
    /// accurate enough to judge by.
    pub fn verify(&self, solution: &Solution) -> Result<Verification, Error> {
        self.verify_fields(&solution.fields, solution.estimated_error)
    }

    pub(crate) fn verify_fields(&self, fields: &Fields, estimated_error: Option<f64>) -> Result<Verification, Error> {
        if fields.scattered.len() != self.problem.probes.len() || fields.times != self.times() {
            return Err(Error::input(
                "the solution has other probes or times than this scene; verify it against its own",
            ));
        }
        let claimed = self.method.tolerance().max(estimated_error.unwrap_or(0.0));
        let mut sought = (claimed / MARGIN_SOUGHT).clamp(MIN_ACCURACY, 1e-3);
        if self.tolerance().is_none() {
            sought = sought.max(self.usual_reference_accuracy());
        }
        let mut reference = self.reference(Interior::Impedance, Some(sought))?;
        let (error, transverse_error) =
            (fields.axial_error(&reference.fields), fields.transverse_error(&reference.fields));
        if let Some(shortfall) = &reference.shortfall
            && !(MARGIN_NEEDED * reference.accuracy <= claimed.max(error))
        {
            let message = format!(
                "the reference reached an accuracy of only {:.1e}, which is too little to judge the solution by: {shortfall}",
                reference.accuracy
            );
            return Err(Error::new(ErrorKind::Diverged, message));
        }
        if !(error.is_finite() && transverse_error.is_finite()) {
            let message =
                "the reference is zero throughout the time window, so there is no relative error; raise `time.end`";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        if error < MARGIN_NEEDED * reference.accuracy {
            reference.notes.push(format!(
                "the reference is good to {:.1e}, so the solution may be nearer to the truth than to the reference",
                reference.accuracy
            ));
        }
        Ok(Verification { reference, error, transverse_error })
    }
}
