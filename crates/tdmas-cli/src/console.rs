//! Text for the user. Nothing here panics on a closed pipe, as `println!` would.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::failure::{Failure, Result};
use crate::progress;

static QUIET: AtomicBool = AtomicBool::new(false);

pub(crate) fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

pub(crate) fn is_quiet() -> bool {
    QUIET.load(Ordering::Relaxed)
}

/// Prints what a command was asked for. A reader that has seen enough, such as `head`, is no fault.
pub(crate) fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::other(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints an account of finished work, whose results are in files and so do not depend on it.
pub(crate) fn report(text: &str) {
    progress::clear();
    if !is_quiet() {
        let _ = print(&harmless(text));
    }
}

pub(crate) fn note(message: &str) {
    if !is_quiet() {
        remark("note", message);
    }
}

pub(crate) fn warning(message: &str) {
    remark("warning", message);
}

pub(crate) fn error(message: &str) {
    remark("error", message);
}

fn remark(label: &str, message: &str) {
    progress::clear();
    let _ = io::stderr().write_all(harmless(&format!("{label}: {message}\n")).as_bytes());
}

/// Messages quote the user's files, whose control characters must not reach the terminal.
fn harmless(text: &str) -> String {
    text.replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), "\u{fffd}")
}

/// Three significant digits, in plain notation where that is short.
pub(crate) fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e5).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

/// A value with the SI prefix that suits it, such as `4.5 ns`.
pub(crate) fn quantity(value: f64, unit: &str) -> String {
    const PREFIXES: [(f64, &str); 9] = [
        (1e12, "T"),
        (1e9, "G"),
        (1e6, "M"),
        (1e3, "k"),
        (1.0, ""),
        (1e-3, "m"),
        (1e-6, "µ"),
        (1e-9, "n"),
        (1e-12, "p"),
    ];
    // 0.9995 rounds up to 1 at three digits.
    let (scale, prefix) = PREFIXES.into_iter().find(|(scale, _)| value.abs() >= 0.9995 * scale).unwrap_or((1.0, ""));
    format!("{} {prefix}{unit}", number(value / scale))
}

/// An elapsed time.
pub(crate) fn duration(seconds: f64) -> String {
    match seconds {
        7200.0.. => format!("{} h", number(seconds / 3600.0)),
        120.0.. => format!("{} min", number(seconds / 60.0)),
        _ => quantity(seconds, "s"),
    }
}

/// `1 probe`, `2 probes`, `3 frequencies`.
pub(crate) fn count(how_many: usize, noun: &str) -> String {
    match noun.strip_suffix('y') {
        _ if how_many == 1 => format!("1 {noun}"),
        Some(stem) => format!("{how_many} {stem}ies"),
        None => format!("{how_many} {noun}s"),
    }
}

/// Lines of a label and a text, with the texts aligned.
#[derive(Default)]
pub(crate) struct Table(pub(crate) String);

impl Table {
    pub(crate) fn row(&mut self, label: &str, text: impl AsRef<str>) {
        self.0 += &format!("{label:<10} {}\n", text.as_ref());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_take_the_prefix_that_suits_their_rounded_value() {
        let cases = [(4.5e-9, "4.5 ns"), (0.99999e-6, "1 µs"), (-0.4123, "-412 ms"), (-0.0, "0 s"), (2e-20, "2e-20 s")];
        for (value, expected) in cases {
            assert_eq!(quantity(value, "s"), expected);
        }
    }

    #[test]
    fn escape_codes_do_not_reach_the_terminal() {
        assert_eq!(harmless("a\u{1b}[2Jb\n"), "a\u{fffd}[2Jb\n");
    }
}
