//! Loose pieces joined end to end into loops.

use tdmas_geom::Segment;

use super::graph::Graph;
use super::layers::{or_choose, whereabouts};
use super::piece::{Closure, Piece, WIDEST_GAP, place, size};
use super::widen;
use crate::fault::counted;
use crate::{Fault, Remarks};

/// The end of the remedy for a file that has no closed outline.
pub(super) const OR_A_WALL: &str = "or give the body a `thickness`, which makes it a thin wall";

/// The closed loops among `pieces`, in the file's order. A fault is to be blamed on the line that comes with it.
pub(super) fn loops(pieces: Vec<Piece>, remarks: &mut Remarks) -> Result<Vec<Piece>, (usize, Fault)> {
    let (mut loops, mut open): (Vec<_>, Vec<_>) =
        pieces.into_iter().partition(|piece| piece.closure == Closure::Closed);
    // A closed line with two points, or one with none, encloses nothing.
    loops.retain(|piece| piece.length() > 0.0 && (piece.is_wide() || !piece.is_straight()));
    let scale = size(open.iter().flat_map(Piece::landmarks));
    // Of a piece that is drawn twice, the first is kept.
    open.sort_by_key(|piece| !piece.is_wide());
    let mut graph = Graph::new(open, scale);
    let repeats = graph.drop_repeats(scale, |_, _| true);
    if repeats > 0 {
        remarks.note(format!("left out {} drawn twice", counted(repeats, "piece")));
    }
    let widest = graph.close_gaps(WIDEST_GAP * scale);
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
            "the outline is open between {end} and {start}{}; close the gap, or delete these pieces{}; {OR_A_WALL}",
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
