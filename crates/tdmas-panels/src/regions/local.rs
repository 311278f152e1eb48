//! The integrals over a single panel that hold no kernel.

use faer::Mat;
use faer::linalg::solvers::DenseSolveCore;

use crate::legendre::{gauss, polynomials};
use crate::panel::Panel;

/// A panel's functions at the nodes of one Gauss rule. The tables have a row for each node, and a column for each function
/// and for the constant.
pub(super) struct Local {
    /// The length that each node stands for.
    pub(super) lengths: Vec<f64>,
    pub(super) values: Mat<f64>,
    /// The derivatives along the panel, which are also the functions of σ.
    pub(super) slopes: Mat<f64>,
    /// The integrals of a function times another, and of a derivative times a function.
    pub(super) products: Mat<f64>,
    pub(super) pairing: Mat<f64>,
    /// The polynomials that are nearest to the functions of σ, and their derivatives. σ is infinite at a free end, while
    /// the mean of u on a slit is a multiple of these.
    pub(super) smoothed: Mat<f64>,
    pub(super) smoothed_slopes: Mat<f64>,
    /// The integrals of a function of σ times a smoothed one.
    pub(super) smoothed_products: Mat<f64>,
}

/// The Gauss rule in t that integrates the product of two functions.
pub(super) fn rule(panel: &Panel) -> &'static [(f64, f64)] {
    gauss(panel.functions + 2 + panel.bend_degree / 2)
}

impl Local {
    pub(super) fn new(panel: &Panel) -> Self {
        let (nodes, count) = (rule(panel), panel.functions);
        let at: Vec<_> = nodes.iter().map(|node| panel.evaluate(node.0)).collect();
        let lengths: Vec<f64> = nodes.iter().zip(&at).map(|(node, at)| node.1 * at.0.speed).collect();
        let values = Mat::from_fn(nodes.len(), count + 1, |node, n| if n < count { at[node].1.values[n] } else { 1.0 });
        let slopes = Mat::from_fn(nodes.len(), count + 1, |node, n| if n < count { at[node].1.slopes[n] } else { 0.0 });
        let integrals = |left: &Mat<f64>, right: &Mat<f64>| {
            let entry = |i: usize, j: usize| {
                lengths.iter().enumerate().map(|(node, length)| length * left[(node, i)] * right[(node, j)]).sum()
            };
            Mat::<f64>::from_fn(left.ncols(), right.ncols(), entry)
        };

        // Legendre's polynomials span what the functions do, and their products are far better conditioned.
        let [mut legendre, mut derivatives] = [(); 2].map(|()| Mat::<f64>::zeros(nodes.len(), count));
        let mut row = vec![0.0; count];
        for (node, &(t, _)) in nodes.iter().enumerate() {
            polynomials(t, &mut row);
            for n in 0..count {
                legendre[(node, n)] = row[n];
                let before = if n >= 2 { derivatives[(node, n - 2)] } else { 0.0 };
                derivatives[(node, n)] =
                    if n == 0 { 0.0 } else { before + (4 * n - 2) as f64 * row[n - 1] / at[node].0.speed };
            }
        }
        let nearest = integrals(&legendre, &legendre).partial_piv_lu().inverse() * integrals(&legendre, &slopes);
        let (smoothed, smoothed_slopes) = (&legendre * &nearest, &derivatives * &nearest);
        let (products, pairing) = (integrals(&values, &values), integrals(&slopes, &values));
        let smoothed_products = integrals(&slopes, &smoothed);
        Self { lengths, values, slopes, products, pairing, smoothed, smoothed_slopes, smoothed_products }
    }
}
