//! How a table's lines divide into cells, and which of the cells hold its numbers.

use std::collections::BTreeMap;

use super::cell::{Cell, DecimalMark, proven_mark};
use super::subject::Subject;
use super::suffix::Suffixes;

/// Lines examined at each end of a file, and again across its length.
const EXAMINED_LINES: usize = 150;
/// Examining stops after this much text.
const EXAMINED_BYTES: usize = 1 << 20;
/// A line with no words counts as this many with words, since remarks have numbers too.
const WORDLESS_WEIGHT: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    Character(u8),
    Blanks,
    /// Blanks, with a comma at the end of a cell left out, as in `1.5 2.5,` or `1,5, 2,5`.
    BlanksAndCommas,
}

#[derive(Debug)]
pub(super) struct Dialect {
    pub(super) separator: Separator,
    pub(super) mark: DecimalMark,
    /// The cells that are numbers in most lines, counted from 0.
    pub(super) columns: Vec<usize>,
    pub(super) suffixes: Suffixes,
}

/// What follows the marker, if the line is a comment.
pub(super) fn comment(line: &str) -> Option<&str> {
    let line = line.trim_ascii_start();
    let is_error_value = ["#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?"].iter().any(|e| line.starts_with(e));
    let marked = match line.as_bytes() {
        [b'#', ..] => !is_error_value,
        [b'%' | b'!' | b'*', ..] | [b'/', b'/', ..] => true,
        [b';', b' ', letter, ..] => letter.is_ascii_alphabetic(),
        _ => false,
    };
    marked.then(|| line.trim_start_matches(['#', '%', '!', '*', '/', ';']))
}

/// A line without a comment at its end.
pub(super) fn uncommented(line: &str) -> &str {
    let bytes = line.as_bytes();
    let starts_comment = |at: usize| match bytes[at] {
        b'#' | b'!' | b'%' => bytes[at - 1].is_ascii_whitespace() && comment(&line[at..]).is_some(),
        b'/' => bytes.get(at + 1) == Some(&b'/'),
        _ => false,
    };
    (1..bytes.len()).find(|&at| starts_comment(at)).map_or(line, |at| &line[..at])
}

impl Separator {
    pub(super) fn is_blanks(self) -> bool {
        !matches!(self, Self::Character(_))
    }

    /// Replaces `cells` with those of `line`.
    pub(super) fn split<'a>(self, line: &'a str, cells: &mut Vec<&'a str>) {
        cells.clear();
        match self {
            Self::Blanks => cells.extend(line.split_whitespace()),
            Self::BlanksAndCommas => {
                let words = line.split_whitespace().map(|word| word.trim_end_matches([',', ';']));
                cells.extend(words.filter(|word| !word.is_empty()));
            }
            Self::Character(separator) => {
                let (mut start, mut quoted) = (0, false);
                for (at, &byte) in line.as_bytes().iter().enumerate() {
                    if byte == b'"' {
                        quoted = !quoted;
                    } else if byte == separator && !quoted {
                        cells.push(&line[start..at]);
                        start = at + 1;
                    }
                }
                cells.push(&line[start..]);
            }
        }
    }
}

impl Dialect {
    /// The reading under which most lines are rows of numbers, or `None` if there are no such lines.
    pub(super) fn detect(text: &str, subject: &'static Subject) -> Option<Self> {
        let lines = examined_lines(text);
        let characters = [b';', b'\t', b',', b'|'].map(Separator::Character);
        let readings = characters.into_iter().chain([Separator::Blanks, Separator::BlanksAndCommas]);
        // The first of equal readings wins, so `1,5` is two cells until the caller says otherwise.
        let scored = readings.filter_map(|separator| Self::under(separator, &lines, subject));
        scored.rev().max_by_key(|(score, _)| *score).map(|(_, dialect)| dialect)
    }

    /// The reading in which a comma is a decimal mark and a line is one cell.
    pub(super) fn single_column(subject: &'static Subject) -> Self {
        let (separator, suffixes) = (Separator::Character(b';'), Suffixes::new(subject));
        Self { separator, mark: DecimalMark::Comma, columns: vec![0], suffixes }
    }

    /// Replaces `cells` with those of a row. Between blanks, a number and the unit after it are one cell.
    pub(super) fn split<'a>(&self, line: &'a str, cells: &mut Vec<&'a str>) {
        self.separator.split(line, cells);
        if self.separator.is_blanks() {
            let offset = |cell: &str| cell.as_ptr().addr() - line.as_ptr().addr();
            cells.dedup_by(|unit, number| {
                let joins = !unit.starts_with(|c: char| c.is_ascii_digit() || c == '-')
                    && matches!(Cell::parse(number, self.mark), Cell::Number(_) | Cell::Ambiguous)
                    && self.suffixes.detached(unit).is_some();
                if joins {
                    *number = &line[offset(number)..offset(unit) + unit.len()];
                }
                joins
            });
        }
    }

    pub(super) fn cell(&self, text: &str) -> Cell {
        self.suffixes.cell(text, self.mark)
    }

    /// Replaces `row` with those of a line's `cells` that are in the columns. A unit may have the next cell to itself.
    pub(super) fn read(&self, cells: &[&str], row: &mut Vec<Cell>) {
        let read = |(column, &i): (usize, &usize)| {
            let cell = cells.get(i).map_or(Cell::Empty, |cell| self.cell(cell));
            let next = cells.get(i + 1).filter(|_| self.columns.get(column + 1) != Some(&(i + 1)));
            match (cell, next.and_then(|next| self.suffixes.detached(next))) {
                (Cell::Number(number), Some(code)) => self.suffixes.quantity(number, code),
                _ => cell,
            }
        };
        row.clear();
        row.extend(self.columns.iter().enumerate().map(read));
    }

    fn under(separator: Separator, lines: &[&str], subject: &'static Subject) -> Option<(usize, Self)> {
        let trial =
            Self { separator, mark: DecimalMark::Unknown, columns: Vec::new(), suffixes: Suffixes::new(subject) };
        let mut cells = Vec::new();
        // For each set of cells that are numbers: the weight of such lines, and their count.
        let mut patterns: BTreeMap<Vec<usize>, (usize, usize)> = BTreeMap::new();
        let (mut points, mut commas, mut damaged, mut divided) = (0, 0, 0, false);
        for line in lines {
            trial.split(line, &mut cells);
            divided |= cells.len() > 1;
            let kinds: Vec<Cell> = cells.iter().map(|cell| trial.cell(cell)).collect();
            let numeric: Vec<usize> = (0..cells.len()).filter(|&i| kinds[i].is_numeric()).collect();
            damaged += kinds.iter().filter(|&&kind| kind == Cell::Damaged).count();
            for mark in numeric.iter().map(|&i| proven_mark(cells[i])) {
                points += usize::from(mark == DecimalMark::Point);
                commas += usize::from(mark == DecimalMark::Comma);
            }
            let (weight, rows) = patterns.entry(numeric).or_default();
            *weight += if kinds.contains(&Cell::Text) { 1 } else { WORDLESS_WEIGHT };
            *rows += 1;
        }
        if !divided && !separator.is_blanks() {
            return None;
        }
        patterns.remove(&Vec::new());
        let (columns, (weight, rows)) =
            patterns.into_iter().max_by_key(|(columns, (weight, _))| (*weight, columns.len()))?;
        let mark = match (points, commas) {
            _ if commas > points => DecimalMark::Comma,
            (0, 0) if separator == Separator::Character(b';') && !lines.iter().any(|line| line.contains('.')) => {
                DecimalMark::Comma
            }
            (0, 0) => DecimalMark::Unknown,
            _ => DecimalMark::Point,
        };
        // Splitting `1,5 2,5` at its commas gives two numbers as well, but leaves wreckage between them.
        let score = (4 * rows * columns.len().min(2)).saturating_sub(damaged.min(3 * rows)) * weight / rows;
        // Where a comma both ends cells and marks decimals, as in `1,5, 2,5`, the cells are the blank-separated ones.
        let bonus = usize::from(separator == Separator::BlanksAndCommas && commas > rows && points == 0);
        let after_blank = lines.iter().filter(|line| line.contains(", ")).count() >= rows;
        Some((score + bonus * usize::from(after_blank), Self { mark, columns, ..trial }))
    }
}

/// Lines with digits from both ends of the text and from across it, in no special order.
fn examined_lines(text: &str) -> Vec<&str> {
    let useful = |line: &&str| comment(line).is_none() && line.contains(char::is_numeric);
    let stride = 1 + text.bytes().filter(|&byte| byte == b'\n').count() / EXAMINED_LINES;
    let ends = if stride > 1 { EXAMINED_LINES } else { 0 };
    let across = text.lines().filter(useful).step_by(stride);
    let last = text.lines().rev().filter(useful).take(ends);
    let mut room = EXAMINED_BYTES;
    let fitting = last.chain(across).take_while(|line| {
        let had_room = room > 0;
        room = room.saturating_sub(line.len());
        had_room
    });
    fitting.map(uncommented).collect()
}
