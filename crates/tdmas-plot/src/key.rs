//! The legend and the colour bar. Both stand outside the panels, where they can hide no data.

use crate::color::{ColorScale, shade};
use crate::drawing::{Anchor, Bitmap, Drawing, Frame, Mark};
use crate::font::{NORMAL, shortened, text_width};
use crate::panel::{LINE, Panel, draw_upright_ticks};
use crate::series::Series;
use crate::ticks::Ticks;

const SAMPLE: f64 = 24.0;
const GAP: f64 = 16.0;

/// Draws each label of the panels' series once, in centred rows from `top` down, and returns the height taken.
pub(crate) fn draw_legend(page: &mut Drawing, panels: &[Panel], top: f64) -> f64 {
    let room = page.width - GAP;
    let width = |label: &str| SAMPLE + 5.0 + text_width(label, NORMAL) + GAP;
    let row_width = |row: &[(&Series, String)]| row.iter().map(|(_, label)| width(label)).sum::<f64>();
    let mut rows: Vec<Vec<(&Series, String)>> = Vec::new();
    for series in panels.iter().flat_map(|panel| &panel.series) {
        if series.label.is_empty() || rows.iter().flatten().any(|(listed, _)| listed.label == series.label) {
            continue;
        }
        let label = shortened(&series.label, NORMAL, room - width(""));
        match rows.last_mut() {
            Some(row) if row_width(row) + width(&label) <= room => row.push((series, label)),
            _ => rows.push(vec![(series, label)]),
        }
    }
    for (index, row) in rows.iter().enumerate() {
        let middle = top + (index as f64 + 0.5) * LINE;
        let mut left = (page.width - row_width(row) + GAP) / 2.0;
        for (series, label) in row {
            series.draw_sample(page, Frame { left, top: middle - 6.0, width: SAMPLE, height: 12.0 });
            page.text(label, [left + SAMPLE + 5.0, middle], NORMAL, Anchor::Start);
            left += width(label);
        }
    }
    rows.len() as f64 * LINE
}

pub(crate) struct ColorBar<'a> {
    scale: &'a ColorScale,
    ticks: Ticks,
    height: f64,
}

impl<'a> ColorBar<'a> {
    const THICKNESS: f64 = 14.0;

    pub(crate) fn new(scale: &'a ColorScale, height: f64) -> Self {
        Self { scale, ticks: Ticks::new(&scale.axis, scale.span, height / 36.0, 0.0), height }
    }

    pub(crate) fn width(&self) -> f64 {
        (Self::THICKNESS + self.ticks.widest_label() + 14.0 + LINE).ceil()
    }

    /// Draws the bar from `left`, centred on the height `middle`.
    pub(crate) fn draw(&self, page: &mut Drawing, left: f64, middle: f64) {
        let frame =
            Frame { left, top: (middle - self.height / 2.0).round(), width: Self::THICKNESS, height: self.height };
        let [width, height] = [frame.width, frame.height].map(|length| (length * page.resolution) as usize);
        let row = |index: usize| shade(self.scale.ramp, 1.0 - (index as f32 + 0.5) / height as f32).0.repeat(width);
        page.marks.push(Mark::Image(frame, Bitmap { width, height, rgb: (0..height).flat_map(row).collect() }));
        for (end, outward) in [(0.0, 1.0), (1.0, -1.0)].into_iter().filter(|_| self.scale.is_exceeded) {
            let [x, y] = frame.at(0.5, end);
            let tip = vec![frame.at(0.0, end), [x, y + 9.0 * outward], frame.at(1.0, end)];
            page.marks.push(Mark::Polygon(tip, shade(self.scale.ramp, end as f32)));
        }
        page.border(frame);
        draw_upright_ticks(page, frame, &self.ticks, Anchor::Start);
        let caption = shortened(&self.ticks.caption, NORMAL, self.height + 44.0);
        page.text(&caption, [left + self.width() - 14.0, middle], NORMAL, Anchor::Upright);
    }
}
