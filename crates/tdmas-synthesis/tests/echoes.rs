//! A responder whose waveforms are known exactly: a sum of delayed copies of the pulse.

use std::sync::atomic::{AtomicUsize, Ordering};

use num_complex::Complex64;
use tdmas_model::{Cost, Pulse, TimeGrid, Waveform};
use tdmas_synthesis::{Demand, Drive, Failure, Goal, Obstacle, Reception, Responder, at_real_frequencies, converge};

/// Layout n gives every echo too strong by 4⁻ⁿ.
struct Echoes {
    delays_and_sizes: Vec<(f64, f64)>,
    finest: i32,
    solves: AtomicUsize,
}

impl Responder for Echoes {
    type Layout = i32;
    type Stall = ();

    fn first_layouts(&self, _: Demand) -> (Option<i32>, i32) {
        (Some(1), 2)
    }

    fn refine(&self, _: Demand, _: Option<&i32>, fine: &i32) -> Result<i32, ()> {
        if *fine < self.finest { Ok(fine + 1) } else { Err(()) }
    }

    fn safety_factor(&self, _: Option<&i32>, _: &i32) -> f64 {
        1.0
    }

    fn respond(&self, layout: &i32, s: Complex64, _: bool) -> Vec<Complex64> {
        self.solves.fetch_add(1, Ordering::Relaxed);
        let sum: Complex64 = self.delays_and_sizes.iter().map(|(delay, size)| size * (-s * delay).exp()).sum();
        vec![sum * (1.0 + 0.25_f64.powi(*layout))]
    }

    fn cost(&self, _: &i32) -> Cost {
        self.least_cost(0.0)
    }

    fn least_cost(&self, _: f64) -> Cost {
        Cost { seconds: 1e-3, bytes: 1.0 }
    }

    fn band_width(&self) -> f64 {
        f64::INFINITY
    }
}

fn echoes(delays_and_sizes: &[(f64, f64)], finest: i32) -> Echoes {
    Echoes { delays_and_sizes: delays_and_sizes.to_vec(), finest, solves: AtomicUsize::new(0) }
}

fn one_output() -> Reception {
    Reception::new(std::iter::once(0..1).collect())
}

/// The true error, its estimate, and what stood in the way.
fn outcome(responder: &Echoes, end: f64, goal: Goal) -> Result<(f64, f64, Option<Obstacle<()>>), Failure> {
    let (drive, grid) = (Drive::new(Waveform::new(Pulse::Gaussian { width: 1.0 })), TimeGrid::through(0.0, end, 0.25));
    let reception = one_output();
    let history = converge(responder, &drive, &reception, grid, goal)?;
    let exact = |time: f64| -> f64 {
        responder
            .delays_and_sizes
            .iter()
            .map(|(delay, size)| size * drive.waveform.value_and_slope(time - delay)[0])
            .sum()
    };
    let error =
        grid.times().zip(&history.traces[0]).map(|(time, value)| (value - exact(time)).abs()).fold(0.0, f64::max);
    Ok((error, history.estimates[0].error, history.estimates[0].obstacle))
}

#[test]
fn a_simple_answer_takes_few_solves_however_long_the_record() {
    let responder = echoes(&[(0.0, 1.0), (3.0, -0.4)], 30);
    let (error, estimate, obstacle) = outcome(&responder, 3000.0, Goal::new(1e-6, Cost::DEFAULT_LIMIT)).unwrap();
    assert!(obstacle.is_none() && error <= estimate && estimate <= 1e-6, "{error:e} {estimate:e}");
    assert!(responder.solves.into_inner() < 200);
}

#[test]
fn a_weak_late_echo_that_nothing_foretold_is_not_missed() {
    let mut random = fastrand::Rng::with_seed(11);
    for _ in 0..12 {
        let late = (50.0 + 230.0 * random.f64(), 10_f64.powf(-3.7 * random.f64()));
        let (error, _, obstacle) =
            outcome(&echoes(&[(0.0, 1.0), late], 30), 300.0, Goal::new(1e-4, Cost::DEFAULT_LIMIT)).unwrap();
        assert!(obstacle.is_none() && error <= 1e-4, "{late:?}: {error:e}");
    }
}

#[test]
fn a_stall_is_reported_with_an_honest_estimate_and_too_much_work_is_refused() {
    let responder = echoes(&[(0.0, 1.0)], 4);
    let (error, estimate, obstacle) = outcome(&responder, 30.0, Goal::new(1e-6, Cost::DEFAULT_LIMIT)).unwrap();
    assert!(obstacle == Some(Obstacle::Stalled(())) && error > 1e-3 && error <= estimate);
    let refused = outcome(&responder, 1e6, Goal::new(1e-6, Cost { seconds: 0.1, bytes: 1e9 }));
    assert!(matches!(refused, Err(Failure::TooLarge { .. })));
}

#[test]
fn real_frequencies_are_refined_one_by_one() {
    let goal = Goal::new(1e-7, Cost::DEFAULT_LIMIT);
    let lines = at_real_frequencies(&echoes(&[(2.0, 1.0)], 30), &one_output(), &[0.5, 4.0], goal).unwrap();
    for (answer, angular) in lines.answers.iter().zip([0.5, 4.0]) {
        assert!((answer[0] - Complex64::cis(-2.0 * angular)).norm() <= lines.estimate.error.min(1e-7));
    }
}
