//! Whether each wall is thin beside its bends, its gaps and the wavelength, as its condition takes it to be.

use tdmas_geom::{Curve, Network, Vec2};
use tdmas_import::with_prefix;
use tdmas_model::{LIGHT_SPEED, Source, Wall};

use super::values::{figures, place};
use crate::study::Study;

/// The most that a thickness may be of a radius or of a gap, and of the wavelength.
const MOST_OF_LENGTH: f64 = 0.1;
const MOST_OF_WAVELENGTH: f64 = 0.02;
/// A gap at a free end that is under this share of the wall's size may be a slip.
const SUSPICIOUS_GAP: f64 = 1e-3;
/// A curve comes back to its own end where the way along it is this many times the distance.
const DETOUR: f64 = 3.0;
/// Curves coincide within this share of their length, and leave no gap.
const COINCIDENT: f64 = 1e-7;
/// About how many points of a wall are held against the other outlines.
const MOST_POINTS: usize = 200;

/// The figures of one wall in words, and which of them are out of bounds.
pub(super) struct Thinness {
    pub(super) figures: String,
    pub(super) faults: Vec<String>,
    /// A narrow gap at a free end that no fault has told of.
    pub(super) slit: Option<String>,
}

/// A distance, and where it is found.
type Gap = (f64, Vec2);

fn narrowest(gaps: impl Iterator<Item = Gap>) -> Option<Gap> {
    gaps.min_by(|a, b| a.0.total_cmp(&b.0))
}

/// Of the wall with this index, up to the frequency `top` in Hz.
pub(super) fn of(problem: &Study, network: &Network, index: usize, top: f64) -> Thinness {
    let Wall { curve, thickness, .. } = &problem.walls.list()[index];
    let (at_ends, size) = (gap_at_ends(network, index), curve.bounds().size().max_side());
    let gap = narrowest(at_ends.into_iter().chain(gap_along(problem, network, index)));
    let metres = |length: f64| with_prefix(length, "m");
    let lengths = [
        Some((LIGHT_SPEED / top, MOST_OF_WAVELENGTH, format!("the wavelength at {}", with_prefix(top, "Hz")))),
        Some(least_radius(curve).min(size / 2.0))
            .map(|radius| (radius, MOST_OF_LENGTH, format!("its least radius of {}", metres(radius)))),
        gap.map(|(gap, at)| (gap, MOST_OF_LENGTH, format!("the gap of {} at {}", metres(gap), place(at)))),
    ];
    let (mut shares, mut faults) = (Vec::new(), Vec::new());
    for (length, most, name) in lengths.into_iter().flatten() {
        let share = format!("{} of {name}", figures(thickness / length));
        faults.extend(
            (*thickness > most * length).then(|| format!("its thickness is {share}, and should be under {most} of it")),
        );
        shares.push(share);
    }
    let source = if let Source::LineCurrent { position } = problem.source { Some(position) } else { None };
    if let Some(&point) =
        problem.probes.iter().chain(&source).find(|&&point| curve.nearest(point).signed_distance < thickness / 2.0)
    {
        faults.push(format!("the probe or line current at {} would be inside the real wall", place(point)));
    }
    let slit = at_ends.filter(|gap| gap.0 < SUSPICIOUS_GAP * size).map(|(gap, at)| {
        format!(
            "its end at {} leaves a gap of {}, which is solved as a slot; if it is meant to be closed, give the point more digits",
            place(at),
            metres(gap)
        )
    });
    let figures = if *thickness == 0.0 {
        "exact for a wall of no thickness".into()
    } else {
        format!("its thickness is {}", shares.join(", "))
    };
    Thinness { figures, faults, slit }
}

fn least_radius(curve: &Curve) -> f64 {
    let knots: Vec<f64> = curve.knots().into_iter().chain([1.0]).collect();
    let steps = (MOST_POINTS / knots.len()).max(2);
    let places = knots.windows(2).flat_map(|span| {
        (0..steps).map(move |step| span[0] + (span[1] - span[0]) * (step as f64 + 0.5) / steps as f64)
    });
    places.map(|t| curve.jet(t).curvature().abs()).fold(0.0, f64::max).recip()
}

/// From a free end of the curve to anything else, or back to the curve itself.
fn gap_at_ends(network: &Network, index: usize) -> Option<Gap> {
    let own = network.edges().iter().filter(|edge| edge.curve == index);
    let free = own
        .flat_map(|edge| [0, 1].map(|end| (&network.vertices()[edge.ends[end]], edge.span[end])))
        .filter(|end| end.0.spokes.len() == 1);
    let (curve, outline) = (&network.curves()[index], network.curves()[index].outline());
    let gaps = free.flat_map(|(vertex, parameter)| {
        let (tip, start, mut along) = (vertex.position, curve.arc_at(parameter), 0.0);
        let others = network.curves().iter().enumerate().filter(move |(other, _)| *other != index);
        let returns = outline.windows(2).filter_map(move |chord| {
            let (step, before) = (chord[1] - chord[0], along);
            along += step.length();
            let share = ((tip - chord[0]).dot(step) / step.length_squared()).clamp(0.0, 1.0);
            let (distance, way) =
                ((chord[0] + step * share - tip).length(), (before + share * step.length() - start).abs());
            (way > DETOUR * distance && way > SUSPICIOUS_GAP * curve.length()).then_some(distance)
        });
        others.map(move |(_, other)| other.nearest(tip).signed_distance).chain(returns).map(move |gap| (gap, tip))
    });
    narrowest(gaps)
}

/// From the curve to the ground and to the outlines that it does not meet.
fn gap_along(problem: &Study, network: &Network, index: usize) -> Option<Gap> {
    let (curves, owner) = (network.curves(), |edge: usize| network.edges()[edge].curve);
    let on_it = network.vertices().iter().filter(|vertex| vertex.spokes.iter().any(|spoke| owner(spoke.edge) == index));
    let met: Vec<usize> =
        on_it.flat_map(|vertex| vertex.spokes.iter().map(|spoke| owner(spoke.edge))).chain([index]).collect();
    let points = |curve: &Curve| {
        let outline = curve.outline();
        outline.iter().step_by(outline.len().div_ceil(MOST_POINTS)).copied().collect::<Vec<Vec2>>()
    };
    let (own, thickness) = (points(&curves[index]), problem.walls.list()[index].thickness);
    let reach = curves[index].bounds().inflate(thickness / MOST_OF_LENGTH, thickness / MOST_OF_LENGTH);
    let others = curves.iter().enumerate().filter(|(other, curve)| {
        !met.contains(other) && network.cover(index) != Some(*other) && reach.overlaps(curve.bounds())
    });
    let to_others = others.flat_map(|(_, other)| {
        let outward = own.iter().map(|&point| (other.nearest(point).signed_distance, point));
        outward.chain(points(other).into_iter().map(|point| (curves[index].nearest(point).signed_distance, point)))
    });
    let to_ground =
        problem.ground.iter().flat_map(|ground| own.iter().map(|&point| (ground.plane.height(point), point)));
    narrowest(to_others.chain(to_ground).filter(|gap| gap.0 > COINCIDENT * curves[index].length()))
}
