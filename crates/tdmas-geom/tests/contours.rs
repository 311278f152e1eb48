//! Contours against closed forms and brute force.

use std::f64::consts::{PI, TAU};

use tdmas_geom::{Contour, ShapeError, Vec2};

fn points(list: &[(f64, f64)]) -> Vec<Vec2> {
    list.iter().copied().map(Vec2::from).collect()
}

fn l_shape() -> Vec<Vec2> {
    points(&[(0.0, 0.0), (0.0, 2.0), (1.0, 2.0), (1.0, 1.0), (2.0, 1.0), (2.0, 0.0)])
}

fn every_shape() -> Vec<Contour> {
    [
        Contour::circle(0.7),
        Contour::ellipse(1.0, 0.1),
        Contour::superellipse(1.0, 0.6, 1.75),
        Contour::superellipse(1.0, 0.6, 8.0),
        Contour::rounded_triangle(1.0, 0.3),
        Contour::inverted_ellipse(0.52, 0.28, 0.7, 0.09),
        Contour::polygon(&l_shape(), 0.0),
        Contour::polygon(&l_shape(), 0.2),
        Contour::rectangle(1.0, 0.5, 0.25),
        Contour::spline(&l_shape()),
    ]
    .map(|shape| shape.unwrap().placed(0.4, Vec2::new(0.3, -0.2)))
    .to_vec()
}

#[test]
fn derivatives_match_differences() {
    for contour in every_shape() {
        for t in (0..17).map(|i| (f64::from(i) + 0.37) / 17.0) {
            let (before, here, after) = (contour.jet(t - 1e-6), contour.jet(t), contour.jet(t + 1e-6));
            assert!(((after.position - before.position) / 2e-6 - here.velocity).length() < 1e-6);
            assert!(((after.velocity - before.velocity) / 2e-6 - here.acceleration).length() < 1e-4);
        }
    }
}

#[test]
fn perimeters_match_closed_forms_and_arc_length_inverts() {
    assert!((Contour::circle(2.0).unwrap().length() - 2.0 * TAU).abs() < 1e-12);
    assert!((Contour::ellipse(2.0, 1.0).unwrap().length() - 9.688_448_220_547_676).abs() < 1e-11);
    assert!((Contour::rectangle(1.0, 0.5, 0.25).unwrap().length() - 1.0 - PI / 2.0).abs() < 1e-12);
    for contour in every_shape() {
        for arc in (0..200).map(|i| contour.length() * f64::from(i) / 200.0) {
            assert!((contour.arc_at(contour.parameter_at(arc)) - arc).abs() < 1e-4 * contour.length());
        }
    }
}

#[test]
fn nearest_point_and_side_match_brute_force() {
    let mut random = fastrand::Rng::with_seed(1);
    for contour in every_shape() {
        let dense: Vec<Vec2> = (0..=8000).map(|i| contour.jet(f64::from(i) / 8000.0).position).collect();
        for _ in 0..150 {
            let point = Vec2::new(random.f64() * 4.0 - 1.5, random.f64() * 4.0 - 1.5);
            let distance = dense.iter().map(|&p| (p - point).length()).fold(f64::INFINITY, f64::min);
            let sweep =
                |pair: &[Vec2]| (pair[0] - point).cross(pair[1] - point).atan2((pair[0] - point).dot(pair[1] - point));
            let winding: f64 = dense.windows(2).map(sweep).sum();
            let found = contour.nearest(point).signed_distance;
            assert!(found.abs() <= distance + 1e-12 && found.abs() > distance - 2e-3);
            assert_eq!(found < 0.0, winding > PI);
        }
        let direction = Vec2::from_angle(random.f64() * TAU);
        let least = dense.iter().map(|p| p.dot(direction)).fold(f64::INFINITY, f64::min);
        assert!((-1e-12..1e-3).contains(&(least - contour.least_along(direction))));
    }
}

#[test]
fn joints_are_classified() {
    let sharp = Contour::polygon(&l_shape(), 0.0).unwrap();
    assert_eq!(sharp.joints().iter().filter(|joint| joint.is_corner()).count(), 6);
    assert!((sharp.joints().iter().map(|joint| joint.turn).sum::<f64>() - TAU).abs() < 1e-12);
    let rounded = Contour::polygon(&l_shape(), 0.2).unwrap();
    assert_eq!(rounded.joints().iter().map(|joint| joint.exponent).collect::<Vec<_>>(), [2.0; 12]);
    assert!(Contour::spline(&l_shape()).unwrap().joints().is_empty());
}

#[test]
fn inscribed_discs_match_closed_forms() {
    let ellipse = Contour::ellipse(1.0, 0.1).unwrap();
    assert!((ellipse.inscribed_radius(0.0) / 0.01 - 1.0).abs() < 0.03);
    assert!((ellipse.inscribed_radius(0.25) / 0.1 - 1.0).abs() < 0.03);
    let square = Contour::rectangle(1.0, 1.0, 0.0).unwrap();
    assert!((square.inscribed_radius(1e-5) / 4e-5 - 1.0).abs() < 0.03);
    let foil = Contour::rectangle(1.0, 1e-5, 0.0).unwrap();
    assert!((foil.inscribed_radius(0.25) / 5e-6 - 1.0).abs() < 0.03);
}

#[test]
fn crossings_and_overlaps_are_located() {
    let bow_tie = Contour::polygon(&points(&[(0.0, 0.0), (2.0, 2.0), (2.0, 0.0), (0.0, 2.0)]), 0.0);
    assert!(matches!(bow_tie, Err(ShapeError::SelfCrossing(place)) if (place - Vec2::new(1.0, 1.0)).length() < 1e-9));
    assert!(matches!(Contour::rectangle(1.0, 0.5, 0.3), Err(ShapeError::CornerRadius { .. })));
    assert!(matches!(Contour::polygon(&points(&[(0.0, 0.0), (1.0, 1.0), (2.0, 2.0)]), 0.0), Err(ShapeError::NoArea)));
    assert!(Contour::circle(f64::NAN).is_err());

    let disc = Contour::circle(1.0).unwrap();
    let beside = |gap: f64| disc.overlap(&disc.placed(0.3, Vec2::from_angle(1.0) * (2.0 + gap)));
    assert_eq!(beside(1e-7), None);
    assert!((beside(-1e-7).unwrap() - Vec2::from_angle(1.0)).length() < 1e-3);
    assert!(disc.overlap(&Contour::circle(0.1).unwrap()).is_some());
    let bar = Contour::rectangle(2.0, 0.1, 0.0).unwrap();
    assert!(bar.overlap(&bar.placed(PI / 2.0, Vec2::ZERO)).is_some());
}
