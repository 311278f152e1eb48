//! What a scene is expected to take, without solving it.

use tdmas_geom::Vec2;
use tdmas_model::{Cost, Pulse, Source, TimeGrid, Waveform};

use super::field_map::corners;
use super::{FREE, Layout, spectral};
use crate::scene::{BAND_EDGE, EchoRequest, MapRequest, Method, extend_once, extremes, trace_bytes};
use crate::study::Study;
use crate::{Check, Error, Scene, Sweep};

/// The program itself, its threads and its buffers.
const BASE_BYTES: f64 = 8e6;
const BASE_SECONDS: f64 = 4e-3;
/// The time to add one source's field at one point, for one frequency or frame.
const SECONDS_PER_TERM: f64 = 1.5e-8;
/// The time for one more case that shares the factorizations, as a share of the first.
const SHARED_CASE: f64 = 0.06;
/// The time for the estimate of the model error, as a share of the solve.
const MODEL_ERROR: f64 = 0.25;
/// The time for a frequency of the echo width, in average frequencies of a pulse, most of which need few digits.
const ECHO_FREQUENCY: f64 = 3.0;
/// How many rows and columns of a map stand for all.
const SAMPLED_LINES: usize = 40;

/// The time for the currents, in solves of the same scene at a probe on a surface.
const CURRENT_SOLVES: f64 = 2.0;

impl Scene {
    /// The geometry, the validity of the impedance condition and the expected cost.
    ///
    /// # Errors
    /// Those that [`Self::solve`] and [`Self::sweep`] would give before they start to solve.
    pub fn check(&self) -> Result<Check, Error> {
        let (layout, solver) = self.plan()?;
        let sweep = self.sweep()?;
        let mut remarks = self.remarks.clone();
        let mut cost = match &sweep {
            Some(sweep) => {
                (remarks.warnings, remarks.notes) = (sweep.warnings().to_vec(), sweep.notes().to_vec());
                self.sweep_cost(sweep)?
            }
            None => {
                self.remark_on_outputs(&mut remarks);
                self.case_cost(solver)?
            }
        };
        remarks.warnings.extend(self.window_warning(&self.problem.source, &self.problem.probes));
        extend_once(&mut remarks.warnings, &layout.warnings);
        if self.has_traces() && sweep.is_none() {
            remarks
                .warnings
                .extend(super::shelters::warnings("probes", &self.problem.reaches(self.problem.time.end())));
        }
        if let Some(request) = &self.outputs.field_map {
            remarks.warnings.extend(self.map_warning(request));
            cost = cost.followed_by(self.map_plan(request)?.1);
        }
        let layout = if self.has_traces() { layout } else { self.outputs_layout()? };
        Ok(Check {
            solver: self.solver(),
            basis: layout.basis,
            bodies: self.body_checks(),
            geometry: layout.geometry(&self.problem),
            pulse: self.pulse(),
            sizes: layout.sizes,
            cases: sweep.map_or(1, |sweep| sweep.axis().values.len()),
            seconds: BASE_SECONDS + cost.seconds,
            bytes: BASE_BYTES + cost.bytes,
            warnings: remarks.warnings,
            notes: remarks.notes,
        })
    }

    /// For the probes, of which the `solver` is one part, and the outputs of a case.
    fn case_cost(&self, solver: Cost) -> Result<Cost, Error> {
        let solves = if self.is_perfect() { 1.0 } else { 1.0 + MODEL_ERROR };
        let samples = (self.problem.time.count * self.problem.probes.len()) as f64;
        let probes = Cost {
            seconds: solves * solver.seconds + 10.0 * SECONDS_PER_TERM * samples,
            bytes: solver.bytes + trace_bytes(&self.problem),
        };
        let echo_width =
            self.outputs.echo_width.as_ref().map_or(Ok(FREE), |request| Ok::<_, Error>(self.echo_plan(request)?.1))?;
        Ok(probes.followed_by(echo_width).followed_by(self.spectrum_plan()?.1).followed_by(self.current_plan()?.1))
    }

    fn sweep_cost(&self, sweep: &Sweep) -> Result<Cost, Error> {
        let (cases, batches) = (sweep.axis().values.len(), sweep.batches());
        let mut ends = FREE;
        for case in sweep.extreme_cases() {
            let scene = sweep.scene(case)?;
            ends = ends.followed_by(scene.case_cost(scene.plan()?.1)?);
        }
        let solves = if sweep.shares_factorizations() {
            batches.len() as f64 + SHARED_CASE * cases as f64
        } else {
            cases as f64
        };
        let held = batches[0].len() as f64 * self.case_bytes();
        Ok(Cost { seconds: ends.seconds / 2.0 * solves, bytes: ends.bytes + held })
    }

    /// The solver's first layout for the outputs, to show for a scene that has no waveforms at probes.
    pub(super) fn outputs_layout(&self) -> Result<Layout, Error> {
        let plan = match (&self.outputs.field_map, &self.outputs.echo_width) {
            (Some(request), _) => self.map_plan(request)?,
            _ if self.outputs.currents.is_some() => self.current_plan()?,
            (_, Some(request)) => self.echo_plan(request)?,
            _ => self.spectrum_plan()?,
        };
        Ok(Layout { settings: None, ..plan.0 })
    }

    /// The memory that the results of one case of a sweep take.
    pub(crate) fn case_bytes(&self) -> f64 {
        let (problem, outputs) = (&self.problem, &self.outputs);
        trace_bytes(problem)
            + outputs.echo_bytes()
            + outputs.spectrum_bytes(problem)
            + outputs.current_bytes(problem, 0)
    }

    fn spectrum_plan(&self) -> Result<(Layout, Cost), Error> {
        let (frequencies, problem) = (self.outputs.at_probes(), &self.problem);
        if frequencies.is_empty() {
            return Ok((Layout::default(), FREE));
        }
        let plan =
            problem.solver(self.settings_for(self.method.tolerance())).plan_spectra(&problem.case(), &frequencies);
        let plan = plan.map_err(|error| self.quote(self.spectral_error(error).at("outputs")))?;
        let cost = Cost { bytes: plan.cost.bytes + self.outputs.spectrum_bytes(problem), ..plan.cost };
        Ok((spectral::layout(plan), cost))
    }

    /// The currents cost about what a probe on a surface does, and the sum of a series for each place.
    fn current_plan(&self) -> Result<(Layout, Cost), Error> {
        let Some(places) = self.outputs.places(&self.problem) else { return Ok((Layout::default(), FREE)) };
        let mut settings = self.spectral_settings();
        (settings.tolerance, settings.basis) = (self.surface_tolerance(), Some(crate::Basis::Panels));
        let problem = Study { probes: vec![self.point_on_a_surface()], ..self.problem.clone() };
        let (layout, each) =
            self.spectral_plan(&problem, &settings).map_err(|error| self.quote(error.at("outputs.currents")))?;
        let terms = (places * problem.curves().len() * layout.sizes.frequencies.unwrap_or(0)) as f64;
        let seconds = CURRENT_SOLVES * each.seconds + 30.0 * SECONDS_PER_TERM * terms;
        Ok((layout, Cost { seconds, bytes: each.bytes + 64.0 * terms + self.outputs.current_bytes(&problem, places) }))
    }

    /// A point on a surface, which hears the echo from its start.
    fn point_on_a_surface(&self) -> Vec2 {
        let problem = &self.problem;
        if let Some(wall) = problem.walls.list().first() {
            let jet = wall.curve.jet(0.37);
            return jet.position + jet.normal() * (1e-2 * wall.curve.length());
        }
        match (problem.bodies.first(), problem.ground, problem.source) {
            (Some(body), ..) => body.contour.jet(0.0).position,
            (_, Some(ground), Source::LineCurrent { position }) => position.lerp(ground.plane.mirror(position), 0.5),
            (_, Some(ground), _) => ground.plane.to_world(Vec2::ZERO),
            _ => Vec2::ZERO,
        }
    }

    /// A map costs what a sample of its points does as probes, and then a sum over the sources or panels at every point.
    fn map_plan(&self, request: &MapRequest) -> Result<(Layout, Cost), Error> {
        let (points, frames) = ((request.x.len() * request.y.len()) as f64, request.times.len());
        let own = Cost { seconds: 5.0 * SECONDS_PER_TERM * points * frames as f64, bytes: self.outputs.map_bytes() };
        if self.problem.is_empty() {
            return Ok((Layout::default(), own));
        }
        let surroundings = self.surroundings();
        let is_clear = |&point: &Vec2| surroundings.is_clear(&self.problem.source, point);
        let blame = |error: Error| self.quote(error.at("outputs.field_map"));
        if let Method::Spectral { .. } = self.method {
            let lattice = request.lattice(SAMPLED_LINES);
            let sample: Vec<Vec2> = lattice.iter().copied().filter(is_clear).collect();
            let count = (points * sample.len() as f64 / lattice.len() as f64) as usize;
            let plan = self
                .problem
                .solver(self.spectral_settings())
                .plan_field(self.problem.source, &sample, count, &request.times)
                .map_err(|error| blame(self.spectral_error(error)))?;
            let cost = Cost { seconds: own.seconds + plan.cost.seconds, bytes: own.bytes + plan.cost.bytes };
            return Ok((spectral::layout(plan), cost));
        }
        let probes = corners(request).into_iter().filter(is_clear).chain([self.point_on_a_surface()]).collect();
        let [start, end] = request.time_span();
        let time = if end > start {
            TimeGrid { start, step: end - start, count: 2 }
        } else {
            TimeGrid { start, count: 1, ..self.problem.time }
        };
        let (layout, solver) = self.plan_of(&Study { probes, time, ..self.problem.clone() }).map_err(blame)?;
        let terms = frames as f64 * layout.sizes.sources as f64 * points;
        Ok((
            layout,
            Cost { seconds: own.seconds + solver.seconds + SECONDS_PER_TERM * terms, bytes: own.bytes + solver.bytes },
        ))
    }

    /// Each frequency of an echo width costs about what one does of a pulse that fills the same band.
    fn echo_plan(&self, request: &EchoRequest) -> Result<(Layout, Cost), Error> {
        if self.problem.is_empty() {
            return Ok((Layout::default(), FREE));
        }
        let unit = Waveform::new(Pulse::Gaussian { width: 1.0 });
        let width = unit.max_frequency(BAND_EDGE) / extremes(&request.frequencies)[1];
        let (probe, mut waveform) = (self.point_on_a_surface(), Waveform::new(Pulse::Gaussian { width }));
        waveform.delay = -self.problem.source.delay_at(probe);
        let time = TimeGrid { start: 0.0, step: width, count: 2 };
        let problem = Study { waveform, probes: vec![probe], time, ..self.problem.clone() };
        let mut settings = self.spectral_settings();
        // The stand-in has other frequencies than the request, so its own time is no ground for refusing.
        settings.limit.seconds = f64::INFINITY;
        let (mut layout, pulse) =
            self.spectral_plan(&problem, &settings).map_err(|error| self.quote(error.at("outputs.echo_width")))?;
        let count = request.frequencies.len();
        layout.sizes.frequencies = Some(count);
        let each = ECHO_FREQUENCY * pulse.seconds / layout.sizes.solves.replace(count).unwrap_or(1).max(1) as f64;
        let unknowns = layout.sizes.unknowns.unwrap_or(layout.sizes.sources);
        let far_field = SECONDS_PER_TERM * (unknowns * (request.angles_deg.len() + 1)) as f64;
        Ok((
            layout,
            Cost { seconds: (each + far_field) * count as f64, bytes: pulse.bytes + self.outputs.echo_bytes() },
        ))
    }
}
