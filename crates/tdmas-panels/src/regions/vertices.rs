//! The vertices of a network as singularities of the field, and its other features.

use std::f64::consts::PI;

use tdmas_geom::{HalfPlane, Network, Vec2, Vertex};
use tdmas_model::Scenario;

use crate::features::{FACING_REACH, Feature, IMAGE_BLUR, NARROW_GAP, Search, Side, with_images};
use crate::panel::{Arc, Point};
use crate::tip::Tip;

/// In radians. The spokes' angles are taken a little way along, where a smooth curve has turned by up to the first. A
/// corner that turns by less than the second needs no grading.
const LEAST_TURN: f64 = 1e-5;
const SLIGHT_TURN: f64 = 0.3;
/// Curves coincide within this share of their length.
const COINCIDENT: f64 = 1e-7;

/// A vertex at which the field is not smooth.
#[derive(Debug, Clone, Copy)]
pub(super) struct Corner {
    position: Vec2,
    /// The turn of a plain corner up to 1, and 1 for any other vertex.
    strength: f64,
    /// The field goes as the distance to this power.
    exponent: f64,
}

impl Corner {
    pub(super) fn at(scenario: &Scenario, network: &Network, vertex: &Vertex) -> Option<Self> {
        let widest = vertex.openings().fold(PI, f64::max);
        let make = |spoke: usize| {
            let curve = network.edges()[vertex.spokes[spoke].edge].curve;
            scenario.walls.list().get(curve).map(|wall| (wall.material, wall.thickness))
        };
        let is_uniform = (1..vertex.spokes.len()).all(|spoke| make(spoke) == make(0));
        // Beside a clear wall, an opaque one ends as if it were free.
        let exponent = if is_uniform { PI / widest } else { 0.5 };
        let strength = if vertex.spokes.len() == 2 && is_uniform { (widest - PI).min(1.0) } else { 1.0 };
        (strength > LEAST_TURN).then_some(Self { position: vertex.position, strength, exponent })
    }

    /// With r ∝ t², both the plain powers of r and those of a free end are polynomials in t.
    pub(super) fn power(self) -> f64 {
        if self.strength < SLIGHT_TURN { 1.0 } else { 2.0 }
    }

    /// As an edge sees it whose admittances have these sizes.
    pub(super) fn tip(self, [even, odd]: [f64; 2], wavenumber: f64) -> Tip {
        let has_jump = odd.is_finite() && odd > 0.0;
        Tip {
            position: self.position,
            severity: self.strength * self.strength,
            exponent: self.exponent,
            power: self.power(),
            even_length: if even > 0.0 { (wavenumber * even).recip() } else { 0.0 },
            odd_length: if has_jump { (wavenumber * odd).recip() } else { f64::INFINITY },
            odd_share: if has_jump { (1.0 + even * odd).recip() } else { 0.0 },
        }
    }
}

/// The corners, the tight bends and the narrow gaps of a network, and their images in the ground.
pub(super) fn features(
    network: &Network,
    corners: &[Option<Corner>],
    sides: &[Side],
    ground: Option<HalfPlane>,
) -> Vec<Feature> {
    let is_crowded = |own: usize, point: Point, gap: f64| {
        let place = point.position();
        let others = network.curves().iter().enumerate().filter(|(curve, _)| *curve != own);
        // A curve that runs along this one leaves no gap.
        let coincident = COINCIDENT * network.curves()[own].length();
        let distances =
            others.map(|(_, other)| other.nearest(place).signed_distance).filter(|&distance| distance > coincident);
        distances.chain(ground.map(|plane| plane.height(place))).any(|distance| distance < 0.4 * gap)
    };
    let search = Search { curves: network.curves(), is_crowded: &is_crowded };
    let of_side = |side: &Side| {
        let mut pieces = Vec::new();
        search.cut_gently(side.arc.clone(), 0, &mut pieces);
        pieces
    };
    let pieces: Vec<Vec<Arc>> = sides.iter().map(of_side).collect();
    let mut found = Vec::new();
    pieces.iter().flatten().filter(|piece| !piece.is_straight()).for_each(|piece| search.bend(piece, &mut found));
    // A wall shows a bend to both of its sides.
    found.iter_mut().for_each(|feature| feature.home = None);
    for (vertex, corner) in
        network.vertices().iter().zip(corners).filter_map(|(vertex, corner)| Some((vertex, (*corner)?)))
    {
        let (place, is_own) = (vertex.position, |edge: usize| vertex.spokes.iter().any(|spoke| spoke.edge == edge));
        let longest = vertex.spokes.iter().map(|spoke| sides[spoke.edge].arc.length).fold(0.0, f64::max);
        let others = pieces.iter().enumerate().filter(|(edge, _)| !is_own(*edge)).flat_map(|(_, pieces)| pieces);
        let near = others
            .filter(|piece| (piece.middle - place).length_squared() < (FACING_REACH * longest + piece.length).powi(2));
        let feet: Vec<_> = near.map(|piece| (piece.foot(&Point::free(place)), piece)).collect();
        let to_own_ends =
            vertex.spokes.iter().map(|spoke| (sides[spoke.edge].arc.ends[1 - spoke.end] - place).length());
        let gaps = feet
            .iter()
            .map(|(foot, _)| foot.distance)
            .chain(to_own_ends)
            .chain(ground.map(|plane| plane.height(place)));
        let is_gap = gaps.filter(|&gap| gap > 0.0).any(|gap| gap < NARROW_GAP * longest);
        let feature = Feature { strength: corner.strength, is_gap, is_vertex: true, ..Feature::free(place, 0.0) };
        found.push(feature);
        // It has an image in a wall that it faces, unless that wall's own end is the nearer.
        let facing =
            feet.iter().filter(|(foot, piece)| !piece.is_straight() || foot.share * piece.length > foot.distance);
        let gap =
            facing.map(|(foot, _)| foot.distance).filter(|&gap| gap < FACING_REACH * longest).min_by(f64::total_cmp);
        found.extend(gap.map(|gap| Feature { blur: IMAGE_BLUR * gap, ..feature }));
    }
    with_images(found, ground)
}
