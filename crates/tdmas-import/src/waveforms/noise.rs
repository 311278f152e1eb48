//! How much of a record is noise. Each measure sees a kind that the others miss, and none of them may
//! mistake a clean pulse's corners or a coarsely sampled oscillation for noise.

use super::spacing::Samples;
use crate::rounding::{Rounding, largest, quantile};

/// Samples in a stretch over which white noise is measured.
const STRETCH: usize = 32;
/// The median size of a normal variable, in standard deviations.
const MEDIAN_DEVIATION: f64 = 0.6745;
/// Anything rougher than this share of the peak is signal.
const LOUDEST: f64 = 0.15;
/// Values whose last digit is more than this share of the peak are not taken to be rounded.
const COARSEST_ROUNDING: f64 = 0.02;

/// The most that noise moves a sample.
pub(super) fn excursion(samples: &Samples) -> f64 {
    let peak = largest(&samples.values);
    // The largest of n normal variables is near √(2 ln n) standard deviations.
    let extreme = (2.0 * (samples.values.len() as f64).ln()).sqrt() + 1.0;
    let [usual, loudest] = white_deviations(samples, peak);
    // Steady noise is measured best where it is usual. Rounding to significant digits is far louder at the peak.
    let white = if loudest <= 4.0 * usual { 1.1 * extreme * usual } else { 3.5 * loudest };
    let baseline = baseline_deviation(&samples.values, peak);

    white.max(extreme * baseline).max(level_step(&samples.values, peak)).max(last_digit(&samples.values, peak))
}

/// The standard deviation of uncorrelated noise in the usual stretch and in the loudest. Differences of any order,
/// scaled to unit norm, give the same level for such noise, whereas a signal's fall with the order. Medians pass
/// over corners.
fn white_deviations(samples: &Samples, peak: f64) -> [f64; 2] {
    let level = |start: usize, order: usize| {
        let mut sizes: [f64; STRETCH] = std::array::from_fn(|k| difference(samples, start + k, order).abs());
        quantile(&mut sizes, 0.5) / MEDIAN_DEVIATION
    };
    let (mut levels, mut loudest) = (Vec::new(), 0.0);
    for start in (0..samples.values.len().saturating_sub(STRETCH + 7)).step_by(STRETCH) {
        let high = level(start, 8);
        if high > loudest && high <= LOUDEST * peak && high >= 0.6 * level(start + 1, 5) {
            loudest = high;
        }
        levels.push(high);
    }
    [quantile(&mut levels, 0.5).min(loudest), loudest]
}

/// The divided difference of the samples from `first` on, with its weights scaled to unit norm.
fn difference(samples: &Samples, first: usize, order: usize) -> f64 {
    let (times, values) = (&samples.times[first..=first + order], &samples.values[first..=first + order]);
    let rate = 1.0 / (times[order] - times[0]);
    let (mut sum, mut norm) = (0.0, 0.0);
    for (i, value) in values.iter().enumerate() {
        let gaps = (0..=order).filter(|&j| j != i).map(|j| (times[i] - times[j]) * rate);
        let weight = 1.0 / gaps.product::<f64>();
        sum += weight * value;
        norm += weight * weight;
    }
    sum / norm.sqrt()
}

/// The standard deviation of noise of any colour on a quiet baseline: most sixteenths of the record must wander
/// about their trend to and fro, by about the same small amount. A clean pulse's tails die away instead.
fn baseline_deviation(values: &[f64], peak: f64) -> f64 {
    const PARTS: usize = 16;
    if values.len() < PARTS * 12 {
        return 0.0;
    }
    let wander = |part: &[f64]| {
        let count = part.len() as f64;
        let places = || (0..part.len()).map(|i| i as f64 - (count - 1.0) / 2.0);
        let mean = part.iter().sum::<f64>() / count;
        let slope =
            12.0 * places().zip(part).map(|(x, value)| x * value).sum::<f64>() / (count * (count * count - 1.0));
        let rest: Vec<f64> = places().zip(part).map(|(x, value)| value - mean - slope * x).collect();
        let crossings = rest.windows(2).filter(|pair| pair[0] * pair[1] < 0.0).count();
        ((rest.iter().map(|value| value * value).sum::<f64>() / count).sqrt(), crossings >= 4)
    };
    let (mut deviations, wavers): (Vec<f64>, Vec<bool>) = values.chunks_exact(values.len() / PARTS).map(wander).unzip();
    let (least, usual) = (quantile(&mut deviations, 0.0), quantile(&mut deviations, 0.5));
    let is_steady = least >= 0.3 * usual && 2 * wavers.iter().filter(|&&wavers| wavers).count() >= PARTS;
    if is_steady && usual <= 0.06 * peak { usual } else { 0.0 }
}

/// The value of the last digit, unless the numbers look exact: those of a pulse made of a few straight lines do.
fn last_digit(values: &[f64], peak: f64) -> f64 {
    let step = Rounding::step_of(values);
    let bends = values.windows(3).filter(|v| (v[0] - 2.0 * v[1] + v[2]).abs() > 1e-3 * step).count();
    if step <= COARSEST_ROUNDING * peak && bends >= 16 { step } else { 0.0 }
}

/// The height of the stairs in a record that is sampled more finely than it is quantized.
fn level_step(values: &[f64], peak: f64) -> f64 {
    let stairs = values.windows(4).filter(|v| v[0] == v[1] && v[2] == v[3]).map(|v| (v[2] - v[1]).abs());
    let mut heights: Vec<f64> = stairs.filter(|&height| height > 0.0 && height <= peak / 8.0).collect();
    heights.sort_unstable_by(|a, b| b.total_cmp(a));
    // The very highest may be real steps.
    if heights.len() >= 12 { heights[3] } else { 0.0 }
}
