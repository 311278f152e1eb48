//! The band of a sampled pulse: as wide as its echo needs, unless that is not worth the time.

use tdmas_import::{Band, BandLimit, Echo, Recording, Spectrum, with_prefix};
use tdmas_model::{Cost, Waveform};
use tdmas_spectral::Settings;

use super::values::figures;
use crate::study::Study;

/// The share of the tolerance that smoothing may take, and the share that is sought where that is cheap: where this much
/// more band gives it, or this share of the time limit. A scene's gain is known to one digit only.
pub(super) const MOST_OF_TOLERANCE: f64 = 0.5;
const LITTLE_OF_TOLERANCE: f64 = 0.02;
const CHEAP_WIDENING: f64 = 1.3;
const CHEAP_SHARE: f64 = 2e-4;
/// The share of the time limit that frequencies beyond the pulse's own band may take: if they bring a clean pulse
/// within the tolerance, and if they cannot.
const SHARE_TO_REACH: f64 = 0.02;
const SHARE_IN_VAIN: f64 = 0.002;
/// However long the pulse's own band takes, a wider one may take this many times as long.
const LEAST_GROWTH: f64 = 4.0;
/// A band that is wider than the pulse's own gets a warning from this many seconds on.
const NOTICEABLE_SECONDS: f64 = 1.0;

/// All that bears on the band.
pub(super) struct Judge<'a> {
    pub(super) recording: &'a Recording,
    pub(super) spectrum: &'a Spectrum,
    /// One for each set of points that has a tolerance of its own.
    pub(super) echoes: &'a [Echo<'a>],
    /// What is solved, for its cost, and how many times that the whole run takes.
    pub(super) problem: &'a Study,
    pub(super) passes: f64,
    pub(super) settings: Settings,
}

impl Judge<'_> {
    /// The band with what it does to the echoes.
    pub(super) fn appraise(&self, mut band: Band) -> Band {
        let errors = self.echoes.iter().map(|echo| echo.loss(band.cutoff) + echo.doubt());
        band.echo_error = errors.reduce(f64::max).map(|error| error.min(1.0));
        band
    }

    /// The band to solve with, and a warning if it makes the run slow.
    pub(super) fn choose(&self) -> (Band, Option<String>) {
        let (mut band, tolerance) = (self.recording.first_band(), self.settings.tolerance);
        let needed = |share: f64| {
            self.echoes.iter().map(|echo| echo.cutoff_for(share * tolerance, band.cutoff)).fold(band.cutoff, f64::max)
        };
        let [enough, generous] = [MOST_OF_TOLERANCE, LITTLE_OF_TOLERANCE].map(needed);
        let limit = self.settings.limit.seconds;
        let is_cheap = generous <= CHEAP_WIDENING * enough || self.seconds(generous, CHEAP_SHARE * limit).is_some();
        let wanted = if is_cheap { generous } else { enough };
        if wanted > band.cutoff {
            let is_all = self.recording.is_even() && self.spectrum.is_full() && wanted >= self.spectrum.widest();
            (band.cutoff, band.limit) = (wanted, if is_all { BandLimit::Sampling } else { BandLimit::Echo });
        }
        let (mut band, own) = (self.appraise(band), self.spectrum.own_band());
        if band.cutoff <= own {
            return (band, None);
        }
        let reaches = self.recording.is_clean() && band.echo_error.is_some_and(|error| error <= tolerance);
        let least = self.seconds(own, limit).map_or(0.0, |seconds| (LEAST_GROWTH * seconds).min(limit / 2.0));
        let mut seconds =
            self.seconds(band.cutoff, least.max(if reaches { SHARE_TO_REACH } else { SHARE_IN_VAIN } * limit));
        if seconds.is_none() {
            let (mut low, mut high) = (own, band.cutoff);
            while high > 1.2 * low {
                let middle = (low * high).sqrt();
                match self.seconds(middle, least.max(SHARE_IN_VAIN * limit)) {
                    Some(taken) => (low, seconds) = (middle, Some(taken)),
                    None => high = middle,
                }
            }
            (band.cutoff, band.limit) = (low, BandLimit::Cost);
            band = self.appraise(band);
        }
        let slow = seconds.filter(|&seconds| seconds > NOTICEABLE_SECONDS);
        (
            band,
            slow.and_then(|seconds| {
                self.warning(band, &format!("solving takes {} s or more", figures(seconds.round())))
            }),
        )
    }

    /// A warning for a band that is far wider than the pulse's own, which has this `consequence`.
    pub(super) fn warning(&self, band: Band, consequence: &str) -> Option<String> {
        let own = self.spectrum.own_band();
        (band.cutoff > 2.0 * own).then(|| {
            let [own, used] = [own, band.cutoff].map(|cutoff| with_prefix(cutoff, "Hz"));
            format!(
                "corners, jumps, noise or faint parts of the pulse widen its band from {own} to {used}, so that \
                 {consequence}; set `max_frequency` to trade accuracy for time"
            )
        })
    }

    /// About how long the run takes with this cutoff, unless that is over `most`.
    fn seconds(&self, cutoff: f64, most: f64) -> Option<f64> {
        let waveform = Waveform { pulse: self.recording.pulse(cutoff).ok()?, ..self.problem.waveform };
        let mut settings = self.settings;
        settings.limit = Cost { seconds: most / self.passes, ..settings.limit };
        let cost = Study { waveform, ..self.problem.clone() }.solver(settings).first_cost(&self.problem.case());
        cost.ok().map(|cost| cost.seconds * self.passes)
    }
}
