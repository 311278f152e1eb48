//! What a scene's `outputs` ask for.

use super::Component;

/// The axial field on a grid, at chosen times.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FieldMap {
    /// In m.
    pub x: Vec<f64>,
    /// In m.
    pub y: Vec<f64>,
    /// In s.
    pub times: Vec<f64>,
    /// Ez or Hz.
    pub component: Component,
    /// In the order `[y][x]`: whether a point is inside a body or on the line current. Both fields are 0 there.
    pub masked: Vec<bool>,
    /// The scattered field, in the order `[time][y][x]`.
    pub scattered: Vec<f64>,
    /// The total field, in the order `[time][y][x]`.
    pub total: Vec<f64>,
}

/// The two-dimensional radar cross section, lim 2πρ |scattered|²/|incident|².
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct EchoWidth {
    /// In Hz.
    pub frequencies: Vec<f64>,
    /// Where the observer stands, counter-clockwise from +x.
    pub angles_deg: Vec<f64>,
    /// In m, indexed `[frequency][angle]`.
    pub widths: Vec<Vec<f64>>,
    /// In m, for each frequency, back toward where the wave came from.
    pub monostatic: Vec<f64>,
}

impl EchoWidth {
    /// A width in dB relative to 1 m. A width of zero gives −400 dB.
    pub fn decibels(width: f64) -> f64 {
        10.0 * width.max(1e-40).log10()
    }
}
