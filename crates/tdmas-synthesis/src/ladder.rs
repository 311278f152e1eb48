//! Solves bands within a limit on their cost. A band that is not good enough climbs a rung, to a finer layout.

use std::sync::atomic::{AtomicUsize, Ordering};

use num_complex::Complex64;
use rayon::prelude::*;
use tdmas_model::{Cost, report_progress};

use crate::band::{Band, Grade, Outline, Pass};
use crate::outcome::{Effort, Failure, Obstacle};
use crate::responder::Responder;

pub(crate) const COMPLEX_BYTES: f64 = 16.0;

/// Which frequencies of each band to solve.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    Pilots,
    Wanted,
}

/// The bands of one run.
pub(crate) struct Ladder<'a, R: Responder> {
    pub(crate) responder: &'a R,
    outputs: usize,
    pub(crate) limit: Cost,
    /// The time used so far, in s.
    pub(crate) spent: f64,
    /// The memory that the caller holds, in bytes.
    held: f64,
    pub(crate) bands: Vec<Band<R::Layout>>,
}

impl<'a, R: Responder> Ladder<'a, R> {
    pub(crate) fn new(responder: &'a R, outputs: usize, limit: Cost, spent: f64, held: f64) -> Self {
        Self { responder, outputs, limit, spent, held, bands: Vec::new() }
    }

    /// Adds bands. If the run would then pass `limit` it adds none, and gives the cost.
    pub(crate) fn extend(&mut self, outlines: Vec<Outline>, limit: Cost) -> Result<(), Cost> {
        let known = self.bands.len();
        let band = |outline: Outline| {
            let (coarse, fine) = self.responder.first_layouts(outline.demand);
            Band { outline, coarse: coarse.map(Pass::new), fine: Pass::new(fine), tables: None }
        };
        let added: Vec<Band<R::Layout>> = outlines.into_par_iter().map(band).collect();
        self.bands.extend(added);
        let cost = self.cost();
        if !cost.is_within(&limit) {
            self.bands.truncate(known);
            return Err(cost);
        }
        Ok(())
    }

    /// What has been spent, and what it takes to solve all that is left.
    pub(crate) fn cost(&self) -> Cost {
        self.cost_with(&[])
    }

    /// Each layout, with how many answers it has yet to give.
    fn outstanding(&self) -> impl Iterator<Item = (&R::Layout, usize)> {
        self.bands.iter().flat_map(|band| {
            band.passes().map(|(grade, pass)| (&pass.layout, band.expected(grade).saturating_sub(pass.answers.len())))
        })
    }

    fn cost_with(&self, more: &[(&R::Layout, usize)]) -> Cost {
        let (layouts, counts): (Vec<&R::Layout>, Vec<usize>) = self.outstanding().chain(more.iter().copied()).unzip();
        let (mut total, mut workspace) = (self.responder.preparation(&layouts), 0.0_f64);
        for (layout, count) in layouts.into_iter().zip(counts) {
            let each = self.responder.cost(layout);
            total.seconds += each.seconds * count as f64;
            workspace = workspace.max(each.bytes);
        }
        let terms: usize = self.bands.iter().map(|band| band.outline.terms.len()).sum();
        let tables = table_bytes(terms as f64, self.outputs);
        Cost { seconds: total.seconds + self.spent, bytes: total.bytes + self.held + tables + workspace }
    }

    /// What is to be solved next: band, layout and term. The dearest come first.
    fn jobs(&self, scope: Scope) -> Vec<(usize, Grade, usize)> {
        let mut jobs = Vec::new();
        for (number, band) in self.bands.iter().enumerate().rev().filter(|(_, band)| band.tables.is_none()) {
            for (grade, pass) in band.passes() {
                let wanted = if scope == Scope::Pilots { vec![band.outline.pilot] } else { band.wanted(grade) };
                let unsolved = wanted.into_iter().filter(|index| !pass.answers.contains_key(index));
                jobs.extend(unsolved.map(|index| (number, grade, index)));
            }
        }
        jobs
    }

    fn layout(&self, band: usize, grade: Grade) -> &R::Layout {
        let band = &self.bands[band];
        band.coarse_layout().filter(|_| grade == Grade::Coarse).unwrap_or(&band.fine.layout)
    }

    /// The time that [`Self::solve`] would take.
    pub(crate) fn seconds_for(&self, scope: Scope) -> f64 {
        let layouts: Vec<&R::Layout> = self.jobs(scope).iter().map(|job| self.layout(job.0, job.1)).collect();
        let solving: f64 = layouts.iter().map(|layout| self.responder.cost(layout).seconds).sum();
        solving + self.responder.preparation(&layouts).seconds
    }

    /// Solves what is not solved yet, in parallel. Each solve is serial, so the thread count changes no result.
    pub(crate) fn solve(&mut self, scope: Scope) -> Result<(), Failure> {
        let jobs = self.jobs(scope);
        self.spent += self.seconds_for(scope);
        let mut workspace = 1.0_f64;
        for same in jobs.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let layout = self.layout(same[0].0, same[0].1);
            self.responder.prepare(layout);
            workspace = workspace.max(self.responder.cost(layout).bytes);
        }
        let at_once = (self.limit.bytes / workspace).max(1.0) as usize;
        let batch = if at_once < rayon::current_num_threads() { at_once } else { usize::MAX };
        let (stage, done) = (if scope == Scope::Wanted { "solving" } else { "choosing layouts" }, AtomicUsize::new(0));
        for some in jobs.chunks(batch) {
            let answer = |(&(band, grade, index), kept): (&(usize, Grade, usize), &mut Vec<Complex64>)| {
                let outline = &self.bands[band].outline;
                kept.extend(self.responder.respond(
                    self.layout(band, grade),
                    outline.frequency(index),
                    index == outline.pilot,
                ));
                report_progress(stage, done.fetch_add(1, Ordering::Relaxed) + 1, jobs.len());
                if kept.iter().all(|value| value.is_finite()) { Ok(()) } else { Err(Failure::NotFinite) }
            };
            // Answers that were allocated between the matrices would keep the heap from using their room again.
            let mut answers: Vec<Vec<Complex64>> = some.iter().map(|_| Vec::with_capacity(self.outputs)).collect();
            some.par_iter().zip(&mut answers).with_max_len(1).try_for_each(answer)?;
            for (&(band, grade, index), answer) in some.iter().zip(answers) {
                let Band { coarse, fine, .. } = &mut self.bands[band];
                coarse.as_mut().filter(|_| grade == Grade::Coarse).unwrap_or(fine).answers.insert(index, answer);
            }
        }
        Ok(())
    }

    /// The error of a band's fine layout, as a multiple of its difference from the coarse one.
    pub(crate) fn safety_factor(&self, band: &Band<R::Layout>) -> f64 {
        self.responder.safety_factor(band.coarse_layout(), &band.fine.layout)
    }

    /// Moves the chosen bands, whose pilots are solved, up a rung; or says why none can move.
    pub(crate) fn climb(&mut self, chosen: &[usize]) -> Result<(), Obstacle<R::Stall>> {
        let refine = |&index: &usize| {
            let band = &self.bands[index];
            self.responder.refine(band.outline.demand, band.coarse_layout(), &band.fine.layout)
        };
        let tried: Vec<Result<R::Layout, R::Stall>> = chosen.par_iter().map(refine).collect();
        let first_stall = tried.iter().find_map(|result| result.as_ref().err().copied());
        let next: Vec<(usize, R::Layout)> =
            chosen.iter().zip(tried).filter_map(|(&index, layout)| Some((index, layout.ok()?))).collect();
        if next.is_empty() {
            return Err(first_stall.map_or(Obstacle::Rounding, Obstacle::Stalled));
        }
        let more: Vec<(&R::Layout, usize)> =
            next.iter().map(|(index, layout)| (layout, self.bands[*index].expected(Grade::Fine))).collect();
        if !self.cost_with(&more).is_within(&self.limit) {
            return Err(Obstacle::Limit);
        }
        next.into_iter().for_each(|(index, layout)| self.bands[index].climb(layout));
        Ok(())
    }

    /// Each band's fine layout, with its count of solves.
    pub(crate) fn fine_layouts(&self) -> Vec<(&R::Layout, usize)> {
        self.bands.iter().map(|band| (&band.fine.layout, band.expected(Grade::Fine))).collect()
    }

    /// The size of the run as it stands.
    pub(crate) fn effort(&self) -> Effort {
        let tops = self.bands.iter().map(|band| band.outline.frequency(band.outline.terms.end - 1).im);
        Effort {
            frequencies: self.bands.iter().map(|band| band.outline.terms.len()).sum(),
            solves: self.bands.iter().map(|band| band.expected(Grade::Fine)).sum(),
            top: tops.fold(0.0, f64::max),
            cost: self.cost(),
        }
    }
}

/// The memory for the terms of a series: three tables, the drive, and room to sum one output.
pub(crate) fn table_bytes(terms: f64, outputs: usize) -> f64 {
    COMPLEX_BYTES * terms * (3.5 * outputs as f64 + 16.0)
}
