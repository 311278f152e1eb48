//! What a DXF drawing has that is not read, and what the user is told of it.

use std::collections::{BTreeMap, BTreeSet};

use super::layers::Layers;
use crate::contours::layers::listed;
use crate::{Fault, Remarks, quote};

/// Entities that never bound a body.
const ANNOTATIONS: [&str; 16] = [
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
];

/// Layers are given by their place.
#[derive(Default)]
pub(super) struct Omissions<'a> {
    /// How many entities of each kind are no curves, and their layers.
    pub(super) unread: BTreeMap<&'a str, (usize, BTreeSet<usize>)>,
    /// How many are invisible or in paper space.
    pub(super) hidden: usize,
    pub(super) hidden_layers: BTreeSet<usize>,
    pub(super) unpicked_layers: BTreeSet<usize>,
    /// The name and the file of each external reference, by the line of its block.
    pub(super) references: BTreeMap<usize, [&'a str; 2]>,
    /// The line of the first block on a picked layer that has all its curves on other layers.
    pub(super) emptied_block: Option<usize>,
    /// The line of the first entity that a clipping boundary hides, and how many there are.
    pub(super) clipped: Option<(usize, usize)>,
    pub(super) broken_hatch: Option<(usize, Fault)>,
}

impl Omissions<'_> {
    /// Adds the remarks, and returns what to try if no outline is found.
    pub(super) fn report(&self, layers: &Layers, remarks: &mut Remarks) -> String {
        let names = |places: &BTreeSet<usize>| listed(places.iter().map(|&place| &*layers.list[place].name));
        let kinds = |is_annotation: bool| {
            self.unread.iter().filter(move |(kind, _)| ANNOTATIONS.contains(kind) == is_annotation).take(12)
        };
        let [annotations, unread] = [true, false].map(|is_annotation| {
            let each = kinds(is_annotation).map(|(kind, (count, _))| format!("{count} {}", quote(kind)));
            each.collect::<Vec<_>>().join(", ")
        });
        let mut hint = "draw it in model space with lines, arcs, polylines, circles, ellipses or splines".to_owned();
        if !annotations.is_empty() {
            remarks.note(format!("left out the annotations: {annotations}"));
        }
        if self.hidden > 0 {
            remarks.note(format!("left out what is invisible or in paper space: {} of the entities", self.hidden));
        }
        if !self.hidden_layers.is_empty() {
            remarks.note(format!("left out the layers that are off or frozen: {}", names(&self.hidden_layers)));
            hint = format!("name a layer that is off or frozen in `layers` to read it: {}", names(&self.hidden_layers));
        }
        if !self.unpicked_layers.is_empty() {
            remarks.note(format!("left out the layers that `layers` does not name: {}", names(&self.unpicked_layers)));
            hint = format!("add one of its other layers to `layers`: {}", names(&self.unpicked_layers));
        }
        if let Some(line) = self.emptied_block {
            remarks.warn(format!(
                "the block inserted at line {line} is left out, since all that it draws is on other layers than its \
                 own; if it is a body, add them to `layers`"
            ));
        }
        if let Some((line, count)) = self.clipped {
            remarks.warn(format!(
                "left out what clipped blocks hide: {count} of the entities, the first at line {line}; to read it, \
                 remove the clipping"
            ));
            hint = "remove the clipping of its blocks".to_owned();
        }
        if let Some((line, fault)) = &self.broken_hatch {
            let fault = fault.to_string();
            let cause = fault.lines().next().unwrap_or_default();
            remarks.warn(format!("left out the hatch at line {line}, whose boundary cannot be read ({cause})"));
            hint = format!("its hatch cannot be read ({cause})");
        }
        if !unread.is_empty() {
            let places = kinds(false).flat_map(|(_, (_, places))| places).copied().collect();
            remarks.warn(format!(
                "left out entities that cannot be read as outlines: {unread}, on {}; explode them if they are bodies, \
                 or pick other layers with `layers`",
                names(&places)
            ));
            hint = format!("explode its {unread} into lines and curves");
        }
        if !self.references.is_empty() {
            let each = self.references.values().take(12);
            let each: Vec<_> = each.map(|[name, file]| format!("`{}` ({})", quote(name), quote(file))).collect();
            remarks.warn(format!(
                "left out the external references, which lie in other files: {}; bind them if they hold bodies",
                each.join(", ")
            ));
            hint = format!("bind its external references: {}", each.join(", "));
        }
        hint
    }
}
