//! From a scene to its results, by way of the solvers.

mod check;
mod crest;
mod currents;
mod echo_width;
mod field_map;
mod march;
mod peaks;
mod reference;
mod sampled_outputs;
mod shelters;
mod spectral;
mod spectrum;
mod verify;

use std::time::Instant;

use serde_json::Value;
use tdmas_geom::Vec2;
use tdmas_model::{Cost, Traces};
use tdmas_spectral::{Continuation, Reach};

use self::peaks::Scattered;
pub use self::reference::Interior;
use self::spectral::Quality;
pub(crate) use self::verify::Claims;
use crate::scene::{Method, RAISE_THE_LIMIT, extend_once, figures};
use crate::study::Study;
use crate::{Basis, Blur, BoundaryError, Error, Fields, Geometry, ModelError, Scene, Sizes, Solution, Timings};

/// A model error above this is worth a warning of its own.
const LARGE_MODEL_ERROR: f64 = 0.03;

const FREE: Cost = Cost { seconds: 0.0, bytes: 0.0 };

/// How a solver discretizes a scene.
#[derive(Debug, Clone, Default)]
pub(crate) struct Layout {
    sources: Vec<Vec2>,
    matching_points: Vec<Vec2>,
    panel_ends: Vec<Vec2>,
    basis: Option<Basis>,
    sizes: Sizes,
    /// The `solver` key with the solver's own choices, if they can be written there.
    settings: Option<Value>,
    warnings: Vec<String>,
}

impl Layout {
    fn geometry(&self, problem: &Study) -> Geometry {
        Geometry::new(problem, &self.sources, &self.matching_points).with_panels(&self.panel_ends)
    }
}

/// A solver's answer at the probes.
#[derive(Debug, Clone)]
pub(crate) struct Answer {
    /// At a probe that is not open to the source, the total field.
    scattered: Traces,
    reaches: Vec<Reach>,
    estimated_error: Option<f64>,
    shortfall: Option<String>,
    blur: Option<Blur>,
    continuation: Option<Continuation>,
    boundary_error: Option<BoundaryError>,
    layout: Layout,
}

/// The fields at the probes, and all that is known of their quality.
pub(crate) struct Probed {
    pub(crate) fields: Fields,
    pub(crate) reaches: Vec<Reach>,
    pub(crate) estimated_error: Option<f64>,
    pub(crate) model_error: Option<ModelError>,
    pub(crate) shortfall: Option<String>,
    pub(crate) warnings: Vec<String>,
    pub(crate) boundary_error: Option<BoundaryError>,
    blur: Option<Blur>,
    continuation: Option<Continuation>,
    layout: Layout,
}

impl Probed {
    pub(crate) fn basis(&self) -> Option<Basis> {
        self.layout.basis
    }
}

fn not_finite() -> Error {
    Error::input("the field is beyond the range of double precision; check the units of the sizes, times and amplitude")
}

/// What was `solved` of `problem`, with its incident field.
fn fields(problem: &Study, solved: Traces, is_shielded: Vec<bool>) -> Result<Fields, Error> {
    let incident = match problem.time.count {
        0 => Traces::zeros(problem.probes.len(), 0),
        _ => tdmas_kernels::transient::incident_traces(&problem.without_walls()),
    };
    let fields = Fields::new(problem.polarization, problem.time, incident, solved, is_shielded);
    if fields.is_finite() { Ok(fields) } else { Err(not_finite()) }
}

impl Scene {
    /// Solves the scene as written, whatever its sweep. A missed tolerance is `Ok`, with [`Solution::shortfall`].
    ///
    /// # Errors
    /// If the scene is beyond its `limits`, if the settings of `march` do not suit it, or if marching diverges.
    pub fn solve(&self) -> Result<Solution, Error> {
        let started = Instant::now();
        let mut probed = self.probe()?;
        let close_up = |problem: &Study| match &self.method {
            Method::Spectral { .. } => self.spectral_close_up(problem),
            Method::March(settings) => {
                let traces = tdmas_march::solve(&problem.without_walls(), settings).ok()?.scattered;
                Some(Scattered { traces, continuation: None })
            }
        };
        let peaks = self.peaks(
            &probed.fields,
            &probed.reaches,
            probed.continuation.take().as_ref(),
            close_up,
            &mut probed.warnings,
        );
        probed.warnings.extend(self.ringing_warning(&probed.fields, &probed.reaches));
        let solve_s = started.elapsed().as_secs_f64();
        let mut remarks = self.remarks.clone();
        remarks.warnings.append(&mut probed.warnings);
        let mut field_map = None;
        if let Some(request) = &self.outputs.field_map {
            let (map, quality) = self.field_map(request, &mut remarks)?;
            probed.include(quality);
            field_map = Some(map);
        }
        let (mut echo_widths, quality) = self.echo_widths(&[self.problem.source])?;
        probed.include(quality);
        let (mut at_frequencies, quality) = self.spectra(&[self.problem.case()])?;
        probed.include(quality);
        let spectrum::AtFrequencies { spectrum, shielding, remarks: of_spectra } =
            at_frequencies.pop().unwrap_or_default();
        remarks.warnings.extend(of_spectra.warnings);
        remarks.notes.extend(of_spectra.notes);
        let (currents, quality) = self.currents(&mut remarks)?;
        probed.include(quality);
        self.remark_on_outputs(&mut remarks);
        let timings = Timings { solve_s, outputs_s: started.elapsed().as_secs_f64() - solve_s };
        let Probed { fields, reaches, estimated_error, model_error, shortfall, boundary_error, blur, layout, .. } =
            probed;
        let layout = if self.has_traces() { layout } else { self.outputs_layout()? };
        let mut scene = self.to_json();
        // The cases of a sweep each get settings of their own, and so does a map, which needs more of a ground.
        let is_one_run = self.variation.is_none() && (field_map.is_none() || self.problem.ground.is_none());
        if let Some(settings) = layout.settings.clone().filter(|_| is_one_run) {
            scene["solver"] = settings;
        }
        Ok(Solution {
            scene,
            solver: self.solver(),
            basis: layout.basis,
            fields,
            peaks,
            has_coarse_step: self.has_coarse_step(),
            estimated_error,
            estimated_model_error: model_error.map(ModelError::worst),
            model_error,
            shortfall,
            blur,
            boundary_error,
            field_map,
            echo_width: echo_widths.pop().map(|width| echo_width::with_an_angle(width, &self.problem.source)),
            spectrum,
            shielding,
            currents,
            bounds: reaches.iter().map(shelters::bound).collect(),
            geometry: layout.geometry(&self.problem),
            pulse: self.pulse(),
            sizes: layout.sizes,
            timings,
            warnings: remarks.warnings,
            notes: remarks.notes,
        })
    }

    /// Whether the fields at the probes take a solver.
    pub(crate) fn needs_solver(&self) -> bool {
        !self.problem.is_empty() && self.has_traces()
    }

    /// Whether it asks for waveforms at probes.
    pub(crate) fn has_traces(&self) -> bool {
        self.has_pulse && !self.problem.probes.is_empty()
    }

    /// The solver's first layout and its expected cost.
    pub(crate) fn plan(&self) -> Result<(Layout, Cost), Error> {
        if self.needs_solver() { self.plan_of(&self.problem) } else { Ok((Layout::default(), FREE)) }
    }

    fn plan_of(&self, problem: &Study) -> Result<(Layout, Cost), Error> {
        match &self.method {
            Method::Spectral { .. } => self.spectral_plan(problem, &self.spectral_settings()),
            Method::March(settings) => self.march_plan(problem, settings),
        }
    }

    /// Solves for the fields at the probes.
    pub(crate) fn probe(&self) -> Result<Probed, Error> {
        let problem = &self.problem;
        let answer = match &self.method {
            _ if !self.needs_solver() => self.no_echo(),
            Method::Spectral { .. } => self.spectral_answers(&[problem.case()])?.remove(0),
            Method::March(settings) => self.march_answer(settings)?,
        };

        let model_error = self.model_errors(&[problem.case()]).pop().flatten();
        self.finish(problem, answer, model_error)
    }

    fn no_echo(&self) -> Answer {
        Answer {
            scattered: Traces::zeros(self.problem.probes.len(), self.problem.time.count),
            reaches: vec![Reach::Open; self.problem.probes.len()],
            estimated_error: self.tolerance().filter(|_| self.problem.is_empty()).map(|_| 0.0),
            shortfall: None,
            blur: None,
            continuation: None,
            boundary_error: None,
            layout: Layout::default(),
        }
    }

    /// Solves for several sources and sets of probes with `spectral`, sharing its factorizations.
    pub(crate) fn probe_cases(&self, cases: &[tdmas_spectral::Case]) -> Result<Vec<Probed>, Error> {
        let answers =
            if self.needs_solver() { self.spectral_answers(cases)? } else { vec![self.no_echo(); cases.len()] };
        let mut problem = self.problem.clone();
        let finish = |((answer, model_error), case): ((Answer, Option<ModelError>), &tdmas_spectral::Case)| {
            (problem.source, problem.probes) = (case.source, case.probes.clone());
            self.finish(&problem, answer, model_error)
        };
        answers.into_iter().zip(self.model_errors(cases)).zip(cases).map(finish).collect()
    }

    fn finish(&self, problem: &Study, answer: Answer, model_error: Option<ModelError>) -> Result<Probed, Error> {
        let Answer { scattered, reaches, estimated_error, shortfall, boundary_error, blur, continuation, layout } =
            answer;
        let Quality { estimated_error, shortfall } = self.with_smoothing(Quality { estimated_error, shortfall });
        let mut warnings = Vec::from_iter(self.window_warning(&problem.source, &problem.probes));
        extend_once(&mut warnings, &layout.warnings);
        warnings.extend(shelters::warnings("probes", &reaches));
        match model_error {
            Some(error) if error.worst() > LARGE_MODEL_ERROR => warnings.push(format!(
                "{} in this scene{}, whatever the solver's own error",
                match (problem.has_walls(), figures(100.0 * error.worst())) {
                    (true, share) => format!(
                        "the conditions themselves are estimated to be {share} % from real walls and conductors"
                    ),
                    (false, share) =>
                        format!("the impedance condition itself is estimated to be {share} % from a real conductor"),
                },
                if error.axial > LARGE_MODEL_ERROR { "" } else { ", in the transverse field" }
            )),
            None if self.needs_solver() => {
                warnings.push("the error of the impedance condition could not be estimated within the limits".into());
            }
            _ => {}
        }
        let fields = fields(problem, scattered, reaches.iter().map(|reach| *reach != Reach::Open).collect())?;
        Ok(Probed {
            fields,
            reaches,
            estimated_error,
            model_error,
            shortfall,
            warnings,
            boundary_error,
            blur,
            continuation,
            layout,
        })
    }

    /// A solver's refusal of a large problem, with the likely cause and the way past it.
    fn too_large(&self, refusal: &dyn std::fmt::Display) -> Error {
        let size = self.oversized_body().map(|size| format!(" As written, {size}.")).unwrap_or_default();
        Error::input(format!("{refusal}.{size} {RAISE_THE_LIMIT}"))
    }
}
