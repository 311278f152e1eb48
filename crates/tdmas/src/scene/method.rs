//! The `solver` key, to and from the solvers' settings.

use serde_json::{Value, json};
use tdmas_march::Placement;
use tdmas_model::Cost;

use super::values::{count, number};
use crate::format::DEFAULT_TOLERANCE;

/// A solver with its settings.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Method {
    Spectral { tolerance: f64 },
    March(tdmas_march::Settings),
}

impl Method {
    pub(super) fn new(solver: &Value, limit: Cost) -> Self {
        let Some(march) = solver.get("march") else {
            return Self::Spectral { tolerance: number(&solver["spectral"]["tolerance"]) };
        };
        let mut settings = tdmas_march::Settings::default();
        settings.order = count(&march["order"]).map(|order| order as u32);
        settings.time_step = march["time_step"].as_f64();
        settings.sources = count(&march["sources"]);
        settings.matching_points = count(&march["matching_points"]);
        settings.alpha = march["alpha"].as_f64();
        let [scale, offset] = ["scale", "offset"].map(|key| march["placement"][key].as_f64());
        settings.placement = scale.map(Placement::Scale).or(offset.map(Placement::Offset));
        settings.extent = march["extent"].as_f64();
        settings.limit = limit;
        Self::March(settings)
    }

    /// The tolerance of whatever has one: with `march`, the echo width and the smoothing of a sampled pulse.
    pub(crate) fn tolerance(&self) -> f64 {
        match *self {
            Self::Spectral { tolerance } => tolerance,
            Self::March(_) => DEFAULT_TOLERANCE,
        }
    }

    pub(crate) fn to_json(self) -> Value {
        let settings = match self {
            Self::Spectral { tolerance } => return json!({ "spectral": { "tolerance": tolerance } }),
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
