//! The Bessel series of concentric circular walls, around an optional solid circle.

mod chain;
mod harmonic;
mod ring;
mod stack;
mod sum;
mod transient;

pub use harmonic::{tube_echo_width, tube_spectrum};
pub use transient::solve_scenario;
