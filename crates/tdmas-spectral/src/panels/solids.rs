//! Solid bodies alone, with one density on each.

use std::sync::OnceLock;

use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_kernels::laplace::{Medium, Target};
use tdmas_model::{Cost, LIGHT_SPEED, Material};
use tdmas_panels::{Excitation, LineCurrents, Listeners, Mesh, Resolution, Sight, Surfaces, System};

use super::elements::Elements;
use crate::interior::{self, SkinPoint, TrueImpedance};
use crate::setup::{Lights, Setup};

pub(crate) struct Solids {
    mesh: Mesh,
    line_currents: OnceLock<LineCurrents>,
    skin: OnceLock<Vec<SkinPoint>>,
}

impl Solids {
    /// z at each sample, by the bodies' own models.
    fn impedances(&self, setup: &Setup, medium: Medium) -> Vec<Complex64> {
        let places = self.mesh.samples().iter().map(|sample| (sample.body, sample.surface.curvature));
        setup.impedances(places, medium.wavenumber * LIGHT_SPEED)
    }

    fn excitation(&self, setup: &Setup, system: &System) -> Excitation {
        match &setup.lights {
            Lights::PlaneWaves(waves) => system.plane_waves(waves, setup.inbound),
            Lights::LineCurrents(_) => {
                let seen = self.line_currents.get_or_init(|| LineCurrents::new(&self.mesh, &setup.line_currents()));
                system.line_currents(seen, setup.inbound)
            }
        }
    }
}

impl Elements for Solids {
    type Shared = Surfaces;
    type View = Sight;
    const SERVES_ALL_BELOW: bool = false;
    const SAFETY: f64 = 1.0;
    const TOWARD_TOP: f64 = 1.0 / 3.0;

    fn shared(setup: &Setup, listeners: Listeners) -> Surfaces {
        let scenario = &setup.scenario;
        let contours = scenario.bodies.iter().map(|body| body.contour.clone()).collect();
        let ground = scenario.ground.map(|ground| ground.plane);
        Surfaces::new(scenario.polarization, contours, ground, setup.line_currents(), listeners)
    }

    fn new(setup: &Setup, surfaces: &Surfaces, mut resolution: Resolution) -> Self {
        let (scenario, s) = (&setup.scenario, Complex64::new(0.0, resolution.wavenumber * LIGHT_SPEED));
        let flat = |material: &Material| material.impedance(s, 0.0, scenario.polarization).norm();
        resolution.impedances = scenario.bodies.iter().map(|body| flat(&body.material)).collect();
        resolution.ground_impedance = scenario.ground.map_or(0.0, |ground| flat(&ground.material));
        Self { mesh: Mesh::new(surfaces, &resolution), line_currents: OnceLock::new(), skin: OnceLock::new() }
    }

    fn prepare(&self) {
        self.mesh.prepare();
    }

    fn preparation(&self) -> Cost {
        self.mesh.preparation()
    }

    fn costs(&self, cases: usize) -> [Cost; 2] {
        [self.mesh.solve_cost(cases), self.mesh.target_cost()]
    }

    fn size(&self) -> (usize, Vec<Vec2>) {
        (self.mesh.unknowns(), self.mesh.panel_starts())
    }

    fn solve(&self, setup: &Setup, medium: Medium) -> Vec<Complex64> {
        let system = System::new(&self.mesh, medium, &self.impedances(setup, medium));
        system.solve(self.excitation(setup, &system))
    }

    /// The truer impedance adds to the secondary density what the model leaves out.
    fn solve_with_truth(&self, setup: &Setup, medium: Medium) -> [(Medium, Vec<Complex64>); 2] {
        let (mesh, s) = (&self.mesh, medium.wavenumber * LIGHT_SPEED);
        let skin = self.skin.get_or_init(|| {
            mesh.samples().iter().map(|at| SkinPoint::at(&setup.scenario.bodies, at.body, at)).collect()
        });
        let modelled = self.impedances(setup, medium);
        let model = System::for_surpluses(mesh, medium, &modelled);
        let densities = model.solve(self.excitation(setup, &model));

        // The model's own factorization serves for the truth too, unless that is far from it or the ground differs.
        let (operator, true_medium) = (TrueImpedance::new(setup, skin, s), interior::true_medium(setup, medium, s));
        let uniform =
            operator.uniform_if_far_from(&modelled).or_else(|| setup.has_lossy_ground().then(|| modelled.clone()));
        let refactored = uniform.as_ref().map(|uniform| System::for_surpluses(mesh, true_medium, uniform));
        let (truth, in_system) = (refactored.as_ref().unwrap_or(&model), uniform.as_ref().unwrap_or(&modelled));
        let surplus_of = |primary: &[Complex64]| operator.surplus(primary, in_system);
        let surplus: Vec<Complex64> =
            model.primary_at_samples(&densities).chunks(skin.len()).flat_map(surplus_of).collect();
        let truer =
            truth.solve_with_surplus(self.excitation(setup, truth), &surplus).unwrap_or_else(|| densities.clone());
        [(medium, densities), (true_medium, truer)]
    }

    fn view(&self, targets: &[Target]) -> Sight {
        Sight::new(&self.mesh, targets)
    }

    fn reading(&self, sight: &Sight, medium: &Medium, shift: f64) -> Vec<Complex64> {
        sight.reading(&self.mesh, medium, shift)
    }

    fn contacts(sight: &Sight) -> Vec<(usize, Target)> {
        sight.contacts().collect()
    }

    fn far_field(&self, wavenumber: Complex64, directions: &[Vec2]) -> Vec<Complex64> {
        self.mesh.far_field(wavenumber, directions)
    }
}
