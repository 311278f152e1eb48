//! Outlines of bodies from point lists, airfoil tables, SVG and DXF.

use tdmas_geom::Contour;

use super::{Fault, Remarks};

/// What a scene says about its contour file.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct ContourOptions {
    /// Metres per file unit, positive. It overrides a unit that the file states.
    pub(crate) scale: Option<f64>,
}

/// The bodies in a file.
#[derive(Debug, Clone)]
pub(crate) struct ContourFile {
    /// One for each closed loop, in the file's order and frame, in metres. No two overlap.
    pub(crate) contours: Vec<Contour>,
    pub(crate) remarks: Remarks,
}

/// Reads the bodies in the file `name`, whose kind is told from its contents.
pub(crate) fn read_contours(name: &str, _bytes: &[u8], _options: &ContourOptions) -> Result<ContourFile, Fault> {
    Err(Fault::new("not built yet").in_file(name))
}
