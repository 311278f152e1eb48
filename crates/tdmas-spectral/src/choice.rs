//! Chooses between auxiliary sources and panels.

use tdmas_panels::Listeners;

use crate::expansion::Expansion;
use crate::panels::Panels;
use crate::setup::Setup;
use crate::sources::Sources;
use crate::{Basis, Settings};

/// Sources serve while no outline is longer than this many times the depth at which they can lie.
const MOST_SLENDERNESS: f64 = 120.0;

/// Work that either expansion can do.
pub(crate) trait Job {
    type Output;

    /// Where it reads the field, about the setup's origin.
    fn listeners(&self) -> Listeners;
    fn run<E: Expansion>(&self, expansion: &E) -> Self::Output;
}

/// Sources converge fastest on outlines that are smooth and fat. A joint, a thin wall or a narrow gap crowds them.
fn suitable(setup: &Setup) -> Basis {
    let has_joints = setup.scenario.bodies.iter().any(|body| !body.contour.joints().is_empty());
    if has_joints || setup.stretches().iter().any(|stretch| stretch.slenderness > MOST_SLENDERNESS) {
        Basis::Panels
    } else {
        Basis::Sources
    }
}

/// Does the job in the basis that the settings ask for, or else in the one that suits the bodies.
pub(crate) fn run<J: Job>(setup: &Setup, settings: &Settings, job: &J) -> J::Output {
    let basis = if setup.scenario.bodies.is_empty() { Some(Basis::Sources) } else { settings.basis };
    match basis.unwrap_or_else(|| suitable(setup)) {
        Basis::Sources => job.run(&Sources::new(setup)),
        Basis::Panels => job.run(&Panels::new(setup, job.listeners())),
    }
}
