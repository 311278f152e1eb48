//! The linear system at one frequency.

use num_complex::Complex64;
use tdmas_model::{LIGHT_SPEED, Material, Polarization, Source};

use super::boundary::{Boundary, Node, Targets};
use super::kernel::{Kernel, Pair};
use super::linear::{self, Factors};
use super::probes::Probe;
use super::rule::MAX_ORDER;
use super::{Paths, soil};
use crate::ground::{Reflector, image_sign, mirrored};
use crate::incident::direct;
use crate::solver::Field;

/// A x = b, and the field at each probe as `known` + `weights` · x.
pub(super) struct System {
    /// A, by columns.
    pub(super) matrix: Vec<Complex64>,
    pub(super) incident: Vec<Complex64>,
    pub(super) weights: Vec<Vec<Field>>,
    known: Vec<Field>,
}

/// A solved [`System`].
pub(super) struct Solved {
    pub(super) unknowns: Vec<Complex64>,
    pub(super) fields: Vec<Field>,
    pub(super) weights: Vec<Vec<Field>>,
}

impl System {
    pub(super) fn new(boundary: &Boundary, paths: &Paths, s: Complex64) -> Self {
        let (problem, k, n) = (boundary.problem, s / LIGHT_SPEED, boundary.nodes.len());
        let (polarization, source) = (problem.polarization, problem.source);
        let kernel = Kernel::new(k, 3.0 * boundary.reach, boundary.near_reach);
        let traces = surface_traces(boundary, s);
        let sign = image_sign(polarization);
        let mut matrix = vec![Complex64::ZERO; n * n];
        for (targets, sign) in boundary.targets.iter().zip([1.0, sign]) {
            let signed: Vec<Pair> = traces.iter().map(|trace| trace.map(|value| value * sign)).collect();
            add_layers(&mut matrix, boundary, targets, &kernel, &signed);
        }
        traces.iter().enumerate().for_each(|(i, [u, _])| matrix[i * n + i] += u / 2.0);

        let reflector = problem.ground.map(|ground| Reflector::new(ground, polarization, false, s));
        let incident = |(index, node): (usize, &Node)| {
            let reflected = match (&reflector, source) {
                (None, _) => Complex64::ZERO,
                (Some(reflector), Source::PlaneWave { .. }) => {
                    reflector.reflected(source, node.position, paths.inbound)[0]
                }
                // The soil's plane waves add what the image lacks.
                (Some(_), _) => direct(source, k, boundary.targets[1].positions[index], paths.inbound)[0] * sign,
            };
            direct(source, k, node.position, paths.inbound)[0] + reflected
        };
        let incident = boundary.nodes.iter().enumerate().map(incident).collect();

        let observe = |((probe, &position), &path): ((&Probe, _), &f64)| match probe {
            Probe::OnSurface(foot) => {
                let step = |[u, v_x, v_y]: Field, factor: Complex64| {
                    [u + k * (v_x * foot.rise.x + v_y * foot.rise.y), v_x, v_y].map(|value| value * factor)
                };
                let advance = (k * (path - paths.inbound)).exp();
                let weights = foot.weights(boundary, k, &traces).into_iter().map(|weight| step(weight, advance));
                (weights.collect(), step(direct(source, k, foot.position, path), -Complex64::ONE))
            }
            Probe::Outside(views) => {
                let mut views =
                    views.iter().map(|view| view.weights(boundary, &kernel, k, path - paths.inbound, &traces));
                let mut weights = views.next().unwrap_or_default();
                if let (Some(ground), Some(image)) = (problem.ground, views.next()) {
                    for (weight, image) in weights.iter_mut().zip(image) {
                        weight
                            .iter_mut()
                            .zip(mirrored(ground, image, sign.into()))
                            .for_each(|(sum, part)| *sum += part);
                    }
                }
                (
                    weights,
                    reflector.as_ref().map_or(Field::default(), |ground| ground.reflected(source, position, path)),
                )
            }
        };
        let (weights, known) = boundary.probes.iter().zip(&problem.probes).zip(&paths.probes).map(observe).unzip();
        let mut system = Self { matrix, incident, weights, known };
        if let Some(ground) = problem.ground.filter(|ground| ground.material != Material::Perfect) {
            soil::add(&mut system, boundary, ground, paths, s, &traces);
        }
        system
    }

    /// b − A `guess`.
    pub(super) fn residual(&self, guess: &[Complex64]) -> Vec<Complex64> {
        linear::residual(&self.matrix, &self.incident, guess, false)
    }

    pub(super) fn solve(self, boundary: &Boundary) -> (Solved, Factors) {
        let mut factors = Factors::new(self.matrix, &boundary.targets[0].positions);
        let unknowns = factors.solve(self.incident, false);
        let field = |(weights, known): (&Vec<Field>, Field)| {
            weights
                .iter()
                .zip(&unknowns)
                .fold(known, |sum, (weight, x)| std::array::from_fn(|c| sum[c] + weight[c] * x))
        };
        let fields = self.weights.iter().zip(self.known).map(field).collect();
        (Solved { unknowns, fields, weights: self.weights }, factors)
    }
}

/// u and f at each node, for a unit unknown.
pub(super) fn surface_traces(boundary: &Boundary, s: Complex64) -> Vec<Pair> {
    let (problem, k) = (boundary.problem, s / LIGHT_SPEED);
    let trace = |node: &Node| {
        let z = problem.bodies[node.body].material.impedance(s, node.curvature, problem.polarization);
        match problem.polarization {
            Polarization::Tm => [z / (k * node.normal.length()), Complex64::ONE],
            Polarization::Te => [Complex64::ONE, z * k * node.normal.length()],
        }
    };
    boundary.nodes.iter().map(trace).collect()
}

/// Adds ∫ (G f − g N·d u) dx over every panel, at every target.
#[multiversion::multiversion(targets("x86_64+avx+avx2"))]
fn add_layers(matrix: &mut [Complex64], boundary: &Boundary, targets: &Targets, kernel: &Kernel, traces: &[Pair]) {
    let (nodes, n) = (&boundary.nodes, boundary.nodes.len());
    let mut is_near = vec![false; boundary.panels.len() * n];
    let mut layers = [Pair::default(); MAX_ORDER];
    for (index, (panel, range)) in boundary.panels.iter().zip(&boundary.ranges).enumerate() {
        for (target, field) in &targets.near[index] {
            is_near[index * n + target] = true;
            field.integrate(panel, kernel, &mut layers[..panel.order()]);
            for (j, [single, double]) in range.clone().zip(&layers) {
                matrix[j * n + target] += single * traces[j][1] - double * traces[j][0];
            }
        }
    }
    // Node i is as far from target j as node j is from target i, so one kernel value serves both entries.
    let weighted: Vec<Pair> = nodes.iter().zip(traces).map(|(node, trace)| trace.map(|v| v * node.weight)).collect();
    for (second, columns) in boundary.ranges.iter().enumerate() {
        for (first, rows) in boundary.ranges[..=second].iter().enumerate() {
            for j in columns.clone() {
                let is_j_far = first != second && !is_near[first * n + j];
                for i in rows.clone() {
                    let is_i_far = !is_near[second * n + i];
                    if !is_i_far && !is_j_far {
                        continue;
                    }
                    let d = targets.positions[i] - nodes[j].position;
                    let [single, g] = kernel.outgoing(d.length_squared().sqrt());
                    if is_i_far {
                        matrix[j * n + i] += single * weighted[j][1] - g * weighted[j][0] * nodes[j].normal.dot(d);
                    }
                    if is_j_far {
                        let projection = nodes[i].normal.dot(targets.positions[j] - nodes[i].position);
                        matrix[i * n + j] += single * weighted[i][1] - g * weighted[i][0] * projection;
                    }
                }
            }
        }
    }
}
