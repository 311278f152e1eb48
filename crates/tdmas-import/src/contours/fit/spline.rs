//! A cubic spline with continuous curvature through scattered points, by least squares on as few knots as will do.

use kurbo::Vec2;
use tdmas_geom::Segment;

use super::scatter::Scatter;
use super::skyline::Skyline;
use crate::contours::piece::{distance_to_chord, turn};

const MOST_ROUNDS: usize = 60;
const MOST_KNOTS: usize = 4000;
/// Each round splits the spans whose misfit is at least this share of the worst, which pollutes its neighbours.
const SPLIT_SHARE: f64 = 0.25;

/// How a spline ends.
#[derive(Debug, Clone, Copy)]
pub(super) enum Ends {
    /// The last point is the first, and the spline is smooth there too.
    Periodic,
    /// At the first and last points, and along these unit vectors where they are given.
    Pinned([Option<Vec2>; 2]),
}

pub(super) struct Spline {
    pub(super) cubics: Vec<Segment>,
    /// The largest distance of a point from the spline.
    pub(super) distance: f64,
    /// The largest distance of the spline from the middle of an edge between two points.
    pub(super) bulge: f64,
}

/// Fits at least five points. `None` if they admit no sensible spline.
pub(super) fn fit(points: &[Vec2], ends: Ends, scatter: &Scatter) -> Option<Spline> {
    let data = Data::new(points, ends, scatter)?;
    let last = data.points.len() - 1;
    let mut knots: Vec<usize> = match ends {
        Ends::Periodic => (0..=8.min(last)).map(|i| i * last / 8.min(last)).collect(),
        Ends::Pinned(_) => vec![0, last],
    };
    for round in 1.. {
        let cubics = data.least_squares(&knots)?;
        let misfits: Vec<Misfit> =
            knots.windows(2).zip(&cubics).map(|(span, cubic)| data.misfit(span, cubic, scatter)).collect();
        let added = data.further_knots(&knots, &misfits);
        if added.is_empty() || round == MOST_ROUNDS || knots.len() + added.len() > MOST_KNOTS {
            let distance = misfits.iter().map(|misfit| misfit.distance).fold(0.0, f64::max);
            let bulge = data.bulge(&knots, &cubics, scatter).filter(|_| distance <= 4.0 * scatter.largest)?;
            return Some(Spline { cubics, distance, bulge });
        }
        knots.extend(added);
        knots.sort_unstable();
        knots.dedup();
    }
    None
}

struct Misfit {
    distance: f64,
    /// Above 1 if scatter does not explain it.
    excess: f64,
}

/// Points with strictly ascending parameters, which are close to arc lengths.
struct Data {
    points: Vec<Vec2>,
    parameters: Vec<f64>,
    ends: Ends,
}

impl Data {
    fn new(points: &[Vec2], ends: Ends, scatter: &Scatter) -> Option<Self> {
        // Length is measured between anchors that are well apart, since a zigzag would inflate it.
        let least = if scatter.is_visible { 12.0 * scatter.largest } else { 0.0 };
        let last = points.len() - 1;
        let mut anchors = vec![0];
        for index in 1..last {
            let is_apart = |other: usize| (points[index] - points[other]).length() > least;
            if is_apart(anchors[anchors.len() - 1]) && (is_apart(last) || 2 * index < last) {
                anchors.push(index);
            }
        }
        anchors.push(last);
        let chords: Vec<Vec2> = anchors.windows(2).map(|pair| points[pair[1]] - points[pair[0]]).collect();
        let curvature = |before: usize, after: usize| {
            let [before, after] = [chords[before % chords.len()], chords[after % chords.len()]];
            2.0 * turn(before, after).abs() / (before.length() + after.length())
        };
        let (mut placed, mut length) = (Vec::with_capacity(points.len()), 0.0);
        for (k, (pair, chord)) in anchors.windows(2).zip(&chords).enumerate() {
            // An arc that turns by θ is longer than its chord by θ²/24.
            let bends = [(k > 0).then(|| curvature(k - 1, k)), (k + 1 < chords.len()).then(|| curvature(k, k + 1))];
            let angle = (bends.into_iter().flatten().reduce(f64::midpoint).unwrap_or(0.0) * chord.length()).min(1.0);
            let arc = chord.length() * (1.0 + angle * angle / 24.0);
            let share = |point: Vec2| (point - points[pair[0]]).dot(*chord) / chord.length_squared();
            placed.extend(points[pair[0]..pair[1]].iter().map(|&point| (length + arc * share(point), point)));
            length += arc;
        }
        let near = 1e-9 * length;
        placed.retain(|&(parameter, _)| parameter > near && parameter < length - near);
        placed.sort_by(|a, b| a.0.total_cmp(&b.0));
        placed.dedup_by(|later, earlier| later.0 - earlier.0 <= near);
        let (parameters, points): (Vec<_>, Vec<_>) =
            [(0.0, points[0])].into_iter().chain(placed).chain([(length, points[last])]).unzip();
        (points.len() >= 5).then_some(Self { points, parameters, ends })
    }

    /// The best spline with knots at these points, as one cubic for each span.
    fn least_squares(&self, knots: &[usize]) -> Option<Vec<Segment>> {
        let spans = knots.len() - 1;
        let (origin, length) = (self.points[0], self.parameters[self.parameters.len() - 1]);
        let knot = |i: isize| match self.ends {
            Ends::Periodic => {
                self.parameters[knots[i.rem_euclid(spans as isize) as usize]]
                    + length * i.div_euclid(spans as isize) as f64
            }
            Ends::Pinned(_) => self.parameters[knots[i.clamp(0, spans as isize) as usize]],
        };
        // The six knots around a span decide its four basis functions.
        let around = |span: usize| [-2, -1, 0, 1, 2, 3].map(|offset| knot(span as isize + offset));
        let count = if matches!(self.ends, Ends::Periodic) { spans } else { spans + 3 };
        let mut fixed = vec![None; count];
        if let Ends::Pinned([leaving, arriving]) = self.ends {
            let end = self.points[self.points.len() - 1] - origin;
            (fixed[0], fixed[count - 1]) = (Some(Vec2::ZERO), Some(end));
            fixed[1] = leaving.map(|direction| direction * (knot(1) / 3.0));
            fixed[count - 2] = arriving.map(|direction| end - direction * ((length - knot(spans as isize - 1)) / 3.0));
        }
        let mut normal = Skyline::new(count, matches!(self.ends, Ends::Periodic));
        let mut controls = vec![Vec2::ZERO; count];
        for (span, pair) in knots.windows(2).enumerate() {
            let (around, columns) = (around(span), [0, 1, 2, 3].map(|k| (span + k) % count));
            let mut products = [[0.0; 4]; 4];
            for index in pair[0]..pair[1] {
                let weights = blossom(&around, [self.parameters[index]; 3]);
                for (k, weight) in weights.iter().enumerate() {
                    controls[columns[k]] += (self.points[index] - origin) * *weight;
                    products[k].iter_mut().zip(weights).for_each(|(sum, other)| *sum += weight * other);
                }
            }
            for (row, column) in (0..4).flat_map(|row| (0..4).map(move |column| (row, column))) {
                match (fixed[columns[row]], fixed[columns[column]]) {
                    (None, None) => normal.add(columns[row], columns[column], products[row][column]),
                    (None, Some(known)) => controls[columns[row]] -= known * products[row][column],
                    (Some(_), _) => {}
                }
            }
        }
        for (index, known) in fixed.iter().enumerate().filter_map(|(index, known)| Some((index, (*known)?))) {
            normal.add(index, index, 1.0);
            controls[index] = known;
        }
        normal.solve(&mut controls)?;
        let cubic = |span: usize| {
            let around = around(span);
            let [from, to] = [around[2], around[3]];
            Segment::Cubic([[from; 3], [from, from, to], [from, to, to], [to; 3]].map(|arguments| {
                let weights = blossom(&around, arguments);
                (0..4).fold(Vec2::ZERO, |sum, k| sum + controls[(span + k) % count] * weights[k]) + origin
            }))
        };
        Some((0..spans).map(cubic).collect())
    }

    fn misfit(&self, span: &[usize], cubic: &Segment, scatter: &Scatter) -> Misfit {
        let (start, end) = (self.parameters[span[0]], self.parameters[span[1]]);
        let length = self.parameters[self.parameters.len() - 1];
        let (mut distance, mut largest, mut squares) = (0.0_f64, 0.0_f64, 0.0);
        for index in span[0]..=span[1] {
            let parameter = self.parameters[index];
            let gap = distance_near(cubic, (parameter - start) / (end - start), self.points[index]);
            // A pinned end is itself off the curve, and takes its surroundings with it.
            let is_near_pin =
                matches!(self.ends, Ends::Pinned(_)) && parameter.min(length - parameter) < 40.0 * scatter.largest;
            let counted = if is_near_pin { gap / 2.0 } else { gap };
            (distance, largest) = (distance.max(gap), largest.max(counted));
            squares += counted * counted;
        }
        let count = (span[1] + 1 - span[0]) as f64;
        let expected = scatter.usual * (1.4 + 3.0 / count.sqrt()).sqrt();
        Misfit { distance, excess: (largest / scatter.largest).max((squares / count).sqrt() / expected) }
    }

    /// The middles of the spans that fit worst, or of the nearest ones that still have a point to spare.
    fn further_knots(&self, knots: &[usize], misfits: &[Misfit]) -> Vec<usize> {
        let (spans, last) = (misfits.len() as isize, self.points.len() - 1);
        // With no knot next to a free end, there are never more unknowns than points.
        let [lowest, highest] = match self.ends {
            Ends::Pinned([leaving, arriving]) => {
                [1 + usize::from(leaving.is_none()), last - 1 - usize::from(arriving.is_none())]
            }
            Ends::Periodic => [1, last - 1],
        };
        let middle = |span: isize| {
            let span =
                if matches!(self.ends, Ends::Periodic) { span.rem_euclid(spans) } else { span.clamp(0, spans - 1) };
            let (from, to) = (knots[span as usize], knots[span as usize + 1]);
            Some(from.midpoint(to).clamp(lowest, highest)).filter(|&middle| from < middle && middle < to)
        };
        let remedy = |span: isize| {
            let mut rings = (0..6).map(|reach| [middle(span - reach), middle(span + reach)]);
            rings.find(|ring| ring.iter().any(Option::is_some))
        };
        let failing = misfits.iter().zip(0..).filter(|(misfit, _)| misfit.excess > 1.0);
        let remedies: Vec<_> = failing.filter_map(|(misfit, span)| Some((misfit.excess, remedy(span)?))).collect();
        let worst = remedies.iter().map(|(excess, _)| *excess).fold(0.0, f64::max);
        remedies
            .into_iter()
            .filter(|(excess, _)| *excess >= SPLIT_SHARE * worst)
            .flat_map(|(_, ring)| ring)
            .flatten()
            .collect()
    }

    /// How far the spline leaves the edges between the points. `None` if it swings out further than a curve could.
    fn bulge(&self, knots: &[usize], cubics: &[Segment], scatter: &Scatter) -> Option<f64> {
        let mut largest: f64 = 0.0;
        for (span, cubic) in knots.windows(2).zip(cubics) {
            let (start, end) = (self.parameters[span[0]], self.parameters[span[1]]);
            for index in span[0]..span[1] {
                let middle = (self.parameters[index].midpoint(self.parameters[index + 1]) - start) / (end - start);
                let edge = [self.points[index], self.points[index + 1]];
                let bulge = distance_to_chord(cubic.jet(middle).position, edge);
                if !(bulge <= 0.25 * (edge[1] - edge[0]).length() + 4.0 * scatter.largest) {
                    return None;
                }
                largest = largest.max(bulge);
            }
        }
        Some(largest)
    }
}

/// The weights of a span's four control points in de Boor's recurrence, with one argument for each of its stages.
/// Three equal arguments give the basis functions there, and the span's ends in any mix give its Bézier points.
fn blossom(knots: &[f64; 6], arguments: [f64; 3]) -> [f64; 4] {
    let mut weights = [1.0, 0.0, 0.0, 0.0];
    for (stage, argument) in arguments.into_iter().enumerate() {
        let mut carried = 0.0;
        for k in 0..=stage {
            let (low, high) = (knots[2 + k - stage], knots[3 + k]);
            let share = weights[k] * (argument - low) / (high - low);
            weights[k] += carried - share;
            carried = share;
        }
        weights[stage + 1] = carried;
    }
    weights
}

/// The distance from `point` to a cubic, near the parameter `u`.
fn distance_near(cubic: &Segment, u: f64, point: Vec2) -> f64 {
    let guess = cubic.jet(u);
    let slide = (point - guess.position).dot(guess.velocity) / guess.velocity.length_squared();
    let foot = cubic.jet(u + slide.clamp(-0.5, 0.5));
    let offset = point - foot.position;
    // What is left along the curve counts a little, so that a spline far from its points cannot pass.
    (offset.cross(foot.velocity).abs() / foot.velocity.length()).max(0.3 * offset.length())
}
