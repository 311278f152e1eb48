//! The nodes that stand in for the panels of the outer domain, toward plane waves and toward a lossy ground.

use std::f64::consts::TAU;

use faer::{Mat, MatRef};
use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_kernels::laplace::{Medium, Part, PlaneWave, Targets};

use super::numbering::Numbering;
use crate::dense::product;
use crate::nodes::Nodes;
use crate::radiation::Layer;

pub(super) struct StandIns {
    /// The position and the normal of each.
    points: Vec<(Vec2, Vec2)>,
    /// Their weights, with a row for each node: in the single layers of σ, and in the double layers of u.
    weights: [Mat<Complex64>; 2],
}

const LAYERS: [Layer; 2] = [Layer::Single, Layer::Double];

impl StandIns {
    /// From the `nodes` of each panel.
    pub(super) fn new<'a>(numbering: &Numbering, nodes: impl Iterator<Item = &'a Nodes>) -> Self {
        let outer = numbering.patches.iter().map(|own| own.iter().find(|patch| patch.domain == 0));
        let outer: Vec<_> = nodes.zip(outer).filter_map(|(nodes, patch)| Some((nodes, patch?))).collect();
        let points: Vec<(Vec2, Vec2)> = outer
            .iter()
            .flat_map(|(nodes, _)| nodes.positions.iter().copied().zip(nodes.normals.iter().copied()))
            .collect();
        let (domain, mut row) = (&numbering.domains[0], 0);
        let [mut single, mut double] =
            [domain.fluxes, domain.unknowns.len()].map(|columns| Mat::zeros(points.len(), columns));
        for (nodes, patch) in outer {
            let [values, slopes] = nodes.weights().map(|all| all.chunks_exact(all.len() / nodes.count()));
            for (values, slopes) in values.zip(slopes) {
                patch.fluxes.clone().zip(&slopes[1..]).for_each(|(flux, &weight)| single[(row, flux)] = weight.into());
                for term in &patch.jumps {
                    double[(row, term.unknown)] +=
                        term.sign * values.get(term.function).copied().unwrap_or(values[0] + values[1]);
                }
                row += 1;
            }
        }
        Self { points, weights: [single, double] }
    }

    /// What the functions of σ, and those of u, measure of the `fields` that some targets give.
    fn tests(
        &self,
        kind: usize,
        k: Complex64,
        columns: usize,
        fields: impl Fn(&Targets) -> Mat<Complex64>,
    ) -> Mat<Complex64> {
        if self.points.is_empty() {
            return Mat::zeros(self.weights[kind].ncols(), columns);
        }
        product(self.weights[kind].transpose(), fields(&LAYERS[kind].targets(self.points.iter().copied(), k)).as_ref())
    }

    /// The right-hand sides of both equations for plane waves and their reflections, times e^(k `shift`).
    pub(super) fn plane_waves(&self, medium: &Medium, waves: &[PlaneWave], shift: f64) -> [Mat<Complex64>; 2] {
        [0, 1].map(|kind| {
            self.tests(kind, medium.wavenumber, waves.len(), |targets| {
                let fields = medium.plane_waves(waves, targets, shift, Part::Whole);
                MatRef::from_column_major_slice(&fields, targets.count(), waves.len()).to_owned()
            })
        })
    }

    /// What a lossy ground adds to the single layers of σ, or else to the double layers of u, at some targets.
    pub(super) fn beyond_images(&self, kind: usize, medium: &Medium, targets: &Targets, shift: f64) -> Mat<Complex64> {
        let (sources, factor) = LAYERS[kind].sources(self.points.iter().copied(), medium.wavenumber);
        let fields: Vec<Complex64> =
            medium.beyond_images(&sources, targets, shift).into_iter().map(|field| field * factor).collect();
        product(MatRef::from_column_major_slice(&fields, targets.count(), sources.len()), self.weights[kind].as_ref())
    }

    /// The same as the functions of the kind `tested` measure it.
    pub(super) fn between(&self, tested: usize, kind: usize, medium: &Medium) -> Mat<Complex64> {
        self.tests(tested, medium.wavenumber, self.weights[kind].ncols(), |targets| {
            self.beyond_images(kind, medium, targets, 0.0)
        })
    }

    /// The far field's amplitude toward each direction, for each density. By reciprocity it is the test of a plane wave.
    pub(super) fn far_field(&self, wavenumber: Complex64, directions: &[Vec2], densities: usize) -> Mat<Complex64> {
        let waves: Vec<PlaneWave> =
            directions.iter().map(|&toward| PlaneWave { direction: -toward, path: 0.0 }).collect();
        let [single, double] = self.plane_waves(&Medium { wavenumber, ground: None }, &waves, 0.0);
        Mat::from_fn(waves.len(), densities, |wave, density| match density.checked_sub(single.nrows()) {
            None => -single[(density, wave)] / TAU,
            Some(unknown) if unknown < double.nrows() => double[(unknown, wave)] / TAU,
            Some(_) => Complex64::ZERO,
        })
    }
}
