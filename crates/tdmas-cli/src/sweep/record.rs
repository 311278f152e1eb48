//! One finished case, as it is stored.

use serde::{Deserialize, Serialize};
use tdmas::{Case, Illumination};

use super::extras::{self, Extra};

/// The axes of the echo width.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub(super) struct EchoAxes {
    pub(super) frequencies: Vec<f64>,
    pub(super) angles_deg: Vec<f64>,
}

impl EchoAxes {
    /// How many widths there are, the monostatic ones included.
    fn widths(&self) -> usize {
        self.frequencies.len() * (1 + self.angles_deg.len())
    }
}

/// All of a case but its large arrays.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub(super) struct Facts {
    pub(super) case: usize,
    pub(super) probes: Vec<[f64; 2]>,
    pub(super) times: usize,
    /// The indices of the probes that closed walls shield from the source.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) shielded: Vec<usize>,
    pub(super) line_current: Option<[f64; 2]>,
    /// Empty if the scene asks for no echo width.
    pub(super) echo: EchoAxes,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) extras: Vec<Extra>,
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
    /// the echo width `[frequency][angle]`, then the extras in order.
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
        let echo = case.echo_width.as_ref().map_or_else(EchoAxes::default, |echo| {
            numbers.extend(echo.monostatic.iter().chain(echo.widths.iter().flatten()));
            EchoAxes { frequencies: echo.frequencies.clone(), angles_deg: echo.angles_deg.clone() }
        });
        let extras = extras::of(&case, &mut numbers);
        let facts = Facts {
            case: case.index,
            probes: case.probes,
            times: case.fields.times.len(),
            shielded: (0..case.fields.is_shielded.len()).filter(|&probe| case.fields.is_shielded[probe]).collect(),
            line_current: match case.illumination {
                Illumination::LineCurrent(position) => Some(position),
                _ => None,
            },
            echo,
            extras,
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
        self.numbers[FIELD_ARRAYS * self.field_length()..][..self.facts.echo.widths()]
            .split_at(self.facts.echo.frequencies.len())
    }

    /// The extra array of this name, if the case has it.
    pub(super) fn extra(&self, name: &str) -> Option<&[f64]> {
        let (extras, first) = (&self.facts.extras, FIELD_ARRAYS * self.field_length() + self.facts.echo.widths());
        let index = extras.iter().position(|extra| extra.name == name)?;
        Some(
            &self.numbers[first + extras[..index].iter().map(Extra::length).sum::<usize>()..][..extras[index].length()],
        )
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
        let others = facts.extras.iter().try_fold(facts.echo.widths(), |sum, extra| sum.checked_add(extra.length()))?;
        (numbers.len().checked_sub(others) == Some(fields)).then_some(Self { facts, numbers })
    }
}
