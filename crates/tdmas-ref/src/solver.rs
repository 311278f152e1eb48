//! What the inversion asks of a frequency-domain method.

use num_complex::Complex64;
use tdmas_model::Cost;

use crate::time::{Line, Screen};

/// u, v_x and v_y at one point and one complex frequency.
pub(crate) type Field = [Complex64; 3];

/// The scattered field at every probe as a function of s, for an incident field e^(−k d·r) or K₀(kP), each times
/// e^(k · path) with the probe's entry of [`Solver::paths`].
pub(crate) type Response<'a> = Box<dyn Fn(Complex64) -> Vec<Field> + Sync + 'a>;

/// A way to find the scattered field at complex frequencies.
pub(crate) trait Solver: Sync {
    /// For each probe a length in m that its echo travels at least. Taking it out makes far probes cost nothing.
    fn paths(&self) -> Vec<f64>;

    /// What one frequency of `line` costs at the present resolution. It allocates nothing large.
    fn cost(&self, line: &Line) -> Cost;

    /// What sets that cost, as a clause.
    fn size(&self, line: &Line) -> String;

    /// The response at the present resolution.
    fn response(&self) -> Response<'_>;

    /// The walls that part all of the probes from the source, if there are any.
    fn screen(&self) -> Option<&Screen> {
        None
    }

    /// Refines the resolution toward `tolerance`, as far as one frequency after [`Self::enrich`] stays in `budget`.
    fn fit(&mut self, _line: &Line, _tolerance: f64, _budget: Cost) {}

    /// Whether [`Self::fit`] has found that a finer resolution only adds rounding error.
    fn is_exhausted(&self) -> bool {
        false
    }

    /// Raises the resolution everywhere, by enough to halve the error.
    fn enrich(&mut self) {}
}
