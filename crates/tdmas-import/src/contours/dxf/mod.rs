//! DXF drawings: the curves and hatches of their model space, on the layers that are shown or picked.

mod binary;
mod clip;
mod entities;
mod hatch;
mod layers;
mod nurbs;
mod omissions;
mod records;
mod space;
mod units;
mod walk;

use std::collections::HashSet;

use super::drawing::{Drawing, Purpose, serving};
use super::layers::{listed, or_choose};
use super::piece::Piece;
use crate::{Fault, Remarks};
pub(super) use binary::as_text as binary_as_text;
use clip::Clips;
use layers::Layers;
pub(super) use records::has_section as recognizes;
use space::{Refusal, VIEWS};
use walk::{Blocks, Walk};

pub(super) fn read(text: &str, picked: &[String], purpose: Purpose, remarks: &mut Remarks) -> Result<Drawing, Fault> {
    let pairs = records::pairs(text)?;
    let records = records::records(&pairs);
    let section = |name: &str| records::section(&records, name);
    let (tables, definitions, entities) = (section("TABLES")?, section("BLOCKS")?, section("ENTITIES")?);
    let blocks = definitions.chunk_by(|_, next| next.kind() != "BLOCK").filter(|block| block[0].kind() == "BLOCK");
    let blocks: Blocks = blocks.map(|block| (layers::key(block[0].text(2)), block)).collect();
    let clips = Clips::of(section("OBJECTS")?);
    let mut layers = Layers::of(tables, entities.iter().chain(definitions), picked)?;

    // Of the views that fail, the one that got furthest is the drawing's own, and stopped at the stray entity.
    let mut stray = None;
    for (index, (plane, view)) in VIEWS.into_iter().enumerate() {
        let mut walk = Walk::new(&blocks, &clips, &mut layers, purpose);
        match walk.model_space(entities, view) {
            Err(Refusal::Faulty(fault)) => return Err(fault),
            Err(Refusal::Tilted) => {
                let reached = walk.pieces.list.len();
                if stray.as_ref().is_none_or(|&(furthest, _, _)| reached > furthest) {
                    stray = walk.tilted.map(|tilted| (reached, plane, tilted));
                }
            }
            Ok(()) => {
                let Walk { pieces, omissions, .. } = walk;
                if index > 0 {
                    let (across, up) = plane.split_at(1);
                    remarks
                        .note(format!("it lies in the {plane} plane, so its {across} is read as x and its {up} as y"));
                }
                let hint = omissions.report(&layers, remarks);
                doubt_picked(&layers, &pieces.list, remarks);
                let pieces = serving(purpose, pieces.list, text, &hint, remarks)?;
                let unit = units::unit(section("HEADER")?, remarks)?;
                return Ok(Drawing { kind: "a DXF drawing", pieces, alternatives: Vec::new(), unit });
            }
        }
    }
    const REMEDY: &str = "draw the whole cross-section parallel to one of the planes xy, xz and yz, or flatten it";
    Err(stray.map_or(Fault::new(REMEDY), |(_, plane, (entity, names))| {
        let choose = or_choose([&names]);
        entity.fault(format!("this entity{names} does not lie parallel to the {plane} plane; {REMEDY}{choose}"))
    }))
}

/// Tells of picked layers that give nothing, or that the drawing does not show.
fn doubt_picked(layers: &Layers, pieces: &[Piece], remarks: &mut Remarks) {
    let picked = || layers.list.iter().filter(|layer| layer.is_picked);
    let used: HashSet<&str> = pieces.iter().filter_map(|piece| piece.names.layer.as_deref()).collect();
    let empty = listed(picked().map(|layer| &*layer.name).filter(|name| !used.contains(name)));
    if !empty.is_empty() {
        remarks.warn(format!("there is no curve to read on {empty}, which `layers` names"));
    }
    let hidden = listed(picked().filter(|layer| layer.is_off || layer.is_frozen).map(|layer| &*layer.name));
    if !hidden.is_empty() {
        remarks.note(format!("read what `layers` names though it is off or frozen: {hidden}"));
    }
}
