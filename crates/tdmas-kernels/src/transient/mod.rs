//! Fields in the time domain: the incident wave, the W functions of a combined source, and the impedance's weights.

mod filter;
mod incident;
mod line_current;
mod pair;
mod weights;

pub use filter::{Derivative, Filter, FilterDesign};
pub use incident::{Incident, incident_field, incident_traces};
pub use pair::Pair;
pub use weights::{Spline, fill_tails, fill_weights};
