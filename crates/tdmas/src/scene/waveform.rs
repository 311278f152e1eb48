//! From the `waveform` key to w(t).

use std::sync::Arc;

use tdmas_import::{
    Band, ColumnChoice, Dimension, Fault, Recording, Remarks, WaveformFile, WaveformOptions, parse_quantity, parse_unit,
};
use tdmas_model::{ETA_0, Pulse, Waveform};

use super::files::DataFile;
use crate::format::spec;
use crate::{Error, PulseAsUsed, Series};

/// The share of the spectrum's peak that marks the top of the band in messages and defaults.
pub(crate) const BAND_EDGE: f64 = 1e-2;

/// The early-time pulse of IEC 61000-2-9: E₀k in V/m, and its rates of decay and of rise in 1/s.
const HEMP_E1: [f64; 3] = [65e3, 4e7, 6e8];
/// What messages call samples that the scene lists.
const LISTED: &str = "waveform.samples";

/// A file of samples, with the pulse that the samples alone call for.
pub(super) type SampleFile = Arc<DataFile<(Recording, Arc<WaveformFile>)>>;

/// A file of samples, and the pulse that stands for them.
#[derive(Debug, Clone)]
pub(super) struct Record {
    pub(super) file: SampleFile,
    pub(super) smoothed: Arc<WaveformFile>,
    /// The frequency in Hz up to which that pulse's echo matters, or 0 if that is not known.
    pub(super) echo_top: f64,
}

impl Record {
    pub(super) fn recording(&self) -> &Recording {
        &self.file.contents.0
    }

    /// Says so if the file's unit is not that of the `wanted` quantity. A field that no `amplitude` converts is likely a
    /// mistake, while volts and amperes are what instruments record of any quantity.
    pub(super) fn remark_on_unit(&self, wanted: Dimension, amplitude: f64, remarks: &mut Remarks) {
        use Dimension::{ElectricField, MagneticField};
        let Some(stated) = self.recording().dimension().filter(|&stated| stated != wanted) else { return };
        let fact = format!(
            "{}: the values are in {}, but this source and polarization take them as {}",
            self.file.name,
            stated.symbol(),
            wanted.symbol()
        );
        let remedy = match (stated, wanted) {
            _ if amplitude != 1.0 => return remarks.notes.push(format!("{fact}, after `amplitude`")),
            (ElectricField, MagneticField) => "for a wave with that electric field, set `amplitude` to 2.65442e-3",
            (MagneticField, ElectricField) => "for a wave with that magnetic field, set `amplitude` to 376.730",
            (ElectricField | MagneticField, _) => "set `amplitude` to convert them",
            _ => return remarks.notes.push(format!("{fact}; `amplitude` scales them")),
        };
        remarks.warnings.push(format!("{fact}; {remedy}"));
    }

    /// The same samples in another band, maybe with one more warning.
    pub(super) fn in_band(&self, band: Band, warning: Option<String>) -> Result<Self, Error> {
        let smoothed = self.recording().smoothed(band);
        let mut smoothed = smoothed.map_err(|fault| {
            Error::input(fault.to_string()).at(if self.file.name == LISTED { LISTED } else { "waveform.file.path" })
        })?;
        smoothed.remarks.warnings.extend(warning.map(|warning| format!("{}: {warning}", self.file.name)));
        Ok(Self { smoothed: Arc::new(smoothed), ..self.clone() })
    }
}

/// The samples in a file. Smoothing may change them by about `tolerance`.
fn read_samples(file: &spec::WaveformFile, tolerance: f64) -> Result<SampleFile, Error> {
    let spec::WaveformFile { path, column, step, time_unit, max_frequency, amplitude: _, delay: _ } = file;
    let mut options = WaveformOptions::new(tolerance);
    options.column = column.as_ref().map(|column| match column {
        spec::Column::Name(name) => ColumnChoice::Name(name.clone()),
        spec::Column::Number(number) => ColumnChoice::Number(*number),
    });
    options.step = *step;
    options.time_unit = match time_unit {
        None => None,
        Some(spec::TimeUnit::Seconds(seconds)) => Some(*seconds),
        Some(spec::TimeUnit::Name(unit)) => {
            Some(seconds_in(unit).map_err(|message| Error::input(message).at("waveform.file.time_unit"))?)
        }
    };
    options.max_frequency = *max_frequency;
    let read = |name: &str, bytes: &[u8]| with_first_band(Recording::read(name, bytes, &options)?);
    DataFile::read(path, "waveform.file", read).map(Arc::new)
}

fn listed_samples(samples: &spec::Samples, tolerance: f64) -> Result<SampleFile, Error> {
    let spec::Samples { values, step, times, max_frequency, amplitude: _, delay: _ } = samples;
    let mut options = WaveformOptions::new(tolerance);
    (options.step, options.max_frequency) = (*step, *max_frequency);
    let contents = Recording::from_samples(LISTED, values, times.as_deref(), &options)
        .and_then(with_first_band)
        .map_err(|fault| {
            let message = fault.to_string();
            Error::input(message.strip_prefix(LISTED).map_or(&*message, |rest| rest.trim_start_matches([':', ' '])))
                .at(LISTED)
        })?;
    // The scene's own text holds them, so they add nothing to its fingerprint.
    Ok(Arc::new(DataFile { name: LISTED.into(), digest: 0, contents }))
}

fn with_first_band(recording: Recording) -> Result<(Recording, Arc<WaveformFile>), Fault> {
    let smoothed = recording.smoothed(recording.first_band())?;
    Ok((recording, Arc::new(smoothed)))
}

/// What stands in for the pulse of a scene that has only outputs at frequencies, up to `top` in Hz. It sets no more than the
/// scale of lengths.
pub(super) fn stand_in(top: f64) -> spec::Waveform {
    let width = Waveform::new(Pulse::Gaussian { width: 1.0 }).max_frequency(BAND_EDGE) / top;
    spec::Waveform::Gaussian { width, amplitude: 1.0, delay: None }
}

/// The length of a unit of time such as "ns", or such as "10 ps".
fn seconds_in(unit: &str) -> Result<f64, String> {
    let multiple = parse_quantity(unit, Dimension::Time).ok().filter(|&seconds| seconds > 0.0);
    multiple.map_or_else(|| parse_unit(unit, Dimension::Time), Ok)
}

/// w(t), which is a `measure`, and its samples if it has any. The file is read unless it is `known` already.
pub(super) fn waveform(
    given: &spec::Waveform,
    measure: Dimension,
    tolerance: f64,
    known: Option<SampleFile>,
) -> Result<(Waveform, Option<Record>), Error> {
    let fault = |key: &str, message: &str| Error::input(message).at(format!("waveform.{}.{key}", given.key()));
    let mut record = None;
    let mut sampled = |file: SampleFile| {
        record.insert(Record { smoothed: file.contents.1.clone(), file, echo_top: 0.0 }).smoothed.pulse.clone()
    };
    let (pulse, amplitude, delay) = match *given {
        spec::Waveform::Gaussian { width, amplitude, delay } => (Pulse::Gaussian { width }, amplitude, delay),
        spec::Waveform::GaussianDerivative { width, amplitude, delay } => {
            (Pulse::GaussianDerivative { width }, amplitude, delay)
        }
        spec::Waveform::ModulatedGaussian { frequency, width, amplitude, delay } => {
            (Pulse::ModulatedGaussian { frequency, width }, amplitude, delay)
        }
        spec::Waveform::Ricker { frequency, amplitude, delay } => (Pulse::Ricker { frequency }, amplitude, delay),
        spec::Waveform::DoubleExponential { alpha, beta, amplitude, delay } => {
            if !((beta - alpha).abs() > 1e-6 * alpha) {
                let message = "equals `alpha`, so the pulse is zero; make `beta`, the rate of rise, the larger";
                return Err(fault("beta", message));
            }
            (Pulse::DoubleExponential { alpha, beta }, amplitude, Some(delay))
        }
        spec::Waveform::HempE1 { amplitude, delay } => {
            let [strength, alpha, beta] = HEMP_E1;
            let strength = match measure {
                Dimension::ElectricField => strength,
                Dimension::MagneticField => strength / ETA_0,
                _ => {
                    let message = "is a plane wave; for a line current of the same form, use a `double_exponential` \
                                   with an `alpha` of 4e7 and a `beta` of 6e8";
                    return Err(Error::input(message).at("waveform.hemp_e1"));
                }
            };
            (Pulse::DoubleExponential { alpha, beta }, strength * amplitude, Some(delay))
        }
        spec::Waveform::Samples(ref listed) => (
            sampled(known.map_or_else(|| listed_samples(listed, tolerance), Ok)?),
            listed.amplitude,
            Some(listed.delay),
        ),
        spec::Waveform::File(ref file) => {
            (sampled(known.map_or_else(|| read_samples(file, tolerance), Ok)?), file.amplitude, Some(file.delay))
        }
    };
    if !(amplitude.abs() >= 1e-30) {
        return Err(fault(
            "amplitude",
            "is zero or under 1e-30, so there is no field; leave it out for an amplitude of 1",
        ));
    }
    let mut waveform = Waveform::new(pulse);
    waveform.amplitude = amplitude;
    waveform.delay = delay.unwrap_or(waveform.delay);
    if waveform.delay.abs() * waveform.max_frequency(BAND_EDGE) > 1e10 {
        let message = "is so long beside the pulse that double precision cannot place the pulse in time; \
                       a bare number is in seconds, so write a unit, as in \"3.5 ns\"";
        return Err(fault("delay", message));
    }
    Ok((waveform, record))
}

pub(super) fn as_used(waveform: &Waveform, record: Option<&Record>, unit: &'static str) -> PulseAsUsed {
    const POINTS_PER_PERIOD: f64 = 16.0;
    let max_frequency = waveform.max_frequency(BAND_EDGE);
    let [start, end] = waveform.support(1e-4);
    let steps = ((end - start) * max_frequency * POINTS_PER_PERIOD).clamp(200.0, 20_000.0) as u32;
    let times: Vec<f64> =
        (0..=steps).map(|index| start + (end - start) * f64::from(index) / f64::from(steps)).collect();
    let samples = record.map(|record| Series {
        times: record.smoothed.times.iter().map(|time| time + waveform.delay).collect(),
        values: record.smoothed.values.iter().map(|value| value * waveform.amplitude).collect(),
    });
    let values = times.iter().map(|&time| waveform.value(time)).collect();
    PulseAsUsed { curve: Series { times, values }, samples, unit, max_frequency }
}
