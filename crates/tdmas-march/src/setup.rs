//! Everything about a run that is fixed before its first large allocation.

use std::f64::consts::TAU;

use tdmas_geom::{Boundary, SurfacePoint, Vec2};
use tdmas_kernels::transient::Spline;
use tdmas_model::{Cost, LIGHT_SPEED, Material, Polarization, Problem, Source};

use crate::band::Band;
use crate::choose::{Choice, Chooser};
use crate::cost::Size;
use crate::impedance::Impedance;
use crate::layout::{Arrangement, Emitter, Rows, Surface};
use crate::map::Ruler;
use crate::radiate::margin;
use crate::reflection::Reflection;
use crate::scheme::Scheme;
use crate::{Error, Plan, Settings, extent, rules};

/// The dipole's share, unless it is given.
const ALPHA: f64 = 0.5;
/// The time between checks of the residual, in Nyquist steps.
const CHECK_INTERVAL: f64 = 0.45;

/// Where and when the field is wanted.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Watch<'a> {
    pub(crate) points: &'a [Vec2],
    /// How many times there are.
    pub(crate) times: usize,
    /// The last of them.
    pub(crate) latest: f64,
    /// Whether the points are those of a map, and not probes.
    pub(crate) is_map: bool,
}

/// A problem in discrete form. Step i enforces the condition at `start` + (i + 1) `step`.
#[derive(Debug, Clone)]
pub(crate) struct Setup {
    pub(crate) scheme: Scheme,
    pub(crate) polarization: Polarization,
    pub(crate) plane_wave: bool,
    pub(crate) band: Band,
    pub(crate) alpha: f64,
    pub(crate) start: f64,
    pub(crate) step: f64,
    pub(crate) steps: usize,
    /// The most steps between a source's first arrival on a surface and its last.
    pub(crate) reach: f64,
    pub(crate) surfaces: Vec<Surface>,
    pub(crate) emitters: Vec<Emitter>,
    pub(crate) matching: Vec<Rows>,
    pub(crate) checks: Vec<Rows>,
    /// The samples of the ground's known reflection.
    pub(crate) reflection_samples: usize,
    pub(crate) settings: Settings,
    pub(crate) cost: Cost,
    pub(crate) warnings: Vec<String>,
}

impl Setup {
    /// The run for the given `attempt`, counted from 0. Later ones give up some accuracy for stability.
    pub(crate) fn new(problem: &Problem, given: &Settings, watch: &Watch<'_>, attempt: usize) -> Result<Self, Error> {
        given.validate()?;
        let band = Band::new(&problem.waveform);
        let mut warnings = rules::check_shapes(problem, given)?;
        warnings.extend(rules::check_pulse(problem));
        let mut boundaries: Vec<(Boundary, Material)> =
            problem.bodies.iter().map(|body| (Boundary::Closed(body.contour.clone()), body.material)).collect();
        let only_reflection = Reflection::applies(problem) && boundaries.is_empty();
        if let Some(ground) = problem.ground.filter(|_| !only_reflection) {
            let (strip, warning) = extent::strip(problem, ground.plane, &band, watch, given.extent);
            boundaries.push((strip, ground.material));
            warnings.extend(warning);
        } else if given.extent.is_some() && problem.ground.is_none() {
            warnings.push("`extent` has no effect, since the scene has no half plane".to_owned());
        }
        let mut setup = Self {
            scheme: Scheme::new(given.spline(), 0.0, attempt),
            polarization: problem.polarization,
            plane_wave: matches!(problem.source, Source::PlaneWave { .. }),
            band,
            alpha: given.alpha.unwrap_or(ALPHA),
            start: band.onset,
            step: band.nyquist_step(),
            steps: 0,
            reach: 0.0,
            surfaces: Vec::new(),
            emitters: Vec::new(),
            matching: Vec::new(),
            checks: Vec::new(),
            reflection_samples: 0,
            settings: *given,
            cost: Cost { seconds: 0.0, bytes: 0.0 },
            warnings,
        };
        let mut size = Size::new(&setup, watch, boundaries.iter().map(|(boundary, _)| boundary.length()).sum());
        if !boundaries.is_empty() {
            let chooser = Chooser::new(problem, given, &band, attempt);
            size.with_layout(boundaries.iter().map(|(boundary, _)| chooser.least_sources(boundary)).sum(), 0.0);
            size.check(&given.limit)?;
            setup.lay_out(problem, chooser.choose(boundaries)?, watch, attempt, &mut size)?;
        }
        let lit =
            setup.matching.iter().chain(&setup.checks).filter(|rows| !rows.is_ground).flat_map(|rows| &rows.points);
        let marched_until = setup.time_of(setup.horizon() + 16);
        size.reflection_samples = Reflection::samples(problem, &band, watch.points.iter().copied(), watch.latest)
            .max(Reflection::samples(problem, &band, lit.map(|point| point.position), marched_until));
        setup.cost = size.check(&given.limit)?;
        setup.reflection_samples = size.reflection_samples as usize;
        setup.resolve_settings();
        setup.warnings.extend(rules::broken(&setup));
        if attempt > 0 && given.spline() == Spline::Quintic {
            setup.warnings.push(format!(
                "the boundary error grew, so the run was repeated with a look-ahead of {} steps and more \
                 regularization, which costs some accuracy",
                setup.scheme.look_ahead
            ));
        }
        Ok(setup)
    }

    fn lay_out(
        &mut self,
        problem: &Problem,
        choice: Choice,
        watch: &Watch<'_>,
        attempt: usize,
        size: &mut Size,
    ) -> Result<(), Error> {
        (self.surfaces, self.step) = (choice.surfaces, choice.step);
        if !(self.step > 0.0 && self.step.is_finite()) {
            return Err(Error::setting(
                "time_step",
                "cannot be chosen for this placement; give it, or leave `placement` out",
            ));
        }
        let total = |count: fn(&Surface) -> usize| self.surfaces.iter().map(|surface| count(surface) as f64).sum();
        size.with_layout(total(|surface| surface.sources), total(|surface| surface.matching_points));
        size.check(&self.settings.limit)?;

        let matching: Vec<_> = self.surfaces.iter().map(Surface::matching).collect();
        let checks: Vec<_> = self.surfaces.iter().map(Surface::checks).collect();
        let positions = |all: &[Vec<(SurfacePoint, f64)>]| -> Vec<Vec2> {
            all.iter().flatten().map(|(point, _)| point.position).collect()
        };
        let (matched, checked, stride) = (positions(&matching), positions(&checks), LIGHT_SPEED * self.step);
        for surface in &self.surfaces {
            for mut emitter in surface.emitters()? {
                let squares = |points: &[Vec2]| {
                    let squares = points.iter().map(|&point| (point - emitter.position).length_squared());
                    squares.fold([f64::INFINITY, 0.0], |[least, most], square| [square.min(least), square.max(most)])
                };
                let ([nearest, farthest], [_, farthest_checked]) = (squares(&matched), squares(&checked));
                emitter.lead = nearest.sqrt();
                self.reach = self.reach.max((farthest.max(farthest_checked).sqrt() - emitter.lead) / stride);
                self.emitters.push(emitter);
            }
        }
        let deepest = self.emitters.iter().map(|emitter| emitter.lead).fold(0.0, f64::max);
        self.scheme = Scheme::new(self.scheme.spline, deepest / stride, attempt);

        let lit = self.surfaces.iter().zip(&matching).filter(|(s, _)| !(s.is_ground() && self.plane_wave));
        let arrivals = lit.flat_map(|(_, points)| points).map(|(point, _)| problem.source.delay_at(point.position));
        // A spline must start before the wave that it answers.
        let run_up = self.scheme.spline.order() as f64 * self.step;
        self.start = self.band.onset + arrivals.fold(f64::INFINITY, f64::min) - run_up;
        let shift = watch.points.iter().map(|&point| self.shift(point)).fold(f64::INFINITY, f64::min);
        // A map interpolates between distances, some of them shorter than the point's own.
        let shift =
            if watch.is_map { shift - Ruler::new(&self.band).stencil_reach(shift.max(0.0) + deepest) } else { shift };
        let heard = ((watch.latest - shift / LIGHT_SPEED - self.start) / self.step).ceil();
        let steps = if heard > 0.0 { heard + margin(self.scheme.spline) as f64 } else { 0.0 };
        size.with_time(self, steps);
        size.check(&self.settings.limit)?;
        self.steps = steps as usize;

        let band = [1.0 / (self.horizon() as f64 * self.step), TAU / self.step];
        let weighted = self.scheme.spline == Spline::Quintic;
        let rows = |all: Vec<Vec<(SurfacePoint, f64)>>, weighted: bool| -> Vec<Rows> {
            let rows = |(cells, surface): (Vec<(SurfacePoint, f64)>, &Surface)| {
                let (points, lengths): (Vec<SurfacePoint>, Vec<f64>) = cells.into_iter().unzip();
                // Rows weighted by √h make the sum of squares an integral along the surface.
                let weight = |length: &f64| if weighted { (length / stride).sqrt() } else { 1.0 };
                let weights = lengths.iter().map(weight).collect();
                let impedance = Impedance::new(surface.material, self.polarization, &points, band);
                Rows { points, weights, impedance, is_ground: surface.is_ground() }
            };
            all.into_iter().zip(&self.surfaces).map(rows).collect()
        };
        (self.matching, self.checks) = (rows(matching, weighted), rows(checks, false));
        Ok(())
    }

    /// Writes into the settings every choice that one value can state.
    fn resolve_settings(&mut self) {
        fn shared<T: PartialEq>(mut values: impl Iterator<Item = Option<T>>) -> Option<T> {
            let first = values.next()?;
            values.all(|value| value == first).then_some(first)?
        }
        let (settings, surfaces) = (&mut self.settings, &self.surfaces);
        settings.order = Some(self.scheme.spline.order() as u32);
        settings.alpha = Some(self.alpha);
        if surfaces.is_empty() {
            return;
        }
        settings.time_step = Some(self.step);
        settings.sources = shared(surfaces.iter().map(|surface| Some(surface.sources)));
        settings.matching_points = shared(surfaces.iter().map(|surface| Some(surface.matching_points)));
        settings.placement = shared(surfaces.iter().map(|surface| match surface.arrangement {
            Arrangement::Paper(placement) => Some(placement),
            Arrangement::Graded(_) => None,
        }));
        settings.extent = surfaces.iter().find(|surface| surface.is_ground()).map(|ground| ground.boundary.length());
    }

    /// The steps whose right-hand sides are needed.
    pub(crate) fn horizon(&self) -> usize {
        self.steps + self.scheme.look_ahead - 1
    }

    /// When the condition of a step is enforced.
    pub(crate) fn time_of(&self, step: usize) -> f64 {
        self.start + (step + 1) as f64 * self.step
    }

    /// The steps between checks of the residual.
    pub(crate) fn check_stride(&self) -> usize {
        ((CHECK_INTERVAL * self.band.nyquist_step() / self.step) as usize).clamp(1, 16)
    }

    /// How far a wave travels, past its lead, from the source that reaches `point` first.
    pub(crate) fn shift(&self, point: Vec2) -> f64 {
        let path = |emitter: &Emitter| (point - emitter.position).length_squared().sqrt() - emitter.lead;
        self.emitters.iter().map(path).fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn plan(&self) -> Plan {
        Plan {
            settings: self.settings,
            sources: self.emitters.iter().map(|emitter| emitter.position).collect(),
            matching_points: Rows::positions(&self.matching).collect(),
            steps: self.steps,
            cost: self.cost,
            warnings: self.warnings.clone(),
        }
    }
}
