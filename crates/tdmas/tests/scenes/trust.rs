//! What a solution says of its maps, its echo widths and its model, against the independent method.

use serde_json::{Value, json};
use tdmas::{Interior, Scene};

use crate::{assert_refused, assert_says, circle, ground, line_at, peak, try_circle};

fn frames(polarization: &str, times: Value) -> Scene {
    let axis = json!({ "from": -0.6, "to": 0.6, "count": 8 });
    circle(json!({
        "polarization": polarization,
        "bodies": [{ "shape": { "circle": { "radius": 0.3 } }, "material": "pec" }],
        "waveform": { "ricker": { "frequency": 6e8 } },
        "probes": [],
        "outputs": { "field_map": { "x": axis, "y": axis, "times": times } },
    }))
}

#[test]
fn a_late_frame_is_within_the_tolerance_of_its_own_peak() {
    // The first frame of the last pair holds only the faint front of the pulse.
    for (polarization, times) in [("tm", json!([14e-9])), ("te", json!([14e-9])), ("tm", json!([-6e-10, 12e-9]))] {
        let scene = frames(polarization, times.clone());
        let solution = scene.solve().unwrap();
        let map = solution.field_map.as_ref().unwrap();
        let open: Vec<usize> = (0..64).filter(|&cell| !map.masked[cell]).collect();
        let probes: Vec<[f64; 2]> = open.iter().map(|cell| [map.x[cell % 8], map.y[cell / 8]]).collect();
        let (last, frame) = (map.times[map.times.len() - 1], &map.scattered[map.scattered.len() - 64..]);
        let at_last = scene
            .with("probes", json!(probes))
            .unwrap()
            .with("time", json!({ "start": last, "end": last, "step": 1e-10 }));
        let truth = at_last.unwrap().reference(Interior::Impedance, Some(1e-6)).unwrap().fields.scattered;
        let differences: Vec<f64> = open.iter().zip(&truth).map(|(&cell, truth)| frame[cell] - truth[0][0]).collect();
        let (error, estimate) = (peak(&differences) / peak(&map.scattered), solution.estimated_error.unwrap());
        assert!(peak(&map.scattered) < 0.02 && solution.shortfall.is_none(), "{times}");
        assert!(estimate <= 1e-4 && error < 2.0 * estimate, "{times}: {error} {estimate}");
    }
}

#[test]
fn verifying_a_map_finds_a_wrong_frame() {
    for times in [json!([3e-9]), json!({ "from": 2e-9, "to": 6e-9, "count": 5 }), json!([6e-9, 2.5e-9, 3e-9])] {
        let scene = frames("tm", times);
        let mut solution = scene.solve().unwrap();
        let found = scene.verify(&solution).unwrap();
        assert!(found.error > 0.0 && found.error < 1e-4 && found.field_map_error == Some(found.error));
        assert_says(&found.reference.notes, "the field map is verified at");
        solution.field_map.iter_mut().for_each(|map| map.scattered.iter_mut().for_each(|value| *value *= 1.01));
        assert!((scene.verify(&solution).unwrap().error - 0.01).abs() < 3e-4);
    }
}

#[test]
fn verifying_echo_widths_finds_wrong_ones() {
    let outputs = json!({ "echo_width": { "frequencies": [1e7, 9e8], "angles_deg": [0, 70, 200] } });
    let plate = json!({ "rectangle": { "size": [0.4, 0.1] } });
    for (polarization, shape) in [("tm", json!({ "circle": { "radius": 0.3 } })), ("tm", plate.clone()), ("te", plate)]
    {
        let bodies =
            json!([{ "shape": shape, "material": { "conductivity": 50 }, "center": [0.2, -3], "rotation_deg": 20 }]);
        let scene = circle(json!({ "polarization": polarization, "bodies": bodies, "probes": [], "outputs": outputs }));
        let scene = scene.with_tolerance(1e-3).unwrap();
        let mut solution = scene.solve().unwrap();
        let error = scene.verify(&solution).unwrap().echo_width_error.unwrap();
        assert!(error > 0.0 && error < 1e-3, "{shape}: {error}");
        solution.echo_width.iter_mut().for_each(|echo| echo.widths[1].iter_mut().for_each(|width| *width *= 1.2));
        assert!(scene.verify(&solution).unwrap().error > 0.01);
    }
    let sweep = circle(json!({ "outputs": outputs, "sweep": { "directions_deg": [0, 40] } })).sweep().unwrap().unwrap();
    let found = sweep.verify(&sweep.solve_batch(0).unwrap()[1]).unwrap();
    assert!(found.echo_width_error.is_some_and(|error| error < 1e-4 && error != found.error));
}

#[test]
fn the_model_error_covers_the_transverse_field_and_the_late_tail() {
    let wire = |end: f64| {
        circle(json!({
            "bodies": [{ "shape": { "circle": { "radius": 0.05 } }, "material": { "conductivity": 1000 } }],
            "waveform": { "gaussian": { "width": 1e-9 } },
            "probes": [[-0.05, 0]],
            "time": { "start": 0, "end": end, "step": 5e-10 },
        }))
    };
    let sea = circle(json!({
        "bodies": [ground()],
        "source": line_at(0.0, 0.5),
        "waveform": { "gaussian": { "width": 3e-8 } },
        "probes": [[0, 0], [0.3, 0.1]],
        "time": null,
    }));
    let estimates = [wire(2e-8), wire(2e-6), sea].map(|scene| {
        let [modelled, exact] =
            [Interior::Impedance, Interior::Exact].map(|inside| scene.reference(inside, None).unwrap().fields);
        let solution = scene.solve().unwrap();
        let estimate = solution.model_error.unwrap();
        for (ours, truth) in
            [(estimate.axial, modelled.axial_error(&exact)), (estimate.transverse, modelled.transverse_error(&exact))]
        {
            assert!((0.5..2.0).contains(&(ours / truth)), "{ours} {truth}");
        }
        assert!(solution.estimated_model_error == Some(estimate.transverse) && estimate.transverse > estimate.axial);
        estimate.transverse
    });
    assert!(estimates[1] > 10.0 * estimates[0] && (estimates[1] / 1e-2 - 1.0).abs() < 0.2, "{estimates:?}");
}

#[test]
fn a_negative_permittivity_is_explained() {
    let bodies = json!([{ "shape": { "circle": { "radius": 0.3 } }, "material": { "permittivity": -20 } }]);
    for words in ["free electrons", "give its `conductivity`"] {
        assert_refused(try_circle(json!({ "bodies": bodies })), "bodies[0].material.permittivity", words);
    }
}
