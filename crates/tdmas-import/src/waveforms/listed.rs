//! Samples that are given as lists of numbers, under the keys `values`, `times` and `step`.

use super::columns::MAX_SAMPLES;
use super::spacing::{Samples, require_signal, unusable_span};
use crate::Fault;
use crate::fault::counted;

pub(super) fn samples(values: &[f64], times: Option<&[f64]>, step: Option<f64>) -> Result<Samples, Fault> {
    let count = values.len();
    if !(2..=MAX_SAMPLES).contains(&count) {
        let remedy = if count < 2 { "give at least two".to_owned() } else { format!("keep at most {MAX_SAMPLES}") };
        return Err(Fault::new(format!("`values` has {}; {remedy}", counted(count, "sample"))));
    }
    require_finite("values", values)?;
    let (key, times, time_unit) = match (times, step) {
        (Some(times), None) => ("times", checked_times(times, count)?, 1.0),
        (None, Some(step)) if step > 0.0 => ("step", (0..count).map(|i| i as f64).collect(), step),
        (None, Some(step)) => return Err(Fault::new(format!("`step` is {step:e} s; give a positive time"))),
        (Some(_), Some(_)) => return Err(Fault::new("both `step` and `times` are given; keep only one of them")),
        (None, None) => {
            return Err(Fault::new(
                "the samples have no times; set `step` to the time between them, such as \"20 ps\", or give `times`",
            ));
        }
    };
    if let Some(span) = unusable_span(&times, time_unit) {
        return Err(Fault::new(format!(
            "the samples span {span:e} s, which is too long, or too short for their times to be told apart; check `{key}`"
        )));
    }
    require_signal(values, "give the pulse in `values`")?;
    Ok(Samples::in_order(times, time_unit, values.to_vec()))
}

/// A time may repeat, as in a file, where that is a jump or the result of rounding.
fn checked_times(times: &[f64], count: usize) -> Result<Vec<f64>, Fault> {
    if times.len() != count {
        let message =
            format!("there are {count} values and {}; give one time for each value", counted(times.len(), "time"));
        return Err(Fault::new(message));
    }
    require_finite("times", times)?;
    let fall = (1..count).find(|&i| times[i] < times[i - 1]);
    match fall.or((times[0] == times[count - 1]).then_some(1)) {
        Some(i) => Err(Fault::new(format!(
            "the times do not rise: `times[{i}]` is {:e} s, after {:e} s; give the samples in order of time",
            times[i],
            times[i - 1]
        ))),
        None => Ok(times.to_vec()),
    }
}

fn require_finite(key: &str, numbers: &[f64]) -> Result<(), Fault> {
    let fault = |i: usize| Fault::new(format!("`{key}[{i}]` is {}; give a finite number", numbers[i]));
    numbers.iter().position(|number| !number.is_finite()).map_or(Ok(()), |i| Err(fault(i)))
}
