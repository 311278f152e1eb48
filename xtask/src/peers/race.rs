//! tdmas and finite elements on one fixture, each to the same tolerance.

use std::ops::RangeInclusive;

use anyhow::{Context, Result, bail};
use serde_json::json;

use crate::elements::Elements;
use crate::fixtures::{Columns, Fixture, read_columns};
use crate::measure::{Program, megabytes, rounded, seconds};

pub(super) const TOLERANCE: f64 = 1e-4;
/// How the finite elements are graded at corners, and the digits of our scripts' inversion to time.
pub(super) const CORNER_LAYERS: u32 = 4;
pub(super) const DIGITS: u32 = 5;
const ORDERS: RangeInclusive<u32> = 4..=9;

/// One program's answer to one fixture.
pub(super) struct Outcome {
    error: f64,
    /// From the start of the process to its exit.
    pub(super) seconds: f64,
    bytes: Option<f64>,
}

impl Outcome {
    pub(super) fn of_tdmas(program: &Program, fixture: &Fixture) -> Result<Self> {
        let mut scene = fixture.scene.clone();
        scene["solver"] = json!({ "spectral": { "tolerance": TOLERANCE } });
        let run = program.measure(&scene, 1)?;
        let error = error(fixture, &read_columns(&run.folder.path().join("probes.csv"))?)?;
        Ok(Self { error, seconds: run.seconds, bytes: run.bytes })
    }

    /// The lowest order that meets the tolerance, and its outcome.
    pub(super) fn of_elements(elements: &Elements, fixture: &Fixture) -> Result<(u32, Self)> {
        for order in ORDERS {
            let answer = elements.solve(&fixture.scene, order, CORNER_LAYERS)?;
            let error = error(fixture, &answer.columns)?;
            if error <= TOLERANCE {
                return Ok((order, Self { error, seconds: answer.seconds, bytes: answer.bytes }));
            }
        }
        bail!("{} misses {TOLERANCE:e} on {} at every order in {ORDERS:?}", elements.name(), fixture.name)
    }

    /// The error, the time and the peak memory.
    pub(super) fn cells(&self) -> [String; 3] {
        [format!("{:.1e}", self.error), seconds(self.seconds), megabytes(self.bytes)]
    }

    /// Such as "24 times faster".
    pub(super) fn beside(&self, other: &Self) -> String {
        match other.seconds / self.seconds {
            ratio if ratio >= 1.0 => format!("{} times faster", rounded(ratio)),
            ratio => format!("{} times slower", rounded(ratio.recip())),
        }
    }
}

fn error(fixture: &Fixture, columns: &Columns) -> Result<f64> {
    Ok(fixture.errors_of(columns).with_context(|| fixture.name.clone())?.axial)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_compared_by_their_ratio() {
        let taking = |seconds| Outcome { error: 1e-4, seconds, bytes: None };
        assert_eq!(taking(0.5).beside(&taking(12.0)), "24 times faster");
        assert_eq!(taking(36.0).beside(&taking(12.0)), "3.0 times slower");
    }
}
