//! Scenes of one thin wall, in the plain form that finite-element scripts read.

use std::f64::consts::{PI, TAU};

use serde_json::{Value, json};
use tdmas::Scene;

use super::dice::{Dice, rounded};
use super::scenes::LIGHT_SPEED;

const MU_0: f64 = 4e-7 * PI;

/// What a scene may hold beside its wall and a plane wave.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Company {
    None,
    /// A line current on either side, a solid body and a ground.
    Any,
}

/// A valid scene without warnings of its shape.
pub(super) fn draw(mut dice: Dice, company: Company) -> Value {
    let kind = dice.one_of(&[Kind::Tube, Kind::Box, Kind::Polygon, Kind::Strip, Kind::Bent, Kind::Slotted]);
    loop {
        if let Some(scene) = scene(&mut dice, kind, company).filter(|scene| Scene::from_json(scene).is_ok()) {
            return scene;
        }
    }
}

#[derive(Debug, Clone, Copy)]
enum Kind {
    Tube,
    Box,
    Polygon,
    Strip,
    Bent,
    Slotted,
}

impl Kind {
    /// It lies within `size` of the origin.
    fn shape(self, dice: &mut Dice, size: f64) -> Value {
        let (a, b) = (rounded(0.75 * size), rounded(size * dice.between(0.4, 0.65)));
        // Convex, as the scripts need an open wall to be.
        let mut around = |count: u8, span: f64| -> Vec<[f64; 2]> {
            let first = dice.between(0.0, TAU);
            let angle = |index: u8| first + span * (f64::from(index) + dice.between(-0.2, 0.2)) / f64::from(count);
            (0..count).map(angle).map(|angle| [size * angle.cos(), size * angle.sin()].map(rounded)).collect()
        };
        match self {
            Self::Tube => json!({ "circle": { "radius": a } }),
            Self::Box => json!({ "rectangle": { "size": [2.0 * a, 2.0 * b] } }),
            Self::Polygon => json!({ "polygon": { "vertices": around(5, TAU) } }),
            Self::Strip => json!({ "polyline": { "vertices": around(2, TAU) } }),
            Self::Bent => json!({ "polyline": { "vertices": around(4, 0.7 * TAU) } }),
            Self::Slotted => {
                let slot = rounded(b * dice.between(0.05, 0.5));
                json!({ "polyline": { "vertices": [[-a, slot], [-a, b], [a, b], [a, -b], [-a, -b], [-a, -slot]] } })
            }
        }
    }

    fn is_closed(self) -> bool {
        matches!(self, Self::Tube | Self::Box | Self::Polygon)
    }
}

/// A material and a thickness. A closed wall is at most a few skin depths thick, so that its field shows within the window.
fn stuff(dice: &mut Dice, is_closed: bool, size: f64, frequency: f64) -> (Value, f64) {
    let thickness = rounded(size * dice.decades(-3.5, -2.3));
    match dice.0.u8(0..if is_closed { 4 } else { 6 }) {
        0 => (json!({ "sheet_resistance": dice.decades(0.5, 3.0) }), 0.0),
        1 => {
            let (permittivity, conductivity) = (dice.between(2.0, 12.0), rounded(dice.decades(-2.0, 0.0) / size));
            (json!({ "permittivity": permittivity, "conductivity": conductivity }), 3.0 * thickness)
        }
        2 | 3 => {
            let (skin_depth, permeability) = (thickness / dice.decades(-0.7, 0.6), dice.one_of(&[1.0, 1.0, 50.0]));
            let conductivity = rounded((PI * frequency * MU_0 * permeability * skin_depth * skin_depth).recip());
            (json!({ "conductivity": conductivity, "permeability": permeability, "model": "leontovich" }), thickness)
        }
        4 => (dice.one_of(&["aluminium", "steel"]).into(), thickness),
        _ => ("pec".into(), 0.0),
    }
}

/// None if a probe is so near the line current that a mesh would not resolve its field.
fn scene(dice: &mut Dice, kind: Kind, company: Company) -> Option<Value> {
    let size = dice.decades(-2.0, 0.5);
    let frequency = rounded(LIGHT_SPEED / size * dice.between(0.12, 0.35));
    let (material, thickness) = stuff(dice, kind.is_closed(), size, frequency);
    let mut bodies = vec![json!({ "shape": kind.shape(dice, size), "material": material, "thickness": thickness })];
    let mut source = json!({ "plane_wave": { "direction_deg": dice.between(-180.0, 180.0) } });
    let probes = [dice.point(1.1 * size, 1.4 * size), dice.point(1.1 * size, 1.4 * size), dice.point(0.0, 0.3 * size)];
    if company == Company::Any {
        let lossy = json!({ "conductivity": rounded(dice.decades(1.0, 3.0) / size), "model": "leontovich" });
        if dice.one_in(3) {
            let (radius, center) = (rounded(0.3 * size), [rounded(1.9 * size), 0.0]);
            bodies.push(json!({ "shape": { "circle": { "radius": radius } }, "center": center, "material": lossy }));
        }
        let has_ground = dice.one_in(4);
        if has_ground {
            bodies.push(json!({ "shape": "half_plane", "center": [0, rounded(-1.6 * size)], "material": lossy }));
        }
        if has_ground || dice.one_in(3) {
            let position = if dice.0.bool() { dice.point(0.0, 0.3 * size) } else { dice.point(1.2 * size, 1.4 * size) };
            let is_apart = |probe: &[f64; 2]| (probe[0] - position[0]).hypot(probe[1] - position[1]) > 0.3 * size;
            probes.iter().all(is_apart).then_some(())?;
            source = json!({ "line_current": { "position": position } });
        }
    }
    let step = rounded(0.04 / frequency);
    Some(json!({
        "polarization": dice.one_of(&["tm", "te"]),
        "bodies": bodies,
        "source": source,
        "waveform": { "ricker": { "frequency": frequency } },
        "probes": probes,
        "time": { "start": 0, "end": 140.0 * step, "step": step },
        "solver": { "spectral": { "tolerance": dice.decades(-3.5, -2.5) } },
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn walls_meet_their_tolerance_against_a_far_finer_solve() {
        let mut seeds = fastrand::Rng::with_seed(5);
        for _ in 0..8 {
            let drawn = draw(Dice(seeds.fork()), Company::Any);
            let scene = Scene::from_json(&drawn).unwrap();
            let tolerance = scene.tolerance().unwrap();
            let finer = scene.with("solver.spectral.tolerance", json!(tolerance / 30.0)).unwrap().solve().unwrap();
            let columns = crate::fixtures::columns_of(&finer.fields);
            let verdict = super::super::Verdict::of_wall(&drawn, || Ok([columns.clone(), columns]));
            assert!(matches!(verdict, super::super::Verdict::Pass(_)), "{verdict:?}: {drawn}");
        }
    }
}
