//! The vocabulary in which the scene's grammar is written.

use serde_json::{Value, json};
use tdmas_import::Dimension;

/// What a number measures.
#[derive(Debug, Clone, Copy)]
pub(super) enum Measure {
    Of(Dimension),
    /// V/m, A/m, A or V, by the polarization and the source.
    Amplitude,
    /// Whatever the swept parameter measures.
    Swept,
}

/// The values that a number may take, ends included.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bounds {
    pub(super) least: f64,
    pub(super) most: f64,
}

/// The shape of one JSON value.
#[derive(Debug, Clone, Copy)]
pub(super) enum Form {
    /// A bare number, or a string with a unit.
    Number(Measure, Bounds),
    /// A whole number.
    Count(Bounds),
    /// One of a few whole numbers.
    CountAmong(&'static [u64]),
    /// `true` or `false`.
    Flag,
    /// Any text.
    Text,
    /// One of a few names.
    Word(&'static [&'static str]),
    /// Two values.
    Pair(&'static Form),
    /// From `least` to `most` values.
    List { item: &'static Form, least: usize, most: usize },
    /// An object with these keys.
    Record(&'static [Field]),
    /// An object with just one of these keys, or the bare key if its record needs nothing.
    Choice(&'static [Field]),
    /// The first of these that suits the value's JSON type.
    Either(&'static [Form]),
}

/// What happens when a key is left out.
#[derive(Debug, Clone, Copy)]
pub(super) enum Absent {
    Refused,
    /// It stays out; the help says what is chosen.
    Allowed,
    Number(f64),
    Word(&'static str),
    Origin,
}

/// One key of an object.
#[derive(Debug, Clone, Copy)]
pub(super) struct Field {
    pub(super) name: &'static str,
    pub(super) form: Form,
    pub(super) absent: Absent,
    pub(super) help: &'static str,
}

impl Field {
    pub(super) fn is_required(&self) -> bool {
        matches!(self.absent, Absent::Refused)
    }

    pub(super) fn default(&self) -> Option<Value> {
        match self.absent {
            Absent::Refused | Absent::Allowed => None,
            Absent::Number(number) => Some(number.into()),
            Absent::Word(word) => Some(word.into()),
            Absent::Origin => Some(json!([0.0, 0.0])),
        }
    }

    /// Whether, as an option of a choice, its name alone says everything.
    pub(super) fn stands_alone(&self) -> bool {
        matches!(self.form, Form::Record(fields) if !fields.iter().any(Field::is_required))
    }
}

pub(super) fn names(fields: &[Field]) -> Vec<&'static str> {
    fields.iter().map(|field| field.name).collect()
}

impl Form {
    /// Whether a value is of a JSON type that this form can take.
    pub(super) fn suits(&self, value: &Value) -> bool {
        match self {
            Self::Number(..) | Self::Count(_) | Self::CountAmong(_) => value.is_number() || value.is_string(),
            Self::Flag => value.is_boolean(),
            Self::Text | Self::Word(_) => value.is_string(),
            Self::Pair(_) | Self::List { .. } => value.is_array(),
            Self::Record(_) => value.is_object(),
            Self::Choice(_) => value.is_object() || value.is_string(),
            Self::Either(forms) => forms.iter().any(|form| form.suits(value)),
        }
    }

    /// What is expected, in words.
    pub(super) fn describe(&self) -> String {
        use super::names::alternatives;
        match self {
            Self::Number(..) => "a number".into(),
            Self::Count(_) | Self::CountAmong(_) => "a whole number".into(),
            Self::Flag => "`true`".into(),
            Self::Text => "text in quotation marks".into(),
            Self::Word(words) => format!("one of {}", alternatives(words)),
            Self::Pair(_) => "a pair of numbers such as [0.3, 0]".into(),
            Self::List { item: Self::Pair(_), .. } => "a list of points such as [[0.3, 0], [0, 0.3]]".into(),
            Self::List { .. } => "a list in square brackets".into(),
            Self::Record([]) => "{}".into(),
            Self::Record(fields) => format!("an object with the keys `{}`", names(fields).join("`, `")),
            Self::Choice(options) => format!("an object with one of the keys {}", alternatives(&names(options))),
            Self::Either(forms) => forms.iter().map(Self::describe).collect::<Vec<_>>().join(", or "),
        }
    }
}
