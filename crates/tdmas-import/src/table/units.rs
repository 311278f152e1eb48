//! The units that a table states: in its header, in remarks, and in its cells.

use super::cell::bare;
use super::dialect::uncommented;
use super::scope::Scope;
use super::statement::is_table_word;
use super::{Label, Stated, StatedUnit, Suffix, Table, statement};
use crate::Remarks;
use crate::fault::quote;
use crate::units::{Dimension, resembles_unit, split_quantity};

/// How many rows are searched for a unit that has a cell to itself.
const EXAMINED_ROWS: usize = 50;

impl<'a> Table<'a> {
    /// The unit that a remark above or below the table states. `remedy` says how to overrule it.
    pub(crate) fn remarked_unit(
        &self,
        wanted: &[Dimension],
        remedy: &str,
        remarks: &mut Remarks,
    ) -> Option<StatedUnit> {
        self.remarked_for(&Scope::default(), wanted, remedy, remarks)
    }

    /// The same for one `column` among those that hold `values`. A remark about another of them does not count.
    pub(crate) fn remarked_unit_of(
        &self,
        (column, values): (usize, &[usize]),
        wanted: &[Dimension],
        remedy: &str,
        remarks: &mut Remarks,
    ) -> Option<StatedUnit> {
        let name =
            |column: usize| if self.labels[column].is_certain { self.labels[column].name() } else { String::new() };
        let scope = Scope {
            place: self.place(column),
            rank: values.iter().position(|&other| other == column).unwrap_or(0),
            count: values.len(),
            name: name(column),
            others: values.iter().filter(|&&other| other != column).take(100).map(|&other| name(other)).collect(),
        };
        self.remarked_for(&scope, wanted, remedy, remarks)
    }

    /// The unit in a column's heading. Where the heading may be part of a title, the unit gets a doubt, or does not count.
    pub(crate) fn headed_unit(&self, column: usize, wanted: &[Dimension]) -> Stated {
        let label = &self.labels[column];
        let is_plain = |label: &Label| {
            let name = label.name();
            name.len() <= 3
                || is_table_word(&name)
                || name.starts_with("channel")
                || label.text.split_whitespace().count() == 1
        };
        match label.unit(wanted) {
            Stated::Unit(unit) if !label.is_certain && !unit.is_marked && self.labels.iter().any(Label::is_prose) => {
                Stated::Nothing
            }
            Stated::Unit(unit) if !label.is_certain && !is_plain(label) && unit.size != 1.0 => {
                let (name, line) = (quote(&unit.name), label.line);
                let doubt = format!(
                    "`{name}` on line {line} is taken as the unit; if that line is a title, write a header under it"
                );
                let is_title = !unit.is_marked && !label.text.split_whitespace().any(is_table_word)
                    || self.labels.iter().any(Label::is_prose);
                if is_title { Stated::Nothing } else { Stated::Unit(StatedUnit { doubt: Some(doubt), ..unit }) }
            }
            stated => stated,
        }
    }

    fn remarked_for(
        &self,
        scope: &Scope,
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
        statement::stated_unit([&above, &self.footer.0], wanted, scope, remedy, remarks)
    }

    /// Whether a remark states this unit, and leaves no doubt.
    pub(crate) fn surely_remarks(&self, unit: &StatedUnit) -> bool {
        let mut doubts = Remarks::default();
        let remarked = self.remarked_unit(&[unit.dimension], "", &mut doubts);
        remarked.is_some_and(|remarked| remarked.size == unit.size) && doubts.warnings.is_empty()
    }

    /// Whether a cell has a unit of its own.
    pub(crate) fn has_suffix(&self, column: usize, row: usize) -> bool {
        self.codes[column].get(row).is_some_and(|&code| code > 0)
    }

    /// The units in the cells of a column, each with the first line that has it.
    pub(crate) fn suffixes(&self, column: usize) -> Vec<(Suffix, usize)> {
        let mut is_seen = [false; 256];
        let firsts = self.codes[column].iter().enumerate();
        let firsts = firsts.filter(|&(_, &code)| code > 0 && !std::mem::replace(&mut is_seen[usize::from(code)], true));
        firsts.map(|(row, &code)| (self.dialect.suffixes.get(code), self.line(row))).collect()
    }

    /// The first row whose number has no unit of its own and needs one, in a column where others have.
    pub(crate) fn first_without_suffix(&self, column: usize) -> Option<usize> {
        let needs_one = |&row: &usize| !self.has_suffix(column, row) && self.columns[column][row] != 0.0;
        (0..self.rows()).find(needs_one).filter(|_| self.codes[column].iter().any(|&code| code > 0))
    }

    /// A word after a column's numbers that looks like a unit, but is none that the table can have.
    pub(crate) fn foreign_suffix(&self, column: usize) -> Option<&'a str> {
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

    /// The first number of a column, if a mark for inches or feet follows it. Such marks are read as quotes.
    pub(crate) fn primed_number(&self, column: usize) -> Option<&'a str> {
        const MARKS: [char; 4] = ['"', '\'', '”', '’'];
        let is_primed = |cell: &&str| cell.ends_with(MARKS) && cell.matches(MARKS).count() == 1;
        Some(self.raw_cell(0, column).trim()).filter(is_primed)
    }

    /// A cell of the first row that is left out of the columns for its unit, such as `3dBm`.
    pub(crate) fn foreign_quantity(&self) -> Option<&'a str> {
        let mut cells = Vec::new();
        self.dialect.split(uncommented(self.excerpt.line(self.line(0))), &mut cells);
        cells.into_iter().map(bare).find(|cell| {
            let (number, unit) = split_quantity(cell);
            !number.is_empty() && resembles_unit(unit) && !self.dialect.cell(cell).is_numeric()
        })
    }
}
