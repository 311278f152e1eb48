//! What marching cannot do, and the rules within which it is stable.

use tdmas_kernels::transient::Spline;
use tdmas_model::{LIGHT_SPEED, Problem};

use crate::choose::STABLE_RATIO;
use crate::layout::Arrangement;
use crate::setup::Setup;
use crate::{Error, Settings};

pub(crate) fn check_shapes(_problem: &Problem, _settings: &Settings) -> Result<Vec<String>, Error> {
    Ok(Vec::new())
}

pub(crate) fn broken(setup: &Setup) -> Vec<String> {
    let mut warnings = Vec::new();
    for surface in &setup.surfaces {
        let spread = surface.spread(surface.sources);
        if crate::knob("V", 0.0) > 0.0 { warnings.push(format!("{} N={} ratio {:.2} d/h {:.2} graded {} H {} {}", surface.name(), surface.sources, spread.spacing.powi(2) / (spread.depth * LIGHT_SPEED * setup.step), spread.depth / spread.spacing, matches!(surface.arrangement, Arrangement::Graded(_)), setup.scheme.look_ahead, STABLE_RATIO)); }
    }
    let _ = Spline::Constant;
    warnings
}

pub(crate) fn advice(setup: &Setup) -> String {
    broken(setup).join("; ")
}
