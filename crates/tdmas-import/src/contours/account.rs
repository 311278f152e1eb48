//! What the user is told of each outline or wall that was read.

use std::collections::BTreeMap;

use tdmas_geom::Joint;

use super::fit::{Fidelity, Fit};
use super::piece::{Piece, size};
use crate::fault::counted;
use crate::units::with_prefix;
use crate::{Remarks, quote};

/// A curve that leaves the lines between its points by this share of its size might have been meant as a polygon.
const COARSE_SAMPLING: f64 = 3e-3;
/// A fit this far from its points, as a share of its size, earns a warning.
const ROUGH_FIT: f64 = 2e-3;
/// Only so many loops are described one by one.
const DESCRIBED: usize = 8;

/// What is to be said of one curve. Each text follows the curve's name.
pub(super) struct Account {
    corners: usize,
    pub(super) description: String,
    pub(super) warnings: Vec<String>,
}

impl Account {
    /// Of a `piece` whose `fit` gave a curve with these `joints`.
    pub(super) fn of(
        piece: &Piece,
        fit: &Fit,
        joints: &[Joint],
        scale: f64,
        corner_angle: Option<f64>,
        fidelity: Fidelity,
    ) -> Self {
        let size = size(piece.landmarks());
        let corners = joints.iter().filter(|joint| joint.is_corner()).count();
        let metres = |length: f64| with_prefix(length * scale, "m");
        let mut description = format!("has {}", counted(corners, "corner"));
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
        Self { corners, description, warnings }
    }
}

/// Tells of the first few curves one by one. A single one is called `alone`, and one of several by the `noun`.
pub(super) fn describe<'a>(
    all: impl ExactSizeIterator<Item = (&'a Piece, &'a Account)>,
    alone: &str,
    noun: &str,
    remarks: &mut Remarks,
) {
    let (count, mut other_corners) = (all.len(), 0);
    for (index, (piece, account)) in all.enumerate() {
        let name =
            if count == 1 { alone.to_owned() } else { format!("the {noun} at line {}{}", piece.line, piece.names) };
        if index < DESCRIBED {
            remarks.note(format!("{name} {}", account.description));
        } else {
            other_corners += account.corners;
        }
        if remarks.warnings.len() < DESCRIBED {
            account.warnings.iter().for_each(|warning| remarks.warn(format!("{name} {warning}")));
        }
    }
    if count > DESCRIBED {
        remarks.note(format!("the other {noun}s have {} in all", counted(other_corners, "corner")));
    }
}

/// Arrowheads, frames and symbols are closed loops too, and only their layer tells them from a part.
pub(super) fn doubt_layers<'a>(pieces: impl Iterator<Item = &'a Piece>, plural: &str, remarks: &mut Remarks) {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    pieces.filter_map(|piece| piece.names.layer.as_deref()).for_each(|layer| *counts.entry(layer).or_default() += 1);
    if counts.len() > 1 {
        let each = counts.iter().take(2 * DESCRIBED).map(|(layer, count)| format!("{count} on `{}`", quote(layer)));
        remarks.warn(format!(
            "the {plural} lie on {} layers ({}), and all are solved; if some are annotation, pick the layers to read \
             with `layers`",
            counts.len(),
            each.collect::<Vec<_>>().join(", ")
        ));
    }
}
