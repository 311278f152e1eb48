//! Many traces side by side as one image, with time running downward.

use tdmas::Component;
use tdmas_plot::{Axis, ColorScale, HeatMap, Panel};

use super::{field_axis, peak, time_axis};

/// The most columns and rows that are kept, which is about what a panel has in pixels.
const MOST_CELLS: usize = 1000;

/// An image of bounded size. Where traces or times share a cell it keeps the strongest value, in whatever order
/// they come.
#[derive(Debug, Clone)]
pub(super) struct TraceImage {
    traces_per_column: usize,
    times_per_row: usize,
    positions: Vec<f64>,
    times: Vec<f64>,
    /// Indexed `[column][row]`; NaN until a trace is added.
    cells: Vec<Vec<f64>>,
}

/// The colours for traces of the given peak.
pub(super) fn scale(component: Component, peak: f64) -> ColorScale {
    ColorScale::diverging(field_axis(component), peak)
}

impl TraceImage {
    /// An empty image for traces at `positions`, which ascend.
    pub(super) fn new(positions: &[f64], times: &[f64]) -> Self {
        let [(traces_per_column, positions), (times_per_row, times)] = [positions, times].map(|all| {
            let group = all.len().div_ceil(MOST_CELLS).max(1);
            (group, all.chunks(group).map(|same| same[0].midpoint(same[same.len() - 1])).collect::<Vec<_>>())
        });
        let cells = vec![vec![f64::NAN; times.len()]; positions.len()];
        Self { traces_per_column, times_per_row, positions, times, cells }
    }

    /// Adds the trace at the position with this index.
    pub(super) fn add(&mut self, index: usize, trace: &[f64]) {
        let column = &mut self.cells[index / self.traces_per_column];
        for (cell, values) in column.iter_mut().zip(trace.chunks(self.times_per_row)) {
            for &value in values {
                if cell.is_nan() || (value.abs(), value) > (cell.abs(), *cell) {
                    *cell = value;
                }
            }
        }
    }

    pub(super) fn peak(&self) -> f64 {
        peak(self.cells.iter().flatten().copied())
    }

    /// The image less each row's median. That removes what most traces share, such as the echo of flat ground.
    /// `None` if they share little.
    pub(super) fn without_background(&self) -> Option<Self> {
        let (mut image, mut background) = (self.clone(), 0.0_f64);
        for row in 0..self.times.len() {
            let mut values: Vec<f64> = self.cells.iter().map(|column| column[row]).filter(|v| !v.is_nan()).collect();
            values.sort_by(f64::total_cmp);
            let median = values.get(values.len() / 2).copied().unwrap_or(0.0);
            image.cells.iter_mut().for_each(|column| column[row] -= median);
            background = background.max(median.abs());
        }
        (background > 0.3 * self.peak()).then_some(image)
    }

    /// The image, with its values multiplied by `gain`.
    pub(super) fn panel(&self, across: Axis, scale: &ColorScale, gain: f64) -> Panel {
        let map = HeatMap::new(&self.positions, &self.times, scale, |column, row| gain * self.cells[column][row]);
        let [first, last] = [self.times.first(), self.times.last()].map(|time| time.copied().unwrap_or(0.0));
        Panel::new(across, time_axis().range(last, first)).over(map.banded())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counting(count: u32) -> Vec<f64> {
        (0..count).map(f64::from).collect()
    }

    #[test]
    fn a_huge_image_stays_small_and_keeps_its_strongest_value_in_any_order() {
        let empty = TraceImage::new(&counting(1_000_000), &counting(5000));
        assert_eq!((empty.cells.len(), empty.cells[0].len()), (MOST_CELLS, MOST_CELLS));
        let spike = |height: f64| Vec::from_iter((0..5000).map(|time| if time == 4321 { height } else { 0.5 }));
        for heights in [[-7.0, 7.0, 3.0], [3.0, 7.0, -7.0]] {
            let mut image = empty.clone();
            (0..3).for_each(|trace| image.add(2000 + trace, &spike(heights[trace])));
            assert_eq!((image.cells[2][4321 / 5], image.cells[2][0], image.peak()), (7.0, 0.5, 7.0));
        }
    }

    #[test]
    fn the_background_is_what_most_traces_share() {
        let mut image = TraceImage::new(&counting(4), &counting(2));
        [[5.0, 1.0], [5.0, 3.0], [5.0, 1.0]].iter().enumerate().for_each(|(index, trace)| image.add(index, trace));
        assert_eq!(image.without_background().unwrap().cells[..3], [[0.0, 0.0], [0.0, 2.0], [0.0, 0.0]]);
    }
}
