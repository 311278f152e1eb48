//! The smooth sides of the bodies, and the places near which the field on them varies quickly.

use std::f64::consts::PI;

use tdmas_geom::{Contour, Curve, HalfPlane, Joint, Vec2};

use crate::panel::{Arc, Point};

/// A bend is cut into pieces that turn by no more than this, in radians, to find its features.
const PIECE_TURN: f64 = 0.5;
/// How many times a side is halved at most.
const DEEPEST: u32 = 24;
/// A wall faces a corner if it is nearer than this share of the corner's longer side, and about square to the way there.
pub(crate) const FACING_REACH: f64 = 0.25;
const FACING_COSINE: f64 = 0.95;
/// An image two gaps to the side of a corner slows the polynomials as much as one this share of a gap behind it.
pub(crate) const IMAGE_BLUR: f64 = 0.25;
/// The gap between a corner and another surface is narrow under this share of the corner's longer side.
pub(crate) const NARROW_GAP: f64 = 0.1;

/// A contour from one joint to the next, or all of one that has none.
#[derive(Debug, Clone)]
pub(crate) struct Side {
    pub(crate) arc: Arc,
    /// The power of the grading at each end.
    pub(crate) powers: [f64; 2],
}

/// A singularity of the field, or of its continuation through a surface.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Feature {
    pub(crate) position: Vec2,
    /// Closer than this the field is smooth again.
    pub(crate) blur: f64,
    /// Its size beside that of a sharp edge.
    pub(crate) strength: f64,
    /// A jump in curvature counts by the angle that it makes over a panel, so this multiplies the panel's length.
    pub(crate) strength_per_length: f64,
    /// The body that it is part of, and the arc length there. It is hidden from that body's other face.
    pub(crate) home: Option<(usize, f64)>,
    /// The turn of a corner, and zero for anything else.
    pub(crate) turn: f64,
    /// Whether it is a narrow gap. In TE the field steps across one, so it counts however narrow it is.
    pub(crate) is_gap: bool,
    /// Whether walls end there. Their grading takes care of it.
    pub(crate) is_vertex: bool,
}

impl Feature {
    pub(crate) fn free(position: Vec2, blur: f64) -> Self {
        Self {
            position,
            blur,
            strength: 1.0,
            strength_per_length: 0.0,
            home: None,
            turn: 0.0,
            is_gap: false,
            is_vertex: false,
        }
    }
}

/// The power p for which the field beside a joint is a series in r^(1/p).
///
/// A wedge that leaves the angle pπ has the powers n/p + 2m. In a hollow corner 1/p is near 2, and twice the power keeps
/// the plain r² smooth as well. From a right angle on, plain polynomials do.
fn grading_power(joint: &Joint) -> f64 {
    match 1.0 + joint.turn / PI {
        _ if !joint.is_corner() => 1.0,
        power if power > 0.83 => power,
        power if power > 0.505 => 2.0 * power,
        _ => 1.0,
    }
}

pub(crate) fn sides(body: usize, contour: &Curve) -> Vec<Side> {
    let joints = contour.joints();
    if joints.is_empty() {
        return vec![Side { arc: Arc::new(body, contour, [0.0, 1.0], false), powers: [1.0; 2] }];
    }
    let knots = contour.knots();
    let side = |(index, from): (usize, &Joint)| {
        let to = &joints[(index + 1) % joints.len()];
        let span = [from.parameter, to.parameter + f64::from(index + 1 == joints.len())];
        Side {
            arc: Arc::new(body, contour, span, is_straight(contour, &knots, span)),
            powers: [from, to].map(grading_power),
        }
    };
    joints.iter().enumerate().map(side).collect()
}

/// Whether every analytic piece in the span is a line that is travelled evenly.
pub(crate) fn is_straight(contour: &Curve, knots: &[f64], span: [f64; 2]) -> bool {
    let cuts: Vec<f64> = [span[0]].into_iter().chain(knots_within(knots, span)).chain([span[1]]).collect();
    let first = contour.jet(cuts[0].midpoint(cuts[1])).velocity;
    cuts.windows(2).all(|piece| {
        let jets = [0.2, 0.7].map(|share| contour.jet(piece[0] + share * (piece[1] - piece[0])));
        jets.iter().all(|jet| (jet.velocity - first).length() < 1e-8 * first.length())
    })
}

/// The knots strictly inside a span, which may pass 1.
pub(crate) fn knots_within(knots: &[f64], [from, to]: [f64; 2]) -> impl Iterator<Item = f64> {
    [0.0, 1.0].into_iter().flat_map(move |turn| {
        let first = knots.partition_point(|&knot| knot + turn <= from);
        knots[first..].iter().map(move |knot| knot + turn).take_while(move |&knot| knot < to)
    })
}

/// The sum of the angles that an arc turns through, either way.
pub(crate) fn total_turn(arc: &Arc) -> f64 {
    if arc.is_straight() {
        return 0.0;
    }
    let normals: Vec<Vec2> =
        (0..=12).map(|step| arc.at((f64::from(step) / 12.0).clamp(1e-4, 1.0 - 1e-4)).normal).collect();
    normals.windows(2).map(|pair| pair[0].cross(pair[1]).atan2(pair[0].dot(pair[1])).abs()).sum()
}

/// The joints, the tight bends and the narrow gaps of all bodies, and their images in the ground.
pub(crate) fn features(contours: &[Contour], sides: &[Side], ground: Option<HalfPlane>) -> Vec<Feature> {
    let curves: Vec<Curve> = contours.iter().cloned().map(Curve::from).collect();
    let is_crowded = |_: usize, point: Point, gap: f64| {
        let ahead = point.position() + point.normal * gap;
        let near = contours.iter().filter(|other| other.bounds().inflate(gap, gap).contains(ahead.to_point()));
        let distances = near.map(|other| other.nearest(ahead).signed_distance);
        distances.chain(ground.map(|plane| plane.height(ahead))).any(|distance| distance < 0.6 * gap)
    };
    let search = Search { curves: &curves, is_crowded: &is_crowded };
    let mut pieces = Vec::new();
    sides.iter().for_each(|side| search.cut_gently(side.arc.clone(), 0, &mut pieces));
    let mut found = Vec::new();
    for (contour, own) in contours.iter().zip(sides.chunk_by(|a, b| a.arc.body == b.arc.body)) {
        for (index, joint) in contour.joints().iter().enumerate() {
            let corner = of_joint(own[index].arc.body, contour, joint);
            let longer_side = own[index].arc.length.max(own[(index + own.len() - 1) % own.len()].arc.length);
            let corner = Feature { is_gap: is_at_gap(corner, NARROW_GAP * longer_side, &pieces, ground), ..corner };
            found.push(corner);
            found.extend(image_in_wall(corner, FACING_REACH * longer_side, &pieces));
        }
    }
    for piece in pieces.iter().filter(|piece| !piece.is_straight()) {
        search.bend(piece, &mut found);
    }
    with_images(found, ground)
}

pub(crate) fn with_images(mut found: Vec<Feature>, ground: Option<HalfPlane>) -> Vec<Feature> {
    let mirrored = |(feature, plane): (&Feature, HalfPlane)| Feature {
        position: plane.mirror(feature.position),
        home: None,
        turn: 0.0,
        ..*feature
    };
    let images: Vec<Feature> = found.iter().zip(ground.into_iter().cycle()).map(mirrored).collect();
    found.extend(images);
    found
}

fn of_joint(body: usize, contour: &Contour, joint: &Joint) -> Feature {
    let [before, after] = [-1e-7, 1e-7].map(|step| contour.jet(joint.parameter + step).curvature());
    // Inside a hollow corner the field is weak and nearly smooth.
    let strength = if joint.turn > 0.0 { joint.turn.min(1.0) } else { (-joint.turn).min(0.3) };
    let bend = if joint.exponent > 2.0 { 1.0 / contour.length() } else { (before - after).abs() };
    Feature {
        strength,
        strength_per_length: 0.02 * bend,
        home: Some((body, joint.arc)),
        turn: joint.turn,
        ..Feature::free(contour.jet(joint.parameter).position, 0.0)
    }
}

/// The point of a piece that is nearest to a corner.
struct Approach<'a> {
    piece: &'a Arc,
    /// Its place, as a share of the piece's length from the nearer end.
    share: f64,
    distance: f64,
    /// How far the corner stands out along the normal there.
    height: f64,
}

/// One for each piece that comes within `reach` of a convex corner. Any other corner has none.
fn approaches(corner: Feature, reach: f64, pieces: &[Arc]) -> impl Iterator<Item = Approach<'_>> {
    let is_near =
        move |piece: &&Arc| (piece.middle - corner.position).length_squared() < (reach + piece.length).powi(2);
    pieces.iter().take_while(move |_| corner.turn > 0.0).filter(is_near).filter_map(move |piece| {
        let foot = piece.foot(&Point::free(corner.position));
        let on = piece.near_end(foot.end, foot.share);
        let height = (corner.position - on.position()).dot(on.normal);
        (foot.distance < reach).then_some(Approach { piece, share: foot.share, distance: foot.distance, height })
    })
}

/// Whether a convex corner lies in front of a surface, or of the ground, by less than `narrow`.
fn is_at_gap(corner: Feature, narrow: f64, pieces: &[Arc], ground: Option<HalfPlane>) -> bool {
    let is_low = corner.turn > 0.0 && ground.is_some_and(|plane| plane.height(corner.position) < narrow);
    is_low || approaches(corner, narrow, pieces).any(|near| near.height > 1e-3 * near.distance + 1e-9 * narrow)
}

/// A convex corner has an image in a wall that it faces, which no grading toward the corner itself takes care of. Only
/// the corner's own sides see that image, and to them it is much like the corner itself, blurred.
fn image_in_wall(corner: Feature, reach: f64, pieces: &[Arc]) -> Option<Feature> {
    let gaps = approaches(corner, reach, pieces).filter_map(|Approach { piece, share, distance, height }| {
        // The wall's own corner is a feature already, and the nearer one.
        let is_at_corner = piece.is_straight() && share * piece.length < distance;
        (height > FACING_COSINE * distance && !is_at_corner && distance > 1e-9 * reach).then_some(distance)
    });
    gaps.min_by(f64::total_cmp).map(|gap| Feature { blur: IMAGE_BLUR * gap, turn: 0.0, ..corner })
}

/// Looks for the features of bends.
pub(crate) struct Search<'a> {
    pub(crate) curves: &'a [Curve],
    /// Whether another surface is well within this gap of a point of the curve with this index.
    pub(crate) is_crowded: &'a dyn Fn(usize, Point, f64) -> bool,
}

impl Search<'_> {
    fn halves(&self, arc: &Arc) -> [Arc; 2] {
        arc.split(&self.curves[arc.body], arc.parameter(0.5))
    }

    /// Adds the pieces of an arc, each of which turns little.
    pub(crate) fn cut_gently(&self, arc: Arc, depth: u32, pieces: &mut Vec<Arc>) {
        if total_turn(&arc) > PIECE_TURN && depth < DEEPEST {
            self.halves(&arc).into_iter().for_each(|half| self.cut_gently(half, depth + 1, pieces));
        } else {
            pieces.push(arc);
        }
    }

    /// A bend acts from afar as a corner does, and its focus lies half its radius deep.
    pub(crate) fn bend(&self, arc: &Arc, found: &mut Vec<Feature>) {
        let (contour, turn) = (&self.curves[arc.body], total_turn(arc));
        let home = Some((arc.body, contour.arc_at(arc.parameter(0.5).fract())));
        let blur = (0.7 * arc.length / turn).min(contour.length());
        found.push(Feature { strength: turn, home, ..Feature::free(arc.middle, blur) });
        self.pinches(arc, turn / arc.length, 0, found);
    }

    /// Across a gap g from a surface of curvature κ, the field gathers within √(2g/κ) of the narrowest place.
    fn pinches(&self, arc: &Arc, curvature: f64, depth: u32, found: &mut Vec<Feature>) -> bool {
        let gap = curvature * arc.length * arc.length;
        let is_crowded = |step: u32| (self.is_crowded)(arc.body, arc.at((f64::from(step) + 0.5) / 4.0), gap);
        if depth >= DEEPEST || gap < 1e-9 * self.curves[arc.body].length() || !(0..4).any(is_crowded) {
            return false;
        }
        for half in self.halves(arc) {
            if !self.pinches(&half, curvature, depth + 1, found) {
                found.push(Feature::free(half.middle, 2.0 * half.length));
            }
        }
        true
    }
}
