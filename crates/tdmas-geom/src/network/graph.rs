//! Curves cut into edges wherever they have a joint or meet.

use std::collections::HashMap;
use std::f64::consts::TAU;

use kurbo::Vec2;

use super::meetings::{self, LEAST_ANGLE};
use super::parts::{Edge, Spoke, Tangency, Vertex};
use crate::Curve;

/// As shares of the size of all curves: curves this close touch, and cuts this close are one vertex.
const TOUCHING: f64 = 1e-9;
const SAME_VERTEX: f64 = 1e-7;

/// The part of a curve between two cuts.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stretch {
    /// The curve's parameter at its start.
    pub(super) start: f64,
    /// Its own edge, or that of a later curve which covers it.
    pub(super) edge: usize,
}

/// Edges and vertices, with no regions yet.
#[derive(Debug, Clone, Default)]
pub(super) struct Graph {
    pub(super) edges: Vec<Edge>,
    pub(super) vertices: Vec<Vertex>,
    /// For each curve, in order along it.
    pub(super) stretches: Vec<Vec<Stretch>>,
    /// Points this close to a vertex are on it.
    pub(super) reach: f64,
}

impl Graph {
    pub(super) fn new(curves: &[Curve]) -> Result<Self, Tangency> {
        let bounds = curves.iter().map(Curve::bounds).reduce(|all, next| all.union(next)).unwrap_or_default();
        let shortest = curves.iter().map(Curve::length).fold(f64::INFINITY, f64::min);
        let size = bounds.size().max_side().min(1e3 * shortest);
        let rounding = 8.0 * f64::EPSILON * bounds.center().to_vec2().length();
        let (tangents, crossings): (Vec<_>, Vec<_>) =
            meetings::all(curves, TOUCHING * size + rounding).into_iter().partition(|meeting| meeting.is_tangent);
        let mut cuts = vec![Vec::new(); curves.len()];
        crossings.iter().flat_map(|meeting| meeting.places).for_each(|(curve, parameter)| cuts[curve].push(parameter));

        let mut graph = Self { reach: SAME_VERTEX * size + rounding, ..Self::default() };
        let mut cells = HashMap::new();
        let pieces: Vec<Vec<Edge>> =
            (0..curves.len()).map(|index| graph.cut(index, &curves[index], &cuts[index], &mut cells)).collect();
        graph.keep_uncovered(curves, &pieces);
        graph.sort_spokes(curves)?;
        for meeting in tangents {
            let [first, second] = meeting.places.map(|(curve, parameter)| graph.edge_at(curve, parameter));
            let place = curves[meeting.places[0].0].jet(meeting.places[0].1).position;
            if first != second && graph.vertex_at(first, place).is_none() {
                return Err(Tangency { curves: meeting.places.map(|place| place.0), place });
            }
        }
        Ok(graph)
    }

    /// The edge that a point of a curve lies on.
    pub(super) fn edge_at(&self, curve: usize, parameter: f64) -> usize {
        let stretches = &self.stretches[curve];
        let begun = stretches.partition_point(|stretch| stretch.start <= parameter);
        stretches[(begun + stretches.len() - 1) % stretches.len()].edge
    }

    /// The end of an edge that a point is on, if any.
    pub(super) fn vertex_at(&self, edge: usize, point: Vec2) -> Option<usize> {
        self.edges[edge].ends.into_iter().find(|&end| (self.vertices[end].position - point).length() <= self.reach)
    }

    /// The vertex at a point, which is made if there is none. `cells` files the vertices by the square that they lie in.
    fn vertex(&mut self, position: Vec2, cells: &mut HashMap<[i64; 2], Vec<usize>>) -> usize {
        let [x, y] = [position.x, position.y].map(|coordinate| (coordinate / self.reach).floor() as i64);
        let around = (-1..=1).flat_map(|dx| (-1..=1).map(move |dy| [x.saturating_add(dx), y.saturating_add(dy)]));
        let mut near = around.filter_map(|cell| cells.get(&cell)).flatten().copied();
        near.find(|&known| (self.vertices[known].position - position).length() <= self.reach).unwrap_or_else(|| {
            cells.entry([x, y]).or_default().push(self.vertices.len());
            self.vertices.push(Vertex { position, spokes: Vec::new() });
            self.vertices.len() - 1
        })
    }

    /// The edges of one curve, whether or not another covers them.
    fn cut(
        &mut self,
        index: usize,
        curve: &Curve,
        cuts: &[f64],
        cells: &mut HashMap<[i64; 2], Vec<usize>>,
    ) -> Vec<Edge> {
        let is_closed = curve.contour().is_some();
        let mut own: Vec<f64> = curve.joints().iter().map(|joint| joint.parameter).collect();
        match is_closed {
            true if own.is_empty() && cuts.is_empty() => own.push(0.0),
            true => {}
            false => own.extend([0.0, 1.0]),
        }
        // A joint comes first, and so is kept in place of a cut that falls on it.
        let mut stops: Vec<(f64, usize)> = Vec::new();
        for (count, &parameter) in own.iter().chain(cuts).enumerate() {
            let parameter = if is_closed { parameter.fract() } else { parameter };
            let vertex = self.vertex(curve.jet(parameter).position, cells);
            let is_same = |&(other, at): &(f64, usize)| {
                at == vertex && {
                    let along = (curve.arc_at(other) - curve.arc_at(parameter)).abs();
                    along.min(if is_closed { curve.length() - along } else { along }) < 10.0 * self.reach
                }
            };
            if count == 0 || !stops.iter().any(is_same) {
                stops.push((parameter, vertex));
            }
        }
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        if is_closed {
            stops.push((stops[0].0 + 1.0, stops[0].1));
        }
        let edge = |pair: &[(f64, usize)]| Edge {
            curve: index,
            span: [pair[0].0, pair[1].0],
            ends: [pair[0].1, pair[1].1],
            regions: [0; 2],
        };
        stops.windows(2).map(edge).collect()
    }

    /// Of the edges that run along each other from one vertex to another, keeps the last.
    fn keep_uncovered(&mut self, curves: &[Curve], pieces: &[Vec<Edge>]) {
        let mut between: HashMap<[usize; 2], Vec<Edge>> = HashMap::new();
        let key = |edge: &Edge| [edge.ends[0].min(edge.ends[1]), edge.ends[0].max(edge.ends[1])];
        pieces.iter().flatten().for_each(|edge| between.entry(key(edge)).or_default().push(*edge));
        let cover = |edge: &Edge| {
            let runs_along = |other: &&Edge| {
                *other == edge
                    || [0.3, 0.5, 0.8].into_iter().all(|share| {
                        let point =
                            curves[edge.curve].jet(edge.span[0] + share * (edge.span[1] - edge.span[0])).position;
                        let nearest = curves[other.curve].nearest(point);
                        let is_within =
                            |turn: f64| (other.span[0]..=other.span[1]).contains(&(nearest.parameter + turn));
                        nearest.signed_distance <= self.reach && (is_within(0.0) || is_within(1.0))
                    })
            };
            *between[&key(edge)].iter().rfind(runs_along).unwrap_or(edge)
        };
        let edges: Vec<Edge> = pieces.iter().flatten().filter(|edge| cover(edge) == **edge).copied().collect();
        let stretch = |edge: &Edge| {
            let kept = cover(edge);
            let index = edges.partition_point(|known| (known.curve, known.span[0]) < (kept.curve, kept.span[0]));
            Stretch { start: edge.span[0], edge: index }
        };
        self.stretches = pieces.iter().map(|own| own.iter().map(stretch).collect()).collect();
        self.edges = edges;
    }

    fn sort_spokes(&mut self, curves: &[Curve]) -> Result<(), Tangency> {
        for (index, Edge { curve, span, ends, .. }) in self.edges.iter().enumerate() {
            for end in 0..2 {
                let inward = span[1 - end] - span[end];
                let heading = curves[*curve].jet(span[end] + 1e-7 * inward).velocity * inward;
                self.vertices[ends[end]].spokes.push(Spoke { edge: index, end, angle: heading.atan2() });
            }
        }
        for Vertex { position, spokes } in &mut self.vertices {
            spokes.sort_by(|a, b| a.angle.total_cmp(&b.angle));
            let pairs = spokes.iter().zip(spokes.iter().cycle().skip(1)).filter(|_| spokes.len() > 1);
            if let Some((a, b)) = pairs.into_iter().find(|(a, b)| (b.angle - a.angle).rem_euclid(TAU) < LEAST_ANGLE) {
                return Err(Tangency { curves: [a, b].map(|spoke| self.edges[spoke.edge].curve), place: *position });
            }
        }
        Ok(())
    }
}
