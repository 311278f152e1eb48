//! Refining the panels that cause the error at the probes.
//!
//! At a few frequencies the equation is solved on the mesh and on its refinement. The coarse solution leaves a
//! residual in the fine equation. Weighted by the fine equation's sensitivity, the residual on each panel is that
//! panel's share of the difference at a probe. So corners, gaps and near probes need no rules of their own.

use num_complex::Complex64;
use rayon::prelude::*;
use tdmas_model::{Cost, Polarization, report_progress};

use super::boundary::Boundary;
use super::panel::Panel;
use super::system::{Solved, System};
use super::{IntegralEquation, Paths};
use crate::solver::Field;
use crate::time::Line;

/// How many frequencies stand in for the band.
const PILOTS: usize = 4;
/// How many of the worst axial values, and of the worst transverse ones, are traced back to the panels.
const TRACED: usize = 3;
const MOST_ROUNDS: usize = 40;
/// After this many rounds without progress, rounding is taken to be in the way, unless the error is large.
const MOST_IDLE_ROUNDS: usize = 5;
const LARGE_ERROR: f64 = 1e-2;
/// A panel whose error exceeds the tolerance by this factor is refined twice in one round.
const FAR_OFF: f64 = 300.0;
/// Rounding must not put a node on its parent's corner, where the parent's coordinate stands still.
const INSIDE: f64 = 1.0 - 1e-12;

/// What one frequency shows of the axial field, or of the transverse one.
struct Finding {
    /// The largest value at a probe.
    size: f64,
    /// The largest difference between the two meshes.
    error: f64,
    /// Each coarse panel's share.
    shares: Vec<f64>,
}

impl IntegralEquation<'_> {
    /// Refines until the `pilots`, frequencies with their weights, show an error under `tolerance`, or the budget is in
    /// the way.
    pub(super) fn adapt(&mut self, line: &Line, pilots: &[(Complex64, f64)], tolerance: f64, budget: Cost) {
        let (mut fine, mut seconds) = (self.mesh.enriched(self.problem), 0.0);
        let (mut least, mut best, mut idle) = (f64::INFINITY, self.mesh.clone(), 0);
        for round in 0..MOST_ROUNDS {
            let cost = self.cost_on(&fine, line);
            seconds += 2.0 * pilots.len() as f64 * cost.seconds;
            if !cost.is_within(&budget) || seconds > budget.seconds * line.count as f64 / 2.0 {
                break;
            }
            report_progress("reference, placing panels", round, MOST_ROUNDS);
            let boundaries = [&self.mesh, &fine].map(|mesh| Boundary::new(self.problem, mesh));
            let lanes = ((budget.bytes / cost.bytes) as usize).clamp(1, PILOTS);
            let examine = |&(s, _): &(Complex64, f64)| examine(&boundaries, &self.paths, s);
            let findings: Vec<[Finding; 2]> =
                pilots.chunks(lanes).flat_map(|chunk| chunk.par_iter().map(examine).collect::<Vec<_>>()).collect();
            let (error, shares) = weigh(pilots, &findings);
            tracing::debug!(unknowns = self.mesh.unknowns(), panels = shares.len(), error, "placing panels");
            if !(error > tolerance) {
                break;
            }
            idle += 1;
            if error < least / 1.5 {
                (least, best, idle) = (error, self.mesh.clone(), 0);
            }
            // A large error may linger while the panels close in on a narrow gap or a sharp tip.
            if idle >= MOST_IDLE_ROUNDS && least < LARGE_ERROR {
                (self.mesh, self.is_exhausted) = (best, true);
                break;
            }
            let threshold = threshold(&shares, tolerance);
            let times =
                |i: usize| usize::from(shares[i] >= threshold) * (1 + usize::from(shares[i] > FAR_OFF * tolerance));
            let mesh = self.mesh.refined(times);
            fine = mesh.enriched(self.problem);
            if !self.cost_on(&fine, line).is_within(&budget) {
                break;
            }
            self.mesh = mesh;
        }
        report_progress("reference, placing panels", MOST_ROUNDS, MOST_ROUNDS);
    }
}

/// A frequency for each part of the band that matters, with the waveform's weight in that part.
pub(super) fn pilots(line: &Line, drive: &[Complex64], tolerance: f64) -> Vec<(Complex64, f64)> {
    let sizes: Vec<f64> = drive.iter().map(|value| value.norm()).collect();
    let floor = tolerance * sizes.iter().copied().fold(0.0, f64::max);
    let first = sizes.iter().position(|&size| size >= floor).unwrap_or(0);
    let end = sizes.iter().rposition(|&size| size >= floor).unwrap_or(0) + 1;
    let width = (end - first).div_ceil(PILOTS);
    // Less damping than the line's, which would hide the late part of the window.
    let damping = line.damping.min(2.0 / line.window);
    let pilot = |(index, part): (usize, &[f64])| {
        let weight: f64 = part.iter().sum();
        let centroid = part.iter().enumerate().map(|(m, size)| m as f64 * size).sum::<f64>() / weight;
        // The waveform pulls toward the centroid, and the error, which grows with frequency, away from it.
        let m = first + index * width + centroid.midpoint(part.len() as f64 / 2.0) as usize;
        (Complex64::new(damping, line.at(m).im), weight)
    };
    sizes[first..end].chunks(width).enumerate().map(pilot).collect()
}

/// The axial and the transverse finding at `s`.
fn examine([coarse, fine]: &[Boundary; 2], paths: &Paths, s: Complex64) -> [Finding; 2] {
    let Solved { unknowns: rough_unknowns, fields: rough_fields, weights: rough_weights } =
        System::new(coarse, paths, s).solve(coarse).0;
    let (mut parents, mut guess) = (Vec::new(), Vec::new());
    for (span, panel) in fine.spans.iter().zip(&fine.panels) {
        let key = (span.body, span.parameters[0]);
        let index = coarse.spans.partition_point(|parent| (parent.body, parent.parameters[0]) <= key) - 1;
        let (parent, values) = (&coarse.spans[index], &rough_unknowns[coarse.ranges[index].clone()]);
        let Panel { rule, crowding, .. } = coarse.panels[index];
        for (xi, slope) in panel.rule.nodes.points.iter().map(|&x| panel.crowding.map(x)) {
            let x = crowding.unmap(parent.coordinate(span.parameter(xi)).clamp(-INSIDE, INSIDE));
            // The flux is per unit of the panel's own coordinate.
            let scale = match coarse.problem.polarization {
                Polarization::Tm => span.width() * slope / (parent.width() * crowding.map(x).1),
                Polarization::Te => 1.0,
            };
            let basis = rule.nodes.basis(x);
            guess.push(values.iter().zip(basis).map(|(value, share)| value * share).sum::<Complex64>() * scale);
            parents.push(index);
        }
    }
    let system = System::new(fine, paths, s);
    let residual = system.residual(&guess);
    let (solved, mut factors) = system.solve(fine);
    [0..1, 1..3].map(|components| {
        let outputs = |(probe, (rough, good)): (usize, (&Field, &Field))| {
            let (rough, good) = (*rough, *good);
            components.clone().map(move |c| ((good[c] - rough[c]).norm(), good[c].norm(), probe, c))
        };
        let mut outputs: Vec<_> = rough_fields.iter().zip(&solved.fields).enumerate().flat_map(outputs).collect();
        outputs.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut shares = vec![0.0_f64; coarse.spans.len()];
        for &(_, _, probe, c) in outputs.iter().take(TRACED) {
            let weights: Vec<Complex64> = solved.weights[probe].iter().map(|weight| weight[c]).collect();
            let sensitivities = factors.solve(weights.clone(), true);
            let mut sums = vec![Complex64::ZERO; shares.len()];
            (0..parents.len()).for_each(|j| sums[parents[j]] += sensitivities[j] * residual[j]);
            // What the residual leaves unexplained comes from the quadrature at the probe. Those terms are taken
            // only when needed, since two neighbours' may be large and cancel.
            let change = solved.fields[probe][c] - rough_fields[probe][c];
            if (change - sums.iter().sum::<Complex64>()).norm() > change.norm() / 2.0 {
                (0..parents.len()).for_each(|j| sums[parents[j]] += weights[j] * guess[j]);
                for (sum, nodes) in sums.iter_mut().zip(&coarse.ranges) {
                    nodes.clone().for_each(|j| *sum -= rough_weights[probe][j][c] * rough_unknowns[j]);
                }
            }
            shares.iter_mut().zip(sums).for_each(|(share, sum)| *share = share.max(sum.norm()));
        }
        Finding { size: outputs.iter().map(|output| output.1).fold(0.0, f64::max), error: outputs[0].0, shares }
    })
}

/// The error over the whole band, relative to the field, and each panel's share of it.
fn weigh(pilots: &[(Complex64, f64)], findings: &[[Finding; 2]]) -> (f64, Vec<f64>) {
    let relative = |measure: &dyn Fn(&Finding) -> f64| {
        let over_band = |kind: usize, measure: &dyn Fn(&Finding) -> f64| -> f64 {
            pilots.iter().zip(findings).map(|((_, weight), finding)| weight * measure(&finding[kind])).sum()
        };
        let [axial, transverse] =
            [0, 1].map(|kind| over_band(kind, measure) / over_band(kind, &|finding| finding.size));
        axial.max(transverse / 2.0)
    };
    let shares: Vec<f64> = (0..findings[0][0].shares.len()).map(|i| relative(&|finding| finding.shares[i])).collect();
    // Shares that happen to cancel at the pilots would not at other frequencies.
    let scatter = shares.iter().map(|share| share * share).sum::<f64>().sqrt();
    (relative(&|finding| finding.error).max(scatter / 2.0), shares)
}

/// The share from which a panel is refined: those below it add up to little.
fn threshold(shares: &[f64], tolerance: f64) -> f64 {
    let mut sorted = shares.to_vec();
    sorted.sort_by(f64::total_cmp);
    let total: f64 = sorted.iter().sum();
    let mut allowance = (tolerance / 2.0).max(0.003 * total).min(total / 2.0);
    let exhausts = |share: &f64| {
        allowance -= share;
        allowance < 0.0
    };
    sorted.into_iter().find(exhausts).unwrap_or(0.0)
}
