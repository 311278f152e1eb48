//! Thin walls, and the files and pictures of an EMC engineer's outputs.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, circle};

fn tube(thickness: f64) -> Value {
    json!([{ "shape": { "circle": { "radius": 0.1 } }, "material": { "conductivity": 1e4 }, "thickness": thickness }])
}

fn all_outputs() -> Value {
    let frequencies = json!({ "frequencies": [1e3, 1e6, 1e9] });
    let echo_width = json!({ "frequencies": [1e9], "angles_deg": [0, 90, 180] });
    json!({ "spectrum": frequencies, "shielding": frequencies, "currents": {}, "echo_width": echo_width })
}

#[test]
fn each_output_has_its_table_and_its_picture_for_a_wall_and_for_a_solid() {
    let solid = json!([{ "shape": { "circle": { "radius": 0.1 } }, "material": "copper" }]);
    for bodies in [tube(3e-4), solid] {
        let sandbox =
            Sandbox::new(&circle(json!({ "bodies": bodies, "probes": [[0.3, 0]], "outputs": all_outputs() })));
        sandbox.run("run scene.json", 0).shows("Shielding");
        let names = sandbox.names("out");
        for stem in ["spectrum", "shielding", "currents", "far_field"] {
            assert!(["csv", "png", "svg"].iter().all(|ending| names.contains(&format!("{stem}.{ending}"))), "{stem}");
        }
        assert!(["surface_current.h5", "surface_current.png"].iter().all(|name| names.contains(&name.to_string())));
        assert_eq!(sandbox.header("out/currents.csv"), "t_s,b1_A");
        assert_eq!(sandbox.header("out/far_field.csv"), "frequency_hz,angle_deg,far_field_re,far_field_im");
        assert!(sandbox.header("out/shielding.csv").starts_with("frequency_hz,p1_electric_db,p1_magnetic_db"));
        let [re, im] = ["re", "im"].map(|part| sandbox.column("out/spectrum.csv", &format!("p1_Ez_total_{part}")));
        for (at, db) in sandbox.column("out/shielding.csv", "p1_electric_db").into_iter().enumerate() {
            assert!((db + 20.0 * re[at].hypot(im[at]).log10()).abs() < 1e-9);
        }
    }
}

#[test]
fn a_shielding_curve_needs_no_waveform_and_is_verified() {
    let outputs = json!({ "shielding": { "frequencies": { "from": 10, "to": 1e9, "count": 50, "spacing": "log" } } });
    let changes =
        json!({ "bodies": tube(1e-3), "probes": [[0, 0]], "outputs": outputs, "waveform": null, "time": null });
    let sandbox = Sandbox::new(&circle(changes));
    sandbox.run("run scene.json --verify --no-plots", 0);
    assert_eq!(sandbox.names("out"), ["shielding.csv", "summary.json"]);
    assert!(sandbox.summary("out")["reference_spectrum_error"].as_f64().unwrap() < 1e-4);
    sandbox.run("run out/summary.json --out again --no-plots", 0);
    assert_eq!(sandbox.read("out/shielding.csv"), sandbox.read("again/shielding.csv"));
}

#[test]
fn a_field_that_has_not_arrived_is_a_bound_in_the_summary() {
    let sandbox = Sandbox::new(&circle(json!({ "bodies": tube(0.01), "probes": [[0.3, 0], [0, 0]] })));
    sandbox.run("run scene.json --no-plots", 0).says("to diffuse through the walls to probes[1]");
    let summary = sandbox.summary("out");
    assert_eq!(summary["shielded_probes"], json!([2]));
    assert!(summary["bounds"]["p2"].as_f64().unwrap() < 1e-8);
    assert!(sandbox.column("out/probes.csv", "p2_Ez_total").iter().all(|&value| value == 0.0));
}

#[test]
fn the_faults_of_a_wall_exit_with_their_place() {
    let open = json!([{ "shape": { "polyline": { "vertices": [[0, 0], [0.1, 0]] } }, "material": "pec" }]);
    for (changes, place, remedy) in [
        (json!({ "bodies": tube(-1e-3) }), "bodies[0].thickness", "zero or more"),
        (json!({ "bodies": tube(0.0) }), "bodies[0].thickness", "sheet_resistance"),
        (json!({ "bodies": open }), "bodies[0]", "give the body a `thickness`"),
        (json!({ "bodies": tube(1e-3), "probes": [[0, 0.1]] }), "probes[0]", "move it"),
        (json!({ "bodies": tube(1e-3), "solver": "march" }), "solver", "walls need `spectral`"),
    ] {
        Sandbox::new(&circle(changes)).run("run scene.json", 2).says(place).says(remedy).says("scene.json:");
    }
}

#[test]
fn shards_of_a_wall_merge_with_all_their_outputs() {
    let sweep = json!({ "parameter": { "path": "bodies[0].thickness", "values": [1e-4, 2e-4, 3e-4] } });
    let solver = json!({ "spectral": { "tolerance": 1e-2 } });
    let changes =
        json!({ "bodies": tube(3e-4), "probes": [[0, 0]], "outputs": all_outputs(), "sweep": sweep, "solver": solver });
    let sandbox = Sandbox::new(&circle(changes));
    sandbox.run("run scene.json --out whole --no-plots", 0);
    sandbox.run("run scene.json --shard 1/2 --out a", 0);
    sandbox.run("run scene.json --shard 2/2 --out b", 0);
    sandbox.run("merge a b --out out", 0);
    assert_eq!(sandbox.read("out/sweep.h5"), sandbox.read("whole/sweep.h5"));
    assert!(sandbox.names("out").contains(&"sweep_outputs.png".into()));
}
