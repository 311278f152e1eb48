//! The `tdmas` binary, used as a person or a script would use it.

mod commands;
mod folders;
mod runs;
mod sandbox;
mod sweeps;
