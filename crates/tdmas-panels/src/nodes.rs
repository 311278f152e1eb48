//! Points that stand in for a panel, as seen from afar.
//!
//! A kernel that is smooth over the panel is interpolated at Gauss nodes of its parameter. The integrals of the basis
//! functions against the interpolating polynomials are the nodes' weights, and hold all that is singular.

use tdmas_geom::Vec2;

use crate::entry::Pairing;
use crate::lanes::Lanes;
use crate::legendre::{MOST_NODES, gauss, polynomials};
use crate::panel::{Panel, Shapes};
use crate::quadrature::Rules;

/// The weights serve rounding's full accuracy, since they are cheap and low frequencies magnify their errors.
const WEIGHT_EFOLDS: f64 = 32.0;

/// How a panel is seen from afar.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Remote {
    /// How many nodes stand in for it, and how many for what a lossy ground adds.
    pub(crate) nodes: usize,
    pub(crate) ground_nodes: usize,
    /// They serve beyond this distance from its middle.
    pub(crate) reach: f64,
}

/// The stand-ins of one panel.
pub(crate) struct Nodes {
    pub(crate) positions: Vec<Vec2>,
    pub(crate) normals: Vec<Vec2>,
    /// Node by node, the weight of each basis function.
    weights: Vec<f64>,
    /// The same of its derivative.
    slopes: Vec<f64>,
    /// Function by function, each node's weight in the four integrals: on the first panel of a pair, and on the second.
    pub(crate) lanes: [Vec<Lanes>; 2],
}

/// How many nodes give the error of interpolation by polynomials below `degree`.
pub(crate) fn count_for(panel: &Panel, degree: f64) -> usize {
    let degree = degree + panel.bend_degree as f64 / 2.0;
    // With plain polynomials for a basis the nodes are a Gauss rule, which is exact to twice their count.
    let count = if panel.grading.is_even() { degree.min(degree.midpoint(panel.functions as f64)) } else { degree };
    (count.ceil() as usize).max(2).max(panel.bend_degree.div_ceil(2) + 1).min(MOST_NODES)
}

/// The degree of the polynomials that follow a wave of `phase` radians to e^(−`efolds`).
pub(crate) fn degree_for_wave(phase: f64, efolds: f64) -> f64 {
    let terms = (1..MOST_NODES).scan(1.0, |term, n| Some(std::mem::replace(term, *term * phase / (4 * n) as f64)));
    terms.take_while(|&term| term > (-efolds).exp()).count() as f64
}

impl Nodes {
    pub(crate) fn new(panel: &Panel, count: usize, pairing: Pairing) -> Self {
        let (mut rule, mut shapes, mut values) = (Vec::new(), Shapes::ZERO, vec![0.0; count]);
        Rules::new(panel, count as f64, WEIGHT_EFOLDS).fill(&[], &mut rule);
        let mut moments = vec![[0.0; 2]; count * panel.functions];
        for node in rule {
            panel.node(node, &mut shapes);
            polynomials(panel.grading.at(node.0).fraction(), &mut values);
            for (row, value) in moments.chunks_mut(panel.functions).zip(&values) {
                for (index, moment) in row.iter_mut().enumerate() {
                    *moment = [moment[0] + value * shapes.values[index], moment[1] + value * shapes.slopes[index]];
                }
            }
        }
        // The polynomial that is one at node j and zero at the rest is wⱼ Σ (2n + 1) Pₙ(σⱼ) Pₙ(σ).
        let mut weights = vec![[0.0; 2]; count * panel.functions];
        for (own, &(fraction, weight)) in weights.chunks_mut(panel.functions).zip(gauss(count)) {
            polynomials(fraction, &mut values);
            for (n, row) in moments.chunks(panel.functions).enumerate() {
                let factor = weight * (2 * n + 1) as f64 * values[n];
                own.iter_mut().zip(row).for_each(|(sum, by)| *sum = [sum[0] + factor * by[0], sum[1] + factor * by[1]]);
            }
        }
        let points = gauss(count).iter().map(|node| panel.arc.at(node.0));
        let (positions, normals) = points.map(|point| (point.position(), point.normal)).unzip();

        let by_function = (0..panel.functions).flat_map(|function| weights[function..].iter().step_by(panel.functions));
        let lanes =
            [0, 1].map(|role| by_function.clone().map(|&[value, slope]| pairing.lanes(value, slope)[role]).collect());
        let [values, slopes] = [0, 1].map(|part| weights.iter().map(|weight| weight[part]).collect());
        Self { positions, normals, weights: values, slopes, lanes }
    }

    pub(crate) fn count(&self) -> usize {
        self.positions.len()
    }

    /// Node by node, the weights of the functions and of their derivatives.
    pub(crate) fn weights(&self) -> [&[f64]; 2] {
        [&self.weights, &self.slopes]
    }

    /// The weights of each node in turn.
    pub(crate) fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.weights.chunks_exact(self.weights.len() / self.count())
    }
}
