//! The XML of an SVG file: its tree, its lines, and what kind each element is.

use roxmltree::{Document, Node, ParsingOptions};

use crate::contours::piece::MAX_POINTS;
use crate::{Fault, quote};

/// The most text that a document's entities may expand to.
const MAX_EXPANSION: usize = 1 << 26;

/// A parsed file.
pub(super) struct Xml<'input> {
    pub(super) text: &'input str,
    pub(super) document: Document<'input>,
    line_starts: Vec<usize>,
    skipped_lines: usize,
}

impl<'input> Xml<'input> {
    pub(super) fn parse(text: &'input str) -> Result<Self, Fault> {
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
            fault.on_line_of(
                if is_placed { skipped_lines + error.pos().row as usize } else { text.lines().count() },
                text,
            )
        })?;
        let line_starts = markup.match_indices('\n').map(|(at, _)| at + 1).collect();
        Ok(Self { text, document, line_starts, skipped_lines })
    }

    pub(super) fn line(&self, node: Node) -> usize {
        self.skipped_lines + 1 + self.line_starts.partition_point(|&start| start <= node.range().start)
    }
}

/// What an element does where it stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Group,
    Shape,
    Use,
    /// It covers an area, but has no outline to read.
    Picture,
    /// It draws nothing, or only when something refers to it.
    Other,
}

pub(super) fn kind(node: Node) -> Kind {
    match node.tag_name().name() {
        _ if node.tag_name().namespace().is_some_and(|space| !space.contains("svg")) => Kind::Other,
        "svg" | "g" | "a" | "switch" => Kind::Group,
        "path" | "rect" | "circle" | "ellipse" | "line" | "polyline" | "polygon" => Kind::Shape,
        "use" => Kind::Use,
        "text" | "flowRoot" | "image" | "foreignObject" => Kind::Picture,
        _ => Kind::Other,
    }
}

/// An attribute in no namespace. Editors add their own of the same names, such as `serif:id` and `sodipodi:cx`.
pub(super) fn plain<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes().find(|attribute| attribute.name() == name && attribute.namespace().is_none()).map(|a| a.value())
}

pub(super) fn inkscape<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let is_inkscapes = |space: &str| space.contains("inkscape");
    node.attributes().find(|a| a.name() == name && a.namespace().is_some_and(is_inkscapes)).map(|a| a.value())
}

/// An element's Inkscape label and its id, as far as it has them.
pub(super) fn names<'a>(node: Node<'a, '_>) -> impl Iterator<Item = &'a str> {
    [inkscape(node, "label"), plain(node, "id")].into_iter().flatten().filter(|name| !name.is_empty())
}

/// What `href` or else `xlink:href` refers to.
pub(super) fn link<'a>(node: Node<'a, '_>) -> &'a str {
    let older = || node.attributes().find(|attribute| attribute.name() == "href").map(|link| link.value());
    plain(node, "href").or_else(older).unwrap_or_default().trim()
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
