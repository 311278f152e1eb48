//! The integral equation at corners, thin walls and narrow gaps.

use tdmas_geom::{Contour, Vec2};
use tdmas_model::ImpedanceModel::Leontovich;
use tdmas_model::{Body, Material, Polarization, Problem};

use crate::scenes::*;

fn polygon(vertices: &[(f64, f64)], material: Material) -> Body {
    body(Contour::polygon(&points(vertices), 0.0).unwrap(), (0.0, 0.0), material)
}

fn metal() -> Material {
    conductor(3.5e7, Leontovich)
}

/// Asserts that each accuracy is within its claim, going by a far better solution.
fn is_honest(bodies: &[Body], accuracies: &[f64]) {
    for polarization in POLARIZATIONS {
        let problem = scene(polarization, bodies.to_vec());
        let truth = solved(&problem, to(3e-9));
        for &accuracy in accuracies {
            let found = solved(&problem, to(accuracy));
            let error = error(&found.scattered, &truth.scattered);
            let claim = found.accuracy + truth.accuracy;
            assert!(error <= claim, "{polarization:?} to {accuracy:e}: {error:e} against {claim:e}");
        }
    }
}

#[test]
fn the_claimed_accuracy_holds_on_a_wedge_of_five_degrees() {
    is_honest(&[polygon(&[(-0.15, 0.0), (0.15, -0.0131), (0.15, 0.0131)], Material::Perfect)], &[1e-4, 1e-6]);
}

#[test]
fn the_claimed_accuracy_holds_on_a_thin_wall_with_a_blunt_inner_corner() {
    let vertices = [(-0.1, 0.0), (0.0, 0.0), (0.07, 0.07), (0.07, 0.0714), (-0.0004, 0.001), (-0.1, 0.001)];
    is_honest(&[polygon(&vertices, metal())], &[1e-4, 1e-6]);
}

#[test]
fn the_claimed_accuracy_holds_where_a_tip_faces_a_wall() {
    let wall = body(Contour::rectangle(0.05, 0.15, 0.0).unwrap(), (-0.026, 0.0), conductor(140.0, Leontovich));
    is_honest(&[wall, polygon(&[(0.0, 0.0), (0.1, -0.037), (0.1, 0.037)], metal())], &[1e-4, 3e-6, 2e-7]);
}

#[test]
fn a_probe_in_a_corner_sees_the_field_beside_it() {
    let angle =
        polygon(&[(-0.1, -0.1), (0.1, -0.1), (0.1, 0.0), (0.0, 0.0), (0.0, 0.1), (-0.1, 0.1)], Material::Perfect);
    let [within, beside] = [Vec2::ZERO, Vec2::new(1e-6, 1e-6)].map(|probe| {
        solved(&Problem { probes: vec![probe], ..scene(Polarization::Te, vec![angle.clone()]) }, to(1e-3)).scattered
    });
    assert!(error(&within, &beside) < 2e-3, "{:e}", error(&within, &beside));
}

#[test]
fn a_probe_on_a_face_near_a_corner_sees_the_field_just_above_it() {
    let square = body(Contour::rectangle(0.2, 0.2, 0.0).unwrap(), (0.0, 0.0), conductor(100.0, Leontovich));
    for polarization in POLARIZATIONS {
        let [on, above] = [0.1, 0.1 + 1e-8].map(|y| {
            let problem = Problem { probes: points(&[(-0.098, y)]), ..scene(polarization, vec![square.clone()]) };
            solved(&problem, to(1e-5)).scattered
        });
        assert!(error(&on, &above) < 2e-5, "{polarization:?}: {:e}", error(&on, &above));
    }
}
