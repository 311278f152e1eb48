//! How the weights of all lags are stored, and the linear maps that bring the kernels into that form.
//!
//! A source's weights at one point fill a row of *slots*: one for each near lag, then one for each mode of the tail.

use faer::Accum;
use nalgebra::DMatrix;
use tdmas_kernels::transient::Filter;

use crate::linalg::{multiply, view_mut, whole};
use crate::scheme::Scheme;
use crate::tail::Tail;

/// Fine steps between the last front and the start of the tail.
const GAP: usize = 4;
/// Fine lags past the last needed one, for filters that look ahead.
const SPARE: usize = 16;

/// The slots of a run.
#[derive(Debug, Clone)]
pub(crate) struct Lags {
    scheme: Scheme,
    /// L: lags from here on belong to the tail.
    pub(crate) near: usize,
    /// The modes over lag − L, unless the run is so short that every lag is near.
    pub(crate) tail: Option<Tail>,
    /// The kernels' near lags, in fine steps.
    pub(crate) fine_near: usize,
    /// The kernels' modes, and the amplitudes of these that each sample of [`Self::tail_times`] gives.
    fine_tail: Option<(Tail, DMatrix<f64>)>,
    /// The times, in fine steps, at which the kernels' tails are sampled.
    pub(crate) tail_times: Vec<f64>,
}

impl Lags {
    /// The number of near lags and of modes, when the last front comes `reach` steps after a source's first.
    pub(crate) fn counts(scheme: &Scheme, reach: f64, steps: f64) -> [f64; 2] {
        let (ratio, order) = (scheme.oversampling() as f64, scheme.spline.order() as f64);
        let near = ((ratio * reach + GAP as f64) / ratio).ceil() + order;
        let span = steps + scheme.look_ahead as f64 - near;
        if span < Tail::MIN_SPAN as f64 { [steps, 0.0] } else { [near, Tail::rate_count(span) as f64 + 2.0] }
    }

    /// Slots for `steps` steps. An infinite `reach` gives the direct sum over all lags.
    pub(crate) fn new(scheme: Scheme, reach: f64, steps: usize) -> Self {
        let [near, modes] = Self::counts(&scheme, reach, steps as f64).map(|count| count as usize);
        let (ratio, horizon) = (scheme.oversampling(), steps + scheme.look_ahead);
        if modes == 0 {
            let fine_near = ratio * horizon + SPARE;
            return Self { scheme, near, tail: None, fine_near, fine_tail: None, tail_times: Vec::new() };
        }
        let start = (ratio as f64 * reach).ceil() as usize + GAP;
        let fine = Tail::continuous(ratio * horizon + SPARE - start);
        let amplitudes = fine.fit(DMatrix::identity(fine.samples.len(), fine.samples.len()));
        Self {
            scheme,
            near,
            tail: Some(Tail::discrete(horizon - near)),
            fine_near: start + scheme.spline.order() - 1,
            tail_times: fine.samples.iter().map(|sample| start as f64 + sample).collect(),
            fine_tail: Some((fine, amplitudes)),
        }
    }

    /// The number of modes.
    pub(crate) fn modes(&self) -> usize {
        self.tail.as_ref().map_or(0, Tail::modes)
    }

    /// The number of slots.
    pub(crate) fn slots(&self) -> usize {
        self.near + self.modes()
    }

    /// How many numbers describe a pair's kernel: its fine near lags, then the output of `fill_tails`.
    pub(crate) fn inputs(&self) -> usize {
        self.fine_near + self.fine_tail.as_ref().map_or(0, |_| self.tail_times.len() + 2)
    }

    /// The matrix that convolves a kernel with `filter` and puts the result into slots, with `extra` lags of the tail
    /// also spelled out after the near ones. It has a row for each of [`Self::inputs`].
    pub(crate) fn fold(&self, filter: &Filter, extra: usize) -> DMatrix<f64> {
        let direct = self.near + extra;
        let sampled = self.tail.iter().flat_map(|tail| &tail.samples).map(|&sample| self.near + sample as usize);
        let wanted: Vec<isize> = (0..direct).chain(sampled).map(|lag| self.scheme.fine_index(lag) as isize).collect();
        let mut values = DMatrix::zeros(self.inputs(), wanted.len());
        for (column, index) in values.as_mut_slice().chunks_mut(self.inputs()).zip(&wanted) {
            column[..self.fine_near].iter_mut().zip(0..).for_each(|(value, lag)| *value = filter.at(index - lag));
        }
        let (Some(tail), Some((fine, amplitudes))) = (&self.tail, &self.fine_tail) else { return values };

        let modes = self.filtered_modes(fine, filter, &wanted);
        let (samples, constant, ramp) = (self.tail_times.len(), fine.modes() - 2, fine.modes() - 1);
        let rows = view_mut(values.as_mut_slice(), self.inputs(), wanted.len()).subrows_mut(self.fine_near, samples);
        multiply(rows, Accum::Replace, whole(amplitudes).transpose(), whole(&modes), 1.0);
        for (mut column, modes) in values.column_iter_mut().zip(modes.column_iter()) {
            column[self.fine_near + samples] = modes[constant];
            column[self.fine_near + samples + 1] = modes[ramp] + self.tail_times[0] * modes[constant];
        }

        let fitted = tail.fit(values.columns(direct, tail.samples.len()).transpose());
        let mut fold = values.resize_horizontally(direct + tail.modes(), 0.0);
        fold.columns_mut(direct, tail.modes()).tr_copy_from(&fitted);
        fold
    }

    /// The weights of each mode of an impulse response, convolved with `filter`, at the `wanted` fine lags.
    fn filtered_modes(&self, fine: &Tail, filter: &Filter, wanted: &[isize]) -> DMatrix<f64> {
        /// Keeps the sums from decaying into subnormal numbers, which are slow.
        const FLOOR: f64 = 1e-100;
        let order = self.scheme.spline.order();
        // What the B-spline does to an exponential. It moves a ramp by half its length.
        let gains: Vec<f64> = fine.rates.iter().map(|rate| (-(-rate).exp_m1() / rate).powi(order as i32)).collect();
        let mut ascending: Vec<usize> = (0..wanted.len()).collect();
        ascending.sort_by_key(|&column| wanted[column]);
        let mut modes = DMatrix::zeros(fine.modes(), wanted.len());
        let (mut sums, mut lag) = (vec![0.0; fine.modes()], -(filter.advance as isize));
        for column in ascending {
            while lag <= wanted[column] - self.fine_near as isize {
                fine.advance(&mut sums, filter.at(lag) + FLOOR);
                lag += 1;
            }
            let (constant, ramp) = (sums[gains.len()], sums[gains.len() + 1]);
            let decaying = gains.iter().zip(&sums).map(|(gain, sum)| gain * sum);
            let all = decaying.chain([constant, ramp + constant * order as f64 / 2.0]);
            modes.column_mut(column).iter_mut().zip(all).for_each(|(to, from)| *to = from);
        }
        modes
    }
}
