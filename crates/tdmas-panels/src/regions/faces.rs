//! The field on the faces of walls and bodies, and what a small change in their condition does to it.

use faer::{ColRef, Mat};
use num_complex::Complex64;
use tdmas_model::{LIGHT_SPEED, Polarization};

use super::boundaries::Lining;
use super::local::Local;
use super::mesh::RegionMesh;
use super::numbering::{Term, jump};
use super::system::{Densities, Lighting, RegionSystem, between_faces, of_solid};

/// The total field on one face at one sample. As a load, each part is what multiplies the same part of a test function.
///
/// It is built from its fields, and so is closed.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Face {
    /// u.
    pub value: Complex64,
    /// Its derivative along the curve.
    pub slope: Complex64,
    /// Its derivative away from the face.
    pub flux: Complex64,
}

/// A place on a curve, as one mesh has it.
pub struct Spot {
    panel: usize,
    /// The panel's functions there, and those of σ.
    values: Vec<f64>,
    slopes: Vec<f64>,
}

fn sum(terms: &[Term], values: ColRef<'_, Complex64>, function: impl Fn(usize) -> f64) -> Complex64 {
    terms.iter().map(|term| values[term.unknown] * (term.sign * function(term.function))).sum()
}

impl RegionMesh {
    /// The place with this parameter on the curve with this index, unless a later curve covers it.
    pub fn spot(&self, curve: usize, parameter: f64) -> Option<Spot> {
        let own = self.grid.panels[..self.roles.len()].iter().enumerate().filter(|(_, panel)| panel.arc.body == curve);
        let fractions = own.flat_map(|(index, panel)| {
            let [from, to] = panel.arc.span;
            [0.0, 1.0].map(|turn| (index, panel, (parameter + turn - from) / (to - from)))
        });
        let (index, panel, fraction) = fractions.into_iter().find(|found| (0.0..=1.0).contains(&found.2))?;
        let shapes = panel.evaluate(panel.grading.coordinate(fraction).clamp(1e-9, 1.0 - 1e-9)).1;
        let values = shapes.values[..panel.functions].iter().copied().chain([1.0]).collect();
        Some(Spot { panel: index, values, slopes: shapes.slopes[..panel.functions].into() })
    }

    /// Σ σ of both faces of a panel, given its functions.
    fn flux(&self, panel: usize, densities: ColRef<'_, Complex64>, function: impl Fn(usize) -> f64) -> Complex64 {
        let patches = self.numbering.patches[panel].iter();
        let fluxes = patches.flat_map(|patch| {
            patch.fluxes.clone().map(|flux| self.numbering.domains[patch.domain].offset + flux).zip(1..)
        });
        fluxes.map(|(row, i)| densities[row] * function(i)).sum()
    }

    /// What makes the current at a spot in one case: in TM the sum of ∂u/∂n away from both faces, and in TE u on the side
    /// of the normal less u on the other.
    pub fn jump_at(&self, spot: &Spot, densities: &Densities, case: usize) -> Complex64 {
        match self.boundaries.scenario.polarization {
            Polarization::Tm => self.flux(spot.panel, densities.by_domain.col(case), |i| spot.slopes[i]),
            Polarization::Te => {
                sum(&jump(&self.numbering.faces[spot.panel]), densities.values.col(case), |i| spot.values[i])
            }
        }
    }

    /// The integral along a curve of the sum of ∂u/∂n away from its faces, in one case.
    pub fn net_flux(&self, curve: usize, densities: &Densities, case: usize) -> Complex64 {
        let own = (0..self.roles.len()).filter(|&panel| self.grid.panels[panel].arc.body == curve);
        own.map(|panel| self.flux(panel, densities.by_domain.col(case), |i| f64::from(i == 1))).sum()
    }
}

/// How v follows from u at one sample.
enum Law {
    /// On each face: from u on the same face, and on the other.
    Faces([Complex64; 2]),
    /// 1/(2k even), and k odd.
    Slit([Complex64; 2]),
}

impl RegionSystem<'_> {
    /// For each sample: its panel, the panel's tables, its node there, and its law.
    fn samples(&self) -> impl Iterator<Item = (usize, &Local, usize, Law)> {
        let (mesh, k) = (self.mesh, self.medium.wavenumber);
        let nodes = mesh
            .tables()
            .locals
            .iter()
            .enumerate()
            .flat_map(|(panel, local)| (0..local.lengths.len()).map(move |node| (panel, local, node)));
        nodes.zip(mesh.samples()).map(move |((panel, local, node), sample)| {
            let polarization = mesh.boundaries.scenario.polarization;
            let law = match (mesh.boundaries.lining(sample.body), self.admittances.get(sample.body)) {
                (Lining::Solid(material), _) => {
                    let impedance = material.impedance(k * LIGHT_SPEED, sample.surface.curvature, polarization);
                    Law::Faces([of_solid(impedance, polarization), Complex64::ZERO])
                }
                (_, Some(wall)) if mesh.roles[panel].is_slit() => {
                    let even = wall.even.filter(|_| !mesh.roles[panel].is_sealed);
                    Law::Slit([
                        even.map_or(Complex64::ZERO, |even| (2.0 * k * even).finv()),
                        k * wall.odd.unwrap_or_default(),
                    ])
                }
                (_, wall) => Law::Faces(wall.map(between_faces).unwrap_or_default()),
            };
            (panel, local, node, law)
        })
    }

    /// The field of one case at each of the mesh's samples: on the side of the normal, and on the other.
    ///
    /// It is known in full only on a wall that has a thickness, and on a body that has an impedance.
    pub fn faces(&self, densities: &Densities, case: usize) -> Vec<[Face; 2]> {
        let (mesh, k, values) = (self.mesh, self.medium.wavenumber, densities.values.col(case));
        let at = self.samples().map(|(panel, local, node, law)| {
            let of = |table: &Mat<f64>| {
                mesh.numbering.faces[panel].each_ref().map(|terms| sum(terms, values, |i| table[(node, i)]))
            };
            let ([u, other], [slope, other_slope]) = (of(&local.values), of(&local.slopes));
            match law {
                Law::Faces([own, across]) => [(u, slope, other), (other, other_slope, u)]
                    .map(|(value, slope, opposite)| Face { value, slope, flux: k * (own * value + across * opposite) }),
                Law::Slit([softness, stiffness]) => {
                    let [flux, flux_slope] = [&local.smoothed, &local.smoothed_slopes]
                        .map(|table| mesh.flux(panel, densities.by_domain.col(case), |i| table[(node, i)]));
                    [0.5, -0.5].map(|half| Face {
                        value: softness * flux + half * (u - other),
                        slope: softness * flux_slope + half * (slope - other_slope),
                        flux: 0.5 * flux + half * stiffness * (u - other),
                    })
                }
            }
        });
        at.collect()
    }

    /// What changes the field, to first order, as if ∫ (load · test function) dl were added to the left of the second
    /// equation. `loads` holds one for each case and sample.
    pub fn disturbance(&self, loads: &[Vec<[Face; 2]>]) -> Lighting {
        let (numbering, k, mut lighting) = (&self.mesh.numbering, self.medium.wavenumber, self.darkness(loads.len()));
        for (sample, (panel, local, node, law)) in self.samples().enumerate() {
            let (length, faces) = (local.lengths[node], &numbering.faces[panel]);
            for (case, [outer, inner]) in loads.iter().map(|all| all[sample]).enumerate() {
                let mut press = |terms: &[Term], value: Complex64, slope: Complex64| {
                    for &Term { function, unknown, sign } in terms {
                        let load = value * local.values[(node, function)] + slope * local.slopes[(node, function)];
                        lighting.of_values[(unknown, case)] -= load * (sign * length);
                    }
                };
                match law {
                    Law::Faces([own, across]) => {
                        press(&faces[0], outer.value + k * (own * outer.flux + across * inner.flux), outer.slope);
                        press(&faces[1], inner.value + k * (own * inner.flux + across * outer.flux), inner.slope);
                    }
                    Law::Slit([softness, stiffness]) => {
                        let value = outer.value - inner.value + stiffness * (outer.flux - inner.flux);
                        press(&jump(faces), value / 2.0, (outer.slope - inner.slope) / 2.0);
                        let patch = &numbering.patches[panel][0];
                        let value = softness * (outer.value + inner.value) + (outer.flux + inner.flux) / 2.0;
                        for (flux, i) in patch.fluxes.clone().zip(1..) {
                            let slope = softness * (outer.slope + inner.slope) * local.smoothed_slopes[(node, i)];
                            lighting.of_fluxes[patch.domain][(flux, case)] +=
                                (value * local.smoothed[(node, i)] + slope) * length;
                        }
                    }
                }
            }
        }
        lighting
    }
}
