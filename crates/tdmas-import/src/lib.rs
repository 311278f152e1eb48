//! Users' files: outlines, thin walls, sampled pulses, text in any encoding, and quantities with units.
//!
//! A reader takes a file's name and bytes, and tells the kind of file from the bytes. It gives either a [`Fault`], with
//! the line, the cause and the remedy, or a result in SI units with [`Remarks`] on what was assumed. Whatever a file
//! holds, a reader does not panic, and its work is bounded by counts.
//!
//! ```
//! use tdmas_import::{ContourOptions, read_contours};
//!
//! let table = b"x [mm],y [mm]\n0,0\n300,0\n300,100\n0,100\n";
//! let file = read_contours("plate.csv", table, &ContourOptions::default())?;
//! assert!((file.contours[0].length() - 0.8).abs() < 1e-12);
//! # Ok::<(), tdmas_import::Fault>(())
//! ```

mod contours;
mod fault;
mod rounding;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod units;
mod waveforms;

pub use contours::{ContourFile, ContourOptions, CurveFile, MAX_CORNERS, SHARP_TURN, read_contours, read_curves};
pub use fault::{Fault, Remarks, quote};
pub use text::{decode, read_bytes};
pub use units::{Dimension, parse_quantity, parse_unit, with_prefix};
pub use waveforms::{
    Band, BandLimit, ColumnChoice, Echo, Recording, Spectrum, WaveformFile, WaveformOptions, read_waveform,
};
