//! Sweeps against their cases solved one by one.

use serde_json::{Value, json};

use crate::{assert_refused, assert_says, circle, ground, line_at, solve_all, try_circle};

fn parameter(path: &str, values: Value) -> Value {
    json!({ "parameter": { "path": path, "values": values } })
}

#[test]
fn directions_agree_with_single_runs() {
    let scene = circle(json!({
        "bodies": [{ "shape": { "ellipse": { "semi_axes": [0.3, 0.2] } }, "material": { "conductivity": 15 } }],
        "outputs": { "echo_width": { "frequencies": [5e8] } },
        "sweep": { "directions_deg": { "from": 0, "to": 90, "count": 10 } },
    }));
    for solver in ["spectral", "march"] {
        let scene = scene.with("solver", solver).unwrap();
        let (sweep, cases) = solve_all(&scene);
        assert!(sweep.batches().len() > 1);
        assert_eq!(cases[0].boundary_error_db.is_some_and(|peak| peak < -20.0), solver == "march");
        for case in [&cases[3], &cases[9]] {
            let alone = scene.with("source.plane_wave.direction_deg", 10 * case.index).unwrap().solve().unwrap();
            assert!(case.fields.axial_error(&alone.fields) < 2e-4 && case.fields.incident == alone.fields.incident);
            let ratio = case.echo_width.as_ref().unwrap().monostatic[0] / alone.echo_width.unwrap().widths[0][0];
            assert!((ratio - 1.0).abs() < 1e-3);
        }
    }
}

#[test]
fn a_scan_moves_the_source_and_the_probes() {
    let scan = json!({ "scan": { "step": ["25 cm", 0], "count": 4 } });
    let scene = circle(json!({ "source": line_at(-0.5, 0.6), "probes": [[-0.25, 0.6]], "time": null, "sweep": scan }));
    let (sweep, cases) = solve_all(&scene);
    assert_eq!((&sweep.axis().values[..], &cases[3].probes[..]), (&[0.0, 0.25, 0.5, 0.75][..], &[[0.5, 0.6]][..]));
    assert!(cases.iter().all(|case| sweep.verify(case).unwrap().error < 1e-4));
    // The first and last positions are mirror images with source and probe swapped, so reciprocity makes them equal.
    assert!(cases[0].fields.axial_error(&cases[3].fields) < 2e-4);
    assert!(cases[0].fields.axial_error(&cases[1].fields) > 0.1);
}

#[test]
fn any_number_can_be_swept() {
    let sweeps = [
        (
            "Bodies.0.material.Conductivity",
            json!({ "from": "100 mS/m", "to": 1000, "count": 3, "spacing": "log" }),
            "S/m",
            10.0,
        ),
        ("bodies[0].center[1]", json!([0, "5 cm"]), "m", 0.05),
        ("waveform.gaussian.width", json!(["0.5 ns", "2 ns"]), "s", 2e-9),
    ];
    for (path, values, unit, second) in sweeps {
        let scene = circle(
            json!({ "waveform": { "gaussian": { "width": 1e-9 } }, "time": null, "sweep": parameter(path, values) }),
        );
        let (sweep, cases) = solve_all(&tdmas::Scene::from_json(&scene.to_json()).unwrap());
        assert_eq!((sweep.axis().unit, sweep.axis().values[1]), (unit, second));
        assert!(cases[1].fields == scene.with(path, second).unwrap().solve().unwrap().fields, "{path}");
        assert!(cases[0].fields != cases[1].fields && sweep.warnings().is_empty());
        assert!(cases[1].warnings.is_empty(), "{:?}", cases[1].warnings);
        if unit == "S/m" {
            assert_says(&cases[0].warnings, "impedance condition may not apply");
        }
    }
}

#[test]
fn a_bad_case_is_refused_before_any_is_solved() {
    let swollen = circle(json!({ "sweep": parameter("bodies[0].shape.circle.radius", json!([0.3, 1.0])) }));
    assert_refused(swollen.sweep(), "probes[0]", "in case 2 of the sweep, with bodies[0].shape.circle.radius = 1.0 m");
    let scan = json!({ "scan": { "step": [0.2, 0], "count": 9 } });
    assert_refused(
        circle(json!({ "source": line_at(-0.8, 0.0), "sweep": scan })).check(),
        "source.line_current.position",
        "in case 4",
    );
    assert_refused(try_circle(json!({ "sweep": scan })), "sweep.scan", "line_current");
    for (path, words) in
        [("bodies[0].material.conductivty", "did you mean"), ("bodies[0].center", "[0] or [1]"), ("time.end", "share")]
    {
        assert_refused(try_circle(json!({ "sweep": parameter(path, json!([1])) })), "sweep.parameter.path", words);
    }
    let wrong_unit = parameter("bodies[0].center[0]", json!(["1 ns"]));
    assert_refused(try_circle(json!({ "sweep": wrong_unit })), "sweep.parameter.values[0]", "a length");
    let over_ground =
        |directions: Value| circle(json!({ "bodies": [ground()], "sweep": { "directions_deg": directions } })).sweep();
    assert!(over_ground(json!([-120, -60])).is_ok());
    assert_refused(over_ground(json!([-60, 60])), "source.plane_wave.direction_deg", "in case 2");
}

#[test]
fn a_batch_does_not_grow_with_the_sweep() {
    let batch = |count: u32| {
        let scene = circle(json!({ "sweep": { "directions_deg": { "from": 0, "to": 360, "count": count } } }));
        scene.sweep().unwrap().unwrap().batches()[0].len()
    };
    assert_eq!(batch(1000), batch(100_000));
}
