//! Where contours cross or touch each other, or themselves.

use kurbo::{Affine, Rect, Vec2};

use crate::Contour;
use crate::chords::Chord;

/// Curves closer than this share of the shorter perimeter count as touching.
const TOUCHING: f64 = 2e-10;
/// A corner that turns by more than this, in radians, doubles back on itself.
const SHARPEST_TURN: f64 = std::f64::consts::PI - 1e-6;

impl Contour {
    /// A point that the two bodies share, if they overlap, touch, or one holds the other.
    pub fn overlap(&self, other: &Self) -> Option<Vec2> {
        if !self.bounds().overlaps(other.bounds()) {
            return None;
        }
        let held = |inner: &Self, outer: &Self| {
            let point = inner.jet(0.0).position;
            (outer.nearest(point).signed_distance < 0.0).then_some(point)
        };
        Search::new([self, other], false).nodes([1, 1]).or_else(|| held(self, other)).or_else(|| held(other, self))
    }

    pub(crate) fn self_crossing(&self) -> Option<Vec2> {
        let fold = self.joints().iter().find(|joint| joint.turn.abs() > SHARPEST_TURN);
        fold.map(|joint| self.jet(joint.parameter).position).or_else(|| Search::new([self, self], true).nodes([1, 1]))
    }
}

/// A descent through the box trees of two contours at once.
struct Search<'a> {
    contours: [&'a Contour; 2],
    to_world: [Affine; 2],
    against_itself: bool,
    tolerance: f64,
}

impl<'a> Search<'a> {
    fn new(contours: [&'a Contour; 2], against_itself: bool) -> Self {
        let to_world = contours.map(|contour| {
            let origin = contour.origin();
            let heading = contour.placed(0.0, -origin).to_world(Vec2::new(1.0, 0.0));
            Affine::new([heading.x, heading.y, -heading.y, heading.x, origin.x, origin.y])
        });
        let tolerance = TOUCHING * contours[0].length().min(contours[1].length());
        Self { contours, to_world, against_itself, tolerance }
    }

    fn nodes(&self, nodes: [usize; 2]) -> Option<Vec2> {
        let tables = self.contours.map(|contour| &contour.shape.chords);
        let boxes: [Rect; 2] =
            [0, 1].map(|side| self.to_world[side].transform_rect_bbox(tables[side].boxes[nodes[side]]));
        if !boxes[0].inflate(self.tolerance, self.tolerance).overlaps(boxes[1]) {
            return None;
        }
        let side = match [0, 1].map(|side| tables[side].leaf(nodes[side])) {
            [Some(first), Some(second)] => return self.leaves([first, second]),
            [None, Some(_)] => 0,
            [Some(_), None] => 1,
            [None, None] => usize::from(nodes[1] < nodes[0]),
        };
        (0..2).find_map(|child| {
            let mut next = nodes;
            next[side] = 2 * nodes[side] + child;
            self.nodes(next)
        })
    }

    fn leaves(&self, indices: [usize; 2]) -> Option<Vec2> {
        if self.against_itself {
            // Neighbours along the curve meet by right, and each pair needs one visit.
            let table = &self.contours[0].shape.chords;
            let [first, second] = indices;
            let between = table.arcs[second] - table.arcs[first + 1];
            let around = table.length() - table.arcs[second + 1] + table.arcs[first];
            if between.min(around) < 100.0 * self.tolerance {
                return None;
            }
        }
        self.chords([0, 1].map(|side| {
            let contour = self.contours[side];
            let chord = contour.shape.chords.list[indices[side]];
            Chord { ends: chord.ends.map(|end| contour.jet_to_world(end)), ..chord }
        }))
    }

    /// Halves the more curved chord until the two are either clearly apart or as good as straight.
    fn chords(&self, chords: [Chord; 2]) -> Option<Vec2> {
        let (distance, place) = closest_approach(&chords);
        let slacks = chords.map(|chord| chord.slack());
        if distance > slacks[0] + slacks[1] + self.tolerance {
            return None;
        }
        let side = usize::from(slacks[1] > slacks[0]);
        if !(slacks[side] > self.tolerance + 4.0 * f64::EPSILON * place.length()) {
            return Some(place);
        }
        chords[side].halves(|t| self.contours[side].jet(t)).into_iter().find_map(|half| {
            let mut next = chords;
            next[side] = half;
            self.chords(next)
        })
    }
}

/// The distance between two straight chords, and a point where it is reached.
fn closest_approach([first, second]: &[Chord; 2]) -> (f64, Vec2) {
    let share = (second.ends[0].position - first.ends[0].position).cross(second.vector())
        / first.vector().cross(second.vector());
    let meeting = first.ends[0].position + first.vector() * if share.is_finite() { share.clamp(0.0, 1.0) } else { 0.0 };
    let on_first =
        [meeting, first.ends[0].position, first.ends[1].position].map(|point| (second.project(point).1, point));
    let on_second = second.ends.map(|end| (first.project(end.position).1, end.position));
    on_first
        .into_iter()
        .chain(on_second)
        .fold((f64::INFINITY, meeting), |best, next| if next.0 < best.0 { next } else { best })
}
