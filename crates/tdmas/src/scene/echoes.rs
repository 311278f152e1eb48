//! Holds a scene's pulse against its echoes: their gains, the band of a sampled pulse, and the error of that band.

use tdmas_geom::Vec2;
use tdmas_import::{BandLimit, Echo, with_prefix};
use tdmas_model::{Cost, TimeGrid};
use tdmas_spectral::{Gain, MIN_TOLERANCE, Reach, Settings};

use super::band::{Judge, MOST_OF_TOLERANCE};
use super::pace::Pace;
use super::requests::Variation;
use super::waveform::Record;
use super::window::{self, Events};
use super::{Method, Scene};
use crate::Error;
use crate::format::spec;
use crate::study::Study;

/// The share of the time limit that measuring a gain may take.
const SHARE_FOR_GAIN: f64 = 3e-4;
/// The share of the tolerance that the frequencies of an echo which are not solved may add up to.
const UNSOLVED_SHARE: f64 = 0.05;
/// A map takes about this many times what a few of its points do, and this many of its rows and columns stand for all.
const MAP_PASSES: f64 = 10.0;
const MAP_LINES: usize = 5;

impl Scene {
    /// The problem at the probes, at a few points of the map and in a few cases of a sweep, each with about the times
    /// that it is wanted at. The ends of a sweep over a parameter are scenes of their own, and are not among them.
    pub(super) fn audiences(&self, given: spec::Time) -> Result<Vec<Study>, Error> {
        let problem = &self.problem;
        let (window, ..) =
            window::complete(given, self.pace, || Events::new(problem, &problem.source, &problem.probes));
        let of_probes = Study { time: window::grid(window)?, ..problem.clone() };
        let of_map = self.outputs.field_map.as_ref().map(|request| {
            let ([start, end], surroundings) = (request.time_span(), self.surroundings());
            let mut probes = request.lattice(MAP_LINES);
            probes.retain(|&point| surroundings.is_clear(&problem.source, point));
            Study { probes, time: TimeGrid { start, step: end - start, count: 2 }, ..problem.clone() }
        });
        let varies_lighting = !matches!(self.variation, None | Some(Variation::Parameter { .. }));
        let of_sweep = varies_lighting.then(|| self.sample_cases(of_probes.time)).into_iter().flatten();
        let hears = |audience: &Study| !audience.probes.is_empty() && !self.problem.is_empty();
        let of_currents = self.outputs.currents.map(|_| Study { probes: beside_curves(problem), ..of_probes.clone() });
        let all = std::iter::once(of_probes).chain(of_map).chain(of_currents).chain(of_sweep);
        Ok(all.filter(hears).flat_map(by_region).collect())
    }

    pub(super) fn measure_gains(&self, audiences: &[Study]) -> impl Iterator<Item = Gain> {
        let mut settings = self.settings_for(self.method.tolerance());
        settings.limit = Cost { seconds: SHARE_FOR_GAIN * self.limit.seconds, ..self.limit };
        audiences.iter().map(move |audience| audience.solver(settings).gain(&audience.case()))
    }

    pub(super) fn settle_band(&mut self, audiences: &[Study]) -> Result<(), Error> {
        let (Some(record), Some(first)) = (&self.record, audiences.first()) else {
            self.pace = Pace::new(&self.problem, &self.gains, &[]);
            return Ok(());
        };
        let recording = record.recording();
        let spectrum = recording.spectrum();
        let heard = audiences.iter().map(window::heard_of_pulse);
        let heard = heard.fold([f64::INFINITY, f64::NEG_INFINITY], |all, own| [all[0].min(own[0]), all[1].max(own[1])]);
        let echoes: Vec<Echo> =
            self.gains.iter().map(|gain| spectrum.echo(|frequency| gain.at(frequency), heard)).collect();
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
        let tops = echoes.iter().map(|echo| echo.top(band.cutoff, UNSOLVED_SHARE * self.method.tolerance()));
        let record = Record { echo_top: tops.fold(0.0, f64::max), ..record.in_band(band, warning)? };
        self.problem.waveform.pulse = record.smoothed.pulse.clone();
        (self.pace, self.record) = (Pace::new(&self.problem, &[], &echoes), Some(record));
        Ok(())
    }

    fn has_given_band(&self) -> bool {
        match &self.given_waveform {
            spec::Waveform::File(file) => file.max_frequency.is_some(),
            spec::Waveform::Samples(samples) => samples.max_frequency.is_some(),
            _ => false,
        }
    }

    /// By what share of its peak smoothing a sampled pulse changes the scattered field.
    pub(crate) fn smoothing_error(&self) -> f64 {
        self.record.as_ref().and_then(|record| record.smoothed.band.echo_error).unwrap_or(0.0)
    }

    /// Why the tolerance is out of reach, if the band of a clean pulse was ours to choose. Noise, a jump, the
    /// sampling rate and `max_frequency` are the user's, and get a warning.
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

    pub(crate) fn settings_for(&self, tolerance: f64) -> Settings {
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
        let mut settings = self.settings_for(left.max(MIN_TOLERANCE.min(tolerance)));
        settings.least_band = self.record.as_ref().map_or(0.0, |record| record.echo_top);
        settings
    }
}

/// One study for the probes of each region, since each has a tolerance of its own. None is for those behind perfect walls.
fn by_region(study: Study) -> Vec<Study> {
    if !study.has_walls() {
        return vec![study];
    }
    let reached = study
        .probes
        .iter()
        .zip(study.reaches(f64::INFINITY))
        .filter(|(_, reach)| !matches!(reach, Reach::Barred { .. }));
    let mut probes: Vec<(usize, Vec2)> = reached.map(|(&probe, _)| (study.walls.region_at(probe), probe)).collect();
    probes.sort_by_key(|probe| probe.0);
    let of_region =
        |same: &[(usize, Vec2)]| Study { probes: same.iter().map(|probe| probe.1).collect(), ..study.clone() };
    probes.chunk_by(|a, b| a.0 == b.0).map(of_region).collect()
}

/// Points just off the first few curves, whose field goes with the current there.
fn beside_curves(study: &Study) -> Vec<Vec2> {
    let beside = |curve: &tdmas_geom::Curve| {
        [0.13, 0.62].map(|t| curve.jet(t).position + curve.jet(t).normal() * (1e-3 * curve.length()))
    };
    let scenario = study.scenario();
    study.curves().iter().take(MAP_LINES).flat_map(beside).filter(|&point| scenario.clearance(point) > 0.0).collect()
}
