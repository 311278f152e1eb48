//! The cost of long records, far probes and kinks, by counts of work; and that nothing is lost by it.

use tdmas_geom::{Contour, Vec2};
use tdmas_model::{LIGHT_SPEED, Material, Polarization, Problem, Pulse, Source, TimeGrid, Waveform};
use tdmas_spectral::{Settings, Shortfall, plan, solve};

use crate::scenes::{assert_solves, circle, points, reference, scene};

fn cup() -> Contour {
    let corners =
        [(-0.1, -0.1), (0.1, -0.1), (0.1, 0.1), (0.09, 0.1), (0.09, -0.09), (-0.09, -0.09), (-0.09, 0.1), (-0.1, 0.1)];
    Contour::polygon(&points(&corners), 0.0).unwrap()
}

fn lasting(problem: &Problem, end: f64) -> Problem {
    Problem { time: TimeGrid::through(0.0, end, 0.2e-9), ..problem.clone() }
}

#[test]
fn ten_times_the_record_takes_under_twice_the_solves() {
    for contour in [circle(0.3, 0.0, 0.0), cup()] {
        let problem = scene(Polarization::Te, &[contour]);
        let [short, long] =
            [15e-9, 150e-9].map(|end| solve(&lasting(&problem, end), &Settings::new(1e-4)).unwrap().plan);
        assert!(
            long.frequencies > 8 * short.frequencies && long.solves < 2 * short.solves,
            "{} {}",
            short.solves,
            long.solves
        );
        assert_solves("long", &lasting(&problem, 150e-9), 1e-4);
    }
}

#[test]
fn a_late_window_of_a_body_that_rings_takes_little_more_than_the_whole_record() {
    let whole = lasting(&scene(Polarization::Te, &[cup()]), 30e-9);
    let late = Problem { time: TimeGrid::through(15e-9, 30e-9, 0.2e-9), ..whole.clone() };
    let [of_whole, of_late] = [&whole, &late].map(|problem| solve(problem, &Settings::new(1e-4)).unwrap().plan.solves);
    assert!(of_late < 2 * of_whole, "{of_whole} {of_late}");
    assert_solves("late", &late, 1e-4);
}

#[test]
fn the_plan_foresees_the_work_of_late_windows_and_kinks() {
    let late = TimeGrid::through(20e-9, 40e-9, 0.2e-9);
    let kinked = Waveform::new(Pulse::DoubleExponential { alpha: 4e7, beta: 6e8 });
    for contour in [circle(0.3, 0.0, 0.0), cup()] {
        let plain = scene(Polarization::Te, &[contour]);
        let emp = Problem { waveform: kinked.clone(), ..lasting(&plain, 100e-9) };
        for (problem, tolerance) in [(Problem { time: late, ..plain.clone() }, 1e-4), (emp, 1e-2), (plain, 1e-4)] {
            let settings = Settings::new(tolerance);
            let (foreseen, done) =
                (plan(&problem, &settings).unwrap().cost, solve(&problem, &settings).unwrap().plan.cost);
            let ratio = done.seconds / foreseen.seconds;
            assert!(0.33 < ratio && ratio < 3.0, "{:?}: {foreseen:?} {done:?}", problem.time);
        }
    }
}

#[test]
fn a_near_and_a_far_probe_share_their_solves() {
    let near = scene(Polarization::Tm, &[circle(0.3, 0.0, 0.0)]);
    let (distance, step) = (1000.0, 0.2e-9);
    let steps = (distance / LIGHT_SPEED / step).floor();
    let both = Problem { probes: points(&[(-1.0, 0.0), (0.0, distance)]), ..lasting(&near, steps * step + 15e-9) };
    let [plain, solution] = [&near, &both].map(|problem| solve(problem, &Settings::new(1e-5)).unwrap());
    assert!(solution.accuracy.shortfall.is_none() && solution.plan.solves < 2 * plain.plan.solves);
    let time = TimeGrid { start: steps * step, step, count: 70 };
    let far = reference(&Problem { probes: points(&[(0.0, distance)]), time, ..near }, false, 1e-6);
    let differences =
        solution.scattered.probes[1][0][steps as usize..].iter().zip(&far.probes[0][0]).map(|(a, b)| (a - b).abs());
    assert!(differences.fold(0.0, f64::max) < 3e-6);
    assert!(far.probes[0][0].iter().any(|value| value.abs() > 5e-3));
}

#[test]
fn a_kink_blurs_only_the_instant_at_which_it_arrives() {
    // On a perfect conductor the scattered Ez is minus the pulse, whose kink is at an output time.
    let mut problem = scene(Polarization::Tm, &[circle(0.1, 0.1, 0.0)]);
    problem.bodies[0].material = Material::Perfect;
    problem.source = Source::PlaneWave { direction: Vec2::new(1.0, 0.0) };
    problem.waveform = Waveform::new(Pulse::DoubleExponential { alpha: 4e7, beta: 6e8 });
    (problem.probes, problem.time) = (points(&[(0.0, 0.0)]), TimeGrid::through(0.0, 100e-9, 0.5e-9));
    let mut settings = Settings::new(1e-4);
    settings.limit.seconds = 60.0;
    let solution = solve(&problem, &settings).unwrap();
    let blur = solution.blur.unwrap();
    assert_eq!(solution.accuracy.shortfall, Some(Shortfall::Kink));
    assert!(solution.plan.cost.seconds < 2.0 && blur.instants.len() == 1 && blur.elsewhere <= 1e-4, "{blur:?}");
    for (time, value) in problem.time.times().zip(&solution.scattered.probes[0][0]) {
        let error = (value + problem.waveform.value_and_slope(time)[0]).abs() / problem.waveform.peak();
        let told = blur.instants.iter().find(|instant| instant.0 == time).map_or(1e-4, |instant| 2.0 * instant.1);
        assert!(error <= told, "{time:e}: {error:e}");
    }
}
