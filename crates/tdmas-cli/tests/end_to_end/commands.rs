//! The commands that solve nothing, and bad command lines.

use std::io::Write;

use serde_json::{Value, json};

use crate::sandbox::{Printed, Sandbox, TDMAS, circle};

#[test]
fn every_listed_example_is_valid_when_printed_into_an_empty_folder() {
    let list = Sandbox::empty().run("example", 0).out;
    assert_eq!(list.lines().count(), tdmas::Example::all().len());
    for name in list.lines().map(|line| line.split(' ').next().unwrap()) {
        let sandbox = Sandbox::empty();
        sandbox.write("scene.json", sandbox.run(&format!("example {name}"), 0).out);
        sandbox.run("check scene.json", 0).shows("valid");
    }
}

#[test]
fn an_example_is_saved_with_its_files_and_never_over_an_edited_one() {
    let example = tdmas::Example::all().iter().find(|example| !example.files.is_empty()).unwrap();
    let (sandbox, name) = (Sandbox::empty(), example.name);
    sandbox.run(&format!("example {name} --out demo"), 0);
    sandbox.run(&format!("run demo/{name}.json --no-plots --tolerance 1e-2"), 0);
    sandbox.run(&format!("example {name} --out demo"), 0);

    let data = format!("demo/{}", example.files[0].name);
    sandbox.write(&data, "edited");
    sandbox.run(&format!("example {name} --out demo"), 1).says("other contents");
    assert_eq!(sandbox.read(&data), b"edited");
}

#[test]
fn check_tells_the_cost_and_writes_only_when_asked() {
    let sandbox = Sandbox::new(&circle(json!({})));
    sandbox.run("check scene.json", 0).shows("bodies[0]").shows("151 times").shows("of memory");
    assert_eq!(sandbox.names("."), ["scene.json"]);

    sandbox.run("run scene.json --no-plots", 0);
    sandbox.run("check scene.json --out out", 0);
    let names = sandbox.names("out");
    assert!(["check_geometry.png", "probes.csv", "summary.json"].iter().all(|name| names.contains(&name.to_string())));
}

#[test]
fn schema_completions_and_licences_are_printed() {
    let sandbox = Sandbox::empty();
    let schema: Value = serde_json::from_str(&sandbox.run("schema", 0).out).unwrap();
    assert!(schema["properties"]["bodies"].is_object());
    for shell in ["bash", "zsh", "fish"] {
        sandbox.run(&format!("completions {shell}"), 0).shows("no-plots");
    }
    sandbox.run("completions bash", 0).shows("circle-tm");
    sandbox.run("licenses", 0).shows("Bitstream");
}

#[test]
fn bad_input_exits_2_and_writes_nothing() {
    let sandbox = Sandbox::new(&circle(json!({})));
    sandbox.write("typo.json", format!("{:#}", circle(json!({ "solvr": {} }))));
    let cases = [
        ("run typo.json", "typo.json:"),
        ("run absent.json", "absent.json"),
        ("run circle-tm", "tdmas example circle-tm"),
        ("run scene.json --tolerance 1e-20", "--tolerance"),
        ("run scene.json --tolerance -1", "--tolerance"),
        ("run scene.json --tolerance nan", "--tolerance"),
        ("run scene.json --threads 0", "--threads"),
        ("run scene.json --shard 0/4", "1/4 to 4/4"),
        ("run scene.json --shard 1/4", "no `sweep`"),
        ("example circel-tm", "circle-tm"),
        ("merge nowhere --out out", "nowhere"),
    ];
    for (arguments, words) in cases {
        sandbox.run(arguments, 2).says(words);
    }
    assert_eq!(sandbox.names("."), ["scene.json", "typo.json"]);
}

#[test]
fn a_scene_from_standard_input_gives_the_same_answer() {
    let sandbox = Sandbox::new(&circle(json!({})));
    sandbox.run("run scene.json --no-plots", 0);
    let mut child = sandbox.start("run - --no-plots --out piped");
    child.stdin.take().unwrap().write_all(&sandbox.read("scene.json")).unwrap();
    Printed::of(child.wait_with_output().unwrap(), 0);
    assert_eq!(sandbox.read("piped/probes.csv"), sandbox.read("out/probes.csv"));
}

#[test]
fn closed_pipes_are_no_fault() {
    let sandbox = Sandbox::new(&circle(json!({})));
    for (arguments, status) in
        [("schema", 0), ("completions bash", 0), ("run scene.json --no-plots", 0), ("run absent", 2)]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = sandbox.command(TDMAS);
        command.args(arguments.split(' ')).stdout(writer.try_clone().unwrap()).stderr(writer);
        assert_eq!(command.status().unwrap().code(), Some(status), "{arguments}");
    }
    assert_eq!(sandbox.names("out"), ["probes.csv", "summary.json"]);
}
