//! A normalized scene as types: one for each object of the grammar, with one field for each key.
//!
//! Ranges, units and defaults are the grammar's business, so an `Option` here is a key that has no fixed default.
//! The code that gives a type its meaning names all its fields and variants, with no `..`, so that a new key does
//! not compile until it is handled. The test below fails for a key that is in the grammar and not here.

use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::Value;
use tdmas_import::Dimension;

use crate::{Error, ErrorKind};

/// The typed form of a normalized scene, or of a part of one.
pub(crate) fn typed<T: DeserializeOwned>(normalized: &Value) -> Result<T, Error> {
    T::deserialize(normalized).map_err(|error| {
        Error::new(
            ErrorKind::Other,
            format!("tdmas accepts a key that it does not handle ({error}); report this fault"),
        )
    })
}

/// [x, y].
pub(crate) type Pair = [f64; 2];

/// The whole scene, with its metals spelled out.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Scene {
    #[serde(rename = "$schema")]
    pub(crate) schema: Option<IgnoredAny>,
    pub(crate) version: IgnoredAny,
    pub(crate) description: Option<IgnoredAny>,
    pub(crate) polarization: Polarization,
    pub(crate) bodies: Vec<Body>,
    pub(crate) source: Source,
    pub(crate) waveform: Option<Waveform>,
    pub(crate) probes: Option<Vec<Pair>>,
    pub(crate) time: Option<Time>,
    pub(crate) solver: Solver,
    pub(crate) outputs: Option<Outputs>,
    pub(crate) sweep: Option<Sweep>,
    pub(crate) limits: Option<Limits>,
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Polarization {
    Tm,
    Te,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Body {
    pub(crate) shape: Shape,
    pub(crate) material: Material,
    pub(crate) thickness: Option<f64>,
    pub(crate) rotation_deg: f64,
    pub(crate) center: Pair,
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Shape {
    Circle { radius: f64 },
    Ellipse { semi_axes: Pair },
    Superellipse { semi_axes: Pair, exponent: f64 },
    RoundedTriangle { radius: f64, bulge: f64 },
    InvertedEllipse { scale: Pair, cos2: f64, offset: f64 },
    HalfPlane,
    Polygon { vertices: Vec<Pair>, corner_radius: f64 },
    Rectangle { size: Pair, corner_radius: f64 },
    Spline { points: Vec<Pair> },
    Polyline { vertices: Vec<Pair> },
    Arc { radius: f64, from_deg: f64, to_deg: f64 },
    File { path: String, scale: Option<f64>, corner_angle_deg: Option<f64>, layers: Option<Vec<String>> },
}

impl Shape {
    pub(crate) fn key(&self) -> &'static str {
        match self {
            Self::Circle { .. } => "circle",
            Self::Ellipse { .. } => "ellipse",
            Self::Superellipse { .. } => "superellipse",
            Self::RoundedTriangle { .. } => "rounded_triangle",
            Self::InvertedEllipse { .. } => "inverted_ellipse",
            Self::HalfPlane => "half_plane",
            Self::Polygon { .. } => "polygon",
            Self::Rectangle { .. } => "rectangle",
            Self::Spline { .. } => "spline",
            Self::Polyline { .. } => "polyline",
            Self::Arc { .. } => "arc",
            Self::File { .. } => "file",
        }
    }
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Material {
    Pec,
    #[serde(untagged)]
    Conductor(Conductor),
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Conductor {
    pub(crate) conductivity: Option<f64>,
    pub(crate) sheet_resistance: Option<f64>,
    pub(crate) permittivity: f64,
    pub(crate) permeability: f64,
    pub(crate) model: Model,
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Model {
    Curved,
    Leontovich,
    GoodConductor,
}

impl Model {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Curved => "curved",
            Self::Leontovich => "leontovich",
            Self::GoodConductor => "good_conductor",
        }
    }
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Source {
    PlaneWave { direction_deg: f64 },
    LineCurrent { position: Pair },
}

impl Source {
    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::PlaneWave { .. } => "plane_wave",
            Self::LineCurrent { .. } => "line_current",
        }
    }

    /// What the waveform measures.
    pub(crate) fn amplitude_dimension(self, polarization: Polarization) -> Dimension {
        match (self, polarization) {
            (Self::PlaneWave { .. }, Polarization::Tm) => Dimension::ElectricField,
            (Self::PlaneWave { .. }, Polarization::Te) => Dimension::MagneticField,
            (Self::LineCurrent { .. }, Polarization::Tm) => Dimension::Current,
            (Self::LineCurrent { .. }, Polarization::Te) => Dimension::Voltage,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Waveform {
    Gaussian { width: f64, amplitude: f64, delay: Option<f64> },
    GaussianDerivative { width: f64, amplitude: f64, delay: Option<f64> },
    ModulatedGaussian { frequency: f64, width: f64, amplitude: f64, delay: Option<f64> },
    Ricker { frequency: f64, amplitude: f64, delay: Option<f64> },
    DoubleExponential { alpha: f64, beta: f64, amplitude: f64, delay: f64 },
    HempE1 { amplitude: f64, delay: f64 },
    Samples(Samples),
    File(WaveformFile),
}

impl Waveform {
    pub(crate) fn key(&self) -> &'static str {
        match self {
            Self::Gaussian { .. } => "gaussian",
            Self::GaussianDerivative { .. } => "gaussian_derivative",
            Self::ModulatedGaussian { .. } => "modulated_gaussian",
            Self::Ricker { .. } => "ricker",
            Self::DoubleExponential { .. } => "double_exponential",
            Self::HempE1 { .. } => "hemp_e1",
            Self::Samples(_) => "samples",
            Self::File(_) => "file",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Samples {
    pub(crate) values: Vec<f64>,
    pub(crate) step: Option<f64>,
    pub(crate) times: Option<Vec<f64>>,
    pub(crate) max_frequency: Option<f64>,
    pub(crate) amplitude: f64,
    pub(crate) delay: f64,
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct WaveformFile {
    pub(crate) path: String,
    pub(crate) column: Option<Column>,
    pub(crate) step: Option<f64>,
    pub(crate) time_unit: Option<TimeUnit>,
    pub(crate) max_frequency: Option<f64>,
    pub(crate) amplitude: f64,
    pub(crate) delay: f64,
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(untagged)]
pub(crate) enum Column {
    Name(String),
    Number(usize),
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(untagged)]
pub(crate) enum TimeUnit {
    Name(String),
    Seconds(f64),
}

#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Time {
    pub(crate) start: Option<f64>,
    pub(crate) end: Option<f64>,
    pub(crate) step: Option<f64>,
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Solver {
    Spectral { tolerance: f64, basis: Basis },
    March(March),
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Basis {
    Auto,
    Sources,
    Panels,
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct March {
    pub(crate) order: u32,
    pub(crate) time_step: Option<f64>,
    pub(crate) sources: Option<usize>,
    pub(crate) matching_points: Option<usize>,
    pub(crate) alpha: Option<f64>,
    pub(crate) placement: Option<Placement>,
    pub(crate) extent: Option<f64>,
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Placement {
    Scale(f64),
    Offset(f64),
}

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Outputs {
    pub(crate) echo_width: Option<EchoWidth>,
    pub(crate) field_map: Option<FieldMap>,
    pub(crate) spectrum: Option<Frequencies>,
    pub(crate) shielding: Option<Frequencies>,
    pub(crate) currents: Option<Currents>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Frequencies {
    pub(crate) frequencies: Axis,
}

#[derive(Debug, Deserialize)]
#[serde(untagged, deny_unknown_fields)]
pub(crate) enum Currents {
    Wanted(bool),
    With { points: Option<usize> },
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct EchoWidth {
    pub(crate) frequencies: Axis,
    pub(crate) angles_deg: Option<Axis>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct FieldMap {
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    pub(crate) times: Axis,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(untagged, deny_unknown_fields)]
pub(crate) enum Axis {
    List(Vec<f64>),
    Range { from: f64, to: f64, count: usize, spacing: Option<Spacing> },
    Single(f64),
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Spacing {
    Linear,
    Log,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Sweep {
    DirectionsDeg(Axis),
    Scan { step: Pair, count: usize },
    Parameter { path: String, values: Axis },
}

#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Limits {
    pub(crate) time: Option<f64>,
    pub(crate) memory: Option<f64>,
}

#[cfg(test)]
mod tests {
    use serde_json::{Map, json};

    use super::super::form::{Field, Form};
    use super::super::grammar::SCENE;
    use super::super::{normalize, spell_out_metals};
    use super::*;

    /// Values of a form that between them take every key, option and word, and leave out every key that may be.
    fn samples(form: &Form) -> Vec<Value> {
        match *form {
            Form::Number(_, bounds) => vec![bounds.most.into()],
            Form::Count(bounds) => vec![bounds.most.into()],
            Form::CountAmong(counts) => counts.iter().map(|&count| count.into()).collect(),
            Form::Flag => vec![true.into(), false.into()],
            // Any text will do, but for the path of a swept parameter.
            Form::Text => vec!["probes[0][0]".into()],
            Form::Word(words) => words.iter().map(|&word| word.into()).collect(),
            Form::Pair(item) => samples(&Form::List { item, least: 2, most: 2 }),
            Form::List { item, least, .. } => {
                samples(item).into_iter().map(|value| vec![value; least.max(1)].into()).collect()
            }
            Form::Record(fields) => {
                let required = fields.iter().filter(|field| field.is_required());
                let least: Map<String, Value> =
                    required.map(|field| (field.name.into(), samples(&field.form).remove(0))).collect();
                [least.clone().into()].into_iter().chain(with_each(&least, fields)).collect()
            }
            Form::Choice(options) => with_each(&Map::new(), options),
            Form::Either(forms) => forms.iter().flat_map(samples).collect(),
        }
    }

    fn with_each(object: &Map<String, Value>, fields: &[Field]) -> Vec<Value> {
        let entries = fields.iter().flat_map(|field| samples(&field.form).into_iter().map(|value| (field.name, value)));
        entries.map(|(key, value)| object.clone().into_iter().chain([(key.into(), value)]).collect()).collect()
    }

    fn normalized_samples() -> Vec<Value> {
        let prepare = |sample: &Value| {
            let mut scene = normalize(sample).unwrap();
            spell_out_metals(&mut scene);
            scene
        };
        samples(&Form::Record(SCENE)).iter().map(prepare).collect()
    }

    #[test]
    fn the_types_take_all_that_the_grammar_does() {
        for json in normalized_samples() {
            let scene: Scene = typed(&json).unwrap_or_else(|error| panic!("{error}\n{json}"));
            let Body { shape, material, .. } = &scene.bodies[0];
            let body = &json["bodies"][0];
            assert!(body["shape"] == shape.key() || body["shape"].get(shape.key()).is_some(), "{json}");
            assert!(json["source"].get(scene.source.key()).is_some(), "{json}");
            let is_as_written = |waveform: &Waveform| json["waveform"].get(waveform.key()).is_some();
            assert_eq!(scene.waveform.as_ref().is_some_and(is_as_written), json.get("waveform").is_some(), "{json}");
            match material {
                Material::Pec => assert_eq!(body["material"], "pec"),
                Material::Conductor(conductor) => assert_eq!(body["material"]["model"], conductor.model.word()),
            }
        }
    }

    /// The JSON pointer of every object in a value.
    fn objects(value: &Value, pointer: &str) -> Vec<String> {
        match value {
            Value::Object(entries) => {
                let inner = entries.iter().flat_map(|(key, value)| objects(value, &format!("{pointer}/{key}")));
                inner.chain([pointer.into()]).collect()
            }
            Value::Array(items) => objects(&items[0], &format!("{pointer}/0")),
            _ => Vec::new(),
        }
    }

    #[test]
    fn no_type_passes_over_a_key() {
        for json in normalized_samples() {
            for pointer in objects(&json, "") {
                let mut extended = json.clone();
                extended.pointer_mut(&pointer).unwrap()["unhandled"] = json!(1);
                assert!(typed::<Scene>(&extended).is_err(), "{extended}");
            }
        }
    }
}
