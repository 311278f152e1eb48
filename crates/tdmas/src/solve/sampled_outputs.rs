//! A sample of a field map or of echo widths, held against the independent method.

use tdmas_geom::Vec2;
use tdmas_model::{Problem, Source, TimeGrid};
use tdmas_ref::{Method, Settings};

use crate::{EchoWidth, Error, ErrorKind, FieldMap, Scene};

/// How many points of a map are taken of each kind: those beside a body, and any.
const POINTS_OF_A_KIND: usize = 12;
/// How many frequencies of an echo width are taken.
const FREQUENCIES: usize = 5;
/// What rounding leaves of the Bessel series.
const SERIES_ACCURACY: f64 = 1e-12;

/// How far a sample of an output is from the reference.
pub(super) struct Sampled {
    pub(super) error: f64,
    pub(super) accuracy: f64,
    pub(super) method: Method,
    /// What the sample was, in words.
    pub(super) extent: String,
}

impl Scene {
    /// The sample holds the map's largest value, so the error is relative to that.
    pub(super) fn sample_map(&self, map: &FieldMap, settings: &Settings) -> Result<Sampled, Error> {
        let (columns, cells) = (map.x.len(), map.masked.len());
        let place = |cell: usize| Vec2::new(map.x[cell % columns], map.y[cell / columns]);
        // The reference gives the transverse field too, which has no value on a corner.
        let is_off_corners = |cell: &usize| {
            self.problem.bodies.iter().all(|body| {
                let mut corners = body.contour.joints().iter().map(|joint| body.contour.jet(joint.parameter).position);
                corners.all(|corner| (corner - place(*cell)).length() > 1e-6 * body.contour.length())
            })
        };
        let open: Vec<usize> = (0..cells).filter(|&cell| !map.masked[cell]).collect();
        let is_beside_a_body = |cell: &usize| {
            let neighbours = [cell.wrapping_sub(1), cell + 1, cell.wrapping_sub(columns), cell + columns];
            neighbours.into_iter().any(|other| map.masked.get(other) == Some(&true))
        };
        let beside: Vec<usize> = open.iter().copied().filter(is_beside_a_body).collect();
        let size = |index: &usize| map.scattered[*index].abs();
        let strongest = (0..map.scattered.len()).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0);
        let mut chosen = [scattered_over(&open), scattered_over(&beside), vec![strongest % cells]].concat();
        chosen.sort_unstable();
        chosen.dedup();
        chosen.retain(|cell| !map.masked[*cell] && is_off_corners(cell));
        if chosen.is_empty() {
            return Err(Error::new(ErrorKind::Unsupported, "every point of the map is in a body or on a corner"));
        }

        let (frames, time) = even_frames(&map.times, strongest / cells);
        let problem =
            Problem { probes: chosen.iter().map(|&cell| place(cell)).collect(), time, ..self.problem.clone() };
        let found = tdmas_ref::solve(&problem, settings).map_err(|error| self.reference_error(&error))?;
        let (mut difference, mut peak) = (0.0_f64, size(&strongest));
        for (cell, [truth, ..]) in chosen.iter().zip(&found.scattered.probes) {
            for (frame, truth) in frames.iter().zip(truth) {
                difference = difference.max((map.scattered[frame * cells + cell] - truth).abs());
                peak = peak.max(truth.abs());
            }
        }
        let extent = format!("{} of its points in {} of its frames", chosen.len(), frames.len());
        let error = if difference == 0.0 { 0.0 } else { difference / peak };
        Ok(Sampled { error, accuracy: found.accuracy, method: found.method, extent })
    }

    /// As the tolerance is, the error is of the far field's size, relative to its largest at the same frequency.
    pub(super) fn sample_echo_width(&self, ours: &EchoWidth, settings: &Settings) -> Result<Sampled, Error> {
        let Source::PlaneWave { direction } = self.problem.source else {
            return Err(Error::new(ErrorKind::Unsupported, "an echo width needs a plane wave"));
        };
        let observers: Vec<Vec2> =
            ours.angles_deg.iter().map(|angle| Vec2::from_angle(angle.to_radians())).chain([-direction]).collect();
        let (all, count) = (ours.frequencies.len(), ours.frequencies.len().min(FREQUENCIES));
        let extent = format!("{count} of its frequencies");
        let mut sampled = Sampled { error: 0.0, accuracy: 0.0, method: Method::FreeSpace, extent };
        for index in (0..count).map(|k| k * (all - 1) / (count - 1).max(1)).filter(|_| !self.labels.is_empty()) {
            let frequency = ours.frequencies[index];
            let (truths, accuracy, method) = match self.circle_widths(frequency, direction, &observers) {
                Some(widths) => (widths, SERIES_ACCURACY, Method::Series),
                None => {
                    let found = tdmas_ref::echo_widths(&self.problem, frequency, &observers, settings)
                        .map_err(|error| self.reference_error(&error))?;
                    (found.widths, found.accuracy, Method::IntegralEquation)
                }
            };
            let widths = ours.widths[index].iter().chain([&ours.monostatic[index]]);
            let difference = widths.zip(&truths).map(|(a, b)| (a.sqrt() - b.sqrt()).abs()).fold(0.0, f64::max);
            let error = difference / truths.iter().copied().fold(f64::MIN_POSITIVE, f64::max).sqrt();
            sampled = Sampled {
                error: sampled.error.max(error),
                accuracy: sampled.accuracy.max(accuracy),
                method,
                ..sampled
            };
        }
        Ok(sampled)
    }

    /// The widths by the Bessel series, if the scene is one circle.
    fn circle_widths(&self, frequency: f64, direction: Vec2, observers: &[Vec2]) -> Option<Vec<f64>> {
        let [body] = &self.problem.bodies[..] else { return None };
        let (radius, polarization) = (body.contour.circle_radius()?, self.problem.polarization);
        let width = |observer: &Vec2| {
            let angle = direction.cross(*observer).atan2(direction.dot(*observer));
            tdmas_ref::circle_echo_width(radius, body.material, polarization, frequency, angle).ok()
        };
        observers.iter().map(width).collect()
    }
}

/// A few of `cells`, at multiples of the golden ratio, so that they fall into no row or column.
fn scattered_over(cells: &[usize]) -> Vec<usize> {
    let share = |k: usize| (0.618_033_988_749_895 * k as f64).fract();
    (0..POINTS_OF_A_KIND).filter_map(|k| cells.get((share(k) * cells.len() as f64) as usize).copied()).collect()
}

/// The frames that the reference can give in one run, and their times: all if they are evenly spaced, and otherwise
/// the `strongest` and the one that is farthest from it.
fn even_frames(times: &[f64], strongest: usize) -> (Vec<usize>, TimeGrid) {
    let through = |frames: Vec<usize>| {
        let (start, end) = (times[frames[0]], times[frames[frames.len() - 1]]);
        let grid = TimeGrid { start, step: (end - start) / (frames.len() - 1).max(1) as f64, count: frames.len() };
        (frames, grid)
    };
    let mut order: Vec<usize> = (0..times.len()).collect();
    order.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
    let (all, grid) = through(order);
    if all
        .iter()
        .zip(grid.times())
        .all(|(&frame, time)| (times[frame] - time).abs() <= 1e-12 * grid.step * grid.count as f64)
    {
        return (all, grid);
    }
    let (first, last) = (all[0], all[all.len() - 1]);
    through(if times[strongest] > times[first].midpoint(times[last]) {
        vec![first, strongest]
    } else {
        vec![strongest, last]
    })
}
