//! The largest value of each column of the fields, wherever it lies between the output times.

use rayon::prelude::*;
use tdmas_kernels::transient::Incident;
use tdmas_model::{TimeGrid, Traces};
use tdmas_spectral::{Continuation, Reach};

use super::crest::{Crest, crests};
use crate::scene::active_spans;
use crate::study::Study;
use crate::{Fields, Peak, Scene};

/// The most times that are searched at once: over all probes, and for each at the least.
const MOST_SAMPLES: [usize; 2] = [2_000_000, 4000];
/// A pulse with a kink is solved again only near its front, and to this tolerance unless the scene's is looser.
const MOST_SAMPLES_OF_FRONT: usize = 10_000;
pub(super) const FRONT_TOLERANCE: f64 = 1e-2;
/// Interpolation finds a smooth peak to 1e-7 at up to this many fine steps. Where closer samples take a second
/// solution, it is content with 1e-4, which it has at up to the second number.
const LONGEST_STEP: f64 = 1.5;
const LONGEST_DEAR_STEP: f64 = 2.5;
/// Times across the two steps about a crest that may hold a corner.
const CLOSE_UP: usize = 129;

/// A solver's scattered field, and the same between its times if the solver can give that.
pub(super) struct Scattered {
    pub(super) traces: Traces,
    pub(super) continuation: Option<Continuation>,
}

/// The six columns of a probe, in the order of [`Fields::columns`].
type Columns = [Vec<f64>; 6];

impl Scene {
    /// The peaks of `fields`. Where its samples are too far apart, `solve` gives closer ones.
    pub(super) fn peaks(
        &self,
        fields: &Fields,
        reaches: &[Reach],
        continuation: Option<&Continuation>,
        solve: impl Fn(&Study) -> Option<Scattered>,
        warnings: &mut Vec<String>,
    ) -> Vec<Peak> {
        if fields.scattered.is_empty() || fields.times.is_empty() {
            return Vec::new();
        }
        let (problem, probes) = (&self.problem, 0..self.problem.probes.len());
        let incident = Incident::new(&problem.without_walls(), problem.time.end());
        let search = Search { problem, incident, is_shielded: &fields.is_shielded, is_smooth: self.is_smooth() };
        // The series of a pulse with a kink holds only the band that its own times need.
        let has_kink = problem.waveform.kink().is_some();
        let free = continuation.filter(|_| !has_kink);
        let longest = match free {
            Some(_) => LONGEST_STEP * self.front_pace.fine,
            None if has_kink => self.front_pace.longest,
            None => LONGEST_DEAR_STEP * self.front_pace.fine,
        };
        let is_close = problem.time.count == 1 || problem.time.step <= longest;
        // Behind a slow wall the total field has no front, and its series serves at any time.
        let diffusion = |probe: usize| match reaches[probe] {
            Reach::Through { diffusion, .. } | Reach::Barred { diffusion, .. } => diffusion,
            _ => 0.0,
        };
        let of_samples = |probe: usize| {
            let (scattered, total) = (&fields.scattered[probe], &fields.total[probe]);
            let columns = [0, 1, 2, 3, 4, 5].map(|column| &[scattered, total][column % 2][column / 2][..]);
            match is_close {
                true => search.crests(probe, columns, problem.time, continuation),
                false => columns.map(|values| Crest::of_samples(values, problem.time)),
            }
        };
        let mut found: Vec<[Crest; 6]> = probes.clone().into_par_iter().map(of_samples).collect();
        let most = (MOST_SAMPLES[0] / probes.len()).clamp(MOST_SAMPLES[1], MOST_SAMPLES[0] / 10);
        let most = if has_kink { most.min(MOST_SAMPLES_OF_FRONT) } else { most };
        let mut is_complete = true;
        let slow = found
            .iter_mut()
            .enumerate()
            .filter(|(probe, _)| !is_close && diffusion(*probe) > 0.0 && diffusion(*probe).is_finite());
        for (probe, best) in slow {
            let (pace, window) = (self.front_pace.diffused(diffusion(probe)), problem.time);
            let steps = ((window.end() - window.start) / pace.fine).ceil().min(most as f64);
            let (grid, total) = match continuation {
                Some(continuation) => {
                    let grid =
                        TimeGrid { step: (window.end() - window.start) / steps, count: steps as usize + 1, ..window };
                    (grid, continuation.on(probe, grid))
                }
                None if window.step <= pace.longest => (window, fields.total[probe].clone()),
                None => continue,
            };
            for (component, values) in total.iter().enumerate() {
                let tops = crests(values).into_iter().map(|index| Crest::interpolated(values, grid, index, true));
                best[2 * component + 1] = tops.fold(best[2 * component + 1], Crest::higher);
            }
        }
        for time in if is_close { Vec::new() } else { active_spans(problem, self.front_pace.fine, most) } {
            let again = match free {
                Some(_) => None,
                None if !self.needs_solver() || probes.clone().all(|probe| diffusion(probe) > 0.0) => {
                    Some(Scattered { traces: Traces::zeros(probes.len(), time.count), continuation: None })
                }
                None => solve(&Study { time, ..problem.clone() }),
            };
            is_complete &= free.is_some() || again.is_some();
            found.par_iter_mut().enumerate().for_each(|(probe, best)| {
                let (scattered, continuation) = match (free.or(continuation.filter(|_| diffusion(probe) > 0.0)), &again)
                {
                    (Some(free), _) => (free.on(probe, time), Some(free)),
                    (_, Some(again)) => (again.traces.probes[probe].clone(), again.continuation.as_ref()),
                    _ => return,
                };
                let columns = search.columns(probe, scattered, time);
                let closer = search.crests(probe, columns.each_ref().map(Vec::as_slice), time, continuation);
                best.iter_mut().zip(closer).for_each(|(best, crest)| *best = best.higher(crest));
            });
        }
        if !is_complete {
            warnings.push(
                "the peaks are only those of the samples, since a solution at closer times would pass the limits; \
                 shorten the window and `time.step`"
                    .into(),
            );
        }
        let peak = |(index, (column, crest)): (usize, (&crate::Column, &Crest))| Peak {
            column: column.name.clone(),
            probe: index / 6,
            component: fields.components[index % 6 / 2],
            is_total: index % 2 == 1,
            value: crest.value,
            time: crest.time,
        };
        fields.columns()[1..].iter().zip(found.as_flattened()).enumerate().map(peak).collect()
    }

    /// Whether the pulse is one whose spectrum ends just past the top of its band.
    fn is_smooth(&self) -> bool {
        !self.has_sampled_pulse() && self.problem.waveform.kink().is_none()
    }
}

struct Search<'a> {
    problem: &'a Study,
    incident: Incident,
    /// For each probe, whether it is the total field that a solver gives.
    is_shielded: &'a [bool],
    is_smooth: bool,
}

impl Search<'_> {
    fn columns(&self, probe: usize, solved: [Vec<f64>; 3], grid: TimeGrid) -> Columns {
        let (point, mut other) = (self.problem.probes[probe], solved.clone());
        let sign = if self.is_shielded[probe] { -1.0 } else { 1.0 };
        let heading = self.incident.heading(point);
        for (index, time) in grid.times().enumerate() {
            let [u, v] = self.incident.at(point, time);
            let components = self.problem.polarization.components([u, v * heading.x, v * heading.y]);
            other.iter_mut().zip(components).for_each(|(column, value)| column[index] += sign * value);
        }
        let ([axial, x, y], [total_axial, total_x, total_y]) =
            if self.is_shielded[probe] { (other, solved) } else { (solved, other) };
        [axial, total_axial, x, total_x, y, total_y]
    }

    /// The highest crest of each column, whose samples are close enough to show them all.
    fn crests(
        &self,
        probe: usize,
        columns: [&[f64]; 6],
        grid: TimeGrid,
        continuation: Option<&Continuation>,
    ) -> [Crest; 6] {
        let mut close_ups: Vec<(usize, TimeGrid, Columns)> = Vec::new();
        std::array::from_fn(|column| {
            let values = columns[column];
            let climb = |index: usize| match continuation.filter(|_| !self.is_smooth && grid.count > 1) {
                None => Crest::interpolated(values, grid, index, self.problem.waveform.kink().is_none()),
                Some(continuation) => {
                    let place = close_ups.iter().position(|known| known.0 == index).unwrap_or_else(|| {
                        let [start, end] =
                            [index.saturating_sub(1), (index + 1).min(grid.count - 1)].map(|i| grid.at(i));
                        let near = TimeGrid { start, step: (end - start) / (CLOSE_UP - 1) as f64, count: CLOSE_UP };
                        close_ups.push((index, near, self.columns(probe, continuation.on(probe, near), near)));
                        close_ups.len() - 1
                    });
                    Crest::of_samples(&close_ups[place].2[column], close_ups[place].1)
                }
            };
            crests(values).into_iter().map(climb).fold(Crest::of_samples(values, grid), Crest::higher)
        })
    }
}
