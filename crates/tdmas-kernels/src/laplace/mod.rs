//! Fields at one complex wavenumber k = s/c, with Re k ≥ 0 and Im k ≥ 0.
//!
//! Every result is a column-major matrix with a row for each [`Target`] and a column for each source or wave.

mod bessel;
mod free_space;
mod ground;
mod lanes;
mod medium;
mod radial;
mod table;
mod targets;

pub use free_space::library_field;
pub use ground::Reflector;
pub use medium::{Medium, Part, PlaneWave};
pub use radial::Radial;
pub use targets::{PointSource, Target, Targets};
