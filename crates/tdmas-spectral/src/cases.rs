//! Waveforms at the probes, for one or many incident waves.

use tdmas_model::{Problem, Scenario, Traces};
use tdmas_panels::Listeners;
use tdmas_synthesis::{Estimate, converge, forecast};

use crate::arrival::{Arrival, Audience, Heard};
use crate::budget;
use crate::choice::{self, Job};
use crate::expansion::{Expansion, Stall};
use crate::observer::{Observed, Observer};
use crate::probes::Components;
use crate::{Accuracy, Case, Error, Plan, Settings, Shortfall, Solution};

/// Finds the size of a run without doing it.
struct Planning<'a>(&'a Heard, &'a Settings);

impl Job for Planning<'_> {
    type Output = Result<Plan, Error>;

    fn listeners(&self) -> Listeners {
        self.0.probes.listeners()
    }

    fn run<E: Expansion>(&self, expansion: &E) -> Self::Output {
        let Self(Heard { setup, probes, reception }, settings) = *self;
        let sizes = |layouts: &[(&Observed<E>, usize)]| Plan::on(expansion, layouts.iter().map(|pair| &pair.0.layout));
        let observer = Observer { expansion, readout: probes };
        let (effort, plan) = forecast(&observer, &setup.drive, reception, setup.scenario.time, settings.goal(), sizes)
            .map_err(|failure| budget::explain(expansion, failure, settings.limit))?;
        Ok(plan.with(effort))
    }
}

/// Gives the traces of all outputs, and the estimates of all cases.
struct Solving<'a>(&'a Heard, &'a Settings);

impl Job for Solving<'_> {
    type Output = Result<(Plan, Vec<Vec<f64>>, Vec<Estimate<Stall>>), Error>;

    fn listeners(&self) -> Listeners {
        self.0.probes.listeners()
    }

    fn run<E: Expansion>(&self, expansion: &E) -> Self::Output {
        let Self(Heard { setup, probes, reception }, settings) = *self;
        let observer = Observer { expansion, readout: probes };
        let history = converge(&observer, &setup.drive, reception, setup.scenario.time, settings.goal())
            .map_err(|failure| budget::explain(expansion, failure, settings.limit))?;
        let plan =
            Plan::on(expansion, history.solves().iter().map(|solved| &solved.layout.layout)).with(history.effort());
        Ok((plan, history.traces, history.estimates))
    }
}

fn own_case(problem: &Problem) -> Case {
    Case { source: problem.source, probes: problem.probes.clone() }
}

/// The expected size of a run, from a few of its frequencies. Refinement may add to it.
pub fn plan(problem: &Problem, settings: &Settings) -> Result<Plan, Error> {
    settings.validate()?;
    let audience = Audience::new(&problem.into(), &[own_case(problem)], Components::All, settings.tolerance);
    let Some(heard) = &audience.heard else { return Ok(Plan::empty(settings.basis)) };
    choice::run(&heard.setup, settings, &Planning(heard, settings))
}

/// The scattered field at the problem's probes.
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Solution, Error> {
    Ok(solve_cases(problem, &[own_case(problem)], settings)?.remove(0))
}

/// One solution for each case, sharing every factorization.
pub fn solve_cases(problem: &Problem, cases: &[Case], settings: &Settings) -> Result<Vec<Solution>, Error> {
    settings.validate()?;
    let scenario = Scenario::from(problem);
    let Audience { arrivals, heard } = Audience::new(&scenario, cases, Components::All, settings.tolerance);
    let (plan, traces, estimates) = match &heard {
        Some(heard) => choice::run(&heard.setup, settings, &Solving(heard, settings))?,
        None => (Plan::empty(settings.basis), Vec::new(), Vec::new()),
    };
    let corners = heard.iter().flat_map(|heard| heard.probes.corners.iter().copied());
    let (mut traces, mut estimates) = (traces.into_iter(), estimates.into_iter().zip(corners));
    let solution = |(case, arrival): (&Case, Arrival)| {
        let arrival_after_window = if let Arrival::Later(time) = arrival { Some(time) } else { None };
        let Some((estimate, corner)) = matches!(arrival, Arrival::Heard).then(|| estimates.next()).flatten() else {
            let scattered = Traces::zeros(case.probes.len(), scenario.time.count);
            return Solution {
                scattered,
                accuracy: Accuracy::EXACT,
                blur: None,
                arrival_after_window,
                plan: plan.clone(),
            };
        };
        let mut next = || [(); 3].map(|()| traces.next().unwrap_or_default());
        let scattered = Traces { probes: case.probes.iter().map(|_| in_si_units(&scenario, next())).collect() };
        let mut accuracy = budget::accuracy(&estimate);
        accuracy.shortfall = corner.map(|place| Shortfall::ProbeOnCorner { place }).or(accuracy.shortfall);
        Solution { scattered, accuracy, blur: estimate.blur, arrival_after_window, plan: plan.clone() }
    };
    Ok(cases.iter().zip(arrivals).map(solution).collect())
}

/// From u, v_x and v_y for a unit amplitude to the three components.
fn in_si_units(scenario: &Scenario, [mut axial, mut x, mut y]: [Vec<f64>; 3]) -> [Vec<f64>; 3] {
    for ((axial, x), y) in axial.iter_mut().zip(&mut x).zip(&mut y) {
        [*axial, *x, *y] = scenario.polarization.components([*axial, *x, *y].map(|v| v * scenario.waveform.amplitude));
    }
    [axial, x, y]
}
