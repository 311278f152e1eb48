//! One piece of a contour, and the polynomials on it.

use tdmas_geom::{Curve, HalfPlane, Vec2};

use crate::grading::Grading;
use crate::legendre::{gauss, polynomials};

/// No panel carries more polynomials.
pub(crate) const MOST_FUNCTIONS: usize = 24;

/// A stretch of a contour or of a wall with no joint inside, or its image in the ground.
#[derive(Debug, Clone)]
pub(crate) struct Arc {
    pub(crate) body: usize,
    /// The contour's parameter at both ends, rising; it may pass 1.
    pub(crate) span: [f64; 2],
    pub(crate) ends: [Vec2; 2],
    pub(crate) middle: Vec2,
    pub(crate) length: f64,
    /// `None` if it is straight.
    curve: Option<Curve>,
    /// Of the chord.
    normal: Vec2,
    mirror: Option<HalfPlane>,
}

/// A point of an arc. Its position is split in two, so that points beside one corner differ by more than rounding.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Point {
    anchor: Vec2,
    offset: Vec2,
    pub(crate) normal: Vec2,
    /// Length for each unit of the coordinate that it was asked by.
    pub(crate) speed: f64,
}

impl Point {
    pub(crate) fn free(position: Vec2) -> Self {
        Self { anchor: position, offset: Vec2::ZERO, normal: Vec2::ZERO, speed: 0.0 }
    }

    pub(crate) fn position(&self) -> Vec2 {
        self.anchor + self.offset
    }

    #[inline]
    pub(crate) fn minus(&self, other: &Self) -> Vec2 {
        (self.anchor - other.anchor) + (self.offset - other.offset)
    }
}

/// The point of an arc that is nearest to another.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Foot {
    /// The end that it is nearer to, and the share of the arc between them.
    pub(crate) end: usize,
    pub(crate) share: f64,
    pub(crate) distance: f64,
}

impl Foot {
    pub(crate) fn fraction(&self) -> f64 {
        if self.end == 0 { self.share } else { 1.0 - self.share }
    }
}

impl Arc {
    pub(crate) fn new(body: usize, contour: &Curve, span: [f64; 2], is_straight: bool) -> Self {
        // The last side ends a whole turn after the first begins, and the two must share that point to the last bit.
        let end = contour.joints().first().map(|joint| joint.parameter).filter(|first| first + 1.0 == span[1]);
        let ends = [span[0], end.unwrap_or(span[1])].map(|parameter| contour.jet(parameter).position);
        Self::between(body, contour, span, ends, is_straight)
    }

    /// Its two parts, on either side of this parameter.
    pub(crate) fn split(&self, contour: &Curve, parameter: f64) -> [Self; 2] {
        let ([from, to], [start, end], cut) = (self.span, self.ends, contour.jet(parameter).position);
        [([from, parameter], [start, cut]), ([parameter, to], [cut, end])]
            .map(|(span, ends)| Self::between(self.body, contour, span, ends, self.is_straight()))
    }

    /// An arc whose `ends` are given, so that those which meet share them to the last bit.
    pub(crate) fn between(body: usize, contour: &Curve, span: [f64; 2], ends: [Vec2; 2], is_straight: bool) -> Self {
        let at = |fraction: f64| contour.jet(span[0] + fraction * (span[1] - span[0])).position;
        let chord = ends[1] - ends[0];
        let length = match is_straight {
            true => chord.length(),
            false => (0..8).map(|step| (at(f64::from(step + 1) / 8.0) - at(f64::from(step) / 8.0)).length()).sum(),
        };
        let (curve, normal) = ((!is_straight).then(|| contour.clone()), -chord.turn_90() / length);
        Self { body, span, ends, middle: at(0.5), length, curve, normal, mirror: None }
    }

    pub(crate) fn mirrored(&self, plane: HalfPlane) -> Self {
        let (ends, middle) = (self.ends.map(|end| plane.mirror(end)), plane.mirror(self.middle));
        Self { ends, middle, normal: plane.mirror_direction(self.normal), mirror: Some(plane), ..self.clone() }
    }

    pub(crate) fn is_straight(&self) -> bool {
        self.curve.is_none()
    }

    pub(crate) fn parameter(&self, fraction: f64) -> f64 {
        self.span[0] + fraction * (self.span[1] - self.span[0])
    }

    /// The point at `share` of the way from one end.
    #[inline]
    pub(crate) fn near_end(&self, end: usize, share: f64) -> Point {
        let anchor = self.ends[end];
        let Some(contour) = &self.curve else {
            return Point {
                anchor,
                offset: (self.ends[1 - end] - anchor) * share,
                normal: self.normal,
                speed: self.length,
            };
        };
        let step = self.span[1 - end] - self.span[end];
        // Just inside, so that a joint's other side is never read.
        let jet = contour.jet(self.span[end] + step * share.max(1e-15 / step.abs()));
        let (mut position, mut velocity, mut normal) = (jet.position, jet.velocity, jet.normal());
        let mut acceleration = jet.acceleration;
        if let Some(plane) = self.mirror {
            position = plane.mirror(position);
            [velocity, normal, acceleration] = [velocity, normal, acceleration].map(|v| plane.mirror_direction(v));
        }
        // Beside the end a series keeps the digits that a difference of positions would lose.
        let moved = step * share;
        let offset = if share < 1e-5 { (velocity - acceleration * (moved / 2.0)) * moved } else { position - anchor };
        Point { anchor, offset, normal, speed: velocity.length() * step.abs() }
    }

    pub(crate) fn at(&self, fraction: f64) -> Point {
        if fraction <= 0.5 { self.near_end(0, fraction) } else { self.near_end(1, 1.0 - fraction) }
    }

    pub(crate) fn foot(&self, point: &Point) -> Foot {
        let from = self.ends.map(|end| point.minus(&Point::free(end)));
        let mut end = usize::from(from[1].length_squared() < from[0].length_squared());
        let chord = self.ends[1 - end] - self.ends[end];
        let mut share = (from[end].dot(chord) / chord.length_squared()).clamp(0.0, 1.0);
        // An arc turns little, so stepping along the tangent converges.
        for _ in 0..if self.is_straight() { 0 } else { 12 } {
            let on = self.near_end(end, share);
            let tangent = on.normal.turn_90() * on.normal.turn_90().dot(self.ends[1 - end] - self.ends[end]).signum();
            let (apart, before) = (point.minus(&on), share);
            let damping = (1.0 + apart.length() / self.length) * on.speed.max(0.3 * self.length);
            share = (share + apart.dot(tangent) / damping).clamp(0.0, 1.0);
            if (share - before).abs() * self.length <= 0.02 * apart.length() + 1e-15 * self.length {
                break;
            }
            if share > 0.5 {
                (end, share) = (1 - end, 1.0 - share);
            }
        }
        Foot { end, share, distance: point.minus(&self.near_end(end, share)).length() }
    }

    pub(crate) fn distance(&self, position: Vec2) -> f64 {
        self.foot(&Point::free(position)).distance
    }
}

/// Which functions a panel carries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Measure {
    /// Legendre polynomials in t times dt/dl, which is infinite at a sharp corner, as the current of a good conductor is in TM.
    Coordinate,
    /// Legendre polynomials over the panel's length.
    Length,
    /// 1 − t, t, and polynomials that vanish at both ends, so that neighbours can share their values there.
    Continuous,
}

/// An arc with its basis functions.
#[derive(Debug, Clone)]
pub(crate) struct Panel {
    pub(crate) arc: Arc,
    pub(crate) grading: Grading,
    pub(crate) measure: Measure,
    /// How many functions it carries.
    pub(crate) functions: usize,
    /// The degree that the bends of the arc add to an integrand.
    pub(crate) bend_degree: usize,
}

/// The basis functions at one node, each times the node's weight and dl/dt.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shapes {
    pub(crate) values: [f64; MOST_FUNCTIONS],
    /// The same of their derivatives along the contour, for [`Measure::Continuous`].
    pub(crate) slopes: [f64; MOST_FUNCTIONS],
}

impl Shapes {
    pub(crate) const ZERO: Self = Self { values: [0.0; MOST_FUNCTIONS], slopes: [0.0; MOST_FUNCTIONS] };
}

impl Panel {
    pub(crate) fn mirrored(&self, plane: HalfPlane) -> Self {
        Self { arc: self.arc.mirrored(plane), ..self.clone() }
    }

    /// The point at t, with dl/dt as its speed.
    #[inline]
    pub(crate) fn point(&self, t: f64) -> Point {
        let graded = self.grading.at(t);
        let point = self.arc.near_end(graded.end, graded.share);
        Point { speed: point.speed * graded.rate, ..point }
    }

    /// The point at a node of a rule in t, and the shapes there.
    #[inline]
    pub(crate) fn node(&self, (t, weight): (f64, f64), shapes: &mut Shapes) -> Point {
        let (point, values) = (self.point(t), &mut shapes.values[..self.functions]);
        polynomials(t, values);
        let factor = match self.measure {
            Measure::Coordinate => weight,
            Measure::Length => weight * point.speed / self.arc.length,
            Measure::Continuous => {
                for n in 2..self.functions {
                    shapes.slopes[n] = weight * (4 * n - 2) as f64 * values[n - 1];
                }
                (2..self.functions).rev().for_each(|n| values[n] -= values[n - 2]);
                (values[0], values[1], shapes.slopes[0], shapes.slopes[1]) = (1.0 - t, t, -weight, weight);
                weight * point.speed
            }
        };
        values.iter_mut().for_each(|value| *value *= factor);
        point
    }

    /// The point at t, with the basis functions themselves and their derivatives along the contour.
    pub(crate) fn evaluate(&self, t: f64) -> (Point, Shapes) {
        let mut shapes = Shapes::ZERO;
        (self.node((t, self.point(t).speed.recip()), &mut shapes), shapes)
    }

    /// Row by row, what multiplies the values at the Gauss nodes in t to give each function's coefficient.
    pub(crate) fn coefficients_from_values(&self) -> Vec<f64> {
        let count = self.functions;
        let (mut matrix, mut column) = (vec![0.0; count * count], vec![0.0; count]);
        for (node, &(t, weight)) in gauss(count).iter().enumerate() {
            let factor = match self.measure {
                Measure::Coordinate => self.point(t).speed,
                Measure::Length => self.arc.length,
                Measure::Continuous => 1.0,
            };
            polynomials(t, &mut column);
            column.iter_mut().enumerate().for_each(|(n, term)| *term *= factor * weight * (2 * n + 1) as f64);
            if self.measure == Measure::Continuous {
                (2..count).rev().for_each(|n| column[n - 2] += column[n]);
                (column[0], column[1]) = (column[0] - column[1], column[0] + column[1]);
            }
            column.iter().enumerate().for_each(|(n, term)| matrix[n * count + node] = *term);
        }
        matrix
    }
}
