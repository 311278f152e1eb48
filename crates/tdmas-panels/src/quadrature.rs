//! Composite Gauss rules on a panel, graded toward the places where an integrand is not smooth.

use crate::legendre::{Node, decay_rate, gauss};
use crate::panel::{Foot, Measure, Panel};

/// An interval that would need more nodes than this for a singularity is split.
const MOST_FOR_SINGULARITY: f64 = 9.0;
/// The share of an interval that is cut off beside a singularity.
const LAYER: f64 = 0.15;
/// No interval is shorter. Beside t = 1 rounding allows no less.
const SHORTEST: f64 = 1e-13;

/// A singularity of an integrand at t = `at` ± i `offset`. Within a distance d of it the integral is of size
/// d^`power` e^(−`weakness`).
#[derive(Debug, Clone, Copy)]
pub(crate) struct Focus {
    at: f64,
    offset: f64,
    power: f64,
    weakness: f64,
}

impl Focus {
    /// For the point whose foot on `panel` is given.
    pub(crate) fn beside(panel: &Panel, foot: Foot, power: f64) -> Self {
        let (grading, across) = (&panel.grading, foot.distance / panel.arc.length);
        let (end, share) = match grading.nearer_end(foot.fraction()) {
            (end, _) if end == foot.end => (end, foot.share),
            other => other,
        };
        let along = grading.coordinate_from(end, share);
        let at = if end == 0 { along } else { 1.0 - along };
        let offset = match share > 2.0 * across {
            true => across * panel.arc.length / panel.point(at).speed.max(0.01 * panel.arc.length * share),
            false => grading.continued(end, share.hypot(across), across.atan2(share)).im,
        };
        Self { at, offset: 0.9 * offset, power, weakness: 0.0 }
    }

    pub(crate) fn on(at: f64, power: f64) -> Self {
        Self { at, offset: 0.0, power, weakness: 0.0 }
    }

    pub(crate) fn with_power(self, power: f64) -> Self {
        Self { power, ..self }
    }

    pub(crate) fn weakened(self, weakness: f64) -> Self {
        Self { weakness, ..self }
    }

    /// How many nodes the interval needs for an error of e^(−`efolds`).
    fn nodes(&self, [from, to]: [f64; 2], efolds: f64) -> f64 {
        let (width, outside) = (to - from, (from - self.at).max(self.at - to));
        let needed = efolds - self.weakness + self.power * width.ln();
        if needed <= 0.0 {
            return 0.0;
        }
        let geometric = needed / (2.0 * decay_rate((self.at - from) / width, self.offset / width));
        // With the singularity at an end, n nodes come within 1/n² of it.
        if outside >= 0.0 && self.power > 0.0 {
            geometric.min(0.6 * (needed / (2.0 * self.power)).exp())
        } else {
            geometric
        }
    }
}

/// Makes the rules for one panel.
#[derive(Clone, Copy)]
pub(crate) struct Rules {
    /// Where the grading itself is not smooth, as one of a whole power is.
    ends: [Option<Focus>; 2],
    /// The degree of the smooth part of an integrand.
    degree: f64,
    efolds: f64,
}

impl Rules {
    /// For an error of e^(−`efolds`), with the basis functions times something of `degree`.
    pub(crate) fn new(panel: &Panel, degree: f64, efolds: f64) -> Self {
        let powers = panel.grading.powers();
        let end = |(at, power): (f64, f64)| Focus::on(at, power + f64::from(panel.measure == Measure::Coordinate));
        let ends = [(0.0, powers[0]), (1.0, powers[1])].map(|at| (at.1.fract() != 0.0).then(|| end(at)));
        let degree = panel.functions as f64 + powers[0].max(powers[1]).max(1.0) * (degree + panel.bend_degree as f64);
        Self { ends, degree, efolds }
    }

    /// The same for an error that is larger by these e-folds.
    pub(crate) fn loosened(self, efolds: f64) -> Self {
        Self { efolds: self.efolds - efolds, ..self }
    }

    /// Replaces `nodes` by a rule on [0, 1] for an integrand with these further singularities.
    pub(crate) fn fill(&self, foci: &[Focus], nodes: &mut Vec<Node>) {
        nodes.clear();
        self.cover([0.0, 1.0], foci, nodes);
    }

    fn cover(&self, interval @ [from, to]: [f64; 2], foci: &[Focus], nodes: &mut Vec<Node>) {
        let width = to - from;
        let demands = self.ends.iter().flatten().chain(foci).map(|focus| (focus.nodes(interval, self.efolds), focus));
        let worst = demands.max_by(|a, b| a.0.total_cmp(&b.0));
        // A polynomial's turns crowd toward the ends, where a short interval has the root of its share of them.
        let for_smooth = 0.5 * self.degree * width.sqrt();
        let for_singular = worst.map_or(0.0, |worst| worst.0);
        if let Some((_, focus)) = worst.filter(|_| for_singular > MOST_FOR_SINGULARITY + for_smooth && width > SHORTEST)
        {
            let margin = (focus.at - from).min(to - focus.at);
            let cut = match margin > 0.3 * focus.offset && margin > 0.0 {
                true => focus.at,
                false if focus.at - from < to - focus.at => from + LAYER * width,
                false => to - LAYER * width,
            };
            self.cover([from, cut], foci, nodes);
            self.cover([cut, to], foci, nodes);
            return;
        }
        // On a short interval a smooth integrand is still no polynomial of low degree, and its terms fall by degrees.
        let for_terms =
            (0.5 * self.degree).min(for_smooth + (self.efolds + width.ln()).max(0.0) / (4.0 - 2.0 * width.ln()));
        let count =
            (for_singular.min(MOST_FOR_SINGULARITY + for_smooth) + for_smooth).max(for_terms + 0.5).ceil() as usize;
        nodes.extend(gauss(count).iter().map(|&(t, weight)| (from + t * width, weight * width)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithms_and_near_poles_are_integrated_to_the_accuracy_asked() {
        let (rules, mut nodes) = (Rules { ends: [None; 2], degree: 2.0, efolds: 20.0 }, Vec::new());
        for at in [0.0, 1e-4, 0.3, 1.0] {
            rules.fill(&[Focus::on(at, 1.0)], &mut nodes);
            let part = |length: f64| if length == 0.0 { 0.0 } else { length * (length.ln() - 1.0) };
            let sum: f64 = nodes.iter().map(|(t, weight)| weight * (t - at).abs().ln()).sum();
            assert!((sum - part(at) - part(1.0 - at)).abs() < 3e-8, "{at}");
            for offset in [1e-6, 1e-2] {
                rules.fill(&[Focus { at, offset, power: 0.0, weakness: 0.0 }], &mut nodes);
                let sum: f64 = nodes.iter().map(|(t, weight)| weight * offset / (t - at).hypot(offset).powi(2)).sum();
                assert!((sum - (at / offset).atan() - ((1.0 - at) / offset).atan()).abs() < 1e-7, "{at} {offset}");
            }
        }
    }
}
