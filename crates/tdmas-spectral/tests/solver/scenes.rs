//! Small problems to vary.

use tdmas_geom::{Contour, HalfPlane, Vec2};
use tdmas_model::{
    Body, Conductor, Ground, ImpedanceModel, Material, Polarization, Problem, Pulse, Source, TimeGrid, Traces, Waveform,
};
use tdmas_spectral::{Basis, Settings, solve};

pub(crate) const BOTH: [Polarization; 2] = [Polarization::Tm, Polarization::Te];

pub(crate) fn points(list: &[(f64, f64)]) -> Vec<Vec2> {
    list.iter().copied().map(Vec2::from).collect()
}

pub(crate) fn conductor(conductivity: f64, model: ImpedanceModel) -> Material {
    Material::Conductor(Conductor { conductivity, permittivity: 1.0, permeability: 1.0, model })
}

pub(crate) fn ground(material: Material, height: f64) -> Option<Ground> {
    Some(Ground { plane: HalfPlane::new(0.0, Vec2::new(0.0, height)), material })
}

pub(crate) fn circle(radius: f64, x: f64, y: f64) -> Contour {
    Contour::circle(radius).unwrap().placed(0.0, Vec2::new(x, y))
}

/// Bodies of 50 S/m and a few decimetres, under a pulse about as long.
pub(crate) fn scene(polarization: Polarization, contours: &[Contour]) -> Problem {
    let material = conductor(50.0, ImpedanceModel::Leontovich);
    Problem {
        polarization,
        bodies: contours.iter().map(|contour| Body { contour: contour.clone(), material }).collect(),
        ground: None,
        source: Source::PlaneWave { direction: Vec2::from_angle(-0.6) },
        waveform: Waveform::new(Pulse::Gaussian { width: 1e-9 }),
        probes: points(&[(-0.7, 0.3), (0.6, 0.1)]),
        time: TimeGrid::through(0.0, 13e-9, 0.1e-9),
    }
}

pub(crate) fn on(basis: Basis, tolerance: f64) -> Settings {
    let mut settings = Settings::new(tolerance);
    settings.basis = Some(basis);
    settings
}

pub(crate) fn reference(problem: &Problem, exact: bool, accuracy: f64) -> Traces {
    let settings = tdmas_ref::Settings::new(accuracy).with_exact(exact);
    let reference = tdmas_ref::solve(problem, &settings).unwrap();
    assert!(reference.converged);
    reference.scattered
}

/// The tolerance is reached, the true error is within it, and the estimate is at least a third of that error.
pub(crate) fn assert_solves(name: &str, problem: &Problem, tolerance: f64) {
    let solution = solve(problem, &Settings::new(tolerance)).unwrap();
    let truth = reference(problem, false, (tolerance / 20.0).max(tdmas_ref::MIN_ACCURACY));
    let error = solution.scattered.axial_error(&truth);
    let report = format!("{name}, {:?}: {error:e}, {:?}", problem.polarization, solution.accuracy);
    assert!(solution.accuracy.shortfall.is_none(), "{report}");
    assert!(error > 0.0 && error <= tolerance && error <= 3.0 * solution.accuracy.estimated_error, "{report}");
    assert!(solution.scattered.transverse_error(&truth) <= 2.0 * tolerance, "{report}");
}
