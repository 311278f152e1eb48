//! The expansion in auxiliary sources inside the bodies, whose amplitudes come from least squares.

mod layout;
mod least_squares;
mod rung;
pub(crate) mod survey;
mod system;
mod truth;

use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_kernels::laplace::{Medium, Part, PlaneWave, PointSource, Target, Targets};
use tdmas_model::{Cost, LIGHT_SPEED};
use tdmas_synthesis::Demand;

use self::layout::{Resolution, fewest_sources};
use self::least_squares::Method;
use self::rung::{Rung, first_levels};
use self::system::System;
use crate::Basis;
use crate::budget::{COMPLEX_BYTES, PER_OPERATION};
use crate::expansion::{Amplitudes, Description, Expansion, Stall};
use crate::setup::Setup;

/// Rates of one core with AVX2, in s for each item.
const PER_SOLVE: f64 = 4e-5;
const PER_KERNEL: f64 = 1.2e-8;
/// What QR adds for each entry, since on small matrices it is far from the rate of a product.
const PER_QR_ENTRY: f64 = 2e-8;
const PER_GROUND_INTEGRAL: f64 = 3e-7;
/// A layout serves while k times the largest outline's length grows by this much.
const PHASE_PER_BAND: f64 = 18.0;
/// The level that gives one digit.
const ROUGH_LEVEL: f64 = 3.5;

pub(crate) struct Sources<'a> {
    setup: &'a Setup,
}

impl<'a> Sources<'a> {
    pub(crate) fn new(setup: &'a Setup) -> Self {
        Self { setup }
    }

    fn rung(&self, demand: Demand, level: f64) -> Rung {
        let mut resolution = Resolution::at_level(level);
        if demand.noise < demand.error {
            // The normal equations square the condition, and with it the rounding errors.
            resolution.method = Method::Qr;
        }
        Rung::new(self.setup, demand.top / LIGHT_SPEED, resolution)
    }

    fn one_solve(&self, sources: f64, method: Method, targets: usize) -> Cost {
        let (points, cases, targets) = (2.0 * sources, self.setup.cases() as f64, targets as f64);
        let entries = points * (sources + cases) + targets * (sources + 1.0);
        let operations = method.operations(points, sources) + 16.0 * points * sources * cases;
        let images = if self.setup.scenario.ground.is_some() { 2.0 } else { 1.0 };
        let per_entry = images * PER_KERNEL + if self.setup.has_lossy_ground() { PER_GROUND_INTEGRAL } else { 0.0 };
        let for_qr = if method == Method::Qr { points * sources * PER_QR_ENTRY } else { 0.0 };
        Cost {
            seconds: PER_SOLVE + entries * per_entry + for_qr + operations * PER_OPERATION,
            bytes: COMPLEX_BYTES * 2.5 * entries,
        }
    }
}

impl Expansion for Sources<'_> {
    type Layout = Rung;
    type View = Targets;

    const BASIS: Basis = Basis::Sources;
    /// Least squares takes a conjugate, so all of the fine layout's error is noise.
    const NOISY_SHARE: f64 = 0.02;

    fn setup(&self) -> &Setup {
        self.setup
    }

    fn first_layouts(&self, demand: Demand) -> (Option<Rung>, Rung) {
        let (coarse, fine) = first_levels(demand.error);
        (coarse.map(|level| self.rung(demand, level)), self.rung(demand, fine))
    }

    fn refine(&self, demand: Demand, coarse: Option<&Rung>, fine: &Rung) -> Result<Rung, Stall> {
        let next = fine.next(self.setup, demand.top / LIGHT_SPEED, coarse, demand.noise < demand.error);
        next.ok_or_else(|| fine.worst_place().map(|place| place + self.setup.origin))
    }

    fn safety_factor(&self, coarse: Option<&Rung>, fine: &Rung) -> f64 {
        fine.safety_factor(coarse)
    }

    /// Among many bodies a fit saves few solves, and narrow bands save more, by their rough layouts where the pulse is weak.
    fn band_width(&self) -> f64 {
        PHASE_PER_BAND * LIGHT_SPEED / (self.setup.longest_outline * self.setup.perimeter()).sqrt()
    }

    /// The level rises when the window holds only a weak part of the echo.
    fn rough_layout(&self, demand: Demand) -> Rung {
        self.rung(demand, ROUGH_LEVEL + 0.7 * (0.02 / demand.error).ln().max(0.0))
    }

    fn cost(&self, rung: &Rung, targets: usize) -> Cost {
        self.one_solve(rung.layout.sites.len() as f64, rung.layout.method, targets)
    }

    fn least_cost(&self, top: f64, targets: usize) -> Cost {
        self.one_solve(fewest_sources(self.setup, top / LIGHT_SPEED), Method::NormalEquations, targets)
    }

    fn describe(&self, Rung { layout, .. }: &Rung) -> Description {
        Description {
            unknowns: layout.sites.len(),
            sources: layout.sites.iter().map(|site| site.position + self.setup.origin).collect(),
            matching_points: layout.points.iter().map(|point| point.surface.position + self.setup.origin).collect(),
            panel_starts: Vec::new(),
        }
    }

    fn solve(&self, rung: &Rung, s: Complex64, is_pilot: bool) -> Amplitudes {
        let system = System::at(self.setup, &rung.layout, s);
        let values = system.solve(self.setup);
        if is_pilot {
            rung.residuals.get_or_init(|| system.residuals(self.setup, &values));
        }
        Amplitudes { medium: system.medium, values }
    }

    fn solve_with_truth(&self, rung: &Rung, s: Complex64) -> [Amplitudes; 2] {
        truth::solve(self.setup, &rung.layout, s)
    }

    fn view(&self, _: &Rung, targets: &[Target]) -> Targets {
        targets.iter().copied().collect()
    }

    fn reading(&self, rung: &Rung, targets: &Targets, medium: &Medium, shift: f64) -> Vec<Complex64> {
        medium.point_sources(&system::sources(&rung.layout, medium.wavenumber), targets, shift, Part::Whole)
    }

    /// F = (1 + μ a·d) e^(k d·r), which by reciprocity is what the source would measure of a plane wave along −d.
    fn far_field(&self, rung: &Rung, medium: &Medium, directions: &[Vec2]) -> Vec<Complex64> {
        let receiver = |PointSource { position, axis, dipole }: PointSource| Target {
            position,
            direction: axis,
            of_value: Complex64::ONE,
            of_slope: dipole,
        };
        let receivers: Targets = system::sources(&rung.layout, medium.wavenumber).into_iter().map(receiver).collect();
        let waves: Vec<PlaneWave> =
            directions.iter().map(|&toward| PlaneWave { direction: -toward, path: 0.0 }).collect();
        let (by_wave, count) = (medium.plane_waves(&waves, &receivers, 0.0, Part::Whole), receivers.count());
        (0..count).flat_map(|source| by_wave.iter().skip(source).step_by(count).copied()).collect()
    }
}
