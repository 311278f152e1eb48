//! From closed loops to bodies that do not overlap.

use std::collections::BTreeMap;

use kurbo::Affine;
use tdmas_geom::{Contour, Segment, ShapeError};

use super::fit::{Fidelity, fit};
use super::layers::or_choose;
use super::nesting::outermost;
use super::overshoot;
use super::piece::{Piece, Role, place, size, transformed, turn};
use crate::fault::counted;
use crate::units::with_prefix;
use crate::{Fault, Remarks, quote};

/// The most corners of one outline. At ten unknowns to a corner, one matrix for this many takes 25 GB.
pub const MAX_CORNERS: usize = 4000;
/// A turn by more than this, in radians, is a corner to every solver. Slighter ones may sample a smooth curve.
pub const SHARP_TURN: f64 = 0.1;

const MAX_LOOPS: usize = 1000;
/// The most lines, arcs and cubics in all loops after fitting.
const MAX_SEGMENTS: usize = 20_000;
/// A curve that leaves the lines between its points by this share of its size might have been meant as a polygon.
const COARSE_SAMPLING: f64 = 3e-3;
/// A fit this far from its points, as a share of its size, earns a warning.
const ROUGH_FIT: f64 = 2e-3;
/// A pen wider than this share of a loop's size shows a body that is clearly larger than the loop.
const BROAD_PEN: f64 = 0.05;
/// Only so many loops are described one by one.
const DESCRIBED: usize = 8;

/// A loop, and what is to be said of it.
struct Body {
    contour: Contour,
    description: String,
    warnings: Vec<String>,
}

/// The bodies that `loops` bound, at `scale` metres to the unit. A fault is to be blamed on the line that comes with it.
pub(super) fn build(
    loops: &[Piece],
    scale: f64,
    corner_angle: Option<f64>,
    are_layers_picked: bool,
    remarks: &mut Remarks,
) -> Result<Vec<Contour>, (usize, Fault)> {
    if let Some(extra) = loops.get(MAX_LOOPS) {
        return Err((
            extra.line,
            Fault::new(format!("the file has more than the limit of {MAX_LOOPS} loops; keep fewer")),
        ));
    }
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
        doubt_layers(bodies.iter().map(|(piece, _)| *piece), remarks);
    }
    let is_alone = bodies.len() == 1;
    for (index, (piece, body)) in bodies.iter_mut().enumerate() {
        let name =
            if is_alone { "the outline".to_owned() } else { format!("the loop at line {}{}", piece.line, piece.names) };
        body.warnings.extend(doubt_edge(piece, has_drawn_loops, scale));
        if index < DESCRIBED {
            remarks.note(format!("{name} {}", body.description));
        }
        if remarks.warnings.len() < DESCRIBED {
            body.warnings.iter().for_each(|warning| remarks.warn(format!("{name} {warning}")));
        }
    }
    if bodies.len() > DESCRIBED {
        let rest: usize = bodies[DESCRIBED..].iter().map(|(_, body)| corners(&body.contour)).sum();
        remarks.note(format!("the other loops have {} in all", counted(rest, "corner")));
    }
    Ok(bodies.into_iter().map(|(_, body)| body.contour).collect())
}

/// Arrowheads, frames and symbols are closed loops too, and only their layer tells them from a part.
fn doubt_layers<'a>(bodies: impl Iterator<Item = &'a Piece>, remarks: &mut Remarks) {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    bodies.filter_map(|piece| piece.names.layer.as_deref()).for_each(|layer| *counts.entry(layer).or_default() += 1);
    if counts.len() > 1 {
        let each = counts.iter().take(2 * DESCRIBED).map(|(layer, count)| format!("{count} on `{}`", quote(layer)));
        remarks.warn(format!(
            "the bodies lie on {} layers ({}), and all are solved; if some are annotation, pick the layers to read \
             with `layers`",
            counts.len(),
            each.collect::<Vec<_>>().join(", ")
        ));
    }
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

fn corners(contour: &Contour) -> usize {
    contour.joints().iter().filter(|joint| joint.is_corner()).count()
}

/// Refuses a fitted loop from its counts, since the search for crossings among long, crowded edges is quadratic.
fn excess(segments: &[Segment], room: usize) -> Option<Fault> {
    const REMEDY: &str = "check that the points are in order around each body";
    let joints = segments.iter().zip(segments.iter().cycle().skip(1));
    let turns = joints.map(|(before, after)| turn(before.jet(1.0).velocity, after.jet(0.0).velocity));
    let corners = turns.filter(|turn| turn.abs() > SHARP_TURN).count();
    let message = if corners > MAX_CORNERS {
        format!("the outline has {corners} corners, beyond the limit of {MAX_CORNERS}; simplify it, and {REMEDY}")
    } else if segments.len() > room {
        format!("the outlines need more than the limit of {MAX_SEGMENTS} lines and curves; simplify them, and {REMEDY}")
    } else {
        return None;
    };
    Some(Fault::new(message))
}

/// The body of a loop whose end may overshoot its start.
fn healed_body(piece: &Piece, scale: f64, corner_angle: Option<f64>, room: &mut usize) -> Result<Body, Fault> {
    body(&overshoot::trimmed(piece), scale, corner_angle, room).or_else(|fault| {
        let shorter = overshoot::without_closing_sliver(piece);
        shorter.and_then(|piece| body(&piece, scale, corner_angle, room).ok()).ok_or(fault)
    })
}

fn body(piece: &Piece, scale: f64, corner_angle: Option<f64>, room: &mut usize) -> Result<Body, Fault> {
    let size = size(piece.landmarks());
    if size > 0.0 && !(1e-10..=1e10).contains(&(size * scale)) {
        return Err(Fault::new(format!("this loop is {:.3e} m across; check its numbers and `scale`", size * scale)));
    }
    if piece.ends()[0].length() > 1e7 * size && size > 0.0 {
        return Err(Fault::new("this loop is over ten million times its size from the origin; move it closer"));
    }
    let metres = |length: f64| with_prefix(length * scale, "m");
    let mut failure = ShapeError::NoArea;
    for fidelity in [Fidelity::Smoothed, Fidelity::Close, Fidelity::Polygon] {
        let fit = fit(piece, corner_angle, fidelity);
        match excess(&fit.segments, *room) {
            Some(fault) if fidelity == Fidelity::Smoothed => return Err(fault),
            Some(_) => continue,
            None => {}
        }
        let scaled: Vec<Segment> =
            fit.segments.iter().map(|segment| transformed(segment, Affine::scale(scale))).collect();
        let contour = match circle(&scaled).unwrap_or_else(|| Contour::path(&scaled)) {
            Ok(contour) => contour,
            Err(error) => {
                failure = error;
                continue;
            }
        };
        *room -= scaled.len();
        let origin = match piece.role {
            Role::Outline => "",
            Role::Hatch => "is the boundary of a hatch, ",
            Role::Strip | Role::Ring { .. } => "is the edge of a wide polyline, ",
        };
        let mut description = format!("{origin}has {}", counted(corners(&contour), "corner"));
        description += &match (fit.points, fit.distance > 1e-12 * size) {
            (0, _) => ", and is used as drawn".to_owned(),
            (points, false) => format!(", and passes through its {points} distinct points"),
            (points, true) => format!(", and lies within {} of its {points} distinct points", metres(fit.distance)),
        };
        let mut warnings = Vec::new();
        if fidelity == Fidelity::Polygon {
            warnings
                .push("is kept as a polygon, because a smooth curve through its points would cross itself".to_owned());
        }
        if fit.bulge > COARSE_SAMPLING * size && corner_angle.is_none() {
            warnings.push(format!(
                "is read as a curve, which lies up to {} from the straight lines between its few points; if it is a \
                 polygon, set `corner_angle_deg` to 0",
                metres(fit.bulge)
            ));
        }
        if fit.distance > ROUGH_FIT * size {
            warnings.push(format!(
                "is smoothed by up to {}, because its points look rounded or noisy; write more digits, or set \
                 `corner_angle_deg` to 0 if they are exact",
                metres(fit.distance)
            ));
        }
        return Ok(Body { contour, description, warnings });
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
        other => other.to_string(),
    }))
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
