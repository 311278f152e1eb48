//! Units that stand in the cells, as in `1.5 ns`, `3mm` and SPICE's `2meg`.

use std::cell::RefCell;

use super::cell::{Cell, DecimalMark, bare};
use super::subject::Subject;
use crate::units::{Dimension, Unit, has_capital_m, split_quantity, unit};

/// SPICE's scale factors, which it reads in any case, and their powers of ten.
const SPICE_FACTORS: [(&str, i32); 11] = [
    ("meg", 6),
    ("f", -15),
    ("p", -12),
    ("n", -9),
    ("u", -6),
    ("µ", -6),
    ("μ", -6),
    ("m", -3),
    ("k", 3),
    ("g", 9),
    ("t", 12),
];
/// No unit is spelled with more bytes.
const LONGEST_SUFFIX: usize = 32;

/// One spelling of a unit in the cells.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Suffix {
    pub(crate) text: String,
    /// `None` for a scale factor alone.
    pub(crate) dimension: Option<Dimension>,
    /// Whether a capital M is read as milli, as SPICE reads it, where mega may have been meant.
    pub(crate) may_be_mega: bool,
    unit: Unit,
}

impl Suffix {
    fn of(text: &str, subject: &Subject) -> Option<Self> {
        let lower = text.to_lowercase();
        let named = |text: &str| subject.measures.iter().find_map(|&kind| Some((Some(kind), unit(text, kind)?)));
        let scaled = || {
            SPICE_FACTORS.iter().filter(|_| subject.takes_spice).find_map(|&(factor, power)| {
                match lower.strip_prefix(factor)? {
                    "" => Some((None, Unit::decimal(power))),
                    rest if ["s", "v", "a"].contains(&rest) => Some((named(rest)?.0, Unit::decimal(power))),
                    _ => None,
                }
            })
        };
        let is_amplitude = |kind| kind != Dimension::Time && has_capital_m(text, kind);
        let may_be_mega = subject.takes_spice
            && !text.contains(char::is_lowercase)
            && (text == "M" || subject.measures.iter().copied().any(is_amplitude));
        let (dimension, unit) = named(if may_be_mega { &lower } else { text }).or_else(scaled)?;
        Some(Self { text: text.to_owned(), dimension, may_be_mega, unit })
    }

    /// In SI.
    pub(crate) fn size(&self) -> f64 {
        self.unit.times(1.0)
    }
}

/// The spellings that a table has shown so far. A cell names its own by a code: its place in this list, from 1.
#[derive(Debug)]
pub(super) struct Suffixes {
    subject: &'static Subject,
    known: RefCell<Vec<Suffix>>,
}

impl Suffixes {
    pub(super) fn new(subject: &'static Subject) -> Self {
        Self { subject, known: RefCell::default() }
    }

    pub(super) fn get(&self, code: u8) -> Suffix {
        self.known.borrow()[usize::from(code) - 1].clone()
    }

    fn code(&self, text: &str) -> Option<u8> {
        if text.len() > LONGEST_SUFFIX || !text.starts_with(char::is_alphabetic) {
            return None;
        }
        let mut known = self.known.borrow_mut();
        let index = known.iter().position(|suffix| suffix.text == text).unwrap_or(known.len());
        let code = u8::try_from(index + 1).ok()?;
        if index == known.len() {
            known.push(Suffix::of(text, self.subject)?);
        }
        Some(code)
    }

    /// The code of a unit that stands apart from its number. A lone letter may be a label, so its case must be right.
    pub(super) fn detached(&self, word: &str) -> Option<u8> {
        let word = bare(word).trim_end_matches([',', ';']);
        let code = self.code(word).filter(|_| word.len() > 1 || ["m", "s", "V", "A"].contains(&word))?;
        self.known.borrow()[usize::from(code) - 1].dimension.map(|_| code)
    }

    pub(super) fn quantity(&self, number: f64, code: u8) -> Cell {
        let value = self.known.borrow()[usize::from(code) - 1].unit.times(number);
        if value.is_finite() { Cell::Quantity(value, code) } else { Cell::Damaged }
    }

    /// A cell that may end in a unit.
    pub(super) fn cell(&self, text: &str, mark: DecimalMark) -> Cell {
        let plain = Cell::parse(text, mark);
        if !matches!(plain, Cell::Text | Cell::Damaged) {
            return plain;
        }
        let tidy = bare(text).replace('−', "-");
        let (digits, suffix) = split_quantity(&tidy);
        match (Cell::parse(digits, mark), digits.is_empty()) {
            (Cell::Number(number), false) => self.code(bare(suffix)).map_or(plain, |code| self.quantity(number, code)),
            (Cell::Ambiguous, _) if self.code(bare(suffix)).is_some() => Cell::Ambiguous,
            _ => plain,
        }
    }
}
