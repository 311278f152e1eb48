//! What the lines above a table say: the names and units of its columns, and settings such as the sample interval.

use super::cell::{Cell, DecimalMark, bare};
use super::dialect::{Dialect, Separator, comment};
use super::label::{Label, Stated, words};
use super::subject::Subject;
use crate::units::{Dimension, dimension_of, is_number, parse_quantity, resembles_unit};

/// How many lines above the numbers may hold names and units.
const HEADER_LINES: usize = 3;
/// How many may, if remarks lie between the numbers and a line that is surely a header.
const HEADER_AND_REMARK_LINES: usize = 12;
/// The most lines of text that are kept from one place.
const MAX_TEXT_LINES: usize = 10_000;

fn bracketed(text: &str) -> Option<&str> {
    let (_, rest) = text.rsplit_once(['(', '[', '{'])?;
    let inside = rest.split([')', ']', '}']).next()?.trim();
    Some(inside.strip_prefix("in ").unwrap_or(inside)).filter(|inside| !inside.is_empty())
}

/// The lines above some rows, with their numbers and without comment markers.
#[derive(Debug, Clone, Default)]
pub(crate) struct Preamble<'a>(pub(super) Vec<(usize, &'a str)>);

impl<'a> Preamble<'a> {
    pub(super) fn of(lines: impl Iterator<Item = (usize, &'a str)>) -> Self {
        let mut kept = Vec::new();
        for (number, line) in lines.filter(|(_, line)| line.contains(char::is_alphanumeric)) {
            if kept.len() >= MAX_TEXT_LINES {
                kept.drain(MAX_TEXT_LINES / 2..);
            }
            kept.push((number, comment(line).unwrap_or(line)));
        }
        Self(kept)
    }

    /// The lines, from the top.
    pub(crate) fn lines(&self) -> impl DoubleEndedIterator<Item = (usize, &'a str)> {
        self.0.iter().copied()
    }

    /// One label for each of the dialect's columns, whose rows have `width` cells.
    pub(super) fn labels(&self, dialect: &Dialect, width: usize, subject: &Subject) -> Vec<Label> {
        let worded = self.0.iter().rev().filter(|(_, line)| line.contains(char::is_alphabetic));
        let divided = worded.take(HEADER_AND_REMARK_LINES).enumerate();
        let divided: Vec<_> =
            divided.filter_map(|(up, &(number, line))| Some((up, number, headings(line, dialect, width)?))).collect();
        let from = |nearest: usize| {
            let lines = divided[nearest..].iter().take_while(|(up, ..)| *up < divided[nearest].0 + HEADER_LINES);
            labels_of(lines.map(|(_, number, cells)| (*number, &cells[..])), dialect.columns.len(), subject)
        };
        // `Time,10:30` further up is a setting.
        let is_header = |&i: &usize| i == 0 || !divided[i].2.iter().any(|cell| cell.starts_with(char::is_numeric));
        let sure = (0..divided.len()).filter(is_header).map(from).find(|labels| labels[0].is_certain);
        let nearest = || divided.first().filter(|(up, ..)| *up < HEADER_LINES).map(|_| from(0));
        sure.or_else(nearest).unwrap_or_else(|| vec![Label::default(); dialect.columns.len()])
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

/// The labels in the first of some divided `lines`, which run upward. If it is a row of units, the next has the names.
fn labels_of<'a>(lines: impl Iterator<Item = (usize, &'a [String])>, count: usize, subject: &Subject) -> Vec<Label> {
    let mut labels = vec![Label::default(); count];
    let mut lines = lines.peekable();
    let is_named =
        |cell: &String| words(cell).next().is_some_and(|name| subject.names.contains(&&*name.to_lowercase()));
    let has_names = |cells: &[String]| cells.iter().filter(|cell| is_named(cell)).count() >= subject.names_needed;
    let (mut is_certain, mut is_capitals) = (false, true);
    while let Some((number, cells)) = lines.next() {
        let is_unit = |cell: &String| {
            resembles_unit(bare(cell)) && !is_named(cell) || cell.starts_with(['(', '[']) && !cell.contains([':', '='])
        };
        let others: Vec<&String> = cells.iter().filter(|cell| !cell.is_empty() && !is_unit(cell)).collect();
        // One cell may be something else, but the title `MM 010` is no row of units.
        let is_unit_row = labels.iter().all(|label| label.text.is_empty())
            && cells.iter().any(is_unit)
            && (others.is_empty() || others.len() == 1 && lines.peek().is_some() && !is_named(others[0]));
        is_certain |= has_names(cells) || is_unit_row && count > 1 && others.is_empty();
        is_capitals &= !cells.iter().any(|cell| cell.contains(char::is_lowercase));
        for (label, cell) in labels.iter_mut().zip(cells) {
            // A row of units serves as the names too, unless there are names above it.
            let unit = Some(bare(cell).to_owned()).filter(|unit| is_unit_row && !unit.is_empty());
            let unit = unit.filter(|unit| is_unit(cell) || unit.eq_ignore_ascii_case("sequence"));
            *label = Label {
                unit_row: label.unit_row.take().or(unit),
                text: cell.clone(),
                line: number,
                ..Label::default()
            };
        }
        if !is_unit_row {
            break;
        }
    }
    is_certain |= count > 1
        && labels.iter().all(|label| match label.unit(&Dimension::WITH_UNITS) {
            Stated::Unit(unit) => unit.is_marked || !label.is_prose(),
            _ => false,
        });
    // `Thickness (mm) 3` is a setting.
    let last_word = labels[count - 1].text.rsplit([')', ']']).next().unwrap_or_default();
    if !is_certain && count <= 2 && is_number(last_word) {
        return vec![Label::default(); count];
    }
    labels.into_iter().map(|label| Label { is_certain, is_capitals, ..label }).collect()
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
            let is_unit = word.starts_with(['(', '[', '/'])
                || word.len() > 1 && !name.ends_with([')', ']']) && dimension_of(word).is_some();
            let is_open = name.matches(['(', '[']).count() > name.matches([')', ']']).count();
            name.len() < 100 && (is_open || name.ends_with('/') || name.ends_with(" in") || is_named && is_unit)
        };
        match cells.last_mut() {
            Some(name) if continues(name) => *name = format!("{name} {word}"),
            _ => cells.push(word.to_owned()),
        }
    }
    cells
}
