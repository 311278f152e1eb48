//! The calls to the `spectral` solver.

use tdmas_model::Cost;
use tdmas_spectral::{Accuracy, Basis, Blur, Case, ModelError, Plan, Reach, Settings, Shortfall, Solution};

use super::peaks::{FRONT_TOLERANCE, Scattered};
use super::{Answer, Layout, Probed};
use crate::study::Study;
use crate::{Error, Scene, Sizes};

/// How many of the instants that a kink blurs are named.
const MOST_INSTANTS_NAMED: usize = 6;

pub(super) fn layout(plan: Plan) -> Layout {
    let Plan { basis, unknowns, sources, matching_points, panels, solves, frequencies, .. } = plan;
    let has_panels = basis == Basis::Panels;
    let sizes = Sizes {
        sources: sources.len(),
        matching_points: matching_points.len(),
        time_steps: None,
        frequencies: Some(frequencies),
        solves: Some(solves),
        panels: has_panels.then_some(panels.len()),
        unknowns: has_panels.then_some(unknowns),
    };
    Layout { sources, matching_points, panel_ends: panels, basis: Some(basis), sizes, ..Layout::default() }
}

fn answer(solution: Solution) -> Answer {
    let Accuracy { estimated_error, shortfall, .. } = solution.accuracy;
    let instants = solution.blur.as_ref().and_then(blur_in_words).map(|words| format!(". {words}")).unwrap_or_default();
    Answer {
        scattered: solution.scattered,
        reaches: solution.reaches,
        estimated_error: Some(estimated_error).filter(|error| error.is_finite()),
        shortfall: shortfall.map(|shortfall| format!("{shortfall}{instants}")),
        blur: solution.blur,
        boundary_error: None,
        continuation: solution.continuation,
        layout: layout(solution.plan),
    }
}

/// The worst instants in order of time, and how good the rest is.
fn blur_in_words(blur: &Blur) -> Option<String> {
    let mut worst = blur.instants.clone();
    worst.sort_by(|a, b| b.1.total_cmp(&a.1));
    worst.truncate(MOST_INSTANTS_NAMED);
    worst.sort_by(|a, b| a.0.total_cmp(&b.0));
    let named: Vec<String> = worst.iter().map(|(time, error)| format!("{time:.5e} s by {error:.1e}")).collect();
    let (named_count, named) = (named.len(), named.join(", "));
    let (which, rest) = match blur.instants.len() {
        0 => return None,
        1 => (format!("Only one output time is affected: {named}"), "All others".into()),
        count if count > named_count => (
            format!("{count} output times are affected, of which the worst are {named}"),
            format!("All but those {count}"),
        ),
        count => (format!("Only {count} output times are affected: {named}"), "All others".to_string()),
    };
    Some(format!("{which}. {rest} are within {:.1e}", blur.elsewhere))
}

/// How well an output other than the probes' fields was solved.
#[derive(Debug, Clone, Default)]
pub(crate) struct Quality {
    pub(super) estimated_error: Option<f64>,
    pub(super) shortfall: Option<String>,
}

impl Quality {
    /// As [`Self::of`], for an output at frequencies, to which no time window applies.
    pub(super) fn at_frequencies(output: &str, accuracy: Accuracy) -> Self {
        let of_rounding = (accuracy.shortfall == Some(Shortfall::Rounding)).then(|| {
            format!(
                "the {output} has an estimated error of {:.1e} at its worst frequency, where finer panels no longer help in double \
                 precision; raise the tolerance, leave out the lowest frequencies, or move any probe off a surface or a null",
                accuracy.estimated_error
            )
        });
        let plain = Self::of(output, accuracy);
        Self { shortfall: of_rounding.or(plain.shortfall), ..plain }
    }

    pub(super) fn of(output: &str, accuracy: Accuracy) -> Self {
        let error = accuracy.estimated_error;
        let shortfall =
            accuracy.shortfall.map(|cause| format!("the {output} has an estimated error of {error:.1e}: {cause}"));
        Self { estimated_error: error.is_finite().then_some(error), shortfall }
    }
}

impl Probed {
    /// Takes on an output's shortfall, and its error too unless the probes are solved with no estimate.
    pub(crate) fn include(&mut self, output: Quality) {
        let reasons = self.shortfall.take().into_iter().chain(output.shortfall);
        self.shortfall = reasons.reduce(|first, second| format!("{first}; {second}"));
        if self.fields.scattered.is_empty() || self.fields.times.is_empty() || self.estimated_error.is_some() {
            self.estimated_error = self.estimated_error.into_iter().chain(output.estimated_error).reduce(f64::max);
        }
    }
}

impl Scene {
    /// Adds what smoothing did to a sampled pulse to the error of a solution in time, and says if that is too much.
    pub(super) fn with_smoothing(&self, Quality { estimated_error, shortfall }: Quality) -> Quality {
        // An exact zero is of a window that no echo reaches.
        let estimated_error =
            estimated_error.map(|error| if error > 0.0 { error + self.smoothing_error() } else { error });
        let is_short = estimated_error.is_some_and(|error| error > self.method.tolerance());
        Quality { estimated_error, shortfall: shortfall.or_else(|| is_short.then(|| self.band_shortfall())?) }
    }

    pub(super) fn spectral_error(&self, error: tdmas_spectral::Error) -> Error {
        match error {
            tdmas_spectral::Error::TooLarge { .. } => self.too_large(&error),
            tdmas_spectral::Error::Tolerance(_) => {
                self.quote(Error::input(error.to_string()).at("solver.spectral.tolerance"))
            }
            _ => Error::input(error.to_string()),
        }
    }

    pub(super) fn spectral_plan(&self, problem: &Study, settings: &Settings) -> Result<(Layout, Cost), Error> {
        let plan = problem.solver(*settings).plan(&problem.case()).map_err(|error| self.spectral_error(error))?;
        let cost = plan.cost;
        Ok((layout(plan), cost))
    }

    /// The same bodies at closer times, for the peaks. The instants that a kink blurs are no peaks' concern.
    pub(super) fn spectral_close_up(&self, problem: &Study) -> Option<Scattered> {
        let mut settings = self.spectral_settings();
        if problem.waveform.kink().is_some() {
            settings.tolerance = settings.tolerance.max(FRONT_TOLERANCE);
        }
        let solution = problem.solver(settings).solve(&problem.case()).ok()?;
        Some(Scattered { traces: solution.scattered, continuation: solution.continuation })
    }

    pub(super) fn spectral_answers(&self, cases: &[Case]) -> Result<Vec<Answer>, Error> {
        let mut settings = self.spectral_settings();
        let (tolerance, solve) =
            (settings.tolerance, |settings: Settings| self.problem.solver(settings).solve_cases(cases));
        let mut solutions = solve(settings).map_err(|error| self.spectral_error(error))?;
        let shares: Vec<f64> =
            solutions.iter().zip(cases).map(|(solution, case)| self.total_over_scattered(solution, case)).collect();
        let misses = |(solution, share): (&Solution, &f64)| {
            solution.accuracy.shortfall.is_none() && solution.accuracy.estimated_error * share > tolerance
        };
        if solutions.iter().zip(&shares).any(misses) {
            settings.tolerance =
                (tolerance / shares.iter().copied().fold(1.0, f64::max) / 1.1).max(tdmas_spectral::MIN_TOLERANCE);
            solutions = solve(settings).unwrap_or(solutions);
        }
        for (Solution { accuracy, .. }, share) in solutions.iter_mut().zip(shares) {
            accuracy.estimated_error *= share;
            if share > 1.0 {
                accuracy.shortfall =
                    accuracy.shortfall.or(Some(Shortfall::Rounding)).filter(|_| accuracy.estimated_error > tolerance);
            }
        }
        Ok(solutions.into_iter().map(answer).collect())
    }

    /// By how much an error of the total field behind walls counts for more in the scattered field. That is the weaker one
    /// where a wall stops only the transverse field.
    fn total_over_scattered(&self, solution: &Solution, case: &Case) -> f64 {
        if !solution.reaches.iter().any(|reach| matches!(reach, Reach::Through { .. })) {
            return 1.0;
        }
        let problem = Study { source: case.source, probes: case.probes.clone(), ..self.problem.clone() };
        let is_shielded = solution.reaches.iter().map(|reach| *reach != Reach::Open).collect();
        let Ok(fields) = super::fields(&problem, solution.scattered.clone(), is_shielded) else { return 1.0 };
        let peak = |probe: &[Vec<f64>; 3]| probe[0].iter().fold(0.0, |peak, value| value.abs().max(peak));
        let shielded = fields.total.iter().zip(&fields.is_shielded).filter(|(_, is_shielded)| **is_shielded);
        let total = shielded.map(|(probe, _)| peak(probe)).fold(0.0, f64::max);
        (total / fields.scattered.iter().map(peak).fold(f64::MIN_POSITIVE, f64::max)).max(1.0)
    }

    /// For each case, how far the impedance condition is from real conductors, if that can be told.
    pub(super) fn model_errors(&self, cases: &[Case]) -> Vec<Option<ModelError>> {
        if !self.needs_solver() {
            return vec![None; cases.len()];
        }
        if self.is_perfect() {
            return vec![Some(ModelError::default()); cases.len()];
        }
        match self.problem.solver(self.spectral_settings()).model_errors(cases) {
            Ok(errors) => {
                errors.into_iter().map(|error| (error.axial + error.transverse).is_finite().then_some(error)).collect()
            }
            Err(_) => vec![None; cases.len()],
        }
    }
}
