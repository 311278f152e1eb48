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
    let singular =
        || if largest(&blocks.data).is_finite() { Failure::Diverged(setup.start) } else { Failure::NotFinite };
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
            residuals
                .chunks(checks.rows)
                .try_for_each(|all| monitor.record(largest(all)))
                .map_err(Failure::Diverged)?;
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

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};
    use tdmas_geom::{Contour, Vec2};
    use tdmas_kernels::transient::Pair;
    use tdmas_model::{
        Body, Conductor, ImpedanceModel, LIGHT_SPEED, Material, Polarization, Pulse, Source, TimeGrid, Waveform,
    };

    use super::*;
    use crate::Settings;
    use crate::setup::Watch;

    fn ellipse(polarization: Polarization, order: u32, end: f64) -> (Problem, Setup) {
        let model = ImpedanceModel::Curved;
        let material =
            Material::Conductor(Conductor { conductivity: 5.0, permittivity: 2.0, permeability: 1.0, model });
        let problem = Problem {
            polarization,
            bodies: vec![Body { contour: Contour::ellipse(0.35, 0.25).unwrap(), material }],
            ground: None,
            source: Source::PlaneWave { direction: Vec2::from_angle(1.0) },
            waveform: Waveform::new(Pulse::Gaussian { width: 1e-9 }),
            probes: vec![Vec2::new(1.0, 0.0)],
            time: TimeGrid::through(0.0, end, 1e-9),
        };
        let watch = Watch { points: &problem.probes, times: 1, latest: end, is_map: false };
        let setup =
            Setup::new(&problem, &Settings { sources: Some(16), ..Settings::of_order(order) }, &watch, 0).unwrap();
        (problem, setup)
    }

    fn assert_close(ours: &[Vec<f64>], theirs: &[Vec<f64>], tolerance: f64) {
        let differences: Vec<f64> = ours.concat().iter().zip(theirs.concat()).map(|(a, b)| a - b).collect();
        let error = largest(&differences) / largest(&theirs.concat());
        assert!(error < tolerance, "{error:e}");
    }

    /// The paper's scheme as it is written: every block from the W functions, and the direct sum over all lags.
    fn march_plainly(problem: &Problem, setup: &Setup) -> Vec<Vec<f64>> {
        let (rows, steps, stride) = (&setup.matching[0], setup.steps, LIGHT_SPEED * setup.step);
        let (points, sources) = (rows.points.len(), setup.emitters.len());
        let design = setup.scheme.design(&setup.scheme.basis_mask(), setup.step, steps);
        let direct = usize::from(problem.polarization == Polarization::Te);
        let mut blocks = vec![DMatrix::zeros(points, sources); steps];
        for (m, point) in rows.points.iter().enumerate() {
            let w = design.filter(|s| problem.bodies[0].material.impedance(s, point.curvature, problem.polarization));
            for (n, emitter) in setup.emitters.iter().enumerate() {
                let offset = (point.position - emitter.position) / stride;
                let pair = Pair::new(offset, emitter.lead / stride, setup.alpha, emitter.axis, point.normal);
                let responses: Vec<[f64; 2]> = (0..=steps).map(|time| pair.step_response(time as f64)).collect();
                let weight = |lag: usize, field: usize| responses[lag + 1][field] - responses[lag][field];
                for (lag, block) in blocks.iter_mut().enumerate() {
                    let impeded: f64 = (0..=lag).map(|k| w.taps[k] * weight(lag - k, 1 - direct)).sum();
                    block[(m, n)] = weight(lag, direct) - impeded;
                }
            }
        }
        let inverse = blocks[0].tr_mul(&blocks[0]).try_inverse().unwrap() * blocks[0].transpose();
        let sides = Drive::new(problem, setup, None).sides(&setup.matching, &(0..steps).collect::<Vec<_>>());
        let mut amplitudes: Vec<DVector<f64>> = Vec::new();
        for side in sides.chunks(points) {
            let past = blocks[1..].iter().zip(amplitudes.iter().rev());
            amplitudes.push(
                &inverse * past.fold(DVector::from_column_slice(side), |side, (block, then)| side - block * then),
            );
        }
        (0..sources).map(|source| amplitudes.iter().map(|step| step[source]).collect()).collect()
    }

    #[test]
    fn order_1_is_the_papers_recurrence() {
        for polarization in [Polarization::Tm, Polarization::Te] {
            let (problem, setup) = ellipse(polarization, 1, 30e-9);
            assert!(Lags::new(setup.scheme, setup.reach, setup.steps).near < setup.steps / 5);
            assert_close(&march(&problem, &setup, None).unwrap().amplitudes, &march_plainly(&problem, &setup), 1e-5);
        }
    }

    #[test]
    fn the_tail_matches_the_direct_sum_at_order_6() {
        for polarization in [Polarization::Tm, Polarization::Te] {
            let (problem, setup) = ellipse(polarization, 6, 60e-9);
            let direct = Setup { reach: f64::INFINITY, ..setup.clone() };
            let [fast, plain] = [setup, direct].map(|setup| march(&problem, &setup, None).unwrap().amplitudes);
            assert_close(&fast, &plain, 1e-5);
        }
    }
}
