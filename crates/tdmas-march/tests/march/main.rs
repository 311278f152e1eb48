//! The marching solver against stored and computed references.

mod faults;
mod fixtures;
mod paper;
mod scenes;
