//! One pass over a text, which gathers every line that may be a row.

use std::ops::Range;

use super::cell::{Cell, bare};
use super::dialect::{Dialect, comment, uncommented};
use super::margins::{Candidates, Gap};
use super::rows::{Line, Oddity, Suspect, classify};
use super::subject::Subject;
use crate::fault::quote;
use crate::{Fault, Remarks};

/// The most numbers in a table, over all its columns.
const MAX_CELLS: usize = 50_000_000;
/// The most lines at a table's ends that get a warning each.
const MOST_WARNINGS: usize = 4;
/// How many lines of a header are known again when a later page repeats them.
const REPEATED_LINES: usize = 4;

/// Some whole lines of a file.
#[derive(Debug, Clone, Copy)]
pub(super) struct Excerpt<'a> {
    pub(super) text: &'a str,
    pub(super) first_line: usize,
}

impl<'a> Excerpt<'a> {
    /// With their numbers in the file.
    pub(super) fn lines(self) -> impl Iterator<Item = (usize, &'a str)> {
        (self.first_line..).zip(self.text.lines())
    }

    pub(super) fn within(self, numbers: Range<usize>) -> impl Iterator<Item = (usize, &'a str)> {
        self.lines().skip(numbers.start.saturating_sub(self.first_line)).take_while(move |line| line.0 < numbers.end)
    }

    /// Empty if the excerpt does not have it.
    pub(super) fn line(self, number: usize) -> &'a str {
        self.within(number..number + 1).next().map_or("", |(_, line)| line)
    }

    /// Cut before each of these rising line numbers.
    pub(super) fn divided(mut self, cuts: impl Iterator<Item = usize>) -> Vec<Self> {
        let mut parts = Vec::new();
        for cut in cuts {
            let length = self.text.split_inclusive('\n').take(cut - self.first_line).map(str::len).sum();
            let (text, rest) = self.text.split_at(length);
            parts.push(Self { text, ..self });
            self = Self { text: rest, first_line: cut };
        }
        parts.push(self);
        parts
    }
}

/// Something other than a row, between two rows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Break {
    /// The row that follows it.
    pub(crate) row: usize,
    /// Its line, if it is text. Otherwise it is blank lines, comments or the header again.
    pub(crate) text_line: Option<usize>,
}

pub(super) fn no_rows(subject: &Subject) -> Fault {
    let noun = subject.noun;
    Fault::new(format!("there are no rows of plain numbers; give one {noun} on each line, with units in the header"))
}

/// The lines that may be rows. The fields are those of a table.
#[derive(Default)]
pub(super) struct Scan {
    pub(super) columns: Vec<Vec<f64>>,
    pub(super) codes: Vec<Vec<u8>>,
    pub(super) lines: Vec<u32>,
    pub(super) breaks: Vec<Break>,
    suspects: Vec<Option<Suspect>>,
}

impl Scan {
    pub(super) fn of(excerpt: Excerpt, dialect: &Dialect, subject: &Subject) -> Result<Self, Fault> {
        let count = dialect.columns.len();
        let mut scan = Self { columns: vec![Vec::new(); count], codes: vec![Vec::new(); count], ..Self::default() };
        let (mut cells, mut row, mut above, mut header) = (Vec::new(), Vec::new(), [""; 2], Vec::new());
        let mut has_begun = false;
        for (number, line) in excerpt.lines() {
            let remark = comment(line);
            dialect.split(if remark.is_some() { "" } else { uncommented(line) }, &mut cells);
            row.clear();
            if cells.iter().any(|cell| !bare(cell).is_empty()) {
                dialect.read(&cells, &mut row);
            }
            let is_header = !has_begun && numbers_columns(&cells);
            let kind = if is_header { Line::Text } else { classify(dialect, &cells, &row, above) };
            if let Line::Row(suspect) = kind {
                let Subject { max_rows, noun, .. } = *subject;
                if scan.lines.len() >= max_rows || (scan.lines.len() + 1) * count > MAX_CELLS {
                    let limit = format!("{max_rows} {noun}s, or {MAX_CELLS} numbers in all");
                    return Err(Fault::new(format!("the file has more than the limit of {limit}; keep fewer")));
                }
                has_begun |= suspect.is_none_or(|suspect| suspect.oddity == Oddity::Suffixed);
                scan.push(number, &row, suspect);
                continue;
            }
            let is_text = matches!(kind, Line::Text);
            let is_repeated = has_begun && header.iter().rev().take(REPEATED_LINES).any(|above| *above == line);
            scan.interrupt(Some(number).filter(|_| is_text && !is_repeated));
            // A very long line is no header, and would be divided again for each overfull row.
            if (is_text || !has_begun) && line.contains(char::is_alphanumeric) && line.len() <= 1000 * count {
                above = [remark.unwrap_or(line), above[0]];
            }
            if is_text && !has_begun {
                header.drain(..header.len().saturating_sub(REPEATED_LINES));
                header.push(line);
            }
        }
        if scan.lines.is_empty() { Err(no_rows(subject)) } else { Ok(scan) }
    }

    fn push(&mut self, line: usize, row: &[Cell], suspect: Option<Suspect>) {
        for ((column, codes), cell) in self.columns.iter_mut().zip(&mut self.codes).zip(row) {
            if let Cell::Quantity(_, code) = *cell {
                codes.resize(column.len(), 0);
                codes.push(code);
            }
            column.push(if let Cell::Number(value) | Cell::Quantity(value, _) = *cell { value } else { f64::NAN });
        }
        self.lines.push(line as u32);
        self.suspects.push(suspect);
    }

    fn interrupt(&mut self, text_line: Option<usize>) {
        let row = self.lines.len();
        match self.breaks.last_mut() {
            Some(last) if last.row == row => last.text_line = last.text_line.or(text_line),
            _ => self.breaks.push(Break { row, text_line }),
        }
    }

    /// Which of the lines are the table's rows, and the first line among them that has too many numbers.
    pub(super) fn extent(
        &self,
        excerpt: Excerpt,
        dialect: &Dialect,
        remarks: &mut Remarks,
    ) -> (Range<usize>, Option<usize>) {
        let gap_before = |row: usize| match self.breaks.binary_search_by_key(&row, |gap| gap.row) {
            Ok(index) if self.breaks[index].text_line.is_some() => Gap::Text,
            Ok(_) => Gap::Blank,
            Err(_) => Gap::None,
        };
        let width = dialect.columns[dialect.columns.len() - 1] + 1;
        let extent =
            Candidates { columns: &self.columns, suspects: &self.suspects, gap_before: &gap_before, width }.extent();
        for &row in extent.doubtful.iter().take(MOST_WARNINGS) {
            let line = self.lines[row] as usize;
            let reading = match extent.rows.contains(&row) {
                true => "a row; if it is a remark, start it with #",
                false => "a remark, and left out; if it is a row, write it as the others are",
            };
            remarks.warn(format!("line {line}, `{}`, is taken as {reading}", quote(excerpt.line(line))));
        }
        let is_overfull = |&row: &usize| self.suspects[row].is_some_and(|suspect| suspect.oddity == Oddity::Overfull);
        let overfull = extent.rows.clone().find(is_overfull).map(|row| self.lines[row] as usize);
        (extent.rows, overfull)
    }
}

/// Whether a line is `,0,1`, the header that pandas gives columns with no names.
fn numbers_columns(cells: &[&str]) -> bool {
    cells.len() > 2 && cells[0].is_empty() && cells[1..].iter().enumerate().all(|(i, cell)| cell.parse() == Ok(i))
}
