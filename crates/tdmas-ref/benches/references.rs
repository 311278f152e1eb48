//! A whole reference for each of the paper's scenes, at the default accuracy.

use criterion::{Criterion, SamplingMode};
use tdmas_geom::{Contour, HalfPlane, ShapeError, Vec2};
use tdmas_model::Polarization::{self, Te, Tm};
use tdmas_model::{Body, Conductor, Ground, ImpedanceModel, Material, Problem, Pulse, Source, TimeGrid, Waveform};
use tdmas_ref::{Settings, solve};

fn good_conductor(conductivity: f64) -> Material {
    let model = ImpedanceModel::GoodConductor;
    Material::Conductor(Conductor { conductivity, permittivity: 1.0, permeability: 1.0, model })
}

fn under_plane_wave(contour: Contour, conductivity: f64, polarization: Polarization) -> Problem {
    Problem {
        polarization,
        bodies: vec![Body { contour, material: good_conductor(conductivity) }],
        ground: None,
        source: Source::PlaneWave { direction: Vec2::new(1.0, 0.0) },
        waveform: Waveform { delay: 3.5e-9, ..Waveform::new(Pulse::Gaussian { width: 0.5e-9 }) },
        probes: [(-0.9, 0.0), (0.0, 0.9), (0.9, 0.0)].map(Vec2::from).to_vec(),
        time: TimeGrid::through(0.0, 15e-9, 0.1e-9),
    }
}

fn scenes() -> Result<[(&'static str, Problem); 8], ShapeError> {
    let circle_line = Problem {
        source: Source::LineCurrent { position: Vec2::new(0.6, 0.0) },
        waveform: Waveform { delay: 7e-9, ..Waveform::new(Pulse::GaussianDerivative { width: 2f64.sqrt() * 1e-9 }) },
        time: TimeGrid::through(0.0, 20e-9, 0.1e-9),
        ..under_plane_wave(Contour::circle(0.3)?, 5.0, Tm)
    };
    let half_plane = Problem {
        bodies: Vec::new(),
        ground: Some(Ground { plane: HalfPlane::new(0.0, Vec2::ZERO), material: good_conductor(10.0) }),
        source: Source::LineCurrent { position: Vec2::new(0.0, 0.3) },
        probes: vec![Vec2::new(0.3, 0.0)],
        ..circle_line.clone()
    };
    Ok([
        ("circle-tm", under_plane_wave(Contour::circle(0.3)?, 15.0, Tm)),
        ("circle-te", under_plane_wave(Contour::circle(0.3)?, 15.0, Te)),
        ("circle-line", circle_line),
        ("half-plane", half_plane),
        ("ellipse", under_plane_wave(Contour::ellipse(0.4, 0.3)?, 10.0, Tm)),
        ("rounded-triangle", under_plane_wave(Contour::rounded_triangle(0.3, 0.1)?, 15.0, Tm)),
        ("inverted-ellipse", under_plane_wave(Contour::inverted_ellipse(0.26, 0.14, 0.7, 0.09)?, 11.0, Te)),
        ("super-circle", under_plane_wave(Contour::superellipse(0.3, 0.3, 1.75)?, 15.0, Te)),
    ])
}

fn main() -> Result<(), ShapeError> {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("reference");
    group.sampling_mode(SamplingMode::Flat);
    for (name, problem) in scenes()? {
        group.bench_function(name, |bencher| {
            bencher.iter(|| assert!(solve(&problem, &Settings::default()).is_ok_and(|found| found.converged)));
        });
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
