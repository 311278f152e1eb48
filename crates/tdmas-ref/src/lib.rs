//! Reference solutions for transient scattering that use no auxiliary sources.

mod api;

pub use api::{Error, MIN_ACCURACY, Method, Reference, Settings};
use tdmas_model::{Polarization, Material, Problem};

/// The method that [`solve`] takes.
pub fn method_for(_problem: &Problem, _settings: &Settings) -> Result<Method, Error> {
    Err(Error::NotFinite)
}

/// The scattered field at the problem's probes, by the method that fits it best.
pub fn solve(_problem: &Problem, _settings: &Settings) -> Result<Reference, Error> {
    Err(Error::NotFinite)
}

/// As [`solve`], but by the integral equation even for a lone circle.
pub fn solve_by_integral_equation(_problem: &Problem, _settings: &Settings) -> Result<Reference, Error> {
    Err(Error::NotFinite)
}

/// The echo width in m of a circle at `frequency` in Hz, seen at `angle` radians from the way the wave travels.
pub fn circle_echo_width(
    _radius: f64,
    _material: Material,
    _polarization: Polarization,
    _frequency: f64,
    _angle: f64,
) -> Result<f64, Error> {
    Err(Error::NotFinite)
}
