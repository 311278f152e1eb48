//! The closed cubic spline through given points, with chord lengths as its parameter.

use kurbo::Vec2;

use crate::Segment;

/// Each Jacobi sweep halves the error, since the diagonal is twice the rest of its row.
const SWEEPS: usize = 56;

/// One cubic for each pair of neighbours among the distinct `points`.
pub(crate) fn segments(points: &[Vec2]) -> Vec<Segment> {
    let count = points.len();
    let next = |i: usize| (i + 1) % count;
    let spans: Vec<f64> = (0..count).map(|i| (points[next(i)] - points[i]).length()).collect();
    let slopes: Vec<Vec2> = (0..count).map(|i| (points[next(i)] - points[i]) / spans[i]).collect();
    // A continuous second derivative asks, of the tangents m, that
    // h₊ m₋ + 2 (h₋ + h₊) m + h₋ m₊ = 3 (h₊ slope₋ + h₋ slope₊).
    let mut tangents = slopes.clone();
    for _ in 0..SWEEPS {
        tangents = (0..count)
            .map(|i| {
                let before = (i + count - 1) % count;
                let behind = (slopes[before] * 3.0 - tangents[before]) * spans[i];
                let ahead = (slopes[i] * 3.0 - tangents[next(i)]) * spans[before];
                (behind + ahead) / (2.0 * (spans[before] + spans[i]))
            })
            .collect();
    }
    (0..count)
        .map(|i| {
            let (from, to, third) = (points[i], points[next(i)], spans[i] / 3.0);
            Segment::Cubic([from, from + tangents[i] * third, to - tangents[next(i)] * third, to])
        })
        .collect()
}
