//! Loose pieces joined end to end into loops.

use std::collections::{HashMap, HashSet};

use kurbo::Vec2;
use tdmas_geom::Segment;

use super::layers::{or_choose, whereabouts};
use super::overshoot::cut_at_crossing;
use super::piece::{Closure, Piece, WIDEST_GAP, place, size};
use super::widen;
use crate::fault::counted;
use crate::{Fault, Remarks};

/// Ends this close, as a share of the size of all open pieces, are one point.
const SAME_POINT: f64 = 2e-7;

/// The closed loops among `pieces`, in the file's order. A fault is to be blamed on the line that comes with it.
pub(super) fn loops(pieces: Vec<Piece>, remarks: &mut Remarks) -> Result<Vec<Piece>, (usize, Fault)> {
    let (mut loops, mut open): (Vec<_>, Vec<_>) =
        pieces.into_iter().partition(|piece| piece.closure == Closure::Closed);
    // A closed line with two points, or one with none, encloses nothing.
    loops.retain(|piece| piece.length() > 0.0 && (piece.is_wide() || !piece.is_straight()));
    let scale = size(open.iter().flat_map(Piece::landmarks));
    open.retain(|piece| piece.length() > 2.0 * SAME_POINT * scale);
    // Of a piece that is drawn twice, the first is kept.
    open.sort_by_key(|piece| !piece.is_wide());
    let mut graph = Graph::new(open, scale);
    let repeats = graph.drop_repeats(scale);
    if repeats > 0 {
        remarks.note(format!("left out {} drawn twice", counted(repeats, "piece")));
    }
    let widest = graph.close_gaps(scale);
    if widest > 1e-5 * scale {
        remarks.note(format!("closed gaps of up to {widest:.2e} units between pieces"));
    }
    let on_loops = graph.without_dead_ends();
    if let Some(ends) = graph.fork(&on_loops) {
        let names = || ends.iter().map(|end| &graph.pieces[end / 2].names);
        let message = format!(
            "more than two pieces meet at {}{}, so the outline is ambiguous; delete those that are not part of it{}",
            place(graph.position(ends[2])),
            whereabouts(names()),
            or_choose(names())
        );
        return Err((graph.pieces[ends[2] / 2].line, Fault::new(message)));
    }
    loops.extend(graph.chains(&on_loops).into_iter().map(|chain| Piece { closure: Closure::Closed, ..chain }));
    let others: Vec<bool> = (0..on_loops.len()).map(|i| graph.is_kept[i] && !on_loops[i]).collect();
    let (mut loops, unjoined): (Vec<_>, Vec<_>) = widened(loops.into_iter().chain(graph.chains(&others)))?
        .into_iter()
        .partition(|piece| piece.closure == Closure::Closed);
    let (filled, loose): (Vec<_>, Vec<_>) =
        unjoined.into_iter().partition(|chain| chain.closure == Closure::Filled && !chain.is_straight());
    for mut chain in filled {
        let [start, end] = chain.ends();
        chain.segments.push(Segment::Line([end, start]));
        remarks.note(format!("the open but filled path at line {} is closed by a straight line", chain.line));
        loops.push(chain);
    }
    let gap = |chain: &Piece| (chain.ends()[1] - chain.ends()[0]).length();
    let bent = loose.iter().filter(|chain| !chain.is_straight());
    let largest_loop = loops.iter().map(|piece| size(piece.landmarks())).fold(0.0, f64::max);
    // A bent chain is an outline with a gap if it nearly closes, or if it outgrows every loop.
    let is_outline = |chain: &&Piece| gap(chain) < 0.2 * chain.length() || size(chain.landmarks()) > largest_loop;
    if let Some(chain) = bent.filter(is_outline).max_by(|a, b| a.length().total_cmp(&b.length())) {
        let [start, end] = chain.ends().map(place);
        let message = format!(
            "the outline is open between {end} and {start}{}; close the gap, or delete these pieces{}",
            chain.names,
            or_choose([&chain.names])
        );
        return Err((chain.line, Fault::new(message)));
    }
    if let Some(first) = loose.iter().map(|chain| chain.line).min() {
        let names = || loose.iter().map(|chain| &chain.names);
        remarks.warn(format!(
            "left out {}{} that no loop includes, the first at line {first}; delete what is not part of a body{}",
            counted(loose.len(), "open line"),
            whereabouts(names()),
            or_choose(names())
        ));
    }
    loops.sort_by_key(|piece| piece.line);
    Ok(loops)
}

/// The pieces, with each wide one replaced by its outlines.
fn widened(pieces: impl Iterator<Item = Piece>) -> Result<Vec<Piece>, (usize, Fault)> {
    let mut thin = Vec::new();
    for piece in pieces {
        if piece.is_wide() {
            thin.extend(widen::outlines(&piece).map_err(|fault| (piece.line, fault))?);
        } else {
            thin.push(piece);
        }
    }
    thin.retain(|piece| !piece.segments.is_empty());
    Ok(thin)
}

/// Points filed by the square that they lie in, to find neighbours in constant time.
struct Cells {
    reach: f64,
    filed: HashMap<[i64; 2], Vec<(Vec2, usize)>>,
}

impl Cells {
    fn new(reach: f64) -> Self {
        Self { reach, filed: HashMap::new() }
    }

    fn key(&self, point: Vec2) -> [i64; 2] {
        [point.x, point.y].map(|coordinate| (coordinate / (2.0 * self.reach)).floor() as i64)
    }

    fn file(&mut self, point: Vec2, tag: usize) {
        self.filed.entry(self.key(point)).or_default().push((point, tag));
    }

    /// The tag of the nearest point within reach that is `wanted`.
    fn nearest(&self, point: Vec2, wanted: impl Fn(usize) -> bool) -> Option<usize> {
        let offsets = [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)].map(Vec2::from);
        let around = offsets.iter().filter_map(|&offset| self.filed.get(&self.key(point + offset * self.reach)));
        let found = around.flatten().map(|&(other, tag)| ((other - point).length(), tag));
        let near = found.filter(|&(distance, tag)| distance <= self.reach && wanted(tag));
        near.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, tag)| tag)
    }
}

/// Open pieces and the points at which they meet. Piece i has the ends 2i and 2i + 1.
struct Graph {
    pieces: Vec<Piece>,
    is_kept: Vec<bool>,
    /// For each end, the first end that lies at the same point.
    node: Vec<usize>,
}

impl Graph {
    fn new(pieces: Vec<Piece>, scale: f64) -> Self {
        let mut cells = Cells::new(SAME_POINT * scale);
        let node = pieces.iter().flat_map(Piece::ends).enumerate().map(|(end, point)| {
            cells.nearest(point, |_| true).unwrap_or_else(|| {
                cells.file(point, end);
                end
            })
        });
        Self { node: node.collect(), is_kept: vec![true; pieces.len()], pieces }
    }

    fn position(&self, end: usize) -> Vec2 {
        self.pieces[end / 2].ends()[end % 2]
    }

    /// For each node, the ends of the `chosen` pieces that lie there.
    fn meetings(&self, chosen: &[bool]) -> Vec<Vec<usize>> {
        let mut meetings = vec![Vec::new(); self.node.len()];
        (0..self.node.len()).filter(|end| chosen[end / 2]).for_each(|end| meetings[self.node[end]].push(end));
        meetings
    }

    fn drop_repeats(&mut self, scale: f64) -> usize {
        let mut seen = HashSet::new();
        for (index, piece) in self.pieces.iter().enumerate() {
            let (sum, count) =
                piece.landmarks().fold((Vec2::ZERO, 0.0), |(sum, count), point| (sum + point, count + 1.0));
            // The irrational offset keeps round coordinates away from the edges of the squares.
            let centre = [sum.x, sum.y].map(|sum| (sum / (count * 1e-4 * scale) + 0.382).floor() as i64);
            let (first, second) = (self.node[2 * index], self.node[2 * index + 1]);
            self.is_kept[index] = seen.insert((first.min(second), first.max(second), centre));
        }
        self.pieces.len() - seen.len()
    }

    /// Pairs loose ends, the nearest first, and returns the widest gap.
    fn close_gaps(&mut self, scale: f64) -> f64 {
        let alone = self.meetings(&self.is_kept).into_iter().filter(|ends| ends.len() == 1);
        let mut loose: Vec<usize> = alone.flatten().collect();
        let mut is_paired = vec![false; self.node.len()];
        let mut widest: f64 = 0.0;
        for reach in (0..7).rev().map(|level| WIDEST_GAP * scale / 4.0_f64.powi(level)) {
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
    fn without_dead_ends(&self) -> Vec<bool> {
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
    fn fork(&self, chosen: &[bool]) -> Option<Vec<usize>> {
        self.meetings(chosen).into_iter().find(|ends| ends.len() > 2)
    }

    /// The `chosen` pieces, run together wherever exactly two of them meet.
    fn chains(&self, chosen: &[bool]) -> Vec<Piece> {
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
