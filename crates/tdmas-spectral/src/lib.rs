//! The whole history of the scattered field, to a tolerance.
//!
//! At each complex frequency the field is expanded in auxiliary sources if the bodies are smooth and fat, and otherwise
//! in polynomials on panels. The solver chooses the expansion and its layouts itself, and `tdmas-synthesis` turns the
//! answers into waveforms and refines them. The result does not depend on the number of threads.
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

mod arrival;
mod budget;
mod cases;
mod choice;
mod currents;
mod echo_width;
mod expansion;
mod field_map;
mod gain;
mod interior;
mod matrix;
mod model_error;
mod observer;
mod panels;
mod probes;
mod problem;
mod settings;
mod setup;
mod shelter;
mod solution;
mod solver;
mod sources;
mod spectrum;
mod wall_interior;

pub use currents::{Currents, Place};
pub use gain::Gain;
pub use model_error::ModelError;
pub use problem::{
    echo_widths, field_at, first_cost, gain, model_errors, model_errors_by_field, plan, plan_field, solve, solve_cases,
};
pub use settings::{Basis, Case, Error, MIN_TOLERANCE, Settings};
pub use shelter::Reach;
pub use solution::{Accuracy, Continuation, EchoWidths, FieldSamples, Look, Plan, Shortfall, Solution};
pub use solver::Solver;
pub use spectrum::{Phasors, Spectra};
pub use tdmas_synthesis::Blur;
