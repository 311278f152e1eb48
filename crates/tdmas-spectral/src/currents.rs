//! The currents that walls and bodies carry, against time.
//!
//! In TM the current runs along the axis, and is Σ v/η over the faces. In TE it runs along the curve, and is the jump in −Hz
//! toward the normal.

use std::ops::Range;

use num_complex::Complex64;
use tdmas_geom::{Network, Vec2};
use tdmas_model::{ETA_0, LIGHT_SPEED, Polarization, Source};
use tdmas_panels::{Listeners, RegionSystem};
use tdmas_synthesis::{Reception, record};

use crate::expansion::Expansion;
use crate::observer::{Observed, Observer, Readout};
use crate::panels::{Panels, Regions};
use crate::setup::Setup;
use crate::shelter::{self, Reach};
use crate::{Accuracy, Error, Solver, budget};

/// In TM a shielded wall's current goes as 1/r toward where it meets another, down to a skin depth. No finer a tolerance is sought
/// for it, since a real joint differs by more.
const FINEST_AT_JOINTS: f64 = 0.05;

/// A place on a curve at which the surface current is given.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// Where it is.
    pub position: Vec2,
    /// The arc length from the curve's start.
    pub arc: f64,
    /// The length of curve that it is the middle of.
    pub length: f64,
    parameter: f64,
}

/// Currents on the scenario's time grid.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Currents {
    /// Indexed by case, curve of the scenario, place and time. A net current has one place.
    pub traces: Vec<Vec<Vec<Vec<f64>>>>,
    /// For each case and curve, how the field gets to its nearer face.
    pub reaches: Vec<Vec<Reach>>,
    /// The worst error on any curve, relative to that curve's own peak.
    pub accuracy: Accuracy,
}

/// Curves of some cases that share a series.
struct Meters<'a> {
    /// Each case and curve.
    members: &'a [[usize; 2]],
    /// For each curve; `None` for net currents.
    places: Option<&'a [Vec<Place>]>,
}

impl Meters<'_> {
    fn spans(&self) -> Vec<Range<usize>> {
        let counts = self.members.iter().map(|&[_, curve]| self.places.map_or(1, |places| places[curve].len()));
        counts.scan(0, |next, count| Some(std::mem::replace(next, *next + count)..*next)).collect()
    }
}

impl<'a> Readout<Panels<'a, Regions>> for Meters<'_> {
    fn targets(&self) -> usize {
        1
    }

    fn read(
        &self,
        panels: &Panels<'a, Regions>,
        observed: &Observed<Panels<'a, Regions>>,
        s: Complex64,
        _: bool,
    ) -> Vec<Complex64> {
        let (setup, regions) = (panels.setup(), &observed.layout.mesh);
        let densities = regions.densities(setup, &RegionSystem::new(&regions.mesh, panels.medium(&observed.layout, s)));
        let factor =
            if setup.scenario.polarization == Polarization::Tm { LIGHT_SPEED / (s * ETA_0) } else { -Complex64::ONE };
        let Some(places) = self.places else {
            return self
                .members
                .iter()
                .map(|&[case, curve]| factor * regions.mesh.net_flux(curve, &densities, case))
                .collect();
        };
        let spots = self.members.iter().flat_map(|&[case, curve]| {
            places[curve].iter().map(move |place| (case, regions.mesh.spot(curve, place.parameter)))
        });
        spots
            .map(|(case, spot)| {
                spot.map_or(Complex64::ZERO, |spot| factor * regions.mesh.jump_at(&spot, &densities, case))
            })
            .collect()
    }
}

/// About `count` places along each curve. Each edge is cut evenly, so that none falls on a vertex.
fn places(network: &Network, count: usize) -> Vec<Vec<Place>> {
    let mut all = vec![Vec::new(); network.curves().len()];
    for edge in network.edges() {
        let curve = &network.curves()[edge.curve];
        let [from, to] =
            edge.span.map(|t| if t > 1.0 { curve.length() + curve.arc_at(t - 1.0) } else { curve.arc_at(t) });
        let cells = (count as f64 * (to - from) / curve.length()).round().max(1.0);
        all[edge.curve].extend((0..cells as u32).map(|cell| {
            let parameter = curve.parameter_at(from + (to - from) * (f64::from(cell) + 0.5) / cells);
            Place {
                position: curve.jet(parameter).position,
                arc: curve.arc_at(parameter),
                length: (to - from) / cells,
                parameter,
            }
        }));
    }
    all.iter_mut().for_each(|own| own.sort_by(|a: &Place, b| a.arc.total_cmp(&b.arc)));
    all
}

impl Solver {
    /// The whole axial current of each curve under each source, in A. It is zero in TE.
    pub fn net_currents(&self, sources: &[Source]) -> Result<Currents, Error> {
        self.with_network()?.currents(sources, None)
    }

    /// The surface current in A/m, at about `count` places on each curve.
    pub fn surface_currents(&self, source: Source, count: usize) -> Result<(Vec<Vec<Place>>, Currents), Error> {
        let solver = self.with_network()?;
        let places = solver.scenario.walls.network().map(|network| places(network, count)).unwrap_or_default();
        solver.currents(&[source], Some(&places)).map(|currents| (places, currents))
    }

    fn currents(&self, sources: &[Source], places: Option<&[Vec<Place>]>) -> Result<Currents, Error> {
        let Self { scenario, settings } = self;
        settings.validate()?;
        let reaches: Vec<Vec<Reach>> = sources.iter().map(|&source| self.reaches_of_curves(source)).collect();
        let silence =
            |curve: usize| vec![vec![0.0; scenario.time.count]; places.map_or(1, |places| places[curve].len())];
        let traces = reaches.iter().map(|own| (0..own.len()).map(silence).collect()).collect();
        let mut found = Currents { traces, reaches, accuracy: Accuracy::EXACT };
        if places.is_none() && scenario.polarization == Polarization::Te {
            return Ok(found);
        }
        let all = (0..sources.len()).flat_map(|case| (0..found.reaches[case].len()).map(move |curve| [case, curve]));
        let series = |&[case, curve]: &[usize; 2]| {
            let reach = found.reaches[case][curve];
            Some((reach.series()?.to_bits(), reach != Reach::Open && self.is_jointed(curve)))
        };
        let mut members: Vec<[usize; 2]> = all.filter(|member| series(member).is_some()).collect();
        members.sort_by_key(series);
        for members in members.chunk_by(|a, b| series(a) == series(b)) {
            let (diffusion, is_jointed) = series(&members[0]).unwrap_or_default();
            let mut goal = settings.goal();
            goal.tolerance = goal.tolerance.max(if is_jointed { FINEST_AT_JOINTS } else { 0.0 });
            let setup = Setup::new(scenario, sources).with_band_of(settings).behind(f64::from_bits(diffusion));
            let (meters, crossing) = (Meters { members, places }, setup.diameter() / LIGHT_SPEED);
            let mut reception = Reception::new(meters.spans());
            let to_centre =
                sources.iter().map(|source| source.delay_at(setup.origin)).fold(f64::NEG_INFINITY, f64::max);
            (reception.earliest, reception.latest) = (setup.inbound / LIGHT_SPEED, to_centre + crossing);
            reception.spread = reception.latest - reception.earliest + crossing;
            reception.gain =
                setup.strongest_echo(0.0) / if scenario.polarization == Polarization::Tm { ETA_0 } else { 1.0 };
            if scenario.time.end() <= reception.earliest + scenario.waveform.support(1e-2 * settings.tolerance)[0] {
                continue;
            }
            let panels =
                Panels::new(&setup, if places.is_some() { Listeners::Everywhere } else { Listeners::At(Vec::new()) });
            let solved = record(
                &Observer { expansion: &panels, readout: &meters },
                &setup.drive,
                &reception,
                scenario.time,
                goal,
                |_| (),
            )
            .map_err(|failure| budget::explain(&panels, failure, settings.limit))?;
            found.accuracy = solved.estimates.iter().map(budget::accuracy).fold(found.accuracy, Accuracy::worse);
            let mut traces = solved.traces.into_iter();
            for &[case, curve] in members {
                for (own, trace) in found.traces[case][curve].iter_mut().zip(traces.by_ref()) {
                    *own = trace.into_iter().map(|value| value * scenario.waveform.amplitude).collect();
                }
            }
        }
        Ok(found)
    }

    /// Whether the curve meets another, in TM.
    fn is_jointed(&self, curve: usize) -> bool {
        let meets = |network: &Network| {
            let ends = network.edges().iter().filter(|edge| edge.curve == curve).flat_map(|edge| edge.ends);
            ends.into_iter().any(|end| network.vertices()[end].spokes.len() > 2)
        };
        self.scenario.polarization == Polarization::Tm && self.scenario.walls.network().is_some_and(meets)
    }

    fn reaches_of_curves(&self, source: Source) -> Vec<Reach> {
        let (scenario, Some(network)) = (&self.scenario, self.scenario.walls.network()) else { return Vec::new() };
        let of_regions = shelter::reaches(scenario, &shelter::domains(scenario), source, scenario.time.end());
        let delay = |reach: &Reach| match *reach {
            Reach::Open => -1.0,
            Reach::Through { diffusion } | Reach::Barred { diffusion, .. } => diffusion,
        };
        let mut reaches = vec![Reach::Barred { bound: 0.0, diffusion: f64::INFINITY }; network.curves().len()];
        for (curve, reach) in
            network.edges().iter().flat_map(|edge| edge.regions.map(|region| (edge.curve, of_regions[region])))
        {
            reaches[curve] = if delay(&reach) < delay(&reaches[curve]) { reach } else { reaches[curve] };
        }
        reaches
    }
}
