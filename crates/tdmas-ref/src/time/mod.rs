//! From complex frequencies to waveforms of a known accuracy.

mod chirp;
mod line;
mod passes;
mod taper;

pub(crate) use line::Line;
pub(crate) use passes::refine;
