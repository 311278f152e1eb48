//! The output times, where the scene leaves them to be chosen.

use serde_json::{Value, json};
use tdmas_geom::Vec2;
use tdmas_import::with_prefix;
use tdmas_model::{LIGHT_SPEED, Source, TimeGrid};

use super::pace::Pace;
use crate::Error;
use crate::format::spec;
use crate::study::Study;

/// The most samples that are chosen unasked, and the most that a window gets before its step is left too coarse.
const MOST_SAMPLES: f64 = 100_000.0;
const UTMOST_SAMPLES: f64 = 400_000.0;
/// The samples of a window that has to end early in any case.
const SAMPLES_IF_CUT: f64 = 20_000.0;

/// A field has come through a wall, and passed its peak or levelled off, after this many diffusion times.
const DIFFUSION_TIMES: f64 = 2.0;

/// The `time` key with all three of its numbers.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Window {
    pub(super) start: f64,
    pub(super) end: f64,
    pub(super) step: f64,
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
    /// When the pulse's front has reached every probe by every path, and when its end has.
    last_front: f64,
    last: f64,
}

impl Events {
    pub(super) fn new(problem: &Study, source: &Source, probes: &[Vec2]) -> Self {
        let waveform = &problem.waveform;
        let (start, end) = (waveform.support(1e-4)[0], waveform.support(1e-3)[1]);
        let (never, front) = (f64::INFINITY, waveform.support(0.5)[0]);
        let mut events = Self { first_incident: never, first_echo: never, last_front: -never, last: -never };
        let bounds = problem.bounds();
        let center = bounds.map_or(Vec2::ZERO, |bounds| bounds.center().to_vec2());
        // Long enough for a wave to cross the bodies and to creep once round the largest.
        let (scenario, curves) = (problem.scenario(), problem.curves());
        // The way round an open wall is along both of its faces.
        let longest = curves
            .iter()
            .map(|curve| curve.length() * if curve.ends().is_some() { 2.0 } else { 1.0 })
            .fold(0.0, f64::max);
        let ringing =
            bounds.map_or(0.0, |bounds| longest + (bounds.size().to_vec2().length() * curves.len().min(2) as f64));
        let image = |point: Vec2| problem.ground.map_or(point, |ground| ground.plane.mirror(point));
        for &probe in if probes.is_empty() { std::slice::from_ref(&center) } else { probes } {
            let direct = source.delay_at(probe);
            // With a ground, the latest single echo bounces off it on the way in and on the way out.
            let by_bodies = source.delay_at(image(center)) + ((probe - image(center)).length() + ringing) / LIGHT_SPEED;
            let latest = source.delay_at(image(probe)).max(if bounds.is_some() { by_bodies } else { direct });
            let echo = scenario.echo_delay(source, probe);
            let first_echo = start + if echo.is_finite() { echo } else { direct };
            let [last_front, last] = [front, end].map(|time| time + latest.max(direct));
            events = events.union(Self { first_incident: start + direct, first_echo, last_front, last });
        }
        events
    }

    pub(super) fn union(self, other: Self) -> Self {
        Self {
            first_incident: self.first_incident.min(other.first_incident),
            first_echo: self.first_echo.min(other.first_echo),
            last_front: self.last_front.max(other.last_front),
            last: self.last.max(other.last),
        }
    }

    /// The same with a field that takes this diffusion time to get through walls.
    pub(super) fn delayed(self, diffusion: f64) -> Self {
        Self { last: self.last + DIFFUSION_TIMES * diffusion, ..self }
    }

    /// The same with ringing that goes on `until` then.
    pub(super) fn lasting(self, until: f64) -> Self {
        Self { last: self.last.max(until), ..self }
    }
}

/// The largest of 1, 2 and 5 times a power of ten that is not above `value`.
pub(super) fn round_down(value: f64) -> f64 {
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

/// The window, a note if any of its numbers had to be chosen, and a warning if it ends early for the sake of its step.
pub(super) fn complete(
    given: spec::Time,
    pace: Pace,
    events: impl FnOnce() -> Events,
) -> (Window, Option<String>, Option<String>) {
    let spec::Time { start, end, step } = given;
    if let (Some(start), Some(end), Some(step)) = (start, end, step) {
        return (Window { start, end, step }, None, None);
    }
    let events = events();
    let fine = step.unwrap_or(round_down(pace.fine));
    // The ends fall on multiples of a given step, unless that is longer than all that happens and so must be refused.
    let unit = step.filter(|&step| step < events.last - events.first_incident).unwrap_or(10.0 * round_down(pace.fine));
    let too_early = (events.last - events.first_incident) / fine > MOST_SAMPLES;
    let skips_incident =
        start.is_none() && too_early && events.first_echo - events.first_incident > events.last - events.first_echo;
    let first = if skips_incident { events.first_echo } else { events.first_incident };
    let duration = events.last - first;
    let start = start.unwrap_or(match end {
        Some(end) if end <= first => {
            on_multiple(if end > 0.0 { (end - duration).max(0.0) } else { end - duration }, unit, f64::floor)
        }
        _ if (0.0..=duration.min(SAMPLES_IF_CUT / 2.0 * fine)).contains(&first) => 0.0,
        _ if (0.0..=duration).contains(&first) && !too_early => 0.0,
        _ => on_multiple(first, unit, f64::floor),
    });
    let whole =
        end.unwrap_or(on_multiple(if events.last > start { events.last } else { start + duration }, unit, f64::ceil));
    let mut window = Window { start, end: whole, step: fine };
    if step.is_none() && whole > start {
        window.step = round_down(fine.clamp(2.5 * (whole - start) / MOST_SAMPLES, (whole - start) / 100.0));
        let showing = round_down(pace.longest / 2.0).max(fine);
        let early = on_multiple((start + SAMPLES_IF_CUT * fine).max(2.0 * events.last_front - start), unit, f64::ceil);
        if window.step > showing {
            let fits = |end: f64, step: f64, most: f64| (end - start) / step <= most;
            if end.is_none() && !fits(whole, showing, MOST_SAMPLES) && fits(early, fine, MOST_SAMPLES) {
                (window.end, window.step) = (early, fine);
            } else if fits(whole, showing, UTMOST_SAMPLES) {
                window.step = showing;
            }
        }
    }
    let [from, length, step, until] =
        [start, window.end - start, window.step, whole].map(|time| with_prefix(time, "s"));
    let note = format!(
        "the output times were chosen to start at {from} and last {length}, in steps of {step}{}; set `time` for others",
        if skips_incident { ", which leaves out the much earlier incident pulse" } else { "" }
    );
    let warning = (window.end < whole).then(|| {
        format!(
            "the chosen window ends at {}, before the pulse and its ringing have died at about {until}: steps of {step} \
             are needed to show the echo's front, and they would be too many; set `time` to see the rest",
            with_prefix(window.end, "s")
        )
    });
    (window, (window.end > start).then_some(note), warning)
}

/// The times of the pulse itself, without its delay, whose first echoes fall in the problem's window.
pub(super) fn heard_of_pulse(problem: &Study) -> [f64; 2] {
    let (events, waveform) = (Events::new(problem, &problem.source, &problem.probes), &problem.waveform);
    let [earliest, latest] = [events.first_echo - waveform.support(1e-4)[0], events.last - waveform.support(1e-3)[1]];
    [problem.time.start - latest, problem.time.end() - earliest].map(|time| time - waveform.delay)
}

/// Grids of this `step` within the problem's window, each of at most `most` times. They cover all of it if one can, and
/// otherwise what follows each arrival of the pulse and of its echo.
pub(crate) fn active_spans(problem: &Study, step: f64, most: usize) -> Vec<TimeGrid> {
    let (start, end, longest) = (problem.time.start, problem.time.end(), (most - 1) as f64 * step);
    let of_probe = |probe: &Vec2| {
        let events = Events::new(problem, &problem.source, std::slice::from_ref(probe));
        [events.first_incident, events.first_echo].map(|arrival| (arrival - 4.0 * step).max(start))
    };
    let mut arrivals: Vec<f64> = problem.probes.iter().flat_map(of_probe).filter(|&arrival| arrival < end).collect();
    arrivals.sort_by(f64::total_cmp);
    // An arrival in the first half of a span has the second half to show its peak in.
    arrivals.dedup_by(|later, first| *later - *first < longest / 2.0 || *first + longest >= end);
    let span = |start: f64| {
        let length = longest.min(end - start);
        let steps = (length / step).ceil().max(1.0);
        TimeGrid { start, step: length / steps, count: steps as usize + 1 }
    };
    if end - start <= longest { vec![span(start)] } else { arrivals.into_iter().map(span).collect() }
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
