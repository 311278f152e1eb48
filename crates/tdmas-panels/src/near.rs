//! The integrals between two panels that are close, done once for all frequencies.
//!
//! With ρ = r/R and κ = kR/2, K₀(kr) = Σ κ²ʲ ρ²ʲ (ψ(j + 1) − ln ρ − ln κ)/j!². So the integrals of aⱼ = ρ²ʲ/j!² and of
//! uⱼ = aⱼ (ψ(j + 1) − ln ρ) give every frequency's as a short sum, and −r ∂/∂r of the series gives the double layers'.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::assembly::Entry;
use crate::nodes::degree_for_wave;
use crate::panel::{Measure, Panel, Point, Shapes};
use crate::quadrature::{Focus, Rules};

const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;
const MOST_TERMS: usize = 48;

/// One real number for each of the four integrals of an [`Entry`].
type Moment = [f64; 4];

/// What the integrals of all pairs share.
#[derive(Clone, Copy)]
pub(crate) struct Accuracy {
    pub(crate) top_wavenumber: f64,
    pub(crate) efolds: f64,
    /// The same for the double layers, which the impedance multiplies; negative if there is none.
    pub(crate) double_efolds: f64,
    /// Whether the first integral is between derivatives.
    pub(crate) of_slopes: bool,
}

pub(crate) struct NearPair {
    /// R.
    radius: f64,
    terms: usize,
    /// For each function of the first panel, of the second, and each term: the integrals of aⱼ and uⱼ.
    moments: Vec<[Moment; 2]>,
}

fn radius(first: &Panel, second: &Panel) -> f64 {
    (first.arc.middle - second.arc.middle).length() + 0.6 * (first.arc.length + second.arc.length)
}

/// How many terms the series of a pair has.
pub(crate) fn terms(first: &Panel, second: &Panel, accuracy: Accuracy) -> usize {
    let kappa = accuracy.top_wavenumber * radius(first, second) / 2.0;
    let sizes = (1..=MOST_TERMS).scan(1.0, |size, j| Some(std::mem::replace(size, *size * (kappa / j as f64).powi(2))));
    sizes.take_while(|&size| size > (-accuracy.efolds).exp()).count().max(2)
}

impl NearPair {
    pub(crate) fn new(first: &Panel, second: &Panel, is_self: bool, accuracy: Accuracy) -> Self {
        let (radius, terms) = (radius(first, second), terms(first, second, accuracy));
        let mut pair = Self { radius, terms, moments: vec![[[0.0; 4]; 2]; first.functions * second.functions * terms] };
        integrate(&mut pair, [first, second], is_self, accuracy);
        pair
    }

    /// Replaces `entries` by the integrals at one wavenumber, row by row.
    pub(crate) fn entries(&self, wavenumber: Complex64, entries: &mut Vec<Entry>) {
        let kappa = wavenumber * (self.radius / 2.0);
        let (log, mut power) = (kappa.ln(), Complex64::from(1.0 / TAU));
        let mut factors = [[[[0.0; 4]; 2]; 2]; MOST_TERMS];
        for (j, slot) in factors[..self.terms].iter_mut().enumerate() {
            let twice = 2.0 * j as f64;
            let of_a = [-power * log, power * (1.0 + twice * log)];
            *slot = [of_a, [power, -power * twice]].map(|[single, double]| {
                [[single.re, single.re, double.re, double.re], [single.im, single.im, double.im, double.im]]
            });
            power *= kappa * kappa;
        }
        entries.clear();
        sum_series(&self.moments, &factors[..self.terms], entries);
    }
}

#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
fn sum_series(moments: &[[Moment; 2]], factors: &[[[Moment; 2]; 2]], entries: &mut Vec<Entry>) {
    for series in moments.chunks_exact(factors.len()) {
        let mut sums = [[[0.0; 4]; 2]; 2];
        for (moment, factor) in series.iter().zip(factors) {
            for kind in 0..2 {
                for part in 0..2 {
                    for lane in 0..4 {
                        sums[kind][part][lane] += moment[kind][lane] * factor[kind][part][lane];
                    }
                }
            }
        }
        let [a, u] = sums;
        entries.push(std::array::from_fn(|lane| Complex64::new(a[0][lane] + u[0][lane], a[1][lane] + u[1][lane])));
    }
}

/// Where the potential of `source` is not smooth along `panel`: beside its ends, and where it comes closest.
fn outer_foci(panel: &Panel, source: &Panel) -> Vec<Focus> {
    let mut points = source.arc.ends.map(Point::free).to_vec();
    if !(panel.arc.is_straight() && source.arc.is_straight()) {
        let inner = (1..8).map(|step| source.arc.at(f64::from(step) / 8.0));
        let closest = inner.map(|point| (panel.arc.foot(&point).distance, point)).min_by(|a, b| a.0.total_cmp(&b.0));
        // The potential is smooth through a layer, so only the scale of the bend is left.
        let lifted = closest.map(|(_, point)| Point::free(point.position() + point.normal * (0.4 * source.arc.length)));
        points.extend(lifted);
    }
    // Derivatives that are singular at a corner give potentials that go as t there, and no worse than t ln t.
    points.iter().map(|point| Focus::beside(panel, panel.arc.foot(point), 2.0)).collect()
}

#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
fn integrate(pair: &mut NearPair, panels: [&Panel; 2], is_self: bool, accuracy: Accuracy) {
    let ([first, second], terms) = (panels, pair.terms);
    let degree = |panel: &Panel| degree_for_wave(accuracy.top_wavenumber * panel.arc.length, accuracy.efolds);
    let outer_rules = Rules::new(first, degree(first) + second.functions as f64 / 2.0, accuracy.efolds);
    let inner_rules = Rules::new(second, degree(second), accuracy.efolds);
    let has_double = accuracy.double_efolds > 0.0 && !(is_self && first.arc.is_straight());
    let (mut outer, mut inner, mut foci) = (Vec::new(), Vec::new(), outer_foci(first, second));
    if has_double && !is_self {
        // A double layer's potential jumps at its end, and a density that is singular there makes it infinite.
        let power = if first.measure == Measure::Coordinate { 0.7 } else { 1.0 };
        let ends = second.arc.ends.map(|end| Focus::beside(first, first.arc.foot(&Point::free(end)), power));
        foci.extend(ends.map(|focus| focus.weakened(accuracy.efolds - accuracy.double_efolds)));
    }
    outer_rules.fill(&foci, &mut outer);

    let inverse_squares: Vec<f64> = (1..=terms).map(|j| ((j * j) as f64).recip()).collect();
    let digammas: Vec<f64> =
        (1..=terms).scan(-EULER_GAMMA, |sum, j| Some(std::mem::replace(sum, *sum + 1.0 / j as f64))).collect();
    let (mut here, mut there, inverse_area) = (Shapes::ZERO, Shapes::ZERO, pair.radius.powi(-2));
    let (mut potentials, mut series) = (vec![[[0.0; 4]; 2]; second.functions * terms], vec![[0.0; 2]; terms]);
    for node in outer {
        let x = first.node(node, &mut here);
        // A node of little weight needs its inner integral only roughly.
        let slack = (-(8.0 * node.1).ln()).clamp(0.0, accuracy.efolds - 4.0);
        let focus = if is_self { Focus::on(node.0, 1.0) } else { Focus::beside(second, second.arc.foot(&x), 1.0) };
        let of_double = focus.with_power(0.0).weakened(accuracy.efolds - accuracy.double_efolds);
        let foci = [focus, of_double];
        inner_rules.loosened(slack).fill(&foci[..if has_double && !is_self { 2 } else { 1 }], &mut inner);
        potentials.fill([[0.0; 4]; 2]);
        for &node in &inner {
            let y = second.node(node, &mut there);
            let apart = x.minus(&y);
            let squared = apart.length_squared().max(1e-60);
            let (ratio, mut power) = (squared * inverse_area, 1.0);
            let log = 0.5 * ratio.ln();
            for ((term, digamma), inverse) in series.iter_mut().zip(&digammas).zip(&inverse_squares) {
                *term = [power, power * (digamma - log)];
                power *= ratio * inverse;
            }
            // On one curved panel n·(x − y)/r² is half the curvature, but rounding swamps it where r is tiny.
            let is_lost = is_self && ratio < 1e-14;
            let inverse = if has_double && !is_lost { squared.recip() } else { 0.0 };
            let geometry = [1.0, x.normal.dot(y.normal), y.normal.dot(apart) * inverse, -x.normal.dot(apart) * inverse];
            for (index, sums) in potentials.chunks_exact_mut(terms).enumerate() {
                let shape = lanes(&there, index, accuracy.of_slopes);
                let weights: Moment = std::array::from_fn(|lane| shape[lane] * geometry[lane]);
                for (sum, term) in sums.iter_mut().zip(&series) {
                    for lane in 0..4 {
                        sum[0][lane] += weights[lane] * term[0];
                        sum[1][lane] += weights[lane] * term[1];
                    }
                }
            }
        }
        for (index, row) in pair.moments.chunks_exact_mut(potentials.len()).enumerate() {
            let shape = lanes(&here, index, accuracy.of_slopes);
            for (moment, potential) in row.as_flattened_mut().iter_mut().zip(potentials.as_flattened()) {
                (0..4).for_each(|lane| moment[lane] += shape[lane] * potential[lane]);
            }
        }
    }
}

/// What one basis function brings to each of the four integrals.
#[inline(always)]
fn lanes(shapes: &Shapes, index: usize, of_slopes: bool) -> Moment {
    let value = shapes.values[index];
    [if of_slopes { shapes.slopes[index] } else { value }, value, value, value]
}
