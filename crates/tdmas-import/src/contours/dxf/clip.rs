//! The boundaries to which `XCLIP` cuts inserted blocks.

use std::collections::HashMap;

use kurbo::{Affine, Rect};

use super::records::Record;
use super::space::{Refusal, Space};
use crate::contours::window::Window;

/// The dictionaries and clipping boundaries of a file.
pub(super) struct Clips<'a> {
    /// The handles that dictionaries hold, by the dictionary's handle and the entry's name.
    entries: HashMap<[&'a str; 2], &'a str>,
    filters: HashMap<&'a str, Record<'a>>,
}

impl<'a> Clips<'a> {
    pub(super) fn of(objects: &[Record<'a>]) -> Self {
        let of_kind = |kind: &'static str| objects.iter().copied().filter(move |record| record.kind() == kind);
        let entries = of_kind("DICTIONARY").flat_map(|dictionary| {
            let handle = dictionary.text(5);
            dictionary.parts(3).filter_map(move |entry| Some(([handle, entry.kind()], entry.0.get(1)?.value)))
        });
        Self {
            entries: entries.collect(),
            filters: of_kind("SPATIAL_FILTER").map(|filter| (filter.text(5), filter)).collect(),
        }
    }

    /// The record of an insert's boundary, if it has one.
    pub(super) fn filter(&self, insert: Record<'a>) -> Option<Record<'a>> {
        let filters = self.entries.get(&[insert.text(360), "ACAD_FILTER"])?;
        self.filters.get(self.entries.get(&[*filters, "SPATIAL"])?).copied()
    }
}

/// The boundary of a `filter`, unless clipping is turned off. The `block` maps the block's own coordinates.
///
/// An inverted boundary is stored as the polygon around what remains, so it needs no case of its own.
pub(super) fn window(filter: Record, block: Space) -> Result<Option<Window>, Refusal> {
    if filter.number_or(71, 1.0)? == 0.0 {
        return Ok(None);
    }
    let damaged = || filter.fault("this clipping boundary is damaged; clip the block again, or explode it");
    // Two matrices end the record. The first leads from the drawing, as it was when clipped, into the block.
    let numbers = filter.numbers(40)?;
    let (&[x, y, z, ..], _) = numbers.last_chunk::<24>().ok_or_else(damaged)?.as_chunks::<4>() else {
        return Err(damaged().into());
    };
    let origin = [filter.number_or(11, 0.0)?, filter.number_or(21, 0.0)?, filter.number_or(31, 0.0)?];
    let shift = Space::of_plane(Affine::translate((origin[0], origin[1])), 1.0, origin[2]);
    let map = (block * Space([x, y, z]) * shift * Space::of_entity(filter)?).plane(0.0)?;
    match filter.points(10)?[..] {
        [] | [_] => Err(damaged().into()),
        [low, high] => Ok(Some(Window::rectangle(Rect::from_points(low.to_point(), high.to_point()), map))),
        ref corners => Ok(Some(Window::polygon(corners, map))),
    }
}
