//! Settles what depends on the echo: the band of a sampled pulse, and the output times that the scene leaves open.

use std::sync::Arc;

use serde_json::{Value, json};
use tdmas_geom::Vec2;
use tdmas_import::{BandLimit, Echo, with_prefix};
use tdmas_model::{Cost, Problem, Source, TimeGrid};
use tdmas_spectral::{Gain, MIN_TOLERANCE, Settings};

use super::band::{Judge, MOST_OF_TOLERANCE};
use super::pace::Pace;
use super::requests::Variation;
use super::ringing::{self, Ringing};
use super::window::{self, Events};
use super::{Kin, Method, Scene};
use crate::format::spec;
use crate::{Error, Fields};

/// How many cases of a sweep are looked at to choose the output times, and how many of those are solved roughly.
const CASES_FOR_THE_WINDOW: usize = 32;
const CASES_FOR_THE_RINGING: usize = 2;
/// The share of the time limit that measuring a gain may take.
const SHARE_FOR_GAIN: f64 = 3e-4;
/// A map takes about this many times what a few of its points do, and this many of its rows and columns stand for all.
const MAP_PASSES: f64 = 10.0;
const MAP_LINES: usize = 5;

impl Scene {
    /// A case of a sweep takes the gains of its `parent`, and with them its band.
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
            Some(parent) => (self.record, self.pace) = (parent.record.clone(), parent.pace),
            None => self.settle_band(&audiences)?,
        }
        if let Some(record) = &self.record {
            self.problem.waveform.pulse = record.smoothed.pulse.clone();
        }
        self.pace = extremes.iter().map(|case| case.pace).fold(self.pace, Pace::finest);
        self.choose_times(given, &extremes)
    }

    /// The two ends of a sweep over a parameter, each with times of its own. One that is not valid is reported when the
    /// sweep is asked for.
    fn extreme_cases(&self, end: Option<f64>) -> Vec<Self> {
        let Some(Variation::Parameter { path, values, .. }) = &self.variation else { return Vec::new() };
        let extremes = [f64::min, f64::max].map(|pick| values.iter().copied().fold(values[0], pick));
        let time = end.map_or(Value::Null, |end| json!({ "end": end }));
        let case = |value: f64| self.case_at(time.clone(), vec![(path.clone(), value.into())], Kin::Earlier(self)).ok();
        extremes.into_iter().filter_map(case).collect()
    }

    /// The problem at the probes and at a few points of the map, each with about the times that it is wanted at.
    fn audiences(&self, given: spec::Time) -> Result<Vec<Problem>, Error> {
        let problem = &self.problem;
        let (window, ..) =
            window::complete(given, self.pace, || Events::new(problem, &problem.source, &problem.probes));
        let of_probes = Problem { time: window::grid(window)?, ..problem.clone() };
        let of_map = self.outputs.field_map.as_ref().map(|request| {
            let ([start, end], surroundings) = (request.time_span(), self.surroundings());
            let mut probes = request.lattice(MAP_LINES);
            probes.retain(|&point| surroundings.is_clear(&problem.source, point));
            Problem { probes, time: TimeGrid { start, step: end - start, count: 2 }, ..problem.clone() }
        });
        let hears = |audience: &Problem| !audience.probes.is_empty() && !self.labels.is_empty();
        Ok(std::iter::once(of_probes).chain(of_map).filter(hears).collect())
    }

    fn measure_gains(&self, audiences: &[Problem]) -> impl Iterator<Item = Gain> {
        let mut settings = self.settings_for(self.method.tolerance());
        settings.limit = Cost { seconds: SHARE_FOR_GAIN * self.limit.seconds, ..self.limit };
        audiences.iter().map(move |audience| tdmas_spectral::gain(audience, &settings))
    }

    fn settle_band(&mut self, audiences: &[Problem]) -> Result<(), Error> {
        let (Some(record), Some(first)) = (&self.record, audiences.first()) else {
            self.pace = Pace::new(&self.problem, &self.gains, &[]);
            return Ok(());
        };
        let (recording, gains) = (record.recording(), Arc::clone(&self.gains));
        let spectrum = recording.spectrum();
        let heard = audiences.iter().map(window::heard_of_pulse);
        let heard = heard.fold([f64::INFINITY, f64::NEG_INFINITY], |all, own| [all[0].min(own[0]), all[1].max(own[1])]);
        let echoes: Vec<Echo> = gains.iter().map(|gain| spectrum.echo(|frequency| gain.at(frequency), heard)).collect();
        let passes = if self.outputs.field_map.is_some() { MAP_PASSES } else { 1.0 };
        let settings = self.settings_for(self.method.tolerance());
        let judge = Judge { recording, spectrum: &spectrum, echoes: &echoes, problem: first, passes, settings };
        let first = recording.first_band();
        let (band, warning) = match self.method {
            _ if self.has_given_band() => (judge.appraise(first), None),
            // Marching has no tolerance to reach, and a wider band would shorten its step.
            Method::March(_) => (judge.appraise(first), judge.warning(first, "marching may take long")),
            Method::Spectral { .. } => judge.choose(),
        };
        let record = record.in_band(band, warning)?;
        self.problem.waveform.pulse = record.smoothed.pulse.clone();
        (self.pace, self.record) = (Pace::new(&self.problem, &[], &echoes), Some(record));
        Ok(())
    }

    fn has_given_band(&self) -> bool {
        matches!(&self.given_waveform, spec::Waveform::File(file) if file.max_frequency.is_some())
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
        if !self.problem.probes.is_empty() {
            self.remarks.notes.extend(note);
            self.remarks.warnings.extend(warning.into_iter().chain(self.step_warning(given.step.is_some())));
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
        of_extremes.unwrap_or_else(|| of_lightings.fold(own, Events::union))
    }

    fn ringing(&self, time: TimeGrid, extremes: &[Self]) -> Ringing {
        let (settings, surroundings) = (self.settings_for(self.method.tolerance()), self.surroundings());
        let is_valid = |(source, probes): &(Source, Vec<Vec2>)| {
            surroundings.check_source(source).is_ok()
                && probes.iter().all(|&probe| surroundings.is_clear(source, probe))
        };
        let of_lighting =
            |(source, probes)| Ringing::of(&Problem { source, probes, time, ..self.problem.clone() }, settings);
        let own = || {
            self.lightings(CASES_FOR_THE_RINGING).into_iter().filter(is_valid).map(of_lighting).reduce(Ringing::longest)
        };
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
    pub(crate) fn ringing_warning(&self, fields: &Fields) -> Option<String> {
        // The rough solutions of a sweep were of a few cases only.
        self.ringing
            .filter(|ringing| !ringing.has_died || ringing.outlasts(self.window) || self.variation.is_some())?;
        let left = ringing::left_at_end(&fields.scattered, ringing::can_ring(&self.problem))?;
        Some(format!(
            "the chosen window ends at {}, before the ringing has died: the scattered field is still at {:.0}% of its \
             peak; set a later `time.end`",
            with_prefix(self.window.end, "s"),
            100.0 * left
        ))
    }

    /// By what share of its peak smoothing a sampled pulse changes the scattered field.
    pub(crate) fn smoothing_error(&self) -> f64 {
        self.record.as_ref().and_then(|record| record.smoothed.band.echo_error).unwrap_or(0.0)
    }

    /// Why the tolerance is out of reach, if the band of a clean pulse was ours to choose. Noise, a jump, the sampling rate and
    /// `max_frequency` are the user's, and get a warning.
    pub(crate) fn band_shortfall(&self) -> Option<String> {
        let record = self.record.as_ref().filter(|record| record.recording().is_clean())?;
        let is_ours = matches!(record.smoothed.band.limit, BandLimit::Cost | BandLimit::Echo);
        is_ours.then(|| {
            format!(
                "the pulse has corners or faint parts beyond its band of {}, which change the echo by about {:.1e}; \
                 raise the tolerance or the limit on time, or set `max_frequency` to choose the band yourself",
                with_prefix(record.smoothed.band.cutoff, "Hz"),
                self.smoothing_error()
            )
        })
    }

    fn settings_for(&self, tolerance: f64) -> Settings {
        let mut settings = Settings::new(tolerance);
        settings.limit = self.limit;
        if let Method::Spectral { basis, .. } = self.method {
            settings.basis = basis;
        }
        settings
    }

    /// The solver gets what smoothing leaves of the tolerance, or all of it if the sum is out of reach.
    pub(crate) fn spectral_settings(&self) -> Settings {
        let (tolerance, smoothing) = (self.method.tolerance(), self.smoothing_error());
        let left =
            if smoothing < tolerance * MOST_OF_TOLERANCE.midpoint(1.0) { tolerance - smoothing } else { tolerance };
        self.settings_for(left.max(MIN_TOLERANCE.min(tolerance)))
    }
}
