//! Peaks between the samples, and the output times that are chosen.

use serde_json::{Value, json};
use tdmas::{Interior, Peak, Scene, Solution};

use crate::{assert_says, circle, line_at, peak};

fn peak_of<'a>(peaks: &'a [Peak], column: &str) -> &'a Peak {
    peaks.iter().find(|peak| peak.column == column).unwrap()
}

fn round_body(radius: f64) -> Value {
    json!([{ "shape": { "circle": { "radius": radius } }, "material": "pec" }])
}

fn ricker(time: Value) -> Scene {
    circle(json!({
        "bodies": round_body(0.3), "waveform": { "ricker": { "frequency": 1e9 } }, "probes": [[-0.9, 0]], "time": time,
    }))
}

fn emp(radius: f64, [alpha, beta]: [f64; 2], time: Value) -> Scene {
    circle(json!({
        "polarization": "te",
        "bodies": round_body(radius),
        "waveform": { "double_exponential": { "alpha": alpha, "beta": beta } },
        "probes": [[-1, 0]],
        "time": time,
        "solver": { "spectral": { "tolerance": 0.01 } },
    }))
}

fn cavity(changes: Value) -> Scene {
    let vertices =
        [[-0.3, -0.2], [0.3, -0.2], [0.3, 0.2], [-0.3, 0.2], [-0.3, 0.08], [0.18, 0.08], [0.18, -0.08], [-0.3, -0.08]];
    let mut scene = json!({
        "polarization": "te",
        "bodies": [{ "shape": { "polygon": { "vertices": vertices } }, "material": "pec" }],
        "waveform": { "gaussian": { "width": 1e-9, "delay": 5e-9 } },
        "probes": [[0.15, 0]],
        "time": null,
        "solver": { "spectral": { "tolerance": 0.01 } },
    });
    changes.as_object().unwrap().iter().for_each(|(key, value)| scene[key] = value.clone());
    circle(scene)
}

/// The largest value from `time` on, as a share of the peak.
fn share_after(solution: &Solution, time: f64) -> f64 {
    let (times, trace) = (&solution.fields.times, &solution.fields.scattered[0][0]);
    peak(&trace[times.partition_point(|&at| at < time)..]) / peak(trace)
}

#[test]
fn a_coarse_step_has_the_true_peak_and_a_warning_by_every_method() {
    let scene = ricker(json!({ "start": 0, "end": 8e-9, "step": 1e-9 }));
    let (spectral, reference) = (scene.solve().unwrap(), scene.reference(Interior::Impedance, None).unwrap());
    let marched = scene.with("solver", json!({ "march": { "order": 6 } })).unwrap().solve().unwrap();
    assert!(peak(&spectral.fields.scattered[0][0]) < 0.21 && spectral.has_coarse_step && reference.has_coarse_step);
    for peaks in [&spectral.peaks, &reference.peaks, &marched.peaks] {
        let found = peak_of(peaks, "p1_Ez_scattered");
        assert!((found.value + 0.452).abs() < 1e-3 && (found.time - 2.42e-9).abs() < 1e-11, "{found:?}");
    }
    assert_says(scene.warnings(), "too coarse");
    assert!(ricker(json!({ "step": 1e-10 })).solve().unwrap().warnings.is_empty());
}

#[test]
fn every_columns_peak_is_that_of_a_far_finer_record() {
    for source in [json!("plane_wave"), line_at(-0.7, 0.4)] {
        let at = |step: f64| circle(json!({ "source": source, "time": { "start": 0, "end": 14e-9, "step": step } }));
        let fine = at(1e-12).reference(Interior::Impedance, None).unwrap().fields;
        for step in [7e-11, 2e-10, 2e-9, 14e-9] {
            let peaks = at(step).solve().unwrap().peaks;
            assert_eq!(peaks.len(), 12);
            for (found, column) in peaks.iter().zip(&fine.columns()[1..]) {
                let alike = fine.columns().into_iter().filter(|other| other.unit == column.unit);
                let allowed = 2e-4 * alike.map(|other| peak(other.values)).fold(0.0, f64::max);
                let there = column.values[(found.time / 1e-12).round() as usize];
                assert_eq!((&found.column, found.component.unit), (&column.name, column.unit));
                assert!((found.value.abs() - peak(column.values)).abs() < allowed, "{step}: {found:?}");
                assert!((found.value - there).abs() < allowed, "{step}: {found:?}");
            }
        }
    }
}

#[test]
fn the_chosen_step_shows_the_front_of_a_small_bodys_echo() {
    let chosen = emp(0.01, [4e6, 4.76e8], Value::Null).solve().unwrap();
    assert!((peak(&chosen.fields.scattered[0][0]) / 1.36e-3 - 1.0).abs() < 0.03 && chosen.warnings.is_empty());
    // The head and the tail are two series, and the tail's band is narrow.
    assert!(chosen.sizes.frequencies.unwrap() < 50_000 && chosen.shortfall.is_none(), "{:?}", chosen.sizes);
    let coarse = emp(0.01, [4e6, 4.76e8], json!({ "step": 1e-9 })).solve().unwrap();
    assert_says(&coarse.warnings, "too coarse");
    for solution in [chosen, coarse] {
        let found = peak_of(&solution.peaks, "p1_Hz_scattered");
        assert!((found.value / 1.36e-3 - 1.0).abs() < 0.01 && (found.time - 3.38e-9).abs() < 1e-11, "{found:?}");
    }
}

#[test]
fn a_step_that_lasts_for_milliseconds_keeps_its_front_in_the_window() {
    let short = emp(0.3, [1e3, 6e8], json!({ "end": 6e-8 })).solve().unwrap();
    assert!((peak(&short.fields.scattered[0][0]) / peak_of(&short.peaks, "p1_Hz_scattered").value - 1.0).abs() < 0.01);
    assert!(short.fields.times[0] < -3e-9 && short.peaks[0].value > 0.1 && short.warnings.is_empty(), "{short:?}");
    let open = emp(0.3, [1e3, 6e8], Value::Null);
    assert_says(open.warnings(), "before the pulse and its ringing have died");
    let radii = json!({ "parameter": { "path": "bodies[0].shape.circle.radius", "values": [0.3, 0.2] } });
    assert_says(
        open.with("sweep", radii).unwrap().sweep().unwrap().unwrap().warnings(),
        "before the pulse and its ringing",
    );
    assert!(open.times()[1] - open.times()[0] < 3e-10);
}

#[test]
fn a_record_in_two_series_is_within_its_tolerance_throughout() {
    let scene = emp(0.1, [2e7, 4e8], json!({ "start": 0, "end": 4e-7, "step": 7e-10 })).with_tolerance(1e-3).unwrap();
    for scene in [scene.with("polarization", "tm").unwrap(), scene] {
        let (solution, reference) = (scene.solve().unwrap(), scene.reference(Interior::Impedance, Some(1e-4)).unwrap());
        let error = solution.fields.axial_error(&reference.fields);
        assert!(
            solution.shortfall.is_none() && error < 1e-3 && error < 3.0 * solution.estimated_error.unwrap(),
            "{error}"
        );
    }
}

#[test]
fn the_chosen_window_outlasts_a_cavitys_ringing() {
    let chosen = cavity(json!({})).solve().unwrap();
    let end = *chosen.fields.times.last().unwrap();
    let long = cavity(json!({ "time": { "start": 0, "end": 3.0 * end, "step": 1e-10 } })).solve().unwrap();
    assert!(share_after(&long, 21e-9) > 0.25 && share_after(&long, end) < 0.015, "{end}");
    assert!(share_after(&long, 0.7 * end) > 0.01 && chosen.warnings.is_empty(), "{end}");
    assert_eq!(cavity(json!({})).times(), chosen.fields.times);
}

#[test]
fn a_window_that_cuts_the_ringing_says_so() {
    // The limit leaves no time for the rough solutions.
    let hurried = cavity(json!({ "limits": { "time": 1 } }));
    assert_says(&hurried.solve().unwrap().warnings, "before the ringing has died");
    let sweep = hurried.with("sweep.directions_deg", [0, 10]).unwrap().sweep().unwrap().unwrap();
    assert_says(&sweep.solve_batch(0).unwrap()[1].warnings, "before the ringing has died");
    assert!(cavity(json!({ "time": { "end": 2e-8 } })).solve().unwrap().warnings.is_empty());
}

#[test]
fn a_sweeps_window_outlasts_the_ringing_of_its_cases() {
    let alone = *cavity(json!({})).times().last().unwrap();
    let turned = json!({ "parameter": { "path": "bodies[0].rotation_deg", "values": [0, 5] } });
    for sweep in [json!({ "directions_deg": [0, 20] }), turned] {
        assert!(*cavity(json!({ "sweep": sweep })).times().last().unwrap() >= 0.99 * alone);
    }
}
