//! The output times of stored cases, which a later release might choose otherwise.

use std::path::Path;

use tdmas::Scene;

use super::journal::{journal_name, read_header};
use super::shard::Shard;

/// The scene on the times of the cases that `folder` holds of it, if it leaves its times open and they are all that differs.
pub(crate) fn on_stored_times(scene: &Scene, folder: &Path, shard: Option<Shard>) -> Option<Scene> {
    let mut names = [journal_name(shard)].into_iter().chain(shard.map(Shard::finished_name));
    let stored = names.find_map(|name| read_header(&folder.join(name)).ok()).filter(|stored| !stored.is_of(scene))?;
    scene.with_open_times_of(&stored.scene).ok().filter(|scene| stored.is_of(scene))
}
