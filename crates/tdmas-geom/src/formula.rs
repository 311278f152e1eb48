//! Parametric curves in their own frame, over a parameter t in [0, 1).

use std::f64::consts::TAU;

use kurbo::Vec2;

use crate::path::Path;

/// A curve's position and first two derivatives with respect to its parameter.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Jet {
    /// r(t).
    pub position: Vec2,
    /// dr/dt.
    pub velocity: Vec2,
    /// d²r/dt².
    pub acceleration: Vec2,
}

impl Jet {
    /// The unit normal to the right of the direction of travel, which is outward on a contour.
    pub fn normal(&self) -> Vec2 {
        -self.velocity.normalize().turn_90()
    }

    /// κ = (r′ × r″)/|r′|³.
    pub fn curvature(&self) -> f64 {
        self.velocity.cross(self.acceleration) / self.velocity.length().powi(3)
    }

    /// The same point under a parameter of which the present one is `rate` times as fast.
    pub(crate) fn reparametrized(self, rate: f64) -> Self {
        Self {
            position: self.position,
            velocity: self.velocity * rate,
            acceleration: self.acceleration * (rate * rate),
        }
    }

    /// The image under a linear map.
    pub(crate) fn mapped(self, map: impl Fn(Vec2) -> Vec2) -> Self {
        Self { position: map(self.position), velocity: map(self.velocity), acceleration: map(self.acceleration) }
    }

    /// The curve ρ(φ) (a cos φ, b sin φ), given ρ and its two derivatives.
    pub(crate) fn polar(semi_axes: Vec2, unit: Vec2, [radius, slope, bend]: [f64; 3]) -> Self {
        let across = unit.turn_90();
        Self {
            position: unit * radius,
            velocity: unit * slope + across * radius,
            acceleration: unit * (bend - radius) + across * (2.0 * slope),
        }
        .mapped(|v| Vec2::new(v.x * semi_axes.x, v.y * semi_axes.y))
    }
}

/// The formula of a contour. The analytic ones use the angle φ = 2πt.
#[derive(Debug, Clone)]
pub(crate) enum Formula {
    Ellipse { semi_axes: Vec2 },
    Superellipse { semi_axes: Vec2, exponent: f64 },
    RoundedTriangle { radius: f64, bulge: f64 },
    InvertedEllipse { scale: Vec2, cos2: f64, offset: f64 },
    Path(Path),
}

impl Formula {
    pub(crate) fn is_closed(&self) -> bool {
        !matches!(self, Self::Path(path) if !path.is_closed)
    }

    /// The curve at `t`, taken modulo 1 if it is closed. At a joint, the piece that starts there.
    pub(crate) fn jet(&self, t: f64) -> Jet {
        let t = if self.is_closed() { t - t.floor() } else { t.clamp(0.0, 1.0) };
        let unit = || Vec2::from_angle(TAU * t);
        let doubled = |unit: Vec2| Vec2::new(unit.x * unit.x - unit.y * unit.y, 2.0 * unit.x * unit.y);
        let by_angle = match *self {
            Self::Path(ref path) => return path.jet(t),
            Self::Ellipse { semi_axes } => Jet::polar(semi_axes, unit(), [1.0, 0.0, 0.0]),
            Self::Superellipse { semi_axes, exponent } => {
                let unit = unit();
                Jet::polar(semi_axes, unit, superellipse_radius(unit, exponent))
            }
            Self::RoundedTriangle { radius, bulge } => {
                let unit = unit();
                let twice = doubled(unit);
                let lobe = Vec2::new(twice.x, -twice.y) * bulge;
                Jet { position: unit + lobe, velocity: (unit - lobe * 2.0).turn_90(), acceleration: -unit - lobe * 4.0 }
                    .mapped(|v| v * radius)
            }
            Self::InvertedEllipse { scale, cos2, offset } => {
                let unit = unit();
                let twice = doubled(unit);
                let radius = 1.0 / (1.0 + cos2 * twice.x + offset);
                let slope = 2.0 * cos2 * twice.y * radius * radius;
                let bend = 2.0 * slope * slope / radius + 4.0 * cos2 * twice.x * radius * radius;
                Jet::polar(scale, unit, [radius, slope, bend])
            }
        };
        by_angle.reparametrized(TAU)
    }

    /// The curve as `t` in (0, 1] is approached from below.
    pub(crate) fn jet_before(&self, t: f64) -> Jet {
        match self {
            Self::Path(path) => path.jet_before(t),
            _ => self.jet(t),
        }
    }

    /// Where the analytic pieces start, in order, beginning with 0.
    pub(crate) fn knots(&self) -> Vec<f64> {
        match self {
            Self::Path(path) => path.knots().to_vec(),
            Self::Superellipse { exponent, .. } if exponent % 2.0 != 0.0 => vec![0.0, 0.25, 0.5, 0.75],
            _ => vec![0.0],
        }
    }
}

/// ρ = (|cos φ|ⁿ + |sin φ|ⁿ)^(−1/n) and its derivatives. Unlike (cos φ)^(2/n), this form has a finite, nonzero speed.
fn superellipse_radius(unit: Vec2, n: f64) -> [f64; 3] {
    // For n < 2 the curvature is infinite on the axes. The floor keeps it merely huge.
    let (cos, sin) = (unit.x.abs().max(1e-17), unit.y.abs().max(1e-17));
    let larger = cos.max(sin);
    let (cos_power, sin_power) = ((cos / larger).powf(n), (sin / larger).powf(n));
    let sum = cos_power + sin_power;
    let tan = (sin / cos).copysign(unit.x * unit.y);
    // With f the sum of powers, first = f′/(n f) and second = f″/(n f).
    let first = (sin_power / tan - cos_power * tan) / sum;
    let second = (n - 1.0) * (cos_power * tan * tan + sin_power / (tan * tan)) / sum - 1.0;
    let radius = sum.powf(-1.0 / n) / larger;
    [radius, -radius * first, radius * ((n + 1.0) * first * first - second)]
}
