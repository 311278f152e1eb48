//! The point of a contour nearest to a given one, and the discs that fit inside.

use kurbo::{Rect, Vec2};

use crate::Contour;
use crate::chords::Chord;
use crate::contour::Shape;
use crate::formula::Formula;

/// The point of a contour nearest to a given one.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Nearest {
    /// The contour's parameter there.
    pub parameter: f64,
    /// Where it is.
    pub position: Vec2,
    /// How far the given point is from it: positive outside the body and negative inside.
    pub signed_distance: f64,
}

#[derive(Clone, Copy)]
struct Candidate {
    chord: usize,
    parameter: f64,
    distance: f64,
}

impl Contour {
    /// The point of the contour nearest to `point`.
    pub fn nearest(&self, point: Vec2) -> Nearest {
        let (shape, local) = (&*self.shape, self.to_local(point));
        let mut best = Candidate { chord: 0, parameter: 0.0, distance: f64::INFINITY };
        if let Some(radius) = self.circle_radius() {
            let parameter = (local.atan2() / std::f64::consts::TAU).rem_euclid(1.0);
            return Nearest {
                parameter,
                position: self.jet(parameter).position,
                signed_distance: local.length() - radius,
            };
        }
        search(shape, 1, local, &mut best);
        let chords = &shape.chords.list;
        let (chord, count) = (&chords[best.chord], chords.len());
        let jet = shape.curve.jet(best.parameter);
        // At a corner, the sum of both normals tells inside from outside.
        let outward = if best.parameter <= chord.parameters[0] {
            chord.ends[0].normal() + chords[(best.chord + count - 1) % count].ends[1].normal()
        } else if best.parameter >= chord.parameters[1] {
            chord.ends[1].normal() + chords[(best.chord + 1) % count].ends[0].normal()
        } else {
            jet.normal()
        };
        Nearest {
            parameter: best.parameter,
            position: self.to_world(jet.position),
            signed_distance: best.distance.copysign(outward.dot(local - jet.position)),
        }
    }

    /// The radius of the largest disc inside the body that touches the contour at `t`, to a few percent.
    pub fn inscribed_radius(&self, t: f64) -> f64 {
        if let Some(radius) = self.circle_radius() {
            return radius;
        }
        let here = self.point(t);
        let mut radius = 1.0 / here.curvature.max(std::f64::consts::TAU / self.length());
        // Shrink the disc until it passes through the contour's point nearest to its centre.
        for _ in 0..40 {
            let nearest = self.nearest(here.position - here.normal * radius);
            let chord = here.position - nearest.position;
            let through = chord.length_squared() / (2.0 * chord.dot(here.normal));
            if nearest.signed_distance < -0.995 * radius || !(through > 0.0 && through < radius) {
                break;
            }
            radius = through;
        }
        radius
    }
}

fn box_distance(bounds: Rect, point: Vec2) -> f64 {
    (Vec2::new(point.x.clamp(bounds.x0, bounds.x1), point.y.clamp(bounds.y0, bounds.y1)) - point).length()
}

fn search(shape: &Shape, node: usize, point: Vec2, best: &mut Candidate) {
    if let Some(index) = shape.chords.leaf(node) {
        let chord = &shape.chords.list[index];
        let (share, distance) = chord.project(point);
        if distance - chord.slack() < best.distance {
            let (parameter, distance) = nearest_on(&shape.curve, chord, share, point);
            if distance < best.distance {
                *best = Candidate { chord: index, parameter, distance };
            }
        }
        return;
    }
    let [left, right] = [2 * node, 2 * node + 1].map(|child| (box_distance(shape.chords.boxes[child], point), child));
    for (distance, child) in if left.0 <= right.0 { [left, right] } else { [right, left] } {
        if distance < best.distance {
            search(shape, child, point, best);
        }
    }
}

/// Newton's method on (r − p) · r′ = 0, kept inside a bracket, or else the nearer end.
pub(crate) fn nearest_on(curve: &Formula, chord: &Chord, share: f64, point: Vec2) -> (f64, f64) {
    let [mut low, mut high] = chord.parameters;
    let [first, last] = chord.ends.map(|end| (end.position - point, end.velocity));
    if first.0.dot(first.1) >= 0.0 || last.0.dot(last.1) <= 0.0 {
        let (to_first, to_last) = (first.0.length(), last.0.length());
        return if to_first <= to_last { (low, to_first) } else { (high, to_last) };
    }
    let mut t = low + (high - low) * share.clamp(0.01, 0.99);
    for _ in 0..60 {
        let jet = curve.jet(t);
        let offset = jet.position - point;
        let slope = offset.dot(jet.velocity);
        let step = slope / (jet.velocity.length_squared() + offset.dot(jet.acceleration));
        if step.abs() <= 2.0 * f64::EPSILON || high - low <= 2.0 * f64::EPSILON {
            break;
        }
        *(if slope < 0.0 { &mut low } else { &mut high }) = t;
        t = if t - step > low && t - step < high { t - step } else { low.midpoint(high) };
    }
    (t, (curve.jet(t).position - point).length())
}
