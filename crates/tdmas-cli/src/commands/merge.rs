//! `tdmas merge`.

use tdmas::Scene;

use super::run::Written;
use crate::arguments::Merge;
use crate::failure::Result;
use crate::output::Folder;
use crate::sweep::{self, Tally};

pub(super) fn run(options: &Merge) -> Result<()> {
    let started = super::start_work(None)?;
    let (header, shards) = sweep::find_shards(&options.folders)?;
    let mut tally = Tally::new(&header);
    for shard in &shards {
        sweep::read_shard(shard, |record| tally.add(&header, &record))?;
    }
    tally.ensure_complete()?;
    let mut summary = tally.summary("merge", &header, None);

    let folder = Folder::open(&options.out)?;
    let mut delivery = folder.delivery()?;
    // The scene's own files need not be on this machine; the pictures then go without the geometry.
    let geometry = || Scene::from_json(&header.scene).ok().map(|scene| scene.geometry());
    let pictures = (!options.no_plots).then(|| tally.pictures(&header, geometry()));
    sweep::assemble(&mut delivery, &header, &tally, &shards, pictures, &mut summary)?;
    summary.deliver(&mut delivery, started)?;
    delivery.commit(|name| header.has_shard(folder.path(), name))?;
    Written { summary, unverified: None }.conclude(&folder)
}
