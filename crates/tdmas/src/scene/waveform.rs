//! From the `waveform` key to w(t).

use std::sync::Arc;

use serde_json::Value;
use tdmas_import::{ColumnChoice, Dimension, WaveformFile, WaveformOptions, parse_quantity, parse_unit, read_waveform};
use tdmas_model::{Pulse, Waveform};

use super::files::DataFile;
use super::values::{chosen, count, number};
use crate::{Error, PulseAsUsed, Series};

/// The share of the spectrum's peak that marks the top of the band in messages and defaults.
pub(crate) const BAND_EDGE: f64 = 1e-2;

pub(super) type Record = Arc<DataFile<WaveformFile>>;

/// The samples, if the waveform comes from a file. Smoothing may change them by about `tolerance`.
pub(super) fn record(waveform: &Value, tolerance: f64) -> Result<Option<Record>, Error> {
    let Some(parameters) = waveform.get("file") else { return Ok(None) };
    let time_unit =
        parameters["time_unit"].as_str().map(seconds_in).or(parameters["time_unit"].as_f64().map(Ok)).transpose();
    let by_name = parameters["column"].as_str().map(|name| ColumnChoice::Name(name.into()));
    let mut options = WaveformOptions::new(tolerance);
    options.column = by_name.or(count(&parameters["column"]).map(ColumnChoice::Number));
    options.step = parameters["step"].as_f64();
    options.time_unit = time_unit.map_err(|message| Error::input(message).at("waveform.file.time_unit"))?;
    options.max_frequency = parameters["max_frequency"].as_f64();
    let file = DataFile::read(parameters, "waveform.file", |name, bytes| read_waveform(name, bytes, &options))?;
    Ok(Some(Arc::new(file)))
}

/// The length of a unit of time such as "ns", or such as "10 ps".
fn seconds_in(unit: &str) -> Result<f64, String> {
    let multiple = parse_quantity(unit, Dimension::Time).ok().filter(|&seconds| seconds > 0.0);
    multiple.map_or_else(|| parse_unit(unit, Dimension::Time), Ok)
}

pub(super) fn waveform(value: &Value, record: Option<&Record>) -> Result<Waveform, Error> {
    let (kind, parameters) = chosen(value);
    let fault = |key: &str, message: &str| Error::input(message).at(format!("waveform.{kind}.{key}"));
    let [width, frequency, alpha, beta, amplitude] =
        ["width", "frequency", "alpha", "beta", "amplitude"].map(|key| number(&parameters[key]));
    let pulse = match (kind, record) {
        (_, Some(record)) => record.contents.pulse.clone(),
        ("gaussian", _) => Pulse::Gaussian { width },
        ("gaussian_derivative", _) => Pulse::GaussianDerivative { width },
        ("modulated_gaussian", _) => Pulse::ModulatedGaussian { frequency, width },
        ("ricker", _) => Pulse::Ricker { frequency },
        _ if (beta - alpha).abs() > 1e-6 * alpha => Pulse::DoubleExponential { alpha, beta },
        _ => {
            return Err(fault(
                "beta",
                "equals `alpha`, so the pulse is zero; make `beta`, the rate of rise, the larger",
            ));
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
    waveform.delay = parameters["delay"].as_f64().unwrap_or(waveform.delay);
    if waveform.delay.abs() * waveform.max_frequency(BAND_EDGE) > 1e10 {
        let message = "is so long beside the pulse that double precision cannot place the pulse in time; \
                       a bare number is in seconds, so write a unit, as in \"3.5 ns\"";
        return Err(fault("delay", message));
    }
    Ok(waveform)
}

pub(super) fn as_used(waveform: &Waveform, record: Option<&Record>, unit: &'static str) -> PulseAsUsed {
    const POINTS_PER_PERIOD: f64 = 16.0;
    let max_frequency = waveform.max_frequency(BAND_EDGE);
    let [start, end] = waveform.support(1e-4);
    let steps = ((end - start) * max_frequency * POINTS_PER_PERIOD).clamp(200.0, 20_000.0) as u32;
    let times: Vec<f64> =
        (0..=steps).map(|index| start + (end - start) * f64::from(index) / f64::from(steps)).collect();
    let samples = record.map(|record| Series {
        times: record.contents.times.iter().map(|time| time + waveform.delay).collect(),
        values: record.contents.values.iter().map(|value| value * waveform.amplitude).collect(),
    });
    let values = times.iter().map(|&time| waveform.value(time)).collect();
    PulseAsUsed { curve: Series { times, values }, samples, unit, max_frequency }
}
