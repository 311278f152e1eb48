//! What the solver hands back.

use tdmas_geom::Vec2;
use tdmas_model::{Cost, Traces};

use crate::Settings;

/// The size of a run: as expected beforehand, or as it turned out.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The settings with the solver's choices filled in; they give the same run again. A choice that one value
    /// cannot state (a graded placement, or counts that differ between bodies) stays `None`.
    pub settings: Settings,
    /// The auxiliary sources of all bodies.
    pub sources: Vec<Vec2>,
    /// The matching points of all bodies.
    pub matching_points: Vec<Vec2>,
    /// The number of time steps.
    pub steps: usize,
    /// Time and memory, from a count of operations.
    pub cost: Cost,
    /// Reasons to doubt the answer, such as a broken stability rule. After a run, also what the run showed.
    pub warnings: Vec<String>,
}

/// The paper's ΔE_max: the largest residual of the boundary condition between the matching points, relative to half
/// the peak of the incident field's part in it.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct BoundaryError {
    /// In s, from the wave's arrival to the last time that a probe can hear. Empty if nothing had to be marched.
    pub times: Vec<f64>,
    /// In dB, for each time; never below −300.
    pub error_db: Vec<f64>,
}

impl BoundaryError {
    /// The largest error in dB, if there is any.
    pub fn peak_db(&self) -> Option<f64> {
        self.error_db.iter().copied().reduce(f64::max)
    }
}

/// The scattered field at the probes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// All three components, on the problem's time grid.
    pub scattered: Traces,
    /// How well the boundary condition was met.
    pub boundary_error: BoundaryError,
    /// The run as it turned out.
    pub plan: Plan,
}

/// The scattered axial field at many points.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FieldSamples {
    /// All times of the first point, then all of the second, and so on.
    pub scattered: Vec<f64>,
    /// How well the boundary condition was met.
    pub boundary_error: BoundaryError,
    /// The run as it turned out.
    pub plan: Plan,
}
