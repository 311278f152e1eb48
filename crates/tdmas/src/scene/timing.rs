//! Settles the output times that a scene leaves open, once its pulse is settled, and says what they fail to show.

use serde_json::{Value, json};
use tdmas_geom::Vec2;
use tdmas_import::with_prefix;
use tdmas_model::{Source, TimeGrid};
use tdmas_spectral::Reach;

use super::pace::Pace;
use super::requests::Variation;
use super::ringing::{self, Ringing};
use super::values::extremes;
use super::window::{self, Events};
use super::{Kin, Scene};
use crate::format::spec;
use crate::study::Study;
use crate::{Error, Fields};

/// How many cases of a sweep are looked at to choose the output times, and how many of those are solved roughly.
const CASES_FOR_THE_WINDOW: usize = 32;
const CASES_SOLVED_ROUGHLY: usize = 2;

impl Scene {
    /// A case of a sweep takes the gains of its `parent`, and with them its band and the doubts about its times.
    pub(super) fn settle_timing(&mut self, given: spec::Time, parent: Option<&Self>) -> Result<(), Error> {
        let needs_gains = self.record.is_some() || self.problem.waveform.kink().is_some();
        let is_open = given.start.is_none() || given.end.is_none() || given.step.is_none();
        let extremes = if needs_gains || is_open { self.extreme_cases(given.end) } else { Vec::new() };
        let audiences = if needs_gains { self.audiences(given)? } else { Vec::new() };
        self.gains = match parent {
            Some(parent) if needs_gains => parent.gains.clone(),
            _ => self.measure_gains(&audiences).chain(extremes.iter().flat_map(|case| case.gains.to_vec())).collect(),
        };
        let same_pulse = |parent: &&Self| parent.given_waveform == self.given_waveform && self.record.is_some();
        match parent.filter(same_pulse).filter(|parent| parent.method.tolerance() == self.method.tolerance()) {
            Some(parent) => (self.record, self.pace) = (parent.record.clone(), parent.front_pace),
            None => self.settle_band(&audiences)?,
        }
        if let Some(record) = &self.record {
            self.problem.waveform.pulse = record.smoothed.pulse.clone();
        }
        self.front_pace = self.pace;
        if self.outputs.currents.is_none() {
            self.pace = self.pace.diffused(self.diffusion_times().reduce(f64::min).unwrap_or(0.0));
        }
        self.pace = extremes.iter().map(|case| case.pace).fold(self.pace, Pace::finest);
        self.window_warnings = parent.map(|parent| parent.window_warnings.clone()).unwrap_or_default();
        self.choose_times(given, &extremes)
    }

    /// For the probes that the field gets to, in the scene as written and across its sweep, how slow the walls on the way are.
    fn diffusion_times(&self) -> impl Iterator<Item = f64> {
        let lightings = if self.problem.has_walls() { self.lightings(CASES_FOR_THE_WINDOW) } else { Vec::new() };
        let reaches = lightings
            .into_iter()
            .flat_map(|(source, probes)| Study { source, probes, ..self.problem.clone() }.reaches(f64::INFINITY));
        reaches.filter_map(|reach| match reach {
            Reach::Through { diffusion, .. } => Some(diffusion),
            Reach::Barred { .. } => None,
            _ => Some(0.0),
        })
    }

    /// The two ends of a sweep over a parameter, each with times of its own. One that is not valid is reported when the
    /// sweep is asked for.
    fn extreme_cases(&self, end: Option<f64>) -> Vec<Self> {
        let Some(Variation::Parameter { path, values, .. }) = &self.variation else { return Vec::new() };
        let time = end.map_or(Value::Null, |end| json!({ "end": end }));
        let case = |value: f64| self.case_at(time.clone(), vec![(path.clone(), value.into())], Kin::Earlier(self)).ok();
        extremes(values).into_iter().filter_map(case).collect()
    }

    fn choose_times(&mut self, given: spec::Time, extremes: &[Self]) -> Result<(), Error> {
        let (mut window, mut note, mut warning) = window::complete(given, self.pace, || self.events(extremes));
        if given.end.is_none() && warning.is_none() && !self.problem.probes.is_empty() {
            let ringing = self.ringing(window::grid(window)?, extremes);
            if ringing.outlasts(window) {
                let events = || self.events(extremes).lasting(ringing.until);
                (window, note, warning) =
                    window::complete(spec::Time { start: Some(window.start), ..given }, self.pace, events);
            }
            self.ringing = Some(ringing);
        }
        (self.window, self.problem.time) = (window, window::grid(window)?);
        if !self.problem.probes.is_empty() || self.outputs.currents.is_some() {
            self.remarks.notes.extend(note);
            if self.window_warnings.is_empty() {
                self.window_warnings = warning.into_iter().chain(self.step_warning(given.step.is_some())).collect();
            }
            self.remarks.warnings.extend(self.window_warnings.clone());
        }
        self.outputs.require_room(&self.problem, self.limit)
    }

    /// The source and probes as written, or of `intervals` + 1 cases of a sweep that varies nothing else.
    fn lightings(&self, intervals: usize) -> Vec<(Source, Vec<Vec2>)> {
        match &self.variation {
            None | Some(Variation::Parameter { .. }) => vec![(self.problem.source, self.problem.probes.clone())],
            Some(variation) => {
                let cases = (0..=intervals).map(|sample| sample * (variation.len() - 1) / intervals);
                cases.map(|case| variation.lighting(&self.problem, case)).collect()
            }
        }
    }

    /// What happens at the probes, in the scene as written and across its sweep.
    fn events(&self, extremes: &[Self]) -> Events {
        let (problem, lightings) = (&self.problem, self.lightings(CASES_FOR_THE_WINDOW));
        let own = Events::new(problem, &problem.source, &problem.probes);
        let of_lightings = lightings.iter().map(|(source, probes)| Events::new(problem, source, probes));
        let of_extremes = extremes.iter().map(|case| case.events(&[])).reduce(Events::union);
        of_extremes.unwrap_or_else(|| {
            of_lightings.fold(own, Events::union).delayed(self.diffusion_times().fold(0.0, f64::max))
        })
    }

    /// The valid ones of a few [`Self::lightings`], at these times.
    pub(super) fn sample_cases(&self, time: TimeGrid) -> Vec<Study> {
        let surroundings = self.surroundings();
        let is_valid = |(source, probes): &(Source, Vec<Vec2>)| {
            surroundings.check_source(source).is_ok()
                && probes.iter().all(|&probe| surroundings.is_clear(source, probe))
        };
        let lightings = self.lightings(CASES_SOLVED_ROUGHLY).into_iter().filter(is_valid);
        lightings.map(|(source, probes)| Study { source, probes, time, ..self.problem.clone() }).collect()
    }

    fn ringing(&self, time: TimeGrid, extremes: &[Self]) -> Ringing {
        let of_case = |case: &Study| Ringing::of(case, self.settings_for(self.method.tolerance()));
        let own = || self.sample_cases(time).iter().map(of_case).reduce(Ringing::longest);
        let found = extremes.iter().filter_map(|case| case.ringing).reduce(Ringing::longest).or_else(own);
        found.unwrap_or(Ringing { until: time.end(), has_died: false })
    }

    /// Whether the output times are too far apart to show the waveforms.
    pub(crate) fn has_coarse_step(&self) -> bool {
        self.problem.time.count > 1 && self.problem.time.step > self.pace.longest
    }

    fn step_warning(&self, is_given: bool) -> Option<String> {
        self.has_coarse_step().then(|| {
            let [step, fine] = [self.window.step, window::round_down(self.pace.fine)].map(|time| with_prefix(time, "s"));
            let remedy = if is_given { "leave it out" } else { "shorten the window" };
            format!(
                "time.step is {step}, too coarse for the band of the pulse and its echo: each sample is right, but they \
                 miss the peaks, and a line through them is not the waveform; {remedy}, or set it to {fine}"
            )
        })
    }

    /// A warning for a window that was chosen, and in which the scattered field has not died.
    pub(crate) fn ringing_warning(&self, fields: &Fields, reaches: &[Reach]) -> Option<String> {
        // The rough solutions of a sweep were of a few cases only.
        self.ringing
            .filter(|ringing| !ringing.has_died || ringing.outlasts(self.window) || self.variation.is_some())?;
        let ([open, _], [_, shielded]) =
            (ringing::by_reach(&fields.scattered, reaches), ringing::by_reach(&fields.total, reaches));
        let left = |probes: &[[Vec<f64>; 3]]| ringing::left_at_end(probes, ringing::can_ring(&self.problem));
        let (field, left) = left(&open)
            .map(|left| ("scattered field", left))
            .or_else(|| Some(("field behind the walls", left(&shielded)?)))?;
        Some(format!(
            "the chosen window ends at {}, before the ringing has died: the {field} is still at {:.0}% of its \
             peak; set a later `time.end`",
            with_prefix(self.window.end, "s"),
            100.0 * left
        ))
    }
}
