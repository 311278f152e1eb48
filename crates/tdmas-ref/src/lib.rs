//! Reference solutions for transient scattering that use no auxiliary sources.
//!
//! The field is found at complex frequencies by a Bessel series, a Sommerfeld integral or a boundary integral
//! equation, and taken to the time domain by a damped inverse FFT. Every run is made twice, with all of its
//! approximations tightened, and the difference is the accuracy that it reports.
//!
//! ```
//! use tdmas_geom::{Contour, Vec2};
//! use tdmas_model::{Body, Material, Polarization, Problem, Pulse, Source, TimeGrid, Waveform};
//! use tdmas_ref::{Method, Settings};
//!
//! let problem = Problem {
//!     polarization: Polarization::Tm,
//!     bodies: vec![Body { contour: Contour::ellipse(0.2, 0.1)?, material: Material::Perfect }],
//!     ground: None,
//!     source: Source::PlaneWave { direction: Vec2::new(1.0, 0.0) },
//!     waveform: Waveform::new(Pulse::Gaussian { width: 1e-9 }),
//!     probes: vec![Vec2::new(-0.9, 0.0)],
//!     time: TimeGrid::through(0.0, 15e-9, 0.1e-9),
//! };
//! let reference = tdmas_ref::solve(&problem, &Settings::new(1e-6))?;
//! assert_eq!(reference.method, Method::IntegralEquation);
//! assert!(reference.converged && reference.accuracy <= 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod api;
mod bessel;
mod gauss;
mod ground;
mod incident;
mod nystrom;
mod select;
mod series;
mod solver;
mod time;
mod tube;

pub use api::{Error, MIN_ACCURACY, Method, Reference, Settings};
pub use nystrom::{EchoWidths, echo_widths};
pub use select::{method_for, solve, solve_by_integral_equation};
pub use series::circle_echo_width;
pub use tube::{solve_scenario, tube_echo_width, tube_spectrum};
