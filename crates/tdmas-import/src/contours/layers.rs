//! The names by which the key `layers` picks parts of a drawing, and how messages give them.

use std::collections::BTreeSet;
use std::fmt;
use std::rc::Rc;

use crate::{Fault, quote};

/// The most names that a message lists.
const LISTED: usize = 40;

/// The names that would pick a piece. Its `Display` form follows a noun, and is empty if there are none.
#[derive(Debug, Clone, Default)]
pub(super) struct Names {
    pub(super) layer: Option<Rc<str>>,
    /// The id or label of the SVG element itself, or of the nearest group within its layer that has one.
    pub(super) element: Option<Rc<str>>,
}

impl Names {
    pub(super) fn is_named(&self) -> bool {
        self.layer.is_some() || self.element.is_some()
    }
}

impl fmt::Display for Names {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.element, &self.layer) {
            (Some(element), Some(layer)) => write!(out, " (`{}` on layer `{}`)", quote(element), quote(layer)),
            (Some(element), None) => write!(out, " (`{}`)", quote(element)),
            (None, Some(layer)) => write!(out, " (on layer `{}`)", quote(layer)),
            (None, None) => Ok(()),
        }
    }
}

/// The last clause of a remedy, if any of the pieces has a name to be picked by.
pub(super) fn or_choose<'a>(names: impl IntoIterator<Item = &'a Names>) -> &'static str {
    if names.into_iter().any(Names::is_named) { ", or pick what to read with `layers`" } else { "" }
}

/// Where several pieces lie, to follow a noun.
pub(super) fn whereabouts<'a>(names: impl IntoIterator<Item = &'a Names>) -> String {
    let (mut layers, mut elements) = (BTreeSet::new(), BTreeSet::new());
    for names in names {
        layers.extend(names.layer.as_deref());
        elements.extend(names.element.as_deref().filter(|_| names.layer.is_none()));
    }
    let noun = if layers.len() == 1 { "layer" } else { "layers" };
    match (listed(elements), listed(layers)) {
        (elements, layers) if layers.is_empty() && elements.is_empty() => String::new(),
        (elements, layers) if layers.is_empty() => format!(" ({elements})"),
        (elements, layers) if elements.is_empty() => format!(" (on {noun} {layers})"),
        (elements, layers) => format!(" ({elements}, and on {noun} {layers})"),
    }
}

/// Names in backticks, each once, and only so many.
pub(super) fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut seen = BTreeSet::new();
    let distinct: Vec<&str> = names.into_iter().filter(|name| seen.insert(*name)).collect();
    let shown: Vec<String> = distinct.iter().take(LISTED).map(|name| format!("`{}`", quote(name))).collect();
    match distinct.len() - shown.len() {
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}

/// The fault of a `name` in `layers` that is none of the `existing` names, which are of this `kind`.
pub(super) fn unknown(name: &str, kind: &str, existing: &[&str]) -> Fault {
    let start = format!("`layers` names `{}`, which is not in this drawing", quote(name));
    let plain = |name: &str| quote(name).to_lowercase();
    let wanted = plain(name);
    let nearest = existing.iter().map(|other| (strsim::levenshtein(&wanted, &plain(other)), other)).min();
    Fault::new(match nearest {
        None => format!("{start}: it has no {kind}; name its parts in the drawing program, or remove the key"),
        Some((distance, other)) => {
            let is_close = distance <= 2 && distance < wanted.chars().count();
            let guess = if is_close { format!(" (did you mean `{}`?)", quote(other)) } else { String::new() };
            format!("{start}{guess}; choose among its {kind}: {}", listed(existing.iter().copied()))
        }
    })
}
