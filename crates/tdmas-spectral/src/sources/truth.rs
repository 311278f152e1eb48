//! The sources' amplitudes under the truer impedance.
//!
//! That condition leaves a mismatch on the surface, and the field that cancels it is the error. Solving for that
//! difference, and not for two fields to subtract, keeps the coarse layout's own error out of it.

use faer::{Mat, MatRef};
use num_complex::Complex64;
use tdmas_kernels::laplace::{Medium, Part, Target, Targets};
use tdmas_model::Polarization;

use super::layout::{Layout, MatchingPoint};
use super::system::{self, System};
use crate::expansion::Amplitudes;
use crate::interior::{self, SkinPoint, TrueImpedance};
use crate::matrix::product;
use crate::setup::Setup;

fn skin_point(setup: &Setup, point: &MatchingPoint) -> SkinPoint {
    let (stretch, MatchingPoint { arc, spacing, .. }) = (&setup.stretches()[point.stretch], *point);
    let [from, to] = stretch.span();
    let ends = stretch.ends.map(|[first, last]| [(first.turn, arc - from), (last.turn, to - arc)]);
    SkinPoint { body: stretch.body, arc, spacing, curvature: point.surface.curvature, disc: stretch.at(arc).disc, ends }
}

pub(super) fn solve(setup: &Setup, layout: &Layout, s: Complex64) -> [Amplitudes; 2] {
    let modelled = system::impedances(setup, layout, s);
    let model = System::new(setup, layout, system::medium(setup, layout, s), &modelled);
    let amplitudes = model.solve(setup);
    let total = |medium: &Medium, targets: &Targets, part: Part| {
        let fields = medium.point_sources(&model.sources, targets, 0.0, part);
        let incident = setup.incident(medium, 0..setup.cases(), targets, setup.inbound, part);
        product(MatRef::from_column_major_slice(&fields, targets.count(), model.sources.len()), amplitudes.as_ref())
            + MatRef::from_column_major_slice(&incident, targets.count(), setup.cases())
    };

    // The model's own factorization serves for the difference too, unless the truth is far from it.
    let skin: Vec<SkinPoint> = layout.points.iter().map(|point| skin_point(setup, point)).collect();
    let (operator, medium) = (TrueImpedance::new(setup, &skin, s), interior::true_medium(setup, model.medium, s));
    let refactored =
        operator.uniform_if_far_from(&modelled).map(|uniform| System::new(setup, layout, medium, &uniform));
    let truth = refactored.as_ref().unwrap_or(&model);

    // z multiplies v in TM and u in TE.
    let multiplied = layout.points.iter().map(|point| match setup.scenario.polarization {
        Polarization::Tm => Target::slope_at(point.surface.position, point.surface.normal),
        Polarization::Te => Target::value_at(point.surface.position),
    });
    let multiplied = total(&model.medium, &multiplied.collect(), Part::Whole);
    let mut mismatch = Mat::zeros(modelled.len(), setup.cases());
    for case in 0..setup.cases() {
        let field = multiplied.col_as_slice(case);
        for (row, truer) in operator.apply(field).into_iter().enumerate() {
            mismatch[(row, case)] = (modelled[row] * field[row] - truer) * truth.weights[row];
        }
    }
    if setup.has_lossy_ground() {
        mismatch += total(&medium, &truth.conditions, Part::Reflected)
            - total(&model.medium, &truth.conditions, Part::Reflected);
    }
    let corrected = truth.cancel(mismatch.as_ref()) + &amplitudes;
    [Amplitudes { medium: model.medium, values: amplitudes }, Amplitudes { medium, values: corrected }]
}
