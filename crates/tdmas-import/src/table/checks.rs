//! What is done about the rows that lack a number.

use super::Table;
use super::cell::Cell;
use crate::fault::{counted, quote};
use crate::{Fault, Remarks};

impl Table<'_> {
    /// Drops the rows at either end that leave one of these columns empty, as a channel that starts late does.
    pub(crate) fn drop_ragged_ends(&mut self, used: &[usize], remarks: &mut Remarks) {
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
    pub(crate) fn require_numbers(&self, used: &[usize]) -> Result<(), Fault> {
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

    /// Between blanks, a missing number moves those after it into the wrong columns.
    pub(crate) fn require_full_rows(&self) -> Result<(), Fault> {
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
