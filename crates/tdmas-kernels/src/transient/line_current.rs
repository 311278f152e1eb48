//! The field of a line current, by quadrature.
//!
//! With T = P/c, u = C ∫ w′(t − T cosh θ) dθ, and the radial part of v is −C ∫ w′(t − T cosh θ) cosh θ dθ.
//! The pulse is cut into a binary tree of spans. A span well behind the wave front acts through a few equivalent
//! impulses, so one value costs the logarithm of the pulse's length.

use gauss_quad::GaussLegendre;
use tdmas_model::Waveform;

/// Nodes in a span. Seen from its own length away, interpolation on them is good to (3 + √8)^−14 = 2e-11.
const NODES: usize = 14;
/// The share of the peak below which the waveform counts as zero.
const NEGLIGIBLE: f64 = 1e-14;
/// The error allowed in ∫ w′ over a leaf, as a share of the peak.
const LEAF_TOLERANCE: f64 = 1e-11;
/// How often a span of one period may be halved in search of a fast edge.
const MAX_HALVINGS: u32 = 24;
/// The most periods into which the pulse is cut before its error is looked at.
const MAX_PERIODS: f64 = 262_144.0;

/// Gauss–Legendre nodes and weights on [0, 1].
pub(super) fn unit_gauss<const N: usize>() -> [[f64; N]; 2] {
    let rule = GaussLegendre::new(N.try_into().expect("a rule has nodes"));
    let pairs = rule.as_node_weight_pairs();
    [std::array::from_fn(|i| (pairs[i].0 + 1.0) / 2.0), std::array::from_fn(|i| pairs[i].1 / 2.0)]
}

#[derive(Debug)]
struct Span {
    from: f64,
    to: f64,
    /// ∫ w′ ℓᵢ over the span, for the Lagrange polynomials ℓᵢ of its nodes.
    impulses: [f64; NODES],
    halves: Option<Box<[Span; 2]>>,
}

/// A waveform, prepared for the two integrals. Times count from its delay.
#[derive(Debug)]
pub(super) struct LineCurrent {
    waveform: Waveform,
    delay: f64,
    rule: Rule,
    root: Span,
}

#[derive(Debug)]
struct Rule {
    nodes: [f64; NODES],
    weights: [f64; NODES],
    /// ℓᵢ of a span at each node of its earlier and its later half.
    transfer: [[[f64; NODES]; NODES]; 2],
}

impl Rule {
    fn new() -> Self {
        let [nodes, weights] = unit_gauss::<NODES>();
        let lagrange = |i: usize, x: f64| {
            (0..NODES).filter(|&k| k != i).map(|k| (x - nodes[k]) / (nodes[i] - nodes[k])).product::<f64>()
        };
        let transfer = [0.0, 0.5].map(|start| nodes.map(|x| std::array::from_fn(|i| lagrange(i, start + x / 2.0))));
        Self { nodes, weights, transfer }
    }

    fn span(&self, waveform: &Waveform, [from, to]: [f64; 2], period: f64, tolerance: f64) -> Span {
        let length = to - from;
        if length <= period {
            let impulses: [f64; NODES] = std::array::from_fn(|i| {
                length * self.weights[i] * waveform.value_and_slope(from + length * self.nodes[i])[1]
            });
            let defect = impulses.iter().sum::<f64>() - (waveform.value(to) - waveform.value(from));
            // The tolerance doubles with each halving, which stops the search in a waveform that is rough throughout.
            let halvings = (period / length).min(f64::from(1 << MAX_HALVINGS));
            if !(defect.abs() > tolerance * halvings) || halvings >= f64::from(1 << MAX_HALVINGS) {
                return Span { from, to, impulses, halves: None };
            }
        }
        let middle = from.midpoint(to);
        let halves = [[from, middle], [middle, to]].map(|ends| self.span(waveform, ends, period, tolerance));
        let mut impulses = [0.0; NODES];
        for (half, transfer) in halves.iter().zip(&self.transfer) {
            for (impulse, shares) in half.impulses.iter().zip(transfer) {
                impulses.iter_mut().zip(shares).for_each(|(sum, share)| *sum += impulse * share);
            }
        }
        Span { from, to, impulses, halves: Some(Box::new(halves)) }
    }
}

impl LineCurrent {
    /// Prepares for waves that left the filament no later than `latest`.
    pub(super) fn new(waveform: &Waveform, latest: f64) -> Self {
        let (delay, mut waveform) = (waveform.delay, waveform.clone());
        waveform.delay = 0.0;
        let [from, to] = waveform.support(NEGLIGIBLE);
        let to = to.min(latest - delay).max(from);
        let period = waveform.max_frequency(1e-3).recip().max((to - from) / MAX_PERIODS);
        let rule = Rule::new();
        let root = rule.span(&waveform, [from, to], period, LEAF_TOLERANCE * waveform.peak());
        Self { waveform, delay, rule, root }
    }

    /// ∫ w′ dθ and ∫ w′ cosh θ dθ at `time`, for the travel time T.
    pub(super) fn integrals(&self, travel: f64, time: f64) -> [f64; 2] {
        let mut sums = [0.0; 2];
        self.add(&self.root, travel, time - self.delay - travel, &mut sums);
        sums
    }

    /// `front` is when the newest wave to have arrived left the filament.
    fn add(&self, span: &Span, travel: f64, front: f64, sums: &mut [f64; 2]) {
        let length = span.to - span.from;
        if span.from >= front || length == 0.0 {
            return;
        }
        if front - span.to >= length {
            let ages = self.rule.nodes.map(|node| front - span.from - length * node);
            let terms: [f64; NODES] =
                std::array::from_fn(|i| span.impulses[i] / (ages[i] * (ages[i] + 2.0 * travel)).sqrt());
            let plain: f64 = terms.iter().sum();
            sums[0] += plain;
            sums[1] += plain + terms.iter().zip(ages).map(|(term, age)| term * age).sum::<f64>() / travel;
        } else if let Some(halves) = &span.halves {
            halves.iter().for_each(|half| self.add(half, travel, front, sums));
        } else {
            self.add_near([(front - span.to).max(0.0), front - span.from], travel, front, sums);
        }
    }

    /// Integrates over y = √age, which removes the front's singularity. The next one is at y = ±i√(2T), so panels
    /// shrink geometrically down to that scale.
    fn add_near(&self, ages: [f64; 2], travel: f64, front: f64, sums: &mut [f64; 2]) {
        let [low, mut high] = ages.map(f64::sqrt);
        while high > low {
            let start = if high * high > 2.0 * travel { low.max(high / 3.0) } else { low };
            for (node, weight) in self.rule.nodes.iter().zip(self.rule.weights) {
                let age = (start + (high - start) * node).powi(2);
                let slope = self.waveform.value_and_slope(front - age)[1];
                let term = 2.0 * weight * (high - start) * slope / (age + 2.0 * travel).sqrt();
                sums[0] += term;
                sums[1] += term * (1.0 + age / travel);
            }
            high = start;
        }
    }
}
