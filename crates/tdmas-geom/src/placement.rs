//! Where auxiliary sources and matching points go.

use kurbo::Vec2;

use crate::{Contour, HalfPlane, SurfacePoint};

/// The paper's two ways to place sources. Both start at the contour's parameter 0.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Placement {
    /// Points equally spaced in the parameter, and sources on the contour scaled by this about its origin.
    Scale(f64),
    /// Points equally spaced in arc length, and sources this far inside, in m.
    Offset(f64),
}

/// A surface of finite length that carries points.
#[derive(Debug, Clone)]
pub enum Boundary {
    /// The outline of a body.
    Closed(Contour),
    /// A part of a half plane's surface.
    Strip {
        /// The half plane.
        plane: HalfPlane,
        /// The coordinate of the strip's middle along the surface.
        middle: f64,
        /// The strip's length.
        extent: f64,
    },
}

impl Boundary {
    /// The perimeter or the extent.
    pub fn length(&self) -> f64 {
        match self {
            Self::Closed(contour) => contour.length(),
            Self::Strip { extent, .. } => *extent,
        }
    }

    /// The point at an arc length from the start.
    pub fn point(&self, arc: f64) -> SurfacePoint {
        match self {
            Self::Closed(contour) => contour.point(contour.parameter_at(arc)),
            Self::Strip { plane, middle, extent } => SurfacePoint {
                position: plane.to_world(Vec2::new(middle - extent / 2.0 + arc, 0.0)),
                normal: plane.normal(),
                curvature: 0.0,
            },
        }
    }

    /// Whether it is a circle or a straight line.
    pub fn has_constant_curvature(&self) -> bool {
        match self {
            Self::Closed(contour) => contour.circle_radius().is_some(),
            Self::Strip { .. } => true,
        }
    }

    /// How far inside the body `point` is; negative outside.
    pub fn depth(&self, point: Vec2) -> f64 {
        match self {
            Self::Closed(contour) => -contour.nearest(point).signed_distance,
            Self::Strip { plane, .. } => -plane.height(point),
        }
    }

    /// The radius of the largest disc inside the body that touches it at `arc`.
    pub fn inscribed_radius(&self, arc: f64) -> f64 {
        match self {
            Self::Closed(contour) => contour.inscribed_radius(contour.parameter_at(arc)),
            Self::Strip { .. } => f64::INFINITY,
        }
    }

    /// The same for a disc that may stick out by `slack` times its radius, and so overlooks slight bends. The search
    /// stays between `least` and `most`.
    pub fn loose_radius(&self, arc: f64, slack: f64, [least, most]: [f64; 2]) -> f64 {
        let point = self.point(arc);
        let fits = |radius: f64| self.depth(point.position - point.normal * radius) >= (1.0 - slack) * radius;
        if fits(most) {
            return most;
        }
        let (mut small, mut large) = (least, most);
        while large > 1.02 * small {
            let radius = (small * large).sqrt();
            *(if fits(radius) { &mut small } else { &mut large }) = radius;
        }
        small
    }

    /// The point at `share` of the way round under one of the paper's placements, and the source beneath it.
    /// A strip has no origin to scale about, so there `Scale` leaves the source on the surface.
    pub fn station(&self, placement: Placement, share: f64) -> (SurfacePoint, Vec2) {
        match (placement, self) {
            (Placement::Scale(scale), Self::Closed(contour)) => {
                let point = contour.point(share);
                (point, contour.origin().lerp(point.position, scale))
            }
            (Placement::Scale(_), Self::Strip { .. }) => self.beneath(share * self.length(), 0.0),
            (Placement::Offset(depth), _) => self.beneath(share * self.length(), depth),
        }
    }

    fn beneath(&self, arc: f64, depth: f64) -> (SurfacePoint, Vec2) {
        let point = self.point(arc);
        (point, point.position - point.normal * depth)
    }
}

/// Depths of sources that vary along a boundary, sampled at least twice in each depth.
#[derive(Debug, Clone)]
pub struct Depths {
    closed: bool,
    /// From the boundary's start to its end.
    samples: Vec<Sample>,
}

#[derive(Debug, Clone, Copy)]
struct Sample {
    arc: f64,
    point: SurfacePoint,
    depth: f64,
}

impl Depths {
    /// The depths that `room`(arc, point) allows, but no less than `floor`, changing by at most `slope` times the
    /// distance along the boundary.
    pub fn survey(boundary: &Boundary, floor: f64, slope: f64, room: impl Fn(f64, &SurfacePoint) -> f64) -> Self {
        const FIRST_SAMPLES: u32 = 48;
        /// The cosine of the most that the normal may turn between samples.
        const ALIGNED: f64 = 0.98;
        let sample = |arc: f64| {
            let point = boundary.point(arc);
            Sample { arc, point, depth: room(arc, &point).max(floor) }
        };
        let at_share = |i: u32| sample(boundary.length() * f64::from(i) / f64::from(FIRST_SAMPLES));
        let (mut samples, mut ahead) = (vec![at_share(0)], (1..=FIRST_SAMPLES).rev().map(at_share).collect::<Vec<_>>());
        while let Some(next) = ahead.pop() {
            let last = samples[samples.len() - 1];
            let gap = next.arc - last.arc;
            let turns = last.point.normal.dot(next.point.normal) < ALIGNED && gap > floor / 2.0;
            if turns || gap > last.depth.min(next.depth) / 2.0 {
                ahead.extend([next, sample(last.arc + gap / 2.0)]);
            } else {
                samples.push(next);
            }
        }
        let mut depths = Self { closed: matches!(boundary, Boundary::Closed(_)), samples };
        depths.limit_slope(slope);
        depths
    }

    fn limit_slope(&mut self, slope: f64) {
        let (last, samples) = (self.samples.len() - 1, &mut self.samples);
        // The second round carries a limit across the start of a closed boundary.
        for _ in 0..2 {
            for (from, to) in (0..last).map(|i| (i, i + 1)).chain((0..last).rev().map(|i| (i + 1, i))) {
                let reach = samples[from].depth + slope * (samples[to].arc - samples[from].arc).abs();
                samples[to].depth = samples[to].depth.min(reach);
            }
            if self.closed {
                let shared = samples[0].depth.min(samples[last].depth);
                (samples[0].depth, samples[last].depth) = (shared, shared);
            }
        }
    }

    /// The least and the greatest depth.
    pub fn range(&self) -> [f64; 2] {
        self.samples.iter().fold([f64::INFINITY, 0.0], |[least, most], s| [least.min(s.depth), most.max(s.depth)])
    }

    /// Spreads points so that sources, no deeper than `ceiling`, lie `spacing`(depth) apart.
    pub fn grade(&self, ceiling: f64, spacing: impl Fn(f64) -> f64) -> Grading {
        /// Under a tight bend the sources crowd together. Their path counts as no shorter than this share of the
        /// boundary's, so that the bend keeps its points.
        const LEAST_STRETCH: f64 = 0.5;
        let mut knots = vec![[0.0, 0.0, self.samples[0].depth.min(ceiling)]];
        for ends in self.samples.windows(2) {
            let [early, late] = [ends[0], ends[1]].map(|sample| sample.depth.min(ceiling));
            let (gap, depth) = (ends[1].arc - ends[0].arc, early.midpoint(late));
            let [from, to] = [ends[0].point.normal, ends[1].point.normal];
            let path = (gap - depth * from.cross(to).atan2(from.dot(to))).clamp(LEAST_STRETCH * gap, 2.0 * gap);
            knots.push([knots[knots.len() - 1][0] + path / spacing(depth), ends[1].arc, late]);
        }
        Grading { knots }
    }
}

/// A placement whose spacing and depth follow the shape.
#[derive(Debug, Clone)]
pub struct Grading {
    /// The sources so far, the arc length and the depth.
    knots: Vec<[f64; 3]>,
}

impl Grading {
    /// The number of sources that gives the spacing asked for.
    pub fn count(&self) -> f64 {
        self.knots[self.knots.len() - 1][0]
    }

    /// The point with `share` of the sources before it, and the source beneath it.
    pub fn station(&self, boundary: &Boundary, share: f64) -> (SurfacePoint, Vec2) {
        let count = share * self.count();
        let next = self.knots.partition_point(|knot| knot[0] <= count).clamp(1, self.knots.len() - 1);
        let (early, late) = (self.knots[next - 1], self.knots[next]);
        let [arc, depth] = [1, 2].map(|k| early[k] + (late[k] - early[k]) * (count - early[0]) / (late[0] - early[0]));
        boundary.beneath(arc, depth)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scale_and_offset_agree_on_a_moved_circle() {
        let center = Vec2::new(3.0, -1.0);
        let circle = Boundary::Closed(Contour::circle(0.4).unwrap().placed(1.0, center));
        for share in [0.0, 0.3, 0.9] {
            let [scaled, offset] = [Placement::Scale(0.75), Placement::Offset(0.1)].map(|p| circle.station(p, share).1);
            let expected = center + Vec2::from_angle(1.0 + std::f64::consts::TAU * share) * 0.3;
            assert!((scaled - expected).length() < 1e-12 && (offset - expected).length() < 1e-6);
        }
    }

    #[test]
    fn graded_sources_stay_inside_a_thin_body_and_crowd_at_its_tips() {
        let ellipse = Boundary::Closed(Contour::ellipse(0.4, 0.04).unwrap());
        let depths = Depths::survey(&ellipse, 1e-4, 0.5, |arc, _| 0.6 * ellipse.inscribed_radius(arc));
        let grading = depths.grade(0.02, |depth| depth / 1.5);
        let source = |i: u32| grading.station(&ellipse, f64::from(i) / 100.0).1;
        assert!((0..100).all(|i| ellipse.depth(source(i)) > 2e-3));
        assert!((source(1) - source(0)).length() < 0.2 * (source(26) - source(25)).length());
    }
}
