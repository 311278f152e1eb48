//! Whether a folder of results says all that an earlier one does.
//!
//! Keys, columns and arrays may be added, and a solver's numbers may move within its error. Nothing else may change.

use hdf5_pure::{AttrValue, File};
use serde_json::Value;

use crate::sandbox::Sandbox;

/// Parts of a summary whose values depend on the release, the machine or the history of the run.
const FREE_TO_CHANGE: [&str; 13] = [
    "/version",
    "/command",
    "/estimated_error",
    "/estimated_model_error",
    "/boundary_error_db",
    "/sizes/sources",
    "/sizes/matching_points",
    "/sizes/frequencies",
    "/sweep/cases_resumed",
    "/timings/",
    "/notes",
    "/warnings",
    "/files",
];

/// Asserts that the folder `new` has every file, key, column and array of `old`, with the same contents.
///
/// Computed numbers may differ by `share` of their column's or array's peak.
pub(crate) fn assert_agrees(sandbox: &Sandbox, new: &str, old: &str, share: f64) {
    assert_keeps(&sandbox.summary(new), &sandbox.summary(old), "");
    for name in sandbox.names(old) {
        assert!(sandbox.names(new).contains(&name), "{name} is gone");
        let [new, old] = [new, old].map(|folder| format!("{folder}/{name}"));
        if name.ends_with(".csv") {
            assert_columns_agree(sandbox, &new, &old, share);
        } else if name.ends_with(".h5") {
            let [new, old] = [new, old].map(|name| File::from_bytes(sandbox.read(&name)).unwrap());
            assert_arrays_agree(&new, &old, share);
        }
    }
}

fn assert_keeps(new: &Value, old: &Value, pointer: &str) {
    match old {
        _ if FREE_TO_CHANGE.iter().any(|free| pointer.starts_with(free)) => {
            assert_eq!(std::mem::discriminant(new), std::mem::discriminant(old), "{pointer} is {new}, and was {old}");
        }
        Value::Object(keys) => {
            keys.iter().for_each(|(key, old)| assert_keeps(&new[key], old, &format!("{pointer}/{key}")));
        }
        Value::Array(items) => {
            assert_eq!(new.as_array().map(Vec::len), Some(items.len()), "{pointer}");
            items.iter().enumerate().for_each(|(i, old)| assert_keeps(&new[i], old, &format!("{pointer}/{i}")));
        }
        Value::Number(_) if old.is_f64() => {
            assert_close(&[new.as_f64().unwrap_or(f64::NAN)], &[old.as_f64().unwrap()], 1e-9, pointer);
        }
        _ => assert_eq!(new, old, "{pointer}"),
    }
}

fn assert_columns_agree(sandbox: &Sandbox, new: &str, old: &str, share: f64) {
    let header = sandbox.header(old);
    // Scripts count columns, so new ones go at the end.
    assert!(sandbox.header(new).starts_with(&header), "the columns of {old} were {header}");
    for column in header.split(',') {
        assert_close(&sandbox.column(new, column), &sandbox.column(old, column), share, column);
    }
}

fn assert_arrays_agree(new: &File, old: &File, share: f64) {
    let attributes = new.root().attrs().unwrap();
    for (name, value) in old.root().attrs().unwrap() {
        let as_json = |value: &AttrValue| serde_json::from_str::<Value>(value.as_str().unwrap()).unwrap();
        match name.as_str() {
            "version" => assert!(attributes.contains_key(&name)),
            "scene" => assert_keeps(&as_json(&attributes[&name]), &as_json(&value), "/scene"),
            _ => assert_eq!(attributes.get(&name), Some(&value), "{name}"),
        }
    }
    for name in old.root().datasets().unwrap() {
        let [new, old] = [new, old].map(|file| file.dataset(&name).unwrap_or_else(|error| panic!("{name}: {error}")));
        assert_eq!(new.shape().unwrap(), old.shape().unwrap(), "{name}");
        assert_eq!(new.datatype().unwrap(), old.datatype().unwrap(), "{name}");
        let attributes = new.attrs().unwrap();
        assert!(old.attrs().unwrap().iter().all(|(key, value)| attributes.get(key) == Some(value)), "{name}");
        if !name.starts_with("estimated_") {
            assert_close(&new.read_f64().unwrap(), &old.read_f64().unwrap(), share, &name);
        }
    }
}

/// NaN marks a masked point, and agrees only with NaN.
fn assert_close(new: &[f64], old: &[f64], share: f64, name: &str) {
    assert_eq!(new.len(), old.len(), "{name}");
    let limit = share * old.iter().fold(0.0, |peak: f64, value| peak.max(value.abs()));
    for (new, old) in new.iter().zip(old) {
        assert!((new - old).abs() <= limit || (new.is_nan() && old.is_nan()), "{name} has {new}, and had {old}");
    }
}
