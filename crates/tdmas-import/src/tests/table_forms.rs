//! Random mixtures of the forms of a table give the numbers that were written, and damage to them never panics.

use fastrand::Rng;

use super::pulse_tables::table_warnings;
use super::{PLAIN, assert_says, ellipse_points, gap, polygon, pulse, pulse_fault, shapes};
use crate::{ColumnChoice, ContourOptions, WaveformOptions, read_contours, read_waveform};

const SEEDS: u64 = 400;
const REMARKS: [&str; 8] = [
    "Bar length<3.5m",
    "12 May 2020",
    "30% of full scale",
    "Run 7 (50 kV)",
    "5 ns edge",
    "Rod 12 mm",
    "2 probes used",
    "1) see the log",
];

fn pick<T: Copy>(random: &mut Rng, all: &[T]) -> T {
    all[random.usize(..all.len())]
}

/// Two named columns of SI numbers, each in one of its `units`, which stands in the header or in the cells.
fn table(random: &mut Rng, separator: &str, names: [&str; 2], units: [&[(&str, f64)]; 2], rows: &[[f64; 2]]) -> String {
    let (units, place) = (units.map(|units| pick(random, units)), random.usize(..8));
    let heading = |i: usize| {
        let (name, unit) = (names[i], units[i].0);
        let forms = [
            format!("{name} ({unit})"),
            format!("{name}[{unit}]"),
            format!("{name}/{unit}"),
            format!("{name} / ({unit})"),
            format!("{name}_{unit}"),
        ];
        forms.get(place).cloned().unwrap_or(name.to_owned())
    };
    let cell = |i: usize, value: f64| match place {
        6 => format!("{:e}{}", value / units[i].1, units[i].0),
        7 => format!("{} {}", value / units[i].1, units[i].0),
        _ => (value / units[i].1).to_string(),
    };
    let mut lines = vec![[heading(0), heading(1)]];
    lines.extend((place == 5).then(|| units.map(|unit| unit.0.to_owned())));
    lines.extend(rows.iter().map(|row| [cell(0, row[0]), cell(1, row[1])]));
    lines.iter().map(|line| line.join(separator) + "\n").collect()
}

fn with_remarks(random: &mut Rng, table: &str) -> String {
    let mut remarks = || (0..random.usize(..3)).map(|_| format!("{}\n", pick(random, &REMARKS))).collect::<String>();
    format!("{}{table}\n{}", remarks(), remarks())
}

/// A file of up to three stacked signals, the name of one, and its samples.
fn pulse_file(random: &mut Rng) -> (String, &'static str, Vec<[f64; 2]>) {
    let times: &[_] = &[("ns", 1e-9), ("ps", 1e-12), ("µs", 1e-6), ("s", 1.0)];
    let values: &[_] = &[("V", 1.0), ("mV", 1e-3), ("kV/m", 1e3), ("uA", 1e-6), ("A/cm", 1e2)];
    let (separator, names) = (pick(random, &[",", "\t", " ", "; "]), ["drive", "echo", "leak"]);
    let (mut text, mut signals) = (String::new(), Vec::new());
    for name in &names[..random.usize(1..=3)] {
        let (count, step, height) = (random.u32(8..40), pick(random, &[1e-9, 2.5e-10]), 0.1 + random.f64());
        let sample = |i: u32| [f64::from(i) * step, height * f64::from(i * (count - 1 - i))];
        let samples: Vec<[f64; 2]> = (0..count).map(sample).collect();
        text += &(table(random, separator, ["time", name], [times, values], &samples) + pick(random, &["", "\n"]));
        signals.push(samples);
    }
    let chosen = random.usize(..signals.len());
    (with_remarks(random, &text), names[chosen], signals.swap_remove(chosen))
}

fn point_file(random: &mut Rng) -> (String, Vec<(f64, f64)>) {
    let lengths: &[_] = &[("m", 1.0), ("mm", 1e-3), ("cm", 1e-2), ("inch", 0.0254)];
    let points = ellipse_points(0.4, 0.3, random.usize(3..7));
    let rows: Vec<[f64; 2]> = points.iter().map(|point| [point.x, point.y]).collect();
    let separator = pick(random, &[",", "\t", " ", "; "]);
    let text = table(random, separator, ["x", "y"], [lengths; 2], &rows);
    (with_remarks(random, &text), rows.iter().map(|&[x, y]| (x, y)).collect())
}

#[test]
fn every_form_of_a_pulse_gives_its_samples() {
    for seed in 0..SEEDS {
        let (text, name, samples) = pulse_file(&mut Rng::with_seed(seed));
        let file = pulse(&text, &WaveformOptions { column: Some(ColumnChoice::Name(name.into())), ..PLAIN });
        let is_right = |(i, [time, value]): (usize, &[f64; 2])| {
            (file.times[i] - time).abs() < 1e-18 && (file.values[i] - value).abs() < 1e-9
        };
        assert!(file.times.len() == samples.len() && samples.iter().enumerate().all(is_right), "{name} in\n{text}");
        assert_eq!(table_warnings(&file), "", "{text}");
    }
}

#[test]
fn every_form_of_a_point_list_gives_its_polygon() {
    for seed in 0..SEEDS {
        let (text, vertices) = point_file(&mut Rng::with_seed(seed));
        let file = shapes(&text);
        assert!(
            gap(&file.contours[0], &polygon(&vertices)) < 1e-9 && file.remarks.warnings.is_empty(),
            "{:?}\n{text}",
            file.remarks
        );
    }
}

#[test]
fn damage_to_any_form_gives_a_fault_or_finite_numbers() {
    const TOKENS: [&str; 18] =
        ["", "\n", "\n\n", " ", ",", "(", ")", "/", "µ", "M", "meg", " mm", "1e308k", "10^", "⁻", "+", "#", "\n7\n"];
    let mut accepted = 0;
    for seed in 0..5 * SEEDS {
        let random = &mut Rng::with_seed(seed);
        let mut text: Vec<char> =
            if seed % 2 == 0 { pulse_file(random).0 } else { point_file(random).0 }.chars().collect();
        for _ in 0..random.usize(1..4) {
            let reach = pick(random, &[60, usize::MAX]).min(text.len());
            let at = random.usize(..=reach);
            let end = text.len().min(at + pick(random, &[0, 0, 1, 3, 30]));
            text.splice(at..end, pick(random, &TOKENS).chars());
        }
        let text: String = text.into_iter().collect();
        if let Ok(file) = read_waveform("f", text.as_bytes(), &PLAIN) {
            assert!(file.times.is_sorted() && file.values.iter().all(|value| value.is_finite()), "{text}");
            accepted += 1;
        }
        if let Ok(file) = read_contours("f", text.as_bytes(), &ContourOptions::default()) {
            assert!(file.contours.iter().all(|contour| contour.length().is_normal()), "{text}");
            accepted += 1;
        }
    }
    assert!(accepted > SEEDS, "too little damage got past the syntax: {accepted}");
}

/// Work that grew with the square of these counts would not end.
#[test]
fn many_blocks_remarks_and_suffixes_are_read() {
    let block = |i: u32| format!("t (ns),s{i}\n0,0\n1n,{i}m\n2,0\n# end\n");
    let last = WaveformOptions { column: Some(ColumnChoice::Name("s9000".into())), ..PLAIN };
    assert_eq!(pulse(&(1..=9000).map(block).collect::<String>(), &last).values, [0.0, 9.0, 0.0]);
    assert_says(&pulse_fault(&(1..=20_000).map(block).collect::<String>(), &last), "limit of 10000 signals");
    let noted: String = (0..50_000_i64).map(|i| format!("{i} ps {} mV ok\n# sample {i}\n", i * (49_999 - i))).collect();
    assert_eq!(pulse(&noted, &PLAIN).times.len(), 50_000);
}
