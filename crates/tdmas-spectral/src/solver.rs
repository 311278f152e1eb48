//! The door to everything that the crate computes.

use tdmas_model::Scenario;

use crate::Settings;

/// A scenario, and how well to solve it. Each method takes the sources and the points that it is about.
#[derive(Debug, Clone)]
pub struct Solver {
    pub(crate) scenario: Scenario,
    pub(crate) settings: Settings,
}

impl Solver {
    /// A scenario with walls is solved on panels, whatever the basis of the `settings`.
    pub fn new(scenario: Scenario, settings: Settings) -> Self {
        Self { scenario, settings }
    }

    /// The same with a network of its bodies, which it lacks if it has no walls.
    pub(crate) fn with_network(&self) -> Result<Self, crate::Error> {
        let mut scenario = self.scenario.clone();
        if scenario.walls.network().is_none() {
            scenario.walls = tdmas_model::Walls::new(Vec::new(), &scenario.bodies)?;
        }
        Ok(Self { scenario, ..*self })
    }
}
