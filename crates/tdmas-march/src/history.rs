//! Runs the recurrence Iᵢ = cᵢ − Σₗ Rₗ Iᵢ₋ₗ.
//!
//! What a step needs of the past is its *state*: for each source, the last L amplitudes and the sums of the tail's
//! modes. The history sum is then one matrix times the state. Steps go in batches, so that all but the most recent
//! lags are one product of matrices.

use faer::Accum;

use crate::blocks::Blocks;
use crate::lags::Lags;
use crate::linalg::{multiply, view, view_mut};

/// The most steps in a batch.
pub(crate) const BATCH: usize = 16;

pub(crate) struct History<'a> {
    lags: &'a Lags,
    recurrence: &'a Blocks,
    batch: usize,
    /// R₁, R₂, … side by side, for the lags within a batch.
    recent: Vec<f64>,
    /// For each source, its amplitudes from the last step back to the first, then L zeros.
    reversed: Vec<Vec<f64>>,
    /// The sums of the modes, for each source in turn.
    sums: Vec<f64>,
    /// The state of each step of the current batch, without the amplitudes of that batch.
    states: Vec<f64>,
    /// The first step of the current batch, and the first after it.
    current: [usize; 2],
    steps: usize,
}

impl<'a> History<'a> {
    pub(crate) fn new(lags: &'a Lags, recurrence: &'a Blocks, steps: usize) -> Self {
        let (sources, batch) = (recurrence.rows, BATCH.min(lags.near));
        let mut recent = vec![0.0; sources * sources * (batch - 1)];
        for (index, block) in recent.chunks_mut(sources * sources).enumerate() {
            view_mut(block, sources, sources).copy_from(recurrence.slot(index + 1));
        }
        Self {
            lags,
            recurrence,
            batch,
            recent,
            reversed: vec![vec![0.0; steps + lags.near]; sources],
            sums: vec![0.0; sources * lags.modes()],
            states: vec![0.0; sources * lags.slots() * batch],
            current: [0; 2],
            steps,
        }
    }

    /// Solves the next batch, given c for all steps, and returns the steps that it held. None are left at the end.
    pub(crate) fn advance(&mut self, forcing: &[f64]) -> std::ops::Range<usize> {
        let (sources, slots, near) = (self.reversed.len(), self.lags.slots(), self.lags.near);
        let first = self.current[1];
        let count = self.batch.min(self.steps - first);
        self.current = [first, first + count];
        for (state, step) in self.states.chunks_mut(sources * slots).zip(first..first + count) {
            for (source, (state, past)) in state.chunks_mut(slots).zip(&self.reversed).enumerate() {
                let past = &past[self.steps - 1 - step..];
                state[..near].copy_from_slice(&past[..near]);
                if let Some(tail) = &self.lags.tail {
                    let sums = &mut self.sums[source * tail.modes()..][..tail.modes()];
                    tail.advance(sums, past[near]);
                    state[near..].copy_from_slice(sums);
                }
            }
        }
        let mut known = forcing[first * sources..][..count * sources].to_vec();
        let all_lags = view(&self.recurrence.data, sources, sources * slots);
        let states = view(&self.states, sources * slots, count);
        multiply(view_mut(&mut known, sources, count), Accum::Add, all_lags, states, -1.0);

        // The batch's own amplitudes, newest first.
        let mut fresh = vec![0.0; count * sources];
        for (done, known) in known.chunks(sources).enumerate() {
            let (now, earlier) = fresh[(count - 1 - done) * sources..].split_at_mut(sources);
            now.copy_from_slice(known);
            let recent = view(&self.recent, sources, done * sources);
            multiply(view_mut(now, sources, 1), Accum::Add, recent, view(earlier, done * sources, 1), -1.0);
            self.reversed.iter_mut().zip(now).for_each(|(past, now)| past[self.steps - 1 - first - done] = *now);
        }
        first..first + count
    }

    /// Appends the whole state of a step of the current batch.
    pub(crate) fn push_state(&self, step: usize, out: &mut Vec<f64>) {
        let (slots, near) = (self.lags.slots(), self.lags.near);
        let states = &self.states[(step - self.current[0]) * self.reversed.len() * slots..];
        for (past, state) in self.reversed.iter().zip(states.chunks(slots)) {
            out.extend_from_slice(&past[self.steps - 1 - step..][..near]);
            out.extend_from_slice(&state[near..]);
        }
    }

    /// The amplitudes of each source, in order of time.
    pub(crate) fn into_amplitudes(mut self) -> Vec<Vec<f64>> {
        for past in &mut self.reversed {
            past.truncate(self.steps);
            past.reverse();
        }
        self.reversed
    }
}
