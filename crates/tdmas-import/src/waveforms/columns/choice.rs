//! Which of a file's signals is the pulse.

use super::clock::Clock;
use crate::fault::quote;
use crate::table::Table;
use crate::waveforms::options::{ColumnChoice, WaveformOptions};
use crate::{Fault, Remarks};

/// The most signals that a message lists.
const MOST_LISTED: usize = 12;
/// How many lines above a block may name it.
const TITLE_LINES: usize = 3;

/// A column of values in one of the tables that a file stacks.
struct Signal {
    block: usize,
    column: usize,
    /// Its place in the first table. The signals of later tables are numbered on, as if they stood beside it.
    number: usize,
    /// Whether it stands before the times.
    is_early: bool,
    is_constant: bool,
}

struct Signals<'a, 'b> {
    tables: &'b [Table<'a>],
    all: Vec<Signal>,
}

/// The pulse's table among `tables`, that table's clock, and the pulse's column.
pub(super) fn choose(
    tables: &mut [Table],
    options: &WaveformOptions,
    has_step: bool,
    remarks: &mut Remarks,
) -> Result<(usize, Clock, usize), Fault> {
    if let Some((first, rest)) = tables.split_first_mut() {
        rest.iter_mut().for_each(|table| table.inherit_header(first));
    }
    let clocks: Vec<Clock> = tables.iter().map(|table| Clock::of(table, options, has_step)).collect();
    let signals = Signals::of(tables, &clocks);
    let &Signal { block, column, .. } = match &options.column {
        Some(choice) => signals.chosen(choice, remarks)?,
        None => signals.default(remarks),
    };
    if let ([first, ..], [table, ..]) = tables.split_at_mut(block) {
        table.inherit_remarks(first);
    }
    Ok((block, clocks[block], column))
}

impl<'a, 'b> Signals<'a, 'b> {
    fn of(tables: &'b [Table<'a>], clocks: &[Clock]) -> Self {
        let mut all: Vec<Signal> = Vec::new();
        let mut last_number = tables[0].place(tables[0].columns.len() - 1);
        for (block, (table, &clock)) in tables.iter().zip(clocks).enumerate() {
            let columns = clock.signals(table);
            let has_varying = columns.iter().any(|&column| !table.is_constant(column));
            for column in columns {
                let (is_early, is_constant) =
                    (clock.column().is_some_and(|times| column < times), table.is_constant(column));
                let is_parameter = is_early && is_constant && has_varying;
                if block > 0 && is_parameter {
                    continue;
                }
                last_number += usize::from(block > 0);
                let number = if block > 0 { last_number } else { table.place(column) };
                all.push(Signal { block, column, number, is_early, is_constant });
            }
        }
        Self { tables, all }
    }

    fn describe(&self, signal: &Signal) -> String {
        let table = &self.tables[signal.block];
        match (self.tables.len(), table.labels[signal.column].text.as_str()) {
            (1, _) => table.describe(signal.column),
            (_, "") => format!("{} (from line {})", signal.number, table.line(0)),
            (_, text) => format!("{} (`{}` from line {})", signal.number, quote(text), table.line(0)),
        }
    }

    fn list<'c>(&self, signals: impl Iterator<Item = &'c Signal>) -> String {
        let mut names: Vec<String> = signals.take(MOST_LISTED + 1).map(|signal| self.describe(signal)).collect();
        names.iter_mut().skip(MOST_LISTED).for_each(|name| *name = "…".to_owned());
        names.join(", ")
    }

    /// The first that varies, and stands after the times if any does. A constant before them is a parameter.
    fn default(&self, remarks: &mut Remarks) -> &Signal {
        let best = self.all.iter().min_by_key(|signal| (signal.block, signal.is_constant, signal.is_early));
        let best = best.unwrap_or(&self.all[0]);
        let rivals =
            self.all.iter().filter(|other| other.number != best.number && !(other.is_early && other.is_constant));
        match self.list(rivals) {
            others if !others.is_empty() => {
                remarks
                    .warn(format!("column {} is used, and not {others}; set `column` to choose", self.describe(best)));
            }
            _ if self.all.len() > 1 => remarks.note(format!("the pulse is column {}", self.describe(best))),
            _ => {}
        }
        best
    }

    /// Whether a line above the signal's block, or the first cell of its rows, gives the block this name.
    fn is_titled(&self, signal: &Signal, name: &str) -> bool {
        let (table, name) = (&self.tables[signal.block], name.trim().to_lowercase());
        let names_it = |line: &str| {
            let line = line.to_lowercase();
            let is_apart = |side: Option<char>| side.is_none_or(|c| !c.is_alphanumeric() && c != '.');
            line.match_indices(&name).any(|(at, _)| {
                is_apart(line[..at].chars().next_back()) && is_apart(line[at + name.len()..].chars().next())
            })
        };
        let header = table.labels.iter().find(|label| label.is_certain).map(|label| label.line);
        let titles = table.preamble.lines().rev().filter(|(line, _)| Some(*line) != header).take(TITLE_LINES);
        let first_cell = table.cells_at(1).next().filter(|_| table.place(0) > 1);
        !name.is_empty() && titles.map(|(_, line)| line).chain(first_cell).any(names_it)
    }

    fn chosen(&self, choice: &ColumnChoice, remarks: &mut Remarks) -> Result<&Signal, Fault> {
        let those = |fits: &dyn Fn(&Signal) -> bool| self.all.iter().filter(|signal| fits(signal)).collect::<Vec<_>>();
        let numbered = |number: usize| those(&|signal| signal.number == number);
        let label = |signal: &Signal| &self.tables[signal.block].labels[signal.column];
        let (found, wanted) = match choice {
            ColumnChoice::Number(number) => (numbered(*number), format!("{number} (the file's first column is 1)")),
            ColumnChoice::Name(name) => {
                let titled = || {
                    let is_titled: Vec<bool> = self
                        .all
                        .chunk_by(|a, b| a.block == b.block)
                        .map(|block| self.tables.len() > 1 && self.is_titled(&block[0], name))
                        .collect();
                    those(&|signal| is_titled[signal.block] && !(signal.is_early && signal.is_constant))
                };
                let ways: [&dyn Fn() -> Vec<_>; 4] = [
                    &|| those(&|signal| label(signal).text == *name),
                    &|| those(&|signal| label(signal).answers_to(name)),
                    &|| name.trim().parse().map(numbered).unwrap_or_default(),
                    &titled,
                ];
                (
                    ways.iter().map(|way| way()).find(|found| !found.is_empty()).unwrap_or_default(),
                    format!("`{}`", quote(name)),
                )
            }
        };
        let table = &self.tables[0];
        let line = Some(table.labels[0].line).filter(|&line| line > 0).unwrap_or(table.line(0));
        match found[..] {
            [signal] => {
                remarks.note(format!("the pulse is column {}", self.describe(signal)));
                Ok(signal)
            }
            [] => {
                Err(table
                    .fault(line, format!("there is no column of values {wanted}; use {}", self.list(self.all.iter()))))
            }
            [first, second, ..] => {
                let numbers = format!("{} or {}", first.number, second.number);
                Err(table
                    .fault(line, format!("several columns are called {wanted}; give `column` as a number, {numbers}")))
            }
        }
    }
}
