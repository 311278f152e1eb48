//! Curves that meet, and the regions that they bound.

use tdmas_geom::{Contour, Curve, Network, Vec2};

fn polyline(points: &[(f64, f64)]) -> Curve {
    Curve::polyline(&points.iter().copied().map(Vec2::from).collect::<Vec<_>>()).unwrap()
}

fn circle(radius: f64, x: f64) -> Curve {
    Contour::circle(radius).unwrap().placed(0.0, Vec2::new(x, 0.0)).into()
}

fn square(x: f64, y: f64) -> Curve {
    Contour::rectangle(1.0, 1.0, 0.0).unwrap().placed(0.0, Vec2::new(x, y)).into()
}

/// The counts of vertices, edges and regions.
fn counts(curves: Vec<Curve>) -> [usize; 3] {
    let network = Network::new(curves).unwrap();
    [network.vertices().len(), network.edges().len(), network.regions()]
}

#[test]
fn curves_are_cut_where_they_meet() {
    assert_eq!(counts(vec![polyline(&[(0.0, 0.0), (1.0, 0.0)])]), [2, 1, 1]);
    assert_eq!(counts(vec![circle(1.0, 0.0)]), [1, 1, 2]);
    assert_eq!(counts(vec![circle(1.0, 0.0), circle(1.0, 1.3)]), [2, 4, 4]);
    assert_eq!(counts(vec![circle(1.0, 0.0), polyline(&[(-1.0, 0.0), (1.0, 0.0)])]), [2, 3, 3]);
    assert_eq!(counts(vec![square(0.0, 0.0), polyline(&[(0.1, -0.5), (0.1, 0.9)])]), [7, 8, 3]);
    assert_eq!(counts(vec![polyline(&[(0.0, 0.0), (0.0, 2.0), (1.0, 2.0), (1.0, 1.0), (0.0, 1.0)])]), [5, 5, 2]);
    assert_eq!(counts(vec![polyline(&[(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (0.0, 0.0)])]), [3, 3, 2]);
    let halves = [(0.0, 3.0), (3.0, std::f64::consts::TAU)].map(|(from, to)| Curve::arc(1.0, from, to).unwrap());
    assert_eq!(counts(halves.into()), [2, 2, 2]);
}

#[test]
fn a_later_curve_covers_an_earlier_one() {
    let network = Network::new(vec![square(0.0, 0.0), square(1.0, 0.25)]).unwrap();
    assert_eq!((network.edges().len(), network.regions()), (9, 3));
    assert_eq!([0, 1].map(|curve| network.cover(curve)), [Some(1), None]);
    assert_ne!(network.region_at(Vec2::new(0.49, 0.0)), network.region_at(Vec2::new(0.51, 0.0)));
    assert_eq!(counts(vec![circle(1.0, 0.0), Curve::arc(1.0, 1.0, 2.0).unwrap()]), [2, 2, 2]);
}

#[test]
fn a_tangent_contact_is_refused() {
    let line = |from: f64| polyline(&[(from, 1.0), (2.0, 1.0)]);
    for other in [circle(0.5, 0.5), circle(0.7, 1.7).placed(0.37, Vec2::ZERO), line(-1.0), line(0.0)] {
        let place = Network::new(vec![circle(1.0, 0.0), other]).unwrap_err().place;
        assert!((place.length() - 1.0).abs() < 1e-6);
    }
    assert!(Network::new(vec![polyline(&[(0.0, 0.0), (1.0, 0.0), (0.5, 1e-9)])]).is_err());
}

#[test]
fn two_points_share_a_region_only_if_the_same_contours_hold_them() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut between = |from: f64, to: f64| from + (to - from) * random.f64();
    for _ in 0..40 {
        let contours: Vec<Contour> = (0..4)
            .map(|index| {
                let (a, b) = (between(0.1, 1.5), between(0.1, 1.5));
                let shape = if index % 2 == 0 { Contour::ellipse(a, b) } else { Contour::rectangle(a, b, 0.0) };
                shape.unwrap().placed(between(0.0, 3.0), Vec2::new(between(-0.6, 0.6), between(-0.6, 0.6)))
            })
            .collect();
        let network = Network::new(contours.iter().cloned().map(Curve::from).collect()).unwrap();
        let holders =
            |point: Vec2| contours.iter().map(|one| one.nearest(point).signed_distance < 0.0).collect::<Vec<_>>();
        let mut known = vec![None; network.regions()];
        known[0] = Some(vec![false; 4]);
        let mut visit =
            |region: usize, point: Vec2| assert_eq!(*known[region].get_or_insert(holders(point)), holders(point));
        for edge in network.edges() {
            let jet = network.curves()[edge.curve].jet(edge.span[0].midpoint(edge.span[1]));
            visit(edge.regions[0], jet.position + jet.normal() * 1e-7);
            visit(edge.regions[1], jet.position - jet.normal() * 1e-7);
        }
        for _ in 0..100 {
            let point = Vec2::new(between(-2.0, 2.0), between(-2.0, 2.0));
            visit(network.region_at(point), point);
        }
    }
}

#[test]
fn an_end_is_moved_and_the_other_stays() {
    let arc = Curve::arc(1.0, 0.0, 2.0).unwrap().placed(0.5, Vec2::new(3.0, 1.0));
    let [start, end] = arc.ends().unwrap();
    let target = start + Vec2::new(1e-3, 2e-3);
    let [new_start, new_end] = arc.reaching(false, target).unwrap().ends().unwrap();
    assert!((new_start - target).length() < 1e-14 && (new_end - end).length() < 1e-14);
}
