//! What a scene asks for beyond its probes: outputs and a sweep, within its limits.

use tdmas_geom::Vec2;
use tdmas_import::{Dimension, with_prefix};
use tdmas_model::{Cost, Source};

use super::values::{axis, extremes, figures, point};
use crate::Error;
use crate::format::{KeyPath, spec, swept_parameter};
use crate::study::Study;

/// How to get past a limit.
pub(crate) const RAISE_THE_LIMIT: &str =
    "To run it anyway, raise `limits` in the scene, as in \"limits\": {\"time\": \"3600 s\", \"memory\": \"16 GB\"}";

/// Incident, scattered and total field in three components, and a solver's working copy of one of them.
const BYTES_PER_PROBE_SAMPLE: f64 = 8.0 * 12.0;
/// Scattered and total field, and the solver's copy in its own order.
const BYTES_PER_MAP_SAMPLE: f64 = 8.0 * 3.0;
/// The width, and the solver's complex far fields from two layouts.
const BYTES_PER_ECHO_SAMPLE: f64 = 8.0 * 5.0;

/// Three components with their errors, from the solver and in the results.
const BYTES_PER_PHASOR: f64 = 8.0 * 32.0;
/// The fewest and the most places of a contour's surface current that are chosen unasked, and about how many all have.
const PLACES: [usize; 2] = [8, 100];
const PLACES_IN_ALL: usize = 1000;
/// A long record has fewer places, for about this many samples in all.
const CURRENT_SAMPLES: usize = 1_000_000;

#[derive(Debug, Clone)]
pub(crate) struct MapRequest {
    pub(crate) x: Vec<f64>,
    pub(crate) y: Vec<f64>,
    pub(crate) times: Vec<f64>,
}

impl MapRequest {
    /// The points on at most this many of its rows and of its columns, evenly spread and with its corners.
    pub(crate) fn lattice(&self, lines: usize) -> Vec<Vec2> {
        let thinned = |all: &[f64]| -> Vec<f64> {
            let count = all.len().min(lines);
            (0..count).map(|line| all[line * (all.len() - 1) / (count - 1).max(1)]).collect()
        };
        let columns = thinned(&self.x);
        thinned(&self.y).into_iter().flat_map(|y| columns.iter().map(move |&x| Vec2::new(x, y))).collect()
    }

    /// The times of the earliest and the latest frame.
    pub(crate) fn time_span(&self) -> [f64; 2] {
        extremes(&self.times)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct EchoRequest {
    pub(crate) frequencies: Vec<f64>,
    /// Empty if only the monostatic width is wanted.
    pub(crate) angles_deg: Vec<f64>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct CurrentRequest {
    /// About how many places each contour has, if the scene says.
    points: Option<usize>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Outputs {
    pub(crate) field_map: Option<MapRequest>,
    pub(crate) echo_width: Option<EchoRequest>,
    /// The frequencies of each.
    pub(crate) spectrum: Option<Vec<f64>>,
    pub(crate) shielding: Option<Vec<f64>>,
    pub(crate) currents: Option<CurrentRequest>,
}

impl Outputs {
    pub(super) fn new(
        spec::Outputs { echo_width, field_map, spectrum, shielding, currents }: spec::Outputs,
        problem: &Study,
    ) -> Result<Self, Error> {
        let mut requests = Self::default();
        if let Some(spec::FieldMap { x, y, times }) = field_map {
            requests.field_map = Some(MapRequest {
                x: axis(x, "outputs.field_map.x")?,
                y: axis(y, "outputs.field_map.y")?,
                times: axis(times, "outputs.field_map.times")?,
            });
        }
        if let Some(spec::EchoWidth { frequencies, angles_deg }) = echo_width {
            let fault = |message: &str| Err(Error::input(message).at("outputs.echo_width"));
            if problem.ground.is_some() {
                return fault("echo width is defined for bounded bodies only; remove the half plane or this request");
            }
            if !matches!(problem.source, Source::PlaneWave { .. }) {
                return fault(
                    "echo width is defined under a plane wave; make the source a `plane_wave`, or remove this request",
                );
            }
            requests.echo_width = Some(EchoRequest {
                frequencies: axis(frequencies, "outputs.echo_width.frequencies")?,
                angles_deg: angles_deg
                    .map_or(Ok(Vec::new()), |angles| axis(angles, "outputs.echo_width.angles_deg"))?,
            });
        }
        let at_probes = |given: Option<spec::Frequencies>, key: &str| match given {
            Some(_) if problem.probes.is_empty() => Err(Error::input(format!(
                "is missing or empty, and `outputs.{key}` is given at the probes; list points such as [[0, 0]]"
            ))
            .at("probes")),
            given => given.map(|given| axis(given.frequencies, &format!("outputs.{key}.frequencies"))).transpose(),
        };
        (requests.spectrum, requests.shielding) =
            (at_probes(spectrum, "spectrum")?, at_probes(shielding, "shielding")?);
        let contours = problem.curves().len();
        requests.currents = match currents {
            None | Some(spec::Currents::Wanted(false)) => None,
            _ if contours == 0 => {
                let message =
                    "currents are given on bounded bodies and walls, and the scene has none; remove this request";
                return Err(Error::input(message).at("outputs.currents"));
            }
            Some(spec::Currents::With { points }) => Some(CurrentRequest { points }),
            Some(_) => Some(CurrentRequest { points: None }),
        };
        Ok(requests)
    }

    /// About how many places of each contour have their surface current given.
    pub(crate) fn places(&self, problem: &Study) -> Option<usize> {
        let in_all = PLACES_IN_ALL.min(CURRENT_SAMPLES / problem.time.count.max(1));
        Some(self.currents?.points.unwrap_or((in_all / problem.curves().len().max(1)).clamp(PLACES[0], PLACES[1])))
    }

    /// The frequencies of the spectrum and of the shielding together, rising.
    pub(crate) fn at_probes(&self) -> Vec<f64> {
        let mut all: Vec<f64> = self.spectrum.iter().chain(&self.shielding).flatten().copied().collect();
        all.sort_by(f64::total_cmp);
        all.dedup();
        all
    }

    /// The frequencies of all outputs.
    pub(crate) fn frequencies(&self) -> Vec<f64> {
        self.echo_width.iter().flat_map(|request| request.frequencies.iter().copied()).chain(self.at_probes()).collect()
    }

    /// Whether any is against time.
    pub(crate) fn use_the_pulse(&self) -> bool {
        self.field_map.is_some() || self.currents.is_some()
    }

    pub(crate) fn spectrum_bytes(&self, problem: &Study) -> f64 {
        let frequencies: usize = self.spectrum.iter().chain(&self.shielding).map(Vec::len).sum();
        frequencies as f64 * problem.probes.len() as f64 * BYTES_PER_PHASOR
    }

    /// With this many places on each contour, beside its net current.
    pub(crate) fn current_bytes(&self, problem: &Study, places: usize) -> f64 {
        let traces = self.currents.map_or(0, |_| (places + 1) * problem.curves().len());
        traces as f64 * problem.time.count as f64 * BYTES_PER_MAP_SAMPLE
    }

    pub(crate) fn map_bytes(&self) -> f64 {
        let samples = |map: &MapRequest| map.x.len() as f64 * map.y.len() as f64 * (map.times.len() + 2) as f64;
        self.field_map.as_ref().map_or(0.0, samples) * BYTES_PER_MAP_SAMPLE
    }

    pub(crate) fn echo_bytes(&self) -> f64 {
        let samples = |echo: &EchoRequest| echo.frequencies.len() as f64 * (echo.angles_deg.len() + 1) as f64;
        self.echo_width.as_ref().map_or(0.0, samples) * BYTES_PER_ECHO_SAMPLE
    }

    /// Refuses results that would not fit in memory.
    pub(super) fn require_room(&self, problem: &Study, limit: Cost) -> Result<(), Error> {
        let needs = [
            trace_bytes(problem),
            self.map_bytes(),
            self.echo_bytes(),
            self.spectrum_bytes(problem),
            self.current_bytes(problem, self.places(problem).unwrap_or(0)),
        ];
        let total: f64 = needs.iter().sum();
        if total <= limit.bytes {
            return Ok(());
        }
        let largest = needs.into_iter().fold(0.0, f64::max);
        let (key, driver) = match (&self.field_map, &self.echo_width) {
            (Some(MapRequest { x, y, times }), _) if largest == needs[1] => (
                "outputs.field_map",
                format!("{} × {} points at {} times; ask for fewer", x.len(), y.len(), times.len()),
            ),
            (_, Some(EchoRequest { frequencies, angles_deg })) if largest == needs[2] => (
                "outputs.echo_width",
                format!("{} frequencies at {} angles; ask for fewer", frequencies.len(), angles_deg.len()),
            ),
            _ if largest == needs[3] => (
                "outputs",
                format!("{} frequencies at {} probes; ask for fewer", self.at_probes().len(), problem.probes.len()),
            ),
            _ if largest == needs[4] => (
                "outputs.currents",
                format!("{} times at each place; ask for fewer `points`, or set `time`", problem.time.count),
            ),
            _ => (
                "time",
                format!(
                    "{} output times, from {} to {} in steps of {}, at each probe. Check the units: a bare number is \
                     in seconds",
                    figures(problem.time.count as f64),
                    with_prefix(problem.time.start, "s"),
                    with_prefix(problem.time.end(), "s"),
                    with_prefix(problem.time.step, "s")
                ),
            ),
        };
        let [total, limit] = [total, limit.bytes].map(|bytes| with_prefix(bytes, "B"));
        let message = format!(
            "the results need {total} of memory, beyond the limit of {limit}: there are {driver}. {RAISE_THE_LIMIT}"
        );
        Err(Error::input(message).at(key))
    }
}

/// The memory that the fields at the probes take.
pub(crate) fn trace_bytes(problem: &Study) -> f64 {
    problem.time.count as f64 * (8.0 + problem.probes.len() as f64 * BYTES_PER_PROBE_SAMPLE)
}

pub(super) fn limit(spec::Limits { time, memory }: spec::Limits) -> Cost {
    Cost { seconds: time.unwrap_or(Cost::DEFAULT_LIMIT.seconds), bytes: memory.unwrap_or(Cost::DEFAULT_LIMIT.bytes) }
}

/// What differs between the cases of a sweep.
#[derive(Debug, Clone)]
pub(crate) enum Variation {
    /// In degrees.
    Directions(Vec<f64>),
    Scan {
        step: Vec2,
        count: usize,
    },
    Parameter {
        path: KeyPath,
        unit: &'static str,
        values: Vec<f64>,
    },
}

impl Variation {
    /// The sweep of a scene with this source, whose waveform measures `amplitude`.
    pub(super) fn new(sweep: spec::Sweep, source: spec::Source, amplitude: Dimension) -> Result<Self, Error> {
        let require_source = |kind: &str, key: &str| {
            let fault = || Error::input(format!("this sweep needs a `{kind}` as the source")).at(key);
            if source.key() == kind { Ok(()) } else { Err(fault()) }
        };
        match sweep {
            spec::Sweep::DirectionsDeg(directions) => {
                require_source("plane_wave", "sweep.directions_deg")?;
                Ok(Self::Directions(axis(directions, "sweep.directions_deg")?))
            }
            spec::Sweep::Scan { step, count } => {
                require_source("line_current", "sweep.scan")?;
                let step = point(step);
                if step == Vec2::ZERO && count > 1 {
                    return Err(
                        Error::input("is zero, so all positions are the same; give a step").at("sweep.scan.step")
                    );
                }
                Ok(Self::Scan { step, count })
            }
            spec::Sweep::Parameter { path, values } => {
                let (path, dimension) = swept_parameter(&path, amplitude)?;
                Ok(Self::Parameter { path, unit: dimension.symbol(), values: axis(values, "sweep.parameter.values")? })
            }
        }
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Directions(values) | Self::Parameter { values, .. } => values.len(),
            Self::Scan { count, .. } => *count,
        }
    }

    /// The source and the probes of a case, unchecked. A parameter's are those of the scene as written.
    pub(crate) fn lighting(&self, problem: &Study, case: usize) -> (Source, Vec<Vec2>) {
        match (self, problem.source) {
            (Self::Directions(directions), _) => {
                (super::lighting::plane_wave(directions[case]), problem.probes.clone())
            }
            (&Self::Scan { step, .. }, Source::LineCurrent { position }) => {
                let shift = step * case as f64;
                let probes = problem.probes.iter().map(|&probe| probe + shift).collect();
                (Source::LineCurrent { position: position + shift }, probes)
            }
            _ => (problem.source, problem.probes.clone()),
        }
    }
}
