//! Outlines whose end runs a little past their start.

use std::f64::consts::TAU;

use fastrand::Rng;
use tdmas_geom::{Contour, Vec2};

use super::drawings::{assert_is, dome, dxf, polygon_mm, svg};
use super::{assert_says, corners, ellipse_points, listing, shape, shape_fault};

fn bar(up: f64) -> Contour {
    polygon_mm(&[(10.0, 10.0 * up), (90.0, 10.0 * up), (90.0, 50.0 * up), (10.0, 50.0 * up)])
}

#[test]
fn an_end_past_a_corner_is_healed_in_every_kind_of_file() {
    for end in
        ["10.004,9.996", "10,9.994", "9.999,9.99", "10,10 10.006,10", "10,10 10,9.994", "10.002,9.998 10.003,9.99"]
    {
        let points = format!("10,10 90,10 90,50 10,50 {end}");
        assert_is(&svg(&format!(r#"<path d="M{points}z"/>"#)), &bar(-1.0), 1e-12);
        assert_is(&svg(&format!(r#"<polyline points="{points}"/>"#)), &bar(-1.0), 1e-12);
        assert_is(&format!("x [mm],y [mm]\n{}\n", points.replace(' ', "\n")), &bar(1.0), 1e-12);
        assert_is(&format!("x [mm],y [mm]\n{}\n10,10\n", points.replace(' ', "\n")), &bar(1.0), 1e-12);
        let vertices: String = points.split(' ').map(|point| format!("10 {} ", point.replace(',', " 20 "))).collect();
        assert_is(&dxf("", &format!("0 LWPOLYLINE 70 1 {vertices}")), &bar(1.0), 1e-12);
    }
    assert_says(&shape_fault(&svg(r#"<path d="M10,10H90V50H10L11,9z"/>"#)), "crosses itself");
}

#[test]
fn an_end_past_the_start_of_a_smooth_curve_is_healed() {
    let exact = Contour::ellipse(0.4, 0.3).unwrap();
    for (count, beyond) in [(100, &[1e-4][..]), (100, &[1e-3]), (20_000, &[1e-4, 4e-4, 7e-4, 1e-3])] {
        let mut points = ellipse_points(0.4, 0.3, count);
        points.extend(beyond.iter().map(|angle: &f64| Vec2::new(0.4 * angle.cos(), 0.3 * angle.sin())));
        assert_is(&listing(&points, 9), &exact, 1e-6);
        let open: String = points.iter().map(|p| format!("{:.6},{:.6} ", 1e3 * p.x, 1e3 * p.y)).collect();
        assert_is(&svg(&format!(r#"<polyline fill="none" stroke="red" points="{open}"/>"#)), &exact, 1e-6);
    }
    assert_is(&svg(r#"<path d="M-100 0H100A100 100 0 0 0-100 0v0.01z"/>"#), &dome(), 1e-12);
    assert_is(&dxf("", "0 LINE 10 -100.01 20 0 11 100.02 21 0 0 ARC 10 0 20 0 40 100 50 0 51 180"), &dome(), 1e-12);
    assert_is(&dxf("", "0 LINE 10 -100 20 0 11 100 21 0 0 ARC 10 0 20 0 40 100 50 -0.01 51 180.01"), &dome(), 2e-5);
}

#[test]
fn loose_sides_that_overshoot_meet_where_they_cross() {
    for seed in 0..100 {
        let mut random = Rng::with_seed(seed);
        let count = random.usize(3..8);
        let corner = |i: usize| Vec2::from_angle(TAU * (i % count) as f64 / count as f64 + seed as f64) * 100.0;
        let side = |i: usize| {
            let [a, b] = if random.bool() { [i, i + 1] } else { [i + 1, i] }.map(corner);
            let [from, to] = [(a, b), (b, a)].map(|(end, other)| {
                end + (end - other).normalize() * if random.bool() { 0.05 * random.f64() } else { 0.0 }
            });
            format!("0 LINE 10 {} 20 {} 11 {} 21 {} ", from.x, from.y, to.x, to.y)
        };
        let mut sides: Vec<String> = (0..count).map(side).collect();
        random.shuffle(&mut sides);
        let exact = polygon_mm(&(0..count).map(corner).map(|p| (p.x, p.y)).collect::<Vec<_>>());
        assert_is(&dxf("", &sides.concat()), &exact, 1e-7);
    }
}

#[test]
fn a_short_true_side_is_no_overshoot() {
    for (text, count) in [
        ("1 0.0002\n0 0.1\n0 -0.1\n1 -0.0002\n", 4),
        ("1 0.0002\n0 0.3\n0 0.1\n1 -0.0002\n", 4),
        ("0 0\n1 0\n1 0.0001\n0 0.0001\n", 4),
        ("0.0004 0\n1 0\n1 1\n0 1\n0 0.0004\n", 5),
    ] {
        assert_eq!(corners(&shape(text)), count, "{text}");
    }
}
