//! Checks that need no stored answer. `cargo xtask validate` holds the reference against the stored ones.

mod bodies;
mod circles;
mod grounds;
mod limits;
mod parts;
mod scenes;
mod tubes;
