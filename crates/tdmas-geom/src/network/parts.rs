//! What a network is made of.

use std::f64::consts::TAU;

use kurbo::Vec2;

/// A part of a curve with no joint inside, which meets others only at its ends.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// The index of its curve.
    pub curve: usize,
    /// The curve's parameter at both ends, rising. On a contour it may pass 1.
    pub span: [f64; 2],
    /// The indices of the vertices there.
    pub ends: [usize; 2],
    /// The regions on side 0, to which the normal points, and on side 1. They may be the same.
    pub regions: [usize; 2],
}

/// A place where edges end.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Vertex {
    /// Where it is.
    pub position: Vec2,
    /// The edges that leave it, counter-clockwise.
    pub spokes: Vec<Spoke>,
}

impl Vertex {
    /// For each spoke, the angle from it to the next.
    pub fn openings(&self) -> impl Iterator<Item = f64> {
        let pairs = self.spokes.iter().zip(self.spokes.iter().cycle().skip(1));
        pairs.map(|(from, to)| TAU - (from.angle - to.angle).rem_euclid(TAU))
    }
}

/// One end of an edge.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Spoke {
    /// The index of the edge.
    pub edge: usize,
    /// 0 for its start, and 1 for its end.
    pub end: usize,
    /// The direction in which it leaves the vertex.
    pub angle: f64,
}

impl Spoke {
    /// The side of the edge that faces the next spoke.
    pub fn side_after(&self) -> usize {
        1 - self.end
    }
}

/// Two curves, or two parts of one, touch at a tangent.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[error("two outlines touch at a tangent at ({:.6}, {:.6}) m; move them apart, or let them cross", .place.x, .place.y)]
#[non_exhaustive]
pub struct Tangency {
    /// Their indices.
    pub curves: [usize; 2],
    /// Where they touch.
    pub place: Vec2,
}
