//! Walls and bodies, with a field in each region.

use std::sync::{Arc, OnceLock};

use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_kernels::laplace::{Medium, Target};
use tdmas_model::{Cost, LIGHT_SPEED, Polarization};
use tdmas_panels::{Boundaries, Densities, Face, Listeners, RegionMesh, RegionSight, RegionSystem, Resolution};

use super::elements::Elements;
use crate::interior::{self, SkinPoint, TrueImpedance};
use crate::setup::{Lights, Setup};
use crate::wall_interior::RealWall;

/// The field at a sample counts toward a real wall's difference unless it is nearer to a vertex than this share of the
/// thickness. It is infinite at a free end, where a real wall is blunt.
const BLUNT_SHARE: f64 = 0.02;

pub(crate) struct Regions {
    pub(crate) mesh: RegionMesh,
    line_currents: OnceLock<RegionSight>,
    /// Whether each sample of the walls counts, and those of the bodies, which follow them.
    skin: OnceLock<(Vec<bool>, Vec<SkinPoint>)>,
}

impl Regions {
    pub(crate) fn densities(&self, setup: &Setup, system: &RegionSystem) -> Densities {
        system.solve(match &setup.lights {
            Lights::PlaneWaves(waves) => system.plane_waves(waves, setup.inbound),
            Lights::LineCurrents(_) => {
                let targets = || setup.line_currents().into_iter().map(Target::value_at).collect::<Vec<_>>();
                system.line_currents(self.line_currents.get_or_init(|| self.view(&targets())), setup.inbound)
            }
        })
    }

    fn skin(&self, setup: &Setup) -> &(Vec<bool>, Vec<SkinPoint>) {
        self.skin.get_or_init(|| {
            let (scenario, samples) = (&setup.scenario, self.mesh.samples());
            let (walls, vertices) = (scenario.walls.list(), scenario.walls.network().map(|network| network.vertices()));
            let (of_walls, of_bodies) = samples.split_at(samples.partition_point(|sample| sample.body < walls.len()));
            let counts = of_walls.iter().map(|sample| {
                let reach = (BLUNT_SHARE * walls[sample.body].thickness).powi(2);
                vertices
                    .into_iter()
                    .flatten()
                    .all(|vertex| (vertex.position - sample.surface.position).length_squared() > reach)
            });
            (
                counts.collect(),
                of_bodies.iter().map(|at| SkinPoint::at(&scenario.bodies, at.body - walls.len(), at)).collect(),
            )
        })
    }

    /// For each case and sample, what real walls and conductors add to the weak form, to first order.
    fn loads(&self, setup: &Setup, system: &RegionSystem, densities: &Densities, k: Complex64) -> Vec<Vec<[Face; 2]>> {
        let ((counts, skin), samples, s) = (self.skin(setup), self.mesh.samples(), k * LIGHT_SPEED);
        let (polarization, operator) = (setup.scenario.polarization, TrueImpedance::new(setup, skin, s));
        let walls: Vec<Option<RealWall>> =
            setup.scenario.walls.list().iter().map(|wall| RealWall::new(wall, s, polarization)).collect();
        let modelled = setup.impedances(skin.iter().map(|point| (point.body, point.curvature)), s);
        let of_case = |case: usize| {
            let faces = system.faces(densities, case);
            let of_walls = faces.iter().zip(samples).zip(counts).map(|((faces, sample), &counts)| {
                walls[sample.body]
                    .as_ref()
                    .filter(|_| counts)
                    .map_or_else(Default::default, |wall| wall.load(faces, sample.surface.curvature))
            });
            // z multiplies v in TM and u in TE.
            let is_tm = polarization == Polarization::Tm;
            let primary: Vec<Complex64> =
                faces[counts.len()..].iter().map(|[face, _]| if is_tm { face.flux / k } else { face.value }).collect();
            let of_bodies = operator.surplus(&primary, &modelled).into_iter().map(|surplus| {
                let load = if is_tm {
                    Face { flux: -surplus, ..Face::default() }
                } else {
                    Face { value: k * surplus, ..Face::default() }
                };
                [load, Face::default()]
            });
            of_walls.chain(of_bodies).collect()
        };
        (0..setup.cases()).map(of_case).collect()
    }
}

impl Elements for Regions {
    type Shared = Arc<Boundaries>;
    type View = RegionSight;
    const SERVES_ALL_BELOW: bool = true;
    /// At a vertex the error falls only as a power of the degree.
    const SAFETY: f64 = 1.5;
    /// The symmetric equations lose less to the waves than those for one density do.
    const TOWARD_TOP: f64 = 0.1;

    fn shared(setup: &Setup, listeners: Listeners) -> Arc<Boundaries> {
        Arc::new(Boundaries::new(&setup.scenario, setup.domains.clone(), setup.line_currents(), listeners))
    }

    fn new(setup: &Setup, boundaries: &Arc<Boundaries>, mut resolution: Resolution) -> Self {
        // One mesh serves many octaves, over which a lossy ground's share changes much.
        resolution.ground_impedance = if setup.has_lossy_ground() { 1.0 } else { 0.0 };
        Self { mesh: RegionMesh::new(boundaries, &resolution), line_currents: OnceLock::new(), skin: OnceLock::new() }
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
        self.densities(setup, &RegionSystem::new(&self.mesh, medium)).coefficients()
    }

    fn solve_with_truth(&self, setup: &Setup, medium: Medium) -> [(Medium, Vec<Complex64>); 2] {
        let (system, k) = (RegionSystem::new(&self.mesh, medium), medium.wavenumber);
        let densities = self.densities(setup, &system);
        let change = system.solve(system.disturbance(&self.loads(setup, &system, &densities, k))).coefficients();
        let true_medium = interior::true_medium(setup, medium, k * LIGHT_SPEED);
        let on_true_ground =
            if setup.has_lossy_ground() { self.solve(setup, true_medium) } else { densities.coefficients() };
        let truer = on_true_ground.into_iter().zip(change).map(|(value, change)| value + change);
        [(medium, densities.coefficients()), (true_medium, truer.collect())]
    }

    fn view(&self, targets: &[Target]) -> RegionSight {
        RegionSight::new(&self.mesh, targets)
    }

    fn reading(&self, sight: &RegionSight, medium: &Medium, shift: f64) -> Vec<Complex64> {
        sight.reading(&self.mesh, medium, shift)
    }

    fn contacts(_: &RegionSight) -> Vec<(usize, Target)> {
        Vec::new()
    }

    fn far_field(&self, wavenumber: Complex64, directions: &[Vec2]) -> Vec<Complex64> {
        self.mesh.far_field(wavenumber, directions)
    }
}
