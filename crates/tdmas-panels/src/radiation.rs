//! Fields of the basis functions, and tests of other fields by them, through the nodes that stand in for the panels.

use std::f64::consts::TAU;

use faer::{Mat, MatRef};
use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_kernels::laplace::{Medium, Part, PlaneWave, PointSource, Target, Targets};
use tdmas_model::Polarization;

use crate::mesh::Mesh;
use crate::nodes::Nodes;

/// A point source with this much dipole is one with no monopole, to rounding.
const PURE_DIPOLE: f64 = 1e30;

/// A kind of layer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layer {
    /// ∮ G φ dl.
    Single,
    /// ∮ ∂G/∂n φ dl.
    Double,
}

impl Layer {
    /// Point sources for it at these positions and normals, and what multiplies their field.
    pub(crate) fn sources(
        self,
        points: impl Iterator<Item = (Vec2, Vec2)>,
        wavenumber: Complex64,
    ) -> (Vec<PointSource>, Complex64) {
        let (dipole, factor) = match self {
            Self::Single => (0.0, Complex64::ONE),
            Self::Double => (PURE_DIPOLE, wavenumber / PURE_DIPOLE),
        };
        (points.map(|(position, axis)| PointSource { position, axis, dipole: dipole.into() }).collect(), factor / TAU)
    }

    /// What measures u there for the single layer, and ∂u/∂n for the double one.
    pub(crate) fn targets(self, points: impl Iterator<Item = (Vec2, Vec2)>, wavenumber: Complex64) -> Targets {
        let target = |(position, normal): (Vec2, Vec2)| match self {
            Self::Single => Target::value_at(position),
            Self::Double => Target { of_slope: wavenumber, ..Target::slope_at(position, normal) },
        };
        points.map(target).collect()
    }
}

impl Mesh {
    /// The layer that tests the incident field, by reciprocity. It also carries the primary density.
    pub(crate) fn testing(&self) -> &'static [Layer] {
        &self.radiating()[..1]
    }

    /// The layers of the primary density and, if there is one, of the secondary.
    pub(crate) fn radiating(&self) -> &'static [Layer] {
        let both: &[Layer] = match self.polarization {
            Polarization::Tm => &[Layer::Single, Layer::Double],
            Polarization::Te => &[Layer::Double, Layer::Single],
        };
        &both[..1 + usize::from(self.has_secondary())]
    }

    /// The amplitude F of the far field √(π/2kr) e^(−kr) F toward each direction, for each coefficient of the
    /// densities. It is a column-major matrix with a row for each direction. A ground is left out.
    pub fn far_field(&self, wavenumber: Complex64, directions: &[Vec2]) -> Vec<Complex64> {
        let (ranks, vacuum) = (Ranks::for_panels(self, self.spans.len()), Medium { wavenumber, ground: None });
        let waves: Vec<PlaneWave> =
            directions.iter().map(|&toward| PlaneWave { direction: -toward, path: 0.0 }).collect();
        let mut layers = Layers::zeros(self, waves.len(), self.radiating());
        for kind in 0..layers.kinds.len() {
            let targets = ranks.targets(layers.kinds[kind], wavenumber);
            let fields = vacuum.plane_waves(&waves, &targets, 0.0, Part::Whole);
            let by_wave = MatRef::from_column_major_slice(&fields, targets.count(), waves.len());
            let by_node: Vec<Complex64> = by_wave.row_iter().flat_map(|row| row.iter().copied()).collect();
            layers.add(self, kind, &ranks, &by_node, (1.0 / TAU).into());
        }
        into_columns(&layers.into_reading(self, &vacuum))
    }
}

pub(crate) fn into_columns(matrix: &Mat<Complex64>) -> Vec<Complex64> {
    (0..matrix.ncols()).flat_map(|column| matrix.col_as_slice(column)).copied().collect()
}

/// The nodes of the first panels and images, one after another.
pub(crate) struct Ranks<'a>(Vec<&'a Nodes>);

impl<'a> Ranks<'a> {
    pub(crate) fn for_panels(mesh: &'a Mesh, count: usize) -> Self {
        Self(mesh.integrals().parts[..count].iter().map(|part| &part.nodes).collect())
    }

    /// Those for what a lossy ground adds. There are none without one.
    pub(crate) fn for_ground(mesh: &'a Mesh) -> Self {
        Self(mesh.integrals().owns().map_while(|own| own.ground_nodes.as_ref()).collect())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The index of each panel's first node.
    pub(crate) fn starts(&self) -> Vec<usize> {
        self.0.iter().scan(0, |next, nodes| Some(std::mem::replace(next, *next + nodes.count()))).collect()
    }

    fn points(&self) -> impl Iterator<Item = (Vec2, Vec2)> {
        self.0.iter().flat_map(|nodes| nodes.positions.iter().copied().zip(nodes.normals.iter().copied()))
    }

    /// Point sources for a layer, and what multiplies their field.
    pub(crate) fn sources(&self, layer: Layer, wavenumber: Complex64) -> (Vec<PointSource>, Complex64) {
        layer.sources(self.points(), wavenumber)
    }

    /// What measures u for the single layer, and ∂u/∂n for the double one.
    fn targets(&self, layer: Layer, wavenumber: Complex64) -> Targets {
        layer.targets(self.points(), wavenumber)
    }

    /// What measures the side of a field that the boundary condition is about.
    pub(crate) fn testing_targets(&self, mesh: &Mesh, medium: &Medium) -> Targets {
        self.targets(mesh.testing()[0], medium.wavenumber)
    }

    /// From a row for each of [`Self::testing_targets`] to a row for each unknown.
    pub(crate) fn test(&self, mesh: &Mesh, fields: MatRef<'_, Complex64>) -> Mat<Complex64> {
        let mut tested = Mat::zeros(mesh.unknowns(), fields.ncols());
        for (column, field) in fields.col_iter().enumerate() {
            let (sums, mut values) = (tested.col_as_slice_mut(column), field.iter());
            for (nodes, span) in self.0.iter().zip(&mesh.spans) {
                for (weights, value) in nodes.rows().zip(values.by_ref()) {
                    let unknowns = &mesh.unknown_of[span.clone()];
                    unknowns.iter().zip(weights).for_each(|(&unknown, weight)| sums[unknown] += value * weight);
                }
            }
        }
        tested
    }
}

/// What some targets measure of each function's layers: a row for each target, and the columns kind by kind.
pub(crate) struct Layers {
    pub(crate) kinds: &'static [Layer],
    pub(crate) matrix: Mat<Complex64>,
}

impl Layers {
    pub(crate) fn zeros(mesh: &Mesh, targets: usize, kinds: &'static [Layer]) -> Self {
        Self { kinds, matrix: Mat::zeros(targets, kinds.len() * mesh.functions()) }
    }

    /// Only what a lossy ground adds to the field of the images.
    pub(crate) fn beyond_images(
        mesh: &Mesh,
        medium: &Medium,
        targets: &Targets,
        shift: f64,
        kinds: &'static [Layer],
    ) -> Self {
        let (mut layers, ranks) = (Self::zeros(mesh, targets.count(), kinds), Ranks::for_ground(mesh));
        for (kind, &layer) in kinds.iter().enumerate().filter(|_| !ranks.is_empty()) {
            let (sources, factor) = ranks.sources(layer, medium.wavenumber);
            layers.add(mesh, kind, &ranks, &medium.beyond_images(&sources, targets, shift), factor);
        }
        layers
    }

    /// Adds `factor` times `fields`, which has a column for each node.
    pub(crate) fn add(&mut self, mesh: &Mesh, kind: usize, ranks: &Ranks, fields: &[Complex64], factor: Complex64) {
        let mut columns = fields.chunks_exact(self.matrix.nrows().max(1));
        let mut scaled = vec![Complex64::ZERO; self.matrix.nrows()];
        for (index, nodes) in ranks.0.iter().enumerate() {
            let (panel, sign) = mesh.original(index);
            for (weights, field) in nodes.rows().zip(columns.by_ref()) {
                scaled.iter_mut().zip(field).for_each(|(slot, value)| *slot = value * factor);
                for (function, weight) in mesh.spans[panel].clone().zip(weights) {
                    let (sums, weight) =
                        (self.matrix.col_as_slice_mut(kind * mesh.functions() + function), sign * weight);
                    sums.iter_mut().zip(&scaled).for_each(|(sum, value)| *sum += value * weight);
                }
            }
        }
    }

    /// The scattered field for each coefficient of the densities, from the [`Mesh::radiating`] layers.
    pub(crate) fn into_reading(mut self, mesh: &Mesh, medium: &Medium) -> Mat<Complex64> {
        let factors = match mesh.polarization {
            Polarization::Tm => [-Complex64::ONE, medium.wavenumber.inv()],
            Polarization::Te => [Complex64::ONE, -medium.wavenumber],
        };
        for column in 0..self.matrix.ncols() {
            let factor = factors[column / mesh.functions()];
            self.matrix.col_as_slice_mut(column).iter_mut().for_each(|entry| *entry *= factor);
        }
        self.matrix
    }
}
