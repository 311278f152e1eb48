//! The way through a DXF drawing's entities and the blocks that they insert.

use std::collections::HashMap;

use kurbo::{Affine, Vec2};

use super::clip::Clips;
use super::layers::{Layers, key};
use super::omissions::Omissions;
use super::records::Record;
use super::space::{Refusal, Space};
use super::{entities, hatch};
use crate::contours::drawing::Purpose;
use crate::contours::layers::{Names, or_choose};
use crate::contours::piece::{Closure, Piece, Pieces};
use crate::contours::widen;
use crate::contours::window::{Showing, Window, showing};
use crate::{Fault, quote};

/// The deepest nesting of blocks.
const MAX_DEPTH: usize = 100;
/// The flags of a block that is attached or overlaid from another file.
const EXTERNAL: u32 = 4 | 8;

/// The records of each block, its head included, by the key of its name.
pub(super) type Blocks<'a> = HashMap<String, &'a [Record<'a>]>;

/// What an entity inherits from the block that it is in.
#[derive(Clone, Copy)]
struct State {
    space: Space,
    /// The layer that the block is inserted on.
    layer: Option<usize>,
    depth: usize,
}

pub(super) struct Walk<'a, 'file> {
    blocks: &'file Blocks<'a>,
    clips: &'file Clips<'a>,
    layers: &'file mut Layers,
    purpose: Purpose,
    are_layers_picked: bool,
    /// The boundaries of the clipped blocks that the walk is in.
    windows: Vec<Window>,
    /// How many entities were passed over for their layer not being picked.
    unpicked: usize,
    /// How many entities have been met, blocks apart.
    met: usize,
    /// The entity at which the walk stopped for its not lying in the plane, and its layer.
    pub(super) tilted: Option<(Record<'a>, Names)>,
    pub(super) pieces: Pieces,
    pub(super) omissions: Omissions<'a>,
}

impl<'a, 'file> Walk<'a, 'file> {
    pub(super) fn new(
        blocks: &'file Blocks<'a>,
        clips: &'file Clips<'a>,
        layers: &'file mut Layers,
        purpose: Purpose,
    ) -> Self {
        let are_layers_picked = layers.list.iter().any(|layer| layer.is_picked);
        let (pieces, omissions, windows) = Default::default();
        Self {
            blocks,
            clips,
            layers,
            purpose,
            are_layers_picked,
            windows,
            unpicked: 0,
            met: 0,
            tilted: None,
            pieces,
            omissions,
        }
    }

    /// Gathers the `entities` of model space as they appear in this `view`.
    pub(super) fn model_space(&mut self, entities: &'a [Record<'a>], view: Space) -> Result<(), Refusal> {
        self.draw(entities, State { space: view, layer: None, depth: 0 })
    }

    fn draw(&mut self, records: &'a [Record<'a>], state: State) -> Result<(), Refusal> {
        for (index, &entity) in records.iter().enumerate() {
            self.visit(entity, &records[index + 1..], state).map_err(|refusal| match refusal {
                Refusal::Faulty(fault) => fault.on_line(entity.line(), entity.kind()).into(),
                Refusal::Tilted => {
                    let layer = self.layer_of(entity, state);
                    let names = self.names(layer);
                    self.tilted.get_or_insert((entity, names));
                    Refusal::Tilted
                }
            })?;
        }
        Ok(())
    }

    /// In a block, layer 0 stands for the layer of whatever inserts it.
    fn layer_of(&mut self, entity: Record, state: State) -> usize {
        let name = entity.text(8);
        state.layer.filter(|_| ["", "0"].contains(&name)).unwrap_or_else(|| self.layers.find(name))
    }

    fn names(&self, layer: usize) -> Names {
        Names { layer: Some(self.layers.list[layer].name.clone()), element: None }
    }

    fn visit(&mut self, entity: Record<'a>, followers: &[Record], state: State) -> Result<(), Refusal> {
        let kind = entity.kind();
        self.pieces.spend(1 + entity.0.len() / 32 + (entity.text(8).len() + entity.text(2).len()) / 64)?;
        if ["SECTION", "BLOCK", "ENDBLK", "VERTEX", "ATTRIB", "SEQEND"].contains(&kind) {
            return Ok(());
        }
        let place = self.layer_of(entity, state);
        let (layer, is_insert) = (&self.layers.list[place], kind == "INSERT");
        self.met += usize::from(!is_insert);
        if entity.number_or(60, 0.0)? != 0.0 || state.depth == 0 && entity.number_or(67, 0.0)? != 0.0 {
            self.omissions.hidden += 1;
        } else if !layer.is_picked && (layer.is_frozen || layer.is_off && !is_insert) {
            self.omissions.hidden_layers.insert(place);
        } else if is_insert {
            self.insert(entity, State { layer: Some(place), ..state })?;
        } else if self.are_layers_picked && !layer.is_picked {
            self.omissions.unpicked_layers.insert(place);
            self.unpicked += 1;
        } else if kind == "HATCH" {
            self.hatch(entity, place, state.space)?;
        } else if let Some((piece, map)) = entities::piece(entity, followers, state.space)? {
            // A spline is fitted as it is read, which costs far more than its cubics show.
            self.pieces.spend(if kind == "SPLINE" { 16 * piece.segments.len() } else { 0 })?;
            self.add(Piece { names: self.names(place), ..piece }, map)?;
        } else {
            let (count, layers) = self.omissions.unread.entry(kind).or_default();
            *count += 1;
            layers.insert(place);
        }
        Ok(())
    }

    fn hatch(&mut self, entity: Record, layer: usize, space: Space) -> Result<(), Refusal> {
        // Its edges are joined, and its splines fitted, whether or not they give a boundary in the end.
        let fitting: usize = entity.parts(94).map(|spline| 256 + spline.0.len()).sum();
        self.pieces.spend(entity.0.len() / 4 + fitting)?;
        let map = entities::own_plane(entity, space, hatch::elevation(entity)?)?;
        match hatch::boundaries(entity) {
            Ok(loops) => {
                loops.into_iter().try_for_each(|piece| self.add(Piece { names: self.names(layer), ..piece }, map))?
            }
            Err(fault) => drop(self.omissions.broken_hatch.get_or_insert((entity.line(), fault))),
        }
        Ok(())
    }

    /// Adds what shows of a piece, which the `map` takes to the drawing's plane.
    fn add(&mut self, mut piece: Piece, map: Affine) -> Result<(), Fault> {
        if piece.segments.is_empty() {
            return Ok(());
        }
        if self.purpose == Purpose::Walls {
            piece.pen = piece.widths.drain(..).flatten().fold(0.0, f64::max);
        }
        // A tapering arc becomes many cubics.
        let tapers = piece.widths.iter().filter(|[start, end]| start != end).count();
        self.pieces.spend(16 * tapers)?;
        // Widths wait until loose pieces are joined, unless a stretch or a boundary would treat them wrongly.
        let is_similar = map.spectral_norm().powi(2) <= (1.0 + 1e-9) * map.determinant().abs();
        if piece.is_wide() && !(is_similar && self.windows.is_empty()) {
            return widen::outlines(&piece)?.into_iter().try_for_each(|outline| self.add(outline, map));
        }
        let piece = piece.transformed(map);
        match showing(&self.windows, &piece, &mut self.pieces)? {
            Showing::Whole => self.pieces.push(piece),
            Showing::Part if self.purpose == Purpose::Walls => Err(Fault::new(format!(
                "the clipping boundary of its block cuts this wall{}; explode the block and trim the wall, or remove \
                 the clipping{}",
                piece.names,
                or_choose([&piece.names])
            ))),
            Showing::Part if piece.closure == Closure::Closed || !piece.is_straight() => Err(Fault::new(format!(
                "the clipping boundary of its block cuts this outline{}, so what shows of it is open; explode the \
                 block and close the outline, or remove the clipping{}",
                piece.names,
                or_choose([&piece.names])
            ))),
            _ => {
                self.omissions.clipped.get_or_insert((piece.line, 0)).1 += 1;
                Ok(())
            }
        }
    }

    fn insert(&mut self, entity: Record<'a>, state: State) -> Result<(), Refusal> {
        let name = entity.text(2);
        let is_picked = state.layer.is_some_and(|layer| self.layers.list[layer].is_picked);
        let is_wanted = is_picked || !self.are_layers_picked;
        let Some(&block) = self.blocks.get(&key(name)) else {
            let message = format!("the block `{}` is not in this file; bind or explode it", quote(name));
            return if is_wanted { Err(entity.fault(message).into()) } else { Ok(()) };
        };
        if state.depth >= MAX_DEPTH {
            let message = format!("blocks nest deeper than the limit of {MAX_DEPTH}, or in a circle; explode them");
            return Err(entity.fault(message).into());
        }
        if block[0].flags()? & EXTERNAL != 0 && is_wanted {
            self.omissions.references.insert(block[0].line(), [name, block[0].text(1)]);
        }
        let origin = |record: Record| {
            let [x, y, z] = [10, 20, 30].map(|code| record.number_or(code, 0.0));
            Ok::<_, Fault>((Vec2::new(x?, y?), z?))
        };
        let ((at, height), (base, base_height)) = (origin(entity)?, origin(block[0])?);
        let turned = Affine::translate(at) * Affine::rotate(entity.number_or(50, 0.0)?.to_radians());
        let scale = Affine::scale_non_uniform(entity.number_or(41, 1.0)?, entity.number_or(42, 1.0)?);
        let (own, z_scale) = (state.space * Space::of_entity(entity)?, entity.number_or(43, 1.0)?);
        let pitch = Vec2::new(entity.number_or(44, 0.0)?, entity.number_or(45, 0.0)?);
        let copy = |column: u32, row: u32| {
            let shift = Affine::translate((pitch.x * f64::from(column), pitch.y * f64::from(row)));
            let map = turned * shift * scale * Affine::translate(-base);
            own * Space::of_plane(map, z_scale, height - z_scale * base_height)
        };
        let [columns, rows] =
            [entity.number_or(70, 1.0)?, entity.number_or(71, 1.0)?].map(|count| (count as u32).max(1));
        let (outer_windows, met, unpicked) = (self.windows.len(), self.met, self.unpicked);
        if let Some(clip) = self.clips.of_insert(entity) {
            self.pieces.spend(clip.pairs() / 8)?;
            self.windows.extend(clip.window(copy(0, 0))?);
        }
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
            self.draw(block, State { space: copy(column, row), depth: state.depth + 1, ..state })?;
        }
        self.windows.truncate(outer_windows);
        if is_picked && self.unpicked > unpicked && self.unpicked - unpicked == self.met - met {
            self.omissions.emptied_block.get_or_insert(entity.line());
        }
        Ok(())
    }
}
