//! Pulses from lists of numbers.

use tdmas_model::Waveform;

use super::{PLAIN, assert_says, normal, pulse};
use crate::{Recording, WaveformOptions};

#[test]
fn lists_agree_with_files() {
    let mut random = fastrand::Rng::with_seed(1);
    let cases = [(None, 0.0, 1e3, None), (Some(1.0), 0.01, 1e12, None), (Some(1.2), 0.0, 1e12, Some(2e9))];
    for (power, noise, levels, max_frequency) in cases {
        let times: Vec<f64> = (0..300).map(|i| 2e-11 * f64::from(i).powf(power.unwrap_or(1.0)) - 1e-9).collect();
        let value = |time: &f64| (-((time - 2e-9) / 5e-10).powi(2)).exp() + noise * normal(&mut random);
        let values: Vec<f64> = times.iter().map(value).map(|value| (value * levels).round() / levels).collect();
        let row = |(time, value): (&f64, &f64)| match power {
            Some(_) => format!("{time:e},{value:e}\n"),
            None => format!("{value:e}\n"),
        };
        let options = WaveformOptions { step: power.is_none().then_some(2e-11), max_frequency, ..PLAIN };
        let file = pulse(&times.iter().zip(&values).map(row).collect::<String>(), &options);
        let recording = Recording::from_samples("f", &values, power.map(|_| &times[..]), &options).unwrap();
        let list = recording.smoothed(recording.first_band()).unwrap();
        assert_eq!((list.band, &list.times, &list.values), (file.band, &file.times, &file.values));
        assert_eq!(list.remarks, file.remarks);
        let [list, file] = [list, file].map(|read| Waveform::new(read.pulse));
        assert!(times.iter().all(|&time| list.value(time) == file.value(time)) && list.peak() > 0.9);
    }
}

#[test]
fn faults_speak_of_keys() {
    let refuses = |values: &[f64], times: Option<&[f64]>, step: Option<f64>, part: &str| {
        let options = WaveformOptions { step, ..PLAIN };
        let fault = Recording::from_samples("samples", values, times, &options).unwrap_err().to_string();
        assert_says(&fault, part);
        assert!(fault.starts_with("samples: ") && !["line", "column", "file"].iter().any(|word| fault.contains(word)));
    };
    let (values, step) = ([0.0, 1.0, 0.0], Some(1e-9));
    refuses(&[], None, step, "has no samples");
    refuses(&[1.0], None, step, "give at least two");
    refuses(&[0.0; 3], None, step, "every sample is zero");
    refuses(&[0.0, 1e200], None, step, "scale the values");
    refuses(&[0.0, f64::NAN], None, step, "`values[1]` is NaN");
    refuses(&values, Some(&[0.0, 1e-9]), None, "3 values and 2 times");
    refuses(&values, Some(&[0.0, 2e-9, 1e-9]), None, "do not rise: `times[2]`");
    refuses(&values, Some(&[1e-9; 3]), None, "do not rise: `times[1]`");
    refuses(&values, Some(&[0.0, 1e-9, f64::INFINITY]), None, "`times[2]` is inf");
    refuses(&values, Some(&[0.0, 1e-9, 2e-9]), step, "both `step` and `times`");
    refuses(&values, None, None, "have no times");
    refuses(&values, None, Some(f64::NAN), "give a positive time");
    refuses(&values, None, Some(1e300), "check `step`");
}
