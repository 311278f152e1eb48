//! Tables of numbers, as spreadsheets, instruments and programs write them.

mod cell;
mod checks;
mod dialect;
mod header;
mod label;
mod margins;
mod rows;
mod scan;
mod scope;
mod statement;
mod subject;
mod suffix;
mod units;

use std::ops::Range;

use super::fault::quote;
use super::units::Dimension;
use super::{Fault, Remarks};
use cell::bare;
use dialect::{Dialect, Separator, comment, uncommented};
pub(super) use header::Preamble;
pub(super) use label::{Label, Stated, StatedUnit};
pub(super) use scan::Break;
use scan::{Excerpt, Scan};
pub(super) use subject::Subject;
pub(super) use suffix::Suffix;

const MAX_COLUMNS: usize = 10_000;
const MAX_LINE_BYTES: usize = 32 << 20;
/// A table of one or two rows with more columns than this is read sideways.
const WIDEST_UPRIGHT: usize = 7;

/// The numbers of a file. A cell that is no number is NaN, and is a fault only in a column that gets used.
#[derive(Debug)]
pub(super) struct Table<'a> {
    excerpt: Excerpt<'a>,
    subject: &'static Subject,
    dialect: Dialect,
    /// How many cells a header must have.
    width: usize,
    pub(super) preamble: Preamble<'a>,
    footer: Preamble<'a>,
    pub(super) labels: Vec<Label>,
    /// As written, but in SI where a cell has a unit of its own.
    pub(super) columns: Vec<Vec<f64>>,
    /// For each cell the code of its own unit, or 0. Empty for a column that has none.
    codes: Vec<Vec<u8>>,
    /// The line of each row.
    lines: Vec<u32>,
    pub(super) breaks: Vec<Break>,
    /// The first line with more numbers than a row.
    overfull: Option<usize>,
}

/// Text or comments between two rows.
pub(super) struct Interlude<'a> {
    /// The row that follows it.
    pub(super) row: usize,
    pub(super) text: Preamble<'a>,
    /// Its lines, read as a header.
    pub(super) labels: Vec<Label>,
}

impl<'a> Table<'a> {
    pub(super) fn parse(text: &'a str, subject: &'static Subject, remarks: &mut Remarks) -> Result<Self, Fault> {
        if let Some((number, line)) = (1..).zip(text.lines()).find(|(_, line)| line.len() > MAX_LINE_BYTES) {
            let (limit, noun) = (MAX_LINE_BYTES >> 20, subject.noun);
            let message = format!("this line is longer than the limit of {limit} MiB; give one {noun} on each line");
            return Err(Fault::new(message).on_line(number, line));
        }
        Self::parse_part(Excerpt { text, first_line: 1 }, subject, remarks)
    }

    fn parse_part(excerpt: Excerpt<'a>, subject: &'static Subject, remarks: &mut Remarks) -> Result<Self, Fault> {
        let dialect = Dialect::detect(excerpt.text, subject).ok_or_else(|| {
            let Some((number, line)) = excerpt.lines().filter(|(_, line)| !line.trim().is_empty()).last() else {
                return Fault::new("the file is empty");
            };
            scan::no_rows(subject).on_line(number, line)
        })?;
        Self::parse_as(excerpt, dialect, subject, remarks)
    }

    /// The tables that start at these rising rows, after the one that starts at the top. Each has the text above it.
    pub(super) fn divide(self, starts: &[usize], remarks: &mut Remarks) -> Result<Vec<Self>, Fault> {
        let parts = self.excerpt.divided(starts.iter().map(|&row| self.line(row - 1) + 1));
        let subject = self.subject;
        drop(self);
        parts.into_iter().map(|part| Self::parse_part(part, subject, remarks)).collect()
    }

    /// The same text as one column with decimal commas, if every row could be such a number.
    pub(super) fn as_single_column(&self, remarks: &mut Remarks) -> Option<Self> {
        let is_whole = |part: &str| part.trim_start_matches(['+', '-']).bytes().all(|byte| byte.is_ascii_digit());
        let fits = |line: &str| {
            let (before, after) = line.trim().split_once(',').unwrap_or((line.trim(), "0"));
            is_whole(before) && after.starts_with(|c: char| c.is_ascii_digit()) && !after.contains(['.', ','])
        };
        let mut rows = self.excerpt.within(self.line(0)..self.line(self.rows() - 1) + 1).map(|(_, line)| line);
        let possible = self.dialect.separator == Separator::Character(b',')
            && self.codes.iter().all(Vec::is_empty)
            && self.labels.get(1).is_none_or(|label| label.text.is_empty())
            && rows.all(|line| line.trim().is_empty() || comment(line).is_some() || fits(line));
        possible
            .then(|| Self::parse_as(self.excerpt, Dialect::single_column(self.subject), self.subject, remarks).ok())?
    }

    fn parse_as(
        excerpt: Excerpt<'a>,
        dialect: Dialect,
        subject: &'static Subject,
        remarks: &mut Remarks,
    ) -> Result<Self, Fault> {
        let scan = Scan::of(excerpt, &dialect, subject)?;
        let (rows, overfull) = scan.extent(excerpt, &dialect, remarks);
        let Scan { columns, codes, lines, breaks, .. } = scan;
        let (first, last) = (lines[rows.start] as usize, lines[rows.end - 1] as usize);
        let [preamble, footer] = [0..first, last + 1..usize::MAX].map(|lines| Preamble::of(excerpt.within(lines)));
        let is_text = |(_, line): &(usize, &str)| comment(line).is_none() && line.contains(char::is_alphanumeric);
        if let Some((number, line)) = excerpt.within(last + 1..usize::MAX).find(is_text) {
            remarks.note(format!("the text from line {number} on is ignored: `{}`", quote(line)));
        }
        let mut cells = Vec::new();
        dialect.split(uncommented(excerpt.line(first)), &mut cells);
        let (width, labels) = (rows::filled(&cells), Vec::new());
        let mut table = Self {
            excerpt,
            subject,
            dialect,
            width,
            preamble,
            footer,
            labels,
            columns,
            codes,
            lines,
            breaks,
            overfull,
        };
        table.keep(rows);
        if table.rows() <= 2 && table.columns.len() > WIDEST_UPRIGHT {
            return table.sideways();
        }
        if table.columns.len() > MAX_COLUMNS {
            return Err(Fault::new(format!(
                "the file has more than the limit of {MAX_COLUMNS} columns; give one {} on each line",
                subject.noun
            )));
        }
        table.labels = table.labels_in(&table.preamble);
        Ok(table)
    }

    /// A header need not name the words or the unit at the end of the first row.
    fn labels_in(&self, text: &Preamble) -> Vec<Label> {
        let numbered = self.dialect.columns[self.dialect.columns.len() - 1] + 1;
        let labels = text.labels(&self.dialect, self.width, self.subject);
        if labels[0].is_certain || numbered == self.width {
            return labels;
        }
        Some(text.labels(&self.dialect, numbered, self.subject)).filter(|other| other[0].is_certain).unwrap_or(labels)
    }

    fn sideways(mut self) -> Result<Self, Fault> {
        let (count, last_line) = (self.columns.len(), self.lines[self.rows() - 1]);
        let Subject { max_rows, noun, .. } = *self.subject;
        if count > max_rows {
            return Err(Fault::new(format!("the file has more than the limit of {max_rows} {noun}s; keep fewer")));
        }
        self.require_numbers(&(0..count).collect::<Vec<_>>())?;
        let mut cells = Vec::new();
        let labels = self.lines.iter().map(|&line| {
            self.dialect.split(self.excerpt.line(line as usize), &mut cells);
            let text = cells[..self.dialect.columns[0].min(cells.len())].join(" ");
            let is_capitals = !text.contains(char::is_lowercase);
            Label { text, line: line as usize, is_certain: true, is_capitals, unit_row: None }
        });
        self.labels = labels.collect();
        let codes = |row: usize| self.codes.iter().map(|codes| codes.get(row).copied().unwrap_or(0)).collect();
        self.codes = (0..self.rows()).map(codes).collect();
        self.columns = (0..self.rows()).map(|row| self.columns.iter().map(|column| column[row]).collect()).collect();
        self.dialect.columns = (0..self.columns.len()).collect();
        (self.lines, self.breaks) = (vec![last_line; count], Vec::new());
        Ok(self)
    }

    pub(super) fn rows(&self) -> usize {
        self.lines.len()
    }

    pub(super) fn line(&self, row: usize) -> usize {
        self.lines[row] as usize
    }

    /// A column's place among the cells of a line, from 1.
    pub(super) fn place(&self, column: usize) -> usize {
        self.dialect.columns[column] + 1
    }

    /// A column's heading in backquotes, or else its place.
    pub(super) fn describe(&self, column: usize) -> String {
        match self.labels[column].text.as_str() {
            "" => self.place(column).to_string(),
            text => format!("`{}`", quote(text)),
        }
    }

    /// A fault that quotes a line.
    pub(super) fn fault(&self, line: usize, message: impl Into<String>) -> Fault {
        Fault::new(message).on_line(line, self.excerpt.line(line))
    }

    /// The text of the cell at this place (from 1) in each row. A table that was read sideways has fewer.
    pub(super) fn cells_at(&self, place: usize) -> impl Iterator<Item = &'a str> {
        let (mut cells, mut wanted) = (Vec::new(), self.lines.iter().peekable());
        let rows = self.excerpt.lines().filter(move |(number, _)| wanted.next_if_eq(&&(*number as u32)).is_some());
        rows.map(move |(_, line)| {
            self.dialect.split(uncommented(line), &mut cells);
            cells.get(place - 1).map_or("", |cell| bare(cell))
        })
    }

    fn raw_cell(&self, row: usize, column: usize) -> &'a str {
        let mut cells = Vec::new();
        self.dialect.split(uncommented(self.excerpt.line(self.line(row))), &mut cells);
        cells.get(self.place(column) - 1).copied().unwrap_or_default()
    }

    /// What is written between the rows.
    pub(super) fn interludes(&self) -> impl Iterator<Item = Interlude<'a>> {
        let mut lines = self.excerpt.lines();
        self.breaks.iter().filter_map(move |&Break { row, .. }| {
            let (after, before) = (self.line(row - 1), self.line(row));
            let between = lines.by_ref().skip_while(|(number, _)| *number <= after);
            let text = Preamble::of(between.take_while(|(number, _)| *number < before));
            (!text.0.is_empty()).then(|| Interlude { row, labels: self.labels_in(&text), text })
        })
    }

    /// The rows that only comments part from the row before.
    pub(super) fn rows_after_comments(&self) -> impl Iterator<Item = usize> {
        let mut lines = self.excerpt.lines();
        self.breaks.iter().map(|gap| gap.row).filter(move |&row| {
            let (after, before) = (self.line(row - 1), self.line(row));
            let between = lines.by_ref().skip_while(|(number, _)| *number <= after);
            between.take_while(|(number, _)| *number < before).all(|(_, line)| comment(line).is_some())
        })
    }

    /// Takes over the header of the first table in the file, if this one has none.
    pub(super) fn inherit_header(&mut self, first: &Self) {
        let is_headed = self.labels[0].is_certain || !first.labels[0].is_certain && self.labels[0].line > 0;
        // A header that does not divide as its rows do still gives its units, as a remark.
        let states_units = || self.remarked_unit(&[Dimension::Time], "", &mut Remarks::default()).is_some();
        if !is_headed && !states_units() && self.labels.len() == first.labels.len() {
            self.labels.clone_from(&first.labels);
        }
    }

    /// Takes over the settings and remarks above the first table in the file. Its own come first.
    pub(super) fn inherit_remarks(&mut self, first: &Self) {
        let foreign_header = first.labels.iter().find(|label| label.is_certain && label.line != self.labels[0].line);
        let is_remark = |(number, _): &(usize, &str)| foreign_header.is_none_or(|label| *number < label.line);
        self.preamble.0.extend(first.preamble.lines().filter(is_remark));
    }

    /// Whether all numbers of a column are the same.
    pub(super) fn is_constant(&self, column: usize) -> bool {
        let mut numbers = self.columns[column].iter().filter(|value| !value.is_nan());
        numbers.next().is_none_or(|first| numbers.all(|value| value == first))
    }

    /// Whether a column numbers the rows, going up by one. Cells that are no number do not count against it.
    pub(super) fn counts_rows(&self, column: usize) -> bool {
        let values = &self.columns[column];
        values[0].fract() == 0.0 && values.windows(2).all(|pair| !((pair[1] - pair[0] - 1.0).abs() > 0.0))
    }

    /// Keeps only these rows.
    pub(super) fn keep(&mut self, rows: Range<usize>) {
        fn cut<T>(cells: &mut Vec<T>, rows: &Range<usize>) {
            cells.truncate(rows.end);
            cells.drain(..rows.start.min(cells.len()));
        }
        self.columns.iter_mut().for_each(|column| cut(column, &rows));
        self.codes.iter_mut().for_each(|codes| cut(codes, &rows));
        cut(&mut self.lines, &rows);
        self.breaks.retain(|gap| gap.row > rows.start && gap.row < rows.end);
        self.breaks.iter_mut().for_each(|gap| gap.row -= rows.start);
    }
}
