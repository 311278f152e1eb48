//! Reflection from a half plane: an image, and what a finite conductivity adds to it.
//!
//! A source is a sum of plane waves: K₀(kP) = ½ ∫ exp(−kP cosh t) dt, where the wave t travels along
//! d = e cosh t + i e⊥ sinh t. The ground multiplies each by R(d·N). The perfect conductor's ∓1 gives the image, and
//! the rest is integrated along sinh(t/2) = w e^(−iψ), w real. ψ is half the turn to the path of steepest descent,
//! which damps the oscillation and still crosses no pole of R.

use std::f64::consts::{FRAC_PI_8, TAU};

use num_complex::Complex64;
use tdmas_geom::HalfPlane;
use tdmas_model::Polarization;

use super::free_space::distance_range;
use super::lanes::{self, ComplexLanes, dispatched};
use super::targets::{LANES, PointSource, Targets};

/// A half plane at one frequency.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reflector {
    /// Where it lies.
    pub plane: HalfPlane,
    /// Which field lies along the axis.
    pub polarization: Polarization,
    /// z at normal incidence.
    pub impedance: Complex64,
    /// 1/n² of a penetrable ground, or zero for the impedance condition.
    pub inverse_index_squared: Complex64,
    /// The relative error allowed in the integral.
    pub accuracy: f64,
}

/// One pair ±t of the trapezoidal rule.
struct Node {
    cosh: Complex64,
    i_sinh: Complex64,
    /// −k (cosh t − 1).
    decay: Complex64,
    weight: Complex64,
}

/// The integral for one block of sources and targets.
struct Integral {
    reflector: Reflector,
    wavenumber: Complex64,
    shift: f64,
    nodes: Vec<Node>,
}

impl Reflector {
    /// R of a perfect conductor.
    pub(super) fn image_sign(&self) -> f64 {
        match self.polarization {
            Polarization::Tm => -1.0,
            Polarization::Te => 1.0,
        }
    }

    /// R for a wave that meets the normal at an angle with this cosine.
    pub(super) fn coefficient(&self, cosine: f64) -> Complex64 {
        if self.impedance == Complex64::ZERO {
            return self.image_sign().into();
        }
        self.image_sign() + self.excess::<true>(cosine.into())
    }

    /// R less the image's sign: 2zc/(zc + 1) in TM and −2z/(c + z) in TE. In a penetrable ground z depends on the
    /// angle of refraction, whose cosine divides it in TM and multiplies it in TE.
    #[inline(always)]
    fn excess<const PENETRABLE: bool>(&self, cosine: Complex64) -> Complex64 {
        let z = self.impedance;
        let (part, rest) = if PENETRABLE {
            let refracted = lanes::sqrt(1.0 - (1.0 - cosine * cosine) * self.inverse_index_squared);
            if self.polarization == Polarization::Tm { (z * cosine, refracted) } else { (z * refracted, cosine) }
        } else if self.polarization == Polarization::Tm {
            (z * cosine, Complex64::ONE)
        } else {
            (z, cosine)
        };
        let sum = part + rest;
        part * sum.conj() * (-2.0 * self.image_sign() / sum.norm_sqr())
    }

    /// Adds the integral for the mirrored sources `images`, times e^(k `shift`).
    pub(super) fn add_excess(
        &self,
        wavenumber: Complex64,
        images: &[PointSource],
        targets: &Targets,
        shift: f64,
        matrix: &mut [Complex64],
    ) {
        if self.impedance != Complex64::ZERO && !matrix.is_empty() {
            let nodes = self.nodes(wavenumber, images, targets);
            integrate(&Integral { reflector: *self, wavenumber, shift, nodes }, images, targets, matrix);
        }
    }

    /// The rule in u, with w = w₀ sinh u. Its error is exp(−2π strip/step) if the integrand is analytic and decays
    /// within `strip` of the real axis.
    fn nodes(&self, wavenumber: Complex64, images: &[PointSource], targets: &Targets) -> Vec<Node> {
        let [nearest, farthest] = distance_range(images, targets);
        let is_te = self.polarization == Polarization::Te;
        // A large z brings the pole of the TE surface wave toward the path.
        let caution = if is_te && self.impedance.norm() > 0.25 { 0.5 } else { 1.0 };
        let (turn, strip) = (caution * wavenumber.arg() / 4.0, 0.9 * caution * FRAC_PI_8);
        let rotation = Complex64::from_polar(1.0, -turn);
        let efolds = 5.0 - self.accuracy.ln();
        let extent = |distance: f64| (efolds / (2.0 * distance * (wavenumber * rotation * rotation).re)).sqrt();
        let lowest = images.iter().map(|image| -self.plane.height(image.position)).fold(f64::INFINITY, f64::min)
            + targets.iter().map(|target| self.plane.height(target.position)).fold(f64::INFINITY, f64::min);
        let z = self.impedance.norm();
        let pole = ((if is_te { z } else { z.recip() }) + (lowest / farthest).max(0.0)) / 2.0;
        let scale = pole.min(extent(farthest) / 3.0).min(0.7);
        let step = TAU * strip / efolds;
        let count = ((1.1 * extent(nearest) / scale).asinh() / step).ceil().min(1e4) as u32;
        let node = |index: u32| {
            let u = (f64::from(index) + 0.5) * step;
            let half_sinh = rotation * (scale * u.sinh());
            let (squared, half_cosh) = (half_sinh * half_sinh, (1.0 + half_sinh * half_sinh).sqrt());
            Node {
                cosh: 1.0 + 2.0 * squared,
                i_sinh: 2.0 * Complex64::I * half_sinh * half_cosh,
                decay: -2.0 * wavenumber * squared,
                weight: rotation * (scale * u.cosh() * step) / half_cosh,
            }
        };
        (0..count).map(node).collect()
    }
}

dispatched!(
    fn integrate(integral: &Integral, images: &[PointSource], targets: &Targets, matrix: &mut [Complex64]) = integrate_body
);

#[inline(always)]
fn integrate_body<const FUSED: bool>(
    integral: &Integral,
    images: &[PointSource],
    targets: &Targets,
    matrix: &mut [Complex64],
) {
    if integral.reflector.inverse_index_squared == Complex64::ZERO {
        sum_waves::<FUSED, false>(integral, images, targets, matrix);
    } else {
        sum_waves::<FUSED, true>(integral, images, targets, matrix);
    }
}

/// A wave along d is sent with the weight 1 + μ a·d, and measured with the weight of_value − of_slope n·d.
#[inline(always)]
fn sum_waves<const FUSED: bool, const PENETRABLE: bool>(
    Integral { reflector, wavenumber, shift, nodes }: &Integral,
    images: &[PointSource],
    targets: &Targets,
    matrix: &mut [Complex64],
) {
    let up = reflector.plane.normal();
    for (image, column) in images.iter().zip(matrix.chunks_mut(targets.count())) {
        for (bundle, rows) in targets.bundles.iter().zip(column.chunks_mut(LANES)) {
            let (mut distances, mut inverses, mut sums) = ([0.0; LANES], [0.0; LANES], ComplexLanes::ZERO);
            for lane in 0..LANES {
                distances[lane] = (bundle.get(lane).position - image.position).length_squared().sqrt();
                inverses[lane] = distances[lane].recip();
            }
            for node in nodes {
                for lane in 0..LANES {
                    let target = bundle.get(lane);
                    let along = (target.position - image.position) * inverses[lane];
                    let mut pair = Complex64::ZERO;
                    for i_sinh in [node.i_sinh, -node.i_sinh] {
                        let cosine = node.cosh * along.dot(up) + i_sinh * along.cross(up);
                        let axial = node.cosh * along.dot(image.axis) + i_sinh * along.cross(image.axis);
                        let normal = node.cosh * along.dot(target.direction) + i_sinh * along.cross(target.direction);
                        pair += reflector.excess::<PENETRABLE>(cosine)
                            * (1.0 + image.dipole * axial)
                            * (target.of_value - target.of_slope * normal);
                    }
                    let wave = lanes::exp::<FUSED>(node.decay * distances[lane]) * node.weight;
                    sums.set(lane, sums.get(lane) + pair * wave);
                }
            }
            for (lane, distance) in distances.iter().enumerate() {
                sums.set(lane, sums.get(lane) * lanes::exp::<FUSED>(wavenumber * (shift - distance)));
            }
            sums.add_to(rows);
        }
    }
}
