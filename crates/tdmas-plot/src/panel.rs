//! One pair of axes with what is drawn in them.

use crate::axis::{Axis, Span};
use crate::drawing::{Anchor, Drawing, Frame, Pen};
use crate::font::{NORMAL, SMALL, shortened};
use crate::heat_map::HeatMap;
use crate::polar::Dial;
use crate::series::Series;
use crate::ticks::Ticks;

const TICK: f64 = 4.0;
/// The room for one line of text.
pub(crate) const LINE: f64 = 18.0;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Projection {
    Free,
    EqualAspect,
    Polar,
}

/// One chart of a figure.
#[derive(Debug, Clone)]
pub struct Panel {
    axes: [Axis; 2],
    projection: Projection,
    map: Option<HeatMap>,
    pub(crate) title: String,
    pub(crate) series: Vec<Series>,
}

impl Panel {
    /// An empty chart.
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { axes: [x, y], projection: Projection::Free, map: None, title: String::new(), series: Vec::new() }
    }

    /// An empty drawing in which a length is the same along both axes, which are linear. One grows to fill the panel.
    pub fn equal_aspect(mut x: Axis, mut y: Axis) -> Self {
        (x.log, y.log) = (false, false);
        Self { projection: Projection::EqualAspect, ..Self::new(x, y) }
    }

    /// An empty polar chart, with angles counter-clockwise from the right. Values under the range go to the centre.
    pub fn polar(radius: Axis) -> Self {
        Self { projection: Projection::Polar, ..Self::new(Axis::plain("", ""), radius) }
    }

    /// Sets the line above the panel.
    #[must_use]
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Adds a series on top of the earlier ones.
    #[must_use]
    pub fn with(self, series: Series) -> Self {
        self.with_all([series])
    }

    /// Adds several series.
    #[must_use]
    pub fn with_all(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        self.series.extend(series);
        self
    }

    /// Puts a heat map under the series. The axes then show its extent. A polar panel does not draw it.
    #[must_use]
    pub fn over(self, map: HeatMap) -> Self {
        Self { map: Some(map), ..self }
    }

    /// Chooses the ranges and ticks for a data area of the given size.
    pub(crate) fn fit(&self, width: f64, height: f64) -> FittedPanel<'_> {
        let margins = [if self.series.iter().any(Series::needs_margin) { 0.05 } else { 0.0 }, 0.06];
        let [mut x, mut y] = [0, 1].map(|axis| match &self.map {
            Some(map) => self.axes[axis].span(map.extent(axis).into_iter(), 0.0),
            None => self.axes[axis].span(self.series.iter().flat_map(|s| &s.points).map(|p| p[axis]), margins[axis]),
        });
        let mut magnitude = 0.0;
        if self.projection == Projection::EqualAspect {
            let per_pixel = (x.length() / width).max(y.length() / height);
            (x, y) = (x.resized(per_pixel * width), y.resized(per_pixel * height));
            magnitude = x.length().max(y.length()) / 2.0;
        }
        let ticks = match self.projection {
            Projection::Polar => {
                [Ticks { marks: Vec::new(), caption: String::new() }, Ticks::new(&self.axes[1], y, 5.0, 0.0)]
            }
            _ => {
                let pitch = if self.projection == Projection::EqualAspect { 44.0 } else { 26.0 + height / 30.0 };
                [
                    Ticks::across(&self.axes[0], x, width, magnitude),
                    Ticks::new(&self.axes[1], y, height / pitch, magnitude),
                ]
            }
        };
        FittedPanel { panel: self, spans: [x, y], ticks, has_caption: [true; 2] }
    }
}

/// A panel whose ranges and ticks are settled.
pub(crate) struct FittedPanel<'a> {
    pub panel: &'a Panel,
    spans: [Span; 2],
    pub ticks: [Ticks; 2],
    /// Whether the x and the y caption are drawn; a neighbour's may serve instead.
    pub has_caption: [bool; 2],
}

impl FittedPanel<'_> {
    pub(crate) fn left_margin(&self) -> f64 {
        (self.ticks[1].widest_label() + TICK + 6.0 + if self.has_caption[1] { LINE } else { 0.0 }).ceil()
    }

    pub(crate) fn bottom_margin(&self) -> f64 {
        match self.panel.projection {
            Projection::Polar => 0.0,
            _ => TICK + LINE + if self.has_caption[0] { LINE } else { 0.0 },
        }
    }

    /// Draws the panel with its data in `frame` and its y caption at the outside of `left_margin`.
    pub(crate) fn draw(&self, page: &mut Drawing, frame: Frame, left_margin: f64) {
        let ([x, y], [across, up]) = (self.spans, &self.ticks);
        let mut ruler = frame;
        if self.panel.projection == Projection::Polar {
            let dial = Dial::new(frame, y);
            dial.draw(page, up);
            self.panel.series.iter().for_each(|series| series.draw(page, frame, &|point| dial.place(point)));
            ruler = dial.ruler(frame);
            page.rule(ruler.at(0.0, 0.0), ruler.at(0.0, 1.0), Pen::AXIS);
        } else {
            if let Some(map) = &self.panel.map {
                map.draw(page, frame, self.spans);
            } else {
                across.labelled().for_each(|t| page.rule(frame.at(t.at, 0.0), frame.at(t.at, 1.0), Pen::GRID));
                up.labelled().for_each(|t| page.rule(frame.at(0.0, t.at), frame.at(1.0, t.at), Pen::GRID));
            }
            for series in &self.panel.series {
                series.draw(page, frame, &|point| frame.at(x.fraction(point[0]), y.fraction(point[1])));
            }
            page.border(frame);
        }

        for tick in &across.marks {
            let [x, y] = frame.at(tick.at, 0.0);
            page.rule([x, y], [x, y + if tick.label.is_empty() { TICK / 2.0 } else { TICK }], Pen::AXIS);
            page.text(&tick.label, [x, y + TICK + 9.0], SMALL, Anchor::Middle);
        }
        draw_upright_ticks(page, ruler, up, Anchor::End);
        let middle = frame.left + frame.width / 2.0;
        let fitted = |text: &str, room: f64| shortened(text, NORMAL, room);
        page.text(&fitted(&self.panel.title, frame.width + 24.0), [middle, frame.top - 11.0], NORMAL, Anchor::Middle);
        if self.has_caption[0] {
            let at = [middle, frame.bottom() + TICK + LINE + 9.0];
            page.text(&fitted(&across.caption, frame.width + 24.0), at, NORMAL, Anchor::Middle);
        }
        if self.has_caption[1] {
            let at = [frame.left - left_margin + 7.0, ruler.at(0.0, 0.5)[1]];
            page.text(&fitted(&up.caption, ruler.height + 44.0), at, NORMAL, Anchor::Upright);
        }
    }
}

/// Draws ticks and their labels on the left side of `frame` (labels anchored at their end) or on its right.
pub(crate) fn draw_upright_ticks(page: &mut Drawing, frame: Frame, ticks: &Ticks, anchor: Anchor) {
    let (side, outward) = if anchor == Anchor::End { (0.0, -1.0) } else { (1.0, 1.0) };
    for tick in &ticks.marks {
        let [x, y] = frame.at(side, tick.at);
        page.rule([x, y], [x + outward * if tick.label.is_empty() { TICK / 2.0 } else { TICK }, y], Pen::AXIS);
        page.text(&tick.label, [x + outward * (TICK + 3.0), y], SMALL, anchor);
    }
}
