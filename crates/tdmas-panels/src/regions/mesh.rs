//! The panels of all edges at one resolution, and what all frequencies share.

use std::sync::{Arc, OnceLock};

use faer::Mat;
use num_complex::Complex64;
use tdmas_geom::{SurfacePoint, Vec2};
use tdmas_model::{Cost, Polarization};

use super::boundaries::{Boundaries, Role};
use super::local::{self, Local};
use super::numbering::Numbering;
use super::operators;
use super::stand_ins::StandIns;
use crate::cost;
use crate::entry::Pairing;
use crate::mesh::{Mesh, Sample};
use crate::radiation::into_columns;
use crate::surfaces::{Listeners, Resolution};

/// A listener is near a wall within this share of its size. The mesh gains no more e-folds for it than the most.
const NEAR_SHARE: f64 = 0.3;
const MOST_BEHIND_WALLS: f64 = 5.0;

/// Panels on all walls and bodies. Making one is quick; its integrals wait until they are needed.
pub struct RegionMesh {
    pub(super) boundaries: Arc<Boundaries>,
    /// The panels, edge by edge, and the integrals between them.
    pub(super) grid: Mesh,
    /// For each panel.
    pub(super) roles: Vec<Role>,
    pub(super) numbering: Numbering,
    samples: Vec<Sample>,
    tables: OnceLock<Tables>,
}

/// What is computed once from the integrals.
pub(super) struct Tables {
    /// For each panel.
    pub(super) locals: Vec<Local>,
    /// For each domain, K at k = 0.
    pub(super) statics: Vec<Mat<Complex64>>,
    pub(super) for_waves: StandIns,
    pub(super) for_ground: Option<StandIns>,
}

/// In TM the field just behind a wall copies the current on its lit face, point by point. A listener there sees the slope of that
/// current's error, which has none of the smallness that Galerkin's method gives to a far field's.
fn efolds_behind_walls(boundaries: &Boundaries) -> f64 {
    let (Listeners::At(points), Polarization::Tm) =
        (&boundaries.surroundings.listeners, boundaries.scenario.polarization)
    else {
        return 0.0;
    };
    let home = boundaries.surroundings.line_currents.first().map_or(0, |&source| boundaries.domain_at(source));
    let behind = points.iter().filter(|&&point| boundaries.domain_at(point) != home);
    let nearness = behind.flat_map(|&point| {
        let curves = boundaries.scenario.walls.list().iter().map(|wall| &wall.curve);
        curves.map(move |curve| NEAR_SHARE * curve.bounds().size().max_side() / curve.nearest(point).signed_distance)
    });
    nearness.fold(1.0, f64::max).ln().min(MOST_BEHIND_WALLS)
}

impl RegionMesh {
    /// Of the `resolution`, the impedances of the bodies are not used.
    pub fn new(boundaries: &Arc<Boundaries>, resolution: &Resolution) -> Self {
        let resolution =
            &Resolution { efolds: resolution.efolds + efolds_behind_walls(boundaries), ..resolution.clone() };
        let (by_edge, surroundings) = (boundaries.panels(resolution), &boundaries.surroundings);
        let stiffness = boundaries.network.edges().iter().map(|edge| match surroundings.polarization {
            Polarization::Tm => boundaries.admittance_sizes(edge.curve, resolution.wavenumber)[0],
            Polarization::Te => 0.0,
        });
        let numbering = Numbering::new(boundaries, &by_edge, &stiffness.collect::<Vec<f64>>());
        let roles =
            by_edge.iter().zip(&boundaries.roles).flat_map(|(own, &role)| own.iter().map(move |_| role)).collect();
        let panels: Vec<_> = by_edge.into_iter().flatten().collect();
        let samples = panels.iter().flat_map(|panel| {
            local::rule(panel).iter().map(|&(t, weight)| {
                let (body, parameter) = (panel.arc.body, panel.arc.parameter(panel.grading.at(t).fraction()).fract());
                let jet = boundaries.network.curves()[body].jet(parameter);
                let surface = SurfacePoint { position: jet.position, normal: jet.normal(), curvature: jet.curvature() };
                Sample { body, parameter, surface, length: weight * panel.point(t).speed }
            })
        });
        let samples = samples.collect();
        let grid = Mesh::of_panels(surroundings.polarization, surroundings.ground, panels, resolution, Pairing::Mixed);
        Self { boundaries: Arc::clone(boundaries), grid, roles, numbering, samples, tables: OnceLock::new() }
    }

    /// How many unknowns its equations have, before any are eliminated.
    pub fn unknowns(&self) -> usize {
        self.numbering.unknowns + self.numbering.domains.iter().map(|domain| domain.fluxes).sum::<usize>()
    }

    /// Where each panel starts.
    pub fn panel_starts(&self) -> Vec<Vec2> {
        self.grid.panel_starts()
    }

    /// Curve by curve, and in order along each. The `body` of a sample is the index of its curve in the network.
    pub fn samples(&self) -> &[Sample] {
        &self.samples
    }

    /// As [`Mesh::prepare`].
    pub fn prepare(&self) {
        self.grid.prepare();
        self.tables();
    }

    pub(super) fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| {
            let (integrals, panels) = (self.grid.integrals(), &self.grid.panels[..self.roles.len()]);
            let locals: Vec<Local> = panels.iter().map(Local::new).collect();
            let for_waves = StandIns::new(&self.numbering, integrals.parts.iter().map(|part| &part.nodes));
            let near_ground: Option<Vec<_>> = integrals.owns().map(|own| own.ground_nodes.as_ref()).collect();
            let for_ground = near_ground.map(|nodes| StandIns::new(&self.numbering, nodes.into_iter()));
            Tables { statics: operators::statics(&self.grid, &self.numbering, &locals), locals, for_waves, for_ground }
        })
    }

    /// As [`Mesh::far_field`], for each of the [`crate::Densities`].
    pub fn far_field(&self, wavenumber: Complex64, directions: &[Vec2]) -> Vec<Complex64> {
        into_columns(&self.tables().for_waves.far_field(wavenumber, directions, self.numbering.densities()))
    }

    /// As [`Mesh::preparation`].
    pub fn preparation(&self) -> Cost {
        let shared = self.grid.preparation();
        // The double layers get the full accuracy, and the tables are three more matrices.
        let entries: f64 = self.numbering.domains.iter().map(|domain| (domain.densities() as f64).powi(2)).sum();
        Cost { seconds: 1.5 * shared.seconds, bytes: shared.bytes + cost::COMPLEX_BYTES * entries }
    }

    /// One system, solved for `cases` incident fields.
    pub fn solve_cost(&self, cases: usize) -> Cost {
        let of_domains = self.numbering.domains.iter().map(|domain| [domain.fluxes, domain.unknowns.len()]);
        let eliminations = of_domains.map(|[fluxes, unknowns]| cost::elimination(fluxes as f64, unknowns as f64));
        let own = eliminations.fold(cost::factorization(self.numbering.unknowns as f64), |sum, next| Cost {
            seconds: sum.seconds + next.seconds,
            bytes: sum.bytes + next.bytes,
        });
        self.grid.with_assembly(own, self.unknowns(), 3.0, cases)
    }

    /// What one target adds to a reading, apart from the panels that are near it.
    pub fn target_cost(&self) -> Cost {
        let each = self.grid.target_cost();
        Cost { seconds: 1.5 * each.seconds, bytes: cost::COMPLEX_BYTES * 2.0 * self.numbering.densities() as f64 }
    }
}
