//! The key `layers` of a shape from a file.

use serde_json::{Value, json};
use tdmas::{Error, Scene};

use crate::{assert_refused, assert_says, circle_json, peak};

/// The paper's circle on one layer, and an arrowhead on another.
const DRAWING: &str = "0 SECTION 2 HEADER 9 $INSUNITS 70 4 0 ENDSEC 0 SECTION 2 ENTITIES \
    0 CIRCLE 8 PART 10 0 20 0 40 300 0 LWPOLYLINE 8 NOTES 70 1 10 400 20 0 10 430 20 5 10 430 20 -5 0 ENDSEC 0 EOF";

fn drawn(layers: Value) -> Result<Scene, Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("rod.dxf"), DRAWING.replace(' ', "\n")).unwrap();
    let mut scene = circle_json();
    scene["bodies"][0]["shape"] = json!({ "file": { "path": "rod.dxf", "layers": layers } });
    Scene::from_bytes(scene.to_string().as_bytes(), "scene", folder.path())
}

#[test]
fn only_the_named_layers_are_solved() {
    let (picked, plain) = (drawn(json!(["PART"])).unwrap(), Scene::from_json(&circle_json()).unwrap());
    assert_eq!(picked.to_json()["bodies"][0]["shape"]["file"]["layers"], json!(["PART"]));
    let [found, exact] = [picked, plain].map(|scene| scene.solve().unwrap().fields.scattered[0][0].clone());
    let differences: Vec<f64> = found.iter().zip(&exact).map(|(found, exact)| found - exact).collect();
    assert!(peak(&differences) < 1e-9 * peak(&exact));
}

#[test]
fn without_the_key_all_layers_are_read_and_named() {
    let scene = drawn(Value::Null).unwrap();
    assert_eq!(scene.to_json()["bodies"][0]["shape"]["file"].get("layers"), None);
    assert_says(&scene.check().unwrap().warnings, "1 on `NOTES`, 1 on `PART`");
    assert_ne!(scene.fingerprint(), drawn(json!(["PART"])).unwrap().fingerprint());
}

#[test]
fn bad_layers_are_refused() {
    assert_refused(drawn(json!(["BODY"])), "bodies[0].shape.file.path", "its layers: `PART`, `NOTES`");
    assert_refused(drawn(json!([])), "bodies[0].shape.file.layers", "at least 1");
    assert_refused(drawn(json!("PART")), "bodies[0].shape.file.layers", "a list");
}
