//! What the reader of each kind of file hands on: closed loops or the lines of walls, and their unit.

use super::join::{self, OR_A_WALL};
use super::piece::{Piece, Role};
use crate::fault::{Fault, Remarks};

/// What a file's lines stand for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// The outlines of solids.
    Bodies,
    /// The centre lines of thin walls.
    Walls,
}

/// The lines of a file, in its own unit and with y upward.
pub(super) struct Drawing {
    /// Such as "a DXF drawing".
    pub(super) kind: &'static str,
    /// Closed loops for bodies. For walls, the pieces as they are drawn.
    pub(super) pieces: Vec<Piece>,
    /// Less likely ways to read the file, for when `pieces` are no valid bodies.
    pub(super) alternatives: Vec<Vec<Piece>>,
    pub(super) unit: Unit,
}

/// What a file says about its unit of length.
pub(super) enum Unit {
    Stated {
        name: String,
        metres: f64,
    },
    /// A format's own default, which drawings seldom mean.
    Assumed {
        name: &'static str,
        metres: f64,
    },
    /// Bare numbers, which are SI as in a scene.
    Unstated,
    /// The format has a place for the unit, and it is empty.
    Omitted,
}

/// The pieces of a drawing that serve the `purpose`. The `hint` says what to try if there are none.
pub(super) fn serving(
    purpose: Purpose,
    mut pieces: Vec<Piece>,
    text: &str,
    hint: &str,
    remarks: &mut Remarks,
) -> Result<Vec<Piece>, Fault> {
    if purpose == Purpose::Bodies {
        let loops = join::loops(pieces, remarks).map_err(|(line, fault)| fault.on_line_of(line, text))?;
        if loops.is_empty() {
            return Err(Fault::new(format!("the drawing has no visible closed outline; {hint}; {OR_A_WALL}")));
        }
        return Ok(loops);
    }
    pieces.retain(|piece| piece.length() > 0.0);
    if pieces.is_empty() {
        return Err(Fault::new(format!("the drawing has no visible line or curve; {hint}")));
    }
    let is_hatch = |piece: &Piece| piece.role == Role::Hatch;
    if let Some(hatch) = pieces.iter().find(|piece| is_hatch(piece)).filter(|_| !pieces.iter().all(is_hatch)) {
        remarks.note(format!("left out the hatches, the first at line {}, since walls are drawn as lines", hatch.line));
        pieces.retain(|piece| !is_hatch(piece));
    }
    Ok(pieces)
}
