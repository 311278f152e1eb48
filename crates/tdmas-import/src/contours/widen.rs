//! The outlines of polylines that have a width: the outer edge of a closed one, and the strip around an open one.

use std::f64::consts::TAU;

use kurbo::Vec2;
use tdmas_geom::Segment;

use super::layers::or_choose;
use super::piece::{Closure, Piece, Role, ends, meeting, place, size, turn};
use crate::Fault;

/// Edges that miss each other by less than this share of the width meet.
const SEAMLESS: f64 = 1e-4;
/// A corner that turns by more is cut off straight, since its mitre would be over four widths long.
const SHARPEST_MITRE: f64 = 151.0_f64.to_radians();
/// How many edges on the inner side of a corner may vanish in the width.
const SWALLOWED: usize = 24;
/// The angle of each cubic along a tapering arc, which makes it true to 1e-7 of the radius.
const TAPER_STEP: f64 = 0.075;

/// What a wide piece shows: loops, and open pieces for its stretches without a width.
pub(super) fn outlines(piece: &Piece) -> Result<Vec<Piece>, Fault> {
    let tiny = 1e-9 * size(piece.landmarks());
    let stretches = piece.segments.iter().zip(&piece.widths).map(|(&centre, &widths)| Stretch { centre, widths });
    let stretches: Vec<Stretch> =
        stretches.filter(|stretch| stretch.centre.jet(0.5).velocity.length() > tiny).collect();
    let like = |segments, closure, role| Piece {
        names: piece.names.clone(),
        role,
        ..Piece::new(segments, closure, piece.line)
    };
    let too_wide = |point: Vec2| {
        Fault::new(format!(
            "this polyline{} is too wide for its bend at {}; draw its outline with lines that have no width{}",
            piece.names,
            place(point),
            or_choose([&piece.names])
        ))
    };
    let is_closed = piece.closure == Closure::Closed || (piece.ends()[1] - piece.ends()[0]).length() <= tiny;
    if is_closed && !piece.is_straight() {
        let area = piece.area();
        let around = if area > 0.0 { stretches } else { reversed(&stretches) };
        // Four times the area over the perimeter is the diameter of a circle, and the side of a square.
        let widest = piece.widths.iter().flatten().fold(0.0, |widest: f64, &width| widest.max(width));
        let role = Role::Ring { is_hollow: 4.0 * area.abs() / piece.length() > 1.001 * widest };
        return Ok(vec![like(outer_edge(around).map_err(too_wide)?, Closure::Closed, role)]);
    }
    // A closed polyline of two points runs over itself.
    let count = if is_closed { stretches.len().div_ceil(2) } else { stretches.len() };
    let outline = |run: &[Stretch]| {
        if run[0].is_thin() {
            return Ok(like(run.iter().map(|stretch| stretch.centre).collect(), Closure::Open, Role::Outline));
        }
        Ok(like(strip(run).map_err(too_wide)?, Closure::Closed, Role::Strip))
    };
    stretches[..count].chunk_by(|a, b| a.is_thin() == b.is_thin()).map(outline).collect()
}

/// A segment of the centre line, with its width at each end.
#[derive(Clone, Copy)]
struct Stretch {
    centre: Segment,
    widths: [f64; 2],
}

fn reversed(stretches: &[Stretch]) -> Vec<Stretch> {
    let reverse = |&Stretch { centre, widths: [a, b] }: &Stretch| Stretch { centre: centre.reversed(), widths: [b, a] };
    stretches.iter().rev().map(reverse).collect()
}

impl Stretch {
    fn is_thin(&self) -> bool {
        self.widths == [0.0; 2]
    }

    /// The edge on its right. Only lines and circular arcs have widths. A failure gives its place.
    fn edge(&self) -> Result<Vec<Segment>, Vec2> {
        let halves = self.widths.map(|width| width / 2.0);
        match self.centre {
            _ if self.is_thin() => Ok(vec![self.centre]),
            Segment::Arc { center, axes, start, sweep } => {
                let radius = axes[0].length();
                let outward = (sweep * axes[0].cross(axes[1])).signum();
                let [first, last] = halves.map(|half| 1.0 + outward * half / radius);
                if first.min(last) < -SEAMLESS {
                    Err(self.centre.jet(0.5).position)
                } else if first.max(last) <= SEAMLESS {
                    Ok(vec![Segment::Line([center; 2])])
                } else if first == last {
                    Ok(vec![Segment::Arc { center, axes: axes.map(|axis| axis * first), start, sweep }])
                } else {
                    Ok(self.spiral(center, [first, last], (sweep.abs() / TAPER_STEP).ceil().max(2.0)))
                }
            }
            _ => {
                let [from, to] = ends(&self.centre);
                let right = -(to - from).normalize().turn_90();
                Ok(vec![Segment::Line([from + right * halves[0], to + right * halves[1]])])
            }
        }
    }

    /// The arc with its radius scaled by a factor that changes evenly, as `count` Hermite cubics.
    fn spiral(&self, center: Vec2, [first, last]: [f64; 2], count: f64) -> Vec<Segment> {
        let knot = |i: u32| {
            let u = f64::from(i) / count;
            let (jet, factor) = (self.centre.jet(u), first + (last - first) * u);
            let radial = jet.position - center;
            (center + radial * factor, (jet.velocity * factor + radial * (last - first)) / (3.0 * count))
        };
        let cubic = |i: u32| {
            let ((from, leaving), (to, arriving)) = (knot(i), knot(i + 1));
            Segment::Cubic([from, from + leaving, to - arriving, to])
        };
        (0..count as u32).map(cubic).collect()
    }
}

/// A part of a segment, between two values of its parameter. A line's may lie beyond its ends.
#[derive(Clone, Copy)]
struct Edge {
    whole: Segment,
    range: [f64; 2],
}

impl Edge {
    fn new(whole: Segment) -> Self {
        Self { whole, range: [0.0, 1.0] }
    }

    fn segment(&self) -> Segment {
        let [from, to] = self.range;
        let (first, last) = (self.whole.jet(from), self.whole.jet(to));
        match self.whole {
            _ if self.range == [0.0, 1.0] => self.whole,
            Segment::Arc { center, axes, start, sweep } => {
                Segment::Arc { center, axes, start: start + sweep * from, sweep: sweep * (to - from) }
            }
            Segment::Line(_) => Segment::Line([first.position, last.position]),
            _ => {
                let [leaving, arriving] = [first, last].map(|jet| jet.velocity * ((to - from) / 3.0));
                Segment::Cubic([first.position, first.position + leaving, last.position - arriving, last.position])
            }
        }
    }

    /// The parameters at which it crosses the `next`, by Newton's method from the ends at which the two should meet.
    fn crossing(&self, next: &Self) -> Option<[f64; 2]> {
        let [mut u, mut v] = [self.range[1], next.range[0]];
        for _ in 0..30 {
            let (a, b) = (self.whole.jet(u), next.whole.jet(v));
            let [du, dv] = meeting([a.position, a.velocity], [b.position, b.velocity])?;
            (u, v) = (u + du, v + dv);
            if du.abs().max(dv.abs()) < 1e-9 {
                let holds = |[from, to]: [f64; 2], t: f64| (from - 1e-9..=to + 1e-9).contains(&t);
                return (holds(self.range, u) && holds(next.range, v)).then_some([u, v]);
            }
        }
        None
    }
}

/// The edge on the right of consecutive stretches, mitred outside each corner and cut short inside it.
fn right_side(stretches: &[Stretch]) -> Result<Vec<Edge>, Vec2> {
    // Each edge, and for the first of each stretch the stretch's place.
    let mut pending: Vec<(Edge, Option<usize>)> = Vec::new();
    for (index, stretch) in stretches.iter().enumerate() {
        pending.extend(stretch.edge()?.into_iter().enumerate().map(|(i, s)| (Edge::new(s), (i == 0).then_some(index))));
    }
    pending.reverse();
    let mut side: Vec<Edge> = Vec::new();
    while let Some((mut next, begun)) = pending.pop() {
        if let (Some(last), Some(index @ 1..)) = (side.len().checked_sub(1), begun) {
            let (before, after) = (stretches[index - 1], stretches[index]);
            let (end, start) = (side[last].whole.jet(1.0), next.whole.jet(0.0));
            let bend = turn(before.centre.jet(1.0).velocity, after.centre.jet(0.0).velocity);
            let (width, step) = (before.widths[1].max(after.widths[0]), (before.widths[1] - after.widths[0]).abs());
            // Loose pieces may have a gap between their centre lines too.
            let slack = SEAMLESS * width + (ends(&before.centre)[1] - ends(&after.centre)[0]).length();
            let is_even = step <= SEAMLESS * width;
            let mitre = meeting([end.position, end.velocity], [start.position, start.velocity])
                .filter(|&[ahead, behind]| is_even && bend < SHARPEST_MITRE && ahead > 0.0 && behind < 0.0);
            if (start.position - end.position).length() <= slack {
                // The fit closes what gap there is.
            } else if let Some((back, onward, [u, v])) = (bend < 0.0 || !is_even)
                .then(|| inner_crossing(&side, &next, &pending, if is_even { SWALLOWED } else { 1 }))
                .flatten()
            {
                side.truncate(last + 1 - back);
                side[last - back].range[1] = u;
                next = pending.drain(pending.len() - onward..).next().map_or(next, |(edge, _)| edge);
                next.range[0] = v;
            } else if bend < 0.0 && is_even {
                return Err(ends(&after.centre)[0]);
            } else if let Some([ahead, behind]) = mitre {
                let tip = end.position + end.velocity * ahead;
                match side[last].whole {
                    Segment::Line(_) => side[last].range[1] = 1.0 + ahead,
                    _ => side.push(Edge::new(Segment::Line([end.position, tip]))),
                }
                match next.whole {
                    Segment::Line(_) => next.range[0] = behind,
                    _ => side.push(Edge::new(Segment::Line([tip, start.position]))),
                }
            } else {
                side.push(Edge::new(Segment::Line([end.position, start.position])));
            }
        }
        side.push(next);
    }
    Ok(side)
}

/// The nearest crossing inside a corner: how many edges vanish before it and after it, and its parameters.
fn inner_crossing(
    side: &[Edge],
    next: &Edge,
    pending: &[(Edge, Option<usize>)],
    limit: usize,
) -> Option<(usize, usize, [f64; 2])> {
    (0..limit).flat_map(|lost| (0..=lost).map(move |back| (back, lost - back))).find_map(|(back, onward)| {
        let earlier = side.iter().rev().nth(back)?;
        let later = if onward == 0 { next } else { &pending.iter().rev().nth(onward - 1)?.0 };
        Some((back, onward, earlier.crossing(later)?))
    })
}

/// The right side of a counter-clockwise loop.
fn outer_edge(mut around: Vec<Stretch>) -> Result<Vec<Segment>, Vec2> {
    // The longest stretch is the least likely to vanish in a corner. It is met twice, once for each of its ends.
    let length = |i: &usize| around[*i].centre.jet(0.5).velocity.length();
    let Some(longest) = (0..around.len()).max_by(|a, b| length(a).total_cmp(&length(b))) else { return Ok(Vec::new()) };
    around.rotate_left(longest);
    around.push(around[0]);
    let (mut side, twice) = (right_side(&around)?, around[0].edge()?);
    // One of its edges survives at both ends, and there the loop closes.
    let shared = twice.iter().find_map(|whole| {
        let is_it = |edge: &Edge| edge.whole == *whole;
        Some((side.iter().position(is_it)?, side.iter().rposition(is_it)?)).filter(|(first, last)| first < last)
    });
    let (first, last) = shared.ok_or(ends(&around[0].centre)[0])?;
    side[first].range[0] = side[last].range[0];
    if side[first].range[0] > side[first].range[1] {
        return Err(ends(&around[0].centre)[0]);
    }
    let segments: Vec<Segment> = side[first..last].iter().map(Edge::segment).collect();
    Ok(whole_circle(&segments).map_or(segments, |circle| vec![circle]))
}

/// The circle that a loop's segments are all arcs of, as those of a `DONUT` are.
fn whole_circle(segments: &[Segment]) -> Option<Segment> {
    let Segment::Arc { center, axes: [radial, second], .. } = *segments.first()? else { return None };
    let radius = radial.length();
    let is_on_it = |segment: &Segment| match *segment {
        Segment::Arc { center: own, axes, .. } => {
            let misses = [(own - center).length(), axes[0].length() - radius, axes[1].length() - radius];
            misses.iter().all(|miss| miss.abs() <= 1e-9 * radius)
        }
        _ => false,
    };
    (segments.iter().all(is_on_it) && radial.dot(second).abs() <= 1e-9 * radius * radius).then_some(Segment::Arc {
        center,
        axes: [radial, radial.turn_90()],
        start: 0.0,
        sweep: TAU,
    })
}

/// Out along the right side, back along the left, and straight across both ends.
fn strip(stretches: &[Stretch]) -> Result<Vec<Segment>, Vec2> {
    let [out, back] = [right_side(stretches)?, right_side(&reversed(stretches))?]
        .map(|side| side.iter().map(Edge::segment).collect::<Vec<_>>());
    let across = |from: &[Segment], to: &[Segment]| Segment::Line([ends(&from[from.len() - 1])[1], ends(&to[0])[0]]);
    Ok([&out[..], &[across(&out, &back)], &back[..], &[across(&back, &out)]].concat())
}
