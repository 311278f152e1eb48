//! Sampled curves become smooth, and corners stay corners.

use std::f64::consts::{PI, TAU};

use tdmas_geom::{Contour, Vec2};

use super::{assert_says, corners, ellipse_points, gap, listing, normal, polygon, shape, shapes};
use crate::{ContourOptions, read_contours};

/// Points evenly spaced between the corners of a contour, and on them.
fn sampled(contour: &Contour, count: usize) -> Vec<Vec2> {
    let mut breaks: Vec<f64> =
        contour.joints().iter().filter(|joint| joint.is_corner()).map(|joint| joint.arc).collect();
    breaks.extend(if breaks.is_empty() { vec![0.0, contour.length()] } else { vec![breaks[0] + contour.length()] });
    let along = |pair: &[f64]| {
        let (start, length) = (pair[0], pair[1] - pair[0]);
        let steps = (count as f64 * length / contour.length()).ceil();
        (0..steps as u32)
            .map(move |i| contour.jet(contour.parameter_at(start + length * f64::from(i) / steps)).position)
    };
    breaks.windows(2).flat_map(along).collect()
}

/// A four-digit NACA section of unit chord, in Selig's order.
fn naca(thickness: f64, camber: f64, stations: &[f64], is_blunt: bool) -> Vec<Vec2> {
    let last = if is_blunt { 0.1015 } else { 0.1036 };
    let half = |x: f64| 5.0 * thickness * (0.2969 * x.sqrt() - x * (0.126 + x * (0.3516 - x * (0.2843 - x * last))));
    let surface =
        |side: f64| stations.iter().map(move |&x| Vec2::new(x, 4.0 * camber * x * (1.0 - x) + side * half(x)));
    surface(1.0).rev().chain(surface(-1.0).skip(1)).collect()
}

#[test]
fn an_ellipse_is_recovered_within_its_rounding() {
    let exact = Contour::ellipse(0.4, 0.3).unwrap();
    for (count, decimals, limit) in [
        (180, 15, 3e-7),
        (180, 6, 1e-6),
        (180, 4, 5e-5),
        (180, 3, 5e-4),
        (180, 2, 5e-3),
        (36, 6, 5e-6),
        (36, 3, 8e-4),
        (2000, 3, 5e-4),
        (2000, 5, 5e-6),
        (30_000, 4, 5e-5),
        (30_000, 15, 3e-7),
    ] {
        let found = shape(&listing(&ellipse_points(0.4, 0.3, count), decimals));
        let (gap, knots) = (gap(&found, &exact), found.knots().len());
        assert!(
            gap < limit && found.joints().is_empty() && knots <= 128,
            "{count} to {decimals}: {gap:e}, {knots} knots, {} joints",
            found.joints().len()
        );
    }
}

#[test]
fn smooth_shapes_have_no_corners_however_they_are_sampled() {
    let mut random = fastrand::Rng::with_seed(3);
    let all = [
        Contour::ellipse(0.5, 0.05),
        Contour::superellipse(0.3, 0.3, 1.75),
        Contour::superellipse(0.4, 0.3, 6.0),
        Contour::rounded_triangle(0.3, 0.2),
        Contour::inverted_ellipse(0.4, 0.4, 0.7, 0.6),
    ];
    for (index, exact) in all.map(Result::unwrap).iter().enumerate() {
        for (count, jitter, decimals, limit) in
            [(120, 0.0, 8, 1e-4), (200, 0.9, 6, 1e-4), (360, 0.0, 4, 1e-4), (5000, 0.5, 4, 1e-4)]
        {
            let at = |i: u32| exact.jet((f64::from(i) + jitter * random.f64()) / f64::from(count)).position;
            let found = shape(&listing(&(0..count).map(at).collect::<Vec<_>>(), decimals));
            let (gap, joints) = (gap(&found, exact), found.joints().len());
            assert!(gap < limit && joints == 0, "shape {index}, {count} to {decimals}: {gap:e}, {joints} joints");
        }
    }
}

#[test]
fn measured_noise_is_smoothed() {
    let mut random = fastrand::Rng::with_seed(4);
    let exact = Contour::ellipse(0.4, 0.3).unwrap();
    for (count, deviation) in [(180, 1e-5), (180, 5e-4), (3000, 1e-4), (20_000, 3e-4)] {
        let mut points = ellipse_points(0.4, 0.3, count);
        points.iter_mut().for_each(|point| *point += Vec2::new(normal(&mut random), normal(&mut random)) * deviation);
        let found = shape(&listing(&points, 9));
        let (gap, joints) = (gap(&found, &exact), found.joints().len());
        assert!(gap < 2.5 * deviation && joints == 0, "{count} with {deviation}: {gap:e}, {joints} joints");
    }
}

#[test]
fn coarse_polygons_stay_polygons() {
    let gear = |i: u32| Vec2::from_angle(TAU * f64::from(i) / 120.0) * if i.is_multiple_of(2) { 1.0 } else { 0.97 };
    let hull = [(0, 0), (10, 0), (20, 2), (30, 2), (40, 5), (50, 4), (60, 8), (70, 8), (70, 30), (0, 30)];
    let channel = [(0, 0), (100, 0), (100, 50), (99, 50), (99, 1), (1, 1), (1, 50), (0, 50)];
    let whole = |vertices: &[(i32, i32)]| vertices.iter().map(|&(x, y)| Vec2::new(x.into(), y.into())).collect();
    let mut all: Vec<Vec<Vec2>> = (3..=12).map(|sides| ellipse_points(1.0, 1.0, sides)).collect();
    all.extend([
        (0..120).map(gear).collect(),
        whole(&hull),
        whole(&channel),
        whole(&[(0, 0), (1000, 0), (1000, 1), (0, 1)]),
    ]);
    for vertices in all {
        let found = shape(&listing(&vertices, 9));
        assert_eq!(corners(&found), vertices.len(), "{vertices:?}");
        assert!(gap(&found, &Contour::polygon(&vertices, 0.0).unwrap()) < 1e-8, "{vertices:?}");
    }
}

#[test]
fn random_smooth_outlines_have_no_corners() {
    let mut random = fastrand::Rng::with_seed(7);
    for case in 0..60 {
        let waves = [2.0, 3.0, 4.0, 5.0].map(|order: f64| (order, 0.2 * random.f64() / order, TAU * random.f64()));
        let radius = |angle: f64| {
            1.0 + waves.iter().map(|(order, size, phase)| size * (order * angle + phase).cos()).sum::<f64>()
        };
        let points: Vec<Vec2> =
            ellipse_points(1.0, 1.0, [72, 180, 1000][case % 3]).iter().map(|&p| p * radius(p.atan2())).collect();
        assert_eq!(shape(&listing(&points, [3, 4, 6, 12][case % 4])).joints(), [], "case {case}");
    }
}

#[test]
fn corners_survive_dense_and_rounded_sampling() {
    let arc = |center: (f64, f64), from: f64, to: f64| {
        let axes = [Vec2::new(0.5, 0.0), Vec2::new(0.0, 0.5)];
        tdmas_geom::Segment::Arc { center: center.into(), axes, start: from, sweep: to - from }
    };
    let cut = |angle: f64| {
        let round = arc((0.0, 0.0), angle, TAU - angle);
        Contour::path(&[round, tdmas_geom::Segment::Line([1.0, 0.0].map(|u| round.jet(u).position))]).unwrap()
    };
    let half = 0.8_f64.acos();
    let all = [
        polygon(&[(0.0, 0.0), (0.6, 0.0), (0.6, 0.2), (0.2, 0.2), (0.2, 0.6), (0.0, 0.6)]),
        polygon(&[(0.0, 0.0), (0.9, 0.1), (0.0, 0.25)]),
        Contour::polygon(&ellipse_points(0.5, 0.5, 20), 0.0).unwrap(),
        cut(PI / 2.0),
        cut(0.35),
        Contour::path(&[arc((-0.4, 0.0), -half, half), arc((0.4, 0.0), PI - half, PI + half)]).unwrap(),
    ];
    for (index, exact) in all.iter().enumerate() {
        for (rotation, count, decimals) in
            [(0.0, 160, 12), (0.4, 160, 6), (0.4, 400, 4), (0.0, 400, 3), (1.0, 20_000, 4)]
        {
            let exact = exact.placed(rotation, Vec2::ZERO);
            let found = shape(&listing(&sampled(&exact, count), decimals));
            let (gap, limit) = (gap(&found, &exact), 2e-6 + 2.0 * 0.1_f64.powi(decimals as i32));
            let counts = [corners(&found), corners(&exact)];
            assert!(gap < limit && counts[0] == counts[1], "shape {index}, {count} to {decimals}: {gap:e}, {counts:?}");
        }
    }
}

#[test]
fn long_edges_between_finely_divided_arcs_stay_straight() {
    let exact = Contour::rectangle(0.8, 0.4, 0.1).unwrap();
    for (steps, decimals) in [(6, 9), (16, 6), (16, 4), (200, 5)] {
        let fillet = |(quarter, (x, y)): (u32, (f64, f64))| {
            let angle = move |i: u32| (f64::from(quarter) + f64::from(i) / f64::from(steps)) * PI / 2.0;
            (0..=steps).map(move |i| Vec2::new(0.3 * x, 0.1 * y) + Vec2::from_angle(angle(i)) * 0.1)
        };
        let points: Vec<Vec2> =
            (0..).zip([(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)]).flat_map(fillet).collect();
        let found = shape(&listing(&points, decimals));
        let gap = gap(&found, &exact);
        assert!(gap < 1e-4 && corners(&found) == 0, "{steps} to {decimals}: {gap:e}, {} corners", corners(&found));
    }
    let flat: Vec<Vec2> = ellipse_points(0.5, 0.5, 360)[15..=345].to_vec();
    assert_eq!(corners(&shape(&listing(&flat, 6))), 2);
}

#[test]
fn an_airfoil_has_a_round_nose_and_a_sharp_tail() {
    let cosine = |count: u32| {
        (0..=count).map(|i| (1.0 - (PI * f64::from(i) / f64::from(count)).cos()) / 2.0).collect::<Vec<_>>()
    };
    let table =
        [0.0, 1.25, 2.5, 5.0, 7.5, 10.0, 15.0, 20.0, 25.0, 30.0, 40.0, 50.0, 60.0, 70.0, 80.0, 90.0, 95.0, 100.0];
    for (thickness, camber) in [(0.12, 0.0), (0.06, 0.0), (0.15, 0.04)] {
        for is_blunt in [true, false] {
            let exact = Contour::polygon(&naca(thickness, camber, &cosine(3000), is_blunt), 0.0).unwrap();
            for (stations, decimals, limit) in [
                (cosine(65), 7, 2e-5),
                (cosine(30), 5, 2e-4),
                (cosine(100), 4, 1e-3),
                (table.map(|x| x / 100.0).to_vec(), 5, 2e-3),
            ] {
                let found = shape(&listing(&naca(thickness, camber, &stations, is_blunt), decimals));
                let (gap, joints) = (gap(&found, &exact), found.joints());
                let case =
                    format!("{thickness} {camber} {is_blunt}, {} to {decimals}: {gap:e}, {joints:?}", stations.len());
                assert!(gap < limit && corners(&found) == 1 + usize::from(is_blunt), "{case}");
                assert!(joints.iter().all(|joint| found.jet(joint.parameter).position.x > 0.99), "{case}");
            }
        }
    }
}

#[test]
fn the_report_gives_the_corners_and_the_true_distance() {
    let text = listing(&ellipse_points(0.4, 0.3, 180), 3);
    let file = shapes(&text);
    let written = text
        .lines()
        .filter_map(|line| line.split_once(','))
        .map(|(x, y)| Vec2::new(x.parse().unwrap(), y.parse().unwrap()));
    let distance = written.map(|point| file.contours[0].nearest(point).signed_distance.abs()).fold(0.0, f64::max);
    assert_says(
        &file.remarks.notes[1],
        &format!("has no corners, and lies within {:.0} um of its 180 distinct points", distance * 1e6),
    );
}

#[test]
fn a_doubtful_polygon_is_told_and_can_be_kept() {
    let text = listing(&ellipse_points(1.0, 1.0, 16), 6);
    assert_says(&shapes(&text).remarks.warnings[0], "set `corner_angle_deg` to 0");
    let count = |text: &str, angle: f64| {
        corners(
            &read_contours("f", text.as_bytes(), &ContourOptions { corner_angle: Some(angle), ..Default::default() })
                .unwrap()
                .contours[0],
        )
    };
    assert_eq!(
        [count(&text, 0.0), count(&text, 20.0), count(&listing(&ellipse_points(1.0, 1.0, 8), 6), 50.0)],
        [16, 16, 0]
    );
}

#[test]
fn a_densely_sampled_airfoil_has_corners_only_at_its_tail() {
    let cosine = |share: f64| (1.0 - (PI * share).cos()) / 2.0;
    let stations = |count: u32, spacing: &dyn Fn(f64) -> f64| {
        (0..=count).map(|i| spacing(f64::from(i) / f64::from(count))).collect::<Vec<_>>()
    };
    for (thickness, camber, is_blunt) in [(0.06, 0.0, true), (0.12, 0.0, false), (0.15, 0.04, true)] {
        for (count, decimals) in [(100, 8), (200, 4), (500, 4), (500, 6), (2500, 5), (10_000, 7)] {
            for spacing in [&cosine as &dyn Fn(f64) -> f64, &|share| share] {
                let points = naca(thickness, camber, &stations(count, spacing), is_blunt);
                let file = shapes(&listing(&points, decimals));
                let found = &file.contours[0];
                let case = format!("{thickness}, {count} to {decimals}: {:?} {:?}", found.joints(), file.remarks);
                let distance = |point: &Vec2| found.nearest(*point).signed_distance.abs();
                // The last of a sharp tail is thinner than the rounding, and is lost in the file.
                let farthest =
                    points.iter().step_by(7).filter(|point| point.x < 0.999).map(distance).fold(0.0, f64::max);
                assert!(farthest < 1e-6 + 2.0 * 0.1_f64.powi(decimals as i32), "{farthest:e} for {case}");
                assert!(corners(found) == 1 + usize::from(is_blunt) && file.remarks.warnings.is_empty(), "{case}");
            }
        }
    }
}

#[test]
fn an_airfoil_from_an_interpolating_program_is_smooth() {
    // Such programs leave a little noise, a kink at the nose, and a tail that is open by a step or two of the rounding.
    let mut random = fastrand::Rng::with_seed(5);
    let stations: Vec<f64> = (0..=130).map(|i| (f64::from(i) / 130.0).powf(1.8)).collect();
    for opening in [1e-5, 2e-5] {
        let mut points = naca(0.08, 0.02, &stations, false);
        points.iter_mut().filter(|point| point.x > 0.1).for_each(|point| point.y += 4e-6 * normal(&mut random));
        (points[0].y, points[260].y) = (opening / 2.0 + 1e-6, -opening / 2.0 + 1e-6);
        points[130].x -= 1.5e-4;
        let file = shapes(&listing(&points, 5));
        let found = &file.contours[0];
        let is_at_tail = |joint: &tdmas_geom::Joint| found.jet(joint.parameter).position.x > 0.999;
        assert!(found.joints().iter().all(is_at_tail) && file.remarks.warnings.is_empty(), "{:?}", file.remarks);
    }
}
