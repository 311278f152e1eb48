//! Follows the residual of the boundary condition, and tells growth from error.

use crate::BoundaryError;

/// A residual this many times half the incident peak is divergence at any time.
const RUNAWAY: f64 = 8.0;
/// So is one that, after the pulse, is this many times the largest in the first half of the time since. Comparing with
/// half the time lets through the rise as √t that follows a pulse with a static part in TM, which levels off.
const REBOUND: f64 = 4.0;
/// The share of the residual's own peak that is negligible.
const NEGLIGIBLE: f64 = 0.01;
/// The pulse has passed when the right-hand side stays under this share of its peak.
const PASSED: f64 = 0.2;
/// The fewest samples over which the residual's envelope is taken.
const MIN_WINDOW: usize = 32;

/// The largest size in `values`, or NaN if any is.
pub(crate) fn largest(values: &[f64]) -> f64 {
    // Sizes are ordered as their bits are, with NaN above infinity.
    f64::from_bits(values.iter().map(|value| value.abs().to_bits()).max().unwrap_or(0))
}

pub(crate) struct Monitor {
    times: Vec<f64>,
    /// Half the peak of the right-hand side, the unit of what follows.
    unit: f64,
    /// The largest right-hand side at each time.
    drive: Vec<f64>,
    /// The largest residual at each time so far.
    errors: Vec<f64>,
    /// The samples that a wave takes to cross the scene and come back.
    window: usize,
    /// The first sample at which the pulse and its first echoes have passed.
    quiet: usize,
    /// For each sample so far, the largest residual up to it.
    records: Vec<f64>,
}

impl Monitor {
    /// `least_peak` stands for the peak of the `drive` if the run ends before it.
    pub(crate) fn new(times: Vec<f64>, mut drive: Vec<f64>, least_peak: f64, round_trip: usize) -> Self {
        let unit = largest(&drive).max(least_peak).max(f64::MIN_POSITIVE) / 2.0;
        drive.iter_mut().for_each(|value| *value /= unit);
        let passed = drive.iter().rposition(|&value| value > 2.0 * PASSED).unwrap_or(drive.len());
        let window = round_trip.max(MIN_WINDOW);
        Self { times, unit, drive, errors: Vec::new(), window, quiet: passed + window, records: Vec::new() }
    }

    /// The number of samples recorded.
    pub(crate) fn len(&self) -> usize {
        self.errors.len()
    }

    /// Records the next sample. If it shows divergence, the error is the time at which that began.
    pub(crate) fn record(&mut self, residual: f64) -> Result<(), f64> {
        let error = residual / self.unit;
        let record = self.records.last().map_or(error, |record| record.max(error));
        self.errors.push(error);
        self.records.push(record);
        let baseline = self.records[self.halfway()];
        if error <= RUNAWAY && error <= REBOUND * baseline { Ok(()) } else { Err(self.onset()) }
    }

    /// The sample halfway between the pulse's passing and the last, or the last if the pulse has not passed.
    fn halfway(&self) -> usize {
        let last = self.errors.len() - 1;
        last.min(last.midpoint(self.quiet))
    }

    /// If the residual ends far above where it was halfway, though under its peak, the time at which it turned.
    pub(crate) fn slow_growth(&self) -> Option<f64> {
        let start = self.errors.len().checked_sub(self.window).filter(|&start| start >= self.quiet + self.window)?;
        let (last, before) =
            (largest(&self.errors[start..]), largest(&self.errors[self.halfway() - self.window..self.halfway()]));
        let driven = largest(&self.drive[start - self.window..]);
        let grows = last > REBOUND * before && last > NEGLIGIBLE * self.records[self.quiet] && last > driven;
        grows.then(|| self.onset())
    }

    /// Goes back from the last sample for as long as the envelope keeps falling, but not to before the pulse.
    fn onset(&self) -> f64 {
        let arrival = self.drive.iter().position(|&value| value > 0.01).unwrap_or(0).min(self.errors.len() - 1);
        let errors = &self.errors[arrival..];
        let width = (errors.len() / 16).max(1);
        let envelope: Vec<f64> = errors.rchunks(width).map(largest).collect();
        let falling = envelope.windows(2).take_while(|pair| !(pair[1] > 1.2 * pair[0])).count();
        let lowest = (0..=falling).min_by(|&a, &b| envelope[a].abs().total_cmp(&envelope[b].abs())).unwrap_or(0);
        self.times[arrival + errors.len().saturating_sub(lowest * width + 1)]
    }

    pub(crate) fn into_boundary_error(self) -> BoundaryError {
        let error_db = self.errors.iter().map(|error| (20.0 * error.log10()).max(-300.0)).collect();
        BoundaryError { times: self.times, error_db }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A pulse at time 50 whose residual dies away, and a mode that grows at `rate` from 1e-9.
    fn watch(rate: f64) -> Result<Monitor, f64> {
        let pulse = |t: f64| (-((t - 50.0) / 10.0).powi(2)).exp();
        let times: Vec<f64> = (0..1000).map(f64::from).collect();
        let mut monitor = Monitor::new(times.clone(), times.iter().map(|&t| pulse(t)).collect(), 0.0, 10);
        for t in times {
            monitor.record(1e-3 * pulse(t) + 1e-4 * (-t / 30.0).exp() + 1e-9 * (rate * t).exp() * t.sin().abs())?;
        }
        Ok(monitor)
    }

    #[test]
    fn growth_is_caught_and_dated() {
        assert_eq!(watch(-0.001).unwrap().slow_growth(), None);
        // The mode overtakes the dying residual at 254 and at 138.
        assert!((200.0..350.0).contains(&watch(0.012).unwrap().slow_growth().unwrap()));
        assert!((110.0..170.0).contains(&watch(0.05).err().unwrap()));
        assert!(watch(f64::NAN).is_err());
    }
}
