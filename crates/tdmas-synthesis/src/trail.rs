//! Which of many close real frequencies to solve on one layout, so that rational fits give the rest.
//!
//! Each gap between solved samples is fitted twice from the samples around it: with all of them, and without one of its
//! own two ends. The difference is the *doubt*. A gap in doubt is halved, so at worst every frequency is solved.

use std::collections::BTreeMap;

use faer::Mat;
use num_complex::Complex64;

use crate::gauge::{Gauge, relative_error};
use crate::rational::rule_between;
use crate::reception::size;
use crate::sampling::{Answers, mixed, product};

/// A fit uses this many samples.
const WINDOW: usize = 32;
/// The first samples are at least this many, and have at most this many frequencies from one to the next.
const FIRST_SAMPLES: usize = 7;
const WIDEST_GAP: usize = 24;
/// The doubt that may stay, as a share of the tolerance. It is small, since a weak resonance shows only faintly at the ends of
/// its gap.
const DOUBT_SHARE: f64 = 0.05;

/// The answers at a frequency that was not solved.
pub(crate) struct Fitted {
    pub(crate) fine: Vec<Complex64>,
    pub(crate) coarse: Option<Vec<Complex64>>,
    pub(crate) doubts: Vec<f64>,
}

/// Frequencies that are to be known on one layout.
pub(crate) struct Trail {
    /// Their indices, rising.
    pub(crate) members: Vec<usize>,
    /// Those to be solved, in the order in which they were chosen.
    pub(crate) samples: Vec<usize>,
    pub(crate) fitted: BTreeMap<usize, Fitted>,
}

impl Trail {
    pub(crate) fn new(members: Vec<usize>, angular: &[f64], gauge: &impl Gauge) -> Self {
        let can_fit = members.is_sorted_by(|&a, &b| angular[a] < angular[b])
            && members.first().is_some_and(|&first| gauge.trends_at(angular[first]).is_some());
        let count = FIRST_SAMPLES.max(members.len().div_ceil(WIDEST_GAP) + 1);
        let samples = match can_fit && members.len() > count {
            true => (0..count).map(|step| members[step * (members.len() - 1) / (count - 1)]).collect(),
            false => members.clone(),
        };
        Self { members, samples, fitted: BTreeMap::new() }
    }

    /// Once all samples are solved: fits the gaps that are not in doubt, and adds a sample in each of the others.
    pub(crate) fn advance(
        &mut self,
        (fine, coarse): (&Answers, Option<&Answers>),
        angular: &[f64],
        gauge: &impl Gauge,
        tolerance: f64,
    ) {
        let mut solved = self.samples.clone();
        solved.sort_unstable();
        let mut added = Vec::new();
        for (gap, ends) in solved.windows(2).enumerate() {
            let [from, to] = [ends[0] + 1, ends[1]].map(|end| self.members.partition_point(|&member| member < end));
            let inside = &self.members[from..to];
            if inside.first().is_none_or(|first| self.fitted.contains_key(first)) {
                continue;
            }
            let first = (gap + 1).saturating_sub(WINDOW / 2).min(solved.len().saturating_sub(WINDOW));
            let window = &solved[first..solved.len().min(first + WINDOW)];
            let is_inner = |sample: &&usize| window[1..window.len() - 1].contains(sample);
            let newer = self.samples.iter().rev().filter(is_inner).find(|sample| ends.contains(sample));
            let fewer: Vec<usize> = window.iter().copied().filter(|sample| Some(sample) != newer).collect();
            let scales = gauge.scales_at(angular[ends[0]], &fine[&ends[0]]);
            let fit = |answers: &Answers, samples: &[usize]| {
                fit(answers, samples, inside, angular, gauge, (ends[0], &scales))
            };
            let (with, without) = (fit(fine, window), fit(fine, &fewer));
            let doubts = with.iter().zip(without).map(|(a, b)| a.iter().zip(b).map(|(a, b)| size(a - b)).collect());
            let doubts: Vec<Vec<f64>> = doubts.collect();
            let is_sure = |row: usize| {
                relative_error(gauge, angular[inside[row]], &with[row], &doubts[row]) <= DOUBT_SHARE * tolerance
            };
            if !(0..inside.len()).all(is_sure) {
                added.push(inside[inside.len() / 2]);
                continue;
            }
            // The coarse answers get a fit of their own, since weights that suit one set may magnify a small change in it.
            let mut of_coarse = coarse.map(|coarse| fit(coarse, window).into_iter());
            for ((&member, fine), doubts) in inside.iter().zip(with).zip(doubts) {
                self.fitted
                    .insert(member, Fitted { fine, coarse: of_coarse.as_mut().and_then(Iterator::next), doubts });
            }
        }
        self.samples.extend(added);
    }
}

/// The answers at each of `wanted`, from those at the `samples`. The outputs count by their scales at one sample.
fn fit(
    answers: &Answers,
    samples: &[usize],
    wanted: &[usize],
    angular: &[f64],
    gauge: &impl Gauge,
    (scaled_at, scales): (usize, &[f64]),
) -> Vec<Vec<Complex64>> {
    let trends = |index: usize| gauge.trends_at(angular[index]).unwrap_or_else(|| vec![Complex64::ONE; scales.len()]);
    let of_samples: Vec<Vec<Complex64>> = samples.iter().map(|&sample| trends(sample)).collect();
    let values = Mat::from_fn(samples.len(), scales.len(), |row, at| answers[&samples[row]][at] / of_samples[row][at]);
    let scales: Vec<f64> = scales.iter().zip(trends(scaled_at)).map(|(scale, trend)| scale / size(trend)).collect();
    // Skin effect and diffusion are smooth in √ω.
    let [places, at] = [samples, wanted]
        .map(|some| some.iter().map(|&index| (angular[index] / angular[scaled_at]).sqrt()).collect::<Vec<f64>>());
    let fitted = product(rule_between(&places, mixed(values.clone(), &scales).as_ref(), &at).as_ref(), values.as_ref());
    let row = |(row, &index): (usize, &usize)| fitted.row(row).iter().zip(trends(index)).map(|(a, b)| a * b).collect();
    wanted.iter().enumerate().map(row).collect()
}
