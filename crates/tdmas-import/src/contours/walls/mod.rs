//! From the pieces of a drawing to thin walls, which may be open, and may meet, cross and hold each other.

mod chains;
mod contacts;
mod near;

use tdmas_geom::{Curve, ShapeError};

use super::ContourOptions;
use super::account::{Account, describe, doubt_layers};
use super::drawing::{Drawing, Purpose};
use super::fit::{Fidelity, fit_wall};
use super::limits::{self, MAX_SEGMENTS, excess};
use super::piece::{Closure, Piece, WIDEST_WALL_GAP, contour, ends, place, scaled, size};
use super::points;
use crate::fault::counted;
use crate::units::with_prefix;
use crate::{Fault, Remarks};

/// A list whose ends are within this many of its longest step may lack the point that closes it.
const NEARLY_CLOSED: f64 = 1.5;

/// A curve, and what is to be said of it.
struct Wall<'a> {
    piece: &'a Piece,
    curve: Curve,
    account: Account,
}

/// The walls of a drawing, at `scale` metres to the unit. A fault is to be blamed on the line that comes with it.
pub(super) fn build(
    drawing: Drawing,
    scale: f64,
    options: &ContourOptions,
    remarks: &mut Remarks,
) -> Result<Vec<Curve>, (usize, Fault)> {
    let (first_line, whole) = (drawing.pieces[0].line, size(drawing.pieces.iter().flat_map(Piece::landmarks)));
    let gap = WIDEST_WALL_GAP * whole;
    let (mut chains, mut repeats) = chains::join(drawing.pieces, whole, remarks);
    if chains.is_empty() {
        return Err((first_line, Fault::new("every line is too short to be seen in the whole; check the coordinates")));
    }
    limits::require_few(&chains, "wall")?;
    for chain in &chains {
        limits::require_sane_size(chain, scale, "wall").map_err(|fault| (chain.line, fault))?;
    }
    let held = contacts::settle(&mut chains, gap)?;
    let (mut walls, mut room) = (Vec::<Wall>::new(), MAX_SEGMENTS);
    for (chain, is_held) in chains.iter().zip(&held) {
        let mut wall = wall(chain, is_held, scale, options.corner_angle.map(f64::to_radians), &mut room)
            .map_err(|fault| (chain.line, fault))?;
        if walls.iter().any(|other| coincide(&other.curve, &wall.curve, gap * scale)) {
            repeats += 1;
            continue;
        }
        if drawing.kind == points::KIND {
            wall.account.warnings.extend(doubt_opening(chain, is_held, scale));
        }
        walls.push(wall);
    }
    report(&walls, repeats, !options.layers.is_empty(), remarks);
    Ok(walls.into_iter().map(|wall| wall.curve).collect())
}

/// Whether it is a contour, or a loop that crosses itself.
pub(super) fn is_closed(curve: &Curve) -> bool {
    curve.ends().is_none_or(|[start, end]| (end - start).length() <= 1e-9 * curve.length())
}

fn report(walls: &[Wall], repeats: usize, are_layers_picked: bool, remarks: &mut Remarks) {
    let pieces = || walls.iter().map(|wall| wall.piece);
    if repeats > 0 {
        remarks.note(format!("left out {} drawn twice", counted(repeats, "piece")));
    }
    if let Some(piece) = pieces().find(|piece| piece.closure == Closure::Filled && !piece.is_straight()) {
        remarks.note(format!(
            "the filled path at line {}{} is open, and stays so as a wall, like any other such path",
            piece.line, piece.names
        ));
    }
    if pieces().any(|piece| piece.pen > 0.0) {
        remarks.note(
            "strokes and wide polylines give their centre lines; the scene's `thickness` is used, not their width",
        );
    }
    if !are_layers_picked {
        doubt_layers(pieces(), "walls", remarks);
    }
    describe(walls.iter().map(|wall| (wall.piece, &wall.account)), "the wall", "wall", remarks);
}

fn wall<'a>(
    piece: &'a Piece,
    is_held: &[bool],
    scale: f64,
    corner_angle: Option<f64>,
    room: &mut usize,
) -> Result<Wall<'a>, Fault> {
    let smooth = fit_wall(piece, is_held, corner_angle, Fidelity::Smoothed);
    if let Some(fault) = excess(&smooth.segments, *room, Purpose::Walls) {
        return Err(fault);
    }
    let segments = scaled(&smooth.segments, scale);
    let as_polygon = || {
        let fit = fit_wall(piece, is_held, corner_angle, Fidelity::Polygon);
        excess(&fit.segments, *room, Purpose::Walls).is_none().then_some(())?;
        Some((Ok(contour(&scaled(&fit.segments, scale)).ok()?.into()), fit, Fidelity::Polygon))
    };
    let (curve, fit, fidelity) = match (piece.closure == Closure::Closed).then(|| contour(&segments)) {
        Some(Ok(contour)) => (Ok(contour.into()), smooth, Fidelity::Smoothed),
        failure => {
            failure.and_then(|_| as_polygon()).unwrap_or_else(|| (Curve::open(&segments), smooth, Fidelity::Smoothed))
        }
    };
    let curve = curve.map_err(|error| match error {
        ShapeError::Open(point) => {
            Fault::new(format!("the wall that starts here has a gap at {}; redraw it there", place(point / scale)))
        }
        other => Fault::new(other.to_string()),
    })?;
    *room -= fit.segments.len();
    let mut account = Account::of(piece, &fit, curve.joints(), scale, corner_angle, fidelity);
    let kind = match (piece.closure, curve.contour()) {
        (Closure::Closed, Some(_)) => "is closed, ",
        (Closure::Closed, None) => "is closed, meets itself, ",
        _ => "is open, ",
    };
    account.description.insert_str(0, kind);
    if fit.is_rough {
        let warning = "follows points that look rounded or noisy, since a wall is never smoothed; write more digits, or \
                       fewer points";
        account.warnings.push(warning.to_owned());
    }
    Ok(Wall { piece, curve, account })
}

/// Whether two curves are one, within `gap`, wherever each starts and whichever way it runs.
fn coincide(first: &Curve, second: &Curve, gap: f64) -> bool {
    let sides = |curve: &Curve| [curve.bounds().x0, curve.bounds().x1, curve.bounds().y0, curve.bounds().y1];
    let lies_on =
        |own: &Curve, other: &Curve| own.outline().iter().all(|&point| other.nearest(point).signed_distance <= gap);
    (first.length() - second.length()).abs() <= gap
        && sides(first).into_iter().zip(sides(second)).all(|(a, b)| (a - b).abs() <= gap + 1e-3 * first.length())
        && lies_on(first, second)
        && lies_on(second, first)
}

/// A list for a solid need not repeat its first point, so the same list may well be given for a closed wall.
fn doubt_opening(chain: &Piece, is_held: &[bool], scale: f64) -> Option<String> {
    let span = |[from, to]: [kurbo::Vec2; 2]| (to - from).length();
    let longest = chain.segments.iter().map(|segment| span(ends(segment))).fold(0.0, f64::max);
    let is_branch = is_held[0] && is_held[chain.segments.len()];
    let is_open = chain.closure != Closure::Closed && !is_branch && !chain.is_straight();
    (is_open && span(chain.ends()) <= NEARLY_CLOSED * longest).then(|| {
        format!(
            "is open, with {} between its ends; to close it, repeat the first point at the end",
            with_prefix(span(chain.ends()) * scale, "m")
        )
    })
}
