//! What all cases of a sweep have in common, and which sweep a journal belongs to.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tdmas::{Polarization, Scene, Sweep, SweepKind};

use super::{Shard, is_shard_file, journal};
use crate::{console, output};

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Kind {
    Directions,
    Scan,
    Parameter,
}

impl Kind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Directions => "directions",
            Self::Scan => "scan",
            Self::Parameter => "parameter",
        }
    }
}

impl From<Kind> for SweepKind {
    fn from(kind: Kind) -> Self {
        match kind {
            Kind::Directions => Self::Directions,
            Kind::Scan => Self::Scan,
            Kind::Parameter => Self::Parameter,
        }
    }
}

/// The start of a journal. It holds all that `merge` needs, so the scene's files need not be at hand.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Header {
    version: String,
    fingerprint: String,
    pub(super) shard: Option<Shard>,
    pub(crate) scene: Value,
    pub(super) solver: String,
    pub(super) tolerance: Option<f64>,
    is_tm: bool,
    pub(super) kind: Kind,
    pub(super) name: String,
    pub(super) unit: String,
    pub(super) values: Vec<f64>,
    pub(super) times: Vec<f64>,
    pub(super) probes: usize,
    pub(super) warnings: Vec<String>,
    pub(super) notes: Vec<String>,
}

impl Header {
    pub(crate) fn new(scene: &Scene, sweep: &Sweep, shard: Option<Shard>) -> Self {
        let axis = sweep.axis();
        Self {
            version: output::VERSION.into(),
            fingerprint: scene.fingerprint(),
            shard,
            scene: scene.to_json(),
            solver: scene.solver().name().into(),
            tolerance: scene.tolerance(),
            is_tm: scene.polarization() == Polarization::Tm,
            kind: match axis.kind {
                SweepKind::Directions => Kind::Directions,
                SweepKind::Scan => Kind::Scan,
                _ => Kind::Parameter,
            },
            name: axis.name.clone(),
            unit: axis.unit.into(),
            values: axis.values.clone(),
            times: scene.times(),
            probes: scene.geometry().probes.len(),
            warnings: sweep.warnings().into(),
            notes: sweep.notes().into(),
        }
    }

    pub(super) fn polarization(&self) -> Polarization {
        if self.is_tm { Polarization::Tm } else { Polarization::Te }
    }

    /// Why the cases under `other` must not be mixed with these, as words that follow "cases of".
    pub(super) fn conflict(&self, other: &Self) -> Option<String> {
        let parts = |header: &Self| header.shard.map(|shard| shard.count);
        if other.version != self.version {
            Some(format!("another version of tdmas ({}, not {})", other.version, self.version))
        } else if other.fingerprint != self.fingerprint {
            let key =
                self.scene.as_object().and_then(|keys| keys.iter().find(|(key, value)| other.scene[key] != **value));
            Some(key.map_or("another scene".into(), |(key, _)| format!("another scene (`{key}` differs)")))
        } else if parts(other) != parts(self) {
            Some(format!(
                "another division (into {} shards, not {})",
                parts(other).unwrap_or(1),
                parts(self).unwrap_or(1)
            ))
        } else {
            None
        }
    }

    /// Whether the file of this name is a finished shard of the same division of the same sweep.
    pub(crate) fn has_shard(&self, folder: &Path, name: &str) -> bool {
        is_shard_file(name)
            && journal::read_header(&folder.join(name)).is_ok_and(|other| self.conflict(&other).is_none())
    }

    /// Such as `direction_deg = 30 deg`.
    pub(super) fn case_in_words(&self, case: usize) -> String {
        format!("{} = {} {}", self.name, console::number(self.values[case]), self.unit).trim_end().into()
    }
}
