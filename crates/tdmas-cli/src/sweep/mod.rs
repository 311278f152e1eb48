//! Sweeps that survive a kill and divide among machines.
//!
//! Each finished case is appended to a journal. A whole sweep turns its journal into `sweep.h5`. A shard keeps its
//! journal as its result, and `merge` turns the shards' journals into `sweep.h5` by the same code.

mod assemble;
mod header;
mod journal;
mod record;
mod shard;
mod tally;

pub(crate) use assemble::assemble;
pub(crate) use header::Header;
pub(crate) use journal::{Journal, read_shard};
pub(crate) use record::Record;
pub(crate) use shard::{Shard, find_shards, is_shard_file};
pub(crate) use tally::Tally;
