//! Sampled pulses from tables of numbers.

mod band;
mod columns;
mod noise;
mod options;
mod spacing;

use tdmas_model::{Pulse, SampledPulse, Waveform};

use super::fault::percent;
use super::rounding::largest;
use super::units::with_prefix;
use super::{Fault, Remarks, decode};
use band::Limit;
pub use options::{ColumnChoice, WaveformOptions};
use spacing::Samples;

/// Signal this strong near half the sampling rate, as a share of the peak, leaves the pulse between samples in doubt.
const UNDERSAMPLED: f64 = 0.01;

/// The pulse in a file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct WaveformFile {
    /// The smooth pulse that stands for the samples, on the file's own time axis.
    pub pulse: Pulse,
    /// The times of the samples, in s and ascending.
    pub times: Vec<f64>,
    /// The samples, before any smoothing.
    pub values: Vec<f64>,
    /// What was found and assumed.
    pub remarks: Remarks,
}

impl WaveformFile {
    /// A note for a run that goes on after the record has ended. `until` is the run's end less the pulse's delay.
    pub fn padding_note(&self, name: &str, until: f64) -> Option<String> {
        let end = *self.times.last()?;
        let seconds = |time: f64| with_prefix(time, "s");
        (until > end + 1e-9 * (end - self.times[0])).then(|| {
            format!("{name}: the record ends at {}, and is padded with zeros to {}", seconds(end), seconds(until))
        })
    }
}

/// Reads the pulse in the file `name`.
pub fn read_waveform(name: &str, bytes: &[u8], options: &WaveformOptions) -> Result<WaveformFile, Fault> {
    let mut remarks = Remarks::default();
    let read = |remarks: &mut Remarks| {
        let samples = Samples::of(columns::read(&decode(bytes)?, options, remarks)?, remarks)?;
        Ok((smooth(&samples, options, remarks)?, samples))
    };
    let (pulse, Samples { times, values, .. }) = read(&mut remarks).map_err(|fault: Fault| fault.in_file(name))?;
    Ok(WaveformFile { pulse, times, values, remarks: remarks.in_file(name) })
}

fn smooth(samples: &Samples, options: &WaveformOptions, remarks: &mut Remarks) -> Result<Pulse, Fault> {
    let grid = samples.grid();
    let noise = noise::excursion(samples);
    let (cutoff, limit) = match options.max_frequency {
        Some(given) if !(given * samples.span() >= 0.5) => {
            return Err(Fault::new(format!(
                "a `max_frequency` of {} leaves nothing of a record {} long; raise it, or check the unit of the times",
                with_prefix(given, "Hz"),
                with_prefix(samples.span(), "s")
            )));
        }
        Some(given) if given * grid.step <= 0.5 => (given, Limit::Given),
        Some(_) => (0.5 / grid.step, Limit::Sampling),
        None => {
            let (cycles_per_sample, limit) = band::choose(&grid.values, options.tolerance, noise);
            (cycles_per_sample / grid.step, limit)
        }
    };
    let filtered = |cutoff: f64| match SampledPulse::new(grid.start, grid.step, &grid.values, cutoff) {
        Ok(pulse) => Ok(Waveform::new(Pulse::Sampled(pulse))),
        Err(error) => Err(Fault::new(error.to_string())),
    };
    let waveform = filtered(cutoff)?;
    let report = Report { samples, peak: largest(&samples.values), cutoff, limit, noise };
    report.on_record(remarks);
    report.on_change(&Change::of(samples, &waveform, cutoff), options.tolerance, remarks);
    if limit == Limit::Sampling && samples.is_even {
        let lower = 0.75 * cutoff;
        let near_limit = Change::of(samples, &filtered(lower)?, lower);
        if near_limit.inner.max(near_limit.largest - report.jump() / 2.0) > UNDERSAMPLED * report.peak + noise {
            remarks.warn(
                "the samples are too far apart to fix the pulse between them, and the smooth curve through them may \
                 overshoot; sample it more finely, or set `max_frequency`",
            );
        }
    }
    Ok(waveform.pulse)
}

/// How far the smooth pulse lies from the samples.
struct Change {
    largest: f64,
    /// The largest beyond the ringing of the record's ends.
    inner: f64,
    /// The root mean square, as a share of the samples' own.
    relative_rms: f64,
}

impl Change {
    fn of(samples: &Samples, waveform: &Waveform, cutoff: f64) -> Self {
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
struct Report<'a> {
    samples: &'a Samples,
    peak: f64,
    cutoff: f64,
    limit: Limit,
    noise: f64,
}

impl Report<'_> {
    fn ends(&self) -> [f64; 2] {
        [self.samples.values[0], self.samples.values[self.samples.values.len() - 1]]
    }

    /// The larger of the jumps from and to zero.
    fn jump(&self) -> f64 {
        largest(&self.ends())
    }

    fn on_record(&self, remarks: &mut Remarks) {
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

    fn on_change(&self, change: &Change, tolerance: f64, remarks: &mut Remarks) {
        let share = |size: f64| percent(size / self.peak);
        let band = with_prefix(self.cutoff, "Hz");
        let reason = match self.limit {
            Limit::Tolerance => "the tolerance".to_owned(),
            Limit::Noise => format!("noise of up to {} of the peak", share(self.noise)),
            Limit::Sampling => "the sampling rate".to_owned(),
            Limit::Given => "`max_frequency`".to_owned(),
        };
        remarks.note(format!(
            "the band is 0 to {band}, set by {reason}; smoothing changed the pulse by at most {} of its peak, and by {} rms",
            share(change.largest),
            percent(change.relative_rms)
        ));
        let explained = tolerance * self.peak + self.noise;
        if change.largest <= explained && self.jump() <= explained {
            return;
        }
        let [first, last] = self.ends().map(share);
        let has_jump = self.jump() > explained;
        if has_jump {
            remarks.warn(format!(
                "the record starts at {first} of its peak and ends at {last}, and is zero outside; these jumps are \
                 rounded off to the band of {band}, and beyond their ringing the pulse changed by at most {}; if they come from \
                 an offset, subtract it",
                share(change.inner)
            ));
        }
        if (if has_jump { change.inner } else { change.largest }) > explained {
            let remedy = match self.limit {
                Limit::Sampling => "sample its corners more finely",
                _ => "raise `max_frequency`",
            };
            remarks.warn(format!(
                "the band of {band} changes the pulse by {} of its peak, which is more than the tolerance and the \
                 noise; the results are for the smoothed pulse; to keep more of it, {remedy}",
                share(if has_jump { change.inner } else { change.largest })
            ));
        }
    }
}
