//! What a run is expected to take, and how it tells of its progress.

/// Time and memory: what a run is expected to need, or the most that it may.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cost {
    /// Processor time on one core of a recent desktop machine, in s.
    pub seconds: f64,
    /// Peak memory, in bytes.
    pub bytes: f64,
}

impl Cost {
    /// The limit that holds unless the user sets another.
    pub const DEFAULT_LIMIT: Self = Self { seconds: 600.0, bytes: 4e9 };

    /// This work and then that: the times add, and the memory is used again.
    #[must_use]
    pub fn followed_by(self, next: Self) -> Self {
        Self { seconds: self.seconds + next.seconds, bytes: self.bytes.max(next.bytes) }
    }

    /// Whether both figures are within `limit`. A NaN is not.
    pub fn is_within(&self, limit: &Self) -> bool {
        self.seconds <= limit.seconds && self.bytes <= limit.bytes
    }
}

/// Such as `600 s of one core and 4 GB`, to two figures.
impl std::fmt::Display for Cost {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let short = |value: f64| {
            let scientific = format!("{value:.1e}");
            let plain = scientific.parse::<f64>().ok().filter(|rounded| (1e-3..1e5).contains(rounded));
            plain.map_or(scientific, |rounded| rounded.to_string())
        };
        write!(out, "{} s of one core and {} GB", short(self.seconds), short(self.bytes / 1e9))
    }
}

/// Emits a `tracing` event with target `progress` and the fields `stage`, `done` and `total`.
pub fn report_progress(stage: &str, done: usize, total: usize) {
    tracing::debug!(target: "progress", stage, done = done as u64, total = total as u64);
}
