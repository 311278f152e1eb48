//! Waveforms at the probes, for one or many incident waves.

use tdmas_model::{Cost, Problem, Scenario, Traces};
use tdmas_panels::Listeners;
use tdmas_synthesis::{Record, first_effort, forecast_record, record};

use crate::arrival::{Arrival, Audience, Heard};
use crate::budget;
use crate::choice::{self, Job};
use crate::expansion::{Expansion, Stall};
use crate::observer::{Observed, Observer};
use crate::solution::{Continuation, Units};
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
        let sizes = |layouts: &[(&Observed<E>, usize)]| sizes(expansion, layouts);
        let observer = Observer { expansion, readout: probes };
        let (effort, plan) =
            forecast_record(&observer, &setup.drive, reception, setup.scenario.time, settings.goal(), sizes)
                .map_err(|failure| budget::explain(expansion, failure, settings.limit))?;
        Ok(plan.with(effort))
    }
}

/// Counts the cost of the first layouts.
struct Counting<'a>(&'a Heard, &'a Settings);

impl Job for Counting<'_> {
    type Output = Result<Cost, Error>;

    fn listeners(&self) -> Listeners {
        self.0.probes.listeners()
    }

    fn run<E: Expansion>(&self, expansion: &E) -> Self::Output {
        let Self(Heard { setup, probes, reception }, settings) = *self;
        let observer = Observer { expansion, readout: probes };
        first_effort(&observer, &setup.drive, reception, setup.scenario.time, settings.goal())
            .map(|effort| effort.cost)
            .map_err(|failure| budget::explain(expansion, failure, settings.limit))
    }
}

/// Solves for the cases that hear an echo.
struct Solving<'a>(&'a Heard, &'a Settings);

impl Job for Solving<'_> {
    type Output = Result<Record<Stall, Plan>, Error>;

    fn listeners(&self) -> Listeners {
        self.0.probes.listeners()
    }

    fn run<E: Expansion>(&self, expansion: &E) -> Self::Output {
        let Self(Heard { setup, probes, reception }, settings) = *self;
        let observer = Observer { expansion, readout: probes };
        record(&observer, &setup.drive, reception, setup.scenario.time, settings.goal(), |layouts| {
            sizes(expansion, layouts)
        })
        .map_err(|failure| budget::explain(expansion, failure, settings.limit))
    }
}

fn sizes<E: Expansion>(expansion: &E, layouts: &[(&Observed<E>, usize)]) -> Plan {
    Plan::on(expansion, layouts.iter().map(|pair| &pair.0.layout))
}

fn own_case(problem: &Problem) -> Case {
    Case { source: problem.source, probes: problem.probes.clone() }
}

/// The expected size of a run, from a few of its frequencies. Refinement may add to it.
pub fn plan(problem: &Problem, settings: &Settings) -> Result<Plan, Error> {
    settings.validate()?;
    let audience = Audience::new(&problem.into(), &[own_case(problem)], settings);
    let Some(heard) = &audience.heard else { return Ok(Plan::empty(settings.basis)) };
    choice::run(&heard.setup, settings, &Planning(heard, settings))
}

/// As the cost of [`plan`], but with nothing solved: quick, and a little low.
pub fn first_cost(problem: &Problem, settings: &Settings) -> Result<Cost, Error> {
    settings.validate()?;
    let audience = Audience::new(&problem.into(), &[own_case(problem)], settings);
    let Some(heard) = &audience.heard else { return Ok(Plan::empty(settings.basis).cost) };
    choice::run(&heard.setup, settings, &Counting(heard, settings))
}

/// The scattered field at the problem's probes.
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Solution, Error> {
    Ok(solve_cases(problem, &[own_case(problem)], settings)?.remove(0))
}

/// One solution for each case, sharing every factorization.
pub fn solve_cases(problem: &Problem, cases: &[Case], settings: &Settings) -> Result<Vec<Solution>, Error> {
    settings.validate()?;
    let scenario = Scenario::from(problem);
    let Audience { arrivals, heard } = Audience::new(&scenario, cases, settings);
    let (plan, traces, estimates, mut curves) = match &heard {
        Some(heard) => {
            let found = choice::run(&heard.setup, settings, &Solving(heard, settings))?;
            (found.description.with(found.effort), found.traces, found.estimates, found.curves)
        }
        None => (Plan::empty(settings.basis), Vec::new(), Vec::new(), None),
    };
    let units = Units { polarization: scenario.polarization, amplitude: scenario.waveform.amplitude };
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
                continuation: None,
            };
        };
        let scattered = Traces { probes: case.probes.iter().map(|_| units.next_probe(&mut traces)).collect() };
        let mut accuracy = budget::accuracy(&estimate);
        accuracy.shortfall = corner.map(|place| Shortfall::ProbeOnCorner { place }).or(accuracy.shortfall);
        let continuation = curves.take().map(|curves| Continuation { curves, units });
        Solution { scattered, accuracy, blur: estimate.blur, arrival_after_window, plan: plan.clone(), continuation }
    };
    Ok(cases.iter().zip(arrivals).map(solution).collect())
}
