//! A polygon outside which a drawing shows nothing: a DXF block's clipping boundary, or an SVG viewport.

use kurbo::{Affine, Rect, Vec2};
use tdmas_geom::Segment;

use super::piece::{Closure, Piece, Pieces, distance_to_chord, meeting, size};
use crate::Fault;

/// A point within this share of its piece's size from the boundary is on neither side.
const ON_THE_EDGE: f64 = 1e-4;
/// Chords to a curved segment.
const CHORDS: u32 = 128;
/// So many tests against an edge cost about as much as reading one segment.
const TESTS_PER_SEGMENT: usize = 256;

pub(super) struct Window {
    edges: Vec<[Vec2; 2]>,
    /// Whether it hides what is within instead.
    is_inverted: bool,
}

/// How much of a piece shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Showing {
    Whole,
    Part,
    Nothing,
}

/// How much of a piece shows through all of the `windows`. The work is charged to the `account`.
pub(super) fn showing(windows: &[Window], piece: &Piece, account: &mut Pieces) -> Result<Showing, Fault> {
    let mut least = Showing::Whole;
    for window in windows {
        match window.showing(piece, account)? {
            Showing::Nothing => return Ok(Showing::Nothing),
            Showing::Part => least = Showing::Part,
            Showing::Whole => {}
        }
    }
    Ok(least)
}

impl Window {
    pub(super) fn polygon(corners: &[Vec2], map: Affine) -> Self {
        let corner = |i: usize| (map * corners[i % corners.len()].to_point()).to_vec2();
        Self { edges: (0..corners.len()).map(|i| [corner(i), corner(i + 1)]).collect(), is_inverted: false }
    }

    pub(super) fn inverted(self) -> Self {
        Self { is_inverted: !self.is_inverted, ..self }
    }

    pub(super) fn rectangle(Rect { x0, y0, x1, y1 }: Rect, map: Affine) -> Self {
        Self::polygon(&[(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Vec2::from), map)
    }

    fn showing(&self, piece: &Piece, account: &mut Pieces) -> Result<Showing, Fault> {
        let slack = ON_THE_EDGE * size(piece.landmarks());
        let (mut is_inside, mut is_outside, mut tests) = (false, false, 0);
        for [from, to] in piece.segments.iter().flat_map(chords) {
            // Between two crossings, a chord stays on one side.
            let crossings = self.edges.iter().filter_map(|&[a, b]| meeting([from, to - from], [a, b - a]));
            let within = crossings.filter(|shares| shares.iter().all(|share| (0.0..=1.0).contains(share)));
            let mut stops: Vec<f64> = within.map(|[share, _]| share).chain([0.0, 1.0]).collect();
            stops.sort_by(f64::total_cmp);
            tests += stops.len() * self.edges.len();
            account.spend(tests / TESTS_PER_SEGMENT)?;
            tests %= TESTS_PER_SEGMENT;
            for point in stops.windows(2).map(|pair| from.lerp(to, pair[0].midpoint(pair[1]))) {
                if self.edges.iter().all(|&edge| distance_to_chord(point, edge) > slack) {
                    let is_held = self.edges.iter().filter(|&&edge| passes_right_of(point, edge)).count() % 2 == 1;
                    *(if is_held != self.is_inverted { &mut is_inside } else { &mut is_outside }) = true;
                }
            }
        }
        // The whole boundary may lie in the middle of an area.
        let surrounds = || {
            let corners = || piece.segments.iter().flat_map(chords).flatten();
            let sides = corners().zip(corners().skip(1).chain(corners().take(1)));
            let holds = |point: Vec2| sides.filter(|&(from, to)| passes_right_of(point, [from, to])).count() % 2 == 1;
            piece.closure != Closure::Open && self.edges.first().map(|&[a, b]| a.lerp(b, 0.5)).is_some_and(holds)
        };
        Ok(match (is_inside, is_outside) {
            (true, true) => Showing::Part,
            (true, false) if self.is_inverted && surrounds() => Showing::Part,
            (false, true) if !self.is_inverted && surrounds() => Showing::Part,
            (_, false) => Showing::Whole,
            (false, true) => Showing::Nothing,
        })
    }
}

fn chords(segment: &Segment) -> impl Iterator<Item = [Vec2; 2]> {
    let count = if matches!(segment, Segment::Line(_)) { 1 } else { CHORDS };
    (0..count).map(move |i| [i, i + 1].map(|k| segment.jet(f64::from(k) / f64::from(count)).position))
}

/// Whether an edge crosses the ray from `point` toward positive x.
fn passes_right_of(point: Vec2, [a, b]: [Vec2; 2]) -> bool {
    (a.y > point.y) != (b.y > point.y) && a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x) > point.x
}
