//! The three experiments on the paper's circle, and the error of an answer to one.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};
use tdmas::{Fields, Interior, Scene};

/// The spacing of the true answer, in s. A cubic through it is good to 1e-8.
const FINE_STEP: f64 = 5e-12;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Experiment {
    Tm,
    Te,
    Line,
}

impl Experiment {
    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Tm => "TM plane wave",
            Self::Te => "TE plane wave",
            Self::Line => "TM line current",
        }
    }

    /// What selects it in the peers' scripts.
    pub(super) fn flags(self) -> [&'static str; 4] {
        let polarization = if self == Self::Te { "te" } else { "tm" };
        ["--pol", polarization, "--source", if self == Self::Line { "line" } else { "plane" }]
    }

    /// The scene that the peers' scripts describe.
    pub(super) fn scene(self, model: &str, solver: Value) -> Value {
        let (conductivity, source, waveform, end) = match self {
            Self::Tm | Self::Te => (
                15,
                json!({"plane_wave": {"direction_deg": 0}}),
                json!({"gaussian": {"width": 0.5e-9, "delay": 3.5e-9}}),
                15e-9,
            ),
            Self::Line => (
                5,
                json!({"line_current": {"position": [0.6, 0]}}),
                json!({"gaussian_derivative": {"width": std::f64::consts::SQRT_2 * 1e-9, "delay": 6e-9}}),
                20e-9,
            ),
        };
        json!({
            "polarization": self.flags()[1],
            "bodies": [{"shape": {"circle": {"radius": 0.3}}, "material": {"conductivity": conductivity, "model": model}}],
            "source": source,
            "waveform": waveform,
            "probes": [[-0.9, 0], [0, 0.9], [0.9, 0]],
            "time": {"start": 0, "end": end, "step": 1e-10},
            "solver": solver,
        })
    }

    pub(super) fn truth(self) -> Result<Truth> {
        let mut scene = self.scene("curved", json!({"spectral": {}}));
        scene["time"]["step"] = json!(FINE_STEP);
        let reference = Scene::from_json(&scene)?.reference(Interior::Exact, Some(1e-8))?;
        if let Some(shortfall) = reference.shortfall {
            bail!("the series of the penetrable cylinder did not converge: {shortfall}");
        }
        Ok(Truth(reference.fields))
    }
}

/// The scattered field of the penetrable cylinder, on a fine grid from t = 0.
pub(super) struct Truth(Fields);

impl Truth {
    /// The error of a CSV file whose first column is the time and whose `columns` are the three probes' axial field.
    pub(super) fn error(&self, file: &Path, columns: [usize; 3]) -> Result<f64> {
        let text = std::fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;
        let traces: Vec<&[f64]> = self.0.scattered.iter().map(|components| &components[0][..]).collect();
        error(&text, columns, &traces).with_context(|| file.display().to_string())
    }
}

fn error(csv: &str, columns: [usize; 3], truth: &[&[f64]]) -> Result<f64> {
    let (mut worst, mut last) = (0.0_f64, 0.0);
    for line in csv.lines().skip(1) {
        let row: Vec<f64> = line.split(',').map(|cell| cell.trim().parse()).collect::<Result<_, _>>()?;
        ensure!(row.len() > columns[2] && row.iter().all(|value| value.is_finite()), "a bad row: {line}");
        last = row[0] / FINE_STEP;
        worst =
            columns.iter().zip(truth).fold(worst, |worst, (&c, trace)| worst.max((row[c] - cubic(trace, last)).abs()));
    }
    ensure!(last > 0.99 * (truth[0].len() - 1) as f64, "the record stops early");
    Ok(worst / truth.iter().copied().flatten().fold(0.0, |peak: f64, value| peak.max(value.abs())))
}

/// Lagrange's cubic through the four samples around a fractional index.
fn cubic(samples: &[f64], index: f64) -> f64 {
    let first = (index as usize).saturating_sub(1).min(samples.len() - 4);
    let x = index - first as f64;
    let weight = |k: usize| (0..4).filter(|&j| j != k).map(|j| (x - j as f64) / (k as f64 - j as f64)).product::<f64>();
    (0..4).map(|k| weight(k) * samples[first + k]).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_answer_is_judged_at_its_own_times_and_must_be_whole() {
        let cube = [0.0, 1.0, 8.0, 27.0, 64.0];
        let judged = |rows: &str| error(&format!("t,a,b,c\n{rows}"), [1, 2, 3], &[&cube[..]; 3]);
        assert!((judged("7.5e-12,3.375,19.375,3.375\n2e-11,64,64,64").unwrap() - 0.25).abs() < 1e-12);
        assert!(judged("7.5e-12,3.375,3.375,3.375").is_err());
        assert!(judged("2e-11,64,nan,64").is_err());
    }
}
