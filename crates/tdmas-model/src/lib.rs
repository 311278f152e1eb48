//! A transient scattering problem and its answer, in plain types. No solver.
//!
//! Units are SI. s is the Laplace variable and k = s/c, so that outgoing waves go as K₀(kP) and e^(−k d·r).
//! Both polarizations are one scalar problem for the axial field u (Ez or Hz), with v = ∇u/k.
//!
//! ```
//! use tdmas_geom::{Contour, Vec2};
//! use tdmas_model::{Body, Material, Polarization, Problem, Pulse, Source, TimeGrid, Waveform};
//!
//! let problem = Problem {
//!     polarization: Polarization::Tm,
//!     bodies: vec![Body { contour: Contour::circle(0.3)?, material: Material::Perfect }],
//!     ground: None,
//!     source: Source::PlaneWave { direction: Vec2::new(1.0, 0.0) },
//!     waveform: Waveform::new(Pulse::Gaussian { width: 0.5e-9 }),
//!     probes: vec![Vec2::new(-0.9, 0.0)],
//!     time: TimeGrid::through(0.0, 15e-9, 0.1e-9),
//! };
//! assert_eq!(problem.time.count, 151);
//! // The echo travels 0.3 m more than a wave that starts at the origin.
//! assert!((problem.echo_delay(&problem.source, problem.probes[0]) - 1e-9).abs() < 1e-11);
//! # Ok::<(), tdmas_geom::ShapeError>(())
//! ```

mod constants;
mod cost;
mod material;
mod problem;
mod sampled;
mod scenario;
mod source;
mod traces;
mod wall;
mod walls;
mod waveform;

pub use constants::{EPSILON_0, ETA_0, LIGHT_SPEED, MU_0};
pub use cost::{Cost, report_progress};
pub use material::{Conductor, ImpedanceModel, Material};
pub use problem::{Body, Ground, Polarization, Problem};
pub use sampled::{SampledPulse, SamplesError};
pub use scenario::Scenario;
pub use source::Source;
pub use traces::{TimeGrid, Traces};
pub use wall::{Admittance, Wall, WallMaterial};
pub use walls::Walls;
pub use waveform::{Pulse, Waveform};
