//! One finished case, as it is stored.

use serde::{Deserialize, Serialize};
use tdmas::{Case, Illumination};

/// The axes of the echo width.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub(super) struct EchoAxes {
    pub(super) frequencies: Vec<f64>,
    pub(super) angles_deg: Vec<f64>,
}

/// All of a case but its large arrays.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub(super) struct Facts {
    pub(super) case: usize,
    pub(super) probes: Vec<[f64; 2]>,
    pub(super) times: usize,
    pub(super) line_current: Option<[f64; 2]>,
    /// Empty if the scene asks for no echo width.
    pub(super) echo: EchoAxes,
    pub(super) estimated_error: Option<f64>,
    pub(super) estimated_model_error: Option<f64>,
    pub(super) boundary_error_db: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) basis: Option<String>,
    pub(super) shortfall: Option<String>,
    pub(super) warnings: Vec<String>,
    /// Its share of the time that its batch took.
    pub(super) seconds: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Record {
    pub(super) facts: Facts,
    /// The fields `[scattered, total][component][probe][time]`, then the monostatic echo width `[frequency]`, then
    /// the echo width `[frequency][angle]`.
    numbers: Vec<f64>,
}

/// Three components, scattered and total.
pub(super) const FIELD_ARRAYS: usize = 6;

impl Record {
    pub(crate) fn new(case: Case, seconds: f64) -> Self {
        let mut numbers = Vec::new();
        for part in [&case.fields.scattered, &case.fields.total] {
            for component in 0..3 {
                part.iter().for_each(|probe| numbers.extend(&probe[component]));
            }
        }
        let echo = case.echo_width.map_or_else(EchoAxes::default, |echo| {
            numbers.extend(echo.monostatic.iter().chain(echo.widths.iter().flatten()));
            EchoAxes { frequencies: echo.frequencies, angles_deg: echo.angles_deg }
        });
        let facts = Facts {
            case: case.index,
            probes: case.probes,
            times: case.fields.times.len(),
            line_current: match case.illumination {
                Illumination::LineCurrent(position) => Some(position),
                _ => None,
            },
            echo,
            estimated_error: case.estimated_error,
            estimated_model_error: case.estimated_model_error,
            boundary_error_db: case.boundary_error_db,
            basis: case.basis.map(|basis| basis.to_string()),
            shortfall: case.shortfall,
            warnings: case.warnings,
            seconds,
        };
        Self { facts, numbers }
    }

    fn field_length(&self) -> usize {
        self.facts.probes.len() * self.facts.times
    }

    /// One of the [`FIELD_ARRAYS`], as `[probe][time]`. The first three are the scattered components.
    pub(super) fn field(&self, array: usize) -> &[f64] {
        &self.numbers[array * self.field_length()..][..self.field_length()]
    }

    pub(super) fn trace(&self, array: usize, probe: usize) -> &[f64] {
        &self.field(array)[probe * self.facts.times..][..self.facts.times]
    }

    /// The monostatic echo width, and that at the scene's angles.
    pub(super) fn echo_widths(&self) -> (&[f64], &[f64]) {
        self.numbers[FIELD_ARRAYS * self.field_length()..].split_at(self.facts.echo.frequencies.len())
    }

    /// A line of JSON, then little-endian doubles.
    pub(super) fn encode(&self) -> serde_json::Result<Vec<u8>> {
        let mut bytes = serde_json::to_vec(&self.facts)?;
        bytes.push(b'\n');
        bytes.extend(self.numbers.iter().flat_map(|number| number.to_le_bytes()));
        Ok(bytes)
    }

    pub(super) fn decode(bytes: &[u8]) -> Option<Self> {
        let line = bytes.iter().position(|&byte| byte == b'\n')?;
        let facts: Facts = serde_json::from_slice(&bytes[..line]).ok()?;
        let numbers: Vec<f64> =
            bytes[line + 1..].as_chunks().0.iter().map(|&number| f64::from_le_bytes(number)).collect();
        let fields = facts.times.checked_mul(FIELD_ARRAYS * facts.probes.len())?;
        let widths = facts.echo.frequencies.len() * (1 + facts.echo.angles_deg.len());
        (numbers.len().checked_sub(widths) == Some(fields)).then_some(Self { facts, numbers })
    }
}
