//! The field at a probe, as a weight on each unknown.
//!
//! Near a panel the gradient of the double layer is too singular to integrate. With J a quarter turn, integration by
//! parts makes it −k² ∫ G N u dx + ∫ g Jd u′ dx − [g Jd u].

use num_complex::Complex64;
use tdmas_geom::{Contour, Vec2};
use tdmas_model::Problem;

use super::boundary::Boundary;
use super::kernel::{Kernel, Pair};
use super::panel::Panel;
use crate::solver::Field;

/// A probe nearer than this share of the perimeter is on the surface.
pub(super) const ON_SURFACE: f64 = 1e-9;
/// A probe nearer than this share of a panel's radius would notice that the panel is not quite the contour, and
/// that u jumps a little from one panel to the next.
const CLOSE: f64 = 0.04;
/// Beyond this |k| times the lead, rounding in two separate phases would show.
const SHORT_LEAD: f64 = 60.0;

/// The first probe that lies on a convex corner.
pub(crate) fn probe_on_corner(problem: &Problem) -> Option<usize> {
    let is_on_corner = |contour: &Contour, probe: Vec2| {
        let mut corners = contour.joints().iter().filter(|joint| joint.is_corner() && joint.turn > 0.0);
        corners.any(|corner| (contour.jet(corner.parameter).position - probe).length() < ON_SURFACE * contour.length())
    };
    problem.probes.iter().position(|&probe| problem.bodies.iter().any(|body| is_on_corner(&body.contour, probe)))
}

/// How the field at a probe follows from that on the surfaces.
pub(super) enum Probe {
    /// It is read off a panel, and is the total field.
    OnSurface(Foot),
    /// It is integrated, at the probe and then at its image if there is a ground.
    Outside(Vec<View>),
}

/// A point of a panel.
pub(super) struct Foot {
    panel: usize,
    x: f64,
    pub(super) position: Vec2,
    /// From there to the probe.
    pub(super) rise: Vec2,
}

/// The panels as one point sees them.
pub(super) struct View {
    position: Vec2,
    /// For each panel, the quadrature that stands in for its own rule if it is near.
    near: Vec<Option<Vec<Sample>>>,
}

struct Sample {
    /// d, from the sample to the probe.
    offset: Vec2,
    normal: Vec2,
    /// The weight of each node in u dx and f dx.
    values: Vec<f64>,
    /// Its weight in du.
    slopes: Vec<f64>,
}

impl Probe {
    pub(super) fn new(boundary: &Boundary, mut position: Vec2) -> Self {
        for (body, contour) in boundary.problem.bodies.iter().map(|body| &body.contour).enumerate() {
            let nearest = contour.nearest(position);
            let index =
                boundary.spans.partition_point(|span| (span.body, span.parameters[0]) <= (body, nearest.parameter)) - 1;
            let panel = &boundary.panels[index];
            let x = panel.crowding.unmap(boundary.spans[index].coordinate(nearest.parameter));
            let (foot, rise) = (panel.anchor + panel.at(x).offset, position - nearest.position);
            if nearest.signed_distance < ON_SURFACE * contour.length() {
                let rise = if nearest.signed_distance > 0.0 { rise } else { Vec2::ZERO };
                return Self::OnSurface(Foot { panel: index, x, position: foot, rise });
            }
            if nearest.signed_distance < CLOSE * panel.radius {
                position = foot + rise;
            }
        }
        let image = boundary.problem.ground.map(|ground| ground.plane.mirror(position));
        Self::Outside([position].into_iter().chain(image).map(|point| View::new(boundary, point)).collect())
    }
}

impl Foot {
    /// The weights of the total field. `traces` holds u and f at each node for a unit unknown.
    pub(super) fn weights(&self, boundary: &Boundary, k: Complex64, traces: &[Pair]) -> Vec<Field> {
        let panel = &boundary.panels[self.panel];
        let (values, normal) = (panel.rule.nodes.basis(self.x), panel.at(self.x).normal);
        let (normal, slopes) = (normal / normal.length_squared(), panel.rule.slopes(&values));
        let mut weights = vec![Field::default(); traces.len()];
        for ((node, value), slope) in boundary.ranges[self.panel].clone().zip(values).zip(slopes) {
            let [u, f] = traces[node];
            let (across, along) = (f * value / k, u * slope / k);
            weights[node] = [u * value, across * normal.x - along * normal.y, across * normal.y + along * normal.x];
        }
        weights
    }
}

impl View {
    fn new(boundary: &Boundary, position: Vec2) -> Self {
        let quadrature = |(index, panel): (usize, &Panel)| {
            let target = position - panel.anchor;
            if !panel.is_within(target, 1.3 * panel.rule.far) {
                return None;
            }
            let scaled = |weights: &[f64], factor: f64| weights.iter().map(|weight| weight * factor).collect();
            let inner = panel.graded_rule(target).into_iter().map(|(x, weight)| {
                let (place, basis) = (panel.at(x), panel.rule.nodes.basis(x));
                let (values, slopes) = (scaled(&basis, weight), scaled(&panel.rule.slopes(&basis), weight));
                Sample { offset: target - place.offset, normal: place.normal, values, slopes }
            });
            // Where two panels meet right under the probe, their end terms would magnify the jump in u that the
            // true field lacks. Both are left out.
            let ends = [-1.0, 1.0].into_iter().filter_map(|x| {
                let neighbour = &boundary.panels[neighbour(boundary, index, x > 0.0)];
                let offset = position - if x > 0.0 { neighbour.anchor } else { panel.anchor };
                let basis = panel.rule.nodes.basis(x);
                let sample =
                    Sample { offset, normal: Vec2::ZERO, values: scaled(&basis, 0.0), slopes: scaled(&basis, -x) };
                (offset.length() > CLOSE * panel.radius.min(neighbour.radius)).then_some(sample)
            });
            Some(inner.chain(ends).collect())
        };
        Self { position, near: boundary.panels.iter().enumerate().map(quadrature).collect() }
    }

    /// The weights of the free-space integral, times e^(k · `lead`).
    pub(super) fn weights(
        &self,
        boundary: &Boundary,
        kernel: &Kernel,
        k: Complex64,
        lead: f64,
        traces: &[Pair],
    ) -> Vec<Field> {
        let (advance, over_k) = ((k.norm() * lead.abs() < SHORT_LEAD).then(|| (k * lead).exp()), k.inv());
        let green = |d: Vec2| match advance {
            Some(advance) => kernel.outgoing(d.length()).map(|value| value * advance),
            None => kernel.outgoing_ahead(d.length(), lead),
        };
        let mut weights = vec![Field::default(); traces.len()];
        for (range, near) in boundary.ranges.iter().zip(&self.near) {
            let Some(samples) = near else {
                for index in range.clone() {
                    let (node, [u, f]) =
                        (&boundary.nodes[index], traces[index].map(|trace| trace * boundary.nodes[index].weight));
                    let d = self.position - node.position;
                    let ([single, g], projection) = (green(d), node.normal.dot(d));
                    // g′/r = −(k² G + 2g)/r².
                    let radial = (g * f - (k * k * single + 2.0 * g) * u * (projection / d.length_squared())) * over_k;
                    let normal = g * u * over_k;
                    weights[index] = [
                        g * u * projection - single * f,
                        radial * d.x + normal * node.normal.x,
                        radial * d.y + normal * node.normal.y,
                    ];
                }
                continue;
            };
            for Sample { offset: d, normal, values, slopes } in samples {
                let [single, g] = green(*d);
                let (normal_part, g_over_k) = (-k * single, g * over_k);
                for ((index, value), slope) in range.clone().zip(values).zip(slopes) {
                    let ([u, f], turned) =
                        (traces[index].map(|trace| trace * value), g_over_k * traces[index][0] * slope);
                    let (across, radial) = (normal_part * u, g_over_k * f);
                    weights[index][0] += g * u * normal.dot(*d) - single * f;
                    weights[index][1] += across * normal.x + radial * d.x - turned * d.y;
                    weights[index][2] += across * normal.y + radial * d.y + turned * d.x;
                }
            }
        }
        weights
    }
}

/// The panel after or before one on its closed contour.
fn neighbour(boundary: &Boundary, index: usize, after: bool) -> usize {
    let body = boundary.spans[index].body;
    let [first, end] = [body, body + 1].map(|body| boundary.spans.partition_point(|span| span.body < body));
    first + (index - first + if after { 1 } else { end - first - 1 }) % (end - first)
}
