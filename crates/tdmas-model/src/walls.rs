//! The walls of a scene, and the regions into which they and the solid bodies divide the plane.

use std::sync::Arc;

use tdmas_geom::{Curve, Network, Tangency, Vec2};

use crate::{Body, Source, Wall};

/// Walls, which may meet, cross and hold each other. They may end on a solid body, but not enter one or touch the ground.
#[derive(Debug, Clone, Default)]
pub struct Walls {
    list: Vec<Wall>,
    network: Option<Arc<Network>>,
}

impl Walls {
    /// These walls among these solid bodies.
    pub fn new(list: Vec<Wall>, bodies: &[Body]) -> Result<Self, Tangency> {
        let curves = list
            .iter()
            .map(|wall| wall.curve.clone())
            .chain(bodies.iter().map(|body| Curve::from(body.contour.clone())));
        Ok(Self { network: Some(Arc::new(Network::new(curves.collect())?)), list })
    }

    /// In the order in which they were given.
    pub fn list(&self) -> &[Wall] {
        &self.list
    }

    /// Its curves are those of the walls, and then those of the bodies. The default has none.
    pub fn network(&self) -> Option<&Network> {
        self.network.as_deref()
    }

    /// The region that holds a point. Region 0 reaches to infinity. A point on a solid body counts as just outside it.
    pub fn region_at(&self, point: Vec2) -> usize {
        let Some(network) = self.network().filter(|_| !self.list.is_empty()) else { return 0 };
        let region = network.region_at(point);
        let mut of_solids = network.edges().iter().filter(|edge| edge.curve >= self.list.len());
        let Some(solid) = of_solids.find(|edge| edge.regions[1] == region).map(|edge| &network.curves()[edge.curve])
        else {
            return region;
        };
        let surface = solid.jet(solid.nearest(point).parameter);
        let outside = network.region_at(surface.position + surface.normal() * (1e-6 * solid.length()));
        let mut beside = network.edges().iter().filter(|edge| edge.regions[1] == region).map(|edge| edge.regions[0]);
        if outside == region { beside.next().unwrap_or(0) } else { outside }
    }

    /// The region that holds a source. A plane wave comes from region 0.
    pub fn region_of(&self, source: Source) -> usize {
        match source {
            Source::PlaneWave { .. } => 0,
            Source::LineCurrent { position } => self.region_at(position),
        }
    }

    /// For each region, how slowly a field gets there from the region `from`: the [diffusion time](Wall::diffusion_time)
    /// of one wall that is as slow as those on the quickest way. It is infinite where none can.
    pub fn diffusion_times(&self, from: usize) -> Vec<f64> {
        let Some(network) = self.network() else { return vec![0.0] };
        // Each wall passes exp(−√(sτ)), so the roots add.
        let mut roots = vec![f64::INFINITY; network.regions()];
        roots[from] = 0.0;
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (edge, wall) in network.edges().iter().filter_map(|edge| Some((edge, self.list.get(edge.curve)?))) {
                for [near, far] in [edge.regions, [edge.regions[1], edge.regions[0]]] {
                    let through = roots[near] + wall.diffusion_time().sqrt();
                    has_changed |= through < roots[far];
                    roots[far] = roots[far].min(through);
                }
            }
        }
        roots.into_iter().map(|root| root * root).collect()
    }

    pub(crate) fn shifted(&self, shift: Vec2) -> Self {
        let list = self.list.iter().map(|wall| Wall { curve: wall.curve.placed(0.0, shift), ..*wall }).collect();
        Self { list, network: self.network().map(|network| Arc::new(network.shifted(shift))) }
    }
}
