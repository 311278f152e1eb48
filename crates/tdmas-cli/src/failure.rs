//! Why a command did not end with status 0.

use std::io;
use std::path::Path;

/// A message for the user, and the exit status that goes with it.
#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) status: u8,
    pub(crate) message: String,
}

pub(crate) type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    /// The exit status for anything but bad input and an inaccurate answer.
    pub(crate) const OTHER: u8 = 1;
    const INPUT: u8 = 2;
    const INACCURATE: u8 = 3;

    pub(crate) fn other(message: impl Into<String>) -> Self {
        Self { status: Self::OTHER, message: message.into() }
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self { status: Self::INPUT, message: message.into() }
    }

    /// Divergence, or a tolerance that was not reached.
    pub(crate) fn inaccurate(message: impl Into<String>) -> Self {
        Self { status: Self::INACCURATE, message: message.into() }
    }

    pub(crate) fn is_inaccurate(&self) -> bool {
        self.status == Self::INACCURATE
    }

    pub(crate) fn writing(path: &Path, error: &io::Error) -> Self {
        use io::ErrorKind::*;
        let remedy = match error.kind() {
            StorageFull | QuotaExceeded => "; the disk is full: free some space, or name another folder with --out",
            PermissionDenied | ReadOnlyFilesystem => "; name a folder that you may write to with --out",
            NotADirectory | AlreadyExists => "; --out must name a folder, and a file is in the way",
            _ => "",
        };
        Self::other(format!("cannot write {}: {error}{remedy}", path.display()))
    }

    /// Adds a line to the message.
    pub(crate) fn and(mut self, line: impl AsRef<str>) -> Self {
        self.message = format!("{}\n{}", self.message, line.as_ref());
        self
    }
}

impl From<tdmas::Error> for Failure {
    fn from(error: tdmas::Error) -> Self {
        Self { status: error.kind().exit_status(), message: error.to_string() }
    }
}
