//! DXF polylines that have a width.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use fastrand::Rng;
use tdmas_geom::{Contour, Segment, Vec2};

use super::drawings::{assert_is, dxf, polygon_mm};
use super::{assert_says, corners, ellipse_points, shape, shape_fault, shapes};

fn polyline(head: &str, vertices: &str) -> String {
    let vertices: String =
        vertices.split(';').map(|vertex| format!("10 {} ", vertex.replacen(',', " 20 ", 1))).collect();
    format!("0 LWPOLYLINE {head} {vertices}")
}

/// An arc about a centre, all in mm.
fn arc(x: f64, y: f64, radius: f64, start: f64, sweep: f64) -> Segment {
    let axis = Vec2::new(radius / 1e3, 0.0);
    Segment::Arc { center: Vec2::new(x, y) / 1e3, axes: [axis, axis.turn_90()], start, sweep }
}

/// The arcs, with straight lines between them.
fn linked(arcs: &[Segment]) -> Contour {
    let line = |i: usize| Segment::Line([arcs[i].jet(1.0).position, arcs[(i + 1) % arcs.len()].jet(0.0).position]);
    Contour::path(&(0..arcs.len()).flat_map(|i| [arcs[i], line(i)]).collect::<Vec<_>>()).unwrap()
}

#[test]
fn a_donut_is_a_circle() {
    let old = "0 POLYLINE 70 1 40 10 41 10 0 VERTEX 10 -5 20 0 42 -1 0 VERTEX 10 5 20 0 42 -1 0 SEQEND";
    let open = polyline("43 10", "-5,0 42 1; 5,0 42 1; -5,0");
    for entities in [&polyline("70 1 43 10", "-5,0 42 1; 5,0 42 1"), old, &open] {
        let file = shapes(&dxf("", entities));
        assert!((file.contours[0].circle_radius().unwrap() - 0.01).abs() < 1e-15, "{entities}");
        assert_eq!(file.remarks.warnings, [""; 0]);
    }
    let tube = shapes(&dxf("", &polyline("70 1 43 2", "-5,0 42 1; 5,0 42 1")));
    assert!((tube.contours[0].circle_radius().unwrap() - 0.006).abs() < 1e-15);
    assert_says(&tube.remarks.warnings[0], "whose hole is left out");
    let block = format!("0 SECTION 2 BLOCKS 0 BLOCK 2 D {open} 0 ENDBLK 0 ENDSEC");
    assert_is(&dxf(&block, "0 INSERT 2 D 41 -3 42 3"), &Contour::circle(0.03).unwrap(), 1e-12);
    assert_is(&dxf(&block, "0 INSERT 2 D 41 3 42 2"), &Contour::ellipse(0.03, 0.02).unwrap(), 1e-12);
}

#[test]
fn straight_sides_are_mitred() {
    let angle = [(0.0, -2.0), (52.0, -2.0), (52.0, 30.0), (48.0, 30.0), (48.0, 2.0), (0.0, 2.0)];
    let arrow = [(0.0, -1.0), (30.0, -1.0), (30.0, -5.0), (50.0, 0.0), (30.0, 5.0), (30.0, 1.0), (0.0, 1.0)];
    let framed = [(-2.0, -2.0), (52.0, -2.0), (52.0, 32.0), (-2.0, 32.0)];
    let ell = [(-2.0, -2.0), (52.0, -2.0), (52.0, 12.0), (12.0, 12.0), (12.0, 32.0), (-2.0, 32.0)];
    let plate = [(0.0, -2.0), (50.0, -2.0), (50.0, 2.0), (0.0, 2.0)];
    for (entities, exact) in [
        (polyline("43 4", "0,0; 50,0"), &plate[..]),
        (polyline("70 1 43 4", "0,0; 50,0"), &plate),
        (polyline("43 4", "0,0; 50,0; 50,0; 50,30"), &angle),
        (polyline("43 4", "0,0; 49,0; 49.5,0; 50,0; 50,1; 50,30"), &angle),
        (polyline("43 4", "0,0; 50,0") + &polyline("43 4", "50,30; 50,0"), &angle),
        (polyline("", "0,0 40 2 41 2; 30,0 40 10 41 0; 50,0"), &arrow),
        ("0 POLYLINE 40 2 41 2 0 VERTEX 10 0 20 0 0 VERTEX 10 30 20 0 40 10 41 0 0 VERTEX 10 50 20 0".into(), &arrow),
        (polyline("70 1 43 4", "0,0; 0,30; 50,30; 50,0"), &framed),
        (polyline("43 4", "0,0; 0,30; 50,30") + &polyline("43 4", "0,0; 50,0; 50,30"), &framed),
        (polyline("70 1 43 4", "0,0; 50,0; 50,10; 10,10; 10,30; 0,30"), &ell),
    ] {
        assert_is(&dxf("", &entities), &polygon_mm(exact), 1e-12);
    }
    let leader = shapes(&dxf("", &polyline("", "0,0; 30,0 40 10 41 0; 50,0")));
    assert_eq!(corners(&leader.contours[0]), 3);
    assert_says(&leader.remarks.warnings[0], "left out 1 open line");
}

#[test]
fn bulges_keep_their_centres() {
    let slot = linked(&[arc(50.0, 10.0, 12.0, -FRAC_PI_2, PI), arc(0.0, 10.0, 12.0, FRAC_PI_2, PI)]);
    let trough = linked(&[arc(0.0, 0.0, 22.0, 0.0, PI), arc(0.0, 0.0, 18.0, PI, -PI)]);
    for (entities, exact) in [
        (polyline("70 1 43 4", "0,0; 50,0 42 1; 50,20; 0,20 42 1"), &slot),
        (polyline("43 4", "20,0 42 1; -20,0"), &trough),
        (polyline("43 4 230 -1", "-20,0 42 -1; 20,0"), &trough),
        (polyline("43 40", "20,0 42 1; -20,0"), &linked(&[arc(0.0, 0.0, 40.0, 0.0, PI)])),
    ] {
        assert_is(&dxf("", &entities), exact, 1e-12);
    }
    // The edges of a tapering arc are the spirals r = 20 ± (1 + 2θ/π).
    let horn = shape(&dxf("", &polyline("", "20,0 40 2 41 6 42 1; -20,0")));
    assert_eq!(corners(&horn), 4);
    for (share, side) in (0..=50).flat_map(|i| [-1.0, 1.0].map(|side| (f64::from(i) / 50.0, side))) {
        let point = Vec2::from_angle(PI * share) * (20.0 + side * (1.0 + 2.0 * share)) / 1e3;
        assert!(horn.nearest(point).signed_distance.abs() < 1e-8);
    }
    let ring = shape(&dxf("", &polyline("70 1", "20,0 40 2 41 6 42 1; -20,0 40 6 41 2 42 1")));
    for point in [(0.021, 0.0), (0.0, 0.022), (-0.023, 0.0), (0.0, -0.022)] {
        assert!(ring.nearest(point.into()).signed_distance.abs() < 1e-8, "{point:?}");
    }
    assert_says(&shape_fault(&dxf("", &polyline("43 50", "20,0 42 1; -20,0"))), "too wide for its bend at (0, 20)");
}

#[test]
fn a_wide_polyline_of_many_points_is_smooth() {
    let points: Vec<String> =
        ellipse_points(100.0, 100.0, 400).iter().map(|p| format!("{:.6},{:.6}", p.x, p.y)).collect();
    assert_is(&dxf("", &polyline("70 1 43 10", &points.join(";"))), &Contour::circle(0.105).unwrap(), 1e-6);
}

/// A strip holds the points less than half its width to either side of the middle of each segment, and no more.
#[test]
fn random_strips_and_rings_have_their_width() {
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let (count, width, is_closed) = (random.usize(4..9), 0.5 + 5.0 * random.f64(), random.bool());
        let sense = if random.bool() { TAU } else { -TAU };
        let vertex = |i: usize| {
            let point = Vec2::from_angle(sense * i as f64 / count as f64) * (80.0 + 40.0 * random.f64());
            (point, if random.bool() { 0.3 * (random.f64() - 0.5) } else { 0.0 })
        };
        let vertices: Vec<(Vec2, f64)> = (0..count).map(vertex).collect();
        let listed: Vec<String> = vertices.iter().map(|(p, bulge)| format!("{},{} 42 {bulge}", p.x, p.y)).collect();
        let found = shape(&dxf("", &polyline(&format!("70 {} 43 {width}", u8::from(is_closed)), &listed.join(";"))));
        for pair in vertices.windows(2) {
            let [(from, bulge), (to, _)] = [pair[0], pair[1]];
            let middle = from.lerp(to, 0.5) - (to - from).turn_90() * (bulge / 2.0);
            let depth = -1e3 * found.nearest(middle / 1e3).signed_distance;
            assert!((depth - width / 2.0).abs() < 1e-9, "seed {seed}: {depth} for a width of {width}");
        }
    }
}
