//! The text of a scene, and its schema.

use std::path::Path;

use serde_json::{Value, json};
use tdmas::{Body, Example, Material, Polarization, Scene, Shape, Source, Waveform};

use crate::{assert_refused, circle, circle_json, try_circle};

const AS_TYPED: &str = r#"// The paper's circle, 0.5 µs of typing
{
  "Version": 1,
  "Polarization": "TM",
  "bodies": [
    { "shape": { "Circle": { "radius": "30 cm" } }, /* wet */ "material": { "conductivity": "15000 mS/m" }, },
  ],
  source: { "plane-wave": { "direction_deg": "0°" } },
  "waveform": { "gaussian": { "width": "500 ps", "delay": "0.0035 µs", "amplitude": "1 V/m" } },
  "probes": [["-900 mm", 0], [0, .9]],
  "time": { "start": 0, "end": "15ns", "step": "0,1 ns" },
  "outputs": null,
}"#;

#[test]
fn any_spelling_and_encoding_means_the_same() {
    let windows = AS_TYPED.replace('\n', "\r\n");
    let encodings: [Vec<u8>; 4] = [
        AS_TYPED.into(),
        format!("\u{feff}{windows}").into(),
        format!("\u{feff}{windows}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        AS_TYPED.replace('\n', "\r").chars().map(|latin1| latin1 as u8).collect(),
    ];
    for bytes in encodings {
        let scene = Scene::from_bytes(&bytes, "typed.json", Path::new("")).unwrap();
        assert_eq!(scene.to_json(), circle(json!({})).to_json());
        assert_eq!(scene.fingerprint(), circle(json!({ "description": "other words" })).fingerprint());
    }
}

#[test]
fn an_error_shows_the_file_line_key_and_text() {
    let text = AS_TYPED.replace("\"radius\"", "\"raduis\"");
    let error = Scene::from_bytes(text.as_bytes(), "typed.json", Path::new("")).unwrap_err();
    let lines: Vec<String> = error.to_string().lines().map(String::from).collect();
    assert_eq!(lines[0], "bodies[0].shape.circle.raduis: unknown key `raduis`; did you mean `radius`?");
    assert_eq!(lines[1], " --> typed.json:6:30");
    assert_eq!(lines[2].find("\"raduis\": \"30 cm\""), lines[3].find("^^^^^^^^^^^^^^^^^"));
}

#[test]
fn faults_of_the_text_name_their_line_and_remedy() {
    let cases = [
        ("\"30 cm\"", "\"30 ns\"", 6, "unit of a time"),
        ("\"30 cm\"", "30 cm", 6, "quotation marks"),
        ("\"30 cm\"", "0,3", 6, "decimal point"),
        ("\"30 cm\"", "-0.3", 6, "must be positive"),
        ("\"30 cm\"", "1e999", 6, "not a finite number"),
        ("\"30 cm\"", "NaN", 6, "not a finite number"),
        ("\"30 cm\"", "true", 6, "expected a number"),
        ("\"30 cm\"", "0.3, \"radius\": 0.4", 6, "given twice"),
        ("\"30 cm\"", "0.3, \"Radius\": 0.4", 6, "given twice"),
        ("\"30 cm\"", "0.3, \"center\": [0, 0]", 6, "belongs in an entry of `bodies`"),
        ("\"radius\": \"30 cm\"", "", 6, "missing"),
        ("\"conductivity\"", "\"sigma\"", 6, "did you mean `conductivity`"),
        ("\"TM\"", "“TM”", 4, "curly"),
        ("\"TM\",", "\"TM\"", 4, "comma"),
        ("\"TM\"", "\"C:\\Users\"", 4, "backslash"),
        ("\"TM\"", "\"TEM\"", 4, "did you mean"),
        ("\"Version\": 1", "\"version\": 2, \"news\": 1", 3, "knows only 1"),
        ("1 V/m", "1 A", 9, "electric field"),
        ("[0, .9]", "[0, 0,9]", 10, "a list of 3"),
        ("[0, .9]", "[0, 0.1]", 10, "inside bodies[0]"),
        ("\"15ns\"", "\"-1 ns\"", 11, "before the start"),
    ];
    for (old, new, line, words) in cases {
        let error = Scene::parse(&AS_TYPED.replace(old, new)).expect_err(new);
        assert!(error.line() == Some(line) && error.message().contains(words), "{new}: {error}");
    }
}

#[test]
fn size_and_nesting_are_limited() {
    for depth in [40, 100_000] {
        let error = Scene::parse(&("[".repeat(depth) + &"]".repeat(depth))).unwrap_err();
        assert!(error.message().contains("limit of 32 levels") && error.to_string().len() < 500, "{error}");
    }
    assert_refused(Scene::parse(&" ".repeat(33_000_000)), "", "limit of 32 MB");
    assert_refused(Scene::parse("// nothing\n"), "", "is empty");
    assert_refused(Scene::parse("[1]"), "", "expected an object");
}

#[test]
fn damaged_text_never_panics() {
    let mut random = fastrand::Rng::with_seed(5);
    let splinters = ["\"", "{", "}", "[", "]", ",", ":", "-", "e9", "e-9", "0", "µ", "\\", "/*", "null", "\n", "."];
    let mut accepted = 0;
    for _ in 0..4000 {
        let mut text: Vec<char> = random.choice(Example::all()).unwrap().text.chars().collect();
        for _ in 0..random.usize(1..3) {
            let start = random.usize(..text.len());
            let end = text.len().min(start + random.usize(..3));
            text.splice(start..end, random.choice(splinters).unwrap().chars());
        }
        match Scene::parse(&String::from_iter(text)) {
            Ok(scene) => {
                assert_eq!(Scene::from_json(&scene.to_json()).unwrap().fingerprint(), scene.fingerprint());
                accepted += 1;
            }
            Err(error) => assert!(!error.message().contains("NaN"), "{error}"),
        }
    }
    assert!(accepted > 50);
}

/// The part of JSON Schema that the scene's schema uses, but for patterns.
fn conforms(value: &Value, schema: &Value) -> bool {
    let all = |key: &str| schema[key].as_array().cloned();
    let within = |size: f64, least: &str, most: &str| {
        schema[least].as_f64().is_none_or(|least| size >= least)
            && schema[most].as_f64().is_none_or(|most| size <= most)
    };
    let is_a = |kind: &Value| match kind.as_str() {
        Some("number") => value.is_number(),
        Some("integer") => value.is_u64(),
        Some("string") => value.is_string(),
        Some("array") => value.is_array(),
        Some(_) => value.is_object(),
        None => true,
    };
    all("anyOf").is_none_or(|options| options.iter().any(|option| conforms(value, option)))
        && all("enum").is_none_or(|values| values.contains(value))
        && all("type").map_or_else(|| is_a(&schema["type"]), |kinds| kinds.iter().any(is_a))
        && match value {
            Value::Number(number) => within(number.as_f64().unwrap(), "minimum", "maximum"),
            Value::Array(items) if schema["type"] == "array" => {
                within(items.len() as f64, "minItems", "maxItems")
                    && items.iter().all(|item| conforms(item, &schema["items"]))
            }
            Value::Object(entries) if schema["type"] == "object" => {
                within(entries.len() as f64, "minProperties", "maxProperties")
                    && all("required").unwrap_or_default().iter().all(|key| entries.contains_key(key.as_str().unwrap()))
                    && entries
                        .iter()
                        .all(|(key, value)| schema["properties"].get(key).is_some_and(|part| conforms(value, part)))
            }
            _ => true,
        }
}

#[test]
fn the_schema_agrees_with_the_parser() {
    let schema = Scene::schema();
    for example in Example::all() {
        let folder = tempfile::tempdir().unwrap();
        example.files.iter().for_each(|file| std::fs::write(folder.path().join(file.name), file.text).unwrap());
        let scene = Scene::from_bytes(example.text.as_bytes(), example.name, folder.path()).unwrap();
        assert!(conforms(&serde_json::from_str(example.text).unwrap(), &schema), "{}", example.name);
        assert!(conforms(&scene.to_json(), &schema), "{}", example.name);
        let warnings = scene.check().unwrap().warnings;
        assert!(warnings.is_empty(), "{}: {warnings:?}", example.name);
    }
    let faults = [
        ("colour", json!(1)),
        ("probes", json!([[1, 2, 3]])),
        ("waveform", json!({ "gaussian": {} })),
        ("waveform", json!({ "ricker": { "frequency": 0 } })),
        ("solver", json!({ "march": {}, "spectral": {} })),
        ("solver", json!({ "march": { "order": 3 } })),
        ("solver", json!({ "march": { "sources": 30.5 } })),
    ];
    for (key, value) in faults {
        let mut scene = circle_json();
        scene[key] = value;
        assert!(!conforms(&scene, &schema) && Scene::from_json(&scene).is_err(), "{scene}");
    }
}

#[test]
fn the_builder_gives_what_a_file_would() {
    let builder =
        || Scene::builder(Polarization::Tm, Source::plane_wave(0.0), Waveform::gaussian(0.5e-9).delay(3.5e-9));
    let probed = || builder().probe([-0.9, 0.0]).probe([0.0, 0.9]).time(0.0, 15e-9, 0.1e-9);
    let built = probed().body(Body::new(Shape::circle(0.3), Material::conductor(15.0))).build().unwrap();
    assert_eq!(built.to_json(), circle(json!({})).to_json());

    let corners = [[0.0, 0.0], [0.1, 0.0], [0.1, 0.1], [0.0, 0.1]];
    let shapes = [
        Shape::ellipse([0.2, 0.1]),
        Shape::superellipse([0.2, 0.1], 4.0),
        Shape::rounded_triangle(0.2, 0.1),
        Shape::inverted_ellipse([0.1, 0.1], 0.5, 0.1),
        Shape::polygon(&corners, 0.01),
        Shape::rectangle([0.2, 0.1], 0.0),
        Shape::spline(&corners),
    ];
    let add = |builder: tdmas::SceneBuilder, (shape, x): (Shape, u8)| {
        builder.body(Body::new(shape, Material::metal("Copper")).center([x.into(), 2.0]).rotation_deg(30.0))
    };
    assert_eq!(shapes.into_iter().zip(0..).fold(probed(), add).build().unwrap().geometry().outlines.len(), 7);

    let unplaced = Body::new(Shape::circle(0.3), Material::pec()).rotation_deg(f64::NAN);
    assert_refused(probed().body(unplaced).build(), "bodies[0].rotation_deg", "NaN");
    assert_refused(probed().set("solver.march.ordre", 6).build(), "solver.march.ordre", "did you mean `order`");
}

#[test]
fn a_change_is_checked_like_a_file() {
    let scene = circle(json!({}));
    let moved = scene.with("bodies[0].center[0]", "10 cm").unwrap();
    assert_eq!(moved.to_json()["bodies"][0]["center"], json!([0.1, 0.0]));
    assert_ne!(moved.fingerprint(), scene.fingerprint());
    assert_eq!(
        scene.with("probes[2]", [2, 2]).unwrap().with("probes[0]", Value::Null).unwrap().geometry().probes,
        [[0.0, 0.9], [2.0, 2.0]]
    );
    assert_refused(scene.with("bodies[3].center[0]", 1), "bodies[3].center[0]", "the list has 1");
    assert_refused(scene.with_tolerance(1e-16), "solver.spectral.tolerance", "double precision");
    assert_refused(scene.with_tolerance(f64::NAN), "solver.spectral.tolerance", "NaN");
    assert_refused(try_circle(json!({ "solver": "specral" })), "solver", "did you mean `spectral`");
    assert_refused(Example::named("elipse"), "", "did you mean `ellipse`");
}

#[test]
fn files_are_found_beside_the_scene_and_count_by_their_contents() {
    let scene_in = |folder: &Path, height: f64| {
        std::fs::write(folder.join("bar.csv"), format!("x [m],y [m]\n0,0\n0.2,0\n0.2,{height}\n0,{height}\n")).unwrap();
        let mut scene = circle_json();
        scene["bodies"][0]["shape"] = json!({ "file": { "path": "bar.csv" } });
        std::fs::write(folder.join("scene.json"), scene.to_string()).unwrap();
        Scene::load(folder.join("scene.json")).unwrap()
    };
    let (here, there) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let scene = scene_in(here.path(), 0.1);
    assert_eq!(
        Scene::from_json(&json!({ "scene": scene.to_json(), "warnings": [] })).unwrap().geometry(),
        scene.geometry()
    );
    assert_eq!(scene.fingerprint(), scene_in(there.path(), 0.1).fingerprint());
    assert_ne!(scene.fingerprint(), scene_in(there.path(), 0.2).fingerprint());
    assert_refused(
        scene.with("bodies[0].shape.file.path", "baz.csv"),
        "bodies[0].shape.file.path",
        "did you mean `bar.csv`",
    );
}

#[test]
fn the_basis_is_a_word_that_a_new_tolerance_keeps() {
    let solver = |scene: Scene| scene.to_json()["solver"]["spectral"].clone();
    assert_eq!(solver(circle(json!({}))), json!({ "tolerance": 1e-4, "basis": "auto" }));
    let march = circle(json!({ "solver": "march" }));
    assert_eq!(solver(march.with_tolerance(1e-3).unwrap()), json!({ "tolerance": 1e-3, "basis": "auto" }));
    for basis in ["auto", "sources", "panels"] {
        let expected = json!({ "tolerance": 1e-3, "basis": basis });
        let scene = circle(json!({ "solver": { "spectral": { "basis": basis.to_uppercase() } } }));
        assert_eq!(solver(scene.with_tolerance(1e-3).unwrap()), expected);
        let builder = || Scene::builder(Polarization::Tm, Source::plane_wave(0.0), Waveform::gaussian(1e-9));
        let before = builder().set("Solver.Spectral.Basis", basis).tolerance(1e-3);
        let after = builder().tolerance(1e-3).set("solver.spectral.basis", basis);
        for builder in [before, after] {
            assert_eq!(solver(builder.probe([0.0, 0.0]).build().unwrap()), expected);
        }
    }
    let key = "solver.spectral.basis";
    assert_refused(circle(json!({})).with(key, "panel"), key, "did you mean `panels`");
}
