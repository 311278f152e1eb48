//! No command replaces or removes a file that its scene reads.

use std::fs::{self, File};

use serde_json::{Value, json};

use crate::sandbox::{Printed, Sandbox, TDMAS, circle};

const REFUSAL: &str = "is an input of this scene, and a result would replace it";
const DRAWING: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="400mm" height="400mm" viewBox="0 0 400 400"><circle cx="200" cy="200" r="100"/></svg>"#;

/// A scene whose pulse is an earlier run's echo.
fn echoing(path: &str) -> Value {
    let waveform = json!({ "file": { "path": path, "column": "p1_Ez_scattered" } });
    circle(json!({ "waveform": waveform, "solver": { "spectral": { "tolerance": 1e-2 } } }))
}

fn with_results(arguments: &str) -> Sandbox {
    let sandbox = Sandbox::new(&circle(json!({})));
    sandbox.run(&format!("run scene.json --no-plots {arguments}"), 0);
    sandbox
}

#[test]
fn a_result_that_would_replace_an_input_is_refused() {
    let sandbox = with_results("");
    let before = sandbox.files("out");
    fs::hard_link(sandbox.path("out/probes.csv"), sandbox.path("hard.csv")).unwrap();
    let mut paths = vec!["out/probes.csv", "out/../out/./probes.csv", "hard.csv"];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("out", sandbox.path("alias")).unwrap();
        std::os::unix::fs::symlink("alias/probes.csv", sandbox.path("soft.csv")).unwrap();
        paths.extend(["alias/probes.csv", "soft.csv"]);
    }
    for path in paths {
        sandbox.write("echo.json", echoing(path).to_string());
        for command in ["run", "reference"] {
            sandbox.run(&format!("{command} echo.json"), 2).says(REFUSAL).says("probes.csv").says("--out");
        }
    }
    sandbox.run("run echo.json --no-plots --out other", 0);
    assert!(sandbox.files("out") == before);
}

#[test]
fn a_summary_runs_again_in_its_folder_but_a_scene_of_that_name_is_kept() {
    let sandbox = with_results("");
    let scene = sandbox.summary("out")["scene"].clone();
    sandbox.run("run out/summary.json --no-plots", 0);
    assert_eq!(sandbox.summary("out")["scene"], scene);
    sandbox.write("out/summary.json", scene.to_string());
    sandbox.run("run out/summary.json", 2).says(REFUSAL);
    let input = File::open(sandbox.path("out/summary.json")).unwrap();
    Printed::of(sandbox.command(TDMAS).args(["run", "-"]).stdin(input).output().unwrap(), 2).says(REFUSAL);
    assert_eq!(sandbox.summary("out"), scene);
}

#[test]
fn a_drawing_with_the_name_of_a_picture_is_kept() {
    for (name, command) in [("geometry.svg", "run"), ("check_geometry.svg", "check")] {
        let bodies = json!([{ "shape": { "file": { "path": name } }, "material": "pec" }]);
        let sandbox = Sandbox::new(&circle(json!({ "bodies": bodies })));
        sandbox.write(name, DRAWING);
        sandbox.run(&format!("{command} scene.json --out ."), 2).says(REFUSAL);
        sandbox.run("run scene.json --out . --no-plots", 0);
        assert_eq!(sandbox.read(name), DRAWING.as_bytes());
    }
}

#[test]
fn an_earlier_result_that_is_an_input_is_not_cleared_away() {
    let sandbox = with_results("--verify");
    let reference = sandbox.read("out/reference.csv");
    sandbox.write("echo.json", echoing("out/reference.csv").to_string());
    sandbox.run("run echo.json --no-plots --verify", 2).says(REFUSAL);
    sandbox.run("run echo.json --no-plots", 0).says("reference.csv is an input of this scene, so it stays");
    sandbox.run("run scene.json --no-plots", 0);
    assert!(sandbox.read("out/reference.csv") == reference);
}

#[test]
fn sweeps_shards_and_merge_keep_their_inputs() {
    for commands in [
        &["run sweep.json --no-plots"][..],
        &["run sweep.json --shard 1/1"],
        &["run sweep.json --shard 1/1 --out shard", "merge shard --out out --no-plots"],
    ] {
        let sandbox = with_results("");
        let probes = sandbox.read("out/probes.csv");
        let mut scene = echoing("out/probes.csv");
        scene["sweep"] = json!({ "directions_deg": [0, 90] });
        sandbox.write("sweep.json", scene.to_string());
        for command in commands {
            sandbox.run(command, 0);
        }
        assert!(sandbox.read("out/probes.csv") == probes, "{commands:?}");
    }
}

#[test]
fn a_run_that_diverges_does_not_rename_its_scene() {
    let sandbox = with_results("--verify");
    let march =
        json!({ "time_step": 2.588e-11, "sources": 48, "matching_points": 120, "placement": { "scale": 0.75 } });
    sandbox.write("out/reference.csv", circle(json!({ "solver": { "march": march } })).to_string());
    sandbox.run("run out/reference.csv", 3).says("diverge");
    assert_eq!(sandbox.names("out"), ["probes.csv.previous", "reference.csv", "summary.json.previous"]);
}
