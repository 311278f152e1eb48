//! A scene as edges with a region on each side.

mod graph;
mod meetings;
mod parts;

pub use parts::{Edge, Spoke, Tangency, Vertex};

use kurbo::Vec2;

use self::graph::Graph;
use crate::Curve;

/// Curves, cut into edges wherever they have a joint or meet, and the regions that those edges bound.
///
/// Region 0 reaches to infinity. Where curves run along each other, the later one covers the earlier.
#[derive(Debug, Clone, Default)]
pub struct Network {
    curves: Vec<Curve>,
    graph: Graph,
    /// For each curve, the lowest of those that it is joined to.
    clusters: Vec<usize>,
    /// For each edge, the rims that its right and its left side belong to.
    rims_of: Vec<[usize; 2]>,
    rims: Vec<Rim>,
}

/// A closed walk along the sides of edges, with one region to its left all the way.
#[derive(Debug, Clone, Copy)]
struct Rim {
    cluster: usize,
    /// What it encloses. It is not positive for the rim that goes round the outside of a cluster.
    area: f64,
    is_outer: bool,
    region: usize,
}

impl Network {
    /// Fails if two curves touch at a tangent, where the gap between them has no angle.
    pub fn new(curves: Vec<Curve>) -> Result<Self, Tangency> {
        let graph = Graph::new(&curves)?;
        let mut network = Self { clusters: clusters(&graph), curves, graph, rims_of: Vec::new(), rims: Vec::new() };
        network.trace_rims();
        network.number_regions();
        Ok(network)
    }

    /// The curves as they were given.
    pub fn curves(&self) -> &[Curve] {
        &self.curves
    }

    /// Curve by curve, and in order along each.
    pub fn edges(&self) -> &[Edge] {
        &self.graph.edges
    }

    /// The ends of the edges.
    pub fn vertices(&self) -> &[Vertex] {
        &self.graph.vertices
    }

    /// How many regions there are.
    pub fn regions(&self) -> usize {
        1 + self.rims.iter().filter(|rim| !rim.is_outer).count()
    }

    /// A later curve that covers a part of this one, if there is any.
    pub fn cover(&self, curve: usize) -> Option<usize> {
        let owners = self.graph.stretches[curve].iter().map(|stretch| self.graph.edges[stretch.edge].curve);
        owners.max().filter(|&owner| owner != curve)
    }

    /// The region that holds a point. One on an edge may be given to either side.
    pub fn region_at(&self, point: Vec2) -> usize {
        if self.regions() == 1 { 0 } else { self.rim_at(point, |_| true).map_or(0, |rim| self.rims[rim].region) }
    }

    /// The same network, moved by `shift`.
    #[must_use]
    pub fn shifted(&self, shift: Vec2) -> Self {
        let mut moved = self.clone();
        moved.curves.iter_mut().for_each(|curve| *curve = curve.placed(0.0, shift));
        moved.graph.vertices.iter_mut().for_each(|vertex| vertex.position += shift);
        moved
    }

    /// The rim that faces a point, among those of the curves that are `wanted`.
    fn rim_at(&self, point: Vec2, wanted: impl Fn(usize) -> bool) -> Option<usize> {
        let feet = (0..self.curves.len())
            .filter(|&curve| wanted(curve))
            .map(|curve| (curve, self.curves[curve].nearest(point)));
        let (curve, foot) = feet.min_by(|a, b| a.1.signed_distance.total_cmp(&b.1.signed_distance))?;
        let edge = self.graph.edge_at(curve, foot.parameter);
        if let Some(vertex) = self.graph.vertex_at(edge, foot.position) {
            let Vertex { position, spokes } = &self.graph.vertices[vertex];
            let passed = spokes.partition_point(|spoke| spoke.angle <= (point - *position).atan2());
            let spoke = spokes[(passed + spokes.len() - 1) % spokes.len()];
            return Some(self.rims_of[spoke.edge][spoke.side_after()]);
        }
        let owner = &self.curves[self.graph.edges[edge].curve];
        let jet = owner.jet(owner.nearest(point).parameter);
        Some(self.rims_of[edge][usize::from(jet.normal().dot(point - jet.position) < 0.0)])
    }

    fn trace_rims(&mut self) {
        let Graph { edges, vertices, .. } = &self.graph;
        self.rims_of = vec![[usize::MAX; 2]; edges.len()];
        for (first, first_side) in (0..edges.len()).flat_map(|edge| [(edge, 0), (edge, 1)]) {
            let (mut edge, mut side, mut area) = (first, first_side, 0.0);
            if self.rims_of[edge][side] != usize::MAX {
                continue;
            }
            let origin = vertices[edges[first].ends[0]].position;
            while self.rims_of[edge][side] == usize::MAX {
                self.rims_of[edge][side] = self.rims.len();
                // The left side is walked forward, and so ends at end 1.
                area += swept_area(&self.curves[edges[edge].curve], edges[edge].span, origin)
                    * if side == 1 { 1.0 } else { -1.0 };
                let spokes = &vertices[edges[edge].ends[side]].spokes;
                let arrival = spokes.iter().position(|spoke| (spoke.edge, spoke.end) == (edge, side)).unwrap_or(0);
                let onward = spokes[(arrival + spokes.len() - 1) % spokes.len()];
                (edge, side) = (onward.edge, onward.side_after());
            }
            self.rims.push(Rim { cluster: self.clusters[edges[first].curve], area, is_outer: false, region: 0 });
        }
    }

    /// Each rim but a cluster's outer one bounds a region of its own. An outer one lies in the least that holds it.
    fn number_regions(&mut self) {
        let mut outer_rims: Vec<Option<usize>> = vec![None; self.curves.len()];
        for (index, rim) in self.rims.iter().enumerate() {
            if outer_rims[rim.cluster].is_none_or(|known| rim.area < self.rims[known].area) {
                outer_rims[rim.cluster] = Some(index);
            }
        }
        outer_rims.iter().flatten().for_each(|&rim| self.rims[rim].is_outer = true);
        self.rims.iter_mut().filter(|rim| !rim.is_outer).zip(1..).for_each(|(rim, region)| rim.region = region);
        let mut boxes: Vec<_> = self.curves.iter().map(Curve::bounds).collect();
        (0..boxes.len())
            .for_each(|curve| boxes[self.clusters[curve]] = boxes[self.clusters[curve]].union(boxes[curve]));
        for (cluster, outer) in outer_rims.iter().enumerate().filter_map(|(cluster, rim)| Some((cluster, (*rim)?))) {
            let point = self.curves[cluster].jet(0.0).position;
            let around = (0..boxes.len()).filter(|&other| {
                other != cluster && outer_rims[other].is_some() && boxes[other].contains(point.to_point())
            });
            let facing = around.filter_map(|other| self.rim_at(point, |curve| self.clusters[curve] == other));
            let holders = facing.map(|rim| self.rims[rim]).filter(|rim| !rim.is_outer);
            self.rims[outer].region = holders.min_by(|a, b| a.area.total_cmp(&b.area)).map_or(0, |rim| rim.region);
        }
        for (edge, rims) in self.graph.edges.iter_mut().zip(&self.rims_of) {
            edge.regions = rims.map(|rim| self.rims[rim].region);
        }
    }
}

fn clusters(graph: &Graph) -> Vec<usize> {
    let at_vertices = graph.vertices.iter().flat_map(|vertex| {
        vertex.spokes.windows(2).map(|pair| [pair[0], pair[1]].map(|spoke| graph.edges[spoke.edge].curve))
    });
    let by_covers = graph
        .stretches
        .iter()
        .enumerate()
        .flat_map(|(curve, own)| own.iter().map(move |stretch| [curve, graph.edges[stretch.edge].curve]));
    lowest_linked(graph.stretches.len(), at_vertices.chain(by_covers))
}

/// For each of `count` things, the lowest that a chain of `links` joins it to.
pub fn lowest_linked(count: usize, links: impl IntoIterator<Item = [usize; 2]>) -> Vec<usize> {
    let mut lower: Vec<usize> = (0..count).collect();
    for link in links {
        let [first, second] = link.map(|mut at| {
            while lower[at] != at {
                (lower[at], at) = (lower[lower[at]], lower[at]);
            }
            at
        });
        lower[first.max(second)] = first.min(second);
    }
    (0..count).for_each(|at| lower[at] = lower[lower[at]]);
    lower
}

/// ½ ∫ (r − `origin`) × dr over a span of a curve, by the chords between many of its points.
fn swept_area(curve: &Curve, [from, to]: [f64; 2], origin: Vec2) -> f64 {
    let steps = (4.0 * curve.0.shape.chords.list.len() as f64 * (to - from)).ceil().max(16.0) as u32;
    let at = |step: u32| curve.jet(from + (to - from) * f64::from(step) / f64::from(steps)).position - origin;
    (0..steps).map(|step| at(step).cross(at(step + 1))).sum::<f64>() / 2.0
}
