//! The scene file as a format: its text, its keys and their ranges. No physics.
//!
//! One table, [`grammar::SCENE`], drives both the reading of a scene and its JSON Schema, so the two cannot drift apart.

mod document;
mod form;
mod grammar;
mod key_path;
mod names;
mod normalize;
mod schema;

pub(crate) use document::Document;
pub(crate) use grammar::{DEFAULT_TOLERANCE, MAX_BODIES};
pub(crate) use key_path::KeyPath;
pub(crate) use names::{quoted, same_name, suggestion};
pub(crate) use normalize::{amplitude_dimension, normalize, swept_parameter};
pub(crate) use schema::schema;
