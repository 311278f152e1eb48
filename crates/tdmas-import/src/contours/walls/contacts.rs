//! The places at which an end or a corner of one wall lies on another, made exact.
//!
//! A wall that misses another by its rounding would leave a slot, and so would a curve fitted past such a place.

use std::collections::HashSet;

use kurbo::Vec2;
use tdmas_geom::Segment;

use super::near::{Sorted, foot, surroundings};
use crate::Fault;
use crate::contours::cells::Cells;
use crate::contours::drawing::Purpose;
use crate::contours::fit::with_ends;
use crate::contours::limits::{MAX_SEGMENTS, too_many_segments};
use crate::contours::piece::{Closure, Piece, ends, turn};

/// A joint that turns by more, in radians, may rest on another wall as an end does.
const SHARP: f64 = 0.4;
/// The most tests of a place against a line. One against a curve counts as `CURVE_COST` of them.
const MAX_TESTS: usize = 400_000_000;
const CURVE_COST: usize = 200;
/// A wall that carries an end may itself move when its own ends are settled, so ends are settled this many times.
const PASSES: usize = 16;

/// A chain's index, and that of a segment or of the joint at its start. An open chain has one more joint, at its end.
type Place = (usize, usize);

/// Joints that lie together, and the segments that pass through them.
struct Site {
    position: Vec2,
    joints: Vec<Place>,
    carriers: Vec<Place>,
}

/// Closes the misses of up to `gap`. Returns, for each joint of each chain, whether a fit must hold it in place.
pub(super) fn settle(chains: &mut [Piece], gap: f64) -> Result<Vec<Vec<bool>>, (usize, Fault)> {
    let mut sites = tips(chains, gap)?;
    find_neighbours(&mut sites, chains, gap)?;
    sites.retain(|site| site.joints.len() + site.carriers.len() > 1);
    let mut is_held: Vec<Vec<bool>> = chains.iter().map(|chain| vec![false; chain.segments.len() + 1]).collect();
    for site in &mut sites {
        let of_carriers = site.carriers.iter().flat_map(|&(chain, i)| [(chain, i), (chain, after(&chains[chain], i))]);
        site.joints.iter().copied().chain(of_carriers).for_each(|(chain, joint)| is_held[chain][joint] = true);
        // An arc keeps its place if the others can move.
        let is_on_arc = |&&(chain, joint): &&Place| {
            let mut around = sides(&chains[chain], joint).into_iter().flatten();
            around.any(|i| matches!(chains[chain].segments[i], Segment::Arc { .. }))
        };
        if let Some(&(chain, joint)) = site.joints.iter().find(is_on_arc) {
            site.position = position(&chains[chain], joint);
        }
    }
    for site in (0..PASSES).flat_map(|_| &sites) {
        let carrier = site.carriers.first().map(|&(chain, i)| chains[chain].segments[i]);
        let target = carrier.map_or(site.position, |carrier| foot(&carrier, site.position));
        site.joints.iter().for_each(|&(chain, joint)| shift(&mut chains[chain], joint, target, gap));
    }
    Ok(is_held)
}

/// The ends and the sharp corners, with those that lie within `gap` of each other at one site.
fn tips(chains: &[Piece], gap: f64) -> Result<Vec<Site>, (usize, Fault)> {
    let (mut sites, mut cells, mut count) = (Vec::<Site>::new(), Cells::new(gap), 0);
    for (index, chain) in chains.iter().enumerate() {
        let is_tip = |&joint: &usize| match sides(chain, joint).map(|side| side.map(|i| chain.segments[i])) {
            [Some(before), Some(next)] => turn(before.jet(1.0).velocity, next.jet(0.0).velocity).abs() > SHARP,
            _ => true,
        };
        for joint in (0..chain.segments.len() + usize::from(chain.closure != Closure::Closed)).filter(is_tip) {
            // Each corner needs a segment of its own, so the fit would refuse these walls too.
            count += usize::from(joint > 0);
            if count > MAX_SEGMENTS {
                return Err((chain.line, too_many_segments(Purpose::Walls)));
            }
            let position = position(chain, joint);
            let site = cells.nearest(position, |_| true).unwrap_or_else(|| {
                cells.file(position, sites.len());
                sites.push(Site { position, joints: Vec::new(), carriers: Vec::new() });
                sites.len() - 1
            });
            sites[site].joints.push((index, joint));
        }
    }
    Ok(sites)
}

/// Adds to each site the gentle joints within `gap` of it, and the other segments that pass as close.
fn find_neighbours(sites: &mut [Site], chains: &[Piece], gap: f64) -> Result<(), (usize, Fault)> {
    let sorted = Sorted::new(sites.iter().map(|site| site.position));
    let mut taken: HashSet<Place> = sites.iter().flat_map(|site| site.joints.iter().copied()).collect();
    let mut tests = 0;
    for (index, chain) in chains.iter().enumerate() {
        for (i, segment) in chain.segments.iter().enumerate() {
            let area = surroundings(segment, gap);
            // A whole circle has no joint to be moved.
            let has_joints = after(chain, i) != i;
            for site in sorted.around(area) {
                let site = &mut sites[site];
                let is_near = |point: Vec2| (point - site.position).length() <= gap;
                let is_inside = area.contains(site.position.to_point());
                tests += if is_inside && !matches!(segment, Segment::Line(_)) { CURVE_COST } else { 1 };
                if !(is_inside && is_near(foot(segment, site.position))) {
                    continue;
                }
                tests += CURVE_COST;
                let joints = [i, after(chain, i)].into_iter().zip(ends(segment));
                let near: Vec<Place> =
                    joints.filter(|&(_, end)| has_joints && is_near(end)).map(|(joint, _)| (index, joint)).collect();
                if near.is_empty() {
                    site.carriers.push((index, i));
                }
                site.joints.extend(near.into_iter().filter(|&joint| taken.insert(joint)));
            }
            if tests > MAX_TESTS {
                let message = "the walls are too crowded to find where they meet; simplify them";
                return Err((chain.line, Fault::new(message)));
            }
        }
    }
    Ok(())
}

/// The joint at the end of a segment.
fn after(chain: &Piece, segment: usize) -> usize {
    if chain.closure == Closure::Closed { (segment + 1) % chain.segments.len() } else { segment + 1 }
}

/// The segments that end and that start at a joint.
fn sides(chain: &Piece, joint: usize) -> [Option<usize>; 2] {
    let count = chain.segments.len();
    [joint.checked_sub(1).or((chain.closure == Closure::Closed).then_some(count - 1)), (joint < count).then_some(joint)]
}

fn position(chain: &Piece, joint: usize) -> Vec2 {
    chain.segments.get(joint).map_or_else(|| chain.ends()[1], |segment| ends(segment)[0])
}

fn shift(chain: &mut Piece, joint: usize, target: Vec2, gap: f64) {
    // What is exact but for the last bits stays as it is written.
    if (position(chain, joint) - target).length() <= 1e-8 * gap {
        return;
    }
    for (side, end) in sides(chain, joint).into_iter().zip([1, 0]) {
        let Some(segment) = side.map(|i| &mut chain.segments[i]) else { continue };
        let mut moved = ends(segment);
        // An arc this short cannot be stretched so far, and is as good as straight.
        let is_speck = matches!(segment, Segment::Arc { .. }) && (moved[1] - moved[0]).length() <= 20.0 * gap;
        moved[end] = target;
        *segment = if is_speck { Segment::Line(moved) } else { with_ends(*segment, moved) };
    }
}
