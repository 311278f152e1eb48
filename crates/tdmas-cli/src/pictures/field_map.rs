//! The field map as snapshots and as a movie, with the total field beside the scattered one.

use std::time::Duration;

use tdmas::{FieldMap, Geometry};
use tdmas_plot::{Axis, ColorScale, Figure, HeatMap, Panel, Series, si};

use super::geometry::{Square, solids};
use super::select::{ascending, sample};
use super::{field_axis, magnification, peak, time_axis};

const MOST_FRAMES: usize = 200;
const MOST_SNAPSHOTS: usize = 4;

/// The total or the scattered field.
struct Part<'a> {
    name: String,
    values: &'a [f64],
    gain: f64,
}

/// A map with the colour scale and the outlines that all its pictures share.
pub(super) struct View<'a> {
    map: &'a FieldMap,
    parts: [Part<'a>; 2],
    scale: ColorScale,
    solids: Vec<Series>,
    /// The width and the height of the grid, in m.
    extent: [f64; 2],
}

/// The size that 99.5% of the points of each frame stay within. The rest may saturate, as the field does close to a
/// line current or a corner.
fn usual_peak(values: &[f64], points: usize) -> f64 {
    peak(values.chunks(points).map(|frame| {
        let mut sizes: Vec<f64> = frame.iter().map(|value| value.abs()).collect();
        *sizes.select_nth_unstable_by(frame.len() - 1 - frame.len() / 200, f64::total_cmp).1
    }))
}

impl<'a> View<'a> {
    /// `None` if the map is empty.
    pub(super) fn new(map: &'a FieldMap, geometry: &Geometry) -> Option<Self> {
        let ends =
            |along: &[f64]| Some([along.iter().copied().reduce(f64::min)?, along.iter().copied().reduce(f64::max)?]);
        let ([x, y], _) = ([ends(&map.x)?, ends(&map.y)?], map.times.first()?);
        let [total, scattered] = [&map.total, &map.scattered].map(|values| usual_peak(values, map.masked.len()));
        let (gain, factor) = magnification(scattered, total);
        let limit = total.max(scattered);
        let parts = [
            Part { name: "Total".into(), values: &map.total, gain: 1.0 },
            Part { name: format!("Scattered{factor}"), values: &map.scattered, gain },
        ];
        let is_exceeded = parts.iter().any(|part| part.gain * peak(part.values.iter().copied()) > 1.01 * limit);
        Some(Self {
            map,
            parts,
            scale: ColorScale::diverging(field_axis(map.component), limit).exceeded(is_exceeded),
            solids: solids(geometry, Square::around([[x[0], y[0]], [x[1], y[1]]].into_iter())),
            extent: [x[1] - x[0], y[1] - y[0]],
        })
    }

    fn is_area(&self) -> bool {
        self.extent.iter().all(|&length| length > 0.0)
    }

    /// A few frames of both fields. A map along one line is drawn against time instead.
    pub(super) fn snapshots(&self) -> Figure {
        if !self.is_area() {
            let panels = self.parts.iter().map(|part| self.history(part)).collect();
            return Figure::new(panels).columns(2).panel_size(300, 300).color_bar(self.scale.clone());
        }
        let frames = self.telling_frames();
        let pairs = frames.iter().flat_map(|&frame| self.parts.iter().map(move |part| (part, frame)));
        let mut pairs: Vec<_> = pairs.collect();
        let has_column_per_frame = frames.len() > 1 && self.extent[0] < 1.5 * self.extent[1];
        if has_column_per_frame {
            pairs.sort_by_key(|(part, _)| part.name != self.parts[0].name);
        }
        let panels = pairs.into_iter().map(|(part, frame)| {
            self.snapshot(part, frame).title(format!("{}, {}", part.name, si(self.map.times[frame], "s")))
        });
        let columns = if has_column_per_frame { frames.len() } else { 2 };
        self.figure(panels.collect(), columns, if columns > 2 { 200.0 } else { 320.0 })
    }

    /// A GIF, if the map has an area and more than one time.
    pub(super) fn movie(&self, caution: &str) -> Option<Vec<u8>> {
        let frames = sample(&ascending(&self.map.times), MOST_FRAMES);
        if frames.len() < 2 || !self.is_area() {
            return None;
        }
        let clock = Clock::new(frames.iter().map(|&frame| self.map.times[frame]).collect());
        let figures = frames.iter().map(|&frame| {
            let panels = self.parts.iter().map(|part| self.snapshot(part, frame).title(&part.name));
            self.figure(panels.collect(), 2, 300.0).title(clock.read(self.map.times[frame])).warning(caution)
        });
        let frame_time = Duration::from_secs_f64((5.0 / frames.len() as f64).clamp(0.04, 0.6));
        tdmas_plot::gif(figures, frame_time)
    }

    /// All frames if they are few; else some from the span in which the scattered field is strong.
    fn telling_frames(&self) -> Vec<usize> {
        let order = ascending(&self.map.times);
        if order.len() <= MOST_SNAPSHOTS + 2 {
            return order;
        }
        let frames = self.map.scattered.chunks(self.map.masked.len());
        let energies: Vec<f64> = frames.map(|frame| frame.iter().map(|value| value * value).sum()).collect();
        let threshold = 0.3 * peak(energies.iter().copied());
        let strong: Vec<usize> = order.iter().copied().filter(|&frame| energies[frame] >= threshold).collect();
        sample(if strong.len() < MOST_SNAPSHOTS { &order } else { &strong }, MOST_SNAPSHOTS)
    }

    /// Panels in the grid's proportions, as far as that leaves room for their labels.
    fn figure(&self, panels: Vec<Panel>, columns: usize, square_side: f64) -> Figure {
        let elongation = peak(self.extent) / self.extent[0].min(self.extent[1]);
        let longer_side = square_side * elongation.sqrt().min(1.4);
        let [width, height] = self.extent.map(|length| (longer_side * length / peak(self.extent)).round() as u32);
        Figure::new(panels).columns(columns).panel_size(width, height).color_bar(self.scale.clone())
    }

    fn value(&self, part: &Part, frame: usize, column: usize, row: usize) -> f64 {
        let point = row * self.map.x.len() + column;
        if self.map.masked[point] { f64::NAN } else { part.gain * part.values[frame * self.map.masked.len() + point] }
    }

    fn snapshot(&self, part: &Part, frame: usize) -> Panel {
        let colors = HeatMap::new(&self.map.x, &self.map.y, &self.scale, |i, j| self.value(part, frame, i, j));
        Panel::new(Axis::si("x", "m"), Axis::si("y", "m")).over(colors).with_all(self.solids.iter().cloned())
    }

    fn history(&self, part: &Part) -> Panel {
        let FieldMap { x, y, times, .. } = self.map;
        let (name, colors) = if self.extent[1] > 0.0 {
            ("y", HeatMap::new(y, times, &self.scale, |row, frame| self.value(part, frame, 0, row)))
        } else {
            ("x", HeatMap::new(x, times, &self.scale, |column, frame| self.value(part, frame, column, 0)))
        };
        Panel::new(Axis::si(name, "m"), time_axis()).over(colors).title(&part.name)
    }
}

/// Writes the times of a movie in one unit and at one width, so that its title stands still.
struct Clock {
    unit: (f64, &'static str),
    decimals: usize,
    width: usize,
}

impl Clock {
    /// `times` ascend, and there are at least two.
    fn new(times: Vec<f64>) -> Self {
        let (first, last) = (times[0], times[times.len() - 1]);
        let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")];
        let unit = units.into_iter().find(|unit| peak([first, last]) >= unit.0).unwrap_or((1e-12, "ps"));
        let step = (last - first) / (times.len() - 1) as f64 / unit.0;
        let decimals = (0.5 - step.log10()).ceil().clamp(0.0, 9.0) as usize;
        let width = |time: f64| format!("{:.decimals$}", time / unit.0).len();
        Self { unit, decimals, width: width(first).max(width(last)) }
    }

    fn read(&self, time: f64) -> String {
        // U+2007 is a space as wide as a digit.
        let digits = format!("{:\u{2007}>1$.2$}", time / self.unit.0, self.width, self.decimals);
        format!("t = {} {}", digits.replace('-', "−"), self.unit.1)
    }
}
