//! The sources, the matching points, and the points between these at which the residual is checked.

use tdmas_geom::{Boundary, Grading, Placement, SurfacePoint, Vec2};
use tdmas_model::Material;

use crate::Error;
use crate::impedance::Impedance;

/// How points are spread over a surface.
#[derive(Debug, Clone)]
pub(crate) enum Arrangement {
    Paper(Placement),
    Graded(Grading),
}

/// One body or the half plane, with all choices made.
#[derive(Debug, Clone)]
pub(crate) struct Surface {
    pub(crate) boundary: Boundary,
    pub(crate) material: Material,
    pub(crate) arrangement: Arrangement,
    pub(crate) sources: usize,
    pub(crate) matching_points: usize,
}

/// An auxiliary source.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Emitter {
    pub(crate) position: Vec2,
    /// The direction of its dipole.
    pub(crate) axis: Vec2,
    /// Pmin, its distance to the nearest matching point. It acts this much ahead of the step.
    pub(crate) lead: f64,
}

/// The points of one surface at which the boundary condition is evaluated.
#[derive(Debug, Clone)]
pub(crate) struct Rows {
    pub(crate) points: Vec<SurfacePoint>,
    /// The weight of each in the least squares.
    pub(crate) weights: Vec<f64>,
    pub(crate) impedance: Impedance,
    pub(crate) is_ground: bool,
}

impl Rows {
    pub(crate) fn total(surfaces: &[Self]) -> usize {
        surfaces.iter().map(|rows| rows.points.len()).sum()
    }

    pub(crate) fn positions(surfaces: &[Self]) -> impl Iterator<Item = Vec2> + Clone {
        surfaces.iter().flat_map(|rows| &rows.points).map(|point| point.position)
    }
}

/// The typical spacing h of a surface's sources and their depth d, in m.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Spread {
    pub(crate) spacing: f64,
    pub(crate) depth: f64,
}

impl Surface {
    pub(crate) fn is_ground(&self) -> bool {
        matches!(self.boundary, Boundary::Strip { .. })
    }

    /// The surface, in words.
    pub(crate) fn name(&self) -> String {
        match &self.boundary {
            Boundary::Closed(contour) => {
                let center = contour.bounds().center();
                let [x, y] = [center.x, center.y].map(|value| (value * 1e3).round() / 1e3 + 0.0);
                format!("the body at ({x}, {y}) m")
            }
            Boundary::Strip { .. } => "the half plane".to_owned(),
        }
    }

    /// Point `index` of `count`, and the source beneath it. A strip's points are centred on it.
    fn station(&self, index: f64, count: usize) -> (SurfacePoint, Vec2) {
        let share = (index + if self.is_ground() { 0.5 } else { 0.0 }) / count as f64;
        match &self.arrangement {
            Arrangement::Paper(placement) => self.boundary.station(*placement, share),
            Arrangement::Graded(grading) => grading.station(&self.boundary, share),
        }
    }

    /// The sources, with no lead yet.
    pub(crate) fn emitters(&self) -> Result<Vec<Emitter>, Error> {
        /// A graded source is this share of its nominal depth from every side, or it is pulled back.
        const CLEAR: f64 = 0.3;
        let emitter = |index: usize| {
            let (point, mut position) = self.station(index as f64, self.sources);
            match self.arrangement {
                Arrangement::Paper(placement) if !(self.boundary.depth(position) > 1e-9 * self.boundary.length()) => {
                    return Err(self.outside(placement, position));
                }
                Arrangement::Paper(_) => {}
                Arrangement::Graded(_) => {
                    for _ in 0..20 {
                        if self.boundary.depth(position) > CLEAR * (position - point.position).length() {
                            break;
                        }
                        position = position.lerp(point.position, 0.5);
                    }
                }
            }
            Ok(Emitter { position, axis: point.normal, lead: 0.0 })
        };
        (0..self.sources).map(emitter).collect()
    }

    fn outside(&self, placement: Placement, position: Vec2) -> Error {
        let (key, remedy) = match placement {
            Placement::Scale(_) => ("placement.scale", "use `offset`, or leave `placement` out"),
            _ => ("placement.offset", "use a smaller offset, or leave `placement` out"),
        };
        let (x, y, name) = (position.x, position.y, self.name());
        Error::setting(key, format!("puts a source at ({x:.4}, {y:.4}) m, outside {name} or on its surface; {remedy}"))
    }

    /// The medians of the spacing and the depth of `count` sources.
    pub(crate) fn spread(&self, count: usize) -> Spread {
        const SAMPLES: usize = 31;
        let (mut spacings, mut depths) = ([0.0; SAMPLES], [0.0; SAMPLES]);
        for sample in 0..SAMPLES {
            let index = (count - 1) as f64 * sample as f64 / SAMPLES as f64;
            let ((point, source), next) = (self.station(index, count), self.station(index + 1.0, count).1);
            (spacings[sample], depths[sample]) =
                ((next - source).length(), (point.position - source).dot(point.normal));
        }
        let [spacing, depth] =
            [spacings, depths].map(|mut all| *all.select_nth_unstable_by(SAMPLES / 2, f64::total_cmp).1);
        Spread { spacing, depth }
    }

    /// With as many points as sources: how far every source's wave goes past its own point before it reaches another.
    pub(crate) fn privacy(&self) -> f64 {
        let slack = |index: usize| {
            let (point, source) = self.station(index as f64, self.sources);
            let distance =
                |offset: f64| (self.station(index as f64 + offset, self.sources).0.position - source).length();
            distance(1.0).min(distance(-1.0)) - (point.position - source).length()
        };
        (0..self.sources).map(slack).fold(f64::INFINITY, f64::min)
    }

    /// The matching points, each with the length of surface that it stands for.
    pub(crate) fn matching(&self) -> Vec<(SurfacePoint, f64)> {
        (0..self.matching_points).map(|index| self.cell(index as f64)).collect()
    }

    /// Points between these, at least two to a source where there are that many gaps. Near a strip's ends, which have sources on one side only, there are none.
    pub(crate) fn checks(&self) -> Vec<(SurfacePoint, f64)> {
        let count = self.matching_points;
        let skip = if self.is_ground() { (3 * count / self.sources).min(count / 3).max(1) } else { 0 };
        // With two points to a source, the ripple that the sources leave has its zeros halfway between the points.
        let offset = if count == 2 * self.sources { 0.25 } else { 0.5 };
        (skip..count - skip)
            .step_by((count / self.sources / 2).max(1))
            .map(|index| self.cell(index as f64 + offset))
            .collect()
    }

    /// A bend that is tighter than the points can resolve gets its mean curvature.
    fn cell(&self, index: f64) -> (SurfacePoint, f64) {
        let [before, mut point, after] =
            [-0.5, 0.0, 0.5].map(|half| self.station(index + half, self.matching_points).0);
        let length = (after.position - point.position).length() + (point.position - before.position).length();
        if !(point.curvature.abs() * length < 1.0) {
            point.curvature = before.normal.cross(after.normal).atan2(before.normal.dot(after.normal)) / length;
        }
        (point, length)
    }
}
