//! The factorizations beside a matrix product of like size. An "element" is one real floating-point operation.
#![allow(missing_docs)]

#[allow(dead_code, unused_imports)]
#[path = "../src/sources/least_squares.rs"]
mod least_squares;
#[path = "../src/matrix.rs"]
mod matrix;

use criterion::{BatchSize, BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use faer::MatRef;
use least_squares::{LeastSquares, Method};
use matrix::product;
use num_complex::Complex64;

fn factorization(criterion: &mut Criterion) {
    let mut random = fastrand::Rng::with_seed(1);
    let mut group = criterion.benchmark_group("factorization");
    group.sample_size(10);
    for sources in [32, 128, 512] {
        let rows = 2 * sources;
        let matrix: Vec<Complex64> = (0..rows * sources).map(|_| Complex64::new(random.f64(), random.f64())).collect();
        let view = MatRef::from_column_major_slice(&matrix, rows, sources);
        group.throughput(Throughput::Elements((8 * rows * sources * sources) as u64));
        group.bench_function(BenchmarkId::new("product", sources), |bench| {
            bench.iter(|| product(view, view.subrows(0, sources)))
        });
        for method in [Method::NormalEquations, Method::Qr] {
            group.throughput(Throughput::Elements(method.operations(rows as f64, sources as f64) as u64));
            group.bench_function(BenchmarkId::new(format!("{method:?}"), sources), |bench| {
                bench.iter_batched(
                    || matrix.clone(),
                    |copy| LeastSquares::new(copy, rows, method),
                    BatchSize::LargeInput,
                )
            });
        }
    }
}

criterion_group!(benches, factorization);
criterion_main!(benches);
