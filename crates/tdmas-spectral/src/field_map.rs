//! The field at many points. A sample of them steers the refinement, and the final sources then serve them all.

use std::sync::atomic::{AtomicUsize, Ordering};

use faer::Mat;
use num_complex::Complex64;
use rayon::prelude::*;
use tdmas_geom::Vec2;
use tdmas_kernels::laplace::{Medium, PointSource};
use tdmas_model::{Cost, LIGHT_SPEED, Problem, TimeGrid, report_progress};

use crate::budget::{self, COMPLEX_BYTES};
use crate::cases::Arrival;
use crate::history::converge;
use crate::least_squares::product;
use crate::probes::{Components, Probes};
use crate::series::Series;
use crate::setup::Setup;
use crate::synthesis::basis;
use crate::system::System;
use crate::{Accuracy, Case, Error, FieldSamples, Settings};

const POINTS_PER_TASK: usize = 512;
/// How many points are watched of each kind: the nearest to a surface, others near one, and others anywhere.
const WATCHED: usize = 24;

/// The scattered axial field at `points` outside the bodies and at any `times`.
pub fn field_at(problem: &Problem, points: &[Vec2], times: &[f64], settings: &Settings) -> Result<FieldSamples, Error> {
    settings.validate()?;
    let end = times.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let case = |probes: &[Vec2]| Case { source: problem.source, probes: probes.to_vec() };
    let watched = case(&watched_points(problem, points));
    if times.is_empty() || !matches!(Arrival::by(end, problem, &watched, settings.tolerance), Arrival::Heard) {
        return Ok(FieldSamples { scattered: vec![0.0; points.len() * times.len()], accuracy: Accuracy::EXACT });
    }
    let setup = Setup::new(problem, &[problem.source]);
    let mut tasks: Vec<Probes> =
        points.par_chunks(POINTS_PER_TASK).map(|some| Probes::new(&setup, &[case(some)], Components::Axial)).collect();
    let mut watch = Probes::new(&setup, &[watched], Components::Axial);
    watch.path = tasks.iter().map(|task| task.path).fold(watch.path, f64::min);
    tasks.iter_mut().for_each(|task| task.path = watch.path);

    // The error is judged over all times up to the last, against the strongest field among them.
    let length = end - setup.waveform.support(settings.tolerance)[0] - watch.path / LIGHT_SPEED;
    let step = 0.4 / setup.waveform.max_frequency(1e-2);
    let steps = (length / step).clamp(0.0, 1e12).ceil();
    let grid = TimeGrid { start: end - steps * step, step, count: steps as usize + 1 };
    let history = converge(&setup, &watch, grid, settings)?;
    check_cost(&history.series, points.len(), times.len(), settings.limit)?;
    let scattered = evaluate(&history.series, &tasks, times, problem.waveform.amplitude);
    if !scattered.iter().all(|value| value.is_finite()) {
        return Err(Error::NotFinite);
    }
    Ok(FieldSamples { scattered, accuracy: history.accuracies[0] })
}

fn watched_points(problem: &Problem, points: &[Vec2]) -> Vec<Vec2> {
    let mut ranked: Vec<(f64, f64, Vec2)> =
        points.par_iter().map(|&at| (problem.clearance(at), problem.echo_delay(&problem.source, at), at)).collect();
    let first_reached = ranked.iter().copied().min_by(|a, b| a.1.total_cmp(&b.1));
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let spread = |nearest: usize| ranked.iter().take(nearest).step_by(nearest.div_ceil(WATCHED).max(1)).copied();
    let chosen = spread(WATCHED).chain(spread(points.len() / 50)).chain(spread(points.len())).chain(first_reached);
    chosen.map(|(_, _, point)| point).collect()
}

fn check_cost(series: &Series, points: usize, times: usize, limit: Cost) -> Result<(), Error> {
    let sources: usize =
        series.ladder.bands.iter().map(|band| band.frequencies.len() * band.layout().sites.len()).sum();
    let (points, times, terms) = (points as f64, times as f64, series.drive.len() as f64);
    let fields = (sources as f64 + terms) * budget::per_entry(series.setup);
    let cost = Cost {
        seconds: series.ladder.cost().seconds + points * (fields + 8.0 * terms * times * budget::PER_OPERATION),
        bytes: COMPLEX_BYTES * (4.0 * sources as f64 + (points + terms) * times),
    };
    if cost.is_within(&limit) {
        return Ok(());
    }
    Err(budget::too_large(series.setup, cost, limit, series.top(), Some(series.window.length)))
}

fn evaluate(series: &Series, tasks: &[Probes], times: &[f64], amplitude: f64) -> Vec<f64> {
    let setup = series.setup;
    let frequencies =
        series.ladder.bands.iter().flat_map(|band| band.frequencies.iter().map(move |&s| (band.layout(), s)));
    let solved: Vec<(Medium, Vec<PointSource>, Mat<Complex64>)> = (frequencies.collect::<Vec<_>>().into_par_iter())
        .map(|(layout, s)| {
            let system = System::at(setup, layout, s);
            let amplitudes = system.solve(setup);
            (system.medium, system.sources, amplitudes)
        })
        .collect();
    let to_times = Mat::from_fn(times.len(), solved.len(), |i, m| {
        basis(&series.window, m, times[i]) * series.drive[m] * amplitude
    });
    let done = AtomicUsize::new(0);
    let of_task = |task: &Probes| {
        let transfer: Vec<Vec<Complex64>> = solved
            .iter()
            .map(|(medium, sources, values)| task.scattered(setup, medium, sources, values.as_ref()))
            .collect();
        let transfer = Mat::from_fn(solved.len(), task.spans[0].len(), |m, point| transfer[m][point]);
        let values = product(to_times.as_ref(), transfer.as_ref());
        report_progress("field map", done.fetch_add(1, Ordering::Relaxed) + 1, tasks.len());
        (0..values.ncols()).flat_map(|point| values.col_as_slice(point)).map(|value| value.re).collect::<Vec<f64>>()
    };
    tasks.par_iter().map(of_task).collect::<Vec<_>>().concat()
}
