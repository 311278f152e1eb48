//! The files of earlier releases, which `tests/released/store.sh` stored: they run, merge and resume.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::agreement::assert_agrees;
use crate::sandbox::Sandbox;

const RELEASES: [&str; 1] = ["0.1.0"];
const SINGLE_RUNS: [&str; 2] = ["spectral", "march"];
const SWEEPS: [&str; 2] = ["directions", "parameter"];
/// The stored scenes have a tolerance of 1e-4 or less. It bounds the axial field of each of the two runs, and the
/// transverse fields and the echo width follow less closely.
const SHARE: f64 = 1e-3;

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::write(to.join(entry.file_name()), fs::read(entry.path()).unwrap()).unwrap();
        }
    }
}

/// A copy of what each release made of each of these scenes.
fn stored(scenes: &[&str]) -> Vec<Sandbox> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released");
    let mut sandboxes = Vec::new();
    for release in RELEASES {
        for scene in scenes {
            let sandbox = Sandbox::empty();
            copy(&root.join(release).join(scene), &sandbox.path(""));
            sandboxes.push(sandbox);
        }
    }
    sandboxes
}

/// Makes a journal claim another version of tdmas, and leaves its format as it is.
fn set_version(sandbox: &Sandbox, name: &str, version: &str) {
    let journal = sandbox.read(name);
    let (first_line, frames) = journal.split_at(journal.iter().position(|&byte| byte == b'\n').unwrap() + 1);
    let length = u64::from_le_bytes(frames[..8].try_into().unwrap()) as usize;
    let (header, records) = frames[12..].split_at(length);
    let mut header: Value = serde_json::from_slice(header).unwrap();
    header["version"] = version.into();
    let header = header.to_string().into_bytes();
    let (length, crc) = ((header.len() as u64).to_le_bytes(), crc32fast::hash(&header).to_le_bytes());
    sandbox.write(name, [first_line, &length, &crc, &header, records].concat());
}

fn set_format(sandbox: &Sandbox, name: &str, digit: u8) {
    let mut journal = sandbox.read(name);
    journal["tdmas sweep journal ".len()] = digit;
    sandbox.write(name, journal);
}

fn cases_resumed(sandbox: &Sandbox, folder: &str) -> (u64, u64) {
    let sweep = &sandbox.summary(folder)["sweep"];
    (sweep["cases_resumed"].as_u64().unwrap(), sweep["cases_here"].as_u64().unwrap())
}

#[test]
fn scenes_and_summaries_give_what_they_gave() {
    for sandbox in stored(&[SINGLE_RUNS, SWEEPS].concat()) {
        for scene in ["scene.json", "whole/summary.json"] {
            sandbox.run(&format!("run {scene} --no-plots"), 0);
            assert_agrees(&sandbox, "out", "whole", SHARE);
        }
    }
}

#[test]
fn stored_results_are_replaced_and_not_taken_for_the_users_files() {
    for sandbox in stored(&SINGLE_RUNS) {
        let printed = sandbox.run("run scene.json --no-plots --out whole", 0);
        assert!(!sandbox.names("whole").iter().any(|name| name.contains(".kept")), "{}", printed.err);
    }
}

#[test]
fn shards_merge_to_the_numbers_that_they_hold() {
    for sandbox in stored(&SWEEPS) {
        sandbox.run("merge shard-1 shard-2 --out out --no-plots", 0);
        assert_agrees(&sandbox, "out", "whole", 0.0);
    }
}

#[test]
fn a_shard_merges_with_one_of_this_version() {
    for sandbox in stored(&SWEEPS) {
        set_version(&sandbox, "shard-1/shard-1-of-2.tdmas", "0.0.1");
        sandbox.run("run scene.json --shard 2/2 --out new", 0);
        for folders in ["shard-1 new", "new shard-1"] {
            sandbox.run(&format!("merge {folders} --out out --no-plots"), 0);
            assert_agrees(&sandbox, "out", "whole", SHARE);
        }
    }
}

#[test]
fn a_finished_shard_is_not_solved_again() {
    for sandbox in stored(&SWEEPS) {
        sandbox.run("run scene.json --shard 1/2 --out shard-1", 0);
        let (resumed, cases) = cases_resumed(&sandbox, "shard-1");
        assert!(resumed == cases && cases > 0);
    }
}

#[test]
fn a_half_finished_sweep_carries_on() {
    for version in [None, Some("0.0.1")] {
        for sandbox in stored(&SWEEPS) {
            if let Some(version) = version {
                set_version(&sandbox, "stopped/sweep.partial", version);
            }
            let printed = sandbox.run("run scene.json --no-plots --out stopped", 0);
            if let Some(version) = version {
                printed.says(&format!("cases that tdmas {version} solved are kept"));
            }
            let (resumed, cases) = cases_resumed(&sandbox, "stopped");
            assert!((1..cases).contains(&resumed), "{resumed} of {cases}");
            assert_agrees(&sandbox, "stopped", "whole", SHARE);
        }
    }
}

#[test]
fn a_refusal_names_the_key_that_differs_and_not_one_that_came_later() {
    for sandbox in stored(&["parameter"]) {
        let scene = String::from_utf8(sandbox.read("scene.json")).unwrap();
        sandbox.write("scene.json", scene.replace("[10, 20, 40, 80]", "[10, 20, 40, 90]"));
        sandbox.run("run scene.json --out stopped", 2).says("`sweep` differs");
        sandbox.write("scene.json", scene.replace("\"tolerance\"", "\"basis\": \"sources\", \"tolerance\""));
        sandbox.run("run scene.json --out stopped", 2).says("`solver` differs");
    }
}

#[test]
fn a_later_format_is_refused_and_left_alone() {
    for sandbox in stored(&["parameter"]) {
        set_format(&sandbox, "stopped/sweep.partial", b'9');
        let before = sandbox.read("stopped/sweep.partial");
        sandbox.run("run scene.json --out stopped", 2).says("a later release").says("--restart");
        assert!(sandbox.read("stopped/sweep.partial") == before);
        set_format(&sandbox, "shard-2/shard-2-of-2.tdmas", b'9');
        sandbox.run("merge shard-1 shard-2 --out out", 2).says("a later release").says("merge with that one");
    }
}
