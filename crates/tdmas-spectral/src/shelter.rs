//! Which regions closed walls part from a source, and how slowly its field gets there.

use std::f64::consts::TAU;

use tdmas_geom::Vec2;
use tdmas_model::{LIGHT_SPEED, Scenario, Source};
use tdmas_panels::Boundaries;

use crate::Solver;

/// Walls are slow if their diffusion time is over this many radians at the top of the band, or this share of the window.
const SLOW_PHASE: f64 = 200.0;
const SLOW_SHARE: f64 = 0.5;
/// A field that is yet to grow by more e-folds than this when the window ends is lost in the rounding of what follows.
const MOST_GROWTH: f64 = 20.0;
/// What gets through by the time t is under exp(−τ/4t) of the field outside. The reflection there doubles it, and so may a cavity.
const BOUND_MARGIN: f64 = 5.0;
const LEAST_BOUND: f64 = 1e-100;

/// How the field of a source gets to a region.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Reach {
    /// Freely, or through walls that are nearly clear. The scattered field is what is solved for.
    Open,
    /// Through closed walls. The total field is solved for, to the tolerance of its own peak.
    #[non_exhaustive]
    Through {
        /// Their diffusion time in s, if that slows the pulse much; else zero.
        diffusion: f64,
    },
    /// Not within the window. The total field is taken as zero.
    #[non_exhaustive]
    Barred {
        /// It is under this share of the field outside the walls. Zero behind perfect ones.
        bound: f64,
        /// Their diffusion time in s, which is infinite for perfect ones.
        diffusion: f64,
    },
}

impl Reach {
    /// The diffusion time of the series that serves it, if it takes one.
    pub(crate) fn series(self) -> Option<f64> {
        match self {
            Self::Open => Some(0.0),
            Self::Through { diffusion } => Some(diffusion),
            Self::Barred { .. } => None,
        }
    }
}

/// The angular frequency at the top of a scenario's pulse.
fn top(scenario: &Scenario) -> f64 {
    (TAU * scenario.waveform.max_frequency(1e-2)).max(scenario.waveform.rise_rate().unwrap_or(0.0))
}

/// The domain of each region under the scenario's pulse.
pub(crate) fn domains(scenario: &Scenario) -> Vec<usize> {
    if scenario.walls.network().is_none() {
        return vec![0];
    }
    let low = TAU * scenario.waveform.max_frequency(0.5) / 30.0;
    Boundaries::domains(scenario, [low, top(scenario)].map(|angular| angular / LIGHT_SPEED))
}

/// For each region, how the field of `source` gets there by the time `end`.
pub(crate) fn reaches(scenario: &Scenario, domains: &[usize], source: Source, end: f64) -> Vec<Reach> {
    if domains.len() == 1 {
        return vec![Reach::Open];
    }
    let home = scenario.walls.region_of(source);
    let first_met = scenario.curves().map(|curve| match source {
        Source::PlaneWave { direction } => curve.least_along(direction),
        Source::LineCurrent { position } => curve.nearest(position).signed_distance,
    });
    let duration = end - scenario.waveform.support(1e-4)[0] - first_met.fold(f64::INFINITY, f64::min) / LIGHT_SPEED;
    let reach = |(&domain, diffusion): (&usize, f64)| {
        let growth = diffusion / (4.0 * duration);
        match domain == domains[home] {
            true => Reach::Open,
            _ if diffusion.is_infinite() => Reach::Barred { bound: 0.0, diffusion },
            _ if growth > MOST_GROWTH => {
                Reach::Barred { bound: (BOUND_MARGIN * (-growth).exp()).max(LEAST_BOUND), diffusion }
            }
            _ if diffusion * top(scenario) > SLOW_PHASE || diffusion > SLOW_SHARE * duration => {
                Reach::Through { diffusion }
            }
            _ => Reach::Through { diffusion: 0.0 },
        }
    };
    domains.iter().zip(scenario.walls.diffusion_times(home)).map(reach).collect()
}

/// Some of the points that one source lights, all in one region.
pub(crate) struct Company {
    pub(crate) region: usize,
    pub(crate) reach: Reach,
    /// Their indices, rising.
    pub(crate) members: Vec<usize>,
}

/// The `points` region by region. There is one company at least.
pub(crate) fn companies(scenario: &Scenario, reaches: &[Reach], points: &[Vec2]) -> Vec<Company> {
    let mut members = vec![Vec::new(); reaches.len()];
    points.iter().enumerate().for_each(|(index, &point)| members[scenario.walls.region_at(point)].push(index));
    let all = members
        .into_iter()
        .enumerate()
        .filter(|(region, members)| !members.is_empty() || (points.is_empty() && *region == 0));
    all.map(|(region, members)| Company { region, reach: reaches[region], members }).collect()
}

impl Solver {
    /// For each point, how the field of `source` gets there by the time `end`.
    pub fn reaches(&self, source: Source, points: &[Vec2], end: f64) -> Vec<Reach> {
        let reaches = reaches(&self.scenario, &domains(&self.scenario), source, end);
        points.iter().map(|&point| reaches[self.scenario.walls.region_at(point)]).collect()
    }
}
