//! Which cases hear an echo within the window, and so need solving.

use tdmas_geom::Vec2;
use tdmas_model::{LIGHT_SPEED, Scenario};
use tdmas_synthesis::Reception;

use crate::probes::{Components, Probes};
use crate::setup::Setup;
use crate::shelter::{self, Company, Reach};
use crate::{Case, Settings};

/// An echo has not arrived while the pulse that causes it is this far below the tolerance.
const UNHEARD_SHARE: f64 = 1e-2;

/// Whether any scattered field reaches a case's probes by a given time.
pub(crate) enum Arrival {
    Heard,
    /// It arrives later, at this time.
    Later(f64),
    /// There is nothing to scatter, no probe, or no wave.
    Never,
}

impl Arrival {
    pub(crate) fn by(end: f64, scenario: &Scenario, case: &Case, tolerance: f64) -> Self {
        let front = scenario.waveform.support(UNHEARD_SHARE * tolerance)[0];
        let lags = case.probes.iter().map(|&probe| scenario.echo_delay(&case.source, probe));
        let soonest = front + lags.fold(f64::INFINITY, f64::min);
        if !soonest.is_finite() || scenario.waveform.amplitude == 0.0 {
            return Self::Never;
        }
        // The bound is early by less than the time to go round the longest outline.
        let slack = scenario.curves().map(|curve| curve.length()).fold(0.0, f64::max) / LIGHT_SPEED;
        if soonest + slack < end {
            return Self::Heard;
        }
        let outline: Vec<Vec2> = scenario.curves().flat_map(|curve| curve.outline()).collect();
        let mut first = f64::INFINITY;
        for &probe in &case.probes {
            first = first.min(front + first_echo(scenario, case, probe, &outline));
            if first < end {
                return Self::Heard;
            }
        }
        Self::Later(first)
    }
}

/// The least lag over all paths that touch a surface once, on or near one of the bodies' `outline` points.
fn first_echo(scenario: &Scenario, case: &Case, probe: Vec2, outline: &[Vec2]) -> f64 {
    let via = |point: Vec2| case.source.delay_at(point) + (probe - point).length() / LIGHT_SPEED;
    let nearest = scenario.curves().map(|curve| via(curve.nearest(probe).position));
    // The lag is convex along a straight side. A chord between two bodies can only make the result early.
    let along_sides = outline.iter().zip(outline.iter().cycle().skip(1)).map(|(&from, &to)| {
        let (mut low, mut high) = (0.0, 1.0);
        for _ in 0..if (to - from).length() > 0.01 * (probe - from).length() { 24 } else { 0 } {
            let (left, right) = ((2.0 * low + high) / 3.0, (low + 2.0 * high) / 3.0);
            if via(from.lerp(to, left)) < via(from.lerp(to, right)) { high = right } else { low = left }
        }
        via(from.lerp(to, low))
    });
    let by_ground = scenario.ground.map(|ground| case.source.delay_at(ground.plane.mirror(probe)));
    nearest.chain(along_sides).chain(by_ground).fold(f64::INFINITY, f64::min)
}

/// The probes of one case that lie in one region. They share a tolerance.
pub(crate) struct Party {
    pub(crate) case: usize,
    pub(crate) company: Company,
    pub(crate) arrival: Arrival,
}

/// The probes of some cases, and those that hear an echo within the scenario's window ready to solve.
pub(crate) struct Audience {
    pub(crate) parties: Vec<Party>,
    /// One for the parties that are reached at once, and one for each kind of slow wall.
    pub(crate) heard: Vec<Heard>,
}

/// Parties that share a series.
pub(crate) struct Heard {
    /// Their indices, in the order of the cases of the setup.
    pub(crate) parties: Vec<usize>,
    pub(crate) setup: Setup,
    pub(crate) probes: Probes,
    pub(crate) reception: Reception,
}

impl Audience {
    pub(crate) fn new(scenario: &Scenario, cases: &[Case], settings: &Settings) -> Self {
        let (domains, end) = (shelter::domains(scenario), scenario.time.end());
        let own_case = |case: usize, company: &Company| {
            let Case { source, probes } = &cases[case];
            Case { source: *source, probes: company.members.iter().map(|&probe| probes[probe]).collect() }
        };
        let mut parties: Vec<Party> = Vec::new();
        for (case, Case { source, probes }) in cases.iter().enumerate() {
            for company in shelter::companies(scenario, &shelter::reaches(scenario, &domains, *source, end), probes) {
                let arrival = match company.reach {
                    Reach::Barred { .. } => Arrival::Never,
                    _ => Arrival::by(end, scenario, &own_case(case, &company), settings.tolerance),
                };
                parties.push(Party { case, company, arrival });
            }
        }
        // Neighbours with the same probes share their reading.
        let diffusion = |party: usize| parties[party].company.reach.series().unwrap_or(0.0);
        let mut order: Vec<usize> =
            (0..parties.len()).filter(|&party| matches!(parties[party].arrival, Arrival::Heard)).collect();
        order.sort_by_key(|&party| (diffusion(party).to_bits(), parties[party].company.region));
        let heard = order.chunk_by(|&a, &b| diffusion(a) == diffusion(b)).map(|same| {
            let own: Vec<Case> =
                same.iter().map(|&party| own_case(parties[party].case, &parties[party].company)).collect();
            let sources: Vec<_> = own.iter().map(|case| case.source).collect();
            let setup = Setup::new(scenario, &sources).with_band_of(settings).behind(diffusion(same[0]));
            let probes = Probes::new(&setup, &own, Components::All);
            let mut reception = probes.reception_with_lags(&setup, &own);
            reception.keeps_curves = cases.len() == 1;
            Heard { parties: same.into(), reception, setup, probes }
        });
        Self { heard: heard.collect(), parties }
    }
}
