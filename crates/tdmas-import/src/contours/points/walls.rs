//! A point list as thin walls. Nothing in the points tells a slot from a side, so the rows are taken as they are written.

use std::collections::HashSet;
use std::ops::Range;

use kurbo::Vec2;

use super::{ELEMENT_BREAK, group_names, has_elements};
use crate::contours::piece::{Closure, Piece, polyline};
use crate::table::Table;
use crate::{Fault, Remarks};

/// One open piece for each run of rows. Those that return to their start are closed when pieces are joined.
pub(super) fn pieces(
    table: &Table,
    points: &[Vec2],
    group: Option<usize>,
    remarks: &mut Remarks,
) -> Result<Vec<Piece>, Fault> {
    let runs: Vec<_> = runs(table, points, group).into_iter().flat_map(|run| loops_in(run, points)).collect();
    let after_comments: HashSet<usize> = table.rows_after_comments().collect();
    let leaves_a_gap = |pair: &&[Range<usize>]| {
        let (end, next) = (points[pair[0].end - 1], pair[1].start);
        after_comments.contains(&next) && end != points[pair[0].start] && end != points[next]
    };
    if let Some(pair) = runs.windows(2).find(leaves_a_gap) {
        remarks.warn(format!(
            "the comment above line {} is taken to start a new wall; add a blank line to confirm that, or delete it",
            table.line(pair[1].start)
        ));
    }
    let no_length = |row: usize| {
        let message =
            "this wall has only one distinct point; give at least two, with no blank line or comment between them";
        table.fault(table.line(row), message)
    };
    if runs.is_empty() {
        return Err(no_length(0));
    }
    let piece = |run: Range<usize>| match &points[run.clone()] {
        own if own.iter().all(|&point| point == own[0]) => Err(no_length(run.start)),
        own => Ok(Piece::new(polyline(own), Closure::Open, table.line(run.start))),
    };
    runs.into_iter().map(piece).collect()
}

/// The rows, parted at every break in the table, new name and `ELEMENT_BREAK`.
fn runs(table: &Table, points: &[Vec2], group: Option<usize>) -> Vec<Range<usize>> {
    let names = group_names(table, group, 2);
    let has_elements = has_elements(points) && points.len() > 4;
    // Doubled line ends put a blank line after every row.
    let is_double_spaced = table.breaks.len() + 1 == points.len();
    let mut breaks = table.breaks.iter().filter(|_| !is_double_spaced).peekable();
    let mut runs: Vec<Range<usize>> = Vec::new();
    for (row, &point) in points.iter().enumerate() {
        let follows_break = breaks.next_if(|gap| gap.row == row).is_some();
        let is_renamed = row > 0 && names.as_ref().is_some_and(|names| names[row] != names[row - 1]);
        match runs.last_mut() {
            _ if has_elements && point == ELEMENT_BREAK => {}
            Some(run) if run.end == row && !follows_break && !is_renamed => run.end += 1,
            _ => runs.push(row..row + 1),
        }
    }
    runs
}

/// The loops in a run, if it is nothing but loops that each return to their own start. Otherwise the whole run.
fn loops_in(run: Range<usize>, points: &[Vec2]) -> Vec<Range<usize>> {
    let (mut loops, mut start) = (Vec::new(), run.start);
    while start < run.end {
        let Some(last) = (start + 3..run.end).find(|&row| points[row] == points[start]) else { return vec![run] };
        loops.push(start..last + 1);
        start = last + 1;
    }
    loops
}
