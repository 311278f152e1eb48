//! Neighbouring frequencies that share a coarse and a fine layout, whose difference tells the error.

use std::ops::Range;

use faer::Mat;
use num_complex::Complex64;

use crate::responder::Demand;
use crate::sampling::{Answers, Sampling, Tables, Weighing};
use crate::trail::Trail;

/// Where every term is solved, the coarse layout has every second. Those form a series of half the period, which is
/// still longer than the window, and shows the error there just as well.
pub(crate) const COARSE_STRIDE: usize = 2;

/// A band before it has layouts.
pub(crate) struct Outline {
    /// The indices of its terms. Term m is at s = `origin` + i m `spacing`.
    pub(crate) terms: Range<usize>,
    pub(crate) origin: Complex64,
    pub(crate) spacing: f64,
    /// The term that is solved first, to find the layouts before the rest are solved.
    pub(crate) pilot: usize,
    pub(crate) demand: Demand,
    /// How many solves each layout is likely to need.
    pub(crate) expected: usize,
    /// `None` if every term is solved.
    pub(crate) sampling: Option<Sampling>,
    /// For real frequencies at any steps, in place of `origin` and `spacing`.
    pub(crate) listed: Option<Listed>,
}

/// The angular frequency of each term of a band, and which terms are to be solved.
pub(crate) struct Listed {
    pub(crate) angular: Vec<f64>,
    pub(crate) trail: Trail,
}

impl Outline {
    pub(crate) fn frequency(&self, index: usize) -> Complex64 {
        match &self.listed {
            Some(listed) => Complex64::new(0.0, listed.angular[index]),
            None => self.origin + Complex64::new(0.0, index as f64 * self.spacing),
        }
    }
}

/// One layout, and its answers so far.
pub(crate) struct Pass<Layout> {
    pub(crate) layout: Layout,
    pub(crate) answers: Answers,
}

impl<Layout> Pass<Layout> {
    pub(crate) fn new(layout: Layout) -> Self {
        Self { layout, answers: Answers::new() }
    }
}

/// Which of a band's layouts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Grade {
    Coarse,
    Fine,
}

pub(crate) struct Band<Layout> {
    pub(crate) outline: Outline,
    /// `None` stands for no field at all, which is enough where the pulse is weak.
    pub(crate) coarse: Option<Pass<Layout>>,
    pub(crate) fine: Pass<Layout>,
    /// `None` while anything is left to solve.
    pub(crate) tables: Option<Tables>,
}

impl<Layout> Band<Layout> {
    pub(crate) fn passes(&self) -> impl Iterator<Item = (Grade, &Pass<Layout>)> {
        self.coarse.iter().map(|pass| (Grade::Coarse, pass)).chain([(Grade::Fine, &self.fine)])
    }

    pub(crate) fn coarse_layout(&self) -> Option<&Layout> {
        self.coarse.as_ref().map(|pass| &pass.layout)
    }

    /// The terms that a layout is to answer at, as far as they are known.
    pub(crate) fn wanted(&self, grade: Grade) -> Vec<usize> {
        if let Some(listed) = &self.outline.listed {
            return listed.trail.samples.clone();
        }
        match &self.outline.sampling {
            Some(sampling) => sampling.wanted.iter().copied().collect(),
            None => self.outline.terms.clone().step_by(if grade == Grade::Fine { 1 } else { COARSE_STRIDE }).collect(),
        }
    }

    /// How many answers a layout is likely to give in all.
    pub(crate) fn expected(&self, grade: Grade) -> usize {
        if let Some(listed) = &self.outline.listed {
            return listed.trail.samples.len();
        }
        match &self.outline.sampling {
            Some(sampling) if sampling.doubt <= sampling.allowance || sampling.is_settled() => sampling.wanted.len(),
            Some(sampling) => sampling.wanted.len().max(self.outline.expected),
            None if grade == Grade::Fine => self.outline.terms.len(),
            None => self.outline.terms.len().div_ceil(COARSE_STRIDE),
        }
    }

    /// One output of the fine layout less that of the coarse one, at a term that both have solved.
    pub(crate) fn change(&self, index: usize, output: usize) -> Complex64 {
        self.fine.answers[&index][output]
            - self.coarse.as_ref().map_or(Complex64::ZERO, |at| at.answers[&index][output])
    }

    /// Makes the fine layout the coarse one, under a finer.
    pub(crate) fn climb(&mut self, finer: Layout) {
        self.coarse = Some(std::mem::replace(&mut self.fine, Pass::new(finer)));
        self.reopen();
    }

    pub(crate) fn reopen(&mut self) {
        self.tables = None;
        self.outline.sampling.iter_mut().for_each(Sampling::unsettle);
    }

    /// Once all that is wanted is solved: fills the tables, unless a fit wants more.
    pub(crate) fn advance(&mut self, weighing: &Weighing) {
        let (fine, coarse) = (&self.fine.answers, self.coarse.as_ref().map(|pass| &pass.answers));
        if let Some(sampling) = &mut self.outline.sampling {
            sampling.advance(fine, coarse, weighing);
            self.tables = sampling.tables(fine, coarse, weighing);
            return;
        }
        let [mut values, mut changes] = [(); 2].map(|()| Mat::zeros(fine.len(), weighing.scales.len()));
        for (row, (index, answer)) in fine.iter().enumerate() {
            answer.iter().enumerate().for_each(|(output, value)| values[(row, output)] = *value);
            if row.is_multiple_of(COARSE_STRIDE) {
                let coarse = coarse.map(|answers| &answers[index]);
                for (output, value) in answer.iter().enumerate() {
                    let change = value - coarse.map_or(Complex64::ZERO, |coarse| coarse[output]);
                    changes[(row, output)] = change * COARSE_STRIDE as f64;
                }
            }
        }
        self.tables = Some(Tables { values, changes, doubts: None });
    }
}
