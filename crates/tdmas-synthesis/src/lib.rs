//! Waveforms to a tolerance, from a linear system's answers at few complex frequencies.
//!
//! A [`Responder`] answers at one frequency, on a layout of its own making. This crate knows no geometry. It chooses
//! the frequencies, fits the answers between them, sums a damped Fourier series, and asks for finer layouts until the
//! error in time is under the tolerance. The result does not depend on the number of threads.

mod band;
mod chirp;
mod curves;
mod first_sum;
mod forecast;
mod gauge;
mod history;
mod ladder;
mod lines;
mod outcome;
mod rational;
mod reception;
mod record;
mod refinement;
mod responder;
mod review;
mod sampling;
mod series;
mod sketch;
mod soundings;
mod trail;
mod window;

pub use curves::Curves;
pub use forecast::{first_effort, forecast};
pub use gauge::Gauge;
pub use history::{History, Solved, converge};
pub use lines::{Lines, at_real_frequencies, forecast_lines};
pub use outcome::{Blur, Effort, Estimate, Failure, Obstacle};
pub use reception::{Drive, Goal, Reception};
pub use record::{Record, forecast_record, record};
pub use responder::{Demand, Responder};
pub use sketch::sketch;
pub use soundings::soundings;
