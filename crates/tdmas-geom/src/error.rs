//! Why a set of numbers describes no body.

use kurbo::Vec2;

/// A shape that cannot be the cross-section of a body. Places are in the shape's own frame.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ShapeError {
    /// A parameter lies outside its range.
    #[error("`{name}` is {value}, but must be {requirement}")]
    Parameter {
        /// The parameter's key in a scene file.
        name: &'static str,
        /// What was given.
        value: f64,
        /// The range, in words.
        requirement: &'static str,
    },
    /// The points enclose no area.
    #[error("the outline encloses no area; give at least three distinct points that are not on one line")]
    NoArea,
    /// The points of an open curve coincide.
    #[error("the curve has no length; give at least two distinct points")]
    NoLength,
    /// A segment does not start where the one before it ends.
    #[error("the outline has a gap at ({:.6}, {:.6}) m; join its segments end to end", .0.x, .0.y)]
    Open(Vec2),
    /// The outline crosses, touches or doubles back on itself.
    #[error("the outline crosses itself at ({:.6}, {:.6}) m; list its points in order around the body", .0.x, .0.y)]
    SelfCrossing(Vec2),
    /// Two rounded corners need more of an edge than it has.
    #[error(
        "`corner_radius` {radius} m does not fit the edge at ({:.6}, {:.6}) m; use at most {largest:.6} m",
        .place.x, .place.y
    )]
    CornerRadius {
        /// What was given.
        radius: f64,
        /// The largest radius that fits every edge.
        largest: f64,
        /// The middle of the tightest edge.
        place: Vec2,
    },
}

/// Passes `value` if it is finite and `holds`.
pub(crate) fn require(
    name: &'static str,
    value: f64,
    holds: bool,
    requirement: &'static str,
) -> Result<(), ShapeError> {
    if holds && value.is_finite() { Ok(()) } else { Err(ShapeError::Parameter { name, value, requirement }) }
}

/// Passes a length whose square neither overflows nor underflows in any formula here.
pub(crate) fn require_length(name: &'static str, value: f64) -> Result<(), ShapeError> {
    require(name, value, (1e-12..=1e12).contains(&value), "a positive length, from 1e-12 to 1e12 m")
}
