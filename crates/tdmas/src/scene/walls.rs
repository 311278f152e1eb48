//! Walls that are joined to each other and held against the solid bodies.

use tdmas_geom::{Curve, Vec2};
use tdmas_import::{Remarks, with_prefix};
use tdmas_model::{Body, Wall, Walls};

use super::bodies::{Label, Placed};
use super::values::place;
use crate::Error;

/// The end of a wall that is within this share of its size of another outline is meant to lie on it.
const WELDED: f64 = 1e-5;
/// Ends nearer than this share are joined as they are.
const JOINED: f64 = 1e-10;

impl Placed {
    /// The walls as a network. There is none if there are no walls.
    pub(super) fn join_walls(&self, remarks: &mut Remarks) -> Result<Walls, Error> {
        if self.walls.is_empty() {
            return Ok(Walls::default());
        }
        let mut list = self.walls.clone();
        // Moving one end may take its wall away from another's.
        let widest = weld(&mut list, &self.bodies).max(weld(&mut list, &self.bodies));
        if widest > 0.0 {
            remarks.warnings.push(format!(
"gaps of up to {} at the ends of walls were closed; if one is a slot, make it wider than {WELDED:e} of its wall's size",
                with_prefix(widest, "m")
            ));
        }
        let labels: Vec<Label> = self.wall_labels.iter().chain(&self.labels).copied().collect();
        let walls = Walls::new(list, &self.bodies).map_err(|tangency| {
            let [first, second] = tangency.curves.map(|curve| labels[curve]);
            let other = if tangency.curves[0] == tangency.curves[1] { "itself".into() } else { second.name() };
            Error::input(format!(
                "{} touches {other} at a tangent at {}, where the gap between them has no angle; move them apart, or \
                 let them cross",
                first.name(),
                place(tangency.place)
            ))
            .at(first.key())
        })?;
        let Some(network) = walls.network() else { return Ok(walls) };
        let (of_walls, of_solids) =
            network.edges().split_at(network.edges().partition_point(|edge| edge.curve < self.walls.len()));
        let refusal = |wall: usize, solid: usize, point: Vec2| {
            Error::input(format!(
                "{} runs into or along the solid {} near {}; let the wall end on its surface, or move them apart",
                labels[wall].name(),
                labels[solid].name(),
                place(point)
            ))
            .at(labels[wall].key())
        };
        for edge in of_walls {
            if let Some(solid) = of_solids.iter().find(|solid| edge.regions.contains(&solid.regions[1])) {
                return Err(refusal(
                    edge.curve,
                    solid.curve,
                    network.curves()[edge.curve].jet(edge.span[0].midpoint(edge.span[1])).position,
                ));
            }
        }
        for (wall, cover) in (0..self.walls.len()).filter_map(|wall| Some((wall, network.cover(wall)?))) {
            if cover >= self.walls.len() {
                let start = network.curves()[wall].jet(0.0).position;
                return Err(refusal(wall, cover, network.curves()[cover].nearest(start).position));
            }
            let [earlier, later] = [wall, cover].map(|curve| labels[curve].name());
            match of_walls.iter().any(|edge| edge.curve == wall) {
                true => {
                    remarks.notes.push(format!("{later} runs along a part of {earlier}, and takes its place there"))
                }
                false => remarks.warnings.push(format!(
                    "{earlier} is wholly covered by {later}, and is left out; for two layers, draw them a little apart"
                )),
            }
        }
        Ok(walls)
    }
}

/// Moves the ends that all but meet another outline onto it, and gives the longest way.
fn weld(walls: &mut [Wall], bodies: &[Body]) -> f64 {
    let mut widest = 0.0_f64;
    for (index, is_last) in (0..walls.len()).flat_map(|index| [(index, true), (index, false)]) {
        let curve = &walls[index].curve;
        let Some(ends) = curve.ends() else { continue };
        let (end, size) = (ends[usize::from(is_last)], curve.bounds().size().max_side());
        let of_walls =
            walls.iter().enumerate().filter(|(other, _)| *other != index).map(|(_, wall)| wall.curve.clone());
        let others: Vec<Curve> = of_walls.chain(bodies.iter().map(|body| body.contour.clone().into())).collect();
        let feet: Vec<(&Curve, Vec2)> = others
            .iter()
            .map(|other| (other, other.nearest(end).position))
            .filter(|foot| (foot.1 - end).length() <= WELDED * size)
            .collect();
        // A corner or an end draws it more than the side next to that.
        let corners = feet.iter().flat_map(|(other, _)| {
            other
                .ends()
                .into_iter()
                .flatten()
                .chain(other.joints().iter().map(|joint| other.jet(joint.parameter).position))
        });
        let mut targets = corners.chain([ends[usize::from(!is_last)]]).chain(feet.iter().map(|foot| foot.1));
        let Some(target) = targets.find(|&target| (target - end).length() <= WELDED * size) else { continue };
        let way = (target - end).length();
        if let (true, Ok(moved)) = (way > JOINED * size, curve.reaching(is_last, target)) {
            (walls[index].curve, widest) = (moved, widest.max(way));
        }
    }
    widest
}
