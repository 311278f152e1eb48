//! Colours that stay apart under the common kinds of colour blindness.

use std::sync::LazyLock;

use crate::axis::{Axis, Span};

/// An opaque sRGB colour.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Color(pub(crate) [u8; 3]);

impl Color {
    /// For text, outlines and reference curves.
    pub const BLACK: Self = Self([0x1a; 3]);
    /// For curves in the background.
    pub const GREY: Self = Self([0x88; 3]);
    /// How many colours [`Self::nth`] has before it repeats.
    pub const DISTINCT: usize = 6;
    pub(crate) const WHITE: Self = Self([0xff; 3]);
    pub(crate) const GRID: Self = Self([0xe6; 3]);
    /// Regions and masked parts of a map.
    pub(crate) const SOLID: Self = Self([0xc8; 3]);

    /// Okabe and Ito's blue, vermilion, green, purple, orange and sky blue, in turn.
    pub const fn nth(index: usize) -> Self {
        const CYCLE: [[u8; 3]; Color::DISTINCT] =
            [[0, 114, 178], [213, 94, 0], [0, 158, 115], [204, 121, 167], [230, 159, 0], [86, 180, 233]];
        Self(CYCLE[index % Self::DISTINCT])
    }
}

/// Odd, so that zero has a colour of its own.
const SHADES: usize = 255;
pub(crate) type Ramp = [Color; SHADES];

fn ramp(gradient: colorous::Gradient, from: f64, to: f64) -> Ramp {
    let at = |index: usize| from + (to - from) * index as f64 / (SHADES - 1) as f64;
    std::array::from_fn(|index| Color(gradient.eval_continuous(at(index)).into_array()))
}

static DIVERGING: LazyLock<Ramp> = LazyLock::new(|| ramp(colorous::RED_BLUE, 1.0, 0.0));
/// Viridis without its palest yellow, in which a line is hard to see.
static SEQUENTIAL: LazyLock<Ramp> = LazyLock::new(|| ramp(colorous::VIRIDIS, 0.0, 0.9));

/// The colour at `fraction` of the way along a ramp; the mask's colour for NaN.
pub(crate) fn shade(ramp: &Ramp, fraction: f32) -> Color {
    if fraction.is_nan() { Color::SOLID } else { ramp[(fraction.clamp(0.0, 1.0) * (SHADES - 1) as f32 + 0.5) as usize] }
}

/// A map from values to colours. Values beyond its ends take the end colours.
#[derive(Debug, Clone)]
pub struct ColorScale {
    pub(crate) axis: Axis,
    pub(crate) span: Span,
    pub(crate) ramp: &'static Ramp,
    pub(crate) is_exceeded: bool,
}

impl ColorScale {
    /// Blue at −`limit`, pale at zero and red at `limit`, which is rounded up to two digits.
    pub fn diverging(axis: Axis, limit: f64) -> Self {
        let digit = 10f64.powf(limit.abs().log10().floor() - 1.0);
        let limit =
            Some((limit.abs() / digit - 1e-3).ceil() * digit).filter(|rounded| rounded.is_finite()).unwrap_or(0.0);
        Self { span: axis.span([-limit, limit].into_iter(), 0.0), axis, ramp: &DIVERGING, is_exceeded: false }
    }

    /// Dark to light over the extent of `values`.
    pub fn sequential(axis: Axis, values: &[f64]) -> Self {
        Self { span: axis.span(values.iter().copied(), 0.0), axis, ramp: &SEQUENTIAL, is_exceeded: false }
    }

    /// Says whether some values lie beyond the ends, which the colour bar shows by pointed ends.
    #[must_use]
    pub fn exceeded(self, is_exceeded: bool) -> Self {
        Self { is_exceeded, ..self }
    }

    /// The colour of a value.
    pub fn color(&self, value: f64) -> Color {
        shade(self.ramp, self.span.fraction(value) as f32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_diverging_scale_ends_at_a_round_value() {
        for (limit, end) in [(0.9999, 1.0), (1.0 + 1e-9, 1.0), (261.0, 270.0), (0.0, 1.0), (f64::NAN, 1.0)] {
            assert!((ColorScale::diverging(Axis::plain("", ""), limit).span.to - end).abs() < 1e-9, "{limit}");
        }
    }
}
