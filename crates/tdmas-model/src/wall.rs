//! A thin wall, and the condition that joins the fields on its two faces.

use num_complex::Complex64;
use tdmas_geom::Curve;

use crate::{Conductor, EPSILON_0, ETA_0, ImpedanceModel, LIGHT_SPEED, MU_0, Polarization};

/// Past this many nepers a wall lets nothing through. It keeps the products of several such factors in range.
const OPAQUE_NEPERS: f64 = 160.0;

/// What a wall is made of.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum WallMaterial {
    /// A perfect electric conductor.
    Perfect,
    /// A film of no thickness, by its resistance in Ω per square.
    Film(f64),
    /// A homogeneous medium, whose conductivity may be zero. Its `model` only says whether displacement current counts.
    Slab(Conductor),
}

/// A wall along a curve. It takes no room: its thickness acts only through its [`Admittance`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Wall {
    /// Its middle line.
    pub curve: Curve,
    /// What it is made of.
    pub material: WallMaterial,
    /// In m. Positive for a slab, and zero for a film.
    pub thickness: f64,
}

/// The condition at a wall. With u₊ and u₋ the total field on its faces, and each v taken away from the wall,
///
/// ```text
/// v₊ + v₋ = even (u₊ + u₋)        v₊ − v₋ = odd (u₊ − u₋)
/// ```
///
/// A slab has y tanh(γt/2) and y coth(γt/2), where y is its wave impedance over η in TE, and the inverse in TM.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Admittance {
    /// `None` if it is infinite, so that u₊ + u₋ = 0.
    pub even: Option<Complex64>,
    /// `None` if it is infinite, so that u₊ = u₋.
    pub odd: Option<Complex64>,
    /// (`odd` − `even`)/2, with its own digits however small it is. It alone joins the faces. Zero if either is `None`.
    pub across: Complex64,
}

impl Wall {
    /// A wall with all of its parts.
    pub fn new(curve: Curve, material: WallMaterial, thickness: f64) -> Self {
        Self { curve, material, thickness }
    }

    /// For a slab: γ, the propagation constant inside, and what divides ∂u/∂n there to make it continuous, which is
    /// μr in TM and the complex εr in TE.
    pub fn interior(&self, s: Complex64, polarization: Polarization) -> Option<[Complex64; 2]> {
        let WallMaterial::Slab(medium) = self.material else { return None };
        let is_static = medium.model == ImpedanceModel::GoodConductor;
        let admittivity = if is_static { medium.conductivity.into() } else { medium.admittivity(s) };
        let contrast = match polarization {
            Polarization::Tm => medium.permeability.into(),
            Polarization::Te => admittivity / (s * EPSILON_0),
        };
        Some([(s * (MU_0 * medium.permeability)).sqrt() * admittivity.sqrt(), contrast])
    }

    /// The condition at s, which is not zero and has Re s ≥ 0. Which of its parts are `None` does not depend on s.
    pub fn admittance(&self, s: Complex64, polarization: Polarization) -> Admittance {
        let (zero, is_tm) = (Complex64::ZERO, polarization == Polarization::Tm);
        let Some([gamma, contrast]) = self.interior(s, polarization) else {
            let (even, odd, across) = match self.material {
                WallMaterial::Film(resistance) if is_tm => (Some((ETA_0 / (2.0 * resistance)).into()), None, zero),
                WallMaterial::Film(resistance) => {
                    (Some(zero), Some((2.0 * resistance / ETA_0).into()), (resistance / ETA_0).into())
                }
                _ if is_tm => (None, None, zero),
                _ => (Some(zero), Some(zero), zero),
            };
            return Admittance { even, odd, across };
        };
        let (own, depth) = (gamma * LIGHT_SPEED / (s * contrast), gamma * self.thickness);
        if !(depth.re < OPAQUE_NEPERS) {
            return Admittance { even: Some(own), odd: Some(own), across: zero };
        }
        let half = (depth / 2.0).sinh() / (depth / 2.0).cosh();
        Admittance { even: Some(own * half), odd: Some(own / half), across: own / depth.sinh() }
    }

    /// μσt², in s. A step in the field on one face shows on the other as exp(−μσt²/4τ) after a time τ.
    /// It is infinite for a perfect conductor.
    pub fn diffusion_time(&self) -> f64 {
        match self.material {
            WallMaterial::Perfect => f64::INFINITY,
            WallMaterial::Film(_) => 0.0,
            WallMaterial::Slab(medium) => MU_0 * medium.permeability * medium.conductivity * self.thickness.powi(2),
        }
    }
}

#[cfg(test)]
mod tests {
    use tdmas_geom::Contour;

    use super::*;
    use crate::Material;

    fn wall(material: WallMaterial, thickness: f64) -> Wall {
        Wall::new(Contour::circle(1.0).unwrap().into(), material, thickness)
    }

    const METAL: Conductor =
        Conductor { conductivity: 1e6, permittivity: 1.0, permeability: 1.0, model: ImpedanceModel::Leontovich };

    fn is_near(found: Option<Complex64>, expected: Complex64) -> bool {
        found.is_some_and(|found| (found - expected).norm() < 1e-6 * expected.norm())
    }

    #[test]
    fn a_thick_slab_has_the_surface_impedance_and_a_thin_one_is_a_film() {
        let s = Complex64::new(1e6, 1e8);
        let impedance = Material::Conductor(METAL).impedance(s, 0.0, Polarization::Te);
        for thickness in [3e-3, 1.0] {
            let [tm, te] = [Polarization::Tm, Polarization::Te]
                .map(|polarization| wall(WallMaterial::Slab(METAL), thickness).admittance(s, polarization));
            assert!(is_near(tm.even, impedance.inv()) && is_near(te.odd, impedance));
            assert!(te.across.norm() < 1e-9 * impedance.norm());
        }
        let [thin, film] = [wall(WallMaterial::Slab(METAL), 1e-8), wall(WallMaterial::Film(100.0), 0.0)];
        assert!(is_near(thin.admittance(s, Polarization::Tm).even, film.admittance(s, Polarization::Tm).even.unwrap()));
        let [thin, film] = [thin, film].map(|wall| wall.admittance(s, Polarization::Te));
        assert!(is_near(thin.odd, film.odd.unwrap()) && is_near(Some(thin.across), film.across));
    }
}
