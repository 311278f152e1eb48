//! A valid scene: how it is read, changed and written out again.

mod assemble;
mod band;
mod bodies;
mod corners;
mod doubts;
mod echoes;
mod files;
mod lighting;
mod materials;
mod method;
mod pace;
mod requests;
mod ringing;
mod thinness;
mod timing;
mod values;
mod walls;
mod waveform;
mod window;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Value, json};
use tdmas_import::{Dimension, Remarks, decode, read_bytes};
use tdmas_model::{Cost, Material, Polarization};

use self::bodies::{Label, Outline};
pub(crate) use self::method::Method;
pub(crate) use self::requests::{EchoRequest, MapRequest, Outputs, RAISE_THE_LIMIT, Variation, trace_bytes};
pub(crate) use self::values::{extremes, figures};
pub(crate) use self::waveform::BAND_EDGE;
use self::window::Window;
pub(crate) use self::window::active_spans;
use crate::error::Excerpt;
use crate::format::{self, Document, KeyPath, spec};
use crate::study::Study;
use crate::{Error, Geometry, PulseAsUsed, SolverKind};

/// A valid scene: bodies, a source and its waveform, probes, and how to solve for the field there.
///
/// Every way to make one checks it in full, and fails with an [`Error`] that names the key at fault.
#[derive(Debug, Clone)]
pub struct Scene {
    /// As the user gave it, but normalized and with absolute paths. It serves to change the scene and to write it
    /// out; what it means is in the other fields.
    json: Value,
    origin: Origin,
    /// The entries of `bodies`.
    entries: Vec<spec::Body>,
    /// Unless the scene has a pulse of its own, it stands in for one, and there are no output times.
    given_waveform: spec::Waveform,
    pub(crate) has_pulse: bool,
    /// What the waveform measures.
    amplitude: Dimension,
    window: Window,
    /// What its times fail to show.
    window_warnings: Vec<String>,
    /// That of the waveforms, and that of the pulse and its echoes. The first is slower if all probes are behind slow walls.
    pub(crate) pace: pace::Pace,
    pub(crate) front_pace: pace::Pace,
    /// At the probes and on the map, here and at the ends of a sweep. Only a sampled pulse and a kink need them.
    gains: Arc<[tdmas_spectral::Gain]>,
    /// If the end of the window was chosen.
    ringing: Option<ringing::Ringing>,
    pub(crate) problem: Study,
    /// For the problem's bodies in order, and then for its ground.
    pub(crate) labels: Vec<Label>,
    pub(crate) wall_labels: Vec<Label>,
    /// For the entries of `bodies`.
    outlines: Vec<Outline>,
    record: Option<waveform::Record>,
    pub(crate) method: Method,
    pub(crate) outputs: Outputs,
    pub(crate) variation: Option<Variation>,
    pub(crate) limit: Cost,
    pub(crate) remarks: Remarks,
}

/// A scene that another is made from.
#[derive(Clone, Copy)]
enum Kin<'a> {
    None,
    /// Its files need not be read again.
    Earlier(&'a Scene),
    /// The new scene is one of its cases, and has the same pulse too.
    Parent(&'a Scene),
}

/// Where a scene came from.
#[derive(Debug, Clone, Default)]
struct Origin {
    document: Option<Arc<Document>>,
    /// What its paths are relative to.
    folder: PathBuf,
    /// The places at which it no longer agrees with the document.
    changed: Vec<KeyPath>,
}

impl Origin {
    /// The text at `key`, if the scene is still as it was written there.
    fn excerpt(&self, key: &str) -> Option<Excerpt> {
        let path = KeyPath::parse(key).ok().filter(|path| !self.changed.iter().any(|changed| changed.meets(path)))?;
        self.document.as_ref()?.locate(&path)
    }

    fn quote(&self, error: Error) -> Error {
        let excerpt = error.key().and_then(|key| self.excerpt(key));
        error.quoting(excerpt)
    }
}

/// Appends those of `more` that are not there yet.
pub(crate) fn extend_once(remarks: &mut Vec<String>, more: &[String]) {
    for remark in more {
        if !remarks.contains(remark) {
            remarks.push(remark.clone());
        }
    }
}

impl Scene {
    /// Reads a scene file. Paths in it are relative to its folder.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let bytes = read_bytes(path).map_err(|fault| Error::input(fault.to_string()))?;
        Self::from_bytes(&bytes, &path.display().to_string(), path.parent().unwrap_or(Path::new("")))
    }

    /// Reads a scene from text. Paths in it are relative to the current folder.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::from_bytes(text.as_bytes(), "scene", Path::new(""))
    }

    /// Reads a scene in any encoding (from standard input, say). Errors call it `name`; paths are relative to `folder`.
    pub fn from_bytes(bytes: &[u8], name: &str, folder: &Path) -> Result<Self, Error> {
        let text = decode(bytes).map_err(|fault| Error::input(fault.in_file(name).to_string()))?;
        let document = Document::new(name, text);
        let json = document.to_json()?;
        Self::new(
            &json,
            Origin { document: Some(Arc::new(document)), folder: folder.into(), changed: Vec::new() },
            Kin::None,
        )
    }

    /// Reads a scene from JSON. Paths in it are relative to the current folder.
    pub fn from_json(json: &Value) -> Result<Self, Error> {
        Self::new(json, Origin::default(), Kin::None)
    }

    fn new(json: &Value, origin: Origin, kin: Kin) -> Result<Self, Error> {
        // A run's summary holds its scene, and serves as one.
        let json = json.get("scene").filter(|_| json.get("polarization").is_none()).unwrap_or(json);
        Self::assemble(json, origin.clone(), kin).map_err(|error| origin.quote(error))
    }

    /// Adds the text at the key that an error blames.
    pub(crate) fn quote(&self, error: Error) -> Error {
        self.origin.quote(error)
    }

    pub(crate) fn excerpt(&self, key: &str) -> Option<Excerpt> {
        self.origin.excerpt(key)
    }

    /// The JSON Schema of a scene file.
    pub fn schema() -> Value {
        format::schema()
    }

    /// The scene as resolved: SI numbers, absolute paths and the whole time grid. See also [`crate::Solution::scene`].
    pub fn to_json(&self) -> Value {
        let mut json = self.json.clone();
        // A delay that was left out follows a swept width or frequency, so it has no one value.
        if self.has_pulse
            && !matches!(&self.variation, Some(Variation::Parameter { path, .. }) if path.starts_with("waveform"))
        {
            json["waveform"][self.given_waveform.key()]["delay"] = self.problem.waveform.delay.into();
        }
        if let Some(keys) = json.as_object_mut() {
            keys.shift_remove("$schema");
            keys.shift_remove("time");
            let place = keys.keys().position(|key| key == "solver").unwrap_or(keys.len());
            if self.has_pulse {
                keys.shift_insert(place, "time".into(), self.window.to_json());
            }
        }
        json
    }

    /// The data files that a resolved scene names, such as that of [`Scene::to_json`] or of a summary. They need not exist.
    pub fn data_files(json: &Value) -> Vec<PathBuf> {
        files::paths(&mut json.clone()).filter_map(|path| path.as_str().map(PathBuf::from)).collect()
    }

    /// 32 hexadecimal digits that depend on what the scene means and on its files' contents, but not on where they are.
    ///
    /// A key that a later release adds does not change them, as long as it has its default.
    pub fn fingerprint(&self) -> String {
        let mut json = self.to_json();
        format::drop_later_defaults(&mut json);
        json.as_object_mut().and_then(|keys| keys.shift_remove("description"));
        let of_contours = self.outlines.iter().filter_map(|outline| match outline {
            Outline::File(file) => Some(file.digest),
            _ => None,
        });
        let digests = of_contours.chain(self.record.as_ref().map(|record| record.file.digest));
        files::paths(&mut json).zip(digests).for_each(|(path, digest)| *path = format!("{digest:032x}").into());
        format!("{:032x}", files::digest(json.to_string().as_bytes()))
    }

    /// The scene with one key set, such as `with("solver", json!({"march": {"order": 6}}))` or
    /// `with("bodies[0].center[1]", "30 cm")`. Null removes the key.
    pub fn with(&self, key: &str, value: impl Into<Value>) -> Result<Self, Error> {
        self.changed(vec![(KeyPath::parse(key).map_err(Error::input)?, value.into())], Kin::Earlier(self))
    }

    /// The scene with whatever its `time` leaves open taken from a `resolved` scene, as [`Self::to_json`] gives one. Stored
    /// results keep their times so, even if a later release would choose others.
    pub fn with_open_times_of(&self, resolved: &Value) -> Result<Self, Error> {
        let mut time = resolved["time"].as_object().cloned().unwrap_or_default();
        time.extend(self.json["time"].as_object().cloned().unwrap_or_default());
        self.with("time", time)
    }

    fn changed(&self, changes: Vec<(KeyPath, Value)>, kin: Kin) -> Result<Self, Error> {
        let (mut json, mut origin) = (self.json.clone(), self.origin.clone());
        for (path, value) in changes {
            path.set(&mut json, value).map_err(|message| Error::input(message).at(path.to_string()))?;
            if !origin.changed.contains(&path) {
                origin.changed.push(path);
            }
        }
        Self::new(&json, origin, kin)
    }

    /// The scene solved by `spectral` to this tolerance. A basis that the scene names is kept.
    pub fn with_tolerance(&self, tolerance: f64) -> Result<Self, Error> {
        let tolerance = format::number(tolerance);
        match self.method {
            Method::Spectral { .. } => self.with("solver.spectral.tolerance", tolerance),
            Method::March(_) => self.with("solver", json!({ "spectral": { "tolerance": tolerance } })),
        }
    }

    /// The same probes and times with every body a perfect conductor, and no `outputs` or `sweep`; `None` if all are already,
    /// or if there are walls or no times.
    pub fn with_perfect_conductors(&self) -> Option<Self> {
        if self.is_perfect() || self.problem.has_walls() || !self.has_pulse {
            return None;
        }
        let mut json = self.to_json();
        json["bodies"].as_array_mut()?.iter_mut().for_each(|body| body["material"] = "pec".into());
        (json["outputs"], json["sweep"]) = (Value::Null, Value::Null);
        Self::new(&json, Origin::default(), Kin::Parent(self)).ok()
    }

    /// Whether no body has losses, and no wall a thickness, so that their conditions are exact.
    pub(crate) fn is_perfect(&self) -> bool {
        let materials = self.problem.bodies.iter().map(|body| body.material);
        materials.chain(self.problem.ground.map(|ground| ground.material)).all(|material| material == Material::Perfect)
            && self.problem.walls.list().iter().all(|wall| wall.thickness == 0.0)
    }

    pub(crate) fn has_sampled_pulse(&self) -> bool {
        self.record.is_some()
    }

    /// Which field lies along the axis.
    pub fn polarization(&self) -> Polarization {
        self.problem.polarization
    }

    /// The method that solves it.
    pub fn solver(&self) -> SolverKind {
        match self.method {
            Method::Spectral { .. } => SolverKind::Spectral,
            Method::March(_) => SolverKind::March,
        }
    }

    /// The tolerance, if the solver is `spectral`.
    pub fn tolerance(&self) -> Option<f64> {
        (self.solver() == SolverKind::Spectral).then_some(self.method.tolerance())
    }

    /// The output times, in s. All cases of a sweep share them. A scene with no waveform has none.
    pub fn times(&self) -> Vec<f64> {
        self.problem.time.times().collect()
    }

    /// The reasons for doubt that are known before solving. [`crate::Solution::warnings`] starts with them.
    pub fn warnings(&self) -> &[String] {
        &self.remarks.warnings
    }

    /// Bodies, source and probes, for drawing.
    pub fn geometry(&self) -> Geometry {
        Geometry::new(&self.problem, &[], &[])
    }

    pub(crate) fn pulse(&self) -> PulseAsUsed {
        let mut pulse = waveform::as_used(&self.problem.waveform, self.record.as_ref(), self.amplitude.symbol());
        if !self.has_pulse {
            pulse.curve = crate::Series { times: Vec::new(), values: Vec::new() };
        }
        pulse
    }
}
