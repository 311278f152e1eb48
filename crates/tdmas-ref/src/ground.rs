//! The reflection from a half plane.
//!
//! A plane wave whose angle from the normal has sine σ and cosine χ is reflected by the factor R(σ, χ). A line
//! current is a sum of such waves. With its image at distance ρ and angle φ from the normal, its reflection is
//! ½ ∫ R e^(−kρ cosh τ) dτ, where χ = cosh(τ + iφ) and σ = −i sinh(τ + iφ). That is Sommerfeld's integral on a path
//! through its saddle point, so that far probes and probes on the surface lose no digits.

use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_model::{Cost, EPSILON_0, Ground, LIGHT_SPEED, Material, Polarization, Problem, Source};

use crate::gauss::integrate;
use crate::incident::direct;
use crate::solver::{Field, Response, Solver};
use crate::time::Line;

/// The integral ends where its exponential has fallen to e to minus this.
const DECAY: f64 = 38.0;
/// The time that an integral takes whose path does not oscillate, in s.
const SECONDS_PER_INTEGRAL: f64 = 6e-5;

/// The ground's surface at one frequency.
pub(crate) struct Reflector {
    ground: Ground,
    polarization: Polarization,
    k: Complex64,
    law: Law,
}

enum Law {
    Impedance(Complex64),
    Penetrable {
        /// n = γ/k.
        index: Complex64,
        /// μr in TM, and the complex εr in TE.
        contrast: Complex64,
        /// The direction of n − 1, in which the branch cut leaves σ = n.
        cut: Complex64,
    },
}

impl Reflector {
    pub(crate) fn new(ground: Ground, polarization: Polarization, penetrable: bool, s: Complex64) -> Self {
        let k = s / LIGHT_SPEED;
        let law = match ground.material {
            Material::Conductor(soil) if penetrable => {
                let permittivity = soil.admittivity(s) / (s * EPSILON_0);
                let contrast = if polarization == Polarization::Tm { soil.permeability.into() } else { permittivity };
                let index = (permittivity * soil.permeability).sqrt();
                Law::Penetrable { index, contrast, cut: Complex64::cis((index - 1.0).arg()) }
            }
            material => Law::Impedance(material.impedance(s, 0.0, polarization)),
        };
        Self { ground, polarization, k, law }
    }

    /// R(σ, χ).
    pub(crate) fn factor(&self, sine: Complex64, cosine: Complex64) -> Complex64 {
        let (above, below) = match (&self.law, self.polarization) {
            (&Law::Impedance(z), Polarization::Tm) => (z * cosine, Complex64::ONE),
            (&Law::Impedance(z), Polarization::Te) => (cosine, z),
            (&Law::Penetrable { index, contrast, cut }, _) => {
                (contrast * cosine, cut.sqrt() * ((index - sine) * cut.conj()).sqrt() * (index + sine).sqrt())
            }
        };
        (above - below) / (above + below)
    }

    /// The reflection of `source` at `point`, times e^(k · `path`).
    pub(crate) fn reflected(&self, source: Source, point: Vec2, path: f64) -> Field {
        let plane = self.ground.plane;
        let factor = match source {
            _ if self.ground.material == Material::Perfect => image_sign(self.polarization).into(),
            Source::PlaneWave { direction } => {
                self.factor(direction.dot(plane.tangent()).abs().into(), direction.dot(plane.normal()).abs().into())
            }
            Source::LineCurrent { position } => {
                let offset = point - plane.mirror(position);
                let along = plane.tangent() * offset.dot(plane.tangent()).signum();
                let [u, v_along, v_up] = self.sommerfeld(offset.dot(along), offset.dot(plane.normal()));
                let delay = (self.k * (path - reflected_path(self.ground, source, point))).exp();
                let up = plane.normal();
                return [u, v_along * along.x + v_up * up.x, v_along * along.y + v_up * up.y].map(|v| v * delay);
            }
        };
        mirrored(self.ground, direct(source, self.k, plane.mirror(point), path), factor)
    }

    /// u and v at `along` ≥ 0 and `up` from the image, times e^(kρ).
    fn sommerfeld(&self, along: f64, up: f64) -> Field {
        let distance = along.hypot(up);
        let (sine, cosine) = (along / distance, up.max(0.0) / distance);
        // Each leg is a ray of p = sinh(τ/2), with p² turned back by an angle that makes e^(−2kρp²) decay. These
        // angles pass no pole of R, and leave the branch cut between the legs.
        let backward = match self.law {
            Law::Impedance(_) => self.k.arg() / 2.0,
            Law::Penetrable { cut, .. } => -cut.arg() / 2.0,
        };
        let legs = [(1.0, self.k.arg()), (-1.0, backward)].map(|(side, turn)| {
            let ray = Complex64::cis(-turn / 2.0);
            let rate = self.k * ray * ray * (2.0 * distance);
            let end = (DECAY / rate.re).sqrt().asinh();
            let cycles = DECAY * (rate.im / rate.re).abs() / std::f64::consts::TAU;
            integrate(end, 2 + (cycles / 2.0 + end / 2.0) as usize, |t| {
                // |p| = sinh t spreads the slow tail of a small kρ evenly.
                let size = t.sinh();
                let p = ray * (side * size);
                let root = (1.0 + p * p).sqrt();
                let (cosh, i_sinh) = (1.0 + 2.0 * p * p, 2.0 * Complex64::I * p * root);
                let (sigma, chi) = (cosh * sine - i_sinh * cosine, cosh * cosine + i_sinh * sine);
                let wave = self.factor(sigma, chi) * (-rate * (size * size)).exp() * ray / root * size.hypot(1.0);
                [wave, -sigma * wave, -chi * wave]
            })
        });
        std::array::from_fn(|c| legs[0][c] + legs[1][c])
    }
}

/// R of a perfect conductor.
pub(crate) fn image_sign(polarization: Polarization) -> f64 {
    if polarization == Polarization::Tm { -1.0 } else { 1.0 }
}

/// `factor` times the mirror image of a field.
pub(crate) fn mirrored(ground: Ground, [u, v_x, v_y]: Field, factor: Complex64) -> Field {
    let normal = ground.plane.normal();
    let across = (v_x * normal.x + v_y * normal.y) * 2.0;
    [u, v_x - across * normal.x, v_y - across * normal.y].map(|value| value * factor)
}

/// How far the wave that the ground reflects has travelled at `point`.
pub(crate) fn reflected_path(ground: Ground, source: Source, point: Vec2) -> f64 {
    let image = ground.plane.mirror(point);
    match source {
        Source::PlaneWave { direction } => direction.dot(image),
        Source::LineCurrent { position } => (image - position).length(),
    }
}

/// The solver for a problem with a ground and no other body.
pub(crate) struct BareGround<'a> {
    problem: &'a Problem,
    ground: Ground,
    penetrable: bool,
}

impl<'a> BareGround<'a> {
    /// None if there is no ground.
    pub(crate) fn new(problem: &'a Problem, penetrable: bool) -> Option<Self> {
        Some(Self { problem, ground: problem.ground?, penetrable })
    }
}

impl Solver for BareGround<'_> {
    fn paths(&self) -> Vec<f64> {
        self.problem.probes.iter().map(|&probe| reflected_path(self.ground, self.problem.source, probe)).collect()
    }

    fn cost(&self, line: &Line) -> Cost {
        let s = line.at(line.count / 2);
        let each = match (self.problem.source, Reflector::new(self.ground, Polarization::Tm, self.penetrable, s).law) {
            (Source::PlaneWave { .. }, _) => 1e-7,
            (_, Law::Impedance(_)) => SECONDS_PER_INTEGRAL,
            // In a ground of little loss the backward leg can hardly turn, and oscillates.
            (_, Law::Penetrable { cut, .. }) => SECONDS_PER_INTEGRAL * (1.0 + (s.arg() + cut.arg() / 2.0).tan() / 2.0),
        };
        Cost { seconds: each * self.problem.probes.len() as f64, bytes: 0.0 }
    }

    fn size(&self, _: &Line) -> String {
        format!("the ground is seen from {} probes", self.problem.probes.len())
    }

    fn response(&self) -> Response<'_> {
        let paths = self.paths();
        Box::new(move |s| {
            let reflector = Reflector::new(self.ground, self.problem.polarization, self.penetrable, s);
            let probes = self.problem.probes.iter().zip(&paths);
            probes.map(|(&probe, &path)| reflector.reflected(self.problem.source, probe, path)).collect()
        })
    }
}

#[cfg(test)]
mod tests {
    use tdmas_geom::HalfPlane;
    use tdmas_model::{Conductor, ImpedanceModel};

    use super::*;

    /// ∫ R e^(iλx − κy)/2κ dλ along the real axis, with κ² = λ² + k² and principal roots.
    fn on_the_real_axis(reflector: &Reflector, along: f64, up: f64) -> Field {
        let k = reflector.k;
        integrate(k.norm() + 40.0 / up, 50, |lambda| {
            let kappa = (k * k + lambda * lambda).sqrt();
            let factor = match reflector.law {
                Law::Impedance(_) => reflector.factor(Complex64::ZERO, kappa / k),
                Law::Penetrable { index, contrast, .. } => {
                    let below = ((index * k).powi(2) + lambda * lambda).sqrt();
                    (contrast * kappa - below) / (contrast * kappa + below)
                }
            };
            let wave = factor * (k * along.hypot(up) - kappa * up).exp() / kappa;
            let (sin, cos) = (lambda * along).sin_cos();
            [wave * cos, -wave * sin * lambda / k, -wave * cos * kappa / k]
        })
    }

    #[test]
    fn the_bent_path_crosses_no_pole_and_no_cut() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut decade = |from: f64, to: f64| 10f64.powf(from + (to - from) * random.f64());
        for case in 0..600 {
            let soil = Conductor {
                conductivity: decade(-4.0, 4.0),
                permittivity: decade(-0.5, 1.9).max(1.0),
                permeability: decade(-2.0, 2.0).max(1.0),
                model: [ImpedanceModel::GoodConductor, ImpedanceModel::Leontovich][case / 4 % 2],
            };
            let ground = Ground { plane: HalfPlane::new(0.0, Vec2::ZERO), material: Material::Conductor(soil) };
            let s = Complex64::new(decade(7.5, 9.0), decade(7.0, 10.0));
            let reflector = Reflector::new(ground, [Polarization::Tm, Polarization::Te][case % 2], case % 4 > 1, s);
            let (along, up) = (decade(-2.0, 0.2), decade(-2.0, 0.0));
            let (bent, plain) = (reflector.sommerfeld(along, up), on_the_real_axis(&reflector, along, up));
            let error: f64 = (0..3).map(|c| (bent[c] - plain[c]).norm()).sum();
            let size: f64 = plain.iter().map(|value| value.norm()).sum();
            assert!(error < 1e-8 * size + 1e-11, "case {case}: {error:e} of {size:e} for {soil:?}, {s}, {along}, {up}");
        }
    }
}
