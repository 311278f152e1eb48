//! The method of auxiliary sources, marched on in time.
//!
//! Line sources inside each body radiate the scattered field. Their amplitudes are B-splines in time, found step by
//! step so that the impedance condition holds at matching points on the surface. Order 1 is the scheme of Kouroublakis,
//! Tsitsas and Leviatan; order 6 is the same scheme with smoother splines and a look-ahead that keeps them stable.
//!
//! ```
//! use tdmas_geom::{Contour, Vec2};
//! use tdmas_march::{Settings, solve};
//! use tdmas_model::{Body, Material, Polarization, Problem, Pulse, Source, TimeGrid, Waveform};
//!
//! let problem = Problem {
//!     polarization: Polarization::Tm,
//!     bodies: vec![Body { contour: Contour::circle(0.3)?, material: Material::Perfect }],
//!     ground: None,
//!     source: Source::PlaneWave { direction: Vec2::new(1.0, 0.0) },
//!     waveform: Waveform::new(Pulse::Gaussian { width: 0.5e-9 }),
//!     probes: vec![Vec2::new(0.0, 0.3)],
//!     time: TimeGrid::through(0.0, 5e-9, 0.1e-9),
//! };
//! let solution = solve(&problem, &Settings::of_order(6))?;
//! // On a perfect conductor, the scattered Ez cancels the pulse, which peaks there at 2.5 ns.
//! let [ez, _, _] = &solution.scattered.probes[0];
//! assert!((ez[25] + 1.0).abs() < 1e-3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod band;
mod blocks;
mod choose;
mod cost;
mod drive;
mod error;
mod extent;
mod history;
mod impedance;
mod lags;
mod layout;
mod linalg;
mod look_ahead;
mod map;
mod march;
mod monitor;
mod radiate;
mod reflection;
mod rules;
mod run;
mod scheme;
mod settings;
mod setup;
mod signal;
mod solution;
mod tail;

pub use error::Error;
pub use run::{field_at, plan, solve};
pub use settings::Settings;
pub use solution::{BoundaryError, FieldSamples, Plan, Solution};
pub use tdmas_geom::Placement;
