//! The top of a curve that is known at even times.

use tdmas_model::TimeGrid;

/// The samples that the polynomial about a crest passes through, where the curve is smooth.
const NODES: usize = 12;
/// Crests whose parabolas reach this share of the highest are climbed, up to this many.
const RIVAL_SHARE: f64 = 0.9;
const MOST_RIVALS: usize = 6;

/// A value with its sign, and its time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Crest {
    pub(super) value: f64,
    pub(super) time: f64,
}

impl Crest {
    /// The first of the largest samples.
    pub(super) fn of_samples(values: &[f64], grid: TimeGrid) -> Self {
        let samples = values.iter().zip(grid.times()).map(|(&value, time)| Self { value, time });
        samples.fold(Self { value: 0.0, time: grid.start }, Self::higher)
    }

    pub(super) fn higher(self, other: Self) -> Self {
        if other.value.abs() > self.value.abs() { other } else { self }
    }

    /// The top within a step of the sample at `index`. A curve that may have corners gets only a parabola.
    pub(super) fn interpolated(values: &[f64], grid: TimeGrid, index: usize, is_smooth: bool) -> Self {
        let count = values.len().min(if is_smooth { NODES } else { 3 });
        let first = index.saturating_sub(count / 2).min(values.len() - count);
        // Newton's form, on nodes that are one apart.
        let mut differences = values[first..first + count].to_vec();
        for level in 1..count {
            (level..count).rev().for_each(|k| differences[k] = (differences[k] - differences[k - 1]) / level as f64);
        }
        let at = |place: f64| {
            let newton = differences.iter().enumerate().rev();
            let value = newton.fold(0.0, |sum, (k, difference)| sum * (place - (first + k) as f64) + difference);
            Self { value, time: grid.start + place * grid.step }
        };
        let (mut low, mut high) = (index.saturating_sub(1) as f64, (index + 1).min(values.len() - 1) as f64);
        for _ in 0..40 {
            let (left, right) = (0.6 * low + 0.4 * high, 0.4 * low + 0.6 * high);
            if (at(left).value - at(right).value) * values[index] > 0.0 { high = right } else { low = left }
        }
        at(low.midpoint(high))
    }
}

/// The samples that may lie next to the highest point of the curve.
pub(super) fn crests(values: &[f64]) -> Vec<usize> {
    let height = |index: usize| {
        let (own, sign) = (values[index].abs(), values[index].signum());
        let [before, after] =
            [index.checked_sub(1), Some(index + 1)].map(|at| values.get(at?).map(|value| value * sign));
        let is_crest = own > 0.0 && before.is_none_or(|before| own > before) && after.is_none_or(|after| own >= after);
        let rise = before.zip(after).map_or(0.0, |(a, b)| (b - a) * ((b - a) / (8.0 * ((own - a) + (own - b)))));
        is_crest.then_some((own + rise, index))
    };
    let mut found: Vec<(f64, usize)> = (0..values.len()).filter_map(height).collect();
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    let least = found.first().map_or(0.0, |highest| RIVAL_SHARE * highest.0);
    found.into_iter().take(MOST_RIVALS).take_while(|crest| crest.0 >= least).map(|crest| crest.1).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_highest_of_several_crests_is_found_between_its_samples() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..100 {
            let grid = TimeGrid { start: -6.0 - random.f64(), step: 0.1, count: 140 };
            // Its neighbours are 2.7% lower, and a sample may be 5% under a crest.
            let wave = |t: f64| -(6.0 * t).cos() * (-t * t / 10.0).exp();
            let values: Vec<f64> = grid.times().map(wave).collect();
            let climbed = crests(&values).into_iter().map(|index| Crest::interpolated(&values, grid, index, true));
            let top = climbed.reduce(Crest::higher).unwrap();
            assert!((top.value + 1.0).abs() < 1e-6 && top.time.abs() < 1e-5, "{top:?}");
        }
    }

    #[test]
    fn a_curve_that_still_rises_peaks_at_its_end() {
        let (grid, values) = (TimeGrid { start: 1.0, step: 0.5, count: 4 }, [0.0, 1.0, 2.0, 3.0]);
        assert_eq!(crests(&values), [3]);
        let top = Crest::interpolated(&values, grid, 3, true);
        assert!((top.value - 3.0).abs() < 1e-8 && top.time <= 2.5);
    }
}
