//! The output times, where the scene leaves them to be chosen.

use serde_json::{Value, json};
use tdmas_geom::Vec2;
use tdmas_import::with_prefix;
use tdmas_model::{LIGHT_SPEED, Problem, Source, TimeGrid};

use super::waveform::BAND_EDGE;
use crate::Error;
use crate::format::spec;

/// Samples in a period at the top of the band: enough for a smooth plot.
const SAMPLES_PER_PERIOD: f64 = 12.0;
/// The most samples that are chosen unasked.
const MOST_SAMPLES: f64 = 100_000.0;

/// The `time` key with all three of its numbers.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Window {
    start: f64,
    pub(super) end: f64,
    step: f64,
}

impl Window {
    pub(super) fn to_json(self) -> Value {
        json!({ "start": self.start, "end": self.end, "step": self.step })
    }
}

/// When there is something to see at the probes.
#[derive(Debug, Clone, Copy)]
pub(super) struct Events {
    first_incident: f64,
    first_echo: f64,
    last: f64,
    step: f64,
}

impl Events {
    pub(super) fn new(problem: &Problem, source: &Source, probes: &[Vec2]) -> Self {
        let waveform = &problem.waveform;
        let (start, end) = (waveform.support(1e-4)[0], waveform.support(1e-3)[1]);
        let step = 1.0 / (SAMPLES_PER_PERIOD * waveform.max_frequency(BAND_EDGE));
        let mut events =
            Self { first_incident: f64::INFINITY, first_echo: f64::INFINITY, last: f64::NEG_INFINITY, step };
        let bounds = problem.bounds();
        let center = bounds.map_or(Vec2::ZERO, |bounds| bounds.center().to_vec2());
        // Long enough for a wave to cross the bodies and to creep once round the largest.
        let longest = problem.bodies.iter().map(|body| body.contour.length()).fold(0.0, f64::max);
        let ringing = bounds
            .map_or(0.0, |bounds| longest + (bounds.size().to_vec2().length() * problem.bodies.len().min(2) as f64));
        let image = |point: Vec2| problem.ground.map_or(point, |ground| ground.plane.mirror(point));
        for &probe in if probes.is_empty() { std::slice::from_ref(&center) } else { probes } {
            let direct = source.delay_at(probe);
            // With a ground, the latest single echo bounces off it on the way in and on the way out.
            let by_bodies = source.delay_at(image(center)) + ((probe - image(center)).length() + ringing) / LIGHT_SPEED;
            let latest = source.delay_at(image(probe)).max(if bounds.is_some() { by_bodies } else { direct });
            let echo = problem.echo_delay(source, probe);
            let first_echo = start + if echo.is_finite() { echo } else { direct };
            events =
                events.union(Self { first_incident: start + direct, first_echo, last: end + latest.max(direct), step });
        }
        events
    }

    pub(super) fn union(self, other: Self) -> Self {
        Self {
            first_incident: self.first_incident.min(other.first_incident),
            first_echo: self.first_echo.min(other.first_echo),
            last: self.last.max(other.last),
            step: self.step.min(other.step),
        }
    }
}

/// The largest of 1, 2 and 5 times a power of ten that is not above `value`.
fn round_down(value: f64) -> f64 {
    let text = format!("{value:e}");
    let digit = match text.as_bytes()[0] {
        b'1' => 1,
        b'2'..=b'4' => 2,
        _ => 5,
    };
    format!("{digit}e{}", text.split_once('e').map_or("0", |parts| parts.1)).parse().unwrap_or(value)
}

/// The multiple of `unit` that `round` picks, with no stray last digits.
fn on_multiple(value: f64, unit: f64, round: fn(f64) -> f64) -> f64 {
    let multiple = round(value / unit) * unit + 0.0;
    format!("{multiple:.13e}").parse().unwrap_or(multiple)
}

/// The window, and a note if any of its numbers had to be chosen.
pub(super) fn complete(given: spec::Time, events: impl FnOnce() -> Events) -> (Window, Option<String>) {
    let spec::Time { start, end, step } = given;
    if let (Some(start), Some(end), Some(step)) = (start, end, step) {
        return (Window { start, end, step }, None);
    }
    let events = events();
    let fine = step.unwrap_or(round_down(events.step));
    // The ends fall on multiples of a given step, unless that is longer than all that happens and so must be refused.
    let unit =
        step.filter(|&step| step < events.last - events.first_incident).unwrap_or(10.0 * round_down(events.step));
    let too_early = (events.last - events.first_incident) / fine > MOST_SAMPLES;
    let skips_incident =
        start.is_none() && too_early && events.first_echo - events.first_incident > events.last - events.first_echo;
    let first = if skips_incident { events.first_echo } else { events.first_incident };
    let duration = events.last - first;
    let start = start.unwrap_or(match end {
        Some(end) if end <= first => {
            on_multiple(if end > 0.0 { (end - duration).max(0.0) } else { end - duration }, unit, f64::floor)
        }
        _ if (0.0..=duration).contains(&first) => 0.0,
        _ => on_multiple(first, unit, f64::floor),
    });
    let end =
        end.unwrap_or(on_multiple(if events.last > start { events.last } else { start + duration }, unit, f64::ceil));
    let step = match step {
        Some(step) => step,
        None if end > start => round_down(fine.clamp(2.5 * (end - start) / MOST_SAMPLES, (end - start) / 100.0)),
        None => fine,
    };
    let note = format!(
        "the output times were chosen to start at {} and last {}, in steps of {}{}; set `time` for others",
        with_prefix(start, "s"),
        with_prefix(end - start, "s"),
        with_prefix(step, "s"),
        if skips_incident { ", which leaves out the much earlier incident pulse" } else { "" }
    );
    (Window { start, end, step }, (end > start).then_some(note))
}

/// The output times of a window.
pub(super) fn grid(Window { start, end, step }: Window) -> Result<TimeGrid, Error> {
    let [from, to] = [start, end].map(|time| with_prefix(time, "s"));
    if !(end >= start) {
        let message = format!("is {to}, which is before the start at {from}; a bare number is in seconds");
        return Err(Error::input(message).at("time.end"));
    }
    if end > start && step > (end - start) * (1.0 + 1e-6) {
        return Err(Error::input(format!(
            "is {}, which is longer than the window from {from} to {to}; a bare number is in seconds, so write a \
             unit, as in \"0.1 ns\"",
            with_prefix(step, "s")
        ))
        .at("time.step"));
    }
    Ok(TimeGrid::through(start, end, step))
}
