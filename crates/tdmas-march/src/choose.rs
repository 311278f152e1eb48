//! Fills in the settings that were left out.
//!
//! Each choice depends only on those before it, so settings that come out of here come out unchanged a second time.

use std::f64::consts::TAU;

use tdmas_geom::{Boundary, Depths, Placement, SurfacePoint};
use tdmas_kernels::transient::Spline;
use tdmas_model::{LIGHT_SPEED, Material, Problem, Source};

use crate::band::Band;
use crate::layout::{Arrangement, Surface};
use crate::{Error, Settings, knob};

/// h²/(d cΔt) at which order 1 is stable, with h the spacing of the sources and d their depth.
pub(crate) const STABLE_RATIO: f64 = 3.8;

/// The proportions of an automatic layout.
struct Proportions {
    /// The greatest depth, in wavelengths at the top of the band.
    depth: f64,
    /// d/h.
    aspect: f64,
    /// Matching points for each source.
    points: usize,
    /// The depth under the tightest bend is at least this share of the greatest.
    floor: f64,
}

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
}

impl<'a> Chooser<'a> {
    pub(crate) fn new(problem: &'a Problem, settings: &'a Settings, band: &'a Band) -> Self {
        let spline = settings.spline();
        let proportions = match spline {
            Spline::Constant => Proportions { depth: knob("D1", 0.43), aspect: knob("A1", 1.5), points: knob("P1", 4.0) as usize, floor: knob("F1", 0.125) },
            Spline::Quintic => Proportions { depth: knob("D6", 0.48), aspect: knob("A6", 1.6), points: knob("P6", 2.0) as usize, floor: knob("F6", 0.03) },
        };
        Self { problem, settings, band, spline, proportions }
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
        let surface = |(boundary, material), arrangement| Surface {
            boundary,
            material,
            arrangement,
            sources: 0,
            matching_points: 0,
        };
        let mut step = self.settings.time_step;
        let mut surfaces: Vec<Surface> = if let Some(placement) = self.settings.placement {
            boundaries.iter().try_for_each(|(boundary, _)| check_placement(boundary, placement))?;
            boundaries.into_iter().map(|pair| surface(pair, Arrangement::Paper(placement))).collect()
        } else if let (true, Some(sources)) = (self.is_explicit(), self.given_sources()) {
            let shortest = boundaries.iter().map(|(boundary, _)| boundary.length()).fold(f64::INFINITY, f64::min);
            let placement = Placement::Offset(knob("XD", 0.5) * shortest / sources as f64);
            boundaries.into_iter().map(|pair| surface(pair, Arrangement::Paper(placement))).collect()
        } else {
            let surveys: Vec<Depths> = boundaries.iter().enumerate().map(|(i, (b, _))| self.survey(b, i)).collect();
            let step = *step.get_or_insert_with(|| self.step_for_surveys(&surveys));
            let arrangements = self.arrange(&surveys, step);
            boundaries.into_iter().zip(arrangements).map(|(pair, arrangement)| surface(pair, arrangement)).collect()
        };
        if self.given_sources().is_none() && step.is_none() {
            let shallowest = surfaces.iter().map(|surface| surface.spread(64).depth).fold(f64::INFINITY, f64::min);
            step = Some(self.step_for_depth(shallowest));
        }
        for surface in &mut surfaces {
            surface.sources = self.given_sources().unwrap_or_else(|| self.sources(surface, step.unwrap_or_default()));
            let usual = surface.sources.saturating_mul(self.proportions.points);
            surface.matching_points = self.settings.matching_points.unwrap_or(usual);
        }
        let step = step.unwrap_or_else(|| self.step_for_layout(&surfaces));
        Ok(Choice { surfaces, step })
    }

    /// How deep sources may lie along the boundary of body `index`, or of the ground if there is no such body.
    fn survey(&self, boundary: &Boundary, index: usize) -> Depths {
        let problem = self.problem;
        let by_size = boundary.length() / knob("SIZE", 25.0);
        let floor = self.proportions.floor * by_size.min(self.proportions.depth * self.band.wavelength());
        let room = |arc: f64, point: &SurfacePoint| {
            let others = problem.bodies.iter().enumerate().filter(|&(other, _)| other != index);
            let to_bodies = others.map(|(_, body)| body.contour.nearest(point.position).signed_distance);
            let ground = problem.ground.filter(|_| index < problem.bodies.len());
            let gap = to_bodies.chain(ground.map(|g| g.plane.height(point.position))).fold(f64::INFINITY, f64::min);
            let hollow = if point.curvature < 0.0 { -point.curvature.recip() } else { f64::INFINITY };
            let by_shape = (knob("INS", 0.6) * boundary.inscribed_radius(arc)).min(knob("HOL", 1.0) * hollow).min(knob("GAP", 1.0) * gap);
            let to_line = match problem.source {
                Source::LineCurrent { position } => (position - point.position).length(),
                Source::PlaneWave { .. } => f64::INFINITY,
            };
            by_shape.max(floor).min(knob("LINE", 0.5) * to_line).min(by_size)
        };
        Depths::survey(boundary, floor / 64.0, knob("SLOPE", 0.4), room)
    }

    /// The step that suits sources of the given depth.
    fn step_for_depth(&self, depth: f64) -> f64 {
        match self.spline {
            Spline::Constant => depth / (STABLE_RATIO * self.proportions.aspect.powi(2) * LIGHT_SPEED),
            Spline::Quintic => (knob("DT6", 0.41) * self.band.nyquist_step()).min(knob("DTD", 2.0) * depth / LIGHT_SPEED),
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
            (Spline::Constant, None) => self.step_for_depth(depth.min(knob("RANGE", 2.0) * least)),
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

    /// Graded placements, or one offset if that is what they all come to.
    fn arrange(&self, surveys: &[Depths], step: f64) -> Vec<Arrangement> {
        let ceiling = |survey: &Depths| {
            // Fewer sources than the step calls for lie deeper. More of them lie shallower, which only order 1 needs.
            let sparseness = self.given_sources().map_or(1.0, |n| self.natural_count(survey, step).ceil() / n as f64);
            let factor = match self.spline {
                Spline::Constant => sparseness * sparseness.min(1.0),
                Spline::Quintic => sparseness.max(1.0),
            };
            (factor * self.depth_for_step(step)).min(survey.range()[1])
        };
        let ceilings: Vec<f64> = surveys.iter().map(ceiling).collect();
        let uniform = surveys.iter().zip(&ceilings).all(|(survey, &ceiling)| {
            (ceiling / ceilings[0] - 1.0).abs() < 1e-9 && survey.range()[0] >= (1.0 - 1e-9) * ceiling
        });
        let arrangement = |(survey, &ceiling): (&Depths, &f64)| {
            if uniform {
                Arrangement::Paper(Placement::Offset(ceilings[0]))
            } else {
                Arrangement::Graded(survey.grade(ceiling, |depth| self.spacing(depth, step)))
            }
        };
        surveys.iter().zip(&ceilings).map(arrangement).collect()
    }

    fn sources(&self, surface: &Surface, step: f64) -> usize {
        let length = surface.boundary.length();
        let count = match &surface.arrangement {
            Arrangement::Graded(grading) => grading.count(),
            Arrangement::Paper(placement) => {
                let (path, depth) = match *placement {
                    Placement::Offset(depth) if surface.is_ground() => (length, depth),
                    Placement::Offset(depth) => (length - TAU * depth, depth),
                    Placement::Scale(scale) => (length * scale, surface.spread(64).depth),
                    _ => unreachable!("`check_placement` lets no other through"),
                };
                path / self.spacing(depth, step)
            }
        };
        (count.ceil() as usize).max(4)
    }

    fn step_for_layout(&self, surfaces: &[Surface]) -> f64 {
        let spreads = surfaces.iter().map(|surface| surface.spread(surface.sources));
        if self.spline == Spline::Quintic {
            return self.step_for_depth(spreads.map(|spread| spread.depth).fold(0.0, f64::max));
        }
        if self.is_explicit() {
            return knob("XT", 1.0) * surfaces.iter().map(Surface::privacy).fold(f64::INFINITY, f64::min) / LIGHT_SPEED;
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
