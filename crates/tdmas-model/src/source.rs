//! What lights the scene.

use tdmas_geom::Vec2;

use crate::{EPSILON_0, LIGHT_SPEED, MU_0, Polarization};

/// The origin of the incident field, whose time dependence w(t) is a [`crate::Waveform`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Source {
    /// u = w(t − d·r/c).
    PlaneWave {
        /// d, the unit vector along which the wave travels.
        direction: Vec2,
    },
    /// A filament that carries w(t): u(s) = C s W(s) K₀(kP), with C from [`Source::line_factor`].
    LineCurrent {
        /// Where the filament is.
        position: Vec2,
    },
}

impl Source {
    /// C = −μ₀/2π for an electric current in A (TM), and −ε₀/2π for a magnetic one in V (TE).
    pub fn line_factor(polarization: Polarization) -> f64 {
        let constant = match polarization {
            Polarization::Tm => MU_0,
            Polarization::Te => EPSILON_0,
        };
        -constant / std::f64::consts::TAU
    }

    /// By how much the incident field at `point` lags behind w(t). A plane wave's lag may be negative.
    pub fn delay_at(&self, point: Vec2) -> f64 {
        let path = match *self {
            Self::PlaneWave { direction } => direction.dot(point),
            Self::LineCurrent { position } => (point - position).length(),
        };
        path / LIGHT_SPEED
    }
}
