//! From closed loops to bodies that do not overlap.

use kurbo::{Affine, Vec2};
use tdmas_geom::{Contour, Segment, ShapeError};

use super::fit::{Fidelity, fit};
use super::piece::{Piece, place, size, transformed, turn};
use crate::fault::counted;
use crate::units::with_prefix;
use crate::{Fault, Remarks};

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
/// Loops within this share of their size of each other are the same.
const SAME_LOOP: f64 = 2e-4;
/// Only so many loops are described one by one.
const DESCRIBED: usize = 8;

/// A loop, and what is to be said of it.
struct Body {
    contour: Contour,
    line: usize,
    description: String,
    warnings: Vec<String>,
}

/// The bodies that `loops` bound, at `scale` metres to the unit. A fault is to be blamed on the line that comes with it.
pub(super) fn build(
    loops: &[Piece],
    scale: f64,
    corner_angle: Option<f64>,
    remarks: &mut Remarks,
) -> Result<Vec<Contour>, (usize, Fault)> {
    if let Some(extra) = loops.get(MAX_LOOPS) {
        return Err((
            extra.line,
            Fault::new(format!("the file has more than the limit of {MAX_LOOPS} loops; keep fewer")),
        ));
    }
    let mut room = MAX_SEGMENTS;
    let bodies =
        loops.iter().map(|piece| body(piece, scale, corner_angle, &mut room).map_err(|fault| (piece.line, fault)));
    let bodies = outermost(bodies.collect::<Result<_, _>>()?, scale, remarks)?;
    let is_alone = bodies.len() == 1;
    for (index, body) in bodies.iter().enumerate() {
        let name = if is_alone { "the outline".to_owned() } else { format!("the loop at line {}", body.line) };
        if index < DESCRIBED {
            remarks.note(format!("{name} {}", body.description));
        }
        if remarks.warnings.len() < DESCRIBED {
            body.warnings.iter().for_each(|warning| remarks.warn(format!("{name} {warning}")));
        }
    }
    if bodies.len() > DESCRIBED {
        let rest: usize = bodies[DESCRIBED..].iter().map(|body| corners(&body.contour)).sum();
        remarks.note(format!("the other loops have {} in all", counted(rest, "corner")));
    }
    Ok(bodies.into_iter().map(|body| body.contour).collect())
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
        let mut description = format!("has {}", counted(corners(&contour), "corner"));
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
        return Ok(Body { contour, line: piece.line, description, warnings });
    }
    Err(Fault::new(match failure {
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

/// The bodies that lie in no other, in the file's order.
fn outermost(bodies: Vec<Body>, scale: f64, remarks: &mut Remarks) -> Result<Vec<Body>, (usize, Fault)> {
    let boxes: Vec<_> = bodies.iter().map(|body| body.contour.bounds()).collect();
    let outlines: Vec<Vec<Vec2>> = bodies.iter().map(|body| body.contour.outline()).collect();
    let area =
        |i: usize| outlines[i].windows(2).map(|p| (p[0] - outlines[i][0]).cross(p[1] - outlines[i][0])).sum::<f64>();
    let areas: Vec<f64> = (0..bodies.len()).map(area).collect();
    let mut by_size: Vec<usize> = (0..bodies.len()).collect();
    by_size.sort_by(|&a, &b| areas[b].total_cmp(&areas[a]));
    let (mut kept, mut inside, mut repeats): (Vec<usize>, Vec<[usize; 2]>, usize) = (Vec::new(), Vec::new(), 0);
    for inner in by_size {
        let near = kept.iter().filter(|&&outer| boxes[outer].overlaps(boxes[inner]));
        let mut shared =
            near.filter_map(|&outer| Some((outer, bodies[outer].contour.overlap(&bodies[inner].contour)?)));
        let Some((outer, point)) = shared.next() else {
            kept.push(inner);
            continue;
        };
        let slack = SAME_LOOP * boxes[outer].size().max_side();
        let distances = outlines[inner].iter().map(|&point| bodies[outer].contour.nearest(point).signed_distance);
        let (least, most) = distances.fold((f64::INFINITY, f64::NEG_INFINITY), |(a, b), d| (a.min(d), b.max(d)));
        if most > slack {
            let message = format!(
                "this loop crosses or touches the one at line {}, at {}; unite them into one outline, or move them apart",
                bodies[outer].line,
                place(point / scale)
            );
            return Err((bodies[inner].line, Fault::new(message)));
        } else if least >= -slack && areas[inner] > 0.9 * areas[outer] {
            repeats += 1;
        } else {
            inside.push([bodies[inner].line, bodies[outer].line]);
        }
    }
    if repeats > 0 {
        remarks.note(format!("left out {} drawn twice", counted(repeats, "loop")));
    }
    if let Some([inner, outer]) = inside.iter().min() {
        let others = if inside.len() > 1 {
            format!(", with {} like it", counted(inside.len() - 1, "other"))
        } else {
            String::new()
        };
        remarks.warn(format!(
            "the loop at line {inner} lies inside the one at line {outer} and is left out{others}: the outer one is \
             taken as a solid conductor, which no field passes through; if it is only a frame, delete it"
        ));
    }
    Ok(bodies.into_iter().enumerate().filter(|(index, _)| kept.contains(index)).map(|(_, body)| body).collect())
}
