//! Typed views of a normalized scene, in which the grammar has vouched for every value.

use serde_json::Value;
use tdmas_geom::Vec2;

use crate::Error;

pub(super) fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}

pub(super) fn count(value: &Value) -> Option<usize> {
    value.as_u64().map(|count| count as usize)
}

pub(super) fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub(super) fn point(value: &Value) -> Vec2 {
    Vec2::new(number(&value[0]), number(&value[1]))
}

pub(super) fn points(value: &Value) -> Vec<Vec2> {
    items(value).iter().map(point).collect()
}

/// The option that a choice has taken, and its parameters.
pub(super) fn chosen(value: &Value) -> (&str, &Value) {
    let option = value.as_object().and_then(|entries| entries.iter().next());
    option.map_or((value.as_str().unwrap_or_default(), &Value::Null), |(name, parameters)| (name, parameters))
}

/// The values of the axis at `key`.
pub(super) fn axis(value: &Value, key: &str) -> Result<Vec<f64>, Error> {
    let Some(count) = count(&value["count"]) else {
        return Ok(value.as_f64().into_iter().chain(items(value).iter().map(number)).collect());
    };
    let (from, to) = (number(&value["from"]), number(&value["to"]));
    let logarithmic = value["spacing"] == "log";
    if logarithmic && !(from * to > 0.0) {
        return Err(Error::input("`log` spacing needs `from` and `to` of one sign, and neither zero").at(key));
    }
    let at = |index: usize| {
        let (done, all) = (index as f64, (count - 1) as f64);
        match index {
            0 => from,
            _ if index + 1 == count => to,
            _ if logarithmic => from * 10.0_f64.powf((to / from).log10() * done / all),
            _ => from + (to - from) * done / all,
        }
    };
    Ok((0..count).map(at).collect())
}

/// A point as messages show it.
pub(crate) fn place(point: Vec2) -> String {
    let short = |value: f64| {
        let value = if value.abs() < 1e-12 * point.length() { 0.0 } else { value };
        format!("{value:.6e}").parse::<f64>().unwrap_or(value)
    };
    format!("({}, {}) m", short(point.x), short(point.y))
}

/// A ratio to three figures.
pub(crate) fn figures(value: f64) -> String {
    let text = format!("{value:.2e}");
    match text.parse::<f64>() {
        Ok(rounded) if rounded == 0.0 || (1e-3..1e5).contains(&rounded.abs()) => rounded.to_string(),
        _ => text,
    }
}
