//! The parts that the tests build their problems from.

use tdmas_geom::{Contour, HalfPlane, Vec2};
use tdmas_model::{
    Body, Conductor, Ground, ImpedanceModel, Material, Polarization, Problem, Pulse, Source, TimeGrid, Traces, Waveform,
};
use tdmas_ref::{Reference, Settings};

pub(crate) const POLARIZATIONS: [Polarization; 2] = [Polarization::Tm, Polarization::Te];

pub(crate) fn conductor(conductivity: f64, model: ImpedanceModel) -> Material {
    Material::Conductor(Conductor { conductivity, permittivity: 3.0, permeability: 1.5, model })
}

/// A material whose normalized impedance is the real `z` at every frequency.
pub(crate) fn resistive(z: f64) -> Material {
    let model = ImpedanceModel::Leontovich;
    Material::Conductor(Conductor { conductivity: 1e-14, permittivity: z.powi(-2), permeability: 1.0, model })
}

pub(crate) fn body(contour: Contour, center: (f64, f64), material: Material) -> Body {
    Body { contour: contour.placed(0.0, center.into()), material }
}

pub(crate) fn circle(material: Material) -> Body {
    body(Contour::circle(0.2).unwrap(), (0.0, 0.0), material)
}

/// A ground whose surface is at `height`.
pub(crate) fn ground(height: f64, material: Material) -> Option<Ground> {
    Some(Ground { plane: HalfPlane::new(0.0, Vec2::new(0.0, height)), material })
}

pub(crate) fn line_current(x: f64, y: f64) -> Source {
    Source::LineCurrent { position: Vec2::new(x, y) }
}

pub(crate) fn points(list: &[(f64, f64)]) -> Vec<Vec2> {
    list.iter().copied().map(Vec2::from).collect()
}

/// A Gaussian plane wave from above on the left, seen at two probes.
pub(crate) fn scene(polarization: Polarization, bodies: Vec<Body>) -> Problem {
    Problem {
        polarization,
        bodies,
        ground: None,
        source: Source::PlaneWave { direction: Vec2::from_angle(-0.6) },
        waveform: Waveform::new(Pulse::Gaussian { width: 1e-9 }),
        probes: points(&[(-0.6, 0.3), (0.5, 0.4)]),
        time: TimeGrid::through(0.0, 13e-9, 0.1e-9),
    }
}

pub(crate) fn to(accuracy: f64) -> Settings {
    Settings::new(accuracy)
}

/// The reference, which must have converged.
pub(crate) fn solved(problem: &Problem, settings: Settings) -> Reference {
    let reference = tdmas_ref::solve(problem, &settings).unwrap();
    assert!(reference.converged && reference.accuracy <= settings.accuracy, "{:?}", reference.shortfall);
    reference
}

/// The error that [`Reference::accuracy`] estimates.
pub(crate) fn error(found: &Traces, truth: &Traces) -> f64 {
    let (axial, transverse) = (found.axial_error(truth), found.transverse_error(truth));
    assert!(!axial.is_nan() && !transverse.is_nan());
    axial.max(transverse / 2.0)
}

pub(crate) fn peak(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |peak, value| value.abs().max(peak))
}
