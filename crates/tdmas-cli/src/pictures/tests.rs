//! Real results are drawn, and the words of their SVG files are checked.

use serde_json::{Value, json};
use tdmas::{Polarization, Scene, SweepKind};

use super::*;

fn scene(changes: Value) -> Scene {
    let mut scene = json!({
        "polarization": "te",
        "bodies": [{"shape": {"circle": {"radius": 0.1}}, "material": {"conductivity": 15}}],
        "source": {"plane_wave": {"direction_deg": 0}},
        "waveform": {"gaussian": {"width": 5e-10}},
        "probes": [[-0.3, 0]],
        "time": {"start": 0, "end": 6e-9, "step": 1e-10},
        "solver": {"spectral": {"tolerance": 1e-2}},
    });
    scene.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    Scene::from_json(&scene).unwrap()
}

fn drawn(changes: Value) -> Vec<PictureFile> {
    of_solution(&scene(changes).solve().unwrap(), None, None)
}

fn has(files: &[PictureFile], name: &str) -> bool {
    files.iter().any(|file| file.name == name)
}

#[track_caller]
fn assert_says(files: &[PictureFile], stem: &str, words: &[&str]) {
    let file = files.iter().find(|file| file.name == format!("{stem}.svg")).expect(stem);
    let svg = String::from_utf8_lossy(&file.bytes);
    assert!(has(files, &format!("{stem}.png")));
    words.iter().for_each(|word| assert!(svg.contains(word), "{stem} lacks {word}"));
}

#[test]
fn a_verified_run_shows_three_curves_and_a_missed_tolerance_marks_every_picture() {
    let scene = scene(json!({"solver": {"march": {}}}));
    let mut solution = scene.solve().unwrap();
    let reference = scene.verify(&solution).unwrap().reference;
    let perfect = scene.with_perfect_conductors().unwrap().solve().unwrap().fields;
    solution.shortfall = Some("a corner".into());
    let files = of_solution(&solution, Some(&reference), Some(&perfect));
    assert_says(&files, "waveforms", &["Time (ns)", "Hz (A/m)", ">march<", ">reference<", ">perfect conductor<"]);
    let svg = String::from_utf8_lossy(&files.iter().find(|file| file.name == "waveforms.svg").unwrap().bytes);
    // The legend lists the curves in the order in which they are drawn.
    assert!(svg.find(">march<") < svg.find(">perfect conductor<"));
    assert_says(&files, "geometry", &["auxiliary sources", "matching points", "plane wave", ">p1<"]);
    for stem in ["geometry", "pulse", "waveforms", "waveforms_total", "boundary_error"] {
        assert_says(&files, stem, &["tolerance was not reached"]);
    }
}

#[test]
fn maps_of_any_shape_are_drawn_and_only_an_area_with_several_times_moves() {
    let axis = |to: f64, n: u32| if n == 1 { json!([to]) } else { json!({"from": to / 4.0, "to": to, "count": n}) };
    for [columns, rows, times] in [[9, 7, 8], [9, 7, 1], [1, 7, 3], [9, 1, 3], [1, 1, 1]] {
        let map = json!({"x": axis(0.2, columns), "y": axis(-0.2, rows), "times": axis(5e-9, times)});
        let files = drawn(json!({"outputs": {"field_map": map}}));
        assert_says(&files, "field_map", &["Total", "Scattered", "A/m"]);
        assert_eq!(has(&files, "field_map.gif"), columns.min(rows).min(times) > 1);
    }
}

#[test]
fn what_is_left_out_is_counted_in_the_title() {
    let probes: Vec<_> = (0..40).map(|i| [-0.3, 0.01 * f64::from(i)]).collect();
    let echo_width = json!({"frequencies": {"from": 2e8, "to": 1e9, "count": 9}, "angles_deg": [90, 0, 45]});
    let files = drawn(json!({"probes": probes, "outputs": {"echo_width": echo_width}}));
    assert_says(&files, "waveforms", &["6 of 40 probes", "p40 at"]);
    assert_says(&files, "waveforms_all", &["Probe"]);
    assert_says(&files, "echo_width_polar", &["3 of 9 frequencies", "1 GHz", "incident wave, from 180°"]);
    assert_says(&files, "echo_width_frequency", &["monostatic", "observer at 45°"]);
}

#[test]
fn a_scene_with_no_bodies_is_drawn() {
    assert_says(&drawn(json!({"bodies": []})), "waveforms_total", &["incident"]);
}

/// A sweep of made-up pulses over `count` values in descending order, of which `cases` are added.
fn sweep(kind: SweepKind, count: usize, cases: impl Iterator<Item = usize>) -> Vec<PictureFile> {
    let times: Vec<f64> = (0..50).map(|index| 1e-10 * f64::from(index)).collect();
    let mut pictures = SweepPictures::new(SweepLayout {
        kind,
        name: "a<b".into(),
        unit: "S/m".into(),
        values: (1..=count).rev().map(|value| value as f64).collect(),
        times: times.clone(),
        polarization: Polarization::Tm,
        probes: 1,
        shielded: Vec::new(),
        frequencies: vec![1e9],
        geometry: None,
    });
    for case in cases {
        let trace: Vec<f64> = times.iter().map(|time| (3e9 * time - 0.01 * case as f64).sin()).collect();
        pictures.add(case, &[&trace], &[1.5 + trace[0]], case == 1);
    }
    pictures.finish()
}

#[test]
fn a_sweep_looks_the_same_in_whatever_order_its_cases_come() {
    for kind in [SweepKind::Directions, SweepKind::Scan, SweepKind::Parameter] {
        for count in [1, 4321] {
            assert!(sweep(kind, count, 0..count) == sweep(kind, count, (0..count).rev()), "{kind:?} {count}");
        }
    }
}

#[test]
fn part_of_a_sweep_says_so() {
    let files = sweep(SweepKind::Parameter, 5, 0..3);
    assert_says(&files, "sweep", &["Only 3 of 5 cases", "1 of 3 cases", "a&lt;b", ">5 S/m<"]);
    assert_says(&sweep(SweepKind::Scan, 5, 0..0), "sweep", &["Only 0 of 5 cases"]);
}
