//! The boundaries to which `XCLIP` cuts inserted blocks.

use std::collections::HashMap;

use kurbo::{Affine, Rect, Vec2};

use super::records::Record;
use super::space::{Refusal, Space};
use crate::contours::piece::bounds;
use crate::contours::window::Window;

/// The objects of a file that make up its clipping boundaries.
pub(super) struct Clips<'a> {
    /// The handles that dictionaries hold, by the dictionary's handle and the entry's name.
    entries: HashMap<[&'a str; 2], &'a str>,
    by_handle: HashMap<&'a str, Record<'a>>,
}

/// The boundary of one insert.
pub(super) struct Clip<'a> {
    filter: Record<'a>,
    /// What the filter keeps beside it, which tells whether it is inverted.
    extension: Option<Record<'a>>,
}

impl<'a> Clips<'a> {
    pub(super) fn of(objects: &[Record<'a>]) -> Self {
        let entries = objects.iter().filter(|record| record.kind() == "DICTIONARY").flat_map(|dictionary| {
            let handle = dictionary.text(5);
            dictionary.parts(3).filter_map(move |entry| Some(([handle, entry.kind()], entry.0.get(1)?.value)))
        });
        let parts = objects.iter().filter(|record| ["SPATIAL_FILTER", "XRECORD"].contains(&record.kind()));
        Self { entries: entries.collect(), by_handle: parts.map(|&record| (record.text(5), record)).collect() }
    }

    pub(super) fn of_insert(&self, insert: Record<'a>) -> Option<Clip<'a>> {
        let object = |dictionary: &'a str, name| self.by_handle.get(self.entries.get(&[dictionary, name])?).copied();
        let filter = object(self.entries.get(&[insert.text(360), "ACAD_FILTER"])?, "SPATIAL")?;
        Some(Clip { filter, extension: object(filter.text(360), "ACAD_XREC_ROUNDTRIP") })
    }
}

impl Clip<'_> {
    /// How many pairs it takes up.
    pub(super) fn pairs(&self) -> usize {
        self.filter.0.len() + self.extension.map_or(0, |extension| extension.0.len())
    }

    /// The boundary, unless clipping is turned off. The `block` maps the block's own coordinates.
    pub(super) fn window(&self, block: Space) -> Result<Option<Window>, Refusal> {
        let filter = self.filter;
        if filter.number_or(71, 1.0)? == 0.0 {
            return Ok(None);
        }
        let damaged = || filter.fault("this clipping boundary is damaged; clip the block again, or explode it");
        // Two matrices end the record. The first leads from the drawing, as it was when clipped, into the block.
        let numbers = filter.numbers(40)?;
        let matrices = numbers.last_chunk::<24>().ok_or_else(damaged)?;
        let into_block = Space([0, 1, 2].map(|row| [0, 1, 2, 3].map(|column| matrices[4 * row + column])));
        let origin = Vec2::new(filter.number_or(11, 0.0)?, filter.number_or(21, 0.0)?);
        let shift = Space::of_plane(Affine::translate(origin), 1.0, filter.number_or(31, 0.0)?);
        let map = (block * into_block * shift * Space::of_entity(filter)?).plane(0.0)?;
        let window = |corners: &[Vec2]| match *corners {
            [] | [_] => Err(damaged()),
            [low, high] => Ok(Window::rectangle(Rect::from_points(low.to_point(), high.to_point()), map)),
            _ => Ok(Window::polygon(corners, map)),
        };
        let own = filter.points(10)?;
        let mut sections = self.extension.iter().flat_map(|extension| extension.parts(102));
        let Some(inversion) = sections.find(|section| section.kind() == "ACAD_INVERTEDCLIP_ROUNDTRIP") else {
            return Ok(Some(window(&own)?));
        };
        // One of the two polygons is the boundary, and the other goes around all that remains. Files differ in which.
        let other = inversion.points(10)?;
        let area = |corners: &[Vec2]| bounds(corners.iter().copied()).area();
        Ok(Some(window(if area(&other) < area(&own) { &other } else { &own })?.inverted()))
    }
}
