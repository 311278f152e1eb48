//! Point lists, and airfoil tables in the forms of Selig and of Lednicer.

mod columns;
mod units;
mod walls;

use kurbo::Vec2;

use super::drawing::{Drawing, Purpose};
use super::piece::{Closure, MAX_POINTS, Piece, polyline, size};
use crate::table::{Subject, Table};
use crate::units::Dimension;
use crate::{Fault, Remarks};

/// The kind of a plain list, in which only a repeated point closes a wall.
pub(super) const KIND: &str = "a list of points";
const LEDNICER: &str = "an airfoil in Lednicer's form";

/// Multi-element airfoil files part their elements with this point.
const ELEMENT_BREAK: Vec2 = Vec2::new(999.0, 999.0);

const POINTS: Subject = Subject {
    noun: "point",
    max_rows: MAX_POINTS,
    measures: &[Dimension::Length],
    takes_spice: false,
    names: &columns::AXES,
    names_needed: 2,
};

/// Rows that belong together.
struct Stretch {
    points: Vec<Vec2>,
    line: usize,
    /// Whether it is certain to start a loop.
    starts_loop: bool,
    /// The line of text just above it.
    heading: Option<usize>,
}

pub(super) fn read(text: &str, is_scaled: bool, purpose: Purpose, remarks: &mut Remarks) -> Result<Drawing, Fault> {
    let table = Table::parse(text, &POINTS, remarks)?;
    table.require_numbers(&[])?;
    let (coordinates, group) = columns::find(&table, remarks)?;
    table.require_numbers(&coordinates)?;
    table.require_full_rows()?;
    let (unit, points) = units::points(&table, coordinates, is_scaled, remarks)?;
    if let Some(row) = points.iter().position(|point| !(point.length() <= 1e30)) {
        return Err(table.fault(table.line(row), "a coordinate is beyond 1e30; correct it"));
    }
    let counted = counted_surfaces(&table, &points)?;
    if purpose == Purpose::Walls {
        let (kind, pieces) = match counted {
            Some(surfaces) => (LEDNICER, vec![Piece::new(polyline(&around(surfaces)), Closure::Open, table.line(0))]),
            None => (KIND, walls::pieces(&table, &points, group, remarks)?),
        };
        return Ok(Drawing { kind, pieces, alternatives: Vec::new(), unit });
    }
    if let Some(surfaces) = counted.or_else(|| two_surfaces(&points)) {
        let pieces = vec![closed(&around(surfaces), table.line(0))];
        return Ok(Drawing { kind: LEDNICER, pieces, alternatives: Vec::new(), unit });
    }
    let stretches = stretches(&table, &points, group);
    let loops = assemble(&table, &stretches, remarks)?;
    // If blank lines were judged wrongly, the loops cross themselves or each other. The other readings then get a turn.
    let mut alternatives = Vec::new();
    if stretches.iter().skip(1).any(|stretch| !stretch.starts_loop) {
        alternatives.push(stretches.iter().map(|stretch| closed(&stretch.points, stretch.line)).collect());
        if stretches.iter().skip(1).all(|stretch| !stretch.starts_loop && stretch.heading.is_none()) {
            alternatives.push(vec![closed(&points, table.line(0))]);
        }
    }
    Ok(Drawing { kind: KIND, pieces: loops, alternatives, unit })
}

fn closed(points: &[Vec2], line: usize) -> Piece {
    Piece::new(polyline(&[points, &points[..1]].concat()), Closure::Closed, line)
}

/// Lednicer's form has a row with the counts of the two surfaces, then each surface from the nose to the tail.
fn counted_surfaces<'a>(table: &Table, points: &'a [Vec2]) -> Result<Option<[&'a [Vec2]; 2]>, Fault> {
    let (counts, rest) = (points[0], &points[1..]);
    let is_count = |value: f64| value >= 3.0 && value.fract() == 0.0;
    if let Some(surfaces) = two_surfaces(rest).filter(|_| is_count(counts.x) && is_count(counts.y)) {
        let [upper, lower] = surfaces.map(<[Vec2]>::len);
        if counts == Vec2::new(upper as f64, lower as f64) {
            return Ok(Some(surfaces));
        } else if size(rest.iter().copied()) < 2.0 {
            let message = format!("these counts do not match the {upper} and {lower} points that follow; correct them");
            return Err(table.fault(table.line(0), message));
        }
    }
    Ok(None)
}

/// The name of each row's curve, if the cells at the place `group` give every curve at least `fewest` rows.
fn group_names<'a>(table: &Table<'a>, group: Option<usize>, fewest: usize) -> Option<Vec<&'a str>> {
    let names: Vec<&str> = table.cells_at(group?).collect();
    (names.len() == table.rows() && names.chunk_by(|a, b| a == b).all(|run| run.len() >= fewest)).then_some(names)
}

/// Whether `ELEMENT_BREAK` is far from all other points, and so is no point itself.
fn has_elements(points: &[Vec2]) -> bool {
    points.iter().all(|&point| point == ELEMENT_BREAK || point.length() < 100.0)
}

/// The rows, parted at every sign that a loop may end.
fn stretches(table: &Table, points: &[Vec2], group: Option<usize>) -> Vec<Stretch> {
    let (names, has_elements) = (group_names(table, group, 3), has_elements(points));
    let [near, tour] = [1e-9, 2e-3].map(|share| share * size(points.iter().copied()));
    let mut breaks = table.breaks.iter().peekable();
    let mut all: Vec<Stretch> = Vec::new();
    let (mut first, mut reach, mut distinct, mut has_ended) = (Vec2::ZERO, 0.0_f64, 0, true);
    for (row, &point) in points.iter().enumerate() {
        let gap = breaks.next_if(|gap| gap.row == row);
        let repeats = row > 0 && (point - points[row - 1]).length() <= near;
        if has_elements && point == ELEMENT_BREAK {
            has_ended = true;
            continue;
        }
        let starts_loop = has_ended && (!repeats || all.is_empty())
            || row > 0 && names.as_ref().is_some_and(|names| names[row] != names[row - 1]);
        if starts_loop || gap.is_some() {
            let heading = gap.and_then(|gap| gap.text_line);
            all.push(Stretch { points: Vec::new(), line: table.line(row), starts_loop, heading });
        }
        if starts_loop {
            (first, reach, distinct, has_ended) = (point, 0.0, 1, false);
        } else if !repeats {
            distinct += 1;
            reach = reach.max((point - first).length());
            // Noisy points dither about their start, so a return counts only after a real tour.
            has_ended = distinct > 3 && (point - first).length() <= near && reach > tour;
        }
        all.last_mut().into_iter().for_each(|stretch| stretch.points.push(point));
    }
    all
}

/// The points as two surfaces that both run from one nose toward the right, if they are.
fn two_surfaces(points: &[Vec2]) -> Option<[&[Vec2]; 2]> {
    let chord = size(points.iter().copied());
    let leaps_back = |i: usize| points[i - 1].x - points[i].x > 0.8 * chord;
    let second = (4..points.len().saturating_sub(3)).find(|&i| leaps_back(i))?;
    let surfaces = [&points[..second], &points[second..]];
    let advances = |surface: &&[Vec2]| {
        // A cambered nose may reach a little further left than the first point.
        let steps = surface.windows(2).filter(|pair| pair[0] != pair[1]);
        steps
            .skip_while(|pair| pair[1].x <= pair[0].x && (pair[1] - surface[0]).length() < 0.02 * chord)
            .all(|pair| pair[1].x > pair[0].x)
    };
    let (noses, tails) = (points[second] - points[0], points[points.len() - 1] - points[second - 1]);
    let meet = noses.length() < 0.05 * chord && tails.length() < 0.25 * chord;
    (meet && surfaces.iter().all(advances)).then_some(surfaces)
}

fn around([upper, lower]: [&[Vec2]; 2]) -> Vec<Vec2> {
    upper.iter().rev().chain(lower).copied().collect()
}

/// Whether closely spaced points stop so far from their start that the file may hold only part of the outline.
fn is_left_open(points: &[Vec2]) -> bool {
    let gap = (points[points.len() - 1] - points[0]).length();
    // A blunt tail is a short side, however closely the rest is sampled.
    let is_wide = gap > 0.05 * size(points.iter().copied());
    is_wide && points.len() >= 12 && points.windows(2).all(|pair| 8.0 * (pair[1] - pair[0]).length() < gap)
}

/// Joins stretches into loops: a stretch continues the loop before it if that makes the outlines shorter in all.
fn assemble(table: &Table, stretches: &[Stretch], remarks: &mut Remarks) -> Result<Vec<Piece>, Fault> {
    let mut loops: Vec<(Vec<Vec2>, usize)> = Vec::new();
    for (index, stretch) in stretches.iter().enumerate() {
        let points = &stretch.points;
        let Some((open, _)) = loops.last_mut().filter(|_| !stretch.starts_loop) else {
            loops.push((points.clone(), stretch.line));
            continue;
        };
        let gap = |from: Vec2, to: Vec2| (to - from).length();
        let ([start, end], [next_start, next_end]) =
            ([open[0], open[open.len() - 1]], [points[0], points[points.len() - 1]]);
        let onward = gap(end, next_start) + gap(next_end, start);
        let backward = gap(end, next_end) + gap(next_start, start);
        let apart = gap(end, start) + gap(next_end, next_start);
        let can_part = open.len() >= 3 && points.len() >= 3;
        let is_last_of_loop = stretches.get(index + 1).is_none_or(|next| next.starts_loop);
        if can_part && is_last_of_loop && backward < 0.25 * onward.min(apart) {
            remarks
                .note(format!("the points from line {} on are a second surface that runs the same way", stretch.line));
            open.extend(points.iter().rev());
        } else if can_part && (apart < onward || stretch.heading.is_some() && gap(end, start) < gap(end, next_start)) {
            loops.push((points.clone(), stretch.line));
        } else if let Some(line) = stretch.heading {
            return Err(table.fault(line, "text interrupts the points of a loop; delete the line, or start it with #"));
        } else {
            open.extend(points);
        }
    }
    if let Some((_, line)) = loops.iter().find(|(points, _)| is_left_open(points)) {
        remarks.warn(format!(
            "the points from line {line} on end far from where they start, and a straight side closes the outline; \
             if that is meant, repeat the first point at the end"
        ));
    }
    // Some programs close a loop by repeating its first few points.
    loops.dedup_by(|(tail, _), (head, _)| tail.len() < 3 && head.get(1..=tail.len()) == Some(tail));
    Ok(loops.iter().map(|(points, line)| closed(points, *line)).collect())
}
