//! The data files that a scene names.

use std::path::Path;

use serde_json::Value;
use tdmas_import::{Fault, quote, read_bytes};

use crate::Error;

/// The 128-bit FNV-1a hash, whose value is the same in every build.
pub(super) fn digest(bytes: &[u8]) -> u128 {
    const OFFSET_BASIS: u128 = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
    const PRIME: u128 = (1 << 88) + 0x13b;
    bytes.iter().fold(OFFSET_BASIS, |hash, &byte| (hash ^ u128::from(byte)).wrapping_mul(PRIME))
}

/// Every `path` of a data file in a normalized scene: those of the bodies in order, then that of the waveform.
pub(super) fn paths(scene: &mut Value) -> impl Iterator<Item = &mut Value> {
    let entries = scene.as_object_mut().into_iter().flatten();
    let choices = entries.flat_map(|(key, value)| match (key.as_str(), value) {
        ("bodies", Value::Array(bodies)) => bodies.iter_mut().filter_map(|body| body.get_mut("shape")).collect(),
        ("waveform", waveform) => vec![waveform],
        _ => Vec::new(),
    });
    choices.filter_map(|choice| choice.pointer_mut("/file/path"))
}

/// Makes the paths absolute, so that the scene runs from any folder.
pub(super) fn anchor_paths(scene: &mut Value, folder: &Path) {
    for path in paths(scene) {
        let written = path.as_str().unwrap_or_default();
        let mut joined = folder.join(written);
        if written.contains('\\') && !joined.exists() {
            joined = folder.join(written.replace('\\', "/"));
        }
        *path = std::path::absolute(&joined).unwrap_or(joined).to_string_lossy().into();
    }
}

/// What a reader made of a file.
#[derive(Debug)]
pub(super) struct DataFile<T> {
    /// The file's name, with no folder.
    pub(super) name: String,
    pub(super) digest: u128,
    pub(super) contents: T,
}

impl<T> DataFile<T> {
    /// Reads the file whose `path` is found under `key`.
    pub(super) fn read(
        path: &str,
        key: &str,
        reader: impl FnOnce(&str, &[u8]) -> Result<T, Fault>,
    ) -> Result<Self, Error> {
        let fault = |fault: Fault| Error::input(fault.to_string()).at(format!("{key}.path"));
        let path = Path::new(path);
        let name = quote(&path.file_name().unwrap_or_default().to_string_lossy());
        let bytes = read_bytes(path).map_err(fault)?;
        Ok(Self { contents: reader(&name, &bytes).map_err(fault)?, digest: digest(&bytes), name })
    }
}
