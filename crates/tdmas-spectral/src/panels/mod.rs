//! The expansion in polynomials on panels, whose coefficients come from Galerkin's method.

mod truth;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use faer::MatRef;
use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_kernels::laplace::{Medium, Target};
use tdmas_model::{Cost, LIGHT_SPEED};
use tdmas_panels::{Excitation, LineCurrents, Listeners, Mesh, Resolution, Sight, Surfaces, System};
use tdmas_synthesis::Demand;

use crate::Basis;
use crate::expansion::{Amplitudes, Description, Expansion, Stall};
use crate::interior::SkinPoint;
use crate::setup::{Lights, Setup};

/// The first coarse mesh aims this many e-folds beyond what is allowed, and at no fewer than the least.
const FIRST_MARGIN: f64 = 0.5;
const LEAST_EFOLDS: f64 = 3.0;
/// What a mesh for one digit aims at.
const ROUGH_EFOLDS: f64 = 3.0;
/// From the second refinement on the panels are cut anew, for this many more e-folds each time.
const EFOLDS_PER_STEP: f64 = 1.0;
/// Past this many e-folds, counting two for each step, rounding decides the error.
const MOST_EFOLDS: f64 = 34.0;
/// A mesh serves while the waves add no more unknowns than this, and this many for each side.
const UNKNOWNS_PER_BAND: f64 = 150.0;
const UNKNOWNS_PER_SIDE: f64 = 8.0;

/// What tells one mesh from another.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Recipe {
    efolds: f64,
    /// How many times it has been refined.
    steps: u32,
    /// The largest |s|, and the one up to which it has its full accuracy.
    top: f64,
    accurate_to: f64,
}

/// A mesh, with what the setup adds to it.
pub(crate) struct Meshed {
    recipe: Recipe,
    mesh: Mesh,
    line_currents: OnceLock<LineCurrents>,
    skin: OnceLock<Vec<SkinPoint>>,
}

pub(crate) struct Panels<'a> {
    setup: &'a Setup,
    listeners: Listeners,
    /// Made only once the cost is known to be in reason.
    surfaces: OnceLock<Surfaces>,
    /// The meshes in use, which many real frequencies share.
    meshes: Mutex<HashMap<[u64; 4], Weak<Meshed>>>,
}

impl<'a> Panels<'a> {
    pub(crate) fn new(setup: &'a Setup, listeners: Listeners) -> Self {
        Self { setup, listeners, surfaces: OnceLock::new(), meshes: Mutex::default() }
    }

    fn surfaces(&self) -> &Surfaces {
        self.surfaces.get_or_init(|| {
            let scenario = &self.setup.scenario;
            let contours = scenario.bodies.iter().map(|body| body.contour.clone()).collect();
            let ground = scenario.ground.map(|ground| ground.plane);
            Surfaces::new(scenario.polarization, contours, ground, self.setup.line_currents(), self.listeners.clone())
        })
    }

    fn sides(&self) -> usize {
        self.setup.scenario.bodies.iter().map(|body| body.contour.joints().len().max(2)).sum()
    }

    fn recipe(&self, demand: Demand, efolds: f64) -> Recipe {
        if demand.typical < demand.top {
            // The error rises steeply with the frequency while the pulse falls, so most of it lies between the two.
            return Recipe {
                efolds,
                steps: 0,
                top: demand.top,
                accurate_to: (demand.top * demand.typical.powi(2)).cbrt(),
            };
        }
        // Single frequencies share a mesh over half an octave, or over two where the waves add few unknowns.
        let is_low = 4.0 * demand.top * self.setup.perimeter() / LIGHT_SPEED < UNKNOWNS_PER_SIDE * self.sides() as f64;
        let octaves = if is_low { 2.0 } else { 0.5 };
        let top = demand.highest * (((demand.top / demand.highest).log2() / octaves).ceil() * octaves).exp2();
        Recipe { efolds, steps: 0, top, accurate_to: top }
    }

    fn mesh(&self, recipe: Recipe) -> Arc<Meshed> {
        let key = [recipe.efolds, f64::from(recipe.steps), recipe.top, recipe.accurate_to].map(f64::to_bits);
        let mut meshes = self.meshes.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = meshes.get(&key).and_then(Weak::upgrade) {
            return known;
        }
        let (scenario, s) = (&self.setup.scenario, Complex64::new(0.0, recipe.accurate_to));
        let efolds = recipe.efolds + EFOLDS_PER_STEP * f64::from(recipe.steps.saturating_sub(1));
        let mut resolution = Resolution::new(efolds, recipe.accurate_to / LIGHT_SPEED);
        (resolution.extra_functions, resolution.top_wavenumber) = (recipe.steps as usize, recipe.top / LIGHT_SPEED);
        let flat = |material: &tdmas_model::Material| material.impedance(s, 0.0, scenario.polarization).norm();
        resolution.impedances = scenario.bodies.iter().map(|body| flat(&body.material)).collect();
        resolution.ground_impedance = scenario.ground.map_or(0.0, |ground| flat(&ground.material));
        let mesh = Mesh::new(self.surfaces(), &resolution);
        let meshed = Arc::new(Meshed { recipe, mesh, line_currents: OnceLock::new(), skin: OnceLock::new() });
        meshes.insert(key, Arc::downgrade(&meshed));
        meshed
    }

    fn medium(&self, meshed: &Meshed, s: Complex64) -> Medium {
        self.setup.medium(s, (-meshed.recipe.reached() - 1.0).exp())
    }

    /// z at each sample, by the bodies' own models.
    fn impedances(&self, meshed: &Meshed, s: Complex64) -> Vec<Complex64> {
        self.setup.impedances(meshed.mesh.samples().iter().map(|sample| (sample.body, sample.surface.curvature)), s)
    }

    fn excitation(&self, meshed: &Meshed, system: &System) -> Excitation {
        match &self.setup.lights {
            Lights::PlaneWaves(waves) => system.plane_waves(waves, self.setup.inbound),
            Lights::LineCurrents(_) => {
                let seen =
                    meshed.line_currents.get_or_init(|| LineCurrents::new(&meshed.mesh, &self.setup.line_currents()));
                system.line_currents(seen, self.setup.inbound)
            }
        }
    }

    fn amplitudes(&self, medium: Medium, densities: &[Complex64]) -> Amplitudes {
        let cases = self.setup.cases();
        Amplitudes {
            medium,
            values: MatRef::from_column_major_slice(densities, densities.len() / cases, cases).to_owned(),
        }
    }
}

impl Recipe {
    fn reached(&self) -> f64 {
        self.efolds + (2.0 + EFOLDS_PER_STEP) * f64::from(self.steps)
    }
}

impl Expansion for Panels<'_> {
    type Layout = Arc<Meshed>;
    type View = Sight;

    const BASIS: Basis = Basis::Panels;
    /// Galerkin's answers are analytic, but for the tables of the kernels.
    const NOISY_SHARE: f64 = 1e-3;

    fn setup(&self) -> &Setup {
        self.setup
    }

    fn first_layouts(&self, demand: Demand) -> (Option<Arc<Meshed>>, Arc<Meshed>) {
        let recipe = self.recipe(demand, (FIRST_MARGIN - demand.error.ln()).clamp(LEAST_EFOLDS, 24.0));
        match demand.error < 3.0 {
            true => (Some(self.mesh(recipe)), self.mesh(Recipe { steps: 1, ..recipe })),
            false => (None, self.mesh(recipe)),
        }
    }

    fn refine(&self, _: Demand, _: Option<&Arc<Meshed>>, fine: &Arc<Meshed>) -> Result<Arc<Meshed>, Stall> {
        let finer = Recipe { steps: fine.recipe.steps + 1, ..fine.recipe };
        if finer.reached() > MOST_EFOLDS { Err(None) } else { Ok(self.mesh(finer)) }
    }

    /// A step takes off most of the error. If many were needed, each has taken off less than was foretold.
    fn safety_factor(&self, _: Option<&Arc<Meshed>>, fine: &Arc<Meshed>) -> f64 {
        (0.5 * f64::from(fine.recipe.steps)).max(1.0)
    }

    fn band_width(&self) -> f64 {
        (UNKNOWNS_PER_BAND + UNKNOWNS_PER_SIDE * self.sides() as f64) * LIGHT_SPEED / self.setup.perimeter()
    }

    fn prepare(&self, meshed: &Arc<Meshed>) {
        meshed.mesh.prepare();
    }

    fn preparation(&self, layouts: &[&Arc<Meshed>]) -> Cost {
        let mut distinct: Vec<&Arc<Meshed>> = Vec::new();
        for &layout in layouts {
            if !distinct.iter().any(|known| Arc::ptr_eq(known, layout)) {
                distinct.push(layout);
            }
        }
        let costs = distinct.into_iter().map(|meshed| meshed.mesh.preparation());
        costs.fold(Cost { seconds: 0.0, bytes: 0.0 }, |sum, cost| Cost {
            seconds: sum.seconds + cost.seconds,
            bytes: sum.bytes + cost.bytes,
        })
    }

    fn rough_layout(&self, demand: Demand) -> Arc<Meshed> {
        self.mesh(self.recipe(demand, ROUGH_EFOLDS + (0.05 / demand.error).ln().max(0.0)))
    }

    fn cost(&self, meshed: &Arc<Meshed>, targets: usize) -> Cost {
        let (solve, each, targets) =
            (meshed.mesh.solve_cost(self.setup.cases()), meshed.mesh.target_cost(), targets as f64);
        Cost { seconds: solve.seconds + targets * each.seconds, bytes: solve.bytes + targets * each.bytes }
    }

    fn least_cost(&self, top: f64, _: usize) -> Cost {
        tdmas_panels::least_cost(self.sides(), self.setup.perimeter(), top / LIGHT_SPEED)
    }

    fn describe(&self, meshed: &Arc<Meshed>) -> Description {
        let panel_starts = meshed.mesh.panel_starts().into_iter().map(|start| start + self.setup.origin).collect();
        Description { unknowns: meshed.mesh.unknowns(), panel_starts, ..Description::default() }
    }

    fn solve(&self, meshed: &Arc<Meshed>, s: Complex64, _: bool) -> Amplitudes {
        let medium = self.medium(meshed, s);
        let system = System::new(&meshed.mesh, medium, &self.impedances(meshed, s));
        self.amplitudes(medium, &system.solve(self.excitation(meshed, &system)))
    }

    fn solve_with_truth(&self, meshed: &Arc<Meshed>, s: Complex64) -> [Amplitudes; 2] {
        truth::solve(self, meshed, s)
    }

    fn view(&self, meshed: &Arc<Meshed>, targets: &[Target]) -> Sight {
        Sight::new(&meshed.mesh, targets)
    }

    fn reading(&self, meshed: &Arc<Meshed>, sight: &Sight, medium: &Medium, shift: f64) -> Vec<Complex64> {
        sight.reading(&meshed.mesh, medium, shift)
    }

    fn contacts(&self, sight: &Sight) -> Vec<(usize, Target)> {
        sight.contacts().collect()
    }

    fn far_field(&self, meshed: &Arc<Meshed>, medium: &Medium, directions: &[Vec2]) -> Vec<Complex64> {
        meshed.mesh.far_field(medium.wavenumber, directions)
    }
}
