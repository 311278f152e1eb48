//! Fields of auxiliary and incident sources, in time and in the Laplace domain.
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

pub mod laplace;
pub mod transient;
