//! The integrals between two panels that are apart, from their nodes.

use std::f64::consts::TAU;

use num_complex::Complex64;
use tdmas_kernels::laplace::Radial;

use crate::assembly::Entry;
use crate::lanes::{Lanes, is_fused, weighted_sum};
use crate::nodes::Nodes;

/// Room for the work on one pair, kept from one to the next. Pairs of lanes are real and imaginary parts.
#[derive(Default)]
pub(crate) struct FarPairs {
    /// For each pair of nodes: their distance, what the normals multiply the four kernels by, and those kernels.
    distances: Vec<f64>,
    geometry: Vec<Lanes>,
    bessels: Vec<[Complex64; 2]>,
    kernels: Vec<[Lanes; 2]>,
    /// Of each function of the second panel, at each node of the first.
    potentials: Vec<[Lanes; 2]>,
}

impl FarPairs {
    /// Replaces `entries` by the integrals between two panels, row by row.
    pub(crate) fn entries(&mut self, pair: [&Nodes; 2], kernel: (&Radial, Complex64), entries: &mut Vec<Entry>) {
        tabulate(self, pair, kernel);
        contract(self, pair, entries);
    }
}

#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
fn tabulate(work: &mut FarPairs, pair: [&Nodes; 2], kernel: (&Radial, Complex64)) {
    let ([first, second], (radial, wavenumber)) = (pair, kernel);
    let (width, count) = (second.count(), first.count() * second.count());
    work.distances.resize(count, 0.0);
    work.geometry.resize(count, [0.0; 4]);
    work.kernels.resize(count, [[0.0; 4]; 2]);
    let rows = work.distances.chunks_exact_mut(width).zip(work.geometry.chunks_exact_mut(width));
    for ((distances, geometry), (&x, normal)) in rows.zip(first.positions.iter().zip(&first.normals)) {
        for ((distance, factors), (&y, other)) in
            distances.iter_mut().zip(geometry).zip(second.positions.iter().zip(&second.normals))
        {
            let apart = x - y;
            *distance = apart.length_squared().sqrt();
            let along = apart * distance.recip();
            *factors = [1.0, normal.dot(*other), other.dot(along), -normal.dot(along)];
        }
    }
    radial.fill(&work.distances, &mut work.bessels);
    for ((kernels, [single, order_one]), factors) in work.kernels.iter_mut().zip(&work.bessels).zip(&work.geometry) {
        let double = order_one * wavenumber;
        let parts = [[single.re, single.re, double.re, double.re], [single.im, single.im, double.im, double.im]];
        for lane in 0..4 {
            (kernels[0][lane], kernels[1][lane]) = (parts[0][lane] * factors[lane], parts[1][lane] * factors[lane]);
        }
    }
}

#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
fn contract(work: &mut FarPairs, pair: [&Nodes; 2], entries: &mut Vec<Entry>) {
    let ([first, second], is_fused) = (pair, is_fused!());
    work.potentials.clear();
    for weights in second.lanes.chunks_exact(second.count()) {
        for kernels in work.kernels.chunks_exact(second.count()) {
            work.potentials.push(weighted_sum(is_fused, kernels, weights));
        }
    }
    entries.clear();
    for weights in first.lanes.chunks_exact(first.count()) {
        for potentials in work.potentials.chunks_exact(first.count()) {
            let [re, im] = weighted_sum(is_fused, potentials, weights);
            entries.push(Entry { re, im }.scaled(1.0 / TAU));
        }
    }
}
