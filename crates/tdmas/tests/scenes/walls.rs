//! Thin walls against series, limits and symmetries.

use std::f64::consts::{PI, TAU};

use serde_json::{Value, json};
use tdmas::Interior;
use tdmas_model::LIGHT_SPEED;

use crate::{assert_says, carbon, circle, ground, line_at, mismatch, peak, polyline, ring, solve_all, solved, wall};

const POLARIZATIONS: [&str; 2] = ["tm", "te"];

fn rectangle() -> Value {
    json!({ "rectangle": { "size": [0.3, 0.2] } })
}

fn film() -> Value {
    json!({ "sheet_resistance": 80 })
}

#[test]
fn nested_tubes_match_their_series_from_either_side() {
    let bodies = json!([
        wall(ring(0.25), carbon(), 2e-4),
        wall(ring(0.15), film(), 0.0),
        { "shape": ring(0.03), "material": "copper" },
    ]);
    for polarization in POLARIZATIONS {
        for (source, shielded) in [(json!("plane_wave"), [false, true]), (line_at(0.0, -0.09), [true, true])] {
            let probes = [[-0.5, 0.1], [0.2, 0.0], [0.05, 0.07]];
            let scene =
                circle(json!({ "polarization": polarization, "bodies": bodies, "source": source, "probes": probes }));
            let solution = scene.solve().unwrap();
            let verified = scene.verify(&solution).unwrap();
            assert_eq!(verified.reference.fields.is_shielded[..2], shielded);
            assert!(verified.error < 1e-4 && verified.transverse_error < 2e-4, "{polarization}, {source}");
            assert!(verified.error < 3.0 * solution.estimated_error.unwrap());
        }
    }
}

#[test]
fn a_field_that_is_200_db_down_has_the_tolerance_of_its_own_peak() {
    for polarization in POLARIZATIONS {
        let scene = circle(json!({
            "polarization": polarization,
            "bodies": [wall(ring(0.5), json!("copper"), 2e-3)],
            "waveform": { "gaussian_derivative": { "width": "1 ns" } },
            "probes": [[0, 0.2]],
            "time": { "start": 0, "end": "500 us", "step": "2 us" },
        }));
        let solution = scene.solve().unwrap();
        assert!((1e-30..1e-10).contains(&peak(&solution.fields.total[0][0])));
        let verified = scene.verify(&solution).unwrap();
        let errors = [verified.error, verified.transverse_error];
        assert!(errors[0] < 1e-4 && errors[1] < 2e-4, "{polarization}: {errors:?}");
    }
}

#[test]
fn a_thick_wall_tends_to_the_solid_body() {
    for polarization in POLARIZATIONS {
        let fields = |body: Value| {
            let pulse = json!({ "ricker": { "frequency": "600 MHz" } });
            solved(json!({ "polarization": polarization, "bodies": [body], "waveform": pulse })).fields
        };
        let material = json!({ "conductivity": 100, "model": "leontovich" });
        let solid = fields(json!({ "shape": rectangle(), "material": material }));
        let [thin, thick] =
            [5e-4, 3e-2].map(|thickness| fields(wall(rectangle(), material.clone(), thickness)).axial_error(&solid));
        assert!(thin > 1e-2 && thick < 2e-4, "{polarization}: {thin}, {thick}");
    }
}

#[test]
fn a_vanishing_wall_tends_to_nothing_in_proportion() {
    for polarization in POLARIZATIONS {
        for shape in [rectangle(), polyline(&[[0.0, -0.2], [0.1, 0.0], [0.0, 0.2]])] {
            let [thin, thinner] = [1e-6, 1e-8].map(|thickness| {
                let bodies = [wall(shape.clone(), json!({ "conductivity": 0.1, "permittivity": 4 }), thickness)];
                let probes = [[-0.5, 0.1], [0.0, 0.03]];
                solved(json!({ "polarization": polarization, "bodies": bodies, "probes": probes })).fields.scattered
            });
            for (thin, thinner) in thin.iter().zip(thinner) {
                let scaled: Vec<f64> = thinner[0].iter().map(|value| 100.0 * value).collect();
                assert!(peak(&thin[0]) < 1e-4 && mismatch(&scaled, &thin[0]) < 1e-3, "{polarization}, {shape}");
            }
        }
    }
}

#[test]
fn source_and_probe_can_swap_through_walls_that_branch_over_a_ground() {
    let bodies = json!([
        wall(rectangle(), carbon(), 2e-4),
        wall(polyline(&[[0.02, -0.1], [0.02, 0.1], [0.06, 0.2]]), json!({ "conductivity": 2e3 }), 5e-4),
        wall(polyline(&[[0.15, 0.0], [0.26, 0.0]]), film(), 0.0),
        { "shape": ring(0.04), "material": "brass", "center": [0.3, 0] },
        { "shape": ground()["shape"], "material": ground()["material"], "center": [0, -0.3] },
    ]);
    let (outside, inside) = ([-0.3, 0.15], [0.09, -0.02]);
    for polarization in POLARIZATIONS {
        let [inward, outward] = [[outside, inside], [inside, outside]].map(|[from, to]| {
            let source = line_at(from[0], from[1]);
            let time = json!({ "start": 0, "end": "8 ns", "step": "0.1 ns" });
            let changes = json!({
                "polarization": polarization, "bodies": bodies, "source": source, "probes": [to], "time": time,
                "solver": { "spectral": { "tolerance": 1e-3 } },
            });
            solved(changes).fields
        });
        assert!(inward.is_shielded[0] && outward.is_shielded[0]);
        assert!(mismatch(&inward.total[0][0], &outward.total[0][0]) < 2e-3, "{polarization}");
    }
}

#[test]
fn a_perfect_strip_has_its_known_limits() {
    let half = 0.1;
    let width = |polarization: &str, body: Value, phase: f64| {
        let outputs = json!({ "echo_width": { "frequencies": phase / half * LIGHT_SPEED / TAU } });
        let changes = json!({ "polarization": polarization, "bodies": [body], "probes": null, "outputs": outputs });
        solved(changes).echo_width.unwrap().monostatic[0]
    };
    let strip = || wall(polyline(&[[0.0, -half], [0.0, half]]), json!("pec"), 0.0);
    let assert_near =
        |found: f64, known: f64, limit: f64| assert!((found / known - 1.0).abs() < limit, "{found}, {known}");
    // When narrow it is a wire of a quarter of its width in TM, and a line of dipoles in TE.
    assert_near(
        width("tm", strip(), 1e-3),
        width("tm", json!({ "shape": ring(half / 2.0), "material": "pec" }), 1e-3),
        1e-4,
    );
    assert_near(width("te", strip(), 1e-3), PI * PI * 1e-9 * half / 4.0, 1e-4);
    // When wide it is a mirror, of k times its width squared.
    POLARIZATIONS.into_iter().for_each(|name| assert_near(width(name, strip(), 40.0), 4.0 * 40.0 * half, 1e-2));
}

#[test]
fn a_box_is_the_same_from_two_halves_and_from_a_drawing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("box.csv");
    std::fs::write(&path, "-.15,-.1\n.15,-.1\n.15,.1\n-.15,.1\n-.15,-.1\n").unwrap();
    let halves = [-0.15, 0.15].map(|x| polyline(&[[0.03, -0.1], [x, -0.1], [x, 0.1], [0.03, 0.1]]));
    for polarization in POLARIZATIONS {
        let fields = |shapes: &[Value]| {
            let bodies: Vec<Value> = shapes.iter().map(|shape| wall(shape.clone(), carbon(), 3e-4)).collect();
            solved(json!({ "polarization": polarization, "bodies": bodies, "probes": [[-0.5, 0], [0.05, 0.02]] }))
                .fields
        };
        let whole = fields(&[rectangle()]);
        for other in [fields(&halves), fields(&[json!({ "file": { "path": path, "scale": 1 } })])] {
            assert!(other.axial_error(&whole) < 2e-4 && mismatch(&other.total[1][0], &whole.total[1][0]) < 2e-4);
        }
    }
}

#[test]
fn the_model_error_is_the_distance_from_a_real_tube() {
    let walls = [
        (carbon(), 3e-4),
        (json!({ "conductivity": 300, "permeability": 5 }), 2e-3),
        (json!({ "permittivity": 10 }), 1e-3),
    ];
    for (polarization, (material, thickness)) in
        POLARIZATIONS.into_iter().flat_map(|name| walls.clone().map(|one| (name, one)))
    {
        let bodies = [wall(ring(0.2), material.clone(), thickness)];
        let scene = circle(json!({ "polarization": polarization, "bodies": bodies, "probes": [[0.05, 0.02]] }));
        let solution = scene.with_tolerance(1e-6).unwrap().solve().unwrap();
        let real = scene.reference(Interior::Exact, Some(1e-7)).unwrap().fields;
        let error = match solution.fields.is_shielded[0] {
            true => mismatch(&solution.fields.total[0][0], &real.total[0][0]),
            false => solution.fields.axial_error(&real),
        };
        let ratio = solution.model_error.unwrap().axial / error;
        assert!((0.7..1.4).contains(&ratio), "{polarization}, {material}: {ratio} times {error}");
    }
}

#[test]
fn a_map_agrees_with_probes_on_both_sides() {
    let x = [-0.4, -0.151, -0.15, -0.149, 0.05];
    let outputs = json!({ "field_map": { "x": x, "y": 0.02, "times": { "from": 0, "to": "15 ns", "count": 31 } } });
    let open = [0, 1, 3, 4];
    for polarization in POLARIZATIONS {
        let (bodies, probes) = ([wall(rectangle(), carbon(), 3e-4)], open.map(|cell| [x[cell], 0.02]));
        let solution =
            solved(json!({ "polarization": polarization, "bodies": bodies, "probes": probes, "outputs": outputs }));
        let map = solution.field_map.unwrap();
        assert_eq!(map.masked, [false, false, true, false, false]);
        for (probe, cell) in open.into_iter().enumerate().filter(|&(_, cell)| cell != 1 || polarization == "te") {
            let mapped: Vec<f64> = map.total[cell..].iter().step_by(x.len()).copied().collect();
            let probed: Vec<f64> = solution.fields.total[probe][0].iter().step_by(5).copied().collect();
            assert!(mismatch(&mapped, &probed) < 5e-4, "{polarization}, cell {cell}");
        }
    }
}

#[test]
fn every_sweep_of_a_wall_agrees_with_its_cases_alone() {
    let outputs = json!({ "shielding": { "frequencies": [1e5, 3e8] }, "currents": true });
    let sweeps = [
        (json!("plane_wave"), json!({ "directions_deg": [0, 70] })),
        // The source and the probe each pass through the wall.
        (line_at(-0.3, 0.02), json!({ "scan": { "step": [0.3, 0], "count": 2 } })),
        (
            json!("plane_wave"),
            json!({ "parameter": { "path": "bodies[0].thickness", "values": ["0.1 mm", "0.3 mm"] } }),
        ),
    ];
    for (source, sweep) in sweeps {
        let bodies = [wall(json!({ "ellipse": { "semi_axes": [0.15, 0.1] } }), carbon(), 2e-4)];
        let scene = circle(
            json!({ "bodies": bodies, "source": source, "probes": [[0.05, 0]], "outputs": outputs, "sweep": sweep }),
        );
        let (sweep, cases) = solve_all(&scene);
        for case in cases {
            let alone = sweep.scene(case.index).unwrap().solve().unwrap();
            assert!(case.fields.is_shielded[0] && mismatch(&case.fields.total[0][0], &alone.fields.total[0][0]) < 2e-4);
            assert!(mismatch(&case.currents.unwrap().net[0], &alone.currents.unwrap().net[0]) < 2e-4);
            let [swept, single] = [case.shielding, alone.shielding].map(|one| one.unwrap().magnetic.remove(0));
            assert!(swept.iter().zip(single).all(|(a, b)| (a.db - b.db).abs() < 2e-3));
        }
    }
}

#[test]
fn a_chosen_window_lasts_until_the_field_has_diffused_in() {
    let bodies = [wall(ring(0.3), json!("aluminium"), 5e-4)];
    let solution = solved(json!({ "polarization": "te", "bodies": bodies, "probes": [[0, 0]], "time": null }));
    let diffusion = 4e-7 * PI * 3.5e7 * 25e-8;
    let total = solution.peaks.iter().find(|peak| peak.column == "p1_Hz_total").unwrap();
    assert!((0.2 * diffusion..*solution.fields.times.last().unwrap()).contains(&total.time), "{}", total.time);
    // The impulse w√π is shared with the field inside, and leaks out over μσat/2.
    let plateau = 0.5e-9 * PI.sqrt() / (diffusion * 0.3 / 5e-4 / 2.0);
    assert!((total.value / plateau - 1.0).abs() < 1e-2, "{} against {plateau}", total.value);
}

#[test]
fn a_field_that_cannot_arrive_is_a_bound() {
    let behind = |material: &str, thickness: f64| {
        solved(json!({ "bodies": [wall(rectangle(), json!(material), thickness)], "probes": [[-0.5, 0], [0, 0]] }))
    };
    for (solution, words) in
        [(behind("copper", 1e-3), "to diffuse through"), (behind("pec", 0.0), "closed perfect conductor")]
    {
        assert!(solution.bounds[0].is_none() && solution.bounds[1].unwrap() < 1e-50);
        assert!(solution.fields.total[1].iter().all(|trace| peak(trace) == 0.0));
        assert_says(&solution.warnings, words);
    }
}

#[test]
fn a_curved_wall_that_is_drawn_twice_counts_once() {
    let arc = |from: f64, to: f64| json!({ "arc": { "radius": 0.1, "from_deg": from, "to_deg": to } });
    let solve = |shapes: &[Value]| {
        let bodies: Vec<Value> = shapes.iter().map(|shape| wall(shape.clone(), carbon(), 3e-4)).collect();
        solved(json!({ "bodies": bodies, "probes": [[0.02, 0.01]] }))
    };
    let once = solve(&[ring(0.1)]);
    for shapes in [[ring(0.1), ring(0.1)], [ring(0.1), arc(20.0, 130.0)], [arc(0.0, 250.0), arc(200.0, 390.0)]] {
        let twice = solve(&shapes);
        assert!(mismatch(&twice.fields.total[0][0], &once.fields.total[0][0]) < 2e-4, "{shapes:?}");
        assert!(!twice.warnings.iter().any(|warning| warning.contains("gap")), "{:?}", twice.warnings);
    }
}
