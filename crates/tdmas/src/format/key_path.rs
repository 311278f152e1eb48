//! Places in a scene, written as `bodies[0].material.conductivity`.

use std::fmt;

use serde_json::{Map, Value};

use super::names::{quoted, same_name};

/// How deep lists and objects may nest. A valid scene needs 8 levels.
pub(super) const MAX_NESTING: usize = 32;

/// One step down into JSON.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Step {
    Key(String),
    Index(usize),
}

/// A place in a scene.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct KeyPath(pub(super) Vec<Step>);

impl KeyPath {
    /// Reads `bodies[0].center[1]`, or the same with dots alone: `bodies.0.center.1`.
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let parts = text.split(['.', '[', ']']).map(str::trim).filter(|part| !part.is_empty());
        let steps: Vec<Step> =
            parts.map(|part| part.parse().map_or_else(|_| Step::Key(part.into()), Step::Index)).collect();
        if matches!(steps.first(), Some(Step::Key(_))) && steps.len() <= MAX_NESTING {
            Ok(Self(steps))
        } else {
            Err(format!("{} is not a place in a scene; write one like `bodies[0].material.conductivity`", quoted(text)))
        }
    }

    /// Whether the place lies under this top-level key.
    pub(crate) fn starts_with(&self, key: &str) -> bool {
        matches!(self.0.first(), Some(Step::Key(first)) if same_name(first, key))
    }

    /// Whether one of the two places holds the other.
    pub(crate) fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|steps| match steps {
            (Step::Key(ours), Step::Key(theirs)) => same_name(ours, theirs),
            (ours, theirs) => ours == theirs,
        })
    }

    /// What is at this place, however its keys are spelled.
    pub(crate) fn get<'a>(&self, root: &'a Value) -> Option<&'a Value> {
        self.0.iter().try_fold(root, |place, step| match step {
            Step::Key(key) => place.as_object()?.iter().find(|(name, _)| same_name(name, key)).map(|(_, value)| value),
            Step::Index(index) => place.get(index),
        })
    }

    /// Puts `value` at this place, making objects on the way. An index just past the end of a list appends to it, and
    /// null removes what is there.
    pub(crate) fn set(&self, root: &mut Value, value: Value) -> Result<(), String> {
        let mut place = root;
        for (depth, step) in self.0.iter().enumerate() {
            let is_last = depth + 1 == self.0.len();
            if place.is_null() {
                if value.is_null() {
                    return Ok(());
                }
                *place = Value::Object(Map::new());
            }
            let holder = || Self(self.0[..depth].to_vec());
            place = match (step, place) {
                (Step::Key(key), Value::Object(entries)) => {
                    let key = entries.keys().find(|name| same_name(name, key)).unwrap_or(key).clone();
                    entries.entry(key).or_insert(Value::Null)
                }
                (&Step::Index(index), Value::Array(items)) => {
                    if is_last && value.is_null() && index < items.len() {
                        items.remove(index);
                        return Ok(());
                    }
                    if is_last && index == items.len() {
                        items.push(Value::Null);
                    }
                    let count = items.len();
                    let missing =
                        || format!("there is no `{}[{index}]`: the list has {count}, counted from 0", holder());
                    items.get_mut(index).ok_or_else(missing)?
                }
                (_, Value::String(word)) => {
                    return Err(format!("`{}` is {}, which has no parts", holder(), quoted(word)));
                }
                _ => return Err(format!("`{}` has no part `{self}`", holder())),
            };
        }
        *place = value;
        Ok(())
    }
}

impl fmt::Display for KeyPath {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().enumerate().try_for_each(|(depth, step)| match step {
            Step::Key(key) => write!(out, "{}{}", if depth == 0 { "" } else { "." }, tdmas_import::quote(key)),
            Step::Index(index) => write!(out, "[{index}]"),
        })
    }
}
