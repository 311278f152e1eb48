//! The expansion in polynomials on panels, whose coefficients come from Galerkin's method.

mod elements;
mod regions;
mod solids;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use faer::MatRef;
use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_kernels::laplace::{Medium, Target};
use tdmas_model::{Cost, LIGHT_SPEED};
use tdmas_panels::{Listeners, Resolution};
use tdmas_synthesis::Demand;

use self::elements::Elements;
pub(crate) use self::regions::Regions;
pub(crate) use self::solids::Solids;
use crate::Basis;
use crate::expansion::{Amplitudes, Description, Expansion, Stall};

use crate::setup::Setup;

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

pub(crate) struct Meshed<M> {
    recipe: Recipe,
    pub(crate) mesh: M,
}

pub(crate) struct Panels<'a, M: Elements> {
    setup: &'a Setup,
    listeners: Listeners,
    /// Made only once the cost is known to be in reason.
    shared: OnceLock<M::Shared>,
    /// The meshes in use, which many real frequencies share.
    meshes: Mutex<HashMap<[u64; 4], Weak<Meshed<M>>>>,
}

impl<'a, M: Elements> Panels<'a, M> {
    pub(crate) fn new(setup: &'a Setup, listeners: Listeners) -> Self {
        Self { setup, listeners, shared: OnceLock::new(), meshes: Mutex::default() }
    }

    fn sides(&self) -> usize {
        self.setup.curves.iter().map(|curve| curve.joints().len().max(2)).sum()
    }

    fn recipe(&self, demand: Demand, efolds: f64) -> Recipe {
        if demand.typical < demand.top {
            // The error rises steeply with the frequency while the pulse falls, so most of it lies between the two.
            return Recipe {
                efolds,
                steps: 0,
                top: demand.top,
                accurate_to: demand.typical * (demand.top / demand.typical).powf(M::TOWARD_TOP),
            };
        }
        // Single frequencies share a mesh over half an octave, or over two where the waves add few unknowns.
        let is_low = 4.0 * demand.top * self.setup.perimeter() / LIGHT_SPEED < UNKNOWNS_PER_SIDE * self.sides() as f64;
        let octaves = if is_low { 2.0 } else { 0.5 };
        let wanted = demand.top.max(if M::SERVES_ALL_BELOW { self.band_width().min(demand.highest) } else { 0.0 });
        let top = demand.highest * (((wanted / demand.highest).log2() / octaves).ceil() * octaves).exp2();
        Recipe { efolds, steps: 0, top, accurate_to: top }
    }

    fn mesh(&self, recipe: Recipe) -> Arc<Meshed<M>> {
        let key = [recipe.efolds, f64::from(recipe.steps), recipe.top, recipe.accurate_to].map(f64::to_bits);
        let mut meshes = self.meshes.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = meshes.get(&key).and_then(Weak::upgrade) {
            return known;
        }

        let efolds = recipe.efolds + EFOLDS_PER_STEP * f64::from(recipe.steps.saturating_sub(1));
        let mut resolution = Resolution::new(efolds, recipe.accurate_to / LIGHT_SPEED);
        (resolution.extra_functions, resolution.top_wavenumber) = (recipe.steps as usize, recipe.top / LIGHT_SPEED);

        let shared = self.shared.get_or_init(|| M::shared(self.setup, self.listeners.clone()));
        let meshed = Arc::new(Meshed { recipe, mesh: M::new(self.setup, shared, resolution) });
        meshes.insert(key, Arc::downgrade(&meshed));
        meshed
    }

    pub(crate) fn medium(&self, meshed: &Meshed<M>, s: Complex64) -> Medium {
        self.setup.medium(s, (-meshed.recipe.reached() - 1.0).exp())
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

impl<M: Elements> Expansion for Panels<'_, M> {
    type Layout = Arc<Meshed<M>>;
    type View = M::View;

    const BASIS: Basis = Basis::Panels;
    /// Galerkin's answers are analytic, but for the tables of the kernels.
    const NOISY_SHARE: f64 = 1e-3;

    fn setup(&self) -> &Setup {
        self.setup
    }

    fn first_layouts(&self, demand: Demand) -> (Option<Arc<Meshed<M>>>, Arc<Meshed<M>>) {
        let recipe = self.recipe(demand, (FIRST_MARGIN - demand.error.ln()).clamp(LEAST_EFOLDS, 24.0));
        match demand.error < 3.0 {
            true => (Some(self.mesh(recipe)), self.mesh(Recipe { steps: 1, ..recipe })),
            false => (None, self.mesh(recipe)),
        }
    }

    fn shares_layouts(&self, demands: [Demand; 2]) -> bool {
        let [first, second] = demands.map(|demand| (self.recipe(demand, 0.0), demand.error));
        first == second
    }

    fn refine(&self, _: Demand, _: Option<&Arc<Meshed<M>>>, fine: &Arc<Meshed<M>>) -> Result<Arc<Meshed<M>>, Stall> {
        let finer = Recipe { steps: fine.recipe.steps + 1, ..fine.recipe };
        if finer.reached() > MOST_EFOLDS { Err(None) } else { Ok(self.mesh(finer)) }
    }

    /// A step takes off most of the error. If many were needed, each has taken off less than was foretold.
    fn safety_factor(&self, _: Option<&Arc<Meshed<M>>>, fine: &Arc<Meshed<M>>) -> f64 {
        (0.5 * f64::from(fine.recipe.steps)).max(M::SAFETY)
    }

    fn band_width(&self) -> f64 {
        (UNKNOWNS_PER_BAND + UNKNOWNS_PER_SIDE * self.sides() as f64) * LIGHT_SPEED / self.setup.perimeter()
    }

    fn prepare(&self, meshed: &Arc<Meshed<M>>) {
        meshed.mesh.prepare();
    }

    fn preparation(&self, layouts: &[&Arc<Meshed<M>>]) -> Cost {
        let mut distinct: Vec<&Arc<Meshed<M>>> = Vec::new();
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

    fn rough_layout(&self, demand: Demand) -> Arc<Meshed<M>> {
        self.mesh(self.recipe(demand, ROUGH_EFOLDS + (0.05 / demand.error).ln().max(0.0)))
    }

    fn cost(&self, meshed: &Arc<Meshed<M>>, targets: usize) -> Cost {
        let ([solve, each], targets) = (meshed.mesh.costs(self.setup.cases()), targets as f64);
        Cost { seconds: solve.seconds + targets * each.seconds, bytes: solve.bytes + targets * each.bytes }
    }

    fn least_cost(&self, top: f64, _: usize) -> Cost {
        tdmas_panels::least_cost(self.sides(), self.setup.perimeter(), top / LIGHT_SPEED)
    }

    fn describe(&self, meshed: &Arc<Meshed<M>>) -> Description {
        let (unknowns, starts) = meshed.mesh.size();
        let panel_starts = starts.into_iter().map(|start| start + self.setup.origin).collect();
        Description { unknowns, panel_starts, ..Description::default() }
    }

    fn solve(&self, meshed: &Arc<Meshed<M>>, s: Complex64, _: bool) -> Amplitudes {
        let medium = self.medium(meshed, s);
        self.amplitudes(medium, &meshed.mesh.solve(self.setup, medium))
    }

    fn solve_with_truth(&self, meshed: &Arc<Meshed<M>>, s: Complex64) -> [Amplitudes; 2] {
        meshed
            .mesh
            .solve_with_truth(self.setup, self.medium(meshed, s))
            .map(|(medium, densities)| self.amplitudes(medium, &densities))
    }

    fn view(&self, meshed: &Arc<Meshed<M>>, targets: &[Target]) -> M::View {
        meshed.mesh.view(targets)
    }

    fn reading(&self, meshed: &Arc<Meshed<M>>, sight: &M::View, medium: &Medium, shift: f64) -> Vec<Complex64> {
        meshed.mesh.reading(sight, medium, shift)
    }

    fn contacts(&self, sight: &M::View) -> Vec<(usize, Target)> {
        M::contacts(sight)
    }

    fn far_field(&self, meshed: &Arc<Meshed<M>>, medium: &Medium, directions: &[Vec2]) -> Vec<Complex64> {
        meshed.mesh.far_field(medium.wavenumber, directions)
    }
}
