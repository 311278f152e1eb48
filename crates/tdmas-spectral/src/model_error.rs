//! How far the impedance condition is from real conductors.
//!
//! The scene is solved coarsely. The truer condition of [`crate::interior`] then leaves a mismatch on the surface, and
//! the field that cancels it is the error. Solving for that difference, and not for two fields to subtract, keeps the
//! coarse layout's own error out of it.

use faer::{Mat, MatRef};
use num_complex::Complex64;
use rayon::prelude::*;
use tdmas_kernels::laplace::{Medium, Part, Reflector, Target, Targets};
use tdmas_model::{Cost, LIGHT_SPEED, Material, Polarization, Problem, Source, TimeGrid};

use crate::budget;
use crate::cases::{Arrival, Audience};
use crate::interior::{self, TrueImpedance};
use crate::layout::{Layout, Resolution};
use crate::least_squares::product;
use crate::probes::{Components, Peaks, Probes};
use crate::setup::Setup;
use crate::synthesis::Synthesis;
use crate::system::{self, System};
use crate::window::{self, Window};
use crate::{Case, Error, Settings};

/// The estimate needs one digit.
const TARGET: f64 = 0.1;
/// The level for that. It rises when the window holds only a weak part of the echo.
const LEVEL: f64 = 3.5;

/// In radians: about 5°.
const NEAR_ANGLE: f64 = 0.09;

/// For each case, the largest difference in the scattered axial field between the impedance condition and real
/// conductors, relative to the largest such field. Zero for perfect conductors.
pub fn model_errors(problem: &Problem, cases: &[Case], settings: &Settings) -> Result<Vec<f64>, Error> {
    settings.validate()?;
    let materials = problem.bodies.iter().map(|body| body.material).chain(problem.ground.map(|ground| ground.material));
    if materials.into_iter().all(|material| material == Material::Perfect) {
        return Ok(vec![0.0; cases.len()]);
    }
    let chosen = representatives(cases);
    let some: Vec<Case> = chosen.iter().map(|&index| cases[index].clone()).collect();
    let Audience { arrivals, heard } = Audience::new(problem, &some, Components::Axial, settings.tolerance);
    let mut errors = match &heard {
        Some((setup, probes)) => estimate(setup, probes, problem.time, settings.limit)?.into_iter(),
        None => Vec::new().into_iter(),
    };
    let of_case =
        |arrival: &Arrival| if matches!(arrival, Arrival::Heard) { errors.next().unwrap_or(0.0) } else { 0.0 };
    let errors: Vec<f64> = arrivals.iter().map(of_case).collect();
    let for_case = |index: usize| {
        chosen.binary_search(&index).map_or_else(|next| errors[next - 1].max(errors[next]), |own| errors[own])
    };
    Ok((0..cases.len()).map(for_case).collect())
}

/// The cases to solve, among them the first and the last. One that is left out lies between two with the same probes
/// whose plane waves are all but parallel to its own, and takes the larger of their errors.
fn representatives(cases: &[Case]) -> Vec<usize> {
    let is_near = |a: &Case, b: &Case| match (a.source, b.source) {
        (Source::PlaneWave { direction: first }, Source::PlaneWave { direction: second }) => {
            (first - second).length() < NEAR_ANGLE && a.probes == b.probes
        }
        _ => false,
    };
    let mut chosen: Vec<usize> = Vec::new();
    for (index, case) in cases.iter().enumerate() {
        let ends = chosen.last().map(|&last| &cases[last]).zip(cases.get(index + 1));
        if !ends.is_some_and(|(last, next)| is_near(last, case) && is_near(last, next)) {
            chosen.push(index);
        }
    }
    chosen
}

fn estimate(setup: &Setup, probes: &Probes, grid: TimeGrid, limit: Cost) -> Result<Vec<f64>, Error> {
    let mut target = TARGET;
    loop {
        let window = Window::new(setup, probes, grid.end(), target);
        let terms = solve_terms(setup, probes, &window, limit)?;
        let peaks = |synthesis: &Synthesis, part: &(dyn Fn([Complex64; 2]) -> Complex64 + Sync)| {
            probes.peaks(|output| synthesis.peak(terms.iter().map(|term| part(term[output]))))
        };
        let synthesis = Synthesis::new(&window, terms.len(), grid);
        let fields = peaks(&synthesis, &|[field, _]| field);
        let strongest = peaks(&window.overview(terms.len()), &|[field, _]| field);
        let floor = |(all, field): (Peaks, &Peaks)| {
            Peaks { transverse: 0.0, ..window.floor(setup, probes, all) }.relative_to(field)
        };
        match window.better_target(strongest.into_iter().zip(&fields).map(floor).fold(0.0, f64::max), TARGET) {
            Some(tighter) => target = tighter,
            None => {
                let (errors, truths) = (peaks(&synthesis, &|[_, error]| error), peaks(&synthesis, &|[a, b]| a + b));
                return Ok(errors
                    .iter()
                    .zip(&truths)
                    .map(|(error, truth)| error.relative_to(truth).min(1e3))
                    .collect());
            }
        }
    }
}

/// For each term of the series and each output, the field and its error.
fn solve_terms(
    setup: &Setup,
    probes: &Probes,
    window: &Window,
    limit: Cost,
) -> Result<Vec<Vec<[Complex64; 2]>>, Error> {
    let top = window.first_top(setup);
    let count = (top / window.spacing()).ceil().max(4.0);
    let cost = budget::least_for_series(setup, top, count, probes);
    if !cost.is_within(&limit) {
        return Err(budget::too_large(setup, cost, limit, top, Some(window.length)));
    }
    let drive = window.smoothed_drive(setup, count as usize);
    let resolution = Resolution::at_level(LEVEL + 0.7 * (TARGET / window.target).ln());
    let of_band = |terms: std::ops::Range<usize>| {
        let layout = Layout::new(setup, window.frequency(terms.end - 1).norm() / LIGHT_SPEED, &resolution);
        let term = |index: usize| {
            let pairs = field_and_error(setup, probes, &layout, window.frequency(index));
            pairs.map(|pair| pair.map(|value| value * drive[index])).collect::<Vec<_>>()
        };
        terms.into_par_iter().map(term).collect::<Vec<_>>()
    };
    let terms: Vec<Vec<[Complex64; 2]>> = window::bands(0..drive.len()).flat_map(of_band).collect();
    if terms.iter().flatten().flatten().all(|value| value.is_finite()) { Ok(terms) } else { Err(Error::NotFinite) }
}

/// The same space with a penetrable ground.
fn true_medium(setup: &Setup, medium: Medium, s: Complex64) -> Medium {
    let Some(Material::Conductor(conductor)) = setup.problem.ground.map(|ground| ground.material) else {
        return medium;
    };
    let gamma = conductor.propagation(s);
    let (impedance, inverse_index_squared) =
        (interior::flat_impedance(&conductor, s, gamma), (medium.wavenumber / gamma).powi(2));
    Medium { ground: medium.ground.map(|ground| Reflector { impedance, inverse_index_squared, ..ground }), ..medium }
}

fn field_and_error(
    setup: &Setup,
    probes: &Probes,
    layout: &Layout,
    s: Complex64,
) -> impl Iterator<Item = [Complex64; 2]> {
    let modelled = system::impedances(setup, layout, s);
    let model = System::new(setup, layout, setup.medium(s, layout.level), &modelled);
    let amplitudes = model.solve(setup);
    let total = |medium: &Medium, targets: &Targets, part: Part| {
        let fields = medium.point_sources(&model.sources, targets, 0.0, part);
        let incident = setup.incident(medium, 0..setup.cases(), targets, setup.inbound, part);
        product(MatRef::from_column_major_slice(&fields, targets.count(), model.sources.len()), amplitudes.as_ref())
            + MatRef::from_column_major_slice(&incident, targets.count(), setup.cases())
    };

    // The model's own factorization serves for the difference too, unless the truth is far from it.
    let (responses, medium) = (interior::responses(setup, layout, s), true_medium(setup, model.medium, s));
    let uniform: Vec<Complex64> = responses.iter().map(|response| response.uniform).collect();
    let is_far = uniform.iter().zip(&modelled).any(|(truth, z)| (truth - z).norm_sqr() > 0.1 * z.norm_sqr());
    let refactored = is_far.then(|| System::new(setup, layout, medium, &uniform));
    let truth = refactored.as_ref().unwrap_or(&model);

    // z multiplies v in TM and u in TE.
    let multiplied = layout.points.iter().map(|point| match setup.problem.polarization {
        Polarization::Tm => Target::slope_at(point.surface.position, point.surface.normal),
        Polarization::Te => Target::value_at(point.surface.position),
    });
    let multiplied = total(&model.medium, &multiplied.collect(), Part::Whole);
    let operator = TrueImpedance::new(setup, layout, &responses);
    let mut mismatch = Mat::zeros(modelled.len(), setup.cases());
    for case in 0..setup.cases() {
        let field = multiplied.col_as_slice(case);
        for (row, truer) in operator.apply(field).into_iter().enumerate() {
            mismatch[(row, case)] = (modelled[row] * field[row] - truer) * truth.weights[row];
        }
    }
    if setup.has_lossy_ground() {
        mismatch += total(&medium, &truth.conditions, Part::Reflected)
            - total(&model.medium, &truth.conditions, Part::Reflected);
    }
    let corrected = truth.cancel(mismatch.as_ref()) + &amplitudes;
    let field = probes.scattered(setup, &model.medium, &model.sources, amplitudes.as_ref());
    let truer = probes.scattered(setup, &medium, &model.sources, corrected.as_ref());
    field.into_iter().zip(truer).map(|(field, truer)| [field, truer - field])
}
