//! Chooses between auxiliary sources and panels.

use tdmas_geom::Joint;
use tdmas_panels::Listeners;

use crate::expansion::Expansion;
use crate::panels::{Panels, Regions, Solids};
use crate::setup::Setup;
use crate::sources::Sources;
use crate::sources::survey::Stretch;
use crate::{Basis, Settings};

/// Sources serve while no outline is longer than this many times the depth at which they can lie.
const MOST_SLENDERNESS: f64 = 120.0;
/// With jumps in curvature they serve down to this tolerance, while no outline is longer than this many times the size
/// of a bend at a jump. Both bases are about as quick there, on rounded rectangles.
const FINEST_WITH_JOINTS: f64 = 1e-5;
const MOST_TIGHTNESS: f64 = 25.0;

/// Work that either expansion can do.
pub(crate) trait Job {
    type Output;

    /// Where it reads the field, about the setup's origin.
    fn listeners(&self) -> Listeners;
    fn run<E: Expansion>(&self, expansion: &E) -> Self::Output;
}

/// Sources converge fastest on outlines that are smooth and fat. A corner, a thin wall or a narrow gap crowds them, and
/// so does a jump in curvature if the bend is tight or many digits are wanted.
fn suitable(setup: &Setup, tolerance: f64) -> Basis {
    let bodies = &setup.scenario.bodies;
    // So many joints are too close together, which then needs no survey.
    let is_beyond_sources = |joints: &[Joint]| {
        joints.len() as f64 > MOST_TIGHTNESS
            || joints.iter().any(|joint| joint.is_corner() || tolerance < FINEST_WITH_JOINTS)
    };
    if bodies.iter().any(|body| is_beyond_sources(body.contour.joints())) {
        return Basis::Panels;
    }
    let is_crowded = |stretch: &Stretch| {
        let least_scale = bodies[stretch.body].contour.length() / MOST_TIGHTNESS;
        stretch.slenderness > MOST_SLENDERNESS || stretch.ends.iter().flatten().any(|end| end.scale < least_scale)
    };
    if setup.stretches().iter().any(is_crowded) { Basis::Panels } else { Basis::Sources }
}

/// Does the job in the basis that the settings ask for, or else in the one that suits the bodies. A scenario with a
/// network is solved region by region.
pub(crate) fn run<J: Job>(setup: &Setup, settings: &Settings, job: &J) -> J::Output {
    if setup.scenario.walls.network().is_some() && !setup.curves.is_empty() {
        return job.run(&Panels::<Regions>::new(setup, job.listeners()));
    }
    let basis = if setup.curves.is_empty() { Some(Basis::Sources) } else { settings.basis };
    match basis.unwrap_or_else(|| suitable(setup, settings.tolerance)) {
        Basis::Sources => job.run(&Sources::new(setup)),
        Basis::Panels => job.run(&Panels::<Solids>::new(setup, job.listeners())),
    }
}
