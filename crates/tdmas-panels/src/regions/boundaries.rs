//! The edges of a scene, and what each does to the field.

use num_complex::Complex64;
use tdmas_geom::{Edge, Network, Vec2, lowest_linked};
use tdmas_model::{LIGHT_SPEED, Material, Polarization, Scenario, Wall};

use super::vertices::{self, Corner};
use crate::features::{Side, is_straight};
use crate::panel::{Arc, Panel};
use crate::sizing::Sizing;
use crate::surfaces::{Listeners, Resolution, Surroundings};

/// What lies along an edge.
#[derive(Clone, Copy)]
pub(super) enum Lining<'a> {
    Wall(&'a Wall),
    Solid(Material),
}

/// What an edge allows of the field at every frequency.
#[derive(Debug, Clone, Copy)]
pub(super) struct Role {
    /// The domain on each side. There is none inside a solid body.
    pub(super) domains: [Option<usize>; 2],
    /// Whether u is the same on both faces, and whether it is zero there.
    pub(super) is_joined: bool,
    pub(super) is_grounded: bool,
    /// Whether the fluxes from both faces cancel.
    pub(super) is_sealed: bool,
}

impl Role {
    pub(super) fn is_slit(&self) -> bool {
        self.domains[0] == self.domains[1]
    }
}

/// What all meshes of a scene with walls share.
pub struct Boundaries {
    pub(super) scenario: Scenario,
    pub(super) network: Network,
    /// For each region. Domain 0 reaches to infinity.
    domains: Vec<usize>,
    /// For each edge.
    pub(super) roles: Vec<Role>,
    sides: Vec<Side>,
    /// For each vertex, unless the edges run smoothly through it.
    corners: Vec<Option<Corner>>,
    pub(super) surroundings: Surroundings,
}

impl Boundaries {
    /// For each region of a scenario's network, the lowest one that only *clear* walls divide it from. Those let so much
    /// through, at all wavenumbers of the `band`, that both sides are best solved as one.
    pub fn domains(scenario: &Scenario, band: [f64; 2]) -> Vec<usize> {
        let Some(network) = scenario.walls.network() else { return vec![0] };
        let is_clear = |wall: &Wall| {
            let size = wall.curve.bounds().size().max_side();
            (0..=8).map(|step| band[0] * (band[1] / band[0]).powf(f64::from(step) / 8.0)).all(|k| {
                let admittance = wall.admittance(Complex64::new(0.3, 1.0) * (k * LIGHT_SPEED), scenario.polarization);
                // A loop that is small beside the wavelength is a weak scatterer by `even`, and a strong one by `odd`.
                let phase = (k * size).min(1.0);
                admittance.even.is_some_and(|even| even.norm() * phase.sqrt() < 1.0)
                    && admittance.odd.is_none_or(|odd| odd.norm() * phase > 1.0)
            })
        };
        let clear: Vec<bool> = scenario.walls.list().iter().map(is_clear).collect();
        let links = network.edges().iter().filter(|edge| clear.get(edge.curve) == Some(&true)).map(|edge| edge.regions);
        lowest_linked(network.regions(), links)
    }

    /// The edges are those of the network of the scenario's walls, and `domains` come from [`Self::domains`].
    pub fn new(scenario: &Scenario, domains: Vec<usize>, line_currents: Vec<Vec2>, listeners: Listeners) -> Self {
        let network = scenario.walls.network().cloned().unwrap_or_default();
        let (polarization, ground) = (scenario.polarization, scenario.ground.map(|ground| ground.plane));
        let roles = network.edges().iter().map(|edge| role(scenario, edge, &domains)).collect();
        let corners: Vec<Option<Corner>> =
            network.vertices().iter().map(|vertex| Corner::at(scenario, &network, vertex)).collect();
        let knots: Vec<Vec<f64>> = network.curves().iter().map(|curve| curve.knots()).collect();
        let side = |&Edge { curve: index, span, ends, .. }: &Edge| {
            let (curve, places) = (&network.curves()[index], ends.map(|end| network.vertices()[end].position));
            let arc = Arc::between(index, curve, span, places, is_straight(curve, &knots[index], span));
            Side { arc, powers: ends.map(|end| corners[end].map_or(1.0, Corner::power)) }
        };
        let sides: Vec<Side> = network.edges().iter().map(side).collect();
        let features = vertices::features(&network, &corners, &sides, ground);
        let surroundings = Surroundings { polarization, ground, line_currents, listeners, features };
        Self { scenario: scenario.clone(), network, domains, roles, sides, corners, surroundings }
    }

    pub(super) fn domain_count(&self) -> usize {
        self.domains.len()
    }

    pub(super) fn domain_at(&self, point: Vec2) -> usize {
        self.domains[self.scenario.walls.region_at(point)]
    }

    pub(super) fn lining(&self, curve: usize) -> Lining<'_> {
        lining(&self.scenario, curve)
    }

    /// The panels of each edge.
    pub(super) fn panels(&self, resolution: &Resolution) -> Vec<Vec<Panel>> {
        let (mut all, edges) = (Vec::new(), self.network.edges());
        for own in edges.chunk_by(|a, b| a.curve == b.curve) {
            let curve = self.network.curves()[own[0].curve].clone();
            let mut sizing = Sizing::continuous(&self.surroundings, resolution, own[0].curve, curve);
            let admittances = self.admittance_sizes(own[0].curve, resolution.wavenumber);
            for edge in own {
                let corners = edge.ends.into_iter().filter_map(|end| self.corners[end]);
                sizing.set_tips(corners.map(|corner| corner.tip(admittances, resolution.wavenumber)).collect());
                all.push(sizing.panels(&self.sides[all.len()]));
            }
        }
        all
    }

    /// The sizes of the even and the odd admittance along a curve. A solid body counts as a thick wall.
    pub(super) fn admittance_sizes(&self, curve: usize, wavenumber: f64) -> [f64; 2] {
        let (s, polarization) = (Complex64::new(0.3, 1.0) * (wavenumber * LIGHT_SPEED), self.scenario.polarization);
        match self.lining(curve) {
            Lining::Wall(wall) => {
                let admittance = wall.admittance(s, polarization);
                [admittance.even, admittance.odd].map(|part| part.map_or(f64::INFINITY, Complex64::norm))
            }
            Lining::Solid(material) => {
                let impedance = material.impedance(s, 0.0, polarization).norm();
                [if polarization == Polarization::Tm { impedance.recip() } else { impedance }; 2]
            }
        }
    }
}

fn lining(scenario: &Scenario, curve: usize) -> Lining<'_> {
    let walls = scenario.walls.list();
    walls.get(curve).map_or_else(|| Lining::Solid(scenario.bodies[curve - walls.len()].material), Lining::Wall)
}

fn role(scenario: &Scenario, edge: &Edge, domains: &[usize]) -> Role {
    let [outer, inner] = edge.regions.map(|region| Some(domains[region]));
    match lining(scenario, edge.curve) {
        Lining::Wall(wall) => {
            let any = wall.admittance(Complex64::new(1e9, 0.0), scenario.polarization);
            let is_sealed = wall.thickness == 0.0 && any.even == Some(Complex64::ZERO);
            Role { domains: [outer, inner], is_joined: any.odd.is_none(), is_grounded: any.even.is_none(), is_sealed }
        }
        Lining::Solid(material) => {
            let is_grounded = material == Material::Perfect && scenario.polarization == Polarization::Tm;
            Role { domains: [outer, None], is_joined: false, is_grounded, is_sealed: false }
        }
    }
}
