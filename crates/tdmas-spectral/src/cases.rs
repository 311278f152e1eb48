//! Waveforms at the probes, for one or many incident waves.

use tdmas_model::{Cost, Traces};
use tdmas_panels::Listeners;
use tdmas_synthesis::{Record, first_effort, forecast_record, record};

use crate::arrival::{Arrival, Audience, Heard, Party};
use crate::budget;
use crate::choice::{self, Job};
use crate::expansion::{Expansion, Stall};
use crate::observer::{Observed, Observer};
use crate::solution::{Continuation, Units};
use crate::{Accuracy, Basis, Case, Error, Plan, Reach, Settings, Shortfall, Solution, Solver};

/// Finds the size of a run without doing it.
struct Planning<'a>(&'a Heard, &'a Settings);

impl Job for Planning<'_> {
    type Output = Result<Plan, Error>;

    fn listeners(&self) -> Listeners {
        self.0.probes.listeners()
    }

    fn run<E: Expansion>(&self, expansion: &E) -> Self::Output {
        let Self(Heard { setup, probes, reception, .. }, settings) = *self;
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
        let Self(Heard { setup, probes, reception, .. }, settings) = *self;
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
        let Self(Heard { setup, probes, reception, .. }, settings) = *self;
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

impl Solver {
    /// The expected size of a run, from a few of its frequencies. Refinement may add to it.
    pub fn plan(&self, case: &Case) -> Result<Plan, Error> {
        let Self { scenario, settings } = self;
        settings.validate()?;
        let audience = Audience::new(scenario, std::slice::from_ref(case), settings);
        let mut plans =
            audience.heard.iter().map(|heard| choice::run(&heard.setup, settings, &Planning(heard, settings)));
        plans.try_fold(self.no_plan(), |all, next| Ok(all.followed_by(next?)))
    }

    /// As the cost of [`Self::plan`], but with nothing solved: quick, and a little low.
    pub fn first_cost(&self, case: &Case) -> Result<Cost, Error> {
        let Self { scenario, settings } = self;
        settings.validate()?;
        let audience = Audience::new(scenario, std::slice::from_ref(case), settings);
        let mut costs =
            audience.heard.iter().map(|heard| choice::run(&heard.setup, settings, &Counting(heard, settings)));
        costs.try_fold(self.no_plan().cost, |all, next| Ok(all.followed_by(next?)))
    }

    /// The field at the probes of one case.
    pub fn solve(&self, case: &Case) -> Result<Solution, Error> {
        Ok(self.solve_cases(std::slice::from_ref(case))?.remove(0))
    }

    /// One solution for each case, sharing every factorization.
    pub fn solve_cases(&self, cases: &[Case]) -> Result<Vec<Solution>, Error> {
        let Self { scenario, settings } = self;
        settings.validate()?;
        let Audience { parties, heard } = Audience::new(scenario, cases, settings);
        let units = Units { polarization: scenario.polarization, amplitude: scenario.waveform.amplitude };
        let mut solutions = self.silent_solutions(cases, &parties);
        let mut plan = self.no_plan();
        for heard in &heard {
            let found = choice::run(&heard.setup, settings, &Solving(heard, settings))?;
            plan = plan.followed_by(found.description.with(found.effort));
            let (mut traces, mut first_outputs) = (found.traces.into_iter(), Vec::new());
            for (index, estimate) in found.estimates.into_iter().enumerate() {
                let Party { case, company, .. } = &parties[heard.parties[index]];
                let (solution, mut accuracy) = (&mut solutions[*case], budget::accuracy(&estimate));
                company
                    .members
                    .iter()
                    .for_each(|&probe| solution.scattered.probes[probe] = units.next_probe(&mut traces));
                first_outputs.extend(company.members.iter().copied().zip(heard.probes.spans[index].clone().step_by(3)));
                accuracy.shortfall =
                    heard.probes.corners[index].map(|place| Shortfall::ProbeOnCorner { place }).or(accuracy.shortfall);
                if accuracy.estimated_error >= solution.accuracy.estimated_error {
                    solution.blur = estimate.blur;
                }
                (solution.accuracy, solution.arrival_after_window) = (solution.accuracy.worse(accuracy), None);
            }
            if let Some(curves) = found.curves {
                let continuation = &mut solutions[parties[heard.parties[0]].case].continuation;
                continuation.get_or_insert_with(|| Continuation::new(units)).add(curves, &first_outputs);
            }
        }
        solutions.iter_mut().for_each(|solution| solution.plan = plan.clone());
        Ok(solutions)
    }

    /// The solutions as they stand if no party hears anything.
    fn silent_solutions(&self, cases: &[Case], parties: &[Party]) -> Vec<Solution> {
        let silent = |case: &Case| Solution {
            scattered: Traces::zeros(case.probes.len(), self.scenario.time.count),
            reaches: vec![Reach::Open; case.probes.len()],
            accuracy: Accuracy::EXACT,
            blur: None,
            arrival_after_window: None,
            plan: self.no_plan(),
            continuation: None,
        };
        let mut solutions: Vec<Solution> = cases.iter().map(silent).collect();
        for Party { case, company, arrival } in parties {
            let Solution { reaches, arrival_after_window, .. } = &mut solutions[*case];
            company.members.iter().for_each(|&probe| reaches[probe] = company.reach);
            if let Arrival::Later(time) = *arrival {
                *arrival_after_window = Some(arrival_after_window.map_or(time, |other| other.min(time)));
            }
        }
        solutions
    }

    /// The size of a run that has nothing to solve.
    pub(crate) fn no_plan(&self) -> Plan {
        Plan::empty(if self.scenario.walls.list().is_empty() { self.settings.basis } else { Some(Basis::Panels) })
    }
}
