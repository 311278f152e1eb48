//! The probes of all cases: what they read, and when.

use std::ops::Range;

use faer::MatRef;
use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_kernels::laplace::{Medium, Part, Target, Targets};
use tdmas_model::LIGHT_SPEED;
use tdmas_panels::Listeners;
use tdmas_synthesis::Reception;

use crate::Case;
use crate::expansion::{Amplitudes, Expansion};
use crate::matrix::product;
use crate::observer::{Observed, Readout};
use crate::setup::Setup;

/// Which components are read at each probe.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Components {
    /// u.
    Axial,
    /// u, v_x and v_y.
    All,
}

/// Consecutive cases with the same probes.
struct Group {
    cases: Range<usize>,
    rows: Range<usize>,
    targets: Targets,
}

/// The scattered field at probes: case by case, probe by probe, component by component.
pub(crate) struct Probes {
    groups: Vec<Group>,
    pub(crate) all: Vec<Target>,
    /// The domain of each.
    pub(crate) domains: Vec<usize>,
    /// Numbers for each probe.
    width: usize,
    /// The outputs of each case.
    pub(crate) spans: Vec<Range<usize>>,
    /// No scattered wave reaches a probe by a shorter path, counted from the source. It is taken out of the outputs.
    pub(crate) path: f64,
    /// The least distance from a probe to a body.
    clearance: f64,
    /// No first echo of any part of a body or the ground takes a longer path.
    longest_path: f64,
    /// For each case, a sharp corner that one of its probes is on, in the caller's coordinates.
    pub(crate) corners: Vec<Option<Vec2>>,
}

impl Probes {
    pub(crate) fn new(setup: &Setup, cases: &[Case], components: Components) -> Self {
        let width = if components == Components::All { 3 } else { 1 };
        let bodies = &setup.scenario.bodies;
        let (mut groups, mut all, mut spans, mut corners) = (Vec::<Group>::new(), Vec::new(), Vec::new(), Vec::new());
        let (mut clearance, mut remotest, mut domains) = (f64::INFINITY, 0.0_f64, Vec::new());
        for same in cases.chunk_by(|a, b| a.probes == b.probes) {
            let (first_case, first_row, mut corner) = (spans.len(), all.len(), None);
            for place in same[0].probes.iter().map(|&probe| probe - setup.origin) {
                let mut slopes = [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)];
                for contour in bodies.iter().map(|body| &body.contour) {
                    let distance = contour.nearest(place).signed_distance;
                    (clearance, remotest) = (clearance.min(distance), remotest.max(distance));
                    let touches = |at: f64| (contour.jet(at).position - place).length() < 1e-9 * contour.length();
                    let mut sharp = contour.joints().iter().filter(|joint| joint.is_corner() && joint.turn > 0.0);
                    if width == 3 && distance < 1e-9 * contour.length() && sharp.any(|joint| touches(joint.parameter)) {
                        (corner, slopes) = (Some(place + setup.origin), [Vec2::ZERO; 2]);
                    }
                }
                for distance in setup.scenario.walls.list().iter().map(|wall| wall.curve.nearest(place).signed_distance)
                {
                    (clearance, remotest) = (clearance.min(distance), remotest.max(distance));
                }
                domains.extend(std::iter::repeat_n(setup.domain_at(place), width));
                let [along_x, along_y] = slopes.map(|direction| Target::slope_at(place, direction));
                all.extend([Target::value_at(place), along_x, along_y].into_iter().take(width));
            }
            for _ in same {
                let first = spans.last().map_or(0, |span: &Range<usize>| span.end);
                spans.push(first..first + all.len() - first_row);
                corners.push(corner);
            }
            let targets = all[first_row..].iter().copied().collect();
            groups.push(Group { cases: first_case..spans.len(), rows: first_row..all.len(), targets });
        }
        let (mut path, mut longest_path) = (setup.inbound + clearance, f64::NEG_INFINITY);
        for case in cases.iter().filter(|_| !setup.curves.is_empty()) {
            let to_centre = LIGHT_SPEED * case.source.delay_at(setup.origin);
            longest_path = longest_path.max(to_centre + remotest + 1.5 * setup.diameter());
        }
        if let Some(ground) = setup.scenario.ground {
            let plane = ground.plane.shifted(setup.origin);
            let lags =
                cases.iter().flat_map(|case| case.probes.iter().map(|&at| case.source.delay_at(plane.mirror(at))));
            for by_ground in lags.map(|lag| LIGHT_SPEED * lag) {
                (path, longest_path) = (path.min(by_ground), longest_path.max(by_ground));
            }
        }
        Self { groups, all, domains, width, spans, path, clearance, longest_path, corners }
    }

    /// The scattered field of a solution, with the ground's reflection of the incident wave. In another domain than the
    /// source's it is the total field.
    pub(crate) fn scattered<E: Expansion>(
        &self,
        expansion: &E,
        seen: (&E::Layout, &E::View),
        solved: &Amplitudes,
    ) -> Vec<Complex64> {
        let (setup, Amplitudes { medium, values }) = (expansion.setup(), solved);
        let fields = expansion.reading(seen.0, seen.1, medium, self.path - setup.inbound);
        let (fields, contacts) =
            (MatRef::from_column_major_slice(&fields, self.all.len(), values.nrows()), expansion.contacts(seen.1));
        let mut outputs = Vec::with_capacity(self.outputs());
        for Group { cases, rows, targets } in &self.groups {
            let mut block = product(fields.subrows(rows.start, rows.len()), values.subcols(cases.start, cases.len()));
            if medium.ground.is_some() {
                let reflected = setup.incident(medium, cases.clone(), targets, self.path, Part::Reflected);
                // Behind a closed wall the reflection is part of what gets through.
                for (index, value) in reflected.into_iter().enumerate() {
                    let (row, case) = (index % rows.len(), index / rows.len());
                    if self.domains[rows.start + row] == 0 && setup.domains[setup.homes[cases.start + case]] == 0 {
                        block[(row, case)] += value;
                    }
                }
            }
            let (touching, targets): (Vec<usize>, Vec<Target>) =
                contacts.iter().copied().filter(|at| rows.contains(&at.0)).unzip();
            let incident =
                setup.incident(medium, cases.clone(), &targets.into_iter().collect(), self.path, Part::Whole);
            for (index, value) in incident.into_iter().enumerate() {
                block[(touching[index % touching.len()] - rows.start, index / touching.len())] -= value;
            }
            (0..cases.len()).for_each(|case| outputs.extend(block.col_as_slice(case)));
        }
        outputs
    }

    /// For each output, the field of its case's source in empty space, and whether that is part of its total field.
    pub(crate) fn incident(&self, setup: &Setup, s: Complex64) -> Vec<(Complex64, bool)> {
        let vacuum = Medium { wavenumber: s / LIGHT_SPEED, ground: None };
        let of_groups = self.groups.iter().flat_map(|Group { cases, rows, targets }| {
            let fields = setup.incident(&vacuum, cases.clone(), targets, 0.0, Part::Whole);
            let homes = setup.homes[cases.clone()].iter().map(|&home| setup.domains[home]);
            fields
                .into_iter()
                .zip(homes.flat_map(|home| self.domains[rows.clone()].iter().map(move |&domain| domain == home)))
        });
        of_groups.collect()
    }

    pub(crate) fn outputs(&self) -> usize {
        self.spans.last().map_or(0, |span| span.end)
    }

    pub(crate) fn listeners(&self) -> Listeners {
        Listeners::At(self.all.iter().step_by(self.width).map(|target| target.position).collect())
    }

    /// How the outputs are judged and when they respond, with no lag between them.
    pub(crate) fn reception(&self, setup: &Setup) -> Reception {
        let mut reception = Reception::new(self.spans.clone());
        reception.is_secondary = (0..self.outputs()).map(|output| !output.is_multiple_of(self.width)).collect();
        (reception.earliest, reception.latest) = (self.path / LIGHT_SPEED, self.longest_path / LIGHT_SPEED);
        reception.spread = (reception.latest - reception.earliest).max(0.0);
        reception.gain = setup.strongest_echo(self.clearance);
        reception
    }

    /// The same with each probe's own travel time taken out. `cases` are the ones that the probes were made for.
    pub(crate) fn reception_with_lags(&self, setup: &Setup, cases: &[Case]) -> Reception {
        let (mut reception, scenario) = (self.reception(setup), &setup.scenario);
        let (mut lags, mut detour) = (Vec::with_capacity(self.outputs()), 0.0_f64);
        for case in cases {
            let to_centre = case.source.delay_at(setup.origin);
            for &probe in &case.probes {
                let place = probe - setup.origin;
                // The bodies are taken for a disc, which is early by less than its diameter.
                let via_centre = to_centre + (place.length() - setup.diameter() / 2.0) / LIGHT_SPEED;
                let by_bodies = (!setup.curves.is_empty()).then_some(via_centre);
                let by_ground =
                    scenario.ground.map(|ground| case.source.delay_at(ground.plane.mirror(place) + setup.origin));
                let arrivals = by_bodies.into_iter().chain(by_ground);
                let (first, last) =
                    (arrivals.clone().fold(f64::INFINITY, f64::min), arrivals.fold(f64::NEG_INFINITY, f64::max));
                detour = detour.max(last - first);
                lags.extend(std::iter::repeat_n((first - reception.earliest).max(0.0), self.width));
            }
        }
        (reception.lags, reception.spread) = (lags, detour + 2.0 * setup.diameter() / LIGHT_SPEED);
        reception
    }
}

impl<E: Expansion> Readout<E> for Probes {
    fn targets(&self) -> usize {
        self.all.len()
    }

    fn read(&self, expansion: &E, observed: &Observed<E>, s: Complex64, is_pilot: bool) -> Vec<Complex64> {
        let view = observed.view.get_or_init(|| expansion.view(&observed.layout, &self.all));
        self.scattered(expansion, (&observed.layout, view), &expansion.solve(&observed.layout, s, is_pilot))
    }
}
