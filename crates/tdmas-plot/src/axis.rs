//! What an axis measures, and the interval that it shows.

/// Larger values are drawn as this, so that differences stay finite.
const HUGE: f64 = 1e300;
/// A linear axis takes smaller values for zero.
const TINY: f64 = 1e-280;

/// A named quantity along one side of a panel or a colour bar.
#[derive(Debug, Clone)]
pub struct Axis {
    pub(crate) name: String,
    pub(crate) unit: String,
    pub(crate) takes_prefix: bool,
    pub(crate) log: bool,
    range: Option<[f64; 2]>,
}

impl Axis {
    /// A quantity whose `unit` takes a prefix to suit the data: "s" may become "ns".
    pub fn si(name: impl Into<String>, unit: &str) -> Self {
        Self { takes_prefix: !unit.is_empty(), ..Self::plain(name, unit) }
    }

    /// A quantity whose `unit` stays as it is, such as "dB", "°" or "" for none.
    pub fn plain(name: impl Into<String>, unit: &str) -> Self {
        Self { name: name.into(), unit: unit.into(), takes_prefix: false, log: false, range: None }
    }

    /// Makes the axis logarithmic. Values that are not positive then leave gaps.
    #[must_use]
    pub fn log(self) -> Self {
        Self { log: true, ..self }
    }

    /// Shows this interval and not that of the data. With `from` above `to` the axis runs backward.
    #[must_use]
    pub fn range(self, from: f64, to: f64) -> Self {
        Self { range: Some([from, to]), ..self }
    }

    /// The interval to show: the given one, or that of `values` with `margin` times its length added at each end.
    pub(crate) fn span(&self, values: impl Iterator<Item = f64>, margin: f64) -> Span {
        let unit = Span { from: 0.0, to: 1.0, log: self.log };
        let given = self.range.map(|ends| ends.map(|end| unit.coordinate(end)));
        let (from, to, margin) = match given.filter(|ends| !ends.iter().any(|end| end.is_nan())) {
            Some([from, to]) => (from, to, 0.0),
            None => match extent(values.map(|value| unit.coordinate(value))) {
                Some([low, high]) => (low, high, margin),
                None => return unit,
            },
        };
        let size = from.abs().max(to.abs());
        let pad = if self.log && (to - from).abs() < 1e-9 {
            0.5
        } else if !self.log && size < TINY {
            1.0
        } else if (to - from).abs() <= 1e-13 * size {
            0.1 * size
        } else {
            margin * (to - from)
        };
        Span { from: from - pad, to: to + pad, log: self.log }
    }
}

/// The least and the greatest of the values that are not NaN.
fn extent(values: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    let [low, high] = values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], v| [low.min(v), high.max(v)]);
    (low <= high).then_some([low, high])
}

/// An interval of coordinates that is not empty. On a logarithmic axis a value's coordinate is its log₁₀.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Span {
    pub from: f64,
    pub to: f64,
    pub log: bool,
}

impl Span {
    /// NaN if the axis cannot show `value`.
    fn coordinate(&self, value: f64) -> f64 {
        let coordinate = if self.log { value.log10() } else { value };
        if coordinate.is_finite() { coordinate.clamp(-HUGE, HUGE) } else { f64::NAN }
    }

    /// 0 at `from`, 1 at `to`, and NaN if the axis cannot show `value`.
    pub(crate) fn fraction(&self, value: f64) -> f64 {
        ((self.coordinate(value) - self.from) / (self.to - self.from)).clamp(-1e9, 1e9)
    }

    pub(crate) fn length(&self) -> f64 {
        (self.to - self.from).abs()
    }

    /// The span with the same middle and direction, and the given length.
    pub(crate) fn resized(self, length: f64) -> Self {
        let (middle, half) = (self.from.midpoint(self.to), (length / 2.0).copysign(self.to - self.from));
        Self { from: middle - half, to: middle + half, ..self }
    }
}
