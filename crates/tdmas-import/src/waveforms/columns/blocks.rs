//! Signals that a file stacks one under the other.

use super::clock::{has_time_unit, is_named_time};
use crate::fault::counted;
use crate::table::{Label, Table};
use crate::{Fault, Remarks};

const MAX_BLOCKS: usize = 10_000;
/// Shorter stretches of a file with no times are only its layout.
const SHORTEST_UNTIMED: usize = 8;

/// The rows at which a second or later signal starts.
pub(super) fn starts(table: &Table, has_step: bool) -> Result<Vec<usize>, Fault> {
    let mut starts = match time_column(table, has_step) {
        Some((column, sign)) => timed_starts(table, column, sign),
        None => untimed_starts(table),
    };
    starts.sort_unstable();
    starts.dedup();
    if starts.len() >= MAX_BLOCKS {
        let message = format!("the file stacks more than the limit of {MAX_BLOCKS} signals; keep fewer");
        return Err(table.fault(table.line(starts[MAX_BLOCKS - 1]), message));
    }
    // One row alone is a slip, which gets its error from the order of the times.
    let bounds: Vec<usize> = [0].into_iter().chain(starts.iter().copied()).chain([table.rows()]).collect();
    Ok(if bounds.windows(2).all(|pair| pair[1] - pair[0] >= 2) { starts } else { Vec::new() })
}

/// The column that runs one way in most rows, as stacked times do, and the sign of that way.
fn time_column(table: &Table, has_step: bool) -> Option<(usize, f64)> {
    let direction = |column: usize| {
        let steps =
            |sign: f64| table.columns[column].windows(2).filter(|pair| sign * (pair[1] - pair[0]) > 0.0).count();
        let (up, down) = (steps(1.0), steps(-1.0));
        let is_steady = up.max(down) >= 2 * up.min(down) && 2 * up.max(down) >= table.rows();
        is_steady.then_some((column, if up > down { 1.0 } else { -1.0 }))
    };
    let all = 0..if table.columns.len() > 1 { table.columns.len() } else { 0 };
    let named = all.clone().filter(|&i| is_named_time(table, i) || has_time_unit(table, i)).find_map(direction);
    // With a step the columns may all be values, unless one counts the samples.
    let may_be_clock = |&i: &usize| !has_step || table.columns[i].iter().all(|value| value.fract() == 0.0);
    let spare = |&i: &usize| i + 2 < table.columns.len() && table.counts_rows(i) && direction(i + 1).is_some();
    named.or_else(|| all.rev().skip(1).rev().filter(may_be_clock).filter(|i| !spare(i)).find_map(direction))
}

fn timed_starts(table: &Table, column: usize, sign: f64) -> Vec<usize> {
    let times = &table.columns[column];
    let goes_back = |row: usize| sign * (times[row] - times[row - 1]) < 0.0;
    // Blank lines mean nothing in a file that has one after every row.
    let is_spaced = 2 * table.breaks.len() > table.rows();
    let mut starts: Vec<usize> =
        table.breaks.iter().map(|gap| gap.row).filter(|&row| !is_spaced && goes_back(row)).collect();

    // With nothing between the blocks, a parameter before the times changes, or the same times come again.
    let changes = |row: usize| {
        (0..column).any(|i| {
            table.columns[i][row] != table.columns[i][row - 1]
                && table.columns[i].get(row + 1) == Some(&table.columns[i][row])
        })
    };
    let repeats = |row: usize| times[row] == times[0] && times.get(row + 1) == times.get(1);
    starts.extend((1..times.len()).filter(|&row| goes_back(row) && (repeats(row) || changes(row))));

    // A new header starts a signal even if its times go on from the last.
    let texts = |labels: &[Label]| labels.iter().map(|label| label.text.clone()).collect::<Vec<_>>();
    let mut header = texts(&table.labels);
    for interlude in table.interludes().filter(|interlude| interlude.labels[0].is_certain) {
        let has_clock = interlude.labels[column].name() == table.labels[column].name();
        if has_clock && std::mem::replace(&mut header, texts(&interlude.labels)) != header {
            starts.push(interlude.row);
        }
    }
    starts
}

/// With no times, only a heading tells of a new signal. It must be set off by a blank line, or part equal lengths.
fn untimed_starts(table: &Table) -> Vec<usize> {
    let is_headed = table.preamble.lines().next().is_some();
    let is_repeated = |line: &str| table.preamble.lines().rev().take(4).any(|(_, above)| above == line);
    let headings =
        table.interludes().filter(|interlude| is_headed && !interlude.text.lines().all(|(_, line)| is_repeated(line)));
    let (rows, set_off): (Vec<usize>, Vec<bool>) = headings
        .map(|interlude| {
            let is_text = table
                .breaks
                .binary_search_by_key(&interlude.row, |gap| gap.row)
                .is_ok_and(|i| table.breaks[i].text_line.is_some());
            (interlude.row, is_text && interlude.text.lines().all(|(line, _)| line > table.line(interlude.row - 1) + 1))
        })
        .unzip();
    if set_off.iter().all(|&is_set_off| is_set_off) || parts_evenly(&rows, table.rows()) { rows } else { Vec::new() }
}

fn parts_evenly(starts: &[usize], rows: usize) -> bool {
    let length = rows / (starts.len() + 1);
    let is_even = rows.is_multiple_of(starts.len() + 1) && (1..).zip(starts).all(|(i, &row)| row == i * length);
    !starts.is_empty() && length >= SHORTEST_UNTIMED && is_even
}

/// In one column, blank lines at even distances may part signals, or only lay one out.
pub(super) fn warn_of_even_gaps(table: &Table, remarks: &mut Remarks) {
    let rows: Vec<usize> = table.breaks.iter().map(|gap| gap.row).collect();
    if table.columns.len() == 1 && parts_evenly(&rows, table.rows()) {
        remarks.warn(format!(
            "the {} of equal length are read as one pulse; if they are separate signals, give each a heading",
            counted(rows.len() + 1, "block")
        ));
    }
}
