//! What all cases of a sweep have in common, and which sweep a journal belongs to.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tdmas::{Polarization, Scene, Sweep, SweepKind};

use super::shard::Shard;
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
    /// Of the tdmas that started the journal. Any other may carry it on or merge it.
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

    pub(super) fn is_of(&self, scene: &Scene) -> bool {
        self.fingerprint == scene.fingerprint()
    }

    pub(super) fn polarization(&self) -> Polarization {
        if self.is_tm { Polarization::Tm } else { Polarization::Te }
    }

    /// Why the cases under `other` must not be mixed with these, as words that follow "cases of".
    pub(super) fn conflict(&self, other: &Self) -> Option<String> {
        let parts = |header: &Self| header.shard.map(|shard| shard.count);
        if other.fingerprint != self.fingerprint {
            let [ours, theirs] = [self, other].map(Self::scene_with_all_defaults);
            let key = ours.as_object().and_then(|keys| keys.iter().find(|(key, value)| theirs[key] != **value));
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

    /// An earlier release's scene lacks the keys that came later, which is no difference. It stays as it is if its
    /// files are not at hand.
    fn scene_with_all_defaults(&self) -> Value {
        Scene::from_json(&self.scene).map_or_else(|_| self.scene.clone(), |scene| scene.to_json())
    }

    /// A note for the user, if another release started the journal.
    pub(super) fn version_note(&self) -> Option<String> {
        (self.version != output::VERSION).then(|| {
            format!("cases that tdmas {} solved are kept as they are, with its estimates of their error", self.version)
        })
    }

    /// Such as `direction_deg = 30 deg`.
    pub(super) fn case_in_words(&self, case: usize) -> String {
        let value = self.values[case];
        let is_count = self.unit.is_empty() && value.fract() == 0.0 && value.abs() < 1e9;
        let number = if is_count { value.to_string() } else { console::number(value) };
        format!("{} = {number} {}", self.name, self.unit).trim_end().into()
    }
}
