//! A scenario as a stack of radii, and where a point lies in it.

use tdmas_geom::{Contour, Vec2};
use tdmas_model::{Conductor, ImpedanceModel, Material, Polarization, Scenario, Wall, WallMaterial};

use crate::Error;

/// Lengths that differ by less than this share are the same.
const SAME: f64 = 1e-12;
/// A point is kept this share of the outer radius from the centre, where Kₙ is infinite. No digit shows it.
const NEAREST_TO_CENTER: f64 = 1e-40;

/// How the field gets through a wall.
#[derive(Clone, Copy)]
pub(super) enum Passage {
    /// It does not.
    Perfect,
    /// By the current in a film of this resistance.
    Film(f64),
    /// As through a flat slab that takes no room.
    Sheet(Conductor),
    /// By Bessel functions of the medium's own.
    Layer(Conductor),
}

/// A wall.
#[derive(Clone, Copy)]
pub(super) struct Barrier {
    /// The radii of its inner and outer face.
    pub(super) faces: [f64; 2],
    pub(super) thickness: f64,
    pub(super) passage: Passage,
}

impl Barrier {
    fn new(wall: &Wall, radius: f64, exact: bool) -> Result<Self, Error> {
        let passage = match wall.material {
            WallMaterial::Perfect => Passage::Perfect,
            WallMaterial::Film(resistance) => Passage::Film(resistance),
            WallMaterial::Slab(medium) if exact => Passage::Layer(medium),
            WallMaterial::Slab(medium) if medium.model == ImpedanceModel::GoodConductor => {
                Passage::Sheet(Conductor { permittivity: 0.0, ..medium })
            }
            WallMaterial::Slab(medium) => Passage::Sheet(medium),
            _ => return Err(Error::NoMethod("the Bessel series does not know a wall's material".into())),
        };
        let half = if exact && !matches!(passage, Passage::Film(_)) { wall.thickness / 2.0 } else { 0.0 };
        Ok(Self { faces: [radius - half, radius + half], thickness: wall.thickness, passage })
    }

    /// The width that it takes from the vacuum.
    pub(super) fn room(&self) -> f64 {
        self.faces[1] - self.faces[0]
    }
}

/// A point in polar coordinates.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// How many walls lie between it and the centre.
    pub(super) region: usize,
    pub(super) radius: f64,
    pub(super) outward: Vec2,
}

/// At least one circle, and all about one centre. Vacuum lies between them.
pub(super) struct Stack {
    pub(super) center: Vec2,
    pub(super) polarization: Polarization,
    /// The solid circle's radius and material.
    pub(super) core: Option<(f64, Material)>,
    /// Whether the core is penetrable.
    pub(super) exact: bool,
    /// From the inside out.
    pub(super) barriers: Vec<Barrier>,
    /// The radius of the outermost surface.
    pub(super) reach: f64,
}

fn not_concentric() -> Error {
    Error::NoMethod(
        "only concentric circular walls have an independent method, with at most one solid circle at their centre \
         and no ground"
            .into(),
    )
}

impl Stack {
    pub(super) fn new(scenario: &Scenario, exact: bool) -> Result<Self, Error> {
        let first = scenario.curves().next().filter(|_| scenario.bodies.len() <= 1 && scenario.ground.is_none());
        let center = first.and_then(|curve| Some(curve.contour()?.origin())).ok_or_else(not_concentric)?;
        let radius_of = |contour: Option<&Contour>| {
            let (origin, radius) = contour.and_then(|contour| Some((contour.origin(), contour.circle_radius()?)))?;
            ((origin - center).length() <= SAME * radius + 4.0 * f64::EPSILON * center.length()).then_some(radius)
        };
        let core = match scenario.bodies.first() {
            Some(body) => Some((radius_of(Some(&body.contour)).ok_or_else(not_concentric)?, body.material)),
            None => None,
        };
        let barrier =
            |wall: &Wall| Barrier::new(wall, radius_of(wall.curve.contour()).ok_or_else(not_concentric)?, exact);
        let mut barriers = scenario.walls.list().iter().map(barrier).collect::<Result<Vec<_>, _>>()?;
        barriers.sort_by(|a, b| (a.faces[0] + a.faces[1]).total_cmp(&(b.faces[0] + b.faces[1])));

        let mut reach = core.map_or(0.0, |(radius, _)| radius);
        for barrier in &barriers {
            // A layer may touch what it surrounds, but two surfaces at one radius have no order.
            let slack = if exact { -SAME } else { SAME };
            if !(barrier.faces[0] > reach * (1.0 + slack)) {
                return Err(Error::NoMethod(format!(
                    "the wall of radius {} m overlaps another wall, the solid circle or the centre",
                    (barrier.faces[0] + barrier.faces[1]) / 2.0
                )));
            }
            reach = barrier.faces[1];
        }
        Ok(Self { center, polarization: scenario.polarization, core, exact, barriers, reach })
    }

    /// The radii of the surfaces that bound a region on the inside and on the outside.
    pub(super) fn bounds(&self, region: usize) -> [Option<f64>; 2] {
        let inner = match region.checked_sub(1) {
            Some(index) => Some(self.barriers[index].faces[1]),
            None => self.core.map(|(radius, _)| radius),
        };
        [inner, self.barriers.get(region).map(|barrier| barrier.faces[0])]
    }

    /// The walls that part two regions.
    pub(super) fn between(&self, one: usize, other: usize) -> &[Barrier] {
        &self.barriers[one.min(other)..one.max(other)]
    }

    /// Where a point is, or why it cannot be there. It is called `name` in the refusal.
    pub(super) fn place(&self, point: Vec2, name: &str) -> Result<Place, Error> {
        let offset = point - self.center;
        let radius = offset.length();
        let refusal = |place: &str| Err(Error::NoMethod(format!("{name} {place}")));
        if !radius.is_finite() {
            return refusal("is not at a finite distance");
        }
        // The solvers take a point that rounding has put just under a solid's surface to be on it.
        if self.core.is_some_and(|(core, _)| radius < core * (1.0 - 1e-6)) {
            return refusal("lies inside the solid circle");
        }
        for barrier in &self.barriers {
            let [inner, outer] = barrier.faces;
            if (radius - (inner + outer) / 2.0).abs() <= SAME * radius {
                return refusal("lies on a wall, where the field has two values; move it to one side");
            }
            if radius > inner * (1.0 + SAME) && radius < outer * (1.0 - SAME) {
                return refusal("lies within the thickness of a wall; move it out, or leave out `exact`");
            }
        }
        let region = self.barriers.partition_point(|barrier| barrier.faces[0] + barrier.faces[1] < 2.0 * radius);
        let ([inner, outer], least) = (self.bounds(region), NEAREST_TO_CENTER * self.reach);
        let outward = if radius > least { offset / radius } else { Vec2::new(1.0, 0.0) };
        Ok(Place { region, radius: radius.max(inner.unwrap_or(least)).min(outer.unwrap_or(f64::INFINITY)), outward })
    }
}
