//! The bodies and what surrounds them, and how finely they are to be meshed.

use tdmas_geom::{Contour, HalfPlane, Vec2};
use tdmas_model::Polarization;

use crate::features::{Feature, Side, features, sides};

/// Where the field will be read.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Listeners {
    /// At these points, or far away. Panels near one of them get more polynomials.
    At(Vec<Vec2>),
    /// Anywhere, down to the surfaces.
    Everywhere,
}

/// What all meshes of one scene share.
pub struct Surfaces {
    pub(crate) contours: Vec<Contour>,
    pub(crate) sides: Vec<Side>,
    pub(crate) surroundings: Surroundings,
}

/// All that bears on the size of a panel, beside its own curve.
pub(crate) struct Surroundings {
    pub(crate) polarization: Polarization,
    pub(crate) ground: Option<HalfPlane>,
    pub(crate) line_currents: Vec<Vec2>,
    pub(crate) listeners: Listeners,
    pub(crate) features: Vec<Feature>,
}

impl Surfaces {
    /// The bodies must touch neither each other nor the ground, and the line currents must be outside them.
    pub fn new(
        polarization: Polarization,
        contours: Vec<Contour>,
        ground: Option<HalfPlane>,
        line_currents: Vec<Vec2>,
        listeners: Listeners,
    ) -> Self {
        let sides: Vec<Side> =
            contours.iter().enumerate().flat_map(|(body, contour)| sides(body, &contour.clone().into())).collect();
        let features = features(&contours, &sides, ground);
        Self {
            contours,
            sides,
            surroundings: Surroundings { polarization, ground, line_currents, listeners, features },
        }
    }
}

/// How fine a mesh is to be. Wavenumbers are |s|/c.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Resolution {
    /// The error aimed at is e to the minus this.
    pub efolds: f64,
    /// Every panel has this many more polynomials than that takes. Two meshes that differ here differ on every panel.
    pub extra_functions: usize,
    /// The largest wavenumber that it is solved at.
    pub top_wavenumber: f64,
    /// The wavenumber up to which it has its full accuracy.
    pub wavenumber: f64,
    /// For each body, |z| of a flat surface at that wavenumber. Empty if all are perfect.
    pub impedances: Vec<f64>,
    /// The same of the ground.
    pub ground_impedance: f64,
}

impl Resolution {
    /// For perfect conductors, with the full accuracy up to `wavenumber`.
    pub fn new(efolds: f64, wavenumber: f64) -> Self {
        let (impedances, top_wavenumber) = (Vec::new(), wavenumber);
        Self { efolds, extra_functions: 0, top_wavenumber, wavenumber, impedances, ground_impedance: 0.0 }
    }

    /// The error that is likely with the extra functions, in e-folds.
    pub(crate) fn reached(&self) -> f64 {
        self.efolds + EFOLDS_PER_FUNCTION * self.extra_functions as f64
    }

    pub(crate) fn impedance(&self, body: usize) -> f64 {
        self.impedances.get(body).copied().unwrap_or(0.0)
    }
}

/// About what one more polynomial on every panel gains.
const EFOLDS_PER_FUNCTION: f64 = 2.0;
