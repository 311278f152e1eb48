//! The line that a thin wall follows.

use std::f64::consts::TAU;

use kurbo::{Rect, Vec2};

use crate::error::{require, require_length};
use crate::formula::Formula;
use crate::path::Path;
use crate::{Contour, Jet, Joint, Nearest, Segment, ShapeError};

/// A contour, or an open curve over a parameter t in [0, 1]. Its normal is to the right of the way that it runs.
///
/// An open curve may cross or touch itself. Clones are cheap.
#[derive(Debug, Clone)]
pub struct Curve(
    /// The tables of a contour serve an open curve too, but for what tells inside from outside.
    pub(crate) Contour,
);

impl From<Contour> for Curve {
    fn from(contour: Contour) -> Self {
        Self(contour)
    }
}

impl Curve {
    /// An open chain of segments. Segments of no length are dropped.
    pub fn open(segments: &[Segment]) -> Result<Self, ShapeError> {
        Ok(Self(Contour::new(Formula::Path(Path::open(segments)?))))
    }

    /// Straight lines from each vertex to the next.
    pub fn polyline(vertices: &[Vec2]) -> Result<Self, ShapeError> {
        Self::open(&vertices.windows(2).map(|pair| Segment::Line([pair[0], pair[1]])).collect::<Vec<_>>())
    }

    /// The part of a circle about the origin between two angles. A whole turn gives the circle.
    pub fn arc(radius: f64, from: f64, to: f64) -> Result<Self, ShapeError> {
        require_length("radius", radius)?;
        let sweep = to - from;
        if (sweep.abs() - TAU).abs() < 1e-12 {
            return Ok(Contour::circle(radius)?.into());
        }
        let is_in_range = (1e-6..TAU).contains(&sweep.abs());
        require(
            "to_deg",
            (to.to_degrees() * 1e9).round() / 1e9,
            is_in_range,
            "unlike `from_deg`, and within 360 of it",
        )?;
        let axes = [Vec2::new(radius, 0.0), Vec2::new(0.0, radius)];
        Self::open(&[Segment::Arc { center: Vec2::ZERO, axes, start: from.rem_euclid(TAU), sweep }])
    }

    /// The contour, if it is one.
    pub fn contour(&self) -> Option<&Contour> {
        self.0.shape.curve.is_closed().then_some(&self.0)
    }

    /// Where it starts and ends, unless it is a contour.
    pub fn ends(&self) -> Option<[Vec2; 2]> {
        self.contour().is_none().then(|| [0.0, 1.0].map(|t| self.jet(t).position))
    }

    /// An open curve with its last segment, or else its first, turned and stretched to reach `point`.
    pub fn reaching(&self, is_last: bool, point: Vec2) -> Result<Self, ShapeError> {
        let (Formula::Path(path), None) = (&self.0.shape.curve, self.contour()) else { return Ok(self.clone()) };
        let (mut segments, local) = (path.segments().to_vec(), self.0.to_local(point));
        match (is_last, &mut segments[..]) {
            (true, [.., last]) => *last = last.reaching(local),
            (false, [first, ..]) => *first = first.reversed().reaching(local).reversed(),
            _ => {}
        }
        Ok(Self(Self::open(&segments)?.0.placed_as(&self.0)))
    }

    /// As [`Contour::placed`].
    #[must_use]
    pub fn placed(&self, rotation: f64, shift: Vec2) -> Self {
        Self(self.0.placed(rotation, shift))
    }

    /// Position and derivatives at `t`, which is taken modulo 1 on a contour.
    #[inline]
    pub fn jet(&self, t: f64) -> Jet {
        self.0.jet(t)
    }

    /// The arc length from end to end, or once round.
    pub fn length(&self) -> f64 {
        self.0.length()
    }

    /// As [`Contour::arc_at`].
    pub fn arc_at(&self, t: f64) -> f64 {
        self.0.arc_at(t)
    }

    /// As [`Contour::parameter_at`].
    pub fn parameter_at(&self, arc: f64) -> f64 {
        self.0.parameter_at(arc)
    }

    /// As [`Contour::knots`].
    pub fn knots(&self) -> Vec<f64> {
        self.0.knots()
    }

    /// The corners and the jumps in curvature, in order. The ends are not among them.
    pub fn joints(&self) -> &[Joint] {
        self.0.joints()
    }

    /// As [`Contour::bounds`].
    pub fn bounds(&self) -> Rect {
        self.0.bounds()
    }

    /// As [`Contour::least_along`].
    pub fn least_along(&self, direction: Vec2) -> f64 {
        self.0.least_along(direction).min(self.jet(1.0).position.dot(direction))
    }

    /// The vertices of a polyline that looks like the curve. That of a contour ends where it starts.
    pub fn outline(&self) -> Vec<Vec2> {
        let mut vertices = self.0.outline();
        vertices.push(self.jet(1.0).position);
        vertices
    }

    /// The point of the curve nearest to `point`. A curve has no inside, so the distance is never negative.
    pub fn nearest(&self, point: Vec2) -> Nearest {
        let nearest = self.0.nearest(point);
        Nearest { signed_distance: nearest.signed_distance.abs(), ..nearest }
    }
}
