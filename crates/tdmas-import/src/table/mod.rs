//! Tables of numbers, as spreadsheets, instruments and programs write them.

mod cell;
mod dialect;
mod header;
mod label;
mod margins;
mod rows;
mod scan;
mod statement;
mod subject;
mod suffix;

use std::ops::Range;

use super::fault::{counted, quote};
use super::units::{Dimension, resembles_unit};
use super::{Fault, Remarks};
use cell::{Cell, bare};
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

/// How many rows are searched for a unit that has a cell to itself.
const EXAMINED_ROWS: usize = 50;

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

    /// The unit that a remark above or below the table states. `remedy` says how to overrule it.
    pub(super) fn remarked_unit(
        &self,
        wanted: &[Dimension],
        remedy: &str,
        remarks: &mut Remarks,
    ) -> Option<StatedUnit> {
        // What a header says of one column does not hold for the others, unless it is `z (mm)` or `times in ns`.
        let own = || self.labels.iter().take(100).filter(|label| !self.subject.names.contains(&label.name().as_str()));
        let header = self.labels.iter().find(|label| label.is_certain).map(|label| label.line);
        let without_labels = |line: &str| own().fold(line.to_owned(), |line, label| line.replacen(&label.text, "", 1));
        let rest =
            self.preamble.lines().find(|(number, _)| Some(*number) == header).map(|(_, line)| without_labels(line));
        let has_unit_row = self.labels.iter().any(|label| label.unit_row.is_some());
        let above: Vec<(usize, &str)> = (self.preamble.lines())
            .filter(|(number, _)| !has_unit_row || header.is_none_or(|header| *number <= header))
            .map(|(number, line)| (number, rest.as_deref().filter(|_| Some(number) == header).unwrap_or(line)))
            .collect();
        statement::stated_unit([&above, &self.footer.0], wanted, remedy, remarks)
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

    /// Whether a cell has a unit of its own.
    pub(super) fn has_suffix(&self, column: usize, row: usize) -> bool {
        self.codes[column].get(row).is_some_and(|&code| code > 0)
    }

    /// The units in the cells of a column, each with the first line that has it.
    pub(super) fn suffixes(&self, column: usize) -> Vec<(Suffix, usize)> {
        let mut is_seen = [false; 256];
        let firsts = self.codes[column].iter().enumerate();
        let firsts = firsts.filter(|&(_, &code)| code > 0 && !std::mem::replace(&mut is_seen[usize::from(code)], true));
        firsts.map(|(row, &code)| (self.dialect.suffixes.get(code), self.line(row))).collect()
    }

    /// The first row whose number has no unit of its own and needs one, in a column where others have.
    pub(super) fn first_without_suffix(&self, column: usize) -> Option<usize> {
        let needs_one = |&row: &usize| !self.has_suffix(column, row) && self.columns[column][row] != 0.0;
        (0..self.rows()).find(needs_one).filter(|_| self.codes[column].iter().any(|&code| code > 0))
    }

    /// A word after a column's numbers that looks like a unit, but is none that the table can have.
    pub(super) fn foreign_suffix(&self, column: usize) -> Option<&'a str> {
        let next = self.place(column) + 1;
        if self.dialect.columns.contains(&(next - 1)) {
            return None;
        }
        let words = self.cells_at(next).take(EXAMINED_ROWS).enumerate();
        let words: Vec<&str> = words
            .filter(|&(row, word)| !word.is_empty() && !self.has_suffix(column, row))
            .map(|(_, word)| word)
            .collect();
        let is_unit =
            |word: &&str| resembles_unit(word) || self.subject.takes_spice && ["p", "n", "u", "m", "k"].contains(word);
        // A column of labels may well have an `A` and a `T` among them.
        let is_alike = |pair: &[&str]| {
            pair[0] == pair[1] || pair.iter().all(|word| word.len() > 1 || *word == word.to_lowercase())
        };
        (words.len() > 1 && words.iter().all(is_unit) && words.windows(2).all(is_alike)).then(|| words[0])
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

    /// Drops the rows at either end that leave one of these columns empty, as a channel that starts late does.
    pub(super) fn drop_ragged_ends(&mut self, used: &[usize], remarks: &mut Remarks) {
        let is_whole = |&row: &usize| used.iter().all(|&column| !self.columns[column][row].is_nan());
        let Some((first, last)) = (0..self.rows()).find(is_whole).zip((0..self.rows()).rfind(is_whole)) else { return };
        let dropped = self.rows() - (last + 1 - first);
        let is_damaged = |&column: &usize| {
            let cells = self.cells_at(self.place(column)).zip(&self.columns[column]).enumerate();
            cells
                .filter(|(row, _)| !(first..=last).contains(row))
                .any(|(_, (text, value))| value.is_nan() && !text.is_empty())
        };
        if dropped > 0 && !used.iter().any(is_damaged) {
            let line = self.line(if first > 0 { 0 } else { last + 1 });
            remarks.warn(format!("left out {} with a missing number, from line {line}", counted(dropped, "row")));
            self.keep(first..last + 1);
        }
    }

    /// Makes sure that these columns hold only numbers, and that no row has too many.
    pub(super) fn require_numbers(&self, used: &[usize]) -> Result<(), Fault> {
        if let Some(line) = self.overfull {
            let numbers = counted(self.columns.len(), "number");
            let message = format!(
                "this row has more than the {numbers} of the others; look for a stray separator or a lost line end"
            );
            return Err(self.fault(line, message));
        }
        let gap_in = |row: usize| Some((row, used.iter().copied().find(|&column| self.columns[column][row].is_nan())?));
        let Some((row, column)) = (0..self.rows()).find_map(gap_in) else { return Ok(()) };
        let cell = self.raw_cell(row, column);
        let problem = match self.dialect.cell(cell) {
            Cell::Empty => format!("column {} has no number here; fill it in or delete the row", self.describe(column)),
            Cell::Ambiguous => format!(
                "the mark in `{}` could separate thousands or decimals; save the file with decimal points and no thousands separators",
                quote(cell)
            ),
            _ => format!("`{}` is not a finite number; correct it or delete the row", quote(cell)),
        };
        Err(self.fault(self.line(row), problem))
    }

    fn raw_cell(&self, row: usize, column: usize) -> &'a str {
        let mut cells = Vec::new();
        self.dialect.split(uncommented(self.excerpt.line(self.line(row))), &mut cells);
        cells.get(self.place(column) - 1).copied().unwrap_or_default()
    }

    /// Between blanks, a missing number moves those after it into the wrong columns.
    pub(super) fn require_full_rows(&self) -> Result<(), Fault> {
        let last = self.columns.len() - 1;
        if !self.dialect.separator.is_blanks() || !self.columns[last].iter().any(|value| value.is_nan()) {
            return Ok(());
        }
        match self.cells_at(self.place(last)).position(str::is_empty) {
            Some(row) => Err(self.fault(self.line(row), "a number is missing here; fill it in or delete the row")),
            None => Ok(()),
        }
    }
}
