//! What is sent, what is listened to, and how errors are measured there.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64;
use tdmas_model::{Cost, Waveform};

/// How accurate the waveforms must be, and how much they may cost.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Goal {
    /// The largest error in each group of outputs, relative to its largest value.
    pub tolerance: f64,
    /// Work that is expected to cost more is refused, and refinement stops short of it.
    pub limit: Cost,
}

impl Goal {
    /// A goal with both of its parts.
    pub fn new(tolerance: f64, limit: Cost) -> Self {
        Self { tolerance, limit }
    }
}

/// The signal that multiplies every answer.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Drive {
    /// The pulse.
    pub waveform: Waveform,
    /// If given, the drive is the pulse's rate of change times this.
    pub of_rate: Option<f64>,
    /// After a kink in the pulse the outputs start as this power of the time.
    pub onset: f64,
    /// The series goes up to this angular frequency at least. A part of the pulse that is faint, that the system
    /// magnifies and that lies beyond a gap in the spectrum would otherwise go unseen.
    pub least_top: f64,
    /// If positive, every output has passed a filter like exp(−√(sτ)), with this τ in s. The band then ends far below the
    /// pulse's, and the outputs may still be growing as exp(−τ/4t) when the window ends.
    pub diffusion: f64,
}

impl Drive {
    /// The pulse itself.
    pub fn new(waveform: Waveform) -> Self {
        Self { waveform, of_rate: None, onset: 1.0, least_top: 0.0, diffusion: 0.0 }
    }

    /// What multiplies the pulse's spectrum.
    pub(crate) fn factor(&self, s: Complex64) -> Complex64 {
        self.of_rate.map_or(Complex64::ONE, |factor| s * factor)
    }

    /// The angular frequency above which the diffusion leaves under `level` of the strongest term, at this damping.
    pub(crate) fn diffused_top(&self, damping: f64, level: f64) -> f64 {
        let (waveform, origin) = (&self.waveform, self.waveform.support(0.5)[0]);
        let highest = (TAU * waveform.max_frequency(level)).max(damping);
        let rising =
            std::iter::successors(Some(damping), |omega| Some(1.1 * omega)).take_while(|&omega| omega <= highest);
        // A narrow band may lie between those. The power of sτ allows for what the rest of the scene does to the spectrum.
        let log_size = |omega: f64| {
            let (s, depth) = (Complex64::new(damping, omega), (Complex64::new(damping, omega) * self.diffusion).sqrt());
            (
                omega,
                (waveform.spectrum(s, origin) * self.factor(s)).norm().ln() + 3.0 * (1.0 + depth.norm()).ln()
                    - depth.re,
            )
        };
        let sizes: Vec<(f64, f64)> = rising.chain([TAU * waveform.max_frequency(0.9)]).map(log_size).collect();
        let least = sizes.iter().map(|size| size.1).fold(f64::NEG_INFINITY, f64::max) + level.ln();
        let last = sizes.iter().filter(|size| size.1 >= least).map(|size| size.0).fold(damping, f64::max);
        if last >= TAU * waveform.max_frequency(0.9) && waveform.kink().is_none() { highest } else { 1.1 * last }
    }

    /// About the largest value of the drive.
    pub(crate) fn peak(&self) -> f64 {
        self.waveform.peak() * self.factor((TAU * self.waveform.max_frequency(0.3)).into()).norm()
    }
}

/// What is known of the outputs before any is computed. All times are in s, and count from the drive's own.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Reception {
    /// Consecutive outputs that share one tolerance. Together they are all outputs, in order.
    pub groups: Vec<Range<usize>>,
    /// For each output, whether it is of a second kind, whose errors count half and against its own peak.
    pub is_secondary: Vec<bool>,
    /// The share of the other outputs' peak below which that peak is not taken.
    pub secondary_floor: f64,
    /// No output responds sooner. The responder takes this delay out of its answers.
    pub earliest: f64,
    /// For each output, about how much later than that it first responds.
    pub lags: Vec<f64>,
    /// Every first echo has begun by then.
    pub latest: f64,
    /// About how long one output's strong echoes go on arriving.
    pub spread: f64,
    /// A generous guess at the largest output, over the largest drive.
    pub gain: f64,
    /// Whether a record keeps its curves even if there are several groups.
    pub keeps_curves: bool,
    /// For each group, its peaks in another part of the record, or nothing. Errors are relative to those too.
    pub(crate) known_peaks: Vec<Peaks>,
}

/// The largest values of one group's two kinds of output.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Peaks {
    pub(crate) primary: f64,
    pub(crate) secondary: f64,
}

impl Reception {
    /// Groups of outputs of one kind, which respond at once and briefly.
    pub fn new(groups: Vec<Range<usize>>) -> Self {
        let outputs = groups.last().map_or(0, |group| group.end);
        let (is_secondary, lags) = (vec![false; outputs], vec![0.0; outputs]);
        Self {
            groups,
            is_secondary,
            secondary_floor: 1e-3,
            earliest: 0.0,
            lags,
            latest: 0.0,
            spread: 0.0,
            gain: 1.0,
            keeps_curves: false,
            known_peaks: Vec::new(),
        }
    }

    pub(crate) fn outputs(&self) -> usize {
        self.lags.len()
    }

    /// For each group the largest of `size`, which is given an output's index.
    pub(crate) fn peaks(&self, size: impl Fn(usize) -> f64) -> Vec<Peaks> {
        let of_group = |group: &Range<usize>| {
            group.clone().fold(Peaks::default(), |peaks, output| match self.is_secondary[output] {
                false => Peaks { primary: peaks.primary.max(size(output)), ..peaks },
                true => Peaks { secondary: peaks.secondary.max(size(output)), ..peaks },
            })
        };
        self.groups.iter().map(of_group).collect()
    }

    /// For each output, what its errors are divided by, given the `fields` of the groups.
    pub(crate) fn scales(&self, fields: &[Peaks]) -> Vec<f64> {
        let of_group = |(index, (group, field)): (usize, (&Range<usize>, &Peaks))| {
            let known = self.known_peaks.get(index).copied().unwrap_or_default();
            let primary = field.primary.max(known.primary);
            let secondary = 2.0 * field.secondary.max(known.secondary).max(self.secondary_floor * primary);
            group.clone().map(move |output| if self.is_secondary[output] { secondary } else { primary })
        };
        self.groups.iter().zip(fields).enumerate().flat_map(of_group).collect()
    }

    /// For each group the largest of `error` over the output's scale.
    pub(crate) fn relative(&self, scales: &[f64], error: impl Fn(usize) -> f64) -> Vec<f64> {
        let of_output = |output: usize| ratio(error(output), scales[output]);
        self.groups.iter().map(|group| group.clone().map(of_output).fold(0.0, f64::max)).collect()
    }
}

/// A quotient in which no error counts as none, even where there is no field.
pub(crate) fn ratio(error: f64, scale: f64) -> f64 {
    if error == 0.0 { 0.0 } else { error / scale }
}

/// |z|, without the care for overflow that makes `norm` slow.
pub(crate) fn size(value: Complex64) -> f64 {
    value.norm_sqr().sqrt()
}

pub(crate) fn total(terms: &[Complex64]) -> f64 {
    terms.iter().copied().map(size).sum()
}

pub(crate) fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |peak, value| if value.abs() > peak { value.abs() } else { peak })
}
