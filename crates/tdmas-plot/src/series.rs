//! The things that a panel shows: lines, dots, regions, arrows and notes.

use std::collections::HashSet;

use crate::color::Color;
use crate::drawing::{Anchor, Drawing, Frame, Mark, Pen, Point};
use crate::font::{SMALL, text_width};
use crate::polyline::{clipped_line, clipped_polygon, simplified, smoothed, thinned};

/// The shape of a dot.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Marker {
    /// A small disc, for points that lie close together.
    Speck,
    /// A disc.
    Disc,
    /// A square.
    Square,
    /// A triangle.
    Triangle,
    /// A five-pointed star.
    Star,
}

#[derive(Debug, Clone, PartialEq)]
enum Form {
    Line,
    Dots,
    SparseDots,
    Region,
    Arrow,
    Note(String),
}

/// Points (x, y) and the way to draw them. In a polar panel x is the angle in degrees and y the radius.
#[derive(Debug, Clone)]
pub struct Series {
    pub(crate) points: Vec<Point>,
    pub(crate) label: String,
    form: Form,
    marker: Option<Marker>,
    pen: Pen,
}

impl Series {
    fn new(form: Form, points: impl IntoIterator<Item = [f64; 2]>, color: Color, width: f64) -> Self {
        let pen = Pen { color, width, dashed: false };
        Self { points: points.into_iter().collect(), label: String::new(), form, marker: None, pen }
    }

    /// A line through the points.
    pub fn line(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self::new(Form::Line, points, Color::nth(0), 1.5)
    }

    /// A smooth line through a record with evenly spaced x, of any length. Of a long one it keeps only the extremes of
    /// each of 2,000 stretches, which look the same when the whole record is in view.
    pub fn record(points: impl ExactSizeIterator<Item = [f64; 2]>) -> Self {
        let count = points.len().max(1);
        match 1200 / count {
            0 | 1 => Self::line(thinned(points, |index, _| (index / count.div_ceil(2000)) as i64)),
            parts => Self::line(smoothed(&points.collect::<Vec<_>>(), parts.min(8))),
        }
    }

    /// Discs at as many points of a record as can be told apart, to lay over a line that should pass through them.
    pub fn sparse_dots(points: impl ExactSizeIterator<Item = [f64; 2]>) -> Self {
        let stride = points.len().div_ceil(4000).max(1);
        Self::new(Form::SparseDots, points.step_by(stride), Color::BLACK, 1.5).marked(Marker::Speck)
    }

    /// A marker at each point.
    pub fn dots(points: impl IntoIterator<Item = [f64; 2]>, marker: Marker) -> Self {
        Self::new(Form::Dots, points, Color::nth(0), 1.5).marked(marker)
    }

    /// A grey polygon with an outline.
    pub fn region(vertices: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self::new(Form::Region, vertices, Color::BLACK, 1.0)
    }

    /// An arrow.
    pub fn arrow(tail: [f64; 2], head: [f64; 2]) -> Self {
        Self::new(Form::Arrow, [tail, head], Color::BLACK, 1.5)
    }

    /// A few characters beside a point.
    pub fn note(at: [f64; 2], text: impl Into<String>) -> Self {
        Self::new(Form::Note(text.into()), [at], Color::BLACK, 1.0)
    }

    /// Names the series in the figure's legend, where each name stands once.
    #[must_use]
    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    /// Sets the colour of the line and the markers.
    #[must_use]
    pub fn color(self, color: Color) -> Self {
        Self { pen: Pen { color, ..self.pen }, ..self }
    }

    /// Makes the line thin and dashed.
    #[must_use]
    pub fn dashed(self) -> Self {
        Self { pen: Pen { dashed: true, width: 1.0, ..self.pen }, ..self }
    }

    /// Makes the line so wide that it shows on both sides of a line that is drawn over it.
    #[must_use]
    pub fn wide(self) -> Self {
        Self { pen: Pen { width: 4.0, ..self.pen }, ..self }
    }

    /// Adds a marker at each point.
    #[must_use]
    pub fn marked(self, marker: Marker) -> Self {
        Self { marker: Some(marker), ..self }
    }

    /// Whether a panel should leave room around the outermost points.
    pub(crate) fn needs_margin(&self) -> bool {
        match self.form {
            Form::Line => self.marker.is_some(),
            Form::SparseDots => false,
            _ => true,
        }
    }

    /// Draws what lies in `frame`, with `place` taking data to the page.
    pub(crate) fn draw(&self, page: &mut Drawing, frame: Frame, place: &dyn Fn(Point) -> Point) {
        let placed = || self.points.iter().map(|&point| place(point));
        // Thinning by columns of pixels suits a graph. It would flatten a curve where that turns back, as a circle does.
        let is_graph = || placed().map(|[x, _]| x).filter(|x| x.is_finite()).is_sorted();
        let chain = || match is_graph() {
            true => thinned(placed(), |_, [x, _]| (x * 2.0).floor() as i64),
            false => thinned(placed(), |index, _| index as i64),
        };
        match &self.form {
            Form::Dots | Form::SparseDots => {}
            Form::Line => self.stroke(page, frame, &chain()),
            Form::Region => {
                let mut outline = chain();
                page.marks.push(Mark::Polygon(simplified(&clipped_polygon(&outline, frame), 0.04), Color::SOLID));
                outline.extend(outline.first().copied());
                self.stroke(page, frame, &outline);
            }
            Form::Arrow => {
                if let [tail, head] = placed().collect::<Vec<_>>()[..] {
                    self.draw_arrow(page, frame, tail, head);
                }
            }
            Form::Note(text) => {
                for [x, y] in placed().filter(|&point| frame.holds(point)) {
                    let width = text_width(text, SMALL);
                    let x = if x + width + 9.0 < frame.right() { x + 7.0 } else { x - width - 7.0 };
                    let y = if y - 16.0 > frame.top { y - 9.0 } else { y + 10.0 };
                    page.colored_text(text, [x, y], SMALL, Anchor::Start, self.pen.color);
                }
            }
        }
        if let Some(marker) = self.marker {
            // A second marker on the same pixel would add nothing.
            let mut taken = HashSet::new();
            let mut last = [f64::NEG_INFINITY; 2];
            for center in placed().filter(|&point| frame.holds(point) && taken.insert(point.map(|v| v as i32))) {
                let [dx, dy] = [0, 1].map(|axis| (center[axis] - last[axis]).abs());
                if self.form != Form::SparseDots || (dx > 1.5 && dx.hypot(dy) > 7.5) {
                    page.marks.push(marker.mark(center, self.pen.color));
                    last = center;
                }
            }
        }
    }

    /// Draws the series' sample for a legend.
    pub(crate) fn draw_sample(&self, page: &mut Drawing, frame: Frame) {
        let points = match self.form {
            Form::Region => vec![[0.2, 0.1], [0.9, 0.1], [0.9, 0.9], [0.2, 0.9]],
            _ => vec![[0.0, 0.5], [1.0, 0.5]],
        };
        let sample = Self { points, label: String::new(), form: self.form.clone(), marker: None, pen: self.pen };
        sample.draw(page, frame, &|[x, y]| frame.at(x, y));
        page.marks.extend(self.marker.map(|marker| marker.mark(frame.at(0.5, 0.5), self.pen.color)));
    }

    fn stroke(&self, page: &mut Drawing, frame: Frame, chain: &[Point]) {
        for piece in clipped_line(chain, frame) {
            match piece[..] {
                [alone] => page.marks.push(Marker::Disc.mark(alone, self.pen.color)),
                _ => page.line(simplified(&piece, 0.04), self.pen),
            }
        }
    }

    fn draw_arrow(&self, page: &mut Drawing, frame: Frame, tail: Point, head: Point) {
        let length = (head[0] - tail[0]).hypot(head[1] - tail[1]);
        if !(length > 0.0) {
            return;
        }
        let [dx, dy] = [0, 1].map(|axis| (head[axis] - tail[axis]) / length);
        let behind = |back: f64, aside: f64| [head[0] - back * dx - aside * dy, head[1] - back * dy + aside * dx];
        self.stroke(page, frame, &[tail, behind(6.0, 0.0)]);
        let tip = clipped_polygon(&[head, behind(10.0, 4.0), behind(10.0, -4.0)], frame);
        page.marks.push(Mark::Polygon(tip, self.pen.color));
    }
}

impl Marker {
    fn mark(self, center: Point, color: Color) -> Mark {
        // Vertices at equal angles, the first `turn` of a step clockwise from the top, at the two radii by turns.
        let polygon = |count: usize, turn: f64, radii: [f64; 2]| {
            let vertex = |index: usize| {
                let (sin, cos) = (std::f64::consts::TAU * (index as f64 + turn) / count as f64).sin_cos();
                [center[0] + radii[index % 2] * sin, center[1] - radii[index % 2] * cos]
            };
            Mark::Polygon((0..count).map(vertex).collect(), color)
        };
        match self {
            Self::Speck => Mark::Disc { center, radius: 1.8, color },
            Self::Disc => Mark::Disc { center, radius: 2.6, color },
            Self::Square => polygon(4, 0.5, [3.4; 2]),
            Self::Triangle => polygon(3, 0.0, [5.0; 2]),
            Self::Star => polygon(10, 0.0, [7.5, 3.2]),
        }
    }
}
