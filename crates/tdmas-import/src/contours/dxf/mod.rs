//! ASCII DXF drawings: the curves of their model space, on the layers that are shown.

mod entities;
mod nurbs;
mod records;

use std::collections::{BTreeMap, HashMap, HashSet};

use kurbo::{Affine, Vec2};

use super::drawing::{Drawing, Unit, closed_loops};
use super::piece::Pieces;
use crate::{Fault, Remarks, quote};
use records::Record;

/// The deepest nesting of blocks.
const MAX_DEPTH: usize = 100;

/// The values of `$INSUNITS` that a cross-section may have.
const UNITS: [(u32, &str, f64); 13] = [
    (1, "1 in", 0.0254),
    (2, "1 ft", 0.3048),
    (4, "1 mm", 1e-3),
    (5, "1 cm", 1e-2),
    (6, "1 m", 1.0),
    (7, "1 km", 1e3),
    (8, "1 microinch", 2.54e-8),
    (9, "1 mil", 2.54e-5),
    (10, "1 yd", 0.9144),
    (12, "1 nm", 1e-9),
    (13, "1 um", 1e-6),
    (14, "1 dm", 0.1),
    (21, "1 US survey foot", 1200.0 / 3937.0),
];

/// Entities that never bound a body.
const ANNOTATIONS: [&str; 17] = [
    "TEXT",
    "MTEXT",
    "ATTDEF",
    "DIMENSION",
    "ARC_DIMENSION",
    "LEADER",
    "MLEADER",
    "MULTILEADER",
    "TOLERANCE",
    "POINT",
    "XLINE",
    "RAY",
    "VIEWPORT",
    "IMAGE",
    "WIPEOUT",
    "ACAD_TABLE",
    "HATCH",
];

pub(super) fn recognizes(text: &str) -> bool {
    let start: Vec<&str> = text.lines().map(str::trim).filter(|line| !line.is_empty()).take(200).collect();
    start.windows(2).any(|pair| pair == ["0", "SECTION"])
}

pub(super) fn read(text: &str, remarks: &mut Remarks) -> Result<Drawing, Fault> {
    let pairs = records::pairs(text)?;
    let records = records::records(&pairs);
    let section = |name: &str| {
        let Some(start) = records.iter().position(|record| record.kind() == "SECTION" && record.text(2) == name) else {
            return Ok(&records[..0]);
        };
        match records[start..].iter().position(|record| record.kind() == "ENDSEC") {
            Some(length) => Ok(&records[start..start + length]),
            None => {
                Err(records[records.len() - 1]
                    .fault("the file ends in the middle of a section; export the drawing again"))
            }
        }
    };
    let mut walk = Walk::default();
    for layer in section("TABLES")?.iter().filter(|record| record.kind() == "LAYER") {
        // A layer is frozen by a flag, and turned off by a negative colour.
        if layer.flags()? & 1 != 0 || layer.number_or(62, 7.0)? < 0.0 {
            walk.hidden_layers.insert(layer.text(2).to_uppercase());
        }
    }
    for block in
        section("BLOCKS")?.chunk_by(|_, next| next.kind() != "BLOCK").filter(|block| block[0].kind() == "BLOCK")
    {
        walk.blocks.insert(block[0].text(2).to_uppercase(), block);
    }
    walk.draw(section("ENTITIES")?, Affine::IDENTITY, 0)?;

    let Walk { pieces, ignored, hidden, .. } = walk;
    let listed = |is_annotation: bool| {
        let kinds = ignored.iter().filter(|(kind, _)| ANNOTATIONS.contains(kind) == is_annotation).take(12);
        kinds.map(|(kind, count)| format!("{count} {}", quote(kind))).collect::<Vec<_>>().join(", ")
    };
    let (annotations, unread) = (listed(true), listed(false));
    if !annotations.is_empty() {
        remarks.note(format!("left out the annotations: {annotations}"));
    }
    if hidden > 0 {
        remarks.note(format!("left out what is hidden or in paper space: {hidden} of the entities"));
    }
    let mut hint = "draw it in model space with lines, arcs, polylines, circles, ellipses or splines".to_owned();
    if !unread.is_empty() {
        remarks.warn(format!(
            "left out entities that cannot be read as outlines: {unread}; explode them if they are bodies"
        ));
        hint = format!("explode its {unread} into lines and curves");
    }
    let loops = closed_loops(pieces.list, text, &hint, remarks)?;
    Ok(Drawing { kind: "a DXF drawing", loops, alternatives: Vec::new(), unit: unit(section("HEADER")?)? })
}

fn unit(header: &[Record]) -> Result<Unit, Fault> {
    let pairs = header.first().map_or(&[][..], |record| record.0);
    let Some(pair) = pairs.windows(2).find(|pair| pair[0].value == "$INSUNITS") else { return Ok(Unit::Omitted) };
    let code = pair[1].number()? as u32;
    let known = UNITS.iter().find(|unit| unit.0 == code);
    Ok(known.map_or(Unit::Omitted, |&(_, name, metres)| Unit::Stated { name: name.to_owned(), metres }))
}

#[derive(Default)]
struct Walk<'a> {
    /// By name in upper case, as are the blocks.
    hidden_layers: HashSet<String>,
    blocks: HashMap<String, &'a [Record<'a>]>,
    pieces: Pieces,
    /// How many entities of each kind are no curves.
    ignored: BTreeMap<&'a str, usize>,
    hidden: usize,
}

impl<'a> Walk<'a> {
    fn draw(&mut self, records: &'a [Record<'a>], map: Affine, depth: usize) -> Result<(), Fault> {
        for (index, &entity) in records.iter().enumerate() {
            let blame = |fault: Fault| fault.on_line(entity.line(), entity.kind());
            self.pieces.spend(1 + entity.0.len() / 32).map_err(blame)?;
            if ["SECTION", "BLOCK", "ENDBLK", "VERTEX", "ATTRIB", "SEQEND"].contains(&entity.kind()) {
                continue;
            }
            let layer = entity.text(8).to_uppercase();
            // In a block, layer 0 stands for the layer of whatever inserts it. Defpoints is never printed.
            let is_off = self.hidden_layers.contains(&layer) && !(depth > 0 && layer == "0") || layer == "DEFPOINTS";
            if is_off || entity.number_or(60, 0.0)? != 0.0 || depth == 0 && entity.number_or(67, 0.0)? != 0.0 {
                self.hidden += 1;
            } else if entity.kind() == "INSERT" {
                self.insert(entity, map, depth)?;
            } else if let Some(piece) = entities::piece(entity, &records[index + 1..])? {
                // A spline is fitted as it is read, which costs far more than its cubics show.
                self.pieces
                    .spend(if entity.kind() == "SPLINE" { 16 * piece.segments.len() } else { 0 })
                    .map_err(blame)?;
                self.pieces.push(piece.transformed(map)).map_err(blame)?;
            } else {
                *self.ignored.entry(entity.kind()).or_default() += 1;
            }
        }
        Ok(())
    }

    fn insert(&mut self, entity: Record, map: Affine, depth: usize) -> Result<(), Fault> {
        let name = entity.text(2);
        let Some(&block) = self.blocks.get(&name.to_uppercase()) else {
            return Err(entity.fault(format!("the block `{}` is not in this file; bind or explode it", quote(name))));
        };
        if depth >= MAX_DEPTH {
            return Err(
                entity.fault(format!("blocks nest deeper than the limit of {MAX_DEPTH}, or in a circle; explode them"))
            );
        }
        let origin = |record: Record| Ok::<_, Fault>(Vec2::new(record.number_or(10, 0.0)?, record.number_or(20, 0.0)?));
        let placed = map * entities::own_plane(entity)? * Affine::translate(origin(entity)?);
        let turned = placed * Affine::rotate(entity.number_or(50, 0.0)?.to_radians());
        let scale = Affine::scale_non_uniform(entity.number_or(41, 1.0)?, entity.number_or(42, 1.0)?);
        let within = scale * Affine::translate(-origin(block[0])?);
        let pitch = Vec2::new(entity.number_or(44, 0.0)?, entity.number_or(45, 0.0)?);
        let [columns, rows] =
            [entity.number_or(70, 1.0)?, entity.number_or(71, 1.0)?].map(|count| (count as u32).max(1));
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
            let shift = Affine::translate((pitch.x * f64::from(column), pitch.y * f64::from(row)));
            self.draw(block, turned * shift * within, depth + 1)?;
        }
        Ok(())
    }
}
