//! Thin walls from point lists and drawings.

use std::f64::consts::{PI, TAU};

use tdmas_geom::{Curve, Network, Vec2};

use super::drawings::{dxf, svg};
use super::dxf_forms::{SAME, clipped};
use super::{assert_says, ellipse_points, listing, shape_fault};
use crate::{ContourOptions, CurveFile, read_curves};

fn read(text: &str, corner_angle: Option<f64>) -> Result<CurveFile, String> {
    let options = ContourOptions { corner_angle, ..Default::default() };
    read_curves("f", text.as_bytes(), &options).map_err(|fault| fault.to_string())
}

/// The walls of a text that must have these counts of contours and of open curves.
#[track_caller]
fn walls(text: &str, counts: [usize; 2]) -> CurveFile {
    let file = read(text, None).unwrap_or_else(|fault| panic!("{fault}"));
    let closed = file.curves.iter().filter(|curve| curve.contour().is_some()).count();
    assert_eq!([closed, file.curves.len() - closed], counts, "{:?}", file.remarks);
    file
}

fn corners(curve: &Curve) -> usize {
    curve.joints().iter().filter(|joint| joint.is_corner()).count()
}

/// How many regions the walls bound, with the outside.
fn regions(file: &CurveFile) -> usize {
    Network::new(file.curves.clone()).unwrap().regions()
}

fn lines(all: &[[f64; 4]]) -> String {
    all.iter().map(|[a, b, c, d]| format!("0 LINE 10 {a} 20 {b} 11 {c} 21 {d} ")).collect()
}

fn farthest(curve: &Curve, points: &[Vec2]) -> f64 {
    points.iter().map(|&point| curve.nearest(point).signed_distance).fold(0.0, f64::max)
}

#[test]
fn a_list_is_closed_only_by_its_first_point() {
    let square = "0,0\n1,0\n1,1\n0,1\n";
    let open = walls(square, [0, 1]);
    assert_says(&open.remarks.notes[0], "no closed walls and 1 open wall, with x from 0 m to 1 m");
    assert_says(&open.remarks.warnings[0], "repeat the first point");
    assert!((open.curves[0].length() - 3.0).abs() < 1e-12);
    assert!(walls(&format!("{square}0,0\n"), [1, 0]).remarks.warnings.is_empty());
    assert!(walls("0,0\n1,0\n", [0, 1]).remarks.warnings.is_empty());
    assert!(walls("0,0\n1,0\n2,1\n3,1\n", [0, 1]).remarks.warnings.is_empty());
    walls(&format!("{square}0,0\n5,5\n6,5\n6,6\n5,5\n"), [2, 0]);
    let with_tail = walls(&format!("{square}0,0\n-3,0\n"), [0, 1]);
    assert!((with_tail.curves[0].length() - 7.0).abs() < 1e-12 && regions(&with_tail) == 2);
}

#[test]
fn what_parts_a_list() {
    walls("0 0\n1 0\n\n0 1\n1 1\n\n0 2\n1 2\n", [0, 3]);
    walls("0 0\n\n1 0\n\n2 1\n", [0, 1]);
    walls("part,x,y\n1,0,0\n1,1,0\n2,0,1\n2,1,1\n", [0, 2]);
    assert_says(&walls("0 0\n1 0\n# next\n0 1\n1 1\n", [0, 2]).remarks.warnings[0], "comment above line 4");
    // Close plates are no airfoil.
    walls("0 0\n1 0\n2 0\n3 0\n\n0 .01\n1 .01\n2 .01\n3 .01\n", [0, 2]);
    walls("FOIL\n4. 4.\n\n0 0\n.2 .1\n.6 .08\n1 0\n\n0 0\n.2 -.05\n.6 -.04\n1 0\n", [1, 0]);
    assert_says(&read("0 0\n1 0\n\n5 5\n", None).unwrap_err(), "f:4: this wall has only one distinct point");
    let many: String = (0..1001).map(|i| format!("0 {i}\n1 {i}\n\n")).collect();
    assert_says(&read(&many, None).unwrap_err(), "limit of 1000 walls");
}

#[test]
fn sampled_curves_become_smooth_and_keep_their_points() {
    let mut points = ellipse_points(0.5, 0.3, 120)[..=90].to_vec();
    let text = listing(&points, 15);
    let arc = &walls(&text, [0, 1]).curves[0];
    assert!(corners(arc) == 0 && farthest(arc, &points) < 1e-6);
    assert!(farthest(arc, &ellipse_points(0.5, 0.3, 240)[..=180]) < 5e-6);
    let [start, end] = arc.ends().unwrap();
    assert!((start - points[0]).length() < 1e-14 && (end - points[90]).length() < 1e-14);
    assert_eq!(corners(&read(&text, Some(0.0)).unwrap().curves[0]), 89);

    points.push(Vec2::new(0.0, -1.0));
    assert_eq!(corners(&walls(&listing(&points, 15), [0, 1]).curves[0]), 1);

    let rounded: Vec<Vec2> = ellipse_points(500.0, 300.0, 400)[..300].iter().map(|point| point.round() / 1e3).collect();
    let file = walls(&listing(&rounded, 3), [0, 1]);
    assert!(farthest(&file.curves[0], &rounded) < 1e-6);
    assert_says(&file.remarks.warnings.concat(), "rounded or noisy");

    let dense = &walls(&listing(&ellipse_points(0.5, 0.3, 40_000)[..30_000], 6), [0, 1]).curves[0];
    assert!(corners(dense) == 0 && dense.knots().len() < 300);
}

#[test]
fn loops_may_nest_cross_and_repeat() {
    let circles = r#"<circle r="90"/><circle r="50"/><circle r="49.99"/><circle cx="90" r="20"/><circle r="50"/>"#;
    let file = walls(&svg(circles), [4, 0]);
    assert_says(&file.remarks.notes.concat(), "left out 1 piece drawn twice");
    assert!((file.curves[0].length() - TAU * 0.09).abs() < 1e-14 && regions(&file) == 6);
    let eight = walls(&svg(r#"<path d="M0 0L90 90V0L0 90z"/>"#), [0, 1]);
    assert_says(&eight.remarks.notes[0], "1 closed wall and no open walls");
    assert_eq!(regions(&eight), 3);
    // These have the same ends and the same centre.
    let rivals = svg(r#"<path d="M0 0l30 20l30-40l30 20M0 0l30-20l30 40l30-20M90 0l-30-20l-30 40l-30-20M0 0h-9"/>"#);
    assert_eq!(regions(&walls(&rivals, [0, 2])), 3);
    assert!((walls(&svg(r#"<path d="M0 0h90z"/>"#), [0, 1]).curves[0].length() - 0.09).abs() < 1e-15);
}

#[test]
fn slots_stay_open() {
    let slotted = |gap: f64| {
        let sides =
            [[0.0, 0.0, 100.0, 0.0], [100.0, 100.0, 100.0, 0.0], [100.0, 100.0, 0.0, 100.0], [0.0, 100.0, 0.0, gap]];
        dxf("", &lines(&sides))
    };
    assert_eq!(regions(&walls(&slotted(0.002), [0, 1])), 1);
    walls(&slotted(0.0005), [1, 0]);
    assert!((walls(&slotted(-0.01), [0, 1]).curves[0].length() - 0.40001).abs() < 1e-12);
    assert_says(&walls(&svg(r#"<path d="M0 0h90v90h-90"/>"#), [0, 1]).remarks.notes.concat(), "stays so as a wall");
    let ring = walls(&dxf("", "0 ARC 10 0 20 0 40 100 50 0.01 51 359.99"), [0, 1]);
    assert!(
        (ring.curves[0].length() - 0.1 * 359.98_f64.to_radians()).abs() < 1e-12 && ring.curves[0].joints().is_empty()
    );
}

#[test]
fn forks_and_tees_stay_joined() {
    // Three ways between two forks, whose ends are rounded differently.
    let theta = [
        [0.0, 0.0, 0.0, 100.0],
        [0.0003, 0.0, 50.0, 50.0],
        [50.0, 50.0, 0.0, 99.9996],
        [-0.0002, -0.0003, -50.0, 50.0],
        [-50.0, 50.0, -0.0004, 100.0],
    ];
    assert_eq!(regions(&read(&dxf("", &lines(&theta)), None).unwrap()), 3);
    assert_eq!(regions(&walls(&dxf("", &lines(&theta.map(|line| line.map(f64::round)))), [0, 3])), 3);

    // A chord that falls short of a circle, and a strut from that chord to it.
    let struts = lines(&[[-70.7103, 70.7103, 70.7103, 70.7103], [0.0, 70.7100, 0.0, -99.9995]]);
    let file = walls(&dxf("", &format!("{struts} 0 CIRCLE 10 0 20 0 40 100")), [1, 2]);
    assert!(regions(&file) == 4 && (file.curves[2].length() - TAU * 0.1).abs() < 1e-14);

    // Across a sampled ring, from one of its points to another or to the middle of an edge.
    let ring = ellipse_points(0.5, 0.4, 48);
    for (end, count) in [(ring[30], 0), (ring[30].lerp(ring[31], 0.5), 2)] {
        let text = format!("{}{}\n{}", listing(&ring, 12), listing(&ring[..1], 12), listing(&[ring[7], end], 12));
        let file = walls(&text, [1, 1]);
        let sharp = file.curves[0].joints().iter().filter(|joint| joint.turn.abs() > 0.02).count();
        assert!(regions(&file) == 3 && sharp == count && farthest(&file.curves[0], &[ring[7], end]) < 1e-11);
    }
}

#[test]
fn cells_that_share_a_sampled_side_get_one_curve_for_it() {
    let side: Vec<Vec2> = (0..=40).map(|i| f64::from(i) / 40.0).map(|y| Vec2::new(0.1 * (PI * y).sin(), y)).collect();
    let left = [&side[..], &[(-1.0, 1.0), (-1.0, 0.0), (0.0, 0.0)].map(Vec2::from)].concat();
    let mut right = [&side[..], &[(3.0, 1.0), (3.0, 0.0), (0.0, 0.0)].map(Vec2::from)].concat();
    right.reverse();
    let polygon = |points: &[Vec2]| format!(r#"<polygon points="{}"/>"#, listing(points, 9));
    assert_eq!(regions(&walls(&svg(&(polygon(&left) + &polygon(&right))), [2, 0])), 3);
}

#[test]
fn widths_hatches_and_clips() {
    let (wide, hatch) =
        ("0 LWPOLYLINE 43 8 10 0 20 0 10 50 20 0", "0 HATCH 91 1 92 2 72 0 93 3 10 0 20 9 10 9 20 9 10 0 20 20");
    let file = walls(&dxf("", &format!("{wide} {hatch}")), [0, 1]);
    assert!((file.curves[0].length() - 0.05).abs() < 1e-15);
    assert_says(&file.remarks.notes.concat(), "the scene's `thickness` is used");
    assert_says(&file.remarks.notes.concat(), "left out the hatches");
    walls(&dxf("", hatch), [1, 0]);
    let cut = clipped(wide, "10 0 20 0", "10 -20 20 -20 10 30 20 -20 10 0 20 40", SAME);
    assert_says(&read(&cut, None).unwrap_err(), "cuts this wall");
    assert_says(&read(&svg("<text>A</text>"), None).unwrap_err(), "no visible line or curve");
    let speck = walls(&dxf("", &format!("{wide} 0 CIRCLE 10 0 20 9 40 0.0001")), [0, 1]);
    assert_says(&speck.remarks.warnings[0], "left out 1 piece smaller than 1e-5");
}

#[test]
fn arcs_of_huge_angle_or_radius() {
    let turned = walls(&dxf("", "0 ELLIPSE 10 0 20 0 11 4 21 3 40 1 41 1e15 42 1000000000000002"), [0, 1]);
    assert!((turned.curves[0].length() - 0.01).abs() < 1e-12);
    let flat = walls(&svg(r#"<path d="M0 0a1e15 1e15 0 0 1 30 40"/>"#), [0, 1]);
    assert!((flat.curves[0].length() - 0.05).abs() < 1e-3);
}

#[test]
fn an_open_solid_is_told_of_walls() {
    let [straight, bent] =
        ["M0 0h90", "M0 0h90v90"].map(|d| svg(&format!(r#"<path fill="none" stroke="red" d="{d}"/>"#)));
    for text in [&straight, &bent, "0 0\n1 0\n"] {
        assert_says(&shape_fault(text), "give the body a `thickness`");
    }
}
