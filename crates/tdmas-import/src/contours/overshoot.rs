//! Ends that run a little past the point at which they should stop, and so fold or cross the outline.

use kurbo::Vec2;
use tdmas_geom::Segment;

use super::piece::{Piece, WIDEST_GAP, ends, meeting, size, turn};

/// Points closer than this share of the outline's size are the same.
const SAME_POINT: f64 = 1e-7;
/// A turn by more than this doubles back.
const FOLD: f64 = 150.0_f64.to_radians();
/// A tip, sharp or blunt, turns by less than a half turn in all. Two turns that exceed this are no tip.
const BEYOND_A_TIP: f64 = 185.0_f64.to_radians();
/// Lines that meet at a smaller angle than this cross too vaguely to be cut there.
const CLEAR_CORNER: f64 = 0.4;

/// The loop without the overshoots that show in its joints. What remains of each is a gap, which the fit closes.
pub(super) fn trimmed(piece: &Piece) -> Piece {
    let size = size(piece.landmarks());
    let mut segments = piece.segments.clone();
    if let Some(index) = closing_sliver(&segments, size) {
        let [arriving, sliver, leaving] =
            [segments[index - 1].jet(1.0), segments[index].jet(0.0), segments[0].jet(0.0)].map(|jet| jet.velocity);
        let [first, second] = [turn(arriving, sliver).abs(), turn(sliver, leaving).abs()];
        if first.max(second) > FOLD && first + second > BEYOND_A_TIP {
            segments.truncate(index);
        }
    }
    Piece { segments: cut_back(segments, size), ..piece.clone() }
}

/// The loop without the sliver that closes it, if it has one. That is for a loop that crosses itself, since in any
/// other the sliver may be a true side, such as an airfoil's blunt tail.
pub(super) fn without_closing_sliver(piece: &Piece) -> Option<Piece> {
    let size = size(piece.landmarks());
    let kept = piece.segments[..closing_sliver(&piece.segments, size)?].to_vec();
    Some(Piece { segments: cut_back(kept, size), ..piece.clone() })
}

/// Whether `piece` is only a point or two by which a list ran on after it had closed the loop `before`.
pub(super) fn runs_on(before: &Piece, piece: &Piece) -> bool {
    let is_degenerate = piece.segments.len() < 3 && piece.segments.iter().all(|s| matches!(s, Segment::Line(_)));
    is_degenerate && {
        let (start, reach) = (before.ends()[0], WIDEST_GAP * size(before.landmarks()));
        piece.landmarks().all(|point| (point - start).length() <= reach)
    }
}

/// The place of the short line that leads back to the loop's start.
fn closing_sliver(segments: &[Segment], size: f64) -> Option<usize> {
    let chord = |segment: &Segment| (ends(segment)[1] - ends(segment)[0]).length();
    let is_point = |segment: &Segment| matches!(segment, Segment::Line(_)) && chord(segment) <= SAME_POINT * size;
    let last = segments.iter().rposition(|segment| !is_point(segment))?;
    (last > 0 && matches!(segments[last], Segment::Line(_)) && chord(&segments[last]) <= WIDEST_GAP * size)
        .then_some(last)
}

/// Two loose sides that stick out past each other, cut back to the corner at which they cross.
pub(super) fn cut_at_crossing(sides: [Segment; 2]) -> [Segment; 2] {
    if let [Segment::Line([from, end]), Segment::Line([start, to])] = sides
        && end != start
        && (CLEAR_CORNER..FOLD).contains(&turn(end - from, to - start).abs())
        && let Some([along, onward]) = meeting([end, end - from], [start, to - start])
        && (-0.5..=1e-9).contains(&along)
        && (1e-9..0.5).contains(&onward)
    {
        let corner = start.lerp(to, onward);
        return [Segment::Line([from, corner]), Segment::Line([corner, to])];
    }
    sides
}

/// Wherever a segment misses the start of the next, removes what lies beyond that start.
fn cut_back(segments: Vec<Segment>, size: f64) -> Vec<Segment> {
    let mut kept: Vec<Segment> = Vec::with_capacity(segments.len());
    for next in segments {
        stop_at(&mut kept, ends(&next)[0], size);
        kept.push(next);
    }
    if let Some([start, _]) = kept.first().map(ends) {
        stop_at(&mut kept, start, size);
    }
    kept
}

fn stop_at(kept: &mut Vec<Segment>, target: Vec2, size: f64) {
    if kept.last().is_none_or(|last| (ends(last)[1] - target).length() <= SAME_POINT * size) {
        return;
    }
    let is_near = |point: Vec2| (point - target).length() <= WIDEST_GAP * size;
    let recedes = |[from, to]: [Vec2; 2]| is_near(from) && is_near(to) && (from - target).dot(to - from) >= 0.0;
    while kept.len() > 2 && kept.last().is_some_and(|last| matches!(*last, Segment::Line(ends) if recedes(ends))) {
        kept.pop();
    }
}
