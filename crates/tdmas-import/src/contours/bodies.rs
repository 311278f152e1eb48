//! From closed loops to bodies that do not overlap.

use tdmas_geom::{Contour, ShapeError};

use super::account::{Account, describe, doubt_layers};
use super::drawing::Purpose;
use super::fit::{Fidelity, fit};
use super::join::OR_A_WALL;
use super::layers::or_choose;
use super::limits::{self, MAX_SEGMENTS, excess};
use super::nesting::outermost;
use super::overshoot;
use super::piece::{Piece, Role, contour, place, scaled, size};
use crate::units::with_prefix;
use crate::{Fault, Remarks};

/// A pen wider than this share of a loop's size shows a body that is clearly larger than the loop.
const BROAD_PEN: f64 = 0.05;
/// A loop, and what is to be said of it.
struct Body {
    contour: Contour,
    account: Account,
}

/// The bodies that `loops` bound, at `scale` metres to the unit. A fault is to be blamed on the line that comes with it.
pub(super) fn build(
    loops: &[Piece],
    scale: f64,
    corner_angle: Option<f64>,
    are_layers_picked: bool,
    remarks: &mut Remarks,
) -> Result<Vec<Contour>, (usize, Fault)> {
    limits::require_few(loops, "loop")?;
    let mut room = MAX_SEGMENTS;
    let has_drawn_loops = loops.iter().any(|piece| piece.role != Role::Hatch);
    let (mut bodies, mut broken_hatch) = (Vec::new(), None);
    for (index, piece) in loops.iter().enumerate() {
        if index > 0 && overshoot::runs_on(&loops[index - 1], piece) {
            continue;
        }
        match healed_body(piece, scale, corner_angle, &mut room) {
            Ok(body) => bodies.push((piece, body)),
            Err(fault) if piece.role == Role::Hatch && has_drawn_loops => {
                broken_hatch.get_or_insert((piece, fault));
            }
            Err(fault) => return Err((piece.line, fault)),
        }
    }
    let contours: Vec<_> = bodies.iter().map(|(piece, body)| (*piece, &body.contour)).collect();
    let mut is_kept = outermost(&contours, scale, remarks)?.into_iter();
    bodies.retain(|_| is_kept.next() == Some(true));
    if let Some((piece, fault)) = broken_hatch {
        remarks.warn(format!("left out a boundary of the hatch at line {}: {fault}", piece.line));
    }
    if !are_layers_picked {
        doubt_layers(bodies.iter().map(|(piece, _)| *piece), "bodies", remarks);
    }
    for (piece, body) in &mut bodies {
        body.account.warnings.extend(doubt_edge(piece, has_drawn_loops, scale));
    }
    describe(bodies.iter().map(|(piece, body)| (*piece, &body.account)), "the outline", "loop", remarks);
    Ok(bodies.into_iter().map(|(_, body)| body.contour).collect())
}

/// Why a loop may not be the edge of a body as the drawing shows it.
fn doubt_edge(piece: &Piece, has_drawn_loops: bool, scale: f64) -> Option<String> {
    match piece.role {
        Role::Hatch if has_drawn_loops => Some(format!(
            "exists only as a hatch, and is solved as a body; if it is annotation, delete it{}",
            or_choose([&piece.names])
        )),
        Role::Ring { is_hollow: true } => Some(
            "is the outer edge of a wide polyline, whose hole is left out: it is taken as a solid conductor".to_owned(),
        ),
        _ if piece.pen > BROAD_PEN * size(piece.landmarks()) => Some(format!(
            "is the centre line of a stroke {} wide; if the stroke is part of the body, convert it to a path",
            with_prefix(piece.pen * scale, "m")
        )),
        _ => None,
    }
}

/// The body of a loop whose end may overshoot its start.
fn healed_body(piece: &Piece, scale: f64, corner_angle: Option<f64>, room: &mut usize) -> Result<Body, Fault> {
    body(&overshoot::trimmed(piece), scale, corner_angle, room).or_else(|fault| {
        let shorter = overshoot::without_closing_sliver(piece);
        shorter.and_then(|piece| body(&piece, scale, corner_angle, room).ok()).ok_or(fault)
    })
}

fn body(piece: &Piece, scale: f64, corner_angle: Option<f64>, room: &mut usize) -> Result<Body, Fault> {
    limits::require_sane_size(piece, scale, "loop")?;
    let mut failure = ShapeError::NoArea;
    for fidelity in [Fidelity::Smoothed, Fidelity::Close, Fidelity::Polygon] {
        let fit = fit(piece, corner_angle, fidelity);
        match excess(&fit.segments, *room, Purpose::Bodies) {
            Some(fault) if fidelity == Fidelity::Smoothed => return Err(fault),
            Some(_) => continue,
            None => {}
        }
        let contour = match contour(&scaled(&fit.segments, scale)) {
            Ok(contour) => contour,
            Err(error) => {
                failure = error;
                continue;
            }
        };
        *room -= fit.segments.len();
        let origin = match piece.role {
            Role::Outline => "",
            Role::Hatch => "is the boundary of a hatch, ",
            Role::Strip | Role::Ring { .. } => "is the edge of a wide polyline, ",
        };
        let mut account = Account::of(piece, &fit, contour.joints(), scale, corner_angle, fidelity);
        account.description.insert_str(0, origin);
        return Ok(Body { contour, account });
    }
    Err(Fault::new(match failure {
        ShapeError::SelfCrossing(point) if piece.role != Role::Outline || piece.names.is_named() => format!(
            "the outline that starts here{} crosses itself at {}; redraw it there{}",
            piece.names,
            place(point / scale),
            or_choose([&piece.names])
        ),
        ShapeError::SelfCrossing(point) => format!(
            "the outline that starts here crosses itself at {}; list its points in order around the body, and part \
             several loops by blank lines",
            place(point / scale)
        ),
        ShapeError::Open(point) => {
            format!("the outline that starts here has a gap at {}; close it", place(point / scale))
        }
        ShapeError::NoArea => format!("{failure}; {OR_A_WALL}"),
        other => other.to_string(),
    }))
}
