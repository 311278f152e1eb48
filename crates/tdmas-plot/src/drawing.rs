//! A page as a list of marks, from which the PNG and the SVG are both made.
//!
//! Lengths are in CSS pixels (1/96 inch), with y downward from the top left corner.

use crate::color::Color;
use crate::font::printable;

pub(crate) type Point = [f64; 2];

#[derive(Debug, Clone, Copy)]
pub(crate) struct Frame {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Frame {
    pub(crate) fn right(&self) -> f64 {
        self.left + self.width
    }

    pub(crate) fn bottom(&self) -> f64 {
        self.top + self.height
    }

    /// The point at the given fractions of the width and the height from the bottom left corner.
    pub(crate) fn at(&self, across: f64, up: f64) -> Point {
        [self.left + across * self.width, self.bottom() - up * self.height]
    }

    /// Whether the point is inside, or on the edge up to rounding.
    pub(crate) fn holds(&self, [x, y]: Point) -> bool {
        (self.left - 0.01..=self.right() + 0.01).contains(&x) && (self.top - 0.01..=self.bottom() + 0.01).contains(&y)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Pen {
    pub color: Color,
    pub width: f64,
    pub dashed: bool,
}

impl Pen {
    pub(crate) const AXIS: Self = Self { color: Color::BLACK, width: 1.0, dashed: false };
    pub(crate) const GRID: Self = Self { color: Color::GRID, ..Self::AXIS };
    /// The lengths of a dash and of a gap.
    pub(crate) const DASHES: [f32; 2] = [4.0, 4.0];
}

/// Which part of a text lies at its position.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of a text that reads upward.
    Upright,
}

#[derive(Debug, Clone)]
pub(crate) struct Text {
    pub content: String,
    /// A point of the baseline.
    pub at: Point,
    pub size: f64,
    pub anchor: Anchor,
    pub color: Color,
}

/// RGB bytes, row by row from the top.
#[derive(Debug, Clone)]
pub(crate) struct Bitmap {
    pub width: usize,
    pub height: usize,
    pub rgb: Vec<u8>,
}

#[derive(Debug, Clone)]
pub(crate) enum Mark {
    Line(Vec<Point>, Pen),
    Polygon(Vec<Point>, Color),
    Disc {
        center: Point,
        radius: f64,
        color: Color,
    },
    Text(Text),
    /// The frame lies on whole pixels, and the bitmap has the page's resolution.
    Image(Frame, Bitmap),
}

#[derive(Debug, Clone)]
pub(crate) struct Drawing {
    pub width: f64,
    pub height: f64,
    /// Device pixels to one CSS pixel; a whole number.
    pub resolution: f64,
    pub marks: Vec<Mark>,
}

impl Drawing {
    pub(crate) fn line(&mut self, points: impl Into<Vec<Point>>, pen: Pen) {
        self.marks.push(Mark::Line(points.into(), pen));
    }

    /// A horizontal or vertical line, moved onto the device's pixels so that it is sharp.
    pub(crate) fn rule(&mut self, from: Point, to: Point, pen: Pen) {
        let snap = |v: f64| ((v - pen.width / 2.0) * self.resolution).round() / self.resolution + pen.width / 2.0;
        self.line([from.map(snap), to.map(snap)], pen);
    }

    pub(crate) fn border(&mut self, frame: Frame) {
        let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]].map(|[x, y]| frame.at(x, y));
        corners.windows(2).for_each(|side| self.rule(side[0], side[1], Pen::AXIS));
    }

    /// Black text whose digits are centred on `at` across the line of writing.
    pub(crate) fn text(&mut self, content: &str, at: Point, size: f64, anchor: Anchor) {
        self.colored_text(content, at, size, anchor, Color::BLACK);
    }

    pub(crate) fn colored_text(&mut self, content: &str, [x, y]: Point, size: f64, anchor: Anchor, color: Color) {
        let drop = 0.36 * size;
        let at = if anchor == Anchor::Upright { [(x + drop).round(), y] } else { [x, (y + drop).round()] };
        if !content.is_empty() {
            self.marks.push(Mark::Text(Text { content: printable(content), at, size, anchor, color }));
        }
    }
}
