//! What the solver needs to know of the pulse.

use tdmas_model::{LIGHT_SPEED, Waveform};

/// The band ends where the spectrum falls to this share of its peak, as in the paper.
const BAND_LEVEL: f64 = 1e-4;
/// A narrow band ends no lower than this many times the frequency at which the spectrum is half its peak. Otherwise its
/// strongest part would be sampled as coarsely as a wide band's weakest.
const CARRIER_MARGIN: f64 = 2.5;
/// The pulse starts where it reaches this share of its peak.
const ONSET_LEVEL: f64 = 1e-7;
/// Until it reaches this share, what it causes may be neglected.
const AUDIBLE_LEVEL: f64 = 1e-4;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Band {
    /// f₀, in Hz.
    pub(crate) frequency: f64,
    /// When the pulse starts.
    pub(crate) onset: f64,
    /// When it starts to matter.
    pub(crate) audible: f64,
}

impl Band {
    pub(crate) fn new(waveform: &Waveform) -> Self {
        Self {
            frequency: waveform.max_frequency(BAND_LEVEL).max(CARRIER_MARGIN * waveform.max_frequency(0.5)),
            onset: waveform.support(ONSET_LEVEL)[0],
            audible: waveform.support(AUDIBLE_LEVEL)[0],
        }
    }

    /// 1/2f₀.
    pub(crate) fn nyquist_step(&self) -> f64 {
        0.5 / self.frequency
    }

    /// c/f₀.
    pub(crate) fn wavelength(&self) -> f64 {
        LIGHT_SPEED / self.frequency
    }
}
