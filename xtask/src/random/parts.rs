//! Polygons, thin parts and narrow gaps.

use std::f64::consts::TAU;

use serde_json::{Value, json};

use super::dice::{Dice, rounded};

type Point = [f64; 2];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Convex,
    Star,
    Wedge,
    ManySided,
    Plate,
    Angle,
    Channel,
    SlottedBox,
    Comb,
    ThinEllipse,
    BentSheet,
    Crescent,
    FlatGap,
    RoundGap,
    TipGap,
}

impl Part {
    pub(super) const ALL: [Self; 15] = [
        Self::Convex,
        Self::Star,
        Self::Wedge,
        Self::ManySided,
        Self::Plate,
        Self::Angle,
        Self::Channel,
        Self::SlottedBox,
        Self::Comb,
        Self::ThinEllipse,
        Self::BentSheet,
        Self::Crescent,
        Self::FlatGap,
        Self::RoundGap,
        Self::TipGap,
    ];

    /// Its bodies, within about `size` of the origin and without their materials.
    pub(super) fn bodies(self, dice: &mut Dice, size: f64) -> Vec<Value> {
        // Half the width and half the height, and the thickness of a wall or a gap.
        let a = rounded(size * dice.between(0.5, 0.9));
        let b = rounded(a * dice.between(0.3, 0.9));
        let t = rounded(a * dice.decades(-2.4, -1.0));
        let rectangle = |width: f64, height: f64| json!({ "rectangle": { "size": [width, height] } });
        let channel = [[a, b], [a - t, b], [a - t, t - b], [t - a, t - b], [t - a, b], [-a, b], [-a, -b], [a, -b]];
        let alone = |shape: Value| vec![(shape, 0.0)];
        // Each shape, and how far along the x axis it lies.
        let shapes = match self {
            Self::Convex => alone(polygon(around(dice, 3..=8, |_, unit| [a * unit[0], b * unit[1]]))),
            Self::Star => alone(polygon(around(dice, 5..=10, |dice, unit| scaled(unit, a * dice.between(0.3, 1.0))))),
            Self::Wedge => {
                let rise = 2.0 * a * (dice.between(5.0, 30.0) / 2.0).to_radians().tan();
                alone(polygon([[-a, 0.0], [a, -rise], [a, rise]]))
            }
            Self::ManySided => {
                let count = dice.one_of(&[12, 24, 40, 40]);
                alone(polygon((0..count).map(|i| scaled(unit(TAU * f64::from(i) / f64::from(count)), a))))
            }
            Self::Plate => alone(rectangle(2.0 * a, t)),
            Self::Angle => alone(polygon([[-a, -b], [a, -b], [a, t - b], [t - a, t - b], [t - a, b], [-a, b]])),
            Self::Channel => alone(polygon(channel)),
            Self::SlottedBox => {
                let slot = b * dice.between(0.03, 0.5);
                let upper = [[-a, slot], [-a, b], [a, b]];
                let inner = [[a - t, b - t], [t - a, b - t], [t - a, slot]];
                let mirrored = |half: [Point; 3]| half.into_iter().rev().map(|[x, y]| [x, -y]);
                alone(polygon(upper.into_iter().chain(mirrored(upper)).chain(mirrored(inner)).chain(inner)))
            }
            Self::Comb => alone(polygon(comb(dice.0.u8(3..=5), a, b / 2.0, t))),
            Self::ThinEllipse => {
                alone(json!({ "ellipse": { "semi_axes": [a, rounded(a * dice.decades(-2.0, -1.0))] } }))
            }
            Self::BentSheet => {
                let mut shape = polygon(channel);
                shape["polygon"]["corner_radius"] = rounded(t * dice.between(0.2, 0.45)).into();
                alone(shape)
            }
            Self::Crescent => {
                // A thin ellipse, bent along a parabola.
                let (half_thickness, sag) = (a * dice.between(0.02, 0.08), b / 2.0);
                let points = (0..16).map(|i| unit(TAU * f64::from(i) / 16.0));
                let points = points.map(|[x, y]| [a * x, half_thickness * y + sag * x * x].map(trimmed));
                alone(json!({ "spline": { "points": points.collect::<Vec<_>>() } }))
            }
            Self::FlatGap => {
                let other = rounded(b * dice.between(0.5, 2.0));
                vec![(rectangle(a, 2.0 * b), -(a + t) / 2.0), (rectangle(a, other), (a + t) / 2.0)]
            }
            Self::RoundGap => {
                let circle = |radius: f64| json!({ "circle": { "radius": radius } });
                vec![(circle(a / 2.0), -(a + t) / 2.0), (circle(b / 2.0), (b + t) / 2.0)]
            }
            Self::TipGap => {
                let tip = polygon([[0.0, 0.0], [a, -b / 2.0], [a, b / 2.0]]);
                vec![(rectangle(a / 2.0, 2.0 * b), -a / 4.0 - t / 2.0), (tip, t / 2.0)]
            }
        };
        let rotation = dice.between(0.0, 360.0);
        let body = |(shape, offset): (Value, f64)| {
            let center = scaled(unit(rotation.to_radians()), offset).map(trimmed);
            json!({ "shape": shape, "rotation_deg": rotation, "center": center })
        };
        shapes.into_iter().map(body).collect()
    }
}

/// Seven figures, since a thin wall is the difference of two coordinates.
fn trimmed(value: f64) -> f64 {
    format!("{value:.6e}").parse().unwrap_or(value)
}

fn unit(angle: f64) -> Point {
    [angle.cos(), angle.sin()]
}

fn scaled(point: Point, factor: f64) -> Point {
    point.map(|coordinate| coordinate * factor)
}

fn polygon(vertices: impl IntoIterator<Item = Point>) -> Value {
    json!({ "polygon": { "vertices": vertices.into_iter().map(|vertex| vertex.map(trimmed)).collect::<Vec<_>>() } })
}

/// A vertex for each of some unevenly spaced directions.
fn around(
    dice: &mut Dice,
    counts: std::ops::RangeInclusive<u8>,
    vertex: impl Fn(&mut Dice, Point) -> Point,
) -> Vec<Point> {
    let count = dice.0.u8(counts);
    let next = |index: u8| {
        let direction = unit(TAU * (f64::from(index) + dice.between(-0.3, 0.3)) / f64::from(count));
        vertex(dice, direction)
    };
    (0..count).map(next).collect()
}

/// Fins of thickness `t` on a base as thick, within ±`a` and ±`b`.
fn comb(fins: u8, a: f64, b: f64, t: f64) -> Vec<Point> {
    let fin = |index: u8| {
        let x = a - f64::from(index) * (2.0 * a - t) / f64::from(fins - 1);
        let foot = |is_outer: bool| if is_outer { -b } else { t - b };
        [[x, foot(index == 0)], [x, b], [x - t, b], [x - t, foot(index == fins - 1)]]
    };
    (0..fins).flat_map(fin).collect()
}
