//! Which vertices of a sampled outline are true corners, and which of its edges are truly straight.

use std::f64::consts::PI;

use super::skeleton::Skeleton;

const DEGREE: f64 = PI / 180.0;
/// A vertex that turns by this much is a corner, unless it is part of a nose. So a regular polygon of up to twelve
/// sides stays one.
const SHARP: f64 = 28.0 * DEGREE;
/// No vertex of a nose turns by more.
const SHARPEST_NOSE: f64 = 110.0 * DEGREE;
/// The most sharp vertices in a nose.
const LONGEST_NOSE: usize = 5;
/// A vertex that turns by less is never a corner.
const SLIGHTEST: f64 = 1.5 * DEGREE;
/// A vertex is a corner if it bends this many times more than its neighbours lead one to expect.
const SPIKE: f64 = 2.2;
/// Along a smooth curve, the bending grows from one vertex to the next by at most this factor.
const FASTEST_GROWTH: f64 = 3.0;

/// A finely sampled nose has this many gentle vertices on each side of its tip within `NOSE_REACH` of the perimeter.
const FINE_NOSE: usize = 3;
const NOSE_REACH: f64 = 0.012;
/// No vertex of a finely sampled nose turns by more.
const SHARPEST_FINE_NOSE: f64 = 45.0 * DEGREE;

/// What the outline does at a vertex.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Vertex {
    Smooth,
    Corner,
    /// A straight edge ends here, and the curve on the other side leaves along it.
    Tangent,
}

/// By the user's rule: every turn above `angle` is a corner.
pub(super) fn by_angle(skeleton: &Skeleton, angle: f64) -> Vec<Vertex> {
    let is_corner = |i: usize| skeleton.is_end(i) || skeleton.turn_range(i)[0] > angle;
    let mut kinds: Vec<_> =
        (0..skeleton.count()).map(|i| if is_corner(i) { Vertex::Corner } else { Vertex::Smooth }).collect();
    mark_straight_edges(skeleton, &mut kinds);
    kinds
}

pub(super) fn detect(skeleton: &Skeleton) -> Vec<Vertex> {
    let count = skeleton.count();
    let is_sharp = |i: usize| skeleton.is_end(i) || skeleton.turn_range(i)[0] >= SHARP;
    let mut kinds: Vec<_> = (0..count).map(|i| if is_sharp(i) { Vertex::Corner } else { Vertex::Smooth }).collect();
    let run_from = |first: usize| (0..).map_while(move |step| skeleton.after(first, step));
    for first in (0..count).filter(|&i| is_sharp(i) && skeleton.after(i, -1).is_some_and(|before| !is_sharp(before))) {
        let cluster: Vec<usize> = run_from(first).take_while(|&i| is_sharp(i)).take(LONGEST_NOSE + 1).collect();
        if is_nose(skeleton, &cluster) {
            cluster.iter().for_each(|&i| kinds[i] = Vertex::Smooth);
        }
    }
    // Corners come in pairs at a blunt edge and in threes at a bevel, where each hides the other's spike.
    for length in 1..=3.min(count / 3) {
        let stands_out = |&first: &usize| skeleton.turn_range(first)[0] >= SLIGHTEST && kinds[first] == Vertex::Smooth;
        let clusters = (0..count).filter(stands_out).map(|first| run_from(first).take(length).collect::<Vec<_>>());
        let spikes: Vec<usize> = clusters.filter(|cluster| is_spike(skeleton, &kinds, cluster)).flatten().collect();
        spikes.into_iter().for_each(|i| kinds[i] = Vertex::Corner);
    }
    let reach = NOSE_REACH * skeleton.lengths.iter().sum::<f64>();
    for (i, kind) in kinds.iter_mut().enumerate() {
        if *kind == Vertex::Corner && is_in_fine_nose(skeleton, i, reach) {
            *kind = Vertex::Smooth;
        }
    }
    mark_straight_edges(skeleton, &mut kinds);
    kinds
}

/// Whether sharp vertices are the tip of a smooth curve that is sampled coarsely, as at the nose of an airfoil: on
/// both sides the outline bends the same way, and ever less.
fn is_nose(skeleton: &Skeleton, cluster: &[usize]) -> bool {
    let sign = skeleton.turns[cluster[0]].signum();
    let is_even = |i: usize| match (skeleton.edge(i, -1), skeleton.edge(i, 1)) {
        (Some(before), Some(after)) => before.max(after) <= 5.0 * before.min(after),
        _ => false,
    };
    let is_mild = |&i: &usize| (0.0..=SHARPEST_NOSE).contains(&(sign * skeleton.turns[i])) && is_even(i);
    // How many times more than expected the cluster's outermost vertex turns.
    let surprise = |outermost: usize, side: isize| {
        let [near, far] = [skeleton.after(outermost, side)?, skeleton.after(outermost, 2 * side)?];
        let doubt = |i: usize| if skeleton.is_thinned { skeleton.doubts[i] / 4.0 } else { 0.0 };
        let most = sign * skeleton.turns[near] + doubt(near);
        let growth = (skeleton.turns[near].abs() / (skeleton.turns[far].abs() + doubt(far))).clamp(1.0, FASTEST_GROWTH);
        let is_gentle = !skeleton.is_end(far) && skeleton.turn_range(far)[0] < SHARP;
        (most > 0.0 && is_gentle).then(|| skeleton.turn_range(outermost)[0] / (most * growth))
    };
    let sides = surprise(cluster[0], -1).zip(surprise(cluster[cluster.len() - 1], 1));
    let is_gradual = sides.is_some_and(|(a, b)| a.min(b) <= SPIKE && a.max(b) <= 2.0 * SPIKE);
    cluster.len() <= LONGEST_NOSE && skeleton.count() > 12 && cluster.iter().all(is_mild) && is_gradual
}

/// Whether a vertex is one of many that share a tight bend unevenly. Programs that interpolate an airfoil's two
/// surfaces apart leave such kinks at its nose: close by, the outline turns much further the same way on both sides.
fn is_in_fine_nose(skeleton: &Skeleton, vertex: usize, reach: f64) -> bool {
    /// Bounds the work for each vertex.
    const MOST_VERTICES: isize = 200;
    let own = skeleton.turns[vertex];
    let is_mild = |i: usize| !skeleton.is_end(i) && skeleton.turns[i].abs() <= SHARPEST_FINE_NOSE;
    let turn_beside = |side: isize| {
        let mut distance = 0.0;
        let near = (0..MOST_VERTICES).map_while(|step| {
            let from = skeleton.after(vertex, side * step)?;
            distance += skeleton.edge(from, side)?;
            skeleton.after(from, side).filter(|_| distance <= reach)
        });
        let near: Vec<usize> = near.collect();
        let turn = own.signum() * near.iter().map(|&i| skeleton.turns[i]).sum::<f64>();
        (near.len() >= FINE_NOSE && near.into_iter().all(is_mild)).then_some(turn)
    };
    let is_shared = |(before, after): (f64, f64)| {
        before.min(after) >= 2.0 * SLIGHTEST && before + after >= (2.0 * own.abs()).max(PI / 3.0)
    };
    is_mild(vertex) && turn_beside(-1).zip(turn_beside(1)).is_some_and(is_shared)
}

fn is_spike(skeleton: &Skeleton, kinds: &[Vertex], cluster: &[usize]) -> bool {
    let smooth_after = |i: usize, steps: isize| skeleton.after(i, steps).filter(|&j| kinds[j] == Vertex::Smooth);
    let expected = |outermost: usize, side: isize| {
        let near = smooth_after(outermost, side)?;
        // The spike is taken at its least, so the usual scatter is margin enough for its neighbours.
        let likely = (skeleton.turns[near].abs() + skeleton.doubts[near] / 4.0) / skeleton.share(near);
        let least = skeleton.curvature_range(near)[0];
        let growth = smooth_after(near, side).map_or(1.0, |far| least / skeleton.curvature_range(far)[1]);
        // A tight smooth bend often lies between two inflections, so a cluster must also outdo what is beyond them.
        let beyond =
            smooth_after(near, side).filter(|_| cluster.len() > 1).map_or(0.0, |far| skeleton.curvature_range(far)[0]);
        Some((likely * growth.clamp(1.0, FASTEST_GROWTH)).max(beyond) * cluster.len() as f64)
    };
    let sides = [expected(cluster[0], -1), expected(cluster[cluster.len() - 1], 1)];
    let Some(larger) = sides.into_iter().flatten().reduce(f64::max) else { return false };
    let expected_turn = |i: usize| match (cluster, sides, skeleton.edge(i, -1).zip(skeleton.edge(i, 1))) {
        // Each side's curvature acts over its own edge, and may reach as far again into a long edge opposite.
        ([_], [Some(behind), Some(ahead)], Some((before, after))) => {
            let shared = larger * before.min(after);
            (behind * before).max(shared).midpoint((ahead * after).max(shared))
        }
        _ => larger * skeleton.share(i),
    };
    cluster.iter().all(|&i| (SLIGHTEST.max(SPIKE * expected_turn(i))..SHARP).contains(&skeleton.turn_range(i)[0]))
}

/// What one end of an edge says about the edge being straight.
#[derive(Clone, Copy, PartialEq)]
enum Evidence {
    For,
    Neutral,
    Against,
}

/// Drawing programs divide curves finely and leave straight edges whole. A spline would bulge across such an edge.
fn mark_straight_edges(skeleton: &Skeleton, kinds: &mut [Vertex]) {
    let evidence = |vertex: usize, side: isize, length: f64| {
        let outward = (0..8).map_while(|step| skeleton.edge(skeleton.after(vertex, side * step)?, side));
        let (Vertex::Smooth, Some(next), Some(neighbour)) =
            (kinds[vertex], outward.clone().next(), skeleton.after(vertex, side))
        else {
            return Evidence::Neutral;
        };
        let continued = skeleton.curvature_range(neighbour)[0] * skeleton.share(vertex);
        let unbends = kinds[neighbour] == Vertex::Smooth && skeleton.turn_range(vertex)[1] < 0.45 * continued;
        if length >= 6.0 * outward.fold(0.0, f64::max) || length >= 2.5 * next && unbends {
            Evidence::For
        } else if skeleton.turn_range(vertex)[0] < 1e-4 && next >= length / 4.0 {
            Evidence::Neutral
        } else {
            Evidence::Against
        }
    };
    let mut marks = Vec::new();
    for (first, &length) in skeleton.lengths.iter().enumerate() {
        let Some(second) = skeleton.after(first, 1) else { continue };
        let ends = [(first, -1), (second, 1)];
        let found = ends.map(|(vertex, side)| evidence(vertex, side, length));
        let is_whole = skeleton.indices[first + 1] == skeleton.indices[first] + 1;
        if is_whole && found.contains(&Evidence::For) && !found.contains(&Evidence::Against) {
            marks.extend(ends.into_iter().filter(|&(vertex, _)| kinds[vertex] == Vertex::Smooth));
        }
    }
    for (vertex, side) in marks {
        // The first chord of a curve that leaves along the edge turns by half of one step of that curve.
        let step = skeleton.after(vertex, side).zip(skeleton.edge(vertex, side));
        let half_step = step.map_or(0.0, |(next, length)| skeleton.curvature_range(next)[1] * length / 2.0);
        let is_tangent = skeleton.turn_range(vertex)[0] <= 1.3 * half_step + 1e-4;
        kinds[vertex] = if is_tangent { Vertex::Tangent } else { Vertex::Corner };
    }
}

/// Whether these vertices in a row turn so erratically that they are a polygon's rather than a curve's.
pub(super) fn is_erratic(skeleton: &Skeleton, vertices: &[usize]) -> bool {
    let curvature = |i: usize| skeleton.turns[i] / skeleton.share(i);
    let mut surprises = 0.0;
    for row in vertices.windows(3) {
        let share = skeleton.share(row[1]);
        let expected = curvature(row[0]).midpoint(curvature(row[2])) * share;
        let doubt = row.iter().map(|&i| skeleton.doubts[i] / skeleton.share(i)).fold(0.0, f64::max) * 2.0 * share;
        let unexplained = (skeleton.turns[row[1]] - expected).abs() - doubt - SLIGHTEST / 3.0;
        let largest = row.iter().map(|&i| curvature(i).abs() * share).fold(f64::MIN_POSITIVE, f64::max);
        surprises += (unexplained / largest).clamp(0.0, 1.0);
    }
    // A few gentle turns in a row happen by chance in any jagged polygon, so they must be more regular.
    let usual_limit = if vertices.len() < 8 { 0.15 } else { 0.4 };
    surprises > usual_limit * vertices.len().saturating_sub(2) as f64
}
