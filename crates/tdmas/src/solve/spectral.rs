//! The calls to the `spectral` solver.

use tdmas_model::{Cost, Problem};
use tdmas_spectral::{Accuracy, Case, Plan, Settings};

use super::{Answer, Layout, Probed};
use crate::{Error, Scene, Sizes};

fn layout(plan: Plan) -> Layout {
    let Plan { sources, matching_points, frequencies, .. } = plan;
    let sizes = Sizes {
        sources: sources.len(),
        matching_points: matching_points.len(),
        time_steps: None,
        frequencies: Some(frequencies),
    };
    Layout { sources, matching_points, sizes, ..Layout::default() }
}

fn answer(solution: tdmas_spectral::Solution) -> Answer {
    let Accuracy { estimated_error, shortfall, .. } = solution.accuracy;
    Answer {
        scattered: solution.scattered,
        estimated_error: Some(estimated_error).filter(|error| error.is_finite()),
        shortfall: shortfall.map(|shortfall| shortfall.to_string()),
        boundary_error: None,
        layout: layout(solution.plan),
    }
}

/// How well an output other than the probes' fields was solved.
#[derive(Debug, Clone, Default)]
pub(crate) struct Quality {
    estimated_error: Option<f64>,
    shortfall: Option<String>,
}

impl Quality {
    pub(super) fn of(output: &str, accuracy: Accuracy) -> Self {
        let error = accuracy.estimated_error;
        let shortfall =
            accuracy.shortfall.map(|cause| format!("the {output} has an estimated error of {error:.1e}: {cause}"));
        Self { estimated_error: error.is_finite().then_some(error), shortfall }
    }
}

impl Probed {
    /// Takes on an output's shortfall, and its error too if there are no probes to have one.
    pub(crate) fn include(&mut self, output: Quality) {
        let reasons = self.shortfall.take().into_iter().chain(output.shortfall);
        self.shortfall = reasons.reduce(|first, second| format!("{first}; {second}"));
        if self.fields.scattered.is_empty() {
            self.estimated_error = self.estimated_error.into_iter().chain(output.estimated_error).reduce(f64::max);
        }
    }
}

impl Scene {
    pub(super) fn spectral_settings(&self) -> Settings {
        let mut settings = Settings::new(self.method.tolerance());
        settings.limit = self.limit;
        settings
    }

    pub(super) fn spectral_error(&self, error: tdmas_spectral::Error) -> Error {
        match error {
            tdmas_spectral::Error::TooLarge { .. } => self.too_large(&error),
            tdmas_spectral::Error::Tolerance(_) => {
                self.quote(Error::input(error.to_string()).at("solver.spectral.tolerance"))
            }
            _ => Error::input(error.to_string()),
        }
    }

    pub(super) fn spectral_plan(&self, problem: &Problem, settings: &Settings) -> Result<(Layout, Cost), Error> {
        let plan = tdmas_spectral::plan(problem, settings).map_err(|error| self.spectral_error(error))?;
        let cost = plan.cost;
        Ok((layout(plan), cost))
    }

    pub(super) fn spectral_answer(&self) -> Result<Answer, Error> {
        tdmas_spectral::solve(&self.problem, &self.spectral_settings())
            .map(answer)
            .map_err(|error| self.spectral_error(error))
    }

    pub(super) fn spectral_answers(&self, cases: &[Case]) -> Result<Vec<Answer>, Error> {
        let solutions = tdmas_spectral::solve_cases(&self.problem, cases, &self.spectral_settings());
        Ok(solutions.map_err(|error| self.spectral_error(error))?.into_iter().map(answer).collect())
    }

    /// For each case, how far the impedance condition is from real conductors, if that can be told.
    pub(super) fn model_errors(&self, cases: &[Case]) -> Vec<Option<f64>> {
        if !self.needs_solver() {
            return vec![None; cases.len()];
        }
        if self.is_perfect() {
            return vec![Some(0.0); cases.len()];
        }
        match tdmas_spectral::model_errors(&self.problem, cases, &self.spectral_settings()) {
            Ok(errors) => errors.into_iter().map(|error| error.is_finite().then_some(error)).collect(),
            Err(_) => vec![None; cases.len()],
        }
    }
}
