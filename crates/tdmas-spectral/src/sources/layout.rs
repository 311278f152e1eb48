//! Sources and matching points for one wavenumber and one level of accuracy.
//!
//! A row of sources with spacing h at depth d leaves a ripple of exp(−d √((2π/h − k)² − k²)) on the surface. The
//! *level* E is that exponent. Away from the surface the error is about the square of the ripple.

use std::f64::consts::{PI, TAU};

use tdmas_geom::{Contour, SurfacePoint, Vec2};

use super::least_squares::Method;
use super::survey::{GRADE, OF_CONVEX_RADIUS, Singularity, Station, Stretch};
use crate::setup::Setup;

/// The level of the coarsest layout.
pub(crate) const LOWEST_LEVEL: f64 = 2.0;
/// Toward a joint the singular part gets small, so the level falls by this much for each e-fold of distance,
const TAPER: f64 = 0.8;
/// but not below this.
const LEVEL_AT_JOINTS: f64 = 3.0;
/// Sources crowd toward a joint until its singular part, to this power, is as small as the ripple. This and the other
/// shares here and in the survey gave the fewest sources for a given error over smooth, cornered and thin shapes.
const CROWDING_POWER: f64 = 1.7;
/// Deeper sources would save almost nothing, and reach the caustics inside the body.
const MOST_WAVELENGTHS_DEEP: f64 = 1.5;
/// Matching points for each source, and fewer where the sources are evenly spaced all round.
const POINTS_PER_SOURCE: f64 = 2.0;
const POINTS_PER_EVEN_SOURCE: f64 = 1.5;

/// A place where the residual showed that the sources must be shallower than the survey foresaw.
#[derive(Debug, Clone, Copy)]
pub(crate) struct HotSpot {
    pub(crate) stretch: usize,
    pub(crate) arc: f64,
    pub(crate) depth: f64,
}

/// How fine a layout is.
#[derive(Debug, Clone)]
pub(crate) struct Resolution {
    pub(crate) level: f64,
    pub(crate) hot_spots: Vec<HotSpot>,
    pub(crate) method: Method,
}

impl Resolution {
    pub(crate) fn at_level(level: f64) -> Self {
        Self { level, hot_spots: Vec::new(), method: Method::for_residual((-level).exp()) }
    }
}

/// Where an auxiliary source is.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Site {
    pub(crate) position: Vec2,
    /// The outward normal of the surface above it.
    pub(crate) axis: Vec2,
    pub(crate) depth: f64,
}

/// Where the boundary condition is enforced.
#[derive(Debug, Clone, Copy)]
pub(crate) struct MatchingPoint {
    pub(crate) surface: SurfacePoint,
    pub(crate) stretch: usize,
    pub(crate) arc: f64,
    /// The spacing and depth of the sources there.
    pub(crate) spacing: f64,
    pub(crate) depth: f64,
    /// About the distance to the nearest joint: a smooth function, and infinite on a contour with none.
    pub(crate) to_joint: f64,
}

/// The sources and matching points of all bodies, each in order along the contours.
#[derive(Debug, Clone)]
pub(crate) struct Layout {
    pub(crate) level: f64,
    pub(crate) method: Method,
    pub(crate) sites: Vec<Site>,
    pub(crate) points: Vec<MatchingPoint>,
}

/// About the size of the coarsest layout: two sources to a wavelength, and more in thin walls. This needs no memory.
pub(crate) fn fewest_sources(setup: &Setup, wavenumber: f64) -> f64 {
    let of_stretch = |stretch: &Stretch| {
        let [from, to] = stretch.span();
        ((to - from) * wavenumber / PI).max(LOWEST_LEVEL * stretch.slenderness / TAU)
    };
    setup.stretches().iter().map(of_stretch).sum()
}

impl Layout {
    /// The layout for all |k| up to `wavenumber`.
    pub(crate) fn new(setup: &Setup, wavenumber: f64, resolution: &Resolution) -> Self {
        let mut layout =
            Self { level: resolution.level, method: resolution.method, sites: Vec::new(), points: Vec::new() };
        for (index, stretch) in setup.stretches().iter().enumerate() {
            let contour = &setup.scenario.bodies[stretch.body].contour;
            let spacing = Spacing::new(stretch, index, contour.length(), wavenumber, resolution);
            layout.close_fan(contour, &spacing);
            layout.cover(contour, index, &spacing);
        }
        layout
    }

    fn cover(&mut self, contour: &Contour, stretch: usize, spacing: &Spacing) {
        let marks = spacing.marks();
        let total = marks[marks.len() - 1].1;
        let sources = total.ceil() + if spacing.stretch.ends.is_none() { 2.0 } else { 0.0 };
        let gaps = marks.windows(2).map(|pair| (pair[1].0 - pair[0].0) / (pair[1].1 - pair[0].1));
        let is_even =
            spacing.stretch.ends.is_none() && gaps.fold(f64::INFINITY, f64::min) * total > 0.85 * contour.length();
        let points = (sources * if is_even { POINTS_PER_EVEN_SOURCE } else { POINTS_PER_SOURCE }).ceil();
        let spread = |count: f64| {
            (0..count as usize).map(move |i| (i as f64 + 0.5) / count * total).map(|tally| {
                let next = marks.partition_point(|mark| mark.1 <= tally).clamp(1, marks.len() - 1);
                let [(from, before), (to, after)] = [marks[next - 1], marks[next]];
                let arc = from + (to - from) * (tally - before) / (after - before);
                (arc, contour.point(contour.parameter_at(arc)), spacing.at(arc))
            })
        };
        self.sites.extend(spread(sources).filter_map(|(_, surface, (depth, _))| site_under(contour, &surface, depth)));
        self.points.extend(spread(points).map(|(arc, surface, (depth, gap))| MatchingPoint {
            surface,
            stretch,
            arc,
            spacing: gap,
            depth,
            to_joint: spacing.to_joint(arc),
        }));
    }

    /// Behind a re-entrant corner the rows of sources under its two sides part. An arc of sources closes the gap.
    fn close_fan(&mut self, contour: &Contour, spacing: &Spacing) {
        let Some([Singularity { turn, .. }, _]) = spacing.stretch.ends.filter(|[start, _]| start.turn < -0.2) else {
            return;
        };
        let [from, _] = spacing.stretch.span();
        let (depth, gap) = spacing.at(from);
        let corner = contour.point(contour.parameter_at(from + 1e-3 * depth));
        let count = (-turn * depth / gap).ceil();
        self.sites.extend((0..count as u32).filter_map(|i| {
            let normal = Vec2::from_angle(corner.normal.atan2() - turn * (f64::from(i) + 0.5) / count);
            site_under(contour, &SurfacePoint { normal, ..corner }, depth)
        }));
    }
}

/// A source at about `depth` that is well inside the body. The very tip of a wedge has room for none.
fn site_under(contour: &Contour, surface: &SurfacePoint, depth: f64) -> Option<Site> {
    let site = |depth: f64| Site { position: surface.position - surface.normal * depth, axis: surface.normal, depth };
    let mut tries = [1.0, 0.7, 0.5, 0.35].into_iter().map(|share| site(share * depth));
    tries.find(|site| contour.nearest(site.position).signed_distance < -0.6 * site.depth)
}

/// The depth and spacing of the sources along one stretch.
struct Spacing<'a> {
    stretch: &'a Stretch,
    wavenumber: f64,
    level: f64,
    hot_spots: Vec<HotSpot>,
    /// The perimeter, if the stretch closes on itself.
    period: f64,
    /// For each end, the distance within which the sources crowd no further.
    floors: [f64; 2],
}

impl<'a> Spacing<'a> {
    fn new(stretch: &'a Stretch, index: usize, perimeter: f64, wavenumber: f64, resolution: &Resolution) -> Self {
        let level = resolution.level;
        let hot_spots: Vec<HotSpot> =
            resolution.hot_spots.iter().copied().filter(|spot| spot.stretch == index).collect();
        let floor = |joint: Singularity, at: f64| {
            let share = (joint.strength.recip().ln() - level) / (CROWDING_POWER * joint.power);
            let foreseen = joint.scale.min(PI / wavenumber) * share.exp().min(0.5);
            let asked = hot_spots.iter().map(|spot| spot.depth / GRADE + (spot.arc - at).abs());
            asked.fold(foreseen, f64::min).max(1e-11 * perimeter)
        };
        let floors = stretch.ends.map_or([0.0; 2], |ends| [0, 1].map(|end| floor(ends[end], stretch.span()[end])));
        let period = if stretch.ends.is_none() { perimeter } else { f64::INFINITY };
        Self { stretch, wavenumber, level, hot_spots, period, floors }
    }

    /// The depth and the spacing.
    fn at(&self, arc: f64) -> (f64, f64) {
        let ([from, to], k) = (self.stretch.span(), self.wavenumber);
        let clear = arc.max(from + self.floors[0]).min(to - self.floors[1]);
        let Station { reach, curvature, .. } = self.stretch.at(clear);
        let cones = self.hot_spots.iter().map(|spot| {
            let apart = (arc - spot.arc).abs();
            spot.depth + GRADE * apart.min(self.period - apart)
        });
        let depth = cones.fold(reach.min(MOST_WAVELENGTHS_DEEP * TAU / k), f64::min);
        let tapers = self.stretch.ends.into_iter().flatten().zip([clear - from, to - clear]);
        let taper = tapers.map(|(joint, distance)| TAPER * (joint.scale.min(PI / k) / distance).ln());
        let level = (self.level - taper.fold(0.0, f64::max)).max(LEVEL_AT_JOINTS.min(self.level));
        // Under a convex surface the sources are closer together than their feet: the depth counts as −ln(1 − κd)/κ.
        let bend = (curvature * depth).clamp(-1.0, OF_CONVEX_RADIUS);
        let effective = if bend.abs() > 1e-6 { -depth * (-bend).ln_1p() / bend } else { depth };
        let for_ripple = k + k.hypot(level / effective);
        // On a circle the incident wave has modes up to n = ka + E^(2/3) (ka)^(1/3) above e^−E; each needs two sources.
        let for_modes = 2.0 * (k + (k * (level * OF_CONVEX_RADIUS / reach).powi(2)).cbrt() * 0.6);
        (depth, TAU / for_ripple.max(for_modes))
    }

    fn to_joint(&self, arc: f64) -> f64 {
        let [from, to] = self.stretch.span();
        let nearness = (arc - from + self.floors[0]).recip() + (to - arc + self.floors[1]).recip();
        if self.stretch.ends.is_some() { nearness.recip() } else { f64::INFINITY }
    }

    /// Arc lengths along the stretch, each with the number of sources due up to there.
    fn marks(&self) -> Vec<(f64, f64)> {
        let [mut arc, end] = self.stretch.span();
        let (mut tally, mut marks) = (0.0, vec![(arc, 0.0)]);
        let (mut depth, mut spacing) = self.at(arc);
        while arc < end {
            let step = (0.2 * depth.min(4.0 * spacing)).max(1e-14 * end).min(end - arc);
            (depth, spacing) = self.at(arc + step / 2.0);
            (arc, tally) = (if step < end - arc { arc + step } else { end }, tally + step / spacing);
            marks.push((arc, tally));
        }
        marks
    }
}
