//! Where a table's times come from.

use crate::Remarks;
use crate::table::Table;
use crate::units::Dimension;
use crate::waveforms::options::{ColumnChoice, WaveformOptions};

pub(super) const TIME_NAMES: [&str; 8] = ["t", "time", "times", "zeit", "temps", "tiempo", "tempo", "tijd"];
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

/// Where the times come from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Clock {
    Column(usize),
    /// A column that numbers the samples.
    Counter(usize),
    None,
}

/// Whether the numbers run one way and get somewhere.
pub(super) fn is_ordered(values: &[f64], strictly: bool) -> bool {
    let steps = || values.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| !step.is_nan());
    let runs = |sign: f64| steps().all(|step| sign * step > 0.0 || !strictly && step == 0.0);
    runs(1.0) != runs(-1.0)
}

/// The time between samples, if the lines above the table give it.
pub(super) fn stated_step(table: &Table) -> Option<f64> {
    table.preamble.setting(&STEP_KEYS, Dimension::Time).filter(|&step| step > 0.0)
}

pub(super) fn stated_start(table: &Table) -> Option<f64> {
    table.preamble.setting(&START_KEYS, Dimension::Time)
}

pub(super) fn has_time_unit(table: &Table, column: usize) -> bool {
    let in_cells = || table.suffixes(column).iter().any(|(suffix, _)| suffix.dimension == Some(Dimension::Time));
    table.labels[column].has_unit_of(&[Dimension::Time]) || in_cells()
}

pub(super) fn is_named_time(table: &Table, column: usize) -> bool {
    TIME_NAMES.contains(&table.labels[column].name().as_str())
}

/// Whether a `column` between values holds times again: it is headed as times, or ends in `X` as the `first` does.
fn is_later_clock(table: &Table, first: usize, column: usize) -> bool {
    let is_abscissa =
        |i: usize| table.labels[i].text.rsplit([' ', '_']).next().is_some_and(|end| end.eq_ignore_ascii_case("x"));
    let is_headed =
        || is_named_time(table, column) || has_time_unit(table, column) || is_abscissa(first) && is_abscissa(column);
    (first + 2..table.columns.len() - 1).contains(&column) && is_ordered(&table.columns[column], false) && is_headed()
}

/// Whether the times run along each row and on into the next, as in a SPICE table of several pairs to a line.
pub(super) fn runs_along_rows(table: &Table) -> bool {
    let (count, has_suffixes) = (table.columns.len(), !table.suffixes(0).is_empty());
    let along =
        || (0..table.rows()).flat_map(|row| (0..count).step_by(2).map(move |column| table.columns[column][row]));
    count >= 4
        && count.is_multiple_of(2)
        && has_suffixes
        && !table.labels[0].is_certain
        && is_ordered(&along().collect::<Vec<_>>(), true)
}

impl Clock {
    pub(super) fn of(table: &Table, options: &WaveformOptions, states_step: bool) -> Self {
        let count = table.columns.len();
        if count == 1 {
            return Self::None;
        }
        let has_step = options.step.is_some() || states_step;
        let runs = |i: usize, strictly: bool| i < count && is_ordered(&table.columns[i], strictly);
        // Simulators write the parameters of a run before its times.
        let first = (0..count).find(|&i| !table.is_constant(i)).filter(|&i| i + 1 < count).unwrap_or(0);
        let is_chosen = options.column == Some(ColumnChoice::Number(table.place(first)));
        // A title can pass for a header, so a heading alone does not make a later column the times.
        let possible = || (first..count).filter(|&i| i == first && !table.is_constant(i) || runs(i, false));
        let with_unit = || possible().filter(|&i| has_time_unit(table, i));
        let named = (with_unit().find(|&i| is_named_time(table, i)).or_else(|| with_unit().next()))
            .or_else(|| possible().find(|&i| is_named_time(table, i)));
        match named {
            Some(i) if has_step && !has_time_unit(table, i) && table.counts_rows(i) => Self::Counter(i),
            Some(i) => Self::Column(i),
            None if table.counts_rows(first) => {
                if count > first + 2 && !has_step && runs(first + 1, true) {
                    Self::Column(first + 1)
                } else if has_step || options.time_unit.is_none() && table.labels[first].mentions(&COUNTER_NAMES) {
                    Self::Counter(first)
                } else {
                    Self::Column(first)
                }
            }
            None if has_step && (is_chosen || !runs(first, false)) => Self::None,
            None if count == first + 2 && !runs(first, false) && runs(first + 1, true) => Self::Column(first + 1),
            None => Self::Column(first),
        }
    }

    /// The columns that hold values, and no times or counts.
    pub(super) fn signals(self, table: &Table) -> Vec<usize> {
        let holds_values = |&i: &usize| match self {
            Self::Column(times) => {
                i != times && !(i < times && table.counts_rows(i)) && !is_later_clock(table, times, i)
            }
            Self::Counter(counter) => i != counter,
            Self::None => true,
        };
        let columns: Vec<usize> = (0..table.columns.len()).filter(holds_values).collect();
        if columns.is_empty() { vec![0] } else { columns }
    }

    /// The clock of the values in `column`. Signals that stand side by side may each have times of their own.
    pub(super) fn of_signal(self, table: &Table, column: usize, remarks: &mut Remarks) -> Self {
        let Self::Column(times) = self else { return self };
        let own = (times + 1..column).rfind(|&i| is_later_clock(table, times, i));
        let runs = |i: &usize| is_ordered(&table.columns[*i], true) && table.columns[*i] != table.columns[times];
        if let Some(rival) = (own.unwrap_or(times) + 2..column).rfind(|i| table.labels[*i].text.is_empty() && runs(i)) {
            remarks.warn(format!(
                "the times are column {}; if those of this signal are column {}, head that column `time`",
                table.describe(own.unwrap_or(times)),
                table.describe(rival)
            ));
        }
        Self::Column(own.unwrap_or(times))
    }

    pub(super) fn column(self) -> Option<usize> {
        match self {
            Self::Column(column) | Self::Counter(column) => Some(column),
            Self::None => None,
        }
    }
}
