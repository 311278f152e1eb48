//! Contours, open curves, the regions that they bound, and where auxiliary sources and matching points go. No physics.
//!
//! Lengths are in metres and angles in radians. A contour runs counter-clockwise, its normal points out of the
//! body, and its curvature is positive where the body is convex.
//!
//! ```
//! use tdmas_geom::{Contour, Vec2};
//!
//! let ellipse = Contour::ellipse(0.4, 0.3)?.placed(0.0, Vec2::new(1.0, 0.0));
//! let nearest = ellipse.nearest(Vec2::new(2.0, 0.0));
//! assert!((nearest.signed_distance - 0.6).abs() < 1e-12);
//! # Ok::<(), tdmas_geom::ShapeError>(())
//! ```

mod chords;
mod contact;
mod contour;
mod curve;
mod error;
mod formula;
mod half_plane;
mod nearest;
mod network;
mod path;
mod placement;
mod polygon;
mod shapes;
mod spline;

pub use contour::{Contour, Joint, SurfacePoint};
pub use curve::Curve;
pub use error::ShapeError;
pub use formula::Jet;
pub use half_plane::HalfPlane;
pub use kurbo::{Rect, Vec2};
pub use nearest::Nearest;
pub use network::{Edge, Network, Spoke, Tangency, Vertex, lowest_linked};
pub use path::Segment;
pub use placement::{Boundary, Depths, Grading, Placement};
