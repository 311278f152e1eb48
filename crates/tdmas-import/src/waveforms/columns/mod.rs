//! The times and the values of the pulse in a table.

mod blocks;
mod choice;
mod clock;
mod units;

use super::options::WaveformOptions;
use crate::fault::quote;
use crate::table::{Subject, Table};
use crate::units::Dimension::{self, Current, ElectricField, MagneticField, Time, Voltage};
use crate::units::with_prefix;
use crate::{Fault, Remarks};
use clock::{Clock, is_ordered};

pub(super) const MAX_SAMPLES: usize = 10_000_000;

const SAMPLES: Subject = Subject {
    noun: "sample",
    max_rows: MAX_SAMPLES,
    measures: &[Time, Voltage, Current, ElectricField, MagneticField],
    takes_spice: true,
    names: &clock::TIME_NAMES,
    names_needed: 1,
};

/// Samples in the file's order.
pub(super) struct Record<'a> {
    pub(super) table: Table<'a>,
    /// In units of `time_unit`, as written, so that their rounding can still be seen.
    pub(super) times: Vec<f64>,
    /// In s.
    pub(super) time_unit: f64,
    pub(super) values: Vec<f64>,
    /// What the values are, if the file gives them a unit.
    pub(super) dimension: Option<Dimension>,
}

pub(super) fn read<'a>(text: &'a str, options: &WaveformOptions, remarks: &mut Remarks) -> Result<Record<'a>, Fault> {
    let (mut table, clock, column) = signal(text, options, remarks)?;
    let (signals, clock) = (clock.signals(&table), clock.of_signal(&table, column, remarks));
    if clock::runs_along_rows(&table) {
        return Err(
            table.fault(table.line(0), "this line has several pairs of a time and a value; give one pair on each line")
        );
    }
    if let Some(line) = table.breaks.iter().find_map(|gap| gap.text_line) {
        return Err(table.fault(line, "text interrupts the samples; delete the line, or start it with #"));
    }
    if let Some(cell) = table.foreign_quantity().filter(|_| table.columns.len() == 1) {
        let message =
            format!("`{}` has no unit such as ns, mV or kV/m; convert it, and leave the unit out", quote(cell));
        return Err(table.fault(table.line(0), message));
    }
    if table.columns.len() == 1 && table.rows() > 16 && table.columns[0][0] == (table.rows() - 1) as f64 {
        remarks.note(format!("line {} is taken as the number of samples", table.line(0)));
        table.keep(1..table.rows());
    }
    let used: Vec<usize> = clock.column().into_iter().chain([column]).collect();
    table.drop_ragged_ends(&used, remarks);
    table.require_numbers(&used)?;
    if table.rows() < 2 {
        return Err(table.fault(table.line(0), "there is only one sample; a pulse needs at least two"));
    }
    let (times, time_unit) = match clock {
        Clock::Column(times) => units::times(&table, times, options, remarks)?,
        Clock::Counter(_) | Clock::None => counted_times(&table, clock, options, remarks)?,
    };
    let (values, dimension) = units::values(&table, column, &signals, remarks)?;
    Ok(Record { table, times, time_unit, values, dimension })
}

/// The table that holds the pulse, among those that the file stacks, with its clock and the pulse's column.
fn signal<'a>(
    text: &'a str,
    options: &WaveformOptions,
    remarks: &mut Remarks,
) -> Result<(Table<'a>, Clock, usize), Fault> {
    let with_decimal_commas = |table: &Table<'a>| {
        (!is_ordered(&table.columns[0], true)).then(|| table.as_single_column(&mut Remarks::default())).flatten()
    };
    let mut whole = Table::parse(text, &SAMPLES, remarks)?;
    let has_step = options.step.is_some() || clock::stated_step(&whole).is_some();
    let mut starts = blocks::starts(&whole, has_step)?;
    if (starts.is_empty() || whole.breaks.is_empty())
        && let Some(single) = with_decimal_commas(&whole)
    {
        remarks.note("read as one column with decimal commas");
        starts = blocks::starts(&single, has_step)?;
        whole = single;
    }
    let mut tables = if starts.is_empty() {
        blocks::warn_of_even_gaps(&whole, remarks);
        vec![whole]
    } else {
        // The whole table has given the remarks on its first and last lines.
        let mut again = Remarks::default();
        let tables = whole.divide(&starts, &mut again)?;
        again.warnings.retain(|warning| !remarks.warnings.contains(warning));
        remarks.warnings.append(&mut again.warnings);
        tables.into_iter().map(|table| with_decimal_commas(&table).unwrap_or(table)).collect()
    };
    let (block, clock, column) = choice::choose(&mut tables, options, has_step, remarks)?;
    Ok((tables.swap_remove(block), clock, column))
}

/// The times of a table that has none, in steps, and the step in s.
fn counted_times(
    table: &Table,
    clock: Clock,
    options: &WaveformOptions,
    remarks: &mut Remarks,
) -> Result<(Vec<f64>, f64), Fault> {
    let stated_step = clock::stated_step(table);
    let step = options.step.or(stated_step).ok_or_else(|| {
        let message = "the file gives no times; set `step` to the time between samples, such as \"20 ps\", or give a \
                       time and a value on each line";
        table.fault(table.line(0), message)
    })?;
    if let Some(stated) = stated_step.filter(|stated| (stated / step - 1.0).abs() > 1e-3) {
        remarks.warn(format!("`step` replaces the file's own interval of {}", with_prefix(stated, "s")));
    }
    if options.time_unit.is_some() {
        remarks.warn("`time_unit` has no effect, because the file has no column of times");
    }
    let start = stated_step.and_then(|_| clock::stated_start(table));
    // Only an instrument's own numbering counts from its start. Other files may well count from 1.
    let first = match (clock, start) {
        (Clock::Counter(counter), Some(start)) => start / step + table.columns[counter][0],
        _ => start.unwrap_or(0.0) / step,
    };
    Ok(((0..table.rows()).map(|i| first + i as f64).collect(), step))
}
