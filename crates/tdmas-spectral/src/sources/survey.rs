//! How deep sources may lie along a contour, from the geometry alone.
//!
//! The scattered field continues into a body only as far as its singularities: the foci of tight bends, the images of
//! line currents and of near neighbours, and the joints of the contour. Sources must stay about that shallow.

use std::f64::consts::PI;

use tdmas_geom::{Contour, HalfPlane, Joint, Rect, SurfacePoint, Vec2};

/// The most that the depth changes per unit of arc length.
pub(crate) const GRADE: f64 = 1.0;
/// The depth as a share of the radius of the largest inscribed disc,
const OF_DISC: f64 = 0.9;
/// of the radius of curvature where convex,
pub(crate) const OF_CONVEX_RADIUS: f64 = 0.5;
/// of that where concave,
const OF_CONCAVE_RADIUS: f64 = 0.8;
/// and of the depth of an image.
const OF_IMAGE: f64 = 0.6;

/// What is known at one place of a contour.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Station {
    pub(crate) arc: f64,
    /// The greatest depth for a source.
    pub(crate) reach: f64,
    pub(crate) curvature: f64,
    /// The radius of the largest inscribed disc.
    pub(crate) disc: f64,
    /// The distance to the nearest line current or facing surface.
    clearance: f64,
}

/// The field's singular part at a joint: `strength` · (distance/`scale`)^`power`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Singularity {
    pub(crate) scale: f64,
    pub(crate) power: f64,
    pub(crate) strength: f64,
    /// The jump in the tangent's angle.
    pub(crate) turn: f64,
}

/// The part of a contour from one joint to the next, or all of a contour that has none.
#[derive(Debug, Clone)]
pub(crate) struct Stretch {
    pub(crate) body: usize,
    /// At least two, by increasing arc length.
    stations: Vec<Station>,
    /// The joints at its start and end.
    pub(crate) ends: Option<[Singularity; 2]>,
    /// Its length in units of the largest inscribed disc.
    pub(crate) slenderness: f64,
}

impl Stretch {
    fn new(body: usize, stations: Vec<Station>, ends: Option<[Singularity; 2]>) -> Self {
        let length = stations[stations.len() - 1].arc - stations[0].arc;
        let slenderness = length / stations.iter().map(|station| station.disc).fold(0.0, f64::max);
        Self { body, stations, ends, slenderness }
    }

    /// The arc lengths of its start and end. The end may lie past the perimeter.
    pub(crate) fn span(&self) -> [f64; 2] {
        [self.stations[0].arc, self.stations[self.stations.len() - 1].arc]
    }

    /// Linear interpolation between the stations.
    pub(crate) fn at(&self, arc: f64) -> Station {
        let next = self.stations.partition_point(|station| station.arc <= arc).clamp(1, self.stations.len() - 1);
        let (before, after) = (self.stations[next - 1], self.stations[next]);
        let share = ((arc - before.arc) / (after.arc - before.arc)).clamp(0.0, 1.0);
        let mix = |of: fn(&Station) -> f64| of(&before) * (1.0 - share) + of(&after) * share;
        Station { arc, reach: mix(|s| s.reach), curvature: mix(|s| s.curvature), disc: mix(|s| s.disc), ..before }
    }
}

/// Everything that bears on the depth of sources.
pub(crate) struct Surroundings<'a> {
    pub(crate) contours: Vec<(&'a Contour, Rect)>,
    pub(crate) ground: Option<HalfPlane>,
    pub(crate) line_currents: Vec<Vec2>,
}

impl Surroundings<'_> {
    /// The stretches of all bodies, in order.
    pub(crate) fn survey(&self) -> Vec<Stretch> {
        (0..self.contours.len()).flat_map(|body| self.stretches(body)).collect()
    }

    fn stretches(&self, body: usize) -> Vec<Stretch> {
        let contour = self.contours[body].0;
        let (joints, perimeter) = (contour.joints(), contour.length());
        if joints.is_empty() {
            let mut stations = self.stations(body, [0.0, perimeter]);
            grade(&mut stations);
            let last = stations.len() - 1;
            let at_seam = stations[0].reach.min(stations[last].reach);
            (stations[0].reach, stations[last].reach) = (at_seam, at_seam);
            grade(&mut stations);
            return vec![Stretch::new(body, stations, None)];
        }
        let count = joints.len();
        let span = |i: usize| [joints[i].arc, joints.get(i + 1).map_or(joints[0].arc + perimeter, |next| next.arc)];
        let length = |i: usize| span(i)[1] - span(i)[0];
        let singularities: Vec<Singularity> = (0..count)
            .map(|i| self.singularity(body, &joints[i], [length((i + count - 1) % count), length(i)]))
            .collect();
        let stretch = |i: usize| {
            let mut stations = self.stations(body, span(i));
            let last = stations.len() - 1;
            (stations[0].reach, stations[last].reach) = (0.0, 0.0);
            grade(&mut stations);
            Stretch::new(body, stations, Some([singularities[i], singularities[(i + 1) % count]]))
        };
        (0..count).map(stretch).collect()
    }

    fn singularity(&self, body: usize, joint: &Joint, [before, after]: [f64; 2]) -> Singularity {
        let contour = self.contours[body].0;
        let place = contour.jet(joint.parameter).position;
        let sides =
            [-0.05 * before, 0.05 * after].map(|by| contour.point(contour.parameter_at(joint.arc + by)).curvature);
        let others = self.contours.iter().enumerate().filter(|(other, _)| *other != body);
        let scale = (others.map(|(_, (other, _))| other.nearest(place).signed_distance))
            .chain(self.ground.map(|ground| ground.height(place)))
            .chain(self.line_currents.iter().map(|&line| (line - place).length()))
            .chain(sides.map(|curvature| curvature.abs().recip()))
            .fold(before.min(after) / 2.0, f64::min);
        // Outside a wedge the field goes as r^ν with ν = π/(π + turn).
        let (power, strength) = match joint.exponent == 1.0 {
            true => ((PI / (PI + joint.turn)).min(2.0), joint.turn.abs().min(1.0)),
            false => (joint.exponent, 1.0),
        };
        Singularity { scale, power, strength, turn: joint.turn }
    }

    /// Stations between which the reach is nearly linear.
    fn stations(&self, body: usize, [from, to]: [f64; 2]) -> Vec<Station> {
        let length = to - from;
        let pieces = (24.0 * length / self.contours[body].0.length()).ceil().max(2.0);
        // The ends are measured just inside, so as to be on this side of their joints.
        let inset = 1e-6 * length;
        let measure = |arc: f64| Station { arc, ..self.measure(body, arc.clamp(from + inset, to - inset)) };
        let mut stations = vec![measure(from)];
        let mut ahead: Vec<Station> =
            (1..=pieces as u32).rev().map(|i| measure(from + length * f64::from(i) / pieces)).collect();
        while let Some(&next) = ahead.last() {
            let here = stations[stations.len() - 1];
            let (middle, width) = (measure(here.arc.midpoint(next.arc)), next.arc - here.arc);
            let bent = (here.reach.midpoint(next.reach) - middle.reach).abs() > 0.1 * middle.reach;
            // Grading will flatten whatever is much narrower than the reach.
            let visible = width > (0.1 * here.reach.min(next.reach).min(middle.reach)).max(inset);
            if visible && (bent || width > (2.0 * middle.clearance).max(1e-3 * length)) {
                ahead.push(middle);
            } else {
                stations.extend([middle, next]);
                ahead.pop();
            }
        }
        stations
    }

    fn measure(&self, body: usize, arc: f64) -> Station {
        let contour = self.contours[body].0;
        let parameter = contour.parameter_at(arc);
        let (here, disc) = (contour.point(parameter), contour.inscribed_radius(parameter));
        let curvature = here.curvature;
        let share = if curvature > 0.0 { OF_CONVEX_RADIUS } else { OF_CONCAVE_RADIUS };
        let mut reach = (OF_DISC * disc).min(share / curvature.abs());
        let mut clearance = f64::INFINITY;
        for line in &self.line_currents {
            let distance = (*line - here.position).length();
            reach = reach.min(OF_IMAGE / (distance.recip() + curvature.max(0.0)));
            clearance = clearance.min(distance);
        }
        for (gap, facing_curvature) in self.facing(body, &here, reach) {
            // The images of two facing arcs crowd toward this depth. Parallel walls have none.
            let radius = (curvature + facing_curvature).max(0.0).recip();
            reach = reach.min(OF_IMAGE * (gap * (gap + 2.0 * radius)).sqrt());
            clearance = clearance.min(gap);
        }
        Station { arc, reach, curvature, disc, clearance }
    }

    /// The distance to each surface that is near enough to matter, and its curvature there.
    fn facing(&self, body: usize, here: &SurfacePoint, reach: f64) -> Vec<(f64, f64)> {
        let near = |&(index, &(contour, bounds)): &(usize, &(&Contour, Rect))| {
            index == body && contour.circle_radius().is_none()
                || index != body && bounds.inflate(2.0 * reach, 2.0 * reach).contains(here.position.to_point())
        };
        let across = |(index, &(contour, _)): (usize, &(&Contour, Rect))| {
            let nearest =
                if index == body { across_cavity(contour, here, reach)? } else { contour.nearest(here.position) };
            let at_corner = |joint: &Joint| {
                let apart = (joint.parameter - nearest.parameter).abs();
                joint.turn > 0.1 && apart.min(1.0 - apart) < 1e-12
            };
            let is_corner = contour.joints().iter().any(at_corner);
            let curvature = if is_corner { f64::INFINITY } else { contour.point(nearest.parameter).curvature };
            Some(((nearest.position - here.position).length(), curvature))
        };
        let ground = self.ground.map(|ground| (ground.height(here.position), 0.0));
        self.contours.iter().enumerate().filter(near).filter_map(across).chain(ground).collect()
    }
}

/// Where the largest outside disc at `here` touches the same contour again, if its radius is under `radius`.
fn across_cavity(contour: &Contour, here: &SurfacePoint, mut radius: f64) -> Option<tdmas_geom::Nearest> {
    let mut touched = None;
    for _ in 0..30 {
        let nearest = contour.nearest(here.position + here.normal * radius);
        let chord = nearest.position - here.position;
        let through = chord.length_squared() / (2.0 * chord.dot(here.normal));
        if nearest.signed_distance > 0.98 * radius || !(through > 0.0 && through < radius) {
            break;
        }
        (radius, touched) = (through, Some(nearest));
    }
    touched
}

/// Lowers the reach until its slope is nowhere steeper than [`GRADE`].
fn grade(stations: &mut [Station]) {
    let forward = (1..stations.len()).map(|i| (i - 1, i));
    for (from, to) in forward.clone().chain(forward.rev().map(|(early, late)| (late, early))) {
        let allowed = stations[from].reach + GRADE * (stations[to].arc - stations[from].arc).abs();
        stations[to].reach = stations[to].reach.min(allowed);
    }
}
