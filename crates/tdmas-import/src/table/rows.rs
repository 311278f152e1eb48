//! Whether one line, seen by itself, is a row.

use super::cell::{Cell, bare};
use super::dialect::Dialect;

/// What sets a line that starts with a number apart from a plain row. Titles and remarks start with numbers too.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Oddity {
    /// It has a row's numbers, and words too: `1 0 trailing edge`, or `40 20 is the size`.
    Worded,
    /// Its numbers have units: `1n 5mV`, or the title `10 ns 5 V`.
    Suffixed,
    /// It has one number, and its other cells are empty: `0.04,` or `2020`.
    Short,
    /// It has something else where a number belongs: `8 1.2e-`, or `12 May`.
    Garbled,
    /// It has more numbers than a row.
    Overfull,
}

/// A line that is a row if it lies among rows.
#[derive(Debug, Clone, Copy)]
pub(super) struct Suspect {
    pub(super) oddity: Oddity,
    /// How many cells it has, up to the last that is not empty.
    pub(super) filled: u32,
    /// Whether a cell is a word, which no slip makes of a number.
    pub(super) has_word: bool,
    /// Whether it has an empty cell between separators.
    pub(super) has_hole: bool,
    /// Whether a number has a unit.
    pub(super) has_suffix: bool,
}

pub(super) enum Line {
    Row(Option<Suspect>),
    Blank,
    Text,
}

/// How many of the cells count, which is up to the last that is not empty.
pub(super) fn filled(cells: &[&str]) -> usize {
    cells.iter().rposition(|cell| !bare(cell).is_empty()).map_or(0, |last| last + 1)
}

fn is_word(cell: &str) -> bool {
    let is_prose = |word: &str| word.chars().filter(|c| c.is_alphabetic()).count() >= 3;
    let is_placeholder =
        ["nan", "inf", "null"].iter().any(|word| cell.to_lowercase().contains(word)) && cell.len() < 10;
    cell.split_whitespace().any(|word| is_prose(word) && !word.starts_with('#')) && !is_placeholder
}

/// `row` holds the `cells` in the dialect's columns, and `above` the last lines of text.
pub(super) fn classify(dialect: &Dialect, cells: &[&str], row: &[Cell], above: [&str; 2]) -> Line {
    let Some(&first) = row.first() else { return Line::Blank };
    let beyond = dialect.columns[row.len() - 1] + 1;
    if cells.len() == beyond && row.iter().all(|cell| matches!(cell, Cell::Number(_))) {
        return Line::Row(None);
    }
    // MATLAB and GIS programs part their curves with a row of NaN.
    let is_nan = |&i: &usize| cells.get(i).is_some_and(|cell| bare(cell).eq_ignore_ascii_case("nan"));
    if row.len() > 1 && dialect.columns.iter().all(is_nan) {
        return Line::Blank;
    }
    let (filled, is_spaced) = (filled(cells), dialect.separator.is_blanks());
    let numbers = row.iter().filter(|cell| cell.is_numeric()).count();
    let has_text = row.contains(&Cell::Text);
    let has_word = || cells.iter().any(|cell| is_word(cell) && !dialect.cell(cell).is_numeric());
    let is_text = match first {
        // `about 0.4,0.1` is a damaged row, and must not pass for a header.
        Cell::Text => {
            let text = bare(cells[dialect.columns[0]]);
            let holds_number = text.starts_with(|c: char| c.is_ascii_digit()) && !is_word(text)
                || text.split_whitespace().any(|word| dialect.cell(word).is_numeric());
            !(holds_number && row.len() > 1 && numbers == row.len() - 1)
        }
        Cell::Empty => has_text || numbers == 0 && row != [Cell::Damaged],
        _ => {
            is_spaced
                && has_text
                && (filled > beyond || matches!(first, Cell::Quantity(..)))
                && is_word(cells[dialect.columns[row.len().min(2) - 1]])
        }
    };
    if is_text {
        return Line::Text;
    }
    let is_headed = || {
        let mut headings = Vec::new();
        above.iter().any(|line| {
            dialect.separator.split(line, &mut headings);
            !is_spaced && headings.get(beyond).is_some_and(|heading| !bare(heading).is_empty())
        })
    };
    let has_suffix = row.iter().any(|cell| matches!(cell, Cell::Quantity(..)));
    let is_overfull = cells.get(beyond).is_some_and(|cell| dialect.cell(cell).is_numeric());
    let oddity = if is_overfull && !has_text && !is_headed() {
        Oddity::Overfull
    } else if numbers < row.len().min(2) || first == Cell::Text {
        if has_text || row.contains(&Cell::Damaged) { Oddity::Garbled } else { Oddity::Short }
    } else if has_text || is_spaced && filled > beyond {
        Oddity::Worded
    } else if has_suffix {
        Oddity::Suffixed
    } else {
        return Line::Row(None);
    };
    let has_hole = !is_spaced && cells.len() > 1 && row.contains(&Cell::Empty);
    let has_word = oddity != Oddity::Suffixed && first != Cell::Text && has_word();
    Line::Row(Some(Suspect { oddity, filled: filled as u32, has_word, has_hole, has_suffix }))
}
