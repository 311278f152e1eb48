//! How a file of samples is to be read.

/// Which column of a file holds the pulse.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum ColumnChoice {
    /// By its name in the header.
    Name(String),
    /// By its place in the file, from 1, with the times counted too.
    Number(usize),
}

/// What the user says about a file of samples. All numbers are SI and positive.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct WaveformOptions {
    /// The column of values, for a file with several.
    pub column: Option<ColumnChoice>,
    /// The time between samples, for a file without times.
    pub step: Option<f64>,
    /// Seconds per unit of the file's times.
    pub time_unit: Option<f64>,
    /// The band to keep, in place of the one that the noise and the tolerance give.
    pub max_frequency: Option<f64>,
    /// The share of its peak by which smoothing may change a clean pulse: the solver's tolerance.
    pub tolerance: f64,
}

impl WaveformOptions {
    /// Leaves everything but the tolerance to the file.
    pub const fn new(tolerance: f64) -> Self {
        Self { column: None, step: None, time_unit: None, max_frequency: None, tolerance }
    }
}
