//! The fields at the probes.

use tdmas_model::{Polarization, TimeGrid, Traces};

/// One component of the field.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Component {
    /// Such as `Ez`.
    pub name: &'static str,
    /// `V/m` or `A/m`.
    pub unit: &'static str,
}

impl Component {
    /// The axial, x and y components: Ez, Hx, Hy in TM and Hz, Ex, Ey in TE.
    pub fn of(polarization: Polarization) -> [Self; 3] {
        let parts = match polarization {
            Polarization::Tm => [("Ez", "V/m"), ("Hx", "A/m"), ("Hy", "A/m")],
            Polarization::Te => [("Hz", "A/m"), ("Ex", "V/m"), ("Ey", "V/m")],
        };
        parts.map(|(name, unit)| Self { name, unit })
    }
}

/// One column of `probes.csv`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Column<'a> {
    /// `t_s`, or a name such as `p1_Ez_scattered`.
    pub name: String,
    /// The unit of its values.
    pub unit: &'static str,
    /// One value for each time.
    pub values: &'a [f64],
}

/// The fields at the probes against time. Each is indexed `[probe][component][time]`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Fields {
    /// The output times, in s.
    pub times: Vec<f64>,
    /// The axial, x and y components.
    pub components: [Component; 3],
    /// The field with no bodies.
    pub incident: Vec<[Vec<f64>; 3]>,
    /// What the bodies add, a half plane's reflection included.
    pub scattered: Vec<[Vec<f64>; 3]>,
    /// The sum of the two.
    pub total: Vec<[Vec<f64>; 3]>,
    /// For each probe, whether closed walls shield it from the source. Its total field then has digits of its own.
    pub is_shielded: Vec<bool>,
}

impl Fields {
    /// `solved` holds the total field of the probes that are shielded, and the scattered field of the others.
    pub(crate) fn new(
        polarization: Polarization,
        time: TimeGrid,
        incident: Traces,
        solved: Traces,
        is_shielded: Vec<bool>,
    ) -> Self {
        let (incident, probes) = (incident.probes, solved.probes.into_iter().zip(&is_shielded));
        let (scattered, total) = probes
            .zip(&incident)
            .map(|((solved, &is_total), incident)| {
                let sign = if is_total { -1.0 } else { 1.0 };
                let other =
                    std::array::from_fn(|c| solved[c].iter().zip(&incident[c]).map(|(a, b)| a + sign * b).collect());
                if is_total { (other, solved) } else { (solved, other) }
            })
            .unzip();
        Self {
            times: time.times().collect(),
            components: Component::of(polarization),
            incident,
            scattered,
            total,
            is_shielded,
        }
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.total.iter().chain(&self.scattered).flatten().flatten().all(|value| value.is_finite())
    }

    /// The columns of `probes.csv` in order: `t_s`, `p1_Ez_scattered`, `p1_Ez_total`, `p1_Hx_scattered`, and so on.
    pub fn columns(&self) -> Vec<Column<'_>> {
        let mut columns = vec![Column { name: "t_s".into(), unit: "s", values: &self.times }];
        for (probe, (scattered, total)) in self.scattered.iter().zip(&self.total).enumerate() {
            for (c, Component { name, unit }) in self.components.into_iter().enumerate() {
                for (part, values) in [("scattered", &scattered[c]), ("total", &total[c])] {
                    columns.push(Column { name: format!("p{}_{name}_{part}", probe + 1), unit, values });
                }
            }
        }
        columns
    }

    /// The error of the scattered axial component: its largest difference from `reference` over all probes and times,
    /// divided by the largest size of `reference`. Both must be of the same probes and times.
    pub fn axial_error(&self, reference: &Self) -> f64 {
        self.traces().axial_error(&reference.traces())
    }

    /// As [`Self::axial_error`], for the two scattered transverse components taken together.
    pub fn transverse_error(&self, reference: &Self) -> f64 {
        self.traces().transverse_error(&reference.traces())
    }

    /// The two errors of the total field at these probes alone.
    pub(crate) fn total_errors(&self, reference: &Self, probes: &[usize]) -> [f64; 2] {
        let [ours, theirs] = [self, reference]
            .map(|fields| Traces { probes: probes.iter().map(|&probe| fields.total[probe].clone()).collect() });
        [ours.axial_error(&theirs), ours.transverse_error(&theirs)]
    }

    fn traces(&self) -> Traces {
        Traces { probes: self.scattered.clone() }
    }
}
