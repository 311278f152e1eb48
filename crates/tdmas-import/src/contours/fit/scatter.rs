//! How far the points of a sampled outline stray from the curve that they stand for.

use kurbo::Vec2;

use crate::contours::piece::turn;
use crate::rounding::quantile;

/// Even exact points are fitted only to this share of the outline's size.
pub(super) const FINEST: f64 = 2e-7;
/// Rounding coarser than this share of the size must show in the points to be believed, since a polygon in whole
/// millimetres is exact.
const CREDIBLE_ROUNDING: f64 = 2e-3;
/// Rounding coarser than this share is never believed.
const COARSEST_ROUNDING: f64 = 0.02;
/// Random scatter with a standard deviation above this share of the size is part of the shape.
const COARSEST_NOISE: f64 = 3e-3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Scatter {
    /// The most that a point is off the curve.
    pub(super) largest: f64,
    /// The standard deviation.
    pub(super) usual: f64,
    /// Whether it makes the line through the points zigzag, so that neighbours say little about direction.
    pub(super) is_visible: bool,
    /// How far points may be from a straight line that replaces them.
    pub(super) straightness: f64,
}

impl Scatter {
    /// For points that are exact, to be fitted within `tolerance`.
    pub(super) fn exact(tolerance: f64) -> Self {
        Self { largest: tolerance, usual: tolerance, is_visible: false, straightness: tolerance }
    }

    /// Of distinct `points` on an outline of this `size`, whose coordinates may be rounded to a `step`.
    pub(super) fn of(points: &[Vec2], step: f64, size: f64) -> Self {
        let floor = FINEST * size;
        let bends: Vec<Bend> = points.windows(3).map(Bend::of).collect();
        let zigzags = step <= COARSEST_ROUNDING * size && zigzags(&bends, step);
        let is_rounded = zigzags || step <= CREDIBLE_ROUNDING * size && points.len() >= 16 || step <= 1e-5 * size;
        let step = if is_rounded { step } else { 0.0 };
        let noise = scribble_deviation(points, &bends)
            .or_else(|| random_deviation(&bends))
            .filter(|&noise| noise > 0.6 * step + floor && noise <= COARSEST_NOISE * size);
        let (largest, usual) = match noise {
            Some(noise) => (noise * ((2.0 * (points.len() as f64).ln()).sqrt() + 1.0), 1.15 * noise),
            // Rounding moves a point by up to 0.71 steps, and the fit needs a little room of its own.
            None => (0.85 * step, step / 12.0_f64.sqrt()),
        };
        let is_visible = zigzags || noise.is_some();
        let straightness = floor + if is_visible { 1.8 * largest } else { (1.8 * largest).min(1e-4 * size) };
        Self { largest: largest + floor, usual: usual + floor, is_visible, straightness }
    }
}

/// Three points in a row.
struct Bend {
    lengths: [f64; 2],
    turn: f64,
    /// How far the middle one is from the line through the others, with the sign of the turn.
    offset: f64,
}

impl Bend {
    fn of(points: &[Vec2]) -> Self {
        let (before, after) = (points[1] - points[0], points[2] - points[1]);
        let lengths = [before.length(), after.length()];
        let offset = before.cross(after) / (before + after).length().max(0.5 * (lengths[0] + lengths[1]));
        Self { lengths, turn: turn(before, after), offset }
    }

    fn curvature(&self) -> f64 {
        2.0 * self.offset / (self.lengths[0] * self.lengths[1])
    }
}

/// Whether many bends are of the size of the rounding and go left and right in turn.
fn zigzags(bends: &[Bend], step: f64) -> bool {
    // A right angle is rounding only as one stair of a staircase.
    let is_small = |bend: &Bend| {
        bend.offset.abs() <= 1.5 * step
            && (bend.turn.abs() < 1.0 || bend.lengths.iter().all(|&side| side <= 3.0 * step))
    };
    let bent: Vec<&Bend> = bends.iter().filter(|bend| bend.offset.abs() > 1e-4 * step).collect();
    let reversals =
        bent.windows(2).filter(|pair| pair[0].turn * pair[1].turn < 0.0 && pair.iter().all(|b| is_small(b)));
    bends.len() >= 22 && reversals.count() >= (bends.len() / 50).max(6)
}

/// The standard deviation of scatter that is as wide as the points are apart, so that the line through them doubles
/// back. The points' second differences are then scatter alone, with a median length of √(12 ln 2) deviations.
fn scribble_deviation(points: &[Vec2], bends: &[Bend]) -> Option<f64> {
    let doubling_back = bends.iter().filter(|bend| bend.turn.abs() > 1.7).count();
    let mut sizes: Vec<f64> = points.windows(3).map(|row| (row[0] + row[2] - row[1] * 2.0).length()).collect();
    let (low, median) = (quantile(&mut sizes, 0.2), quantile(&mut sizes, 0.5));
    let is_random = bends.len() >= 200 && 8 * doubling_back >= bends.len() && low < 0.75 * median;
    is_random.then_some(median / (12.0 * std::f64::consts::LN_2).sqrt())
}

/// The standard deviation of random scatter, from how each bend differs from what its neighbours' curvatures imply.
/// For evenly spaced points that is a quarter of a fourth difference, whose norm is √70.
fn random_deviation(bends: &[Bend]) -> Option<f64> {
    let surprise = |row: &[Bend]| {
        let [before, after] = row[1].lengths;
        let (behind, ahead) = (row[0].lengths[0] + before + after, before + after + row[2].lengths[1]);
        let expected = (row[0].curvature() * ahead + row[2].curvature() * behind) / (behind + ahead);
        row[1].offset - expected * before * after / 2.0
    };
    let surprises: Vec<f64> = bends.windows(3).map(surprise).collect();
    let reversals = surprises.windows(2).filter(|pair| pair[0] * pair[1] < 0.0).count();
    let mut sizes: Vec<f64> = surprises.iter().map(|surprise| surprise.abs()).collect();
    let (low, median) = (quantile(&mut sizes, 0.2), quantile(&mut sizes, 0.5));
    // The teeth of a gear reverse as well, but they are all of one size.
    let is_random = sizes.len() >= 36 && 5 * reversals >= 3 * sizes.len() && low < 0.75 * median;
    is_random.then_some(median / 0.6745 * 4.0 / 70.0_f64.sqrt())
}
