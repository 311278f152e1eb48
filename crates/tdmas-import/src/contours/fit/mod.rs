//! Sampled curves made smooth, with their true corners kept. Arcs and cubics that a file draws stay as they are.

mod corners;
mod scatter;
mod seams;
mod skeleton;
mod skyline;
mod spline;
mod wall;

use kurbo::Vec2;
use tdmas_geom::Segment;

use super::piece::{Piece, WIDEST_WALL_GAP, ends, polyline, size};
use crate::rounding::Rounding;
use corners::Vertex;
use scatter::{FINEST, Scatter};
pub(super) use seams::{with_ends, without_gaps};
use skeleton::{Skeleton, farthest, simplified};
use spline::Ends;
pub(super) use wall::fit_wall;

/// How closely to follow the points.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Fidelity {
    /// Within their scatter.
    Smoothed,
    /// Much more closely, for an outline whose sides are too near each other for that.
    Close,
    /// By straight lines.
    Polygon,
}

/// A chain as it will be solved.
#[derive(Debug, Default)]
pub(super) struct Fit {
    pub(super) segments: Vec<Segment>,
    /// How many points of the file were joined by straight lines.
    pub(super) points: usize,
    /// The largest distance of one of them from the result.
    pub(super) distance: f64,
    /// The largest distance of a fitted curve from those lines, beyond the points' scatter.
    pub(super) bulge: f64,
    /// Whether it follows points that zigzag with rounding or noise.
    pub(super) is_rough: bool,
}

/// Fits a closed piece. A `corner_angle`, in radians, replaces the detection of corners.
pub(super) fn fit(piece: &Piece, corner_angle: Option<f64>, fidelity: Fidelity) -> Fit {
    let size = size(piece.landmarks());
    let step = rounding_step(piece);
    let mut segments = seams::mend(&piece.segments, step, size);
    let mut fitter = Fitter { step, size, corner_angle, fidelity, is_wall: false, fit: Fit::default() };
    let first_curve = segments.iter().position(|segment| !is_line(segment));
    segments.rotate_left(first_curve.unwrap_or(0));
    for run in segments.chunk_by(|a, b| is_line(a) && is_line(b)) {
        if run.len() == 1 {
            fitter.fit.segments.push(run[0]);
        } else {
            fitter.chain(vertices(run), first_curve.is_none());
        }
    }
    fitter.fit
}

/// The step to which a piece's coordinates seem to be rounded.
pub(super) fn rounding_step(piece: &Piece) -> f64 {
    piece.rounding.unwrap_or_else(|| {
        let written = piece.segments.iter().filter(|segment| !matches!(segment, Segment::Arc { .. }));
        Rounding::step_of_points(
            &written.map(|segment| ends(segment)[0]).map(|start| [start.x, start.y]).collect::<Vec<_>>(),
        )
    })
}

fn is_line(segment: &Segment) -> bool {
    matches!(segment, Segment::Line(_))
}

/// The points that some lines join.
fn vertices(run: &[Segment]) -> Vec<Vec2> {
    run.iter().map(|line| ends(line)[0]).chain([ends(&run[run.len() - 1])[1]]).collect()
}

/// The smooth curve within `tolerance` of exact `points`, of which the last is the first if the curve `is_periodic`.
pub(super) fn smooth_curve(points: &[Vec2], is_periodic: bool, tangents: [Vec2; 2], tolerance: f64) -> Vec<Segment> {
    let directions = tangents.map(|tangent| Some(tangent.normalize()).filter(|unit| unit.is_finite()));
    let ends = if is_periodic { Ends::Periodic } else { Ends::Pinned(directions) };
    spline::fit(points, ends, &Scatter::exact(tolerance)).map_or_else(|| polyline(points), |spline| spline.cubics)
}

/// The start of a chain is always a vertex of its skeleton, and would blur a corner close by. So a closed chain is
/// made to start at the vertex that is farthest from its neighbours.
fn reopen_in_the_clear(closed: &mut Vec<Vec2>, scatter: &Scatter) {
    let vertices = simplified(closed, scatter.straightness);
    let room =
        |row: &[usize]| (closed[row[1]] - closed[row[0]]).length().min((closed[row[2]] - closed[row[1]]).length());
    if let Some(row) = vertices.windows(3).max_by(|a, b| room(a).total_cmp(&room(b))) {
        closed.pop();
        closed.rotate_left(row[1]);
        closed.push(closed[0]);
    }
}

struct Fitter {
    step: f64,
    size: f64,
    corner_angle: Option<f64>,
    fidelity: Fidelity,
    /// Whether every point must stay on the curve. Scatter then only tells what is no corner.
    is_wall: bool,
    fit: Fit,
}

impl Fitter {
    /// Fits points joined by lines. If the chain `is_closed`, the last of them is the first.
    fn chain(&mut self, mut points: Vec<Vec2>, is_closed: bool) {
        self.fit.points += points.len() - usize::from(is_closed);
        if is_closed && !self.is_wall {
            points = self.opened_at_a_tip(&points);
        }
        if points.len() < 4 || self.corner_angle == Some(0.0) {
            return self.polygon(&points, 1e-9 * self.size);
        }
        let mut scatter = Scatter::of(&points, self.step, self.size);
        let is_too_coarse = self.is_wall && scatter.largest > WIDEST_WALL_GAP * self.size / 2.0;
        self.fit.is_rough |= is_too_coarse && scatter.is_visible;
        if self.fidelity == Fidelity::Polygon {
            return self.polygon(&points, if scatter.is_visible || is_too_coarse { 0.0 } else { scatter.straightness });
        }
        if is_closed && scatter.is_visible {
            reopen_in_the_clear(&mut points, &scatter);
        }
        let skeleton = Skeleton::of(&points, is_closed, &scatter);
        if skeleton.count() < 3 {
            return self.polygon(&points, 1e-9 * self.size);
        }
        let kinds =
            self.corner_angle.map_or_else(|| corners::detect(&skeleton), |angle| corners::by_angle(&skeleton, angle));
        let blur = if skeleton.is_thinned && !self.is_wall { 4.0 * scatter.largest } else { 0.0 };
        if self.fidelity == Fidelity::Close {
            scatter = Scatter { is_visible: false, ..Scatter::exact(scatter.largest / 16.0) };
        } else if is_too_coarse {
            scatter = Scatter::exact(FINEST * self.size);
        }
        let count = skeleton.count();
        let mut breaks: Vec<usize> = (0..count).filter(|&i| kinds[i] != Vertex::Smooth).collect();
        let is_periodic = breaks.is_empty();
        if is_closed {
            breaks.extend(if is_periodic { vec![0, count] } else { vec![breaks[0] + count] });
        }
        // Vertices past the count are those of a second lap.
        let lap = points.len() - usize::from(is_closed);
        let index = |vertex: usize| skeleton.indices[vertex % count] + lap * (vertex / count);
        let point = |vertex: usize| points[index(vertex) % lap];
        for pair in breaks.windows(2) {
            let (first, last) = (pair[0], pair[1]);
            let mut run: Vec<Vec2> = (index(first)..=index(last)).map(|i| points[i % lap]).collect();
            if !is_periodic {
                self.clear_ends(&mut run, blur);
            }
            let inner: Vec<usize> = (first + 1..last).map(|vertex| vertex % count).collect();
            let along = |vertex: usize, from: usize| {
                (kinds[vertex % count] == Vertex::Tangent).then(|| (point(from + 1) - point(from)).normalize())
            };
            let ends = if is_periodic {
                Ends::Periodic
            } else {
                Ends::Pinned([along(first, first + count - 1), along(last, last)])
            };
            let is_straight = farthest(&run, 0, run.len() - 1).is_none_or(|(_, offset)| offset <= scatter.straightness);
            let is_polygon = inner.len() < 3 || self.corner_angle.is_none() && corners::is_erratic(&skeleton, &inner);
            match (!is_straight && !is_polygon).then(|| spline::fit(&run, ends, &scatter)).flatten() {
                Some(spline) => {
                    self.fit.segments.extend(spline.cubics);
                    self.fit.distance = self.fit.distance.max(spline.distance);
                    self.fit.bulge = self.fit.bulge.max(spline.bulge - scatter.largest);
                }
                None => self.polygon(&run, scatter.straightness),
            }
        }
    }

    /// A closed chain without its whiskers, and starting from a point that does not depend on where the file starts
    /// or which way it runs. Rounding makes both sides of a thin tip the same points, which is a whisker.
    fn opened_at_a_tip(&mut self, closed: &[Vec2]) -> Vec<Vec2> {
        let mut points = closed[1..].to_vec();
        let area: f64 = closed.windows(2).map(|pair| (pair[0] - closed[0]).cross(pair[1] - closed[0])).sum();
        if area < 0.0 {
            points.reverse();
        }
        let start_at = |points: &mut Vec<Vec2>, direction: Vec2| {
            let reach = |i: usize| points[i].dot(direction);
            let outermost = (0..points.len()).max_by(|&a, &b| reach(a).total_cmp(&reach(b)));
            points.rotate_left(outermost.unwrap_or(0));
            points.extend(points.first().copied());
        };
        // Slanted directions single out one point even where a side is upright. The second finds whiskers at the first.
        for direction in [Vec2::new(-0.8, -0.6), Vec2::new(0.8, 0.6)] {
            start_at(&mut points, direction);
            let mut kept: Vec<Vec2> = Vec::with_capacity(points.len());
            let mut tip = None;
            for &point in &points {
                let whisker =
                    kept.len().checked_sub(2).filter(|&i| kept[i] == point).map(|i| tip.unwrap_or(kept[i + 1]));
                tip = whisker.filter(|&tip| (tip - point).length() <= 0.02 * self.size);
                match tip {
                    Some(tip) => {
                        kept.pop();
                        self.fit.distance = self.fit.distance.max((tip - point).length());
                    }
                    None => kept.push(point),
                }
            }
            kept.pop();
            points = kept;
        }
        start_at(&mut points, Vec2::new(0.8, 0.6));
        points
    }

    /// Drops the points within `blur` of a run's ends. A tail that is blunt by a step or two of the rounding is one
    /// corner, and a spline that had to pass through its other point would end in a hook.
    fn clear_ends(&mut self, run: &mut Vec<Vec2>, blur: f64) {
        for _ in 0..2 {
            let near = run[1..run.len() - 1].iter().take_while(|&&point| (point - run[0]).length() < blur).count();
            self.fit.distance = self.fit.distance.max(farthest(run, 0, near + 1).map_or(0.0, |(_, offset)| offset));
            run.drain(1..=near);
            run.reverse();
        }
    }

    fn polygon(&mut self, points: &[Vec2], tolerance: f64) {
        if points.len() < 2 {
            return;
        }
        for side in simplified(points, tolerance).windows(2) {
            self.fit.segments.push(Segment::Line([points[side[0]], points[side[1]]]));
            self.fit.distance =
                self.fit.distance.max(farthest(points, side[0], side[1]).map_or(0.0, |(_, offset)| offset));
        }
    }
}
