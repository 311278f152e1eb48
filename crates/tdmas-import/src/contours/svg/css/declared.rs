//! Declarations, and the cascade that decides between them.

use std::rc::Rc;

use super::property::{Property, Value};

/// The most doubtful declarations that are told apart for one element.
const MAX_DOUBTS: usize = 16;

/// Of two declarations, the one with the greater rank wins. An attribute has the least.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub(super) is_important: bool,
    pub(super) is_inline: bool,
    pub(super) specificity: [u32; 3],
    /// Its place in the sheets, from 1.
    pub(super) order: u32,
}

#[derive(Debug, Clone)]
pub(in crate::contours::svg) struct Declaration {
    pub(in crate::contours::svg) property: Property,
    pub(in crate::contours::svg) value: Value,
    pub(super) rank: Rank,
    /// The text that cannot be evaluated, if it is not known whether the declaration applies or what it says.
    pub(in crate::contours::svg) doubt: Option<Rc<str>>,
}

/// The declarations for one element or one selector that have not lost to another.
#[derive(Debug, Clone, Default)]
pub(in crate::contours::svg) struct Declared(pub(super) Vec<Declaration>);

impl Declared {
    pub(super) fn add(&mut self, mut new: Declaration) {
        let beats = |winner: &Declaration, loser: &Declaration| {
            let is_decided = winner.doubt.is_none() || loser.doubt.is_some() && winner.value == loser.value;
            winner.property == loser.property && winner.rank >= loser.rank && is_decided
        };
        if new.doubt.is_some() && self.doubtful().count() >= MAX_DOUBTS {
            // All further doubts become one, which no element can dismiss.
            (new.property, new.value) = (Property::Unsupported("all"), Value::Unknown);
        }
        self.0.retain(|old| !beats(&new, old));
        if !self.0.iter().any(|old| beats(old, &new)) {
            self.0.push(new);
        }
    }

    /// Those that apply, at most one for each property.
    pub(in crate::contours::svg) fn certain(&self) -> impl Iterator<Item = &Declaration> {
        self.0.iter().filter(|declaration| declaration.doubt.is_none())
    }

    /// Those that would win if they applied.
    pub(in crate::contours::svg) fn doubtful(&self) -> impl Iterator<Item = &Declaration> {
        self.0.iter().filter(|declaration| declaration.doubt.is_some())
    }

    pub(in crate::contours::svg) fn get(&self, property: Property) -> Option<&Value> {
        self.certain().find(|declaration| declaration.property == property).map(|declaration| &declaration.value)
    }
}
