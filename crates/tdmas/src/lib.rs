//! How an electromagnetic pulse scatters off conducting cylinders and gets through thin walls, in two dimensions and with no mesh.
//!
//! A [`Scene`] comes from a file ([`Scene::load`]), from text ([`Scene::parse`]) or from code. Solving it gives a
//! [`Solution`], which says how far it can be trusted. All numbers are SI, and angles are in degrees.
//!
//! ```
//! use tdmas::{Body, Material, Polarization, Scene, Shape, Source, Waveform};
//!
//! let scene = Scene::builder(Polarization::Tm, Source::plane_wave(0.0), Waveform::gaussian(0.5e-9))
//!     .body(Body::new(Shape::circle(0.3), Material::conductor(15.0)))
//!     .probe([-0.9, 0.0])
//!     .tolerance(1e-5)
//!     .build()?;
//! let solution = scene.solve()?;
//! let [ez, _hx, _hy] = &solution.fields.scattered[0];
//! let echo = ez.iter().copied().fold(0.0, f64::min);
//! assert!((-0.5..-0.3).contains(&echo));
//! assert!(solution.estimated_error.is_some_and(|error| error <= 1e-5));
//! # Ok::<(), tdmas::Error>(())
//! ```
//!
//! Long work reports through [`tracing`] events with the target `progress` and the fields `stage`, `done` and
//! `total`. It runs on the current [`rayon`] thread pool, and its result does not depend on the number of threads.

mod builder;
mod error;
mod examples;
mod format;
mod results;
mod scene;
mod solve;
mod study;
mod sweep;

pub use builder::{Body, Material, SceneBuilder, Shape, Source, Waveform};
pub use error::{Error, ErrorKind};
pub use examples::{Example, ExampleFile};
pub use results::{
    Attenuation, BodyCheck, BoundaryError, Check, Column, Component, Currents, EchoWidth, FieldMap, Fields, Geometry,
    GroundLine, Illumination, Peak, PulseAsUsed, Reference, Series, Shielding, Sizes, Solution, SolverKind, Spectrum,
    SurfaceCurrent, Timings, Verification,
};
pub use scene::Scene;
pub use solve::Interior;
pub use sweep::{Case, Sweep, SweepAxis, SweepKind};
pub use tdmas_model::Polarization;
pub use tdmas_spectral::{Basis, Blur, ModelError};
