//! Timing of whole processes, and the wording of what was measured.

mod process;
mod report;
mod shrink;

pub(crate) use process::{Program, ProgramOptions, peak_memory};
pub(crate) use report::{hardware, megabytes, rounded, save_image, save_png, seconds, table};
