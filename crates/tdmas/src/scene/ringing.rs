//! How long the bodies ring after the pulse has passed.

use tdmas_geom::Vec2;
use tdmas_model::{Cost, LIGHT_SPEED, Polarization, TimeGrid};
use tdmas_spectral::{Reach, Settings};

use super::window::Window;
use crate::study::Study;

/// The field has died when it never again rises by this share of its peak. What is left then is the slow tail that any
/// echo has in two dimensions, and that must be under the second share.
const REBOUND: f64 = 0.01;
const TAIL: f64 = 0.1;
/// A rough solution is asked for half of that rebound, and is of no use if it is off by over twice it.
const ROUGH_TOLERANCE: f64 = REBOUND / 2.0;
const USELESS_ERROR: f64 = 2.0 * REBOUND;
/// The lengths that are tried, as multiples of the first guess. A quiet part counts if it is this share of the length.
const TRIED: [f64; 3] = [2.5, 10.0, 40.0];
const QUIET_SHARE: f64 = 0.25;
/// The share of the time limit that each trial may take, and the most samples that it has.
const SHARE_OF_LIMIT: f64 = 0.002;
const MOST_SAMPLES: f64 = 20_000.0;
/// The last part of a finished record, in which ringing is looked for.
const LAST_PART: f64 = 0.125;

/// What rough solutions show of the ringing.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ringing {
    /// It lasts at least until then.
    pub(super) until: f64,
    /// Whether it is known to have died by then.
    pub(super) has_died: bool,
}

impl Ringing {
    /// For a problem whose times are a first guess at the window.
    pub(super) fn of(problem: &Study, mut settings: Settings) -> Self {
        let TimeGrid { start, step, .. } = problem.time;
        let mut found = Self { until: problem.time.end(), has_died: false };
        settings.tolerance = ROUGH_TOLERANCE;
        settings.limit = Cost { seconds: SHARE_OF_LIMIT * settings.limit.seconds, ..settings.limit };
        let (length, is_in_doubt) = (found.until - start, can_ring(problem) || has_long_tail(problem));
        for length in TRIED.iter().map(|multiple| multiple * length).filter(|_| is_in_doubt) {
            let time = TimeGrid::through(start, start + length, (2.0 * step).max(length / MOST_SAMPLES));
            let longer = Study { time, ..problem.clone() };
            let Ok(rough) = longer.solver(settings).solve(&problem.case()) else { break };
            if !(rough.blur.map_or(rough.accuracy.estimated_error, |blur| blur.elsewhere) <= USELESS_ERROR) {
                break;
            }
            let loud = by_reach(&rough.scattered.probes, &rough.reaches)
                .iter()
                .map(|probes| loud_samples(probes))
                .fold(0, usize::max);
            if time.at(loud) > problem.time.end() {
                // A window that is lengthened also shows some of the quiet.
                found.until = (start + loud as f64 * time.step / (1.0 - LAST_PART)).min(time.end());
            }
            if (loud as f64) < (1.0 - QUIET_SHARE) * time.count as f64 {
                return Self { has_died: true, ..found };
            }
        }
        found
    }

    pub(super) fn outlasts(self, window: Window) -> bool {
        self.until > window.end + window.step / 2.0
    }

    pub(super) fn longest(self, other: Self) -> Self {
        Self { until: self.until.max(other.until), has_died: self.has_died && other.has_died }
    }
}

/// A lone convex body, like a bare ground, traps no wave.
pub(super) fn can_ring(problem: &Study) -> bool {
    match (&problem.bodies[..], problem.ground) {
        _ if problem.has_walls() => true,
        ([], _) => false,
        ([body], None) => {
            let outline = body.contour.outline();
            let edge = |index: usize| outline[(index + 1) % outline.len()] - outline[index % outline.len()];
            let turn = |before: Vec2, after: Vec2| before.cross(after).atan2(before.dot(after));
            (0..outline.len()).map(|index| turn(edge(index), edge(index + 1)).min(0.0)).sum::<f64>() < -0.1
        }
        _ => true,
    }
}

/// In TM, the current that a long pulse leaves in a slender body decays slowly.
fn has_long_tail(problem: &Study) -> bool {
    let wavelength = LIGHT_SPEED / problem.waveform.max_frequency(0.5);
    problem.polarization == Polarization::Tm && problem.bodies.iter().any(|body| body.contour.length() < wavelength)
}

/// For the axial field of each probe, from the end backward: how far it is yet to rise again, and how high it is yet to
/// be, both as shares of the peak of all probes.
fn prospects(probes: &[[Vec<f64>; 3]]) -> impl Iterator<Item = impl Iterator<Item = [f64; 2]>> {
    let peak = probes.iter().flat_map(|[axial, ..]| axial).fold(f64::MIN_POSITIVE, |peak, value| value.abs().max(peak));
    probes.iter().map(move |[axial, ..]| {
        axial.iter().rev().scan([0.0_f64; 2], move |[rebound, level], value| {
            *level = level.max(value.abs() / peak);
            *rebound = rebound.max(*level - value.abs() / peak);
            Some([*rebound, *level])
        })
    })
}

/// The probes that are open to the source, and those that are not, whose weak field is judged by itself.
pub(super) fn by_reach(probes: &[[Vec<f64>; 3]], reaches: &[Reach]) -> [Vec<[Vec<f64>; 3]>; 2] {
    [true, false].map(|is_open| {
        let chosen = probes.iter().zip(reaches).filter(|(_, reach)| (**reach == Reach::Open) == is_open);
        chosen.map(|([axial, ..], _)| [axial.clone(), Vec::new(), Vec::new()]).collect()
    })
}

/// How many samples come before the field has died at every probe.
fn loud_samples(probes: &[[Vec<f64>; 3]]) -> usize {
    let loud =
        prospects(probes).map(|ahead| ahead.filter(|&[rebound, level]| rebound > REBOUND || level > TAIL).count());
    loud.max().unwrap_or(0)
}

/// The share of its peak that the scattered field still has at the end of a record, unless it has died.
pub(super) fn left_at_end(probes: &[[Vec<f64>; 3]], can_ring: bool) -> Option<f64> {
    let last_part = (LAST_PART * probes.first()?[0].len() as f64) as usize;
    let left = prospects(probes).filter_map(|mut ahead| {
        let [_, at_end] = ahead.next()?;
        let [rebound, level] = ahead.take(last_part).last()?;
        if can_ring && rebound > 2.0 * REBOUND { Some(level) } else { (at_end > TAIL).then_some(at_end) }
    });
    left.reduce(f64::max)
}
