//! Waveforms to a tolerance, from a linear system's answers at few complex frequencies.
//!
//! A [`Responder`] answers at one frequency, on a layout of its own making. This crate knows no geometry. It chooses
//! the frequencies, fits the answers between them, sums a damped Fourier series, and asks for finer layouts until the
//! error in time is under the tolerance. The result does not depend on the number of threads.

mod band;
mod chirp;
mod history;
mod ladder;
mod lines;
mod outcome;
mod rational;
mod reception;
mod responder;
mod review;
mod sampling;
mod series;
mod window;

pub use history::{History, Solved, converge, forecast, sketch};
pub use lines::{Lines, at_real_frequencies};
pub use outcome::{Blur, Effort, Estimate, Failure, Obstacle};
pub use reception::{Drive, Goal, Reception};
pub use responder::{Demand, Responder};
