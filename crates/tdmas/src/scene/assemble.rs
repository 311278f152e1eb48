//! From a scene's JSON to a valid problem.

use std::sync::Arc;

use serde_json::Value;
use tdmas_import::Remarks;
use tdmas_model::{Polarization, TimeGrid};

use super::bodies::{Outline, Placed};
use super::lighting::{self, Surroundings};
use super::pace::Pace;
use super::requests::{self, Outputs, Variation};
use super::values::{axis, points};
use super::window::Window;
use super::{Kin, Method, Origin, Scene, corners, files, waveform};
use crate::format::{KeyPath, normalize, spec, spell_out_metals};
use crate::study::Study;
use crate::{Error, ErrorKind};

impl Scene {
    /// Validates `json`. Whatever it shares with its `kin` is not read or fitted again.
    pub(super) fn assemble(json: &Value, origin: Origin, kin: Kin) -> Result<Self, Error> {
        let (earlier, parent) = match kin {
            Kin::None => (None, None),
            Kin::Earlier(earlier) => (Some(earlier), None),
            Kin::Parent(parent) => (Some(parent), Some(parent)),
        };
        let mut json = normalize(json)?;
        files::anchor_paths(&mut json, &origin.folder);
        let mut remarks = Remarks::default();
        remarks.notes = spell_out_metals(&mut json);
        let spec::Scene {
            schema: _schema,
            version: _version,
            description: _description,
            polarization,
            bodies: entries,
            source,
            waveform: given_waveform,
            probes,
            time,
            solver,
            outputs,
            sweep,
            limits,
        } = spec::typed(&json)?;
        let limit = requests::limit(limits.unwrap_or_default());
        let method = Method::new(solver, limit);
        let outlines = outlines(&entries, &method, earlier)?;
        let placed = Placed::new(&entries, &outlines)?;
        let walls = placed.join_walls(&mut remarks)?;
        let Placed { bodies, ground, labels, walls: _, wall_labels } = placed;
        wall_labels.first().map_or(Ok(()), |label| require_panels(&method, &label.key()))?;
        let (outputs, has_pulse) = (outputs.unwrap_or_default(), given_waveform.is_some());
        let given_waveform = given_waveform.map_or_else(|| stand_in_pulse(&outputs, probes.as_deref(), time), Ok)?;
        let amplitude = source.amplitude_dimension(polarization);
        let known_record = earlier
            .filter(|earlier| {
                earlier.given_waveform == given_waveform && earlier.method.tolerance() == method.tolerance()
            })
            .and_then(|earlier| Some(earlier.record.as_ref()?.file.clone()));
        let (waveform, record) = waveform::waveform(&given_waveform, amplitude, method.tolerance(), known_record)?;
        let mut problem = Study {
            polarization: match polarization {
                spec::Polarization::Tm => Polarization::Tm,
                spec::Polarization::Te => Polarization::Te,
            },
            bodies,
            ground,
            walls,
            source: lighting::source(source),
            waveform,
            probes: Vec::new(),
            time: TimeGrid { start: 0.0, step: 1.0, count: 1 },
        };
        let variation = sweep.map(|sweep| Variation::new(sweep, source, amplitude)).transpose()?;
        if let Some(Variation::Directions(directions)) = &variation
            && Surroundings::new(&problem, &labels, &wall_labels).check_source(&problem.source).is_err()
        {
            // The sweep overrides the direction, so one that misses the ground is no fault of the scene.
            problem.source = lighting::plane_wave(directions[0]);
            json["source"]["plane_wave"]["direction_deg"] = directions[0].into();
        }
        let mut probes = points(&probes.unwrap_or_default());
        let surroundings = Surroundings::new(&problem, &labels, &wall_labels);
        surroundings.check_source(&problem.source)?;
        remarks.notes.extend(surroundings.settle_probes(&problem.source, &mut probes)?);
        problem.probes = probes;
        let outputs = Outputs::new(outputs, &problem)?;
        if problem.probes.is_empty() && !outputs.use_the_pulse() && outputs.echo_width.is_none() {
            let message = "is missing or empty, so there is nothing to compute; list points such as [[-0.9, 0]], or ask for `outputs`";
            return Err(Error::input(message).at("probes"));
        }
        let mut scene = Self {
            json,
            origin,
            entries,
            given_waveform,
            has_pulse,
            amplitude,
            window: Window::default(),
            window_warnings: Vec::new(),
            pace: Pace::new(&problem, &[], &[]),
            front_pace: Pace::new(&problem, &[], &[]),
            gains: Arc::default(),
            ringing: None,
            problem,
            labels,
            wall_labels,
            outlines,
            record,
            method,
            outputs,
            variation,
            limit,
            remarks,
        };
        if has_pulse {
            scene.settle_timing(time.unwrap_or_default(), parent)?;
        } else {
            scene.problem.time.count = 0;
            scene.outputs.require_room(&scene.problem, limit)?;
        }
        scene.gather_remarks();
        Ok(scene)
    }

    /// The scene with these changes, on the same output times and with no sweep or field map.
    pub(crate) fn case(&self, changes: Vec<(KeyPath, Value)>) -> Result<Self, Error> {
        self.case_at(if self.has_pulse { self.window.to_json() } else { Value::Null }, changes, Kin::Parent(self))
    }

    /// A case with this `time` key. With null it chooses its own times.
    pub(super) fn case_at(&self, time: Value, mut changes: Vec<(KeyPath, Value)>, kin: Kin) -> Result<Self, Error> {
        let shared = [("sweep", Value::Null), ("outputs.field_map", Value::Null), ("time", time)];
        for (key, value) in shared {
            changes.push((KeyPath::parse(key).map_err(Error::input)?, value));
        }
        self.changed(changes, kin)
    }

    fn gather_remarks(&mut self) {
        let of_contours = self.outlines.iter().filter_map(|outline| match outline {
            Outline::File(file) => Some(&file.contents.1),
            _ => None,
        });
        for of_file in of_contours.chain(self.record.as_ref().map(|record| &record.smoothed.remarks)) {
            super::extend_once(&mut self.remarks.notes, &of_file.notes);
            super::extend_once(&mut self.remarks.warnings, &of_file.warnings);
        }
        if let Some(record) = &self.record {
            record.remark_on_unit(self.amplitude, self.problem.waveform.amplitude, &mut self.remarks);
        }
        let until = self.window.end - self.problem.waveform.delay;
        self.remarks
            .notes
            .extend(self.record.as_ref().and_then(|record| record.smoothed.padding_note(&record.file.name, until)));
        if self.problem.is_empty() {
            self.remarks.notes.push("there are no bodies, so the total field is the incident field".into());
        }
        let doubts = [self.slipped_units(), self.impedance_warnings(), self.wall_warnings()].concat();
        self.remarks.warnings.extend(doubts);
    }
}

/// Refuses a solver that cannot solve the wall at `key`.
fn require_panels(method: &Method, key: &str) -> Result<(), Error> {
    let (place, message) = match method {
        Method::March(_) => (
            "solver",
            format!("walls need `spectral`, and {key} is one, since it has a `thickness`; leave `solver` out"),
        ),
        Method::Spectral { basis: Some(crate::Basis::Sources), .. } => (
            "solver.spectral.basis",
            format!("auxiliary sources lie inside a body, and the wall {key} has no inside; leave `basis` out"),
        ),
        Method::Spectral { .. } => return Ok(()),
    };
    Err(Error::new(ErrorKind::Unsupported, message).at(place))
}

/// The pulse of a scene that gives none, if it needs none.
fn stand_in_pulse(
    outputs: &spec::Outputs,
    probes: Option<&[spec::Pair]>,
    time: Option<spec::Time>,
) -> Result<spec::Waveform, Error> {
    let spec::Outputs { echo_width, field_map, spectrum, shielding, currents } = outputs;
    let at_probes = spectrum.iter().chain(shielding).map(|output| &output.frequencies);
    let has_times = time.is_some_and(|spec::Time { start, end, step }| start.or(end).or(step).is_some());
    let has_traces = at_probes.clone().next().is_none() && probes.is_some_and(|probes| !probes.is_empty());
    let has_currents = !matches!(currents, None | Some(spec::Currents::Wanted(false)));
    let axes = at_probes.chain(echo_width.iter().map(|output| &output.frequencies));
    let top = axes.flat_map(|given| axis(given.clone(), "outputs").unwrap_or_default()).reduce(f64::max);
    top.filter(|_| !(has_times || has_traces || has_currents || field_map.is_some())).map(waveform::stand_in).ok_or_else(|| {
        let message = "this key is missing; add it, such as {\"gaussian\": {\"width\": \"0.5 ns\"}}. Only a scene with no \
                       `time`, whose `outputs` are all at frequencies, needs none";
        Error::input(message).at("waveform")
    })
}

fn outlines(entries: &[spec::Body], method: &Method, earlier: Option<&Scene>) -> Result<Vec<Outline>, Error> {
    let mut outlines: Vec<Outline> = Vec::with_capacity(entries.len());
    for (index, spec::Body { shape, thickness, .. }) in entries.iter().enumerate() {
        let is_alike = |other: &spec::Body| other.shape == *shape && other.thickness.is_some() == thickness.is_some();
        let key = format!("bodies[{index}].shape");
        corners::require_few_listed(shape, method, &key)?;
        let kept = earlier
            .filter(|earlier| earlier.entries.get(index).is_some_and(is_alike))
            .map(|earlier| &earlier.outlines[index]);
        let repeated = || entries[..index].iter().position(is_alike).map(|other| &outlines[other]);
        let known = kept.or_else(repeated).cloned();
        let outline = known.map_or_else(|| Outline::new(shape, thickness.is_some(), &key), Ok)?;
        if let Outline::File(file) = &outline {
            corners::require_few_read(&file.contents.0, method, &key)?;
        }
        outlines.push(outline);
    }
    Ok(outlines)
}
