//! The fields at the probes.

use serde_json::{Value, json};
use tdmas::{ErrorKind, Interior, Scene, SolverKind};

use crate::{assert_says, circle, ground, line_at, peak};

fn solvers() -> [Value; 2] {
    [json!("spectral"), json!("march")]
}

#[test]
fn the_default_solver_meets_its_tolerance() {
    let scene = circle(json!({ "probes": [[-0.9, 0], [0.212, 0.212]] }));
    assert_eq!((scene.solver(), scene.tolerance()), (SolverKind::Spectral, Some(1e-4)));
    let solution = scene.solve().unwrap();
    let verification = scene.verify(&solution).unwrap();
    assert!(verification.error < 1e-4 && verification.transverse_error < 2e-4);
    assert!(solution.shortfall.is_none() && solution.warnings.is_empty());
    assert!(circle(json!({ "probes": [[2, 0]] })).verify(&solution).is_err());
}

#[test]
fn the_resolved_scene_gives_the_same_result() {
    let pair = json!([
        { "shape": { "circle": { "radius": "10 cm" } }, "material": "Steel" },
        { "shape": { "ellipse": { "semi_axes": [0.2, 0.15] } }, "material": "pec", "center": [0.5, 0], "rotation_deg": "1 rad" },
    ]);
    let variants = [
        json!({ "probes": [[0.212, 0.212]], "waveform": { "ricker": { "frequency": "0.4 GHz" } } }),
        json!({ "bodies": pair }),
        json!({ "bodies": [ground()], "source": line_at(0.0, 0.3) }),
    ];
    for (variant, solver) in variants.iter().flat_map(|variant| solvers().map(|solver| (variant, solver))) {
        let first =
            circle(variant.clone()).with("solver", solver).unwrap().with("time", Value::Null).unwrap().solve().unwrap();
        let second = Scene::parse(&first.scene.to_string()).unwrap().solve().unwrap();
        assert_eq!(first.scene, second.scene);
        assert!(first.fields == second.fields, "{}", first.scene);
    }
}

#[test]
fn the_chosen_times_hold_the_pulse_and_its_echoes() {
    let variants = [
        json!({}),
        json!({ "probes": [[-30, 0], [30, 0]] }),
        json!({ "source": line_at(2.0, 0.0), "waveform": { "ricker": { "frequency": 5e8, "delay": "1 us" } } }),
        json!({ "bodies": [ground()], "source": { "plane_wave": { "direction_deg": -70 } } }),
    ];
    for variant in variants {
        let fields = circle(variant.clone()).with("time", Value::Null).unwrap().solve().unwrap().fields;
        assert!(fields.times.len() < 10_000);
        for [axial, ..] in fields.incident.iter().chain(&fields.scattered) {
            let ends = axial[0].abs().max(axial[axial.len() - 1].abs());
            assert!(ends < 0.15 * peak(axial), "{variant}");
        }
    }
    let times = circle(json!({ "time": { "end": "8 ns" } })).times();
    assert!(times[0] <= 0.0 && (times[times.len() - 1] - 8e-9).abs() < 1e-18);
    assert_eq!(circle(json!({ "time": { "start": "1 us" } })).times()[0], 1e-6);
}

#[test]
fn no_bodies_give_the_incident_field() {
    for solver in solvers() {
        let solution = circle(json!({ "bodies": [], "probes": [[0, 0]], "solver": solver })).solve().unwrap();
        assert_eq!(solution.fields.total, solution.fields.incident);
        assert!((solution.fields.total[0][0][35] - 1.0).abs() < 1e-12);
    }
}

#[test]
fn a_window_that_ends_too_soon_gives_zeros_and_one_hint() {
    for solver in solvers() {
        let solution = circle(json!({ "time": { "end": "1 ns" }, "solver": solver })).solve().unwrap();
        assert_eq!(peak(&solution.fields.scattered[0][0]), 0.0);
        assert!(solution.shortfall.is_none() && solution.warnings.len() == 1, "{:?}", solution.warnings);
        assert_says(&solution.warnings, "raise `time.end`");
    }
}

#[test]
fn the_model_error_is_near_the_true_one() {
    let variants =
        [json!({}), json!({ "polarization": "te" }), json!({ "bodies": [ground()], "source": line_at(0.0, 0.3) })];
    for (variant, conductivity) in variants.iter().flat_map(|variant| [1, 1000].map(|value| (variant, value))) {
        let material = json!({ "conductivity": conductivity, "model": "good_conductor" });
        let scene = circle(variant.clone()).with("bodies[0].material", material).unwrap();
        let [exact, modelled] =
            [Interior::Exact, Interior::Impedance].map(|interior| scene.reference(interior, None).unwrap().fields);
        for solver in solvers() {
            let estimate = scene.with("solver", solver).unwrap().solve().unwrap().estimated_model_error.unwrap();
            let ratio = estimate / modelled.axial_error(&exact);
            assert!((1.0 / 3.0..3.0).contains(&ratio), "{variant} at {conductivity} S/m: {ratio}");
        }
    }
    let perfect = circle(json!({})).with_perfect_conductors().unwrap();
    assert_eq!(perfect.solve().unwrap().estimated_model_error, Some(0.0));
    assert!(perfect.with_perfect_conductors().is_none());
}

#[test]
fn an_exact_reference_is_refused_where_there_is_none() {
    let scene = circle(json!({})).with("bodies[0].shape", json!({ "ellipse": { "semi_axes": [0.4, 0.3] } })).unwrap();
    assert_eq!(scene.reference(Interior::Exact, None).unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    for solver in solvers() {
        let map =
            json!({ "field_map": { "x": { "from": -1, "to": 1, "count": 40 }, "y": [0, 0.4], "times": [5e-9, 7e-9] } });
        let scene = circle(json!({ "solver": solver, "source": line_at(0.6, 0.1), "outputs": map }));
        let [one, three] = [1, 3].map(|threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| scene.solve().unwrap())
        });
        assert!(one.fields == three.fields && one.field_map == three.field_map);
    }
}
