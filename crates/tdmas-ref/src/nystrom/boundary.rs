//! All that the discrete equation needs and that does not depend on the frequency.

use std::ops::Range;

use rayon::prelude::*;
use tdmas_geom::Vec2;
use tdmas_model::Problem;

use super::mesh::{Mesh, Span};
use super::near::NearField;
use super::panel::Panel;
use super::probes::Probe;
use super::rule::Nodes;

/// Where one unknown lives.
pub(super) struct Node {
    pub(super) position: Vec2,
    /// The outward normal, times |dr/dx|.
    pub(super) normal: Vec2,
    pub(super) weight: f64,
    pub(super) curvature: f64,
    pub(super) body: usize,
}

/// The nodes as targets, either where they are or mirrored in the ground.
pub(super) struct Targets {
    pub(super) positions: Vec<Vec2>,
    /// For each panel, the nodes too near for its own rule.
    pub(super) near: Vec<Vec<(usize, NearField)>>,
}

/// The panels of a mesh, with the quadrature between them and to the probes.
pub(super) struct Boundary<'a> {
    pub(super) problem: &'a Problem,
    pub(super) spans: Vec<Span>,
    pub(super) panels: Vec<Panel>,
    /// The nodes of each panel.
    pub(super) ranges: Vec<Range<usize>>,
    pub(super) nodes: Vec<Node>,
    /// The nodes, then their images if there is a ground.
    pub(super) targets: Vec<Targets>,
    pub(super) probes: Vec<Probe>,
    /// The largest distance between a node and a target.
    pub(super) reach: f64,
    /// The largest distance in a corrected quadrature.
    pub(super) near_reach: f64,
}

impl<'a> Boundary<'a> {
    pub(super) fn new(problem: &'a Problem, mesh: &Mesh) -> Self {
        let panel = |&span: &Span| mesh.panel(span, &problem.bodies[span.body].contour);
        let panels: Vec<Panel> = mesh.spans.iter().map(panel).collect();
        let (mut nodes, mut ranges, mut anchored) = (Vec::new(), Vec::new(), Vec::new());
        for (span, panel) in mesh.spans.iter().zip(&panels) {
            ranges.push(nodes.len()..nodes.len() + span.order);
            let Nodes { points, weights, .. } = &panel.rule.nodes;
            for ((&x, &weight), &curvature) in points.iter().zip(weights).zip(&panel.curvatures) {
                let place = panel.at(x);
                let position = panel.anchor + place.offset;
                nodes.push(Node { position, normal: place.normal, weight, curvature, body: span.body });
                anchored.push([panel.anchor, place.offset]);
            }
        }
        let mut targets = vec![Targets::new(&panels, &anchored, Some(&ranges))];
        if let Some(ground) = problem.ground {
            let mirror =
                |&[anchor, offset]: &[Vec2; 2]| [ground.plane.mirror(anchor), ground.plane.mirror_direction(offset)];
            targets.push(Targets::new(&panels, &anchored.iter().map(mirror).collect::<Vec<_>>(), None));
        }
        let farthest = |points: &[Vec2]| points.iter().map(|point| point.length()).fold(0.0, f64::max);
        let reach = farthest(&targets[0].positions) + farthest(&targets[targets.len() - 1].positions);
        let near = targets.iter().flat_map(|targets| &targets.near).flatten();
        let near_reach = near.map(|(_, field)| field.reach()).fold(0.0, f64::max);
        let spans = mesh.spans.clone();
        let mut boundary =
            Self { problem, spans, panels, ranges, nodes, targets, probes: Vec::new(), reach, near_reach };
        boundary.probes = problem.probes.par_iter().map(|&probe| Probe::new(&boundary, probe)).collect();
        boundary
    }
}

impl Targets {
    /// `anchored` holds each target's anchor and offset. `own` names the targets that lie on each panel.
    fn new(panels: &[Panel], anchored: &[[Vec2; 2]], own: Option<&[Range<usize>]>) -> Self {
        let near_to = |(index, panel): (usize, &Panel)| {
            let own = own.map_or(0..0, |ranges| ranges[index].clone());
            let field = |(node, &[anchor, offset]): (usize, &[Vec2; 2])| {
                let target = (anchor - panel.anchor) + offset;
                if own.contains(&node) {
                    Some((node, NearField::on_panel(panel, node - own.start)))
                } else {
                    panel.is_within(target, panel.rule.far).then(|| (node, NearField::off_panel(panel, target)))
                }
            };
            anchored.iter().enumerate().filter_map(field).collect()
        };
        let positions = anchored.iter().map(|&[anchor, offset]| anchor + offset).collect();
        Self { positions, near: panels.par_iter().enumerate().map(near_to).collect() }
    }
}
