//! Outlines of bodies from point lists, airfoil tables, SVG and DXF.
//!
//! Each kind of file gives closed loops of lines, arcs and cubics in its own unit. Runs of lines are then fitted with
//! smooth curves between their true corners, and the loops that lie in no other become bodies.

mod bodies;
mod drawing;
mod dxf;
mod fit;
mod join;
mod layers;
mod nesting;
mod overshoot;
mod piece;
mod points;
mod svg;
mod widen;
mod window;

use tdmas_geom::Contour;

use super::fault::{counted, quote};
use super::units::with_prefix;
use super::{Fault, Remarks, decode};
pub use bodies::{MAX_CORNERS, SHARP_TURN};
use drawing::{Drawing, Unit};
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

/// Reads the bodies in the file `name`, whose kind is told from its contents.
pub fn read_contours(name: &str, bytes: &[u8], options: &ContourOptions) -> Result<ContourFile, Fault> {
    let mut remarks = Remarks::default();
    let text = dxf::binary_as_text(bytes, &mut remarks).unwrap_or_else(|| decode(bytes));
    let contours = text.and_then(|text| read(&text, options, &mut remarks)).map_err(|fault| fault.in_file(name))?;
    Ok(ContourFile { contours, remarks: remarks.in_file(name) })
}

fn read(text: &str, options: &ContourOptions, remarks: &mut Remarks) -> Result<Vec<Contour>, Fault> {
    let drawing = if svg::recognizes(text) {
        svg::read(text, &options.layers, remarks)?
    } else if dxf::recognizes(text) {
        dxf::read(text, &options.layers, remarks)?
    } else if !options.layers.is_empty() {
        return Err(Fault::new(
            "this is no SVG or DXF drawing, so it has nothing for `layers` to pick; remove that key",
        ));
    } else {
        points::read(text, options.scale.is_some(), remarks)?
    };
    let (scale, unit) = scale(&drawing, options.scale, remarks)?;
    let attempt = |loops: &[Piece]| {
        let mut remarks = Remarks::default();
        bodies::build(loops, scale, options.corner_angle.map(f64::to_radians), !options.layers.is_empty(), &mut remarks)
            .map(|found| (found, remarks))
    };
    // A hatch that clashes with the drawn outlines is more likely shading than a part.
    let without_hatches = |(line, fault): (usize, Fault)| {
        let drawn: Vec<Piece> = drawing.loops.iter().filter(|piece| piece.role != Role::Hatch).cloned().collect();
        match (1..drawing.loops.len()).contains(&drawn.len()).then(|| attempt(&drawn)) {
            Some(Ok((found, mut remarks))) => {
                remarks.warn(format!(
                    "left out all hatches, since with them the drawing has a fault at line {line}: {fault}"
                ));
                Ok((found, remarks))
            }
            _ => Err((line, fault)),
        }
    };
    let (contours, details) = attempt(&drawing.loops)
        .or_else(without_hatches)
        .or_else(|fault| drawing.alternatives.iter().find_map(|loops| attempt(loops).ok()).ok_or(fault))
        .map_err(|(line, fault)| fault.on_line_of(line, text))?;
    let all = bounds(contours.iter().flat_map(Contour::outline));
    let metres = |length: f64| with_prefix(if length.abs() < 1e-4 * all.size().max_side() { 0.0 } else { length }, "m");
    let [left, right, bottom, top] = [all.x0, all.x1, all.y0, all.y1].map(metres);
    let found = if contours.len() == 1 { "1 body".to_owned() } else { format!("{} bodies", contours.len()) };
    remarks
        .note(format!("{} {unit}: {found}, with x from {left} to {right} and y from {bottom} to {top}", drawing.kind));
    remarks.notes.extend(details.notes);
    remarks.warnings.extend(details.warnings);
    Ok(contours)
}

/// Metres per unit, and a phrase that says so.
fn scale(drawing: &Drawing, given: Option<f64>, remarks: &mut Remarks) -> Result<(f64, String), Fault> {
    const REMEDY: &str = "set `scale` to the length of one unit, such as \"1 mm\"";
    let across = size(drawing.loops.iter().flat_map(Piece::landmarks));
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
