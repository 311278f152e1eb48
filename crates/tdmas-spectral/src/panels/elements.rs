//! What the two sets of equations of `tdmas-panels` have in common.

use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_kernels::laplace::{Medium, Target};
use tdmas_model::Cost;
use tdmas_panels::{Listeners, Resolution};

use crate::setup::Setup;

/// A mesh for one of them, with what the setup adds to it.
pub(crate) trait Elements: Send + Sync + Sized {
    /// What all meshes of one setup share.
    type Shared: Send + Sync;
    type View: Send + Sync;
    /// Whether all single frequencies share a mesh while the waves add few unknowns to it.
    const SERVES_ALL_BELOW: bool;
    /// The least error of a fine mesh, as a multiple of its difference from the coarse one.
    const SAFETY: f64;
    /// How far from a band's typical frequency toward its top, on a logarithmic scale, a mesh has its full accuracy.
    const TOWARD_TOP: f64;

    fn shared(setup: &Setup, listeners: Listeners) -> Self::Shared;
    /// The `resolution` is that for perfect conductors.
    fn new(setup: &Setup, shared: &Self::Shared, resolution: Resolution) -> Self;
    fn prepare(&self);
    fn preparation(&self) -> Cost;
    /// What one solve for this many cases takes, and what reading one target does.
    fn costs(&self, cases: usize) -> [Cost; 2];
    /// Its unknowns, and where each panel starts.
    fn size(&self) -> (usize, Vec<Vec2>);

    // The rest are as in `Expansion`, with densities as column-major matrices.
    fn solve(&self, setup: &Setup, medium: Medium) -> Vec<Complex64>;
    fn solve_with_truth(&self, setup: &Setup, medium: Medium) -> [(Medium, Vec<Complex64>); 2];
    fn view(&self, targets: &[Target]) -> Self::View;
    fn reading(&self, view: &Self::View, medium: &Medium, shift: f64) -> Vec<Complex64>;
    fn contacts(view: &Self::View) -> Vec<(usize, Target)>;
    fn far_field(&self, wavenumber: Complex64, directions: &[Vec2]) -> Vec<Complex64>;
}
