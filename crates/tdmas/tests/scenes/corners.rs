//! Outlines with many corners.

use std::f64::consts::TAU;

use serde_json::{Value, json};
use tdmas::{Error, Scene};

use crate::{assert_refused, try_circle};

/// Points round the origin, whose distance from it is 0.3 m and `inner` by turns.
fn star(points: usize, inner: f64) -> Vec<[f64; 2]> {
    let point = |index: usize| {
        let (radius, angle) = ([0.3, inner][index % 2], TAU * index as f64 / points as f64);
        [radius * angle.cos(), radius * angle.sin()]
    };
    (0..points).map(point).collect()
}

fn with_shape(shape: Value, solver: &str) -> Result<Scene, Error> {
    try_circle(json!({ "bodies": [{ "shape": shape, "material": "pec" }], "solver": solver }))
}

fn polygon(vertices: &[[f64; 2]], solver: &str) -> Result<Scene, Error> {
    with_shape(json!({ "polygon": { "vertices": vertices } }), solver)
}

fn from_file(points: &[[f64; 2]], corner_angle_deg: Option<f64>) -> Result<Scene, Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("outline.csv");
    std::fs::write(&path, points.iter().map(|[x, y]| format!("{x},{y}\n")).collect::<String>()).unwrap();
    with_shape(json!({ "file": { "path": path, "corner_angle_deg": corner_angle_deg } }), "spectral")
}

#[test]
fn thousands_of_corners_are_refused_from_their_count() {
    let cause = "has 10000 corners, beyond the limit of 4000; simplify it";
    let points = star(10_000, 0.2);
    for solver in ["spectral", "march"] {
        assert_refused(polygon(&points, solver), "bodies[0].shape.polygon.vertices", cause);
        assert_refused(
            with_shape(json!({ "spline": { "points": points } }), solver),
            "bodies[0].shape.spline.points",
            cause,
        );
    }
    for corner_angle_deg in [None, Some(0.0)] {
        assert_refused(from_file(&points, corner_angle_deg), "bodies[0].shape.file.path", cause);
    }
}

#[test]
fn the_count_comes_before_the_search_for_crossings() {
    let mut points = star(10_000, 0.2);
    points.swap(0, 5000);
    assert_refused(polygon(&points, "spectral"), "bodies[0].shape.polygon.vertices", "corners, beyond the limit");
    assert_refused(from_file(&points, None), "bodies[0].shape.file.path", "corners, beyond the limit");
}

#[test]
fn a_thousand_corners_make_a_scene() {
    let points = star(1000, 0.29);
    for scene in [polygon(&points, "spectral"), from_file(&points, None), from_file(&points, Some(0.0))] {
        assert!(scene.unwrap().geometry().outlines[0].len() >= 1000);
    }
}

#[test]
fn points_along_a_smooth_curve_are_corners_only_to_a_spectral_polygon() {
    let points = star(10_000, 0.3);
    assert_refused(polygon(&points, "spectral"), "bodies[0].shape.polygon.vertices", "the `points` of a `spline`");
    assert_refused(from_file(&points, Some(0.0)), "bodies[0].shape.file", "set `corner_angle_deg` to about 30");
    with_shape(json!({ "spline": { "points": points } }), "spectral").unwrap();
    from_file(&points, Some(30.0)).unwrap();
    from_file(&points, None).unwrap();
    let marched = polygon(&points, "march").unwrap();
    assert_refused(marched.with_tolerance(1e-3), "bodies[0].shape.polygon.vertices", "10000 corners");
}

#[test]
fn points_along_straight_edges_are_no_corners() {
    let along = (0..=10_000).map(|index| [0.3 * f64::from(index) / 1e4, 0.1 * f64::from(index) / 1e4]);
    let scene = polygon(&along.chain([[0.0, 0.3]]).collect::<Vec<_>>(), "spectral").unwrap();
    assert_eq!(scene.geometry().outlines.len(), 1);
}
