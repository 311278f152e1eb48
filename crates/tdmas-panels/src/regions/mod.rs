//! Walls and solid bodies as edges with a region on each side.
//!
//! A *domain* is a region, or several that only clear walls divide. Each has its own field, which is never formed as a
//! difference of larger ones:
//!
//! ```text
//! u = u_source + D μ − S σ
//! ```
//!
//! On an edge with one face in the domain, σ is the flux ∂u/∂n away from that face, and μ is ±u. On a *slit*, which has
//! both faces there, they are the sum of the fluxes and the jump in u. With m the half of u on a single face, and Y the
//! admittances of the walls and the bodies, Costabel's symmetric equations are
//!
//! ```text
//! S σ + K u = u_source,        K u = m − D μ
//! (W + k Y) u − Kᵀ σ = ∂u_source/∂n
//! ```
//!
//! u is continuous along the faces, and σ is expanded in the derivatives of the same functions. On a slit the mean of u is
//! σ/(2k even), which is added to S. Each domain eliminates its σ, and one system for all u is left.

mod boundaries;
mod faces;
mod local;
mod mesh;
mod numbering;
mod operators;
mod sight;
mod stand_ins;
mod system;
mod vertices;

pub use boundaries::Boundaries;
pub use faces::{Face, Spot};
pub use mesh::RegionMesh;
pub use sight::RegionSight;
pub use system::{Densities, Lighting, RegionSystem};
