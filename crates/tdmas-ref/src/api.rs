//! What a caller asks for, and what comes back.

use std::fmt;

use tdmas_model::{Cost, Traces};

/// The best accuracy that may be asked for: undoing the damping magnifies rounding errors to about this size.
pub const MIN_ACCURACY: f64 = 1e-10;

/// How to solve.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Treat a lone circle or half plane as penetrable, with no impedance condition, and a circular wall as a real layer.
    pub exact: bool,
    /// The error to refine to, as a share of the largest scattered field over all probes and times.
    pub accuracy: f64,
    /// The most that the run may cost.
    pub limit: Cost,
}

impl Settings {
    /// This accuracy, for the impedance problem and under the default limit.
    pub fn new(accuracy: f64) -> Self {
        Self { accuracy, ..Self::default() }
    }

    /// The same with [`Self::exact`] set.
    #[must_use]
    pub fn with_exact(self, exact: bool) -> Self {
        Self { exact, ..self }
    }

    /// The same with [`Self::limit`] set.
    #[must_use]
    pub fn with_limit(self, limit: Cost) -> Self {
        Self { limit, ..self }
    }

    /// Refuses an accuracy that is out of range.
    pub(crate) fn check(&self) -> Result<(), Error> {
        if (MIN_ACCURACY..=0.1).contains(&self.accuracy) { Ok(()) } else { Err(Error::Accuracy(self.accuracy)) }
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self { exact: false, accuracy: 1e-8, limit: Cost::DEFAULT_LIMIT }
    }
}

/// How the field at one complex frequency is found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// There is no body and no ground, so the scattered field is zero.
    FreeSpace,
    /// The Bessel series of one circle, or of concentric ones.
    Series,
    /// A plane wave reflected by a half plane.
    Fresnel,
    /// A line current above a half plane.
    Sommerfeld,
    /// The Nyström method on any bodies, with or without a ground.
    IntegralEquation,
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::FreeSpace => "free space",
            Self::Series => "Bessel series",
            Self::Fresnel => "Fresnel reflection",
            Self::Sommerfeld => "Sommerfeld integral",
            Self::IntegralEquation => "Nyström boundary integral equation",
        })
    }
}

/// A scattered field, and how far to trust it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Reference {
    /// The scattered field at the problem's probes, on its time grid. At a [shielded](Self::shielded) probe it is the
    /// total field.
    pub scattered: Traces,
    /// For each probe, whether a closed wall parts it from the source.
    pub shielded: Vec<bool>,
    /// How it was found.
    pub method: Method,
    /// Its estimated error: the larger of the axial component's and half the transverse components'.
    /// Each region between walls is held against its own peak, and the worst counts.
    pub accuracy: f64,
    /// Whether `accuracy` is within the one asked for. If not, `scattered` is only the best answer that was found.
    pub converged: bool,
    /// What limits the accuracy, in a sentence, if the run has not converged.
    pub shortfall: Option<String>,
}

impl Reference {
    /// No field at all, which is exact.
    pub(crate) fn silent(method: Method, probes: usize, times: usize) -> Self {
        let (scattered, shielded) = (Traces::zeros(probes, times), vec![false; probes]);
        Self { scattered, shielded, method, accuracy: 0.0, converged: true, shortfall: None }
    }
}

/// Why there is no reference.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No method fits the problem, for the reason given.
    #[error("no reference method fits this scene: {0}")]
    NoMethod(String),
    /// The accuracy asked for is out of range.
    #[error("the reference's accuracy is {0:e}, but it must be from {MIN_ACCURACY:e} to 0.1")]
    Accuracy(f64),
    /// The run would cost more than [`Settings::limit`].
    #[error(
        "the reference needs about {needed}, and the limit is {limit}: {cause}; check the units, or ask for less accuracy"
    )]
    TooLarge {
        /// The expected cost.
        needed: Cost,
        /// The limit that it exceeds.
        limit: Cost,
        /// What drives the cost.
        cause: String,
    },
    /// The arithmetic left the range of double precision.
    #[error("the reference's numbers left the range of double precision; check the scene's units")]
    NotFinite,
}
