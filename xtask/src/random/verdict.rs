//! One scene, solved both ways.

use anyhow::{Result, bail};
use tdmas::{Interior, Reference, Scene, Solution};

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

    fn comparing(solution: &Solution, reference: &Reference, tolerance: f64) -> Self {
        let axial = solution.fields.axial_error(&reference.fields);
        let transverse = solution.fields.transverse_error(&reference.fields) / 2.0;
        let (error, estimate) = (axial.max(transverse), solution.estimated_error.unwrap_or(f64::NAN));
        let is_plainly_wrong = error > tolerance + MARGIN_NEEDED * reference.accuracy;
        if !(reference.accuracy <= tolerance / MARGIN_NEEDED || is_plainly_wrong) {
            let accuracy = reference.accuracy;
            return Self::Unjudged(format!(
                "the reference reached only {accuracy:.1e}, for a tolerance of {tolerance:.1e}; the two differ by {error:.1e}"
            ));
        }
        let ratios = Ratios { error: error / tolerance, understatement: (axial - reference.accuracy) / estimate };
        if !(axial <= tolerance && transverse <= tolerance) {
            Self::Miss(format!("the error is {error:.1e}, above the tolerance of {tolerance:.1e}"), Some(ratios))
        } else if !(ratios.understatement <= HONESTY) {
            Self::Miss(format!("the error is {axial:.1e}, but the estimate only {estimate:.1e}"), Some(ratios))
        } else {
            Self::Pass(ratios)
        }
    }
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
