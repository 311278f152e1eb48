//! Field maps and echo widths.

use std::f64::consts::PI;

use serde_json::json;
use tdmas::Polarization;
use tdmas_model::{Conductor, ImpedanceModel, Material};

use crate::{assert_refused, assert_says, circle, ground, line_at, peak, try_circle};

#[test]
fn a_map_agrees_with_probes_up_to_the_surface() {
    let (x, y) = ([-0.9, -0.3, 0.0, 0.301, 0.6], [0.0, 0.5]);
    let probes: Vec<[f64; 2]> = y.iter().flat_map(|&y| x.map(|x| [x, y])).collect();
    let outputs = json!({ "field_map": { "x": x, "y": y, "times": { "from": 0, "to": "15 ns", "count": 31 } } });
    for (solver, limit) in [("spectral", 2e-4), ("march", 1e-3)] {
        for (source, hidden) in [(json!("plane_wave"), vec![2]), (line_at(0.6, 0.0), vec![2, 4])] {
            let open: Vec<usize> = (0..probes.len()).filter(|cell| !hidden.contains(cell)).collect();
            let probes: Vec<[f64; 2]> = open.iter().map(|&cell| probes[cell]).collect();
            let solution = circle(json!({ "solver": solver, "source": source, "probes": probes, "outputs": outputs }))
                .solve()
                .unwrap();
            let (map, fields) = (solution.field_map.unwrap(), solution.fields);
            assert_eq!((0..10).filter(|&cell| map.masked[cell]).collect::<Vec<_>>(), hidden);
            let allowed = limit * peak(&map.scattered);
            for frame in 0..31 {
                assert!(hidden.iter().all(|cell| map.total[10 * frame + cell] == 0.0));
                for (probe, cell) in open.iter().enumerate() {
                    for (mapped, probed) in [(&map.scattered, &fields.scattered), (&map.total, &fields.total)] {
                        let difference = mapped[10 * frame + cell] - probed[probe][0][5 * frame];
                        assert!(difference.abs() < allowed, "{solver}, {source}, cell {cell}: {difference}");
                    }
                }
            }
        }
    }
}

#[test]
fn a_map_needs_neither_probes_nor_bodies() {
    let outputs = |time: &str| json!({ "field_map": { "x": [0, 0.5], "y": 0, "times": time } });
    let empty = circle(json!({ "bodies": [], "probes": null, "outputs": outputs("3.5 ns") })).solve().unwrap();
    assert_eq!(empty.field_map.unwrap().total[0], 1.0);
    let unprobed = circle(json!({ "probes": null, "outputs": outputs("6 ns") })).solve().unwrap();
    assert!(unprobed.estimated_error.unwrap() <= 1e-4 && unprobed.field_map.unwrap().scattered[1].abs() > 0.01);
    assert_says(&circle(json!({ "outputs": outputs("0.1 ns") })).solve().unwrap().warnings, "before the pulse");
}

#[test]
fn echo_width_matches_the_series() {
    let conductor =
        Conductor { conductivity: 15.0, permittivity: 1.0, permeability: 1.0, model: ImpedanceModel::Curved };
    let outputs = json!({ "echo_width": { "frequencies": ["50 MHz", "1 GHz"], "angles_deg": [30, 100, 210] } });
    for (name, polarization) in [("tm", Polarization::Tm), ("te", Polarization::Te)] {
        let scene = circle(
            json!({ "polarization": name, "source": { "plane_wave": { "direction_deg": 30 } }, "outputs": outputs }),
        );
        let echo = scene.with_tolerance(1e-6).unwrap().solve().unwrap().echo_width.unwrap();
        for ((frequency, widths), monostatic) in echo.frequencies.iter().zip(&echo.widths).zip(&echo.monostatic) {
            for (angle, width) in echo.angles_deg.iter().zip(widths) {
                let from_forward = (angle - 30.0_f64).to_radians();
                let series = tdmas_ref::circle_echo_width(
                    0.3,
                    Material::Conductor(conductor),
                    polarization,
                    *frequency,
                    from_forward,
                )
                .unwrap();
                assert!(
                    (width / series - 1.0).abs() < 1e-4,
                    "{name}, {frequency} Hz, {angle}°: {width} against {series}"
                );
            }
            assert!((monostatic / widths[2] - 1.0).abs() < 1e-9);
        }
    }
}

#[test]
fn a_large_perfect_conductor_tends_to_pi_a() {
    let scene =
        circle(json!({ "probes": null, "solver": "march", "outputs": { "echo_width": { "frequencies": "10 GHz" } } }));
    let echo = scene.with("bodies[0].material", "pec").unwrap().solve().unwrap().echo_width.unwrap();
    assert_eq!(echo.angles_deg, [180.0]);
    assert!((echo.widths[0][0] / (PI * 0.3) - 1.0).abs() < 1e-3);
}

#[test]
fn echo_width_needs_a_plane_wave_and_no_ground() {
    let outputs = json!({ "echo_width": { "frequencies": [1e9] } });
    assert_refused(
        try_circle(json!({ "source": line_at(1.0, 0.0), "outputs": outputs })),
        "outputs.echo_width",
        "plane wave",
    );
    let sky = json!({ "plane_wave": { "direction_deg": -90 } });
    assert_refused(
        try_circle(json!({ "bodies": [ground()], "source": sky, "outputs": outputs })),
        "outputs.echo_width",
        "half plane",
    );
}

#[test]
fn echo_width_is_doubted_at_its_own_frequencies() {
    let warnings = |frequency: f64| {
        circle(json!({ "outputs": { "echo_width": { "frequencies": frequency } } })).check().unwrap().warnings
    };
    assert!(warnings(1e9).is_empty());
    assert_says(&warnings(1e6), "the skin depth is 130 mm at 1 MHz");
    assert_says(&warnings(3e10), "8.99 times ωε");
    assert_says(&warnings(1.5), "the echo width's highest frequency (1.5 Hz)");
}
