//! What the user is told about a record, and about what smoothing did to it.

use tdmas_model::{SampledPulse, Waveform};

use super::band::{self, Band, BandLimit};
use super::spacing::Samples;
use crate::Remarks;
use crate::fault::percent;
use crate::rounding::largest;
use crate::units::with_prefix;

/// A change of the echo by more than this share of the tolerance leaves the solver too little of it.
const NOTABLE_SHARE: f64 = 0.75;

/// How far the smooth pulse lies from the samples.
pub(super) struct Change {
    pub(super) largest: f64,
    /// The largest beyond the ringing of the record's ends.
    pub(super) inner: f64,
    /// The root mean square, as a share of the samples' own.
    relative_rms: f64,
}

impl Change {
    pub(super) fn of(samples: &Samples, waveform: &Waveform, cutoff: f64) -> Self {
        let last = samples.times.len() - 1;
        let allowed = band::end_allowances(&samples.values);
        let ringing = |end: usize, time: f64| SampledPulse::ringing((time - samples.times[end]).abs() * cutoff);
        let (mut largest, mut inner, mut squares, mut energy) = (0.0_f64, 0.0_f64, 0.0, 0.0);
        for (time, value) in samples.times.iter().zip(&samples.values) {
            let change = (waveform.value(*time) - value).abs();
            largest = largest.max(change);
            if change > inner {
                inner = inner.max(change - allowed[0] * ringing(0, *time) - allowed[1] * ringing(last, *time));
            }
            squares += change * change;
            energy += value * value;
        }
        Self { largest, inner, relative_rms: (squares / energy).sqrt() }
    }
}

/// What the user is told about the record and its band.
pub(super) struct Report<'a> {
    pub(super) samples: &'a Samples,
    pub(super) peak: f64,
    pub(super) band: Band,
    pub(super) noise: f64,
}

impl Report<'_> {
    fn ends(&self) -> [f64; 2] {
        [self.samples.values[0], self.samples.values[self.samples.values.len() - 1]]
    }

    /// The larger of the jumps from and to zero.
    pub(super) fn jump(&self) -> f64 {
        largest(&self.ends())
    }

    pub(super) fn on_record(&self, remarks: &mut Remarks) {
        let Samples { times, is_even, .. } = self.samples;
        let seconds = |time: f64| with_prefix(time, "s");
        let step = self.samples.span() / (times.len() - 1) as f64;
        // A start that is zero but for rounding is shown as zero.
        let start = if times[0].abs() < 1e-3 * step { 0.0 } else { times[0] };
        let spacing = if *is_even { format!("{} apart", seconds(step)) } else { "unevenly spaced".to_owned() };
        let (count, end) = (times.len(), seconds(times[times.len() - 1]));
        remarks.note(format!(
            "{count} samples, {spacing}, from {} to {end}, with a peak of {:.4e}",
            seconds(start),
            self.peak
        ));
    }

    pub(super) fn on_change(&self, change: &Change, tolerance: f64, remarks: &mut Remarks) {
        let share = |size: f64| percent(size / self.peak);
        let band = with_prefix(self.band.cutoff, "Hz");
        let reason = match self.band.limit {
            BandLimit::Tolerance => "the tolerance".to_owned(),
            BandLimit::Noise => format!("noise of up to {} of the peak", share(self.noise)),
            BandLimit::Sampling => "the sampling rate".to_owned(),
            BandLimit::Given => "`max_frequency`".to_owned(),
            BandLimit::Echo => "its effect on the echo".to_owned(),
            BandLimit::Cost => "the time that a wider one would take".to_owned(),
        };
        remarks.note(format!(
            "the band is 0 to {band}, set by {reason}; smoothing changed the pulse by at most {} of its peak, and by {} rms",
            share(change.largest),
            percent(change.relative_rms)
        ));
        let explained = tolerance * self.peak + self.noise;
        let has_jump = self.jump() > explained;
        if has_jump {
            let [first, last] = self.ends().map(share);
            remarks.warn(format!(
                "the record starts at {first} of its peak and ends at {last}, and is zero outside; these jumps are \
                 rounded off to the band of {band}, and beyond their ringing the pulse changed by at most {}; if they come from \
                 an offset, subtract it",
                share(change.inner)
            ));
        }
        let remedy = match self.band.limit {
            BandLimit::Sampling if self.samples.is_even => "sample it more finely",
            _ => "raise `max_frequency`",
        };
        let moved = if has_jump { change.inner } else { change.largest };
        let of_echo = self.band.echo_error.filter(|&error| error > NOTABLE_SHARE * tolerance).map(percent);
        if moved > explained {
            let of_echo = of_echo.map(|error| format!(", and the echo by about {error}")).unwrap_or_default();
            remarks.warn(format!(
                "the band of {band} changes the pulse by {} of its peak, which is more than the tolerance and the \
                 noise{of_echo}; the results are for the smoothed pulse; to keep more of it, {remedy}",
                share(moved)
            ));
        } else if let Some(error) = of_echo {
            remarks.warn(format!(
                "what lies beyond the band of {band} may change the echo by about {error}, which the estimated error \
                 includes; to keep more of it, {remedy}"
            ));
        }
    }
}
