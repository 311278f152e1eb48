//! The `tdmas` binary, used as a person or a script would use it.

mod agreement;
mod commands;
mod folders;
mod inputs;
mod releases;
mod runs;
mod sandbox;
#[cfg(unix)]
mod scripts;
mod sweeps;
mod walls;
