//! The library as a user meets it: scenes in, results or clear errors out.

mod bands;
mod corners;
mod currents;
mod fingerprints;
mod format;
mod layers;
mod outputs;
mod solving;
mod spectra;
mod sweeps;
mod trust;
mod validation;
mod wall_faults;
mod walls;
mod windows;

use serde_json::{Value, json};
use tdmas::{Case, Error, ErrorKind, Scene, Solution, Sweep};

/// The paper's circle, by `spectral`.
fn circle_json() -> Value {
    json!({
        "polarization": "tm",
        "bodies": [{ "shape": { "circle": { "radius": 0.3 } }, "material": { "conductivity": 15 } }],
        "source": { "plane_wave": { "direction_deg": 0 } },
        "waveform": { "gaussian": { "width": 0.5e-9, "delay": 3.5e-9 } },
        "probes": [[-0.9, 0], [0, 0.9]],
        "time": { "start": 0, "end": 15e-9, "step": 0.1e-9 },
    })
}

/// The circle with some of its top-level keys replaced.
fn try_circle(changes: Value) -> Result<Scene, Error> {
    let mut scene = circle_json();
    changes.as_object().unwrap().iter().for_each(|(key, value)| scene[key] = value.clone());
    Scene::from_json(&scene)
}

#[track_caller]
fn circle(changes: Value) -> Scene {
    try_circle(changes).unwrap()
}

fn line_at(x: f64, y: f64) -> Value {
    json!({ "line_current": { "position": [x, y] } })
}

fn ground() -> Value {
    json!({ "shape": "half_plane", "material": { "conductivity": 10 } })
}

fn peak(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |peak, value| peak.max(value.abs()))
}

/// The largest difference from `expected`, over its peak.
fn mismatch(actual: &[f64], expected: &[f64]) -> f64 {
    assert_eq!(actual.len(), expected.len());
    peak(&actual.iter().zip(expected).map(|(a, b)| a - b).collect::<Vec<f64>>()) / peak(expected)
}

fn wall(shape: Value, material: Value, thickness: f64) -> Value {
    json!({ "shape": shape, "material": material, "thickness": thickness })
}

fn ring(radius: f64) -> Value {
    json!({ "circle": { "radius": radius } })
}

fn polyline(vertices: &[[f64; 2]]) -> Value {
    json!({ "polyline": { "vertices": vertices } })
}

fn carbon() -> Value {
    json!({ "conductivity": 1e4, "model": "leontovich" })
}

/// The answer for the circle with these changes, which must reach its tolerance.
#[track_caller]
fn solved(changes: Value) -> Solution {
    let solution = circle(changes).solve().unwrap();
    assert_eq!(solution.shortfall, None);
    solution
}

fn solve_all(scene: &Scene) -> (Sweep, Vec<Case>) {
    let sweep = scene.sweep().unwrap().unwrap();
    let cases: Vec<Case> = (0..sweep.batches().len()).flat_map(|batch| sweep.solve_batch(batch).unwrap()).collect();
    assert!(cases.iter().map(|case| case.index).eq(0..sweep.axis().values.len()));
    (sweep, cases)
}

/// Asserts bad input that blames `key` and says `words`.
#[track_caller]
fn assert_refused<T>(result: Result<T, Error>, key: &str, words: &str) {
    let Err(error) = result else { panic!("accepted, but `{key}` should be refused with `{words}`") };
    assert_eq!((error.kind(), error.key().unwrap_or_default()), (ErrorKind::Input, key), "{error}");
    assert!(error.message().contains(words), "{error}");
}

#[track_caller]
fn assert_says(remarks: &[String], words: &str) {
    assert!(remarks.iter().any(|remark| remark.contains(words)), "no `{words}` in {remarks:#?}");
}
