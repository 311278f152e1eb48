//! What the lines above a table say: the names and units of its columns, and settings such as the sample interval.

use super::cell::{Cell, DecimalMark, bare};
use super::dialect::{Dialect, Separator};
use crate::units::{Dimension, dimension_of, parse_quantity, parse_unit, split_quantity};

/// How many lines above the numbers may hold names and units.
const HEADER_LINES: usize = 3;

/// The heading of one column.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Label {
    /// As written, unit included. Empty if there is no header.
    pub(crate) text: String,
    /// The column's cell in a separate row of units.
    unit_row: Option<String>,
    /// The line that it is on.
    pub(crate) line: usize,
}

fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}

fn bracketed(text: &str) -> Option<&str> {
    let (_, rest) = text.rsplit_once(['(', '[', '{', '<'])?;
    let inside = rest.split([')', ']', '}', '>']).next()?.trim();
    Some(inside.strip_prefix("in ").unwrap_or(inside)).filter(|inside| !inside.is_empty())
}

impl Label {
    pub(super) fn of(text: String, line: usize) -> Self {
        Self { text, unit_row: None, line }
    }

    /// Its first word in lower case, such as `time` for `Time (ns)`.
    pub(crate) fn name(&self) -> String {
        words(&self.text).next().unwrap_or_default().to_lowercase()
    }

    /// Whether one of its words, in any case, is among `names`.
    pub(crate) fn mentions(&self, names: &[&str]) -> bool {
        let all = words(&self.text).chain(self.unit_row.iter().flat_map(|unit| words(unit)));
        all.map(str::to_lowercase).any(|word| names.contains(&word.as_str()))
    }

    /// Whether a user who writes `name` means this column. Case and the unit need not match.
    pub(crate) fn answers_to(&self, name: &str) -> bool {
        let (text, name) = (self.text.to_lowercase(), name.trim().to_lowercase());
        let rest = text.strip_prefix(&name).filter(|_| !name.is_empty());
        rest.is_some_and(|rest| {
            let unit = rest.trim_start_matches([' ', '_', '/']);
            rest.is_empty() || unit.starts_with(['(', '[']) || unit.len() < rest.len() && dimension_of(unit).is_some()
        })
    }

    /// The text that stands where a unit would: in brackets, in a row of units, or as a last word that is a unit.
    pub(crate) fn unit(&self) -> Option<&str> {
        let known = |word: &&str| dimension_of(word).is_some();
        let last_word = words(&self.text).next_back().filter(|word| word.len() > 1 || self.text.len() > 1);
        let joined = || self.text.get(..4).filter(|start| start.eq_ignore_ascii_case("time")).map(|_| &self.text[4..]);
        let beside = || last_word.filter(known).or_else(|| joined().filter(known));
        self.unit_row.as_deref().or_else(|| bracketed(&self.text)).or_else(beside)
    }

    /// The size in SI of the column's unit, if it states one. The error is a sentence about a unit that does not fit.
    pub(crate) fn unit_size(&self, dimension: Dimension) -> Result<Option<f64>, String> {
        let Some(unit) = self.unit() else { return Ok(None) };
        let scaled = unit.starts_with(|c: char| c.is_ascii_digit()) && !split_quantity(unit).1.is_empty();
        if scaled { parse_quantity(unit, dimension) } else { parse_unit(unit, dimension) }.map(Some)
    }
}

/// The lines above a table, with their numbers and without comment markers.
#[derive(Debug, Clone, Default)]
pub(crate) struct Preamble<'a>(pub(super) Vec<(usize, &'a str)>);

impl Preamble<'_> {
    /// One label for each of the dialect's columns, whose rows have `width` cells.
    pub(super) fn labels(&self, dialect: &Dialect, width: usize) -> Vec<Label> {
        let mut labels = vec![Label::default(); dialect.columns.len()];
        let worded = self.0.iter().rev().filter(|(_, line)| line.contains(char::is_alphabetic));
        for &(number, line) in worded.take(HEADER_LINES) {
            let Some(cells) = headings(line, dialect, width) else { continue };
            let is_unit = |cell: &String| dimension_of(bare(cell)).is_some() || cell.starts_with(['(', '[']);
            let is_unit_row = labels.iter().all(|label| label.text.is_empty())
                && cells.iter().any(is_unit)
                && cells.iter().filter(|cell| !cell.is_empty() && !is_unit(cell)).count() <= 1;
            for (label, cell) in labels.iter_mut().zip(cells) {
                // A row of units serves as the names too, unless there are names above it.
                let unit = Some(bare(&cell).to_owned()).filter(|unit| is_unit_row && !unit.is_empty());
                let unit = unit.filter(|unit| is_unit(&cell) || unit.eq_ignore_ascii_case("sequence"));
                *label = Label { unit_row: label.unit_row.take().or(unit), text: cell, line: number };
            }
            if !is_unit_row {
                break;
            }
        }
        labels
    }

    /// The unit in a remark such as `Units: mm`, `all times in ns` or `Profile (mm)`, and its size in SI.
    pub(crate) fn stated_unit(&self, dimension: Dimension) -> Option<(String, f64)> {
        self.0.iter().rev().find_map(|(_, line)| {
            let all: Vec<&str> = words(line).take(100).collect();
            let introduces =
                |word: &str| ["unit", "units", "in", "einheit"].iter().any(|w| word.eq_ignore_ascii_case(w));
            // In "units in mm" the unit is not the inch, and in "Units: V/m" it is not the metre.
            let ends_phrase = |i: usize| all[i] != "in" || i + 1 == all.len();
            let named = (1..all.len()).filter(|&i| introduces(all[i - 1]) && ends_phrase(i)).map(|i| all[i]);
            let enclosed =
                line.split_inclusive([')', ']']).filter(|_| !line.contains(['=', ':'])).filter_map(bracketed);
            named.chain(enclosed).find_map(|unit| Some((unit.to_owned(), parse_unit(unit, dimension).ok()?)))
        })
    }

    /// The quantity given for one of `keys` (in lower case, letters and digits only): after it, as in
    /// `Sample Interval,1e-9` and `dt = 20 ps`, or under it in the next line.
    pub(crate) fn setting(&self, keys: &[&str], dimension: Dimension) -> Option<f64> {
        let cells_of = |line: &'_ str| -> Vec<String> {
            let comma_divides = !line.contains([';', '\t']);
            let divides = |c: char| ";\t=:".contains(c) || c == ',' && comma_divides;
            line.split(divides).take(100).map(|cell| cell.trim().trim_matches('"').to_owned()).collect()
        };
        self.0.iter().enumerate().find_map(|(index, (_, line))| {
            let cells = cells_of(line);
            let at = cells.iter().position(|cell| {
                let name = cell.split(['(', '[']).next().unwrap_or_default();
                keys.contains(&words(name).collect::<String>().to_lowercase().as_str())
            })?;
            let unit = bracketed(&cells[at]).unwrap_or_default();
            let value = |cell: &String| parse_quantity(&format!("{cell} {unit}"), dimension).ok();
            let below = || value(cells_of(self.0.get(index + 1)?.1).get(at)?);
            cells[at + 1..].iter().find(|cell| !cell.is_empty()).and_then(value).or_else(below)
        })
    }
}

/// The cells of a header line that stand over the dialect's columns, if the line divides as the rows do.
fn headings(line: &str, dialect: &Dialect, width: usize) -> Option<Vec<String>> {
    let tidy = |cell: &str| cell.trim().trim_matches(['"', '\'']).trim().to_owned();
    let divided = |separator: Separator| {
        let mut cells = Vec::new();
        separator.split(line, &mut cells);
        cells.into_iter().map(tidy).collect::<Vec<_>>()
    };
    let filled = |mut cells: Vec<String>| {
        cells.retain(|cell| !cell.is_empty());
        cells
    };
    let own = Some(divided(dialect.separator)).filter(|cells| {
        matches!(dialect.separator, Separator::Character(_)) && dialect.columns.iter().all(|&i| i < cells.len())
    });
    let cells = own.or_else(|| {
        let by_gaps = line.split('\t').flat_map(|part| part.split("  ")).map(tidy).collect();
        let by_quotes = line.split('"').skip(1).step_by(2).map(tidy).collect();
        let [by_commas, by_semicolons] = [b',', b';'].map(|mark| divided(Separator::Character(mark)));
        let ways = [by_quotes, by_gaps, by_commas, by_semicolons, words_with_units(line)];
        ways.into_iter().map(filled).find(|cells| cells.len() == width)
    })?;
    let over: Vec<String> = dialect.columns.iter().map(|&i| cells.get(i).cloned()).collect::<Option<_>>()?;
    // `Record Length,2500` is a setting, whereas `x-axis,1,2` names its channels by number.
    let is_setting = over.len() == 2 && Cell::parse(&over[1], DecimalMark::Point).is_numeric() && over[1].len() > 1;
    (!is_setting).then_some(over)
}

/// The words of a line, each unit joined to the name before it.
fn words_with_units(line: &str) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for word in line.split_whitespace() {
        let continues = |name: &str| {
            let is_named = dimension_of(bare(name)).is_none() && !name.starts_with(['(', '[']);
            let is_unit = word.starts_with(['(', '[', '/']) || word.len() > 1 && dimension_of(word).is_some();
            name.len() < 100 && (name.ends_with('/') || name.ends_with(" in") || is_named && is_unit)
        };
        match cells.last_mut() {
            Some(name) if continues(name) => *name = format!("{name} {word}"),
            _ => cells.push(word.to_owned()),
        }
    }
    cells
}
