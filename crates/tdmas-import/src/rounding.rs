//! How coarsely a set of numbers was rounded when it was written.

/// The most numbers that are examined.
const EXAMINED: usize = 4000;

/// The finest writing found among some numbers, as a count of decimals and as a count of significant digits.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Rounding {
    /// The power of ten of the last digit, at most 0.
    place: i32,
    /// If the numbers were rounded to significant digits.
    digits: Option<i32>,
}

impl Rounding {
    pub(super) fn of(values: &[f64]) -> Self {
        // An odd stride, so that both coordinates of a list of points are met.
        let examined = values.iter().step_by((values.len() / EXAMINED) | 1);
        let written = examined.filter(|value| value.is_normal()).map(|value| {
            // Fourteen digits hide the binary dust of numbers such as 0.1 + 0.2.
            let text = format!("{:.13e}", value.abs());
            let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
            (mantissa.trim_end_matches('0').len() as i32 - 1, exponent.parse::<i32>().unwrap_or(0))
        });
        let written: Vec<(i32, i32)> = written.collect();
        let place = written.iter().map(|(digits, decade)| decade + 1 - digits).fold(0, i32::min);
        // With fixed decimals, only the numbers of one decade have the most digits.
        let longest = written.iter().max().copied();
        let floats =
            |&(digits, decade): &(i32, i32)| written.iter().any(|other| other.0 == digits && other.1 != decade);
        Self { place, digits: longest.filter(floats).map(|(digits, _)| digits) }
    }

    /// The gap between the numbers near `value` that could have been written.
    pub(super) fn step_at(self, value: f64) -> f64 {
        // A bare power of ten, such as a chord of 1, is the top of the decade below it.
        let leading = (value.abs().log10() - 1e-12).floor().max(-400.0) as i32;
        10.0_f64.powi(self.digits.map_or(self.place, |digits| self.place.max(leading.saturating_add(1 - digits))))
    }

    /// The widest such gap among the coordinates of some points.
    pub(super) fn step_of_points(points: &[[f64; 2]]) -> f64 {
        let axes = [0, 1].map(|axis| points.iter().map(|point| point[axis]).collect::<Vec<_>>());
        let [x, y] = axes.each_ref().map(|values| Self::of(values));
        let spans_decades = |values: &Vec<f64>| {
            let tenth = largest(values) / 10.0;
            values.iter().any(|value| value.is_normal() && value.abs() < tenth)
        };
        // Round stations such as 0.998 beside heights such as 0.0299 would pass for three significant digits.
        if x.digits.is_none() && y.digits.is_none() && axes.iter().any(spans_decades) {
            return 10.0_f64.powi(x.place.min(y.place));
        }
        Self::step_of(points.as_flattened())
    }

    /// The widest such gap among `values`.
    pub(super) fn step_of(values: &[f64]) -> f64 {
        Self::of(values).step_at(largest(values))
    }
}

/// The largest size among `values`.
pub(super) fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| largest.max(value.abs()))
}

/// The value that `share` of `values` lie below, or zero if there are none. Reorders them.
pub(super) fn quantile(values: &mut [f64], share: f64) -> f64 {
    match values.len() {
        0 => 0.0,
        count => *values.select_nth_unstable_by(((count as f64 * share) as usize).min(count - 1), f64::total_cmp).1,
    }
}
