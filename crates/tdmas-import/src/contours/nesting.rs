//! Which loops lie in others, repeat them or cross them.

use kurbo::Vec2;
use tdmas_geom::Contour;

use super::layers::{or_choose, whereabouts};
use super::piece::{Piece, Role, place};
use crate::fault::counted;
use crate::{Fault, Remarks};

/// Loops within this share of their size of each other are the same.
const SAME_LOOP: f64 = 2e-4;
/// The same for a hatch and an outline, since programs often write a hatch's boundary more coarsely.
const SAME_AS_HATCH: f64 = 1e-3;

/// For each loop and its contour, whether it lies in no other. A fault is to be blamed on the line that comes with it.
pub(super) fn outermost(
    loops: &[(&Piece, &Contour)],
    scale: f64,
    remarks: &mut Remarks,
) -> Result<Vec<bool>, (usize, Fault)> {
    let (pieces, contours): (Vec<&Piece>, Vec<&Contour>) = loops.iter().copied().unzip();
    let boxes: Vec<_> = contours.iter().map(|contour| contour.bounds()).collect();
    let outlines: Vec<Vec<Vec2>> = contours.iter().map(|contour| contour.outline()).collect();
    let is_hatch = |i: usize| pieces[i].role == Role::Hatch;
    let area =
        |i: usize| outlines[i].windows(2).map(|p| (p[0] - outlines[i][0]).cross(p[1] - outlines[i][0])).sum::<f64>();
    // A hatch counts as a little smaller, so that it gives way to the outline that it repeats.
    let areas: Vec<f64> =
        (0..loops.len()).map(|i| area(i) * if is_hatch(i) { 1.0 - 3.0 * SAME_AS_HATCH } else { 1.0 }).collect();
    let mut by_size: Vec<usize> = (0..loops.len()).collect();
    by_size.sort_by(|&a, &b| areas[b].total_cmp(&areas[a]));
    let (mut kept, mut inside, mut repeats): (Vec<usize>, Vec<[usize; 2]>, usize) = (Vec::new(), Vec::new(), 0);
    for inner in by_size {
        let near = kept.iter().filter(|&&outer| boxes[outer].overlaps(boxes[inner]));
        let mut shared = near.filter_map(|&outer| Some((outer, contours[outer].overlap(contours[inner])?)));
        let Some((outer, point)) = shared.next() else {
            kept.push(inner);
            continue;
        };
        let is_filling = is_hatch(inner) && !is_hatch(outer);
        let slack = if is_filling { SAME_AS_HATCH } else { SAME_LOOP } * boxes[outer].size().max_side();
        let distances = outlines[inner].iter().map(|&point| contours[outer].nearest(point).signed_distance);
        let (least, most) = distances.fold((f64::INFINITY, f64::NEG_INFINITY), |(a, b), d| (a.min(d), b.max(d)));
        if most > slack {
            let (own, other) = (&pieces[inner].names, &pieces[outer].names);
            let message = format!(
                "this loop{own} crosses or touches the one at line {}{other}, at {}; unite them into one outline, or \
                 move them apart{}",
                pieces[outer].line,
                place(point / scale),
                or_choose([own, other])
            );
            return Err((pieces[inner].line, Fault::new(message)));
        } else if is_filling && most >= -slack {
            // It fills the outline, or a part of it.
        } else if least >= -slack && areas[inner] > 0.9 * areas[outer] {
            repeats += 1;
        } else {
            inside.push([inner, outer]);
        }
    }
    if repeats > 0 {
        remarks.note(format!("left out {} drawn twice", counted(repeats, "loop")));
    }
    inside.sort_by_key(|pair| pair.map(|i| pieces[i].line));
    if let [first, rest @ ..] = &inside[..] {
        let [inner, outer] = first.map(|i| pieces[i]);
        let places = whereabouts(rest.iter().map(|&[inner, _]| &pieces[inner].names));
        let others = if rest.is_empty() {
            String::new()
        } else {
            format!(", with {} like it{places}", counted(rest.len(), "other"))
        };
        remarks.warn(format!(
            "the loop at line {}{} lies inside the one at line {}{} and is left out{others}: the outer one is taken as \
             a solid conductor, which no field passes through; if it is only a frame or a background, delete it{}",
            inner.line,
            inner.names,
            outer.line,
            outer.names,
            or_choose([&inner.names, &outer.names])
        ));
    }
    let mut is_kept = vec![false; loops.len()];
    kept.iter().for_each(|&index| is_kept[index] = true);
    Ok(is_kept)
}
