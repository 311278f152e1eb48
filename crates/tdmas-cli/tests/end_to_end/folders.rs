//! What a run does to the files that are in its folder already.

use serde_json::json;

use crate::sandbox::{Printed, Sandbox, circle};

#[test]
fn a_second_run_removes_the_firsts_files_and_no_others() {
    let sandbox = Sandbox::new(&circle(json!({})));
    let outputs = json!({
        "echo_width": { "frequencies": [1e9], "angles_deg": [0, 180] },
        "field_map": { "x": [-1, 1], "y": [-1, 1], "times": [5e-9] },
    });
    sandbox.write("rich.json", circle(json!({ "outputs": outputs, "solver": { "march": {} } })).to_string());
    sandbox.run("run rich.json", 0);
    assert!(sandbox.names("out").len() > 10);
    for name in ["out/notes.txt", "out/photo.png", "out/sweep.h5"] {
        sandbox.write(name, "mine");
    }
    sandbox.run("run scene.json --no-plots", 0).says("sweep.h5 is not of this run");
    assert_eq!(sandbox.names("out"), ["notes.txt", "photo.png", "probes.csv", "summary.json", "sweep.h5"]);
}

#[test]
fn a_file_that_the_user_made_or_edited_is_kept_under_another_name() {
    let sandbox = Sandbox::new(&circle(json!({ "solver": { "march": {} } })));
    sandbox.write("probes.csv", "measured");
    sandbox.run("run scene.json --no-plots --out .", 0).says("probes.csv.kept");
    sandbox.write("probes.csv", "annotated");
    sandbox.write("boundary_error.csv", "edited");
    sandbox.run("run scene.json --no-plots --out . --tolerance 1e-3", 0);
    for (name, text) in
        [("probes.csv.kept", "measured"), ("probes.csv.kept2", "annotated"), ("boundary_error.csv.kept", "edited")]
    {
        assert_eq!(sandbox.read(name), text.as_bytes());
    }
    assert!(!sandbox.path("boundary_error.csv").exists());
}

#[test]
fn a_folder_that_cannot_be_made_is_named() {
    let sandbox = Sandbox::new(&circle(json!({})));
    sandbox.run("run scene.json --out scene.json", 1).says("a file is in the way");
    sandbox.run("run scene.json --out scene.json/out", 1).says("cannot write scene.json/out");
}

#[test]
fn runs_at_once_leave_the_whole_results_of_one() {
    let sandbox = Sandbox::new(&circle(json!({ "solver": { "march": {} } })));
    sandbox.write("other.json", circle(json!({ "polarization": "te" })).to_string());
    let children: Vec<_> =
        ["scene", "other"].repeat(4).iter().map(|name| sandbox.start(&format!("run {name}.json --no-plots"))).collect();
    for child in children {
        assert_eq!(Printed::of(child.wait_with_output().unwrap(), 0).err.matches("warning").count(), 0);
    }
    let is_march = sandbox.summary("out")["solver"] == "march";
    assert_eq!(sandbox.names("out"), ["boundary_error.csv", "probes.csv", "summary.json"][usize::from(!is_march)..]);
    assert_eq!(sandbox.header("out/probes.csv").contains("Ez"), is_march);
}

#[cfg(unix)]
mod unix {
    use super::*;
    use crate::sandbox::{TDMAS, conductivity_sweep};

    /// Runs with files limited to 51,200 bytes. With the signal ignored, a write beyond that fails as on a full disk.
    fn run_limited(sandbox: &Sandbox, signal_action: &str, arguments: &str) -> std::process::Output {
        let script = format!("trap {signal_action} XFSZ; ulimit -c 0; ulimit -f 100; exec \"$0\" {arguments}");
        sandbox.command("sh").args(["-c", &script, TDMAS]).output().unwrap()
    }

    fn with_earlier_results() -> Sandbox {
        let sandbox = Sandbox::new(&circle(json!({ "solver": { "march": {} } })));
        sandbox
            .write("long.json", circle(json!({ "time": { "start": 0, "end": "15 ns", "step": "5 ps" } })).to_string());
        sandbox.write("sweep.json", conductivity_sweep(200).to_string());
        sandbox.run("run scene.json --no-plots", 0);
        sandbox
    }

    #[test]
    fn a_write_that_fails_leaves_the_folder_as_it_was() {
        let sandbox = with_earlier_results();
        let before = sandbox.files("out");
        let output = run_limited(&sandbox, "''", "run long.json --no-plots");
        Printed::of(output, 1).says("cannot write out/probes.csv").says("Earlier results are untouched");
        assert!(sandbox.files("out") == before);
    }

    #[test]
    fn what_a_kill_during_a_write_leaves_is_cleared_by_the_next_run() {
        let sandbox = with_earlier_results();
        let before = sandbox.read("out/probes.csv");
        assert_eq!(run_limited(&sandbox, "-", "run long.json --no-plots").status.code(), None);
        assert!(sandbox.names("out").len() == 4 && sandbox.read("out/probes.csv") == before);
        sandbox.run("run long.json --no-plots", 0);
        assert_eq!(sandbox.names("out"), ["probes.csv", "summary.json"]);
    }

    #[test]
    fn a_sweep_that_runs_out_of_space_carries_on_later() {
        let sandbox = Sandbox::new(&conductivity_sweep(8));
        Printed::of(run_limited(&sandbox, "''", "run scene.json --no-plots"), 1).says("carries on");
        sandbox.run("run scene.json --no-plots", 0).says("resuming");
        sandbox.run("run scene.json --no-plots --out whole", 0);
        assert!(sandbox.read("out/sweep.h5") == sandbox.read("whole/sweep.h5"));
    }

    #[test]
    fn ctrl_c_says_how_to_carry_on_and_leaves_earlier_results() {
        let sandbox = with_earlier_results();
        let before = sandbox.files("out");
        let child = sandbox.start_sweep("run sweep.json --no-plots --threads 1");
        assert!(sandbox.command("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
        Printed::of(child.wait_with_output().unwrap(), 1).says("interrupted").says("carries on");
        let mut after = sandbox.files("out");
        assert!(after.remove("sweep.partial").is_some() && after == before);
    }
}
