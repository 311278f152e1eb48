//! What can be said of a scene without solving it.

use super::{Geometry, PulseAsUsed, Sizes, SolverKind};
use crate::Basis;

/// One body of a checked scene.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct BodyCheck {
    /// Its place in the scene, such as `bodies[0]`.
    pub key: String,
    /// Its shape, material and size in one line of words.
    pub description: String,
    /// How well the impedance condition applies to it, in one line of words with the numbers.
    pub impedance: String,
    /// Whether the impedance condition applies. If not, a warning says why.
    pub impedance_applies: bool,
}

/// The geometry of a valid scene, and what solving it is expected to take.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// The method that would be used.
    pub solver: SolverKind,
    /// What `spectral` would expand the field in.
    pub basis: Option<Basis>,
    /// The bodies, the half plane included. A file with several loops gives one for each.
    pub bodies: Vec<BodyCheck>,
    /// The scene with the solver's first sources and matching points.
    pub geometry: Geometry,
    /// The waveform.
    pub pulse: PulseAsUsed,
    /// The expected size of one case.
    pub sizes: Sizes,
    /// The number of cases: 1 unless the scene has a sweep.
    pub cases: usize,
    /// The expected processor time for all cases and outputs, in s on one core.
    pub seconds: f64,
    /// The expected peak memory, in bytes.
    pub bytes: f64,
    /// Reasons to doubt the answer.
    pub warnings: Vec<String>,
    /// What was read from files, and what was chosen or adjusted on the user's behalf.
    pub notes: Vec<String>,
}
