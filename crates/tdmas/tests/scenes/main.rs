//! The library as a user meets it: scenes in, results or clear errors out.

mod bands;
mod corners;
mod fingerprints;
mod format;
mod layers;
mod outputs;
mod solving;
mod sweeps;
mod trust;
mod validation;
mod windows;

use serde_json::{Value, json};
use tdmas::{Error, ErrorKind, Scene};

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
