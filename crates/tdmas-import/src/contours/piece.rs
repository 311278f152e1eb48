//! What all kinds of file are read into: chains of segments in the file's own unit.

use kurbo::{Affine, Rect, Vec2};
use tdmas_geom::{Contour, Segment, ShapeError};

use super::layers::Names;
use crate::Fault;

/// The most points or segments in a file.
pub(super) const MAX_POINTS: usize = 2_000_000;
/// The widest gap or overshoot that is healed, as a share of the size of the outline.
pub(super) const WIDEST_GAP: f64 = 1e-3;
/// The same for walls, in which any wider gap is a slot. No point of a wall is moved further.
pub(super) const WIDEST_WALL_GAP: f64 = 1e-5;

/// A chain of segments that a file draws in one stroke.
#[derive(Debug, Clone)]
pub(super) struct Piece {
    /// Never empty. Each starts about where the one before it ends.
    pub(super) segments: Vec<Segment>,
    pub(super) closure: Closure,
    /// The line of the file on which it starts.
    pub(super) line: usize,
    /// The step to which its coordinates were rounded, if a transform has hidden that.
    pub(super) rounding: Option<f64>,
    /// For a wide polyline, the width at both ends of each segment. Otherwise empty.
    pub(super) widths: Vec<[f64; 2]>,
    /// The width of the pen that draws it, which is no part of the body.
    pub(super) pen: f64,
    pub(super) names: Names,
    pub(super) role: Role,
}

/// What a loop is the edge of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It is drawn as it is.
    Outline,
    /// A hatch, which usually repeats an outline.
    Hatch,
    /// An open polyline with a width.
    Strip,
    /// A closed polyline with a width, on the outside.
    Ring { is_hollow: bool },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Closure {
    Closed,
    /// Open, but painted as an area, so a straight line closes it unless other pieces do.
    Filled,
    Open,
}

impl Piece {
    pub(super) fn new(segments: Vec<Segment>, closure: Closure, line: usize) -> Self {
        let (widths, names) = (Vec::new(), Names::default());
        Self { segments, closure, line, rounding: None, widths, pen: 0.0, names, role: Role::Outline }
    }

    pub(super) fn ends(&self) -> [Vec2; 2] {
        [ends(&self.segments[0])[0], ends(&self.segments[self.segments.len() - 1])[1]]
    }

    /// Points along it: enough for its bounds, roughly.
    pub(super) fn landmarks(&self) -> impl Iterator<Item = Vec2> {
        self.segments.iter().flat_map(|segment| {
            let steps = if matches!(segment, Segment::Line(_)) { 1 } else { 8 };
            (0..=steps).map(move |i| segment.jet(f64::from(i) / f64::from(steps)).position)
        })
    }

    /// Its length, roughly.
    pub(super) fn length(&self) -> f64 {
        self.landmarks().zip(self.landmarks().skip(1)).map(|(from, to)| (to - from).length()).sum()
    }

    /// The area that it encloses, roughly. It is negative if the piece runs clockwise.
    pub(super) fn area(&self) -> f64 {
        let offsets = || self.landmarks().map(|point| point - self.ends()[0]);
        offsets().zip(offsets().skip(1)).map(|(from, to)| from.cross(to)).sum::<f64>() / 2.0
    }

    pub(super) fn is_straight(&self) -> bool {
        let start = self.ends()[0];
        let offsets = || self.landmarks().map(|point| point - start);
        let axis = offsets().max_by(|a, b| a.length_squared().total_cmp(&b.length_squared())).unwrap_or_default();
        offsets().all(|offset| offset.cross(axis).abs() <= 1e-9 * axis.length_squared())
    }

    pub(super) fn is_wide(&self) -> bool {
        !self.widths.is_empty()
    }

    /// A wide piece keeps its shape only if the `map` stretches all directions alike.
    pub(super) fn transformed(mut self, map: Affine) -> Self {
        self.segments.iter_mut().for_each(|segment| *segment = transformed(segment, map));
        self.rounding = self.rounding.map(|step| step * map.spectral_norm());
        let growth = map.determinant().abs().sqrt();
        self.widths.iter_mut().flatten().for_each(|width| *width *= growth);
        self.pen *= growth;
        self
    }
}

/// The pieces read so far, counted against the limit.
#[derive(Debug, Default)]
pub(super) struct Pieces {
    pub(super) list: Vec<Piece>,
    work: usize,
}

impl Pieces {
    /// Counts things that draw nothing too, since references to them can multiply without end.
    pub(super) fn spend(&mut self, work: usize) -> Result<(), Fault> {
        self.work += work;
        if self.work > MAX_POINTS {
            let message =
                format!("the drawing has more than the limit of {MAX_POINTS} elements and segments; simplify it");
            return Err(Fault::new(message));
        }
        Ok(())
    }

    pub(super) fn push(&mut self, piece: Piece) -> Result<(), Fault> {
        self.spend(piece.segments.len())?;
        let numbers = piece.landmarks().flat_map(|point| [point.x, point.y]);
        if !numbers.chain(piece.widths.iter().flatten().copied()).all(|number| number.abs() < 1e30) {
            return Err(Fault::new("a coordinate is not finite, or is beyond 1e30; correct it"));
        }
        self.list.extend(Some(piece).filter(|piece| !piece.segments.is_empty()));
        Ok(())
    }
}

pub(super) fn ends(segment: &Segment) -> [Vec2; 2] {
    match *segment {
        Segment::Line(ends) => ends,
        Segment::Cubic([from, .., to]) => [from, to],
        _ => [0.0, 1.0].map(|u| segment.jet(u).position),
    }
}

/// The straight lines from each point to the next.
pub(super) fn polyline(points: &[Vec2]) -> Vec<Segment> {
    points.windows(2).map(|pair| Segment::Line([pair[0], pair[1]])).collect()
}

pub(super) fn transformed(segment: &Segment, map: Affine) -> Segment {
    let point = |p: Vec2| (map * p.to_point()).to_vec2();
    match *segment {
        Segment::Line(ends) => Segment::Line(ends.map(point)),
        Segment::Cubic(controls) => Segment::Cubic(controls.map(point)),
        Segment::Arc { center, axes, start, sweep } => {
            let linear = map.with_translation(Vec2::ZERO);
            let axes = axes.map(|axis| (linear * axis.to_point()).to_vec2());
            Segment::Arc { center: point(center), axes, start, sweep }
        }
        other => other,
    }
}

pub(super) fn scaled(segments: &[Segment], scale: f64) -> Vec<Segment> {
    segments.iter().map(|segment| transformed(segment, Affine::scale(scale))).collect()
}

/// The contour of a closed chain.
pub(super) fn contour(segments: &[Segment]) -> Result<Contour, ShapeError> {
    circle(segments).unwrap_or_else(|| Contour::path(segments))
}

/// A whole circle is kept as one, since circles have an exact series to be checked against.
fn circle(segments: &[Segment]) -> Option<Result<Contour, ShapeError>> {
    let [Segment::Arc { center, axes: [first, second], sweep, .. }] = *segments else { return None };
    let radius = first.length();
    let is_round =
        (second.length() - radius).abs() <= 1e-12 * radius && first.dot(second).abs() <= 1e-12 * radius * radius;
    let is_whole = (sweep.abs() - std::f64::consts::TAU).abs() <= 1e-12;
    (is_round && is_whole).then(|| Ok(Contour::circle(radius)?.placed(0.0, center)))
}

pub(super) fn bounds(points: impl IntoIterator<Item = Vec2>) -> Rect {
    let boxes = points.into_iter().map(|point| Rect::from_points(point.to_point(), point.to_point()));
    boxes.reduce(|all, next| all.union(next)).unwrap_or_default()
}

/// The longer side of the box around some points.
pub(super) fn size(points: impl IntoIterator<Item = Vec2>) -> f64 {
    bounds(points).size().max_side()
}

/// The signed angle from one direction to another.
pub(super) fn turn(before: Vec2, after: Vec2) -> f64 {
    before.cross(after).atan2(before.dot(after))
}

/// For two lines, each a point and a direction, the multiples of the directions that lead to where they meet.
pub(super) fn meeting([first, along]: [Vec2; 2], [second, onward]: [Vec2; 2]) -> Option<[f64; 2]> {
    let shares = [onward, along].map(|other| (second - first).cross(other) / along.cross(onward));
    shares.iter().all(|share| share.is_finite()).then_some(shares)
}

/// The distance from `point` to the straight line between two ends.
pub(super) fn distance_to_chord(point: Vec2, [from, to]: [Vec2; 2]) -> f64 {
    (point - from - (to - from) * share_along(point, [from, to])).length()
}

/// How far along the straight line between two ends it comes nearest to `point`, from 0 to 1.
pub(super) fn share_along(point: Vec2, [from, to]: [Vec2; 2]) -> f64 {
    ((point - from).dot(to - from) / (to - from).length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

/// A place in the file's unit, for a message.
pub(super) fn place(point: Vec2) -> String {
    let short = |value: f64| format!("{value:.5e}").parse::<f64>().unwrap_or(value) + 0.0;
    let tidy = |value: f64| if value.abs() < 1e-9 * point.length() { 0.0 } else { short(value) };
    format!("({}, {})", tidy(point.x), tidy(point.y))
}
