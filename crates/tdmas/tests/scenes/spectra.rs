//! The shielding effectiveness, the spectrum at the probes and the complex far field.

use std::f64::consts::{FRAC_PI_4, PI, TAU};

use num_complex::Complex64;
use serde_json::{Value, json};
use tdmas::Solution;
use tdmas_model::LIGHT_SPEED;

use crate::{assert_refused, assert_says, carbon, circle, ground, line_at, polyline, ring, solved, try_circle, wall};

/// The answer to a scene that has only outputs at frequencies.
#[track_caller]
fn without_pulse(mut changes: Value) -> Solution {
    (changes["waveform"], changes["time"]) = (Value::Null, Value::Null);
    solved(changes)
}

fn complex([re, im]: [f64; 2]) -> Complex64 {
    Complex64::new(re, im)
}

fn logarithmic(from: f64, to: f64, count: usize) -> Value {
    json!({ "frequencies": { "from": from, "to": to, "count": count, "spacing": "log" } })
}

#[test]
fn a_small_tube_shields_as_its_closed_forms_say() {
    let (radius, thickness) = (0.1, 2e-4);
    for (conductivity, permeability) in [(3.5e7, 1.0), (6e6, 300.0)] {
        for polarization in ["tm", "te"] {
            let material = json!({ "conductivity": conductivity, "permeability": permeability });
            let shielding = without_pulse(json!({
                "polarization": polarization, "bodies": [wall(ring(radius), material, thickness)], "probes": [[0, 0]],
                "outputs": { "shielding": logarithmic(10.0, 1e6, 11) },
            }))
            .shielding
            .unwrap();
            for (frequency, found) in shielding.frequencies.iter().zip(&shielding.magnetic[0]) {
                let gamma = Complex64::new(0.0, TAU * frequency * 4e-7 * PI * permeability * conductivity).sqrt();
                // Kaden's forms, for a magnetic field across the axis and along it.
                let size = gamma * radius / permeability;
                let factor = if polarization == "tm" { size + size.inv() } else { size } / 2.0;
                let known = 20.0 * ((gamma * thickness).cosh() + factor * (gamma * thickness).sinh()).norm().log10();
                assert!(
                    !found.is_bound && (found.db - known).abs() < 2e-3,
                    "{polarization}, {frequency} Hz: {found:?}, {known}"
                );
            }
        }
    }
}

#[test]
fn a_tube_matches_its_series_from_10_hz_through_its_resonances() {
    for (polarization, material, thickness, top) in
        [("tm", carbon(), 3e-4, 2e9), ("te", carbon(), 3e-4, 2e9), ("tm", json!("aluminium"), 1e-3, 1e7)]
    {
        let scene = circle(json!({
            "polarization": polarization, "bodies": [wall(ring(0.3), material, thickness)], "probes": [[0, 0.2], [0.5, 0.1]],
            "waveform": null, "time": null, "outputs": { "spectrum": logarithmic(10.0, top, 300) },
        }));
        let error = scene.verify(&scene.solve().unwrap()).unwrap().spectrum_error.unwrap();
        assert!(error < 1e-4, "{polarization}, to {top} Hz: {error}");
    }
}

#[test]
fn a_fitted_curve_is_that_of_single_solves_at_sharp_resonances_too() {
    let slotted = wall(json!({ "arc": { "radius": 0.15, "from_deg": 4, "to_deg": 356 } }), json!("copper"), 1e-4);
    for polarization in ["tm", "te"] {
        let axial = |frequencies: Value| {
            let outputs = json!({ "spectrum": { "frequencies": frequencies } });
            let changes = json!({ "polarization": polarization, "bodies": [slotted], "probes": [[0.03, 0.05]], "outputs": outputs });
            let mut spectrum = without_pulse(changes).spectrum.unwrap();
            (spectrum.frequencies, spectrum.total.remove(0)[0].iter().copied().map(complex).collect::<Vec<_>>())
        };
        let (frequencies, curve) = axial(json!({ "from": 5e8, "to": 1.3e9, "count": 400 }));
        let highest = (0..400).max_by(|&a, &b| curve[a].norm().total_cmp(&curve[b].norm())).unwrap();
        for index in (5..400).step_by(41).chain([highest]) {
            let alone = axial(json!(frequencies[index])).1[0];
            assert!((curve[index] / alone - 1.0).norm() < 2e-4, "{polarization}, {} Hz", frequencies[index]);
        }
    }
}

#[test]
fn the_spectrum_is_the_transform_of_the_waveform() {
    let film = wall(polyline(&[[0.3, 0.2], [0.4, 0.5]]), json!({ "sheet_resistance": 200 }), 0.0);
    let solid = json!({ "shape": ring(0.1), "material": { "conductivity": 15 }, "center": [0, 0.4] });
    let scenes =
        [("tm", json!([solid]), json!("plane_wave")), ("te", json!([solid, film, ground()]), line_at(-0.3, 0.3))];
    for (polarization, bodies, source) in scenes {
        let (width, frequency) = (1.5e-9, 6e8);
        let solution = solved(json!({
            "polarization": polarization, "bodies": bodies, "source": source, "probes": [[0.2, 0.7]],
            "waveform": { "modulated_gaussian": { "frequency": frequency, "width": width, "delay": 5.0 * width } },
            "time": { "start": 0, "end": "50 ns", "step": "0.2 ns" },
            "outputs": { "spectrum": { "frequencies": frequency } },
        }));
        let of_pulse = Complex64::from_polar(PI.sqrt() * width / 2.0, -TAU * frequency * 5.0 * width);
        for (trace, found) in solution.fields.total[0].iter().zip(&solution.spectrum.unwrap().total[0]) {
            let terms = trace
                .iter()
                .zip(&solution.fields.times)
                .map(|(value, time)| value * Complex64::cis(-TAU * frequency * time));
            let ratio = terms.sum::<Complex64>() * 0.2e-9 / of_pulse / complex(found[0]);
            assert!((ratio - 1.0).norm() < 2e-3, "{polarization}: {ratio}");
        }
    }
}

#[test]
fn the_far_field_is_the_limit_of_the_spectrum() {
    let (frequency, distance, angle) = (5e8, 2e4, 2.0_f64);
    let (k, probe) = (TAU * frequency / LIGHT_SPEED, [distance * angle.cos(), distance * angle.sin()]);
    let bent = wall(polyline(&[[0.1, 0.0], [0.3, 0.1], [0.2, 0.3]]), json!("pec"), 0.0);
    let solid = json!({ "shape": ring(0.2), "material": "pec", "center": [0.1, -0.2] });
    for (polarization, body) in [("tm", &bent), ("te", &bent), ("tm", &solid), ("te", &solid)] {
        let solution = without_pulse(json!({
            "polarization": polarization, "bodies": [body], "probes": [probe], "solver": { "spectral": { "tolerance": 1e-7 } },
            "outputs": {
                "spectrum": { "frequencies": frequency },
                "echo_width": { "frequencies": frequency, "angles_deg": (0..72).map(|step| 5.0 * f64::from(step)).chain([angle.to_degrees()]).collect::<Vec<_>>() },
            },
        }));
        let echo = solution.echo_width.unwrap();
        let scattered = complex(solution.spectrum.unwrap().total[0][0][0]) - Complex64::cis(-k * probe[0]);
        let far = complex(echo.far_field[0][72]) * Complex64::cis(-k * distance) / distance.sqrt();
        assert!((scattered / far - 1.0).norm() < 1e-3, "{polarization}, {body}");
        // The optical theorem: with no loss, all that is taken from the wave is scattered.
        let taken = -(8.0 * PI / k).sqrt() * (complex(echo.far_field[0][0]) * Complex64::cis(-FRAC_PI_4)).re;
        assert!((echo.widths[0][..72].iter().sum::<f64>() / 72.0 / taken - 1.0).abs() < 1e-6, "{polarization}, {body}");
    }
}

#[test]
fn a_field_beyond_double_precision_is_a_bound() {
    let outputs = json!({ "shielding": { "frequencies": [1e6, 1e9] }, "spectrum": { "frequencies": 1e9 } });
    let solution = without_pulse(
        json!({ "bodies": [wall(ring(0.3), json!("copper"), 1e-3)], "probes": [[0, 0.1]], "outputs": outputs }),
    );
    let levels = &solution.shielding.unwrap().electric[0];
    assert!(!levels[0].is_bound && levels[0].db > 200.0 && levels[1].is_bound && levels[1].db > 1000.0, "{levels:?}");
    assert_eq!(solution.spectrum.unwrap().total[0][0], [[0.0; 2]]);
    assert_says(&solution.notes, "too weak for double precision");
}

#[test]
fn only_outputs_at_frequencies_do_without_a_waveform() {
    let at = json!({ "frequencies": 1e9 });
    assert_refused(
        try_circle(json!({ "probes": null, "outputs": { "shielding": at } })),
        "probes",
        "`outputs.shielding`",
    );
    let timed = json!({ "waveform": null, "time": null, "outputs": { "shielding": at, "currents": true } });
    assert_refused(try_circle(timed), "waveform", "needs none");
}

#[test]
fn a_body_within_the_skin_depth_of_soil_is_doubted() {
    let warnings = |frequency: f64| {
        let soil = json!({ "shape": "half_plane", "center": [0, -1], "material": { "conductivity": 10 } });
        let outputs = json!({ "shielding": { "frequencies": frequency } });
        let changes = json!({
            "bodies": [wall(ring(0.1), carbon(), 1e-3), soil], "source": { "plane_wave": { "direction_deg": -90 } },
            "probes": [[0, 0]], "outputs": outputs, "waveform": null, "time": null,
        });
        circle(changes).warnings().to_vec()
    };
    assert_says(&warnings(1e3), "a body is only 900 mm above the surface");
    assert_eq!(warnings(1e6), [""; 0]);
}

#[test]
fn a_far_field_that_is_lost_in_rounding_falls_short() {
    let solve = |frequency: f64| {
        let body = json!({ "shape": { "rectangle": { "size": [0.3, 0.2] } }, "material": "pec" });
        let outputs = json!({ "echo_width": { "frequencies": frequency } });
        circle(json!({ "polarization": "te", "bodies": [body], "probes": null, "outputs": outputs })).solve().unwrap()
    };
    let [low, high] = [10.0, 1e5].map(solve);
    let [found, known] =
        [(&low, 1e12), (&high, 1.0)].map(|(one, factor)| factor * one.echo_width.as_ref().unwrap().monostatic[0]);
    assert!(high.shortfall.is_none() && low.shortfall.unwrap().contains("leave out the lowest frequencies"));
    // Rayleigh's law, with the width as the square of the amplitude.
    assert!(((found / known).sqrt() - 1.0).abs() < low.estimated_error.unwrap());
}
