//! The points of an outline that are far enough apart to tell its direction, and how it turns at each.

use kurbo::Vec2;

use super::scatter::Scatter;
use crate::contours::piece::{distance_to_chord, size, turn};

/// Scatter that is not visible cannot explain more of a turn than this, in radians.
const MOST_HIDDEN_DOUBT: f64 = 0.5;
/// Vertices further apart than this share of the size are never one, however coarse the table: they are a blunt tail.
const WIDEST_TWINS: f64 = 6e-4;

/// A closed chain ends with its first point again, and its last vertex is the one before that.
pub(super) struct Skeleton {
    /// Each vertex's index among the points, and then the last point's if the chain is closed.
    pub(super) indices: Vec<usize>,
    pub(super) is_closed: bool,
    /// Whether it leaves out points, because their scatter is visible.
    pub(super) is_thinned: bool,
    /// From each vertex to the next.
    pub(super) lengths: Vec<f64>,
    /// At each vertex, in radians. Zero at the ends of an open chain.
    pub(super) turns: Vec<f64>,
    /// The most that scatter can have changed each turn.
    pub(super) doubts: Vec<f64>,
}

impl Skeleton {
    pub(super) fn of(points: &[Vec2], is_closed: bool, scatter: &Scatter) -> Self {
        let indices = if scatter.is_visible { thinned(points, scatter) } else { (0..points.len()).collect() };
        let edges: Vec<Vec2> = indices.windows(2).map(|pair| points[pair[1]] - points[pair[0]]).collect();
        let count = edges.len() + usize::from(!is_closed);
        let most_doubt = if scatter.is_visible { f64::INFINITY } else { MOST_HIDDEN_DOUBT };
        let at_vertex = |i: usize| {
            if !is_closed && (i == 0 || i + 1 == count) {
                return (0.0, 0.0);
            }
            let (before, after) = (edges[(i + count - 1) % count], edges[i]);
            let doubt = 1.5 * scatter.largest * (1.0 / before.length() + 1.0 / after.length());
            (turn(before, after), doubt.min(most_doubt))
        };
        let (turns, doubts) = (0..count).map(at_vertex).unzip();
        let lengths = edges.iter().map(|edge| edge.length()).collect();
        Self { indices, is_closed, is_thinned: scatter.is_visible, lengths, turns, doubts }
    }

    pub(super) fn count(&self) -> usize {
        self.turns.len()
    }

    pub(super) fn is_end(&self, vertex: usize) -> bool {
        !self.is_closed && (vertex == 0 || vertex + 1 == self.count())
    }

    /// The vertex `steps` further on, unless the chain ends before it.
    pub(super) fn after(&self, vertex: usize, steps: isize) -> Option<usize> {
        let (place, count) = (vertex as isize + steps, self.count() as isize);
        (self.is_closed || (0..count).contains(&place)).then(|| place.rem_euclid(count) as usize)
    }

    /// The length of the edge that leaves a vertex forward (`side` 1) or backward (−1).
    pub(super) fn edge(&self, vertex: usize, side: isize) -> Option<f64> {
        let neighbour = self.after(vertex, side)?;
        Some(self.lengths[if side > 0 { vertex } else { neighbour }])
    }

    /// The length of outline that a vertex stands for.
    pub(super) fn share(&self, vertex: usize) -> f64 {
        [-1, 1].iter().filter_map(|&side| self.edge(vertex, side)).sum::<f64>() / 2.0
    }

    /// The least and the most that the size of a vertex's turn can truly be.
    pub(super) fn turn_range(&self, vertex: usize) -> [f64; 2] {
        let size = self.turns[vertex].abs();
        [(size - self.doubts[vertex]).max(0.0), size + self.doubts[vertex]]
    }

    pub(super) fn curvature_range(&self, vertex: usize) -> [f64; 2] {
        self.turn_range(vertex).map(|turn| turn / self.share(vertex))
    }
}

/// The indices of the polygon that stays within `tolerance` of the points, by Douglas and Peucker's halving.
pub(super) fn simplified(points: &[Vec2], tolerance: f64) -> Vec<usize> {
    /// Beyond this depth the split is in the middle, which keeps the cost at n log n on a spiral or a zigzag.
    const DEEPEST: usize = 40;
    let mut kept = vec![0];
    let mut pending = vec![(0, points.len() - 1, 0)];
    while let Some((first, last, depth)) = pending.pop() {
        match farthest(points, first, last).filter(|&(_, distance)| distance > tolerance) {
            Some((index, _)) => {
                let split = if depth > DEEPEST { first.midpoint(last) } else { index };
                pending.extend([(split, last, depth + 1), (first, split, depth + 1)]);
            }
            None => kept.push(last),
        }
    }
    without_needless(points, &kept, tolerance)
}

/// A side that is parallel to a chord gets split at an arbitrary point, which then serves no purpose.
fn without_needless(points: &[Vec2], kept: &[usize], tolerance: f64) -> Vec<usize> {
    let mut needed = vec![0];
    for pair in kept[1..].windows(2) {
        let (anchor, next) = (needed[needed.len() - 1], pair[1]);
        let is_near = distance_to_chord(points[pair[0]], [points[anchor], points[next]]) <= tolerance;
        let is_balanced = pair[0] - anchor <= 64 * (next - pair[0]).max(64);
        if !(is_near && is_balanced && farthest(points, anchor, next).is_none_or(|(_, distance)| distance <= tolerance))
        {
            needed.push(pair[0]);
        }
    }
    needed.push(points.len() - 1);
    needed
}

/// The point between two others that is farthest from their chord, and its distance.
pub(super) fn farthest(points: &[Vec2], first: usize, last: usize) -> Option<(usize, f64)> {
    let distances = (first + 1..last).map(|i| (i, distance_to_chord(points[i], [points[first], points[last]])));
    distances.max_by(|a, b| a.1.total_cmp(&b.1))
}

/// Makes one of any two vertices within `blur` of each other. Scatter would hide the direction of the edge between
/// them, and with it the corner that they share. The one that stands out further is kept, and a chain's ends stay.
fn without_twins(points: &[Vec2], vertices: &[usize], blur: f64) -> Vec<usize> {
    let mut kept = vec![vertices[0]];
    for (place, &vertex) in vertices.iter().enumerate().skip(1) {
        let last = kept[kept.len() - 1];
        let before = kept.len().checked_sub(2).map(|i| kept[i]);
        match (before, vertices.get(place + 1)) {
            _ if (points[vertex] - points[last]).length() > blur => kept.push(vertex),
            (None, None) => kept.push(vertex),
            (None, Some(_)) => {}
            (Some(before), after) => {
                let offset = |i: usize, after: usize| distance_to_chord(points[i], [points[before], points[after]]);
                if after.is_none_or(|&after| offset(vertex, after) > offset(last, after)) {
                    kept.pop();
                    kept.push(vertex);
                }
            }
        }
    }
    kept
}

/// The vertices of a simplified polygon, which include every corner, with each side divided into up to four. The
/// division tells a corner, where the turn stays, from a curve, where it spreads.
fn thinned(points: &[Vec2], scatter: &Scatter) -> Vec<usize> {
    // The looser second look makes one vertex of two that straddle a blunt corner.
    let mut vertices = without_needless(points, &simplified(points, scatter.straightness), 1.5 * scatter.straightness);
    // Halving may stop a little short of a corner. Seen from close by on both sides, the corner stands out.
    for i in 1..vertices.len() - 1 {
        let here = points[vertices[i]];
        let is_far = |&index: &usize| (points[index] - here).length() > 12.0 * scatter.largest;
        let first = (vertices[i - 1]..vertices[i]).rev().find(is_far);
        let last = (vertices[i] + 1..=vertices[i + 1]).find(is_far);
        let best = first.zip(last).and_then(|(first, last)| farthest(points, first, last));
        vertices[i] =
            best.filter(|&(_, offset)| offset > 2.0 * scatter.largest).map_or(vertices[i], |(index, _)| index);
    }
    // A long edge beside dense points may be a straight side, and has to be seen whole.
    let span = |from: usize, to: usize| (points[to.min(points.len() - 1)] - points[from]).length();
    let is_long = |&i: &usize| {
        let beside = [(i >= 3).then(|| span(i - 3, i)), (i + 4 < points.len()).then(|| span(i + 1, i + 4))];
        span(i, i + 1) > 40.0 * scatter.largest
            && beside.into_iter().flatten().any(|beside| span(i, i + 1) > 6.0 * beside)
    };
    vertices.extend((0..points.len() - 1).filter(is_long).flat_map(|i| [i, i + 1]));
    vertices.sort_unstable();
    vertices.dedup();
    let blur = (6.0 * scatter.largest).min(WIDEST_TWINS * size(points.iter().copied()));
    let vertices = without_twins(points, &vertices, blur);
    let mut indices = vec![0];
    for pair in vertices.windows(2) {
        let (start, side) = (points[pair[0]], points[pair[1]] - points[pair[0]]);
        let part = (side.length() / 4.0).max(10.0 * scatter.largest);
        let mut reached = 0.0;
        for (index, &point) in points.iter().enumerate().take(pair[1]).skip(pair[0] + 1) {
            let along = (point - start).dot(side) / side.length();
            if along >= reached + part && along <= side.length() - 0.6 * part {
                indices.push(index);
                reached = along;
            }
        }
        indices.push(pair[1]);
    }
    indices.dedup_by(|later, earlier| points[*later] == points[*earlier] && *later + 1 < points.len());
    indices
}
