//! The panels of all bodies at one resolution, and their unknowns.

use std::ops::Range;
use std::sync::OnceLock;

use num_complex::Complex64;
use rayon::prelude::*;
use tdmas_geom::{HalfPlane, SurfacePoint, Vec2};
use tdmas_kernels::laplace::Radial;
use tdmas_model::Polarization;

use crate::entry::{Entry, Pairing, Terms};
use crate::far::FarPairs;
use crate::integrals::{Integrals, Own, Part};
use crate::legendre::{decay_rate, gauss};
use crate::near::{Accuracy, NearPair};
use crate::nodes::{Nodes, Remote, count_for};
use crate::panel::Panel;
use crate::sizing::{Sizing, lowest_height};
use crate::surfaces::{Resolution, Surfaces};

/// Integrals are this many e-folds more accurate than the mesh, since their errors add up.
const QUADRATURE_MARGIN: f64 = 1.5;
/// The rules for the double layers are made for densities that are infinite at a corner. With those of u, which are not,
/// they can aim this many e-folds lower.
const MIXED_SLACK: f64 = 2.0;
/// Rounding allows no more e-folds than this.
const MOST_EFOLDS: f64 = 30.0;
/// ln ρ at the least distance from which a panel's nodes serve: for a short panel, and for one of several radians,
/// whose near pairs must be short for their series.
const FAR_RATES: [f64; 2] = [1.9, 1.2];
const LONG_PHASE: f64 = 3.0;
/// How many points in each body damp the false resonances.
const ABSORBERS: u32 = 6;

/// A point at which the densities are given, and the impedance is taken.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Sample {
    /// The index of its body.
    pub body: usize,
    /// The contour's parameter there, in [0, 1).
    pub parameter: f64,
    /// Position, normal and curvature.
    pub surface: SurfacePoint,
    /// The length of contour that it stands for.
    pub length: f64,
}

/// Panels on all bodies. Making one is quick; its integrals wait until they are needed.
pub struct Mesh {
    pub(crate) polarization: Polarization,
    pub(crate) ground: Option<HalfPlane>,
    /// Body by body along the contours, and then, over a ground, their images.
    pub(crate) panels: Vec<Panel>,
    /// For each panel that is no image: its functions among those of all panels, and how it is seen from afar.
    pub(crate) spans: Vec<Range<usize>>,
    pub(crate) remotes: Vec<Remote>,
    /// The unknown that each function belongs to. In TE two neighbours share one.
    pub(crate) unknown_of: Vec<usize>,
    /// For each panel or image, the panels up to its own index that are near it, rising.
    pub(crate) neighbours: Vec<Vec<usize>>,
    pub(crate) accuracy: Accuracy,
    /// Points inside the bodies that have an impedance, with |z|.
    pub(crate) absorbers: Vec<(Vec2, f64)>,
    samples: Vec<Sample>,
    integrals: OnceLock<Integrals>,
}

impl Mesh {
    /// The work is small beside one solve, but the count of panels must be known to be in reason.
    pub fn new(surfaces: &Surfaces, resolution: &Resolution) -> Self {
        let sizings: Vec<Sizing> =
            (0..surfaces.contours.len()).map(|body| Sizing::new(surfaces, resolution, body)).collect();
        let panels: Vec<Panel> = surfaces.sides.iter().flat_map(|side| sizings[side.arc.body].panels(side)).collect();
        let samples = panels.iter().flat_map(|panel| samples(surfaces, panel)).collect();
        let (polarization, ground) = (surfaces.surroundings.polarization, surfaces.surroundings.ground);
        let pairing = if polarization == Polarization::Te { Pairing::Slopes } else { Pairing::Values };
        let (unknown_of, absorbers) = (number_unknowns(polarization, &panels), absorbers(surfaces, resolution));
        Self { samples, unknown_of, absorbers, ..Self::of_panels(polarization, ground, panels, resolution, pairing) }
    }

    /// The panels with their images and their neighbours, and as yet no unknowns.
    pub(crate) fn of_panels(
        polarization: Polarization,
        ground: Option<HalfPlane>,
        mut panels: Vec<Panel>,
        resolution: &Resolution,
        pairing: Pairing,
    ) -> Self {
        let spans = panels.iter().scan(0, |next, panel| Some(std::mem::replace(next, *next + panel.functions)..*next));
        let (spans, count): (Vec<Range<usize>>, usize) = (spans.collect(), panels.len());
        if let Some(plane) = ground {
            panels.extend(panels.clone().iter().map(|panel| panel.mirrored(plane)));
        }
        let accuracy = accuracy(polarization, pairing, resolution, &panels, count);
        let remotes: Vec<Remote> =
            panels[..count].iter().map(|panel| remote(panel, accuracy, resolution, ground)).collect();
        let near_to = |second: usize| {
            let within = |of: usize, other: usize| {
                let (middle, arc, reach) = (panels[of].arc.middle, &panels[other].arc, remotes[of % count].reach);
                (middle - arc.middle).length_squared() < (reach + arc.length).powi(2) && arc.distance(middle) < reach
            };
            (0..=second % count).filter(|&first| within(first, second) || within(second, first)).collect()
        };
        let neighbours = (0..panels.len()).map(near_to).collect();
        let (unknown_of, absorbers, samples, integrals) = Default::default();
        Self {
            polarization,
            ground,
            panels,
            spans,
            remotes,
            unknown_of,
            neighbours,
            accuracy,
            absorbers,
            samples,
            integrals,
        }
    }

    /// The size of its systems.
    pub fn unknowns(&self) -> usize {
        self.unknown_of.iter().max().map_or(0, |last| last + 1)
    }

    /// Where each panel starts.
    pub fn panel_starts(&self) -> Vec<Vec2> {
        self.panels[..self.spans.len()].iter().map(|panel| panel.arc.ends[0]).collect()
    }

    /// Body by body along the contours; one for each function of each panel.
    pub fn samples(&self) -> &[Sample] {
        &self.samples
    }

    /// Does the integrals that all frequencies share, in parallel. Otherwise the first solve does them, by itself.
    pub fn prepare(&self) {
        if !self.is_prepared() {
            let parts = (0..self.panels.len()).into_par_iter().map(|index| self.part(index)).collect();
            // Another caller may have been quicker, with the same result.
            self.integrals.get_or_init(|| Integrals::new(parts, &self.panels, &self.remotes));
        }
    }

    pub(crate) fn is_prepared(&self) -> bool {
        self.integrals.get().is_some()
    }

    pub(crate) fn integrals(&self) -> &Integrals {
        let parts = || (0..self.panels.len()).map(|index| self.part(index)).collect();
        self.integrals.get_or_init(|| Integrals::new(parts(), &self.panels, &self.remotes))
    }

    /// Hands `visit` the integrals, row by row, between each panel and each later panel or image that `is_needed`.
    pub(crate) fn each_pair(
        &self,
        k: Complex64,
        wanted: Terms,
        is_needed: impl Fn([usize; 2]) -> bool,
        mut visit: impl FnMut([usize; 2], &mut Vec<Entry>),
    ) {
        let integrals = self.integrals();
        let radial = Radial::new(k, integrals.far_range, 0.0);
        let (mut far, mut entries) = (FarPairs::default(), Vec::new());
        for (second, part) in integrals.parts.iter().enumerate() {
            let mut near = self.neighbours[second].iter().zip(&part.near).peekable();
            for first in 0..=self.original(second).0 {
                match near.next_if(|(neighbour, _)| **neighbour == first) {
                    _ if !is_needed([first, second]) => continue,
                    Some((_, pair)) => pair.entries(k, wanted, &mut entries),
                    None => {
                        far.entries([&integrals.parts[first].nodes, &part.nodes], (&radial, k), wanted, &mut entries)
                    }
                }
                visit([first, second], &mut entries);
            }
        }
    }

    fn part(&self, index: usize) -> Part {
        let (panel, remote) = (&self.panels[index], self.remotes[self.original(index).0]);
        let pair = |&first: &usize| NearPair::new(&self.panels[first], panel, first == index, self.accuracy);
        Part {
            nodes: Nodes::new(panel, remote.nodes, self.accuracy.pairing),
            near: self.neighbours[index].iter().map(pair).collect(),
            own: (index < self.spans.len()).then(|| Own::new(panel, remote, self.accuracy)),
        }
    }

    /// How many functions all panels carry.
    pub(crate) fn functions(&self) -> usize {
        self.unknown_of.len()
    }

    /// Whether any body has an impedance, and so a secondary density.
    pub(crate) fn has_secondary(&self) -> bool {
        self.accuracy.has_double_layers()
    }

    /// The panel whose densities a panel or an image carries, and their sign.
    pub(crate) fn original(&self, index: usize) -> (usize, f64) {
        let is_opposite = index >= self.spans.len() && self.polarization == Polarization::Tm;
        (index % self.spans.len(), if is_opposite { -1.0 } else { 1.0 })
    }
}

fn samples<'a>(surfaces: &'a Surfaces, panel: &'a Panel) -> impl Iterator<Item = Sample> + 'a {
    gauss(panel.functions).iter().map(|&(t, weight)| {
        let (body, parameter) = (panel.arc.body, panel.arc.parameter(panel.grading.at(t).fraction()).fract());
        Sample {
            body,
            parameter,
            surface: surfaces.contours[body].point(parameter),
            length: weight * panel.point(t).speed,
        }
    })
}

fn number_unknowns(polarization: Polarization, panels: &[Panel]) -> Vec<usize> {
    if polarization == Polarization::Tm {
        return (0..panels.iter().map(|panel| panel.functions).sum()).collect();
    }
    let (mut numbers, mut next) = (Vec::new(), 0);
    for body in panels.chunk_by(|a, b| a.arc.body == b.arc.body) {
        let first = next;
        for (index, panel) in body.iter().enumerate() {
            let start = next;
            next += panel.functions - 1;
            numbers
                .extend([start, if index + 1 == body.len() { first } else { next }].into_iter().chain(start + 1..next));
        }
    }
    numbers
}

/// Across a thin wall or a narrow gap the integrals nearly cancel, and need more digits.
fn accuracy(
    polarization: Polarization,
    pairing: Pairing,
    resolution: &Resolution,
    panels: &[Panel],
    count: usize,
) -> Accuracy {
    let mut thinness = 1.0_f64;
    for (index, panel) in panels[..count].iter().enumerate() {
        let (middle, length) = (panel.arc.middle, panel.arc.length);
        let is_close =
            |other: &&Panel| (other.arc.middle - middle).length_squared() < (length + other.arc.length).powi(2);
        let others = panels[..index].iter().chain(&panels[index + 1..]).filter(is_close);
        thinness = others.fold(thinness, |most, other| most.max(0.5 * length / other.arc.distance(middle)));
    }
    let efolds = (resolution.reached() + QUADRATURE_MARGIN + 0.5 * thinness.ln()).min(MOST_EFOLDS);
    // In TM the secondary density is z/k times the current, and counts for more on a body that is small.
    let size = panels[..count].iter().map(|panel| panel.arc.length).fold(0.0, f64::max);
    let smallness = if polarization == Polarization::Tm { (resolution.wavenumber * size).min(1.0) } else { 1.0 };
    let impedance = resolution.impedances.iter().copied().fold(0.0, f64::max);
    let double_efolds = if pairing == Pairing::Mixed {
        efolds - MIXED_SLACK
    } else if impedance > 0.0 {
        (efolds + (10.0 * impedance / smallness).ln().min(0.0)).max(5.0)
    } else {
        -1.0
    };
    Accuracy {
        wavenumber: resolution.wavenumber,
        top_wavenumber: resolution.top_wavenumber,
        efolds,
        double_efolds,
        pairing,
    }
}

fn remote(panel: &Panel, accuracy: Accuracy, resolution: &Resolution, ground: Option<HalfPlane>) -> Remote {
    let (length, efolds) = (panel.arc.length, accuracy.efolds);
    let rate = FAR_RATES[usize::from(resolution.top_wavenumber * length > LONG_PHASE)];
    let degree = (efolds / rate).max(accuracy.degree(length, efolds)).ceil();
    let ground_nodes = ground.filter(|_| resolution.ground_impedance > 0.0).map_or(0, |plane| {
        let height = lowest_height(&panel.arc, plane);
        let strength = 10.0 * resolution.ground_impedance * (resolution.wavenumber * height).recip().max(1.0);
        let efolds = (resolution.reached() + strength.ln().min(0.0)).max(4.0);
        count_for(panel, (efolds / decay_rate(0.5, height / length)).max(accuracy.degree(length, efolds)))
    });
    Remote { nodes: count_for(panel, degree), ground_nodes, reach: 0.52 * length * (efolds / degree).cosh() }
}

/// Points at uneven places and depths, so that no resonance has a node at them all.
fn absorbers(surfaces: &Surfaces, resolution: &Resolution) -> Vec<(Vec2, f64)> {
    let bodies = surfaces.contours.iter().enumerate().filter(|(body, _)| resolution.impedance(*body) > 0.0);
    let of_body = bodies.flat_map(|(body, contour)| {
        (1..=ABSORBERS).map(move |number| {
            let [parameter, share] = [0.618_034, 0.414_214].map(|step| (step * f64::from(number)).fract());
            let (point, depth) = (contour.point(parameter), (0.55 + 0.4 * share) * contour.inscribed_radius(parameter));
            (point.position - point.normal * depth, resolution.impedance(body))
        })
    });
    of_body.collect()
}
