//! How the contours are cut into panels, and how many nodes each has.

use std::f64::consts::PI;
use std::sync::Arc;

use tdmas_geom::{Contour, Vec2};
use tdmas_model::{LIGHT_SPEED, Problem, Source};

use super::panel::Panel;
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
/// A corner that turns by more than this, in radians, is graded from the start.
const SHARP_TURN: f64 = 0.5;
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
    /// Like the distance to this power.
    Corner(f64),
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
    is_graded: bool,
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
    /// The parameter at `x` in [−1, 1].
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
            let joints = problem.bodies[body].contour.joints();
            let end = |&knot: &f64| match joints.binary_search_by(|joint| joint.parameter.total_cmp(&knot)) {
                Ok(i) if joints[i].turn.abs() > SHARP_TURN => (knot, End::Corner(PI / (PI + joints[i].turn.abs()))),
                Ok(_) => (knot, End::Joint),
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
        Self { spans, knots, is_graded: false }
    }

    pub(super) fn unknowns(&self) -> usize {
        self.spans.iter().map(|span| span.order).sum()
    }

    /// Makes the panels follow the contours, the shortest wave of `line`, and the near field of a line current.
    pub(super) fn resolve(&mut self, problem: &Problem, line: &Line, tolerance: f64) {
        let mut pending = std::mem::take(&mut self.spans);
        while let Some(span) = pending.pop() {
            match self.order_for(span, problem, line, tolerance) {
                Some(order) => self.spans.push(span.with_order(order)),
                None => pending.extend(span.split(self.middle(span))),
            }
        }
        if !std::mem::replace(&mut self.is_graded, true) {
            for span in std::mem::take(&mut self.spans) {
                self.grade(span, tolerance);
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
        Panel::new(contour, span.parameters, span.order, self.knots_within(span).len())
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
        if length > longest.min(1.2 * source_distance) || self.hides_ripple(span, length, problem) {
            return None;
        }
        let for_wave = even_order(length * wavenumber / 2.0 + 3.0);
        // A bump of this height that both passes missed would scatter far less than the tolerance.
        let allowed = (0.03 * tolerance.sqrt() * (contour.length() / 6.0).min(1.0 / wavenumber)).min(1e-3 * length);
        let mut orders = (for_wave.max(span.order)..=WAVE_PANEL.1.max(span.order)).step_by(2).take(4);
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

    /// Whether the span's polynomial stays within `allowed` of the contour, and bends too little to near itself.
    fn follows(&self, span: Span, contour: &Contour, allowed: f64) -> bool {
        let panel = self.panel(span, contour);
        let central = panel.at(0.0).normal;
        let knots = self.knots_within(span).iter().map(|&knot| span.coordinate(knot));
        let miss = |x: f64| (contour.jet(span.parameter(x)).position - panel.anchor - panel.at(x).offset).length();
        panel.fine.iter().all(|place| (place.normal - central).length() < 0.9 * central.length())
            && panel.rule.fine.points.iter().copied().chain(knots).all(|x| miss(x) <= allowed)
    }

    /// Adds the span with its corners graded nearly as far as `tolerance` will need.
    fn grade(&mut self, span: Span, tolerance: f64) {
        let mut rest = span;
        for (side, end) in span.ends.into_iter().enumerate() {
            let End::Corner(power) = end else { continue };
            // A tip of length h costs about h^(2 · power)/100, with h as a share of the contour.
            let shortest = (100.0 * tolerance).powf(0.5 / power).max(1e3 * SHORTEST);
            if rest.width() <= shortest {
                continue;
            }
            let mut tip;
            [tip, rest] = rest.cut_tip(side);
            tip.order = even_order(tip.order as f64 / 2.0);
            while tip.width() > shortest {
                let outer;
                [tip, outer] = tip.cut_tip(side);
                self.spans.push(outer);
                tip.order = even_order(tip.order as f64 / 2.0);
            }
            self.spans.push(tip);
        }
        self.spans.push(rest);
    }

    /// Panels that cover `span` with half its error or less.
    fn finer(&self, span: Span) -> Vec<Span> {
        if span.width() < SHORTEST {
            // It must still change, or two passes would agree for no reason.
            return vec![if span.order < MAX_ORDER { span.raised() } else { span.with_order(MAX_ORDER - 2) }];
        }
        let (mut rest, mut parts) = (span, Vec::new());
        for side in 0..2 {
            if matches!(span.ends[side], End::Corner(_)) || (span.ends[side] == End::Joint && span.order >= 8) {
                let tip;
                [tip, rest] = rest.cut_tip(side);
                parts.push(tip.with_order(span.order.min(10).max(even_order(span.order as f64 / 2.0 + 2.0))));
            }
        }
        let few_knots = (1..=2).contains(&self.knots_within(rest).len());
        if rest.order >= SPLIT_ORDER || (few_knots && rest.order >= 8) {
            let share = |half: Span| (half.width() / rest.width() + 0.2) * rest.order as f64;
            parts.extend(rest.split(self.middle(rest)).map(|half| half.with_order(even_order(share(half)))));
        } else {
            parts.push(rest.raised());
        }
        parts
    }
}
