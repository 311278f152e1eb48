//! `run` and `reference` on single scenes.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, circle};

fn number(summary: &Value, key: &str) -> f64 {
    summary[key].as_f64().unwrap_or_else(|| panic!("no {key} in {summary:#}"))
}

/// The error of the scattered Ez in one table against that in another.
fn error(sandbox: &Sandbox, ours: &str, theirs: &str) -> f64 {
    let traces = |name| ["p1_Ez_scattered", "p2_Ez_scattered"].map(|column| sandbox.column(name, column)).concat();
    let (ours, theirs) = (traces(ours), traces(theirs));
    let difference = ours.iter().zip(&theirs).map(|(a, b)| (a - b).abs()).max_by(f64::total_cmp).unwrap();
    difference / theirs.iter().map(|value| value.abs()).max_by(f64::total_cmp).unwrap()
}

#[test]
fn probes_csv_holds_the_librarys_numbers_exactly() {
    let scene = circle(json!({ "polarization": "te" }));
    let sandbox = Sandbox::new(&scene);
    sandbox.run("run scene.json --no-plots", 0).shows("estimated").shows("model error");
    assert!(sandbox.header("out/probes.csv").starts_with("t_s,p1_Hz_scattered,p1_Hz_total,p1_Ex_scattered,"));
    for column in tdmas::Scene::from_json(&scene).unwrap().solve().unwrap().fields.columns() {
        assert_eq!(sandbox.column("out/probes.csv", &column.name), column.values);
    }
    let summary = sandbox.summary("out");
    assert!(number(&summary, "estimated_error") <= 1e-4 && number(&summary, "estimated_model_error") > 0.0);
    assert_eq!((&summary["status"], &summary["warnings"]), (&json!("done"), &json!([])));
}

#[test]
fn the_summarys_scene_runs_again_to_the_same_answer_on_any_number_of_threads() {
    for solver in [json!({ "march": {} }), json!({ "spectral": {} })] {
        let sandbox = Sandbox::new(&circle(json!({ "solver": solver })));
        sandbox.run("run scene.json --no-plots --threads 1", 0);
        sandbox.write("again.json", sandbox.summary("out")["scene"].to_string());
        assert_eq!(sandbox.run("run again.json --no-plots --threads 3 --out again --quiet", 0).out, "");
        assert_eq!(sandbox.read("again/probes.csv"), sandbox.read("out/probes.csv"));
    }
}

#[test]
fn verify_reports_the_difference_from_what_reference_writes() {
    let sandbox = Sandbox::new(&circle(json!({ "solver": { "march": {} } })));
    sandbox.run("run scene.json --verify", 0).shows("from the reference");
    sandbox.run("reference scene.json --out reference --no-plots", 0);
    let summary = sandbox.summary("out");
    let reported = number(&summary, "reference_error");
    assert!(reported < 5e-3 && reported == error(&sandbox, "out/probes.csv", "out/reference.csv"));
    assert!((reported - error(&sandbox, "out/probes.csv", "reference/probes.csv")).abs() < 1e-5);

    assert_eq!(sandbox.header("out/boundary_error.csv"), "t_s,error_db");
    let peak = sandbox.column("out/boundary_error.csv", "error_db").into_iter().max_by(f64::total_cmp);
    assert_eq!(peak, Some(number(&summary, "boundary_error_db")));
    for picture in ["geometry", "waveforms", "boundary_error"] {
        assert!(sandbox.read(&format!("out/{picture}.png")).starts_with(b"\x89PNG"));
    }
    let drawing = String::from_utf8(sandbox.read("out/waveforms.svg")).unwrap().to_lowercase();
    assert!(drawing.contains("reference") && drawing.contains("perfect"));
}

#[test]
fn tolerance_selects_the_spectral_solver() {
    let sandbox = Sandbox::new(&circle(json!({ "solver": { "march": {} } })));
    sandbox.run("run scene.json --tolerance 1e-6 --verify --no-plots", 0);
    let summary = sandbox.summary("out");
    assert_eq!(summary["scene"]["solver"]["spectral"]["tolerance"], 1e-6);
    assert!(number(&summary, "reference_error") <= 1e-6);
}

#[test]
fn tolerance_keeps_the_scenes_basis() {
    let sandbox = Sandbox::new(&circle(json!({ "solver": { "spectral": { "basis": "sources" } } })));
    sandbox.run("run scene.json --tolerance 1e-2 --no-plots", 0);
    assert_eq!(sandbox.summary("out")["scene"]["solver"]["spectral"], json!({ "tolerance": 1e-2, "basis": "sources" }));
}

#[test]
fn exact_is_for_a_circle_and_differs_by_the_model_error() {
    let sandbox = Sandbox::new(&circle(json!({})));
    sandbox.run("reference scene.json --no-plots", 0);
    sandbox.run("reference scene.json --no-plots --exact --out exact", 0);
    assert!((1e-6..1e-4).contains(&error(&sandbox, "out/probes.csv", "exact/probes.csv")));

    let ellipse = json!([{ "shape": { "ellipse": { "semi_axes": [0.3, 0.2] } }, "material": { "conductivity": 15 } }]);
    Sandbox::new(&circle(json!({ "bodies": ellipse }))).run("reference scene.json --exact", 2).says("circle");
}

#[test]
fn echo_widths_are_listed_by_frequency_and_then_angle() {
    let outputs = json!({ "echo_width": { "frequencies": ["0.5 GHz", "1 GHz"], "angles_deg": [0, 90, 180] } });
    let sandbox = Sandbox::new(&circle(json!({ "outputs": outputs })));
    sandbox.run("run scene.json --no-plots", 0);
    let column = |name| sandbox.column("out/echo_width.csv", name);
    assert_eq!(column("frequency_hz"), [5e8, 5e8, 5e8, 1e9, 1e9, 1e9]);
    assert_eq!(column("angle_deg"), [0.0, 90.0, 180.0, 0.0, 90.0, 180.0]);
    // The echo of a good conductor a few wavelengths round is near πa.
    let back = column("echo_width_m")[5];
    assert!((0.7..1.0).contains(&back) && column("echo_width_db")[5] == 10.0 * back.log10());
}

#[test]
fn warnings_reach_the_terminal_once_and_the_summary() {
    let soil = json!([{ "shape": { "circle": { "radius": 0.3 } }, "material": { "conductivity": 0.1 } }]);
    let sandbox = Sandbox::new(&circle(json!({ "bodies": soil, "solver": { "march": {} } })));
    let printed = sandbox.run("run scene.json --no-plots --quiet", 0);
    let summary = sandbox.summary("out");
    assert_eq!(printed.err.matches(summary["warnings"][0].as_str().unwrap()).count(), 1);
}

#[test]
fn divergence_leaves_nothing_that_looks_like_a_result() {
    let sandbox = Sandbox::new(&circle(json!({})));
    let march =
        json!({ "time_step": 2.588e-11, "sources": 48, "matching_points": 120, "placement": { "scale": 0.75 } });
    sandbox.write("unstable.json", circle(json!({ "solver": { "march": march } })).to_string());
    sandbox.run("run unstable.json", 3).says("warning:").says("diverge");
    assert!(!sandbox.path("out").exists());

    sandbox.run("run scene.json --no-plots", 0);
    let earlier = sandbox.read("out/probes.csv");
    sandbox.run("run unstable.json", 3).says(".previous");
    assert_eq!(sandbox.names("out"), ["probes.csv.previous", "summary.json.previous"]);
    assert_eq!(sandbox.read("out/probes.csv.previous"), earlier);
    sandbox.run("run scene.json --no-plots", 0);
    assert_eq!(sandbox.names("out"), ["probes.csv", "summary.json"]);
}

/// The transverse field at a corner is infinite, so no tolerance is within reach of a probe there.
fn probe_on_a_corner() -> Value {
    circle(json!({
        "bodies": [{ "shape": { "rectangle": { "size": [0.2, 0.2] } }, "material": "pec" }],
        "waveform": { "gaussian": { "width": "3 ns" } },
        "probes": [[0.1, 0.1]],
        "time": { "start": 0, "end": "30 ns", "step": "1 ns" },
        "solver": { "spectral": { "tolerance": 1e-2 } },
    }))
}

#[test]
fn a_missed_tolerance_writes_the_best_answer_marked_as_such() {
    let sandbox = Sandbox::new(&probe_on_a_corner());
    sandbox.run("run scene.json --no-plots", 3).says("the tolerance was not reached").shows("NOT REACHED");
    let summary = sandbox.summary("out");
    assert_eq!(summary["status"], "tolerance_not_reached");
    assert!(summary["warnings"].as_array().unwrap().contains(&summary["shortfall"]));
    assert_eq!(sandbox.column("out/probes.csv", "p1_Ez_scattered").len(), 31);
}

#[test]
fn a_case_that_misses_the_tolerance_stays_marked_through_a_merge() {
    let mut scene = probe_on_a_corner();
    scene["sweep"] = json!({ "parameter": { "path": "probes[0][0]", "values": [0.5, 0.1] } });
    let sandbox = Sandbox::new(&scene);
    sandbox.run("run scene.json --shard 1/2", 0);
    sandbox.run("run scene.json --shard 2/2", 3);
    sandbox.run("merge out --out all --no-plots", 3).says("1 case fell short").says("probes[0][0] = 0.1 m");
    let file = hdf5_pure::File::open(sandbox.path("all/sweep.h5")).unwrap();
    assert_eq!(file.dataset("tolerance_reached").unwrap().read_u8().unwrap(), [1, 0]);
    assert_eq!(file.root().attrs().unwrap()["status"].as_str(), Some("tolerance_not_reached"));
}

#[test]
fn an_unconverged_reference_is_not_named_probes_csv() {
    let kinked = json!({ "double_exponential": { "alpha": 4e7, "beta": 6e8 } });
    let sandbox = Sandbox::new(&circle(json!({ "waveform": kinked, "limits": { "time": "0.5 s" } })));
    sandbox.run("reference scene.json --accuracy 1e-10 --no-plots", 3).says("no convergence");
    assert_eq!(sandbox.names("out"), ["probes_unconverged.csv", "summary.json"]);
    assert_eq!(sandbox.summary("out")["status"], "not_converged");
}

#[test]
fn a_verification_that_cannot_be_done_keeps_the_results_and_fails() {
    // The reference has no transverse field on a corner.
    let bodies = json!([{ "shape": { "rectangle": { "size": [0.2, 0.2] } }, "material": "pec" }]);
    let outputs = json!({ "field_map": { "x": 0.1, "y": 0.1, "times": "5 ns" } });
    let sandbox = Sandbox::new(&circle(json!({ "bodies": bodies, "probes": [], "outputs": outputs })));
    sandbox.run("run scene.json --verify --no-plots", 2).says("unverified");
    assert!(sandbox.summary("out").get("reference_error").is_none());
    assert_eq!(sandbox.names("out"), ["field_map.h5", "probes.csv", "summary.json"]);
}

#[test]
fn maps_and_echo_widths_are_verified_with_no_probes() {
    let map = json!({ "x": [-0.5, 0, 0.4], "y": [0, 0.35], "times": "6 ns" });
    let outputs = json!({ "echo_width": { "frequencies": [1e9] }, "field_map": map });
    let sandbox = Sandbox::new(&circle(json!({ "probes": [], "outputs": outputs })));
    sandbox.run("run scene.json --verify --no-plots", 0).shows("Verified");
    let summary = sandbox.summary("out");
    let errors = ["reference_field_map_error", "reference_echo_width_error"].map(|key| summary[key].as_f64().unwrap());
    assert!(errors.iter().all(|error| (1e-14..=summary["tolerance"].as_f64().unwrap()).contains(error)));
    assert_eq!(summary["reference_error"], errors[0].max(errors[1]));
    assert!(sandbox.column("out/echo_width.csv", "angle_deg").contains(&180.0));
}

#[test]
fn the_summary_and_the_console_give_the_peak_between_the_samples() {
    let bodies = json!([{ "shape": { "circle": { "radius": 0.3 } }, "material": "pec" }]);
    let changes = json!({
        "bodies": bodies, "waveform": { "ricker": { "frequency": 1e9 } }, "probes": [[-0.9, 0]], "time": { "step": 1e-9 },
    });
    let sandbox = Sandbox::new(&circle(changes));
    for command in ["run", "reference"] {
        sandbox
            .run(&format!("{command} scene.json --no-plots"), 0)
            .shows("-0.452 V/m")
            .shows("2.42 ns")
            .says("too coarse");
        let peaks = sandbox.summary("out")["peaks"].clone();
        assert_eq!(peaks.as_object().unwrap().len(), 6);
        assert!((peaks["p1_Ez_scattered"]["time_s"].as_f64().unwrap() - 2.42e-9).abs() < 1e-11);
        assert!((peaks["p1_Ez_total"]["value"].as_f64().unwrap() - 1.0).abs() < 1e-5);
    }
}
