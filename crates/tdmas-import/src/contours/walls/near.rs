//! Which of some points lie close to a segment, and where on it.

use kurbo::{Rect, Vec2};
use tdmas_geom::Segment;

use crate::contours::piece::{bounds, share_along};

/// Steps in the first look along a curved segment.
const STEPS: u32 = 16;

/// Points in order along each axis.
pub(super) struct Sorted([Vec<(f64, usize)>; 2]);

impl Sorted {
    pub(super) fn new(points: impl Iterator<Item = Vec2>) -> Self {
        let mut axes: (Vec<_>, Vec<_>) = points.enumerate().map(|(i, point)| ((point.x, i), (point.y, i))).unzip();
        [&mut axes.0, &mut axes.1].into_iter().for_each(|axis| axis.sort_by(|a, b| a.0.total_cmp(&b.0)));
        Self(axes.into())
    }

    /// The indices of all the points in a box, and of some that are only level with it.
    pub(super) fn around(&self, area: Rect) -> impl ExactSizeIterator<Item = usize> {
        let [across, up] = [(0, area.x0, area.x1), (1, area.y0, area.y1)].map(|(axis, low, high)| {
            let from_low = &self.0[axis][self.0[axis].partition_point(|entry| entry.0 < low)..];
            &from_low[..from_low.partition_point(|entry| entry.0 <= high)]
        });
        (if across.len() <= up.len() { across } else { up }).iter().map(|entry| entry.1)
    }
}

/// A box that holds every point within `reach` of a segment.
pub(super) fn surroundings(segment: &Segment, reach: f64) -> Rect {
    let (core, bulge) = match *segment {
        Segment::Line(ends) => (bounds(ends), 0.0),
        Segment::Cubic(controls) => (bounds(controls), 0.0),
        _ => (bounds(shares().map(|u| segment.jet(u).position)), 0.05),
    };
    let margin = reach + bulge * core.size().max_side();
    core.inflate(margin, margin)
}

/// The point of a segment that is nearest to `point`, if that is close to it. Otherwise some point of the segment.
pub(super) fn foot(segment: &Segment, point: Vec2) -> Vec2 {
    if let Segment::Line([from, to]) = *segment {
        return from.lerp(to, share_along(point, [from, to]));
    }
    let slide = |u: f64| {
        let jet = segment.jet(u);
        let step = (point - jet.position).dot(jet.velocity) / jet.velocity.length_squared().max(f64::MIN_POSITIVE);
        (u + step.clamp(-0.05, 0.05)).clamp(0.0, 1.0)
    };
    // Each start is slid once before they are compared, since a whole turn has its two ends at one point.
    let starts = shares().map(slide).map(|u| (u, (segment.jet(u).position - point).length_squared()));
    let nearest = starts.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0.0, |(u, _)| u);
    segment.jet((0..8).fold(nearest, |u, _| slide(u))).position
}

fn shares() -> impl Iterator<Item = f64> {
    (0..=STEPS).map(|i| f64::from(i) / f64::from(STEPS))
}
