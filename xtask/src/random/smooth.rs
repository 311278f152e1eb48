//! Fat bodies without corners.

use std::f64::consts::TAU;

use serde_json::{Value, json};

use super::dice::{Dice, rounded};

/// One to three bodies within about `size` of the origin, without their materials.
pub(super) fn bodies(dice: &mut Dice, size: f64) -> Vec<Value> {
    let count = dice.one_of(&[1, 1, 1, 2, 2, 3]);
    let body = |_| {
        let radius = rounded(size * dice.between(0.5, 1.0) / f64::from(count).sqrt());
        json!({
            "shape": shape(dice, radius),
            "rotation_deg": dice.between(0.0, 360.0),
            "center": dice.point(0.0, 1.2 * size),
        })
    };
    (0..count).map(body).collect()
}

fn shape(dice: &mut Dice, radius: f64) -> Value {
    let semi_axes = [radius, rounded(radius * dice.between(0.2, 1.0))];
    match dice.0.u8(0..6) {
        0 => json!({ "circle": { "radius": radius } }),
        1 => json!({ "ellipse": { "semi_axes": semi_axes } }),
        2 => json!({ "superellipse": { "semi_axes": semi_axes, "exponent": 2 * dice.0.u8(2..=3) } }),
        3 => json!({ "rounded_triangle": { "radius": radius, "bulge": dice.between(-0.3, 0.3) } }),
        4 => {
            let scale = semi_axes.map(|length| rounded(0.6 * length.max(0.5 * radius)));
            json!({ "inverted_ellipse": { "scale": scale, "cos2": dice.between(0.1, 0.6), "offset": dice.between(0.0, 0.2) } })
        }
        _ => {
            let count = dice.0.u8(5..=9);
            let point = |index: u8| {
                let (distance, angle) = (radius * dice.between(0.7, 1.0), TAU * f64::from(index) / f64::from(count));
                [distance * angle.cos(), distance * angle.sin()].map(rounded)
            };
            json!({ "spline": { "points": (0..count).map(point).collect::<Vec<_>>() } })
        }
    }
}
