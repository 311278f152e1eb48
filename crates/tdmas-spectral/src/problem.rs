//! The methods of a [`Solver`], for a [`Problem`].

use tdmas_geom::Vec2;
use tdmas_model::{Cost, Problem};

use crate::{Case, EchoWidths, Error, FieldSamples, Gain, Look, ModelError, Plan, Settings, Solution, Solver};

fn solver(problem: &Problem, settings: &Settings) -> Solver {
    Solver::new(problem.into(), *settings)
}

fn own_case(problem: &Problem) -> Case {
    Case { source: problem.source, probes: problem.probes.clone() }
}

/// See [`Solver::plan`].
pub fn plan(problem: &Problem, settings: &Settings) -> Result<Plan, Error> {
    solver(problem, settings).plan(&own_case(problem))
}

/// See [`Solver::first_cost`].
pub fn first_cost(problem: &Problem, settings: &Settings) -> Result<Cost, Error> {
    solver(problem, settings).first_cost(&own_case(problem))
}

/// The scattered field at the problem's probes.
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Solution, Error> {
    solver(problem, settings).solve(&own_case(problem))
}

/// See [`Solver::solve_cases`].
pub fn solve_cases(problem: &Problem, cases: &[Case], settings: &Settings) -> Result<Vec<Solution>, Error> {
    solver(problem, settings).solve_cases(cases)
}

/// See [`Solver::echo_widths`].
pub fn echo_widths(
    problem: &Problem,
    frequencies: &[f64],
    looks: &[Look],
    settings: &Settings,
) -> Result<EchoWidths, Error> {
    solver(problem, settings).echo_widths(frequencies, looks)
}

/// See [`Solver::field_at`].
pub fn field_at(problem: &Problem, points: &[Vec2], times: &[f64], settings: &Settings) -> Result<FieldSamples, Error> {
    solver(problem, settings).field_at(problem.source, points, times)
}

/// See [`Solver::plan_field`].
pub fn plan_field(
    problem: &Problem,
    points: &[Vec2],
    count: usize,
    times: &[f64],
    settings: &Settings,
) -> Result<Plan, Error> {
    solver(problem, settings).plan_field(problem.source, points, count, times)
}

/// See [`Solver::gain`].
pub fn gain(problem: &Problem, settings: &Settings) -> Gain {
    solver(problem, settings).gain(&own_case(problem))
}

/// For each case, the [worst](ModelError::worst) of its model errors.
pub fn model_errors(problem: &Problem, cases: &[Case], settings: &Settings) -> Result<Vec<f64>, Error> {
    Ok(model_errors_by_field(problem, cases, settings)?.into_iter().map(ModelError::worst).collect())
}

/// See [`Solver::model_errors`].
pub fn model_errors_by_field(problem: &Problem, cases: &[Case], settings: &Settings) -> Result<Vec<ModelError>, Error> {
    solver(problem, settings).model_errors(cases)
}
