//! The geometry of SVG's paths and basic shapes, in the element's own coordinates.

use std::f64::consts::{FRAC_PI_2, TAU};

use kurbo::Vec2;
use roxmltree::Node;
use svgtypes::{NumberListParser, PathParser, PathSegment};
use tdmas_geom::Segment;

use super::length::damaged;
use super::xml::plain;
use crate::Fault;
use crate::contours::piece::{Closure, Piece, polyline, turn};
use crate::rounding::Rounding;

/// The pieces that an element draws. `length` gives its lengths by name. Open pieces get the `open` closure.
pub(super) fn pieces(
    node: Node,
    length: impl Fn(&str) -> Result<Option<f64>, Fault>,
    open: Closure,
    line: usize,
) -> Result<Vec<Piece>, Fault> {
    let point = |x: &str, y: &str| Ok::<_, Fault>(Vec2::new(length(x)?.unwrap_or(0.0), length(y)?.unwrap_or(0.0)));
    let radii = || {
        let (x, y) = (length("rx")?, length("ry")?);
        Ok::<_, Fault>(Vec2::new(x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0)))
    };
    let exact =
        |segments: Vec<Segment>, closure| vec![Piece { rounding: Some(0.0), ..Piece::new(segments, closure, line) }];
    Ok(match node.tag_name().name() {
        "path" => path(plain(node, "d").unwrap_or_default(), open, line)?,
        "line" => exact(polyline(&[point("x1", "y1")?, point("x2", "y2")?]), Closure::Open),
        "circle" => exact(ellipse(point("cx", "cy")?, point("r", "r")?), Closure::Closed),
        "ellipse" => exact(ellipse(point("cx", "cy")?, radii()?), Closure::Closed),
        "rect" => exact(rectangle(point("x", "y")?, point("width", "height")?, radii()?), Closure::Closed),
        name => {
            let numbers = NumberListParser::from(plain(node, "points").unwrap_or_default().trim());
            let numbers: Vec<f64> = numbers.collect::<Result<_, _>>().map_err(|error| damaged("points", error))?;
            let (pairs, []) = numbers.as_chunks::<2>() else {
                return Err(Fault::new("`points` has an odd count of numbers; give x and y for each point"));
            };
            let mut points: Vec<Vec2> = pairs.iter().map(|&[x, y]| Vec2::new(x, y)).collect();
            let closure = if name == "polygon" { Closure::Closed } else { open };
            points.extend(points.first().copied().filter(|_| closure == Closure::Closed));
            vec![Piece { rounding: Some(Rounding::step_of(&numbers)), ..Piece::new(polyline(&points), closure, line) }]
        }
    })
}

fn arc(center: Vec2, radii: Vec2, start: f64, sweep: f64) -> Segment {
    Segment::Arc { center, axes: [Vec2::new(radii.x, 0.0), Vec2::new(0.0, radii.y)], start, sweep }
}

fn ellipse(center: Vec2, radii: Vec2) -> Vec<Segment> {
    if radii.x > 0.0 && radii.y > 0.0 { vec![arc(center, radii, 0.0, TAU)] } else { Vec::new() }
}

fn rectangle(origin: Vec2, size: Vec2, radii: Vec2) -> Vec<Segment> {
    if !(size.x > 0.0 && size.y > 0.0) {
        return Vec::new();
    }
    let is_round = radii.x > 0.0 && radii.y > 0.0;
    let radii = if is_round { Vec2::new(radii.x.min(size.x / 2.0), radii.y.min(size.y / 2.0)) } else { Vec2::ZERO };
    let (middle, inner) = (origin + size / 2.0, size / 2.0 - radii);
    let corners = [(1.0, 1.0, 0.0), (-1.0, 1.0, 1.0), (-1.0, -1.0, 2.0), (1.0, -1.0, 3.0)].map(|(x, y, quarter)| {
        arc(middle + Vec2::new(x * inner.x, y * inner.y), radii, quarter * FRAC_PI_2, FRAC_PI_2)
    });
    let side = |i: usize| Segment::Line([corners[i].jet(1.0).position, corners[(i + 1) % 4].jet(0.0).position]);
    (0..4).flat_map(|i| is_round.then_some(corners[i]).into_iter().chain([side(i)])).collect()
}

fn path(data: &str, open: Closure, line: usize) -> Result<Vec<Piece>, Fault> {
    let (mut pieces, mut segments, mut written) = (Vec::new(), Vec::new(), Vec::new());
    let (mut start, mut pen) = (Vec2::ZERO, Vec2::ZERO);
    // The last handle of a cubic and of a quadratic, which the smooth commands mirror.
    let mut handles: [Option<Vec2>; 2] = [None; 2];
    for command in PathParser::from(data) {
        let command = command.map_err(|error| damaged("d", error))?;
        let origin = if command.is_abs() { Vec2::ZERO } else { pen };
        let mut at = |x: f64, y: f64| {
            written.extend([x, y]);
            origin + Vec2::new(x, y)
        };
        let [cubic_mirror, quadratic_mirror] =
            std::mem::take(&mut handles).map(|handle| handle.map_or(pen, |h| pen * 2.0 - h));
        let mut quadratic = |control: Vec2, to: Vec2| {
            handles[1] = Some(control);
            (Segment::Cubic([pen, pen.lerp(control, 2.0 / 3.0), to.lerp(control, 2.0 / 3.0), to]), to)
        };
        let straight = |to: Vec2| (Segment::Line([pen, to]), to);
        let (segment, end) = match command {
            PathSegment::MoveTo { x, y, .. } => {
                pieces.push(Piece::new(std::mem::take(&mut segments), open, line));
                start = at(x, y);
                pen = start;
                continue;
            }
            PathSegment::ClosePath { .. } => {
                segments.push(Segment::Line([pen, start]));
                pieces.push(Piece::new(std::mem::take(&mut segments), Closure::Closed, line));
                pen = start;
                continue;
            }
            PathSegment::LineTo { x, y, .. } => straight(at(x, y)),
            PathSegment::HorizontalLineTo { x, .. } => straight(Vec2::new(at(x, 0.0).x, pen.y)),
            PathSegment::VerticalLineTo { y, .. } => straight(Vec2::new(pen.x, at(0.0, y).y)),
            PathSegment::Quadratic { x1, y1, x, y, .. } => quadratic(at(x1, y1), at(x, y)),
            PathSegment::SmoothQuadratic { x, y, .. } => quadratic(quadratic_mirror, at(x, y)),
            PathSegment::CurveTo { x2, y2, x, y, .. } | PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                let first = if let PathSegment::CurveTo { x1, y1, .. } = command { at(x1, y1) } else { cubic_mirror };
                let (second, to) = (at(x2, y2), at(x, y));
                handles[0] = Some(second);
                (Segment::Cubic([pen, first, second, to]), to)
            }
            PathSegment::EllipticalArc { rx, ry, x_axis_rotation, large_arc, sweep, x, y, .. } => {
                let (radii, to) = (Vec2::new(rx.abs(), ry.abs()), at(x, y));
                (arc_between([pen, to], radii, x_axis_rotation.to_radians(), large_arc, sweep), to)
            }
        };
        segments.push(segment);
        pen = end;
    }
    pieces.push(Piece::new(segments, open, line));
    let rounding = Some(Rounding::step_of(&written));
    Ok(pieces.into_iter().map(|piece| Piece { rounding, ..piece }).collect())
}

/// The arc of an `A` command. In the frame where its ellipse is the unit circle, the centre lies on the chord's bisector.
fn arc_between([from, to]: [Vec2; 2], radii: Vec2, rotation: f64, is_large: bool, is_positive: bool) -> Segment {
    let axis = Vec2::from_angle(rotation);
    let half = (to - from) / 2.0;
    let half = Vec2::new(half.dot(axis) / radii.x, axis.cross(half) / radii.y);
    if !(half.length() > 0.0 && half.is_finite()) {
        return Segment::Line([from, to]);
    }
    // Radii that are too small grow until they fit. So do those a rounding too large for a half turn, whose centre
    // would otherwise move by the square root of that rounding.
    let growth = if half.length() > 1.0 - 2e-5 { half.length() } else { 1.0 };
    let (half, axes) = (half / growth, [axis * (radii.x * growth), axis.turn_90() * (radii.y * growth)]);
    let side = if is_large == is_positive { -1.0 } else { 1.0 };
    let depth = if growth == 1.0 { (1.0 / half.length_squared() - 1.0).max(0.0).sqrt() } else { 0.0 };
    let middle_to_center = half.turn_90() * (side * depth);
    let (first, last) = (-half - middle_to_center, half - middle_to_center);
    let sweep = turn(first, last).rem_euclid(TAU) - if is_positive { 0.0 } else { TAU };
    let center = from.lerp(to, 0.5) + axes[0] * middle_to_center.x + axes[1] * middle_to_center.y;
    Segment::Arc { center, axes, start: first.atan2(), sweep }
}
