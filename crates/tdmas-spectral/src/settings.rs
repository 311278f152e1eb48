//! What a caller asks of the solver, and why it may refuse.

use tdmas_geom::Vec2;
use tdmas_model::{Cost, Source};
use tdmas_synthesis::Goal;

/// The smallest tolerance that is tried. Undoing the damping leaves double precision no more digits than this.
pub const MIN_TOLERANCE: f64 = 1e-11;

/// How accurate the answer must be, and how much it may cost.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The largest error of the scattered field over all probes and times, relative to its largest value.
    pub tolerance: f64,
    /// A problem that is expected to cost more is refused, and refinement stops short of it.
    pub limit: Cost,
    /// What the field is expanded in. `None` leaves the choice to the solver.
    pub basis: Option<Basis>,
    /// Waveforms take in the frequencies up to this, in Hz, however faint the pulse is there. Zero leaves it to the pulse.
    pub least_band: f64,
}

/// What the scattered field is expanded in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// Auxiliary sources inside the bodies, which suit smooth and fat ones.
    Sources,
    /// Polynomials on panels of the surfaces, which suit corners, thin walls and narrow gaps.
    Panels,
}

/// `sources` or `panels`.
impl std::fmt::Display for Basis {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Self::Sources => "sources",
            Self::Panels => "panels",
        })
    }
}

impl Settings {
    /// The given tolerance, under the default limit.
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, limit: Cost::DEFAULT_LIMIT, basis: None, least_band: 0.0 }
    }

    pub(crate) fn goal(&self) -> Goal {
        Goal::new(self.tolerance, self.limit)
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        if (MIN_TOLERANCE..1.0).contains(&self.tolerance) { Ok(()) } else { Err(Error::Tolerance(self.tolerance)) }
    }
}

/// One of several ways to light and watch the same bodies.
#[derive(Debug, Clone, PartialEq)]
pub struct Case {
    /// Replaces the problem's source. All cases of one call have the same kind of source.
    pub source: Source,
    /// Replace the problem's probes.
    pub probes: Vec<Vec2>,
}

/// Why nothing was solved.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The tolerance is out of range.
    #[error(
        "a tolerance of {0:e} is not one that double precision can give; use at least {MIN_TOLERANCE:e} and under 1"
    )]
    Tolerance(f64),
    /// The problem is beyond [`Settings::limit`]. Nothing large was allocated.
    #[error("the problem needs about {expected}, and the limit is {limit}: {driver}")]
    TooLarge {
        /// What it would take.
        expected: Cost,
        /// What it may take.
        limit: Cost,
        /// What makes it large, and what would make it smaller.
        driver: String,
    },
    /// Echo width was asked of a problem with a half plane.
    #[error("echo width is defined for bounded bodies only; remove the half plane or the request")]
    Unbounded,
    /// Two bodies are too close to be told from ones that touch.
    #[error(transparent)]
    Touching(#[from] tdmas_geom::Tangency),
    /// The arithmetic gave no finite result.
    #[error("the field is beyond the range of double precision; check the units of the sizes, times and amplitude")]
    NotFinite,
}
