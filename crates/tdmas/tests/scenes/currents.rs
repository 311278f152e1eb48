//! Net and surface currents, and the pulses that engineers drive them with.

use std::f64::consts::TAU;

use serde_json::{Value, json};
use tdmas_model::ETA_0;

use crate::{assert_refused, carbon, circle, line_at, mismatch, peak, polyline, ring, solved, try_circle, wall};

/// The sum of some traces, each with its factor.
fn sum<'a>(terms: impl Iterator<Item = (f64, &'a Vec<f64>)>) -> Vec<f64> {
    let scaled = terms.map(|(factor, trace)| trace.iter().map(|value| factor * value).collect::<Vec<f64>>());
    scaled.reduce(|sum, next| sum.iter().zip(next).map(|(a, b)| a + b).collect()).unwrap()
}

#[test]
fn net_currents_obey_amperes_law() {
    // The loop is so small beside the pulse that the displacement current in it is under 1e-3 of the rest.
    let (radius, angles) = (0.02, (0..32).map(|step| TAU * f64::from(step) / 32.0));
    let probes: Vec<[f64; 2]> = angles.clone().map(|angle| [radius * angle.cos(), radius * angle.sin()]).collect();
    let bar =
        json!({ "shape": { "rectangle": { "size": [0.012, 0.006] } }, "material": "copper", "center": [0, -0.005] });
    let bend = wall(polyline(&[[-0.008, 0.002], [0.0, 0.01], [0.008, 0.004]]), json!({ "sheet_resistance": 0.5 }), 0.0);
    let cable = [json!({ "shape": ring(0.003), "material": "copper" }), wall(ring(0.01), carbon(), 1e-4)];
    for bodies in [vec![bar.clone()], vec![bend, bar], cable.to_vec()] {
        let solution = solved(json!({
            "bodies": bodies, "probes": probes, "outputs": { "currents": true },
            "waveform": { "gaussian_derivative": { "width": "20 ns" } },
            "time": { "start": 0, "end": "400 ns", "step": "4 ns" },
        }));
        let around = angles
            .clone()
            .zip(&solution.fields.total)
            .flat_map(|(angle, [_, hx, hy])| [(-angle.sin(), hx), (angle.cos(), hy)]);
        let circulation = sum(around.map(|(factor, trace)| (factor * TAU * radius / 32.0, trace)));
        let net = solution.currents.unwrap().net;
        assert!(net.iter().all(|own| peak(own) > 1e-3 * peak(&circulation)));
        let error = mismatch(&sum(net.iter().map(|own| (1.0, own))), &circulation);
        assert!(error < 1e-3, "{bodies:?}: {error}");
    }
}

#[test]
fn the_surface_current_is_the_jump_in_the_magnetic_field() {
    let shape = json!({ "ellipse": { "semi_axes": [0.2, 0.12] } });
    let bodies = [
        json!({ "shape": shape, "material": { "conductivity": 15 } }),
        wall(shape, json!({ "sheet_resistance": 90 }), 0.0),
    ];
    for (polarization, body) in ["tm", "te"].into_iter().flat_map(|name| bodies.iter().map(move |body| (name, body))) {
        let scene = circle(
            json!({ "polarization": polarization, "bodies": [body], "outputs": { "currents": { "points": 40 } } }),
        );
        let currents = scene.solve().unwrap().currents.unwrap();
        let (surface, place) = (&currents.surfaces[0], 15);
        let [x, y] = surface.positions[place];
        let normal = [x / 0.04, y / 0.0144];
        let [nx, ny] = normal.map(|part| part / normal[0].hypot(normal[1]));
        let sides = if body.get("thickness").is_some() { &[1.0, -1.0][..] } else { &[1.0] };
        let probes: Value = sides.iter().map(|side| json!([x + 1e-6 * side * nx, y + 1e-6 * side * ny])).collect();
        let fields =
            scene.with("outputs", Value::Null).unwrap().with("probes", probes).unwrap().solve().unwrap().fields;
        // J = n × H, summed over the faces.
        let factors = if polarization == "tm" { [0.0, -ny, nx] } else { [-1.0, 0.0, 0.0] };
        let faces = sides
            .iter()
            .zip(&fields.total)
            .flat_map(|(side, own)| factors.map(|factor| side * factor).into_iter().zip(own));
        assert!(mismatch(&surface.values[place], &sum(faces)) < 2e-3, "{polarization}, {body}");
        match currents.net.first() {
            Some(net) => assert!(mismatch(&sum(surface.lengths.iter().copied().zip(&surface.values)), net) < 2e-3),
            None => assert_eq!(polarization, "te"),
        }
    }
}

#[test]
fn hemp_e1_peaks_at_50_kv_per_metre() {
    for (polarization, impedance) in [("tm", 1.0), ("te", ETA_0)] {
        let solution =
            solved(json!({ "polarization": polarization, "bodies": [], "probes": [[0, 0]], "waveform": "hemp_e1" }));
        let highest = &solution.peaks[1];
        assert!(
            (highest.value * impedance / 50e3 - 1.0).abs() < 1e-3 && (highest.time / 4.836e-9 - 1.0).abs() < 1e-2,
            "{highest:?}"
        );
    }
    assert_refused(
        try_circle(json!({ "source": line_at(1.0, 0.0), "waveform": "hemp_e1" })),
        "waveform.hemp_e1",
        "plane wave",
    );
}

#[test]
fn listed_samples_of_a_gaussian_give_its_echo() {
    let times: Vec<f64> = (0..141).map(|step| 0.05e-9 * f64::from(step)).collect();
    let values: Vec<f64> = times.iter().map(|time| (-((time - 3.5e-9) / 0.5e-9).powi(2)).exp()).collect();
    let expected = solved(json!({})).fields;
    for samples in [json!({ "values": values, "step": "50 ps" }), json!({ "values": values, "times": times })] {
        assert!(solved(json!({ "waveform": { "samples": samples } })).fields.axial_error(&expected) < 2e-4);
    }
    assert_refused(
        try_circle(json!({ "waveform": { "samples": { "values": values } } })),
        "waveform.samples",
        "`step`",
    );
}
