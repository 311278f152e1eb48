//! Finished series, which give their waveforms between the times that they were refined at.

use std::ops::Range;

use num_complex::Complex64;
use tdmas_model::TimeGrid;

use crate::chirp::ChirpSum;
use crate::responder::Responder;
use crate::series::Series;
use crate::window::Window;

/// The waveforms of all outputs, as functions of time up to the end of their record.
#[derive(Debug, Clone, PartialEq)]
pub struct Curves(Vec<Piece>);

/// One series, which serves from the end of the one before.
#[derive(Debug, Clone, PartialEq)]
struct Piece {
    end: f64,
    window: Window,
    /// For each output.
    terms: Vec<Vec<Complex64>>,
}

impl Curves {
    pub(crate) fn of<R: Responder>(series: &Series<R>, end: f64) -> Self {
        let terms = (0..series.reception.outputs()).map(|output| series.terms(output)).collect();
        Self(vec![Piece { end, window: series.window, terms }])
    }

    pub(crate) fn append(&mut self, later: Self) {
        self.0.extend(later.0);
    }

    /// The values of these outputs on `grid`.
    pub fn on(&self, outputs: Range<usize>, grid: TimeGrid) -> Vec<Vec<f64>> {
        let (mut traces, mut done) = (vec![Vec::with_capacity(grid.count); outputs.len()], 0);
        for (index, Piece { end, window, terms }) in self.0.iter().enumerate() {
            let is_last = index + 1 == self.0.len();
            let count = grid.times().skip(done).take_while(|time| time <= end || is_last).count();
            if count > 0 {
                let sum = ChirpSum::new(window, terms[0].len(), TimeGrid { start: grid.at(done), count, ..grid });
                let sums = terms[outputs.clone()].iter().map(|terms| sum.trace(terms.iter().copied()));
                traces.iter_mut().zip(sums).for_each(|(trace, values)| trace.extend(values));
            }
            done += count;
        }
        traces
    }
}
