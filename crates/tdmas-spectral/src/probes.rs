//! The probes of all cases, and the measure of error over them.

use std::ops::Range;

use faer::{Mat, MatRef};
use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_kernels::laplace::{Medium, Part, PointSource, Target, Targets};
use tdmas_model::LIGHT_SPEED;

use crate::Case;
use crate::ladder::Readout;
use crate::least_squares::product;
use crate::setup::Setup;
use crate::system::System;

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
    all: Targets,
    /// Numbers for each probe.
    width: usize,
    /// The outputs of each case.
    pub(crate) spans: Vec<Range<usize>>,
    /// No scattered wave reaches a probe by a shorter path, counted from the source. It is taken out of the outputs.
    pub(crate) path: f64,
    /// The least distance from a probe to a body.
    pub(crate) clearance: f64,
    /// No first echo of any part of a body or the ground takes a longer path.
    pub(crate) longest_path: f64,
    /// For each case, a sharp corner that one of its probes is on, in the caller's coordinates.
    pub(crate) corners: Vec<Option<Vec2>>,
}

/// The largest axial and transverse values of one case.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Peaks {
    pub(crate) axial: f64,
    pub(crate) transverse: f64,
}

impl Peaks {
    /// These errors relative to `field`. The transverse one counts half, and not at all where symmetry leaves no field.
    pub(crate) fn relative_to(&self, field: &Self) -> f64 {
        let ratio = |error: f64, peak: f64| if error == 0.0 { 0.0 } else { error / peak };
        let transverse = ratio(self.transverse, 2.0 * field.transverse.max(1e-3 * field.axial));
        ratio(self.axial, field.axial).max(transverse)
    }
}

impl Probes {
    pub(crate) fn new(setup: &Setup, cases: &[Case], components: Components) -> Self {
        let width = if components == Components::All { 3 } else { 1 };
        let bodies = &setup.problem.bodies;
        let (mut groups, mut all, mut spans, mut corners) = (Vec::<Group>::new(), Vec::new(), Vec::new(), Vec::new());
        let (mut clearance, mut remotest) = (f64::INFINITY, 0.0_f64);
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
        for case in cases.iter().filter(|_| !bodies.is_empty()) {
            let to_centre = LIGHT_SPEED * case.source.delay_at(setup.origin);
            longest_path = longest_path.max(to_centre + remotest + 1.5 * setup.diameter());
        }
        if let Some(ground) = setup.problem.ground {
            let plane = ground.plane.shifted(setup.origin);
            let lags =
                cases.iter().flat_map(|case| case.probes.iter().map(|&at| case.source.delay_at(plane.mirror(at))));
            for by_ground in lags.map(|lag| LIGHT_SPEED * lag) {
                (path, longest_path) = (path.min(by_ground), longest_path.max(by_ground));
            }
        }
        Self { groups, all: all.into_iter().collect(), width, spans, path, clearance, longest_path, corners }
    }

    /// The field of `sources` with these amplitudes, and the ground's reflection of the incident wave.
    pub(crate) fn scattered(
        &self,
        setup: &Setup,
        medium: &Medium,
        sources: &[PointSource],
        amplitudes: MatRef<'_, Complex64>,
    ) -> Vec<Complex64> {
        let fields = medium.point_sources(sources, &self.all, self.path - setup.inbound, Part::Whole);
        let fields = MatRef::from_column_major_slice(&fields, self.all.count(), sources.len());
        let mut outputs = Vec::with_capacity(self.outputs());
        for Group { cases, rows, .. } in &self.groups {
            let block = product(fields.subrows(rows.start, rows.len()), amplitudes.subcols(cases.start, cases.len()));
            (0..cases.len()).for_each(|case| outputs.extend(block.col_as_slice(case)));
        }
        if medium.ground.is_some() {
            let reflect =
                |group: &Group| setup.incident(medium, group.cases.clone(), &group.targets, self.path, Part::Reflected);
            outputs.iter_mut().zip(self.groups.iter().flat_map(reflect)).for_each(|(sum, reflected)| *sum += reflected);
        }
        outputs
    }

    /// For each case the largest of `size`, which is given an output's index.
    pub(crate) fn peaks(&self, size: impl Fn(usize) -> f64) -> Vec<Peaks> {
        let of_case = |span: &Range<usize>| {
            span.clone().fold(Peaks::default(), |peaks, output| match self.is_axial(output) {
                true => Peaks { axial: peaks.axial.max(size(output)), ..peaks },
                false => Peaks { transverse: peaks.transverse.max(size(output)), ..peaks },
            })
        };
        self.spans.iter().map(of_case).collect()
    }

    pub(crate) fn is_axial(&self, output: usize) -> bool {
        output.is_multiple_of(self.width)
    }
}

impl Readout for Probes {
    fn targets(&self) -> usize {
        self.all.count()
    }

    fn outputs(&self) -> usize {
        self.spans.last().map_or(0, |span| span.end)
    }

    fn read(&self, setup: &Setup, system: &System, amplitudes: &Mat<Complex64>) -> Vec<Complex64> {
        self.scattered(setup, &system.medium, &system.sources, amplitudes.as_ref())
    }
}
