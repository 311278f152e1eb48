//! What auxiliary sources and panels have in common: each expands the scattered field in known ones.

use faer::Mat;
use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_kernels::laplace::{Medium, Target};
use tdmas_model::Cost;
use tdmas_synthesis::Demand;

use crate::Basis;
use crate::setup::Setup;

/// Where the boundary condition is met worst, in the caller's coordinates, if it is not met to rounding.
pub(crate) type Stall = Option<Vec2>;

/// The solution at one frequency, for a unit drive and with the inbound path taken out.
pub(crate) struct Amplitudes {
    pub(crate) medium: Medium,
    /// A row for each of the layout's fields, and a column for each case.
    pub(crate) values: Mat<Complex64>,
}

/// The size of a layout, with points in the caller's coordinates.
#[derive(Default)]
pub(crate) struct Description {
    pub(crate) unknowns: usize,
    pub(crate) sources: Vec<Vec2>,
    pub(crate) matching_points: Vec<Vec2>,
    pub(crate) panel_starts: Vec<Vec2>,
}

/// The methods that are not explained are those of [`tdmas_synthesis::Responder`].
pub(crate) trait Expansion: Sync {
    type Layout: Send + Sync;
    /// Some targets, ready for one layout.
    type View: Send + Sync;

    const BASIS: Basis;
    const NOISY_SHARE: f64;

    fn setup(&self) -> &Setup;

    fn first_layouts(&self, demand: Demand) -> (Option<Self::Layout>, Self::Layout);
    fn refine(&self, demand: Demand, coarse: Option<&Self::Layout>, fine: &Self::Layout)
    -> Result<Self::Layout, Stall>;
    fn safety_factor(&self, coarse: Option<&Self::Layout>, fine: &Self::Layout) -> f64;
    fn shares_layouts(&self, _demands: [Demand; 2]) -> bool {
        false
    }
    fn band_width(&self) -> f64;
    fn prepare(&self, _layout: &Self::Layout) {}
    fn preparation(&self, _layouts: &[&Self::Layout]) -> Cost {
        Cost { seconds: 0.0, bytes: 0.0 }
    }
    fn rough_layout(&self, demand: Demand) -> Self::Layout;

    /// One solve, read at `targets` targets.
    fn cost(&self, layout: &Self::Layout, targets: usize) -> Cost;
    fn least_cost(&self, top: f64, targets: usize) -> Cost;
    fn describe(&self, layout: &Self::Layout) -> Description;

    fn solve(&self, layout: &Self::Layout, s: Complex64, is_pilot: bool) -> Amplitudes;
    /// The solution for the scene's own models, and for the truer conductors of [`crate::interior`].
    fn solve_with_truth(&self, layout: &Self::Layout, s: Complex64) -> [Amplitudes; 2];

    fn view(&self, layout: &Self::Layout, targets: &[Target]) -> Self::View;
    /// What each target measures of each of the layout's fields, times e^(k `shift`); column-major.
    fn reading(&self, layout: &Self::Layout, view: &Self::View, medium: &Medium, shift: f64) -> Vec<Complex64>;
    /// The rows of a reading that hold the incident field too, and what each measures of it.
    fn contacts(&self, _view: &Self::View) -> Vec<(usize, Target)> {
        Vec::new()
    }
    /// F of each of the layout's fields toward each direction, where the field is √(π/2kr) e^(−kr) F; column-major.
    fn far_field(&self, layout: &Self::Layout, medium: &Medium, directions: &[Vec2]) -> Vec<Complex64>;
}
