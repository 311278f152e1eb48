//! A curve cut into nearly straight pieces: the table behind arc length, and a tree of boxes for searches.

use std::num::NonZeroUsize;
use std::sync::LazyLock;

use gauss_quad::GaussLegendre;
use kurbo::{Rect, Vec2};

use crate::formula::{Formula, Jet};

/// The most that the velocity changes along one chord, relative to its size. It bounds the turn too.
const VELOCITY_CHANGE: f64 = 0.1;
/// Ends the halving at a point of infinite curvature or of nearly zero speed.
const SHORTEST_SPAN: f64 = 1e-9;

static RULE: LazyLock<GaussLegendre> = LazyLock::new(|| GaussLegendre::new(NonZeroUsize::MIN.saturating_add(5)));

/// A piece of a curve that holds no knot.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Chord {
    pub(crate) parameters: [f64; 2],
    pub(crate) ends: [Jet; 2],
}

impl Chord {
    pub(crate) fn halves(&self, jet: impl Fn(f64) -> Jet) -> [Self; 2] {
        let [from, to] = self.parameters;
        let middle = from.midpoint(to);
        let at_middle = jet(middle);
        [
            Self { parameters: [from, middle], ends: [self.ends[0], at_middle] },
            Self { parameters: [middle, to], ends: [at_middle, self.ends[1]] },
        ]
    }

    pub(crate) fn vector(&self) -> Vec2 {
        self.ends[1].position - self.ends[0].position
    }

    /// A bound on how far the curve strays from the straight chord: it stays between the end tangents.
    pub(crate) fn slack(&self) -> f64 {
        self.ends.iter().map(|end| end.velocity.normalize().cross(self.vector()).abs()).sum::<f64>() / 2.0
    }

    /// Where along the straight chord, from 0 to 1, `point` is nearest, and how far it is from there.
    pub(crate) fn project(&self, point: Vec2) -> (f64, f64) {
        let (offset, vector) = (point - self.ends[0].position, self.vector());
        let share = (offset.dot(vector) / vector.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        (share, (offset - vector * share).length())
    }

    fn bounds(&self) -> Rect {
        let slack = self.slack();
        Rect::from_points(self.ends[0].position.to_point(), self.ends[1].position.to_point()).inflate(slack, slack)
    }
}

/// The chords of a whole curve, in order.
#[derive(Debug)]
pub(crate) struct Chords {
    pub(crate) list: Vec<Chord>,
    /// The arc length at which each chord starts, then the perimeter.
    pub(crate) arcs: Vec<f64>,
    /// A binary heap of bounding boxes: node 1 is the root, and chord i is node `list.len() + i`.
    pub(crate) boxes: Vec<Rect>,
}

impl Chords {
    pub(crate) fn new(curve: &Formula) -> Self {
        let mut knots = curve.knots();
        knots.push(1.0);
        let mut list = Vec::new();
        for pair in knots.windows(2) {
            let whole = Chord { parameters: [pair[0], pair[1]], ends: [curve.jet(pair[0]), curve.jet_before(pair[1])] };
            flatten(curve, whole, &mut list);
        }
        let mut arcs = vec![0.0];
        for chord in &list {
            arcs.push(arcs[arcs.len() - 1] + length_between(curve, chord.parameters[0], chord.parameters[1]));
        }
        let mut boxes: Vec<Rect> = vec![Rect::ZERO; list.len()];
        boxes.extend(list.iter().map(Chord::bounds));
        for node in (1..list.len()).rev() {
            boxes[node] = boxes[2 * node].union(boxes[2 * node + 1]);
        }
        Self { list, arcs, boxes }
    }

    pub(crate) fn length(&self) -> f64 {
        self.arcs[self.list.len()]
    }

    /// The index of the chord at a node of the tree, if that is a leaf.
    pub(crate) fn leaf(&self, node: usize) -> Option<usize> {
        node.checked_sub(self.list.len())
    }

    pub(crate) fn arc_at(&self, curve: &Formula, t: f64) -> f64 {
        let index = self.list.partition_point(|chord| chord.parameters[0] <= t).saturating_sub(1);
        self.arcs[index] + length_between(curve, self.list[index].parameters[0], t)
    }

    /// The inverse of `arc_at`, by cubic Hermite interpolation: exact at the knots and on lines and circles.
    pub(crate) fn parameter_at(&self, arc: f64) -> f64 {
        let arc = arc.rem_euclid(self.length());
        let index = self.arcs[..self.list.len()].partition_point(|&start| start <= arc).saturating_sub(1);
        let Chord { parameters: [from, to], ends } = self.list[index];
        let length = self.arcs[index + 1] - self.arcs[index];
        let share = (arc - self.arcs[index]) / length;
        // Slopes of at most 3 keep the cubic monotone.
        let [first, last] = ends.map(|end| (length / (end.velocity.length() * (to - from))).min(3.0) - 1.0);
        from + (to - from) * share * (1.0 + (1.0 - share) * (first * (1.0 - share) - last * share))
    }
}

fn length_between(curve: &Formula, from: f64, to: f64) -> f64 {
    RULE.integrate(from, to, |t| curve.jet(t).velocity.length())
}

fn flatten(curve: &Formula, chord: Chord, list: &mut Vec<Chord>) {
    let halves = chord.halves(|t| curve.jet(t));
    let middle = halves[0].ends[1].velocity;
    let span = chord.parameters[1] - chord.parameters[0];
    let change: f64 = chord.ends.iter().map(|end| (end.velocity - middle).length()).sum();
    // Three equal velocities can hide a wiggle, which the chord itself gives away.
    let drift = (chord.vector() / span - middle).length();
    if span > SHORTEST_SPAN && change.max(4.0 * drift) > VELOCITY_CHANGE * middle.length() {
        halves.into_iter().for_each(|half| flatten(curve, half, list));
    } else {
        list.push(chord);
    }
}
