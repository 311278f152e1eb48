//! Tables of numbers, as spreadsheets, instruments and programs write them.

mod cell;
mod dialect;
mod header;

use super::fault::{counted, quote};
use super::{Fault, Remarks};
use cell::{Cell, bare};
use dialect::{Dialect, Separator, comment, uncommented};
pub(super) use header::{Label, Preamble};

/// The most numbers in a table, over all its columns.
const MAX_CELLS: usize = 50_000_000;
const MAX_COLUMNS: usize = 10_000;
const MAX_LINE_BYTES: usize = 32 << 20;
/// The most lines of text that are kept from above, between and below the rows.
const MAX_TEXT_LINES: usize = 10_000;
/// A table of one or two rows with more columns than this is read sideways.
const WIDEST_UPRIGHT: usize = 7;

/// Something other than a row, between two rows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Break {
    /// The row that follows it.
    pub(super) row: usize,
    /// Its line, if it is text. Otherwise it is blank lines or comments.
    pub(super) text_line: Option<usize>,
}

/// The numbers of a file. A cell that is no number is NaN, and is a fault only in a column that gets used.
#[derive(Debug)]
pub(super) struct Table<'a> {
    text: &'a str,
    dialect: Dialect,
    pub(super) preamble: Preamble<'a>,
    pub(super) labels: Vec<Label>,
    pub(super) columns: Vec<Vec<f64>>,
    /// The line of each row.
    lines: Vec<u32>,
    pub(super) breaks: Vec<Break>,
}

/// What a line is, once the dialect is known.
enum Line {
    Row,
    Blank,
    Text,
}

impl<'a> Table<'a> {
    /// Reads at most `max_rows` rows, which messages call by the `noun`.
    pub(super) fn parse(text: &'a str, max_rows: usize, noun: &str, remarks: &mut Remarks) -> Result<Self, Fault> {
        if let Some((number, line)) = (1..).zip(text.lines()).find(|(_, line)| line.len() > MAX_LINE_BYTES) {
            let message = format!(
                "this line is longer than the limit of {} MiB; give one {noun} on each line",
                MAX_LINE_BYTES >> 20
            );
            return Err(Fault::new(message).on_line(number, line));
        }
        let dialect = Dialect::detect(text).ok_or_else(|| {
            let Some((index, line)) = text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()).last()
            else {
                return Fault::new("the file is empty");
            };
            Fault::new(format!(
                "there are no rows of plain numbers; give one {noun} on each line, with units in the header"
            ))
            .on_line(index + 1, line)
        })?;
        Self::parse_as(text, dialect, max_rows, noun, remarks)
    }

    /// The same text as one column with decimal commas, if every row could be such a number.
    pub(super) fn as_single_column(&self, remarks: &mut Remarks) -> Option<Self> {
        let is_whole = |part: &str| part.trim_start_matches(['+', '-']).bytes().all(|byte| byte.is_ascii_digit());
        let fits = |line: &str| {
            let (before, after) = line.trim().split_once(',').unwrap_or((line.trim(), "0"));
            is_whole(before) && after.starts_with(|c: char| c.is_ascii_digit()) && !after.contains(['.', ','])
        };
        let mut rows = self.text.lines().skip(self.line(0) - 1).take(self.line(self.rows() - 1) + 1 - self.line(0));
        let possible = self.dialect.separator == Separator::Character(b',')
            && self.labels.get(1).is_none_or(|label| label.text.is_empty())
            && rows.all(|line| line.trim().is_empty() || comment(line).is_some() || fits(line));
        possible.then(|| Self::parse_as(self.text, Dialect::single_column(), usize::MAX, "", remarks).ok())?
    }

    fn parse_as(
        text: &'a str,
        dialect: Dialect,
        max_rows: usize,
        noun: &str,
        remarks: &mut Remarks,
    ) -> Result<Self, Fault> {
        let columns = vec![Vec::new(); dialect.columns.len()];
        let (preamble, labels, lines, breaks) = Default::default();
        let mut table = Self { text, dialect, preamble, labels, columns, lines, breaks };
        let (mut cells, mut row, mut width) = (Vec::new(), Vec::new(), 0);
        for (number, line) in (1..).zip(text.lines()) {
            let remark = comment(line);
            table.dialect.separator.split(if remark.is_some() { "" } else { uncommented(line) }, &mut cells);
            let cell_at = |&i: &usize| cells.get(i).map_or(Cell::Empty, |cell| Cell::parse(cell, table.dialect.mark));
            row.clear();
            if cells.iter().any(|cell| !bare(cell).is_empty()) {
                row.extend(table.dialect.columns.iter().map(cell_at));
            }
            match table.classify(&cells, &row).map_err(|fault| fault.on_line(number, line))? {
                Line::Row => {
                    if table.rows() >= max_rows || (table.rows() + 1) * row.len() > MAX_CELLS {
                        let limit = format!("{max_rows} {noun}s, or {MAX_CELLS} numbers in all");
                        return Err(Fault::new(format!("the file has more than the limit of {limit}; keep fewer")));
                    }
                    if table.lines.is_empty() {
                        width = cells.iter().rposition(|cell| !cell.trim().is_empty()).map_or(0, |last| last + 1);
                    }
                    table.lines.push(number as u32);
                    for (column, cell) in table.columns.iter_mut().zip(&row) {
                        column.push(if let Cell::Number(value) = *cell { value } else { f64::NAN });
                    }
                }
                _ if table.lines.is_empty() => table.remember(number, remark.unwrap_or(line)),
                Line::Blank => table.interrupt(None),
                Line::Text if table.preamble.0.iter().rev().take(4).any(|(_, above)| *above == line) => {
                    table.interrupt(None)
                }
                Line::Text => table.interrupt(Some(number)),
            }
        }
        if table.lines.is_empty() {
            return Err(Fault::new(format!("there are no rows of plain numbers; give one {noun} on each line")));
        }
        if let Some(Break { text_line: Some(line), .. }) = table.breaks.pop_if(|last| last.row == table.lines.len()) {
            let footer = text.lines().nth(line - 1).unwrap_or_default();
            remarks.note(format!("the text from line {line} on is ignored: `{}`", quote(footer)));
        }
        if table.rows() <= 2 && table.columns.len() > WIDEST_UPRIGHT {
            return table.sideways(max_rows, noun);
        }
        if table.columns.len() > MAX_COLUMNS {
            return Err(Fault::new(format!(
                "the file has more than the limit of {MAX_COLUMNS} columns; give one {noun} on each line"
            )));
        }
        table.labels = table.preamble.labels(&table.dialect, width);
        Ok(table)
    }

    fn classify(&self, cells: &[&str], row: &[Cell]) -> Result<Line, Fault> {
        let is_nan = |&i: &usize| cells.get(i).is_some_and(|cell| bare(cell).eq_ignore_ascii_case("nan"));
        let Some(&first) = row.first() else { return Ok(Line::Blank) };
        // MATLAB and GIS programs part their curves with a row of NaN.
        if first == Cell::Damaged && row.len() > 1 && self.dialect.columns.iter().all(is_nan) {
            return Ok(Line::Blank);
        }
        let has_begun = !self.lines.is_empty();
        let is_row = match first {
            // `about 0.4,0.1` is a damaged row, and must not pass for a header.
            Cell::Text => {
                let is_number = |word: &str| Cell::parse(word, self.dialect.mark).is_numeric();
                let holds_number = cells[self.dialect.columns[0]].split_whitespace().any(is_number);
                holds_number && row.len() > 1 && row[1..].iter().all(|cell| cell.is_numeric())
            }
            Cell::Number(_) | Cell::Ambiguous | Cell::Damaged if has_begun => true,
            _ => !row.contains(&Cell::Text) && (row.iter().any(|cell| cell.is_numeric()) || row == [Cell::Damaged]),
        };
        let beyond = self.dialect.columns[row.len() - 1] + 1;
        let is_overfull = cells.get(beyond).is_some_and(|cell| Cell::parse(cell, self.dialect.mark).is_numeric());
        let is_headed = || {
            let mut headings = Vec::new();
            self.preamble.0.iter().rev().take(2).any(|(_, line)| {
                self.dialect.separator.split(line, &mut headings);
                self.dialect.separator != Separator::Blanks && headings.get(beyond).is_some_and(|h| !bare(h).is_empty())
            })
        };
        match (is_row, is_row && is_overfull && !is_headed()) {
            // Some formats open with a line of counts or of bounds.
            (true, true) if !has_begun && self.dialect.separator == Separator::Blanks && cells.len() >= beyond + 2 => {
                Ok(Line::Text)
            }
            (true, true) => Err(Fault::new(format!(
                "this row has more than the {} of the others; look for a stray separator or a lost line end",
                counted(row.len(), "number")
            ))),
            (true, false) => Ok(Line::Row),
            (false, _) => Ok(Line::Text),
        }
    }

    fn remember(&mut self, number: usize, line: &'a str) {
        if self.preamble.0.len() >= MAX_TEXT_LINES {
            self.preamble.0.drain(MAX_TEXT_LINES / 2..);
        }
        if line.contains(char::is_alphanumeric) {
            self.preamble.0.push((number, line));
        }
    }

    fn interrupt(&mut self, text_line: Option<usize>) {
        let row = self.rows();
        match self.breaks.last_mut() {
            Some(last) if last.row == row => last.text_line = last.text_line.or(text_line),
            _ => self.breaks.push(Break { row, text_line }),
        }
    }

    fn sideways(mut self, max_rows: usize, noun: &str) -> Result<Self, Fault> {
        let (count, last_line) = (self.columns.len(), self.lines[self.rows() - 1]);
        if count > max_rows {
            return Err(Fault::new(format!("the file has more than the limit of {max_rows} {noun}s; keep fewer")));
        }
        self.require_numbers(&(0..count).collect::<Vec<_>>(), &mut Remarks::default())?;
        let mut cells = Vec::new();
        let labels = self.lines.iter().map(|&line| {
            self.dialect.separator.split(self.text.lines().nth(line as usize - 1).unwrap_or_default(), &mut cells);
            Label::of(cells[..self.dialect.columns[0].min(cells.len())].join(" "), line as usize)
        });
        self.labels = labels.collect();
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
        Fault::new(message).on_line_of(line, self.text)
    }

    /// The text of the cell at this place (from 1) in each row.
    pub(super) fn cells_at(&self, place: usize) -> Vec<&'a str> {
        let (mut cells, mut wanted) = (Vec::new(), self.lines.iter().peekable());
        let rows = (1..).zip(self.text.lines()).filter(|(number, _)| wanted.next_if_eq(&number).is_some());
        let texts = rows.map(|(_, line)| {
            self.dialect.separator.split(uncommented(line), &mut cells);
            cells.get(place - 1).map_or("", |cell| bare(cell))
        });
        texts.collect()
    }

    /// Whether a column numbers the rows, going up by one. Cells that are no number do not count against it.
    pub(super) fn counts_rows(&self, column: usize) -> bool {
        let values = &self.columns[column];
        values[0].fract() == 0.0 && values.windows(2).all(|pair| !((pair[1] - pair[0] - 1.0).abs() > 0.0))
    }

    /// Keeps only these rows.
    pub(super) fn keep(&mut self, rows: std::ops::Range<usize>) {
        for column in &mut self.columns {
            column.truncate(rows.end);
            column.drain(..rows.start);
        }
        self.lines = self.lines[rows.clone()].to_vec();
        self.breaks.retain(|gap| gap.row > rows.start && gap.row < rows.end);
        self.breaks.iter_mut().for_each(|gap| gap.row -= rows.start);
    }

    /// Makes sure that these columns hold only numbers. Rows at either end that leave one of them empty are dropped:
    /// a count of rows looks so, and so does a channel that starts late or ends early.
    pub(super) fn require_numbers(&mut self, used: &[usize], remarks: &mut Remarks) -> Result<(), Fault> {
        let gap_in = |row: usize| used.iter().copied().find(|&column| self.columns[column][row].is_nan());
        let first = (0..self.rows()).find(|&row| gap_in(row).is_none()).unwrap_or(0);
        let end = (0..self.rows()).rfind(|&row| gap_in(row).is_none()).map_or(self.rows(), |last| last + 1);
        let (mut lines, mut cells) = ((1..).zip(self.text.lines()), Vec::new());
        for (row, column) in (0..self.rows()).filter_map(|row| Some((row, gap_in(row)?))) {
            let line = lines.find(|(number, _)| *number == self.line(row)).unwrap_or_default().1;
            self.dialect.separator.split(uncommented(line), &mut cells);
            let cell = cells.get(self.place(column) - 1).copied().unwrap_or_default();
            let problem = match Cell::parse(cell, self.dialect.mark) {
                Cell::Empty if !(first..end).contains(&row) => continue,
                Cell::Empty => {
                    format!("column {} has no number here; fill it in or delete the row", self.describe(column))
                }
                Cell::Ambiguous => format!(
                    "the mark in `{}` could separate thousands or decimals; save the file with decimal points and no thousands separators",
                    quote(cell)
                ),
                _ => format!("`{}` is not a finite number; correct it or delete the row", quote(cell)),
            };
            return Err(Fault::new(problem).on_line(self.line(row), line));
        }
        let is_count = first == 1 && self.columns[0][0] == (end - first) as f64;
        let dropped = self.rows() - (end - first) - usize::from(is_count);
        if dropped > 0 {
            let line = self.line(if end < self.rows() { end } else { 0 });
            remarks.warn(format!("left out {} with a missing number, from line {line}", counted(dropped, "row")));
        }
        self.keep(first..end);
        Ok(())
    }
}
