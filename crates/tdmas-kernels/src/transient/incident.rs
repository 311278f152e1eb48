//! The exact incident field of a plane wave or a line current.

use std::f64::consts::PI;

use rayon::prelude::*;
use tdmas_geom::Vec2;
use tdmas_model::{LIGHT_SPEED, Problem, Source, Traces, Waveform};

use super::line_current::LineCurrent;

/// Terms of the series that stands for a line current's field over a range of distances.
const TERMS: usize = 16;
/// The size of its last terms, beside the field, at which it is accepted.
const SERIES_TOLERANCE: f64 = 1e-9;
/// Times that are worked on together.
const TIME_BATCH: usize = 16;

/// A problem's incident field. A line current's is good to about 1e-9 of its peak, and is NaN on the filament.
#[derive(Debug)]
pub struct Incident(Wave);

#[derive(Debug)]
enum Wave {
    Plane { direction: Vec2, waveform: Waveform, support: [f64; 2] },
    Line(Box<Filament>),
}

#[derive(Debug)]
struct Filament {
    position: Vec2,
    factor: f64,
    current: LineCurrent,
    /// The shortest period that matters in the waveform.
    period: f64,
    /// When the waveform's slope jumps.
    kink: Option<f64>,
}

impl Incident {
    /// Prepares the field for times up to `latest`.
    pub fn new(problem: &Problem, latest: f64) -> Self {
        let waveform = &problem.waveform;
        Self(match problem.source {
            Source::PlaneWave { direction } => {
                Wave::Plane { direction, waveform: waveform.clone(), support: waveform.support(1e-18) }
            }
            Source::LineCurrent { position } => Wave::Line(Box::new(Filament {
                position,
                factor: Source::line_factor(problem.polarization),
                current: LineCurrent::new(waveform, latest),
                period: waveform.max_frequency(1e-3).recip(),
                kink: waveform.kink(),
            })),
        })
    }

    /// The unit vector along which the wave travels at `point`. The field v = ∇u/k is parallel to it.
    pub fn heading(&self, point: Vec2) -> Vec2 {
        match &self.0 {
            Wave::Plane { direction, .. } => *direction,
            Wave::Line(filament) => (point - filament.position).normalize(),
        }
    }

    /// u, and the part of v along [`Self::heading`], at one place and time.
    pub fn at(&self, point: Vec2, time: f64) -> [f64; 2] {
        match &self.0 {
            Wave::Plane { direction, waveform, support } => {
                let retarded = time - direction.dot(point) / LIGHT_SPEED;
                let u = if (support[0]..=support[1]).contains(&retarded) { waveform.value(retarded) } else { 0.0 };
                [u, -u]
            }
            Wave::Line(filament) => filament.at(filament.travel(point), time),
        }
    }

    /// The first `K` (1 or 2) of [`Self::at`]: all times of the first point, then all of the second, and so on.
    ///
    /// A line current's field is interpolated in distance wherever that saves work.
    pub fn sample<const K: usize>(&self, points: &[Vec2], times: &[f64]) -> Vec<[f64; K]> {
        let mut field = vec![[0.0; K]; points.len() * times.len()];
        if field.is_empty() {
            return field;
        }
        let Wave::Line(filament) = &self.0 else {
            for (row, &point) in field.chunks_mut(times.len()).zip(points) {
                row.iter_mut().zip(times).for_each(|(value, &time)| *value = leading(self.at(point, time)));
            }
            return field;
        };
        let mut order: Vec<(f64, usize)> = points.iter().map(|&point| filament.travel(point)).zip(0..).collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        let travels: Vec<f64> = order.iter().map(|pair| pair.0).collect();
        let cosines =
            std::array::from_fn(|k| std::array::from_fn(|i| (PI * k as f64 * (i as f64 + 0.5) / TERMS as f64).cos()));
        let batch = TIME_BATCH.max(65_536 / points.len());
        for (index, some_times) in times.chunks(batch).enumerate() {
            let mut profiles = vec![[0.0; K]; points.len() * some_times.len()];
            let fill = |(out, &time): (&mut [[f64; K]], &f64)| filament.profile(&travels, time, &cosines, out);
            profiles.par_chunks_mut(points.len()).zip(some_times).for_each(fill);
            for (rank, &(_, point)) in order.iter().enumerate() {
                let row = &mut field[point * times.len() + index * batch..][..some_times.len()];
                row.iter_mut().zip(profiles[rank..].iter().step_by(points.len())).for_each(|(to, from)| *to = *from);
            }
        }
        field
    }
}

fn leading<const K: usize>(pair: [f64; 2]) -> [f64; K] {
    std::array::from_fn(|k| pair[k])
}

impl Filament {
    fn travel(&self, point: Vec2) -> f64 {
        (point - self.position).length() / LIGHT_SPEED
    }

    fn at(&self, travel: f64, time: f64) -> [f64; 2] {
        if !(travel > 0.0) {
            return [f64::NAN; 2];
        }
        let [plain, stretched] = self.current.integrals(travel, time);
        [self.factor * plain, -self.factor * stretched]
    }

    /// The field at one time for ascending `travels`: from a Chebyshev series if one converges, or else by halves.
    fn profile<const K: usize>(
        &self,
        travels: &[f64],
        time: f64,
        cosines: &[[f64; TERMS]; TERMS],
        out: &mut [[f64; K]],
    ) {
        let (near, far) = (travels[0], travels[travels.len() - 1]);
        let (middle, half) = (near.midpoint(far), (far - near) / 2.0);
        if !(middle > near && middle < far) {
            return out.fill(leading(self.at(near, time)));
        }
        if travels.len() <= TERMS + TERMS / 2 {
            return out.iter_mut().zip(travels).for_each(|(value, &travel)| *value = leading(self.at(travel, time)));
        }
        let holds_kink = self.kink.is_some_and(|kink| (near..=far).contains(&(time - kink)));
        if half <= self.period && far <= 2.5 * near && !holds_kink {
            let values = cosines[1].map(|x| self.at(middle + half * x, time));
            let series: [[f64; TERMS]; K] = std::array::from_fn(|k| {
                cosines.map(|row| row.iter().zip(&values).map(|(c, v)| c * v[k]).sum::<f64>() * 2.0 / TERMS as f64)
            });
            let size = |terms: &[f64]| terms.iter().map(|term| term.abs()).sum::<f64>();
            if series.iter().all(|terms| size(&terms[TERMS - 2..]) <= SERIES_TOLERANCE * size(terms)) {
                for (value, travel) in out.iter_mut().zip(travels) {
                    *value = std::array::from_fn(|k| clenshaw(&series[k], (travel - middle) / half));
                }
                return;
            }
        }
        let split = travels.partition_point(|&travel| travel <= middle);
        let (out_near, out_far) = out.split_at_mut(split);
        self.profile(&travels[..split], time, cosines, out_near);
        self.profile(&travels[split..], time, cosines, out_far);
    }
}

fn clenshaw(terms: &[f64; TERMS], x: f64) -> f64 {
    let (last, before) = terms[1..].iter().rev().fold((0.0, 0.0), |(b1, b2), term| (2.0 * x * b1 + (term - b2), b1));
    x * last - before + terms[0] / 2.0
}

/// All three components of the incident field at the problem's probes, on its time grid.
pub fn incident_traces(problem: &Problem) -> Traces {
    let incident = Incident::new(problem, problem.time.end());
    let times: Vec<f64> = problem.time.times().collect();
    let mut traces = Traces::zeros(problem.probes.len(), times.len());
    for (trace, &probe) in traces.probes.iter_mut().zip(&problem.probes) {
        let heading = incident.heading(probe);
        for (index, [u, v]) in incident.sample(&[probe], &times).into_iter().enumerate() {
            let components = problem.polarization.components([u, v * heading.x, v * heading.y]);
            trace.iter_mut().zip(components).for_each(|(column, value)| column[index] = value);
        }
    }
    traces
}

/// The axial incident field: all times of the first point, then all of the second, and so on.
///
/// It is NaN at a point that lies exactly on a line current.
pub fn incident_field(problem: &Problem, points: &[Vec2], times: &[f64]) -> Vec<f64> {
    let latest = times.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    Incident::new(problem, latest).sample::<1>(points, times).into_flattened()
}

#[cfg(test)]
mod tests {
    use tdmas_model::{Polarization, Pulse, TimeGrid};

    use super::*;

    fn line_current(pulse: Pulse) -> Problem {
        Problem {
            polarization: Polarization::Tm,
            bodies: Vec::new(),
            ground: None,
            source: Source::LineCurrent { position: Vec2::ZERO },
            waveform: Waveform::new(pulse),
            probes: Vec::new(),
            time: TimeGrid::through(0.0, 20e-9, 0.37e-9),
        }
    }

    fn pulses() -> [Pulse; 4] {
        [
            Pulse::Gaussian { width: 0.5e-9 },
            Pulse::Ricker { frequency: 7e8 },
            Pulse::ModulatedGaussian { frequency: 3e9, width: 1e-9 },
            Pulse::DoubleExponential { alpha: 4e7, beta: 6e9 },
        ]
    }

    /// Simpson's rule in θ, up to the start of the pulse.
    fn by_simpson(waveform: &Waveform, travel: f64, time: f64) -> [f64; 2] {
        const STEPS: u32 = 60_000;
        let reach = ((time - waveform.support(1e-16)[0]) / travel).max(1.0).acosh() * (1.0 - 1e-13);
        let mut sums = [0.0; 2];
        for i in 0..=STEPS {
            let weight = if i == 0 || i == STEPS { 1.0 } else { f64::from(2 + 2 * (i % 2)) };
            let cosh = (reach * f64::from(i) / f64::from(STEPS)).cosh();
            let term = weight * reach / f64::from(3 * STEPS) * waveform.value_and_slope(time - travel * cosh)[1];
            sums = [sums[0] + term, sums[1] - term * cosh];
        }
        sums.map(|sum| sum * Source::line_factor(Polarization::Tm))
    }

    #[test]
    fn a_line_current_matches_plain_quadrature() {
        for problem in pulses().map(line_current) {
            let incident = Incident::new(&problem, problem.time.end());
            for distance in [0.01, 0.3, 3.0] {
                let (mut worst, mut peak) = ([0.0_f64; 2], [0.0_f64; 2]);
                for time in problem.time.times() {
                    let ours = incident.at(Vec2::new(0.0, distance), time);
                    let plain = by_simpson(&problem.waveform, distance / LIGHT_SPEED, time);
                    assert!(ours.iter().all(|value| value.is_finite()));
                    worst = [0, 1].map(|k| worst[k].max((ours[k] - plain[k]).abs()));
                    peak = [0, 1].map(|k| peak[k].max(plain[k].abs()));
                }
                assert!((0..2).all(|k| worst[k] < 1e-8 * peak[k]), "{:?}: {worst:?} of {peak:?}", problem.waveform);
            }
        }
    }

    #[test]
    fn a_map_matches_single_values() {
        let mut random = fastrand::Rng::with_seed(1);
        let points: Vec<Vec2> = (0..3000).map(|_| Vec2::new(random.f64(), random.f64())).collect();
        let times = [1e-9, 3e-9, 5.5e-9, 15e-9];
        for problem in pulses().map(line_current) {
            let incident = Incident::new(&problem, 15e-9);
            let single: Vec<f64> = points.iter().flat_map(|&p| times.map(|t| incident.at(p, t)[0])).collect();
            let peak = single.iter().fold(0.0_f64, |peak, value| peak.max(value.abs()));
            let map = incident_field(&problem, &points, &times);
            assert!(map.iter().zip(&single).all(|(a, b)| (a - b).abs() < 1e-8 * peak), "{:?}", problem.waveform);
        }
    }

    #[test]
    fn power_flows_along_a_plane_wave() {
        let mut problem = line_current(Pulse::Gaussian { width: 0.5e-9 });
        problem.source = Source::PlaneWave { direction: Vec2::new(1.0, 0.0) };
        problem.probes = vec![Vec2::new(0.3, 5.0)];
        problem.time = TimeGrid { start: 2.5e-9 + 0.3 / LIGHT_SPEED, step: 1.0, count: 1 };
        let [ez, hx, hy] = incident_traces(&problem).probes.remove(0).map(|column| column[0]);
        assert!((ez - 1.0).abs() < 1e-12 && hx == 0.0 && (hy * tdmas_model::ETA_0 + 1.0).abs() < 1e-12);
    }
}
