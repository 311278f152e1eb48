//! What is refused or doubted of walls.

use serde_json::{Value, json};

use crate::{assert_refused, assert_says, carbon, circle, line_at, polyline, ring, try_circle, wall};

fn strip() -> Value {
    polyline(&[[0.0, -0.2], [0.0, 0.2]])
}

#[test]
fn a_thickness_must_suit_the_shape_and_the_material() {
    let faults = [
        (wall(strip(), carbon(), -1e-3), "bodies[0].thickness", "zero or more"),
        (wall(strip(), json!("copper"), 0.0), "bodies[0].thickness", "give its real thickness"),
        (wall(strip(), json!({ "sheet_resistance": 50 }), 1e-3), "bodies[0].thickness", "must be 0"),
        (wall(json!("half_plane"), carbon(), 1e-3), "bodies[0].thickness", "`polyline`"),
        (json!({ "shape": strip(), "material": "pec" }), "bodies[0]", "give the body a `thickness`"),
        (
            json!({ "shape": ring(0.1), "material": { "sheet_resistance": 50 } }),
            "bodies[0].material.sheet_resistance",
            "film",
        ),
    ];
    for (body, key, words) in faults {
        assert_refused(try_circle(json!({ "bodies": [body] })), key, words);
    }
}

#[test]
fn nothing_may_stand_on_a_wall() {
    let bodies = [wall(strip(), carbon(), 1e-4)];
    assert_refused(
        try_circle(json!({ "bodies": bodies, "probes": [[1, 0], [0, 0.1]] })),
        "probes[1]",
        "move it to one side",
    );
    let on_it = try_circle(json!({ "bodies": bodies, "source": line_at(0.0, 0.2) }));
    assert_refused(on_it, "source.line_current.position", "is on the wall bodies[0]");
}

#[test]
fn a_wall_may_not_enter_a_solid_or_graze_another() {
    let solid = json!({ "shape": ring(0.1), "material": "pec" });
    assert_refused(
        try_circle(json!({ "bodies": [wall(strip(), carbon(), 1e-4), solid] })),
        "bodies[0]",
        "end on its surface",
    );
    let tangent = wall(polyline(&[[0.1, -0.2], [0.1, 0.2]]), carbon(), 1e-4);
    let refusal = try_circle(json!({ "bodies": [wall(ring(0.1), carbon(), 1e-4), tangent] })).unwrap_err();
    assert!(refusal.message().contains("at a tangent at (0.1, 0)"), "{refusal}");
}

#[test]
fn walls_need_panels() {
    for (solver, words) in [
        (json!("march"), "walls need `spectral`"),
        (json!({ "spectral": { "basis": "sources" } }), "leave `basis` out"),
    ] {
        let refusal = try_circle(json!({ "bodies": [wall(strip(), carbon(), 1e-4)], "solver": solver })).unwrap_err();
        assert!(refusal.message().contains(words), "{refusal}");
    }
}

#[test]
fn a_wall_that_is_not_thin_is_doubted() {
    let warnings = |bodies: &[Value]| circle(json!({ "bodies": bodies })).warnings().to_vec();
    assert_eq!(warnings(&[wall(ring(0.2), carbon(), 1e-3)]), [""; 0]);
    assert_says(&warnings(&[wall(ring(0.005), carbon(), 1e-3)]), "its least radius of 5 mm");
    assert_says(&warnings(&[wall(ring(0.2), carbon(), 1e-2)]), "the wavelength at");
    assert_says(&warnings(&[0.2, 0.203].map(|radius| wall(ring(radius), carbon(), 1e-3))), "the gap of 3 mm");
    let slotted = json!({ "arc": { "radius": 0.2, "from_deg": 0.5, "to_deg": 359.5 } });
    assert_says(&warnings(&[wall(slotted, carbon(), 1e-3)]), "the gap of 3.49 mm");
}
