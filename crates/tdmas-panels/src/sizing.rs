//! Cuts the sides into panels, and gives each as many polynomials as its surroundings call for.
//!
//! Galerkin's error at a probe is the product of two that the polynomials leave: of the density, and of the density that
//! a source at the probe would cause. Each is foretold from the wavelength, the panel's bends and the nearest features.
//! The forecast only has to be fair, since meshes are compared to find the true error.

use std::f64::consts::{PI, TAU};

use tdmas_geom::{Curve, HalfPlane, Vec2};
use tdmas_model::Polarization;

use crate::features::{Feature, Side, knots_within, total_turn};
use crate::grading::Grading;
use crate::legendre::{decay_rate, gauss, polynomials};
use crate::panel::{Arc, MOST_FUNCTIONS, Measure, Panel, Point};
use crate::surfaces::{Listeners, Resolution, Surfaces, Surroundings};
use crate::tip::Tip;

/// A panel that needs more polynomials than this, or turns by more radians, is split.
const MOST_POLYNOMIALS: usize = 14;
const MOST_TURN: f64 = 1.2;
/// The share of a panel that is cut off beside a feature.
const LAYER: f64 = 0.15;
/// What one polynomial that is finite leaves of a density that is infinite at a corner.
const SOFT_CORNER: f64 = 2.0;
/// No panel is split that is shorter than this share of its contour.
const SHORTEST: f64 = 1e-10;
/// The tangent's Legendre series is taken to this many terms.
const BEND_TERMS: usize = 24;
/// Maps and currents are meshed for points that are this share of the reference length from a tip.
const TIP_CLEARANCE: f64 = 0.05;
/// Over a lossy ground no panel is longer than this many times its height.
const MOST_HEIGHTS: f64 = 24.0;

/// A singularity as one panel sees it.
#[derive(Clone, Copy)]
struct Influence {
    strength: f64,
    distance: f64,
    /// ln ρ.
    rate: f64,
    /// The fraction of the panel that is nearest to it.
    fraction: f64,
    /// Whether the field steps across it, so that it is felt as a line current is and not as an edge.
    is_step: bool,
}

/// A panel that may yet be split.
struct Candidate {
    arc: Arc,
    grading: Grading,
    /// How many polynomials it needs, and the degree of its bends; `None` if it must be split.
    needs: Option<(usize, usize)>,
    /// The fraction at which it is best split.
    cut: f64,
}

/// Meshes one body, or one edge of a network.
pub(crate) struct Sizing<'a> {
    surroundings: &'a Surroundings,
    curve: Curve,
    measure: Measure,
    /// Those at the ends of the edge.
    tips: Vec<Tip>,
    resolution: &'a Resolution,
    body: usize,
    knots: Vec<f64>,
    /// A panel of this length carries a field as large as the whole.
    reference: f64,
    /// Within this distance of a corner the impedance keeps the current finite. Zero if that is too small to matter.
    softening: f64,
}

impl<'a> Sizing<'a> {
    pub(crate) fn new(surfaces: &'a Surfaces, resolution: &'a Resolution, body: usize) -> Self {
        let contour = &surfaces.contours[body];
        let plain = Self::continuous(&surfaces.surroundings, resolution, body, contour.clone().into());
        let reference = plain.reference;
        // Left out, a length ℓ = z/k costs (ℓ/L)^(2/p) of the field, at each wedge that leaves the angle pπ. Both meshes
        // would lose the same, so no estimate sees it.
        let length = resolution.impedance(body) / resolution.wavenumber;
        let turns = contour.joints().iter().map(|joint| joint.turn.max(0.0));
        let losses = turns.map(|turn| turn.powi(2) * (length / reference).powf(2.0 / (1.0 + turn / PI)));
        // Among many corners only some are lit, and their losses are not in phase.
        let neglect = losses.clone().fold(0.0, f64::max).max(0.3 * losses.sum::<f64>());
        match surfaces.surroundings.polarization {
            Polarization::Te => plain,
            _ if neglect > 0.3 * (-resolution.efolds).exp() => {
                Self { measure: Measure::Length, softening: length, ..plain }
            }
            _ => Self { measure: Measure::Coordinate, ..plain },
        }
    }

    /// For functions that are continuous along the `curve` with the index `body`.
    pub(crate) fn continuous(
        surroundings: &'a Surroundings,
        resolution: &'a Resolution,
        body: usize,
        curve: Curve,
    ) -> Self {
        let reference = curve.bounds().size().to_vec2().length().min(TAU / resolution.wavenumber);
        let (knots, measure) = (curve.knots(), Measure::Continuous);
        Self { surroundings, curve, measure, tips: Vec::new(), resolution, body, knots, reference, softening: 0.0 }
    }

    /// Sets those of the side that is meshed next.
    pub(crate) fn set_tips(&mut self, tips: Vec<Tip>) {
        self.tips = tips;
    }

    /// The panels of one side, in order.
    pub(crate) fn panels(&self, side: &Side) -> Vec<Panel> {
        let mut panels = Vec::new();
        self.divide(self.candidate(side.arc.clone(), side.powers), &mut panels);
        panels
    }

    fn divide(&self, whole: Candidate, panels: &mut Vec<Panel>) {
        let Candidate { arc, grading, needs, cut } = whole;
        let extra = self.resolution.extra_functions;
        let has_room = |count: usize| count + extra < MOST_FUNCTIONS;
        if arc.span[1] - arc.span[0] > SHORTEST && needs.is_none_or(|needs| needs.0 > 3) {
            let ([early, late], [first, last]) = (arc.split(&self.curve, arc.parameter(cut)), grading.powers());
            let parts = [self.candidate(early, [first, 1.0]), self.candidate(late, [1.0, last])];
            // A panel costs about as much as one more polynomial, in integrals and in the finer mesh.
            let apart: Option<usize> = parts.iter().map(|part| part.needs.map(|needs| needs.0)).sum();
            if needs.is_none_or(|(count, _)| !has_room(count) || apart.is_some_and(|apart| apart + 1 < count)) {
                parts.into_iter().for_each(|part| self.divide(part, panels));
                return;
            }
        }
        let (count, bend_degree) = needs.unwrap_or((2, 2));
        // Between two tips the density may be even, and an odd polynomial more would then hide the error.
        let is_between_tips = arc.ends.iter().all(|&end| self.tips.iter().any(|tip| tip.position == end));
        let extra = if is_between_tips { 2 * extra } else { extra };
        // Of a continuous density it is the derivative that is counted.
        let measure = self.measure;
        let functions = (count + extra + usize::from(measure == Measure::Continuous)).min(MOST_FUNCTIONS);
        panels.push(Panel { arc, grading, measure, functions, bend_degree });
    }

    fn candidate(&self, arc: Arc, powers: [f64; 2]) -> Candidate {
        let (grading, resolution) = (Grading::new(powers), self.resolution);
        let is_too_long = arc.length * resolution.top_wavenumber > self.longest_phase();
        if is_too_long || total_turn(&arc) > MOST_TURN || self.lies_too_low(&arc) {
            let parts = (arc.length * resolution.top_wavenumber / self.longest_phase()).ceil().max(2.0);
            return Candidate { cut: self.at_knot(&arc, (parts / 2.0).floor() / parts), arc, grading, needs: None };
        }
        let along = arc.span.map(|parameter| self.curve.arc_at(parameter.fract()));
        let seen = |feature: &Feature| self.influence(&arc, along, &grading, feature);
        let shared: Vec<Influence> = self.surroundings.features.iter().filter_map(seen).collect();
        let of_points = |points: &[Vec2]| -> Vec<Influence> {
            points.iter().filter_map(|&position| seen(&Feature::free(position, 0.0))).collect()
        };
        let lights = of_points(&self.surroundings.line_currents);
        let listeners =
            if let Listeners::At(points) = &self.surroundings.listeners { Some(of_points(points)) } else { None };
        let (bends, weight) = (bend_tails(&arc), (arc.length / self.reference).sqrt());
        let phase = 0.25
            * resolution.wavenumber
            * arc.length
            * grading.at(0.5).rate.max(grading.at(0.0).rate).max(grading.at(1.0).rate).min(2.0);

        let of_feature = |influence: &Influence, count: usize| {
            let scale = influence.distance.min(arc.length) + arc.length / (count * count) as f64;
            let share = if influence.is_step { 1.0 } else { (scale / self.reference).sqrt() };
            0.4 * influence.strength * share * (-influence.rate * count as f64).exp()
        };
        let of_point = |influence: &Influence, count: usize| (-influence.rate * count as f64).exp();
        // An impedance softens the density at a corner, but not that of the probes, which includes a field inside the body.
        let power = powers[0].max(powers[1]);
        let of_soft_corner = |count: usize| match self.softening > 0.0 && power > 1.0 {
            true => SOFT_CORNER * (PI * (power - 1.0)).min(1.0) * weight / (count as f64).powf(power),
            false => 0.0,
        };
        let worst = |all: &[Influence], size: &dyn Fn(&Influence) -> f64| {
            all.iter().map(|influence| (size(influence), influence.fraction)).fold((0.0, 0.5), larger)
        };
        // What the polynomials leave of the density, with the place to blame, and of the probes' densities.
        let left = |count: usize| {
            let of_wave = weight * (1..=count).map(|n| phase / n as f64).product::<f64>();
            let smooth = (of_wave.max(weight * bends[count]), 0.5);
            let heard = listeners.as_ref().map_or(1.0, |all| worst(all, &|influence| of_point(influence, count)).0);
            // A probe on the panel sees the density itself, and its slope.
            let nearness = heard * (1.0 + heard * count as f64 / weight.min(1.0));
            let at_tips = self.tips.iter().filter_map(|tip| {
                let end = arc.ends.iter().position(|&end| end == tip.position)?;
                let error = tip.error(arc.length / self.reference, self.reference, count).sqrt();
                // No polynomial has the slope at a tip. Listeners that are everywhere get its value, from some way off.
                let seen = (arc.length / (TIP_CLEARANCE * self.reference)).min(1.0).max(error);
                Some((if listeners.is_some() { error } else { error * seen / nearness }, end as f64))
            });
            let common =
                at_tips.fold(larger(smooth, worst(&shared, &|influence| of_feature(influence, count))), larger);
            let of_probes = common.0.max(nearness).max(of_soft_corner(count));
            (larger(common, worst(&lights, &|influence| of_point(influence, count))), of_probes)
        };
        let allowed = (-resolution.efolds).exp();
        let count = (1..=MOST_POLYNOMIALS).find(|&count| {
            let ((of_density, _), of_probes) = left(count);
            of_density * of_probes <= allowed
        });
        let unresolved = |degree: usize, error: f64| 0.1 * bends[degree] * weight * weight > error;
        let bend_degree = (0..BEND_TERMS).find(|&degree| !unresolved(degree, 0.01 * (-resolution.reached()).exp()));
        let needs = count.filter(|_| !unresolved(BEND_TERMS - 4, 0.1 * (-resolution.reached()).exp()));
        let cut = match left(count.unwrap_or(MOST_POLYNOMIALS)).0.1 {
            0.5 => self.at_knot(&arc, 0.5),
            fraction => fraction.clamp(LAYER, 1.0 - LAYER),
        };
        Candidate { arc, grading, needs: needs.map(|count| (count, bend_degree.unwrap_or(BEND_TERMS))), cut }
    }

    /// The most radians in one panel. The series for near panels loses e^(kR) of its digits, with R up to 2.4 panels;
    /// above the wavenumber that counts it may lose more.
    fn longest_phase(&self) -> f64 {
        let spare = (self.resolution.top_wavenumber / self.resolution.wavenumber).sqrt();
        ((30.0 - self.resolution.reached()) / 2.4 * spare).clamp(3.0, 9.0)
    }

    fn lies_too_low(&self, arc: &Arc) -> bool {
        let plane = self.surroundings.ground.filter(|_| self.resolution.ground_impedance > 0.0);
        plane.is_some_and(|plane| arc.length > MOST_HEIGHTS * lowest_height(arc, plane))
    }

    /// The fraction of a curved arc at which it has a knot near `fraction`, or else that fraction.
    fn at_knot(&self, arc: &Arc, fraction: f64) -> f64 {
        let fractions =
            knots_within(&self.knots, arc.span).map(|knot| (knot - arc.span[0]) / (arc.span[1] - arc.span[0]));
        let nearest = fractions.min_by(|a, b| (a - fraction).abs().total_cmp(&(b - fraction).abs()));
        nearest.filter(|knot| !arc.is_straight() && (knot - fraction).abs() < 0.3).unwrap_or(fraction)
    }

    /// `None` for a feature that is far away, or that the grading takes care of. `along` is the contour's arc length at
    /// both ends of the arc.
    fn influence(&self, arc: &Arc, along: [f64; 2], grading: &Grading, feature: &Feature) -> Option<Influence> {
        if (feature.position - arc.middle).length_squared() > (30.0 * arc.length).powi(2) {
            return None;
        }
        let strength = (feature.strength + feature.strength_per_length * arc.length).min(1.0);
        let is_own = feature.home.is_some_and(|home| home.0 == self.body);
        let blur = feature.blur + if is_own && feature.turn > 0.0 { self.softening } else { 0.0 };
        let foot = arc.foot(&Point::free(feature.position));
        let (mut end, on) = (foot.end, arc.near_end(foot.end, foot.share));
        let apart = feature.position - on.position();
        let (mut share, mut angle);
        if (is_own || feature.is_vertex) && foot.share == 0.0 && foot.distance == 0.0 {
            (share, angle) = ((blur > 0.0).then_some(blur / arc.length)?, TAU);
        } else {
            let inward = (arc.ends[1 - end] - arc.ends[end]).dot(on.normal.turn_90()).signum();
            let beside = foot.share + apart.dot(on.normal.turn_90()) * inward / arc.length;
            let (ahead, across) = (apart.dot(on.normal), apart.dot(on.normal).hypot(blur) / arc.length);
            (share, angle) = (beside.hypot(across), across.atan2(beside));
            if let Some((_, at)) = feature.home.filter(|_| is_own && ahead < -1e-9 * arc.length && -ahead > blur) {
                // It is behind the panel, and its field has to come round one of the ends.
                let perimeter = self.curve.length();
                let ways = [along[0] - at, at - along[1]].map(|way| way.rem_euclid(perimeter));
                end = usize::from(ways[1] < ways[0]);
                let way = (feature.position - arc.ends[end]).length().max(0.5 * ways[end]).hypot(blur);
                (share, angle) = (way / arc.length, TAU);
            }
        }
        let t = grading.continued(end, share, angle);
        let fraction = if angle == TAU { end as f64 } else { foot.fraction() };
        let distance = if angle == TAU { share * arc.length } else { foot.distance.hypot(blur) };
        let is_step = feature.is_gap && self.surroundings.polarization == Polarization::Te;
        Some(Influence { strength, distance, rate: decay_rate(t.re, t.im), fraction, is_step })
    }
}

fn larger(a: (f64, f64), b: (f64, f64)) -> (f64, f64) {
    if b.0 > a.0 { b } else { a }
}

pub(crate) fn lowest_height(arc: &Arc, plane: HalfPlane) -> f64 {
    let steps = if arc.is_straight() { 1 } else { 16 };
    (0..=steps)
        .map(|step| plane.height(arc.at(f64::from(step) / f64::from(steps)).position()))
        .fold(f64::INFINITY, f64::min)
}

/// For each degree, the size of what polynomials below it leave of the arc's normal and of its speed.
fn bend_tails(arc: &Arc) -> [f64; BEND_TERMS + 1] {
    let mut tails = [0.0; BEND_TERMS + 1];
    if arc.is_straight() {
        return tails;
    }
    let (mut series, mut values) = ([Vec2::ZERO; BEND_TERMS], [0.0; BEND_TERMS]);
    let mut speeds = [0.0; BEND_TERMS];
    for &(fraction, weight) in gauss(BEND_TERMS + 8) {
        let point = arc.at(fraction);
        polynomials(fraction, &mut values);
        for ((term, speed), value) in series.iter_mut().zip(&mut speeds).zip(values) {
            *term += point.normal * (weight * value * point.speed / arc.length);
            *speed += weight * value * point.speed / arc.length;
        }
    }
    for degree in (0..BEND_TERMS).rev() {
        // Rounding leaves this much of a term that is zero.
        let size = series[degree].length().max(speeds[degree].abs()) * ((2 * degree + 1) as f64).sqrt();
        tails[degree] = tails[degree + 1].hypot(if size < 1e-12 { 0.0 } else { size });
    }
    tails
}
