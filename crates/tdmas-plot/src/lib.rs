//! Charts, colour maps and animations as PNG, SVG and GIF. No physics and no I/O.
//!
//! A [`Figure`] is a grid of [`Panel`]s, each of which holds [`Series`] and perhaps a [`HeatMap`]. Data are in SI
//! units, and the axes choose their own prefixes. Drawing cannot fail: a value that is not finite leaves a gap.
//!
//! ```
//! use tdmas_plot::{Axis, Figure, Panel, Series};
//!
//! let pulse = (0..200).map(|i| f64::from(i) * 5e-11).map(|t| [t, (-((t - 5e-9) / 1e-9).powi(2)).exp()]);
//! let panel = Panel::new(Axis::si("Time", "s"), Axis::si("Ez", "V/m")).with(Series::line(pulse).label("incident"));
//! let picture = Figure::new(vec![panel]).render();
//! assert!(picture.png().starts_with(b"\x89PNG"));
//! assert!(picture.svg().contains("Time (ns)"));
//! ```
//!
//! Text is set in DejaVu Sans, which is built in. A program that links this crate must pass on [`FONT_NOTICE`].

mod axis;
mod color;
mod drawing;
mod figure;
mod font;
mod heat_map;
mod key;
mod movie;
mod panel;
mod polar;
mod polyline;
mod raster;
mod series;
mod svg;
mod ticks;
mod units;

pub use axis::Axis;
pub use color::{Color, ColorScale};
pub use figure::{Figure, Picture};
pub use font::FONT_NOTICE;
pub use heat_map::HeatMap;
pub use movie::gif;
pub use panel::Panel;
pub use series::{Marker, Series};
pub use ticks::round_up;
pub use units::si;
