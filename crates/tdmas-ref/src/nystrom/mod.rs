//! The boundary integral equation, by Nyström's method on panels.
//!
//! With G = K₀(kr)/2π, Green's identity gives the scattered field as ∮ (u ∂G/∂n − G ∂u/∂n) dl in terms of the total
//! field on the surfaces. Its limit there, ½u − ∮ (u ∂G/∂n − G ∂u/∂n) dl = u_incident, is the equation. The impedance
//! condition leaves one unknown: u in TE, and the flux f = |dr/dx| ∂u/∂n in TM, with x a panel's own coordinate. For
//! Re s > 0 no interior resonance makes it singular.

mod adapt;
mod boundary;
mod crowding;
mod echo_width;
mod kernel;
mod linear;
mod mesh;
mod near;
mod panel;
mod probes;
mod rule;
mod soil;
mod system;

use tdmas_geom::Vec2;
use tdmas_model::{Cost, Material, Problem, Source};

use self::boundary::Boundary;
pub use self::echo_width::{EchoWidths, echo_widths};
use self::mesh::Mesh;
pub(crate) use self::probes::probe_on_corner;
use self::system::System;
use crate::ground::reflected_path;
use crate::incident::inbound_path;
use crate::solver::{Response, Solver};
use crate::time::Line;

/// The rate of a complex matrix product or factorization, in floating-point operations a second.
const FLOPS: f64 = 3e10;

/// The lengths in m whose travel times are taken out of the fields, to keep them in range and the window short.
struct Paths {
    /// From the source to the first body.
    inbound: f64,
    /// From the source to each probe.
    probes: Vec<f64>,
}

/// The solver for any bodies, above a ground or not.
pub(crate) struct IntegralEquation<'a> {
    problem: &'a Problem,
    paths: Paths,
    mesh: Mesh,
    is_exhausted: bool,
}

impl<'a> IntegralEquation<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        let contours = || problem.bodies.iter().map(|body| &body.contour);
        // A lossy ground's plane waves cancel to give the delay along the ground, so none of that can be taken out.
        let lossy = problem.ground.is_some_and(|ground| ground.material != Material::Perfect);
        let inbound = match problem.source {
            Source::LineCurrent { .. } if lossy => 0.0,
            source => contours().map(|contour| inbound_path(source, contour)).fold(f64::INFINITY, f64::min),
        };
        let path = |&probe: &Vec2| {
            let outbound =
                contours().map(|contour| contour.nearest(probe).signed_distance).fold(f64::INFINITY, f64::min);
            let by_ground =
                problem.ground.map_or(f64::INFINITY, |ground| reflected_path(ground, problem.source, probe));
            by_ground.min(inbound + if lossy { 0.0 } else { outbound.max(0.0) })
        };
        let paths = Paths { inbound, probes: problem.probes.iter().map(path).collect() };
        Self { problem, paths, mesh: Mesh::new(problem), is_exhausted: false }
    }

    fn unknowns(&self, mesh: &Mesh, line: &Line) -> f64 {
        mesh::least_unknowns(self.problem, line.top_wavenumber()).max(mesh.unknowns() as f64)
    }

    fn cost_on(&self, mesh: &Mesh, line: &Line) -> Cost {
        let (n, probes) = (self.unknowns(mesh, line), self.problem.probes.len() as f64);
        let images = if self.problem.ground.is_some() { 2.0 } else { 1.0 };
        let crowded = mesh.crowded_unknowns() as f64;
        let fill = images * (n * (1e-8 * n + 5e-6 + 5e-8 * probes) + 1.5e-5 * crowded);
        let (soil, copies) = soil::seconds(self.problem, mesh, n, line).map_or((0.0, 1.0), |seconds| (seconds, 2.0));
        Cost {
            seconds: linear::seconds(n) + fill + soil,
            bytes: copies * (17.0 * n + 48.0 * probes) * n + 1e4 * n + 5e4 * crowded + 3e4 * probes,
        }
    }
}

impl Solver for IntegralEquation<'_> {
    fn paths(&self) -> Vec<f64> {
        self.paths.probes.clone()
    }

    fn cost(&self, line: &Line) -> Cost {
        self.cost_on(&self.mesh, line)
    }

    fn size(&self, line: &Line) -> String {
        let contours = || self.problem.bodies.iter().map(|body| &body.contour);
        let around = contours().map(|c| c.length()).sum::<f64>() * line.top_wavenumber() / std::f64::consts::TAU;
        format!(
            "the contours are {around:.1} wavelengths long with {} corners or joints, and take {:.0} unknowns",
            contours().map(|contour| contour.joints().len()).sum::<usize>(),
            self.unknowns(&self.mesh, line)
        )
    }

    fn response(&self) -> Response<'_> {
        let boundary = Boundary::new(self.problem, &self.mesh);
        Box::new(move |s| System::new(&boundary, &self.paths, s).solve(&boundary).0.fields)
    }

    fn fit(&mut self, line: &Line, tolerance: f64, budget: Cost) {
        self.mesh.resolve(self.problem, line, tolerance);
        self.adapt(line, &adapt::pilots(line, &line.drive(self.problem), tolerance), tolerance, budget);
    }

    fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    fn enrich(&mut self) {
        self.mesh = self.mesh.enriched(self.problem);
    }
}
