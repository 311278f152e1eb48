//! The outline of a body, placed in the plane.

use std::sync::Arc;

use kurbo::{Rect, Vec2};

use crate::chords::Chords;
use crate::formula::{Formula, Jet};

/// A point of a surface, with its local geometry.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SurfacePoint {
    /// Where it is.
    pub position: Vec2,
    /// The unit normal, out of the body.
    pub normal: Vec2,
    /// The curvature in 1/m, positive where the body is convex.
    pub curvature: f64,
}

/// A place where a contour's tangent or curvature is not smooth, so that fields are singular there.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Joint {
    /// The contour's parameter there.
    pub parameter: f64,
    /// The arc length there.
    pub arc: f64,
    /// The jump in the tangent's angle: positive at a convex corner, and zero where there is no corner.
    pub turn: f64,
    /// The lowest power of the distance in which the two sides differ: 1 at a corner, 2 at a jump in
    /// curvature, and n on the axes of a superellipse.
    pub exponent: f64,
}

impl Joint {
    /// Whether the tangent jumps by more than rounded coordinates explain (0.06°).
    pub fn is_corner(&self) -> bool {
        self.turn.abs() > 1e-3
    }
}

/// A closed, counter-clockwise curve that does not cross itself, over a parameter t in [0, 1).
///
/// Clones share their tables, so they are cheap.
#[derive(Debug, Clone)]
pub struct Contour {
    pub(crate) shape: Arc<Shape>,
    /// The image of the x axis.
    heading: Vec2,
    origin: Vec2,
}

/// A contour in its own frame.
#[derive(Debug)]
pub(crate) struct Shape {
    pub(crate) curve: Formula,
    pub(crate) chords: Chords,
    joints: Vec<Joint>,
}

impl Contour {
    pub(crate) fn new(curve: Formula) -> Self {
        let chords = Chords::new(&curve);
        let inner_knots = curve.knots().into_iter().skip(usize::from(!curve.is_closed()));
        let joints = inner_knots.filter_map(|knot| joint_at(&curve, &chords, knot)).collect();
        Self { shape: Arc::new(Shape { curve, chords, joints }), heading: Vec2::new(1.0, 0.0), origin: Vec2::ZERO }
    }

    /// The contour turned by `rotation` about the origin of the plane, then moved by `shift`.
    #[must_use]
    pub fn placed(&self, rotation: f64, shift: Vec2) -> Self {
        let turn = Vec2::from_angle(rotation);
        Self {
            shape: Arc::clone(&self.shape),
            heading: rotate(self.heading, turn),
            origin: rotate(self.origin, turn) + shift,
        }
    }

    /// Where the shape's own origin lies.
    pub fn origin(&self) -> Vec2 {
        self.origin
    }

    /// The radius, if the contour is a circle about [`Self::origin`].
    pub fn circle_radius(&self) -> Option<f64> {
        match self.shape.curve {
            Formula::Ellipse { semi_axes } if semi_axes.x == semi_axes.y => Some(semi_axes.x),
            _ => None,
        }
    }

    /// Position and derivatives at `t`, taken modulo 1. For the analytic shapes, φ = 2πt.
    pub fn jet(&self, t: f64) -> Jet {
        self.jet_to_world(self.shape.curve.jet(t))
    }

    /// Position, normal and curvature at `t`, taken modulo 1.
    pub fn point(&self, t: f64) -> SurfacePoint {
        let jet = self.jet(t);
        SurfacePoint { position: jet.position, normal: jet.normal(), curvature: jet.curvature() }
    }

    /// The perimeter.
    pub fn length(&self) -> f64 {
        self.shape.chords.length()
    }

    /// The arc length from t = 0 to `t` in [0, 1].
    pub fn arc_at(&self, t: f64) -> f64 {
        self.shape.chords.arc_at(&self.shape.curve, t)
    }

    /// The parameter at an arc length, taken modulo the perimeter. Good to about 1e-4 of the perimeter on curved
    /// pieces, which is meant for spacing points and not for quadrature.
    pub fn parameter_at(&self, arc: f64) -> f64 {
        self.shape.chords.parameter_at(arc)
    }

    /// The parameters at which the analytic pieces start, in order, beginning with 0. Every joint is among them.
    pub fn knots(&self) -> Vec<f64> {
        self.shape.curve.knots()
    }

    /// The corners and the jumps in curvature, in order.
    pub fn joints(&self) -> &[Joint] {
        &self.shape.joints
    }

    /// A box that holds the contour, and is larger than the tightest one by at most a few percent.
    pub fn bounds(&self) -> Rect {
        let chords = self.shape.chords.list.iter().map(|chord| {
            let [from, to] = chord.ends.map(|end| self.to_world(end.position).to_point());
            Rect::from_points(from, to).inflate(chord.slack(), chord.slack())
        });
        chords.reduce(|all, next| all.union(next)).unwrap_or_default()
    }

    /// The least value of `direction` · r on the contour.
    pub fn least_along(&self, direction: Vec2) -> f64 {
        let local = self.turn_to_local(direction);
        let curve = &self.shape.curve;
        let lowest = self.shape.chords.list.iter().map(|&chord| {
            let mut piece = chord;
            if piece.ends[0].velocity.dot(local) < 0.0 && piece.ends[1].velocity.dot(local) > 0.0 {
                // The error falls as the square of the span.
                for _ in 0..24 {
                    let [early, late] = piece.halves(|t| curve.jet(t));
                    piece = if early.ends[1].velocity.dot(local) > 0.0 { early } else { late };
                }
            }
            piece.ends[0].position.dot(local)
        });
        lowest.fold(f64::INFINITY, f64::min) + self.origin.dot(direction)
    }

    /// The vertices of a polygon that looks like the contour at any ordinary scale of drawing.
    pub fn outline(&self) -> Vec<Vec2> {
        let visible = 2e-5 * self.length();
        let mut vertices = Vec::new();
        for chord in &self.shape.chords.list {
            let pieces = (chord.slack() / visible).sqrt().ceil().max(1.0);
            let [from, to] = chord.parameters;
            vertices.extend((0..pieces as u32).map(|i| self.jet(from + (to - from) * f64::from(i) / pieces).position));
        }
        vertices
    }

    /// This shape in the frame of another.
    pub(crate) fn placed_as(self, other: &Self) -> Self {
        Self { shape: self.shape, ..*other }
    }

    pub(crate) fn to_world(&self, point: Vec2) -> Vec2 {
        rotate(point, self.heading) + self.origin
    }

    pub(crate) fn to_local(&self, point: Vec2) -> Vec2 {
        self.turn_to_local(point - self.origin)
    }

    pub(crate) fn jet_to_world(&self, jet: Jet) -> Jet {
        let turned = jet.mapped(|v| rotate(v, self.heading));
        Jet { position: turned.position + self.origin, ..turned }
    }

    fn turn_to_local(&self, vector: Vec2) -> Vec2 {
        Vec2::new(self.heading.dot(vector), self.heading.cross(vector))
    }
}

fn rotate(vector: Vec2, turn: Vec2) -> Vec2 {
    vector * turn.x + vector.turn_90() * turn.y
}

fn joint_at(curve: &Formula, chords: &Chords, knot: f64) -> Option<Joint> {
    let (turn, exponent) = match *curve {
        Formula::Superellipse { exponent, .. } if exponent % 2.0 != 0.0 => (0.0, exponent),
        Formula::Path(_) => {
            let (before, after) = (curve.jet_before(if knot == 0.0 { 1.0 } else { knot }), curve.jet(knot));
            let turn = before.velocity.cross(after.velocity).atan2(before.velocity.dot(after.velocity));
            let curvature_scale = after.curvature().abs() + 1.0 / chords.length();
            if turn.abs() > 1e-8 {
                (turn, 1.0)
            } else if (after.curvature() - before.curvature()).abs() > 1e-4 * curvature_scale {
                (0.0, 2.0)
            } else {
                return None;
            }
        }
        _ => return None,
    };
    Some(Joint { parameter: knot, arc: chords.arc_at(curve, knot), turn, exponent })
}
