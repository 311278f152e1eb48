//! The geometry of DXF entities, seen from above.

use std::f64::consts::TAU;

use kurbo::{Affine, Vec2};
use tdmas_geom::Segment;

use super::nurbs;
use super::records::Record;
use crate::Fault;
use crate::contours::piece::{Closure, Piece, size};

const CLOSED: u32 = 1;
const SPACE_POLYLINE: u32 = 8;
const MESH: u32 = 16 | 64;
/// A vertex of the frame of a smoothed polyline, which is not on the curve.
const FRAME_VERTEX: u32 = 16;

/// The piece that an entity draws, if it is a curve. `followers` are the records after it.
pub(super) fn piece(entity: Record, followers: &[Record]) -> Result<Option<Piece>, Fault> {
    let is_closed = || Ok::<_, Fault>(entity.flags()? & CLOSED != 0);
    let (segments, is_closed, map) = match entity.kind() {
        "LINE" => {
            let ends = [entity.point(10)?, entity.point(11)?];
            require_level(entity, &[entity.number_or(30, 0.0)?, entity.number_or(31, 0.0)?], &ends)?;
            (vec![Segment::Line(ends)], false, Affine::IDENTITY)
        }
        "CIRCLE" | "ARC" => {
            let radius = Vec2::new(entity.number(40)?, 0.0);
            let angles = if entity.kind() == "ARC" { [entity.number(50)?, entity.number(51)?] } else { [0.0, 360.0] };
            let (arc, is_whole) = arc(entity.point(10)?, [radius, radius.turn_90()], angles.map(f64::to_radians));
            (vec![arc], is_whole, own_plane(entity)?)
        }
        "ELLIPSE" => {
            // Its centre and axis are in world coordinates, and only the sense of its parameter follows its normal.
            let major = entity.point(11)?;
            let minor = major.turn_90() * (entity.number(40)? * own_plane(entity)?.determinant());
            let (arc, is_whole) =
                arc(entity.point(10)?, [major, minor], [entity.number_or(41, 0.0)?, entity.number_or(42, TAU)?]);
            (vec![arc], is_whole, Affine::IDENTITY)
        }
        "LWPOLYLINE" => {
            let points = entity.points(10)?;
            let (mut bulges, mut begun) = (vec![0.0; points.len()], 0);
            for pair in entity.0 {
                begun += usize::from(pair.code == 10);
                if pair.code == 42 && begun > 0 {
                    bulges[begun - 1] = pair.number()?;
                }
            }
            (bulged(&points, &bulges, is_closed()?), is_closed()?, own_plane(entity)?)
        }
        "POLYLINE" if entity.flags()? & MESH == 0 => {
            let (mut points, mut bulges, mut heights) = (Vec::new(), Vec::new(), Vec::new());
            for vertex in followers.iter().take_while(|record| record.kind() == "VERTEX") {
                if vertex.flags()? & FRAME_VERTEX == 0 {
                    points.push(vertex.point(10)?);
                    bulges.push(vertex.number_or(42, 0.0)?);
                    heights.push(vertex.number_or(30, 0.0)?);
                }
            }
            require_level(entity, &heights, &points)?;
            let map = if entity.flags()? & SPACE_POLYLINE == 0 { own_plane(entity)? } else { Affine::IDENTITY };
            (bulged(&points, &bulges, is_closed()?), is_closed()?, map)
        }
        "SPLINE" => {
            require_level(entity, &entity.numbers(30)?, &entity.points(10)?)?;
            require_level(entity, &entity.numbers(31)?, &entity.points(11)?)?;
            // Whether it closes shows in its ends, and the flag is not always true to them.
            (nurbs::segments(entity, is_closed()?)?, false, Affine::IDENTITY)
        }
        _ => return Ok(None),
    };
    Ok(Some(
        Piece::new(segments, if is_closed { Closure::Closed } else { Closure::Open }, entity.line()).transformed(map),
    ))
}

fn out_of_plane(entity: Record) -> Fault {
    entity
        .fault("this entity does not lie parallel to the xy plane; draw the cross-section in that plane, or flatten it")
}

/// The map from an entity's own coordinates. Mirroring in CAD turns its normal downward, which reverses x.
pub(super) fn own_plane(entity: Record) -> Result<Affine, Fault> {
    let (tilt, up) = (entity.number_or(210, 0.0)?.hypot(entity.number_or(220, 0.0)?), entity.number_or(230, 1.0)?);
    if tilt > 1e-6 * up.abs() {
        return Err(out_of_plane(entity));
    }
    Ok(if up < 0.0 { Affine::FLIP_X } else { Affine::IDENTITY })
}

fn require_level(entity: Record, heights: &[f64], points: &[Vec2]) -> Result<(), Fault> {
    let rise = size(heights.iter().map(|&z| Vec2::new(z, 0.0)));
    if rise > 1e-3 * size(points.iter().copied()) + 1e-9 { Err(out_of_plane(entity)) } else { Ok(()) }
}

/// The arc that runs forward between two angles, and whether it is a whole turn.
fn arc(center: Vec2, axes: [Vec2; 2], [start, end]: [f64; 2]) -> (Segment, bool) {
    let sweep = (end - start).rem_euclid(TAU);
    let is_whole = sweep.min(TAU - sweep) < 1e-5 && (end - start).abs() > 1.0;
    (Segment::Arc { center, axes, start, sweep: if is_whole { TAU } else { sweep } }, is_whole)
}

/// A polyline. The bulge at a vertex is tan(θ/4) for the arc that leaves it, with θ counter-clockwise.
fn bulged(points: &[Vec2], bulges: &[f64], is_closed: bool) -> Vec<Segment> {
    let count = if is_closed { points.len() } else { points.len().saturating_sub(1) };
    let segment = |i: usize| {
        let (from, to, bulge) = (points[i], points[(i + 1) % points.len()], bulges[i]);
        if bulge.abs() < 1e-6 {
            return Segment::Line([from, to]);
        }
        let center = from.lerp(to, 0.5) + (to - from).turn_90() * ((1.0 / bulge - bulge) / 4.0);
        Segment::Arc { center, axes: [from - center, (from - center).turn_90()], start: 0.0, sweep: 4.0 * bulge.atan() }
    };
    (0..count).map(segment).collect()
}
