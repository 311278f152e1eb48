//! Values on a rectangular grid, shown as colours.

use crate::axis::Span;
use crate::color::{ColorScale, Ramp, shade};
use crate::drawing::{Bitmap, Drawing, Frame, Mark};

/// A coloured image that fills its panel. A figure explains its colours by [`crate::Figure::color_bar`].
#[derive(Debug, Clone)]
pub struct HeatMap {
    x: Vec<f64>,
    y: Vec<f64>,
    /// Each value's place on the colour scale, from 0 to 1, row by row.
    levels: Vec<f32>,
    ramp: &'static Ramp,
    is_banded: bool,
}

impl HeatMap {
    /// The map of `value(i, j)` at (`x[i]`, `y[j]`). The coordinates may be uneven and in any order, and NaN masks
    /// a point. Where several points share a pixel, it shows the one farthest from the middle of the scale.
    pub fn new(x: &[f64], y: &[f64], scale: &ColorScale, value: impl Fn(usize, usize) -> f64) -> Self {
        let [columns, rows] = [x, y].map(|coordinates| {
            let mut order: Vec<usize> = (0..coordinates.len()).filter(|&i| coordinates[i].is_finite()).collect();
            order.sort_by(|&a, &b| coordinates[a].total_cmp(&coordinates[b]));
            order.dedup_by_key(|index| coordinates[*index]);
            order
        });
        let cells = rows.iter().flat_map(|&j| columns.iter().map(move |&i| (i, j)));
        Self {
            levels: cells.map(|(i, j)| scale.span.fraction(value(i, j)).clamp(0.0, 1.0) as f32).collect(),
            x: columns.iter().map(|&i| x[i]).collect(),
            y: rows.iter().map(|&j| y[j]).collect(),
            ramp: scale.ramp,
            is_banded: false,
        }
    }

    /// Shows each x as a band of its own, and does not interpolate between them.
    #[must_use]
    pub fn banded(self) -> Self {
        Self { is_banded: true, ..self }
    }

    /// The least and greatest x (`axis` 0) or y (1) that the map covers.
    pub(crate) fn extent(&self, axis: usize) -> Vec<f64> {
        match [&self.x, &self.y][axis][..] {
            ref all @ [first, second, .., last] | ref all @ [first, second @ last] if self.is_banded && axis == 0 => {
                vec![first - (second - first) / 2.0, last + (last - all[all.len() - 2]) / 2.0]
            }
            [first, .., last] => vec![first, last],
            ref few => few.to_vec(),
        }
    }

    pub(crate) fn draw(&self, page: &mut Drawing, frame: Frame, [x, y]: [Span; 2]) {
        if self.levels.is_empty() {
            return;
        }
        let [width, height] = [frame.width, frame.height].map(|length| (length * page.resolution) as usize);
        let across = taps(&self.x, x, width, self.is_banded);
        let narrowed: Vec<f32> =
            self.levels.chunks(self.x.len()).flat_map(|row| across.iter().map(|tap| tap.read(|i| row[i]))).collect();
        let mut rgb = Vec::with_capacity(3 * width * height);
        for tap in taps(&self.y, y, height, false).iter().rev() {
            for column in 0..width {
                rgb.extend(shade(self.ramp, tap.read(|row| narrowed[row * width + column])).0);
            }
        }
        page.marks.push(Mark::Image(frame, Bitmap { width, height, rgb }));
    }
}

/// How one pixel is made from the samples along an axis.
#[derive(Debug, Clone, Copy)]
enum Tap {
    Between { first: usize, second: usize, share: f32 },
    Strongest { from: usize, to: usize },
}

impl Tap {
    #[inline]
    fn read(self, level: impl Fn(usize) -> f32) -> f32 {
        match self {
            // Colour runs on into a masked neighbour's cell, so that it reaches an outline drawn over the map.
            Self::Between { first, second, share } => match (level(first), level(second)) {
                (a, b) if a.is_nan() => b,
                (a, b) if b.is_nan() => a,
                (a, b) => a + share * (b - a),
            },
            Self::Strongest { from, to } => (from..to).map(level).fold(f32::NAN, |best, next| {
                if best.is_nan() || (next - 0.5).abs() > (best - 0.5).abs() { next } else { best }
            }),
        }
    }
}

/// A tap for each of `pixels` pixels from the start of `span` to its end. `coordinates` ascend and are not empty.
fn taps(coordinates: &[f64], span: Span, pixels: usize, nearest: bool) -> Vec<Tap> {
    let is_backward = span.to < span.from;
    let forward = if is_backward { Span { from: span.to, to: span.from, ..span } } else { span };
    let places: Vec<f64> = coordinates.iter().map(|&value| forward.fraction(value) * pixels as f64).collect();
    let before = |place: f64| places.partition_point(|&sample| sample < place);
    let tap = |pixel: usize| {
        let start = if is_backward { pixels - 1 - pixel } else { pixel } as f64;
        let (from, to) = (before(start), before(start + 1.0));
        if to > from + 1 {
            return Tap::Strongest { from, to };
        }
        let second = before(start + 0.5).min(places.len() - 1);
        let first = second.saturating_sub(1);
        let gap = places[second] - places[first];
        let share = if gap > 0.0 { ((start + 0.5 - places[first]) / gap).clamp(0.0, 1.0) as f32 } else { 0.0 };
        Tap::Between { first, second, share: if nearest { share.round() } else { share } }
    };
    (0..pixels).map(tap).collect()
}
