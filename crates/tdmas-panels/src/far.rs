//! The integrals between two panels that are apart, from their nodes.

use std::f64::consts::TAU;

use num_complex::Complex64;
use tdmas_kernels::laplace::Radial;

use crate::entry::{Entry, Terms};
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
    pub(crate) fn entries(
        &mut self,
        pair: [&Nodes; 2],
        kernel: (&Radial, Complex64),
        wanted: Terms,
        entries: &mut Vec<Entry>,
    ) {
        tabulate(self, pair, kernel, wanted);
        contract(self, pair, entries);
    }
}

#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
fn tabulate(work: &mut FarPairs, pair: [&Nodes; 2], kernel: (&Radial, Complex64), wanted: Terms) {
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
    if wanted != Terms::All {
        let inverse = wavenumber.inv();
        for (pair, &distance) in work.bessels.iter_mut().zip(&work.distances) {
            pair[1] = if wanted == Terms::Static {
                inverse / distance
            } else {
                beyond_pole(wavenumber * distance, inverse / distance, *pair)
            };
        }
    }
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
    for weights in second.lanes[1].chunks_exact(second.count()) {
        for kernels in work.kernels.chunks_exact(second.count()) {
            work.potentials.push(weighted_sum(is_fused, kernels, weights));
        }
    }
    entries.clear();
    for weights in first.lanes[0].chunks_exact(first.count()) {
        for potentials in work.potentials.chunks_exact(first.count()) {
            let [re, im] = weighted_sum(is_fused, potentials, weights);
            entries.push(Entry { re, im }.scaled(1.0 / TAU));
        }
    }
}

/// K₁(z) − 1/z, given 1/z, K₀ and K₁. For a small z the Wronskian I₀K₁ + I₁K₀ = 1/z gives it with no cancellation.
#[inline(always)]
fn beyond_pole(z: Complex64, pole: Complex64, [k0, k1]: [Complex64; 2]) -> Complex64 {
    if z.norm_sqr() > 1e-3 {
        return k1 - pole;
    }
    let quarter = z * z / 4.0;
    // (I₀ − 1) over z²/4, and I₁ over z/2.
    let (of_i0, of_i1) = (1.0 + quarter * (0.25 + quarter / 36.0), 1.0 + quarter * (0.5 + quarter / 12.0));
    -z * (0.25 * of_i0 + 0.5 * of_i1 * k0) / (1.0 + quarter * of_i0)
}

#[cfg(test)]
mod tests {
    use tdmas_geom::Contour;

    use super::*;
    use crate::entry::Pairing;
    use crate::grading::Grading;
    use crate::legendre::gauss;
    use crate::near::{Accuracy, NearPair};
    use crate::panel::{Arc, Measure, Panel, Shapes};

    /// The plain twin of both fast paths: one long Gauss rule on each panel, and the kernel at every pair of nodes.
    fn plain(panels: [&Panel; 2], radial: &Radial, k: Complex64, pairing: Pairing) -> Vec<[Complex64; 4]> {
        let (mut here, mut there, mut pairs) = (Shapes::ZERO, Shapes::ZERO, Vec::new());
        let mut sums = vec![[Complex64::ZERO; 4]; panels[0].functions * panels[1].functions];
        for (&outer, &inner) in gauss(60).iter().flat_map(|outer| gauss(60).iter().map(move |inner| (outer, inner))) {
            let (x, y) = (panels[0].node(outer, &mut here), panels[1].node(inner, &mut there));
            radial.fill(&[x.minus(&y).length()], &mut pairs);
            let (single, double, along) = (pairs[0][0] / TAU, k * pairs[0][1] / TAU, x.minus(&y).normalize());
            for (index, sum) in sums.iter_mut().enumerate() {
                let (i, j) = (index / panels[1].functions, index % panels[1].functions);
                let product = here.values[i] * there.values[j];
                sum[0] += single * here.slopes[i] * there.slopes[j];
                sum[1] += single * product * x.normal.dot(y.normal);
                let [at_y, at_x] = match pairing {
                    Pairing::Mixed => [here.slopes[i] * there.values[j], here.values[i] * there.slopes[j]],
                    _ => [product; 2],
                };
                sum[2] += double * at_y * y.normal.dot(along);
                sum[3] -= double * at_x * x.normal.dot(along);
            }
        }
        sums
    }

    #[test]
    fn nodes_and_series_both_match_plain_quadrature() {
        let panel = |contour: Contour, span: [f64; 2], is_straight: bool, powers: [f64; 2], functions: usize| {
            let (arc, grading) = (Arc::new(0, &contour.into(), span, is_straight), Grading::new(powers));
            Panel {
                arc,
                grading,
                measure: Measure::Continuous,
                functions,
                bend_degree: if is_straight { 0 } else { 10 },
            }
        };
        let first = panel(Contour::ellipse(0.3, 0.25).unwrap(), [0.1, 0.16], false, [1.0; 2], 5);
        let second = panel(Contour::rectangle(0.1, 0.1, 0.0).unwrap(), [0.25, 0.5], true, [2.0, 1.0], 4);
        let cases = [Complex64::new(1.5, 20.0), Complex64::new(0.01, 0.05)]
            .map(|k| [(k, Pairing::Slopes), (k, Pairing::Mixed)]);
        for &(k, pairing) in cases.as_flattened() {
            let radial = Radial::new(k, [0.01, 1.0], 0.0);
            let nodes = [&first, &second].map(|panel| Nodes::new(panel, 16, pairing));
            let accuracy =
                Accuracy { wavenumber: 21.0, top_wavenumber: 21.0, efolds: 26.0, double_efolds: 26.0, pairing };
            let (series, exact) =
                (NearPair::new(&first, &second, false, accuracy), plain([&first, &second], &radial, k, pairing));
            for is_near in [false, true] {
                let [all, at_rest, dynamic] = [Terms::All, Terms::Static, Terms::Dynamic].map(|wanted| {
                    let mut entries = Vec::new();
                    match is_near {
                        true => series.entries(k, wanted, &mut entries),
                        false => FarPairs::default().entries(nodes.each_ref(), (&radial, k), wanted, &mut entries),
                    }
                    entries
                });
                assert_eq!(all.len(), exact.len());
                for (at, exact) in exact.iter().enumerate() {
                    let parts = at_rest[at].plus(dynamic[at]);
                    assert!((0..4).all(|lane| (all[at].get(lane) - exact[lane]).norm() < 1e-11), "{k}, {pairing:?}");
                    assert!((2..4).all(|lane| (parts.get(lane) - exact[lane]).norm() < 1e-11), "{k}, {pairing:?}");
                }
            }
        }
    }
}
