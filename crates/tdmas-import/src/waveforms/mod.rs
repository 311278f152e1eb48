//! Sampled pulses from tables and lists of numbers.

mod band;
mod columns;
mod echo;
mod listed;
mod noise;
mod options;
mod report;
mod spacing;

use tdmas_model::{Pulse, SampledPulse, Waveform};

use super::rounding::largest;
use super::units::{Dimension, with_prefix};
use super::{Fault, Remarks, decode};
pub use band::{Band, BandLimit};
pub use echo::{Echo, Spectrum};
pub use options::{ColumnChoice, WaveformOptions};
use report::{Change, Report};
use spacing::{Grid, Samples};

/// Signal this strong near half the sampling rate, as a share of the peak, leaves the pulse between samples in doubt.
const UNDERSAMPLED: f64 = 0.01;
/// Points on the steepest edge of uneven samples: for the first choice of a band, and for the pulse itself.
const POINTS_TO_CHOOSE: f64 = 16.0;
const POINTS_TO_SMOOTH: f64 = 1024.0;

/// The pulse in a file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct WaveformFile {
    /// The smooth pulse that stands for the samples, on the file's own time axis.
    pub pulse: Pulse,
    /// What it was smoothed to.
    pub band: Band,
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

/// Reads the pulse in the file `name`, in the band that the pulse alone calls for.
pub fn read_waveform(name: &str, bytes: &[u8], options: &WaveformOptions) -> Result<WaveformFile, Fault> {
    let recording = Recording::read(name, bytes, options)?;
    recording.smoothed(recording.first_band())
}

/// The samples in a file or a list, before a band is settled for them.
#[derive(Debug)]
pub struct Recording {
    name: String,
    samples: Samples,
    dimension: Option<Dimension>,
    grid: Grid,
    /// The most that noise moves a sample.
    noise: f64,
    tolerance: f64,
    first_band: Band,
    remarks: Remarks,
}

impl Recording {
    /// Reads the file `name`.
    pub fn read(name: &str, bytes: &[u8], options: &WaveformOptions) -> Result<Self, Fault> {
        let read = || {
            let mut remarks = Remarks::default();
            let text = decode(bytes)?;
            let record = columns::read(&text, options, &mut remarks)?;
            let dimension = record.dimension;
            Self::of(name, Samples::of(record, &mut remarks)?, dimension, options, remarks)
        };
        read().map_err(|fault: Fault| fault.in_file(name))
    }

    /// Treats `values` as it would those of a file. They are `options.step` apart from time 0, or at the `times`, in s.
    ///
    /// Messages start with the `name`. The options `column` and `time_unit` have no effect.
    pub fn from_samples(
        name: &str,
        values: &[f64],
        times: Option<&[f64]>,
        options: &WaveformOptions,
    ) -> Result<Self, Fault> {
        let samples = listed::samples(values, times, options.step);
        samples
            .and_then(|samples| Self::of(name, samples, None, options, Remarks::default()))
            .map_err(|fault| fault.in_file(name))
    }

    fn of(
        name: &str,
        samples: Samples,
        dimension: Option<Dimension>,
        options: &WaveformOptions,
        remarks: Remarks,
    ) -> Result<Self, Fault> {
        let (grid, noise) = (samples.grid(POINTS_TO_SMOOTH), noise::excursion(&samples));
        let first_band = first_band(&samples, &grid, noise, options)?;
        Ok(Self {
            name: name.into(),
            samples,
            dimension,
            grid,
            noise,
            tolerance: options.tolerance,
            first_band,
            remarks,
        })
    }

    /// What the values are, if the file gives them a unit.
    pub fn dimension(&self) -> Option<Dimension> {
        self.dimension
    }

    /// The band that was given, or else the one that keeps the pulse itself to the tolerance.
    pub fn first_band(&self) -> Band {
        self.first_band
    }

    /// Whether the samples give the pulse to the tolerance: noise is below it, and so is any jump at an end.
    pub fn is_clean(&self) -> bool {
        largest(&band::jumps(&self.grid.values, self.noise)).max(self.noise)
            <= self.tolerance * largest(&self.samples.values)
    }

    /// Whether the samples are evenly spaced. If not, their rate sets no limit to the band.
    pub fn is_even(&self) -> bool {
        self.samples.is_even
    }

    /// What the record holds above its noise.
    pub fn spectrum(&self) -> Spectrum {
        Spectrum::of(&self.grid, self.first_band, self.tolerance, self.noise + self.grid.doubt)
    }

    /// The pulse with frequencies above `cutoff` removed.
    pub fn pulse(&self, cutoff: f64) -> Result<Pulse, Fault> {
        let pulse = SampledPulse::new(self.grid.start, self.grid.step, &self.grid.values, cutoff);
        pulse.map(Pulse::Sampled).map_err(|error| Fault::new(error.to_string()).in_file(&self.name))
    }

    /// The pulse in this band, and all that there is to say of it.
    pub fn smoothed(&self, band: Band) -> Result<WaveformFile, Fault> {
        let Self { name, samples, noise, tolerance, .. } = self;
        let filtered = |cutoff: f64| self.pulse(cutoff).map(Waveform::new);
        let (waveform, mut remarks) = (filtered(band.cutoff)?, self.remarks.clone());
        let report = Report { samples, peak: largest(&samples.values), band, noise: *noise };
        report.on_record(&mut remarks);
        report.on_change(&Change::of(samples, &waveform, band.cutoff), *tolerance, &mut remarks);
        if band.limit == BandLimit::Sampling && samples.is_even {
            let lower = 0.75 * band.cutoff;
            let near_limit = Change::of(samples, &filtered(lower)?, lower);
            if near_limit.inner.max(near_limit.largest - report.jump() / 2.0) > UNDERSAMPLED * report.peak + noise {
                remarks.warn(
                    "the samples are too far apart to fix the pulse between them, and the smooth curve through them may \
                     overshoot; sample it more finely, or set a `max_frequency` under half the sampling rate",
                );
            }
        }
        let (times, values) = (samples.times.clone(), samples.values.clone());
        Ok(WaveformFile { pulse: waveform.pulse, band, times, values, remarks: remarks.in_file(name) })
    }
}

fn first_band(samples: &Samples, grid: &Grid, noise: f64, options: &WaveformOptions) -> Result<Band, Fault> {
    let (cutoff, limit) = match options.max_frequency {
        Some(given) if !(given * samples.span() >= 0.5) => {
            return Err(Fault::new(format!(
                "a `max_frequency` of {} leaves nothing of a record {} long; raise it, or check the unit of the times",
                with_prefix(given, "Hz"),
                with_prefix(samples.span(), "s")
            )));
        }
        Some(given) if given * grid.step <= band::NYQUIST => (given, BandLimit::Given),
        Some(_) => (band::NYQUIST / grid.step, BandLimit::Sampling),
        None => {
            let coarse = samples.grid(POINTS_TO_CHOOSE);
            let (cycles_per_sample, limit) = band::choose(&coarse.values, options.tolerance, noise);
            let is_by_grid = limit == BandLimit::Sampling && coarse.step > grid.step;
            (cycles_per_sample / coarse.step, if is_by_grid { BandLimit::Cost } else { limit })
        }
    };
    Ok(Band { cutoff, limit, echo_error: None })
}
