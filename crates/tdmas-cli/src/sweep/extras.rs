//! The arrays of a case beyond its waveforms and its echo widths. Each says what it is, so that a journal can hold any.

use serde::{Deserialize, Serialize};
use tdmas::{Attenuation, Case};

/// One array of a case, less its numbers.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Extra {
    pub(crate) name: String,
    pub(crate) unit: String,
    /// The name and the length of each axis, slowest first. An array that is itself an axis, and the same in all cases,
    /// has only its own name.
    pub(crate) axes: Vec<(String, usize)>,
}

impl Extra {
    pub(crate) fn length(&self) -> usize {
        self.axes.iter().fold(1, |length, axis| length.saturating_mul(axis.1))
    }

    pub(crate) fn is_axis(&self) -> bool {
        self.axes.first().is_some_and(|axis| axis.0 == self.name)
    }
}

/// Appends the numbers of each to `numbers`.
pub(super) fn of(case: &Case, numbers: &mut Vec<f64>) -> Vec<Extra> {
    let mut extras = Vec::new();
    let mut add = |name: &str, unit: &str, axes: &[(&str, usize)], values: &mut dyn Iterator<Item = f64>| {
        let extra = Extra {
            name: name.into(),
            unit: unit.into(),
            axes: axes.iter().map(|&(name, length)| (name.into(), length)).collect(),
        };
        if extra.length() > 0 {
            numbers.extend(values);
            extras.push(extra);
        }
    };
    let (probe, parts) = (("probe", case.probes.len()), [(0, "re"), (1, "im")]);
    for (echo, (at, part)) in case.echo_width.iter().flat_map(|echo| parts.map(|part| (echo, part))) {
        let axes = [("frequency", echo.frequencies.len()), ("angle", echo.angles_deg.len())];
        add(
            &format!("monostatic_far_field_{part}"),
            "m^0.5",
            &axes[..1],
            &mut echo.monostatic_far_field.iter().map(|value| value[at]),
        );
        add(&format!("far_field_{part}"), "m^0.5", &axes, &mut echo.far_field.iter().flatten().map(|value| value[at]));
    }
    if let Some(spectrum) = &case.spectrum {
        let frequency = ("spectrum_frequency", spectrum.frequencies.len());
        add(frequency.0, "Hz", &[frequency], &mut spectrum.frequencies.iter().copied());
        for ((index, component), (at, part)) in
            spectrum.components.iter().enumerate().flat_map(|component| parts.map(|part| (component, part)))
        {
            let mut values = spectrum.total.iter().flat_map(|total| &total[index]).map(|value| value[at]);
            add(&format!("{}_total_{part}", component.name), component.unit, &[probe, frequency], &mut values);
        }
    }
    if let Some(shielding) = &case.shielding {
        let frequency = ("shielding_frequency", shielding.frequencies.len());
        add(frequency.0, "Hz", &[frequency], &mut shielding.frequencies.iter().copied());
        for (field, levels) in [("electric", &shielding.electric), ("magnetic", &shielding.magnetic)] {
            let all = |number: fn(&Attenuation) -> f64| levels.iter().flatten().map(number);
            add(&format!("{field}_db"), "dB", &[probe, frequency], &mut all(|level| level.db));
            add(&format!("{field}_is_bound"), "", &[probe, frequency], &mut all(|level| level.is_bound.into()));
        }
    }
    if let Some(currents) = &case.currents {
        add(
            "net_current",
            "A",
            &[("body", currents.net.len()), ("time", currents.times.len())],
            &mut currents.net.iter().flatten().copied(),
        );
    }
    extras
}
