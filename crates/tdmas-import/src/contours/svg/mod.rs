//! SVG drawings: the outlines of their visible paths and basic shapes.

mod background;
mod css;
mod length;
mod look;
mod omissions;
mod page;
mod picking;
mod shapes;
mod walk;
mod xml;

use super::drawing::{Drawing, Purpose, serving};
use super::layers::or_choose;
use super::piece::{Piece, bounds};
use crate::fault::counted;
use crate::{Fault, Remarks};
use css::Styles;
use page::Page;
use picking::Picked;
use walk::Found;
use xml::Xml;

pub(super) fn recognizes(text: &str) -> bool {
    let start = text.trim_start();
    ["<?xml", "<svg", "<!", "<html"].iter().any(|tag| start.starts_with(tag))
        || start.starts_with('<') && text.contains("svg")
}

pub(super) fn read(text: &str, picked: &[String], purpose: Purpose, remarks: &mut Remarks) -> Result<Drawing, Fault> {
    let xml = Xml::parse(text)?;
    let root = xml.document.root_element();
    let blame = |fault: Fault| fault.on_line_of(xml.line(root), text);
    if root.tag_name().name() != "svg" {
        return Err(blame(Fault::new("this is XML but not SVG; export the drawing as plain SVG")));
    }
    let styles = Styles::new(&xml)?;
    let page = Page::of(root, styles.of(root)).map_err(blame)?;
    let Found { painted, unpainted, background, omissions, revealed } =
        walk::gather(&xml, &page, &styles, &Picked::new(root, picked)?)?;

    let mut pieces = painted.list;
    if let Some(first) = unpainted.list.first() {
        let (count, line, names) = (counted(unpainted.list.len(), "shape"), first.line, &first.names);
        if pieces.is_empty() {
            remarks.warn(format!("nothing in it is painted, so its {count} with neither fill nor stroke are read"));
            pieces = unpainted.list;
        } else {
            remarks.warn(format!(
                "left out {count} with neither fill nor stroke to be seen, the first at line {line}{names}; paint \
                 those that are bodies"
            ));
        }
    }
    if let Some(first) = pieces.drain(..background.count()).next() {
        remarks.warn(format!(
            "the rectangle at line {}{} fills the page, and is left out as its background; if it is a body, give it a \
             stroke",
            first.line, first.names
        ));
    }
    doubt_off_page(&pieces, &page, remarks);
    let hint = omissions.report(purpose, remarks);
    if let Some((line, text)) = &styles.unread {
        remarks.warn(format!(
            "the style sheet at line {line} has `{text}`, which cannot be evaluated and might hide or show something; \
             check the outlines, or export the drawing with plain inline styles"
        ));
    }
    if let Some(line) = revealed {
        remarks.note(format!("read what `layers` names though it is hidden at line {line}"));
    }
    let pieces = serving(purpose, pieces, text, &hint, remarks)?;
    Ok(Drawing { kind: "an SVG drawing", pieces, alternatives: Vec::new(), unit: page.unit })
}

/// Editors show what lies beside the page, and viewers do not. If all of the drawing does, the page means nothing.
fn doubt_off_page(pieces: &[Piece], page: &Page, remarks: &mut Remarks) {
    let Some(page) = page.bounds() else { return };
    let is_beside = |piece: &&Piece| !bounds(piece.landmarks()).overlaps(page);
    if let Some(piece) = pieces.iter().find(is_beside).filter(|_| !pieces.iter().all(|piece| is_beside(&piece))) {
        remarks.warn(format!(
            "the shape at line {}{} lies beside the page, and is read all the same; if it is no body, delete it{}",
            piece.line,
            piece.names,
            or_choose([&piece.names])
        ));
    }
}
