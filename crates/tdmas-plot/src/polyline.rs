//! Thinning, smoothing and clipping of chains of points.

use crate::drawing::{Frame, Point};

/// Of each run of points with the same `bin`, keeps the first, the lowest, the highest and the last, in their order.
/// A line through these covers what the whole run would, if the bin is narrower than the pen. Gaps (NaN) are kept.
pub(crate) fn thinned(points: impl Iterator<Item = Point>, bin: impl Fn(usize, Point) -> i64) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::new();
    let mut run: Option<(i64, [(usize, Point); 4])> = None;
    let flush = |kept: &mut Vec<Point>, run: Option<(i64, [(usize, Point); 4])>| {
        if let Some((_, mut ends)) = run {
            ends.sort_by_key(|end| end.0);
            kept.extend(ends.chunk_by(|a, b| a.0 == b.0).map(|same| same[0].1));
        }
    };
    for (index, point) in points.enumerate() {
        if !point.iter().all(|v| v.is_finite()) {
            flush(&mut kept, run.take());
            if kept.last().is_some_and(|last| !last[0].is_nan()) {
                kept.push([f64::NAN; 2]);
            }
            continue;
        }
        let here = bin(index, point);
        match &mut run {
            Some((current, [_, lowest, highest, last])) if *current == here => {
                *last = (index, point);
                if point[1] < lowest.1[1] {
                    *lowest = *last;
                } else if point[1] > highest.1[1] {
                    *highest = *last;
                }
            }
            _ => flush(&mut kept, run.replace((here, [(index, point); 4]))),
        }
    }
    flush(&mut kept, run);
    kept
}

/// Cuts each step between points with evenly spaced x into `parts`, along cubic Hermite arcs. The slopes are central
/// differences where the curvature varies slowly. Elsewhere they are limited, so that a kink or a jump grows no ripple.
pub(crate) fn smoothed(points: &[Point], parts: usize) -> Vec<Point> {
    let y = |index: isize| points[index.clamp(0, points.len() as isize - 1) as usize][1];
    let bend = |i: isize| y(i + 1) - 2.0 * y(i) + y(i - 1);
    let slope = |i: isize| {
        let (before, after) = (y(i) - y(i - 1), y(i + 1) - y(i));
        let is_smooth = [i - 1, i + 1].iter().all(|&beside| bend(beside) / bend(i) > 0.3);
        let limit = if is_smooth { f64::INFINITY } else { 3.0 * before.abs().min(after.abs()) };
        let central = before.midpoint(after);
        if central.is_finite() { central.abs().min(limit).copysign(central) } else { 0.0 }
    };
    let mut curve: Vec<Point> = points.first().copied().into_iter().collect();
    for (i, pair) in (0..).zip(points.windows(2)) {
        let ([x0, y0], [x1, y1]) = (pair[0], pair[1]);
        let [start, end] = [i, i + 1].map(|index| slope(index) - (y1 - y0));
        let at = |t: f64| [x0 + t * (x1 - x0), y0 + t * (y1 - y0) + t * (1.0 - t) * ((1.0 - t) * start - t * end)];
        curve.extend((1..parts).map(|part| at(part as f64 / parts as f64)).chain([pair[1]]));
    }
    curve
}

/// The chain without the points that lie within `tolerance` of a chord (Ramer, Douglas and Peucker).
pub(crate) fn simplified(points: &[Point], tolerance: f64) -> Vec<Point> {
    fn keep_after_first(points: &[Point], tolerance: f64, kept: &mut Vec<Point>) {
        let (a, b) = (points[0], points[points.len() - 1]);
        let [dx, dy] = [b[0] - a[0], b[1] - a[1]];
        let squared_miss = |[x, y]: Point| {
            let along = (((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy + 1e-30)).clamp(0.0, 1.0);
            (x - a[0] - along * dx).powi(2) + (y - a[1] - along * dy).powi(2)
        };
        match (1..points.len() - 1).map(|i| (i, squared_miss(points[i]))).max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((farthest, miss)) if miss > tolerance * tolerance => {
                keep_after_first(&points[..=farthest], tolerance, kept);
                keep_after_first(&points[farthest..], tolerance, kept);
            }
            _ => kept.push(b),
        }
    }
    // The worst case is quadratic, so the chain is taken in stretches.
    const STRETCH: usize = 128;
    let mut kept = Vec::from_iter(points.first().copied());
    for start in (0..points.len().saturating_sub(1)).step_by(STRETCH) {
        keep_after_first(&points[start..points.len().min(start + STRETCH + 1)], tolerance, &mut kept);
    }
    kept
}

/// One side of a frame: the points with `sign` (p[`axis`] − `level`) ≥ 0 are inside.
#[derive(Clone, Copy)]
struct Side {
    axis: usize,
    level: f64,
    sign: f64,
}

impl Side {
    fn all(frame: Frame) -> [Self; 4] {
        [(0, frame.left, 1.0), (0, frame.right(), -1.0), (1, frame.top, 1.0), (1, frame.bottom(), -1.0)]
            .map(|(axis, level, sign)| Self { axis, level: level - 0.01 * sign, sign })
    }

    fn admits(self, point: Point) -> bool {
        self.sign * (point[self.axis] - self.level) >= 0.0
    }

    fn crossing(self, a: Point, b: Point) -> Point {
        let share = (self.level - a[self.axis]) / (b[self.axis] - a[self.axis]);
        [0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis]))
    }
}

/// The unbroken pieces of a chain that lie in `frame`. A piece may be a single point.
pub(crate) fn clipped_line(points: &[Point], frame: Frame) -> Vec<Vec<Point>> {
    let mut pieces: Vec<Vec<Point>> = points.split(|point| point[0].is_nan()).map(<[Point]>::to_vec).collect();
    for side in Side::all(frame) {
        let mut inside: Vec<Vec<Point>> = Vec::new();
        for piece in pieces {
            let mut open = Vec::new();
            for (index, &point) in piece.iter().enumerate() {
                if index > 0 && side.admits(piece[index - 1]) != side.admits(point) {
                    open.push(side.crossing(piece[index - 1], point));
                }
                if side.admits(point) {
                    open.push(point);
                } else if !open.is_empty() {
                    inside.push(std::mem::take(&mut open));
                }
            }
            inside.extend((!open.is_empty()).then_some(open));
        }
        pieces = inside;
    }
    pieces
}

/// The part of a polygon that lies in `frame` (Sutherland and Hodgman).
pub(crate) fn clipped_polygon(points: &[Point], frame: Frame) -> Vec<Point> {
    let whole: Vec<Point> = points.iter().copied().filter(|point| !point[0].is_nan()).collect();
    Side::all(frame).into_iter().fold(whole, |polygon, side| {
        let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
        let kept = edges.flat_map(|(&a, &b)| {
            [side.admits(a).then_some(a), (side.admits(a) != side.admits(b)).then(|| side.crossing(a, b))]
        });
        kept.flatten().collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const FRAME: Frame = Frame { left: 0.0, top: 0.0, width: 10.0, height: 10.0 };

    fn rounded(points: &[Point]) -> Vec<Point> {
        points.iter().map(|point| point.map(f64::round)).collect()
    }

    #[test]
    fn thinning_keeps_each_bins_extremes_in_order() {
        let mut random = fastrand::Rng::with_seed(3);
        let all: Vec<Point> = (0..1000).map(|i| [f64::from(i), random.f64()]).collect();
        let kept = thinned(all.iter().copied(), |index, _| index as i64 / 100);
        assert!(kept.len() <= 40 && kept.is_sorted_by(|a, b| a[0] < b[0]));
        for bin in all.chunks(100) {
            let by_height = |a: &&Point, b: &&Point| a[1].total_cmp(&b[1]);
            assert!(kept.contains(bin.iter().min_by(by_height).unwrap()));
            assert!(kept.contains(bin.iter().max_by(by_height).unwrap()));
        }
    }

    #[test]
    fn smoothing_follows_a_pulse_and_adds_no_ripple_to_a_jump() {
        let sampled = |f: fn(f64) -> f64| smoothed(&Vec::from_iter((-20..20).map(f64::from).map(|x| [x, f(x)])), 8);
        let pulse = |x: f64| (-((x - 0.5) / 5.0).powi(2)).exp();
        // Straight lines would miss the peak by 0.01.
        assert!(sampled(pulse).iter().all(|&[x, y]| (y - pulse(x)).abs() < 1e-3));
        assert!(sampled(|x| f64::from(x > 0.0)).iter().all(|[_, y]| (0.0..=1.0).contains(y)));
    }

    #[test]
    fn simplifying_drops_straight_runs_and_keeps_a_spike_that_doubles_back() {
        let line = [[0.0, 0.0], [1.0, 0.01], [2.0, 0.0], [2.0, 9.0], [2.0, 5.0]];
        assert_eq!(simplified(&line, 0.1), [line[0], line[2], line[3], line[4]]);
    }

    #[test]
    fn a_line_breaks_where_it_leaves_the_frame_or_has_a_gap() {
        let line = [[2.0, 5.0], [2.0, 1e9], [4.0, 1e9], [4.0, 5.0], [f64::NAN; 2], [6.0, 6.0]];
        let pieces: Vec<_> = clipped_line(&line, FRAME).iter().map(|piece| rounded(piece)).collect();
        assert_eq!(pieces, [vec![[2.0, 5.0], [2.0, 10.0]], vec![[4.0, 10.0], [4.0, 5.0]], vec![[6.0, 6.0]]]);
    }

    #[test]
    fn a_polygon_around_the_frame_becomes_the_frame() {
        let corners = rounded(&clipped_polygon(&[[-99.0, -50.0], [99.0, -50.0], [0.0, 99.0]], FRAME));
        assert_eq!(corners.len(), 4);
        assert!([[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0]].iter().all(|corner| corners.contains(corner)));
    }
}
