//! What a body is made of, and the surface impedance that stands in for its interior.

use num_complex::Complex64;

use crate::{EPSILON_0, MU_0, Polarization};

/// The formula for a conductor's normalized surface impedance z(s) = Zs/η.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ImpedanceModel {
    /// √(s ε₀ μr / σ).
    GoodConductor,
    /// √(s ε₀ μr / (σ + s ε₀ εr)).
    Leontovich,
    /// `Leontovich` with the first correction for the curvature of the surface.
    Curved,
}

/// A homogeneous conductor.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Conductor {
    /// σ, in S/m.
    pub conductivity: f64,
    /// εr.
    pub permittivity: f64,
    /// μr.
    pub permeability: f64,
    /// The formula for its surface impedance.
    pub model: ImpedanceModel,
}

/// What a body is made of.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Material {
    /// A perfect electric conductor: z = 0.
    Perfect,
    /// A conductor with loss.
    Conductor(Conductor),
}

impl Conductor {
    /// σ + s ε, in S/m.
    pub fn admittivity(&self, s: Complex64) -> Complex64 {
        self.conductivity + s * (EPSILON_0 * self.permittivity)
    }

    /// γ = √(s μ (σ + s ε)), the interior counterpart of k, in 1/m.
    pub fn propagation(&self, s: Complex64) -> Complex64 {
        (s * (MU_0 * self.permeability)).sqrt() * self.admittivity(s).sqrt()
    }

    /// The good conductor's skin depth √(2/ωμσ) at `frequency` in Hz.
    pub fn skin_depth(&self, frequency: f64) -> f64 {
        (std::f64::consts::PI * frequency * MU_0 * self.permeability * self.conductivity).sqrt().recip()
    }

    /// z(s) of a flat surface, by this conductor's model.
    pub fn flat_impedance(&self, s: Complex64) -> Complex64 {
        let admittivity = match self.model {
            ImpedanceModel::GoodConductor => Complex64::from(self.conductivity),
            ImpedanceModel::Leontovich | ImpedanceModel::Curved => self.admittivity(s),
        };
        (s * (EPSILON_0 * self.permeability) / admittivity).sqrt()
    }

    /// A bounded form of κ/γ: κ/g with g² = (σ + s ε)(s μ + κ²/σ).
    ///
    /// It differs from κ/γ at third order, and is analytic in κ and for Re s > 0. There |g| ≥ |κ|, so the factor
    /// 1 ± κ/2g turns z by at most 30°, and z, which starts within 45° of the real axis, stays passive.
    pub fn bend(&self, s: Complex64, curvature: f64) -> Complex64 {
        let series = s * (MU_0 * self.permeability) + curvature * curvature / self.conductivity;
        curvature / (self.admittivity(s) * series).sqrt()
    }
}

impl Material {
    /// z(s) at a point of the given curvature, for Re s ≥ 0 and s ≠ 0.
    ///
    /// With v the normal part of ∇u/k, the total field obeys u − z v = 0 in TM and v − z u = 0 in TE.
    pub fn impedance(&self, s: Complex64, curvature: f64, polarization: Polarization) -> Complex64 {
        let Self::Conductor(conductor) = self else { return Complex64::ZERO };
        let flat = conductor.flat_impedance(s);
        if !self.depends_on_curvature() || curvature == 0.0 {
            return flat;
        }
        let correction = conductor.bend(s, curvature) / 2.0;
        match polarization {
            Polarization::Tm => flat * (1.0 + correction),
            Polarization::Te => flat * (1.0 - correction),
        }
    }

    /// Whether z varies along a contour.
    pub fn depends_on_curvature(&self) -> bool {
        matches!(self, Self::Conductor(Conductor { model: ImpedanceModel::Curved, .. }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_curved_model_is_bounded_and_passive() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut decade = |from: f64, to: f64| 10f64.powf(from + (to - from) * random.f64());
        for _ in 0..5000 {
            let (conductivity, permittivity, permeability) = (decade(-4.0, 8.0), decade(0.0, 2.0), decade(0.0, 3.0));
            let conductor = Conductor { conductivity, permittivity, permeability, model: ImpedanceModel::Curved };
            let s = Complex64::new(decade(0.0, 10.0), decade(0.0, 12.0));
            let curvature = decade(-2.0, 8.0) - decade(-2.0, 8.0);
            for polarization in [Polarization::Tm, Polarization::Te] {
                let z = Material::Conductor(conductor).impedance(s, curvature, polarization);
                assert!(z.re > 0.0 && z.norm() <= 1.500_001 * conductor.flat_impedance(s).norm());
            }
        }
    }

    #[test]
    fn a_gentle_bend_is_curvature_over_gamma() {
        let conductor =
            Conductor { conductivity: 15.0, permittivity: 3.0, permeability: 2.0, model: ImpedanceModel::Curved };
        let s = Complex64::new(1e8, 6e9);
        let plain = 3.0 / conductor.propagation(s);
        assert!((conductor.bend(s, 3.0) - plain).norm() < plain.norm().powi(3));
    }
}
