//! Scenes built in code. Each part is the JSON that a scene file would hold, so one set of checks serves both.

use std::path::Path;

use serde_json::{Value, json};

use crate::format::{KeyPath, number};
use crate::{Error, Polarization, Scene};

fn pair(values: [f64; 2]) -> Value {
    values.into_iter().map(number).collect()
}

fn pairs(points: &[[f64; 2]]) -> Value {
    points.iter().copied().map(pair).collect()
}

/// The cross-section of a body, about its own origin. Lengths are in m.
#[derive(Debug, Clone, PartialEq)]
pub struct Shape(Value);

impl Shape {
    /// A circle.
    pub fn circle(radius: f64) -> Self {
        Self(json!({ "circle": { "radius": number(radius) } }))
    }

    /// (a cos φ, b sin φ), for `semi_axes` a and b.
    pub fn ellipse(semi_axes: [f64; 2]) -> Self {
        Self(json!({ "ellipse": { "semi_axes": pair(semi_axes) } }))
    }

    /// |x/a|ⁿ + |y/b|ⁿ = 1, for `semi_axes` a and b and `exponent` n.
    pub fn superellipse(semi_axes: [f64; 2], exponent: f64) -> Self {
        Self(json!({ "superellipse": { "semi_axes": pair(semi_axes), "exponent": number(exponent) } }))
    }

    /// R (cos φ + b cos 2φ, sin φ − b sin 2φ), for `radius` R and `bulge` b.
    pub fn rounded_triangle(radius: f64, bulge: f64) -> Self {
        Self(json!({ "rounded_triangle": { "radius": number(radius), "bulge": number(bulge) } }))
    }

    /// (a cos φ, b sin φ) / (1 + `cos2` cos 2φ + `offset`), for `scale` a and b.
    pub fn inverted_ellipse(scale: [f64; 2], cos2: f64, offset: f64) -> Self {
        Self(json!({ "inverted_ellipse": { "scale": pair(scale), "cos2": number(cos2), "offset": number(offset) } }))
    }

    /// All of y < 0.
    pub fn half_plane() -> Self {
        Self("half_plane".into())
    }

    /// A polygon in either orientation. A `corner_radius` of zero leaves the corners sharp.
    pub fn polygon(vertices: &[[f64; 2]], corner_radius: f64) -> Self {
        Self(json!({ "polygon": { "vertices": pairs(vertices), "corner_radius": number(corner_radius) } }))
    }

    /// A rectangle of this width and height. A `corner_radius` of zero leaves the corners sharp.
    pub fn rectangle(size: [f64; 2], corner_radius: f64) -> Self {
        Self(json!({ "rectangle": { "size": pair(size), "corner_radius": number(corner_radius) } }))
    }

    /// A smooth closed curve through the points.
    pub fn spline(points: &[[f64; 2]]) -> Self {
        Self(json!({ "spline": { "points": pairs(points) } }))
    }

    /// Straight lines from each vertex to the next, for a wall.
    pub fn polyline(vertices: &[[f64; 2]]) -> Self {
        Self(json!({ "polyline": { "vertices": pairs(vertices) } }))
    }

    /// The part of a circle between two angles, for a wall.
    pub fn arc(radius: f64, from_deg: f64, to_deg: f64) -> Self {
        Self(json!({ "arc": { "radius": number(radius), "from_deg": number(from_deg), "to_deg": number(to_deg) } }))
    }

    /// The loops of a point list, an airfoil table, an SVG or a DXF file, with `scale` metres to the file's unit.
    pub fn file(path: impl AsRef<Path>, scale: Option<f64>) -> Self {
        Self(json!({ "file": { "path": path.as_ref().to_string_lossy(), "scale": scale.map(number) } }))
    }
}

/// What a body is made of.
#[derive(Debug, Clone, PartialEq)]
pub struct Material(Value);

impl Material {
    /// A perfect electric conductor.
    pub fn pec() -> Self {
        Self("pec".into())
    }

    /// A film with this resistance in Ω per square, for a wall of no thickness.
    pub fn film(sheet_resistance: f64) -> Self {
        Self(json!({ "sheet_resistance": number(sheet_resistance) }))
    }

    /// A metal by its name, such as `copper`.
    pub fn metal(name: &str) -> Self {
        Self(name.into())
    }

    /// A conductor of this conductivity in S/m, with the permittivity and permeability of vacuum.
    pub fn conductor(conductivity: f64) -> Self {
        Self::medium(conductivity, 1.0, 1.0)
    }

    /// A conductor of this conductivity in S/m, and this relative permittivity and permeability.
    pub fn medium(conductivity: f64, permittivity: f64, permeability: f64) -> Self {
        Self(json!({
            "conductivity": number(conductivity),
            "permittivity": number(permittivity),
            "permeability": number(permeability),
        }))
    }
}

/// A cylinder, or the ground.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Body(Value);

impl Body {
    /// The shape where it was drawn.
    pub fn new(shape: Shape, material: Material) -> Self {
        Self(json!({ "shape": shape.0, "material": material.0 }))
    }

    /// Makes it a thin wall along its curve, and not a solid.
    pub fn thickness(mut self, thickness: f64) -> Self {
        self.0["thickness"] = number(thickness);
        self
    }

    /// Puts the shape's origin at this point.
    pub fn center(mut self, center: [f64; 2]) -> Self {
        self.0["center"] = pair(center);
        self
    }

    /// Turns the shape counter-clockwise about its own origin.
    pub fn rotation_deg(mut self, degrees: f64) -> Self {
        self.0["rotation_deg"] = number(degrees);
        self
    }
}

/// What lights the scene.
#[derive(Debug, Clone, PartialEq)]
pub struct Source(Value);

impl Source {
    /// A plane wave that travels this way, counter-clockwise from +x.
    pub fn plane_wave(direction_deg: f64) -> Self {
        Self(json!({ "plane_wave": { "direction_deg": number(direction_deg) } }))
    }

    /// A filament: an electric current in TM, and a magnetic one in TE.
    pub fn line_current(position: [f64; 2]) -> Self {
        Self(json!({ "line_current": { "position": pair(position) } }))
    }
}

/// The source's time dependence. Times are in s and frequencies in Hz; x stands for (t − delay)/width.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Waveform {
    kind: &'static str,
    parameters: Value,
}

impl Waveform {
    /// exp(−x²), delayed by 5 widths.
    pub fn gaussian(width: f64) -> Self {
        Self { kind: "gaussian", parameters: json!({ "width": number(width) }) }
    }

    /// −√(2e) x exp(−x²), delayed by 5 widths.
    pub fn gaussian_derivative(width: f64) -> Self {
        Self { kind: "gaussian_derivative", ..Self::gaussian(width) }
    }

    /// cos(2πf (t − delay)) exp(−x²), delayed by 5 widths.
    pub fn modulated_gaussian(frequency: f64, width: f64) -> Self {
        Self {
            kind: "modulated_gaussian",
            parameters: json!({ "frequency": number(frequency), "width": number(width) }),
        }
    }

    /// (1 − 2y²) exp(−y²) with y = πf (t − delay), delayed by √2/f.
    pub fn ricker(frequency: f64) -> Self {
        Self { kind: "ricker", parameters: json!({ "frequency": number(frequency) }) }
    }

    /// exp(−αt) − exp(−βt) for t > 0, with both rates in 1/s.
    pub fn double_exponential(alpha: f64, beta: f64) -> Self {
        Self { kind: "double_exponential", parameters: json!({ "alpha": number(alpha), "beta": number(beta) }) }
    }

    /// The early-time pulse of IEC 61000-2-9, for a plane wave. An amplitude multiplies its peak of 50 kV/m.
    pub fn hemp_e1() -> Self {
        Self { kind: "hemp_e1", parameters: json!({}) }
    }

    /// Samples that start at t = 0 and are `step` apart.
    pub fn samples(values: &[f64], step: f64) -> Self {
        let values: Value = values.iter().copied().map(number).collect();
        Self { kind: "samples", parameters: json!({ "values": values, "step": number(step) }) }
    }

    /// The samples in a text file. [`SceneBuilder::set`] gives its options, such as `waveform.file.column`.
    pub fn file(path: impl AsRef<Path>) -> Self {
        Self { kind: "file", parameters: json!({ "path": path.as_ref().to_string_lossy() }) }
    }

    /// Multiplies the pulse: in V/m (TM) or A/m (TE) for a plane wave, and in A (TM) or V (TE) for a line current.
    pub fn amplitude(mut self, amplitude: f64) -> Self {
        self.parameters["amplitude"] = number(amplitude);
        self
    }

    /// Replaces the delay.
    pub fn delay(mut self, delay: f64) -> Self {
        self.parameters["delay"] = number(delay);
        self
    }
}

/// Collects the parts of a [`Scene`]. Nothing is checked until [`Self::build`].
#[derive(Debug, Clone)]
#[must_use]
pub struct SceneBuilder {
    json: Value,
    settings: Vec<Setting>,
}

/// A change that waits for [`SceneBuilder::build`], since it may fail or depend on those before it.
#[derive(Debug, Clone)]
enum Setting {
    Key(String, Value),
    Tolerance(f64),
}

impl Scene {
    /// Starts a scene with no bodies and no probes.
    pub fn builder(polarization: Polarization, source: Source, waveform: Waveform) -> SceneBuilder {
        let json = json!({
            "polarization": if polarization == Polarization::Tm { "tm" } else { "te" },
            "bodies": [],
            "source": source.0,
            "waveform": { waveform.kind: waveform.parameters },
            "probes": [],
        });
        SceneBuilder { json, settings: Vec::new() }
    }
}

impl SceneBuilder {
    fn push(mut self, list: &str, item: Value) -> Self {
        if let Value::Array(items) = &mut self.json[list] {
            items.push(item);
        }
        self
    }

    /// Adds a body.
    pub fn body(self, body: Body) -> Self {
        self.push("bodies", body.0)
    }

    /// Adds a point at which the field is wanted.
    pub fn probe(self, position: [f64; 2]) -> Self {
        self.push("probes", pair(position))
    }

    /// Sets the output times, in s. Left out, they are chosen to show the pulse and its echoes.
    pub fn time(self, start: f64, end: f64, step: f64) -> Self {
        self.set("time", json!({ "start": number(start), "end": number(end), "step": number(step) }))
    }

    /// Solves by `spectral` to this tolerance, with the basis that was set, if any. Left out, it is 1e-4.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.settings.push(Setting::Tolerance(tolerance));
        self
    }

    /// Sets any other key of the scene file, such as `set("solver.march.order", 6)` or
    /// `set("bodies[0].material.model", "leontovich")`.
    pub fn set(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.settings.push(Setting::Key(key.into(), value.into()));
        self
    }

    /// Checks the scene, and reads its files. Paths are relative to the current folder.
    pub fn build(mut self) -> Result<Scene, Error> {
        for setting in self.settings {
            let (key, value) = match setting {
                Setting::Key(key, value) => (key, value),
                Setting::Tolerance(tolerance) => {
                    let basis = KeyPath::parse("solver.spectral.basis").map_err(Error::input)?.get(&self.json);
                    ("solver".into(), json!({ "spectral": { "tolerance": number(tolerance), "basis": basis } }))
                }
            };
            let placed = KeyPath::parse(&key).and_then(|path| path.set(&mut self.json, value));
            placed.map_err(|message| Error::input(message).at(key))?;
        }
        Scene::from_json(&self.json)
    }
}
