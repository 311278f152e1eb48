//! What a scene sets the solvers: a problem that may have walls.

use tdmas_geom::{Curve, Rect, Vec2};
use tdmas_model::{Body, Ground, Polarization, Problem, Scenario, Source, TimeGrid, Walls, Waveform};
use tdmas_spectral::{Case, Reach, Settings, Solver};

/// The fields of a [`Problem`], and the walls.
#[derive(Debug, Clone)]
pub(crate) struct Study {
    pub(crate) polarization: Polarization,
    pub(crate) bodies: Vec<Body>,
    pub(crate) ground: Option<Ground>,
    pub(crate) walls: Walls,
    pub(crate) source: Source,
    pub(crate) waveform: Waveform,
    pub(crate) probes: Vec<Vec2>,
    pub(crate) time: TimeGrid,
}

impl Study {
    /// For `march`, which a scene with walls never gets to, and for the incident field.
    pub(crate) fn without_walls(&self) -> Problem {
        let Self { polarization, bodies, ground, walls: _, source, waveform, probes, time } = self.clone();
        Problem { polarization, bodies, ground, source, waveform, probes, time }
    }

    pub(crate) fn scenario(&self) -> Scenario {
        let (bodies, waveform, probes) = (self.bodies.clone(), self.waveform.clone(), Vec::new());
        let &Self { polarization, ground, source, time, .. } = self;
        let mut scenario = Scenario::from(&Problem { polarization, bodies, ground, source, waveform, probes, time });
        scenario.walls = self.walls.clone();
        scenario
    }

    pub(crate) fn solver(&self, settings: Settings) -> Solver {
        Solver::new(self.scenario(), settings)
    }

    pub(crate) fn case(&self) -> Case {
        Case { source: self.source, probes: self.probes.clone() }
    }

    /// For each probe, how the field gets there by the time `end`.
    pub(crate) fn reaches(&self, end: f64) -> Vec<Reach> {
        self.solver(Settings::new(0.1)).reaches(self.source, &self.probes, end)
    }

    /// Those of the walls, and then the outlines of the bodies.
    pub(crate) fn curves(&self) -> Vec<Curve> {
        self.scenario().curves().collect()
    }

    pub(crate) fn bounds(&self) -> Option<Rect> {
        self.scenario().bounds()
    }

    pub(crate) fn has_walls(&self) -> bool {
        !self.walls.list().is_empty()
    }

    /// Whether nothing scatters.
    pub(crate) fn is_empty(&self) -> bool {
        self.bodies.is_empty() && self.ground.is_none() && !self.has_walls()
    }
}
