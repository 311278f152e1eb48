//! Whole scenes: bodies, materials, a source, a pulse, probes and a tolerance.

use serde_json::{Value, json};
use tdmas::Scene;

use super::dice::{Dice, rounded};
use super::parts::Part;
use super::smooth;

pub(super) const LIGHT_SPEED: f64 = 299_792_458.0;

/// What kind of bodies a scene has.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Family {
    /// Fat bodies without corners.
    Smooth,
    /// Polygons, thin parts and narrow gaps.
    Parts,
}

/// A scene and how it came about.
pub(super) struct Drawn {
    pub(super) scene: Scene,
    /// None for smooth bodies.
    pub(super) part: Option<Part>,
}

impl Drawn {
    /// The kind of body is chosen first, so that those which are often invalid are drawn no less often.
    pub(super) fn new(mut dice: Dice) -> Self {
        let part = dice.0.bool().then(|| dice.one_of(&Part::ALL));
        loop {
            if let Ok(scene) = Scene::from_json(&scene(&mut dice, part)) {
                return Self { scene, part };
            }
        }
    }

    pub(super) fn family(&self) -> Family {
        if self.part.is_some() { Family::Parts } else { Family::Smooth }
    }
}

fn material(dice: &mut Dice, size: f64) -> Value {
    let model = ["curved", "leontovich", "good_conductor"][dice.0.usize(0..3)];
    let conductivity = rounded(dice.decades(0.0, 4.0) / size);
    match dice.0.u8(0..8) {
        0 => "pec".into(),
        1 => ["copper", "steel"][dice.0.usize(0..2)].into(),
        2 | 3 => json!({
            "conductivity": conductivity,
            "permittivity": dice.between(1.0, 20.0),
            "permeability": dice.decades(0.0, 1.5),
            "model": model,
        }),
        _ => json!({ "conductivity": conductivity, "model": model }),
    }
}

/// A pulse of about this width.
fn waveform(dice: &mut Dice, width: f64) -> Value {
    match dice.0.u8(0..4) {
        0 => json!({ "gaussian": { "width": width } }),
        1 => json!({ "gaussian_derivative": { "width": width } }),
        2 => json!({ "ricker": { "frequency": rounded(0.3 / width) } }),
        _ => json!({ "modulated_gaussian": { "frequency": rounded(0.4 / width), "width": rounded(2.0 * width) } }),
    }
}

/// A scene that may be invalid, since nothing keeps its bodies, source and probes apart.
fn scene(dice: &mut Dice, part: Option<Part>) -> Value {
    let size = dice.decades(-2.5, 1.5);
    let mut bodies = match part {
        Some(part) => part.bodies(dice, size),
        None => smooth::bodies(dice, size),
    };
    if dice.one_in(6) {
        bodies.push(json!({ "shape": "half_plane", "center": [0, rounded(-1.5 * size)] }));
    }
    for body in &mut bodies {
        // Parts are mostly of metal, where the fields at corners and in gaps are the most singular.
        let is_metal = part.is_some() && dice.one_in(3);
        body["material"] = if is_metal { dice.one_of(&["pec", "aluminium"]).into() } else { material(dice, size) };
    }
    let source = match dice.0.bool() {
        true => json!({ "plane_wave": { "direction_deg": dice.between(-180.0, 180.0) } }),
        false => json!({ "line_current": { "position": dice.point(0.5 * size, 4.0 * size) } }),
    };
    let width = rounded(size / LIGHT_SPEED * dice.decades(-0.4, 0.5));
    let mut probes: Vec<_> = (0..dice.0.u8(1..=3)).map(|_| dice.point(0.3 * size, 5.0 * size)).collect();
    if part.is_some() && dice.one_in(3) {
        // In a cavity, between fins or beside a wall.
        probes.push(dice.point(0.0, 0.6 * size));
    }
    json!({
        "polarization": dice.one_of(&["tm", "te"]),
        "bodies": bodies,
        "source": source,
        "waveform": waveform(dice, width),
        "probes": probes,
        "solver": { "spectral": { "tolerance": dice.decades(if part.is_some() { -6.0 } else { -7.0 }, -2.0) } },
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_part_is_a_valid_body() {
        let mut dice = Dice(fastrand::Rng::with_seed(1));
        for part in Part::ALL.into_iter().flat_map(|part| [part; 20]) {
            let mut bodies = part.bodies(&mut dice, 0.1);
            bodies.iter_mut().for_each(|body| body["material"] = "pec".into());
            let scene = json!({
                "polarization": "tm",
                "bodies": bodies,
                "source": "plane_wave",
                "waveform": waveform(&mut dice, 1e-9),
                "probes": [[1, 0]],
            });
            assert_eq!(Scene::from_json(&scene).err().map(|error| error.to_string()), None, "{part:?}: {scene}");
        }
    }
}
