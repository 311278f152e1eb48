//! What the reader of each kind of file hands on: closed loops, and their unit.

use super::join;
use super::piece::Piece;
use crate::fault::{Fault, Remarks};

/// The loops of a file, in its own unit and with y upward.
pub(super) struct Drawing {
    /// Such as "a DXF drawing".
    pub(super) kind: &'static str,
    pub(super) loops: Vec<Piece>,
    /// Less likely ways to read the file, for when `loops` are no valid bodies.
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

/// The closed loops among the pieces of a drawing. The `hint` says what else might have been meant as one.
pub(super) fn closed_loops(
    pieces: Vec<Piece>,
    text: &str,
    hint: &str,
    remarks: &mut Remarks,
) -> Result<Vec<Piece>, Fault> {
    let loops = join::loops(pieces, remarks).map_err(|(line, fault)| fault.on_line_of(line, text))?;
    if loops.is_empty() {
        return Err(Fault::new(format!("the drawing has no visible closed outline; {hint}")));
    }
    Ok(loops)
}
