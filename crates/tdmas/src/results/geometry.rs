//! A scene as it is drawn.

use crate::study::Study;
use tdmas_geom::Vec2;
use tdmas_model::Source;

/// The surface of a half plane.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct GroundLine {
    /// A point on it.
    pub point: [f64; 2],
    /// The unit normal, out of the ground.
    pub normal: [f64; 2],
}

/// What lights the scene.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Illumination {
    /// A plane wave that travels along this unit vector.
    PlaneWave([f64; 2]),
    /// A line current at this point.
    LineCurrent([f64; 2]),
}

/// Where everything is, as points `[x, y]` in m.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Geometry {
    /// For each bounded solid body a counter-clockwise polygon, whose first vertex is not repeated.
    pub outlines: Vec<Vec<[f64; 2]>>,
    /// For each wall a polyline. That of a closed one ends where it starts.
    pub walls: Vec<Vec<[f64; 2]>>,
    /// The half plane.
    pub ground: Option<GroundLine>,
    /// The plane wave or line current.
    pub illumination: Illumination,
    /// The probes.
    pub probes: Vec<[f64; 2]>,
    /// The solver's auxiliary sources; none before a solver has placed them.
    pub sources: Vec<[f64; 2]>,
    /// The points at which the solver enforces the boundary condition.
    pub matching_points: Vec<[f64; 2]>,
    /// The points at which the solver's panels meet, if it uses panels.
    pub panel_ends: Vec<[f64; 2]>,
}

fn pair(point: Vec2) -> [f64; 2] {
    [point.x, point.y]
}

fn pairs(points: &[Vec2]) -> Vec<[f64; 2]> {
    points.iter().copied().map(pair).collect()
}

impl Illumination {
    pub(crate) fn new(source: &Source) -> Self {
        match *source {
            Source::PlaneWave { direction } => Self::PlaneWave(pair(direction)),
            Source::LineCurrent { position } => Self::LineCurrent(pair(position)),
        }
    }
}

impl Geometry {
    pub(crate) fn new(problem: &Study, sources: &[Vec2], matching_points: &[Vec2]) -> Self {
        Self {
            outlines: problem.bodies.iter().map(|body| pairs(&body.contour.outline())).collect(),
            walls: problem.walls.list().iter().map(|wall| pairs(&wall.curve.outline())).collect(),
            ground: problem.ground.map(|ground| GroundLine {
                point: pair(ground.plane.to_world(Vec2::ZERO)),
                normal: pair(ground.plane.normal()),
            }),
            illumination: Illumination::new(&problem.source),
            probes: pairs(&problem.probes),
            sources: pairs(sources),
            matching_points: pairs(matching_points),
            panel_ends: Vec::new(),
        }
    }

    pub(crate) fn with_panels(self, ends: &[Vec2]) -> Self {
        Self { panel_ends: pairs(ends), ..self }
    }
}
