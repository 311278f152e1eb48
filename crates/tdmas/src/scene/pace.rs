//! How closely the output times must follow each other to show the pulse and its echo.

use std::f64::consts::TAU;

use tdmas_import::Echo;
use tdmas_model::{LIGHT_SPEED, Pulse, Source};
use tdmas_spectral::Gain;

use super::waveform::BAND_EDGE;
use crate::study::Study;

/// Samples in a period at the top of the band: enough for a smooth plot.
const SAMPLES_PER_PERIOD: f64 = 12.0;
/// A kink has no band. Its top is the last frequency at which its spectrum, times f, has this share of its peak. The
/// samples in a period there that put one on the rise are the fewest that show it.
const STRONG_LEVEL: f64 = 0.7;
const FEWEST_FOR_KINK: f64 = 5.0;
/// A sampled pulse's front is the cutoff at which smoothing would change the echo by this share. It gets this many
/// samples in a period, which put five on a straight rise.
const FRONT_LOSS: f64 = 0.06;
const SAMPLES_PER_FRONT: f64 = 3.0;

/// The two steps behind a slow wall, as shares of its diffusion time. The field rises within about a sixth of that.
const DIFFUSED_STEPS: [f64; 2] = [0.005, 0.05];

/// Two steps, in s.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pace {
    /// One that draws a smooth curve.
    pub(crate) fine: f64,
    /// The longest whose samples still show the waveform.
    pub(crate) longest: f64,
}

impl Pace {
    /// For a scene with these `gains`, which only a pulse with a kink needs. A sampled pulse needs its `echoes`.
    pub(super) fn new(problem: &Study, gains: &[Gain], echoes: &[Echo]) -> Self {
        let top = problem.waveform.max_frequency(BAND_EDGE);
        // Each is the count of samples in a second.
        let [fine, fewest] = match &problem.waveform.pulse {
            &Pulse::DoubleExponential { alpha, beta } => {
                let by_echoes = gains.iter().map(|gain| kink_top(problem, [alpha, beta], &|f| gain.at(f)));
                let is_line = matches!(problem.source, Source::LineCurrent { .. });
                let by_incident = kink_top(problem, [alpha, beta], &|f| if is_line { f.sqrt() } else { 1.0 });
                let strong = by_echoes.fold(by_incident, f64::max);
                [SAMPLES_PER_PERIOD * strong, FEWEST_FOR_KINK * strong]
            }
            Pulse::Sampled(pulse) if !echoes.is_empty() => {
                let front = |echo: &Echo| echo.cutoff_for(FRONT_LOSS, 1e-4 * pulse.cutoff()).min(pulse.cutoff());
                let front = echoes.iter().map(front).fold(0.0, f64::max);
                [SAMPLES_PER_FRONT * front, 2.0 * front]
            }
            _ => [0.0, 2.0 * top],
        };
        Self { fine: fine.max(SAMPLES_PER_PERIOD * top).recip(), longest: fewest.recip() }
    }

    /// The same behind walls with this diffusion time.
    pub(crate) fn diffused(self, diffusion: f64) -> Self {
        Self {
            fine: self.fine.max(DIFFUSED_STEPS[0] * diffusion),
            longest: self.longest.max(DIFFUSED_STEPS[1] * diffusion),
        }
    }

    pub(super) fn finest(self, other: Self) -> Self {
        Self { fine: self.fine.min(other.fine), longest: self.longest.min(other.longest) }
    }
}

/// The top of a double exponential with these `rates`, after a filter with this `gain`.
fn kink_top(problem: &Study, rates: [f64; 2], gain: &dyn Fn(f64) -> f64) -> f64 {
    let [slow, fast] = [f64::min, f64::max].map(|pick| pick(rates[0], rates[1]) / TAU);
    let resonances = problem.curves().into_iter().map(|curve| LIGHT_SPEED / curve.length());
    let highest = 100.0 * resonances.fold(fast, f64::max);
    let frequencies = (0..).map(|index| slow / 4.0 * 1.1_f64.powi(index)).take_while(|&f| f <= highest);
    let sizes: Vec<(f64, f64)> = frequencies.map(|f| (f, f * gain(f) / (f.hypot(slow) * f.hypot(fast)))).collect();
    let peak = sizes.iter().map(|size| size.1).fold(0.0, f64::max);
    sizes.iter().rfind(|size| size.1 >= STRONG_LEVEL * peak).map_or(fast, |size| size.0)
}
