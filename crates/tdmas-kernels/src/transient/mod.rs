//! Fields in the time domain: the incident wave, the W functions of a combined source, and the impedance's weights.

mod incident;
mod line_current;

pub use incident::{Incident, incident_field, incident_traces};
