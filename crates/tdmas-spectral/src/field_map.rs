//! The field at many points. A sample of them steers the refinement, and the final layouts then serve them all.

use std::sync::atomic::{AtomicUsize, Ordering};

use faer::Mat;
use num_complex::Complex64;
use rayon::prelude::*;
use tdmas_geom::Vec2;
use tdmas_model::{Cost, LIGHT_SPEED, Scenario, Source, TimeGrid, report_progress};
use tdmas_panels::Listeners;
use tdmas_synthesis::{Goal, Solved, converge, forecast};

use crate::arrival::Arrival;
use crate::budget::{self, COMPLEX_BYTES, PER_OPERATION};
use crate::choice::{self, Job};
use crate::expansion::{Amplitudes, Expansion};
use crate::matrix::product;
use crate::observer::{Observed, Observer};
use crate::probes::{Components, Probes};
use crate::setup::Setup;
use crate::shelter::{self, Company};
use crate::{Accuracy, Case, Error, FieldSamples, MIN_TOLERANCE, Plan, Reach, Settings, Shortfall, Solver};

const POINTS_PER_TASK: usize = 256;
/// How many points are watched of each kind: the nearest to a surface, others near one, and others anywhere.
const WATCHED: usize = 24;
/// A field that diffuses is judged at steps of this share of its diffusion time.
const DIFFUSED_STEP: f64 = 0.01;

impl Solver {
    /// The axial field at `points` outside the bodies and at any `times`. Each region has the tolerance of its own field.
    pub fn field_at(&self, source: Source, points: &[Vec2], times: &[f64]) -> Result<FieldSamples, Error> {
        let (scattered, reaches) = (vec![0.0; points.len() * times.len()], vec![Reach::Open; points.len()]);
        let mut samples = FieldSamples { scattered, reaches, accuracy: Accuracy::EXACT };
        for (Company { reach, members, .. }, own) in self.by_region(source, points, times)? {
            members.iter().for_each(|&point| samples.reaches[point] = reach);
            let Some(map) = Map::new(self, source, &own, times, reach) else { continue };
            let Filled { scattered, accuracy } = choice::run(&map.setup, &self.settings, &Filling(&map))?;
            for (&point, values) in members.iter().zip(scattered.chunks(times.len())) {
                samples.scattered[point * times.len()..][..times.len()].copy_from_slice(values);
            }
            samples.accuracy = samples.accuracy.worse(accuracy);
        }
        Ok(samples)
    }

    /// The expected size of [`Self::field_at`] on `count` points, of which `points` are a fair sample.
    pub fn plan_field(&self, source: Source, points: &[Vec2], count: usize, times: &[f64]) -> Result<Plan, Error> {
        let mut plan = self.no_plan();
        for (company, own) in self.by_region(source, points, times)? {
            if let Some(map) = Map::new(self, source, &own, times, company.reach) {
                plan = plan.followed_by(choice::run(
                    &map.setup,
                    &self.settings,
                    &Planning(&map, count * own.len() / points.len()),
                )?);
            }
        }
        Ok(plan)
    }

    fn by_region(&self, source: Source, points: &[Vec2], times: &[f64]) -> Result<Vec<(Company, Vec<Vec2>)>, Error> {
        self.settings.validate()?;
        let reaches = shelter::reaches(&self.scenario, &shelter::domains(&self.scenario), source, latest(times));
        let with_points = |company: Company| {
            let own = company.members.iter().map(|&point| points[point]).collect();
            (company, own)
        };
        Ok(shelter::companies(&self.scenario, &reaches, points).into_iter().map(with_points).collect())
    }
}

fn latest(times: &[f64]) -> f64 {
    times.iter().copied().fold(f64::NEG_INFINITY, f64::max)
}

/// The field in one region, point by point.
struct Filled {
    scattered: Vec<f64>,
    accuracy: Accuracy,
}

/// A request that some echo reaches in time.
struct Map<'a> {
    setup: Setup,
    source: Source,
    points: &'a [Vec2],
    times: &'a [f64],
    settings: &'a Settings,
    /// The sample of the points, and the times at which it is judged.
    watch: Probes,
    grid: TimeGrid,
}

impl<'a> Map<'a> {
    fn new(solver: &'a Solver, source: Source, points: &'a [Vec2], times: &'a [f64], reach: Reach) -> Option<Self> {
        let (Solver { scenario, settings }, end, diffusion) = (solver, latest(times), reach.series()?);
        let watched = Case { source, probes: watched_points(scenario, &source, points) };
        if times.is_empty() || !matches!(Arrival::by(end, scenario, &watched, settings.tolerance), Arrival::Heard) {
            return None;
        }
        let setup = Setup::new(scenario, &[source]).with_band_of(settings).behind(diffusion);
        let watch = Probes::new(&setup, &[watched], Components::Axial);
        // The error is judged from just before the first frame that holds an echo: at one instant, few points may
        // all happen to lie near its zeros.
        let waveform = &setup.drive.waveform;
        let arrival = waveform.support(settings.tolerance)[0] + watch.path / LIGHT_SPEED;
        let first = times.iter().copied().filter(|&time| time > arrival).fold(end, f64::min);
        let step = (0.4 / waveform.max_frequency(1e-2)).max(DIFFUSED_STEP * diffusion.min(end - arrival));
        let steps = ((end - first) / step + 1.0).min(1e12).ceil();
        let grid = TimeGrid { start: end - steps * step, step, count: steps as usize + 1 };
        Some(Self { setup, source, points, times, settings, watch, grid })
    }

    /// What it takes to solve once more on these layouts, and to read `count` points of each.
    fn cost<'l, E: Expansion<Layout: 'l>>(
        &self,
        expansion: &E,
        layouts: impl Iterator<Item = (&'l E::Layout, usize)>,
        count: usize,
    ) -> Cost {
        let (points, times) = (count as f64, self.times.len() as f64);
        let mut total = Cost { seconds: 0.0, bytes: COMPLEX_BYTES * points * times };
        for (layout, solves) in layouts {
            let solves = solves as f64;
            total.seconds += solves * (expansion.cost(layout, count).seconds + 8.0 * points * times * PER_OPERATION);
            total.bytes += solves * COMPLEX_BYTES * (3.0 * expansion.describe(layout).unknowns as f64 + 2.0 * times);
        }
        total
    }

    fn evaluate<E: Expansion>(
        &self,
        expansion: &E,
        solves: &[Solved<Observed<E>>],
        weights: &[Vec<Complex64>],
    ) -> Vec<f64> {
        let solved: Vec<Amplitudes> =
            solves.par_iter().map(|at| expansion.solve(&at.layout.layout, at.s, false)).collect();
        let amplitude = self.setup.scenario.waveform.amplitude;
        let to_times = Mat::from_fn(self.times.len(), solves.len(), |time, solve| weights[solve][time] * amplitude);
        let (done, tasks) = (AtomicUsize::new(0), self.points.len().div_ceil(POINTS_PER_TASK));
        let of_task = |points: &[Vec2]| {
            let mut task =
                Probes::new(&self.setup, &[Case { source: self.source, probes: points.to_vec() }], Components::Axial);
            task.path = self.watch.path;
            let (mut transfer, mut amplitudes) = (Vec::with_capacity(solves.len()), solved.iter());
            for same in solves.chunk_by(|a, b| std::ptr::eq(a.layout, b.layout)) {
                let layout = &same[0].layout.layout;
                let view = expansion.view(layout, &task.all);
                transfer.extend(
                    amplitudes.by_ref().take(same.len()).map(|at| task.scattered(expansion, (layout, &view), at)),
                );
            }
            let values =
                product(to_times.as_ref(), Mat::from_fn(solves.len(), points.len(), |m, at| transfer[m][at]).as_ref());
            report_progress("field map", done.fetch_add(1, Ordering::Relaxed) + 1, tasks);
            (0..values.ncols()).flat_map(|point| values.col_as_slice(point)).map(|value| value.re).collect::<Vec<f64>>()
        };
        self.points.par_chunks(POINTS_PER_TASK).map(of_task).collect::<Vec<_>>().concat()
    }
}

/// Among them are the first and the last to be reached, so that the fit between frequencies serves all the others.
fn watched_points(scenario: &Scenario, source: &Source, points: &[Vec2]) -> Vec<Vec2> {
    let mut ranked: Vec<(f64, f64, Vec2)> =
        points.par_iter().map(|&at| (scenario.clearance(at), scenario.echo_delay(source, at), at)).collect();
    let by_delay = |a: &(f64, f64, Vec2), b: &(f64, f64, Vec2)| a.1.total_cmp(&b.1);
    let extremes = [ranked.iter().copied().min_by(by_delay), ranked.iter().copied().max_by(by_delay)];
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let spread = |nearest: usize| ranked.iter().take(nearest).step_by(nearest.div_ceil(WATCHED).max(1)).copied();
    let chosen = spread(WATCHED).chain(spread(points.len() / 50)).chain(spread(points.len()));
    chosen.chain(extremes.into_iter().flatten()).map(|(_, _, point)| point).collect()
}

struct Filling<'a>(&'a Map<'a>);

impl Job for Filling<'_> {
    type Output = Result<Filled, Error>;

    fn listeners(&self) -> Listeners {
        Listeners::Everywhere
    }

    fn run<E: Expansion>(&self, expansion: &E) -> Self::Output {
        let wanted = self.0.settings.tolerance;
        let (mut samples, mut tolerance) = (self.attempt(expansion, wanted)?, wanted);
        // The frames may be far weaker than the field between them, against which the error was judged.
        while let Accuracy { estimated_error, shortfall: None } = samples.accuracy
            && estimated_error > wanted
        {
            let tighter = (0.5 * tolerance * wanted / estimated_error).max(MIN_TOLERANCE);
            match (tighter < tolerance).then(|| self.attempt(expansion, tighter)) {
                Some(Ok(better)) => (samples, tolerance) = (better, tighter),
                Some(Err(_)) => samples.accuracy.shortfall = Some(Shortfall::Limit),
                None => samples.accuracy.shortfall = Some(Shortfall::Rounding),
            }
        }
        Ok(samples)
    }
}

impl Filling<'_> {
    /// The map, with the watched points refined to `tolerance`.
    fn attempt<E: Expansion>(&self, expansion: &E, tolerance: f64) -> Result<Filled, Error> {
        let map @ Map { setup, watch, settings, .. } = self.0;
        let (observer, reception) = (Observer { expansion, readout: watch }, watch.reception(setup));
        let history = converge(&observer, &setup.drive, &reception, map.grid, Goal::new(tolerance, settings.limit))
            .map_err(|failure| budget::explain(expansion, failure, settings.limit))?;
        let (solves, effort) = (history.solves(), history.effort());
        let layouts =
            solves.chunk_by(|a, b| std::ptr::eq(a.layout, b.layout)).map(|same| (&same[0].layout.layout, same.len()));
        let mut cost = map.cost(expansion, layouts, map.points.len());
        cost.seconds += effort.cost.seconds;
        if !cost.is_within(&settings.limit) {
            return Err(budget::too_large(expansion, cost, settings.limit, effort.top, None));
        }
        let scattered = map.evaluate(expansion, &solves, &history.weights(map.times));
        if !scattered.iter().all(|value| value.is_finite()) {
            return Err(Error::NotFinite);
        }
        let Accuracy { estimated_error, shortfall } = budget::accuracy(&history.estimates[0]);
        let error =
            estimated_error * largest(history.traces.iter().flatten()) * setup.scenario.waveform.amplitude.abs();
        let estimated_error = if error == 0.0 { 0.0 } else { (error / largest(&scattered)).min(1e3) };
        let shortfall = shortfall.filter(|_| estimated_error > settings.tolerance);
        Ok(Filled { scattered, accuracy: Accuracy { estimated_error, shortfall } })
    }
}

fn largest<'a>(values: impl IntoIterator<Item = &'a f64>) -> f64 {
    values.into_iter().fold(0.0, |peak, value| value.abs().max(peak))
}

/// With the count of all points.
struct Planning<'a>(&'a Map<'a>, usize);

impl Job for Planning<'_> {
    type Output = Result<Plan, Error>;

    fn listeners(&self) -> Listeners {
        Listeners::Everywhere
    }

    fn run<E: Expansion>(&self, expansion: &E) -> Self::Output {
        let Self(map @ Map { setup, watch, settings, .. }, count) = *self;
        let sizes = |layouts: &[(&Observed<E>, usize)]| {
            let layouts = layouts.iter().map(|(observed, solves)| (&observed.layout, *solves));
            (Plan::on(expansion, layouts.clone().map(|pair| pair.0)), map.cost(expansion, layouts, count))
        };
        let observer = Observer { expansion, readout: watch };
        let (effort, (plan, reading)) =
            forecast(&observer, &setup.drive, &watch.reception(setup), map.grid, settings.goal(), sizes)
                .map_err(|failure| budget::explain(expansion, failure, settings.limit))?;
        let cost = Cost { seconds: effort.cost.seconds + reading.seconds, bytes: effort.cost.bytes + reading.bytes };
        if !cost.is_within(&settings.limit) {
            return Err(budget::too_large(expansion, cost, settings.limit, effort.top, None));
        }
        Ok(Plan { cost, ..plan.with(effort) })
    }
}
