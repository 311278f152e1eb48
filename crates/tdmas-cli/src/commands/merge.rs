//! `tdmas merge`.

use tdmas::Scene;

use super::plan;
use super::run::Written;
use crate::arguments::Merge;
use crate::failure::Result;
use crate::output::{self, Folder, Inputs};
use crate::sweep::{self, Tally, Visit};

pub(super) fn run(options: &Merge) -> Result<()> {
    let started = super::start_work(None)?;
    let (header, shards) = sweep::find_shards(&options.folders)?;
    let planned = plan::with_summary(&[output::SWEEP], options.no_plots);
    let folder = Folder::open(&options.out, Inputs::of_json(&header.scene), &planned)?;
    let read = |visit: &mut Visit| shards.iter().try_for_each(|shard| sweep::read_shard(shard, &mut *visit));
    let mut tally = Tally::new(&header);
    read(&mut |record| tally.add(&header, &record))?;
    tally.ensure_complete()?;
    let mut summary = tally.summary("merge", &header, None);

    let mut delivery = folder.delivery()?;
    // The scene's own files need not be on this machine; the pictures then go without the geometry.
    let geometry = || Scene::from_json(&header.scene).ok().map(|scene| scene.geometry());
    let pictures = (!options.no_plots).then(|| tally.pictures(&header, geometry()));
    sweep::assemble(&mut delivery, &header, &tally, read, pictures, &mut summary)?;
    summary.deliver(&mut delivery, started)?;
    delivery.commit(|name| header.has_shard(folder.path(), name))?;
    Written { summary, unverified: None }.conclude(&folder)
}
