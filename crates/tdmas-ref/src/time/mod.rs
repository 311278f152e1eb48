//! From complex frequencies to waveforms of a known accuracy.

mod chirp;
mod line;
mod passes;
mod screen;
mod taper;

pub(crate) use line::Line;
pub(crate) use passes::{is_heard, refine};
pub(crate) use screen::Screen;
