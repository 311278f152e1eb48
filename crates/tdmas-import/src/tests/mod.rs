//! The readers on files of the forms that real programs write.

mod damage;
mod drawings;
mod dxf_forms;
mod dxf_widths;
mod fitting;
mod layers;
mod listed_samples;
mod overshoots;
mod point_lists;
mod point_remarks;
mod pulse_tables;
mod pulses;
mod svg_shown;
mod svg_styles;
mod table_forms;
mod tables;
mod walls;
mod words;

use std::f64::consts::TAU;

use tdmas_geom::{Contour, Vec2};

use super::{ContourFile, ContourOptions, WaveformFile, WaveformOptions, read_contours, read_waveform};

const PLAIN: WaveformOptions = WaveformOptions::new(1e-4);

#[track_caller]
fn shapes(text: &str) -> ContourFile {
    read_contours("f", text.as_bytes(), &ContourOptions::default())
        .unwrap_or_else(|fault| panic!("{fault}\n{text:.400}"))
}

#[track_caller]
fn shape(text: &str) -> Contour {
    let file = shapes(text);
    assert_eq!(file.contours.len(), 1, "{:?}", file.remarks);
    file.contours[0].clone()
}

#[track_caller]
fn shape_fault(text: &str) -> String {
    match read_contours("f", text.as_bytes(), &ContourOptions::default()) {
        Ok(file) => panic!("accepted: {:?}\n{text:.400}", file.remarks),
        Err(fault) => fault.to_string(),
    }
}

#[track_caller]
fn pulse(text: &str, options: &WaveformOptions) -> WaveformFile {
    read_waveform("f", text.as_bytes(), options).unwrap_or_else(|fault| panic!("{fault}\n{text:.400}"))
}

#[track_caller]
fn pulse_fault(text: &str, options: &WaveformOptions) -> String {
    match read_waveform("f", text.as_bytes(), options) {
        Ok(file) => panic!("accepted: {:?}\n{text:.400}", file.remarks),
        Err(fault) => fault.to_string(),
    }
}

#[track_caller]
fn assert_says(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in: {text}");
}

/// The largest distance from either contour to the other.
fn gap(first: &Contour, second: &Contour) -> f64 {
    let one_way = |from: &Contour, to: &Contour| {
        let parameters =
            (0..997).map(|i| f64::from(i) / 997.0).chain(from.joints().iter().map(|joint| joint.parameter));
        parameters.map(|t| to.nearest(from.jet(t).position).signed_distance.abs()).fold(0.0, f64::max)
    };
    one_way(first, second).max(one_way(second, first))
}

fn corners(contour: &Contour) -> usize {
    contour.joints().iter().filter(|joint| joint.is_corner()).count()
}

fn polygon(vertices: &[(f64, f64)]) -> Contour {
    Contour::polygon(&vertices.iter().map(|&vertex| Vec2::from(vertex)).collect::<Vec<_>>(), 0.0).unwrap()
}

fn ellipse_points(a: f64, b: f64, count: usize) -> Vec<Vec2> {
    let angles = (0..count).map(|i| TAU * i as f64 / count as f64);
    angles.map(|angle| Vec2::new(a * angle.cos(), b * angle.sin())).collect()
}

fn listing(points: &[Vec2], decimals: usize) -> String {
    points.iter().map(|point| format!("{:.decimals$},{:.decimals$}\n", point.x, point.y)).collect()
}

fn normal(random: &mut fastrand::Rng) -> f64 {
    (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (TAU * random.f64()).cos()
}
