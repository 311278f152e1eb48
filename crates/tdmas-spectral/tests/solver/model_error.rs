//! The estimate of the model error against truly penetrable bodies.

use tdmas_geom::Vec2;
use tdmas_model::{ImpedanceModel, Material, Problem, Pulse, Source, Waveform};
use tdmas_spectral::{Case, Settings, model_errors};

use crate::scenes::{BOTH, circle, conductor, ground, points, reference, scene};

fn estimate(problem: &Problem) -> f64 {
    let case = Case { source: problem.source, probes: problem.probes.clone() };
    model_errors(problem, &[case], &Settings::new(1e-4)).unwrap()[0]
}

#[test]
fn within_a_factor_of_three_on_circles_and_the_half_plane() {
    let models = [ImpedanceModel::GoodConductor, ImpedanceModel::Leontovich, ImpedanceModel::Curved];
    let sources = [
        Source::PlaneWave { direction: Vec2::from_angle(-0.6) },
        Source::LineCurrent { position: Vec2::new(-0.4, 0.3) },
    ];
    let (mut ratios, mut misses) = ([f64::INFINITY, 0.0], Vec::new());
    for (polarization, source) in BOTH.into_iter().flat_map(|polarization| sources.map(|source| (polarization, source)))
    {
        for material in [1.0, 30.0, 1000.0].into_iter().flat_map(|sigma| models.map(|model| conductor(sigma, model))) {
            for radius in [Some(0.3), Some(0.02), None] {
                let mut problem = scene(polarization, radius.map(|radius| circle(radius, 0.0, 0.0)).as_slice());
                problem.bodies.iter_mut().for_each(|body| body.material = material);
                problem.ground = ground(material, 0.0).filter(|_| radius.is_none());
                (problem.source, problem.probes) = (source, points(&[(-0.7, 0.3), (0.6, 0.0)]));
                problem.waveform = Waveform::new(Pulse::Gaussian { width: 0.5e-9 });
                let truth = reference(&problem, false, 1e-9).axial_error(&reference(&problem, true, 1e-9));
                let ratio = estimate(&problem) / truth;
                ratios = [ratios[0].min(ratio), ratios[1].max(ratio)];
                if !(1.0 / 3.0..=3.0).contains(&ratio) {
                    misses.push(format!("{polarization:?} {source:?} {material:?} {radius:?}: {ratio} of {truth:e}"));
                }
            }
        }
    }
    println!("estimate over truth: {ratios:?}");
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn perfect_conductors_have_none() {
    let mut problem = scene(BOTH[0], &[circle(0.3, 0.0, 0.0)]);
    problem.bodies[0].material = Material::Perfect;
    assert_eq!(estimate(&problem), 0.0);
}

#[test]
fn a_fine_sweep_of_directions_gets_about_what_each_gets_alone() {
    let problem = scene(BOTH[1], &[circle(0.3, 0.0, 0.0)]);
    let source = |degrees: u32| Source::PlaneWave { direction: Vec2::from_angle(f64::from(degrees).to_radians()) };
    let cases: Vec<Case> =
        (0..180).map(|degrees| Case { source: source(degrees), probes: problem.probes.clone() }).collect();
    let errors = model_errors(&problem, &cases, &Settings::new(1e-4)).unwrap();
    for degrees in [0, 2, 43, 101, 179] {
        let alone = estimate(&Problem { source: source(degrees), ..problem.clone() });
        assert!((0.8..1.3).contains(&(errors[degrees as usize] / alone)));
    }
}
