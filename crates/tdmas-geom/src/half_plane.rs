//! An unbounded flat body.

use kurbo::Vec2;

/// Everything below a straight line. Unturned and unmoved, it fills y < 0.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct HalfPlane {
    origin: Vec2,
    tangent: Vec2,
}

impl HalfPlane {
    /// The region y < 0, turned by `rotation` about the origin, which then moves to `origin`.
    pub fn new(rotation: f64, origin: Vec2) -> Self {
        Self { origin, tangent: Vec2::from_angle(rotation) }
    }

    /// The same half plane, moved by `shift`.
    #[must_use]
    pub fn shifted(self, shift: Vec2) -> Self {
        Self { origin: self.origin + shift, ..self }
    }

    /// The unit vector along the surface, +x when unturned.
    pub fn tangent(&self) -> Vec2 {
        self.tangent
    }

    /// The unit normal out of the body, +y when unturned.
    pub fn normal(&self) -> Vec2 {
        self.tangent.turn_90()
    }

    /// The coordinates of `point` along the surface and above it.
    pub fn to_local(&self, point: Vec2) -> Vec2 {
        Vec2::new((point - self.origin).dot(self.tangent), self.height(point))
    }

    /// The point with the given coordinates along the surface and above it.
    pub fn to_world(&self, local: Vec2) -> Vec2 {
        self.origin + self.tangent * local.x + self.normal() * local.y
    }

    /// How far `point` is above the surface; negative inside.
    pub fn height(&self, point: Vec2) -> f64 {
        (point - self.origin).dot(self.normal())
    }

    /// The mirror image of a point.
    pub fn mirror(&self, point: Vec2) -> Vec2 {
        point - self.normal() * (2.0 * self.height(point))
    }

    /// The mirror image of a direction.
    pub fn mirror_direction(&self, direction: Vec2) -> Vec2 {
        direction - self.normal() * (2.0 * direction.dot(self.normal()))
    }
}
