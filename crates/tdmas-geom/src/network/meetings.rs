//! The places at which curves cross or touch, each other or themselves.

use kurbo::{Rect, Vec2};

use crate::Curve;
use crate::chords::Chord;
use crate::nearest::nearest_on;

/// Curves that meet at a smaller angle, in radians, run along each other.
pub(super) const LEAST_ANGLE: f64 = 1e-3;
/// A chord is searched for crossings in this many parts.
const PARTS: u32 = 6;

/// A point that two curves share.
#[derive(Debug, Clone, Copy)]
pub(super) struct Meeting {
    /// Each curve's index, and its parameter there.
    pub(super) places: [(usize, f64); 2],
    /// Whether they run along each other there, with no joint or end in either.
    pub(super) is_tangent: bool,
}

/// A chord of a curve, in the curve's own frame.
#[derive(Clone, Copy)]
struct Piece<'a> {
    curve: &'a Curve,
    owner: usize,
    index: usize,
    chord: &'a Chord,
    bounds: Rect,
}

/// Every point that two pieces have within `tolerance` of each other. It may be given several times.
pub(super) fn all(curves: &[Curve], tolerance: f64) -> Vec<Meeting> {
    let pieces = curves.iter().enumerate().flat_map(|(owner, curve)| {
        curve.0.shape.chords.list.iter().enumerate().map(move |(index, chord)| {
            let ([from, to], margin) =
                (chord.ends.map(|end| curve.0.to_world(end.position).to_point()), chord.slack() + tolerance);
            Piece { curve, owner, index, chord, bounds: Rect::from_points(from, to).inflate(margin, margin) }
        })
    });
    let mut pieces: Vec<Piece> = pieces.collect();
    pieces.sort_by(|a, b| a.bounds.x0.total_cmp(&b.bounds.x0));
    let mut found = Vec::new();
    for (place, first) in pieces.iter().enumerate() {
        let beside = pieces[place + 1..].iter().take_while(|second| second.bounds.x0 <= first.bounds.x1);
        for second in beside.filter(|second| first.bounds.overlaps(second.bounds) && first.may_meet(second)) {
            first.meet(second, tolerance, &mut found);
            second.meet(first, tolerance, &mut found);
        }
    }
    found
}

impl Piece<'_> {
    /// A contour does not meet itself, and neighbours along an open curve meet by right.
    fn may_meet(&self, other: &Self) -> bool {
        self.owner != other.owner || (self.curve.contour().is_none() && self.index.abs_diff(other.index) > 1)
    }

    /// The parameter of its point that is nearest to `point`, the distance, and how far `point` stands out along the normal.
    fn foot(&self, point: Vec2) -> (f64, f64, f64) {
        let (formula, local) = (&self.curve.0.shape.curve, self.curve.0.to_local(point));
        let (parameter, distance) = nearest_on(formula, self.chord, self.chord.project(local).0, local);
        let jet = if parameter == self.chord.parameters[1] { self.chord.ends[1] } else { formula.jet(parameter) };
        (parameter, distance, jet.normal().dot(local - jet.position))
    }

    fn is_break(&self, parameter: f64) -> bool {
        let is_end = self.curve.contour().is_none() && (parameter == 0.0 || parameter == 1.0);
        let joints = self.curve.joints();
        is_end || joints.binary_search_by(|joint| joint.parameter.total_cmp(&parameter.fract())).is_ok()
    }

    /// Adds those of its ends, its crossings and its closest approach that lie on `other`.
    fn meet(&self, other: &Self, tolerance: f64, found: &mut Vec<Meeting>) {
        let [from, to] = self.chord.parameters;
        let seen = |t: f64| other.foot(self.curve.jet(t).position);
        let steps: Vec<f64> = (0..=PARTS).map(|step| from + (to - from) * f64::from(step) / f64::from(PARTS)).collect();
        let heights: Vec<f64> = steps.iter().map(|&t| seen(t).2).collect();
        let mut candidates = vec![from, to];
        for (span, heights) in steps.windows(2).zip(heights.windows(2)) {
            if heights[0] * heights[1] <= 0.0 && (heights[0] - heights[1]).abs() > tolerance {
                let is_before = |t: f64| seen(t).2 * (heights[0] - heights[1]) > 0.0;
                candidates.push(narrowed([span[0], span[1]], is_before));
            }
        }
        if candidates.len() == 2 && self.chord.slack() + other.chord.slack() > tolerance {
            let step = 1e-6 * (to - from);
            candidates.push(narrowed([from + step, to - step], |t| seen(t + step).1 < seen(t - step).1));
        }
        for own in candidates {
            let (theirs, distance, _) = seen(own);
            if distance <= tolerance {
                let sine = self.curve.jet(own).normal().cross(other.curve.jet(theirs).normal());
                let is_tangent = sine.abs() < LEAST_ANGLE && !self.is_break(own) && !other.is_break(theirs);
                found.push(Meeting { places: [(self.owner, own), (other.owner, theirs)], is_tangent });
            }
        }
    }
}

/// Where in a span `is_before` stops holding, by bisection.
fn narrowed([mut low, mut high]: [f64; 2], is_before: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..52 {
        let middle = low.midpoint(high);
        *(if is_before(middle) { &mut low } else { &mut high }) = middle;
    }
    low.midpoint(high)
}
