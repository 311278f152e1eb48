//! Fills in the settings that were left out.
//!
//! Each choice depends only on those before it, so settings that come out of here come out unchanged a second time.

use std::f64::consts::TAU;

use tdmas_geom::{Boundary, Depths, Placement, SurfacePoint};
use tdmas_kernels::transient::Spline;
use tdmas_model::{LIGHT_SPEED, Material, Problem, Source};

use crate::band::Band;
use crate::layout::{Arrangement, Surface};
use crate::{Error, Settings};

/// h²/(d cΔt) at which order 1 is stable, with h the spacing of the sources and d their depth.
pub(crate) const STABLE_RATIO: f64 = 3.8;

/// The depth under a bend, as a share of the radius of the disc that fits there.
const BEND_SHARE: f64 = 0.45;
/// How far that disc may stick out, as a share of its radius. A curvature that is infinite at one point, as on a
/// superellipse, then calls for no crowd of sources.
const BEND_SLACK: f64 = 0.001;
/// The depth under the tightest bend or in the narrowest gap is at least this share of the greatest.
const FLOOR: f64 = 0.03;
/// The depth as a share of the distance to a line current, whose image must stay behind the sources.
const LINE_SHARE: f64 = 0.5;
/// The most that the depth changes with the distance along a surface.
const SLOPE: f64 = 0.4;
/// At order 1 one step must serve all depths, so the greatest is at most this many times the least.
const DEPTH_RANGE: f64 = 2.0;
/// The step of order 6, in Nyquist steps.
const HIGH_ORDER_STEP: f64 = 0.41;
/// The share of sources that each further attempt at order 1 adds. They lie shallower, which is more stable.
const RETRY_SOURCES: f64 = 0.25;
/// The depth of the explicit scheme's sources, in spacings of its points.
const EXPLICIT_DEPTH: f64 = 0.5;
/// The fewest sources that are chosen.
const MIN_SOURCES: usize = 4;
/// Any number of sources, for measuring a placement's depth.
const SOME_SOURCES: usize = 64;

/// The proportions of an automatic layout.
struct Proportions {
    /// The greatest depth, in wavelengths at the top of the band.
    depth: f64,
    /// The perimeter is at least this many depths.
    perimeter: f64,
    /// d/h.
    aspect: f64,
    /// Matching points for each source.
    points: usize,
}

/// Near the paper's finest circle: a step of 0.1 Nyquist steps.
const LOW_ORDER: Proportions = Proportions { depth: 0.4, perimeter: 25.0, aspect: 1.5, points: 4 };
/// The ripple that sources leave on the surface falls as exp(−2πd/h), and the look-ahead lets them lie deep.
const HIGH_ORDER: Proportions = Proportions { depth: 0.66, perimeter: 18.0, aspect: 2.4, points: 2 };

/// The choices for a problem.
pub(crate) struct Choice {
    pub(crate) surfaces: Vec<Surface>,
    pub(crate) step: f64,
}

pub(crate) struct Chooser<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    band: &'a Band,
    spline: Spline,
    proportions: Proportions,
    attempt: usize,
}

impl<'a> Chooser<'a> {
    pub(crate) fn new(problem: &'a Problem, settings: &'a Settings, band: &'a Band, attempt: usize) -> Self {
        let spline = settings.spline();
        let proportions = if spline == Spline::Constant { LOW_ORDER } else { HIGH_ORDER };
        Self { problem, settings, band, spline, proportions, attempt }
    }

    /// The sources in each body, if the settings fix them.
    fn given_sources(&self) -> Option<usize> {
        let from_points = |points: usize| (points / self.proportions.points).max(3);
        self.settings.sources.or(self.settings.matching_points.map(from_points))
    }

    fn is_explicit(&self) -> bool {
        self.spline == Spline::Constant && self.settings.is_square()
    }

    /// A lower bound on the sources that `boundary` will get, which is safe to compute for any size.
    pub(crate) fn least_sources(&self, boundary: &Boundary) -> f64 {
        match (self.given_sources(), self.settings.placement, self.settings.time_step) {
            (Some(sources), ..) => sources as f64,
            (None, None, None) => boundary.length() / (self.proportions.depth * self.band.wavelength()),
            _ => 0.0,
        }
    }

    pub(crate) fn choose(&self, boundaries: Vec<(Boundary, Material)>) -> Result<Choice, Error> {
        let mut step = self.settings.time_step;
        let mut placement = self.settings.placement;
        if let (None, true, Some(sources)) = (placement, self.is_explicit(), self.given_sources()) {
            let shortest = boundaries.iter().map(|(boundary, _)| boundary.length()).fold(f64::INFINITY, f64::min);
            placement = Some(Placement::Offset(EXPLICIT_DEPTH * shortest / sources as f64));
        }
        let arrangements = if let Some(placement) = placement {
            boundaries.iter().try_for_each(|(boundary, _)| check_placement(boundary, placement))?;
            vec![(Arrangement::Paper(placement), None); boundaries.len()]
        } else {
            let surveys: Vec<Depths> = boundaries.iter().enumerate().map(|(i, (b, _))| self.survey(b, i)).collect();
            let even = boundaries.iter().all(|(boundary, _)| boundary.has_constant_curvature());
            self.arrange(&surveys, even, *step.get_or_insert_with(|| self.step_for_surveys(&surveys)))
        };
        let mut surfaces = Vec::new();
        let mut counts = Vec::new();
        for ((boundary, material), (arrangement, sources)) in boundaries.into_iter().zip(arrangements) {
            surfaces.push(Surface { boundary, material, arrangement, sources: 0, matching_points: 0 });
            counts.push(self.given_sources().or(sources));
        }
        if self.given_sources().is_none() && step.is_none() {
            let depths = surfaces.iter().map(|surface| surface.spread(SOME_SOURCES).depth);
            step = Some(self.step_for_depth(depths.fold(f64::INFINITY, f64::min)));
        }
        for (surface, count) in surfaces.iter_mut().zip(counts) {
            surface.sources = count.unwrap_or_else(|| self.sources(surface, step.unwrap_or_default()));
            let usual = surface.sources.saturating_mul(self.proportions.points);
            surface.matching_points = self.settings.matching_points.unwrap_or(usual);
        }
        let step = step.unwrap_or_else(|| self.step_for_layout(&surfaces));
        Ok(Choice { surfaces, step })
    }

    /// How deep sources may lie along the boundary of body `index`, or of the ground if there is no such body.
    fn survey(&self, boundary: &Boundary, index: usize) -> Depths {
        let problem = self.problem;
        let depths_along = if matches!(boundary, Boundary::Strip { .. }) { 4.0 } else { self.proportions.perimeter };
        let by_size = boundary.length() / depths_along;
        let floor = FLOOR * by_size.min(self.proportions.depth * self.band.wavelength());
        let room = |arc: f64, point: &SurfacePoint| {
            let others = problem.bodies.iter().enumerate().filter(|&(other, _)| other != index);
            let to_bodies = others.map(|(_, body)| body.contour.nearest(point.position).signed_distance);
            let ground = problem.ground.filter(|_| index < problem.bodies.len());
            let gap = to_bodies.chain(ground.map(|g| g.plane.height(point.position))).fold(f64::INFINITY, f64::min);
            let hollow = if point.curvature < 0.0 { -point.curvature.recip() } else { f64::INFINITY };
            let radius = boundary.loose_radius(arc, BEND_SLACK, [floor, by_size].map(|depth| depth / BEND_SHARE));
            let by_shape = (BEND_SHARE * radius).min(hollow).min(gap);
            let to_line = match problem.source {
                Source::LineCurrent { position } => (position - point.position).length(),
                Source::PlaneWave { .. } => f64::INFINITY,
            };
            by_shape.max(floor).min(LINE_SHARE * to_line).min(by_size)
        };
        Depths::survey(boundary, floor / 64.0, SLOPE, room)
    }

    /// The step that suits sources of the given depth.
    fn step_for_depth(&self, depth: f64) -> f64 {
        match self.spline {
            Spline::Constant => depth / (STABLE_RATIO * self.proportions.aspect.powi(2) * LIGHT_SPEED),
            Spline::Quintic => (HIGH_ORDER_STEP * self.band.nyquist_step()).min(2.0 * depth / LIGHT_SPEED),
        }
    }

    /// The greatest depth that suits a step.
    fn depth_for_step(&self, step: f64) -> f64 {
        match self.spline {
            Spline::Constant => step / self.step_for_depth(1.0),
            Spline::Quintic => self.proportions.depth * self.band.wavelength(),
        }
    }

    /// The spacing that suits sources of the given depth.
    fn spacing(&self, depth: f64, step: f64) -> f64 {
        match self.spline {
            Spline::Constant => (STABLE_RATIO * depth * LIGHT_SPEED * step).sqrt(),
            Spline::Quintic => depth.min(self.depth_for_step(step)) / self.proportions.aspect,
        }
    }

    fn step_for_surveys(&self, surveys: &[Depths]) -> f64 {
        let least = surveys.iter().map(|survey| survey.range()[0]).fold(f64::INFINITY, f64::min);
        let most = surveys.iter().map(|survey| survey.range()[1]).fold(0.0, f64::max);
        let depth = most.min(self.proportions.depth * self.band.wavelength());
        match (self.spline, self.given_sources()) {
            (Spline::Quintic, _) => self.step_for_depth(most),
            // One step serves all depths, so the shallowest sources are the farthest apart beside their depth.
            (Spline::Constant, None) => self.step_for_depth(depth.min(DEPTH_RANGE * least)),
            (Spline::Constant, Some(sources)) => {
                let refine = |step: f64, _| {
                    let logs = surveys.iter().map(|survey| self.natural_count(survey, step).ln());
                    step * (logs.sum::<f64>() / surveys.len() as f64).exp() / (sources as f64 - 0.5)
                };
                (0..12).fold(self.step_for_depth(depth), refine)
            }
        }
    }

    fn natural_count(&self, survey: &Depths, step: f64) -> f64 {
        survey.grade(self.depth_for_step(step), |depth| self.spacing(depth, step)).count()
    }

    /// Graded placements with their numbers of sources, or one offset if that is what they all come to on
    /// surfaces whose curvature is `even`.
    fn arrange(&self, surveys: &[Depths], even: bool, step: f64) -> Vec<(Arrangement, Option<usize>)> {
        let size = |survey: &Depths| {
            let natural = self.natural_count(survey, step).ceil().max(MIN_SOURCES as f64);
            let added = if self.spline == Spline::Constant { RETRY_SOURCES * self.attempt as f64 } else { 0.0 };
            let sources = self.given_sources().unwrap_or((natural * (1.0 + added)).ceil() as usize);
            // Fewer sources than the step calls for lie deeper. More of them lie shallower, which only order 1 needs.
            let (sparseness, usual) = (natural / sources as f64, self.depth_for_step(step).min(survey.range()[1]));
            let factor = match self.spline {
                Spline::Constant => sparseness * sparseness.min(1.0),
                Spline::Quintic => sparseness.max(1.0),
            };
            ((factor * usual).min(survey.range()[1]), sources)
        };
        let sizes: Vec<(f64, usize)> = surveys.iter().map(size).collect();
        let uniform = even
            && surveys.iter().zip(&sizes).all(|(survey, &(ceiling, _))| {
                (ceiling / sizes[0].0 - 1.0).abs() < 1e-9 && survey.range()[0] >= (1.0 - 1e-9) * ceiling
            });
        let arrangement = |(survey, &(ceiling, sources)): (&Depths, &(f64, usize))| {
            if uniform {
                (Arrangement::Paper(Placement::Offset(sizes[0].0)), None)
            } else {
                (Arrangement::Graded(survey.grade(ceiling, |depth| self.spacing(depth, step))), Some(sources))
            }
        };
        surveys.iter().zip(&sizes).map(arrangement).collect()
    }

    /// The number of sources that suits one of the paper's placements.
    fn sources(&self, surface: &Surface, step: f64) -> usize {
        let (length, depth) = (surface.boundary.length(), surface.spread(SOME_SOURCES).depth);
        let path = match surface.arrangement {
            Arrangement::Paper(Placement::Scale(scale)) => length * scale,
            _ if surface.is_ground() => length,
            _ => length - TAU * depth,
        };
        ((path / self.spacing(depth, step)).ceil() as usize).max(MIN_SOURCES)
    }

    fn step_for_layout(&self, surfaces: &[Surface]) -> f64 {
        let spreads = surfaces.iter().map(|surface| surface.spread(surface.sources));
        if self.spline == Spline::Quintic {
            return self.step_for_depth(spreads.map(|spread| spread.depth).fold(0.0, f64::max));
        }
        if self.is_explicit() {
            return 0.99 * surfaces.iter().map(Surface::privacy).fold(f64::INFINITY, f64::min) / LIGHT_SPEED;
        }
        let logs = spreads.map(|spread| (spread.spacing.powi(2) / (STABLE_RATIO * spread.depth * LIGHT_SPEED)).ln());
        (logs.sum::<f64>() / surfaces.len() as f64).exp()
    }
}

fn check_placement(boundary: &Boundary, placement: Placement) -> Result<(), Error> {
    const SAMPLES: u32 = 16;
    match (placement, boundary) {
        (Placement::Scale(_), Boundary::Strip { .. }) => {
            Err(Error::setting("placement.scale", "has no meaning on a half plane; use `offset`"))
        }
        (Placement::Scale(_), Boundary::Closed(_)) => Ok(()),
        (Placement::Offset(depth), _) => {
            let arcs = (0..SAMPLES).map(|i| boundary.length() * (f64::from(i) + 0.25) / f64::from(SAMPLES));
            let mut radii = arcs.map(|arc| boundary.inscribed_radius(arc));
            if radii.clone().any(|radius| depth < radius) {
                return Ok(());
            }
            let radius = radii.by_ref().fold(0.0, f64::max);
            let reason = format!(
                "is {depth} m, which takes the sources past the middle of a body or outside it; use well under \
                 {radius:.4} m, or leave `placement` out"
            );
            Err(Error::setting("placement.offset", reason))
        }
        _ => Err(Error::setting("placement", "is of a kind that marching does not know; use `scale` or `offset`")),
    }
}
