//! The layout of panels, title and keys on a page.

use crate::color::{Color, ColorScale};
use crate::drawing::{Anchor, Drawing, Frame};
use crate::font::{LARGE, NORMAL, wrapped};
use crate::key::{ColorBar, draw_legend};
use crate::panel::{FittedPanel, LINE, Panel};
use crate::{raster, svg};

/// The blank border of the page, and the gap that the last x label of a panel reaches into.
const BORDER: f64 = 8.0;
const GUTTER: f64 = 18.0;

/// Panels in a grid, with one title, legend and colour bar. Lengths are in CSS pixels (1/96 inch).
#[derive(Debug, Clone)]
pub struct Figure {
    panels: Vec<Panel>,
    columns: usize,
    panel_size: [f64; 2],
    title: String,
    warning: String,
    pub(crate) scale: Option<ColorScale>,
}

/// A figure that is laid out and ready to encode.
#[derive(Debug, Clone)]
pub struct Picture(Drawing);

impl Picture {
    /// A PNG file at 192 dots an inch.
    pub fn png(&self) -> Vec<u8> {
        raster::png(&raster::paint(&self.0))
    }

    /// An SVG file, with its text as text.
    pub fn svg(&self) -> String {
        svg::document(&self.0)
    }
}

impl Figure {
    /// The panels in one column, each with a data area of 520 × 300.
    pub fn new(panels: Vec<Panel>) -> Self {
        let (title, warning) = Default::default();
        Self { panels, columns: 1, panel_size: [520.0, 300.0], title, warning, scale: None }
    }

    /// Lays the panels out row by row in this many columns.
    #[must_use]
    pub fn columns(self, columns: usize) -> Self {
        Self { columns, ..self }
    }

    /// Sets the size of each panel's data area, within 80 to 2,000 each way.
    #[must_use]
    pub fn panel_size(self, width: u32, height: u32) -> Self {
        Self { panel_size: [width, height].map(|length| length.clamp(80, 2000).into()), ..self }
    }

    /// Sets the heading.
    #[must_use]
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Sets a caution, which stands out under the heading.
    #[must_use]
    pub fn warning(self, warning: impl Into<String>) -> Self {
        Self { warning: warning.into(), ..self }
    }

    /// Shows a colour scale at the right.
    #[must_use]
    pub fn color_bar(self, scale: ColorScale) -> Self {
        Self { scale: Some(scale), ..self }
    }

    /// Lays the figure out.
    pub fn render(&self) -> Picture {
        Picture(self.drawing(2.0))
    }

    pub(crate) fn drawing(&self, resolution: f64) -> Drawing {
        let [width, height] = self.panel_size;
        let columns = self.columns.clamp(1, self.panels.len().max(1));
        let fitted = self.fitted_panels(columns);
        let left_margins: Vec<f64> = (0..columns)
            .map(|column| fitted.iter().skip(column).step_by(columns).map(FittedPanel::left_margin).fold(0.0, f64::max))
            .collect();
        let grid_right = BORDER + left_margins.iter().map(|margin| margin + width + GUTTER).sum::<f64>();
        let bar_height = if fitted.len() > columns { 1.5 * height } else { height };
        let bar = self.scale.as_ref().map(|scale| ColorBar::new(scale, bar_height.round()));
        let page_width = grid_right + bar.as_ref().map_or(BORDER, ColorBar::width);
        let mut page = Drawing { width: page_width, height: 0.0, resolution, marks: Vec::new() };

        let mut y = self.draw_heading(&mut page);
        y += draw_legend(&mut page, &self.panels, y);
        let mut frames = Vec::new();
        for row in fitted.chunks(columns) {
            y += if row.iter().all(|fitted| fitted.panel.title.is_empty()) { 10.0 } else { LINE + 8.0 };
            let mut left = BORDER;
            for (panel, margin) in row.iter().zip(&left_margins) {
                let frame = Frame { left: left + margin, top: y, width, height };
                panel.draw(&mut page, frame, *margin);
                left = frame.right() + GUTTER;
                frames.push(frame);
            }
            y += height + row.iter().map(FittedPanel::bottom_margin).fold(0.0, f64::max);
        }
        if let (Some(bar), Some(first), Some(last)) = (bar, frames.first(), frames.last()) {
            bar.draw(&mut page, grid_right, first.top.midpoint(last.bottom()));
        }
        page.height = y + BORDER;
        page
    }

    /// The panels with their ticks. A caption is left out where the panel below, or to the left, has the same.
    fn fitted_panels(&self, columns: usize) -> Vec<FittedPanel<'_>> {
        let mut fitted: Vec<_> = self.panels.iter().map(|p| p.fit(self.panel_size[0], self.panel_size[1])).collect();
        for index in 0..fitted.len() {
            let differs = |other: Option<&FittedPanel>, axis: usize| {
                other.is_none_or(|other| other.ticks[axis].caption != fitted[index].ticks[axis].caption)
            };
            let to_the_left = (index % columns > 0).then(|| &fitted[index - 1]);
            fitted[index].has_caption = [differs(fitted.get(index + columns), 0), differs(to_the_left, 1)];
        }
        fitted
    }

    /// Returns the height at which the heading ends.
    fn draw_heading(&self, page: &mut Drawing) -> f64 {
        let mut y = BORDER;
        let warning = if self.warning.is_empty() { String::new() } else { format!("⚠ {}", self.warning) };
        for (text, size, color) in [(&self.title, LARGE, Color::BLACK), (&warning, NORMAL, Color::nth(1))] {
            for line in wrapped(text, size, page.width - 2.0 * BORDER) {
                page.colored_text(&line, [page.width / 2.0, y + LINE / 2.0], size, Anchor::Middle, color);
                y += size + 7.0;
            }
        }
        y
    }
}
