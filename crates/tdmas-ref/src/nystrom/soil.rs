//! What a lossy ground adds to the images in a perfect one.
//!
//! With x along the ground, y above it and κ² = λ² + k², the Green's function gains
//! ∫ (R − R_perfect) e^(iλ(x − x′) − κ(y + y′))/4πκ dλ. The integrand is a product of one factor for the target and one
//! for the source, so a quadrature in λ turns the whole correction into a matrix product.

use std::f64::consts::{PI, TAU};

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};
use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_model::{Ground, LIGHT_SPEED, Material, Problem, Source};

use super::boundary::Boundary;
use super::kernel::Pair;
use super::mesh::Mesh;
use super::probes::Probe;
use super::system::System;
use super::{FLOPS, Paths};
use crate::gauss::sixteen_points;
use crate::ground::{Reflector, image_sign};
use crate::time::Line;

/// A wave that has decayed by e to minus this on its way to a point and back does not reach the point.
const DECAY: f64 = 28.0;
/// The most radians that sixteen points integrate to rounding error.
const PHASE: f64 = 20.0;
/// How many intervals of λ make one matrix product.
const BATCH: usize = 6;

/// The nodes, the probes and a line current, in the ground's frame.
struct Scene {
    nodes: Vec<Vec2>,
    others: Vec<Vec2>,
    lowest: f64,
}

impl Scene {
    fn new(problem: &Problem, ground: Ground, nodes: impl Iterator<Item = Vec2>) -> Self {
        let nodes: Vec<Vec2> = nodes.map(|point| ground.plane.to_local(point)).collect();
        let mut others: Vec<Vec2> = problem.probes.iter().map(|&probe| ground.plane.to_local(probe)).collect();
        if let Source::LineCurrent { position } = problem.source {
            others.push(ground.plane.to_local(position));
        }
        let lowest = nodes.iter().chain(&others).map(|point| point.y).fold(f64::INFINITY, f64::min).max(0.0);
        Self { nodes, others, lowest }
    }

    /// The indices of the `points` that a wave with Re κ = `rate` reaches.
    fn reached(&self, points: &[Vec2], rate: f64) -> Vec<usize> {
        (0..points.len()).filter(|&i| rate * (points[i].y + self.lowest) < DECAY).collect()
    }

    /// The longest ways along the ground, and down to it and back, among the points that such a wave reaches.
    fn extent(&self, rate: f64) -> Vec2 {
        let points = || self.nodes.iter().chain(&self.others).filter(|point| rate * (point.y + self.lowest) < DECAY);
        let most = |measure: fn(&Vec2) -> f64| points().map(measure).fold(f64::NEG_INFINITY, f64::max);
        Vec2::new(most(|point| point.x) + most(|point| -point.x), 2.0 * most(|point| point.y))
    }
}

/// The time that the correction takes at one frequency with `unknowns` unknowns, if the ground is lossy.
pub(super) fn seconds(problem: &Problem, mesh: &Mesh, unknowns: f64, line: &Line) -> Option<f64> {
    let ground = problem.ground.filter(|ground| ground.material != Material::Perfect)?;
    let points = mesh.spans.iter().flat_map(|span| {
        let contour = &problem.bodies[span.body].contour;
        (0..span.order).map(move |i| contour.jet(span.parameter((2 * i + 1) as f64 / span.order as f64 - 1.0)).position)
    });
    let scene = Scene::new(problem, ground, points);
    let per_wave = |nodes: f64| nodes * (8.0 * (nodes + 3.0 * scene.others.len() as f64) / FLOPS + 3e-8);
    let (extent, waves_per_radian) = (scene.extent(0.0), 32.0 / PHASE);
    let mut rate = line.top_wavenumber() / 2.0;
    let mut seconds = (250.0 + waves_per_radian * rate * (extent.x + extent.y)) * per_wave(unknowns);
    for _ in 0..60 {
        let share = scene.reached(&scene.nodes, rate).len() as f64 / scene.nodes.len() as f64;
        if share > 0.0 {
            seconds += (32.0 + waves_per_radian * rate * scene.extent(rate).x) * per_wave(share * unknowns);
        }
        rate *= 2.0;
    }
    Some(seconds)
}

/// Adds the correction to the matrix, to a line current's incident field, and to the weights at the probes.
pub(super) fn add(
    system: &mut System,
    boundary: &Boundary,
    ground: Ground,
    paths: &Paths,
    s: Complex64,
    traces: &[Pair],
) {
    let (problem, k, n) = (boundary.problem, s / LIGHT_SPEED, boundary.nodes.len());
    let scene = Scene::new(problem, ground, boundary.nodes.iter().map(|node| node.position));
    let (tangent, normal) = (ground.plane.tangent(), ground.plane.normal());
    let (reflector, perfect) =
        (Reflector::new(ground, problem.polarization, false, s), image_sign(problem.polarization));
    let kappa = |lambda: f64| (k * k + lambda * lambda).sqrt();
    let mut lambda = 0.0;
    loop {
        let rate = kappa(lambda).re;
        let (nodes, extent) = (scene.reached(&scene.nodes, rate), scene.extent(rate));
        if nodes.is_empty() {
            return;
        }
        // Each wave is (iλ, κ, its weight), for both signs of λ. Intervals shrink toward the branch point at −ik.
        let mut waves = Vec::new();
        for _ in 0..BATCH {
            let mut width = (lambda - k.im).hypot(k.re) * if lambda < k.im { 0.8 } else { 1.5 };
            while width * extent.x + (kappa(lambda + width) - kappa(lambda)).norm() * extent.y > PHASE {
                width *= 0.8;
            }
            for (lambda, weight) in sixteen_points(lambda, lambda + width) {
                let (along, up) = (Complex64::new(0.0, lambda), kappa(lambda));
                let weight = (reflector.factor(along / k, up / k) - perfect) * weight / (4.0 * PI * up);
                waves.extend([(along, up, weight), (-along, up, weight)]);
            }
            lambda += width;
        }
        // Positions along the ground count from a node, so that a distant origin costs no digits.
        let wave_at = |wave: usize, point: Vec2| {
            let exponent = waves[wave].0 * (point.x - scene.nodes[0].x) - waves[wave].1 * point.y;
            if exponent.re > -4.0 * DECAY { exponent.exp() } else { Complex64::ZERO }
        };
        let rising = Mat::from_fn(nodes.len(), waves.len(), |row, wave| wave_at(wave, scene.nodes[nodes[row]]));
        // What each unknown sends down. The source's factor is the target's for the opposite λ.
        let falling = Mat::from_fn(nodes.len(), waves.len(), |row, wave| {
            let (node, [u, f], (along, up, weight)) = (&boundary.nodes[nodes[row]], traces[nodes[row]], waves[wave]);
            let slope = along * node.normal.dot(tangent) + up * node.normal.dot(normal);
            -(slope * u + f) * rising[(row, wave ^ 1)] * weight * node.weight
        });
        let coupling = product(&rising, &falling);
        for (column, &j) in nodes.iter().enumerate() {
            nodes.iter().enumerate().for_each(|(row, &i)| system.matrix[j * n + i] -= coupling[(row, column)]);
        }
        for other in scene.reached(&scene.others, rate) {
            let point = scene.others[other];
            match boundary.probes.get(other) {
                Some(Probe::OnSurface(_)) => {}
                Some(Probe::Outside(_)) => {
                    let advance = (k * (paths.probes[other] - paths.inbound)).exp();
                    let seen = Mat::from_fn(3, waves.len(), |component, wave| {
                        let (along, up) = (waves[wave].0 / k, -waves[wave].1 / k);
                        let factors =
                            [Complex64::ONE, along * tangent.x + up * normal.x, along * tangent.y + up * normal.y];
                        factors[component] * wave_at(wave, point) * advance
                    });
                    let weights = product(&seen, &falling);
                    for (column, &j) in nodes.iter().enumerate() {
                        (0..3).for_each(|c| system.weights[other][j][c] += weights[(c, column)]);
                    }
                }
                // The line current, whose field is 2π G.
                None => {
                    let sent = Mat::from_fn(1, waves.len(), |_, wave| wave_at(wave ^ 1, point) * waves[wave].2 * TAU);
                    let received = product(&rising, &sent);
                    nodes.iter().enumerate().for_each(|(row, &i)| system.incident[i] += received[(row, 0)]);
                }
            }
        }
    }
}

/// `left` times the transpose of `right`.
fn product(left: &Mat<Complex64>, right: &Mat<Complex64>) -> Mat<Complex64> {
    let mut result = Mat::zeros(left.nrows(), right.nrows());
    matmul(&mut result, Accum::Replace, left, right.transpose(), Complex64::ONE, Par::Seq);
    result
}
