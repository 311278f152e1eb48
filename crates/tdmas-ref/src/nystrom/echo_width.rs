//! The echo width of any bounded bodies, at one real frequency.
//!
//! Far away along the unit vector e, G = K₀(kr)/2π is √(π/2kR) e^(−kR) e^(k e·r′)/2π. So the scattered field is that
//! root and that delay times F = ∮ (k N·e u − f) e^(k e·r′) dx/2π, and the width is π²|F|²/|k|.
//!
//! The equation is singular at the resonances of a body's inside. Very near one the two meshes disagree, which shows in
//! the accuracy.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_model::{Cost, LIGHT_SPEED, Problem, Source};

use super::IntegralEquation;
use super::boundary::Boundary;
use super::system::{System, surface_traces};
use crate::solver::Solver;
use crate::time::Line;
use crate::{Error, MIN_ACCURACY, Settings};

/// The mesh is adapted to the field toward this many of the observers, at this many times the far-field distance.
const WATCHED: usize = 12;
const FAR: f64 = 100.0;

/// Echo widths at one frequency.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct EchoWidths {
    /// In m, for each observer.
    pub widths: Vec<f64>,
    /// The estimated error of their square roots, relative to the largest of those.
    pub accuracy: f64,
}

/// The echo widths at `frequency` in Hz toward the unit vectors `observers`, by the integral equation. The problem's
/// waveform, probes and times are not used.
pub fn echo_widths(
    problem: &Problem,
    frequency: f64,
    observers: &[Vec2],
    settings: &Settings,
) -> Result<EchoWidths, Error> {
    let (Some(bounds), None, Source::PlaneWave { .. }, false) =
        (problem.bounds(), problem.ground, problem.source, settings.exact)
    else {
        return Err(Error::NoMethod(
            "an echo width needs a plane wave, and bounded bodies under their impedance condition".into(),
        ));
    };
    if !(MIN_ACCURACY..=0.1).contains(&settings.accuracy) {
        return Err(Error::Accuracy(settings.accuracy));
    }
    let (s, size) = (Complex64::new(0.0, TAU * frequency), bounds.width().hypot(bounds.height()));
    let wavenumber = s.im / LIGHT_SPEED;
    let distance = FAR * (size + wavenumber.recip() + wavenumber * size * size);
    let watched = observers.iter().step_by(observers.len().div_ceil(WATCHED).max(1));
    let probes = watched.map(|&observer| observer * distance).collect();
    let problem = Problem { probes, ..problem.centered_on(bounds.center().to_vec2()) };

    let (line, mut equation) = (Line::up_to(s.im), IntegralEquation::new(&problem));
    let require = |equation: &IntegralEquation| {
        let (needed, limit) = (equation.cost(&line), settings.limit);
        if needed.is_within(&limit) {
            Ok(())
        } else {
            Err(Error::TooLarge { needed, limit, cause: equation.size(&line) })
        }
    };
    require(&equation)?;
    let (tolerance, budget) =
        (settings.accuracy / 2.0, Cost { seconds: settings.limit.seconds / 2.0, ..settings.limit });
    equation.mesh.resolve(&problem, &line, tolerance);
    equation.adapt(&line, &[(s, 1.0)], tolerance, budget);
    require(&equation)?;
    let coarse = equation.far_field(s, observers);
    equation.enrich();
    require(&equation)?;
    let fine = equation.far_field(s, observers);

    if !coarse.iter().chain(&fine).all(|value| value.is_finite()) {
        return Err(Error::NotFinite);
    }
    let change = coarse.iter().zip(&fine).map(|(coarse, fine)| (coarse - fine).norm()).fold(0.0, f64::max);
    let accuracy = change / fine.iter().map(|value| value.norm()).fold(f64::MIN_POSITIVE, f64::max);
    Ok(EchoWidths { widths: fine.iter().map(|value| PI * PI * value.norm_sqr() / wavenumber).collect(), accuracy })
}

impl IntegralEquation<'_> {
    /// F toward each observer, up to a phase that they share.
    fn far_field(&self, s: Complex64, observers: &[Vec2]) -> Vec<Complex64> {
        let (boundary, k) = (Boundary::new(self.problem, &self.mesh), s / LIGHT_SPEED);
        let unknowns = System::new(&boundary, &self.paths, s).solve(&boundary).0.unknowns;
        let traces = surface_traces(&boundary, s);
        let toward = |&observer: &Vec2| {
            let terms = boundary.nodes.iter().zip(&traces).zip(&unknowns).map(|((node, [u, f]), unknown)| {
                let advance = (k * observer.dot(node.position)).exp();
                (k * node.normal.dot(observer) * u - f) * unknown * advance * node.weight
            });
            terms.sum::<Complex64>() / TAU
        };
        observers.iter().map(toward).collect()
    }
}
