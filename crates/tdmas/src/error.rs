//! Why a scene was not solved.

use std::fmt;

/// The broad cause of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The scene, or a file that it names, is wrong or too large.
    Input,
    /// The scene is valid, but the method that was asked for does not apply to it.
    Unsupported,
    /// Marching diverged, or an iteration did not converge.
    Diverged,
    /// Anything else.
    Other,
}

impl ErrorKind {
    /// The exit status of the `tdmas` command: 2 for bad input or an unsuitable method, 3 for divergence, else 1.
    pub fn exit_status(self) -> u8 {
        match self {
            Self::Input | Self::Unsupported => 2,
            Self::Diverged => 3,
            Self::Other => 1,
        }
    }
}

/// A place in the text of a scene.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Excerpt {
    pub(crate) file: String,
    pub(crate) line: usize,
    pub(crate) column: usize,
    /// The line, shortened if it is long.
    pub(crate) text: String,
    /// The characters of `text` that are at fault.
    pub(crate) marked: std::ops::Range<usize>,
}

#[derive(Debug, Clone, PartialEq)]
struct Details {
    kind: ErrorKind,
    message: String,
    key: Option<String>,
    excerpt: Option<Excerpt>,
}

/// What went wrong, where, and what to do about it.
///
/// Its `Display` form is complete: the key, the cause and the remedy, then the file, line and offending text.
#[derive(Clone, PartialEq)]
pub struct Error(Box<Details>);

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), key: None, excerpt: None }))
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    /// Blames a key, unless one is blamed already.
    pub(crate) fn at(mut self, key: impl Into<String>) -> Self {
        self.0.key.get_or_insert(key.into());
        self
    }

    /// Quotes the scene, unless it is quoted already.
    pub(crate) fn quoting(mut self, excerpt: Option<Excerpt>) -> Self {
        self.0.excerpt = self.0.excerpt.take().or(excerpt);
        self
    }

    /// Says under which circumstance the fault arose.
    pub(crate) fn during(mut self, circumstance: &str) -> Self {
        self.0.message = format!("{circumstance}: {}", self.0.message);
        self
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause and the remedy, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The path of the key at fault, such as `bodies[0].shape.circle.radius`.
    pub fn key(&self) -> Option<&str> {
        self.0.key.as_deref().filter(|key| !key.is_empty())
    }

    /// The line of the scene's text at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.line)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(key) = self.key() {
            write!(out, "{key}: ")?;
        }
        out.write_str(self.message())?;
        let Some(Excerpt { file, line, column, text, marked }) = &self.0.excerpt else { return Ok(()) };
        let gutter = " ".repeat(line.to_string().len());
        write!(out, "\n{gutter}--> {file}:{line}:{column}\n{line} | {text}\n")?;
        write!(out, "{gutter} | {}{}", " ".repeat(marked.start), "^".repeat(marked.len().max(1)))
    }
}

/// The same as `Display`, since `unwrap` and a `main` that returns an error show this form.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Error {}
