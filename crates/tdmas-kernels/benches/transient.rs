//! Kernel fill in the time domain, in weights a second, and a line current's field map.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use tdmas_geom::Vec2;
use tdmas_kernels::transient::{Pair, Spline, fill_weights, incident_field};
use tdmas_model::{Polarization, Problem, Pulse, Source, TimeGrid, Waveform};

const PAIRS: u32 = 64;
const LAGS: usize = 128;

fn weights(criterion: &mut Criterion) {
    let pair = |index: u32| {
        let (toward, travel) = (Vec2::from_angle(f64::from(index)), 10.0 + f64::from(index));
        Pair::new(toward * travel, travel - 0.3, 0.5, Vec2::new(1.0, 0.0), toward)
    };
    let pairs: Vec<Pair> = (0..PAIRS).map(pair).collect();
    let [mut u, mut v] = [(); 2].map(|()| vec![0.0; pairs.len() * LAGS]);
    let mut group = criterion.benchmark_group("weights");
    group.throughput(Throughput::Elements(u.len() as u64));
    group.bench_function("order 1, plain", |bencher| {
        bencher.iter(|| {
            for (index, pair) in black_box(&pairs).iter().enumerate() {
                let mut before = [0.0; 2];
                for lag in 0..LAGS {
                    let (after, place) = (pair.step_response(lag as f64 + 1.0), lag * pairs.len() + index);
                    (u[place], v[place], before) = (after[0] - before[0], after[1] - before[1], after);
                }
            }
            black_box((&u, &v));
        });
    });
    for (name, spline) in [("order 1, SIMD", Spline::Constant), ("order 6, SIMD", Spline::Quintic)] {
        group.bench_function(name, |bencher| {
            bencher.iter(|| fill_weights(spline, black_box(&pairs), 0, &mut u, &mut v))
        });
    }
}

fn line_current_map(criterion: &mut Criterion) {
    let problem = Problem {
        polarization: Polarization::Tm,
        bodies: Vec::new(),
        ground: None,
        source: Source::LineCurrent { position: Vec2::new(0.6, 0.0) },
        waveform: Waveform::new(Pulse::Ricker { frequency: 7e8 }),
        probes: Vec::new(),
        time: TimeGrid::through(0.0, 9.9e-9, 0.1e-9),
    };
    let axis = |index: u32| -1.0 + 2.0 * f64::from(index) / 199.0;
    let points: Vec<Vec2> = (0..200 * 200).map(|index| Vec2::new(axis(index % 200), axis(index / 200))).collect();
    let times: Vec<f64> = problem.time.times().collect();
    criterion.benchmark_group("line current").sample_size(10).bench_function("200 x 200 x 100", |bencher| {
        bencher.iter(|| incident_field(&problem, &points, &times));
    });
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    weights(&mut criterion);
    line_current_map(&mut criterion);
    criterion.final_summary();
}
