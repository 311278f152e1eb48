//! The band that is chosen, and the pulse that results.

use std::f64::consts::TAU;

use tdmas_model::{Pulse, Waveform};

use super::{PLAIN, assert_says, normal, pulse, pulse_fault};
use crate::{WaveformFile, WaveformOptions};

/// The paper's pulse, with t in ns.
fn gaussian(t: f64) -> f64 {
    (-((t - 3.5) / 0.5).powi(2)).exp()
}

fn even(step: f64, end: f64) -> impl Iterator<Item = f64> {
    (0..=(end / step).round() as u32).map(move |i| f64::from(i) * step)
}

fn record(times: impl Iterator<Item = f64>, mut cell: impl FnMut(f64) -> String) -> String {
    times.fold("t (ns),v\n".to_owned(), |text, t| text + &format!("{t:.9},{}\n", cell(t)))
}

/// In GHz.
fn cutoff(file: &WaveformFile) -> f64 {
    let Pulse::Sampled(pulse) = &file.pulse else { panic!("{:?}", file.pulse) };
    pulse.cutoff() / 1e9
}

/// The largest difference from `exact` between two times, in ns.
fn error(file: &WaveformFile, exact: impl Fn(f64) -> f64, [from, to]: [f64; 2]) -> f64 {
    let waveform = Waveform::new(file.pulse.clone());
    let times = (0..=2000).map(|i| from + (to - from) * f64::from(i) / 2000.0);
    times.map(|t| (waveform.value(t * 1e-9) - exact(t)).abs()).fold(0.0, f64::max)
}

#[test]
fn a_clean_pulse_is_kept_to_the_tolerance() {
    let text = record(even(0.02, 8.0), |t| gaussian(t).to_string());
    let mut last = 0.0;
    for tolerance in [1e-2, 1e-4, 1e-7, 1e-10] {
        let file = pulse(&text, &WaveformOptions { tolerance, ..PLAIN });
        assert!(error(&file, gaussian, [-5.0, 15.0]) < 0.25 * tolerance, "{tolerance}");
        assert!((last..6.0).contains(&cutoff(&file)) && file.remarks.warnings.is_empty(), "{:?}", file.remarks);
        assert_says(&file.remarks.notes[1], "set by the tolerance");
        last = cutoff(&file);
    }
}

#[test]
fn a_jump_in_curvature_gets_the_band_that_the_tolerance_needs() {
    let exact = |t: f64| (-((t - 2.0) / if t < 2.0 { 0.4 } else { 2.0 }).powi(2)).exp();
    let text = record(even(0.002, 12.0), |t| exact(t).to_string());
    let file = pulse(&text, &PLAIN);
    let halved = pulse(&text, &WaveformOptions { max_frequency: Some(0.5e9 * cutoff(&file)), ..PLAIN });
    assert!(error(&file, exact, [1.9, 2.1]) < 1e-4 && error(&halved, exact, [1.9, 2.1]) > 1e-4, "{:?}", file.remarks);
}

#[test]
fn a_coarsely_sampled_oscillation_is_not_taken_for_noise() {
    let exact = |t: f64| (TAU * 2.0 * t).cos() * (-((t - 20.0) / 4.0).powi(2)).exp();
    for step in [0.05, 0.08, 0.125] {
        let file = pulse(&record(even(step, 40.0), |t| exact(t).to_string()), &PLAIN);
        assert!(error(&file, exact, [0.0, 40.0]) < 1e-4, "{step}: {:?}", file.remarks);
    }
}

#[test]
fn rounding_does_not_widen_the_band() {
    type Writer = fn(f64) -> String;
    let writers: [(Writer, f64); 4] = [
        (|v| format!("{v:.6}"), 2e-6),
        (|v| format!("{v:.3}"), 1e-3),
        (|v| format!("{v:.2e}"), 1e-2),
        (|v| ((v * 100.0).round() / 100.0).to_string(), 1e-2),
    ];
    let exact = |t: f64| 1.7 * gaussian(t);
    for (index, (write, limit)) in writers.into_iter().enumerate() {
        for step in [0.02, 0.002, 0.0002] {
            let file =
                pulse(&record(even(step, 10.0), |t| write(exact(t))), &WaveformOptions { tolerance: 1e-8, ..PLAIN });
            let error = error(&file, exact, [-5.0, 15.0]);
            let band = Waveform::new(file.pulse.clone()).max_frequency(limit);
            assert!(
                band < 4e9 && cutoff(&file) < 10.0 && error < limit,
                "{index} at {step}: {error:e} {:?}",
                file.remarks
            );
        }
    }
}

#[test]
fn noise_is_filtered_and_the_pulse_is_not() {
    let mut random = fastrand::Rng::with_seed(1);
    for deviation in [1e-4, 1e-3, 1e-2, 5e-2] {
        for (step, memory) in [(0.02, 0.0), (0.001, 0.0), (0.005, 0.8)] {
            let mut noise = 0.0;
            let text = record(even(step, 20.0), |t| {
                noise = memory * noise + (1.0_f64 - memory * memory).sqrt() * deviation * normal(&mut random);
                (gaussian(t) + noise).to_string()
            });
            let file = pulse(&text, &PLAIN);
            let error = error(&file, gaussian, [0.0, 20.0]);
            assert!(
                cutoff(&file) < 4.0 && error < 2.0 * deviation,
                "{deviation} at {step}: {error:e} {:?}",
                file.remarks
            );
            assert!(file.remarks.warnings.is_empty(), "{deviation} at {step}: {:?}", file.remarks);
        }
    }
}

#[test]
fn offsets_and_cut_records_keep_a_narrow_band() {
    for offset in [0.002, 0.05, 1.0] {
        let exact = |t: f64| gaussian(t) + offset;
        let file = pulse(&record(even(0.005, 10.0), |t| exact(t).to_string()), &PLAIN);
        assert!(cutoff(&file) < 3.0 && error(&file, exact, [2.5, 7.5]) < 1e-4, "{offset}: {:?}", file.remarks);
        assert!(error(&file, |_| 0.0, [13.0, 30.0]) < 1e-6);
        assert_says(&file.remarks.warnings[0], "is zero outside");
    }
    for end in [3.5, 3.8, 4.5] {
        let file = pulse(&record(even(0.005, end), |t| gaussian(t).to_string()), &PLAIN);
        assert!(cutoff(&file) < 6.0 && error(&file, gaussian, [0.0, end - 1.5]) < 1e-4, "{end}: {:?}", file.remarks);
    }
}

#[test]
fn uneven_times_are_interpolated() {
    let mut random = fastrand::Rng::with_seed(2);
    let jittered: Vec<f64> = even(0.02, 8.0).map(|t| t + 0.019 * random.f64()).collect();
    let graded: Vec<f64> = (-100..=100).map(|i| 3.5 + 0.5 * (f64::from(i) / 38.0).sinh()).collect();
    let with_gap: Vec<f64> = even(0.02, 8.0).filter(|t| (t - 3.3).abs() > 0.03).collect();
    for times in [&jittered, &graded, &with_gap] {
        let file = pulse(&record(times.iter().copied(), |t| format!("{:.6}", gaussian(t))), &PLAIN);
        assert!(cutoff(&file) < 4.0 && error(&file, gaussian, [0.0, 8.0]) < 4e-5, "{:?}", file.remarks);
    }
    let noisy =
        pulse(&record(jittered.into_iter(), |t| (gaussian(t) + 0.01 * normal(&mut random)).to_string()), &PLAIN);
    assert!(cutoff(&noisy) < 4.0 && error(&noisy, gaussian, [0.0, 8.0]) < 0.02, "{:?}", noisy.remarks);
}

#[test]
fn rounded_times_are_even() {
    for (step, digits) in [(0.0188692, 3), (0.00123, 2)] {
        let rows: String = even(step, 8.0).map(|t| format!("{t:.digits$} {}\n", gaussian(t))).collect();
        let file = pulse(&format!("t/ns v\n{rows}"), &PLAIN);
        assert!(cutoff(&file) < 3.0 && error(&file, gaussian, [0.0, 8.0]) < 2e-4, "{:?}", file.remarks);
    }
}

#[test]
fn a_table_of_corners_is_joined_by_straight_lines() {
    let file = pulse("t (ns),v\n0,0\n1,0\n2,1\n6,1\n7.5,0\n20,0\n", &PLAIN);
    let exact = |t: f64| (t - 1.0).min((7.5 - t) / 1.5).clamp(0.0, 1.0);
    assert!(error(&file, exact, [-5.0, 25.0]) < 0.02, "{:?}", file.remarks);
    let coarse = pulse("t (ns),v\n0,0\n1,1\n2,1\n3,1\n4,0\n", &PLAIN);
    assert_says(&coarse.remarks.warnings.concat(), "too far apart");
}

#[test]
fn a_given_band_is_used_and_its_cost_is_told() {
    let text = record(even(0.02, 8.0), |t| gaussian(t).to_string());
    let limited = |max_frequency: f64| WaveformOptions { max_frequency: Some(max_frequency), ..PLAIN };
    let file = pulse(&text, &limited(0.7e9));
    assert!((cutoff(&file) - 0.7).abs() < 1e-12);
    let percent = (100.0 * error(&file, gaussian, [0.0, 8.0])).round();
    assert_says(&file.remarks.warnings[0], &format!("changes the pulse by {percent}%"));
    assert!((cutoff(&pulse(&text, &limited(1e12))) - 25.0).abs() < 1e-9);
    assert_says(&pulse_fault(&text, &limited(1.5)), "leaves nothing");
    assert_says(&file.padding_note("f", 15e-9).unwrap(), "ends at 8 ns, and is padded with zeros to 15 ns");
    assert_eq!(file.padding_note("f", 8e-9), None);
}
