//! Sampled pulses from tables of numbers.

use tdmas_model::Pulse;

use super::{Fault, Remarks};

/// Which column of a file holds the pulse.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum ColumnChoice {
    /// By its name in the header.
    Name(String),
    /// By its place in the file, from 1, with the times counted too.
    Number(usize),
}

/// What a scene says about its waveform file. All numbers are SI and positive.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct WaveformOptions {
    pub(crate) column: Option<ColumnChoice>,
    /// The time between samples, for a file without times.
    pub(crate) step: Option<f64>,
    /// Seconds per unit of the file's times.
    pub(crate) time_unit: Option<f64>,
    /// The band to keep, in place of the one that the noise and the tolerance give.
    pub(crate) max_frequency: Option<f64>,
    /// The share of its peak by which smoothing may change a clean pulse: the solver's tolerance.
    pub(crate) tolerance: f64,
}

/// The pulse in a file.
#[derive(Debug, Clone)]
pub(crate) struct WaveformFile {
    /// The smooth pulse that stands for the samples, on the file's own time axis.
    pub(crate) pulse: Pulse,
    /// The times of the samples, in s and ascending.
    pub(crate) times: Vec<f64>,
    /// The samples as they are in the file.
    pub(crate) values: Vec<f64>,
    pub(crate) remarks: Remarks,
}

impl WaveformFile {
    /// A note for a run that goes on after the record has ended. `until` is the run's end less the pulse's delay.
    pub(crate) fn padding_note(&self, name: &str, until: f64) -> Option<String> {
        let end = *self.times.last()?;
        let seconds = |time: f64| super::units::with_prefix(time, "s");
        (until > end + 1e-9 * (end - self.times[0])).then(|| {
            format!("{name}: the record ends at {}, and is padded with zeros to {}", seconds(end), seconds(until))
        })
    }
}

/// Reads the pulse in the file `name`.
pub(crate) fn read_waveform(name: &str, _bytes: &[u8], _options: &WaveformOptions) -> Result<WaveformFile, Fault> {
    Err(Fault::new("not built yet").in_file(name))
}
