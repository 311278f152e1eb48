//! Waveforms to about one digit. A sketch of a late window also tells how faint it is, before it is solved in earnest.

use num_complex::Complex64;
use tdmas_model::{Cost, TimeGrid};

use crate::first_sum::{FirstSum, finite};
use crate::outcome::Failure;
use crate::reception::{Drive, Reception, largest};
use crate::responder::{Demand, Responder};
use crate::review::Review;
use crate::series::{Series, Task};
use crate::window::{LEAST_TARGET, LOOSEST_TARGET};

/// A sketch needs one digit.
const SKETCH_TOLERANCE: f64 = 0.1;
/// The target for the sketch of a late window. It shows a body that still rings.
const LATE_TARGET: f64 = 5e-4;
/// A sketch with a larger relative error shows only that the field has died down, which it is then taken to have done
/// to this share of the first echo.
const UNRESOLVED: f64 = 0.3;
const DIED_DOWN: f64 = 1e-7;
/// The share that is assumed where there is no time for a sketch.
const UNSEEN_SHARE: f64 = 1e-2;

/// A responder on its rough layouts, with nothing to check them against.
struct Rough<'a, R>(&'a R);

impl<R: Responder> Responder for Rough<'_, R> {
    type Layout = R::Layout;
    type Stall = ();

    fn first_layouts(&self, demand: Demand) -> (Option<R::Layout>, R::Layout) {
        (None, self.rough_layout(demand))
    }

    fn rough_layout(&self, demand: Demand) -> R::Layout {
        self.0.rough_layout(demand)
    }

    fn refine(&self, _: Demand, _: Option<&R::Layout>, _: &R::Layout) -> Result<R::Layout, ()> {
        Err(())
    }

    fn safety_factor(&self, _: Option<&R::Layout>, _: &R::Layout) -> f64 {
        0.0
    }

    fn respond(&self, layout: &R::Layout, s: Complex64, is_pilot: bool) -> Vec<Complex64> {
        self.0.respond(layout, s, is_pilot)
    }

    fn cost(&self, layout: &R::Layout) -> Cost {
        self.0.cost(layout)
    }

    fn least_cost(&self, top: f64) -> Cost {
        self.0.least_cost(top)
    }

    fn band_width(&self) -> f64 {
        self.0.band_width()
    }

    fn prepare(&self, layout: &R::Layout) {
        self.0.prepare(layout);
    }

    fn preparation(&self, layouts: &[&R::Layout]) -> Cost {
        self.0.preparation(layouts)
    }
}

/// The waveforms to about one digit, on the responder's rough layouts and with no estimate. The window suits the
/// primary outputs alone.
pub fn sketch<R: Responder>(
    responder: &R,
    drive: &Drive,
    reception: &Reception,
    grid: TimeGrid,
    limit: Cost,
) -> Result<Vec<Vec<f64>>, Failure> {
    let task = Task { responder: &Rough(responder), drive, reception, grid, tolerance: SKETCH_TOLERANCE, limit };
    let series = Series::new(&task, if task.is_late() { LATE_TARGET } else { SKETCH_TOLERANCE }, 0.0)?;
    finite(FirstSum::new(&task, series, true)?.review.traces)
}

/// The series to try first, with nothing solved. A late window is sketched for it, if that takes under `seconds`.
pub(crate) fn first_series<'a, R: Responder>(task: &Task<'a, R>, seconds: f64) -> Result<Series<'a, R>, Failure> {
    let Task { responder, drive, reception, grid, tolerance, limit } = *task;
    let plain = Series::new(task, tolerance.min(LOOSEST_TARGET), 0.0)?;
    if !task.is_late() {
        return Ok(plain);
    }
    let limit = Cost { seconds: seconds.min(limit.seconds), ..limit };
    let scout = Task { responder: &Rough(responder), drive, reception, grid, tolerance: SKETCH_TOLERANCE, limit };
    let (target, spent, solves) = match Series::new(&scout, LATE_TARGET, 0.0) {
        Ok(mut series) => {
            series.solve()?;
            let review = Review::new(&series, grid);
            let floor = largest(&review.floors(&series, false));
            let is_resolved = floor + largest(&review.of_terms) < UNRESOLVED;
            let target = if is_resolved { series.window.target_for(floor, tolerance) } else { DIED_DOWN * tolerance };
            (target, series.ladder.spent, series.ladder.effort().solves)
        }
        Err(_) => (UNSEEN_SHARE * tolerance, 0.0, 0),
    };
    let mut series = Series::new(task, target.min(plain.window.target).max(LEAST_TARGET), spent)?;
    series.expect_at_least(solves);
    Ok(series)
}
