//! Where the segments of a chain meet: the gaps, slivers and kinks that rounded coordinates leave there.

use kurbo::{Affine, Vec2};
use tdmas_geom::Segment;

use super::is_line;
use crate::contours::piece::{distance_to_chord, ends, transformed, turn};

/// Points closer than this share of the outline's size are the same.
const SAME_POINT: f64 = 1e-7;
/// Rounding is blamed for nothing longer than this share of the size.
const LONGEST_SLIVER: f64 = 2e-3;
/// Rounding is blamed for no kink larger than this, in radians.
const LARGEST_KINK: f64 = 0.08;

/// The segments of a loop of this `size`, whose coordinates are rounded to a `step`, made to meet exactly.
pub(super) fn mend(segments: &[Segment], step: f64, size: f64) -> Vec<Segment> {
    let mut kept = without_gaps(segments, true, step, size);
    unkink_all(&mut kept, step, size, |_| true);
    kept
}

/// The segments of a chain, each starting where the one before it ends.
pub(in crate::contours) fn without_gaps(segments: &[Segment], is_closed: bool, step: f64, size: f64) -> Vec<Segment> {
    let reach = |segment: &Segment| {
        let start = segment.jet(0.0).position;
        [0.3, 0.6, 1.0].iter().map(|&u| (segment.jet(u).position - start).length()).fold(0.0, f64::max)
    };
    let straightened = segments.iter().map(|segment| straightened(segment, size));
    let mut kept: Vec<Segment> = straightened.filter(|segment| reach(segment) > SAME_POINT * size).collect();
    // Relative coordinates drift, so a path misses its start by a few steps and closes with a sliver.
    if is_closed && let [first, .., before, last] = kept[..] {
        let is_curved = !is_line(&first) || !is_line(&before);
        let (drift, share) = if is_curved { (4.0 * step, 0.05) } else { (1.5 * step, 0.02) };
        let longest = drift.min(LONGEST_SLIVER * size).min(share * reach(&first).min(reach(&before)));
        if is_line(&last) && reach(&last) <= longest && (is_curved || kept.len() > 12) {
            kept.pop();
        }
    }
    for index in 0..kept.len() {
        let next = (index + 1) % kept.len();
        let ([start, end], [next_start, next_end]) = (ends(&kept[index]), ends(&kept[next]));
        if end == next_start || next == index || next == 0 && !is_closed {
            continue;
        }
        // An arc keeps its place if its neighbour can move.
        if matches!(kept[index], Segment::Arc { .. }) && (next > 0 || !matches!(kept[next], Segment::Arc { .. })) {
            kept[next] = with_ends(kept[next], [end, next_end]);
        } else {
            kept[index] = with_ends(kept[index], [start, next_start]);
        }
    }
    kept
}

/// Takes the kinks that rounding left out of the joints that are `free`. Joint i is the start of segment i.
pub(super) fn unkink_all(segments: &mut [Segment], step: f64, size: f64, free: impl Fn(usize) -> bool) {
    let count = segments.len();
    for index in (0..count).filter(|index| free((index + 1) % count)) {
        unkink(segments, index, (2.0 * step).clamp(1e-6 * size, LONGEST_SLIVER * size));
    }
}

/// Some programs write every line as a cubic.
fn straightened(segment: &Segment, size: f64) -> Segment {
    match *segment {
        Segment::Cubic([from, first, second, to])
            if [first, second].iter().all(|&control| distance_to_chord(control, [from, to]) <= SAME_POINT * size) =>
        {
            Segment::Line([from, to])
        }
        other => other,
    }
}

pub(in crate::contours) fn with_ends(segment: Segment, [start, end]: [Vec2; 2]) -> Segment {
    let [old_start, old_end] = ends(&segment);
    match segment {
        Segment::Line(_) => Segment::Line([start, end]),
        Segment::Cubic([_, first, second, _]) => {
            Segment::Cubic([start, first + start - old_start, second + end - old_end, end])
        }
        // The similarity that takes the old chord to the new one.
        _ => {
            let (old, new) = (old_end - old_start, end - start);
            let [cos, sin] = [old.dot(new), old.cross(new)].map(|product| product / old.length_squared());
            let map = Affine::new([cos, sin, -sin, cos, start.x, start.y]) * Affine::translate(-old_start);
            if (new - old).length() < 0.1 * old.length() { transformed(&segment, map) } else { segment }
        }
    }
}

/// Swings a cubic's handle into line with its neighbour after segment `index`, if it need move at most `slack`.
fn unkink(segments: &mut [Segment], index: usize, slack: f64) {
    let next = (index + 1) % segments.len();
    let is_cubic = [index, next].map(|i| matches!(segments[i], Segment::Cubic(_)));
    if is_cubic == [false; 2] {
        return;
    }
    let [arriving, leaving] = [segments[index].jet(1.0).velocity / 3.0, segments[next].jet(0.0).velocity / 3.0];
    let swings_first = is_cubic[0] && (!is_cubic[1] || arriving.length() <= leaving.length());
    let (handle, guide) = if swings_first { (arriving, leaving) } else { (leaving, arriving) };
    let kink = turn(arriving, leaving).abs();
    if kink > LARGEST_KINK || kink * handle.length() > slack || guide.length() == 0.0 {
        return;
    }
    let handle = guide.normalize() * handle.length();
    match &mut segments[if swings_first { index } else { next }] {
        Segment::Cubic([.., control, end]) if swings_first => *control = *end - handle,
        Segment::Cubic([start, control, ..]) => *control = *start + handle,
        _ => {}
    }
}
