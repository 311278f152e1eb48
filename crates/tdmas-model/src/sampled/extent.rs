//! How far a sampled pulse reaches in time and in frequency, tabulated for every level.

use std::f64::consts::PI;

use super::{BELL, BELL_WIDTH, Bells, REACH, fast_length, real_spectrum};

/// The tables sample an oscillation at least four times a period, so they see at least this share of its crest.
const SEEN: f64 = 0.7;
/// How many of the highest crests are climbed in search of the peak.
const CRESTS: usize = 16;

#[derive(PartialEq)]
pub(super) struct Extent {
    /// The largest |w|.
    pub(super) peak: f64,
    rise: Approach,
    fall: Approach,
    band: Approach,
}

/// A function met from one end: each step is a size, and a place up to which the function stays under that size.
#[derive(PartialEq)]
struct Approach(Vec<(f64, f64)>);

impl Approach {
    /// From pairs of a size and the place just short of it. Steps are at least 1% apart, which bounds their number.
    fn new(sizes: impl Iterator<Item = (f64, f64)>) -> Self {
        let mut steps: Vec<(f64, f64)> = Vec::new();
        for (size, place) in sizes {
            if steps.last().is_none_or(|&(highest, _)| size > highest) {
                steps.push((1.01 * size, place));
            }
        }
        Self(steps)
    }

    fn clear_up_to(&self, level: f64) -> f64 {
        self.0[self.0.partition_point(|&(size, _)| size < level).min(self.0.len() - 1)].1
    }
}

impl Extent {
    pub(super) fn of(bells: &Bells) -> Self {
        let size_of = |window: &[f64]| window.iter().zip(&*BELL).map(|(weight, bell)| weight * bell).sum::<f64>().abs();
        let sizes: Vec<f64> = bells.padded.windows(2 * REACH).map(size_of).collect();
        let peak = peak(bells, &sizes);
        let short_of = |index: usize, side: f64| {
            (sizes[index] / (SEEN * peak), bells.start + (place(index) + side) * bells.spacing)
        };
        let rise = Approach::new((0..sizes.len()).map(|index| short_of(index, -1.0)));
        let fall = Approach::new((0..sizes.len()).rev().map(|index| short_of(index, 1.0)));
        Self { peak, rise, fall, band: band(bells, peak) }
    }

    pub(super) fn support(&self, level: f64) -> [f64; 2] {
        [self.rise.clear_up_to(level), self.fall.clear_up_to(level)]
    }

    pub(super) fn max_frequency(&self, level: f64) -> f64 {
        self.band.clear_up_to(level)
    }
}

/// The spacings from the first bell to the point that the window with this index is centred on.
fn place(index: usize) -> f64 {
    index as f64 - (REACH + 1) as f64
}

fn peak(bells: &Bells, sizes: &[f64]) -> f64 {
    // The parabola through each crest's three points ranks it.
    let mut crests: Vec<(f64, usize)> = (1..sizes.len() - 1)
        .filter(|&i| sizes[i] > sizes[i - 1] && sizes[i] >= sizes[i + 1])
        .map(|i| {
            let (slope, bend) = (sizes[i + 1] - sizes[i - 1], (sizes[i] - sizes[i - 1]) + (sizes[i] - sizes[i + 1]));
            (sizes[i] + slope * slope / (8.0 * bend), i)
        })
        .collect();
    crests.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    let climb = |&(_, index): &(f64, usize)| {
        let [mut before, mut after] = [place(index) - 1.0, place(index) + 1.0];
        for _ in 0..30 {
            let middle = before.midpoint(after);
            let [value, slope] = bells.at(middle);
            *(if value * slope > 0.0 { &mut before } else { &mut after }) = middle;
        }
        bells.at(before)[0].abs().max(sizes[index])
    };
    crests.iter().take(CRESTS).map(climb).fold(0.0, f64::max)
}

/// The size at a frequency is the larger of two shares: the spectrum's of its own peak, and that of the pulse's peak
/// which all higher frequencies can add up to. The first alone would lose a short pulse on a long offset.
fn band(bells: &Bells, peak: f64) -> Approach {
    let mut weights = bells.weights().to_vec();
    weights.resize(fast_length((2 * weights.len()).max(4096)), 0.0);
    let resolution = 1.0 / (weights.len() as f64 * bells.spacing);
    let width = BELL_WIDTH * bells.spacing;
    let bell = |k: usize| PI.sqrt() * width * (-(PI * k as f64 * resolution * width).powi(2)).exp();
    let sizes: Vec<f64> =
        real_spectrum(weights).iter().enumerate().map(|(k, bin)| bin.norm_sqr().sqrt() * bell(k)).collect();
    let highest = sizes.iter().copied().fold(0.0, f64::max);
    let mut above = 0.0;
    Approach::new(sizes.iter().enumerate().rev().map(|(k, size)| {
        above += 2.0 * size * resolution;
        ((size / (SEEN * highest)).max(above / peak), (k + 1) as f64 * resolution)
    }))
}
