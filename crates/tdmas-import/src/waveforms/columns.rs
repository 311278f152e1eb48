//! Which columns of a table are the times and the pulse, and in which unit the times are.

use super::options::{ColumnChoice, WaveformOptions};
use crate::fault::quote;
use crate::table::Table;
use crate::units::{Dimension, dimension_of, with_prefix};
use crate::{Fault, Remarks};

const MAX_SAMPLES: usize = 10_000_000;
/// A record this long in s, with no unit stated, is taken to be in some other unit.
const IMPLAUSIBLE_SECONDS: f64 = 0.1;
/// A record this long in s, with no unit stated, earns a warning.
const DOUBTFUL_SECONDS: f64 = 1e-3;

const TIME_NAMES: [&str; 8] = ["t", "time", "times", "zeit", "temps", "tiempo", "tempo", "tijd"];
const COUNTER_NAMES: [&str; 9] = ["sequence", "index", "sample", "samples", "n", "i", "no", "point", "points"];
/// What instruments call the time between samples, and the time of the first.
const STEP_KEYS: [&str; 11] = [
    "increment",
    "xincrement",
    "tinc",
    "dt",
    "deltat",
    "deltax",
    "timestep",
    "sampleinterval",
    "samplinginterval",
    "sampleperiod",
    "samplingperiod",
];
const START_KEYS: [&str; 5] = ["start", "t0", "x0", "xorigin", "xzero"];

/// Samples in the file's order.
pub(super) struct Record<'a> {
    pub(super) table: Table<'a>,
    /// In units of `time_unit`, as written, so that their rounding can still be seen.
    pub(super) times: Vec<f64>,
    /// In s.
    pub(super) time_unit: f64,
    pub(super) values: Vec<f64>,
}

/// Where the times come from.
#[derive(Clone, Copy, PartialEq)]
enum Clock {
    Column(usize),
    /// A column that numbers the samples.
    Counter(usize),
    None,
}

pub(super) fn read<'a>(text: &'a str, options: &WaveformOptions, remarks: &mut Remarks) -> Result<Record<'a>, Fault> {
    let mut table = Table::parse(text, MAX_SAMPLES, "sample", remarks)?;
    if !is_ordered(&table.columns[0], true)
        && let Some(single) = table.as_single_column(&mut Remarks::default())
    {
        remarks.note("read as one column with decimal commas");
        table = single;
    }
    if let Some(line) = table.breaks.iter().find_map(|gap| gap.text_line) {
        return Err(table.fault(line, "text interrupts the samples; delete the line, or start it with #"));
    }
    if table.columns.len() == 1 && table.rows() > 16 && table.columns[0][0] == (table.rows() - 1) as f64 {
        remarks.note(format!("line {} is taken as the number of samples", table.line(0)));
        table.keep(1..table.rows());
    }
    let stated_step = table.preamble.setting(&STEP_KEYS, Dimension::Time).filter(|&step| step > 0.0);
    let clock = find_clock(&table, options, stated_step.is_some());
    let column = choose_column(&table, clock, options.column.as_ref(), remarks)?;
    match clock {
        Clock::Column(times) | Clock::Counter(times) => table.require_numbers(&[times, column], remarks)?,
        Clock::None => table.require_numbers(&[column], remarks)?,
    }
    if table.rows() < 2 {
        return Err(table.fault(table.line(0), "there is only one sample; a pulse needs at least two"));
    }
    let (times, time_unit) = match clock {
        Clock::Column(times) => (table.columns[times].clone(), time_unit(&table, times, options, remarks)?),
        Clock::Counter(_) | Clock::None => {
            let step = options.step.or(stated_step).ok_or_else(|| {
                let message = "the file gives no times; set `step` to the time between samples, such as \"20 ps\"";
                table.fault(table.line(0), message)
            })?;
            if let Some(stated) = stated_step.filter(|stated| (stated / step - 1.0).abs() > 1e-3) {
                remarks.warn(format!("`step` replaces the file's own interval of {}", with_prefix(stated, "s")));
            }
            if options.time_unit.is_some() {
                remarks.warn("`time_unit` has no effect, because the file has no column of times");
            }
            let start = stated_step.and_then(|_| table.preamble.setting(&START_KEYS, Dimension::Time));
            // Only an instrument's own numbering counts from its start. Other files may well count from 1.
            let first = match (clock, start) {
                (Clock::Counter(counter), Some(start)) => start / step + table.columns[counter][0],
                _ => start.unwrap_or(0.0) / step,
            };
            ((0..table.rows()).map(|i| first + i as f64).collect(), step)
        }
    };
    let label = &table.labels[column];
    for dimension in [Dimension::Voltage, Dimension::Current, Dimension::ElectricField, Dimension::MagneticField] {
        if let Some(size) = label.unit_size(dimension).ok().flatten().filter(|&size| size > 0.0) {
            let values = table.columns[column].iter().map(|value| value * size).collect();
            if size != 1.0 {
                let unit = quote(label.unit().unwrap_or_default());
                remarks.note(format!("the values are converted from {unit} to {}", dimension.symbol()));
            }
            return Ok(Record { table, times, time_unit, values });
        }
    }
    let values = std::mem::take(&mut table.columns[column]);
    Ok(Record { table, times, time_unit, values })
}

/// Whether the numbers run one way and get somewhere.
fn is_ordered(values: &[f64], strictly: bool) -> bool {
    let steps = || values.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| !step.is_nan());
    let runs = |sign: f64| steps().all(|step| sign * step > 0.0 || !strictly && step == 0.0);
    runs(1.0) != runs(-1.0)
}

fn find_clock(table: &Table, options: &WaveformOptions, states_step: bool) -> Clock {
    let count = table.columns.len();
    let has_step = options.step.is_some() || states_step;
    let has_time_unit = |i: usize| table.labels[i].unit().and_then(dimension_of) == Some(Dimension::Time);
    let is_named_time = |i: usize| TIME_NAMES.contains(&table.labels[i].name().as_str());
    let is_chosen = |i: usize| options.column == Some(ColumnChoice::Number(table.place(i)));
    if count == 1 {
        return Clock::None;
    }
    // A title can pass for a header, so a heading alone does not make a later column the times.
    let possible = || (0..count).filter(|&i| i == 0 || is_ordered(&table.columns[i], false));
    let named = possible().find(|&i| has_time_unit(i)).or_else(|| possible().find(|&i| is_named_time(i)));
    match named {
        Some(i) if has_step && !has_time_unit(i) && table.counts_rows(i) => Clock::Counter(i),
        Some(i) => Clock::Column(i),
        None if table.counts_rows(0) => {
            if count > 2 && !has_step && is_ordered(&table.columns[1], true) {
                Clock::Column(1)
            } else if has_step || options.time_unit.is_none() && table.labels[0].mentions(&COUNTER_NAMES) {
                Clock::Counter(0)
            } else {
                Clock::Column(0)
            }
        }
        None if has_step && (is_chosen(0) || !is_ordered(&table.columns[0], false)) => Clock::None,
        None if count == 2 && !is_ordered(&table.columns[0], false) && is_ordered(&table.columns[1], true) => {
            Clock::Column(1)
        }
        None => Clock::Column(0),
    }
}

fn choose_column(
    table: &Table,
    clock: Clock,
    choice: Option<&ColumnChoice>,
    remarks: &mut Remarks,
) -> Result<usize, Fault> {
    let holds_values = |i: &usize| match clock {
        Clock::Column(times) => *i != times && !(*i < times && table.counts_rows(*i)),
        Clock::Counter(counter) => *i != counter,
        Clock::None => true,
    };
    let mut candidates: Vec<usize> = (0..table.columns.len()).filter(holds_values).collect();
    if candidates.is_empty() {
        candidates.push(0);
    }
    let listed = |columns: &[usize]| {
        let names: Vec<String> = columns.iter().take(12).map(|&i| table.describe(i)).collect();
        names.join(", ") + if columns.len() > names.len() { ", …" } else { "" }
    };
    let at_place = |place: usize| candidates.iter().copied().filter(|&i| table.place(i) == place).collect::<Vec<_>>();
    let (found, wanted) = match choice {
        None => {
            if candidates.len() > 1 {
                let (first, others) = (table.describe(candidates[0]), listed(&candidates[1..]));
                remarks.warn(format!("column {first} is used, and not {others}; set `column` to choose"));
            }
            return Ok(candidates[0]);
        }
        Some(ColumnChoice::Number(place)) => (at_place(*place), format!("{place} (the file's first column is 1)")),
        Some(ColumnChoice::Name(name)) => {
            let those = |fits: &dyn Fn(usize) -> bool| candidates.iter().copied().filter(|&i| fits(i)).collect();
            let ways: [Vec<usize>; 3] = [
                those(&|i| table.labels[i].text == *name),
                those(&|i| table.labels[i].answers_to(name)),
                name.trim().parse().map(at_place).unwrap_or_default(),
            ];
            (ways.into_iter().find(|found| !found.is_empty()).unwrap_or_default(), format!("`{}`", quote(name)))
        }
    };
    let line = Some(table.labels[0].line).filter(|&line| line > 0).unwrap_or(table.line(0));
    match found[..] {
        [column] => {
            remarks.note(format!("the pulse is column {}", table.describe(column)));
            Ok(column)
        }
        [] => Err(table.fault(line, format!("there is no column of values {wanted}; use {}", listed(&candidates)))),
        [first, second, ..] => {
            let places = format!("{} or {}", table.place(first), table.place(second));
            Err(table.fault(line, format!("several columns are called {wanted}; give `column` as a number, {places}")))
        }
    }
}

/// Seconds per unit of a column of times.
fn time_unit(table: &Table, column: usize, options: &WaveformOptions, remarks: &mut Remarks) -> Result<f64, Fault> {
    let (label, times) = (&table.labels[column], &table.columns[column]);
    if label.name().starts_with("freq") || label.unit().and_then(dimension_of) == Some(Dimension::Frequency) {
        return Err(table.fault(label.line, "this is a spectrum; the file must give the pulse against time"));
    }
    let stated = match label.unit_size(Dimension::Time) {
        Err(problem) if options.time_unit.is_none() => {
            return Err(table.fault(label.line, format!("{problem}, or set `time_unit`")));
        }
        size => size.ok().flatten().or_else(|| Some(table.preamble.stated_unit(Dimension::Time)?.1)),
    };
    if let (Some(given), Some(stated)) = (options.time_unit, stated)
        && (given / stated - 1.0).abs() > 1e-9
    {
        remarks.warn(format!("`time_unit` replaces the file's own unit of {}", with_prefix(stated, "s")));
    }
    let unit = options.time_unit.or(stated);
    let span = (times[times.len() - 1] - times[0]).abs();
    let mean_step = span * unit.unwrap_or(1.0) / (times.len() - 1) as f64;
    if options.step.is_some_and(|step| (step / mean_step - 1.0).abs() > 1e-3) && is_ordered(times, false) {
        let (column, apart) = (table.describe(column), with_prefix(mean_step, "s"));
        let message = format!("column {column} gives times {apart} apart, and `step` disagrees; leave `step` out");
        return Err(table.fault(table.line(0), message));
    }
    if unit.is_none() && is_ordered(times, false) {
        let remedy = "set `time_unit`, such as \"ns\" or \"s\"";
        let ends = format!("the times run from {} to {} with no unit", times[0], times[times.len() - 1]);
        if span >= IMPLAUSIBLE_SECONDS {
            let or_step = if table.counts_rows(column) { ", or `step` if they count samples" } else { "" };
            return Err(table.fault(table.line(times.len() - 1), format!("{ends}; {remedy}{or_step}")));
        } else if span >= DOUBTFUL_SECONDS {
            remarks.warn(format!("{ends}, and are taken as seconds; {remedy}"));
        }
    }
    Ok(unit.unwrap_or(1.0))
}
