//! Refines a series until the error of its sum, at the times asked for, is under the tolerance.

use faer::Mat;
use num_complex::Complex64;
use tdmas_model::TimeGrid;

use crate::band::Grade;
use crate::chirp::basis;
use crate::first_sum::{FirstSum, finite};
use crate::outcome::{Blur, Effort, Estimate, Failure, Obstacle};
use crate::reception::{Drive, Goal, Reception, largest};
use crate::refinement::improve;
use crate::responder::Responder;
use crate::review::Review;
use crate::sampling::product;
use crate::series::{Series, Task};
use crate::sketch::first_series;

/// A converged series, or the best that could be had.
#[non_exhaustive]
pub struct History<'a, R: Responder> {
    /// For each output, its values at the times asked for.
    pub traces: Vec<Vec<f64>>,
    /// For each group of outputs.
    pub estimates: Vec<Estimate<R::Stall>>,
    pub(crate) series: Series<'a, R>,
}

/// One frequency that the fine layouts were solved at.
#[non_exhaustive]
pub struct Solved<'a, Layout> {
    /// The layout.
    pub layout: &'a Layout,
    /// The frequency.
    pub s: Complex64,
}

impl<R: Responder> History<'_, R> {
    /// What it took.
    pub fn effort(&self) -> Effort {
        self.series.ladder.effort()
    }

    /// The solves that the waveforms are made of.
    pub fn solves(&self) -> Vec<Solved<'_, R::Layout>> {
        let bands = self.series.ladder.bands.iter();
        let of_bands = bands.map(|band| (band, band.wanted(Grade::Fine))).flat_map(|(band, indices)| {
            indices.into_iter().map(|index| Solved { layout: &band.fine.layout, s: band.outline.frequency(index) })
        });
        of_bands.collect()
    }

    /// For each of [`Self::solves`], what multiplies its answer at each of `times`; the real part of the sum is the
    /// waveform. It serves further outputs, if they have no lag and are like the ones that were watched.
    pub fn weights(&self, times: &[f64]) -> Vec<Vec<Complex64>> {
        let Series { window, spectrum, ladder, .. } = &self.series;
        let mut columns = Vec::new();
        for band in &ladder.bands {
            let to_times = |terms: &[usize]| {
                Mat::from_fn(times.len(), terms.len(), |i, m| basis(window, terms[m], times[i]) * spectrum[terms[m]])
            };
            let terms: Vec<usize> = band.outline.terms.clone().collect();
            let weights = match &band.outline.sampling {
                Some(sampling) => {
                    terms.chunks(1024).fold(Mat::zeros(times.len(), sampling.wanted.len()), |sum, some| {
                        sum + product(to_times(some).as_ref(), sampling.rule(some).as_ref())
                    })
                }
                None => to_times(&terms),
            };
            columns.extend((0..weights.ncols()).map(|column| weights.col_as_slice(column).to_vec()));
        }
        columns
    }
}

/// The waveforms on `grid`, which must end after the first arrival, refined to the goal.
pub fn converge<'a, R: Responder>(
    responder: &'a R,
    drive: &'a Drive,
    reception: &'a Reception,
    grid: TimeGrid,
    goal: Goal,
) -> Result<History<'a, R>, Failure> {
    let Goal { tolerance, limit } = goal;
    let task = Task { responder, drive, reception, grid, tolerance, limit };
    let first = FirstSum::new(&task, first_series(&task, f64::INFINITY)?, false)?;
    let allowed = first.allowed(tolerance);
    let FirstSum { mut series, mut review, floors, floor_obstacle } = first;
    let obstacle = loop {
        match improve(&mut series, &review, &allowed) {
            Ok(true) => series.solve()?,
            Ok(false) => break floor_obstacle,
            Err(obstacle) => break obstacle,
        }
        review = Review::new(&series, grid);
    };
    let estimate = |group: usize| {
        let (everywhere, of_kink) = (review.of_terms[group] + floors[group], &review.of_kink[group]);
        let error = (everywhere + largest(of_kink)).min(1e3);
        let obstacle = if floors[group] > error / 2.0 { floor_obstacle } else { obstacle };
        let obstacle = (error > tolerance).then_some(obstacle);
        let blur = matches!(obstacle, Some(Obstacle::Kink)).then(|| {
            let errors = grid.times().zip(of_kink.iter().map(|error| error + everywhere));
            let (instants, rest): (Vec<_>, Vec<_>) = errors.partition(|at| at.1 > tolerance.max(2.0 * everywhere));
            Blur { instants, elsewhere: rest.iter().map(|at| at.1).fold(everywhere, f64::max) }
        });
        Estimate { error, obstacle, blur }
    };
    let estimates = (0..floors.len()).map(estimate).collect();
    Ok(History { traces: finite(review.traces)?, estimates, series })
}
