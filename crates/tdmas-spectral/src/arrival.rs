//! Which cases hear an echo within the window, and so need solving.

use tdmas_geom::Vec2;
use tdmas_model::{LIGHT_SPEED, Scenario};
use tdmas_synthesis::Reception;

use crate::probes::{Components, Probes};
use crate::setup::Setup;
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
        let slack = scenario.bodies.iter().map(|body| body.contour.length()).fold(0.0, f64::max) / LIGHT_SPEED;
        if soonest + slack < end {
            return Self::Heard;
        }
        let outline: Vec<Vec2> = scenario.bodies.iter().flat_map(|body| body.contour.outline()).collect();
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
    let nearest = scenario.bodies.iter().map(|body| via(body.contour.nearest(probe).position));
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

/// The cases that hear an echo within the scenario's window, ready to solve.
pub(crate) struct Audience {
    /// For every case that was given.
    pub(crate) arrivals: Vec<Arrival>,
    /// For those that are heard, if there are any.
    pub(crate) heard: Option<Heard>,
}

pub(crate) struct Heard {
    pub(crate) setup: Setup,
    pub(crate) probes: Probes,
    pub(crate) reception: Reception,
}

impl Audience {
    pub(crate) fn new(scenario: &Scenario, cases: &[Case], settings: &Settings) -> Self {
        let arrivals: Vec<Arrival> =
            cases.iter().map(|case| Arrival::by(scenario.time.end(), scenario, case, settings.tolerance)).collect();
        let is_heard = |(_, arrival): &(&Case, &Arrival)| matches!(arrival, Arrival::Heard);
        let heard: Vec<Case> = cases.iter().zip(&arrivals).filter(is_heard).map(|(case, _)| case.clone()).collect();
        let heard = (!heard.is_empty()).then(|| {
            let setup =
                Setup::new(scenario, &heard.iter().map(|case| case.source).collect::<Vec<_>>()).with_band_of(settings);
            let probes = Probes::new(&setup, &heard, Components::All);
            Heard { reception: probes.reception_with_lags(&setup, &heard), setup, probes }
        });
        Self { arrivals, heard }
    }
}
