//! The integrals between two panels that are apart, from their nodes.

use std::f64::consts::TAU;

use num_complex::Complex64;
use tdmas_kernels::laplace::Radial;

use crate::assembly::Entry;
use crate::nodes::Nodes;
use crate::panel::MOST_FUNCTIONS;

/// The real parts of the four kernels of an [`Entry`], then their imaginary parts.
type Lanes = [[f64; 4]; 2];

/// Room for the work on one pair, kept from one to the next.
#[derive(Default)]
pub(crate) struct FarPairs {
    distances: Vec<f64>,
    bessels: Vec<[Complex64; 2]>,
    sums: Vec<Lanes>,
}

impl FarPairs {
    /// Replaces `entries` by the integrals between two panels, row by row. The first is between derivatives if
    /// `of_slopes`.
    pub(crate) fn entries(&mut self, pair: [&Nodes; 2], kernel: (&Radial, Complex64), of_slopes: bool, entries: &mut Vec<Entry>) {
        contract(self, pair, kernel, usize::from(of_slopes));
        entries.clear();
        entries.extend(self.sums.iter().map(|[re, im]| std::array::from_fn(|lane| Complex64::new(re[lane], im[lane]) / TAU)));
    }
}

#[inline(always)]
fn add_weighted(sum: &mut Lanes, term: &Lanes, weight: &[f64; 2], first: usize) {
    let weights = [weight[first], weight[0], weight[0], weight[0]];
    for part in 0..2 {
        for lane in 0..4 {
            sum[part][lane] += term[part][lane] * weights[lane];
        }
    }
}

#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
fn contract(work: &mut FarPairs, pair: [&Nodes; 2], kernel: (&Radial, Complex64), first_weight: usize) {
    let ([first, second], (radial, wavenumber)) = (pair, kernel);
    work.distances.clear();
    for &x in &first.positions {
        work.distances.extend(second.positions.iter().map(|&y| (x - y).length_squared().sqrt()));
    }
    radial.fill(&work.distances, &mut work.bessels);
    let [rows, columns] = pair.map(|nodes| nodes.weights.len() / nodes.count());
    work.sums.clear();
    work.sums.resize(rows * columns, [[0.0; 4]; 2]);
    let mut potentials = [[[0.0; 4]; 2]; MOST_FUNCTIONS];
    let potentials = &mut potentials[..columns];
    for (i, row_weights) in first.rows().enumerate() {
        let (x, normal, start) = (first.positions[i], first.normals[i], i * second.count());
        potentials.fill([[0.0; 4]; 2]);
        for (j, weights) in second.rows().enumerate() {
            let ([single, order_one], apart) = (work.bessels[start + j], x - second.positions[j]);
            let (double, inverse, other) = (order_one * wavenumber, work.distances[start + j].recip(), second.normals[j]);
            let geometry = [1.0, normal.dot(other), other.dot(apart) * inverse, -normal.dot(apart) * inverse];
            let parts = [[single.re, single.re, double.re, double.re], [single.im, single.im, double.im, double.im]];
            let term: Lanes = parts.map(|part| std::array::from_fn(|lane| part[lane] * geometry[lane]));
            potentials.iter_mut().zip(weights).for_each(|(sum, weight)| add_weighted(sum, &term, weight, first_weight));
        }
        for (sums, weight) in work.sums.chunks_exact_mut(columns).zip(row_weights) {
            sums.iter_mut().zip(&*potentials).for_each(|(sum, term)| add_weighted(sum, term, weight, first_weight));
        }
    }
}
