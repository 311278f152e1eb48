//! The field at points of any domain, however close to a wall.
//!
//! The slope of a double layer is taken as e·∇Dμ = e⊥·∇S μ′ − k² e·S(μ n), which holds since μ is continuous round each
//! domain. It has no kernel worse than 1/r, and gives a constant's small slope with its own digits.

use std::f64::consts::TAU;
use std::ops::Range;

use faer::Mat;
use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_kernels::laplace::{Medium, Radial, Target, Targets};

use super::mesh::RegionMesh;
use super::numbering::Patch;
use crate::panel::{MOST_FUNCTIONS, Point, Shapes};
use crate::quadrature::{Focus, Rules};
use crate::radiation::into_columns;

/// A point on a solid body is read this share of the perimeter above it. Nearer, the rounding of positions would show.
const LIFT: f64 = 1e-8;
/// Points share a table of the kernel while their distances from the panels span no more diameters than this.
const TABLE_DIAMETERS: f64 = 6.0;
/// The error of a constant's field at k = 0 is taken out unless the travel time magnifies it by more e-folds than this.
const MOST_MAGNIFICATION: f64 = 3.0;

/// The quadrature of one panel or image for a point near it.
struct Closeup {
    panel: usize,
    /// For each node: from it to the point, and its normal.
    nodes: Vec<[Vec2; 2]>,
    /// Node by node, the weights of the functions and of their derivatives.
    weights: [Vec<f64>; 2],
}

/// Consecutive targets at one point.
struct Viewpoint {
    position: Vec2,
    rows: Range<usize>,
    domain: usize,
    closeups: Vec<Closeup>,
    /// The least and the greatest distance to a node.
    range: [f64; 2],
    /// By how much the quadrature misses the whole number that is the field of the level at k = 0.
    excess: f64,
}

/// Some targets, as one [`RegionMesh`] sees them.
pub struct RegionSight {
    targets: Vec<Target>,
    viewpoints: Vec<Viewpoint>,
}

/// One panel or image, as one viewpoint sees it.
struct Seen<'a> {
    patch: &'a Patch,
    /// As in the blocks of the operators.
    signs: [f64; 2],
    nodes: &'a [[Vec2; 2]],
    weights: [&'a [f64]; 2],
}

impl Viewpoint {
    fn new(mesh: &RegionMesh, given: Vec2, rows: Range<usize>) -> Self {
        let (boundaries, grid) = (&mesh.boundaries, &mesh.grid);
        let lifted = boundaries.scenario.bodies.iter().find_map(|body| {
            let (nearest, lift) = (body.contour.nearest(given), LIFT * body.contour.length());
            let normals = [-1e-9, 1e-9].map(|step| body.contour.jet(nearest.parameter + step).normal());
            (nearest.signed_distance < lift).then(|| nearest.position + (normals[0] + normals[1]).normalize() * lift)
        });
        let (position, domain) = (lifted.unwrap_or(given), boundaries.domain_at(given));
        let is_near = |&index: &usize| {
            let reach = grid.remotes[grid.original(index).0].reach;
            (position - grid.panels[index].arc.middle).length_squared() < reach * reach
                && patch(mesh, domain, index).is_some()
        };
        let closeups =
            (0..grid.panels.len()).filter(is_near).map(|index| Closeup::new(mesh, index, position)).collect();
        let mut viewpoint = Self { position, rows, domain, closeups, range: [f64::INFINITY, 0.0], excess: 0.0 };
        let (mut range, mut turns) = (viewpoint.range, 0.0);
        viewpoint.each_panel(mesh, &mut Vec::new(), |Seen { patch, signs, nodes, weights }| {
            let count = weights[0].len() / nodes.len();
            let level = patch.jumps.iter().find(|term| term.function == count).map_or(0.0, |term| term.sign * signs[0]);
            for ([apart, normal], values) in nodes.iter().zip(weights[0].chunks_exact(count)) {
                range = [range[0].min(apart.length_squared()), range[1].max(apart.length_squared())];
                turns += level * (values[0] + values[1]) * normal.dot(*apart) / (TAU * apart.length_squared());
            }
        });
        (viewpoint.range, viewpoint.excess) = (range.map(f64::sqrt), turns - turns.round());
        viewpoint
    }

    /// Visits the panels and images of its domain. `room` is for the nodes of those that are far.
    fn each_panel(&self, mesh: &RegionMesh, room: &mut Vec<[Vec2; 2]>, mut visit: impl FnMut(Seen)) {
        let mut closeups = self.closeups.iter().peekable();
        for (index, part) in mesh.grid.integrals().parts.iter().enumerate() {
            let Some(patch) = patch(mesh, self.domain, index) else { continue };
            let (original, sign) = mesh.grid.original(index);
            let signs = [sign, if original == index { 1.0 } else { -sign }];
            if let Some(Closeup { nodes, weights, .. }) = closeups.next_if(|closeup| closeup.panel == index) {
                visit(Seen { patch, signs, nodes, weights: weights.each_ref().map(Vec::as_slice) });
            } else {
                room.clear();
                room.extend(
                    part.nodes
                        .positions
                        .iter()
                        .zip(&part.nodes.normals)
                        .map(|(&node, &normal)| [self.position - node, normal]),
                );
                visit(Seen { patch, signs, nodes: room, weights: part.nodes.weights() });
            }
        }
    }
}

/// A panel or an image as a domain has it, if it does.
fn patch(mesh: &RegionMesh, domain: usize, index: usize) -> Option<&Patch> {
    let original = mesh.grid.original(index).0;
    mesh.numbering.patches[original].iter().find(|patch| patch.domain == domain && (domain == 0 || original == index))
}

impl Closeup {
    fn new(mesh: &RegionMesh, index: usize, position: Vec2) -> Self {
        let (panel, place, accuracy) = (&mesh.grid.panels[index], Point::free(position), mesh.grid.accuracy);
        let (mut rule, mut shapes, mut weights) = (Vec::new(), Shapes::ZERO, [Vec::new(), Vec::new()]);
        Rules::new(panel, accuracy.degree(panel.arc.length, accuracy.efolds), accuracy.efolds + 2.0)
            .fill(&[Focus::beside(panel, panel.arc.foot(&place), 0.0)], &mut rule);
        let nodes = rule.into_iter().map(|node| {
            let point = panel.node(node, &mut shapes);
            weights[0].extend(&shapes.values[..panel.functions]);
            weights[1].extend(&shapes.slopes[..panel.functions]);
            [place.minus(&point), point.normal]
        });
        Self { panel: index, nodes: nodes.collect(), weights }
    }
}

impl RegionSight {
    /// The targets are clear of the walls, and outside the solid bodies or on them.
    pub fn new(mesh: &RegionMesh, targets: &[Target]) -> Self {
        let mut next = 0;
        let viewpoints = targets.chunk_by(|a, b| a.position == b.position).map(|same| {
            next += same.len();
            Viewpoint::new(mesh, same[0].position, next - same.len()..next)
        });
        Self { viewpoints: viewpoints.collect(), targets: targets.into() }
    }

    /// What each target measures of each of the [`crate::Densities`], times e^(k `shift`). It is a column-major matrix with
    /// a row for each target. That is the whole field of the target's domain, less that of a source in it.
    pub fn reading(&self, mesh: &RegionMesh, medium: &Medium, shift: f64) -> Vec<Complex64> {
        into_columns(&self.matrix(mesh, medium, shift))
    }

    pub(super) fn matrix(&self, mesh: &RegionMesh, medium: &Medium, shift: f64) -> Mat<Complex64> {
        let (k, mut by_target) = (medium.wavenumber, Mat::zeros(mesh.numbering.densities(), self.targets.len()));
        let (diameter, mut rest) = (mesh.grid.integrals().far_range[1], &self.viewpoints[..]);
        let (mut room, mut distances, mut bessels) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(first) = rest.first() {
            let mut range = first.range;
            let sharing = rest[1..].iter().take_while(|viewpoint| {
                let wider = [range[0].min(viewpoint.range[0]), range[1].max(viewpoint.range[1])];
                (wider[1] - wider[0] < TABLE_DIAMETERS * diameter).then(|| range = wider).is_some()
            });
            let some = rest.split_off(..1 + sharing.count()).unwrap_or_default();
            let radial = Radial::new(k, range, shift);
            for viewpoint in some {
                let domain = &mesh.numbering.domains[viewpoint.domain];
                viewpoint.each_panel(mesh, &mut room, |seen| {
                    distances.clear();
                    distances.extend(seen.nodes.iter().map(|node| node[0].length_squared().sqrt()));
                    radial.fill(&distances, &mut bessels);
                    for row in viewpoint.rows.clone() {
                        let (fluxes, values) =
                            by_target.col_as_slice_mut(row)[domain.offset..].split_at_mut(domain.fluxes);
                        seen.add(&self.targets[row], k, (&distances, &bessels), fluxes, values);
                    }
                });
                if let Some(level) = domain.level.filter(|_| k.re * shift < MOST_MAGNIFICATION) {
                    let excess = viewpoint.excess * (k * shift).exp();
                    viewpoint.rows.clone().for_each(|row| {
                        by_target[(domain.offset + domain.fluxes + level, row)] -= self.targets[row].of_value * excess
                    });
                }
            }
        }
        let mut matrix = by_target.transpose().to_owned();
        self.add_lossy_ground(mesh, medium, shift, &mut matrix);
        matrix
    }

    fn add_lossy_ground(&self, mesh: &RegionMesh, medium: &Medium, shift: f64, matrix: &mut Mat<Complex64>) {
        let Some(nodes) = &mesh.tables().for_ground else { return };
        let rows: Vec<usize> = self
            .viewpoints
            .iter()
            .filter(|viewpoint| viewpoint.domain == 0)
            .flat_map(|viewpoint| viewpoint.rows.clone())
            .collect();
        let targets: Targets = rows.iter().map(|&row| self.targets[row]).collect();
        for (kind, first, sign) in [(0, 0, -1.0), (1, mesh.numbering.domains[0].fluxes, 1.0)] {
            let fields = nodes.beyond_images(kind, medium, &targets, shift);
            for column in 0..fields.ncols() {
                rows.iter()
                    .zip(fields.col_as_slice(column))
                    .for_each(|(&row, field)| matrix[(row, first + column)] += field * sign);
            }
        }
    }
}

impl Seen<'_> {
    /// Adds what a target measures of −S σ and of D μ, given the distance and K₀ and K₁ at each node.
    fn add(
        &self,
        target: &Target,
        k: Complex64,
        kernels: (&[f64], &[[Complex64; 2]]),
        fluxes: &mut [Complex64],
        values: &mut [Complex64],
    ) {
        let count = self.weights[0].len() / self.nodes.len();
        let [mut single, mut of_values, mut of_slopes] = [[Complex64::ZERO; MOST_FUNCTIONS + 1]; 3];
        let weights = self.weights[0].chunks_exact(count).zip(self.weights[1].chunks_exact(count));
        let (has_slope, direction) = (target.of_slope != Complex64::ZERO, target.direction);
        for ((&[apart, normal], (&distance, &[k0, k1])), (values, slopes)) in
            self.nodes.iter().zip(kernels.0.iter().zip(kernels.1)).zip(weights)
        {
            let add = |sums: &mut [Complex64], weights: &[f64], kernel: Complex64| {
                sums.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += kernel * weight);
            };
            let along = apart * distance.recip();
            let (mut monopole, mut dipole) = (target.of_value * k0, target.of_value * k1 * normal.dot(along));
            if has_slope {
                monopole -= target.of_slope * k1 * direction.dot(along);
                dipole -= target.of_slope * k0 * direction.dot(normal);
                add(&mut of_slopes, slopes, target.of_slope * k1 * -direction.cross(along));
            }
            add(&mut single, slopes, monopole);
            add(&mut of_values, values, dipole);
        }
        of_values[count] = of_values[0] + of_values[1];
        let [sign, slope_sign] = self.signs.map(|sign| sign / TAU);
        fluxes[self.patch.fluxes.clone()].iter_mut().zip(&single[1..]).for_each(|(sum, single)| *sum -= single * sign);
        for term in &self.patch.jumps {
            values[term.unknown] +=
                (k * of_values[term.function] * sign + of_slopes[term.function] * slope_sign) * term.sign;
        }
    }
}
