//! Whole runs, from a valid scene to its solution. Each group is read as ratios between its members.

use std::time::Duration;

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, SamplingMode};
use serde_json::{Value, json};
use tdmas::{Example, Scene};

fn example(name: &str, changes: &[(&str, Value)]) -> Scene {
    let scene = Scene::parse(Example::named(name).unwrap().text).unwrap();
    changes.iter().fold(scene, |scene, (key, value)| scene.with(key, value.clone()).unwrap())
}

/// The paper's circle as a real conductor, by `spectral`.
fn circle(changes: &[(&str, Value)]) -> Scene {
    let real =
        [("bodies[0].material.model", json!("curved")), ("solver", json!({ "spectral": { "tolerance": 5e-5 } }))];
    example("circle-tm", &[&real, changes].concat())
}

/// Solves a scene, or every case of its sweep.
fn run(scene: &Scene) {
    match scene.sweep().unwrap() {
        Some(sweep) => {
            (0..sweep.batches().len()).for_each(|batch| drop(std::hint::black_box(sweep.solve_batch(batch).unwrap())))
        }
        None => drop(std::hint::black_box(scene.solve().unwrap())),
    }
}

struct Group<'a>(BenchmarkGroup<'a, WallTime>);

impl<'a> Group<'a> {
    fn new(criterion: &'a mut Criterion, name: &str) -> Self {
        let mut group = criterion.benchmark_group(name);
        group.sampling_mode(SamplingMode::Flat);
        Self(group)
    }

    fn on_threads(mut self, name: &str, threads: usize, scene: Scene) -> Self {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        self.0.bench_function(name, |bencher| bencher.iter(|| pool.install(|| run(&scene))));
        self
    }

    /// On one thread.
    fn case(self, name: &str, scene: Scene) -> Self {
        self.on_threads(name, 1, scene)
    }
}

fn main() {
    let brief = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(2));
    let criterion = &mut brief.configure_from_args();

    let text = Example::named("circle-tm").unwrap().text;
    criterion.bench_function("read a scene", |bencher| bencher.iter(|| Scene::parse(text).unwrap()));

    let sixth_order = ("solver", json!({ "march": { "order": 6 } }));
    Group::new(criterion, "whole run")
        .case("march as in the paper", example("circle-tm", &[]))
        .case("march at order 6", example("circle-tm", std::slice::from_ref(&sixth_order)))
        .case("spectral", circle(&[]))
        .case("spectral on three bodies", example("three-bodies", &[]));

    let large_circle = example(
        "circle-tm",
        &[
            ("probes", json!([[-1.5, 0], [0, 1.5]])),
            ("bodies[0].shape.circle.radius", json!(1)),
            ("bodies[0].material.conductivity", json!(50)),
            ("solver", json!({ "spectral": { "tolerance": 1e-5 } })),
            ("waveform", json!({ "modulated_gaussian": { "frequency": 3e9, "width": 1e-9, "delay": 9e-9 } })),
            ("time", json!({ "start": 4e-9, "end": 19e-9, "step": 5e-11 })),
        ],
    );
    Group::new(criterion, "threads on large-circle").on_threads("1", 1, large_circle.clone()).on_threads(
        "2",
        2,
        large_circle,
    );

    let mut windows = Group::new(criterion, "window");
    for end in ["15 ns", "150 ns", "1500 ns"] {
        let window = ("time.end", json!(end));
        windows = windows
            .case(&format!("spectral, {end}"), circle(std::slice::from_ref(&window)))
            .case(&format!("march, {end}"), example("circle-tm", std::slice::from_ref(&window)))
            .case(&format!("order 6, {end}"), example("circle-tm", &[sixth_order.clone(), window]));
    }
    drop(windows);

    let conductor = |conductivity: f64| circle(&[("bodies[0].material.conductivity", json!(conductivity))]);
    Group::new(criterion, "conductivity").case("15", conductor(15.0)).case("5.8e7", conductor(5.8e7));

    let probed_at = |distance: f64| {
        let start = (distance - 0.9) / 299_792_458.0;
        circle(&[
            ("probes", json!([[-distance, 0]])),
            ("time", json!({ "start": start, "end": start + 15e-9, "step": 1e-10 })),
        ])
    };
    Group::new(criterion, "probe distance").case("0.9 m", probed_at(0.9)).case("10 km", probed_at(1e4));

    let all_round = [("sweep.directions_deg", json!({ "from": 0, "to": 359, "count": 360 }))];
    Group::new(criterion, "directions")
        .case("circle, 1", circle(&[]))
        .case("circle, 360", circle(&all_round))
        .case("three bodies, 1", example("three-bodies", &[]))
        .case("three bodies, 360", example("three-bodies", &all_round));

    let frames = ("outputs.field_map.times", json!({ "from": 0, "to": "15 ns", "count": 100 }));
    Group::new(criterion, "field map of 200 x 200 x 100")
        .case("spectral", example("field-map", std::slice::from_ref(&frames)))
        .case("march", example("field-map", &[frames, ("solver", json!("march"))]));

    criterion.final_summary();
}
