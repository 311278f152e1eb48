//! The first sum of a series, and a tighter window if that shows the need of one.

use crate::outcome::{Failure, Obstacle};
use crate::reception::largest;
use crate::responder::Responder;
use crate::review::Review;
use crate::series::{Series, Task};

/// A series on its first layouts, in a window whose own errors are small enough.
pub(crate) struct FirstSum<'a, R: Responder> {
    pub(crate) series: Series<'a, R>,
    pub(crate) review: Review,
    /// For each group, the window's relative error, and why it is no lower.
    pub(crate) floors: Vec<f64>,
    pub(crate) floor_obstacle: Obstacle<R::Stall>,
}

impl<'a, R: Responder> FirstSum<'a, R> {
    /// Starts from `series`. The window of a sketch has to suit the primary outputs alone.
    pub(crate) fn new(task: &Task<'a, R>, mut series: Series<'a, R>, is_sketch: bool) -> Result<Self, Failure> {
        loop {
            series.solve()?;
            let review = Review::new(&series, task.grid);
            let floors = review.floors(&series, is_sketch);
            let tighter = series.window.better_target(largest(&floors), task.tolerance);
            match tighter.map(|target| Series::new(task, target, series.ladder.spent)) {
                Some(Ok(tighter)) => series = tighter,
                Some(Err(_)) => return Ok(Self { series, review, floors, floor_obstacle: Obstacle::Limit }),
                None => return Ok(Self { series, review, floors, floor_obstacle: Obstacle::Rounding }),
            }
        }
    }

    /// For each group, the error to refine to. Going far below the floor would be wasted, and so would any refining
    /// where the floor leaves no digit.
    pub(crate) fn allowed(&self, tolerance: f64) -> Vec<f64> {
        let above = |&floor: &f64| if floor < 0.3 { (tolerance - floor).max(floor / 2.0) } else { f64::INFINITY };
        self.floors.iter().map(above).collect()
    }
}

pub(crate) fn finite(traces: Vec<Vec<f64>>) -> Result<Vec<Vec<f64>>, Failure> {
    if traces.iter().flatten().all(|value| value.is_finite()) { Ok(traces) } else { Err(Failure::NotFinite) }
}
