//! How far the conditions on bodies and walls are from real ones.
//!
//! The scene is solved coarsely, under its own models and under the truer condition of [`crate::interior`] and
//! [`crate::wall_interior`].

use std::ops::Range;

use num_complex::Complex64;
use tdmas_model::{Conductor, ImpedanceModel, Material, Scenario, Source, Wall, WallMaterial, Walls};
use tdmas_panels::Listeners;
use tdmas_synthesis::{Reception, sketch};

use crate::arrival::{Audience, Heard};
use crate::budget;
use crate::choice::{self, Job};
use crate::expansion::Expansion;
use crate::observer::{Observed, Observer, Readout};
use crate::{Case, Error, Settings, Solver};

/// An error that is below this share of the field is not resolved further, since rounding may be all there is.
const LEAST_RESOLVED: f64 = 1e-9;

/// A perfect wall with a thickness is taken for this, since the first-order change needs a field on its faces.
const NEARLY_PERFECT: Conductor =
    Conductor { conductivity: 1e18, permittivity: 1.0, permeability: 1.0, model: ImpedanceModel::Leontovich };
/// In radians: about 5°.
const NEAR_ANGLE: f64 = 0.09;

/// The largest difference in the scattered field between the impedance condition and real conductors, over all probes
/// and times, relative to the largest such field. Zero for perfect conductors.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct ModelError {
    /// Of the axial component.
    pub axial: f64,
    /// Of the two transverse components together.
    pub transverse: f64,
}

impl ModelError {
    /// The larger of the two.
    pub fn worst(self) -> f64 {
        self.axial.max(self.transverse)
    }

    fn larger(self, other: Self) -> Self {
        Self { axial: self.axial.max(other.axial), transverse: self.transverse.max(other.transverse) }
    }
}

impl Solver {
    /// For each case, how far the conditions are from real conductors and real walls. Behind a closed wall it is relative
    /// to the total field there.
    pub fn model_errors(&self, cases: &[Case]) -> Result<Vec<ModelError>, Error> {
        let Self { scenario, settings } = self;
        settings.validate()?;
        let mut materials =
            scenario.bodies.iter().map(|body| body.material).chain(scenario.ground.map(|ground| ground.material));
        if materials.all(|material| material == Material::Perfect)
            && scenario.walls.list().iter().all(|wall| wall.thickness == 0.0)
        {
            return Ok(vec![ModelError::default(); cases.len()]);
        }
        let chosen = representatives(cases);
        let some: Vec<Case> = chosen.iter().map(|&index| cases[index].clone()).collect();
        // One digit needs none of the pulse's faint parts.
        let rough = Settings { least_band: 0.0, ..*settings };
        let Audience { parties, heard } = Audience::new(&with_finite_walls(scenario)?, &some, &rough);
        let mut errors = vec![ModelError::default(); some.len()];
        for heard in &heard {
            for (&party, error) in
                heard.parties.iter().zip(choice::run(&heard.setup, settings, &Comparison(heard, settings))?)
            {
                errors[parties[party].case] = error.larger(errors[parties[party].case]);
            }
        }
        let between = |next: usize| errors[next - 1].larger(errors[next]);
        let for_case = |index: usize| chosen.binary_search(&index).map_or_else(between, |own| errors[own]);
        Ok((0..cases.len()).map(for_case).collect())
    }
}

fn with_finite_walls(scenario: &Scenario) -> Result<Scenario, Error> {
    let is_infinite = |wall: &Wall| wall.material == WallMaterial::Perfect && wall.thickness > 0.0;
    let finite = |wall: &Wall| match is_infinite(wall) {
        true => Wall::new(wall.curve.clone(), WallMaterial::Slab(NEARLY_PERFECT), wall.thickness),
        false => wall.clone(),
    };
    let mut changed = scenario.clone();
    if scenario.walls.list().iter().any(is_infinite) {
        changed.walls = Walls::new(scenario.walls.list().iter().map(finite).collect(), &scenario.bodies)?;
    }
    Ok(changed)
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

/// Gives each output of the probes, followed by its error: case by case, and the axial outputs of a case first.
struct Comparison<'a>(&'a Heard, &'a Settings);

impl Comparison<'_> {
    /// The probes' outputs in that order.
    fn order(&self) -> impl Iterator<Item = usize> {
        self.0
            .probes
            .spans
            .iter()
            .flat_map(|span| span.clone().step_by(3).chain(span.clone().filter(|output| !output.is_multiple_of(3))))
    }
}

impl<E: Expansion> Readout<E> for Comparison<'_> {
    fn targets(&self) -> usize {
        2 * self.0.probes.all.len()
    }

    fn read(&self, expansion: &E, observed: &Observed<E>, s: Complex64, _: bool) -> Vec<Complex64> {
        let (probes, layout) = (&self.0.probes, &observed.layout);
        let view = observed.view.get_or_init(|| expansion.view(layout, &probes.all));
        let [field, truer] =
            expansion.solve_with_truth(layout, s).map(|solved| probes.scattered(expansion, (layout, view), &solved));
        self.order().flat_map(|output| [field[output], truer[output] - field[output]]).collect()
    }
}

impl Job for Comparison<'_> {
    type Output = Result<Vec<ModelError>, Error>;

    fn listeners(&self) -> Listeners {
        self.0.probes.listeners()
    }

    fn run<E: Expansion>(&self, expansion: &E) -> Self::Output {
        let Self(Heard { setup, reception: single, .. }, settings) = *self;
        let mut reception: Reception = single.clone();
        let by_field = |case: &Range<usize>| {
            let border = 2 * (case.start + case.len() / 3);
            [2 * case.start..border, border..2 * case.end]
        };
        reception.groups = single.groups.iter().flat_map(by_field).collect();
        reception.lags = self.order().flat_map(|output| [single.lags[output]; 2]).collect();
        reception.is_secondary = single.lags.iter().flat_map(|_| [false, true]).collect();
        reception.secondary_floor = LEAST_RESOLVED;
        let traces = sketch(
            &Observer { expansion, readout: self },
            &setup.drive,
            &reception,
            setup.scenario.time,
            settings.limit,
        )
        .map_err(|failure| budget::explain(expansion, failure, settings.limit))?;
        let of_field = |group: &Range<usize>| {
            let samples = traces[group.clone()].chunks(2).flat_map(|pair| pair[0].iter().zip(&pair[1]));
            let [error, truth] = samples.fold([0.0_f64; 2], |most, (field, error)| {
                [most[0].max(error.abs()), most[1].max((field + error).abs())]
            });
            if error == 0.0 { 0.0 } else { (error / truth).min(1e3) }
        };
        let of_case =
            |groups: &[Range<usize>]| ModelError { axial: of_field(&groups[0]), transverse: of_field(&groups[1]) };
        Ok(reception.groups.chunks(2).map(of_case).collect())
    }
}
