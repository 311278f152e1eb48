//! DXF is three-dimensional: maps from an entity's own coordinates to the plane in which the drawing is read.

use kurbo::{Affine, Vec2};

use super::records::Record;
use crate::Fault;
use crate::contours::piece::size;

/// An affine map, as the rows for x, for y and for the depth.
#[derive(Debug, Clone, Copy)]
pub(super) struct Space(pub(super) [[f64; 4]; 3]);

/// The planes in which a drawing may lie, as CAD programs show them from the top, the front and the right.
pub(super) const VIEWS: [(&str, Space); 3] = [
    ("xy", Space([[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0]])),
    ("xz", Space([[1.0, 0.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, -1.0, 0.0, 0.0]])),
    ("yz", Space([[0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [1.0, 0.0, 0.0, 0.0]])),
];

/// Why an entity gives no piece.
pub(super) enum Refusal {
    /// It does not lie parallel to the plane of this view, though it may in another.
    Tilted,
    Faulty(Fault),
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self::Faulty(fault)
    }
}

pub(super) fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

fn normalized(vector: [f64; 3]) -> Option<[f64; 3]> {
    let length = vector[0].hypot(vector[1]).hypot(vector[2]);
    (length > 0.0).then(|| vector.map(|part| part / length))
}

/// The unit normal of an entity's plane. Mirroring in CAD turns it downward.
pub(super) fn normal(entity: Record) -> Result<[f64; 3], Fault> {
    let written = [entity.number_or(210, 0.0)?, entity.number_or(220, 0.0)?, entity.number_or(230, 1.0)?];
    Ok(normalized(written).unwrap_or([0.0, 0.0, 1.0]))
}

impl Space {
    /// The map that takes the unit vectors to `axes`, and the origin to `origin`.
    pub(super) fn with_axes(axes: [[f64; 3]; 3], origin: [f64; 3]) -> Self {
        Self([0, 1, 2].map(|i| [axes[0][i], axes[1][i], axes[2][i], origin[i]]))
    }

    /// A map of x and y, and a scale and a shift of z.
    pub(super) fn of_plane(map: Affine, z_scale: f64, z_shift: f64) -> Self {
        let [a, b, c, d, e, f] = map.as_coeffs();
        Self([[a, c, 0.0, e], [b, d, 0.0, f], [0.0, 0.0, z_scale, z_shift]])
    }

    /// An entity's own coordinate system, by DXF's "arbitrary axis algorithm".
    pub(super) fn of_entity(entity: Record) -> Result<Self, Fault> {
        let z = normal(entity)?;
        let is_upright = z[0].abs() < 1.0 / 64.0 && z[1].abs() < 1.0 / 64.0;
        let x = cross(if is_upright { [0.0, 1.0, 0.0] } else { [0.0, 0.0, 1.0] }, z);
        let x = normalized(x).unwrap_or([1.0, 0.0, 0.0]);
        Ok(Self::with_axes([x, cross(z, x), z], [0.0; 3]))
    }

    /// What becomes of the plane at this `height`, which must be parallel to that of the view.
    pub(super) fn plane(self, height: f64) -> Result<Affine, Refusal> {
        let [x, y, depth] = self.0;
        if (0..2).any(|axis| depth[axis].abs() > 1e-6 * x[axis].hypot(y[axis])) {
            return Err(Refusal::Tilted);
        }
        Ok(Affine::new([x[0], y[0], x[1], y[1], x[3] + x[2] * height, y[3] + y[2] * height]))
    }

    pub(super) fn direction(self, [x, y, z]: [f64; 3]) -> Vec2 {
        let [across, up, _] = self.0.map(|row| row[0] * x + row[1] * y + row[2] * z);
        Vec2::new(across, up)
    }

    /// Where points appear. They must all lie at about one depth.
    pub(super) fn level_points(self, positions: &[[f64; 3]]) -> Result<Vec<Vec2>, Refusal> {
        let image = |&[x, y, z]: &[f64; 3]| self.0.map(|row| row[0] * x + row[1] * y + row[2] * z + row[3]);
        let points: Vec<Vec2> = positions.iter().map(image).map(|[x, y, _]| Vec2::new(x, y)).collect();
        let rise = size(positions.iter().map(|position| Vec2::new(image(position)[2], 0.0)));
        if rise > 1e-3 * size(points.iter().copied()) + 1e-9 { Err(Refusal::Tilted) } else { Ok(points) }
    }
}

impl std::ops::Mul for Space {
    type Output = Self;

    fn mul(self, Self(inner): Self) -> Self {
        let product = |row: [f64; 4], column: usize| (0..3).map(|k| row[k] * inner[k][column]).sum::<f64>();
        Self(self.0.map(|row| [product(row, 0), product(row, 1), product(row, 2), product(row, 3) + row[3]]))
    }
}
