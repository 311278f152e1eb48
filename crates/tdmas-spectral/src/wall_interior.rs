//! How a real wall differs from its condition, to first order in its thickness t.
//!
//! The real one fills t/2 on each side of the curve, where the condition leaves vacuum. Its faces also differ in length where
//! it bends, and the field inside it varies along it. With p the flux away from a face, ′ the derivative along it, κ its own
//! curvature, and m = μr in TM and εr in TE, the weak form gains, on each face and for a test function w,
//!
//! ```text
//! (t/2)(p p_w − k² u w − u′ w′) + [κ (γt coth γt − 1)/2 · u w + (I₁₁ u′ + I₁₂ u′_other) w′]/m
//! ```
//!
//! where the I are the integrals across the wall of the products of the two faces' profiles sinh γx / sinh γt.

use num_complex::Complex64;
use tdmas_model::{LIGHT_SPEED, Polarization, Wall};
use tdmas_panels::Face;

/// Below this |γt| the closed forms cancel, and their series serve.
const SMALL_DEPTH: f64 = 0.02;
/// Past this many nepers the faces are taken as apart.
const OPAQUE_NEPERS: f64 = 200.0;

/// The factors of one wall at one frequency.
pub(crate) struct RealWall {
    half_thickness: f64,
    wavenumber: Complex64,
    /// What multiplies κ u w, and I₁₁/m and I₁₂/m.
    of_bend: Complex64,
    of_slopes: [Complex64; 2],
}

impl RealWall {
    /// `None` for a wall of no thickness, whose condition is exact.
    pub(crate) fn new(wall: &Wall, s: Complex64, polarization: Polarization) -> Option<Self> {
        let [gamma, contrast] = wall.interior(s, polarization)?;
        let depth = gamma * wall.thickness;
        // γt coth γt − 1, and the two integrals over t.
        let [excess, own, across] = if depth.norm() < SMALL_DEPTH {
            [depth * depth / 3.0, (1.0 / 3.0).into(), (1.0 / 6.0).into()]
        } else {
            let fall = if depth.re < OPAQUE_NEPERS { (-depth).exp() } else { Complex64::ZERO };
            let (coth, csch) = ((1.0 + fall * fall) / (1.0 - fall * fall), 2.0 * fall / (1.0 - fall * fall));
            let excess = depth * coth - 1.0;
            [excess, (coth - depth * csch * csch) / (2.0 * depth), excess * csch / (2.0 * depth)]
        };
        Some(Self {
            half_thickness: wall.thickness / 2.0,
            wavenumber: s / LIGHT_SPEED,
            of_bend: excess / (2.0 * contrast),
            of_slopes: [own, across].map(|integral| integral * wall.thickness / contrast),
        })
    }

    /// What multiplies each part of a test function on each face. The `curvature` is that of the first.
    pub(crate) fn load(&self, faces: &[Face; 2], curvature: f64) -> [Face; 2] {
        let Self { half_thickness: half, wavenumber: k, of_bend, of_slopes: [own, across] } = *self;
        [(0, curvature), (1, -curvature)].map(|(side, curvature)| Face {
            value: (of_bend * curvature - half * k * k) * faces[side].value,
            slope: (own - half) * faces[side].slope + across * faces[1 - side].slope,
            flux: half * faces[side].flux,
        })
    }
}
