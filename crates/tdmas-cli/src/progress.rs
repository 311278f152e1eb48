//! The library's `progress` events, shown on standard error once the work has proved to be long.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use tracing::field::{Field, Visit};
use tracing::{Event, Metadata, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use crate::console;

/// Work that ends sooner shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(400);
/// A log file gets its first line after this long. The pauses then double up to [`LONGEST_LOG_PAUSE`].
const LOG_DELAY: Duration = Duration::from_secs(2);
const LONGEST_LOG_PAUSE: Duration = Duration::from_secs(60);

#[derive(Debug, Clone, Default)]
struct Step {
    stage: String,
    done: u64,
    total: u64,
}

struct Meter {
    start: Instant,
    on_terminal: bool,
    /// The time from `start` before which nothing is shown.
    silent_until: Duration,
    /// Progress through a sweep. While there is one, it stands in for the stages of each case.
    cases: Option<Step>,
    bar: Option<ProgressBar>,
}

static METER: Mutex<Option<Meter>> = Mutex::new(None);

fn meter() -> MutexGuard<'static, Option<Meter>> {
    METER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts the clock and listens to the library, unless the user asked for quiet.
pub(crate) fn listen() {
    if console::is_quiet() {
        return;
    }
    let on_terminal = io::stderr().is_terminal() && std::env::var_os("TERM").is_some_and(|term| term != "dumb")
        || cfg!(windows) && io::stderr().is_terminal();
    let silent_until = if on_terminal { BAR_DELAY } else { LOG_DELAY };
    *meter() = Some(Meter { start: Instant::now(), on_terminal, silent_until, cases: None, bar: None });
    // This fails only if a subscriber is set already, and there is no other.
    let _ = tracing::subscriber::set_global_default(tracing_subscriber::registry().with(Listener));
}

/// Tells how many cases of a sweep are done.
pub(crate) fn cases(done: usize, total: usize) {
    if let Some(meter) = meter().as_mut() {
        let step = Step { stage: "cases".into(), done: done as u64, total: total as u64 };
        meter.cases = (done < total).then(|| step.clone());
        meter.show(step);
    }
}

/// Takes the bar off the screen until the next event.
pub(crate) fn clear() {
    if let Some(bar) = meter().as_mut().and_then(|meter| meter.bar.take()) {
        bar.finish_and_clear();
    }
}

impl Meter {
    fn show(&mut self, step: Step) {
        let elapsed = self.start.elapsed();
        if elapsed < self.silent_until {
            return;
        }
        let Step { stage, done, total } = self.cases.clone().unwrap_or(step);
        let time = console::duration(elapsed.as_secs_f64());
        if self.on_terminal {
            let bar = self.bar.get_or_insert_with(new_bar);
            bar.update(|state| {
                state.set_len(total);
                state.set_pos(done);
            });
            bar.set_prefix(stage);
            bar.set_message(time);
        } else {
            self.silent_until = elapsed + elapsed.min(LONGEST_LOG_PAUSE);
            let _ = io::stderr().write_all(format!("progress: {stage} {done}/{total} after {time}\n").as_bytes());
        }
    }
}

fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} [{bar:30}] {pos}/{len}  {msg}");
    ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "))
}

struct Listener;

impl<S: Subscriber> Layer<S> for Listener {
    fn enabled(&self, metadata: &Metadata<'_>, _: Context<'_, S>) -> bool {
        metadata.target() == "progress"
    }

    fn register_callsite(&self, metadata: &'static Metadata<'static>) -> tracing::subscriber::Interest {
        use tracing::subscriber::Interest;
        if metadata.target() == "progress" { Interest::always() } else { Interest::never() }
    }

    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let mut step = Step::default();
        event.record(&mut step);
        if let Some(meter) = meter().as_mut() {
            meter.show(step);
        }
    }
}

impl Visit for Step {
    fn record_str(&mut self, field: &Field, value: &str) {
        if field.name() == "stage" {
            self.stage = value.into();
        }
    }

    fn record_u64(&mut self, field: &Field, value: u64) {
        match field.name() {
            "done" => self.done = value,
            "total" => self.total = value,
            _ => {}
        }
    }

    fn record_debug(&mut self, _: &Field, _: &dyn std::fmt::Debug) {}
}
