//! How good the result is, what it took, and why there may be none.

use tdmas_model::Cost;

/// Why there is no result.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Failure {
    /// The least work that would do is beyond the limit. Nothing large was allocated.
    #[non_exhaustive]
    TooLarge {
        /// What it would take.
        expected: Cost,
        /// The highest angular frequency.
        top: f64,
        /// The length of the record, if it is one in time.
        duration: Option<f64>,
    },
    /// An answer was not finite.
    NotFinite,
}

/// What keeps an estimate above the tolerance.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Obstacle<Stall> {
    /// The next refinement would pass the limit.
    Limit,
    /// The pulse has a kink, whose spectrum reaches past any band that is worth its cost.
    Kink,
    /// The responder has no finer layout.
    Stalled(Stall),
    /// The outputs in the window are tiny beside those outside it, or rounding limits the transform.
    Rounding,
}

/// The error of one group of outputs, relative to its largest value.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Estimate<Stall> {
    /// Over all of its outputs and times.
    pub error: f64,
    /// What kept it above the tolerance, if it is.
    pub obstacle: Option<Obstacle<Stall>>,
    /// Where the error is, if a kink is the obstacle.
    pub blur: Option<Blur>,
}

/// The instants at which a kink in the pulse is rounded off by more than the tolerance.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Blur {
    /// Each time in s, rising, with the estimate of the relative error there.
    pub instants: Vec<(f64, f64)>,
    /// The estimate for all other times.
    pub elsewhere: f64,
}

/// The size of a run: as expected beforehand, or as it turned out.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Effort {
    /// How many frequencies the series has.
    pub frequencies: usize,
    /// How many of them the final layouts are solved at.
    pub solves: usize,
    /// The highest angular frequency.
    pub top: f64,
    /// Time and memory, from a count of operations.
    pub cost: Cost,
}
