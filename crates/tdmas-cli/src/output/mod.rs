//! The files of results, and the folder that they go into.

pub(crate) mod csv;
mod folder;
pub(crate) mod hdf5;
mod inputs;
mod manifest;

pub(crate) use folder::{Delivery, Folder};
pub(crate) use inputs::Inputs;

/// The version of the layout of `summary.json` and the HDF5 files. It rises when a name goes or changes its meaning.
pub(crate) const FORMAT_VERSION: u32 = 1;

/// The version of tdmas.
pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

pub(crate) const PROBES: &str = "probes.csv";
pub(crate) const UNCONVERGED_PROBES: &str = "probes_unconverged.csv";
pub(crate) const REFERENCE: &str = "reference.csv";
pub(crate) const BOUNDARY_ERROR: &str = "boundary_error.csv";
pub(crate) const ECHO_WIDTH: &str = "echo_width.csv";
pub(crate) const FAR_FIELD: &str = "far_field.csv";
pub(crate) const SPECTRUM: &str = "spectrum.csv";
pub(crate) const SHIELDING: &str = "shielding.csv";
pub(crate) const CURRENTS: &str = "currents.csv";
pub(crate) const SURFACE_CURRENT: &str = "surface_current.h5";
pub(crate) const FIELD_MAP: &str = "field_map.h5";
pub(crate) const SWEEP: &str = "sweep.h5";
pub(crate) const SUMMARY: &str = "summary.json";

/// The files that a script would take for results.
const DATA_FILES: [&str; 12] = [
    PROBES,
    REFERENCE,
    BOUNDARY_ERROR,
    ECHO_WIDTH,
    FAR_FIELD,
    SPECTRUM,
    SHIELDING,
    CURRENTS,
    SURFACE_CURRENT,
    FIELD_MAP,
    SWEEP,
    SUMMARY,
];
