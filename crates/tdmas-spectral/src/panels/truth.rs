//! The densities on panels under the truer impedance, which adds to the secondary density what the model leaves out.

use num_complex::Complex64;
use tdmas_model::Body;
use tdmas_panels::{Sample, System};

use super::{Meshed, Panels};
use crate::expansion::Amplitudes;
use crate::interior::{self, SkinPoint, TrueImpedance};

pub(super) fn solve(panels: &Panels, meshed: &Meshed, s: Complex64) -> [Amplitudes; 2] {
    let (setup, mesh) = (panels.setup, &meshed.mesh);
    let skin =
        meshed.skin.get_or_init(|| mesh.samples().iter().map(|at| skin_point(&setup.scenario.bodies, at)).collect());
    let (modelled, medium) = (panels.impedances(meshed, s), panels.medium(meshed, s));
    let model = System::for_surpluses(mesh, medium, &modelled);
    let densities = model.solve(panels.excitation(meshed, &model));

    // The model's own factorization serves for the truth too, unless that is far from it or the ground differs.
    let (operator, true_medium) = (TrueImpedance::new(setup, skin, s), interior::true_medium(setup, medium, s));
    let uniform =
        operator.uniform_if_far_from(&modelled).or_else(|| setup.has_lossy_ground().then(|| modelled.clone()));
    let refactored = uniform.as_ref().map(|uniform| System::for_surpluses(mesh, true_medium, uniform));
    let (truth, in_system) = (refactored.as_ref().unwrap_or(&model), uniform.as_ref().unwrap_or(&modelled));
    let surplus_of = |primary: &[Complex64]| {
        let pairs = operator.apply(primary).into_iter().zip(primary.iter().zip(in_system));
        pairs.map(|(truer, (value, z))| truer - value * z).collect::<Vec<Complex64>>()
    };
    let surplus: Vec<Complex64> =
        model.primary_at_samples(&densities).chunks(skin.len()).flat_map(surplus_of).collect();
    let truer = truth.solve_with_surplus(panels.excitation(meshed, truth), &surplus);
    [panels.amplitudes(medium, &densities), panels.amplitudes(true_medium, truer.as_ref().unwrap_or(&densities))]
}

fn skin_point(bodies: &[Body], sample: &Sample) -> SkinPoint {
    let contour = &bodies[sample.body].contour;
    let (joints, arc, perimeter) = (contour.joints(), contour.arc_at(sample.parameter), contour.length());
    let next = joints.partition_point(|joint| joint.parameter <= sample.parameter);
    let ends = (!joints.is_empty()).then(|| {
        let [before, after] = [next + joints.len() - 1, next].map(|index| &joints[index % joints.len()]);
        [(before.turn, (arc - before.arc).rem_euclid(perimeter)), (after.turn, (after.arc - arc).rem_euclid(perimeter))]
    });
    let (disc, curvature) = (contour.inscribed_radius(sample.parameter), sample.surface.curvature);
    SkinPoint { body: sample.body, arc, spacing: sample.length, curvature, disc, ends }
}
