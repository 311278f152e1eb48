//! Chains of lines, arcs and cubics.

use kurbo::Vec2;

use crate::ShapeError;
use crate::formula::Jet;

/// One analytic piece of an outline.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Segment {
    /// A straight line from the first point to the second.
    Line([Vec2; 2]),
    /// The elliptic arc `center + axes[0] cos θ + axes[1] sin θ`, with θ from `start` to `start + sweep`.
    Arc {
        /// The centre of the ellipse.
        center: Vec2,
        /// Any two conjugate semi-diameters, so that an affine map carries an arc to an arc.
        axes: [Vec2; 2],
        /// The first value of θ.
        start: f64,
        /// The change in θ, of either sign.
        sweep: f64,
    },
    /// A cubic Bézier curve, by its control points.
    Cubic([Vec2; 4]),
}

impl Segment {
    /// The segment at `u` in [0, 1].
    pub fn jet(&self, u: f64) -> Jet {
        match *self {
            Self::Line([from, to]) => Jet { position: from.lerp(to, u), velocity: to - from, acceleration: Vec2::ZERO },
            Self::Arc { center, axes: [first, second], start, sweep } => {
                let (sin, cos) = (start + sweep * u).sin_cos();
                let radial = first * cos + second * sin;
                Jet { position: center + radial, velocity: second * cos - first * sin, acceleration: -radial }
                    .reparametrized(sweep)
            }
            Self::Cubic([p0, p1, p2, p3]) => {
                let (a, b, c) = (p1 - p0, p2 - p1, p3 - p2);
                let (early, late) = (a.lerp(b, u), b.lerp(c, u));
                Jet {
                    position: p0 + (a + early + early.lerp(late, u)) * u,
                    velocity: early.lerp(late, u) * 3.0,
                    acceleration: (late - early) * 6.0,
                }
            }
        }
    }

    /// The same points, travelled backward.
    pub fn reversed(self) -> Self {
        match self {
            Self::Line([from, to]) => Self::Line([to, from]),
            Self::Arc { center, axes, start, sweep } => Self::Arc { center, axes, start: start + sweep, sweep: -sweep },
            Self::Cubic([p0, p1, p2, p3]) => Self::Cubic([p3, p2, p1, p0]),
        }
    }

    /// The segment turned and stretched about its start, so that it ends at `end`.
    pub(crate) fn reaching(self, end: Vec2) -> Self {
        let start = self.jet(0.0).position;
        let (old, new) = (self.jet(1.0).position - start, end - start);
        let linear = |v: Vec2| (v * old.dot(new) + v.turn_90() * old.cross(new)) / old.length_squared();
        let point = |p: Vec2| start + linear(p - start);
        match self {
            Self::Line(_) => Self::Line([start, end]),
            Self::Arc { center, axes, start, sweep } => {
                Self::Arc { center: point(center), axes: axes.map(linear), start, sweep }
            }
            Self::Cubic([p0, p1, p2, _]) => Self::Cubic([p0, point(p1), point(p2), end]),
        }
    }

    fn outline(&self) -> impl Iterator<Item = [Vec2; 2]> {
        const PIECES: u32 = 8;
        let at = |i: u32| self.jet(f64::from(i) / f64::from(PIECES)).position;
        (0..PIECES).map(move |i| [at(i), at(i + 1)])
    }

    /// The segment's share of the path's parameter. A cubic takes its chord, which makes the parameter of a
    /// chord-length spline twice differentiable across its knots.
    fn span(&self) -> f64 {
        let length: f64 = self.outline().map(|[from, to]| (to - from).length()).sum();
        match *self {
            Self::Cubic([from, .., to]) => (to - from).length().max(0.25 * length),
            _ => length,
        }
    }

    /// Drawing programs often put a control point on its end point, where the tangent is then undefined.
    fn with_end_tangents(self) -> Self {
        let Self::Cubic([p0, p1, p2, p3]) = self else { return self };
        let least = 1e-6 * self.span();
        let handle = |end: Vec2, toward: [Vec2; 3]| match toward.iter().position(|&p| (p - end).length() > least) {
            Some(0) | None => toward[0],
            Some(index) => end + (toward[index] - end).normalize() * least,
        };
        Self::Cubic([p0, handle(p0, [p1, p2, p3]), handle(p3, [p2, p1, p0]), p3])
    }
}

/// A chain of segments. A closed one runs counter-clockwise.
#[derive(Debug, Clone)]
pub(crate) struct Path {
    segments: Vec<Segment>,
    /// The parameter at which each segment starts, then 1.
    starts: Vec<f64>,
    pub(crate) is_closed: bool,
}

impl Path {
    pub(crate) fn new(segments: &[Segment]) -> Result<Self, ShapeError> {
        let (mut segments, perimeter) = joined(segments, true)?;
        let origin = segments[0].jet(0.0).position;
        let fans = || segments.iter().flat_map(Segment::outline).map(|[a, b]| (a - origin).cross(b - origin));
        // The unsigned sum, so that a symmetric figure of eight is reported as a crossing.
        if !(fans().map(f64::abs).sum::<f64>() > 1e-12 * perimeter * perimeter) {
            return Err(ShapeError::NoArea);
        }
        if fans().sum::<f64>() < 0.0 {
            segments = segments.into_iter().rev().map(Segment::reversed).collect();
        }
        Ok(Self::through(segments, true))
    }

    pub(crate) fn open(segments: &[Segment]) -> Result<Self, ShapeError> {
        Ok(Self::through(joined(segments, false)?.0, false))
    }

    pub(crate) fn segments(&self) -> &[Segment] {
        &self.segments
    }

    fn through(segments: Vec<Segment>, is_closed: bool) -> Self {
        let mut starts = vec![0.0];
        for segment in &segments {
            starts.push(starts[starts.len() - 1] + segment.span());
        }
        let total = starts[segments.len()];
        starts.iter_mut().for_each(|start| *start /= total);
        Self { segments, starts, is_closed }
    }

    pub(crate) fn knots(&self) -> &[f64] {
        &self.starts[..self.segments.len()]
    }

    pub(crate) fn jet(&self, t: f64) -> Jet {
        self.jet_of(self.knots().partition_point(|&start| start <= t), t)
    }

    pub(crate) fn jet_before(&self, t: f64) -> Jet {
        self.jet_of(self.knots().partition_point(|&start| start < t), t)
    }

    fn jet_of(&self, segments_begun: usize, t: f64) -> Jet {
        let index = segments_begun.saturating_sub(1);
        let span = self.starts[index + 1] - self.starts[index];
        self.segments[index].jet((t - self.starts[index]) / span).reparametrized(1.0 / span)
    }
}

/// The segments that have a length, and about their whole length, if each starts where the one before it ends.
fn joined(segments: &[Segment], is_closed: bool) -> Result<(Vec<Segment>, f64), ShapeError> {
    let length: f64 = segments.iter().map(Segment::span).sum();
    if !(1e-12..1e13).contains(&length) {
        return Err(if is_closed { ShapeError::NoArea } else { ShapeError::NoLength });
    }
    let segments: Vec<Segment> =
        segments.iter().filter(|s| s.span() > 1e-9 * length).map(|s| s.with_end_tangents()).collect();
    for (index, segment) in segments.iter().enumerate().take(segments.len() - usize::from(!is_closed)) {
        let end = segment.jet(1.0).position;
        let gap = (segments[(index + 1) % segments.len()].jet(0.0).position - end).length();
        if !(gap <= 1e-8 * length + 1e-14 * end.length()) {
            return Err(ShapeError::Open(end));
        }
    }
    Ok((segments, length))
}
