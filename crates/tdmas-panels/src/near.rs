//! The integrals between two panels that are close, done once for all frequencies.
//!
//! With ρ = r/R and κ = kR/2, K₀(kr) = Σ κ²ʲ ρ²ʲ (ψ(j + 1) − ln ρ − ln κ)/j!². So the integrals of aⱼ = ρ²ʲ/j!² and of
//! uⱼ = aⱼ (ψ(j + 1) − ln ρ) give every frequency's as a short sum, and −r ∂/∂r of the series gives the double layers'.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::entry::{Entry, Pairing, Terms};
use crate::lanes::{Lanes, add_product, is_fused};
use crate::nodes::degree_for_wave;
use crate::panel::{Measure, Panel, Point, Shapes};
use crate::quadrature::{Focus, Rules};

const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;
const MOST_TERMS: usize = 48;
/// Two points of a panel are close within this share of its length.
const CLOSE: f64 = 3e-5;

/// What the integrals of all pairs share.
#[derive(Clone, Copy)]
pub(crate) struct Accuracy {
    /// As in [`crate::Resolution`].
    pub(crate) wavenumber: f64,
    pub(crate) top_wavenumber: f64,
    pub(crate) efolds: f64,
    /// The same for the double layers, which the impedance multiplies; negative if there is none.
    pub(crate) double_efolds: f64,
    pub(crate) pairing: Pairing,
}

impl Accuracy {
    pub(crate) fn has_double_layers(&self) -> bool {
        self.double_efolds > 0.0
    }

    /// The larger of two needs: for these `efolds` up to the wavenumber that counts, and for half of them at the top.
    fn need(&self, efolds: f64, at: impl Fn(f64, f64) -> f64) -> f64 {
        at(self.wavenumber, efolds).max(at(self.top_wavenumber, efolds / 2.0))
    }

    /// The degree of the polynomials that follow the waves over `length`.
    pub(crate) fn degree(&self, length: f64, efolds: f64) -> f64 {
        self.need(efolds, |wavenumber, efolds| degree_for_wave(wavenumber * length, efolds))
    }
}

pub(crate) struct NearPair {
    /// R.
    radius: f64,
    terms: usize,
    /// For each function of the first panel, of the second, and each term: the integrals of aⱼ and uⱼ.
    moments: Vec<[Lanes; 2]>,
}

/// About the greatest distance between two panels.
fn radius(first: &Panel, second: &Panel) -> f64 {
    let [here, there] = [first, second].map(|panel| [panel.arc.ends[0], panel.arc.middle, panel.arc.ends[1]]);
    let squares = here.into_iter().flat_map(|x| there.map(|y| (x - y).length_squared()));
    squares.fold(0.0, f64::max).sqrt()
}

/// How many terms the series of a pair has; they are integrated two at a time.
pub(crate) fn terms(first: &Panel, second: &Panel, accuracy: Accuracy) -> usize {
    let radius = radius(first, second);
    let count = accuracy.need(accuracy.efolds, |wavenumber, efolds| {
        let fall = |j: usize| (wavenumber * radius / (2 * j) as f64).powi(2);
        let sizes = (1..=MOST_TERMS).scan(1.0, |size, j| Some(std::mem::replace(size, *size * fall(j))));
        sizes.take_while(|&size| size > (-efolds).exp()).count() as f64
    });
    (count as usize).next_multiple_of(2)
}

impl NearPair {
    pub(crate) fn new(first: &Panel, second: &Panel, is_self: bool, accuracy: Accuracy) -> Self {
        let (radius, terms) = (radius(first, second), terms(first, second, accuracy));
        let mut pair = Self { radius, terms, moments: vec![[[0.0; 4]; 2]; first.functions * second.functions * terms] };
        integrate(&mut pair, [first, second], is_self, accuracy);
        pair
    }

    /// Replaces `entries` by the integrals at one wavenumber, row by row.
    pub(crate) fn entries(&self, wavenumber: Complex64, wanted: Terms, entries: &mut Vec<Entry>) {
        let kappa = wavenumber * (self.radius / 2.0);
        let (log, mut power) = (kappa.ln(), Complex64::from(1.0 / TAU));
        let mut factors = [[[[0.0; 4]; 2]; 2]; MOST_TERMS];
        for (j, slot) in factors[..self.terms].iter_mut().enumerate() {
            let twice = 2.0 * j as f64;
            let of_a = [-power * log, power * (1.0 + twice * log)];
            let is_wanted = wanted == Terms::All || (j == 0) == (wanted == Terms::Static);
            *slot = [of_a, [power, -power * twice]].map(|[single, double]| {
                let double = if is_wanted { double } else { Complex64::ZERO };
                [[single.re, single.re, double.re, double.re], [single.im, single.im, double.im, double.im]]
            });
            power *= kappa * kappa;
        }
        entries.clear();
        sum_series(&self.moments, &factors[..self.terms], entries);
    }
}

#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
fn sum_series(moments: &[[Lanes; 2]], factors: &[[[Lanes; 2]; 2]], entries: &mut Vec<Entry>) {
    let is_fused = is_fused!();
    for series in moments.chunks_exact(factors.len()) {
        let [mut a_re, mut a_im, mut u_re, mut u_im] = [[0.0; 4]; 4];
        for ([a, u], [of_a, of_u]) in series.iter().zip(factors) {
            add_product(is_fused, &mut a_re, a, &of_a[0]);
            add_product(is_fused, &mut a_im, a, &of_a[1]);
            add_product(is_fused, &mut u_re, u, &of_u[0]);
            add_product(is_fused, &mut u_im, u, &of_u[1]);
        }
        add_product(is_fused, &mut a_re, &u_re, &[1.0; 4]);
        add_product(is_fused, &mut a_im, &u_im, &[1.0; 4]);
        entries.push(Entry { re: a_re, im: a_im });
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

fn integrate(pair: &mut NearPair, panels: [&Panel; 2], is_self: bool, accuracy: Accuracy) {
    let ([first, second], terms) = (panels, pair.terms);
    let degree = |panel: &Panel| accuracy.degree(panel.arc.length, accuracy.efolds);
    let outer_rules = Rules::new(first, degree(first) + second.functions as f64 / 2.0, accuracy.efolds);
    let inner_rules = Rules::new(second, degree(second), accuracy.efolds);
    let has_double = accuracy.has_double_layers() && !(is_self && first.arc.is_straight());
    let (mut outer, mut inner, mut foci) = (Vec::new(), Vec::new(), outer_foci(first, second));
    if has_double && !is_self {
        // A double layer's potential jumps at its end, and a density that is singular there makes it infinite.
        let power = if first.measure == Measure::Coordinate { 0.7 } else { 1.0 };
        let ends = second.arc.ends.map(|end| Focus::beside(first, first.arc.foot(&Point::free(end)), power));
        foci.extend(ends.map(|focus| focus.weakened(accuracy.efolds - accuracy.double_efolds)));
    }
    outer_rules.fill(&foci, &mut outer);

    let (mut here, mut there, inverse_area) = (Shapes::ZERO, Shapes::ZERO, pair.radius.powi(-2));
    let mut work = Inner { potentials: vec![[[0.0; 4]; 2]; second.functions * terms], ..Inner::default() };
    for node in outer {
        let x = first.node(node, &mut here);
        // A node of little weight needs its inner integral only roughly.
        let slack = (-(8.0 * node.1).ln()).clamp(0.0, accuracy.efolds - 4.0);
        let focus = if is_self { Focus::on(node.0, 1.0) } else { Focus::beside(second, second.arc.foot(&x), 1.0) };
        let of_double = focus.with_power(0.0).weakened(accuracy.efolds - accuracy.double_efolds);
        let foci = [focus, of_double];
        inner_rules.loosened(slack).fill(&foci[..if has_double && !is_self { 2 } else { 1 }], &mut inner);
        work.ratios.clear();
        work.weights.resize(second.functions * inner.len(), [0.0; 4]);
        for (column, &node) in inner.iter().enumerate() {
            let y = second.node(node, &mut there);
            let apart = x.minus(&y);
            let squared = apart.length_squared().max(1e-60);
            work.ratios.push(squared * inverse_area);
            let inverse = if has_double { squared.recip() } else { 0.0 };
            // On one curved panel n·(x − y)/r² is half the curvature, but rounding swamps it where r is tiny. The mean of the
            // two normals' values keeps its digits.
            let doubles = match is_self && squared * inverse_area < CLOSE * CLOSE {
                true => [0.5 * (y.normal - x.normal).dot(apart); 2],
                false => [y.normal.dot(apart), -x.normal.dot(apart)],
            };
            let geometry = [1.0, x.normal.dot(y.normal), doubles[0] * inverse, doubles[1] * inverse];
            for (index, row) in work.weights.chunks_exact_mut(inner.len()).enumerate() {
                let shape = accuracy.pairing.lanes(there.values[index], there.slopes[index])[1];
                (0..4).for_each(|lane| row[column][lane] = shape[lane] * geometry[lane]);
            }
        }
        sum_potentials(&mut work, terms);
        for (index, row) in pair.moments.chunks_exact_mut(work.potentials.len()).enumerate() {
            add_multiple(
                row.as_flattened_mut(),
                work.potentials.as_flattened(),
                accuracy.pairing.lanes(here.values[index], here.slopes[index])[0],
            );
        }
    }
}

/// The integral over the second panel, for one point of the first.
#[derive(Default)]
struct Inner {
    /// At each node: ρ², ln ρ, aⱼ, and aⱼ and uⱼ of two terms.
    ratios: Vec<f64>,
    logs: Vec<f64>,
    powers: Vec<f64>,
    series: Vec<[f64; 4]>,
    /// Function by function, at each node.
    weights: Vec<Lanes>,
    /// Function by function, for each term.
    potentials: Vec<[Lanes; 2]>,
}

#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
fn sum_potentials(work: &mut Inner, terms: usize) {
    let (Inner { ratios, logs, powers, series, weights, potentials }, is_fused) = (work, is_fused!());
    logs.clear();
    logs.extend(ratios.iter().map(|ratio| 0.5 * ratio.ln()));
    powers.clear();
    powers.resize(ratios.len(), 1.0);
    series.resize(ratios.len(), [0.0; 4]);
    let mut digamma = -EULER_GAMMA;
    for j in (0..terms).step_by(2) {
        let [next, after] = [j + 1, j + 2].map(|j| (j as f64).recip());
        for ((slot, power), (ratio, log)) in
            series.iter_mut().zip(powers.iter_mut()).zip(ratios.iter().zip(logs.iter()))
        {
            let second = *power * ratio * (next * next);
            *slot = [*power, *power * (digamma - log), second, second * (digamma + next - log)];
            *power = second * ratio * (after * after);
        }
        digamma += next + after;
        for (row, sums) in weights.chunks_exact(ratios.len()).zip(potentials.chunks_exact_mut(terms)) {
            let [mut a, mut u, mut next_a, mut next_u] = [[0.0; 4]; 4];
            for (weight, values) in row.iter().zip(series.iter()) {
                add_product(is_fused, &mut a, weight, &[values[0]; 4]);
                add_product(is_fused, &mut u, weight, &[values[1]; 4]);
                add_product(is_fused, &mut next_a, weight, &[values[2]; 4]);
                add_product(is_fused, &mut next_u, weight, &[values[3]; 4]);
            }
            (sums[j], sums[j + 1]) = ([a, u], [next_a, next_u]);
        }
    }
}

fn add_multiple(sums: &mut [Lanes], terms: &[Lanes], factor: Lanes) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| add_product(false, sum, term, &factor));
}
