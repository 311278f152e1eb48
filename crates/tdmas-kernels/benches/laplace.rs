//! Kernel evaluations a second at one frequency: tables beside the Bessel library, and over a lossy ground.
#![allow(missing_docs)]

use std::f64::consts::TAU;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use num_complex::Complex64;
use tdmas_geom::{HalfPlane, Vec2};
use tdmas_kernels::laplace::{Medium, Part, PointSource, Reflector, Target, Targets, library_field};
use tdmas_model::Polarization;

fn fill(criterion: &mut Criterion) {
    let ring = |count: u32| (0..count).map(move |i| Vec2::from_angle(TAU * f64::from(i) / f64::from(count)));
    let sources: Vec<PointSource> =
        ring(150).map(|axis| PointSource { position: axis * 0.85, axis, dipole: Complex64::ONE }).collect();
    let targets: Targets = ring(300).map(|normal| Target::slope_at(normal, normal)).collect();
    let wavenumber = Complex64::new(1.0, 60.0);
    let ground = Reflector {
        plane: HalfPlane::new(0.0, Vec2::new(0.0, -1.5)),
        polarization: Polarization::Te,
        impedance: Complex64::new(0.05, 0.05),
        inverse_index_squared: Complex64::ZERO,
        accuracy: 1e-7,
    };
    let mut group = criterion.benchmark_group("laplace_fill");
    group.sample_size(20).throughput(Throughput::Elements((sources.len() * targets.count()) as u64));
    group.bench_function("library", |bench| bench.iter(|| library_field(wavenumber, &sources, &targets, 0.0)));
    for (name, ground) in [("table", None), ("over_lossy_ground", Some(ground))] {
        let medium = Medium { wavenumber, ground };
        group.bench_function(name, |bench| bench.iter(|| medium.point_sources(&sources, &targets, 0.0, Part::Whole)));
    }
}

criterion_group!(benches, fill);
criterion_main!(benches);
