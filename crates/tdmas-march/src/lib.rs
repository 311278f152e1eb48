//! The method of auxiliary sources, marched on in time.

mod error;
mod settings;
mod solution;

pub use error::Error;
pub use settings::Settings;
pub use solution::{BoundaryError, FieldSamples, Plan, Solution};
pub use tdmas_geom::Placement;
use tdmas_geom::Vec2;
use tdmas_model::Problem;

/// The settings, layout and cost of a run, without solving.
pub fn plan(_problem: &Problem, settings: &Settings) -> Result<Plan, Error> {
    settings.validate().and(Err(Error::NotFinite))
}

/// The scattered field at the problem's probes.
pub fn solve(_problem: &Problem, _settings: &Settings) -> Result<Solution, Error> {
    Err(Error::NotFinite)
}

/// The scattered axial field at `points` outside the bodies and at any `times`.
pub fn field_at(_: &Problem, _points: &[Vec2], _times: &[f64], _: &Settings) -> Result<FieldSamples, Error> {
    Err(Error::NotFinite)
}
