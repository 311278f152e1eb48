//! The `solver` key, to and from the solvers' settings.

use serde_json::{Value, json};
use tdmas_march::Placement;
use tdmas_model::Cost;
use tdmas_spectral::Basis;

use crate::format::{DEFAULT_TOLERANCE, spec};

/// A solver with its settings.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Method {
    /// With no basis, the solver chooses one.
    Spectral {
        tolerance: f64,
        basis: Option<Basis>,
    },
    March(tdmas_march::Settings),
}

impl Method {
    pub(super) fn new(solver: spec::Solver, limit: Cost) -> Self {
        match solver {
            spec::Solver::Spectral { tolerance, basis } => {
                let basis = match basis {
                    spec::Basis::Auto => None,
                    spec::Basis::Sources => Some(Basis::Sources),
                    spec::Basis::Panels => Some(Basis::Panels),
                };
                Self::Spectral { tolerance, basis }
            }
            spec::Solver::March(march) => Self::March(march_settings(march, limit)),
        }
    }

    /// The tolerance of whatever has one: with `march`, the echo width and the smoothing of a sampled pulse.
    pub(crate) fn tolerance(&self) -> f64 {
        match *self {
            Self::Spectral { tolerance, .. } => tolerance,
            Self::March(_) => DEFAULT_TOLERANCE,
        }
    }

    pub(crate) fn to_json(self) -> Value {
        let settings = match self {
            Self::Spectral { tolerance, basis } => {
                let basis = basis.map_or("auto".into(), |basis| basis.to_string());
                return json!({ "spectral": { "tolerance": tolerance, "basis": basis } });
            }
            Self::March(settings) => settings,
        };
        let mut march = json!({
            "order": settings.order,
            "time_step": settings.time_step,
            "sources": settings.sources,
            "matching_points": settings.matching_points,
            "alpha": settings.alpha,
            "placement": match settings.placement {
                Some(Placement::Scale(scale)) => json!({ "scale": scale }),
                Some(Placement::Offset(depth)) => json!({ "offset": depth }),
                _ => Value::Null,
            },
            "extent": settings.extent,
        });
        march.as_object_mut().into_iter().for_each(|keys| keys.retain(|_, value| !value.is_null()));
        json!({ "march": march })
    }
}

fn march_settings(march: spec::March, limit: Cost) -> tdmas_march::Settings {
    let spec::March { order, time_step, sources, matching_points, alpha, placement, extent } = march;
    let mut settings = tdmas_march::Settings::default();
    settings.order = Some(order);
    settings.time_step = time_step;
    settings.sources = sources;
    settings.matching_points = matching_points;
    settings.alpha = alpha;
    settings.placement = placement.map(|placement| match placement {
        spec::Placement::Scale(scale) => Placement::Scale(scale),
        spec::Placement::Offset(depth) => Placement::Offset(depth),
    });
    settings.extent = extent;
    settings.limit = limit;
    settings
}
