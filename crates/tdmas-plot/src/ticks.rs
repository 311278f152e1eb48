//! Where an axis is marked, and what the marks and its caption say.

use crate::axis::{Axis, Span};
use crate::font::{SMALL, text_width};
use crate::units::{number, power_of_ten, prefix, prefix_exponent, si, with_minus};

#[derive(Debug)]
pub(crate) struct Tick {
    /// How far along the axis it is, from 0 to 1.
    pub at: f64,
    /// Empty for a minor tick.
    pub label: String,
}

#[derive(Debug)]
pub(crate) struct Ticks {
    pub marks: Vec<Tick>,
    /// The quantity with its unit, such as "Time (ns)".
    pub caption: String,
}

impl Ticks {
    /// About `count` labelled ticks at most. The unit suits values of at least `least_magnitude`.
    pub(crate) fn new(axis: &Axis, span: Span, count: f64, least_magnitude: f64) -> Self {
        let count = count.max(2.5);
        if span.log && span.length() > 0.8 {
            logarithmic(axis, span, count)
        } else {
            linear(axis, span, count, least_magnitude)
        }
    }

    /// Ticks whose labels fit side by side in `length`.
    pub(crate) fn across(axis: &Axis, span: Span, length: f64, least_magnitude: f64) -> Self {
        let pitch = Self::new(axis, span, length / 44.0, least_magnitude).widest_label() + 14.0;
        Self::new(axis, span, length / pitch.max(44.0), least_magnitude)
    }

    pub(crate) fn labelled(&self) -> impl Iterator<Item = &Tick> {
        self.marks.iter().filter(|tick| !tick.label.is_empty())
    }

    pub(crate) fn widest_label(&self) -> f64 {
        self.labelled().map(|tick| text_width(&tick.label, SMALL)).fold(0.0, f64::max)
    }
}

fn caption(name: &str, unit: &str) -> String {
    if unit.is_empty() { name.into() } else { format!("{name} ({unit})") }
}

/// The least of 1, 2 and 5 times a power of ten that is not under `least`.
pub fn round_up(least: f64) -> f64 {
    let decade = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].map(|factor| factor * decade).into_iter().find(|step| *step >= least).unwrap_or(10.0 * decade)
}

fn linear(axis: &Axis, span: Span, count: f64, least_magnitude: f64) -> Ticks {
    let [from, to] = [span.from, span.to].map(|end| if span.log { 10f64.powf(end.clamp(-280.0, 300.0)) } else { end });
    let (low, high) = (from.min(to), from.max(to));
    if !(high > low) {
        return Ticks { marks: Vec::new(), caption: caption(&axis.name, &axis.unit) };
    }
    let least_step = (high - low) / count;
    let angles = [15.0, 30.0, 45.0, 90.0].into_iter().filter(|_| axis.unit == "°" && least_step > 10.0);
    let step = angles.into_iter().find(|step| *step >= least_step).unwrap_or_else(|| round_up(least_step));
    // One label gives no scale, and two give a poor one, so a slightly tighter step is better than that.
    let labels = (high / step).floor() - (low / step).ceil() + 1.0;
    let step = if labels < 3.0 { round_up(least_step * if labels < 2.0 { 0.5 } else { 0.8 }) } else { step };

    // A narrow interval far from zero would need long labels, so they count from a round value in it.
    let is_remote = low.abs().max(high.abs()) > 1e5 * step;
    let offset = if is_remote { (low.midpoint(high) / (10.0 * step)).round() * 10.0 * step } else { 0.0 };
    let (low, high) = (low - offset, high - offset);
    let name = if is_remote {
        let digits = (offset.abs() / step).log10() as usize;
        let rounded: f64 = format!("{:.digits$e}", offset.abs()).parse().unwrap_or(offset);
        let amount = if (1e-3..1e9).contains(&rounded) { rounded.to_string() } else { format!("{rounded:e}") };
        let sign = if offset > 0.0 { '−' } else { '+' };
        format!("{} {sign} {amount} {}", axis.name, axis.unit).trim_end().to_owned()
    } else {
        axis.name.clone()
    };

    let magnitude = low.abs().max(high.abs()).max(least_magnitude);
    let exponent = if axis.takes_prefix || !(1e-2..1e5).contains(&magnitude) { prefix_exponent(magnitude) } else { 0 };
    let unit = match prefix(exponent) {
        Some(prefix) if axis.takes_prefix || exponent == 0 => format!("{prefix}{}", axis.unit),
        _ => format!("{} {}", power_of_ten(exponent), axis.unit).trim_end().to_owned(),
    };
    let scale = 10f64.powi(exponent);
    let decimals = (-(step / scale).log10() - 1e-9).ceil().max(0.0) as usize;
    let marks = ((low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64).map(|index| {
        let value = index as f64 * step;
        let label = if index == 0 { "0".into() } else { with_minus(&format!("{:.decimals$}", value / scale)) };
        Tick { at: span.fraction(value + offset).clamp(0.0, 1.0), label }
    });
    Ticks { marks: marks.collect(), caption: caption(&name, &unit) }
}

fn logarithmic(axis: &Axis, span: Span, count: f64) -> Ticks {
    let (low, high) = (span.from.min(span.to), span.from.max(span.to));
    let stride = round_up((span.length() / count).max(1.0)) as i32;
    let is_short = span.length() < 2.0;
    let is_ordinary = low > -3.0 && high < 5.0;
    let mut marks = Vec::new();
    for decade in low.floor() as i32..=high.ceil() as i32 {
        for digit in 1..=if stride == 1 { 9 } else { 1 } {
            let value = f64::from(digit) * 10f64.powi(decade);
            let is_major = if digit == 1 { decade % stride == 0 } else { is_short && matches!(digit, 2 | 5) };
            let label = match digit {
                _ if !is_major => String::new(),
                _ if axis.takes_prefix => si(value, &axis.unit),
                _ if is_ordinary => number(value),
                1 => power_of_ten(decade),
                _ => format!("{digit}×{}", power_of_ten(decade)),
            };
            let at = span.fraction(value);
            if (-1e-9..=1.0 + 1e-9).contains(&at) && (is_major || stride <= 5) {
                marks.push(Tick { at, label });
            }
        }
    }
    Ticks { marks, caption: caption(&axis.name, if axis.takes_prefix { "" } else { &axis.unit }) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(axis: &Axis, low: f64, high: f64) -> (String, Vec<String>) {
        let ticks = Ticks::new(axis, axis.span([low, high].into_iter(), 0.0), 5.0, 0.0);
        (ticks.caption.clone(), ticks.labelled().map(|tick| tick.label.clone()).collect())
    }

    #[test]
    fn labels_are_round_and_units_suit_the_data() {
        for (axis, low, high, expected) in [
            (Axis::si("t", "s"), 0.0, 15e-9, "t (ns): 0 5 10 15"),
            (Axis::si("x", "m"), -0.9, 0.9, "x (m): −0.5 0 0.5"),
            (Axis::si("x", "m"), 1e6 - 0.5, 1e6 + 0.5, "x − 1000000 m (m): −0.4 −0.2 0 0.2 0.4"),
            (Axis::si("E", "V/m"), 0.0, 2e-30, "E (10⁻³⁰ V/m): 0 0.5 1.0 1.5 2.0"),
            (Axis::plain("φ", "°"), 0.0, 360.0, "φ (°): 0 90 180 270 360"),
            (Axis::plain("e", "").log(), 1e-8, 1e-2, "e: 10⁻⁸ 10⁻⁶ 10⁻⁴ 10⁻²"),
            (Axis::si("t", "s").log(), 1e-3, 1.0, "t: 1 ms 10 ms 0.1 s 1 s"),
        ] {
            let (caption, labels) = shown(&axis, low, high);
            assert_eq!(format!("{caption}: {}", labels.join(" ")), expected);
        }
    }

    #[test]
    fn a_short_axis_has_at_least_two_labels() {
        let (axis, mut random) = (Axis::si("a", "m"), fastrand::Rng::with_seed(2));
        for _ in 0..1000 {
            let span = axis.span([-random.f64(), random.f64()].into_iter(), 0.0);
            assert!(Ticks::new(&axis, span, 0.0, 0.0).labelled().count() >= 2, "{span:?}");
        }
    }

    #[test]
    fn any_interval_gets_a_few_short_distinct_labels() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let low = 10f64.powf(500.0 * random.f64() - 250.0);
            let high = low * (1.0 + 10f64.powf(22.0 * random.f64() - 17.0));
            for axis in [Axis::si("a", "m"), Axis::plain("a", "").log()] {
                let (_, labels) = shown(&axis, low, high);
                assert!((1..=8).contains(&labels.len()), "{low:e} {high:e} {labels:?}");
                assert!(labels.windows(2).all(|pair| pair[0] != pair[1]), "{low:e} {high:e} {labels:?}");
                assert!(labels.iter().all(|label| label.chars().count() <= 9), "{low:e} {high:e} {labels:?}");
            }
        }
    }
}
