//! Families of scenes in which one thing grows.

use serde_json::{Value, json};

const LIGHT_SPEED: f64 = 299_792_458.0;
/// The width of the paper's Gaussian pulse, in s.
const WIDTH: f64 = 0.5e-9;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Growth {
    Size,
    Bodies,
    Corners,
    Record,
    Threads,
}

pub(super) struct Step {
    /// The value of what grows.
    pub amount: f64,
    pub scene: Value,
    pub threads: usize,
}

pub(super) struct Ladder {
    pub growth: Growth,
    /// The name of what grows, with its unit.
    pub quantity: &'static str,
    pub solver: &'static str,
    pub steps: Vec<Step>,
}

impl Growth {
    pub(super) const ALL: [Self; 5] = [Self::Size, Self::Bodies, Self::Corners, Self::Record, Self::Threads];

    /// The marker of its table on the performance page.
    pub(super) fn marker(self) -> String {
        format!("scaling-{self:?}").to_lowercase()
    }

    pub(super) fn ladders(self) -> Vec<Ladder> {
        let ladder = |quantity, solver, amounts: &[f64], scene: &dyn Fn(f64) -> Value| {
            let threads = |amount: f64| if self == Self::Threads { amount as usize } else { 1 };
            let steps = amounts.iter().map(|&amount| Step { amount, scene: scene(amount), threads: threads(amount) });
            Ladder { growth: self, quantity, solver, steps: steps.collect() }
        };
        match self {
            Self::Size => {
                vec![ladder("wavelengths across", "spectral", &[2.0, 5.0, 10.0, 20.0, 50.0, 100.0], &ellipse)]
            }
            Self::Bodies => vec![ladder("bodies", "spectral", &[1.0, 2.0, 5.0, 10.0, 20.0, 30.0], &lattice)],
            Self::Corners => vec![ladder("corners", "spectral", &[12.0, 24.0, 48.0, 100.0, 200.0, 400.0], &gear)],
            Self::Record => [
                ("spectral", json!({"spectral": {"tolerance": 1e-4}})),
                ("march, order 1", json!({"march": {}})),
                ("march, order 6", json!({"march": {"order": 6}})),
            ]
            .map(|(name, solver)| ladder("record (ns)", name, &[15.0, 150.0, 1500.0], &|ns| record(ns, &solver)))
            .into(),
            Self::Threads => {
                let cores = std::thread::available_parallelism().map_or(1, usize::from);
                let counts = (0..).map(|power| 1 << power).take_while(|&count| count < cores).chain([cores]);
                vec![ladder("threads", "spectral", &Vec::from_iter(counts.map(|n| n as f64)), &|_| large_circle())]
            }
        }
    }
}

/// A plane wave on bodies within `radius` of the origin, watched from three sides until it has crept around them.
fn lit(bodies: Vec<Value>, radius: f64) -> Value {
    let (distance, transit) = (1.5 * radius, radius / LIGHT_SPEED);
    json!({
        "polarization": "tm",
        "bodies": bodies,
        "source": {"plane_wave": {"direction_deg": 0}},
        "waveform": {"gaussian": {"width": WIDTH, "delay": 5.0 * WIDTH + transit}},
        "probes": [[-distance, 0], [0, distance], [distance, 0]],
        "time": {"start": 0, "end": 10.0 * WIDTH + 6.0 * transit, "step": 1e-10},
        "solver": {"spectral": {"tolerance": 1e-4}},
    })
}

fn body(shape: Value, center: [f64; 2]) -> Value {
    json!({"shape": shape, "center": center, "material": {"conductivity": 15}})
}

/// The wavelength is that at which the pulse's spectrum, exp(−(π f width)²), has fallen to a hundredth.
fn ellipse(wavelengths: f64) -> Value {
    let wavelength = LIGHT_SPEED * std::f64::consts::PI * WIDTH / 100f64.ln().sqrt();
    let radius = wavelengths * wavelength / 2.0;
    lit(vec![body(json!({"ellipse": {"semi_axes": [radius, 0.9 * radius]}}), [0.0; 2])], radius)
}

/// Circles on the nodes of a square lattice that are nearest to the origin.
fn lattice(count: f64) -> Value {
    const RADIUS: f64 = 0.1;
    const PITCH: f64 = 0.4;
    let mut nodes: Vec<[i32; 2]> = (-4..=4).flat_map(|i| (-4..=4).map(move |j| [i, j])).collect();
    nodes.sort_by_key(|[i, j]| i * i + j * j);
    let centers: Vec<[f64; 2]> =
        nodes[..count as usize].iter().map(|node| node.map(|i| PITCH * f64::from(i))).collect();
    let reach = centers.iter().map(|[x, y]| x.hypot(*y)).fold(0.0, f64::max) + RADIUS;
    lit(centers.into_iter().map(|center| body(json!({"circle": {"radius": RADIUS}}), center)).collect(), reach)
}

/// A wheel with square teeth, which are as deep as they are wide. Each has four of the corners.
fn gear(corners: f64) -> Value {
    const RADIUS: f64 = 0.1;
    let width = 2.0 * std::f64::consts::TAU / corners;
    let vertex = |index: u32| {
        let radius = if index % 4 < 2 { RADIUS } else { RADIUS * (-width).exp() };
        let angle = width * f64::from(index.div_ceil(2));
        [radius * angle.cos(), radius * angle.sin()]
    };
    let vertices: Vec<[f64; 2]> = (0..corners as u32).map(vertex).collect();
    lit(vec![json!({"shape": {"polygon": {"vertices": vertices}}, "material": "aluminium"})], RADIUS)
}

fn record(nanoseconds: f64, solver: &Value) -> Value {
    let mut scene = lit(vec![body(json!({"circle": {"radius": 0.3}}), [0.0; 2])], 0.6);
    scene["time"]["end"] = json!(nanoseconds / 1e9);
    scene["solver"] = solver.clone();
    scene
}

/// The scene of the fixture `large-circle`.
fn large_circle() -> Value {
    json!({
        "polarization": "tm",
        "bodies": [{"shape": {"circle": {"radius": 1}}, "material": {"conductivity": 50, "model": "good_conductor"}}],
        "source": {"plane_wave": {"direction_deg": 0}},
        "waveform": {"modulated_gaussian": {"frequency": 3e9, "width": 1e-9, "delay": 9e-9}},
        "probes": [[-1.5, 0], [0, 1.5]],
        "time": {"start": 4e-9, "end": 19e-9, "step": 5e-11},
        "solver": {"spectral": {"tolerance": 1e-5}},
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_scene_is_valid() {
        for step in Growth::ALL.into_iter().flat_map(Growth::ladders).flat_map(|ladder| ladder.steps) {
            tdmas::Scene::from_json(&step.scene).unwrap();
        }
    }
}
