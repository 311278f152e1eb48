//! Which defaults count toward a scene's fingerprint.
//!
//! Sweep journals store the fingerprint, so it must be the same in every release. A key that was added later means,
//! at its default, what the scene meant without it, and so it counts only when it has another value.

use serde_json::Value;

use super::form::{Field, Form};
use super::grammar::SCENE;
use super::normalize::normalized_default;

/// The keys with a default that the first fingerprints were made with, each after the key that holds it.
///
/// This list is closed: adding to it or taking from it changes the fingerprints in users' journals.
const ALWAYS_COUNTED: [(&str, &str); 20] = [
    ("", "version"),
    ("", "solver"),
    ("bodies", "rotation_deg"),
    ("bodies", "center"),
    ("polygon", "corner_radius"),
    ("rectangle", "corner_radius"),
    ("material", "permittivity"),
    ("material", "permeability"),
    ("material", "model"),
    ("plane_wave", "direction_deg"),
    ("gaussian", "amplitude"),
    ("gaussian_derivative", "amplitude"),
    ("modulated_gaussian", "amplitude"),
    ("ricker", "amplitude"),
    ("double_exponential", "amplitude"),
    ("double_exponential", "delay"),
    ("file", "amplitude"),
    ("file", "delay"),
    ("spectral", "tolerance"),
    ("march", "order"),
];

/// Removes from a normalized scene each later key that has its default.
pub(crate) fn drop_later_defaults(scene: &mut Value) {
    drop_under("", &Form::Record(SCENE), scene);
}

fn drop_under(holder: &str, form: &Form, value: &mut Value) {
    match (*form, value) {
        (Form::Record(fields) | Form::Choice(fields), Value::Object(entries)) => {
            for field in fields {
                let Some(value) = entries.get_mut(field.name) else { continue };
                if is_later_default(holder, field, value) {
                    entries.shift_remove(field.name);
                } else {
                    drop_under(field.name, &field.form, value);
                }
            }
        }
        (Form::List { item, .. }, Value::Array(items)) => {
            items.iter_mut().for_each(|value| drop_under(holder, item, value));
        }
        (Form::Either(forms), value) => {
            if let Some(form) = forms.iter().find(|form| form.suits(value)) {
                drop_under(holder, form, value);
            }
        }
        _ => {}
    }
}

fn is_later_default(holder: &str, field: &Field, value: &Value) -> bool {
    !ALWAYS_COUNTED.contains(&(holder, field.name)) && normalized_default(field).as_ref() == Some(value)
}
