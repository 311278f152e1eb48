//! The field of the source in free space.

use num_complex::Complex64;
use tdmas_geom::{Contour, Vec2};
use tdmas_model::Source;

use crate::bessel::scaled_k;
use crate::solver::Field;

/// e^(−k d·r) or K₀(kP) at `point`, times e^(k · `path`).
pub(crate) fn direct(source: Source, k: Complex64, point: Vec2, path: f64) -> Field {
    let (distance, along, [u, v]) = match source {
        Source::PlaneWave { direction } => (direction.dot(point), direction, [Complex64::ONE; 2]),
        Source::LineCurrent { position } => {
            let distance = (point - position).length();
            (distance, (point - position) / distance, scaled_k(k * distance))
        }
    };
    let delay = (k * (path - distance)).exp();
    [u * delay, v * delay * -along.x, v * delay * -along.y]
}

/// How far the incident wave travels until it first meets `contour`.
pub(crate) fn inbound_path(source: Source, contour: &Contour) -> f64 {
    match source {
        Source::PlaneWave { direction } => contour.least_along(direction),
        Source::LineCurrent { position } => contour.nearest(position).signed_distance,
    }
}
