//! Galerkin boundary elements on graded panels, at one complex frequency.
//!
//! With G = K₀(kr)/2π, q = ∂u/∂n, and S, D and D′ the single layer, the double layer and its adjoint:
//!
//! ```text
//! TM   S q + (½ − D) z q/k = u_inc
//! TE   W u + (½ + D′) k z u = ∂u_inc/∂n,    ⟨v, W u⟩ = ⟨v′, S u′⟩ + k² ⟨v n, S (u n)⟩
//! u_scattered = ∮ (u ∂G/∂n − G q) dl
//! ```
//!
//! The unknown, q in TM and u in TE, is the *primary* density, and z times it is the *secondary* one. [`Surfaces`] makes
//! a [`Mesh`], which gives a [`System`] at each frequency; a [`Sight`] joins it to points outside.
//!
//! Walls have a field on both sides. [`Boundaries`], [`RegionMesh`], [`RegionSystem`] and [`RegionSight`] do the same for
//! them and for any bodies among them, down to the lowest frequencies.

mod assembly;
mod cost;
mod dense;
mod entry;
mod far;
mod features;
mod grading;
mod impedance;
mod integrals;
mod lanes;
mod legendre;
mod mesh;
mod near;
mod nodes;
mod panel;
mod quadrature;
mod radiation;
mod regions;
mod sight;
mod sizing;
mod surfaces;
mod symmetric;
mod system;
mod tip;

pub use cost::least_cost;
pub use mesh::{Mesh, Sample};
pub use regions::{Boundaries, Densities, Face, Lighting, RegionMesh, RegionSight, RegionSystem, Spot};
pub use sight::Sight;
pub use surfaces::{Listeners, Resolution, Surfaces};
pub use system::{Excitation, LineCurrents, System};
