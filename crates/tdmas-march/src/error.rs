//! Why a run gives no answer.

use tdmas_model::Cost;

/// Why nothing was solved. [`Error::Diverged`] is a failure of the method; the others are faults of the input.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is out of range, or does not suit the problem.
    #[error("`{key}` {reason}")]
    Setting {
        /// Its key under `solver.march` in a scene, such as `sources` or `placement.offset`.
        key: &'static str,
        /// What is wrong and what would do, as the rest of a sentence that starts with the key.
        reason: String,
    },
    /// Marching cannot treat this body.
    #[error("{reason}")]
    Unsupported {
        /// Its index in [`tdmas_model::Problem::bodies`].
        body: usize,
        /// Why not, and what can.
        reason: String,
    },
    /// The run is beyond [`crate::Settings::limit`]. Nothing large was allocated.
    #[error("marching needs about {expected}, and the limit is {limit}: {driver}")]
    TooLarge {
        /// What it would take.
        expected: Cost,
        /// What it may take.
        limit: Cost,
        /// What makes it large, and what would make it smaller.
        driver: String,
    },
    /// The residual of the boundary condition grew.
    #[error("marching diverged: the boundary error began to grow at about {:.3} ns. {advice}", .began * 1e9)]
    Diverged {
        /// When the growth began, in s.
        began: f64,
        /// Which rules the settings break, and which settings would hold.
        advice: String,
    },
    /// The arithmetic gave no finite result.
    #[error("the field is beyond the range of double precision; check the units of the sizes, times and amplitude")]
    NotFinite,
}

impl Error {
    pub(crate) fn setting(key: &'static str, reason: impl Into<String>) -> Self {
        Self::Setting { key, reason: reason.into() }
    }
}
