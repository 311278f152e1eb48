//! DXF splines as cubics: exactly where they are polynomials of degree three or less, and by a close fit otherwise.

use kurbo::Vec2;
use tdmas_geom::Segment;

use super::records::Record;
use crate::Fault;
use crate::contours::fit::smooth_curve;
use crate::contours::piece::{size, turn};

const MAX_DEGREE: usize = 15;
/// How closely a rational or high-degree spline is fitted, as a share of its size.
const ACCURACY: f64 = 3e-7;

/// A B-spline whose control points are (x w, y w) and w.
struct Nurbs {
    degree: usize,
    knots: Vec<f64>,
    controls: Vec<(Vec2, f64)>,
}

/// A spline as a file gives it.
pub(super) struct Spline {
    pub(super) degree: usize,
    pub(super) is_closed: bool,
    pub(super) knots: Vec<f64>,
    pub(super) weights: Vec<f64>,
    pub(super) controls: Vec<Vec2>,
    /// Points on it and its directions at both ends, which count only if there are no control points.
    pub(super) fit_points: Vec<Vec2>,
    pub(super) tangents: [Option<Vec2>; 2],
}

/// The segments of the `spline` that this `entity` gives.
pub(super) fn segments(entity: Record, spline: Spline) -> Result<Vec<Segment>, Fault> {
    let Spline { degree, is_closed, mut knots, mut weights, controls: mut points, fit_points, tangents } = spline;
    if points.is_empty() {
        let directions = tangents.map(|tangent| tangent.map(Vec2::normalize).filter(|unit| unit.is_finite()));
        return Ok(through(fit_points, is_closed, directions));
    }
    if !(1..=MAX_DEGREE).contains(&degree) || points.len() < 2 {
        return Err(
            entity.fault(format!("a spline needs a degree from 1 to {MAX_DEGREE} and at least two control points"))
        );
    }
    if weights.is_empty() {
        weights = vec![1.0; points.len()];
    }
    if is_closed && knots.len() == points.len() + 1 && points.len() > degree && weights.len() == points.len() {
        // A periodic spline may be stored as one period only.
        let (count, period) = (points.len(), knots[points.len()] - knots[0]);
        let before = knots[count - degree..count].iter().map(|knot| knot - period);
        knots = before.chain(knots.iter().copied()).chain(knots[1..=degree].iter().map(|knot| knot + period)).collect();
        points.extend_from_within(..degree);
        weights.extend_from_within(..degree);
    } else if knots.is_empty() && points.len() > degree {
        knots = (0..=points.len() + degree).map(|i| i.clamp(degree, points.len()) as f64).collect();
    }
    let agree = knots.len() == points.len() + degree + 1 && weights.len() == points.len() && points.len() > degree;
    if !agree || !knots.is_sorted() || weights.iter().any(|&weight| !(weight > 1e-12)) {
        return Err(entity
            .fault("this spline's knots, weights and control points do not fit together; export the drawing again"));
    }
    let is_polynomial = weights.iter().all(|weight| (weight / weights[0] - 1.0).abs() < 1e-12);
    let tolerance = ACCURACY * size(points.iter().copied());
    let curve = Nurbs { degree, knots, controls: points.iter().zip(weights).map(|(&p, w)| (p * w, w)).collect() };
    let range = curve.knots[points.len()] - curve.knots[degree];
    let spans: Vec<usize> =
        (degree..points.len()).filter(|&k| curve.knots[k + 1] - curve.knots[k] > 1e-12 * range).collect();
    Ok(if is_polynomial && degree <= 3 {
        spans.iter().map(|&span| curve.exact(span)).collect()
    } else {
        curve.fitted(&spans, tolerance)
    })
}

impl Nurbs {
    /// De Boor's recurrence in a span, with its own argument for each stage.
    fn blossom(&self, span: usize, argument: impl Fn(usize) -> f64) -> Vec2 {
        let mut row = [(Vec2::ZERO, 0.0); MAX_DEGREE + 1];
        row[..=self.degree].copy_from_slice(&self.controls[span - self.degree..=span]);
        for stage in 1..=self.degree {
            for j in (stage..=self.degree).rev() {
                let (low, high) = (self.knots[span + j - self.degree], self.knots[span + j + 1 - stage]);
                let share = (argument(stage) - low) / (high - low);
                row[j] = (row[j - 1].0.lerp(row[j].0, share), row[j - 1].1 + share * (row[j].1 - row[j - 1].1));
            }
        }
        row[self.degree].0 / row[self.degree].1
    }

    /// A span's Bézier point with this index.
    fn bezier(&self, span: usize, index: usize) -> Vec2 {
        self.blossom(span, |stage| self.knots[span + usize::from(stage <= index)])
    }

    fn exact(&self, span: usize) -> Segment {
        let point = |index: usize| self.bezier(span, index);
        match self.degree {
            1 => Segment::Line([point(0), point(1)]),
            2 => Segment::Cubic([
                point(0),
                point(0).lerp(point(1), 2.0 / 3.0),
                point(2).lerp(point(1), 2.0 / 3.0),
                point(2),
            ]),
            _ => Segment::Cubic([0, 1, 2, 3].map(point)),
        }
    }

    /// One smooth fit for each run of spans that meet without a corner.
    fn fitted(&self, spans: &[usize], tolerance: f64) -> Vec<Segment> {
        let leaving = |span: usize| self.bezier(span, 1) - self.bezier(span, 0);
        let arriving = |span: usize| self.bezier(span, self.degree) - self.bezier(span, self.degree - 1);
        let is_smooth = |before: usize, after: usize| turn(arriving(before), leaving(after)).abs() < 1e-4;
        let per_span = (4000 / spans.len().max(1)).clamp(8, 128);
        let mut segments = Vec::new();
        for run in spans.chunk_by(|&before, &after| is_smooth(before, after)) {
            let (first, last) = (run[0], run[run.len() - 1]);
            let within = |&span: &usize| {
                let step = (self.knots[span + 1] - self.knots[span]) / per_span as f64;
                (0..per_span).map(move |i| self.blossom(span, |_| self.knots[span] + step * i as f64))
            };
            let mut points: Vec<Vec2> = run.iter().flat_map(within).chain([self.bezier(last, self.degree)]).collect();
            points.dedup();
            let closes = (points[points.len() - 1] - points[0]).length() <= 1e-3 * tolerance && is_smooth(last, first);
            segments.extend(smooth_curve(&points, closes, [leaving(first), arriving(last)], tolerance));
        }
        segments
    }
}

/// The curve through a spline's fit points: the cubic in chord length, natural at ends that have no given tangent.
fn through(mut points: Vec<Vec2>, is_closed: bool, given: [Option<Vec2>; 2]) -> Vec<Segment> {
    points.extend(points.first().copied().filter(|_| is_closed));
    points.dedup();
    let lengths: Vec<f64> = points.windows(2).map(|pair| (pair[1] - pair[0]).length()).collect();
    let Some(last) = lengths.len().checked_sub(1) else { return Vec::new() };
    let slope = |i: usize| (points[i + 1] - points[i]) / lengths[i];
    let mut tangents = vec![Vec2::ZERO; points.len()];
    // The diagonal of these equations is twice the rest of each row, so every sweep at least halves the error.
    for _ in 0..56 {
        for i in 0..points.len() {
            let before = i.checked_sub(1).or(is_closed.then_some(last));
            let after = Some(i).filter(|&i| i <= last).or(is_closed.then_some(0));
            let behind = before.map(|k| (slope(k) * 3.0 - tangents[k], 1.0 / lengths[k]));
            let ahead = after.map(|k| (slope(k) * 3.0 - tangents[k + 1], 1.0 / lengths[k]));
            let sides = behind.into_iter().chain(ahead);
            let (sum, weights) =
                sides.fold((Vec2::ZERO, 0.0), |(sum, weights), (pull, w)| (sum + pull * w, weights + w));
            let fixed = if before.is_none() { given[0] } else { given[1].filter(|_| after.is_none()) };
            tangents[i] = fixed.unwrap_or(sum / (2.0 * weights));
        }
    }
    let cubic = |i: usize| {
        let third = lengths[i] / 3.0;
        Segment::Cubic([
            points[i],
            points[i] + tangents[i] * third,
            points[i + 1] - tangents[i + 1] * third,
            points[i + 1],
        ])
    };
    (0..=last).map(cubic).collect()
}
