//! The method of auxiliary sources, solved for the whole history to a tolerance.
//!
//! A damped Fourier series in time turns the problem into one small least-squares problem for each frequency. The
//! solver places the sources itself, solves every frequency on two layouts, and refines until their difference at the
//! probes is under the tolerance. The result does not depend on the number of threads.
//!
//! ```
//! use tdmas_geom::{Contour, Vec2};
//! use tdmas_model::{Body, Material, Polarization, Problem, Pulse, Source, TimeGrid, Waveform};
//! use tdmas_spectral::{Settings, solve};
//!
//! let problem = Problem {
//!     polarization: Polarization::Tm,
//!     bodies: vec![Body { contour: Contour::ellipse(0.3, 0.2)?, material: Material::Perfect }],
//!     ground: None,
//!     source: Source::PlaneWave { direction: Vec2::new(1.0, 0.0) },
//!     waveform: Waveform::new(Pulse::Gaussian { width: 0.5e-9 }),
//!     probes: vec![Vec2::new(0.0, 0.2)],
//!     time: TimeGrid::through(0.0, 5e-9, 0.1e-9),
//! };
//! let solution = solve(&problem, &Settings::new(1e-6))?;
//! // On a perfect conductor the scattered Ez cancels the incident pulse, which peaks at 2.5 ns.
//! assert!((solution.scattered.probes[0][0][25] + 1.0).abs() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod budget;
mod cases;
mod echo_width;
mod field_map;
mod history;
mod interior;
mod ladder;
mod layout;
mod least_squares;
mod model_error;
mod probes;
mod series;
mod settings;
mod setup;
mod solution;
mod survey;
mod synthesis;
mod system;
mod window;

pub use cases::{plan, solve, solve_cases};
pub use echo_width::echo_widths;
pub use field_map::field_at;
pub use model_error::model_errors;
pub use settings::{Case, Error, MIN_TOLERANCE, Settings};
pub use solution::{Accuracy, EchoWidths, FieldSamples, Look, Plan, Shortfall, Solution};
