//! The entry points: plan, march until a run holds, and radiate.

use rayon::prelude::*;
use tdmas_geom::Vec2;
use tdmas_kernels::transient::Spline;
use tdmas_model::{Problem, Traces};

use crate::march::{Failure, Marched, march};
use crate::monitor::largest;
use crate::radiate::Radiator;
use crate::reflection::Reflection;
use crate::setup::{Setup, Watch};
use crate::{Error, FieldSamples, Plan, Settings, Solution, map, rules};

/// The most runs that are made of one problem.
const ATTEMPTS: usize = 3;

fn watch_probes(problem: &Problem) -> Watch<'_> {
    Watch { points: &problem.probes, times: problem.time.count, latest: problem.time.end(), is_map: false }
}

/// The settings, layout and cost of a run, without solving.
pub fn plan(problem: &Problem, settings: &Settings) -> Result<Plan, Error> {
    Setup::new(problem, settings, &watch_probes(problem), 0).map(|setup| setup.plan())
}

/// The scattered field at the problem's probes.
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Solution, Error> {
    let (setup, reflection, marched) = run(problem, settings, &watch_probes(problem))?;
    let radiator = (setup.steps > 0).then(|| Radiator::new(&setup, marched.amplitudes));
    let trace = |&probe: &Vec2| {
        let silence = || std::array::from_fn(|_| vec![0.0; problem.time.count]);
        let mut trace = radiator.as_ref().map_or_else(silence, |radiator| radiator.trace(probe, &problem.time));
        for (index, time) in problem.time.times().enumerate() {
            let known = reflection.as_ref().map_or([0.0; 3], |reflection| {
                let (u, heading) = (reflection.at(probe, time), reflection.heading());
                [u, -u * heading.x, -u * heading.y]
            });
            let components = problem.polarization.components([0, 1, 2].map(|k| trace[k][index] + known[k]));
            trace.iter_mut().zip(components).for_each(|(column, value)| column[index] = value);
        }
        trace
    };
    let scattered = Traces { probes: problem.probes.par_iter().map(trace).collect() };
    if !scattered.probes.iter().flatten().all(|column| largest(column).is_finite()) {
        return Err(Error::NotFinite);
    }
    Ok(Solution { scattered, boundary_error: marched.boundary_error, plan: setup.plan() })
}

/// The scattered axial field at `points` outside the bodies and at any `times`. The problem's probes and time grid
/// play no part.
pub fn field_at(problem: &Problem, points: &[Vec2], times: &[f64], settings: &Settings) -> Result<FieldSamples, Error> {
    let latest = times.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let (setup, reflection, marched) =
        run(problem, settings, &Watch { points, times: times.len(), latest, is_map: true })?;
    let mut scattered = vec![0.0; points.len() * times.len()];
    if let Some(reflection) = reflection.filter(|_| !times.is_empty()) {
        scattered.par_chunks_mut(times.len()).zip(points).for_each(|(row, &point)| {
            row.iter_mut().zip(times).for_each(|(value, &time)| *value = reflection.at(point, time));
        });
    }
    if setup.steps > 0 {
        map::add_field(&Radiator::new(&setup, marched.amplitudes), points, times, &mut scattered);
    }
    if !largest(&scattered).is_finite() {
        return Err(Error::NotFinite);
    }
    Ok(FieldSamples { scattered, boundary_error: marched.boundary_error, plan: setup.plan() })
}

/// Marches, and marches again with more caution if the residual grows and the settings leave room for it.
fn run(
    problem: &Problem,
    settings: &Settings,
    watch: &Watch<'_>,
) -> Result<(Setup, Option<Reflection>, Marched), Error> {
    let high_order = settings.spline() == Spline::Quintic;
    let free = settings.placement.is_none() && settings.sources.is_none() && settings.matching_points.is_none();
    let attempts = if high_order || free { ATTEMPTS } else { 1 };
    let mut setup = Setup::new(problem, settings, watch, 0)?;
    let mut attempt = 0;
    loop {
        let reflection = Reflection::new(problem, &setup.band, setup.reflection_samples);
        let (began, usable) = match march(problem, &setup, reflection.as_ref()) {
            Ok(marched) => (marched.slow_growth, Some(marched)),
            Err(Failure::Diverged(began)) => (Some(began), None),
            Err(Failure::NotFinite) => return Err(Error::NotFinite),
        };
        attempt += 1;
        // A further attempt may pass the limit on cost, and is then not made.
        let retry =
            began.filter(|_| attempt < attempts).and_then(|_| Setup::new(problem, settings, watch, attempt).ok());
        match (retry, usable, began) {
            (Some(next), ..) => setup = next,
            (None, Some(marched), _) if began.is_none() || !high_order => {
                setup.warnings.extend(rules::findings(problem, &setup, watch, &marched));
                return Ok((setup, reflection, marched));
            }
            _ => {
                let advice = rules::advice(problem, &setup, watch, attempt);
                return Err(Error::Diverged { began: began.unwrap_or(setup.start), advice });
            }
        }
        tracing::info!(began, attempt, "the boundary error grew; marching again with more caution");
    }
}
