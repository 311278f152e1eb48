//! Points and axes from a scene's keys, and numbers as messages show them.

use tdmas_geom::Vec2;

use crate::Error;
use crate::format::spec::{Axis, Pair, Spacing};

pub(super) fn point([x, y]: Pair) -> Vec2 {
    Vec2::new(x, y)
}

pub(super) fn points(pairs: &[Pair]) -> Vec<Vec2> {
    pairs.iter().copied().map(point).collect()
}

/// The values of the axis at `key`.
pub(super) fn axis(axis: Axis, key: &str) -> Result<Vec<f64>, Error> {
    let (from, to, count, spacing) = match axis {
        Axis::List(values) => return Ok(values),
        Axis::Single(value) => return Ok(vec![value]),
        Axis::Range { from, to, count, spacing } => (from, to, count, spacing),
    };
    let logarithmic = match spacing {
        None | Some(Spacing::Linear) => false,
        Some(Spacing::Log) => true,
    };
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

/// The least and the greatest value.
pub(crate) fn extremes(values: &[f64]) -> [f64; 2] {
    values.iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[least, most], &value| [least.min(value), most.max(value)])
}

/// A point as messages show it.
pub(crate) fn place(point: Vec2) -> String {
    let short = |value: f64| {
        let value = if value.abs() < 1e-7 * point.length() { 0.0 } else { value };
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
