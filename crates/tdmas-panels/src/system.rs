//! The boundary condition at one frequency, and the densities that meet it.

use std::f64::consts::TAU;

use faer::{Mat, MatRef};
use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_kernels::laplace::{Medium, Part, PlaneWave, PointSource, Target};

use crate::assembly::Assembly;
use crate::dense::{Factors, add_product, product};
use crate::impedance::Impedance;
use crate::mesh::Mesh;
use crate::radiation::Ranks;
use crate::sight::Sight;

/// Incident fields, as the equations see them: one column for each.
pub struct Excitation(Mat<Complex64>);

/// The equations of a mesh at one frequency, factored.
///
/// Densities are column-major matrices with a column for each incident field. Their rows match the columns of
/// [`Sight::reading`] and of [`Mesh::far_field`].
pub struct System<'a> {
    mesh: &'a Mesh,
    medium: Medium,
    impedances: Vec<Impedance>,
    factors: Factors,
    of_secondary: Option<Mat<Complex64>>,
    /// At a real frequency, how the field at each absorber enters the equations.
    absorption: Option<Mat<Complex64>>,
}

impl<'a> System<'a> {
    /// `impedances` holds z at each of the mesh's samples.
    pub fn new(mesh: &'a Mesh, medium: Medium, impedances: &[Complex64]) -> Self {
        Self::assembled(mesh, medium, impedances, false)
    }

    /// The same, for use with [`Self::solve_with_surplus`]. It takes twice the memory.
    pub fn for_surpluses(mesh: &'a Mesh, medium: Medium, impedances: &[Complex64]) -> Self {
        Self::assembled(mesh, medium, impedances, true)
    }

    fn assembled(mesh: &'a Mesh, medium: Medium, impedances: &[Complex64], keeps_secondary: bool) -> Self {
        let impedances = Impedance::of_panels(mesh, impedances);
        let mut assembly = Assembly::new(mesh, &medium, &impedances, keeps_secondary);
        let is_real = medium.wavenumber.re == 0.0 && !mesh.absorbers.is_empty();
        let absorption = is_real.then(|| absorb(mesh, &medium, &mut assembly));
        let Assembly { matrix, of_secondary, .. } = assembly;
        Self { mesh, medium, impedances, factors: Factors::new(matrix), of_secondary, absorption }
    }

    /// Plane waves and their reflections in the ground, times e^(k `shift`).
    pub fn plane_waves(&self, waves: &[PlaneWave], shift: f64) -> Excitation {
        let (mesh, medium, ranks) = (self.mesh, &self.medium, Ranks::for_panels(self.mesh, self.mesh.spans.len()));
        let targets = ranks.testing_targets(mesh, medium);
        let fields = medium.plane_waves(waves, &targets, shift, Part::Whole);
        let mut tested = ranks.test(mesh, MatRef::from_column_major_slice(&fields, targets.count(), waves.len()));
        if let Some(absorption) = &self.absorption {
            let inside = medium.plane_waves(waves, &absorber_targets(mesh).into_iter().collect(), shift, Part::Whole);
            add_product(
                &mut tested,
                1.0,
                absorption.as_ref(),
                MatRef::from_column_major_slice(&inside, absorption.ncols(), waves.len()),
            );
        }
        Excitation(tested)
    }

    /// The fields K₀(kr) from `sources` and their reflections, times e^(k `shift`).
    pub fn line_currents(&self, sources: &LineCurrents, shift: f64) -> Excitation {
        let mut tested = tests_of_sources(self.mesh, &self.medium, &sources.sight, shift);
        if let Some(absorption) = &self.absorption {
            let targets = absorber_targets(self.mesh).into_iter().collect();
            let inside = self.medium.point_sources(&sources.points, &targets, shift, Part::Whole);
            let inside = MatRef::from_column_major_slice(&inside, absorption.ncols(), sources.points.len());
            add_product(&mut tested, 1.0, absorption.as_ref(), inside);
        }
        Excitation(tested)
    }

    /// The densities that these fields cause.
    pub fn solve(&self, excitation: Excitation) -> Vec<Complex64> {
        let (mesh, Excitation(mut values)) = (self.mesh, excitation);
        self.factors.solve(values.as_mut());
        let mut densities = Vec::with_capacity(values.ncols() * mesh.radiating().len() * mesh.functions());
        for case in 0..values.ncols() {
            let primary: Vec<Complex64> = mesh.unknown_of.iter().map(|&unknown| values[(unknown, case)]).collect();
            densities.extend(&primary);
            for (span, impedance) in mesh.spans.iter().zip(&self.impedances).filter(|_| mesh.has_secondary()) {
                densities.extend((0..span.len()).map(|index| impedance.secondary(index, &primary[span.clone()])));
            }
        }
        densities
    }

    /// The primary density at each sample, case by case.
    pub fn primary_at_samples(&self, densities: &[Complex64]) -> Vec<Complex64> {
        let (mesh, mut values) = (self.mesh, Vec::new());
        for case in densities.chunks((mesh.radiating().len() * mesh.functions()).max(1)) {
            for (span, own) in mesh.spans.iter().zip(mesh.integrals().owns()) {
                values.extend(own.to_samples.chunks(span.len()).map(|row| dot(row, &case[span.clone()])));
            }
        }
        values
    }

    /// The densities if the secondary one is z times the primary and a `surplus`, given at each sample, case by case.
    /// `None` unless the system was made for that.
    pub fn solve_with_surplus(&self, excitation: Excitation, surplus: &[Complex64]) -> Option<Vec<Complex64>> {
        let (mesh, Excitation(mut tested), of_secondary) = (self.mesh, excitation, self.of_secondary.as_ref()?);
        if !mesh.has_secondary() {
            return Some(self.solve(Excitation(tested)));
        }
        let mut opposite = Vec::with_capacity(surplus.len());
        for case in surplus.chunks(mesh.functions()) {
            for (span, own) in mesh.spans.iter().zip(mesh.integrals().owns()) {
                opposite.extend(own.from_samples.chunks(span.len()).map(|row| -dot(row, &case[span.clone()])));
            }
        }
        let cases = tested.ncols();
        add_product(
            &mut tested,
            1.0,
            of_secondary.as_ref(),
            MatRef::from_column_major_slice(&opposite, mesh.functions(), cases),
        );
        let mut densities = self.solve(Excitation(tested));
        for (case, opposite) in densities.chunks_mut(2 * mesh.functions()).zip(opposite.chunks(mesh.functions())) {
            case[mesh.functions()..].iter_mut().zip(opposite).for_each(|(secondary, opposite)| *secondary -= opposite);
        }
        Some(densities)
    }
}

/// Line currents, as one mesh sees them.
pub struct LineCurrents {
    points: Vec<PointSource>,
    sight: Sight,
}

impl LineCurrents {
    /// The positions are clear of the surfaces.
    pub fn new(mesh: &Mesh, positions: &[Vec2]) -> Self {
        let sight = Sight::off_surface(mesh, positions.iter().copied().map(Target::value_at).collect());
        Self { points: positions.iter().copied().map(PointSource::monopole).collect(), sight }
    }
}

fn dot(row: &[f64], values: &[Complex64]) -> Complex64 {
    row.iter().zip(values).map(|(weight, value)| value * weight).sum()
}

/// By reciprocity, a function tests the field K₀ from a point as that point measures 2π times the function's layer.
fn tests_of_sources(mesh: &Mesh, medium: &Medium, sight: &Sight, shift: f64) -> Mat<Complex64> {
    let layers = sight.layers(mesh, medium, shift, mesh.testing()).matrix;
    let mut tested = Mat::zeros(mesh.unknowns(), layers.nrows());
    for (function, &unknown) in mesh.unknown_of.iter().enumerate() {
        (0..layers.nrows()).for_each(|source| tested[(unknown, source)] += layers[(source, function)] * TAU);
    }
    tested
}

fn absorber_targets(mesh: &Mesh) -> Vec<Target> {
    mesh.absorbers.iter().map(|absorber| Target::value_at(absorber.0)).collect()
}

/// The equations say that the field w inside a body vanishes at its wall, which at a resonance of the hollow body does
/// not make it vanish throughout. Such a field radiates in proportion to z. Each absorber p adds the field
/// 4i |z| w(p) G(·, p), which is zero for the true solution and damps the false one.
fn absorb(mesh: &Mesh, medium: &Medium, assembly: &mut Assembly) -> Mat<Complex64> {
    let sight = Sight::off_surface(mesh, absorber_targets(mesh));
    let mut absorption = tests_of_sources(mesh, medium, &sight, 0.0);
    for (column, (_, impedance)) in mesh.absorbers.iter().enumerate() {
        let strength = Complex64::new(0.0, 4.0 * impedance.min(1.0) / TAU);
        absorption.col_as_slice_mut(column).iter_mut().for_each(|entry| *entry *= strength);
    }
    let inside = sight.layers(mesh, medium, 0.0, mesh.radiating()).into_reading(mesh, medium);
    let rows = product(absorption.as_ref(), inside.as_ref());
    assembly.add_rows(-Complex64::ONE, rows.as_ref());
    absorption
}
