//! The band of a sampled pulse, judged by its echo.

use std::f64::consts::TAU;

use serde_json::{Value, json};
use tdmas::{Interior, Scene, Solution};
use tempfile::TempDir;

use crate::{assert_says, circle, line_at};

/// Pulses whose times are in ns.
struct Records(TempDir);

impl Records {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn listed(&self, name: &str, rows: impl Iterator<Item = (f64, f64)>) -> Value {
        let text = rows.fold("t (ns),v\n".to_owned(), |text, (t, value)| text + &format!("{t:.6},{value:e}\n"));
        std::fs::write(self.0.path().join(name), text).unwrap();
        json!({ "file": { "path": self.0.path().join(name) } })
    }

    fn sampled(&self, name: &str, step: f64, end: f64, mut pulse: impl FnMut(f64) -> f64) -> Value {
        self.listed(name, (0..=(end / step).round() as u32).map(|i| f64::from(i) * step).map(|t| (t, pulse(t))))
    }
}

/// A wire far smaller than the pulse, whose echo grows as f².
fn wire(waveform: &Value) -> Scene {
    circle(json!({
        "polarization": "te",
        "bodies": [{ "shape": { "circle": { "radius": 0.01 } }, "material": "pec" }],
        "source": line_at(-3.0, 0.0),
        "waveform": waveform,
        "probes": [[-10, 0]],
        "time": { "start": 4e-8, "end": 6.5e-8, "step": 5e-11 },
    }))
}

fn rod(waveform: &Value) -> Scene {
    circle(json!({
        "bodies": [{ "shape": { "circle": { "radius": 0.1 } }, "material": "pec" }],
        "waveform": waveform,
        "probes": [[-0.5, 0]],
        "time": { "start": 0, "end": 1.5e-8, "step": 1e-10 },
    }))
}

fn error(solution: &Solution, truth: &Scene, accuracy: f64) -> f64 {
    solution.fields.axial_error(&truth.reference(Interior::Impedance, Some(accuracy)).unwrap().fields)
}

fn gaussian(t: f64) -> f64 {
    (-((t - 10.0) / 2.0).powi(2)).exp()
}

fn cutoff_in_words(scene: &Scene) -> String {
    let notes = scene.check().unwrap().notes;
    notes.iter().find_map(|note| note.split_once("the band is 0 to ")).unwrap().1.to_owned()
}

fn cutoff(scene: &Scene) -> f64 {
    let words = cutoff_in_words(scene);
    tdmas_import::parse_quantity(words.split(',').next().unwrap(), tdmas_import::Dimension::Frequency).unwrap()
}

#[test]
fn a_small_body_gets_the_faint_parts_that_it_magnifies() {
    let records = Records::new();
    let plain = wire(&records.sampled("plain.csv", 0.025, 20.0, gaussian)).solve().unwrap();
    assert!(error(&plain, &wire(&json!({ "gaussian": { "width": 2e-9, "delay": 1e-8 } })), 1e-7) < 1e-4);

    let scene =
        wire(&records.sampled("burst.csv", 0.025, 20.0, |t| gaussian(t) * (1.0 + 5e-5 * (TAU * 3.0 * t).cos())));
    let (solution, whole) = (scene.solve().unwrap(), scene.with("waveform.file.max_frequency", 1e10).unwrap());
    assert!(error(&solution, &whole, 1e-7) < 1e-4 && solution.estimated_error.unwrap() <= 1e-4);
    assert!(solution.warnings.is_empty() && cutoff_in_words(&scene).contains("its effect on the echo"));

    // The pulse changes by less than the tolerance, and the echo by far more.
    let narrow = scene.with("waveform.file.max_frequency", 1e9).unwrap().solve().unwrap();
    let (truth, estimate) = (error(&narrow, &whole, 1e-7), narrow.estimated_error.unwrap());
    assert!(truth > 1e-2 && (0.5..4.0).contains(&(estimate / truth)), "{truth} {estimate}");
    assert_says(&narrow.warnings, "may change the echo");
}

#[test]
fn a_record_that_starts_with_a_kink_keeps_it() {
    let (records, exact) = (Records::new(), rod(&json!({ "double_exponential": { "alpha": 4e7, "beta": 6e8 } })));
    for (step, limit) in [(0.1, 6e-3), (0.8, 6e-2)] {
        let scene = rod(&records.sampled("emp.csv", step, 400.0, |t| (-0.04 * t).exp() - (-0.6 * t).exp()));
        let solution = scene.solve().unwrap();
        let (truth, estimate) = (error(&solution, &exact, 1e-3), solution.estimated_error.unwrap());
        assert!(truth < limit && truth < 2.0 * estimate && estimate < 10.0 * truth, "{step}: {truth} {estimate}");
        assert!((cutoff(&scene) * step / 5e8 - 1.0).abs() < 0.01 && solution.shortfall.is_none());
        assert_says(&solution.warnings, "sample it more finely");
    }
}

#[test]
fn corners_that_no_affordable_band_holds_are_a_shortfall() {
    let records = Records::new();
    let corners = [(0.0, 0.0), (1.0, 0.0), (2.0, 1.0), (12.0, 1.0), (13.0, 0.0), (30.0, 0.0)];
    let scene = rod(&records.listed("corners.csv", corners.into_iter())).with("limits.time", 60).unwrap();
    let solution = scene.solve().unwrap();
    let wide = scene.with("waveform.file.max_frequency", 6.0 * cutoff(&scene)).unwrap();
    let (truth, estimate) = (error(&solution, &wide, 1e-4), solution.estimated_error.unwrap());
    assert!(truth < 2.0 * estimate && estimate < 10.0 * truth && estimate < 1e-2, "{truth} {estimate}");
    assert!(solution.shortfall.unwrap().contains("`max_frequency`"));
    let loose = scene.with_tolerance(2e-2).unwrap().solve().unwrap();
    assert!(loose.shortfall.is_none() && error(&loose, &wide, 1e-4) < 2e-2);
}

#[test]
fn noise_jumps_and_resampling_buy_no_wide_band_in_silence() {
    let (records, mut random) = (Records::new(), fastrand::Rng::with_seed(4));
    let ricker = |t: f64| (1.0 - 2.0 * (4.7 * (t - 2.0)).powi(2)) * (-(4.7 * (t - 2.0)).powi(2)).exp();
    let resampled = |t: f64| {
        let (before, share) = ((t / 0.04).floor() * 0.04, (t / 0.04).fract());
        ricker(before) * (1.0 - share) + ricker(before + 0.04) * share
    };
    let waveforms = [
        records.sampled("resampled.csv", 0.002, 8.0, resampled),
        records.sampled("chirp.csv", 0.001, 8.5, |t| (TAU * (0.5 + 0.12 * t) * t).cos()),
        records.sampled("square.csv", 0.001, 8.0, |t| f64::from((1.0..5.0).contains(&t))),
        records.sampled("noisy.csv", 0.001, 8.0, |t| ricker(t) + 1e-3 * (random.f64() - 0.5)),
    ];
    for waveform in &waveforms {
        let (scene, says) = (rod(waveform), cutoff_in_words(&rod(waveform)));
        assert!(scene.check().unwrap().seconds < 5.0 && cutoff(&scene) < 9e10, "{says}");
        if cutoff(&scene) > 2e10 {
            assert_says(scene.warnings(), "`max_frequency`");
        }
    }
    assert!(cutoff(&rod(&waveforms[3])) < 1e10);
    assert_says(rod(&waveforms[0]).with("solver", "march").unwrap().warnings(), "`max_frequency`");
}

#[test]
fn a_sweep_has_the_band_of_its_most_demanding_case() {
    let records = Records::new();
    let small =
        wire(&records.sampled("burst.csv", 0.025, 20.0, |t| gaussian(t) * (1.0 + 1e-7 * (TAU * 3.0 * t).cos())));
    let large = small.with("bodies[0].shape.circle.radius", 1).unwrap();
    let radii = json!({ "parameter": { "path": "bodies[0].shape.circle.radius", "values": [1, 0.01] } });
    let case = large.with("sweep", radii).unwrap().sweep().unwrap().unwrap().scene(1).unwrap();
    let cutoffs = [&large, &small, &case].map(cutoff);
    assert!(cutoffs[0] < 2e9 && cutoffs[1] > 3e9 && cutoffs[2] > 3e9, "{cutoffs:?}");
}

#[test]
fn a_faint_part_beyond_a_gap_in_the_spectrum_is_solved() {
    let records = Records::new();
    let waveform = records.sampled("far.csv", 0.02, 20.0, |t| gaussian(t) * (1.0 + 5e-6 * (TAU * 5.0 * t).cos()));
    let chosen = wire(&waveform).with_tolerance(1e-3).unwrap();
    let whole = chosen.with("waveform.file.max_frequency", 1.2e10).unwrap();
    let without = wire(&json!({ "gaussian": { "width": 2e-9, "delay": 1e-8 } }));
    for scene in [&chosen, &whole] {
        let solution = scene.solve().unwrap();
        assert!(error(&solution, &whole, 1e-7) < 1e-3 && error(&solution, &without, 1e-7) > 2e-3);
    }
}

#[test]
fn a_unit_that_is_not_the_sources_is_never_dropped_in_silence() {
    let records = Records::new();
    let scene = |heading: &str, suffix: &str, polarization: &str, amplitude: f64| {
        let path = records.0.path().join("field.csv");
        let row =
            |i: i32| format!("{},{:.12}{suffix}\n", f64::from(i) / 20.0, (-f64::from(i - 70).powi(2) / 100.0).exp());
        std::fs::write(&path, format!("t (ns),{heading}\n{}", (0..=140).map(row).collect::<String>())).unwrap();
        let waveform = json!({ "file": { "path": path, "amplitude": amplitude } });
        circle(json!({ "polarization": polarization, "waveform": waveform }))
    };
    let impedance = tdmas_model::ETA_0;
    for (heading, suffix) in [("E (kV/m)", ""), ("E", " kV/m")] {
        let mistaken = scene(heading, suffix, "te", 1.0);
        assert_says(mistaken.warnings(), "are in V/m, but this source and polarization take them as A/m");
        assert_says(mistaken.warnings(), &format!("set `amplitude` to {:.5e}", 1.0 / impedance));
        assert!(scene(heading, suffix, "tm", 1.0).warnings().is_empty());
    }
    assert_says(scene("H (mA/m)", "", "tm", 1.0).warnings(), &format!("set `amplitude` to {impedance:.3}"));
    for quiet in [scene("E (kV/m)", "", "te", 1.0 / impedance), scene("CH1 (mV)", "", "te", 1.0)] {
        assert!(quiet.warnings().is_empty());
        assert_says(&quiet.check().unwrap().notes, "take them as A/m");
    }
}
