//! A sample of a field map, of echo widths or of a spectrum, held against the independent method.

use tdmas_geom::Vec2;
use tdmas_model::{LIGHT_SPEED, Polarization, Source, TimeGrid};
use tdmas_ref::{Method, Settings};

use crate::study::Study;
use crate::{Attenuation, EchoWidth, Error, ErrorKind, FieldMap, Scene, Shielding, Spectrum};

/// How many points of a map are taken of each kind: those beside a body, and any.
const POINTS_OF_A_KIND: usize = 12;
/// How many frequencies of an echo width are taken.
const FREQUENCIES: usize = 5;
/// What rounding leaves of the Bessel series.
const SERIES_ACCURACY: f64 = 1e-12;
/// The same for a weak field at a low frequency.
const SPECTRUM_ACCURACY: f64 = 1e-9;
/// How many frequencies of a spectrum are taken.
const LINES: usize = 40;
/// In a null, the axial or the transverse field is judged against this share of what goes with the other.
const NULL_SHARE: f64 = 1e-3;
/// A field beside a stronger one is judged against at most this many times itself.
const MOST_SLACK: f64 = 10.0;
/// Walls that pass this share of the incident field may count as clear.
const CLEAR_SHARE: f64 = 0.01;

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
        let problem = Study { probes: chosen.iter().map(|&cell| place(cell)).collect(), time, ..self.problem.clone() };
        let found =
            super::reference::solve_reachable(&problem, settings).map_err(|error| self.reference_error(&error))?;
        let (mut difference, mut peak) = (0.0_f64, size(&strongest));
        for ((cell, [truth, ..]), &is_total) in chosen.iter().zip(&found.scattered.probes).zip(&found.shielded) {
            let ours = if is_total { &map.total } else { &map.scattered };
            for (frame, truth) in frames.iter().zip(truth) {
                difference = difference.max((ours[frame * cells + cell] - truth).abs());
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
        for index in (0..count).map(|k| k * (all - 1) / (count - 1).max(1)).filter(|_| !self.problem.is_empty()) {
            let frequency = ours.frequencies[index];
            let (truths, accuracy, method) = match self.series_widths(frequency, direction, &observers)? {
                Some(widths) => (widths, SERIES_ACCURACY, Method::Series),
                None => {
                    let found = tdmas_ref::echo_widths(&self.problem.without_walls(), frequency, &observers, settings)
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

    /// The widths by the Bessel series, if the scene is one circle. Walls have no other method.
    fn series_widths(&self, frequency: f64, direction: Vec2, observers: &[Vec2]) -> Result<Option<Vec<f64>>, Error> {
        let angles = observers.iter().map(|observer| direction.cross(*observer).atan2(direction.dot(*observer)));
        if self.problem.has_walls() {
            let scenario = self.problem.scenario();
            let widths: Result<Vec<f64>, _> =
                angles.map(|angle| tdmas_ref::tube_echo_width(&scenario, frequency, angle)).collect();
            return widths.map(Some).map_err(|error| self.reference_error(&error));
        }
        let [body] = &self.problem.bodies[..] else { return Ok(None) };
        let width = |angle: f64| {
            tdmas_ref::circle_echo_width(
                body.contour.circle_radius()?,
                body.material,
                self.problem.polarization,
                frequency,
                angle,
            )
            .ok()
        };
        Ok(angles.map(width).collect())
    }

    /// Each field is judged as the tolerance is: against itself, with some slack beside a stronger one.
    pub(super) fn sample_spectra(
        &self,
        spectrum: Option<&Spectrum>,
        shielding: Option<&Shielding>,
        settings: &Settings,
    ) -> Result<Sampled, Error> {
        let (problem, scenario, all) = (&self.problem, self.problem.scenario(), self.outputs.at_probes());
        let chosen: Vec<f64> =
            all.iter().copied().step_by(all.len().div_ceil(LINES)).chain(all.last().copied()).collect();
        let empty = Study { bodies: Vec::new(), ground: None, walls: Default::default(), ..problem.clone() };
        let incident = empty
            .solver(self.spectral_settings())
            .spectra(&[problem.case()], &chosen)
            .map_err(|error| self.spectral_error(error))?;
        let (size, mut error) = (problem.bounds().unwrap_or_default().size().to_vec2().length(), 0.0_f64);
        let home = problem.walls.region_of(problem.source);
        for (&frequency, incident) in chosen.iter().zip(&incident.phasors[0]) {
            let truths = tdmas_ref::tube_spectrum(&scenario, problem.source, &problem.probes, frequency, settings);
            let phase = (std::f64::consts::TAU * frequency * size / LIGHT_SPEED).min(1.0);
            for (probe, truth) in truths.map_err(|error| self.reference_error(&error))?.into_iter().enumerate() {
                let [re, im] = [truth.map(|part| part.re), truth.map(|part| part.im)]
                    .map(|parts| problem.polarization.components(parts));
                let of_transverse = problem.polarization.components([0.0, 1.0, 0.0])[2].abs();
                let sizes = [truth[0].norm(), truth[1].norm().hypot(truth[2].norm()) * of_transverse];
                let others = [sizes[1] / of_transverse, sizes[0] * of_transverse];
                let is_beside_source = problem.walls.region_at(problem.probes[probe]) == home;
                let scales = [0, 1].map(|kind| {
                    let (own, other, direct) = (sizes[kind], phase * others[kind], incident[probe].incident[kind]);
                    let lit = if is_beside_source || own > CLEAR_SHARE * direct { direct } else { 0.0 };
                    let least = (NULL_SHARE * other).max(self.method.tolerance() * lit);
                    other.max(lit).min(MOST_SLACK * own).max(own).max(least)
                });
                let place = |frequencies: &[f64]| frequencies.iter().position(|&own| own == frequency);
                if let Some((spectrum, at)) =
                    spectrum.and_then(|spectrum| Some((spectrum, place(&spectrum.frequencies)?)))
                {
                    let given = (0..3)
                        .map(|part| (part, spectrum.total[probe][part][at]))
                        .filter(|(_, ours)| *ours != [0.0; 2]);
                    error = given
                        .map(|(part, [a, b])| (a - re[part]).hypot(b - im[part]) / scales[part.min(1)])
                        .fold(error, f64::max);
                }
                if let Some((shielding, at)) =
                    shielding.and_then(|shielding| Some((shielding, place(&shielding.frequencies)?)))
                {
                    let levels = [shielding.electric[probe][at], shielding.magnetic[probe][at]];
                    for (kind, Attenuation { db, is_bound }) in
                        [0, 1].map(|kind| (kind, levels[kind ^ usize::from(problem.polarization == Polarization::Te)]))
                    {
                        let excess = sizes[kind] - incident[probe].incident[kind] * 10.0_f64.powf(-db / 20.0);
                        error = error.max(if is_bound { excess.max(0.0) } else { excess.abs() } / scales[kind]);
                    }
                }
            }
        }
        let extent = format!("{} of its frequencies", chosen.len().min(all.len()));
        Ok(Sampled { error, accuracy: SPECTRUM_ACCURACY, method: Method::Series, extent })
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
