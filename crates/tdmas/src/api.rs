//! Signatures of the scene and the sweep, ahead of their bodies.
#![allow(unused_variables, dead_code)]

use std::ops::Range;
use std::path::Path;

use serde_json::Value;

use crate::{Check, EchoWidth, Error, ErrorKind, Fields, Geometry, Polarization, Reference, Solution, SolverKind, Verification};

fn pending<T>() -> Result<T, Error> {
    Err(Error::new(ErrorKind::Other, "not built yet"))
}

/// A valid scene.
#[derive(Debug, Clone)]
pub struct Scene(std::convert::Infallible);

/// How a reference treats the inside of a conductor.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Interior {
    /// By the scene's impedance condition, as the solvers do.
    Impedance,
    /// As a penetrable medium (`--exact`): only for one circle or a half plane.
    Exact,
}

impl Scene {
    /// Reads a scene file. Paths in it are relative to its folder.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> { pending() }
    /// Reads a scene from text. Paths in it are relative to the current folder.
    pub fn parse(text: &str) -> Result<Self, Error> { pending() }
    /// Reads a scene in any encoding (from standard input, say). Errors call it `name`; paths are relative to `folder`.
    pub fn from_bytes(bytes: &[u8], name: &str, folder: &Path) -> Result<Self, Error> { pending() }
    /// Reads a scene from JSON. Paths in it are relative to the current folder.
    pub fn from_json(json: &Value) -> Result<Self, Error> { pending() }
    /// The JSON Schema of a scene file.
    pub fn schema() -> Value { Value::Null }
    /// The scene as resolved: SI numbers, absolute paths and the whole time grid. See also [`Solution::scene`].
    pub fn to_json(&self) -> Value { match self.0 {} }
    /// 32 hexadecimal digits that depend on what the scene means and on its files' contents, but not on where they are.
    pub fn fingerprint(&self) -> String { match self.0 {} }
    /// The scene with one key set, such as `with("solver", json!({"march": {"order": 6}}))`. Null removes the key.
    pub fn with(&self, key: &str, value: impl Into<Value>) -> Result<Self, Error> { pending() }
    /// The scene solved by `spectral` to this tolerance.
    pub fn with_tolerance(&self, tolerance: f64) -> Result<Self, Error> { pending() }
    /// The same probes and times with every body a perfect conductor, and no `outputs` or `sweep`; `None` if all are already.
    pub fn with_perfect_conductors(&self) -> Option<Self> { match self.0 {} }
    /// Which field lies along the axis.
    pub fn polarization(&self) -> Polarization { match self.0 {} }
    /// The method that solves it.
    pub fn solver(&self) -> SolverKind { match self.0 {} }
    /// The tolerance, if the solver is `spectral`.
    pub fn tolerance(&self) -> Option<f64> { match self.0 {} }
    /// The output times, in s. All cases of a sweep share them.
    pub fn times(&self) -> Vec<f64> { match self.0 {} }
    /// Bodies, source and probes, for drawing.
    pub fn geometry(&self) -> Geometry { match self.0 {} }
    /// Solves the scene as written, whatever its sweep. A missed tolerance is `Ok`, with [`Solution::shortfall`].
    pub fn solve(&self) -> Result<Solution, Error> { pending() }
    /// The geometry, the validity of the impedance condition and the expected cost.
    pub fn check(&self) -> Result<Check, Error> { pending() }
    /// Solves by the independent method, to `accuracy` or else to what that method usually reaches.
    /// `ErrorKind::Unsupported` if no method applies; an unconverged answer is `Ok`, with [`Reference::shortfall`].
    pub fn reference(&self, interior: Interior, accuracy: Option<f64>) -> Result<Reference, Error> { pending() }
    /// Holds a solution against the reference. `ErrorKind::Unsupported` if no method applies, and `ErrorKind::Diverged`
    /// if the reference does not get accurate enough to judge by.
    pub fn verify(&self, solution: &Solution) -> Result<Verification, Error> { pending() }
    /// The scene's sweep, with every case validated, or `None` if it has none.
    pub fn sweep(&self) -> Result<Option<Sweep>, Error> { pending() }
}

/// What a sweep varies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SweepKind {
    /// The direction of the plane wave.
    Directions,
    /// The place of the line current and the probes.
    Scan,
    /// One number of the scene.
    Parameter,
}

/// The values that a sweep runs through, one for each case.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SweepAxis {
    /// What varies.
    pub kind: SweepKind,
    /// `direction_deg`, `distance` (moved along a scan), or the parameter's path.
    pub name: String,
    /// `deg`, `m`, `S/m` and so on; empty for a plain number.
    pub unit: &'static str,
    /// In that unit.
    pub values: Vec<f64>,
}

/// The answer to one case of a sweep.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Case {
    /// Its place on the axis, from 0.
    pub index: usize,
    /// The plane wave or line current of this case.
    pub illumination: crate::Illumination,
    /// Where its probes are.
    pub probes: Vec<[f64; 2]>,
    /// The fields at the probes.
    pub fields: Fields,
    /// The echo width, if the scene asks for it. All cases have the same frequencies and angles; there may be no angles.
    pub echo_width: Option<EchoWidth>,
    /// As [`Solution::estimated_error`].
    pub estimated_error: Option<f64>,
    /// As [`Solution::estimated_model_error`].
    pub estimated_model_error: Option<f64>,
    /// As [`Solution::shortfall`].
    pub shortfall: Option<String>,
    /// Reasons to doubt this case, beyond those of [`Sweep::warnings`].
    pub warnings: Vec<String>,
}

/// Many cases of one scene, solved in batches whose bounds and results depend on the scene alone.
#[derive(Debug, Clone)]
pub struct Sweep(std::convert::Infallible);

impl Sweep {
    /// The values, one for each case.
    pub fn axis(&self) -> &SweepAxis { match self.0 {} }
    /// The cases of each batch: consecutive ranges that cover the axis.
    pub fn batches(&self) -> Vec<Range<usize>> { match self.0 {} }
    /// Solves the batch with this index among [`Self::batches`].
    pub fn solve_batch(&self, batch: usize) -> Result<Vec<Case>, Error> { pending() }
    /// One case as a scene of its own, to verify or draw it.
    pub fn scene(&self, case: usize) -> Result<Scene, Error> { pending() }
    /// Reasons to doubt all cases.
    pub fn warnings(&self) -> &[String] { match self.0 {} }
    /// What was read from files, and what was chosen or adjusted on the user's behalf.
    pub fn notes(&self) -> &[String] { match self.0 {} }
}
