//! The scene file as a format: its text, its keys and their ranges. No physics.
//!
//! One table, [`grammar::SCENE`], drives both the reading of a scene and its JSON Schema, so the two cannot drift apart.
//! What it has checked becomes the types of [`spec`].

mod defaults;
mod document;
mod form;
mod grammar;
mod key_path;
mod metals;
mod names;
mod normalize;
mod schema;
pub(crate) mod spec;

pub(crate) use defaults::drop_later_defaults;
pub(crate) use document::Document;
pub(crate) use grammar::{DEFAULT_TOLERANCE, MAX_BODIES};
pub(crate) use key_path::KeyPath;
pub(crate) use metals::spell_out_metals;
pub(crate) use names::{quoted, same_name, suggestion};
pub(crate) use normalize::{normalize, number, swept_parameter};
pub(crate) use schema::schema;
