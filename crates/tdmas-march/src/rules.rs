//! What marching cannot do, the rules within which it is stable, and what to tell the user of both.

use std::ops::RangeInclusive;

use tdmas_geom::Placement;
use tdmas_kernels::transient::Spline;
use tdmas_model::{LIGHT_SPEED, Problem};

use crate::choose::STABLE_RATIO;
use crate::layout::Surface;
use crate::march::Marched;
use crate::setup::{Setup, Watch};
use crate::{Error, Settings};

/// A corner that turns by more than this, in radians, is sharp.
const SHARP_TURN: f64 = 0.1;
/// The h²/(d cΔt) at which order 1 has been seen to hold.
const RATIOS: RangeInclusive<f64> = 2.3..=5.2;
/// The same for sources shallower than their spacing, which are less accurate but more stable.
const SHALLOW_RATIOS: RangeInclusive<f64> = 1.4..=8.0;
/// The greatest d/h at which order 1 has been seen to hold.
const MOST_ASPECT: f64 = 1.95;
/// The least M/N at which it has, short of the explicit scheme.
const LEAST_POINTS: f64 = 3.5;
/// The alphas at which it has been seen to hold.
const ALPHAS: RangeInclusive<f64> = 0.3..=0.9;
/// Above this boundary error, in dB, the field away from the surface has been seen to be wrong by 1% or more.
const POOR_DB: f64 = -15.0;
/// The same where the step is long for the pulse.
const POOR_COARSE_DB: f64 = -20.0;
/// Above this, the field on the surface is.
const POOR_NEAR_DB: f64 = -30.0;

/// Refuses sharp corners, unless the user has placed the sources, and warns of slight ones.
pub(crate) fn check_shapes(problem: &Problem, settings: &Settings) -> Result<Vec<String>, Error> {
    let mut warnings = Vec::new();
    for (index, body) in problem.bodies.iter().enumerate() {
        let corners = body.contour.joints().iter().filter(|joint| joint.is_corner());
        let Some(sharpest) = corners.max_by(|a, b| a.turn.abs().total_cmp(&b.turn.abs())) else { continue };
        let (place, turn) = (body.contour.point(sharpest.parameter).position, sharpest.turn.abs());
        let corner = format!("a corner of {:.1}° at ({:.4}, {:.4}) m", turn.to_degrees(), place.x, place.y);
        let remedy = "use the `spectral` solver, or round the corners (`corner_radius`)";
        if turn > SHARP_TURN && settings.placement.is_none() {
            let reason = format!("`march` needs smooth outlines, and this one has {corner}; {remedy}");
            return Err(Error::Unsupported { body: index, reason });
        }
        warnings.push(format!("marching does not resolve the field at corners, and there is {corner}; {remedy}"));
    }
    Ok(warnings)
}

/// Warns of a pulse that no band holds.
pub(crate) fn check_pulse(problem: &Problem) -> Option<String> {
    problem.waveform.kink().filter(|_| !problem.bodies.is_empty() || problem.ground.is_some()).map(|_| {
        "the pulse starts with a kink, which marching rounds off, so the field may be wrong by a few percent just where \
         an echo begins; use more `sources` and a shorter `time_step`, or the `spectral` solver, which estimates that error"
            .to_owned()
    })
}

/// The rules of stability and accuracy that the settings break.
pub(crate) fn broken(setup: &Setup) -> Vec<String> {
    let mut warnings = Vec::new();
    if setup.surfaces.is_empty() {
        return warnings;
    }
    if setup.scheme.spline == Spline::Constant && !ALPHAS.contains(&setup.alpha) {
        warnings.push(format!("marching may diverge: `alpha` is {}, and is stable near 0.5", setup.alpha));
    }
    let longest = longest_step(setup);
    // A step that the sources' spacing calls for is not at fault: a shorter one alone gains nothing, and may diverge.
    // Whether so few sources suffice shows in the boundary error.
    let suits_sources = setup.scheme.spline == Spline::Constant
        && !setup.settings.is_square()
        && setup.surfaces.iter().all(|surface| stability_ratio(surface, setup.step) > 0.9 * STABLE_RATIO);
    if setup.step > longest && !suits_sources {
        warnings.push(format!(
            "`time_step` is {:.3e} s, too long for an accurate answer with this pulse; use under {longest:.3e} s",
            setup.step
        ));
    }
    if setup.scheme.spline == Spline::Constant && setup.settings.is_square() {
        warnings.push(
            "as many `matching_points` as `sources` give the explicit scheme, whose error is about 10% in TM and 50% in \
             TE; four points to a source are far more accurate"
                .to_owned(),
        );
        warnings.extend(setup.surfaces.iter().flat_map(|surface| explicit_rules(surface, setup.step)));
    } else if setup.scheme.spline == Spline::Constant {
        warnings.extend(setup.surfaces.iter().flat_map(|surface| implicit_rules(surface, setup.step)));
    } else if setup.surfaces.iter().any(|surface| 2 * surface.matching_points < 3 * surface.sources) {
        warnings.push("marching may diverge: order 6 needs twice as many `matching_points` as `sources`".to_owned());
    }
    warnings
}

/// The longest step that follows the pulse well.
fn longest_step(setup: &Setup) -> f64 {
    setup.band.nyquist_step() * if setup.scheme.spline == Spline::Constant { 0.25 } else { 0.6 }
}

/// One warning with every stability rule that `surface` breaks.
fn combine(surface: &Surface, faults: &[String]) -> Option<String> {
    (!faults.is_empty()).then(|| format!("marching may diverge in {}: {}", surface.name(), faults.join("; ")))
}

/// h²/(d cΔt).
fn stability_ratio(surface: &Surface, step: f64) -> f64 {
    let spread = surface.spread(surface.sources);
    spread.spacing * spread.spacing / (spread.depth * LIGHT_SPEED * step)
}

fn implicit_rules(surface: &Surface, step: f64) -> Option<String> {
    let spread = surface.spread(surface.sources);
    let (spacing, depth) = (spread.spacing, spread.depth);
    let (ratio, aspect) = (stability_ratio(surface, step), depth / spacing);
    let mut faults = Vec::new();
    if !(if aspect < 1.0 { SHALLOW_RATIOS } else { RATIOS }).contains(&ratio) {
        faults.push(format!(
            "sources h = {spacing:.3e} m apart and d = {depth:.3e} m deep give h²/(d cΔt) = {ratio:.2}, and the \
             stability rule asks for about {STABLE_RATIO}"
        ));
    }
    if aspect > MOST_ASPECT {
        faults.push(format!("the sources lie {aspect:.2} spacings deep, and the stability rule asks for 1.1 to 1.6"));
    }
    if (surface.matching_points as f64) < LEAST_POINTS * surface.sources as f64 {
        let (points, sources) = (surface.matching_points, surface.sources);
        faults.push(format!(
            "there are {points} matching points to {sources} sources, and the stability rule asks for 4 to 1"
        ));
    }
    combine(surface, &faults)
}

fn explicit_rules(surface: &Surface, step: f64) -> Option<String> {
    let depth = surface.spread(surface.sources).depth * surface.sources as f64 / surface.boundary.length();
    let longest = surface.privacy() / LIGHT_SPEED;
    let mut faults = Vec::new();
    if depth > 0.55 {
        faults.push(format!(
            "the sources lie {depth:.2} spacings of the points deep, and the explicit scheme needs at most 0.5"
        ));
    }
    if !(0.7 * longest..=longest).contains(&step) {
        faults.push(format!(
            "`time_step` is {step:.3e} s, and the explicit scheme needs just under {:.3e} s, in which each source reaches \
             only its own point",
            longest.max(0.0)
        ));
    }
    combine(surface, &faults)
}

/// What a finished run showed.
pub(crate) fn findings(problem: &Problem, setup: &Setup, watch: &Watch<'_>, marched: &Marched) -> Vec<String> {
    let mut warnings = Vec::new();
    let others = setup.scheme.alternatives();
    if let Some(began) = marched.slow_growth {
        warnings.push(format!(
            "the boundary error has been growing since about {:.3} ns, so a longer run would diverge; for one, use \
             {others}",
            began * 1e9
        ));
    }
    let peak = marched.boundary_error.peak_db().unwrap_or(f64::NEG_INFINITY);
    let deepest = setup.emitters.iter().map(|emitter| emitter.lead).fold(0.0, f64::max);
    let near = || !watch.is_map && watch.points.iter().any(|&probe| problem.clearance(probe) < deepest / 2.0);
    let is_poor = peak > if setup.step > longest_step(setup) { POOR_COARSE_DB } else { POOR_DB };
    if is_poor || (peak > POOR_NEAR_DB && near()) {
        let place = if is_poor { "at the probes may be wrong by 1% or more, and that " } else { "" };
        warnings.push(format!(
            "the boundary error reaches {peak:.1} dB, so the field {place}on the surface may be wrong by {:.0}%; use more \
             `sources` with the other settings left out, or {others}",
            50.0 * 10f64.powf(peak / 20.0)
        ));
    }
    warnings
}

/// What to do about a run that diverged, the last of `attempts`.
pub(crate) fn advice(problem: &Problem, setup: &Setup, watch: &Watch<'_>, attempts: usize) -> String {
    let given = &setup.settings;
    let mut sentences: Vec<String> = broken(setup)
        .iter()
        .filter_map(|warning| warning.strip_prefix("marching may diverge"))
        .map(|rule| format!("The settings break a rule{rule}."))
        .collect();
    if setup.scheme.spline == Spline::Quintic {
        sentences.push(format!(
            "It did so in {attempts} runs, the last with a look-ahead of {} steps. Leave out every setting but `order`, \
             or use the `spectral` solver, which cannot diverge.",
            setup.scheme.look_ahead
        ));
        return sentences.join(" ");
    }
    // After several attempts, the solver's own choices are the ones that have failed.
    let by_rules = Settings { sources: given.sources, extent: given.extent, limit: given.limit, ..Settings::default() };
    let stable =
        Setup::new(problem, &by_rules, watch, 0).ok().filter(|stable| attempts == 1 && stable.settings != *given);
    sentences.extend(
        stable.map(|stable| format!("Settings within the stability rules: {{{}}}.", as_json(&stable.settings))),
    );
    sentences
        .push("\"order\": 6 is stable over a far wider range, and the `spectral` solver cannot diverge.".to_owned());
    sentences.join(" ")
}

/// The layout's keys and values, as in a scene.
fn as_json(settings: &Settings) -> String {
    let offset = settings.placement.and_then(|placement| match placement {
        Placement::Offset(depth) => Some(format!("\"placement\": {{\"offset\": {depth:.3e}}}")),
        _ => None,
    });
    let entries = [
        settings.sources.map(|count| format!("\"sources\": {count}")),
        settings.matching_points.map(|count| format!("\"matching_points\": {count}")),
        settings.time_step.map(|step| format!("\"time_step\": {step:.3e}")),
        offset,
        settings.extent.map(|extent| format!("\"extent\": {extent:.3e}")),
    ];
    entries.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
