//! Solutions held against the independent method: at the probes, and at a sample of a map and of the echo widths.

use tdmas_geom::Vec2;
use tdmas_model::{Problem, Source, TimeGrid, Traces};
use tdmas_ref::{MIN_ACCURACY, Method, Settings};

use crate::{EchoWidth, Error, ErrorKind, FieldMap, Fields, Interior, Reference, Scene, Solution, Verification};

/// How many times more accurate than a solution's tolerance its reference is asked to be.
const MARGIN_SOUGHT: f64 = 30.0;
/// How many times more accurate it must be, to judge by.
const MARGIN_NEEDED: f64 = 3.0;
/// How many points of a map are taken of each kind: those beside a body, and any.
const POINTS_OF_A_KIND: usize = 12;
/// How many frequencies of an echo width are taken.
const FREQUENCIES: usize = 5;
/// What rounding leaves of the Bessel series.
const SERIES_ACCURACY: f64 = 1e-12;

/// What a solution holds that can be verified.
#[derive(Clone, Copy)]
pub(crate) struct Claims<'a> {
    pub(crate) fields: &'a Fields,
    pub(crate) field_map: Option<&'a FieldMap>,
    pub(crate) echo_width: Option<&'a EchoWidth>,
    pub(crate) estimated_error: Option<f64>,
}

/// How far a sample of an output is from the reference.
struct Sampled {
    error: f64,
    accuracy: f64,
    method: Method,
    /// What the sample was, in words.
    extent: String,
}

impl Scene {
    /// Holds a solution of this scene against the reference.
    ///
    /// # Errors
    /// [`ErrorKind::Unsupported`] if no method applies, and [`ErrorKind::Diverged`] if the reference does not get
    /// accurate enough to judge by. If that is so only of a map or an echo width, and something else was verified,
    /// the reference has a warning instead.
    pub fn verify(&self, solution: &Solution) -> Result<Verification, Error> {
        let Solution { fields, field_map, echo_width, estimated_error, .. } = solution;
        let (field_map, echo_width) = (field_map.as_ref(), echo_width.as_ref());
        self.verify_claims(Claims { fields, field_map, echo_width, estimated_error: *estimated_error })
    }

    pub(crate) fn verify_claims(&self, claims: Claims) -> Result<Verification, Error> {
        let Claims { fields, field_map, echo_width, estimated_error } = claims;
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
        let has_probes = !fields.scattered.is_empty();
        let mut verification =
            if has_probes { self.verify_probes(fields, claimed, sought)? } else { self.unverified()? };
        let (settings, started) = (Settings::new(sought).with_limit(self.limit), std::time::Instant::now());
        let outputs = [
            ("field map", field_map.map(|map| self.sample_map(map, &settings))),
            ("echo width", echo_width.map(|widths| self.sample_echo_width(widths, &settings))),
        ];
        let (reference, mut failure) = (&mut verification.reference, None);
        let [of_map, of_echo] = outputs.map(|(name, sampled)| {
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
            let worst = of_map.into_iter().chain(of_echo).reduce(f64::max);
            verification.error = worst.ok_or_else(|| failure.unwrap_or_else(nothing))?;
        }
        Ok(Verification { field_map_error: of_map, echo_width_error: of_echo, ..verification })
    }

    /// The start for a scene that has no probes.
    fn unverified(&self) -> Result<Verification, Error> {
        let reference = Reference {
            method: String::new(),
            fields: super::fields(&self.problem, Traces::zeros(0, 0))?,
            peaks: Vec::new(),
            has_coarse_step: false,
            accuracy: 0.0,
            shortfall: None,
            seconds: 0.0,
            warnings: self.remarks.warnings.clone(),
            notes: self.remarks.notes.clone(),
        };
        Ok(Verification { reference, error: 0.0, transverse_error: 0.0, field_map_error: None, echo_width_error: None })
    }

    fn verify_probes(&self, fields: &Fields, claimed: f64, sought: f64) -> Result<Verification, Error> {
        let mut reference = self.reference_at_samples(Interior::Impedance, sought)?;
        let (error, transverse_error) =
            (fields.axial_error(&reference.fields), fields.transverse_error(&reference.fields));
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
        Ok(Verification { reference, error, transverse_error, field_map_error: None, echo_width_error: None })
    }

    /// The sample holds the map's largest value, so the error is relative to that.
    fn sample_map(&self, map: &FieldMap, settings: &Settings) -> Result<Sampled, Error> {
        let (columns, cells) = (map.x.len(), map.masked.len());
        let place = |cell: usize| Vec2::new(map.x[cell % columns], map.y[cell / columns]);
        // The reference gives the transverse field too, which has no value on a corner.
        let is_off_corners = |cell: &usize| {
            self.problem.bodies.iter().all(|body| {
                let mut corners = body.contour.joints().iter().map(|joint| body.contour.jet(joint.parameter).position);
                corners.all(|corner| (corner - place(*cell)).length() > 1e-6 * body.contour.length())
            })
        };
        let open: Vec<usize> = (0..cells).filter(|&cell| !map.masked[cell]).collect();
        let is_beside_a_body = |cell: &usize| {
            let neighbours = [cell.wrapping_sub(1), cell + 1, cell.wrapping_sub(columns), cell + columns];
            neighbours.into_iter().any(|other| map.masked.get(other) == Some(&true))
        };
        let beside: Vec<usize> = open.iter().copied().filter(is_beside_a_body).collect();
        let size = |index: &usize| map.scattered[*index].abs();
        let strongest = (0..map.scattered.len()).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0);
        let mut chosen = [scattered_over(&open), scattered_over(&beside), vec![strongest % cells]].concat();
        chosen.sort_unstable();
        chosen.dedup();
        chosen.retain(|cell| !map.masked[*cell] && is_off_corners(cell));
        if chosen.is_empty() {
            return Err(Error::new(ErrorKind::Unsupported, "every point of the map is in a body or on a corner"));
        }

        let (frames, time) = even_frames(&map.times, strongest / cells);
        let problem =
            Problem { probes: chosen.iter().map(|&cell| place(cell)).collect(), time, ..self.problem.clone() };
        let found = tdmas_ref::solve(&problem, settings).map_err(|error| self.reference_error(&error))?;
        let (mut difference, mut peak) = (0.0_f64, size(&strongest));
        for (cell, [truth, ..]) in chosen.iter().zip(&found.scattered.probes) {
            for (frame, truth) in frames.iter().zip(truth) {
                difference = difference.max((map.scattered[frame * cells + cell] - truth).abs());
                peak = peak.max(truth.abs());
            }
        }
        let extent = format!("{} of its points in {} of its frames", chosen.len(), frames.len());
        let error = if difference == 0.0 { 0.0 } else { difference / peak };
        Ok(Sampled { error, accuracy: found.accuracy, method: found.method, extent })
    }

    /// As the tolerance is, the error is of the far field's size, relative to its largest at the same frequency.
    fn sample_echo_width(&self, ours: &EchoWidth, settings: &Settings) -> Result<Sampled, Error> {
        let Source::PlaneWave { direction } = self.problem.source else {
            return Err(Error::new(ErrorKind::Unsupported, "an echo width needs a plane wave"));
        };
        let observers: Vec<Vec2> =
            ours.angles_deg.iter().map(|angle| Vec2::from_angle(angle.to_radians())).chain([-direction]).collect();
        let (all, count) = (ours.frequencies.len(), ours.frequencies.len().min(FREQUENCIES));
        let extent = format!("{count} of its frequencies");
        let mut sampled = Sampled { error: 0.0, accuracy: 0.0, method: Method::FreeSpace, extent };
        for index in (0..count).map(|k| k * (all - 1) / (count - 1).max(1)).filter(|_| !self.labels.is_empty()) {
            let frequency = ours.frequencies[index];
            let (truths, accuracy, method) = match self.circle_widths(frequency, direction, &observers) {
                Some(widths) => (widths, SERIES_ACCURACY, Method::Series),
                None => {
                    let found = tdmas_ref::echo_widths(&self.problem, frequency, &observers, settings)
                        .map_err(|error| self.reference_error(&error))?;
                    (found.widths, found.accuracy, Method::IntegralEquation)
                }
            };
            let widths = ours.widths[index].iter().chain([&ours.monostatic[index]]);
            let difference = widths.zip(&truths).map(|(a, b)| (a.sqrt() - b.sqrt()).abs()).fold(0.0, f64::max);
            let error = difference / truths.iter().copied().fold(f64::MIN_POSITIVE, f64::max).sqrt();
            sampled = Sampled {
                error: sampled.error.max(error),
                accuracy: sampled.accuracy.max(accuracy),
                method,
                ..sampled
            };
        }
        Ok(sampled)
    }

    /// The widths by the Bessel series, if the scene is one circle.
    fn circle_widths(&self, frequency: f64, direction: Vec2, observers: &[Vec2]) -> Option<Vec<f64>> {
        let [body] = &self.problem.bodies[..] else { return None };
        let (radius, polarization) = (body.contour.circle_radius()?, self.problem.polarization);
        let width = |observer: &Vec2| {
            let angle = direction.cross(*observer).atan2(direction.dot(*observer));
            tdmas_ref::circle_echo_width(radius, body.material, polarization, frequency, angle).ok()
        };
        observers.iter().map(width).collect()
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

/// A few of `cells`, at multiples of the golden ratio, so that they fall into no row or column.
fn scattered_over(cells: &[usize]) -> Vec<usize> {
    let share = |k: usize| (0.618_033_988_749_895 * k as f64).fract();
    (0..POINTS_OF_A_KIND).filter_map(|k| cells.get((share(k) * cells.len() as f64) as usize).copied()).collect()
}

/// The frames that the reference can give in one run, and their times: all if they are evenly spaced, and otherwise
/// the `strongest` and the one that is farthest from it.
fn even_frames(times: &[f64], strongest: usize) -> (Vec<usize>, TimeGrid) {
    let through = |frames: Vec<usize>| {
        let (start, end) = (times[frames[0]], times[frames[frames.len() - 1]]);
        let grid = TimeGrid { start, step: (end - start) / (frames.len() - 1).max(1) as f64, count: frames.len() };
        (frames, grid)
    };
    let mut order: Vec<usize> = (0..times.len()).collect();
    order.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
    let (all, grid) = through(order);
    if all
        .iter()
        .zip(grid.times())
        .all(|(&frame, time)| (times[frame] - time).abs() <= 1e-12 * grid.step * grid.count as f64)
    {
        return (all, grid);
    }
    let (first, last) = (all[0], all[all.len() - 1]);
    through(if times[strongest] > times[first].midpoint(times[last]) {
        vec![first, strongest]
    } else {
        vec![strongest, last]
    })
}
