//! `cargo xtask random`: `spectral` against the independent method, on scenes that no one chose.

use std::f64::consts::TAU;

use anyhow::{Result, ensure};
use serde_json::{Value, json};
use tdmas::{Interior, Scene};

use crate::pages;
use crate::validate::HONESTY;

const LIGHT_SPEED: f64 = 299_792_458.0;
/// How many times more accurate than the tolerance the reference is asked to be.
const REFERENCE_MARGIN: f64 = 100.0;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// How many scenes to draw.
    #[arg(long, default_value_t = 300)]
    count: u64,
    /// The same seed gives the same scenes.
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Put the outcome into docs/validation.md.
    #[arg(long)]
    write: bool,
}

/// Draws the numbers of a scene, each to four figures so that a miss is easy to read.
struct Dice(fastrand::Rng);

fn rounded(value: f64) -> f64 {
    format!("{value:.3e}").parse().unwrap_or(value)
}

impl Dice {
    fn between(&mut self, from: f64, to: f64) -> f64 {
        rounded(from + (to - from) * self.0.f64())
    }

    fn decades(&mut self, from: f64, to: f64) -> f64 {
        rounded(10.0_f64.powf(self.between(from, to)))
    }

    fn point(&mut self, nearest: f64, farthest: f64) -> [f64; 2] {
        let (distance, angle) = (self.between(nearest, farthest), self.between(0.0, TAU));
        [distance * angle.cos(), distance * angle.sin()].map(rounded)
    }

    fn shape(&mut self, radius: f64) -> Value {
        let semi_axes = [radius, rounded(radius * self.between(0.2, 1.0))];
        match self.0.u8(0..6) {
            0 => json!({ "circle": { "radius": radius } }),
            1 => json!({ "ellipse": { "semi_axes": semi_axes } }),
            2 => json!({ "superellipse": { "semi_axes": semi_axes, "exponent": 2 * self.0.u8(2..=3) } }),
            3 => json!({ "rounded_triangle": { "radius": radius, "bulge": self.between(-0.3, 0.3) } }),
            4 => {
                let scale = semi_axes.map(|length| rounded(0.6 * length.max(0.5 * radius)));
                json!({ "inverted_ellipse": { "scale": scale, "cos2": self.between(0.1, 0.6), "offset": self.between(0.0, 0.2) } })
            }
            _ => {
                let count = self.0.u8(5..=9);
                let point = |index: u8| {
                    let (distance, angle) =
                        (radius * self.between(0.7, 1.0), TAU * f64::from(index) / f64::from(count));
                    [distance * angle.cos(), distance * angle.sin()].map(rounded)
                };
                json!({ "spline": { "points": (0..count).map(point).collect::<Vec<_>>() } })
            }
        }
    }

    fn material(&mut self, size: f64) -> Value {
        let model = ["curved", "leontovich", "good_conductor"][self.0.usize(0..3)];
        let conductivity = rounded(self.decades(0.0, 4.0) / size);
        match self.0.u8(0..8) {
            0 => "pec".into(),
            1 => ["copper", "steel"][self.0.usize(0..2)].into(),
            2 | 3 => json!({
                "conductivity": conductivity,
                "permittivity": self.between(1.0, 20.0),
                "permeability": self.decades(0.0, 1.5),
                "model": model,
            }),
            _ => json!({ "conductivity": conductivity, "model": model }),
        }
    }

    /// A pulse of about this width.
    fn waveform(&mut self, width: f64) -> Value {
        match self.0.u8(0..4) {
            0 => json!({ "gaussian": { "width": width } }),
            1 => json!({ "gaussian_derivative": { "width": width } }),
            2 => json!({ "ricker": { "frequency": rounded(0.3 / width) } }),
            _ => json!({ "modulated_gaussian": { "frequency": rounded(0.4 / width), "width": rounded(2.0 * width) } }),
        }
    }

    /// A scene that may be invalid, since nothing keeps its parts from overlapping.
    fn scene(&mut self) -> Value {
        let size = self.decades(-2.5, 1.5);
        let count = [1, 1, 1, 2, 2, 3][self.0.usize(0..6)];
        let mut bodies: Vec<Value> = (0..count)
            .map(|_| {
                let radius = rounded(size * self.between(0.5, 1.0) / f64::from(count).sqrt());
                json!({
                    "shape": self.shape(radius),
                    "material": self.material(size),
                    "rotation_deg": self.between(0.0, 360.0),
                    "center": self.point(0.0, 1.2 * size),
                })
            })
            .collect();
        if self.0.u8(0..6) == 0 {
            bodies.push(
                json!({ "shape": "half_plane", "material": self.material(size), "center": [0, rounded(-1.5 * size)] }),
            );
        }
        let source = match self.0.bool() {
            true => json!({ "plane_wave": { "direction_deg": self.between(-180.0, 180.0) } }),
            false => json!({ "line_current": { "position": self.point(0.5 * size, 4.0 * size) } }),
        };
        let width = rounded(size / LIGHT_SPEED * self.decades(-0.4, 0.5));
        json!({
            "polarization": if self.0.bool() { "tm" } else { "te" },
            "bodies": bodies,
            "source": source,
            "waveform": self.waveform(width),
            "probes": (0..self.0.u8(1..=3)).map(|_| self.point(0.3 * size, 5.0 * size)).collect::<Vec<_>>(),
            "solver": { "spectral": { "tolerance": self.decades(-7.0, -2.0) } },
        })
    }

    fn valid_scene(&mut self) -> Scene {
        loop {
            if let Ok(scene) = Scene::from_json(&self.scene()) {
                return scene;
            }
        }
    }
}

/// What the scenes so far have shown.
#[derive(Debug, Default)]
struct Tally {
    misses: u64,
    /// Scenes whose reference is too rough to judge by.
    unjudged: u64,
    /// The largest error as a share of the tolerance, with the transverse components counting half.
    worst_error: f64,
    /// The largest error, beyond the reference's own, as a multiple of the estimate.
    worst_estimate: f64,
}

impl Tally {
    /// Solves a scene both ways, and says what is wrong if anything is.
    fn judge(&mut self, scene: &Scene) -> Result<()> {
        let tolerance = scene.tolerance().unwrap_or(f64::NAN);
        let solution = scene.solve()?;
        ensure!(
            solution.shortfall.is_none(),
            "the tolerance was not reached: {}",
            solution.shortfall.unwrap_or_default()
        );
        let reference = scene.reference(Interior::Impedance, Some(tolerance / REFERENCE_MARGIN))?;
        if !(reference.accuracy <= tolerance / 10.0) {
            self.unjudged += 1;
            println!("the reference reached only {:.1e} on\n{}", reference.accuracy, scene.to_json());
            return Ok(());
        }
        let axial = solution.fields.axial_error(&reference.fields);
        let error = axial.max(solution.fields.transverse_error(&reference.fields) / 2.0);
        let estimate = solution.estimated_error.unwrap_or(f64::NAN);
        let understatement = (axial - reference.accuracy) / estimate;
        self.worst_error = self.worst_error.max(error / tolerance);
        self.worst_estimate = self.worst_estimate.max(understatement);
        ensure!(error <= tolerance, "the error is {error:.1e}, above the tolerance of {tolerance:.1e}");
        ensure!(understatement <= HONESTY, "the error is {axial:.1e}, but the estimate only {estimate:.1e}");
        Ok(())
    }

    fn of(count: u64, seed: u64) -> Self {
        let (mut tally, mut seeds) = (Self::default(), fastrand::Rng::with_seed(seed));
        for index in 1..=count {
            let scene = Dice(seeds.fork()).valid_scene();
            if let Err(miss) = tally.judge(&scene) {
                tally.misses += 1;
                println!("miss on scene {index}: {miss:#}\n{}", scene.to_json());
            }
            if index % 10 == 0 {
                eprintln!("{index} of {count} scenes, {} missed", tally.misses);
            }
        }
        tally
    }
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let Options { count, seed, write } = *options;
    let Tally { misses, unjudged, worst_error, worst_estimate } = Tally::of(count, seed);
    let header =
        ["seed", "scenes", "misses", "reference too rough", "largest error / tolerance", "largest error / estimate"];
    let counts = [seed, count, misses, unjudged].map(|count| count.to_string());
    let ratios = [worst_error, worst_estimate].map(|ratio| format!("{ratio:.2}"));
    let table = pages::table(&header, &[[&counts[..], &ratios[..]].concat()]);
    print!("{table}");
    if write {
        pages::replace_section("docs/validation.md", "random", &table)?;
    }
    ensure!(misses == 0, "{misses} of {count} scenes missed");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn random_scenes_meet_their_tolerance_with_an_honest_estimate() {
        let tally = Tally::of(6, 7);
        assert_eq!((tally.misses, tally.unjudged), (0, 0), "{tally:?}");
        assert!(tally.worst_error > 0.0);
    }
}
