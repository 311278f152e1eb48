//! The blocks Z = U − w ∗ V (TM) or V − w ∗ U (TE) of the block-Toeplitz system.

use faer::{Accum, MatMut, MatRef};
use nalgebra::DMatrix;
use rayon::prelude::*;
use tdmas_kernels::transient::{Pair, fill_tails, fill_weights};
use tdmas_model::{LIGHT_SPEED, Polarization};

use crate::lags::Lags;
use crate::layout::{Emitter, Rows};
use crate::linalg::{multiply, view, view_mut, whole};
use crate::setup::Setup;

/// Neighbouring points that are filled together. They hear a source at about the same lag, and earlier lags are skipped.
const CHUNK: usize = 32;

/// For each source in turn, a column-major matrix with a row for each point and a column for each slot.
pub(crate) struct Blocks {
    pub(crate) data: Vec<f64>,
    pub(crate) rows: usize,
    pub(crate) slots: usize,
}

/// The maps from kernels to slots for one surface.
struct Folds<'a> {
    rows: &'a Rows,
    /// One for each term of the impedance.
    terms: Vec<DMatrix<f64>>,
    /// The fine steps by which the impedance's filters look ahead.
    advance: usize,
}

impl<'a> Folds<'a> {
    fn new(setup: &Setup, lags: &Lags, rows: &'a Rows, extra: usize) -> Self {
        let design = || setup.scheme.design(&setup.scheme.basis_mask(), setup.step, setup.horizon() + 1);
        let filters = rows.impedance.filters(design);
        let advance = filters.first().map_or(0, |filter| filter.advance);
        Self { rows, terms: filters.iter().map(|filter| lags.fold(filter, extra)).collect(), advance }
    }
}

struct Assembler<'a> {
    setup: &'a Setup,
    lags: &'a Lags,
    /// The map for the part of the condition that has no impedance.
    plain: DMatrix<f64>,
}

#[derive(Default)]
struct Scratch {
    pairs: Vec<Pair>,
    u: Vec<f64>,
    v: Vec<f64>,
}

impl Blocks {
    /// The blocks of `surfaces`, with `extra` lags of the tail spelled out. `memory` is reused.
    pub(crate) fn new(setup: &Setup, lags: &Lags, surfaces: &[Rows], extra: usize, mut memory: Vec<f64>) -> Self {
        let folds: Vec<Folds<'_>> = surfaces.iter().map(|rows| Folds::new(setup, lags, rows, extra)).collect();
        let assembler = Assembler { setup, lags, plain: lags.fold(&setup.scheme.basis_mask(), extra) };
        let (rows, slots) = (Rows::total(surfaces), lags.slots() + extra);
        memory.resize(setup.emitters.len() * rows * slots, 0.0);
        let by_source = memory.par_chunks_mut(rows * slots).zip(&setup.emitters);
        by_source.for_each_init(Scratch::default, |scratch, (block, emitter)| {
            let (mut block, mut row) = (view_mut(block, rows, slots), 0);
            for folds in &folds {
                for start in (0..folds.rows.points.len()).step_by(CHUNK) {
                    let count = CHUNK.min(folds.rows.points.len() - start);
                    assembler.fill(emitter, folds, start, block.as_mut().subrows_mut(row, count), scratch);
                    row += count;
                }
            }
        });
        Self { data: memory, rows, slots }
    }

    /// The matrix of one source.
    pub(crate) fn of(&self, source: usize) -> &[f64] {
        &self.data[source * self.rows * self.slots..][..self.rows * self.slots]
    }

    /// One slot of all sources.
    pub(crate) fn slot(&self, slot: usize) -> MatRef<'_, f64> {
        let stride = self.rows * self.slots;
        let sources = self.data.len() / stride;
        MatRef::from_column_major_slice_with_stride(&self.data[slot * self.rows..], self.rows, sources, stride)
    }
}

impl Assembler<'_> {
    /// Fills `out` for the points of a surface from `start` on.
    fn fill(&self, emitter: &Emitter, folds: &Folds<'_>, start: usize, out: MatMut<'_, f64>, scratch: &mut Scratch) {
        let (setup, lags, count) = (self.setup, self.lags, out.nrows());
        let Scratch { pairs, u, v } = scratch;
        let per_metre = setup.scheme.oversampling() as f64 / (LIGHT_SPEED * setup.step);
        pairs.clear();
        pairs.extend((start..start + count).map(|row| {
            let (point, weight) = (&folds.rows.points[row], folds.rows.weights[row]);
            let offset = (point.position - emitter.position) * per_metre;
            let pair = Pair::new(offset, emitter.lead * per_metre, setup.alpha, emitter.axis, point.normal);
            Pair { u: pair.u.map(|share| share * weight), v: pair.v.map(|share| share * weight), ..pair }
        }));
        let first = pairs.iter().fold(lags.fine_near, |first, pair| first.min(pair.delay as usize));
        let (inputs, near) = (lags.inputs() - first, (lags.fine_near - first) * count);
        let size = inputs * count;
        for buffer in [&mut *u, &mut *v] {
            buffer.resize(buffer.len().max(size), 0.0);
        }
        fill_weights(setup.scheme.spline, pairs, first, &mut u[..near], &mut v[..near]);
        if lags.tail.is_some() {
            fill_tails(pairs, &lags.tail_times, &mut u[near..size], &mut v[near..size]);
        }

        let silent = (first.saturating_sub(folds.advance) / setup.scheme.oversampling()).min(lags.near);
        let (mut before, mut out) = out.split_at_col_mut(silent);
        before.fill(0.0);
        let (direct, impeded) = match setup.polarization {
            Polarization::Tm => (u, v),
            Polarization::Te => (v, u),
        };
        let mut apply = |mode: Accum, kernels: &[f64], fold: &DMatrix<f64>, factor: f64| {
            multiply(out.as_mut(), mode, view(kernels, count, inputs), whole(fold).get(first.., silent..), factor);
        };
        apply(Accum::Replace, direct, &self.plain, 1.0);
        for (term, fold) in folds.rows.impedance.terms.iter().zip(&folds.terms) {
            let shares = &term.shares[start..start + count];
            if shares.iter().all(|&share| share == 1.0) {
                apply(Accum::Add, impeded, fold, -1.0);
                continue;
            }
            for (to, from) in direct[..size].chunks_mut(count).zip(impeded.chunks(count)) {
                to.iter_mut().zip(from).zip(shares).for_each(|((to, from), share)| *to = from * share);
            }
            apply(Accum::Add, direct, fold, -1.0);
        }
    }
}
