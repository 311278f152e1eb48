//! The spectrum and the shielding effectiveness, which come from `spectral` whatever the scene's solver.

use tdmas_import::{Remarks, with_prefix};
use tdmas_model::Polarization;
use tdmas_spectral::{Case, Phasors};

use super::spectral::Quality;
use crate::{Attenuation, Component, Error, Scene, Shielding, Spectrum};

/// A field whose error is over this share of it (a quarter of a dB) is not given. Its bound adds this many errors to it.
const MOST_ERROR: f64 = 0.03;
const ERRORS_IN_BOUND: f64 = 3.0;
/// A value in a null whose error is over the first of these many dB, and far over the tolerance, gets a note; over the second, a
/// warning.
const NOTICEABLE_DB: [f64; 2] = [0.01, 0.1];
const NOTICEABLE_TOLERANCES: f64 = 15.0;
/// Bounds that are all above this many dB are beyond any measurement, and get only a note.
const HARMLESS_DB: f64 = 200.0;

/// What one case asks for at frequencies.
#[derive(Default)]
pub(crate) struct AtFrequencies {
    pub(crate) spectrum: Option<Spectrum>,
    pub(crate) shielding: Option<Shielding>,
    pub(crate) remarks: Remarks,
}

/// The size of the axial field, for the `kind` 0, or of the transverse one.
fn size(phasors: &Phasors, kind: usize) -> f64 {
    let [axial, x, y] = phasors.total.map(|value| value.norm());
    if kind == 0 { axial } else { x.hypot(y) }
}

fn is_lost(phasors: &Phasors, kind: usize) -> bool {
    !(phasors.errors[kind] <= MOST_ERROR * size(phasors, kind))
}

fn attenuation(phasors: &Phasors, kind: usize) -> Attenuation {
    let is_bound = is_lost(phasors, kind);
    let most = size(phasors, kind) + if is_bound { ERRORS_IN_BOUND * phasors.errors[kind] } else { 0.0 };
    Attenuation { db: 20.0 * (phasors.incident[kind] / most).log10(), is_bound }
}

impl Scene {
    /// For each case, or for none if the scene asks for neither.
    pub(crate) fn spectra(&self, cases: &[Case]) -> Result<(Vec<AtFrequencies>, Quality), Error> {
        let frequencies = self.outputs.at_probes();
        if frequencies.is_empty() {
            return Ok((Vec::new(), Quality::default()));
        }
        let name = if self.outputs.shielding.is_some() { "shielding" } else { "spectrum" };
        let found = self.problem.solver(self.settings_for(self.method.tolerance())).spectra(cases, &frequencies);
        let found = found.map_err(|error| self.quote(self.spectral_error(error).at(format!("outputs.{name}"))))?;
        let all: Vec<AtFrequencies> =
            found.phasors.iter().map(|rows| self.at_frequencies(&frequencies, rows)).collect();
        let mut levels = all
            .iter()
            .flat_map(|one| &one.shielding)
            .flat_map(|one| one.electric.iter().chain(&one.magnetic))
            .flatten();
        if !levels.all(|level| level.db.is_finite()) {
            return Err(super::not_finite());
        }
        Ok((all, Quality::at_frequencies(name, found.accuracy)))
    }

    /// `rows` holds the probes at each of the rising `frequencies`.
    fn at_frequencies(&self, frequencies: &[f64], rows: &[Vec<Phasors>]) -> AtFrequencies {
        let (probes, polarization) = (0..self.problem.probes.len(), self.problem.polarization);
        let column = |wanted: &[f64], probe: usize| -> Vec<Phasors> {
            wanted.iter().map(|frequency| rows[frequencies.partition_point(|known| known < frequency)][probe]).collect()
        };
        let spectrum = self.outputs.spectrum.as_ref().map(|wanted| {
            let value = |phasors: &Phasors, at: usize| {
                if is_lost(phasors, at.min(1)) { [0.0; 2] } else { [phasors.total[at].re, phasors.total[at].im] }
            };
            let of_probe = |probe: usize| {
                let own = column(wanted, probe);
                [0, 1, 2].map(|at| own.iter().map(|phasors| value(phasors, at)).collect())
            };
            Spectrum {
                frequencies: wanted.clone(),
                components: Component::of(polarization),
                total: probes.clone().map(of_probe).collect(),
            }
        });
        let shielding = self.outputs.shielding.as_ref().map(|wanted| {
            let of_kind = |kind: usize| {
                probes
                    .clone()
                    .map(|probe| column(wanted, probe).iter().map(|phasors| attenuation(phasors, kind)).collect())
                    .collect()
            };
            let [electric, magnetic] = if polarization == Polarization::Tm { [0, 1] } else { [1, 0] }.map(of_kind);
            Shielding { frequencies: wanted.clone(), electric, magnetic }
        });
        AtFrequencies { spectrum, shielding, remarks: self.weak_fields(frequencies, rows) }
    }

    /// Remarks on the fields that are lost in the errors, and for those that only just are not.
    fn weak_fields(&self, frequencies: &[f64], rows: &[Vec<Phasors>]) -> Remarks {
        let all = frequencies.iter().zip(rows).flat_map(|(&frequency, row)| {
            row.iter()
                .enumerate()
                .flat_map(move |(probe, phasors)| [0, 1].map(|kind| (frequency, probe, phasors, kind)))
        });
        let (lost, kept): (Vec<_>, Vec<_>) = all.partition(|&(_, _, phasors, kind)| is_lost(phasors, kind));
        let mut remarks = Remarks::default();
        if let Some(&(frequency, probe, ..)) = lost.first() {
            let least =
                lost.iter().map(|&(_, _, phasors, kind)| attenuation(phasors, kind).db).fold(f64::INFINITY, f64::min);
            let list = if least < HARMLESS_DB { &mut remarks.warnings } else { &mut remarks.notes };
            list.push(format!(
                "{} of the fields at frequencies are too weak for double precision, the first at probes[{probe}] and {}. They \
                 are at least {least:.0} dB down; the shielding gives a bound for each, and the spectrum 0",
                lost.len(),
                with_prefix(frequency, "Hz") ));
        }
        let roughest =
            kept.iter().map(|&(_, _, phasors, kind)| phasors.errors[kind] / size(phasors, kind)).fold(0.0, f64::max);
        let in_db = 20.0 * roughest.ln_1p() / std::f64::consts::LN_10;
        if roughest > NOTICEABLE_TOLERANCES * self.method.tolerance() && in_db > NOTICEABLE_DB[0] {
            let list = if in_db > NOTICEABLE_DB[1] { &mut remarks.warnings } else { &mut remarks.notes };
            list.push(format!(
                "some of the fields at frequencies lie in deep nulls, and are good to only {in_db:.2} dB"
            ));
        }
        remarks
    }
}
