//! How the contours are cut into panels, and how many nodes each has.

use std::sync::Arc;

use tdmas_geom::{Contour, Vec2};
use tdmas_model::{LIGHT_SPEED, Problem, Source};

use super::crowding::Crowding;
use super::panel::Panel;
use super::probes::ON_SURFACE;
use super::rule::MAX_ORDER;
use crate::time::Line;

const MIN_ORDER: usize = 4;
/// A panel of this order is split when it is refined.
const SPLIT_ORDER: usize = 18;
/// The share of the band that the panels resolve from the start. Above it the waveform is faint.
const RESOLVED_BAND: f64 = 0.7;
/// The most radians of the shortest wave along one panel, and the nodes that it then takes.
const WAVE_PANEL: (f64, usize) = (26.0, 16);
/// The most that the damping may be along one panel, in nepers. The near corrections lose that many digits.
const MOST_DECAY: f64 = 4.0;
/// The share of a panel that is cut off at a singular end.
const GRADING: f64 = 0.25;
/// At a convex corner that turns by more than this, in radians, the nodes are crowded from the start.
const SHARP_TURN: f64 = 0.5;
/// A crowded panel resolves a wave like an even one that is this many times as long.
const CROWDED_STRETCH: f64 = 2.0;
/// With fewer nodes, crowding does more harm than good.
const LEAST_CROWDED_ORDER: usize = 6;
/// A crowded panel of this order loses its tip when it is refined.
const CROWDED_SPLIT_ORDER: usize = 14;
/// From this order on, more nodes are not enough for a panel that ends at a joint or holds a knot.
const MILD_ORDER: usize = 8;
/// A corner within the ellipse of this semi-major axis about [−1, 1] lets two more nodes gain less than a factor of two.
const CORNER_ELLIPSE: f64 = 1.06;
/// A contour with no more knots than this has a panel end at each from the start.
const FEW_KNOTS: usize = 48;
/// The ripple of a spline is felt this many knot spacings away.
const RIPPLE_REACH: f64 = 3.0;
/// No span of the parameter is split below this, where positions have few digits left.
const SHORTEST: f64 = 1e-12;

/// What the field is like at the end of a panel.
#[derive(Debug, Clone, Copy, PartialEq)]
enum End {
    Smooth,
    /// Mildly singular: more nodes help about as much as grading.
    Joint,
    /// A blunt or concave corner, which becomes a `Corner` when its panel is refined.
    Bend,
    /// So singular that the nodes crowd toward it. No panel has two.
    Corner,
}

/// One panel, as an interval of its contour's parameter.
#[derive(Debug, Clone, Copy)]
pub(super) struct Span {
    pub(super) body: usize,
    pub(super) parameters: [f64; 2],
    pub(super) order: usize,
    ends: [End; 2],
}

/// The panels of all bodies, in order.
#[derive(Clone)]
pub(super) struct Mesh {
    pub(super) spans: Vec<Span>,
    /// The knots of each body.
    knots: Arc<[Vec<f64>]>,
    /// The sharp convex corners of all bodies.
    corners: Arc<[Vec2]>,
}

/// The unknowns that the shortest wave alone asks for.
pub(super) fn least_unknowns(problem: &Problem, wavenumber: f64) -> f64 {
    let length: f64 = problem.bodies.iter().map(|body| body.contour.length()).sum();
    length * RESOLVED_BAND * wavenumber * WAVE_PANEL.1 as f64 / WAVE_PANEL.0
}

fn even_order(nodes: f64) -> usize {
    (2 * (nodes / 2.0).ceil() as usize).clamp(MIN_ORDER, MAX_ORDER)
}

impl Span {
    /// The parameter at `x` in [−1, 1], with no crowding.
    pub(super) fn parameter(&self, x: f64) -> f64 {
        self.parameters[0] + self.width() * (1.0 + x) / 2.0
    }

    /// The inverse of [`Self::parameter`].
    pub(super) fn coordinate(&self, parameter: f64) -> f64 {
        2.0 * (parameter - self.parameters[0]) / self.width() - 1.0
    }

    pub(super) fn width(&self) -> f64 {
        self.parameters[1] - self.parameters[0]
    }

    fn crowding(&self) -> Crowding {
        match self.ends {
            [End::Corner, _] => Crowding::Start,
            [_, End::Corner] => Crowding::End,
            _ => Crowding::Even,
        }
    }

    fn with_order(self, order: usize) -> Self {
        Self { order, ..self }
    }

    fn split(self, at: f64) -> [Self; 2] {
        [
            Self { parameters: [self.parameters[0], at], ends: [self.ends[0], End::Smooth], ..self },
            Self { parameters: [at, self.parameters[1]], ends: [End::Smooth, self.ends[1]], ..self },
        ]
    }

    /// The tip at one end, and the rest.
    fn cut_tip(self, side: usize) -> [Self; 2] {
        let parts = self.split(self.parameter([2.0 * GRADING - 1.0, 1.0 - 2.0 * GRADING][side]));
        [parts[side], parts[1 - side]]
    }

    /// Two or three more nodes in ten.
    fn raised(self) -> Self {
        self.with_order((self.order + if self.order < 12 { 2 } else { 4 }).min(MAX_ORDER))
    }
}

impl Mesh {
    /// Panels from joint to joint, which [`Self::resolve`] has yet to make small enough.
    pub(super) fn new(problem: &Problem) -> Self {
        let knots: Arc<[Vec<f64>]> = problem.bodies.iter().map(|body| body.contour.knots()).collect();
        let mut spans = Vec::new();
        for (body, knots) in knots.iter().enumerate() {
            let (contour, joints) = (&problem.bodies[body].contour, problem.bodies[body].contour.joints());
            // The field cannot be read off a crowded panel at its very corner.
            let is_probed = |knot: f64| {
                let (position, reach) = (contour.jet(knot).position, 2.0 * ON_SURFACE * contour.length());
                problem.probes.iter().any(|&probe| (probe - position).length() < reach)
            };
            let end = |&knot: &f64| match joints.binary_search_by(|joint| joint.parameter.total_cmp(&knot)) {
                Ok(i) if !joints[i].is_corner() || is_probed(knot) => (knot, End::Joint),
                Ok(i) => (knot, if joints[i].turn > SHARP_TURN { End::Corner } else { End::Bend }),
                Err(_) => (knot, End::Smooth),
            };
            let is_break = |&(knot, end): &(f64, End)| knot == 0.0 || end != End::Smooth || knots.len() <= FEW_KNOTS;
            let mut breaks: Vec<(f64, End)> = knots.iter().map(end).filter(is_break).collect();
            breaks.push((1.0, breaks[0].1));
            spans.extend(breaks.windows(2).map(|pair| Span {
                body,
                parameters: [pair[0].0, pair[1].0],
                order: MIN_ORDER,
                ends: [pair[0].1, pair[1].1],
            }));
        }
        let corner = |span: &Span| problem.bodies[span.body].contour.jet(span.parameters[0]).position;
        let corners = spans.iter().filter(|span| span.ends[0] == End::Corner).map(corner).collect();
        Self { spans, knots, corners }
    }

    pub(super) fn unknowns(&self) -> usize {
        self.spans.iter().map(|span| span.order).sum()
    }

    /// Those on crowded panels, which are near far more of the others.
    pub(super) fn crowded_unknowns(&self) -> usize {
        self.spans.iter().filter(|span| span.crowding() != Crowding::Even).map(|span| span.order).sum()
    }

    /// Makes the panels follow the contours, the shortest wave of `line`, and the near fields of corners and of a line current.
    pub(super) fn resolve(&mut self, problem: &Problem, line: &Line, tolerance: f64) {
        let mut pending = std::mem::take(&mut self.spans);
        while let Some(span) = pending.pop() {
            match self.order_for(span, problem, line, tolerance) {
                Some(order) => self.spans.push(span.with_order(order)),
                None => pending.extend(span.split(self.middle(span))),
            }
        }
        self.sort();
    }

    /// The mesh with the panel of each index refined `times` over.
    pub(super) fn refined(&self, times: impl Fn(usize) -> usize) -> Self {
        let refine = |(index, &span): (usize, &Span)| {
            (0..times(index)).fold(vec![span], |spans, _| spans.into_iter().flat_map(|s| self.finer(s)).collect())
        };
        let mut mesh = Self { spans: self.spans.iter().enumerate().flat_map(refine).collect(), ..self.clone() };
        mesh.sort();
        mesh
    }

    /// The mesh that checks this one, with every panel refined.
    ///
    /// A probe near a panel sees the error at one point, which a single refinement may happen to leave as it was.
    /// Such panels are refined twice.
    pub(super) fn enriched(&self, problem: &Problem) -> Self {
        self.refined(|index| {
            let (span, contour) = (self.spans[index], &problem.bodies[self.spans[index].body].contour);
            let points = [-1.0, -0.5, 0.0, 0.5, 1.0].map(|x| contour.jet(span.parameter(x)).position);
            let spacing = points.windows(2).map(|pair| (pair[1] - pair[0]).length()).fold(0.0, f64::max);
            let is_near = |&probe: &Vec2| points.iter().any(|&point| (point - probe).length() < spacing);
            1 + usize::from(problem.probes.iter().any(is_near))
        })
    }

    /// The curve of a span of `contour`.
    pub(super) fn panel(&self, span: Span, contour: &Contour) -> Panel {
        Panel::new(contour, span.parameters, span.order, self.knots_within(span).len(), span.crowding())
    }

    fn sort(&mut self) {
        self.spans.sort_by(|a, b| a.body.cmp(&b.body).then(a.parameters[0].total_cmp(&b.parameters[0])));
    }

    fn knots_within(&self, span: Span) -> &[f64] {
        let (knots, [from, to]) = (&self.knots[span.body], span.parameters);
        let first = knots.partition_point(|&knot| knot <= from + SHORTEST);
        &knots[first..knots.partition_point(|&knot| knot < to - SHORTEST).max(first)]
    }

    /// Where to split a span: at a knot if it has few or one is near its middle.
    fn middle(&self, span: Span) -> f64 {
        let (knots, off_center) = (self.knots_within(span), |knot: f64| span.coordinate(knot).abs());
        let central = knots.iter().copied().min_by(|&a, &b| off_center(a).total_cmp(&off_center(b)));
        central.filter(|&knot| knots.len() <= 2 || off_center(knot) < 0.5).unwrap_or(span.parameter(0.0))
    }

    /// The order that a span needs, or None if it must be split.
    fn order_for(&self, span: Span, problem: &Problem, line: &Line, tolerance: f64) -> Option<usize> {
        // A crowded panel has too few nodes at its other end for a second singularity.
        if matches!(span.ends, [End::Corner, End::Corner | End::Joint] | [End::Joint, End::Corner]) {
            return None;
        }
        if span.width() < 1e3 * SHORTEST {
            return Some(span.order);
        }
        let (contour, wavenumber) = (&problem.bodies[span.body].contour, RESOLVED_BAND * line.top_wavenumber());
        let length = contour.arc_at(span.parameters[1]) - contour.arc_at(span.parameters[0]);
        let source_distance = match problem.source {
            Source::LineCurrent { position } => (position - contour.jet(span.parameter(0.0)).position).length(),
            Source::PlaneWave { .. } => f64::INFINITY,
        };
        let longest = (WAVE_PANEL.0 / wavenumber).min(MOST_DECAY * LIGHT_SPEED / line.damping);
        // Each two nodes at a corner gain a digit and a half or so.
        let (stretched, least) = match span.crowding() {
            Crowding::Even => (length, span.order),
            _ => (
                CROWDED_STRETCH * length,
                span.order.max(even_order(-tolerance.log10()).clamp(LEAST_CROWDED_ORDER, 10)),
            ),
        };
        if stretched > longest.min(1.2 * source_distance)
            || self.hides_ripple(span, length, problem)
            || self.faces_corner(span, length, contour)
        {
            return None;
        }
        let for_wave = even_order(stretched * wavenumber / 2.0 + 3.0);
        // A bump of this height that both passes missed would scatter far less than the tolerance.
        let allowed = (0.03 * tolerance.sqrt() * (contour.length() / 6.0).min(1.0 / wavenumber)).min(1e-3 * length);
        let mut orders = (for_wave.max(least)..=WAVE_PANEL.1.max(least)).step_by(2).take(4);
        orders.find(|&order| self.follows(span.with_order(order), contour, allowed))
    }

    /// Whether a probe is so near a knot within the span that it sees the ripple which a fitted panel averages out.
    fn hides_ripple(&self, span: Span, length: f64, problem: &Problem) -> bool {
        let (contour, knots) = (&problem.bodies[span.body].contour, self.knots_within(span));
        let (reach, middle) =
            (RIPPLE_REACH * length / (knots.len() + 1) as f64, contour.jet(span.parameter(0.0)).position);
        let mut near = problem.probes.iter().filter(|&&probe| (probe - middle).length() < length + reach);
        near.any(|&probe| knots.iter().any(|&knot| (contour.jet(knot).position - probe).length() < reach))
    }

    /// Whether a corner across a gap is so near that two orders of the span could agree by chance.
    fn faces_corner(&self, span: Span, length: f64, contour: &Contour) -> bool {
        let at = |x: f64| contour.jet(span.parameter(x)).position;
        let points: [Vec2; 33] = std::array::from_fn(|i| at(i as f64 / 16.0 - 1.0));
        let faces = |&corner: &Vec2| {
            let distance = |i: usize| (points[i] - corner).length();
            let middle = |&i: &usize| distance(i) + distance(i + 1);
            let i = (0..32).min_by(|a, b| middle(a).total_cmp(&middle(b))).unwrap_or(0);
            // The corner as a complex x.
            let (step, offset) = (points[i + 1] - points[i], corner - points[i]);
            let scale = 16.0 * step.length_squared();
            let (along, across) = (i as f64 / 16.0 - 1.0 + step.dot(offset) / scale, step.cross(offset).abs() / scale);
            // Crowded nodes resolve their own corner, and one that lies abreast of it.
            let is_resolved = match span.crowding() {
                Crowding::Even => false,
                Crowding::Start => 1.0 + along < across + 1e-6,
                Crowding::End => 1.0 - along < across + 1e-6,
            };
            !is_resolved && across.hypot(1.0 + along).midpoint(across.hypot(1.0 - along)) < CORNER_ELLIPSE
        };
        self.corners.iter().filter(|&&corner| (corner - points[16]).length() < length).any(faces)
    }

    /// Whether the span's polynomial stays within `allowed` of the contour, and bends too little to near itself.
    fn follows(&self, span: Span, contour: &Contour, allowed: f64) -> bool {
        let panel = self.panel(span, contour);
        let central = panel.curve(0.0).normal;
        let knots = self.knots_within(span).iter().map(|&knot| span.coordinate(knot));
        let miss = |x: f64| (contour.jet(span.parameter(x)).position - panel.anchor - panel.curve(x).offset).length();
        panel.rule.fine.points.iter().all(|&x| (panel.curve(x).normal - central).length() < 0.9 * central.length())
            && panel.rule.fine.points.iter().copied().chain(knots).all(|x| miss(x) <= allowed)
    }

    /// Panels that cover `span` with half its error or less.
    fn finer(&self, span: Span) -> Vec<Span> {
        if span.width() < SHORTEST {
            // It must still change, or two passes would agree for no reason.
            return vec![if span.order < MAX_ORDER { span.raised() } else { span.with_order(MAX_ORDER - 2) }];
        }
        if span.ends.contains(&End::Bend) && span.order >= LEAST_CROWDED_ORDER {
            let ends = span.ends.map(|end| if end == End::Bend { End::Corner } else { end });
            return Span { ends, ..span }.split(self.middle(span)).into();
        }
        if let Some(side) = span.ends.iter().position(|&end| end == End::Corner) {
            if span.order < CROWDED_SPLIT_ORDER && self.knots_within(span).is_empty() {
                return vec![span.raised()];
            }
            let [tip, rest] = span.cut_tip(side);
            return vec![
                tip.with_order(span.order.min(CROWDED_SPLIT_ORDER)),
                rest.with_order(span.order.min(SPLIT_ORDER)),
            ];
        }
        let (mut rest, mut parts) = (span, Vec::new());
        for side in 0..2 {
            if span.ends[side] == End::Joint && span.order >= MILD_ORDER {
                let tip;
                [tip, rest] = rest.cut_tip(side);
                parts.push(tip.with_order(span.order.min(10).max(even_order(span.order as f64 / 2.0 + 2.0))));
            }
        }
        let few_knots = (1..=2).contains(&self.knots_within(rest).len());
        if rest.order >= SPLIT_ORDER || (few_knots && rest.order >= MILD_ORDER) {
            let share = |half: Span| (half.width() / rest.width() + 0.2) * rest.order as f64;
            parts.extend(rest.split(self.middle(rest)).map(|half| half.with_order(even_order(share(half)))));
        } else {
            parts.push(rest.raised());
        }
        parts
    }
}
