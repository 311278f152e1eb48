//! Everything that a solver needs to know.

use tdmas_geom::{Contour, HalfPlane, Rect, Vec2};

use crate::scenario::Scatterers;
use crate::{ETA_0, Material, Source, TimeGrid, Waveform};

/// Which field lies along the cylinders' axis.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Polarization {
    /// u = Ez.
    Tm,
    /// u = Hz.
    Te,
}

impl Polarization {
    /// Turns (u, v_x, v_y) into (Ez, Hx, Hy) or (Hz, Ex, Ey).
    pub fn components(self, [u, v_x, v_y]: [f64; 3]) -> [f64; 3] {
        match self {
            Self::Tm => [u, -v_y / ETA_0, v_x / ETA_0],
            Self::Te => [u, v_y * ETA_0, -v_x * ETA_0],
        }
    }
}

/// A cylinder of bounded cross-section.
#[derive(Debug, Clone)]
pub struct Body {
    /// Its outline.
    pub contour: Contour,
    /// What it is made of.
    pub material: Material,
}

/// A conducting half plane.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ground {
    /// Where it lies.
    pub plane: HalfPlane,
    /// What it is made of.
    pub material: Material,
}

/// A scattering problem in vacuum.
///
/// Solvers take it that all numbers are finite and in range, that bodies and ground are disjoint, that no probe is
/// inside one, that a line current is outside them all and on no probe, and that a plane wave travels toward the
/// ground. The `tdmas` crate checks this.
#[derive(Debug, Clone)]
pub struct Problem {
    /// Which field lies along the axis.
    pub polarization: Polarization,
    /// The bounded bodies; there may be none.
    pub bodies: Vec<Body>,
    /// The half plane, whose reflection counts as scattered field.
    pub ground: Option<Ground>,
    /// What lights the scene.
    pub source: Source,
    /// The source's time dependence.
    pub waveform: Waveform,
    /// Where the field is wanted.
    pub probes: Vec<Vec2>,
    /// When the field is wanted.
    pub time: TimeGrid,
}

impl Problem {
    /// A box around the bounded bodies, if there are any.
    pub fn bounds(&self) -> Option<Rect> {
        self.scatterers().bounds()
    }

    /// How far `point` is from the nearest surface: negative inside a body or the ground, infinite if there is none.
    pub fn clearance(&self, point: Vec2) -> f64 {
        self.scatterers().clearance(point)
    }

    /// The same physical problem in coordinates whose origin is today's point `origin`.
    ///
    /// Solvers centre the bodies with this, so that small distances keep their digits in a scene far from (0, 0).
    #[must_use]
    pub fn centered_on(&self, origin: Vec2) -> Self {
        let mut moved = self.clone();
        moved.bodies.iter_mut().for_each(|body| body.contour = body.contour.placed(0.0, -origin));
        moved.ground.iter_mut().for_each(|ground| ground.plane = ground.plane.shifted(-origin));
        moved.probes.iter_mut().for_each(|probe| *probe -= origin);
        match &mut moved.source {
            Source::PlaneWave { .. } => moved.waveform.delay += self.source.delay_at(origin),
            Source::LineCurrent { position } => *position -= origin,
        }
        moved
    }

    /// A lower bound on the lag, behind w(t), of the scattered field that `source` causes at `point`.
    /// It is infinite if nothing scatters.
    pub fn echo_delay(&self, source: &Source, point: Vec2) -> f64 {
        self.scatterers().echo_delay(source, point)
    }

    fn scatterers(&self) -> Scatterers<'_> {
        Scatterers { bodies: &self.bodies, walls: &[], ground: self.ground }
    }
}
