//! Where loose pieces meet, and the chains that they form.

use std::collections::HashMap;

use kurbo::Vec2;

use super::cells::Cells;
use super::overshoot::cut_at_crossing;
use super::piece::{Closure, Piece};

/// Ends this close, as a share of the size of all open pieces, are one point.
const SAME_POINT: f64 = 2e-7;

/// Open pieces and the points at which they meet. Piece i has the ends 2i and 2i + 1.
pub(super) struct Graph {
    pub(super) pieces: Vec<Piece>,
    pub(super) is_kept: Vec<bool>,
    /// For each end, the first end that lies at the same point.
    node: Vec<usize>,
}

impl Graph {
    pub(super) fn new(mut pieces: Vec<Piece>, scale: f64) -> Self {
        pieces.retain(|piece| piece.length() > 2.0 * SAME_POINT * scale);
        let mut cells = Cells::new(SAME_POINT * scale);
        let node = pieces.iter().flat_map(Piece::ends).enumerate().map(|(end, point)| {
            cells.nearest(point, |_| true).unwrap_or_else(|| {
                cells.file(point, end);
                end
            })
        });
        Self { node: node.collect(), is_kept: vec![true; pieces.len()], pieces }
    }

    pub(super) fn position(&self, end: usize) -> Vec2 {
        self.pieces[end / 2].ends()[end % 2]
    }

    /// For each node, the ends of the `chosen` pieces that lie there.
    fn meetings(&self, chosen: &[bool]) -> Vec<Vec<usize>> {
        let mut meetings = vec![Vec::new(); self.node.len()];
        (0..self.node.len()).filter(|end| chosen[end / 2]).for_each(|end| meetings[self.node[end]].push(end));
        meetings
    }

    /// Drops and counts the pieces that have the ends and about the centre of an earlier one, if each `is_same` as that.
    pub(super) fn drop_repeats(&mut self, scale: f64, is_same: impl Fn(&Piece, &Piece) -> bool) -> usize {
        let mut seen = HashMap::new();
        for (index, piece) in self.pieces.iter().enumerate() {
            let (sum, count) =
                piece.landmarks().fold((Vec2::ZERO, 0.0), |(sum, count), point| (sum + point, count + 1.0));
            // The irrational offset keeps round coordinates away from the edges of the squares.
            let centre = [sum.x, sum.y].map(|sum| (sum / (count * 1e-4 * scale) + 0.382).floor() as i64);
            let (first, second) = (self.node[2 * index], self.node[2 * index + 1]);
            let earliest = *seen.entry((first.min(second), first.max(second), centre)).or_insert(index);
            self.is_kept[index] = earliest == index || !is_same(&self.pieces[earliest], piece);
        }
        self.is_kept.iter().filter(|&&is_kept| !is_kept).count()
    }

    /// Pairs loose ends that are at most `limit` apart, the nearest first, and returns the widest gap.
    pub(super) fn close_gaps(&mut self, limit: f64) -> f64 {
        let alone = self.meetings(&self.is_kept).into_iter().filter(|ends| ends.len() == 1);
        let mut loose: Vec<usize> = alone.flatten().collect();
        let mut is_paired = vec![false; self.node.len()];
        let mut widest: f64 = 0.0;
        for reach in (0..7).rev().map(|level| limit / 4.0_f64.powi(level)) {
            let mut cells = Cells::new(reach);
            for &end in &loose {
                let point = self.position(end);
                let is_long = || self.pieces[end / 2].length() > 8.0 * reach;
                match cells.nearest(point, |other| !is_paired[other] && (other != end ^ 1 || is_long())) {
                    Some(other) => {
                        (is_paired[end], is_paired[other], self.node[end]) = (true, true, self.node[other]);
                        widest = widest.max((self.position(other) - point).length());
                    }
                    None => cells.file(point, end),
                }
            }
            loose.retain(|&end| !is_paired[end]);
        }
        widest
    }

    /// Which pieces remain when those with a loose end are removed, again and again.
    pub(super) fn without_dead_ends(&self) -> Vec<bool> {
        let mut remains = self.is_kept.clone();
        let meetings = self.meetings(&remains);
        let mut degree: Vec<usize> = meetings.iter().map(Vec::len).collect();
        let mut pending: Vec<usize> = (0..degree.len()).filter(|&node| degree[node] == 1).collect();
        while let Some(node) = pending.pop() {
            if let Some(&end) = meetings[node].iter().find(|&&end| remains[end / 2]) {
                remains[end / 2] = false;
                let far = self.node[end ^ 1];
                degree[far] -= 1;
                pending.extend((degree[far] == 1).then_some(far));
            }
        }
        remains
    }

    /// The ends at the first node where more than two meet.
    pub(super) fn fork(&self, chosen: &[bool]) -> Option<Vec<usize>> {
        self.meetings(chosen).into_iter().find(|ends| ends.len() > 2)
    }

    /// The `chosen` pieces, run together wherever exactly two of them meet.
    pub(super) fn chains(&self, chosen: &[bool]) -> Vec<Piece> {
        let meetings = self.meetings(chosen);
        let partner = |end: usize| match meetings[self.node[end]][..] {
            [first, second] => Some(if first == end { second } else { first }),
            _ => None,
        };
        let mut is_left = chosen.to_vec();
        let mut chains = Vec::new();
        let loose_ends = (0..self.node.len()).filter(|&end| partner(end).is_none());
        for first in loose_ends.chain((0..self.node.len()).step_by(2)) {
            let (mut entry, mut chain) = (Some(first), None::<Piece>);
            // The place of each piece's first segment in the chain.
            let mut starts = Vec::new();
            while let Some(end) = entry.filter(|end| is_left[end / 2]) {
                is_left[end / 2] = false;
                let piece = &self.pieces[end / 2];
                let chain =
                    chain.get_or_insert_with(|| Piece { segments: Vec::new(), widths: Vec::new(), ..piece.clone() });
                starts.push(chain.segments.len());
                if piece.is_wide() {
                    chain.widths.resize(chain.segments.len(), [0.0; 2]);
                }
                if end % 2 == 0 {
                    chain.segments.extend(&piece.segments);
                    chain.widths.extend(&piece.widths);
                } else {
                    chain.segments.extend(piece.segments.iter().rev().map(|segment| segment.reversed()));
                    chain.widths.extend(piece.widths.iter().rev().map(|&[start, end]| [end, start]));
                }
                if chain.is_wide() {
                    chain.widths.resize(chain.segments.len(), [0.0; 2]);
                }
                chain.pen = chain.pen.max(piece.pen);
                if piece.line < chain.line {
                    (chain.line, chain.names) = (piece.line, piece.names.clone());
                }
                chain.rounding = chain.rounding.zip(piece.rounding).map(|(a, b)| a.min(b));
                // Only a single path is painted as one area.
                chain.closure = if end == first { piece.closure } else { Closure::Open };
                entry = partner(end ^ 1);
            }
            if let Some(Piece { segments, .. }) = chain.as_mut().filter(|_| starts.len() > 1) {
                let closes = entry == Some(first);
                for &start in &starts[usize::from(!closes)..] {
                    let before = start.checked_sub(1).unwrap_or(segments.len() - 1);
                    [segments[before], segments[start]] = cut_at_crossing([segments[before], segments[start]]);
                }
            }
            chains.extend(chain);
        }
        chains
    }
}
