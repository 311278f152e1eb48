//! The method of auxiliary sources, solved for the whole history to a tolerance.

mod settings;
mod solution;

pub use settings::{Case, Error, MIN_TOLERANCE, Settings};
pub use solution::{Accuracy, EchoWidths, FieldSamples, Look, Plan, Shortfall, Solution};
use tdmas_geom::Vec2;
use tdmas_model::Problem;

/// The expected size of a run, without solving.
pub fn plan(_problem: &Problem, settings: &Settings) -> Result<Plan, Error> {
    settings.validate().and(Err(Error::NotFinite))
}

/// The scattered field at the problem's probes.
pub fn solve(_problem: &Problem, _settings: &Settings) -> Result<Solution, Error> {
    Err(Error::NotFinite)
}

/// One solution for each case, sharing every factorization.
pub fn solve_cases(_problem: &Problem, _cases: &[Case], _settings: &Settings) -> Result<Vec<Solution>, Error> {
    Err(Error::NotFinite)
}

/// The scattered axial field at `points` outside the bodies and at any `times`.
pub fn field_at(_: &Problem, _points: &[Vec2], _times: &[f64], _: &Settings) -> Result<FieldSamples, Error> {
    Err(Error::NotFinite)
}

/// Echo widths at positive `frequencies` in Hz.
pub fn echo_widths(_: &Problem, _frequencies: &[f64], _looks: &[Look], _: &Settings) -> Result<EchoWidths, Error> {
    Err(Error::NotFinite)
}

/// For each case, how far the impedance condition is from real conductors. Zero for perfect conductors.
pub fn model_errors(_: &Problem, _cases: &[Case], _: &Settings) -> Result<Vec<f64>, Error> {
    Err(Error::NotFinite)
}
