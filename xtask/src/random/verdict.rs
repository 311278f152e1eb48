//! One scene, solved both ways.

use anyhow::{Result, bail};
use serde_json::Value;
use tdmas::{Fields, Interior, Reference, Scene, Solution};

use crate::fixtures::{Columns, Fixture};
use crate::validate::HONESTY;

/// How many times more accurate than the tolerance a reference must be, to judge by.
const MARGIN_NEEDED: f64 = 10.0;

/// How a solution compares with its reference.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ratios {
    /// The error as a share of the tolerance, with the transverse components counting half.
    pub(super) error: f64,
    /// The error, beyond the reference's own, as a multiple of the estimate.
    pub(super) understatement: f64,
    /// The error itself.
    pub(super) difference: f64,
}

#[derive(Debug)]
pub(super) enum Verdict {
    Pass(Ratios),
    /// What is wrong, and the comparison if it came to one.
    Miss(String, Option<Ratios>),
    /// Why the reference cannot judge.
    Unjudged(String),
}

impl Verdict {
    pub(super) fn outcome(&self) -> &'static str {
        match self {
            Self::Pass(_) => "passes",
            Self::Miss(..) => "missed",
            Self::Unjudged(_) => "is not judged",
        }
    }

    /// Asks the reference to be `margin` times more accurate than the scene's tolerance.
    pub(super) fn of(scene: &Scene, margin: f64) -> Self {
        let tolerance = scene.tolerance().unwrap_or(f64::NAN);
        let solution = match solved(scene) {
            Ok(solution) => solution,
            Err(error) => return Self::Miss(format!("{error:#}"), None),
        };
        match scene.reference(Interior::Impedance, Some(tolerance / margin)) {
            Ok(reference) => Self::comparing(&solution, &reference, tolerance),
            Err(error) => Self::Unjudged(error.to_string()),
        }
    }

    /// Judges a wall by another method's `solves`, a coarser and a finer one.
    pub(super) fn of_wall(scene: &Value, solves: impl FnOnce() -> Result<[Columns; 2]>) -> Self {
        let ours = Scene::from_json(scene)
            .map_err(anyhow::Error::from)
            .and_then(|scene| Ok((solved(&scene)?, scene.tolerance())));
        let (solution, tolerance) = match ours {
            Ok((solution, tolerance)) => (solution, tolerance.unwrap_or(f64::NAN)),
            Err(error) => return Self::Miss(format!("{error:#}"), None),
        };
        let compare = || {
            let [coarse, fine] = solves()?;
            let fixture = Fixture::against(scene.clone(), tolerance, groups(&solution), &fine);
            let (error, accuracy) = (fixture.errors(&solution.fields)?.axial, fixture.errors_of(&coarse)?.axial);
            anyhow::Ok(Self::judging(&solution, [error, 0.0], accuracy, tolerance))
        };
        compare().unwrap_or_else(|error| Self::Unjudged(format!("{error:#}")))
    }

    fn comparing(solution: &Solution, reference: &Reference, tolerance: f64) -> Self {
        let axial = solution.fields.axial_error(&reference.fields);
        let transverse = solution.fields.transverse_error(&reference.fields) / 2.0;
        Self::judging(solution, [axial, transverse], reference.accuracy, tolerance)
    }

    /// `accuracy` is the reference's.
    fn judging(solution: &Solution, [axial, transverse]: [f64; 2], accuracy: f64, tolerance: f64) -> Self {
        let (error, estimate) = (axial.max(transverse), solution.estimated_error.unwrap_or(f64::NAN));
        let is_plainly_wrong = error > tolerance + MARGIN_NEEDED * accuracy;
        if !(accuracy <= tolerance / MARGIN_NEEDED || is_plainly_wrong) {
            return Self::Unjudged(format!(
                "the reference reached only {accuracy:.1e}, for a tolerance of {tolerance:.1e}; the two differ by {error:.1e}"
            ));
        }
        let ratios =
            Ratios { error: error / tolerance, understatement: (axial - accuracy) / estimate, difference: error };
        if !(axial <= tolerance && transverse <= tolerance) {
            Self::Miss(format!("the error is {error:.1e}, above the tolerance of {tolerance:.1e}"), Some(ratios))
        } else if !(ratios.understatement <= HONESTY) {
            Self::Miss(format!("the error is {axial:.1e}, but the estimate only {estimate:.1e}"), Some(ratios))
        } else {
            Self::Pass(ratios)
        }
    }
}

/// The axial columns of the open probes' scattered field, and those of the shielded probes' total field.
fn groups(solution: &Solution) -> Vec<Vec<String>> {
    let Fields { components, is_shielded, .. } = &solution.fields;
    let group = |(shielded, part): (bool, &str)| {
        let probes = (1..).zip(is_shielded).filter(|&(_, &is)| is == shielded);
        probes.map(|(probe, _): (usize, _)| format!("p{probe}_{}_{part}", components[0].name)).collect::<Vec<_>>()
    };
    [(false, "scattered"), (true, "total")].map(group).into_iter().filter(|names| !names.is_empty()).collect()
}

/// A panic is one scene's miss, and must not lose the others.
fn solved(scene: &Scene) -> Result<Solution> {
    let Ok(solution) = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| scene.solve())) else {
        bail!("the solver panicked");
    };
    let solution = solution?;
    match &solution.shortfall {
        Some(shortfall) => bail!("the tolerance was not reached: {shortfall}"),
        None => Ok(solution),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_answer_misses_and_a_rough_reference_passes_nothing() {
        let scene = Scene::parse(tdmas::Example::named("minimal").unwrap().text).unwrap();
        let (tolerance, mut solution) = (scene.tolerance().unwrap(), scene.solve().unwrap());
        let mut reference = scene.reference(Interior::Impedance, None).unwrap();
        assert!(matches!(Verdict::comparing(&solution, &reference, tolerance), Verdict::Pass(_)));
        solution.estimated_error = Some(1e-12);
        assert!(matches!(Verdict::comparing(&solution, &reference, tolerance), Verdict::Miss(..)));
        solution.estimated_error = Some(1.0);
        solution.fields.scattered[0][0].iter_mut().for_each(|value| *value *= 1.0 + 3.0 * tolerance);
        assert!(matches!(Verdict::comparing(&solution, &reference, tolerance), Verdict::Miss(..)));
        reference.accuracy = tolerance / 2.0;
        assert!(matches!(Verdict::comparing(&solution, &reference, tolerance), Verdict::Unjudged(_)));
        solution.fields.scattered[0][0].iter_mut().for_each(|value| *value *= 1.1);
        assert!(matches!(Verdict::comparing(&solution, &reference, tolerance), Verdict::Miss(..)));
    }
}
