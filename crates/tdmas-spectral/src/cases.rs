//! Waveforms at the probes, for one or many incident waves.

use tdmas_geom::Vec2;
use tdmas_model::{LIGHT_SPEED, Problem, Traces};

use crate::history::converge;
use crate::probes::{Components, Probes};
use crate::series::Series;
use crate::setup::Setup;
use crate::window::LOOSEST_TARGET;
use crate::{Accuracy, Case, Error, Plan, Settings, Solution};

/// An echo has not arrived while the pulse that causes it is this far below the tolerance.
const UNHEARD_SHARE: f64 = 1e-2;

/// The most work that is done to plan a run.
const PLANNING_SECONDS: f64 = 1.0;

/// Whether any scattered field reaches a case's probes by a given time.
pub(crate) enum Arrival {
    Heard,
    /// It arrives later, at this time.
    Later(f64),
    /// There is nothing to scatter, no probe, or no wave.
    Never,
}

impl Arrival {
    pub(crate) fn by(end: f64, problem: &Problem, case: &Case, tolerance: f64) -> Self {
        let front = problem.waveform.support(UNHEARD_SHARE * tolerance)[0];
        let lags = case.probes.iter().map(|&probe| problem.echo_delay(&case.source, probe));
        let soonest = front + lags.fold(f64::INFINITY, f64::min);
        if !soonest.is_finite() || problem.waveform.amplitude == 0.0 {
            return Self::Never;
        }
        // The bound is early by less than the time to go round the longest outline.
        let slack = problem.bodies.iter().map(|body| body.contour.length()).fold(0.0, f64::max) / LIGHT_SPEED;
        if soonest + slack < end {
            return Self::Heard;
        }
        let outline: Vec<Vec2> = problem.bodies.iter().flat_map(|body| body.contour.outline()).collect();
        let mut first = f64::INFINITY;
        for &probe in &case.probes {
            first = first.min(front + first_echo(problem, case, probe, &outline));
            if first < end {
                return Self::Heard;
            }
        }
        Self::Later(first)
    }
}

/// The least lag over all paths that touch a surface once, on or near one of the bodies' `outline` points.
fn first_echo(problem: &Problem, case: &Case, probe: Vec2, outline: &[Vec2]) -> f64 {
    let via = |point: Vec2| case.source.delay_at(point) + (probe - point).length() / LIGHT_SPEED;
    let nearest = problem.bodies.iter().map(|body| via(body.contour.nearest(probe).position));
    // The lag is convex along a straight side. A chord between two bodies can only make the result early.
    let along_sides = outline.iter().zip(outline.iter().cycle().skip(1)).map(|(&from, &to)| {
        let (mut low, mut high) = (0.0, 1.0);
        for _ in 0..if (to - from).length() > 0.01 * (probe - from).length() { 24 } else { 0 } {
            let (left, right) = ((2.0 * low + high) / 3.0, (low + 2.0 * high) / 3.0);
            if via(from.lerp(to, left)) < via(from.lerp(to, right)) { high = right } else { low = left }
        }
        via(from.lerp(to, low))
    });
    let by_ground = problem.ground.map(|ground| case.source.delay_at(ground.plane.mirror(probe)));
    nearest.chain(along_sides).chain(by_ground).fold(f64::INFINITY, f64::min)
}

/// The cases that hear an echo within the problem's window, ready to solve.
pub(crate) struct Audience {
    /// For every case that was given.
    pub(crate) arrivals: Vec<Arrival>,
    /// For those that are heard, if there are any.
    pub(crate) heard: Option<(Setup, Probes)>,
}

impl Audience {
    pub(crate) fn new(problem: &Problem, cases: &[Case], components: Components, tolerance: f64) -> Self {
        let arrivals: Vec<Arrival> =
            cases.iter().map(|case| Arrival::by(problem.time.end(), problem, case, tolerance)).collect();
        let is_heard = |(_, arrival): &(&Case, &Arrival)| matches!(arrival, Arrival::Heard);
        let heard: Vec<Case> = cases.iter().zip(&arrivals).filter(is_heard).map(|(case, _)| case.clone()).collect();
        let heard = (!heard.is_empty()).then(|| {
            let setup = Setup::new(problem, &heard.iter().map(|case| case.source).collect::<Vec<_>>());
            let probes = Probes::new(&setup, &heard, components);
            (setup, probes)
        });
        Self { arrivals, heard }
    }
}

fn own_case(problem: &Problem) -> Case {
    Case { source: problem.source, probes: problem.probes.clone() }
}

/// The expected size of a run, from a few of its frequencies. Refinement may add to it.
pub fn plan(problem: &Problem, settings: &Settings) -> Result<Plan, Error> {
    settings.validate()?;
    let audience = Audience::new(problem, &[own_case(problem)], Components::All, settings.tolerance);
    let Some((setup, probes)) = &audience.heard else { return Ok(Plan::empty()) };
    let target = settings.tolerance.min(LOOSEST_TARGET);
    let mut series = Series::new(setup, probes, problem.time, target, settings.limit, 0.0)?;
    if let Some(kink) = setup.waveform.kink() {
        // A smoothed kink is off by about its slope over the band, and the smoothing dies out between two output times.
        let slope = setup.waveform.value_and_slope(kink + 1e-3 / series.top())[1].abs() / setup.waveform.peak();
        let mut top = (2.0 * slope / target).min(60.0 / problem.time.step);
        while top > series.top() && series.widen(top).is_err() {
            top /= 2.0;
        }
    }
    let is_tuned = series.tune(PLANNING_SECONDS)?;
    let mut plan = series.ladder.plan();
    // The first layouts suit a smooth body. Corners take a few more rungs, each of about twice the time.
    if !is_tuned && setup.stretches.iter().any(|stretch| stretch.ends.is_some()) {
        plan.cost.seconds *= 3.0;
    }
    Ok(plan)
}

/// The scattered field at the problem's probes.
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Solution, Error> {
    Ok(solve_cases(problem, &[own_case(problem)], settings)?.remove(0))
}

/// One solution for each case, sharing every factorization.
pub fn solve_cases(problem: &Problem, cases: &[Case], settings: &Settings) -> Result<Vec<Solution>, Error> {
    settings.validate()?;
    let Audience { arrivals, heard } = Audience::new(problem, cases, Components::All, settings.tolerance);
    let (plan, traces, accuracies) = match &heard {
        Some((setup, probes)) => {
            let history = converge(setup, probes, problem.time, settings)?;
            (history.series.ladder.plan(), history.traces, history.accuracies)
        }
        None => (Plan::empty(), Vec::new(), Vec::new()),
    };
    let (mut traces, mut accuracies) = (traces.into_iter(), accuracies.into_iter());
    let solution = |(case, arrival): (&Case, Arrival)| {
        let (scattered, accuracy) = match arrival {
            Arrival::Heard => {
                let mut next = || [(); 3].map(|()| traces.next().unwrap_or_default());
                let probes = case.probes.iter().map(|_| in_si_units(problem, next())).collect();
                (Traces { probes }, accuracies.next().unwrap_or(Accuracy::EXACT))
            }
            _ => (Traces::zeros(case.probes.len(), problem.time.count), Accuracy::EXACT),
        };
        let arrival_after_window = if let Arrival::Later(time) = arrival { Some(time) } else { None };
        Solution { scattered, accuracy, arrival_after_window, plan: plan.clone() }
    };
    Ok(cases.iter().zip(arrivals).map(solution).collect())
}

/// From u, v_x and v_y for a unit amplitude to the three components.
fn in_si_units(problem: &Problem, [mut axial, mut x, mut y]: [Vec<f64>; 3]) -> [Vec<f64>; 3] {
    for ((axial, x), y) in axial.iter_mut().zip(&mut x).zip(&mut y) {
        [*axial, *x, *y] = problem.polarization.components([*axial, *x, *y].map(|v| v * problem.waveform.amplitude));
    }
    [axial, x, y]
}
