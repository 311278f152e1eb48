//! The parts of a sweep: which cases each takes, and where `merge` finds them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::{fmt, fs};

use serde::{Deserialize, Serialize};

use super::{Header, journal};
use crate::failure::{Failure, Result};

const FINISHED: &str = ".tdmas";
const UNFINISHED: &str = ".partial";
/// More than any scheduler's job array.
const MOST_SHARDS: usize = 10_000_000;

/// Part `number` of `count`, counted from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    number: usize,
    pub(super) count: usize,
}

impl Shard {
    /// Batches are dealt in turn, which evens out a cost that rises along the axis.
    pub(crate) fn takes(self, batch: usize) -> bool {
        batch % self.count + 1 == self.number
    }

    pub(crate) fn finished_name(self) -> String {
        format!("shard-{}-of-{}{FINISHED}", self.number, self.count)
    }

    pub(super) fn unfinished_name(self) -> String {
        format!("shard-{}-of-{}{UNFINISHED}", self.number, self.count)
    }

    fn from_name(name: &str, ending: &str) -> Option<Self> {
        name.strip_prefix("shard-")?.strip_suffix(ending)?.replace("-of-", "/").parse().ok()
    }
}

impl std::str::FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let parts = text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        match parts.ok_or("write I/N, such as 2/8 for the second of eight shards")? {
            (_, count) if !(1..=MOST_SHARDS).contains(&count) => Err(format!("N must be from 1 to {MOST_SHARDS}")),
            (number, count) if !(1..=count).contains(&number) => {
                Err(format!("shards count from 1/{count} to {count}/{count}"))
            }
            (number, count) => Ok(Self { number, count }),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.number, self.count)
    }
}

pub(crate) fn is_shard_file(name: &str) -> bool {
    Shard::from_name(name, FINISHED).is_some()
}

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
                search.unfinished.extend(Shard::from_name(&name, UNFINISHED).map(|shard| (shard, folder.clone())));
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
    let header = journal::read_header(first)?;
    let mut files = BTreeMap::new();
    for path in &search.finished {
        let other = journal::read_header(path)?;
        if let Some(whose) = header.conflict(&other) {
            return Err(Failure::input(format!(
                "{} does not go with {}: it holds cases of {whose}",
                path.display(),
                first.display()
            )));
        }
        // A shard that is given twice holds the same numbers twice.
        files.insert(other.shard.map_or(1, |shard| shard.number), path.clone());
    }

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
    fn each_batch_goes_to_one_shard() {
        for count in 1..6 {
            for batch in 0..12 {
                assert_eq!((1..=count).filter(|&number| Shard { number, count }.takes(batch)).count(), 1);
            }
        }
    }

    #[test]
    fn long_runs_of_missing_shards_are_named_by_their_ends() {
        assert_eq!(list(&[1, 2, 5, 6, 7, 8, 9, 12], 12), "1/12, 2/12, 5/12 to 9/12, 12/12");
    }
}
