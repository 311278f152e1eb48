//! The field at points outside the bodies, however close to them.

use std::f64::consts::TAU;

use faer::Mat;
use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_kernels::laplace::{Medium, Part, Radial, Target, Targets};
use tdmas_model::Polarization;

use crate::mesh::Mesh;
use crate::panel::{Foot, Measure, Panel, Point, Shapes};
use crate::quadrature::{Focus, Rules};
use crate::radiation::{Layer, Layers, Ranks, into_columns};

/// Below this height, as a share of the distance over which the field changes, rounding would spoil the slope of a
/// double layer. The field there is taken on the straight line from its values on the surface.
const SKIN: f64 = 1e-4;
/// A point this close to a panel, as a share of the panel's length, is on it even beside a corner.
const TOUCHING: f64 = 1e-8;

/// The quadrature of one panel or image for a target near it.
struct Closeup {
    row: usize,
    panel: usize,
    /// For each node: from it to the target, and its normal.
    nodes: Vec<[Vec2; 2]>,
    /// Node by node, the weight of each function.
    weights: Vec<f64>,
}

/// The part of a target that is read on the surface.
struct Contact {
    row: usize,
    panel: usize,
    /// Scaled by its share.
    target: Target,
    normal: Vec2,
    shapes: Shapes,
}

/// Some targets, as one mesh sees them.
pub struct Sight {
    list: Vec<Target>,
    targets: Targets,
    closeups: Vec<Closeup>,
    /// Of all their nodes, in order.
    distances: Vec<f64>,
    contacts: Vec<Contact>,
}

impl Sight {
    /// The targets are outside the bodies or on them.
    pub fn new(mesh: &Mesh, targets: &[Target]) -> Self {
        let (mut list, mut contacts) = (targets.to_vec(), Vec::new());
        for (row, target) in list.iter_mut().enumerate() {
            contacts.extend(lift(mesh, row, target));
        }
        Self { contacts, ..Self::off_surface(mesh, list) }
    }

    /// For targets that are clear of the surfaces, on either side.
    pub(crate) fn off_surface(mesh: &Mesh, list: Vec<Target>) -> Self {
        let pairs = list.iter().enumerate().flat_map(|(row, target)| {
            within_reach(mesh, target.position).map(move |panel| Closeup::new(mesh, panel, row, target))
        });
        let closeups: Vec<Closeup> = pairs.collect();
        let distances = closeups.iter().flat_map(|closeup| &closeup.nodes).map(|node| node[0].length()).collect();
        Self { targets: list.iter().copied().collect(), list, closeups, distances, contacts: Vec::new() }
    }

    /// How many kernels one [`Self::reading`] needs for panels that are near.
    pub fn near_nodes(&self) -> usize {
        self.distances.len()
    }

    /// The targets whose reading holds the field on a surface, with what each measures there. That is the whole field,
    /// so the caller subtracts what these measure of the incident one.
    pub fn contacts(&self) -> impl Iterator<Item = (usize, Target)> {
        self.contacts.iter().map(|contact| (contact.row, contact.target))
    }

    /// What each target measures of each coefficient of the densities, times e^(k `shift`). It is a column-major
    /// matrix with a row for each target.
    pub fn reading(&self, mesh: &Mesh, medium: &Medium, shift: f64) -> Vec<Complex64> {
        let mut reading = self.layers(mesh, medium, shift, mesh.radiating()).into_reading(mesh, medium);
        let (k, delay) = (medium.wavenumber, (medium.wavenumber * shift).exp());
        for Contact { row, panel, target, normal, shapes } in &self.contacts {
            let [across, along] =
                [*normal, normal.turn_90()].map(|axis| target.of_slope * target.direction.dot(axis) / k);
            for (index, function) in mesh.spans[*panel].clone().enumerate() {
                let of_value = target.of_value * shapes.values[index] + along * shapes.slopes[index];
                let of_flux = across * shapes.values[index];
                let parts = if mesh.polarization == Polarization::Tm {
                    [of_flux, of_value / k]
                } else {
                    [of_value, of_flux * k]
                };
                for (kind, part) in parts.into_iter().enumerate().take(mesh.radiating().len()) {
                    reading[(*row, kind * mesh.functions() + function)] += part * delay;
                }
            }
        }
        into_columns(&reading)
    }

    pub(crate) fn layers(&self, mesh: &Mesh, medium: &Medium, shift: f64, kinds: &'static [Layer]) -> Layers {
        let mut layers = Layers::beyond_images(mesh, medium, &self.targets, shift, kinds);
        let (ranks, vacuum) = (Ranks::for_panels(mesh, mesh.panels.len()), Medium { ground: None, ..*medium });
        let starts = ranks.starts();
        for (kind, &layer) in kinds.iter().enumerate() {
            let (sources, factor) = ranks.sources(layer, medium.wavenumber);
            let mut fields = vacuum.point_sources(&sources, &self.targets, shift, Part::Whole);
            for Closeup { row, panel, .. } in &self.closeups {
                let nodes = starts[*panel]..starts[*panel] + mesh.remotes[mesh.original(*panel).0].nodes;
                nodes.for_each(|node| fields[node * self.list.len() + row] = Complex64::ZERO);
            }
            layers.add(mesh, kind, &ranks, &fields, factor);
        }
        self.add_closeups(mesh, medium.wavenumber, shift, kinds, &mut layers.matrix);
        layers
    }

    fn add_closeups(&self, mesh: &Mesh, k: Complex64, shift: f64, kinds: &[Layer], matrix: &mut Mat<Complex64>) {
        let Some(nearest) = self.distances.iter().copied().reduce(f64::min) else { return };
        let mut bessels = Vec::new();
        Radial::new(k, [nearest, self.distances.iter().copied().fold(0.0, f64::max)], shift)
            .fill(&self.distances, &mut bessels);
        let (mut kernels, mut sums) = (bessels.into_iter().zip(&self.distances), Vec::new());
        for closeup in &self.closeups {
            let ((panel, sign), target) = (mesh.original(closeup.panel), &self.list[closeup.row]);
            let span = mesh.spans[panel].clone();
            sums.clear();
            sums.resize(span.len(), [Complex64::ZERO; 2]);
            let nodes = closeup.nodes.iter().zip(closeup.weights.chunks_exact(span.len()));
            for ((&[apart, normal], weights), ([k0, k1], distance)) in nodes.zip(kernels.by_ref()) {
                let inverse = distance.recip();
                let (outward, axial) = (target.direction.dot(apart) * inverse, normal.dot(apart) * inverse);
                let bend = (2.0 * outward * axial - target.direction.dot(normal)) * inverse;
                let single = target.of_value * k0 - target.of_slope * k1 * outward;
                let double =
                    k * axial * (target.of_value * k1 - target.of_slope * k0 * outward) - target.of_slope * k1 * bend;
                sums.iter_mut()
                    .zip(weights)
                    .for_each(|(sum, weight)| *sum = [sum[0] + single * weight, sum[1] + double * weight]);
            }
            for (kind, &layer) in kinds.iter().enumerate() {
                for (function, sum) in span.clone().zip(&sums) {
                    matrix[(closeup.row, kind * mesh.functions() + function)] +=
                        sum[usize::from(layer == Layer::Double)] * (sign / TAU);
                }
            }
        }
    }
}

/// The panels and images whose nodes do not serve at `position`.
fn within_reach(mesh: &Mesh, position: Vec2) -> impl Iterator<Item = usize> {
    (0..mesh.panels.len()).filter(move |&index| {
        (position - mesh.panels[index].arc.middle).length_squared() < mesh.remotes[mesh.original(index).0].reach.powi(2)
    })
}

fn nearest_panel(mesh: &Mesh, position: Vec2) -> Option<(usize, Foot)> {
    let near = within_reach(mesh, position).filter(|&index| index < mesh.spans.len());
    let feet = near.map(|index| (index, mesh.panels[index].arc.foot(&Point::free(position))));
    feet.min_by(|a, b| a.1.distance.total_cmp(&b.1.distance))
}

impl Closeup {
    fn new(mesh: &Mesh, index: usize, row: usize, target: &Target) -> Self {
        let (panel, place, accuracy) = (&mesh.panels[index], Point::free(target.position), mesh.accuracy);
        // The slope of a double layer is the small sum of parts that grow as one over the height.
        let power = if target.of_slope == Complex64::ZERO { 0.0 } else { -1.0 };
        let degree = accuracy.degree(panel.arc.length, accuracy.efolds);
        let (mut rule, mut shapes, mut weights) = (Vec::new(), Shapes::ZERO, Vec::new());
        Rules::new(panel, degree, accuracy.efolds + 2.0)
            .fill(&[Focus::beside(panel, panel.arc.foot(&place), power)], &mut rule);
        let nodes = rule.into_iter().map(|node| {
            let point = panel.node(node, &mut shapes);
            weights.extend(&shapes.values[..panel.functions]);
            [place.minus(&point), point.normal]
        });
        Self { row, panel: index, nodes: nodes.collect(), weights }
    }
}

/// Moves a target that is within the skin of a surface out to the skin's edge, and gives the part left on the surface.
fn lift(mesh: &Mesh, row: usize, target: &mut Target) -> Option<Contact> {
    let (index, foot) = nearest_panel(mesh, target.position)?;
    let (panel, length) = (&mesh.panels[index], mesh.panels[index].arc.length);
    let on = panel.arc.near_end(foot.end, foot.share);
    let to_corner = if panel.grading.powers()[foot.end] == 1.0 { 1.0 } else { foot.share };
    let mut skin = SKIN * (to_corner * length).min(mesh.accuracy.top_wavenumber.recip());
    // A rounded position may lie just inside.
    let height = foot.distance.copysign(Point::free(target.position).minus(&on).dot(on.normal));
    let is_clear = |skin: f64| {
        nearest_panel(mesh, on.position() + on.normal * skin).is_none_or(|near| near.1.distance > 0.9 * skin)
    };
    let is_at_corner = foot.distance <= TOUCHING * length && skin <= 10.0 * foot.distance;
    let is_just_inside = height <= 0.0 && foot.distance < SKIN * length;
    let share = if is_at_corner || is_just_inside {
        0.0
    } else {
        while foot.distance < skin && !is_clear(skin) {
            skin /= 4.0;
        }
        (foot.distance < skin).then_some(foot.distance / skin)?
    };
    let scaled = |position: Vec2, by: f64| Target {
        position,
        of_value: target.of_value * by,
        of_slope: target.of_slope * by,
        ..*target
    };
    let contact = scaled(on.position(), 1.0 - share);
    // With no share left it only has to stay off the nodes.
    *target = scaled(on.position() + on.normal * if share > 0.0 { skin } else { 0.0123 * length }, share);
    Some(Contact { row, panel: index, target: contact, normal: on.normal, shapes: shapes_at(panel, foot) })
}

/// The basis functions and their derivatives at a foot.
fn shapes_at(panel: &Panel, foot: Foot) -> Shapes {
    let t = panel.grading.coordinate(foot.fraction());
    // At a corner itself only a continuous density has a value, and no derivative has one.
    let [first, last] = panel.grading.powers().map(|power| if power == 1.0 { 0.0 } else { 1e-4 });
    let inner = t.clamp(first, 1.0 - last);
    let mut shapes = panel.evaluate(inner).1;
    if panel.measure == Measure::Continuous {
        shapes.values = panel.evaluate(t).1.values;
    } else {
        let [(from, before), (to, after)] =
            [(inner - 1e-6).max(0.0), (inner + 1e-6).min(1.0)].map(|t| panel.evaluate(t));
        shapes.slopes =
            std::array::from_fn(|index| (after.values[index] - before.values[index]) / to.minus(&from).length());
    }
    shapes
}
