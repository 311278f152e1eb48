//! Solutions held against the independent method: at the probes, and at a sample of a map and of the echo widths.

use tdmas_model::Traces;
use tdmas_ref::{MIN_ACCURACY, Settings};

use super::sampled_outputs::Sampled;
use crate::{
    EchoWidth, Error, ErrorKind, FieldMap, Fields, Interior, Reference, Scene, Shielding, Solution, Spectrum,
    Verification,
};

/// How many times more accurate than a solution's tolerance its reference is asked to be.
const MARGIN_SOUGHT: f64 = 30.0;
/// How many times more accurate it must be, to judge by.
const MARGIN_NEEDED: f64 = 3.0;

/// What a solution holds that can be verified.
#[derive(Clone, Copy)]
pub(crate) struct Claims<'a> {
    pub(crate) fields: &'a Fields,
    pub(crate) field_map: Option<&'a FieldMap>,
    pub(crate) echo_width: Option<&'a EchoWidth>,
    pub(crate) spectrum: Option<&'a Spectrum>,
    pub(crate) shielding: Option<&'a Shielding>,
    pub(crate) estimated_error: Option<f64>,
}

impl Scene {
    /// Holds a solution of this scene against the reference.
    ///
    /// # Errors
    /// [`ErrorKind::Unsupported`] if no method applies, and [`ErrorKind::Diverged`] if the reference does not get
    /// accurate enough to judge by. If that is so only of a map or an echo width, and something else was verified,
    /// the reference has a warning instead.
    pub fn verify(&self, solution: &Solution) -> Result<Verification, Error> {
        let Solution { fields, field_map, echo_width, spectrum, shielding, estimated_error, .. } = solution;
        let (spectrum, shielding) = (spectrum.as_ref(), shielding.as_ref());
        let (field_map, echo_width) = (field_map.as_ref(), echo_width.as_ref());
        self.verify_claims(Claims {
            fields,
            field_map,
            echo_width,
            spectrum,
            shielding,
            estimated_error: *estimated_error,
        })
    }

    pub(crate) fn verify_claims(&self, claims: Claims) -> Result<Verification, Error> {
        let Claims { fields, field_map, echo_width, spectrum, shielding, estimated_error } = claims;
        if fields.scattered.len() != self.problem.probes.len() || fields.times != self.times() {
            return Err(Error::input(
                "the solution has other probes or times than this scene; verify it against its own",
            ));
        }
        let claimed = self.method.tolerance().max(estimated_error.unwrap_or(0.0) - self.smoothing_error());
        let mut sought = (claimed / MARGIN_SOUGHT).clamp(MIN_ACCURACY, 1e-3);
        if self.tolerance().is_none() {
            sought = sought.max(self.usual_reference_accuracy());
        }
        let has_probes = self.has_traces();
        let mut verification =
            if has_probes { self.verify_probes(fields, claimed, sought)? } else { self.unverified()? };
        let (settings, started) = (Settings::new(sought).with_limit(self.limit), std::time::Instant::now());
        let outputs = [
            ("field map", field_map.map(|map| self.sample_map(map, &settings))),
            ("echo width", echo_width.map(|widths| self.sample_echo_width(widths, &settings))),
            (
                "spectrum",
                (spectrum.is_some() || shielding.is_some())
                    .then(|| self.sample_spectra(spectrum, shielding, &settings)),
            ),
        ];
        let (reference, mut failure) = (&mut verification.reference, None);
        let [of_map, of_echo, of_spectrum] = outputs.map(|(name, sampled)| {
            let sampled =
                sampled?.and_then(|found| judge(found.accuracy, claimed.max(found.error), "").map(|()| found));
            let sampled =
                sampled.inspect_err(|error| reference.warnings.push(format!("the {name} is not verified: {error}")));
            let Sampled { error, accuracy, method, extent } = sampled.map_err(|error| failure = Some(error)).ok()?;
            reference.notes.push(format!("the {name} is verified at {extent} ({method}, good to {accuracy:.0e})"));
            if !has_probes {
                (reference.method, reference.accuracy) = (method.to_string(), reference.accuracy.max(accuracy));
            }
            Some(error)
        });
        reference.seconds += started.elapsed().as_secs_f64();
        if !has_probes {
            let nothing = || Error::new(ErrorKind::Unsupported, "the solution holds nothing to verify; add probes");
            let worst = of_map.into_iter().chain(of_echo).chain(of_spectrum).reduce(f64::max);
            verification.error = worst.ok_or_else(|| failure.unwrap_or_else(nothing))?;
        }
        Ok(Verification {
            field_map_error: of_map,
            echo_width_error: of_echo,
            spectrum_error: of_spectrum,
            ..verification
        })
    }

    /// The start for a scene that has no probes.
    fn unverified(&self) -> Result<Verification, Error> {
        let reference = Reference {
            method: String::new(),
            fields: super::fields(&self.problem, Traces::zeros(0, 0), Vec::new())?,
            peaks: Vec::new(),
            has_coarse_step: false,
            accuracy: 0.0,
            shortfall: None,
            seconds: 0.0,
            warnings: self.remarks.warnings.clone(),
            notes: self.remarks.notes.clone(),
        };
        Ok(Verification {
            reference,
            error: 0.0,
            transverse_error: 0.0,
            field_map_error: None,
            echo_width_error: None,
            spectrum_error: None,
        })
    }

    fn verify_probes(&self, fields: &Fields, claimed: f64, sought: f64) -> Result<Verification, Error> {
        let mut reference = self.reference_at_samples(Interior::Impedance, sought)?;
        let mut shielded: Vec<usize> =
            (0..fields.total.len()).filter(|&probe| reference.fields.is_shielded[probe]).collect();
        let region = |probe: &usize| self.problem.walls.region_at(self.problem.probes[*probe]);
        shielded.sort_by_key(region);
        let behind_walls = shielded
            .chunk_by(|a, b| region(a) == region(b))
            .map(|probes| fields.total_errors(&reference.fields, probes));
        let scattered = [fields.axial_error(&reference.fields), fields.transverse_error(&reference.fields)];
        let [error, transverse_error] = behind_walls
            .fold(scattered, |worst, next| [0, 1].map(|at| if next[at] > worst[at] { next[at] } else { worst[at] }));
        if let Some(shortfall) = &reference.shortfall {
            judge(reference.accuracy, claimed.max(error), &format!(": {shortfall}"))?;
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
        Ok(Verification {
            reference,
            error,
            transverse_error,
            field_map_error: None,
            echo_width_error: None,
            spectrum_error: None,
        })
    }
}

/// Fails unless a reference of this `accuracy` can judge an error of this `size`.
fn judge(accuracy: f64, size: f64, cause: &str) -> Result<(), Error> {
    if MARGIN_NEEDED * accuracy <= size {
        return Ok(());
    }
    let message = format!(
        "the reference reached an accuracy of only {accuracy:.1e}, which is too little to judge the solution by{cause}"
    );
    Err(Error::new(ErrorKind::Diverged, message))
}
