//! Finding the shards of one sweep in some folders, for `merge`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::PathBuf;

use super::header::Header;
use super::journal;
use super::shard::{Shard, is_shard_file};
use crate::failure::{Failure, Result};

/// What some folders hold of a sweep.
#[derive(Default)]
struct Search {
    finished: Vec<PathBuf>,
    unfinished: Vec<(Shard, PathBuf)>,
    /// Remarks on the folders that hold no shard.
    barren: Vec<String>,
}

impl Search {
    fn new(folders: &[PathBuf]) -> Self {
        let mut search = Self::default();
        for folder in folders {
            let before = search.finished.len() + search.unfinished.len();
            let names: BTreeSet<String> = match fs::read_dir(folder) {
                Ok(files) => files.flatten().map(|file| file.file_name().to_string_lossy().into()).collect(),
                Err(error) => {
                    search.barren.push(format!("Cannot read the folder {}: {error}.", folder.display()));
                    continue;
                }
            };
            for name in names {
                search.finished.extend(is_shard_file(&name).then(|| folder.join(&name)));
                search.unfinished.extend(Shard::from_unfinished_name(&name).map(|shard| (shard, folder.clone())));
            }
            if search.finished.len() + search.unfinished.len() == before {
                search.barren.push(format!("{} holds no shard.", folder.display()));
            }
        }
        search
    }

    fn failure(&self, message: String, is_missing: impl Fn(&Shard) -> bool) -> Failure {
        let unfinished = self.unfinished.iter().filter(|(shard, _)| is_missing(shard));
        let remarks = unfinished
            .map(|(shard, folder)| format!("Shard {shard} in {} is still running, or was stopped.", folder.display()));
        remarks.chain(self.barren.iter().cloned()).fold(Failure::input(message), Failure::and)
    }
}

/// The header of the sweep whose shards are in these folders, and the file of each shard.
pub(crate) fn find_shards(folders: &[PathBuf]) -> Result<(Header, Vec<PathBuf>)> {
    let search = Search::new(folders);
    let Some(first) = search.finished.first() else {
        return Err(
            search.failure("there is no finished shard to merge; `tdmas run --shard I/N` makes them".into(), |_| true)
        );
    };
    let mut header = journal::read_header(first)?;
    let mut version_notes = BTreeSet::new();
    let mut files = BTreeMap::new();
    for path in &search.finished {
        let other = journal::read_header(path)?;
        if let Some(whose) = header.conflict(&other) {
            return Err(Failure::input(format!(
                "{} does not go with {}: it holds cases of {whose}",
                path.display(),
                first.display()
            ))
            .and("Name only the folders of one run; an earlier one may have left others beside them."));
        }
        version_notes.extend(other.version_note());
        // A shard that is given twice holds the same numbers twice.
        files.insert(other.shard.map_or(1, |shard| shard.number), path.clone());
    }

    header.notes.extend(version_notes);

    let count = header.shard.map_or(1, |shard| shard.count);
    let missing: Vec<usize> = (1..=count).filter(|number| !files.contains_key(number)).collect();
    let message = match missing[..] {
        [] => return Ok((header, files.into_values().collect())),
        [number] => format!("shard {number}/{count} is missing; run it with --shard {number}/{count}"),
        _ => format!("shards {} are missing; run each with --shard", list(&missing, count)),
    };
    Err(search.failure(message, |shard| missing.contains(&shard.number)))
}

/// Names the shards with these rising numbers, a long run of them by its ends.
fn list(numbers: &[usize], count: usize) -> String {
    let name = |number: &usize| format!("{number}/{count}");
    let runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, _, _, _, .., last] => format!("{} to {}", name(first), name(last)),
        _ => run.iter().map(name).collect::<Vec<_>>().join(", "),
    });
    runs.collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_runs_of_missing_shards_are_named_by_their_ends() {
        assert_eq!(list(&[1, 2, 5, 6, 7, 8, 9, 12], 12), "1/12, 2/12, 5/12 to 9/12, 12/12");
    }
}
