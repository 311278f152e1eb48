//! The fit of a thin wall, which may be open, and which keeps its points.

use kurbo::Vec2;
use tdmas_geom::Segment;

use super::{Fidelity, Fit, Fitter, is_line, rounding_step, seams, vertices};
use crate::contours::piece::{Closure, Piece, size};

/// Fits a piece that has no gaps. A segment that starts at a joint that `is_held` starts there afterwards too.
pub(in crate::contours) fn fit_wall(
    piece: &Piece,
    is_held: &[bool],
    corner_angle: Option<f64>,
    fidelity: Fidelity,
) -> Fit {
    let (step, whole) = (rounding_step(piece), size(piece.landmarks()));
    let is_closed = piece.closure == Closure::Closed;
    let mut segments = piece.segments.clone();
    // A cubic between two held joints may carry another wall's end, and must keep its shape.
    seams::unkink_all(&mut segments, step, whole, |joint| !is_held[joint] && (joint > 0 || is_closed));
    let mut marked: Vec<(Segment, bool)> = segments.into_iter().zip(is_held.iter().copied()).collect();
    let first_stop = marked.iter().position(|(segment, is_held)| *is_held || !is_line(segment));
    if is_closed {
        marked.rotate_left(first_stop.unwrap_or(0));
    }
    let mut fitter = Fitter { step, size: whole, corner_angle, fidelity, is_wall: true, fit: Fit::default() };
    for run in marked.chunk_by(|(a, _), (b, is_held)| is_line(a) && is_line(b) && !is_held) {
        match run {
            [(only, _)] => fitter.fit.segments.push(*only),
            _ => {
                let lines: Vec<Segment> = run.iter().map(|(line, _)| *line).collect();
                fitter.stretch(vertices(&lines), is_closed && first_stop.is_none());
            }
        }
    }
    fitter.fit
}

impl Fitter {
    /// Two walls that share a stretch must get one curve for it, whatever their sizes and whichever way they run.
    fn stretch(&mut self, mut points: Vec<Vec2>, is_closed: bool) {
        points.dedup();
        let [first, last] = [points[0], points[points.len() - 1]].map(|point| (point.x, point.y));
        let (is_backward, start) = (last < first, self.fit.segments.len());
        if is_backward {
            points.reverse();
        }
        self.size = size(points.iter().copied());
        self.chain(points, is_closed);
        if is_backward {
            let fitted = &mut self.fit.segments[start..];
            fitted.reverse();
            fitted.iter_mut().for_each(|segment| *segment = segment.reversed());
        }
    }
}
