//! What a solver must offer to have its answers turned into waveforms.

use num_complex::Complex64;
use tdmas_model::Cost;

/// What a layout is wanted for.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Demand {
    /// The largest |s| at which it will be solved, in rad/s.
    pub top: f64,
    /// An |s| that stands for the band: little of the drive lies above it.
    pub typical: f64,
    /// The largest |s| of all the layouts that are asked for with it. Costly layouts may be shared up to there.
    pub highest: f64,
    /// The relative error that the answers may have. From 3 up, no answer at all would do.
    pub error: f64,
    /// How much of that may be noise, which is no smooth function of the frequency.
    pub noise: f64,
}

/// A linear system that can be solved at any s with Re s ≥ 0 and Im s ≥ 0, more or less finely.
///
/// Every method must give the same result on any thread. Costs are counted, and never read from a clock.
pub trait Responder: Sync {
    /// One discretization.
    type Layout: Send + Sync;
    /// Why there is no finer layout.
    type Stall: Copy + Send + Sync;

    /// A coarse and a fine layout whose answers are likely to differ by less than the demand allows. No coarse one
    /// stands for answers of zero.
    fn first_layouts(&self, demand: Demand) -> (Option<Self::Layout>, Self::Layout);

    /// Whether both demands have the same layouts, now and after any refinement.
    fn shares_layouts(&self, _demands: [Demand; 2]) -> bool {
        false
    }

    /// A layout that gives about one digit.
    fn rough_layout(&self, demand: Demand) -> Self::Layout {
        self.first_layouts(demand).1
    }

    /// The layout after `fine`. Both have answered at their pilot frequency.
    fn refine(
        &self,
        demand: Demand,
        coarse: Option<&Self::Layout>,
        fine: &Self::Layout,
    ) -> Result<Self::Layout, Self::Stall>;

    /// The error of `fine`, as a multiple of its difference from `coarse`.
    fn safety_factor(&self, coarse: Option<&Self::Layout>, fine: &Self::Layout) -> f64;

    /// The share of that difference which is no analytic function of s, so that no fit should follow it.
    fn noisy_share(&self) -> f64 {
        0.0
    }

    /// All outputs for a unit drive. Each layout is asked once with `is_pilot`, and may then judge itself.
    fn respond(&self, layout: &Self::Layout, s: Complex64, is_pilot: bool) -> Vec<Complex64>;

    /// What one answer takes.
    fn cost(&self, layout: &Self::Layout) -> Cost;

    /// Less than one answer at |s| = `top` can take on any layout. This must be quick, and need no memory.
    fn least_cost(&self, top: f64) -> Cost;

    /// How wide a band of angular frequencies one layout serves without waste.
    fn band_width(&self) -> f64;

    /// Does the work that all answers of a layout share. It is called outside any parallel work, maybe repeatedly.
    fn prepare(&self, _layout: &Self::Layout) {}

    /// The time that [`Self::prepare`] has yet to take for these layouts, and the memory that they then hold.
    fn preparation(&self, _layouts: &[&Self::Layout]) -> Cost {
        Cost { seconds: 0.0, bytes: 0.0 }
    }
}
