//! The answer to a scene, and how far it can be trusted.

use serde::Serialize;

use super::{Component, Currents, EchoWidth, FieldMap, Fields, Geometry, Shielding, Spectrum};
use crate::{Basis, Blur, ModelError};

/// The method that solves a scene.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SolverKind {
    /// Marching on in time.
    March,
    /// The whole history at once, to a tolerance.
    Spectral,
}

impl SolverKind {
    /// Its key in a scene file.
    pub fn name(self) -> &'static str {
        match self {
            Self::March => "march",
            Self::Spectral => "spectral",
        }
    }
}

/// The size of the discrete problem.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Sizes {
    /// Auxiliary sources, over all bodies.
    pub sources: usize,
    /// Matching points, over all bodies.
    pub matching_points: usize,
    /// The number of steps of `march`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_steps: Option<usize>,
    /// The number of frequencies of `spectral`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frequencies: Option<usize>,
    /// How many of them are really solved. A rational fit gives the rest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solves: Option<usize>,
    /// Panels, over all bodies, if `spectral` uses them. There are then no sources and no matching points.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub panels: Option<usize>,
    /// The unknowns on those panels.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unknowns: Option<usize>,
}

/// Elapsed times, in s.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Timings {
    /// For the fields at the probes and their error estimates.
    pub solve_s: f64,
    /// For the `outputs`.
    pub outputs_s: f64,
}

/// The largest residual of the boundary condition over the contours, relative to half the incident peak.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct BoundaryError {
    /// In s.
    pub times: Vec<f64>,
    /// In dB, for each time.
    pub error_db: Vec<f64>,
    /// The largest of these.
    pub peak_db: f64,
}

/// Values against time.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Series {
    /// In s.
    pub times: Vec<f64>,
    /// One for each time.
    pub values: Vec<f64>,
}

/// The source's time dependence, as the solver saw it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PulseAsUsed {
    /// The waveform over its duration, sampled finely enough to draw. It is empty if the scene has none.
    pub curve: Series,
    /// For a waveform file, its samples with the scene's amplitude and delay, before any smoothing.
    pub samples: Option<Series>,
    /// `V/m` or `A/m` for a plane wave, and `A` or `V` for a line current.
    pub unit: &'static str,
    /// The frequency in Hz above which the spectrum is under a hundredth of its peak.
    pub max_frequency: f64,
}

/// The value of greatest size that one column of the fields takes in the window, between the output times too.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Peak {
    /// The column's name, such as `p1_Ez_scattered`.
    pub column: String,
    /// The index of its probe, from 0.
    pub probe: usize,
    /// Its component.
    pub component: Component,
    /// Whether it is of the total field, and not of the scattered one.
    pub is_total: bool,
    /// With its sign, in the component's unit.
    pub value: f64,
    /// In s.
    pub time: f64,
}

/// The answer to a scene.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The scene as resolved, with the solver's choices filled in. It runs again from any folder.
    pub scene: serde_json::Value,
    /// The method that was used.
    pub solver: SolverKind,
    /// What `spectral` expanded the field in.
    pub basis: Option<Basis>,
    /// The fields at the probes.
    pub fields: Fields,
    /// One for each of [`Fields::columns`] after the times.
    pub peaks: Vec<Peak>,
    /// Whether the output times are too far apart to show the waveforms. A warning then says so.
    pub has_coarse_step: bool,
    /// The solver's estimate of its own error ([`Fields::axial_error`]), or that of a shielded region or of an output if it
    /// is larger. It includes what smoothing did to a sampled pulse. Only `spectral` gives one.
    pub estimated_error: Option<f64>,
    /// How far the impedance condition itself is from a real conductor: the larger of the two parts of `model_error`.
    pub estimated_model_error: Option<f64>,
    /// The same for the axial and for the transverse field.
    pub model_error: Option<ModelError>,
    /// What kept the solver from the tolerance, if it was not reached. The fields are then its best answer.
    pub shortfall: Option<String>,
    /// Which instants miss the tolerance, if a kink in the pulse is the cause.
    pub blur: Option<Blur>,
    /// The residual of the boundary condition against time. Only `march` gives one.
    pub boundary_error: Option<BoundaryError>,
    /// The field map, if the scene asks for it.
    pub field_map: Option<FieldMap>,
    /// The echo width, if the scene asks for it.
    pub echo_width: Option<EchoWidth>,
    /// The spectrum at the probes, if the scene asks for it.
    pub spectrum: Option<Spectrum>,
    /// The shielding effectiveness, if the scene asks for it.
    pub shielding: Option<Shielding>,
    /// The currents, if the scene asks for them.
    pub currents: Option<Currents>,
    /// For each probe that no field gets to within the window, the share of the field outside its walls that it stays
    /// under. Its total field is given as zero.
    pub bounds: Vec<Option<f64>>,
    /// The scene with the solver's sources and matching points.
    pub geometry: Geometry,
    /// The waveform.
    pub pulse: PulseAsUsed,
    /// The size of the discrete problem.
    pub sizes: Sizes,
    /// How long it took.
    pub timings: Timings,
    /// Reasons to doubt the answer.
    pub warnings: Vec<String>,
    /// What was read from files, and what was chosen or adjusted on the user's behalf.
    pub notes: Vec<String>,
}

/// The answer of a method that uses no auxiliary sources.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Reference {
    /// The method, in words.
    pub method: String,
    /// The fields at the probes.
    pub fields: Fields,
    /// As [`Solution::peaks`]. Empty in a [`Verification`].
    pub peaks: Vec<Peak>,
    /// As [`Solution::has_coarse_step`].
    pub has_coarse_step: bool,
    /// Its estimate of its own error ([`Fields::axial_error`]).
    pub accuracy: f64,
    /// Why it did not converge to the accuracy asked for, if it did not.
    pub shortfall: Option<String>,
    /// The elapsed time, in s.
    pub seconds: f64,
    /// Reasons to doubt the answer.
    pub warnings: Vec<String>,
    /// What was read from files, and what was chosen or adjusted on the user's behalf.
    pub notes: Vec<String>,
}

/// A solution held against the reference.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Verification {
    /// The reference, which is accurate enough to judge the solution by.
    pub reference: Reference,
    /// [`Fields::axial_error`] of the solution, or that of the total field in a shielded region if it is larger: the
    /// `reference_error` of a summary. With no waveforms it is the largest error of the outputs.
    pub error: f64,
    /// [`Fields::transverse_error`] of the solution.
    pub transverse_error: f64,
    /// The error at a sample of the field map's points, relative to the largest value in its frames.
    pub field_map_error: Option<f64>,
    /// The error of the echo widths' square roots at a sample of their frequencies, relative to the largest at each.
    pub echo_width_error: Option<f64>,
    /// The error of the spectrum and the shielding at a sample of their frequencies, relative to each probe's own field.
    pub spectrum_error: Option<f64>,
}
