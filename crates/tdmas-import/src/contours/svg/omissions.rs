//! What an SVG drawing has that is not read, and what the user is told of it.

use std::collections::BTreeMap;

use crate::Remarks;
use crate::contours::drawing::Purpose;
use crate::contours::layers::Names;
use crate::fault::counted;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Omission<'a> {
    /// By its style, by a `switch` or by a condition.
    Hidden,
    /// Text or an image, by the name of its tag.
    Picture(&'a str),
    Markers,
    OutsideViewport,
    CutByViewport,
    /// A clipping path, a mask or a filter.
    Effect,
    /// An animation or a script.
    Change,
}

#[derive(Default)]
pub(super) struct Omissions<'a> {
    /// How many there are of each kind, and where the first is.
    found: BTreeMap<Omission<'a>, (usize, String)>,
    /// The first style that cannot be evaluated, and the line of what it is for.
    pub(super) doubtful_style: Option<(usize, String)>,
}

impl<'a> Omissions<'a> {
    pub(super) fn add(&mut self, omission: Omission<'a>, count: usize, line: usize, names: &Names) {
        if count > 0 {
            self.found.entry(omission).or_insert_with(|| (0, format!("line {line}{names}"))).0 += count;
        }
    }

    /// Adds the warnings, and returns what to try if no outline is found.
    pub(super) fn report(&self, purpose: Purpose, remarks: &mut Remarks) -> String {
        for (omission, (count, first)) in &self.found {
            let some = |noun: &str| counted(*count, noun);
            remarks.warn(match omission {
                Omission::Hidden => format!(
                    "left out {} that the drawing does not show, the first at {first}; to read one, show it, or name \
                     it in `layers`",
                    some("hidden element")
                ),
                Omission::Picture(tag) => format!(
                    "left out {}, the first at {first}; convert what is a body to a path",
                    some(&format!("<{tag}> element"))
                ),
                Omission::Markers => format!(
                    "left out the markers of {}, the first at {first}; convert those that are bodies to paths",
                    some("shape")
                ),
                Omission::OutsideViewport => format!(
                    "left out {} outside the viewport of a nested <svg> or a <symbol>, the first at {first}; set its \
                     `overflow` to `visible` to read them",
                    some("outline")
                ),
                Omission::CutByViewport => format!(
                    "the viewport of a nested <svg> or a <symbol> cuts the outline at {first}, which is read whole; if \
                     the cut is meant, apply it in the drawing"
                ),
                Omission::Effect => format!(
                    "the clipping, mask or filter at {first} is not applied; if it cuts a body, apply it in the drawing"
                ),
                Omission::Change => format!(
                    "the animation or script at {first} is not run; if it hides, shows or moves a body, save the \
                     drawing as it should stand"
                ),
            });
        }
        if let Some((line, text)) = &self.doubtful_style {
            remarks.warn(format!(
                "the style `{text}` cannot be evaluated, and might hide, show or move what is at line {line}; check the \
                 outlines, or export the drawing with plain inline styles"
            ));
        }
        let (closed, and_close) =
            if purpose == Purpose::Bodies { ("closed ", ", and close the paths") } else { ("", "") };
        match self.found.get(&Omission::Hidden) {
            Some((_, first)) => format!("show what is hidden at {first}, or convert text and images to {closed}paths"),
            None => format!("convert text and images to paths{and_close}"),
        }
    }
}
