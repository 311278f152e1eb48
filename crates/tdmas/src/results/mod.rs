//! What the library hands back, as plain data. Every number in it is finite.

mod check;
mod fields;
mod geometry;
mod outputs;
mod solution;

pub use check::{BodyCheck, Check};
pub use fields::{Column, Component, Fields};
pub use geometry::{Geometry, GroundLine, Illumination};
pub use outputs::{Attenuation, Currents, EchoWidth, FieldMap, Shielding, Spectrum, SurfaceCurrent};
pub use solution::{
    BoundaryError, Peak, PulseAsUsed, Reference, Series, Sizes, Solution, SolverKind, Timings, Verification,
};
