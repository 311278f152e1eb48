//! Whether a rectangle that fills the page is its background, or a part that the page was cropped to.

use kurbo::{Rect, Vec2};
use roxmltree::Node;
use svgtypes::Color;

use super::look::Ink;
use super::xml::{names, plain};
use crate::contours::piece::{Piece, bounds};

/// A colour whose red, green and blue all reach this is that of paper.
const PALE: u8 = 0xe8;
/// And this, white.
const WHITE: u8 = 0xfc;

/// Watches the painted shapes go by, in their order.
pub(super) struct Background {
    page: Option<Rect>,
    /// The first shapes, as long as each might be a background. For each, whether it is one whatever lies on it.
    candidates: Vec<bool>,
    has_others: bool,
    /// Whether any of the others is not filled in white, as a hole would be.
    has_marks: bool,
}

fn reaches(ink: Option<Ink>, level: u8) -> bool {
    matches!(ink, Some(Ink::Color(Color { red, green, blue, .. })) if red.min(green).min(blue) >= level)
}

impl Background {
    pub(super) fn new(page: Option<Rect>) -> Self {
        Self { page, candidates: Vec::new(), has_others: false, has_marks: false }
    }

    /// Takes note of an element and its `pieces`. One that `is_picked` by its own name is never a background.
    pub(super) fn watch(&mut self, node: Node, pieces: &[Piece], [fill, stroke]: [Option<Ink>; 2], is_picked: bool) {
        // An outline of another colour, or holes in the same path, make it a part.
        let is_plain = fill.is_some() && (stroke.is_none() || stroke == fill) && !is_picked && !self.has_others;
        if let (true, [piece], Some(page)) = (is_plain, pieces, self.page) {
            let (slack, own) = (2e-3 * page.size().max_side(), bounds(piece.landmarks()));
            let is_corner = |p: Vec2| (p.x - own.x0).min(own.x1 - p.x).max((p.y - own.y0).min(own.y1 - p.y)) <= slack;
            let covers = piece.landmarks().all(is_corner)
                && piece.area().abs() > 0.9 * own.area()
                && own.inflate(slack, slack).contains_rect(page);
            let is_named = names(node).map(str::to_lowercase).any(|name| name.contains("background") || name == "bg");
            let follows_page =
                plain(node, "width").is_some_and(|width| width.contains('%')) || own.area() > 2.0 * page.area();
            if covers && (is_named || follows_page || reaches(fill, PALE)) {
                return self.candidates.push(is_named || reaches(fill, WHITE));
            }
        }
        self.has_others |= !pieces.is_empty();
        self.has_marks |= !pieces.is_empty() && !reaches(fill, WHITE);
    }

    /// How many of the first pieces are background. The last shape never is, since then nothing would be drawn.
    pub(super) fn count(&self) -> usize {
        let count = self.candidates.iter().take_while(|&&is_certain| is_certain || self.has_marks).count();
        if self.has_others { count } else { count.min(self.candidates.len().saturating_sub(1)) }
    }
}
