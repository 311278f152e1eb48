//! Which terms of a wide band to solve, so that a rational fit gives the rest.
//!
//! Samples are added in rounds. The fit without the last round has not seen those solves, and its difference from the
//! fit with them is the *doubt*. The next round goes where the doubt, weighted by the pulse, is largest. If no fit will
//! do, every term ends up solved and no doubt is left.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::{PI, TAU};
use std::ops::Range;

use faer::{Accum, Mat, MatRef, Par};
use num_complex::Complex64;

use crate::chirp::turned;
use crate::rational::Interpolant;
use crate::reception::{ratio, size};

/// The outputs at each term that is solved.
pub(crate) type Answers = BTreeMap<usize, Vec<Complex64>>;

/// The fewest samples of a first fit, and of a round.
const FIRST_SAMPLES: usize = 5;
const ROUND: usize = 3;
/// More outputs than this are mixed at random into this many, which choose the weights.
const MIXTURES: usize = 12;
/// The doubt in a gap between samples is taken at no more places than this.
const PLACES_IN_GAP: usize = 6;
/// No fit is asked to be closer than this, relative to the answers, which have rounding errors of their own.
const CLOSEST: f64 = 2e-13;
/// A doubt below this share of the answers, which twice the samples lower less than fourfold, is taken for noise.
const MOST_NOISE: f64 = 1e-6;

/// What an error of each output at each term counts for, and when a fit may stop short of its allowance.
pub(crate) struct Weighing<'a> {
    /// For each term of the series.
    pub(crate) drive: &'a [Complex64],
    /// For each output.
    pub(crate) scales: &'a [f64],
    /// For each output, the turns by which its lag retards it from one term to the next.
    pub(crate) turns: &'a [f64],
    /// The share of the difference between the layouts that is noise to a fit.
    pub(crate) noisy_share: f64,
    pub(crate) is_out_of_time: bool,
}

/// A band's terms, with a column for each output.
pub(crate) struct Tables {
    pub(crate) values: Mat<Complex64>,
    /// The fine layout less the coarse one.
    pub(crate) changes: Mat<Complex64>,
    /// The fit less the one before it, if there is a fit.
    pub(crate) doubts: Option<Mat<Complex64>>,
}

/// The samples of one band, and the fits through them.
pub(crate) struct Sampling {
    terms: Range<usize>,
    pub(crate) wanted: BTreeSet<usize>,
    /// The last round.
    recent: Vec<usize>,
    /// The sum of the weighted doubt that may stay, and that is left.
    pub(crate) allowance: f64,
    pub(crate) doubt: f64,
    /// With and without the last round. `None` until there is no need of another.
    fits: Option<[Interpolant; 2]>,
    /// Whether the doubt is down to the noise in the answers.
    pub(crate) is_at_noise: bool,
    /// Whether the layouts agree to rounding, so that a finer one would not help.
    pub(crate) layouts_agree: bool,
    /// The count of samples and the doubt, when that count last doubled.
    milestone: (usize, f64),
}

impl Sampling {
    /// About `expected` samples will be needed. It starts with half of them, and with the `pilot`.
    pub(crate) fn new(terms: Range<usize>, pilot: usize, expected: usize, allowance: f64) -> Self {
        let (count, last) = (FIRST_SAMPLES.max(expected / 2) + ROUND, (terms.len() - 1) as f64);
        // Even steps would take an echo for one that is a whole turn later. These crowd toward the ends.
        let place = |index: usize| {
            let even = index as f64 / (count - 1) as f64;
            let share = even - 0.6 * (TAU * even).sin() / TAU + 0.2 * (PI * even).sin() / count as f64;
            terms.start + (last * share).round() as usize
        };
        // The branch point at s = 0 lies within a few terms of the first, and needs samples at every scale.
        let near_zero = (1..).map(|power| 4_usize.pow(power)).take_while(|&index| 2 * index < place(1));
        let wanted: BTreeSet<usize> =
            (0..count).map(place).chain(near_zero.filter(|&index| index > 2 * terms.start)).chain([pilot]).collect();
        let sorted: Vec<usize> = wanted.iter().copied().collect();
        let recent = (0..ROUND).map(|index| sorted[(2 * index + 1) * sorted.len() / (2 * ROUND)]).collect();
        let (doubt, milestone) = (f64::INFINITY, (expected / 2, f64::INFINITY));
        Self {
            terms,
            wanted,
            recent,
            allowance,
            doubt,
            fits: None,
            is_at_noise: false,
            layouts_agree: false,
            milestone,
        }
    }

    pub(crate) fn is_settled(&self) -> bool {
        self.fits.is_some()
    }

    /// Has the next [`Self::advance`] look again, as it must when the answers or the allowance change.
    pub(crate) fn unsettle(&mut self) {
        self.fits = None;
    }

    /// Fits the answers, which hold all that is wanted. Unless that settles it, more are wanted.
    pub(crate) fn advance(&mut self, fine: &Answers, coarse: Option<&Answers>, weighing: &Weighing) {
        let all: Vec<usize> = self.wanted.iter().copied().collect();
        let earlier: Vec<usize> = all.iter().copied().filter(|index| !self.recent.contains(index)).collect();
        let fits = [all, earlier].map(|places| fit(fine, places, weighing));
        let mut gaps = self.doubt_in_gaps(&fits, fine, weighing);
        self.doubt = gaps.iter().map(|gap| gap.0).sum();
        let change = coarse.map_or(0.0, |coarse| {
            self.weighted_sum(weighing, |index, output| size(fine[&index][output] - coarse[&index][output]))
        });
        let whole = self.weighted_sum(weighing, |index, output| size(fine[&index][output]));
        self.is_at_noise = self.doubt <= (weighing.noisy_share * change).max(CLOSEST * whole);
        self.layouts_agree = coarse.is_some() && change <= CLOSEST * whole;
        if self.wanted.len() >= 2 * self.milestone.0 {
            self.is_at_noise |= 4.0 * self.doubt > self.milestone.1 && self.doubt < MOST_NOISE * whole;
            self.milestone = (self.wanted.len(), self.doubt);
        }
        if weighing.is_out_of_time || self.is_at_noise || self.doubt <= self.allowance || gaps.is_empty() {
            self.fits = Some(fits);
            return;
        }
        gaps.sort_by(|a, b| b.0.total_cmp(&a.0));
        let share = if self.doubt > 1e3 * self.allowance { 6 } else { 12 };
        self.recent = gaps.into_iter().take(ROUND.max(self.wanted.len() / share)).map(|gap| gap.1).collect();
        self.wanted.extend(&self.recent);
    }

    /// The sum over the band of the worst weighted `value` of any output, by the trapezoidal rule on the samples.
    fn weighted_sum(&self, weighing: &Weighing, value: impl Fn(usize, usize) -> f64) -> f64 {
        let at = |&index: &usize| {
            let outputs = weighing.scales.iter().enumerate().map(|(output, &scale)| ratio(value(index, output), scale));
            (index as f64, size(weighing.drive[index]) * outputs.fold(0.0, f64::max))
        };
        let samples: Vec<(f64, f64)> = self.wanted.iter().map(at).collect();
        samples.windows(2).map(|pair| (pair[1].0 - pair[0].0) * pair[0].1.midpoint(pair[1].1)).sum()
    }

    /// For each gap that holds a term, the sum of its weighted doubt, and the term that halves that sum.
    fn doubt_in_gaps(&self, fits: &[Interpolant; 2], fine: &Answers, weighing: &Weighing) -> Vec<(f64, usize)> {
        let inside = |pair: &[usize]| {
            let (free, count) = (pair[1] - pair[0] - 1, (pair[1] - pair[0] - 1).min(PLACES_IN_GAP));
            (free, (0..count).map(|step| pair[0] + 1 + (2 * step + 1) * free / (2 * count)).collect::<Vec<usize>>())
        };
        let gaps: Vec<(usize, Vec<usize>)> = fits[0].places().windows(2).map(inside).filter(|gap| gap.0 > 0).collect();
        let places: Vec<usize> = gaps.iter().flat_map(|gap| gap.1.iter().copied()).collect();
        let [with, without] =
            fits.each_ref().map(|fit| fit.values(&places, advanced(fine, fit.places(), weighing.turns).as_ref()));
        let mut doubts = vec![0.0_f64; places.len()];
        for (output, &scale) in weighing.scales.iter().enumerate() {
            for ((doubt, a), b) in doubts.iter_mut().zip(with.col_as_slice(output)).zip(without.col_as_slice(output)) {
                *doubt = doubt.max(ratio(size(a - b), scale));
            }
        }
        let mut weighted = doubts.into_iter().zip(&places).map(|(doubt, &index)| doubt * size(weighing.drive[index]));
        let summary = |(free, places): (usize, Vec<usize>)| {
            let running = weighted.by_ref().take(places.len()).scan(0.0, |sum, doubt| {
                *sum += doubt;
                Some(*sum)
            });
            let running: Vec<f64> = running.collect();
            let sum = running[running.len() - 1];
            let middle = running.partition_point(|&part| part < sum / 2.0).min(places.len() - 1);
            (sum * free as f64 / places.len() as f64, places[middle])
        };
        gaps.into_iter().map(summary).collect()
    }

    /// The tables of a settled band. The coarse answers get a fit of their own: weights that suit one set of answers
    /// may magnify a small change in them a thousand times.
    pub(crate) fn tables(&self, fine: &Answers, coarse: Option<&Answers>, weighing: &Weighing) -> Option<Tables> {
        let [values, earlier] = self.fits.as_ref()?.each_ref().map(|fit| self.spread(fit, fine, weighing.turns));
        let of_coarse = |coarse: &Answers| {
            self.spread(&fit(coarse, coarse.keys().copied().collect(), weighing), coarse, weighing.turns)
        };
        let changes = coarse.map_or_else(|| values.clone(), |coarse| &values - of_coarse(coarse));
        Some(Tables { doubts: Some(&values - earlier), values, changes })
    }

    /// Every term of every output, a column for each.
    fn spread(&self, fit: &Interpolant, answers: &Answers, turns: &[f64]) -> Mat<Complex64> {
        let terms: Vec<usize> = self.terms.clone().collect();
        let mut table = fit.values(&terms, advanced(answers, fit.places(), turns).as_ref());
        let mut delays: (f64, Vec<Complex64>) = (0.0, Vec::new());
        for (output, &rate) in turns.iter().enumerate().filter(|(_, rate)| **rate != 0.0) {
            if rate != delays.0 {
                delays = (rate, self.terms.clone().map(|index| turned(-rate, index as f64)).collect());
            }
            table.col_as_slice_mut(output).iter_mut().zip(&delays.1).for_each(|(value, delay)| *value *= delay);
        }
        // What is solved is not in doubt.
        for (index, values) in answers {
            values.iter().enumerate().for_each(|(output, value)| table[(index - self.terms.start, output)] = *value);
        }
        table
    }

    /// What multiplies each sample in the given terms, for outputs with no lag.
    pub(crate) fn rule(&self, terms: &[usize]) -> Mat<Complex64> {
        self.fits.as_ref().map_or_else(|| Mat::zeros(terms.len(), self.wanted.len()), |fits| fits[0].rule(terms))
    }
}

fn fit(answers: &Answers, places: Vec<usize>, weighing: &Weighing) -> Interpolant {
    let values = mixed(advanced(answers, &places, weighing.turns), weighing.scales);
    let strongest = places.iter().map(|&index| size(weighing.drive[index])).fold(f64::MIN_POSITIVE, f64::max);
    let emphasis = places.iter().map(|&index| (size(weighing.drive[index]) / strongest).max(1e-8).sqrt());
    let emphasis: Vec<f64> = emphasis.collect();
    Interpolant::new(places, values.as_ref(), &emphasis)
}

/// The answers at `places`, a row for each, with each output's lag taken out.
fn advanced(answers: &Answers, places: &[usize], turns: &[f64]) -> Mat<Complex64> {
    let mut table = Mat::zeros(places.len(), turns.len());
    for (row, index) in places.iter().enumerate() {
        let mut advance = (0.0, Complex64::ONE);
        for (output, (value, &rate)) in answers[index].iter().zip(turns).enumerate() {
            if rate != advance.0 {
                advance = (rate, turned(rate, *index as f64));
            }
            table[(row, output)] = value * advance.1;
        }
    }
    table
}

/// The columns over their scales, and if they are many a few random sums of them.
pub(crate) fn mixed(values: Mat<Complex64>, scales: &[f64]) -> Mat<Complex64> {
    let inverse = |output: usize| if scales[output] > 0.0 { scales[output].recip() } else { 0.0 };
    if scales.len() <= MIXTURES {
        return Mat::from_fn(values.nrows(), scales.len(), |row, output| values[(row, output)] * inverse(output));
    }
    let mut random = fastrand::Rng::with_seed(1);
    let mixing = Mat::from_fn(scales.len(), MIXTURES, |output, _| Complex64::cis(TAU * random.f64()) * inverse(output));
    product(values.as_ref(), mixing.as_ref())
}

pub(crate) fn product(left: MatRef<'_, Complex64>, right: MatRef<'_, Complex64>) -> Mat<Complex64> {
    let mut result = Mat::zeros(left.nrows(), right.ncols());
    faer::linalg::matmul::matmul(&mut result, Accum::Replace, left, right, Complex64::ONE, Par::Seq);
    result
}
