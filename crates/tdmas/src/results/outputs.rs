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
    /// In the order `[y][x]`: whether a point is inside a body, on a wall or on the line current. Both fields are 0 there.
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
    /// For each of `widths`, the real and imaginary part of A in √m, where the far field is A e^(−ikρ)/√ρ at the distance ρ
    /// from the origin, for a wave that is 1 there.
    pub far_field: Vec<Vec<[f64; 2]>>,
    /// The same for each of `monostatic`.
    pub monostatic_far_field: Vec<[f64; 2]>,
}

impl EchoWidth {
    /// A width in dB relative to 1 m. A width of zero gives −400 dB.
    pub fn decibels(width: f64) -> f64 {
        10.0 * width.max(1e-40).log10()
    }
}

/// The total field at the probes at single frequencies, for a source of w = 1 and with time as exp(+iωt).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Spectrum {
    /// In Hz.
    pub frequencies: Vec<f64>,
    /// The axial, x and y components.
    pub components: [Component; 3],
    /// Real and imaginary parts, indexed `[probe][component][frequency]`. A field that is lost in rounding is 0.
    pub total: Vec<[Vec<[f64; 2]>; 3]>,
}

/// 20 log₁₀ of the incident field's size over the total field's.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Attenuation {
    /// In dB.
    pub db: f64,
    /// Whether the field is too weak to be told from the errors, so that the true figure is at least this one.
    pub is_bound: bool,
}

/// The shielding effectiveness at the probes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Shielding {
    /// In Hz.
    pub frequencies: Vec<f64>,
    /// Indexed `[probe][frequency]`.
    pub electric: Vec<Vec<Attenuation>>,
    /// Likewise.
    pub magnetic: Vec<Vec<Attenuation>>,
}

/// The current on one contour: along z in TM, and in TE along the contour, the way that `distances` rise.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SurfaceCurrent {
    /// The body's place in the scene, such as `bodies[0]`.
    pub key: String,
    /// Points `[x, y]` on the contour, in m.
    pub positions: Vec<[f64; 2]>,
    /// How far along the contour each is, in m.
    pub distances: Vec<f64>,
    /// The length of contour that each is the middle of, in m.
    pub lengths: Vec<f64>,
    /// In A/m, indexed `[place][time]`. For a wall it is the whole current through its thickness.
    pub values: Vec<Vec<f64>>,
}

/// The currents of the bounded bodies and the walls, in the order of the scene. A file gives one for each of its curves.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Currents {
    /// In s.
    pub times: Vec<f64>,
    /// In A along z, indexed `[body][time]`. Empty in TE, where no current runs along the axis.
    pub net: Vec<Vec<f64>>,
    /// For each body. Empty in the cases of a sweep.
    pub surfaces: Vec<SurfaceCurrent>,
}
