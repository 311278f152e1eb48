//! Outlines of bodies, and thin walls, from point lists, airfoil tables, SVG and DXF.
//!
//! Each kind of file gives closed loops of lines, arcs and cubics in its own unit. Runs of lines are then fitted with
//! smooth curves between their true corners, and the loops that lie in no other become bodies. For walls, every
//! line counts, open or closed.

mod account;
mod bodies;
mod cells;
mod drawing;
mod dxf;
mod fit;
mod graph;
mod join;
mod layers;
mod limits;
mod nesting;
mod overshoot;
mod piece;
mod points;
mod svg;
mod walls;
mod widen;
mod window;

use tdmas_geom::{Contour, Curve, Vec2};

use super::fault::{counted, quote};
use super::units::with_prefix;
use super::{Fault, Remarks, decode};
use drawing::{Drawing, Purpose, Unit};
pub use limits::{MAX_CORNERS, SHARP_TURN};
use piece::{Piece, Role, bounds, size};

/// A drawing with no unit that is more than this many units across is unlikely to be in metres.
const IMPLAUSIBLE_METRES: f64 = 10.0;

/// What the user says about a file of outlines. By default the file speaks for itself.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ContourOptions {
    /// Metres per file unit, positive. It overrides a unit that the file states.
    pub scale: Option<f64>,
    /// In degrees: a point at which the outline turns by more is a corner. It overrides the detection of corners.
    pub corner_angle: Option<f64>,
    /// The DXF layers, or the SVG ids and Inkscape labels, to read. With none, all that the drawing shows is read.
    pub layers: Vec<String>,
}

/// The bodies in a file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ContourFile {
    /// One for each closed loop, in the file's order and frame, in metres. No two overlap.
    pub contours: Vec<Contour>,
    /// What was found and assumed.
    pub remarks: Remarks,
}

/// The thin walls in a file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CurveFile {
    /// The centre line of each wall, in the file's order and frame, in metres. They may meet, cross and hold each other.
    pub curves: Vec<Curve>,
    /// What was found and assumed.
    pub remarks: Remarks,
}

/// Reads the bodies in the file `name`, whose kind is told from its contents.
pub fn read_contours(name: &str, bytes: &[u8], options: &ContourOptions) -> Result<ContourFile, Fault> {
    let (contours, remarks) = read(name, bytes, |text, remarks| read_bodies(text, options, remarks))?;
    Ok(ContourFile { contours, remarks })
}

/// Reads every line in the file `name` as a thin wall, open or closed. The file's kind is told from its contents.
///
/// A loop that crosses itself is an open curve whose ends coincide.
pub fn read_curves(name: &str, bytes: &[u8], options: &ContourOptions) -> Result<CurveFile, Fault> {
    let (curves, remarks) = read(name, bytes, |text, remarks| read_walls(text, options, remarks))?;
    Ok(CurveFile { curves, remarks })
}

/// Hands the file's text to a `reader`, and puts its name on all that is said of it.
fn read<T>(
    name: &str,
    bytes: &[u8],
    reader: impl FnOnce(&str, &mut Remarks) -> Result<T, Fault>,
) -> Result<(T, Remarks), Fault> {
    let mut remarks = Remarks::default();
    let text = dxf::binary_as_text(bytes, &mut remarks).unwrap_or_else(|| decode(bytes));
    let found = text.and_then(|text| reader(&text, &mut remarks)).map_err(|fault| fault.in_file(name))?;
    Ok((found, remarks.in_file(name)))
}

fn drawing(text: &str, options: &ContourOptions, purpose: Purpose, remarks: &mut Remarks) -> Result<Drawing, Fault> {
    if svg::recognizes(text) {
        svg::read(text, &options.layers, purpose, remarks)
    } else if dxf::recognizes(text) {
        dxf::read(text, &options.layers, purpose, remarks)
    } else if !options.layers.is_empty() {
        Err(Fault::new("this is no SVG or DXF drawing, so it has nothing for `layers` to pick; remove that key"))
    } else {
        points::read(text, options.scale.is_some(), purpose, remarks)
    }
}

fn read_walls(text: &str, options: &ContourOptions, remarks: &mut Remarks) -> Result<Vec<Curve>, Fault> {
    let drawing = drawing(text, options, Purpose::Walls, remarks)?;
    let (scale, unit) = scale(&drawing, options.scale, remarks)?;
    let (kind, mut details) = (drawing.kind, Remarks::default());
    let curves =
        walls::build(drawing, scale, options, &mut details).map_err(|(line, fault)| fault.on_line_of(line, text))?;
    let closed = curves.iter().filter(|curve| walls::is_closed(curve)).count();
    let found = [counted(closed, "closed wall"), counted(curves.len() - closed, "open wall")].join(" and ");
    remarks.note(format!("{kind} {unit}: {found}, {}", extent(curves.iter().flat_map(Curve::outline))));
    remarks.append(details);
    Ok(curves)
}

fn read_bodies(text: &str, options: &ContourOptions, remarks: &mut Remarks) -> Result<Vec<Contour>, Fault> {
    let drawing = drawing(text, options, Purpose::Bodies, remarks)?;
    let (scale, unit) = scale(&drawing, options.scale, remarks)?;
    let attempt = |loops: &[Piece]| {
        let mut remarks = Remarks::default();
        bodies::build(loops, scale, options.corner_angle.map(f64::to_radians), !options.layers.is_empty(), &mut remarks)
            .map(|found| (found, remarks))
    };
    // A hatch that clashes with the drawn outlines is more likely shading than a part.
    let without_hatches = |(line, fault): (usize, Fault)| {
        let drawn: Vec<Piece> = drawing.pieces.iter().filter(|piece| piece.role != Role::Hatch).cloned().collect();
        match (1..drawing.pieces.len()).contains(&drawn.len()).then(|| attempt(&drawn)) {
            Some(Ok((found, mut remarks))) => {
                remarks.warn(format!(
                    "left out all hatches, since with them the drawing has a fault at line {line}: {fault}"
                ));
                Ok((found, remarks))
            }
            _ => Err((line, fault)),
        }
    };
    let (contours, details) = attempt(&drawing.pieces)
        .or_else(without_hatches)
        .or_else(|fault| drawing.alternatives.iter().find_map(|loops| attempt(loops).ok()).ok_or(fault))
        .map_err(|(line, fault)| fault.on_line_of(line, text))?;
    let found = if contours.len() == 1 { "1 body".to_owned() } else { format!("{} bodies", contours.len()) };
    remarks.note(format!("{} {unit}: {found}, {}", drawing.kind, extent(contours.iter().flat_map(Contour::outline))));
    remarks.append(details);
    Ok(contours)
}

/// A phrase that says how far some points, in metres, reach.
fn extent(points: impl Iterator<Item = Vec2>) -> String {
    let all = bounds(points);
    let metres = |length: f64| with_prefix(if length.abs() < 1e-4 * all.size().max_side() { 0.0 } else { length }, "m");
    let [left, right, bottom, top] = [all.x0, all.x1, all.y0, all.y1].map(metres);
    format!("with x from {left} to {right} and y from {bottom} to {top}")
}

/// Metres per unit, and a phrase that says so.
fn scale(drawing: &Drawing, given: Option<f64>, remarks: &mut Remarks) -> Result<(f64, String), Fault> {
    const REMEDY: &str = "set `scale` to the length of one unit, such as \"1 mm\"";
    let across = size(drawing.pieces.iter().flat_map(Piece::landmarks));
    match (given, &drawing.unit) {
        (Some(scale), unit) => {
            if let Unit::Stated { name, metres } = unit
                && (scale / metres - 1.0).abs() > 1e-4
            {
                remarks
                    .warn(format!("`scale` replaces the file's own unit of {}, and does not multiply it", quote(name)));
            }
            Ok((scale, format!("at {} to the unit", with_prefix(scale, "m"))))
        }
        (None, Unit::Stated { name, metres }) => Ok((*metres, format!("in units of {}", quote(name)))),
        (None, Unit::Assumed { name, metres }) => {
            let across = with_prefix(across * metres, "m");
            remarks.warn(format!(
                "it states no real size, so it is read in {name}, which makes it {across} across; {REMEDY}"
            ));
            Ok((*metres, format!("in {name}")))
        }
        (None, Unit::Omitted) if across > IMPLAUSIBLE_METRES => Err(Fault::new(format!(
            "the drawing states no unit, and is {} across; {REMEDY}",
            counted(across.round() as usize, "unit")
        ))),
        (None, unit) => {
            if across > IMPLAUSIBLE_METRES || matches!(unit, Unit::Omitted) {
                let across = with_prefix(across, "m");
                remarks.warn(format!(
                    "it states no unit, so it is read in metres, which makes it {across} across; {REMEDY}"
                ));
            }
            Ok((1.0, "in metres".to_owned()))
        }
    }
}
