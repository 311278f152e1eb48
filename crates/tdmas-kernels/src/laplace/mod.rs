//! Fields at one complex wavenumber k = s/c, with Re k ≥ 0 and Im k ≥ 0.
//!
//! Every result is a column-major matrix with a row for each [`Target`] and a column for each source or wave.
//!
//! ```
//! use num_complex::Complex64;
//! use tdmas_geom::Vec2;
//! use tdmas_kernels::laplace::{Medium, Part, PointSource, Target};
//!
//! let vacuum = Medium { wavenumber: Complex64::ONE, ground: None };
//! let targets = [Target::value_at(Vec2::new(1.0, 0.0))].into_iter().collect();
//! let field = vacuum.point_sources(&[PointSource::monopole(Vec2::ZERO)], &targets, 0.0, Part::Whole);
//! assert!((field[0].re - 0.421_024_438_240_708).abs() < 1e-14); // K₀(1)
//! ```

mod bessel;
mod free_space;
mod ground;
mod lanes;
mod medium;
mod table;
mod targets;

pub use free_space::library_field;
pub use ground::Reflector;
pub use medium::{Medium, Part, PlaneWave};
pub use targets::{PointSource, Target, Targets};
