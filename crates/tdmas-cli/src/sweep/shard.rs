//! The parts of a sweep: which cases each takes, and what its files are called.

use std::fmt;

use serde::{Deserialize, Serialize};

const FINISHED: &str = ".tdmas";
const UNFINISHED: &str = ".partial";
/// More than any scheduler's job array.
const MOST_SHARDS: usize = 10_000_000;

/// Part `number` of `count`, counted from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub(super) number: usize,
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

    pub(super) fn from_unfinished_name(name: &str) -> Option<Self> {
        Self::from_name(name, UNFINISHED)
    }

    fn from_name(name: &str, ending: &str) -> Option<Self> {
        name.strip_prefix("shard-")?.strip_suffix(ending)?.replace("-of-", "/").parse().ok()
    }
}

impl std::str::FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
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
}
