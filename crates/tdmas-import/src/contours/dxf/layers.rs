//! A DXF drawing's layers: which are shown, and which the user picked.

use std::collections::HashMap;
use std::rc::Rc;

use super::records::Record;
use crate::Fault;
use crate::contours::layers::unknown;

/// The longest name that DXF allows, in characters.
const LONGEST_NAME: usize = 255;

#[derive(Debug, Clone)]
pub(super) struct Layer {
    pub(super) name: Rc<str>,
    /// Hides what is on it, and all of a block that is inserted on it.
    pub(super) is_frozen: bool,
    /// Hides only what is on it.
    pub(super) is_off: bool,
    /// By `layers`, which overrides both.
    pub(super) is_picked: bool,
}

/// The layers in the file's order, with those that entities name and the table lacks.
#[derive(Default)]
pub(super) struct Layers {
    pub(super) list: Vec<Layer>,
    by_key: HashMap<String, usize>,
}

/// A name of a layer or a block as it is looked up: letter case does not matter.
pub(super) fn key(name: &str) -> String {
    unescaped(name).to_uppercase()
}

/// Files up to release 2004 write characters outside their code page as `\U+00E4`.
fn unescaped(name: &str) -> String {
    let name: String = name.trim().chars().take(8 * LONGEST_NAME).collect();
    let mut parts = name.split("\\U+");
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.get(..4).and_then(|hex| char::from_u32(u32::from_str_radix(hex, 16).ok()?)) {
            Some(character) => plain.extend([character].into_iter().chain(part[4..].chars())),
            None => plain.extend(["\\U+", part]),
        }
    }
    plain
}

impl Layers {
    /// The layers of the `tables` and of the `entities`, of which the user `picked` some or none.
    pub(super) fn of<'a>(
        tables: &[Record],
        entities: impl Iterator<Item = &'a Record<'a>>,
        picked: &[String],
    ) -> Result<Self, Fault> {
        let mut layers = Self::default();
        for entry in tables.iter().filter(|record| record.kind() == "LAYER") {
            // A layer is frozen by a flag, and turned off by a negative colour.
            let index = layers.find(entry.text(2));
            layers.list[index].is_frozen = entry.flags()? & 1 != 0;
            layers.list[index].is_off |= entry.number_or(62, 7.0)? < 0.0;
        }
        if picked.is_empty() {
            return Ok(layers);
        }
        for entity in
            entities.filter(|record| !["SECTION", "BLOCK", "ENDBLK", "VERTEX", "SEQEND"].contains(&record.kind()))
        {
            layers.find(entity.text(8));
        }
        for name in picked {
            let Some(&index) = layers.by_key.get(&key(name)) else {
                return Err(unknown(name, "layers", &layers.list.iter().map(|layer| &*layer.name).collect::<Vec<_>>()));
            };
            layers.list[index].is_picked = true;
        }
        Ok(layers)
    }

    /// The place of the layer with this name. A layer that the table lacks is shown.
    pub(super) fn find(&mut self, name: &str) -> usize {
        let name = if name.is_empty() { "0" } else { name };
        *self.by_key.entry(key(name)).or_insert_with_key(|key| {
            // Defpoints holds the anchors of dimensions, and is never printed.
            let is_off = key == "DEFPOINTS";
            self.list.push(Layer { name: unescaped(name).into(), is_frozen: false, is_off, is_picked: false });
            self.list.len() - 1
        })
    }
}
