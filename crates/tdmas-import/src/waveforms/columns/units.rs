//! The units of a pulse's times and values, from the cells, the header or a remark.

use super::clock::is_ordered;
use crate::fault::quote;
use crate::table::{Stated, StatedUnit, Table};
use crate::units::Dimension::{self, Current, ElectricField, Frequency, MagneticField, Time, Voltage};
use crate::units::{parse_unit, with_prefix};
use crate::waveforms::options::WaveformOptions;
use crate::{Fault, Remarks};

/// A record this long in s, with no unit stated, is taken to be in some other unit.
const IMPLAUSIBLE_SECONDS: f64 = 0.1;
/// A record this long in s, with no unit stated, earns a warning.
const DOUBTFUL_SECONDS: f64 = 1e-3;
const AMPLITUDES: [Dimension; 4] = [Voltage, Current, ElectricField, MagneticField];

/// The times in a column, and the seconds in their unit.
pub(super) fn times(
    table: &Table,
    column: usize,
    options: &WaveformOptions,
    remarks: &mut Remarks,
) -> Result<(Vec<f64>, f64), Fault> {
    let stated = stated_time_unit(table, column, options.time_unit.is_some(), remarks)?.map(|unit| unit.size);
    if let (Some(given), Some(stated)) = (options.time_unit, stated)
        && (given / stated - 1.0).abs() > 1e-9
    {
        remarks.warn(format!("`time_unit` replaces the file's own unit of {}", with_prefix(stated, "s")));
    }
    let of_bare = options.time_unit.or(stated);
    let suffixes = table.suffixes(column);
    if let Some((suffix, line)) = suffixes.iter().find(|(suffix, _)| suffix.dimension.is_some_and(|kind| kind != Time))
    {
        let problem = parse_unit(&suffix.text, Time).err().unwrap_or_default();
        return Err(table.fault(*line, format!("{problem}; the times come first, or are headed `time`")));
    }
    warn_of_suffixes(table, column, of_bare, remarks);
    let (mut times, unit) = match suffixes.is_empty() {
        true => (table.columns[column].clone(), of_bare),
        false => (in_si(table, column, of_bare.unwrap_or(1.0)), Some(1.0)),
    };
    if suffixes.iter().any(|(suffix, _)| suffix.dimension.is_none()) {
        add_up_relative_times(table, column, &mut times, remarks);
    }

    let span = (times[times.len() - 1] - times[0]).abs();
    let mean_step = span * unit.unwrap_or(1.0) / (times.len() - 1) as f64;
    if options.step.is_some_and(|step| (step / mean_step - 1.0).abs() > 1e-3) && is_ordered(&times, false) {
        let (column, apart) = (table.describe(column), with_prefix(mean_step, "s"));
        let message = format!("column {column} gives times {apart} apart, and `step` disagrees; leave `step` out");
        return Err(table.fault(table.line(0), message));
    }
    let has_bare = suffixes.is_empty() || table.first_without_suffix(column).is_some();
    if of_bare.is_none() && has_bare && is_ordered(&times, false) {
        let remedy = "set `time_unit`, such as \"ns\" or \"s\"";
        let ends = format!("the times run from {} to {} with no unit", times[0], times[times.len() - 1]);
        if span >= IMPLAUSIBLE_SECONDS {
            let or_step = if table.counts_rows(column) { ", or `step` if they count samples" } else { "" };
            return Err(table.fault(table.line(times.len() - 1), format!("{ends}; {remedy}{or_step}")));
        } else if span >= DOUBTFUL_SECONDS {
            remarks.warn(format!("{ends}, and are taken as seconds; {remedy}"));
        }
    }
    Ok((times, unit.unwrap_or(1.0)))
}

fn stated_time_unit(
    table: &Table,
    column: usize,
    is_given: bool,
    remarks: &mut Remarks,
) -> Result<Option<StatedUnit>, Fault> {
    let label = &table.labels[column];
    if ["freq", "frequency", "frequenz"].contains(&label.name().as_str()) || label.has_unit_of(&[Frequency]) {
        return Err(table.fault(label.line, "this is a spectrum; the file must give the pulse against time"));
    }
    let mut doubts = Remarks::default();
    let foreign = |text: &str, line: usize| {
        let problem = parse_unit(text, Time).err().unwrap_or_default();
        if is_given { Ok(None) } else { Err(table.fault(line, format!("{problem}, or set `time_unit`"))) }
    };
    let unit = match (table.headed_unit(column, &[Time]), table.foreign_suffix(column)) {
        (Stated::Unit(unit), _) => Some(unit),
        (Stated::Foreign(text), _) => foreign(&text, label.line)?,
        (_, Some(word)) => foreign(word, table.line(0))?,
        _ => table.remarked_unit(&[Time], "set `time_unit` to choose", &mut doubts),
    };
    if !is_given {
        remarks.warnings.extend(doubts.warnings.into_iter().chain(unit.iter().filter_map(|unit| unit.doubt.clone())));
    }
    Ok(unit)
}

/// In a SPICE table, a time such as `+1n` counts from the one before. Instruments that sign every number sign the first.
fn add_up_relative_times(table: &Table, column: usize, times: &mut [f64], remarks: &mut Remarks) {
    let is_relative: Vec<bool> = table.cells_at(table.place(column)).map(|cell| cell.starts_with('+')).collect();
    if is_relative.len() == times.len() && !is_relative[0] && times[0] >= 0.0 && is_relative.contains(&true) {
        remarks.note("times that start with + count from the time before, as in SPICE");
        (1..times.len()).filter(|&row| is_relative[row]).for_each(|row| times[row] += times[row - 1]);
    }
}

/// The values in a column, in SI. `signals` are all the columns that hold values.
pub(super) fn values(
    table: &Table,
    column: usize,
    signals: &[usize],
    remarks: &mut Remarks,
) -> Result<(Vec<f64>, Option<Dimension>), Fault> {
    const REMEDY: &str = "set `amplitude` to convert the values";
    let suffixes = table.suffixes(column);
    let mut named = suffixes.iter().filter(|(suffix, _)| suffix.dimension.is_some());
    let first = named.clone().next().and_then(|(suffix, _)| suffix.dimension);
    if let Some((suffix, line)) = named.find(|(suffix, _)| suffix.dimension != first || first == Some(Time)) {
        let message =
            format!("`{}` is not a unit of the pulse's values; correct it, or set `column`", quote(&suffix.text));
        return Err(table.fault(*line, message));
    }
    let (unit, foreign) = match table.headed_unit(column, &AMPLITUDES) {
        Stated::Unit(unit) => (Some(unit), None),
        Stated::Foreign(text) => (None, Some(text)),
        Stated::Nothing => (table.remarked_unit_of((column, signals), &AMPLITUDES, REMEDY, remarks), None),
    };
    if let Some(text) = foreign.as_deref().filter(|_| first.is_none()).or(table.foreign_suffix(column)) {
        remarks.warn(format!(
            "`{}` is not a unit such as V, mA or kV/m, so the values are taken as they stand; if it is a multiple of \
             one, {REMEDY}",
            quote(text)
        ));
    }
    let size = unit.as_ref().map(|unit| unit.size);
    let dimension = first.or(unit.as_ref().map(|unit| unit.dimension));
    warn_of_suffixes(table, column, size, remarks);
    let is_scaled = suffixes.iter().any(|(suffix, _)| suffix.dimension.is_some() && suffix.size() != 1.0);
    if let Some(row) = table.first_without_suffix(column).filter(|_| unit.is_none() && is_scaled) {
        let symbol = first.map_or("", Dimension::symbol);
        remarks.warn(format!(
            "the value on line {} has no unit, though others have, and is read in {symbol}",
            table.line(row)
        ));
    }
    if suffixes.iter().any(|(suffix, _)| suffix.text.eq_ignore_ascii_case("f")) {
        remarks.warn("the `f` after the values is read as femto, as in SPICE; delete it if it only marks a float");
    }
    if let Some(unit) = unit {
        remarks.warnings.extend(unit.doubt);
        if unit.size != 1.0 {
            remarks.note(format!("the values are converted from {} to {}", quote(&unit.name), unit.dimension.symbol()));
        }
    }
    Ok((in_si(table, column, size.unwrap_or(1.0)), dimension))
}

/// A column whose bare numbers have a unit of this size.
fn in_si(table: &Table, column: usize, size: f64) -> Vec<f64> {
    let values = table.columns[column].iter().enumerate();
    values.map(|(row, value)| if table.has_suffix(column, row) { *value } else { value * size }).collect()
}

/// A cell's own unit overrules the one that is `stated` for its column, and is never multiplied by it.
fn warn_of_suffixes(table: &Table, column: usize, stated: Option<f64>, remarks: &mut Remarks) {
    let suffixes = table.suffixes(column);
    if let Some((suffix, line)) = suffixes.iter().find(|(suffix, _)| suffix.may_be_mega) {
        let text = quote(&suffix.text);
        remarks.warn(format!(
            "the M of `{text}` on line {line} is read as milli, as in SPICE, not mega; write `m` or `meg`"
        ));
    }
    let is_overruled = stated.is_some_and(|size| {
        size != 1.0 && suffixes.iter().all(|(suffix, _)| (suffix.size() / size - 1.0).abs() > 1e-9)
    });
    if let Some((suffix, line)) = suffixes.first().filter(|_| is_overruled) {
        remarks.warn(format!(
            "a cell's own unit, such as `{}` on line {line}, replaces that of column {}, and does not multiply it",
            quote(&suffix.text),
            table.describe(column)
        ));
    }
}
