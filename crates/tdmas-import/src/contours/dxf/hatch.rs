//! The boundaries of a hatch, in its own plane.

use std::f64::consts::TAU;

use kurbo::Vec2;
use tdmas_geom::Segment;

use super::entities::{arc, bulged};
use super::nurbs::{self, Spline};
use super::records::Record;
use crate::contours::join;
use crate::contours::piece::{Closure, Piece, Role};
use crate::{Fault, Remarks};

const POLYLINE_PATH: u32 = 2;
/// The blank box around a text that lies in the hatch.
const TEXT_BOX: u32 = 8;

/// The height of its plane.
pub(super) fn elevation(hatch: Record) -> Result<f64, Fault> {
    hatch.number_or(30, 0.0)
}

pub(super) fn boundaries(hatch: Record) -> Result<Vec<Piece>, Fault> {
    // The style, the pattern and the seed points follow the paths, and use the same codes.
    let end = hatch.0.iter().position(|pair| [75, 76, 98].contains(&pair.code)).unwrap_or(hatch.0.len());
    let piece = |segments, closure| Piece { role: Role::Hatch, ..Piece::new(segments, closure, hatch.line()) };
    let mut loops = Vec::new();
    for path in Record(&hatch.0[..end]).parts(92) {
        let flags = path.number(92)? as u32;
        let mut pieces = if flags & TEXT_BOX != 0 {
            continue;
        } else if flags & POLYLINE_PATH != 0 {
            vec![piece(bulged(&path.points(10)?, &path.per_vertex(10, 42, 0.0)?, true), Closure::Closed)]
        } else {
            path.parts(72).map(|part| Ok(piece(edge(part)?, Closure::Open))).collect::<Result<_, Fault>>()?
        };
        pieces.retain(|piece| !piece.segments.is_empty());
        if !pieces.iter().flat_map(Piece::landmarks).all(|point| point.length() < 1e30) {
            return Err(hatch.fault("a coordinate is not finite, or is beyond 1e30; correct it"));
        }
        // Edges need not be in order, nor run one way.
        let mut remarks = Remarks::default();
        match join::loops(pieces, &mut remarks) {
            Ok(joined) if remarks.warnings.is_empty() => loops.extend(joined),
            _ => return Err(hatch.fault("the edges of this hatch form no closed boundary; draw its outline")),
        }
    }
    Ok(loops)
}

fn edge(edge: Record) -> Result<Vec<Segment>, Fault> {
    // An edge that runs clockwise has its angles measured clockwise too.
    let angles = || {
        let [start, end] = [edge.number(50)?, edge.number(51)?].map(f64::to_radians);
        Ok::<_, Fault>(if edge.number_or(73, 1.0)? == 0.0 { [-end, -start] } else { [start, end] })
    };
    Ok(match edge.number(72)? as u32 {
        1 => vec![Segment::Line([edge.point(10)?, edge.point(11)?])],
        2 => {
            let radius = Vec2::new(edge.number(40)?, 0.0);
            vec![arc(edge.point(10)?, [radius, radius.turn_90()], angles()?).0]
        }
        3 => {
            // These are true angles θ, and the parameter t has tan t = tan θ / ratio, in the same turn.
            let (major, ratio) = (edge.point(11)?, edge.number(40)?);
            let parameter = |angle: f64| {
                let principal = angle.sin().atan2(ratio * angle.cos());
                principal + TAU * ((angle - principal) / TAU).round()
            };
            vec![arc(edge.point(10)?, [major, major.turn_90() * ratio], angles()?.map(parameter)).0]
        }
        4 => {
            let spline = Spline {
                degree: edge.number_or(94, 3.0)? as usize,
                is_closed: edge.number_or(74, 0.0)? != 0.0,
                knots: edge.numbers(40)?,
                weights: edge.numbers(42)?,
                controls: edge.points(10)?,
                fit_points: edge.points(11)?,
                tangents: [edge.points(12)?.first().copied(), edge.points(13)?.first().copied()],
            };
            nurbs::segments(edge, spline)?
        }
        _ => return Err(edge.fault("this edge of a hatch is of no known type; export the drawing again")),
    })
}
