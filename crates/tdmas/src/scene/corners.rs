//! Outlines with too many corners, refused from their count before anything is built from them.

use tdmas_geom::{Curve, Vec2};
use tdmas_import::{MAX_CORNERS, SHARP_TURN};

use super::method::Method;
use super::values::point;
use crate::Error;
use crate::format::spec::{Pair, Shape};

/// A vertex that turns by less, in radians, lies on a straight edge, and its contour has no joint there.
const LEAST_TURN: f64 = 1e-8;

/// The least turn that counts as a corner. `spectral` must resolve the field at every joint, while `march` takes a
/// finely divided polygon for the curve that it stands for.
fn least_corner(method: &Method) -> f64 {
    match method {
        Method::Spectral { .. } => LEAST_TURN,
        Method::March(_) => SHARP_TURN,
    }
}

/// Checks the points that the scene lists for the shape at `key`.
pub(super) fn require_few_listed(shape: &Shape, method: &Method, key: &str) -> Result<(), Error> {
    match shape {
        Shape::Polygon { vertices, .. } => require_few(
            count_turns(vertices, least_corner(method)),
            "simplify it, or, if its points sample a smooth curve, give them as the `points` of a `spline`",
            format!("{key}.polygon.vertices"),
        ),
        Shape::Polyline { vertices } => require_few(
            count_turns(vertices, least_corner(method)).saturating_sub(2),
            "simplify it, or, if its points sample a smooth curve, give them as a `file`",
            format!("{key}.polyline.vertices"),
        ),
        Shape::Spline { points } => require_few(
            count_turns(points, SHARP_TURN),
            "simplify it, or, if its points are rounded or noisy, give them as a `file`, which is smoothed",
            format!("{key}.spline.points"),
        ),
        _ => Ok(()),
    }
}

/// Checks the contours that were read for the shape at `key`. The reader has counted only their sharp corners.
pub(super) fn require_few_read(contours: &[Curve], method: &Method, key: &str) -> Result<(), Error> {
    let corners =
        |contour: &Curve| contour.joints().iter().filter(|joint| joint.turn.abs() > least_corner(method)).count();
    require_few(
        contours.iter().map(corners).max().unwrap_or(0),
        "simplify it, or, if its points sample a smooth curve, set `corner_angle_deg` to about 30",
        format!("{key}.file"),
    )
}

fn require_few(corners: usize, remedy: &str, key: String) -> Result<(), Error> {
    if corners <= MAX_CORNERS {
        return Ok(());
    }
    Err(Error::input(format!("the outline has {corners} corners, beyond the limit of {MAX_CORNERS}; {remedy}")).at(key))
}

/// How many vertices of a closed polygon turn by more than `least` radians. Repeated points count once.
fn count_turns(vertices: &[Pair], least: f64) -> usize {
    let ends = vertices.iter().zip(vertices.iter().cycle().skip(1));
    let edges: Vec<Vec2> =
        ends.map(|(&from, &to)| point(to) - point(from)).filter(|&edge| edge != Vec2::ZERO).collect();
    let pairs = edges.iter().zip(edges.iter().cycle().skip(1));
    pairs.filter(|&(before, &after)| before.cross(after).atan2(before.dot(after)).abs() > least).count()
}
