//! Field maps and echo widths.

use std::f64::consts::PI;

use tdmas_geom::{Contour, Vec2};
use tdmas_model::{Material, Polarization, Problem};
use tdmas_spectral::{Error, Look, Settings, echo_widths, field_at, solve};

use crate::scenes::{BOTH, circle, ground, scene};

#[test]
fn a_field_map_agrees_with_probes_right_up_to_the_surface() {
    let contour = Contour::ellipse(0.3, 0.15).unwrap();
    let around = |i: u32| contour.point(f64::from(i) / 700.0);
    let points: Vec<Vec2> =
        (0..700).map(|i| around(i).position + around(i).normal * (0.02 * f64::from(i % 20))).collect();
    let mut problem =
        Problem { ground: ground(Material::Perfect, -0.6), ..scene(Polarization::Te, std::slice::from_ref(&contour)) };
    problem.waveform.amplitude = -7.0;
    problem.probes = points.iter().copied().step_by(30).collect();
    let probes = solve(&problem, &Settings::new(1e-6)).unwrap().scattered.probes;
    let picks = [100, 0, 45, 62];
    let map = field_at(&problem, &points, &picks.map(|index| problem.time.at(index)), &Settings::new(1e-4)).unwrap();
    for (values, [axial, ..]) in map.scattered.chunks(picks.len()).step_by(30).zip(&probes) {
        assert!(values.iter().zip(picks).all(|(value, index)| (value - axial[index]).abs() < 7e-4));
    }
    assert!(map.scattered.iter().any(|value| value.abs() > 3.0));
}

fn look(observers: &[f64]) -> [Look; 1] {
    [Look {
        direction: Vec2::from_angle(0.4),
        observers: observers.iter().map(|angle| Vec2::from_angle(0.4 + angle)).collect(),
    }]
}

#[test]
fn echo_width_matches_the_series() {
    let (frequencies, angles) = ([1e6, 3.825e8, 1e9, 6e9], [0.0, 0.7, 2.0, PI]);
    for polarization in BOTH {
        let problem = scene(polarization, &[circle(0.3, 5.0, -2.0)]);
        let echo = echo_widths(&problem, &frequencies, &look(&angles), &Settings::new(1e-6)).unwrap();
        assert!(echo.accuracy.shortfall.is_none());
        for (frequency, widths) in frequencies.into_iter().zip(&echo.widths[0]) {
            for (angle, width) in angles.into_iter().zip(widths) {
                let series =
                    tdmas_ref::circle_echo_width(0.3, problem.bodies[0].material, polarization, frequency, angle);
                assert!((width / series.unwrap() - 1.0).abs() < 1e-4, "{polarization:?} {frequency} {angle}");
            }
        }
    }
}

#[test]
fn a_large_perfect_conductor_has_the_width_of_geometrical_optics() {
    let mut problem = scene(Polarization::Tm, &[circle(0.3, 0.0, 0.0)]);
    problem.bodies[0].material = Material::Perfect;
    let echo = echo_widths(&problem, &[1.5e10], &look(&[PI]), &Settings::new(1e-4)).unwrap();
    assert!((echo.widths[0][0][0] / (PI * 0.3) - 1.0).abs() < 1e-3);
    problem.ground = ground(Material::Perfect, -1.0);
    assert_eq!(echo_widths(&problem, &[1e9], &look(&[PI]), &Settings::new(1e-4)), Err(Error::Unbounded));
}
