//! The equations of all domains and walls at one frequency, and the densities that meet them.

use std::f64::consts::TAU;

use faer::{Mat, MatRef};
use num_complex::Complex64;
use tdmas_kernels::laplace::{Medium, PlaneWave};
use tdmas_model::{Admittance, LIGHT_SPEED, Polarization};

use super::boundaries::Lining;
use super::mesh::RegionMesh;
use super::numbering::{Domain, Term, jump};
use super::operators::{self, Operators};
use super::sight::RegionSight;
use crate::dense::{add_product, product};
use crate::symmetric::{Root, add_square};

/// Incident fields, as the equations see them: one column for each.
pub struct Lighting {
    /// For each domain, the right-hand sides of its first equation.
    pub(super) of_fluxes: Vec<Mat<Complex64>>,
    /// Those of the second, with a row for each unknown of u.
    pub(super) of_values: Mat<Complex64>,
}

/// The solution for some incident fields, with a column for each.
pub struct Densities {
    /// σ and then u, domain by domain.
    pub(super) by_domain: Mat<Complex64>,
    /// All unknowns of u.
    pub(super) values: Mat<Complex64>,
}

impl Densities {
    /// A column-major matrix, whose rows match the columns of [`RegionSight::reading`] and of [`RegionMesh::far_field`].
    pub fn coefficients(&self) -> Vec<Complex64> {
        crate::radiation::into_columns(&self.by_domain)
    }
}

/// What is kept of a domain whose σ is eliminated.
struct Eliminated {
    /// L, with S = L Lᵀ.
    single: Root,
    /// L⁻¹K.
    response: Mat<Complex64>,
}

/// The equations of a [`RegionMesh`] at one frequency, factored.
pub struct RegionSystem<'a> {
    pub(super) mesh: &'a RegionMesh,
    pub(super) medium: Medium,
    /// For each wall.
    pub(super) admittances: Vec<Admittance>,
    domains: Vec<Eliminated>,
    factors: Root,
}

impl<'a> RegionSystem<'a> {
    /// For the scene's own walls and bodies.
    pub fn new(mesh: &'a RegionMesh, medium: Medium) -> Self {
        let (tables, numbering, scenario) = (mesh.tables(), &mesh.numbering, &mesh.boundaries.scenario);
        let s = medium.wavenumber * LIGHT_SPEED;
        let admittances: Vec<Admittance> =
            scenario.walls.list().iter().map(|wall| wall.admittance(s, scenario.polarization)).collect();
        let mut operators = operators::all(&mesh.grid, numbering, &tables.statics, tables.for_ground.as_ref(), &medium);
        let mut matrix = Mat::zeros(numbering.unknowns, numbering.unknowns);
        add_linings(mesh, medium.wavenumber, &admittances, &mut operators, &mut matrix);
        let eliminate = |(Operators { single, double, mut hypersingular }, domain): (Operators, &Domain)| {
            let (single, mut response) = (Root::new(single), double);
            single.forward(response.as_mut());
            add_square(hypersingular.as_mut(), 1.0, response.transpose());
            for (own, &unknown) in domain.unknowns.iter().enumerate() {
                for (&other, entry) in domain.unknowns.iter().zip(hypersingular.col_as_slice(own)).skip(own) {
                    matrix[(other.max(unknown), other.min(unknown))] += entry;
                }
            }
            Eliminated { single, response }
        };
        let domains = operators.into_iter().zip(&numbering.domains).map(eliminate).collect();
        Self { mesh, medium, admittances, domains, factors: Root::new(matrix) }
    }

    pub(super) fn darkness(&self, cases: usize) -> Lighting {
        let numbering = &self.mesh.numbering;
        let of_fluxes = numbering.domains.iter().map(|domain| Mat::zeros(domain.fluxes, cases)).collect();
        Lighting { of_fluxes, of_values: Mat::zeros(numbering.unknowns, cases) }
    }

    /// Plane waves and their reflections in the ground, times e^(k `shift`).
    pub fn plane_waves(&self, waves: &[PlaneWave], shift: f64) -> Lighting {
        let [single, double] = self.mesh.tables().for_waves.plane_waves(&self.medium, waves, shift);
        let mut lighting = self.darkness(waves.len());
        lighting.of_fluxes[0] = single;
        for (own, &unknown) in self.mesh.numbering.domains[0].unknowns.iter().enumerate() {
            lighting.of_values.row_mut(unknown).copy_from(double.row(own));
        }
        lighting
    }

    /// The fields K₀(kr) from the targets of a sight, which measure u, times e^(k `shift`).
    ///
    /// By reciprocity, a function tests the field from a point as that point measures 2π times the function's layer.
    pub fn line_currents(&self, sources: &RegionSight, shift: f64) -> Lighting {
        let reading = sources.matrix(self.mesh, &self.medium, shift);
        let mut lighting = self.darkness(reading.nrows());
        for (domain, of_fluxes) in self.mesh.numbering.domains.iter().zip(&mut lighting.of_fluxes) {
            *of_fluxes =
                Mat::from_fn(domain.fluxes, reading.nrows(), |flux, case| -TAU * reading[(case, domain.offset + flux)]);
            for (column, &unknown) in (domain.offset + domain.fluxes..).zip(&domain.unknowns) {
                (0..reading.nrows())
                    .for_each(|case| lighting.of_values[(unknown, case)] += TAU * reading[(case, column)]);
            }
        }
        lighting
    }

    /// The densities that these fields cause.
    pub fn solve(&self, Lighting { mut of_fluxes, of_values: mut values }: Lighting) -> Densities {
        let (numbering, cases) = (&self.mesh.numbering, values.ncols());
        for ((domain, eliminated), of_fluxes) in numbering.domains.iter().zip(&self.domains).zip(&mut of_fluxes) {
            eliminated.single.forward(of_fluxes.as_mut());
            let passed = product(eliminated.response.transpose(), of_fluxes.as_ref());
            for (own, &unknown) in domain.unknowns.iter().enumerate() {
                (0..cases).for_each(|case| values[(unknown, case)] += passed[(own, case)]);
            }
        }
        self.factors.forward(values.as_mut());
        self.factors.backward(values.as_mut());
        let mut by_domain = Mat::zeros(numbering.densities(), cases);
        for ((domain, eliminated), mut fluxes) in numbering.domains.iter().zip(&self.domains).zip(of_fluxes) {
            let own = Mat::from_fn(domain.unknowns.len(), cases, |own, case| values[(domain.unknowns[own], case)]);
            add_product(&mut fluxes, -1.0, eliminated.response.as_ref(), own.as_ref());
            eliminated.single.backward(fluxes.as_mut());
            by_domain.as_mut().subrows_mut(domain.offset, domain.fluxes).copy_from(&fluxes);
            by_domain.as_mut().subrows_mut(domain.offset + domain.fluxes, own.nrows()).copy_from(&own);
        }
        Densities { by_domain, values }
    }
}

/// v on each face, for u = 1 on the same face and on the other. Faces that are joined have no odd part.
pub(super) fn between_faces(admittance: &Admittance) -> [Complex64; 2] {
    match (admittance.even, admittance.odd) {
        (Some(even), Some(odd)) => [(even + odd) / 2.0, -admittance.across],
        (even, _) => [even.unwrap_or_default() / 2.0; 2],
    }
}

/// v/u on a solid body whose impedance is z. It is of no use where u is zero.
pub(super) fn of_solid(impedance: Complex64, polarization: Polarization) -> Complex64 {
    if polarization == Polarization::Tm && impedance != Complex64::ZERO { impedance.inv() } else { impedance }
}

/// Adds kY to the `matrix` of all u, and the means on slits to S.
fn add_linings(
    mesh: &RegionMesh,
    k: Complex64,
    admittances: &[Admittance],
    operators: &mut [Operators],
    matrix: &mut Mat<Complex64>,
) {
    let mut add = |tested: &[Term], source: &[Term], factor: Complex64, products: MatRef<'_, f64>| {
        for (a, b) in source.iter().flat_map(|b| tested.iter().map(move |a| (a, b))) {
            matrix[(a.unknown, b.unknown)] += factor * (a.sign * b.sign * products[(a.function, b.function)]);
        }
    };
    let (polarization, mut samples) = (mesh.boundaries.scenario.polarization, mesh.samples());
    for (index, (local, faces)) in mesh.tables().locals.iter().zip(&mesh.numbering.faces).enumerate() {
        let (own, curve, products) = (
            samples.split_off(..local.lengths.len()).unwrap_or_default(),
            mesh.grid.panels[index].arc.body,
            local.products.as_ref(),
        );
        match mesh.boundaries.lining(curve) {
            Lining::Solid(material) => {
                let at = |curvature: f64| {
                    k * of_solid(material.impedance(k * LIGHT_SPEED, curvature, polarization), polarization)
                };
                let bend = own[0].surface.curvature;
                if !material.depends_on_curvature()
                    || own.iter().all(|sample| (sample.surface.curvature - bend).abs() <= 1e-13 * bend.abs())
                {
                    add(&faces[0], &faces[0], at(bend), products);
                    continue;
                }
                for (node, sample) in own.iter().enumerate() {
                    let values = local.values.row(node);
                    let products =
                        Mat::from_fn(values.ncols(), values.ncols(), |i, j| sample.length * values[i] * values[j]);
                    add(&faces[0], &faces[0], at(sample.surface.curvature), products.as_ref());
                }
            }
            Lining::Wall(_) if mesh.roles[index].is_slit() => {
                let (Admittance { even, odd, .. }, patch, jumps) =
                    (admittances[curve], &mesh.numbering.patches[index][0], jump(faces));
                add(&jumps, &jumps, k * odd.unwrap_or_default() / 2.0, products);
                let softness =
                    even.filter(|_| !patch.fluxes.is_empty()).map_or(Complex64::ZERO, |even| (2.0 * k * even).finv());
                for ((row, i), (column, j)) in
                    patch.fluxes.clone().zip(1..).flat_map(|a| patch.fluxes.clone().zip(1..).map(move |b| (a, b)))
                {
                    operators[patch.domain].single[(row, column)] += softness * local.smoothed_products[(i, j)];
                }
            }
            Lining::Wall(_) => {
                let factors = between_faces(&admittances[curve]);
                for (tested, source) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                    add(&faces[tested], &faces[source], k * factors[usize::from(tested != source)], products);
                }
            }
        }
    }
}
