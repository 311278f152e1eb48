//! Polygons, with sharp or rounded corners.

use kurbo::Vec2;

use crate::{Segment, ShapeError};

/// `points` without immediate repeats, the closing one included.
pub(crate) fn distinct_loop(points: &[Vec2]) -> Result<Vec<Vec2>, ShapeError> {
    let perimeter: f64 = points.windows(2).map(|pair| (pair[1] - pair[0]).length()).sum();
    let same = |a: Vec2, b: Vec2| (a - b).length() <= 2e-9 * perimeter;
    let mut distinct = points.to_vec();
    distinct.dedup_by(|a, b| same(*a, *b));
    while distinct.len() > 1 && same(distinct[0], distinct[distinct.len() - 1]) {
        distinct.pop();
    }
    if distinct.len() >= 3 && perimeter.is_finite() { Ok(distinct) } else { Err(ShapeError::NoArea) }
}

/// The edges of a polygon, with each corner replaced by a tangent arc of `radius` if that is positive.
pub(crate) fn segments(vertices: &[Vec2], radius: f64) -> Result<Vec<Segment>, ShapeError> {
    let count = vertices.len();
    let edge = |i: usize| vertices[(i + 1) % count] - vertices[i % count];
    let turn = |i: usize| {
        let (before, after) = (edge(i + count - 1), edge(i));
        before.cross(after).atan2(before.dot(after))
    };
    // An arc of unit radius takes tan(turn/2) from both edges at its corner.
    let setback = |i: usize| (turn(i).abs() / 2.0).tan();
    let room = |i: usize| edge(i).length() / (setback(i) + setback(i + 1));
    let tightest = (0..count).min_by(|&a, &b| room(a).total_cmp(&room(b))).unwrap_or(0);
    if radius > room(tightest) * (1.0 + 1e-10) {
        let place = vertices[tightest] + edge(tightest) / 2.0;
        return Err(ShapeError::CornerRadius { radius, largest: room(tightest), place });
    }
    let mut segments = Vec::with_capacity(2 * count);
    for i in 0..count {
        let along = edge(i).normalize();
        let end = vertices[(i + 1) % count] - along * (radius * setback(i + 1));
        segments.push(Segment::Line([vertices[i] + along * (radius * setback(i)), end]));
        if radius > 0.0 {
            let inward = along.turn_90() * radius.copysign(turn(i + 1));
            let axes = [-inward, along * radius];
            segments.push(Segment::Arc { center: end + inward, axes, start: 0.0, sweep: turn(i + 1).abs() });
        }
    }
    Ok(segments)
}
