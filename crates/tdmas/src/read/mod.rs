//! Users' files: text in any encoding, quantities with units, outlines and sampled pulses.

mod contours;
mod fault;
mod rounding;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod units;
mod waveforms;

pub(crate) use contours::{ContourFile, ContourOptions, read_contours};
pub(crate) use fault::{Fault, Remarks, quote};
pub(crate) use text::{decode, read_bytes};
pub(crate) use units::{Dimension, parse_quantity, parse_unit, with_prefix};
pub(crate) use waveforms::{ColumnChoice, WaveformFile, WaveformOptions, read_waveform};
