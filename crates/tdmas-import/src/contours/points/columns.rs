//! Which columns of a point list are the coordinates.

use crate::table::Table;
use crate::{Fault, Remarks};

pub(super) const AXES: [&str; 3] = ["x", "y", "z"];
const RADIUS_NAMES: [&str; 5] = ["r", "rho", "ρ", "radius", "distance"];
const ANGLE_NAMES: [&str; 8] = ["theta", "phi", "angle", "θ", "φ", "deg", "degrees", "rad"];
const GROUP_NAMES: [&str; 9] = ["body", "loop", "part", "shape", "curve", "contour", "group", "ring", "object"];

/// The columns of x and y, and the place of the cell that names each point's loop.
pub(super) fn find(table: &Table, remarks: &mut Remarks) -> Result<([usize; 2], Option<usize>), Fault> {
    let all = 0..table.columns.len();
    let header_line = Some(table.labels[0].line).filter(|&line| line > 0).unwrap_or(table.line(0));
    if all.len() < 2 {
        return Err(table.fault(table.line(0), "each row has only one number; give x and y"));
    }
    let named = |names: &[&str]| all.clone().find(|&i| table.labels[i].mentions(names));
    let is_constant = |i: usize| table.is_constant(i);
    let is_grouping = |i: usize| {
        let runs = || table.columns[i].chunk_by(|a, b| a == b);
        runs().all(|run| run.len() >= 3 && run[0].fract() == 0.0) && table.columns[i].is_sorted() && !is_constant(i)
    };
    let axes: Vec<usize> = AXES.iter().filter_map(|name| named(&[name])).collect();
    let mut coordinates = if axes.len() >= 2 && axes[0] != axes[1] { axes } else { all.clone().collect() };
    if let Some(angle) = coordinates.iter().find(|&&i| is_angle(table, i)) {
        let message = format!("column {} is an angle; give the points as x and y", table.describe(*angle));
        return Err(table.fault(header_line, message));
    }
    // A z that is the same throughout, a count of the rows and a number for each loop are no coordinates.
    let tests: [&dyn Fn(usize) -> bool; 3] = [&is_constant, &|i| table.counts_rows(i), &is_grouping];
    for is_spare in tests {
        while let Some(at) = coordinates.iter().rposition(|&i| is_spare(i)).filter(|_| coordinates.len() > 2) {
            coordinates.remove(at);
        }
    }
    let [x, y] = coordinates[..] else {
        let message = format!(
            "{} columns vary, and a cross-section has two; keep only x and y, or name them so in a header with no z",
            coordinates.len()
        );
        return Err(table.fault(header_line, message));
    };
    if all.len() > 2 {
        remarks.note(format!("x is column {} and y is column {}", table.describe(x), table.describe(y)));
    }
    let is_group = |&i: &usize| i != x && i != y && (is_grouping(i) || table.labels[i].mentions(&GROUP_NAMES));
    // A first cell of text may name the loop too.
    let group = all.clone().find(is_group).map(|i| table.place(i)).or((table.place(0) > 1).then_some(1));
    Ok(([x, y], group))
}

/// The title `Angle iron` names no angle. A true one has a radius beside it, or runs one way as no x or y does.
fn is_angle(table: &Table, column: usize) -> bool {
    let (label, values) = (&table.labels[column], &table.columns[column]);
    let has_radius = || table.labels.iter().any(|label| label.mentions(&RADIUS_NAMES));
    let runs_one_way = || values.is_sorted_by(|a, b| a < b) || values.is_sorted_by(|a, b| a > b);
    label.mentions(&ANGLE_NAMES) && (label.is_certain || has_radius() || runs_one_way())
}
