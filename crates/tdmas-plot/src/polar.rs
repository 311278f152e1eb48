//! The rings and spokes of a polar panel.

use crate::axis::Span;
use crate::drawing::{Anchor, Drawing, Frame, Pen, Point};
use crate::font::SMALL;
use crate::ticks::Ticks;

/// A disc whose centre stands for the start of the radial span and whose rim stands for its end.
pub(crate) struct Dial {
    center: Point,
    radius: f64,
    span: Span,
}

impl Dial {
    /// The largest dial that fits in `frame` with its labels.
    pub(crate) fn new(frame: Frame, span: Span) -> Self {
        Self { center: frame.at(0.5, 0.5), radius: (frame.width / 2.0 - 38.0).min(frame.height / 2.0 - 20.0), span }
    }

    /// The strip from the centre's height to the rim's, at the left of `frame`, along which the rings are labelled.
    pub(crate) fn ruler(&self, frame: Frame) -> Frame {
        Frame { top: self.center[1] - self.radius, height: self.radius, ..frame }
    }

    pub(crate) fn place(&self, [degrees, value]: Point) -> Point {
        self.at(degrees, self.span.fraction(value).clamp(0.0, 1.0) * self.radius)
    }

    fn at(&self, degrees: f64, distance: f64) -> Point {
        let (sin, cos) = degrees.to_radians().sin_cos();
        [self.center[0] + distance * cos, self.center[1] - distance * sin]
    }

    pub(crate) fn draw(&self, page: &mut Drawing, rings: &Ticks) {
        let ring = |share: f64| (0..=120).map(|i| self.at(3.0 * f64::from(i), share * self.radius)).collect::<Vec<_>>();
        rings.labelled().filter(|tick| tick.at > 0.0).for_each(|tick| page.line(ring(tick.at), Pen::GRID));
        for degrees in (0..360).step_by(30).map(f64::from) {
            page.line([self.center, self.at(degrees, self.radius)], Pen::GRID);
            let outside = self.radius + 11.0 + 8.0 * degrees.to_radians().cos().abs();
            page.text(&format!("{degrees}°"), self.at(degrees, outside), SMALL, Anchor::Middle);
        }
        page.line(ring(1.0), Pen::AXIS);
    }
}
