//! What a run did and how far to trust it: as `summary.json`, and as a few lines for a person.

use std::path::Path;
use std::time::Instant;

use serde::{Serialize, Serializer};
use serde_json::{Value, json};
use tdmas::{Fields, Peak, Shielding};

use crate::console::{self, Table, count, duration, quantity};
use crate::failure::Result;
use crate::output::{self, Delivery};

/// Whether the answer is as accurate as it was asked to be.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Status {
    #[default]
    Done,
    ToleranceNotReached,
    /// Of the reference.
    NotConverged,
}

impl Status {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Done => "done",
            Self::ToleranceNotReached => "tolerance_not_reached",
            Self::NotConverged => "not_converged",
        }
    }
}

impl Serialize for Status {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct Sizes {
    #[serde(flatten)]
    pub(crate) solver: Option<tdmas::Sizes>,
    pub(crate) probes: usize,
    pub(crate) times: usize,
}

impl Sizes {
    pub(crate) fn of(fields: &Fields, solver: Option<tdmas::Sizes>) -> Self {
        Self { solver, probes: fields.scattered.len(), times: fields.times.len() }
    }
}

/// Elapsed times, in s.
#[derive(Debug, Default, Serialize)]
pub(crate) struct Timings {
    pub(crate) solve_s: f64,
    pub(crate) outputs_s: f64,
    pub(crate) verify_s: f64,
    pub(crate) plots_s: f64,
    pub(crate) total_s: f64,
}

/// The output times that a kink keeps from the tolerance, each with its estimated error.
#[derive(Debug, Serialize)]
pub(crate) struct Blurred {
    times_s: Vec<f64>,
    errors: Vec<f64>,
    error_elsewhere: f64,
}

impl From<&tdmas::Blur> for Blurred {
    fn from(blur: &tdmas::Blur) -> Self {
        let (times_s, errors) = blur.instants.iter().copied().unzip();
        Self { times_s, errors, error_elsewhere: blur.elsewhere }
    }
}

#[derive(Debug, Serialize)]
pub(crate) struct ReferenceUsed {
    pub(crate) method: String,
    pub(crate) accuracy: f64,
    pub(crate) exact: bool,
}

#[derive(Debug, Serialize)]
pub(crate) struct SweepDone {
    pub(crate) name: String,
    pub(crate) unit: String,
    /// Of the whole sweep.
    pub(crate) cases: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) shard: Option<String>,
    /// Of this shard, or all.
    pub(crate) cases_here: usize,
    /// Found finished by an earlier run.
    pub(crate) cases_resumed: usize,
    pub(crate) cases_short_of_tolerance: usize,
    pub(crate) cases_verified: Vec<usize>,
}

/// The contents of `summary.json`. What does not apply is left out of the file.
#[derive(Debug, Default, Serialize)]
pub(crate) struct Summary {
    pub(crate) format_version: u32,
    pub(crate) version: &'static str,
    pub(crate) command: &'static str,
    pub(crate) status: Status,
    pub(crate) shortfall: Option<String>,
    pub(crate) solver: Option<String>,
    pub(crate) basis: Option<String>,
    pub(crate) tolerance: Option<f64>,
    pub(crate) estimated_error: Option<f64>,
    pub(crate) blurred: Option<Blurred>,
    pub(crate) estimated_model_error: Option<f64>,
    pub(crate) estimated_axial_model_error: Option<f64>,
    pub(crate) estimated_transverse_model_error: Option<f64>,
    pub(crate) boundary_error_db: Option<f64>,
    pub(crate) reference_error: Option<f64>,
    pub(crate) reference_transverse_error: Option<f64>,
    pub(crate) reference_field_map_error: Option<f64>,
    pub(crate) reference_echo_width_error: Option<f64>,
    pub(crate) reference_spectrum_error: Option<f64>,
    pub(crate) reference: Option<ReferenceUsed>,
    #[serde(serialize_with = "by_column", skip_serializing_if = "Vec::is_empty")]
    pub(crate) peaks: Vec<Peak>,
    /// The numbers, from 1, of the probes that closed walls shield from the source.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) shielded_probes: Vec<usize>,
    /// For those whose field is written as zero, the share of the field outside that it stays under.
    #[serde(skip_serializing_if = "serde_json::Map::is_empty")]
    pub(crate) bounds: serde_json::Map<String, Value>,
    pub(crate) sweep: Option<SweepDone>,
    pub(crate) sizes: Sizes,
    pub(crate) timings: Timings,
    pub(crate) warnings: Vec<String>,
    pub(crate) notes: Vec<String>,
    pub(crate) files: Vec<String>,
    pub(crate) scene: Value,
    /// Warnings that the user has seen already, or will see as the closing error.
    #[serde(skip)]
    pub(crate) shown: Vec<String>,
    /// For the lines that a person reads.
    #[serde(skip)]
    pub(crate) shielding_range: Option<String>,
    #[serde(skip)]
    pub(crate) has_walls: bool,
}

fn by_column<S: Serializer>(peaks: &[Peak], serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_map(peaks.iter().map(|peak| (&peak.column, json!({ "value": peak.value, "time_s": peak.time }))))
}

impl Summary {
    pub(crate) fn new(command: &'static str, scene: Value) -> Self {
        Self { format_version: output::FORMAT_VERSION, version: output::VERSION, command, scene, ..Self::default() }
    }

    /// The numbers of the probes that are shielded.
    pub(crate) fn shielded(fields: &Fields) -> Vec<usize> {
        (1..).zip(&fields.is_shielded).filter_map(|(probe, &is_shielded)| is_shielded.then_some(probe)).collect()
    }

    /// Records as a warning what the command will end on as its error.
    pub(crate) fn record_error(&mut self, message: String) {
        self.warnings.push(message.clone());
        self.shown.push(message);
    }

    /// Marks the answer as less accurate than it was asked to be, unless it is marked already.
    pub(crate) fn fall_short(&mut self, status: Status, reason: String) {
        if self.status == Status::Done {
            self.record_error(reason.clone());
            (self.status, self.shortfall) = (status, Some(reason));
        }
    }

    /// Adds `summary.json`, which lists the files added before it.
    pub(crate) fn deliver(&mut self, delivery: &mut Delivery<'_>, started: Instant) -> Result<()> {
        self.files = delivery.names();
        self.timings.total_s = started.elapsed().as_secs_f64();
        delivery.write(output::SUMMARY, |out| {
            let mut json = serde_json::to_value(&*self)?;
            if let Some(keys) = json.as_object_mut() {
                keys.retain(|_, value| !value.is_null());
            }
            serde_json::to_writer_pretty(&mut *out, &json)?;
            writeln!(out)
        })
    }

    pub(crate) fn print(&self, folder: &Path) {
        self.notes.iter().for_each(|note| console::note(note));
        self.warnings
            .iter()
            .filter(|warning| !self.shown.contains(warning))
            .for_each(|warning| console::warning(warning));

        let mut table = Table::default();
        if let Some(sweep) = &self.sweep {
            table.row("Sweep", sweep.in_words());
        }
        table.row("Solved", self.work_in_words());
        if let Some(errors) = self.errors_in_words() {
            table.row("Error", errors);
        }
        if let Some(verified) = self.verification_in_words() {
            table.row("Verified", verified);
        }
        let is_shielded = |peak: &&Peak| self.shielded_probes.contains(&(peak.probe + 1));
        let rows = [
            (
                "Peak",
                self.peak_in_words("scattered", self.peaks.iter().filter(|peak| !peak.is_total && !is_shielded(peak))),
            ),
            (
                "Shielded",
                self.peak_in_words("total", self.peaks.iter().filter(|peak| peak.is_total && is_shielded(peak))),
            ),
            ("Shielding", self.shielding_range.clone()),
        ];
        rows.into_iter()
            .filter_map(|(label, text)| Some((label, text?)))
            .for_each(|(label, text)| table.row(label, text));
        table.row("Wrote", format!("{}: {}", folder.display(), self.files_in_words()));
        console::report(&table.0);
    }

    /// The largest axial one of these peaks, with its probe and time; `None` if all are zero.
    fn peak_in_words<'a>(&self, part: &str, peaks: impl Iterator<Item = &'a Peak>) -> Option<String> {
        let axial = peaks.filter(|peak| peak.component == self.peaks[0].component);
        let peak = axial.max_by(|a, b| a.value.abs().total_cmp(&b.value.abs())).filter(|peak| peak.value != 0.0)?;
        let (value, time) = (console::number(peak.value), quantity(peak.time, "s"));
        Some(format!(
            "{part} {} {value} {}, at probe {} and {time}",
            peak.component.name,
            peak.component.unit,
            peak.probe + 1
        ))
    }

    fn work_in_words(&self) -> String {
        let method = self.solver.as_ref().or(self.reference.as_ref().map(|reference| &reference.method));
        let time = duration(self.timings.solve_s + self.timings.outputs_s);
        let sizes = self.sizes.solver.map(|sizes| format!(": {}", sizes_in_words(&sizes))).unwrap_or_default();
        format!("by {} in {time}{sizes}", method.map_or("tdmas", String::as_str))
    }

    fn verification_in_words(&self) -> Option<String> {
        let (error, ReferenceUsed { method, accuracy, .. }) = self.reference_error.zip(self.reference.as_ref())?;
        let outputs = [
            ("field map", self.reference_field_map_error),
            ("echo width", self.reference_echo_width_error),
            ("spectrum", self.reference_spectrum_error),
        ];
        let outputs = outputs.into_iter().filter_map(|(name, error)| Some(format!(" | {name} {:.1e}", error?)));
        Some(
            outputs.fold(format!("{error:.1e} from the reference ({method}, good to {accuracy:.0e})"), |all, one| {
                all + &one
            }),
        )
    }

    fn errors_in_words(&self) -> Option<String> {
        let mut parts = Vec::new();
        if let (Some(error), Some(tolerance)) = (self.estimated_error, self.tolerance) {
            let missed = if self.status == Status::Done { "" } else { " NOT REACHED" };
            parts.push(format!("estimated {error:.1e} (tolerance {tolerance:e}{missed})"));
        }
        if let (None, Some(reference)) = (&self.solver, &self.reference) {
            let missed = if self.status == Status::Done { "" } else { " (NOT CONVERGED)" };
            parts.push(format!("estimated {:.1e}{missed}", reference.accuracy));
        }
        parts.extend(self.boundary_error_db.map(|peak| format!("on the boundary {peak:.1} dB")));
        let against = if self.has_walls {
            "against walls of real thickness"
        } else {
            "impedance condition against a real conductor"
        };
        parts.extend(self.estimated_model_error.map(|error| match self.estimated_axial_model_error {
            _ if error == 0.0 => "no model error".into(),
            Some(axial) if error > 3.0 * axial => {
                format!("model error {error:.1e} in the transverse field and {axial:.1e} in the axial one ({against})")
            }
            _ => format!("model error {error:.1e} ({against})"),
        }));
        (!parts.is_empty()).then(|| parts.join(" | "))
    }

    fn files_in_words(&self) -> String {
        let is_picture = |name: &&str| [".png", ".svg", ".gif"].iter().any(|end| name.ends_with(end));
        let (pictures, mut data): (Vec<&str>, Vec<&str>) = self.files.iter().map(String::as_str).partition(is_picture);
        data.push(output::SUMMARY);
        match pictures.len() {
            0 => data.join(", "),
            how_many => format!("{} and {}", data.join(", "), count(how_many, "picture")),
        }
    }
}

impl SweepDone {
    fn in_words(&self) -> String {
        let whole = format!("{} of {}", count(self.cases, "case"), self.name);
        match &self.shard {
            Some(shard) => format!("shard {shard}, with {} of the {whole}", self.cases_here),
            None => whole,
        }
    }
}

pub(crate) fn sizes_in_words(sizes: &tdmas::Sizes) -> String {
    let mut parts = match sizes.panels.zip(sizes.unknowns) {
        Some((panels, unknowns)) => vec![count(panels, "panel"), count(unknowns, "unknown")],
        None => vec![count(sizes.sources, "source"), count(sizes.matching_points, "matching point")],
    };
    parts.extend(sizes.time_steps.map(|steps| count(steps, "step")));
    parts.extend(sizes.frequencies.map(|frequencies| match sizes.solves.filter(|&solves| solves < frequencies) {
        Some(solves) => format!("{solves} of {}", count(frequencies, "frequency")),
        None => count(frequencies, "frequency"),
    }));
    parts.join(", ")
}

/// The least effectiveness for each field, and where it is.
pub(crate) fn shielding_in_words(shielding: &Shielding) -> String {
    let fields = [("electric", &shielding.electric), ("magnetic", &shielding.magnetic)].map(|(name, levels)| {
        let all = (1..).zip(levels).flat_map(|(probe, own)| {
            own.iter().zip(&shielding.frequencies).map(move |(level, &at)| (level.db, probe, at))
        });
        let (least, probe, frequency) = all.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        format!(
            "{name} at least {:.1} dB (probe {probe}, {})",
            (10.0 * least).floor() / 10.0,
            quantity(frequency, "Hz")
        )
    });
    fields.join(" | ")
}
