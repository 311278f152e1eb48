//! The pieces of a drawing run together into the chains that become walls.

use std::f64::consts::{PI, TAU};

use kurbo::Vec2;
use tdmas_geom::Segment;

use crate::Remarks;
use crate::contours::fit::{rounding_step, without_gaps};
use crate::contours::graph::Graph;
use crate::contours::piece::{Closure, Piece, WIDEST_WALL_GAP, ends, size};
use crate::fault::counted;

/// The chains of a drawing whose size is `whole`, in its order and with no gaps, and how many pieces were repeats.
pub(super) fn join(pieces: Vec<Piece>, whole: f64, remarks: &mut Remarks) -> (Vec<Piece>, usize) {
    let gap = WIDEST_WALL_GAP * whole;
    let (mut chains, open): (Vec<_>, Vec<_>) =
        pieces.into_iter().map(unfolded).partition(|piece| piece.closure == Closure::Closed);
    let drawn = open.len();
    let mut graph = Graph::new(open, whole);
    let repeats = graph.drop_repeats(whole, |first, second| are_same(first, second, gap));
    graph.close_gaps(gap);
    chains.extend(graph.chains(&graph.is_kept));
    let specks = drawn - graph.pieces.len() + chains.extract_if(.., |chain| size(chain.landmarks()) <= gap).count();
    if specks > 0 {
        remarks.warn(format!(
            "left out {} smaller than {WIDEST_WALL_GAP:e} of the whole; if that is not meant, look for a stray point far away",
            counted(specks, "piece")
        ));
    }
    for chain in &mut chains {
        let [start, end] = chain.ends();
        if (end - start).length() <= gap {
            chain.closure = Closure::Closed;
            *chain = unfolded(chain.clone());
        }
        let (step, size) = (rounding_step(chain), size(chain.landmarks()));
        // Rounding is blamed for a sliver of four steps.
        chain.segments = without_gaps(
            &with_short_arcs(&chain.segments),
            chain.closure == Closure::Closed,
            step.min(gap / 4.0),
            size,
        );
        chain.rounding = Some(step);
    }
    chains.retain(|chain| !chain.segments.is_empty());
    chains.sort_by_key(|chain| chain.line);
    (chains, repeats)
}

/// A closed piece that only runs to and fro is one straight line.
fn unfolded(piece: Piece) -> Piece {
    if piece.closure != Closure::Closed || !piece.is_straight() {
        return piece;
    }
    let farthest_from = |from: Vec2| {
        piece.landmarks().max_by(|a, b| (*a - from).length().total_cmp(&(*b - from).length())).unwrap_or(from)
    };
    let end = farthest_from(piece.ends()[0]);
    Piece { segments: vec![Segment::Line([farthest_from(end), end])], closure: Closure::Open, ..piece }
}

fn are_same(first: &Piece, second: &Piece, gap: f64) -> bool {
    let [first, second] = [first, second].map(|piece| piece.landmarks().collect::<Vec<_>>());
    let is_near = |(a, b): (&Vec2, &Vec2)| (*a - *b).length() <= gap;
    first.len() == second.len()
        && (first.iter().zip(&second).all(is_near) || first.iter().zip(second.iter().rev()).all(is_near))
}

/// An arc with a huge angle or radius loses its points in rounding, and could be divided without end in search of them.
fn well_posed(segment: &Segment) -> Segment {
    let Segment::Arc { center, axes, start, sweep } = *segment else { return *segment };
    let arc = Segment::Arc { center, axes, start: start % TAU, sweep };
    let reach = size([0.0, 0.3, 0.6, 1.0].map(|u| arc.jet(u).position));
    if axes.iter().any(|axis| axis.length() > 1e7 * reach) { Segment::Line(ends(&arc)) } else { arc }
}

/// Halves the arcs of more than a half turn, but for a whole one on its own. To move an end of an arc that nearly
/// closes, as round a slot, would move its far side by many times as much.
fn with_short_arcs(segments: &[Segment]) -> Vec<Segment> {
    let mut short = Vec::with_capacity(segments.len());
    for segment in segments.iter().map(well_posed) {
        match segment {
            Segment::Arc { sweep, .. } if segments.len() == 1 && (sweep.abs() - TAU).abs() <= 1e-12 => {
                short.push(segment)
            }
            Segment::Arc { center, axes, start, sweep } if sweep.abs() > 1.01 * PI => {
                short.extend([start, start + sweep / 2.0].map(|start| Segment::Arc {
                    center,
                    axes,
                    start,
                    sweep: sweep / 2.0,
                }));
            }
            _ => short.push(segment),
        }
    }
    short
}
