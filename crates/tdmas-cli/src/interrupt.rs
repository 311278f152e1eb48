//! Ctrl-C: remove the unfinished files, say what is left, and stop.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::console;
use crate::failure::Failure;

/// What an interruption has to deal with. It waits for whoever holds this.
pub(crate) struct Unfinished {
    /// Files under temporary names.
    pub(crate) files: Vec<PathBuf>,
    /// How to carry on, if anything is kept.
    pub(crate) advice: Option<String>,
    /// Once the results are in place it is too late to interrupt.
    pub(crate) delivered: bool,
}

static UNFINISHED: Mutex<Unfinished> = Mutex::new(Unfinished { files: Vec::new(), advice: None, delivered: false });

pub(crate) fn unfinished() -> MutexGuard<'static, Unfinished> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn watch() {
    // Without a handler Ctrl-C acts as a kill does, which the output folder survives too.
    let _ = ctrlc::set_handler(|| {
        let unfinished = unfinished();
        if unfinished.delivered {
            return;
        }
        for file in &unfinished.files {
            let _ = std::fs::remove_file(file);
        }
        let advice = unfinished.advice.as_ref().map(|advice| format!("\n{advice}")).unwrap_or_default();
        console::error(&format!("interrupted; earlier results are untouched{advice}"));
        std::process::exit(Failure::OTHER.into());
    });
}
