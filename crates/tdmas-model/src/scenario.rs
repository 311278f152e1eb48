//! What all ways to light and watch one scene share. Unlike a [`Problem`], it is open to new kinds of scatterer.

use tdmas_geom::{Curve, Rect, Vec2};

use crate::{Body, Ground, LIGHT_SPEED, Polarization, Problem, Source, TimeGrid, Wall, Walls, Waveform};

/// A [`Problem`] less its source and its probes, under the same conditions.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Scenario {
    /// Which field lies along the axis.
    pub polarization: Polarization,
    /// The bounded bodies; there may be none.
    pub bodies: Vec<Body>,
    /// The half plane, whose reflection counts as scattered field.
    pub ground: Option<Ground>,
    /// The thin walls, made for these `bodies`.
    pub walls: Walls,
    /// The time dependence of every source.
    pub waveform: Waveform,
    /// When the field is wanted.
    pub time: TimeGrid,
}

impl From<&Problem> for Scenario {
    fn from(problem: &Problem) -> Self {
        let Problem { polarization, bodies, ground, waveform, time, source: _, probes: _ } = problem;
        Self {
            polarization: *polarization,
            bodies: bodies.clone(),
            ground: *ground,
            walls: Walls::default(),
            waveform: waveform.clone(),
            time: *time,
        }
    }
}

impl Scenario {
    /// The curves of the walls, and then the outlines of the bodies.
    pub fn curves(&self) -> impl Iterator<Item = Curve> {
        let of_walls = self.walls.list().iter().map(|wall| wall.curve.clone());
        of_walls.chain(self.bodies.iter().map(|body| body.contour.clone().into()))
    }

    /// As [`Problem::bounds`].
    pub fn bounds(&self) -> Option<Rect> {
        self.scatterers().bounds()
    }

    /// As [`Problem::clearance`].
    pub fn clearance(&self, point: Vec2) -> f64 {
        self.scatterers().clearance(point)
    }

    /// As [`Problem::echo_delay`].
    pub fn echo_delay(&self, source: &Source, point: Vec2) -> f64 {
        self.scatterers().echo_delay(source, point)
    }

    /// The same scatterers in coordinates whose origin is today's point `origin`. The waveform stays as it is.
    #[must_use]
    pub fn centered_on(&self, origin: Vec2) -> Self {
        let mut moved = self.clone();
        moved.bodies.iter_mut().for_each(|body| body.contour = body.contour.placed(0.0, -origin));
        moved.ground.iter_mut().for_each(|ground| ground.plane = ground.plane.shifted(-origin));
        moved.walls = self.walls.shifted(-origin);
        moved
    }

    fn scatterers(&self) -> Scatterers<'_> {
        Scatterers { bodies: &self.bodies, walls: self.walls.list(), ground: self.ground }
    }
}

/// The geometry of a problem or of a scenario.
pub(crate) struct Scatterers<'a> {
    pub(crate) bodies: &'a [Body],
    pub(crate) walls: &'a [Wall],
    pub(crate) ground: Option<Ground>,
}

impl Scatterers<'_> {
    pub(crate) fn bounds(&self) -> Option<Rect> {
        let of_walls = self.walls.iter().map(|wall| wall.curve.bounds());
        self.bodies.iter().map(|body| body.contour.bounds()).chain(of_walls).reduce(|all, next| all.union(next))
    }

    pub(crate) fn clearance(&self, point: Vec2) -> f64 {
        let above_ground = self.ground.map_or(f64::INFINITY, |ground| ground.plane.height(point));
        let to_walls = self.walls.iter().map(|wall| wall.curve.nearest(point));
        let all = self.bodies.iter().map(|body| body.contour.nearest(point)).chain(to_walls);
        all.map(|nearest| nearest.signed_distance).fold(above_ground, f64::min)
    }

    pub(crate) fn echo_delay(&self, source: &Source, point: Vec2) -> f64 {
        let by_way_of = |curve: &Curve| {
            let inbound = match *source {
                Source::PlaneWave { direction } => curve.least_along(direction),
                Source::LineCurrent { position } => curve.nearest(position).signed_distance,
            };
            (inbound + curve.nearest(point).signed_distance) / LIGHT_SPEED
        };
        let by_body = self.bodies.iter().map(|body| by_way_of(&body.contour.clone().into()));
        let by_wall = self.walls.iter().map(|wall| by_way_of(&wall.curve));
        let by_ground = self.ground.map(|ground| source.delay_at(ground.plane.mirror(point)));
        // No detour is shorter than the direct path.
        by_body.chain(by_wall).chain(by_ground).fold(f64::INFINITY, f64::min).max(source.delay_at(point))
    }
}
