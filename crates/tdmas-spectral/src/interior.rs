//! A closer stand-in for the inside of a conductor than any of the impedance models.
//!
//! Inside, ∂u/∂n = Λ u on the surface, and the true impedance is kμ/Λ in TM and kμΛ/γ² in TE. For a field that varies
//! as e^(iξl) along a surface of curvature κ, Λ = γ − κ/2 + (ξ² − κ²/4)/2γ + …. The rational forms below agree with that
//! series, and stay of the right size on a wire that is thinner than the skin depth. They give
//! z = z_∞ + (z₀ − z_∞)/(1 + ℓ²ξ²), which one tridiagonal solve applies.

use num_complex::Complex64;
use tdmas_kernels::laplace::{Medium, Reflector};
use tdmas_model::{Body, Conductor, LIGHT_SPEED, Material, Polarization};

use tdmas_panels::Sample;

use crate::setup::Setup;

/// A point of a surface, with what the field inside feels of the shape.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SkinPoint {
    pub(crate) body: usize,
    pub(crate) arc: f64,
    /// The length of contour that it stands for.
    pub(crate) spacing: f64,
    pub(crate) curvature: f64,
    /// The radius of the largest disc inside that touches it.
    pub(crate) disc: f64,
    /// The turn of the joint before it and after it, each with its distance.
    pub(crate) ends: Option<[(f64, f64); 2]>,
}

impl SkinPoint {
    /// At a sample of a mesh, which lies on the body with this index.
    pub(crate) fn at(bodies: &[Body], body: usize, sample: &Sample) -> Self {
        let contour = &bodies[body].contour;
        let (joints, arc, perimeter) = (contour.joints(), contour.arc_at(sample.parameter), contour.length());
        let next = joints.partition_point(|joint| joint.parameter <= sample.parameter);
        let ends = (!joints.is_empty()).then(|| {
            let [before, after] = [next + joints.len() - 1, next].map(|index| &joints[index % joints.len()]);
            [
                (before.turn, (arc - before.arc).rem_euclid(perimeter)),
                (after.turn, (after.arc - arc).rem_euclid(perimeter)),
            ]
        });
        let (disc, curvature) = (contour.inscribed_radius(sample.parameter), sample.surface.curvature);
        Self { body, arc, spacing: sample.length, curvature, disc, ends }
    }
}

/// The true impedance at one point.
#[derive(Debug, Clone, Copy, Default)]
struct Response {
    /// z₀, for a field that is even along the surface.
    uniform: Complex64,
    /// z_∞, for one that varies quickly.
    rapid: Complex64,
    /// ℓ².
    spread: Complex64,
}

/// z of a flat surface at normal incidence, which is kμ/γ.
fn flat_impedance(conductor: &Conductor, s: Complex64, gamma: Complex64) -> Complex64 {
    s * (conductor.permeability / LIGHT_SPEED) / gamma
}

/// The same space with a penetrable ground.
pub(crate) fn true_medium(setup: &Setup, medium: Medium, s: Complex64) -> Medium {
    let Some(Material::Conductor(conductor)) = setup.scenario.ground.map(|ground| ground.material) else {
        return medium;
    };
    let gamma = conductor.propagation(s);
    let (impedance, inverse_index_squared) =
        (flat_impedance(&conductor, s, gamma), (medium.wavenumber / gamma).powi(2));
    Medium { ground: medium.ground.map(|ground| Reflector { impedance, inverse_index_squared, ..ground }), ..medium }
}

fn responses(setup: &Setup, skin: &[SkinPoint], s: Complex64) -> Vec<Response> {
    let mut all = Vec::with_capacity(skin.len());
    for points in skin.chunk_by(|a, b| a.body == b.body) {
        let Material::Conductor(conductor) = setup.scenario.bodies[points[0].body].material else {
            all.resize(all.len() + points.len(), Response::default());
            continue;
        };
        let gamma = conductor.propagation(s);
        let flat = flat_impedance(&conductor, s, gamma);
        let mut last: Option<([f64; 2], Response)> = None;
        all.extend(points.iter().map(|point| {
            let shape = felt_shape(point, gamma.norm_sqr().sqrt());
            let is_same =
                |earlier: [f64; 2]| (earlier[0] - shape[0]).abs() <= 1e-14 * shape[0].abs() && earlier[1] == shape[1];
            let known = last.filter(|(earlier, _)| is_same(*earlier));
            last.insert(known.unwrap_or_else(|| (shape, response(setup.scenario.polarization, flat, gamma, shape)))).1
        }));
    }
    all
}

/// The curvature, with each corner's turn spread over a skin depth, and the thickness of the wall.
fn felt_shape(point: &SkinPoint, attenuation: f64) -> [f64; 2] {
    let SkinPoint { disc, mut curvature, .. } = *point;
    let side: f64 = point.ends.iter().flatten().map(|end| end.1).sum();
    let width = attenuation.recip().min(disc.max(side)).max(point.spacing / 2.0);
    // Where the disc is the circle of curvature, or is wedged in a blunt corner, the curvature tells all.
    let flatness = 1.0 - curvature * disc;
    let mut is_wall = flatness > 0.1;
    for (turn, distance) in point.ends.into_iter().flatten() {
        curvature += turn / (2.0 * width) * (-distance / width).exp();
        is_wall &= turn <= 0.0 || distance > 1.5 * disc;
    }
    [curvature, if is_wall { 2.0 * disc / flatness.min(1.0) } else { f64::INFINITY }]
}

fn response(
    polarization: Polarization,
    flat: Complex64,
    gamma: Complex64,
    [curvature, thickness]: [f64; 2],
) -> Response {
    let bend = curvature / gamma;
    // Λ/γ for ξ = 0: like I₁/I₀ where convex, and like K₁/K₀ where concave.
    let even = if curvature > 0.0 {
        let weight = 0.75 + 1.5 / (1.0 + 0.125 / bend.norm_sqr());
        (bend / 2.0 + (1.0 + weight * bend * bend).sqrt()).inv()
    } else {
        1.0 - bend / 2.0 - bend * bend / (8.0 - 4.0 * bend)
    };
    let half_rise_squared = 1.0 + bend * bend / 4.0;
    let steep = even + 2.0 * half_rise_squared.sqrt();
    let spread = (4.0 * half_rise_squared * gamma * gamma).inv();
    // A wall that the field gets through has coth(γt/2) times the impedance.
    let leak = if gamma.re * thickness < 40.0 { (-gamma * thickness).exp() } else { Complex64::ZERO };
    let flat = flat * (1.0 + leak) / (1.0 - leak);
    match polarization {
        Polarization::Tm => Response { uniform: flat / even, rapid: flat / steep, spread: spread * steep / even },
        Polarization::Te => Response { uniform: flat * even, rapid: flat * steep, spread },
    }
}

/// The true impedance as an operator along all contours.
pub(crate) struct TrueImpedance {
    responses: Vec<Response>,
    loops: Vec<Loop>,
}

/// 1 − ℓ² d²/dl² on one contour, factored. The contour is walked twice, from half a turn before its start, so that
/// the free ends are far from the points that are kept.
struct Loop {
    first: usize,
    count: usize,
    /// For each row the weights of the row before, of the right-hand side, and of the row after.
    rows: Vec<[Complex64; 3]>,
}

impl Loop {
    fn index(&self, row: usize) -> usize {
        // The same as a remainder, which would cost as much as the rest of a sweep.
        let along = row + self.count - self.count / 2;
        self.first + along - self.count * (usize::from(along >= self.count) + usize::from(along >= 2 * self.count))
    }
}

impl TrueImpedance {
    /// `skin` goes round each body in turn.
    pub(crate) fn new(setup: &Setup, skin: &[SkinPoint], s: Complex64) -> Self {
        let (responses, mut loops) = (responses(setup, skin, s), Vec::<Loop>::new());
        for points in skin.chunk_by(|a, b| a.body == b.body) {
            let first = loops.last().map_or(0, |last| last.first + last.count);
            let mut turn = Loop { first, count: points.len(), rows: Vec::with_capacity(2 * points.len()) };
            let perimeter = setup.scenario.bodies[points[0].body].contour.length();
            let (mut before, mut carried) = (f64::INFINITY, Complex64::ZERO);
            for row in 0..2 * turn.count {
                let gap = skin[turn.index(row + 1)].arc - skin[turn.index(row)].arc;
                let after = if row + 1 == 2 * turn.count { f64::INFINITY } else { gap.rem_euclid(perimeter) };
                let cell = if before.max(after).is_finite() { before.midpoint(after) } else { before.min(after) };
                let [lower, upper] = [before, after].map(|gap| responses[turn.index(row)].spread / (cell * gap));
                let inverse = (1.0 + upper + lower * (1.0 - carried)).inv();
                (before, carried) = (after, upper * inverse);
                turn.rows.push([lower * inverse, inverse, carried]);
            }
            loops.push(turn);
        }
        Self { responses, loops }
    }

    /// z₀ at every point, unless the `modelled` impedances are close enough to stand in for it.
    pub(crate) fn uniform_if_far_from(&self, modelled: &[Complex64]) -> Option<Vec<Complex64>> {
        let uniform = self.responses.iter().map(|response| response.uniform);
        let is_far = uniform.clone().zip(modelled).any(|(truth, z)| (truth - z).norm_sqr() > 0.1 * z.norm_sqr());
        is_far.then(|| uniform.collect())
    }

    /// What z makes of a field beyond what the `modelled` impedances do.
    pub(crate) fn surplus(&self, field: &[Complex64], modelled: &[Complex64]) -> Vec<Complex64> {
        self.apply(field)
            .into_iter()
            .zip(field.iter().zip(modelled))
            .map(|(truer, (value, z))| truer - value * z)
            .collect()
    }

    /// z applied to a field that is given at every point.
    pub(crate) fn apply(&self, field: &[Complex64]) -> Vec<Complex64> {
        let mut result = vec![Complex64::ZERO; field.len()];
        for turn in &self.loops {
            let mut value = Complex64::ZERO;
            let sweep = turn.rows.iter().enumerate().map(|(row, [lower, own, _])| {
                value = lower * value + own * field[turn.index(row)];
                value
            });
            let swept: Vec<Complex64> = sweep.collect();
            let (kept, mut smooth) = (turn.count / 2..turn.count / 2 + turn.count, Complex64::ZERO);
            for row in (kept.start..turn.rows.len()).rev() {
                smooth = swept[row] + turn.rows[row][2] * smooth;
                let index = turn.index(row);
                if kept.contains(&row) {
                    let Response { uniform, rapid, .. } = self.responses[index];
                    result[index] = rapid * field[index] + (uniform - rapid) * smooth;
                }
            }
        }
        result
    }
}
