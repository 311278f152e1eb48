//! SVG drawings: the outlines of their visible paths and basic shapes.

mod length;
mod shapes;
mod style;

use std::collections::{BTreeMap, HashMap};

use kurbo::{Affine, Rect, Size, Vec2};
use roxmltree::{Document, Node, ParsingOptions};
use svgtypes::LengthUnit;

use super::drawing::{Drawing, Unit, closed_loops};
use super::piece::{Closure, MAX_POINTS, Piece, Pieces, bounds};
use crate::fault::counted;
use crate::{Fault, Remarks, quote, with_prefix};
use length::{Lengths, PIXEL};
use style::Styles;

/// The deepest nesting of groups and references.
const MAX_DEPTH: usize = 100;
/// The most text that a document's entities may expand to.
const MAX_EXPANSION: usize = 1 << 26;

pub(super) fn recognizes(text: &str) -> bool {
    let start = text.trim_start();
    ["<?xml", "<svg", "<!", "<html"].iter().any(|tag| start.starts_with(tag))
        || start.starts_with('<') && text.contains("svg")
}

pub(super) fn read(text: &str, remarks: &mut Remarks) -> Result<Drawing, Fault> {
    let markup = text.trim_start();
    let skipped_lines = text[..text.len() - markup.len()].matches('\n').count();
    limit_entities(markup)?;
    let options = ParsingOptions { allow_dtd: true, nodes_limit: 2 * MAX_POINTS as u32, ..Default::default() };
    let document = Document::parse_with_options(markup, options).map_err(|error| {
        let fault = Fault::new(format!(
            "this is not well-formed XML ({}); export the drawing again",
            quote(&error.to_string())
        ));
        let is_placed = error.pos() != roxmltree::TextPos::new(1, 1);
        fault.on_line_of(if is_placed { skipped_lines + error.pos().row as usize } else { text.lines().count() }, text)
    })?;
    let root = document.root_element();
    let mut walk = Walk {
        text,
        line_starts: markup.match_indices('\n').map(|(at, _)| at + 1).collect(),
        skipped_lines,
        styles: Styles::of(&document),
        by_id: document.descendants().rev().filter_map(|node| Some((node.attribute("id")?, node))).collect(),
        pieces: Pieces::default(),
        unpainted: Pieces::default(),
        ignored: BTreeMap::new(),
        clipped: None,
    };
    let root_line = walk.line(root);
    if root.tag_name().name() != "svg" {
        return Err(Fault::new("this is XML but not SVG; export the drawing as plain SVG").on_line_of(root_line, text));
    }
    let page = Page::of(root).map_err(|fault| fault.on_line_of(root_line, text))?;
    let lengths = Lengths { viewport: page.view.map(|view| view.size()) };
    walk.visit(root, State { map: page.map, lengths, is_visible: true, is_painted: [true, false], depth: 0 }, None)?;

    let Walk { pieces: Pieces { mut list, .. }, unpainted, ignored, clipped, .. } = walk;
    if list.is_empty() {
        list = unpainted.list;
    } else if !unpainted.list.is_empty() {
        remarks.warn(format!("left out {} with neither fill nor stroke", counted(unpainted.list.len(), "shape")));
    }
    if list.len() > 1 && list.first().is_some_and(|piece| page.is_covered_by(piece)) {
        remarks.note(format!(
            "the rectangle at line {} fills the page, and is left out as its background",
            list.remove(0).line
        ));
    }
    for (name, count) in ignored {
        remarks.note(format!("left out {}", counted(count, &format!("<{name}> element"))));
    }
    if let Some(line) = clipped {
        remarks.warn(format!(
            "the clipping or mask at line {line} is not applied; if it cuts a body, apply it in the drawing"
        ));
    }
    let loops = closed_loops(list, text, "convert text and images to paths, and close the paths", remarks)?;
    Ok(Drawing { kind: "an SVG drawing", loops, alternatives: Vec::new(), unit: page.unit })
}

/// Illustrator declares entities, so they are allowed, but they must not multiply.
fn limit_entities(markup: &str) -> Result<(), Fault> {
    let values = markup.split("<!ENTITY").skip(1).filter_map(|rest| {
        let start = rest.find(['"', '\''])?;
        rest[start + 1..].split(&rest[start..=start]).next()
    });
    let (count, longest, nests) = values.fold((0, 0, false), |(count, longest, nests), value| {
        (count + 1, value.len().max(longest), nests || value.contains('&'))
    });
    if nests || (longest + count).saturating_mul(markup.matches('&').count()) > MAX_EXPANSION {
        return Err(Fault::new(
            "its XML entities are nested or expand to too much text; export the drawing as plain SVG",
        ));
    }
    Ok(())
}

/// What the outermost element says about the drawing's size.
struct Page {
    view: Option<Rect>,
    /// From user units with y downward to square units with y upward. The origin stays where it is.
    map: Affine,
    unit: Unit,
}

impl Page {
    fn of(root: Node) -> Result<Self, Fault> {
        let sides = [length::attribute(root, "width")?, length::attribute(root, "height")?];
        let is_physical = sides
            .iter()
            .flatten()
            .any(|side| length::pixels(side.unit).is_some() && !matches!(side.unit, LengthUnit::None | LengthUnit::Px));
        let [width, height] =
            sides.map(|side| side.and_then(|side| Some(side.number * length::pixels(side.unit)?)).filter(|&n| n > 0.0));
        let view = length::view_box(root)?;
        let size = view.and_then(|view| match (width, height) {
            (Some(width), Some(height)) => Some(Size::new(width, height)),
            (Some(width), None) => Some(view.size() * (width / view.width())),
            (None, Some(height)) => Some(view.size() * (height / view.height())),
            (None, None) => None,
        });
        let [across, _, _, down, ..] =
            view.zip(size).map_or(Affine::IDENTITY, |(view, size)| length::fitting(root, view, size)).as_coeffs();
        // Fourteen digits, so that a millimetre is exactly 0.001 after its way through pixels.
        let metres = format!("{:.13e}", across * PIXEL).parse().unwrap_or(PIXEL);
        let unit = if is_physical {
            Unit::Stated { name: with_prefix(metres, "m"), metres }
        } else {
            Unit::Assumed { name: "pixels of 1/96 inch", metres }
        };
        let view = view.or(width.zip(height).map(|(width, height)| Rect::new(0.0, 0.0, width, height)));
        Ok(Self { view, map: Affine::scale_non_uniform(1.0, -down / across), unit })
    }

    fn is_covered_by(&self, piece: &Piece) -> bool {
        let Some(page) = self.view.map(|view| self.map.transform_rect_bbox(view)) else { return false };
        let (slack, own) = (2e-3 * page.size().max_side(), bounds(piece.landmarks()));
        let is_corner = |p: Vec2| (p.x - own.x0).min(own.x1 - p.x).max((p.y - own.y0).min(own.y1 - p.y)) <= slack;
        piece.segments.len() >= 4 && piece.landmarks().all(is_corner) && own.inflate(slack, slack).contains_rect(page)
    }
}

/// What an element inherits.
#[derive(Clone, Copy)]
struct State {
    map: Affine,
    lengths: Lengths,
    is_visible: bool,
    /// By a fill, and by a stroke.
    is_painted: [bool; 2],
    depth: usize,
}

struct Walk<'a, 'input> {
    text: &'a str,
    line_starts: Vec<usize>,
    skipped_lines: usize,
    styles: Styles,
    by_id: HashMap<&'a str, Node<'a, 'input>>,
    pieces: Pieces,
    /// Shapes with neither fill nor stroke, which count only if there are no others.
    unpainted: Pieces,
    /// How many visible things of each kind have no outline.
    ignored: BTreeMap<&'a str, usize>,
    /// The first line with a clipping path or a mask.
    clipped: Option<usize>,
}

impl<'a, 'input> Walk<'a, 'input> {
    fn line(&self, node: Node) -> usize {
        self.skipped_lines + 1 + self.line_starts.partition_point(|&start| start <= node.range().start)
    }

    /// Visits an element in its place, or else on behalf of the `user` that refers to it.
    fn visit(&mut self, node: Node<'a, 'input>, state: State, user: Option<Node>) -> Result<(), Fault> {
        self.draw(node, state, user).map_err(|fault| fault.on_line_of(self.line(node), self.text))
    }

    fn draw(&mut self, node: Node<'a, 'input>, inherited: State, user: Option<Node>) -> Result<(), Fault> {
        const SHAPES: [&str; 7] = ["path", "rect", "circle", "ellipse", "line", "polyline", "polygon"];
        let name = node.tag_name().name();
        // Long attributes cost time whether or not they draw anything.
        self.pieces.spend(1 + node.attributes().map(|attribute| 16 + attribute.value().len()).sum::<usize>() / 256)?;
        let is_foreign = node.tag_name().namespace().is_some_and(|space| !space.contains("svg"));
        let is_group = ["svg", "g", "a", "switch"].contains(&name) || name == "symbol" && user.is_some();
        if is_foreign || !(is_group || SHAPES.contains(&name) || ["use", "text", "image"].contains(&name)) {
            return Ok(());
        }
        let Some(mut state) = self.state_of(node, inherited)? else { return Ok(()) };
        let place = |lengths: Lengths| {
            Ok::<_, Fault>(Affine::translate((lengths.or_zero(node, "x")?, lengths.or_zero(node, "y")?)))
        };
        if ["svg", "symbol"].contains(&name) && inherited.depth > 0 {
            state.map *= place(state.lengths)?;
            if let Some(view) = length::view_box(node)? {
                let whole = state.lengths.viewport.unwrap_or(view.size());
                let side =
                    |name: &str| state.lengths.get(user.filter(|user| user.has_attribute(name)).unwrap_or(node), name);
                let size = Size::new(side("width")?.unwrap_or(whole.width), side("height")?.unwrap_or(whole.height));
                state.map *= length::fitting(node, view, size);
                state.lengths.viewport = Some(view.size());
            }
        }
        if is_group {
            self.pieces.spend(node.children().count() / 8)?;
            node.children().filter(Node::is_element).try_for_each(|child| self.visit(child, state, None))
        } else if name == "use" {
            let link = node.attributes().find(|attribute| attribute.name() == "href").map_or("", |link| link.value());
            let target = link.trim().strip_prefix('#').and_then(|id| self.by_id.get(id).copied()).ok_or_else(|| {
                Fault::new(format!("<use> refers to `{}`, which is not in this file; unlink the clone", quote(link)))
            })?;
            state.map *= place(state.lengths)?;
            self.visit(target, state, Some(node))
        } else if !state.is_visible {
            Ok(())
        } else if SHAPES.contains(&name) {
            let open = if state.is_painted[0] { Closure::Filled } else { Closure::Open };
            let pieces = shapes::pieces(node, &state.lengths, open, self.line(node))?;
            let pile = if state.is_painted == [false; 2] { &mut self.unpainted } else { &mut self.pieces };
            pieces.into_iter().try_for_each(|piece| pile.push(piece.transformed(state.map)))
        } else {
            *self.ignored.entry(name).or_default() += 1;
            Ok(())
        }
    }

    /// `None` if the element and all in it are hidden.
    fn state_of(&mut self, node: Node, mut state: State) -> Result<Option<State>, Fault> {
        let property = |name: &str| self.styles.get(node, name).filter(|value| *value != "inherit");
        if property("display") == Some("none") || property("opacity").is_some_and(|value| value.parse() == Ok(0.0)) {
            return Ok(None);
        }
        state.depth += 1;
        if state.depth > MAX_DEPTH {
            let message = format!(
                "groups and references nest deeper than the limit of {MAX_DEPTH}, or in a circle; ungroup them"
            );
            return Err(Fault::new(message));
        }
        state.is_visible = property("visibility").map_or(state.is_visible, |value| value == "visible");
        for (is_painted, name) in state.is_painted.iter_mut().zip(["fill", "stroke"]) {
            *is_painted = property(name).map_or(*is_painted, |paint| !["none", "transparent"].contains(&paint));
        }
        if let Some(transform) = property("transform") {
            let is_zero = |word: &str| word.trim_end_matches("px").parse() == Ok(0.0);
            if property("transform-origin").is_some_and(|origin| !origin.split_whitespace().all(is_zero)) {
                return Err(Fault::new("`transform-origin` is not supported; save the drawing as plain SVG"));
            }
            state.map *= length::transform(transform)?;
        }
        if ["clip-path", "mask"].iter().any(|name| property(name).is_some_and(|value| value != "none")) {
            self.clipped = self.clipped.or(Some(self.line(node)));
        }
        Ok(Some(state))
    }
}
