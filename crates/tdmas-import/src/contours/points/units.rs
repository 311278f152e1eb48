//! The unit of a point list, from its cells, its headers or its remarks.

use kurbo::Vec2;

use super::columns::AXES;
use crate::contours::drawing::Unit;
use crate::fault::quote;
use crate::table::{Label, Stated, StatedUnit, Suffix, Table};
use crate::units::{Dimension, dimension_of, parse_unit};
use crate::{Fault, Remarks};

const LENGTH: [Dimension; 1] = [Dimension::Length];
const REMEDY: &str = "name the unit in a header such as `x [mm]`, or set `scale`";

/// The unit of the file, and its points in that unit.
pub(super) fn points(
    table: &Table,
    columns: [usize; 2],
    is_scaled: bool,
    remarks: &mut Remarks,
) -> Result<(Unit, Vec<Vec2>), Fault> {
    let mut on_remarks = Remarks::default();
    let headed = of_header(table, &table.labels, columns, is_scaled, remarks)?
        .or_else(|| table.remarked_unit(&LENGTH, REMEDY, &mut on_remarks).map(|unit| [unit.clone(), unit]));
    let in_cells = columns.map(|column| table.suffixes(column).into_iter().next().map(|(suffix, _)| suffix));
    let cell_unit = in_cells.iter().flatten().next().map(|suffix| (suffix.text.clone(), suffix.size()));
    if !is_scaled && cell_unit.is_none() {
        remarks.warnings.append(&mut on_remarks.warnings);
    }
    let stated = headed.as_ref().map(|[x, _]| (x.name.clone(), x.size)).or(cell_unit);
    let metres = stated.as_ref().map_or(1.0, |(_, size)| *size);
    for column in columns {
        if let Some(word) = table.foreign_suffix(column).filter(|_| !is_scaled) {
            remarks.warn(format!(
                "`{}` after the numbers is no unit of length, and is not applied; {REMEDY}",
                quote(word)
            ));
        }
    }
    if let Some(cell) = table.primed_number(columns[0]).filter(|_| !is_scaled && stated.is_none()) {
        remarks.warn(format!("the mark in `{}` is not read as inches or feet; {REMEDY}", quote(cell)));
    }
    if headed.is_none() {
        require_one_reading(table, columns)?;
    }

    // The size of a bare number in each column, in the file's unit. A later loop may have a header of its own.
    let mut factors = headed.map_or([1.0; 2], |units| units.map(|unit| unit.size / metres));
    let mut changes = Vec::new();
    for interlude in table.interludes().filter(|interlude| interlude.labels[0].is_certain) {
        let axis = |labels: &[Label], column: usize| AXES.iter().position(|name| labels[column].mentions(&[name]));
        let differs = |&i: &usize| axis(&table.labels, i).zip(axis(&interlude.labels, i)).is_some_and(|(a, b)| a != b);
        if columns.iter().any(differs) {
            let message = "this header orders the columns otherwise than the first; give all loops in one order";
            return Err(table.fault(interlude.labels[0].line, message));
        }
        let units = of_header(table, &interlude.labels, columns, is_scaled, remarks)?;
        changes.extend(units.map(|units| (interlude.row, units.map(|unit| unit.size / metres))));
    }
    let mut changes = changes.into_iter().peekable();
    let point = |row: usize| {
        factors = changes.next_if(|(from, _)| *from == row).map_or(factors, |(_, factors)| factors);
        let [x, y] = [0, 1].map(|axis| match table.columns[columns[axis]][row] {
            value if table.has_suffix(columns[axis], row) => value / metres,
            value => value * factors[axis],
        });
        Vec2::new(x, y)
    };
    let points = (0..table.rows()).map(point).collect();
    Ok((stated.map_or(Unit::Unstated, |(name, metres)| Unit::Stated { name, metres }), points))
}

/// With no unit in the header, a bare number is clear only if the one unit in the cells is meant for whole rows, as
/// in `40 20 mm`.
fn require_one_reading(table: &Table, columns: [usize; 2]) -> Result<(), Fault> {
    let mixed = columns.iter().find_map(|&column| table.first_without_suffix(column));
    let [of_x, of_y] = columns.map(|column| table.suffixes(column));
    let varies = |all: &[(Suffix, usize)]| all.iter().any(|(suffix, _)| suffix.size() != all[0].0.size());
    let is_unclear = of_x.is_empty() && varies(&of_y) || of_y.is_empty() && varies(&of_x);
    match mixed.or(is_unclear.then_some(0)) {
        Some(row) => Err(table.fault(
            table.line(row),
            "a number here has no unit, and others have; give each its unit, or name one in the header",
        )),
        None => Ok(()),
    }
}

/// The units of x and y, if a header states either.
fn of_header(
    table: &Table,
    labels: &[Label],
    columns: [usize; 2],
    is_scaled: bool,
    remarks: &mut Remarks,
) -> Result<Option<[StatedUnit; 2]>, Fault> {
    let unit_of = |label: &Label| match label.unit(&LENGTH) {
        Stated::Unit(unit) => Ok(Some(unit)),
        Stated::Foreign(text) if !is_scaled || dimension_of(&text).is_some() => {
            let problem = parse_unit(&text, Dimension::Length).err().unwrap_or_default();
            Err(table.fault(label.line, format!("{problem}, or leave the unit out and set `scale`")))
        }
        _ => Ok(None),
    };
    let [x, y] = columns.map(|column| &labels[column]);
    let units = match (unit_of(x)?, unit_of(y)?) {
        (Some(x), Some(y)) => [x, y],
        (Some(unit), None) | (None, Some(unit)) if x.is_certain => [unit.clone(), unit],
        // The line may be a title such as `Wall thickness (mm)`. With no marks, as in `mm wave`, it surely is.
        (Some(unit), None) | (None, Some(unit)) if unit.is_marked => {
            let name = quote(&unit.name);
            let doubt =
                format!("`{name}` on line {} is taken as the unit; write `units: {name}` to confirm it", x.line);
            let is_confirmed = is_scaled || unit.size == 1.0 || table.surely_remarks(&unit);
            let unit = StatedUnit { doubt: (!is_confirmed).then_some(doubt), ..unit };
            [unit.clone(), unit]
        }
        _ => return Ok(None),
    };
    if let Some(doubt) = units.iter().find_map(|unit| unit.doubt.clone()).filter(|d| remarks.warnings.last() != Some(d))
    {
        remarks.warn(doubt);
    }
    Ok(Some(units))
}
