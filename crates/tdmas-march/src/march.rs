//! One run: blocks, recurrence, and the residual as it goes.

use faer::Accum;
use tdmas_kernels::transient::Incident;
use tdmas_model::{Problem, report_progress};

use crate::BoundaryError;
use crate::blocks::Blocks;
use crate::drive::Drive;
use crate::history::History;
use crate::lags::Lags;
use crate::layout::Rows;
use crate::linalg::{multiply, view, view_mut};
use crate::look_ahead::Gain;
use crate::monitor::{Monitor, largest};
use crate::reflection::Reflection;
use crate::setup::Setup;

/// Residuals that are found in one product.
pub(crate) const CHECKS_AT_ONCE: usize = 24;

/// A run that reached its end.
#[derive(Default)]
pub(crate) struct Marched {
    /// For each source, the coefficient of each basis function.
    pub(crate) amplitudes: Vec<Vec<f64>>,
    pub(crate) boundary_error: BoundaryError,
    /// When the residual began to creep up, if it did.
    pub(crate) slow_growth: Option<f64>,
}

/// Why a run did not.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Failure {
    /// The residual grew from this time on.
    Diverged(f64),
    NotFinite,
}

pub(crate) fn march(problem: &Problem, setup: &Setup, reflection: Option<&Reflection>) -> Result<Marched, Failure> {
    let (steps, sources) = (setup.steps, setup.emitters.len());
    if steps == 0 {
        return Ok(Marched::default());
    }
    report_progress("marching", 0, steps);
    let lags = Lags::new(setup.scheme, setup.reach, steps);
    let blocks = Blocks::new(setup, &lags, &setup.matching, setup.scheme.look_ahead - 1, Vec::new());
    let singular = || if largest(&blocks.data).is_finite() { Failure::Diverged(setup.start) } else { Failure::NotFinite };
    let gain = Gain::new(&setup.scheme, &blocks).ok_or_else(singular)?;
    let recurrence = gain.recurrence(&blocks, &lags);
    let checks = Blocks::new(setup, &lags, &setup.checks, 0, blocks.data);

    let drive = Drive::new(problem, setup, reflection);
    let mut forcing = vec![0.0; sources * steps];
    gain.apply(&drive.sides(&setup.matching, &(0..setup.horizon()).collect::<Vec<_>>()), &mut forcing);
    let stride = setup.check_stride();
    let checked: Vec<usize> = ((steps - 1) % stride..steps).step_by(stride).collect();
    let mut residuals = drive.sides(&setup.checks, &checked);
    if !largest(&forcing).is_finite() {
        return Err(Failure::NotFinite);
    }
    let mut monitor = Monitor::new(
        checked.iter().map(|&step| setup.time_of(step)).collect(),
        residuals.chunks(checks.rows).map(largest).collect(),
        unseen_peak(problem, setup),
        (2.0 * setup.reach.min(steps as f64)) as usize / stride,
    );

    let mut history = History::new(&lags, &recurrence, steps);
    let width = sources * lags.slots();
    let mut states = Vec::with_capacity(width * CHECKS_AT_ONCE);
    while monitor.len() < checked.len() {
        for step in history.advance(&forcing).filter(|step| (steps - 1 - step) % stride == 0) {
            history.push_state(step, &mut states);
            let count = states.len() / width;
            if count < CHECKS_AT_ONCE && step + 1 < steps {
                continue;
            }
            let residuals = &mut residuals[monitor.len() * checks.rows..][..count * checks.rows];
            let out = view_mut(residuals, checks.rows, count);
            multiply(out, Accum::Add, view(&checks.data, checks.rows, width), view(&states, width, count), -1.0);
            states.clear();
            residuals.chunks(checks.rows).try_for_each(|all| monitor.record(largest(all))).map_err(Failure::Diverged)?;
            report_progress("marching", step + 1, steps);
        }
    }
    let slow_growth = monitor.slow_growth();
    Ok(Marched { amplitudes: history.into_amplitudes(), boundary_error: monitor.into_boundary_error(), slow_growth })
}

/// The incident peak at the first point to be lit, if the run ends before the pulse has passed there.
fn unseen_peak(problem: &Problem, setup: &Setup) -> f64 {
    const SAMPLES: u32 = 256;
    let delay = |point| problem.source.delay_at(point);
    let Some(point) = Rows::positions(&setup.checks).min_by(|&a, &b| delay(a).total_cmp(&delay(b))) else { return 0.0 };
    let [from, to] = problem.waveform.support(0.1).map(|time| time + delay(point));
    if to < setup.time_of(setup.steps) {
        return 0.0;
    }
    let incident = Incident::new(problem, to);
    let time = |i: u32| from + (to - from) * (f64::from(i) / f64::from(SAMPLES)).powi(2);
    (0..=SAMPLES).map(|i| incident.at(point, time(i))[0].abs()).fold(0.0, f64::max)
}
