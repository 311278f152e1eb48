//! Sweeps that survive a kill and divide among machines.
//!
//! Each finished case is appended to a journal. A whole sweep turns its journal into `sweep.h5`. A shard keeps its
//! journal as its result, and `merge` turns the shards' journals into `sweep.h5` by the same code.
//!
//! Later releases read the journals of earlier ones, so a field that is added to a header or a record needs a default.

mod assemble;
mod extras;
mod header;
mod journal;
mod record;
mod resume;
mod search;
mod shard;
mod tally;

pub(crate) use assemble::assemble;
pub(crate) use header::Header;
pub(crate) use journal::{Journal, Visit, journal_name, read_shard};
pub(crate) use record::Record;
pub(crate) use resume::on_stored_times;
pub(crate) use search::find_shards;
pub(crate) use shard::{Shard, is_shard_file};
pub(crate) use tally::Tally;
