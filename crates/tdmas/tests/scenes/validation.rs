//! Scenes that are well written but wrong, or doubtful.

use serde_json::{Value, json};

use crate::{assert_refused, assert_says, circle, ground, line_at, try_circle};

fn disc(radius: f64, center: [f64; 2]) -> Value {
    json!({ "shape": { "circle": { "radius": radius } }, "material": "pec", "center": center })
}

#[test]
fn bodies_must_be_simple_and_apart() {
    let with = |bodies: Value| try_circle(json!({ "bodies": bodies, "source": line_at(0.0, 2.0) }));
    for second in [disc(0.3, [0.5, 0.0]), disc(0.1, [0.4, 0.0]), disc(0.1, [0.0, 0.0]), disc(0.3, [0.0, 0.0])] {
        assert_refused(with(json!([disc(0.3, [0.0, 0.0]), second])), "bodies[1]", "overlaps or touches bodies[0] at (");
    }
    assert!(with(json!([disc(0.3, [0.0, 0.0]), disc(0.1, [0.4001, 0.0])])).is_ok());
    for height in [0.3, 0.1, -1.0] {
        assert_refused(with(json!([disc(0.3, [0.0, height]), ground()])), "bodies[0]", "the half plane bodies[1]");
    }
    assert_refused(with(json!([ground(), ground()])), "bodies[1]", "one half plane");
    let bow_tie = json!({ "polygon": { "vertices": [[0, 0], [0.4, 0.2], [0.4, 0], [0, 0.1]] } });
    assert_refused(
        with(json!([{ "shape": bow_tie, "material": "pec" }])),
        "bodies[0].shape.polygon",
        "crosses itself at",
    );
}

#[test]
fn only_rounding_may_put_a_probe_inside() {
    for probe in [[0.212, 0.212], [0.2598, 0.15], [0.212132, -0.212132]] {
        let [x, y] = circle(json!({ "probes": [probe] })).geometry().probes[0];
        assert!((x.hypot(y) - 0.3).abs() < 1e-15);
    }
    assert_says(&circle(json!({ "probes": [[0.212, 0.212]] })).check().unwrap().notes, "moved onto the surface");
    assert_eq!(circle(json!({ "probes": [[0.2122, 0.2122]] })).geometry().probes, [[0.2122, 0.2122]]);
    for probe in [[0.0, 0.0], [0.2, 0.2], [0.21, 0.21], [0.299, 0.0], [0.2119, 0.2119]] {
        assert_refused(try_circle(json!({ "probes": [[1, 1], probe] })), "probes[1]", "inside bodies[0]");
    }
    let buried = json!({ "bodies": [ground()], "source": line_at(0.0, 0.3), "probes": [[1, -0.0001]] });
    assert_refused(try_circle(buried), "probes[0]", "inside bodies[0]");
    assert_refused(try_circle(json!({ "probes": null })), "probes", "nothing to compute");
}

#[test]
fn the_source_must_be_in_the_open() {
    assert_refused(try_circle(json!({ "source": line_at(0.1, 0.0) })), "source.line_current.position", "inside");
    assert_refused(
        try_circle(json!({ "source": line_at(0.3, 0.0) })),
        "source.line_current.position",
        "on the surface",
    );
    assert_refused(try_circle(json!({ "source": line_at(0.0, 0.9) })), "probes[1]", "on the line current");
    for direction in [0, 60, 180] {
        let scene = json!({ "bodies": [ground()], "source": { "plane_wave": { "direction_deg": direction } } });
        assert_refused(try_circle(scene), "source.plane_wave.direction_deg", "-90° for normal incidence");
    }
}

#[test]
fn the_impedance_condition_is_judged_with_numbers() {
    let scene = circle(json!({}));
    let check = scene.check().unwrap();
    assert!(check.warnings.is_empty() && check.bodies[0].impedance_applies);
    // ωε₀ at 1.37 GHz is 0.076 S/m, and the skin depth of 15 S/m at 530 MHz is 5.64 mm.
    let poor = scene.with("bodies[0].material.conductivity", 0.2).unwrap().check().unwrap();
    assert_says(&poor.warnings, "2.63 times ωε (0.076 S/m) at 1.37 GHz");
    assert!(!poor.bodies[0].impedance_applies);
    assert_says(
        &scene.with("bodies[0].shape.circle.radius", 0.01).unwrap().check().unwrap().warnings,
        "skin depth is 5.64 mm",
    );
    let foil = scene.with("bodies[0].shape", json!({ "rectangle": { "size": [0.5, 0.02] } })).unwrap();
    assert_says(&foil.check().unwrap().warnings, "thickness of 19.2 mm");
    assert_says(
        &circle(json!({ "source": line_at(0.302, 0.0) })).check().unwrap().warnings,
        "only 2 mm from the surface",
    );
}

#[test]
fn slipped_units_are_named() {
    let slow = circle(json!({ "waveform": { "gaussian": { "width": 0.5 } }, "time": null }));
    assert_says(&slow.check().unwrap().warnings, "a bare number is in m, s or Hz");
    let huge = circle(json!({ "bodies": [disc(300.0, [0.0, 0.0])], "probes": [[-900, 0]], "time": null }));
    assert_refused(huge.solve(), "", "bodies[0] is 600 m across");
    assert_refused(huge.check(), "", "raise `limits`");
    assert_refused(
        try_circle(json!({ "time": { "end": 15, "step": "0.1 ns" } })),
        "time",
        "a bare number is in seconds",
    );
    assert_refused(
        try_circle(json!({ "time": { "end": "15 ns", "step": 0.1 } })),
        "time.step",
        "longer than the window",
    );
}

#[test]
fn large_outputs_are_refused_before_they_are_allocated() {
    let axis = |count: u32| json!({ "from": 1, "to": 2, "count": count });
    let map = json!({ "field_map": { "x": axis(2000), "y": axis(2000), "times": axis(100) } });
    assert_refused(try_circle(json!({ "outputs": map })), "outputs.field_map", "2000 × 2000 points at 100 times");
    assert!(try_circle(json!({ "outputs": map, "limits": { "memory": "16 GB" } })).is_ok());
    let echo = json!({ "echo_width": { "frequencies": axis(100_000), "angles_deg": axis(100_000) } });
    assert_refused(try_circle(json!({ "outputs": echo })), "outputs.echo_width", "beyond the limit of 4 GB");
}

#[test]
fn settings_of_march_are_blamed_by_their_key() {
    let solve = |settings: Value| circle(json!({ "solver": { "march": settings } })).solve();
    assert_refused(solve(json!({ "sources": 30, "matching_points": 20 })), "solver.march.matching_points", "sources");
    assert_refused(solve(json!({ "placement": { "offset": 0.7 } })), "solver.march.placement.offset", "");
    let unstable =
        json!({ "time_step": 2.588e-11, "sources": 48, "matching_points": 120, "placement": { "scale": 0.75 } });
    assert_eq!(solve(unstable).unwrap_err().kind().exit_status(), 3);
}
