//! What a reader has to say about a file: a fault that stops it, or remarks that go with its result.

use std::fmt;

/// The most characters of a user's text that a message repeats.
const LONGEST_QUOTE: usize = 100;

/// Why a file was refused. Its `Display` form has the file, the line, the cause, the remedy and the offending text.
#[derive(Debug, Clone, PartialEq)]
pub struct Fault {
    message: String,
    file: Option<String>,
    /// The line's number, from 1, and its text.
    line: Option<(usize, String)>,
}

impl Fault {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), file: None, line: None }
    }

    /// Blames a line, unless one is blamed already.
    pub(super) fn on_line(mut self, number: usize, text: &str) -> Self {
        self.line.get_or_insert_with(|| (number, quote(text)));
        self
    }

    /// Blames the line with this number in the whole `text`.
    pub(super) fn on_line_of(self, number: usize, text: &str) -> Self {
        self.on_line(number, text.lines().nth(number.saturating_sub(1)).unwrap_or_default())
    }

    /// Names the file, unless it is named already.
    #[must_use]
    pub fn in_file(mut self, name: &str) -> Self {
        self.file.get_or_insert_with(|| name.to_owned());
        self
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, &self.line) {
            (Some(file), Some((number, _))) => write!(out, "{file}:{number}: ")?,
            (Some(file), None) => write!(out, "{file}: ")?,
            (None, Some((number, _))) => write!(out, "line {number}: ")?,
            (None, None) => {}
        }
        out.write_str(&self.message)?;
        self.line.iter().try_for_each(|(number, text)| write!(out, "\n{number} | {text}"))
    }
}

impl std::error::Error for Fault {}

/// What the user should know about a file that was read. Each sentence starts with the file's name.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Remarks {
    /// What was found, and what was chosen on the user's behalf.
    pub notes: Vec<String>,
    /// Reasons to doubt that the file was read as it was meant.
    pub warnings: Vec<String>,
}

impl Remarks {
    pub(super) fn note(&mut self, text: impl Into<String>) {
        self.notes.push(text.into());
    }

    pub(super) fn warn(&mut self, text: impl Into<String>) {
        self.warnings.push(text.into());
    }

    pub(super) fn append(&mut self, more: Self) {
        self.notes.extend(more.notes);
        self.warnings.extend(more.warnings);
    }

    pub(super) fn in_file(mut self, name: &str) -> Self {
        self.notes.iter_mut().chain(&mut self.warnings).for_each(|text| *text = format!("{name}: {text}"));
        self
    }
}

/// A user's text made fit for a message: short, on one line, and with nothing that a terminal would act on.
pub fn quote(text: &str) -> String {
    let harmless = |c: char| match c {
        '\t' | '\n' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    let mut characters = text.trim().chars().map(harmless);
    let mut quoted: String = characters.by_ref().take(LONGEST_QUOTE).collect();
    quoted.extend(characters.next().map(|_| '…'));
    quoted
}

/// A count with its noun, such as "no corners", "1 corner" or "3 corners".
pub(super) fn counted(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}

/// A share to two figures: as a percentage, or as a power of ten if it is small.
pub(super) fn percent(share: f64) -> String {
    match share.abs() {
        0.0 => "0".to_owned(),
        ..1e-3 => format!("{share:.1e}"),
        ..1e-2 => format!("{:.2}%", 100.0 * share),
        ..0.1 => format!("{:.1}%", 100.0 * share),
        _ => format!("{:.0}%", 100.0 * share),
    }
}
