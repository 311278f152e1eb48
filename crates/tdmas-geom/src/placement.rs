//! Where auxiliary sources and matching points go.

/// The paper's two ways to place sources. Both start at the contour's parameter 0.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Placement {
    /// Points equally spaced in the parameter, and sources on the contour scaled by this about its origin.
    Scale(f64),
    /// Points equally spaced in arc length, and sources this far inside, in m.
    Offset(f64),
}
