//! What a scene is expected to take, without solving it.

use tdmas_geom::Vec2;
use tdmas_model::{Cost, Problem, Pulse, Source, TimeGrid, Waveform};

use super::field_map::corners;
use super::{FREE, Layout, spectral};
use crate::scene::{BAND_EDGE, EchoRequest, MapRequest, Method, extend_once, extremes, trace_bytes};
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

/// One piece of work after another.
fn then(first: Cost, second: Cost) -> Cost {
    Cost { seconds: first.seconds + second.seconds, bytes: first.bytes.max(second.bytes) }
}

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
                self.remark_on_echo_width(&mut remarks);
                self.case_cost(solver)?
            }
        };
        remarks.warnings.extend(self.window_warning(&self.problem.source, &self.problem.probes));
        extend_once(&mut remarks.warnings, &layout.warnings);
        if let Some(request) = &self.outputs.field_map {
            remarks.warnings.extend(self.map_warning(request));
            cost = then(cost, self.map_plan(request)?.1);
        }
        let layout = if self.problem.probes.is_empty() { self.outputs_layout()? } else { layout };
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

    /// For the probes, of which the `solver` is one part, and the echo width.
    fn case_cost(&self, solver: Cost) -> Result<Cost, Error> {
        let solves = if self.is_perfect() { 1.0 } else { 1.0 + MODEL_ERROR };
        let samples = (self.problem.time.count * self.problem.probes.len()) as f64;
        let probes = Cost {
            seconds: solves * solver.seconds + 10.0 * SECONDS_PER_TERM * samples,
            bytes: solver.bytes + trace_bytes(&self.problem),
        };
        Ok(then(
            probes,
            self.outputs.echo_width.as_ref().map_or(Ok(FREE), |request| Ok::<_, Error>(self.echo_plan(request)?.1))?,
        ))
    }

    fn sweep_cost(&self, sweep: &Sweep) -> Result<Cost, Error> {
        let (cases, batches) = (sweep.axis().values.len(), sweep.batches());
        let mut ends = FREE;
        for case in sweep.extreme_cases() {
            let scene = sweep.scene(case)?;
            ends = then(ends, scene.case_cost(scene.plan()?.1)?);
        }
        let solves = if sweep.shares_factorizations() {
            batches.len() as f64 + SHARED_CASE * cases as f64
        } else {
            cases as f64
        };
        let held = batches[0].len() as f64 * (trace_bytes(&self.problem) + self.outputs.echo_bytes());
        Ok(Cost { seconds: ends.seconds / 2.0 * solves, bytes: ends.bytes + held })
    }

    /// The solver's first layout for the outputs, to show for a scene that has no probes.
    pub(super) fn outputs_layout(&self) -> Result<Layout, Error> {
        let plan = match (&self.outputs.field_map, &self.outputs.echo_width) {
            (Some(request), _) => self.map_plan(request)?,
            (_, Some(request)) => self.echo_plan(request)?,
            _ => (Layout::default(), FREE),
        };
        Ok(Layout { settings: None, ..plan.0 })
    }

    /// A point on a surface, which hears the echo from its start.
    fn point_on_a_surface(&self) -> Vec2 {
        let problem = &self.problem;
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
        if self.labels.is_empty() {
            return Ok((Layout::default(), own));
        }
        let surroundings = self.surroundings();
        let is_clear = |&point: &Vec2| surroundings.is_clear(&self.problem.source, point);
        let blame = |error: Error| self.quote(error.at("outputs.field_map"));
        if let Method::Spectral { .. } = self.method {
            let lattice = request.lattice(SAMPLED_LINES);
            let sample: Vec<Vec2> = lattice.iter().copied().filter(is_clear).collect();
            let count = (points * sample.len() as f64 / lattice.len() as f64) as usize;
            let plan =
                tdmas_spectral::plan_field(&self.problem, &sample, count, &request.times, &self.spectral_settings())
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
        let (layout, solver) = self.plan_of(&Problem { probes, time, ..self.problem.clone() }).map_err(blame)?;
        let terms = frames as f64 * layout.sizes.sources as f64 * points;
        Ok((
            layout,
            Cost { seconds: own.seconds + solver.seconds + SECONDS_PER_TERM * terms, bytes: own.bytes + solver.bytes },
        ))
    }

    /// Each frequency of an echo width costs about what one does of a pulse that fills the same band.
    fn echo_plan(&self, request: &EchoRequest) -> Result<(Layout, Cost), Error> {
        if self.labels.is_empty() {
            return Ok((Layout::default(), FREE));
        }
        let unit = Waveform::new(Pulse::Gaussian { width: 1.0 });
        let width = unit.max_frequency(BAND_EDGE) / extremes(&request.frequencies)[1];
        let (probe, mut waveform) = (self.point_on_a_surface(), Waveform::new(Pulse::Gaussian { width }));
        waveform.delay = -self.problem.source.delay_at(probe);
        let time = TimeGrid { start: 0.0, step: width, count: 2 };
        let problem = Problem { waveform, probes: vec![probe], time, ..self.problem.clone() };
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
