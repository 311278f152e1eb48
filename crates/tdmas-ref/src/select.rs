//! Which method fits a problem.

use tdmas_geom::Vec2;
use tdmas_model::{Material, Problem, Source};

use crate::ground::BareGround;
use crate::nystrom::{IntegralEquation, probe_on_corner};
use crate::series::Series;
use crate::time::{is_heard, refine};
use crate::{Error, Method, Reference, Settings};

/// The series is slower than the integral equation once a line current and a probe near the surface add this many terms.
const MOST_NEAR_FIELD_TERMS: f64 = 1e5;

/// The method that [`solve`] takes, or why there is none.
pub fn method_for(problem: &Problem, settings: &Settings) -> Result<Method, Error> {
    let perfect = |material| material == Material::Perfect;
    let all_perfect = problem.bodies.iter().all(|body| perfect(body.material))
        && problem.ground.is_none_or(|ground| perfect(ground.material));
    let penetrable = settings.exact && !all_perfect;
    let suits = |series: Series| penetrable || series.near_terms() < MOST_NEAR_FIELD_TERMS;
    match (&problem.bodies[..], problem.ground) {
        ([], None) => return Ok(Method::FreeSpace),
        ([], Some(ground)) => {
            return match (problem.source, ground.material) {
                (_, Material::Conductor(soil)) if penetrable && !(soil.permittivity * soil.permeability >= 1.0) => Err(
                    Error::NoMethod("a penetrable half plane needs permittivity × permeability of 1 or more".into()),
                ),
                (Source::PlaneWave { .. }, _) => Ok(Method::Fresnel),
                (Source::LineCurrent { .. }, _) => Ok(Method::Sommerfeld),
            };
        }
        ([_], None) if Series::new(problem, penetrable).is_some_and(suits) => return Ok(Method::Series),
        _ => {}
    }
    if penetrable {
        return Err(only_impedance());
    }
    match probe_on_corner(problem) {
        None => Ok(Method::IntegralEquation),
        Some(index) => Err(Error::NoMethod(format!(
            "probe {} lies on a sharp corner, where the transverse field is infinite; move it off the corner",
            index + 1
        ))),
    }
}

/// The scattered field at the problem's probes, by the method that fits it best.
///
/// A run that cannot reach [`Settings::accuracy`] is not an error: see [`Reference::converged`].
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Reference, Error> {
    solve_by(method_for(problem, settings)?, problem, settings)
}

/// As [`solve`], but by the integral equation even for a lone circle.
pub fn solve_by_integral_equation(problem: &Problem, settings: &Settings) -> Result<Reference, Error> {
    if problem.bodies.is_empty() {
        return Err(Error::NoMethod("the integral equation needs a bounded body".into()));
    }
    method_for(problem, settings)?;
    if settings.exact && problem.bodies.iter().any(|body| body.material != Material::Perfect) {
        return Err(only_impedance());
    }
    solve_by(Method::IntegralEquation, problem, settings)
}

fn only_impedance() -> Error {
    Error::NoMethod(
        "only the Bessel series of a lone circle and the integrals of a bare half plane treat a conductor as \
         penetrable; leave out `exact` to check this scene under its impedance condition"
            .into(),
    )
}

fn solve_by(method: Method, problem: &Problem, settings: &Settings) -> Result<Reference, Error> {
    settings.check()?;
    let problem = &problem.centered_on(problem.bounds().map_or(Vec2::ZERO, |bounds| bounds.center().to_vec2()));
    if !problem.probes.iter().any(|&probe| is_heard(problem, problem.echo_delay(&problem.source, probe))) {
        return Ok(Reference::silent(method, problem.probes.len(), problem.time.count));
    }
    match (method, Series::new(problem, settings.exact), BareGround::new(problem, settings.exact)) {
        (Method::Series, Some(mut series), _) => refine(problem, settings, method, &mut series),
        (Method::Fresnel | Method::Sommerfeld, _, Some(mut ground)) => refine(problem, settings, method, &mut ground),
        _ => refine(problem, settings, method, &mut IntegralEquation::new(problem)),
    }
}
