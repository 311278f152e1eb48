//! The calls to the `march` solver.

use tdmas_march::{Plan, Settings};
use tdmas_model::Cost;

use super::{Answer, Layout};
use crate::scene::Method;
use crate::study::Study;
use crate::{BoundaryError, Error, ErrorKind, Scene, Sizes};

fn layout(plan: Plan) -> Layout {
    let Plan { settings, sources, matching_points, steps, warnings, .. } = plan;
    let sizes = Sizes {
        sources: sources.len(),
        matching_points: matching_points.len(),
        time_steps: Some(steps),
        ..Sizes::default()
    };
    Layout {
        sources,
        matching_points,
        sizes,
        settings: Some(Method::March(settings).to_json()),
        warnings,
        ..Layout::default()
    }
}

impl Scene {
    pub(super) fn march_error(&self, error: tdmas_march::Error) -> Error {
        match error {
            tdmas_march::Error::Setting { key, reason } => {
                self.quote(Error::input(reason).at(format!("solver.march.{key}")))
            }
            tdmas_march::Error::Unsupported { body, reason } => {
                let key = self.labels.get(body).map_or("solver.march".into(), |label| label.key());
                self.quote(Error::new(ErrorKind::Unsupported, reason).at(key))
            }
            tdmas_march::Error::TooLarge { .. } => self.too_large(&error),
            tdmas_march::Error::Diverged { .. } => Error::new(ErrorKind::Diverged, error.to_string()),
            _ => Error::input(error.to_string()),
        }
    }

    pub(super) fn march_plan(&self, problem: &Study, settings: &Settings) -> Result<(Layout, Cost), Error> {
        let plan = tdmas_march::plan(&problem.without_walls(), settings).map_err(|error| self.march_error(error))?;
        let cost = plan.cost;
        Ok((layout(plan), cost))
    }

    pub(super) fn march_answer(&self, settings: &Settings) -> Result<Answer, Error> {
        let solution =
            tdmas_march::solve(&self.problem.without_walls(), settings).map_err(|error| self.march_error(error))?;
        let residual = solution.boundary_error;
        let boundary_error = residual.peak_db().map(|peak_db| BoundaryError {
            times: residual.times,
            error_db: residual.error_db,
            peak_db,
        });
        let (scattered, layout) = (solution.scattered, layout(solution.plan));
        Ok(Answer {
            scattered,
            reaches: vec![tdmas_spectral::Reach::Open; self.problem.probes.len()],
            estimated_error: None,
            shortfall: None,
            blur: None,
            continuation: None,
            boundary_error,
            layout,
        })
    }
}
