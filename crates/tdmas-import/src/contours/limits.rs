//! How many curves a file may give, how intricate, and of what size.

use tdmas_geom::Segment;

use super::drawing::Purpose;
use super::piece::{Piece, size, turn};
use crate::Fault;

/// The most corners of one outline. At ten unknowns to a corner, one matrix for this many takes 25 GB.
pub const MAX_CORNERS: usize = 4000;
/// A turn by more than this, in radians, is a corner to every solver. Slighter ones may sample a smooth curve.
pub const SHARP_TURN: f64 = 0.1;

const MAX_LOOPS: usize = 1000;
/// The most lines, arcs and cubics in all loops after fitting.
pub(super) const MAX_SEGMENTS: usize = 20_000;

/// Refuses too many of what the `noun` names. The fault is to be blamed on the line that comes with it.
pub(super) fn require_few(pieces: &[Piece], noun: &str) -> Result<(), (usize, Fault)> {
    let fault = || Fault::new(format!("the file has more than the limit of {MAX_LOOPS} {noun}s; keep fewer"));
    pieces.get(MAX_LOOPS).map_or(Ok(()), |extra| Err((extra.line, fault())))
}

pub(super) fn require_sane_size(piece: &Piece, scale: f64, noun: &str) -> Result<(), Fault> {
    let size = size(piece.landmarks());
    if size > 0.0 && !(1e-10..=1e10).contains(&(size * scale)) {
        return Err(Fault::new(format!("this {noun} is {:.3e} m across; check its numbers and `scale`", size * scale)));
    }
    if piece.ends()[0].length() > 1e7 * size && size > 0.0 {
        return Err(Fault::new(format!(
            "this {noun} is over ten million times its size from the origin; move it closer"
        )));
    }
    Ok(())
}

/// Refuses a fitted curve from its counts, since the search for crossings among long, crowded edges is quadratic.
pub(super) fn excess(segments: &[Segment], room: usize, purpose: Purpose) -> Option<Fault> {
    let joints = segments.iter().zip(segments.iter().cycle().skip(1));
    let turns = joints.map(|(before, after)| turn(before.jet(1.0).velocity, after.jet(0.0).velocity));
    let corners = turns.filter(|turn| turn.abs() > SHARP_TURN).count();
    if corners > MAX_CORNERS {
        let (noun, remedy) = words(purpose);
        let message =
            format!("the {noun} has {corners} corners, beyond the limit of {MAX_CORNERS}; simplify it, and {remedy}");
        return Some(Fault::new(message));
    }
    (segments.len() > room).then(|| too_many_segments(purpose))
}

pub(super) fn too_many_segments(purpose: Purpose) -> Fault {
    let (noun, remedy) = words(purpose);
    Fault::new(format!(
        "the {noun}s need more than the limit of {MAX_SEGMENTS} lines and curves; simplify them, and {remedy}"
    ))
}

fn words(purpose: Purpose) -> (&'static str, &'static str) {
    match purpose {
        Purpose::Bodies => ("outline", "check that the points are in order around each body"),
        Purpose::Walls => ("wall", "check that the points are in order along each wall, and have enough digits"),
    }
}
