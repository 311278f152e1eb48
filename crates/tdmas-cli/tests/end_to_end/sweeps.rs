//! Sweeps that are killed, divided and joined.

use std::fs;
use std::io::{BufRead, BufReader};

use serde_json::json;

use crate::sandbox::{Printed, Sandbox, circle, conductivity_sweep};

const RUN: &str = "run scene.json --no-plots --threads 1 --tolerance 1e-3";

fn killed_sweep() -> Sandbox {
    let sandbox = Sandbox::new(&conductivity_sweep(100));
    let mut child = sandbox.start_sweep(RUN);
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());
    assert_eq!(sandbox.names("out"), ["sweep.partial"]);
    sandbox
}

#[test]
fn a_killed_sweep_carries_on_to_the_same_file() {
    let sandbox = killed_sweep();
    // As after a power cut, the end of the journal is not what was written.
    let mut journal = sandbox.read("out/sweep.partial");
    let near_end = journal.len() - 10;
    journal[near_end] ^= 1;
    sandbox.write("out/sweep.partial", journal);

    sandbox.run(RUN, 0).says("resuming");
    assert!((1..100).contains(&sandbox.summary("out")["sweep"]["cases_resumed"].as_u64().unwrap()));
    assert_eq!(sandbox.names("out"), ["summary.json", "sweep.h5"]);
    sandbox.run(&format!("{RUN} --out whole"), 0);
    assert!(sandbox.read("out/sweep.h5") == sandbox.read("whole/sweep.h5"));
}

#[test]
fn cases_of_another_scene_are_refused_until_restart() {
    let sandbox = killed_sweep();
    let before = sandbox.files("out");
    sandbox.run("run scene.json --tolerance 1e-2", 2).says("`solver` differs").says("--restart");
    sandbox.write("scene.json", conductivity_sweep(3).to_string());
    sandbox.run(RUN, 2).says("another scene");
    assert!(sandbox.files("out") == before);
    sandbox.run(&format!("{RUN} --restart"), 0);
    assert_eq!(sandbox.summary("out")["sweep"]["cases_resumed"], 0);
}

#[test]
fn a_sweep_that_is_running_is_not_joined_by_a_second() {
    let sandbox = Sandbox::new(&conductivity_sweep(2000));
    let mut child = sandbox.start_sweep(RUN);
    let second = sandbox.start(RUN).wait_with_output().unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    Printed::of(second, 1).says("another tdmas is writing");
}

#[test]
fn merged_shards_are_one_run_for_every_kind_of_sweep() {
    let line = json!({ "line_current": { "position": [-0.9, 0.2] } });
    let scenes = [
        conductivity_sweep(7),
        circle(json!({ "sweep": { "directions_deg": [0, 90] }, "solver": { "march": {} } })),
        circle(json!({ "sweep": { "directions_deg": { "from": 0, "to": 350, "count": 150 } } })),
        circle(json!({ "source": line, "sweep": { "scan": { "step": [0, 0.1], "count": 2 } } })),
    ];
    for scene in scenes {
        let sandbox = Sandbox::new(&scene);
        sandbox.run("run scene.json --no-plots", 0);
        for shard in 1..=3 {
            sandbox.run(&format!("run scene.json --shard {shard}/3 --out s{shard}"), 0);
        }
        fs::remove_file(sandbox.path("scene.json")).unwrap();
        sandbox.run("merge s3 s1 s2 s1 --out merged", 0);
        assert!(sandbox.read("merged/sweep.h5") == sandbox.read("out/sweep.h5"));
        let error = if scene.get("solver").is_some() { "boundary_error_db" } else { "estimated_error" };
        assert_eq!(sandbox.summary("merged")[error].as_f64().unwrap(), sandbox.summary("out")[error]);
        assert!(sandbox.path("merged/sweep.png").exists());
    }
}

#[test]
fn shards_may_share_a_folder_and_a_finished_one_is_not_solved_again() {
    let sandbox = Sandbox::new(&conductivity_sweep(20));
    for shard in [1, 2, 1] {
        sandbox.run(&format!("{RUN} --shard {shard}/2"), 0);
    }
    let done = &sandbox.summary("out")["sweep"];
    assert!(done["cases_resumed"] == done["cases_here"] && done["cases_here"] != 0);
    sandbox.run("merge out --out out --no-plots", 0);
    assert_eq!(sandbox.names("out"), ["shard-1-of-2.tdmas", "shard-2-of-2.tdmas", "summary.json", "sweep.h5"]);
}

#[test]
fn merge_names_what_is_missing_foreign_or_damaged() {
    let sandbox = Sandbox::new(&conductivity_sweep(40));
    for shard in [1, 3] {
        sandbox.run(&format!("{RUN} --shard {shard}/4 --out s{shard}"), 0);
    }
    sandbox.run("merge s1 s2 s3 --out all", 2).says("shards 2/4, 4/4 are missing").says("folder s2");
    sandbox.run(&format!("{RUN} --shard 2/4 --out s2"), 0);
    sandbox.run("merge s1 s2 s3 --out all", 2).says("shard 4/4 is missing");

    sandbox.run("run scene.json --tolerance 1e-2 --shard 4/4 --out s4", 0);
    sandbox.run("merge s1 s2 s3 s4 --out all", 2).says("another scene");
    sandbox.run(&format!("{RUN} --shard 4/5 --out s4"), 0);
    sandbox.run("merge s1 s2 s3 s4 --out all", 2).says("into 5 shards, not 4");

    sandbox.run(&format!("{RUN} --shard 4/4 --out s4"), 0);
    let shard = sandbox.read("s1/shard-1-of-4.tdmas");
    sandbox.write("s1/shard-1-of-4.tdmas", &shard[..shard.len() - 100]);
    sandbox.run("merge s1 s2 s3 s4 --out all", 2).says("shard-1-of-4.tdmas is damaged");
    assert!(!sandbox.path("all").exists());
}

#[test]
fn verify_checks_three_cases_and_the_field_map_is_made_once() {
    let outputs = json!({ "field_map": { "x": [-1, 1], "y": [-1, 1], "times": [5e-9] } });
    let sandbox =
        Sandbox::new(&circle(json!({ "outputs": outputs, "sweep": { "directions_deg": [0, 30, 60, 90, 120] } })));
    sandbox.run(&format!("{RUN} --verify"), 0);
    let summary = sandbox.summary("out");
    assert_eq!(summary["sweep"]["cases_verified"], json!([0, 2, 4]));
    assert!((1e-14..=1e-3).contains(&summary["reference_error"].as_f64().unwrap()));
    assert_eq!(sandbox.names("out"), ["field_map.h5", "summary.json", "sweep.h5"]);
}

#[test]
fn long_work_reports_progress_to_a_log() {
    let sandbox = Sandbox::new(&conductivity_sweep(20_000));
    let mut child = sandbox.start(RUN);
    // On a busy machine, the lines of checking the cases come first.
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    let line = lines.find(|line| !line.starts_with("progress: choosing"));
    child.kill().unwrap();
    child.wait().unwrap();
    let line = line.unwrap();
    assert!(line.starts_with("progress: cases ") && line.contains("/20000"), "{line}");
}

#[test]
fn a_stored_shard_keeps_the_times_that_were_chosen_for_it() {
    let scene = |time| circle(json!({ "time": time, "sweep": { "directions_deg": [0, 30] } })).to_string();
    // As an earlier release would have written it, had it chosen these times.
    let sandbox = Sandbox::empty();
    sandbox.write("scene.json", scene(json!({ "start": 0, "end": 9e-9, "step": 2e-10 })));
    sandbox.run("run scene.json --shard 1/1", 0);
    sandbox.write("scene.json", scene(json!({ "start": 0 })));
    sandbox.run("run scene.json --shard 1/1", 0).says("the output times are those of the stored cases");
    assert_eq!(sandbox.summary("out")["sweep"]["cases_resumed"], 2);
    for (time, options) in [(json!({ "end": 8e-9 }), ""), (json!({ "start": 0 }), "--restart")] {
        sandbox.write("scene.json", scene(time));
        sandbox.run(&format!("run scene.json --shard 1/1 {options}"), 0);
        assert_eq!(sandbox.summary("out")["sweep"]["cases_resumed"], 0);
    }
}
