//! The geometry of DXF entities that are curves.

use std::f64::consts::TAU;

use kurbo::{Affine, Vec2};
use tdmas_geom::Segment;

use super::nurbs::{self, Spline};
use super::records::Record;
use super::space::{Refusal, Space, cross, normal};
use crate::contours::piece::{Closure, Piece, polyline};

const CLOSED: u32 = 1;
const SPACE_POLYLINE: u32 = 8;
const MESH: u32 = 16 | 64;
/// A vertex of the frame of a smoothed polyline, which is not on the curve.
const FRAME_VERTEX: u32 = 16;

/// A piece in an entity's own plane, and the map from there to the drawing's.
type Placed = (Piece, Affine);

/// What an entity draws in this `space`, if it is a curve. `followers` are the records after it.
pub(super) fn piece(entity: Record, followers: &[Record], space: Space) -> Result<Option<Placed>, Refusal> {
    Ok(Some(match entity.kind() {
        "LINE" => {
            let ends = space.level_points(&[entity.position(10)?, entity.position(11)?])?;
            (piece_of(entity, polyline(&ends), false), Affine::IDENTITY)
        }
        "CIRCLE" | "ARC" => {
            let radius = Vec2::new(entity.number(40)?, 0.0);
            let angles = if entity.kind() == "ARC" { [entity.number(50)?, entity.number(51)?] } else { [0.0, 360.0] };
            let (arc, is_whole) = arc(entity.point(10)?, [radius, radius.turn_90()], angles.map(f64::to_radians));
            (piece_of(entity, vec![arc], is_whole), own_plane(entity, space, entity.number_or(30, 0.0)?)?)
        }
        "ELLIPSE" => {
            // Its centre and axis are in world coordinates, and only its minor axis follows from its normal.
            let (major, normal, ratio) = (entity.position(11)?, normal(entity)?, entity.number(40)?);
            let axes = [major, cross(normal, major).map(|part| part * ratio), normal];
            let range = [entity.number_or(41, 0.0)?, entity.number_or(42, TAU)?];
            let (arc, is_whole) = arc(Vec2::ZERO, [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)], range);
            (piece_of(entity, vec![arc], is_whole), (space * Space::with_axes(axes, entity.position(10)?)).plane(0.0)?)
        }
        "LWPOLYLINE" => {
            let (starts, ends) = (entity.per_vertex(10, 40, 0.0)?, entity.per_vertex(10, 41, 0.0)?);
            let mut widths: Vec<[f64; 2]> = starts.into_iter().zip(ends).map(<[f64; 2]>::from).collect();
            if widths.iter().all(|&pair| pair == [0.0; 2]) {
                widths.fill([entity.number_or(43, 0.0)?; 2]);
            }
            let piece = wide_polyline(entity, &entity.points(10)?, &entity.per_vertex(10, 42, 0.0)?, widths)?;
            (piece, own_plane(entity, space, entity.number_or(38, 0.0)?)?)
        }
        "POLYLINE" if entity.flags()? & MESH == 0 => old_polyline(entity, followers, space)?,
        "SPLINE" => spline(entity, space)?,
        _ => return Ok(None),
    }))
}

/// The map from the plane at this `height` in an entity's own coordinates.
pub(super) fn own_plane(entity: Record, space: Space, height: f64) -> Result<Affine, Refusal> {
    (space * Space::of_entity(entity)?).plane(height)
}

fn piece_of(entity: Record, segments: Vec<Segment>, is_closed: bool) -> Piece {
    Piece::new(segments, if is_closed { Closure::Closed } else { Closure::Open }, entity.line())
}

/// The `widths` are those at both ends of the segment that leaves each vertex.
fn wide_polyline(entity: Record, points: &[Vec2], bulges: &[f64], mut widths: Vec<[f64; 2]>) -> Result<Piece, Refusal> {
    let is_closed = entity.flags()? & CLOSED != 0;
    let piece = piece_of(entity, bulged(points, bulges, is_closed), is_closed);
    widths.truncate(piece.segments.len());
    if widths.iter().flatten().any(|&width| width < 0.0) {
        return Err(entity.fault("this polyline has a negative width; correct it").into());
    }
    Ok(if widths.iter().all(|&pair| pair == [0.0; 2]) { piece } else { Piece { widths, ..piece } })
}

/// A polyline whose vertices are records of their own.
fn old_polyline(entity: Record, followers: &[Record], space: Space) -> Result<Placed, Refusal> {
    let usual = [entity.number_or(40, 0.0)?, entity.number_or(41, 0.0)?];
    let (mut positions, mut bulges, mut widths) = (Vec::new(), Vec::new(), Vec::new());
    for vertex in followers.iter().take_while(|record| record.kind() == "VERTEX") {
        if vertex.flags()? & FRAME_VERTEX == 0 {
            positions.push(vertex.position(10)?);
            bulges.push(vertex.number_or(42, 0.0)?);
            widths.push([vertex.number_or(40, usual[0])?, vertex.number_or(41, usual[1])?]);
        }
    }
    // Some programs write a polyline in space without its flag.
    let is_flat = positions.windows(2).all(|pair| pair[0][2] == pair[1][2]);
    let is_plain = bulges.iter().chain(widths.iter().flatten()).all(|&number| number == 0.0);
    if entity.flags()? & SPACE_POLYLINE != 0 {
        let points = space.level_points(&positions)?;
        return Ok((wide_polyline(entity, &points, &bulges, Vec::new())?, Affine::IDENTITY));
    } else if !is_flat {
        let points = (space * Space::of_entity(entity)?).level_points(&positions)?;
        if is_plain {
            return Ok((wide_polyline(entity, &points, &bulges, Vec::new())?, Affine::IDENTITY));
        }
    }
    let points: Vec<Vec2> = positions.iter().map(|&[x, y, _]| Vec2::new(x, y)).collect();
    Ok((wide_polyline(entity, &points, &bulges, widths)?, own_plane(entity, space, entity.number_or(30, 0.0)?)?))
}

fn spline(entity: Record, space: Space) -> Result<Placed, Refusal> {
    let (controls, fit_points) = (entity.positions(10)?, entity.positions(11)?);
    // The curve through fit points changes if they are stretched, so it is found in the block's own plane if it can be.
    let height = controls.first().or(fit_points.first()).map_or(0.0, |position| position[2]);
    let is_flat = controls.iter().chain(&fit_points).all(|position| position[2] == height);
    let (space, map) = match space.plane(height) {
        Ok(map) if is_flat => (Space::of_plane(Affine::IDENTITY, 1.0, 0.0), map),
        _ => (space, Affine::IDENTITY),
    };
    let tangent = |code: i32| entity.positions(code).map(|all| all.first().map(|&tangent| space.direction(tangent)));
    let spline = Spline {
        degree: entity.number_or(71, 3.0)? as usize,
        is_closed: entity.flags()? & CLOSED != 0,
        knots: entity.numbers(40)?,
        weights: entity.numbers(41)?,
        controls: space.level_points(&controls)?,
        fit_points: space.level_points(&fit_points)?,
        tangents: [tangent(12)?, tangent(13)?],
    };
    // Whether it closes shows in its ends, and the flag is not always true to them.
    Ok((piece_of(entity, nurbs::segments(entity, spline)?, false), map))
}

/// The arc that runs forward between two angles, and whether it is a whole turn.
pub(super) fn arc(center: Vec2, axes: [Vec2; 2], [start, end]: [f64; 2]) -> (Segment, bool) {
    let sweep = (end - start).rem_euclid(TAU);
    let is_whole = sweep.min(TAU - sweep) < 1e-5 && (end - start).abs() > 1.0;
    (Segment::Arc { center, axes, start, sweep: if is_whole { TAU } else { sweep } }, is_whole)
}

/// A polyline. The bulge at a vertex is tan(θ/4) for the arc that leaves it, with θ counter-clockwise.
pub(super) fn bulged(points: &[Vec2], bulges: &[f64], is_closed: bool) -> Vec<Segment> {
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
