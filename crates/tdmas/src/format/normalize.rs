//! From JSON as people write it to JSON in one spelling: exact names, SI numbers, and the fixed defaults filled in.

use serde_json::{Map, Value, json};
use tdmas_import::{Dimension, parse_quantity};

use super::form::{Bounds, Field, Form, Measure, names};
use super::grammar::SCENE;
use super::key_path::{KeyPath, Step};
use super::names::{alternatives, nearest, quoted, same_name, suggestion};
use super::spec::{self, typed};
use crate::Error;

const NEGATIVE_PERMITTIVITY: &str = "A negative value describes the free electrons of a metal or a plasma at one \
    frequency. No material has it at all frequencies, as a pulse would need: the field would grow without bound. For a \
    metal, leave `permittivity` out and give its `conductivity`, or its name, such as \"copper\". From a Drude model \
    with plasma frequency ωp and collision rate ν, that is ε₀ωp²/ν, which holds at frequencies well below ν. From \
    ε′ − iε″ at the frequency f, it is 2πfε₀ε″";

/// JSON has no NaN, and null would mean "left out". As text, such a number is refused by its name.
pub(crate) fn number(value: f64) -> Value {
    if value.is_finite() { value.into() } else { value.to_string().into() }
}

/// Checks a scene against the grammar. The result passes this function unchanged.
pub(crate) fn normalize(scene: &Value) -> Result<Value, Error> {
    let mut walker = Walker { path: KeyPath::default(), amplitude: None, swept: None };
    // A later format may have keys that this one lacks, so its version is the first thing to complain of.
    if let Some(version) = scene.get("version").filter(|version| !version.is_null()) {
        walker.top_level("version", version)?;
    }
    let mut scene = walker.value(&Form::Record(SCENE), scene)?;
    // The units of the amplitude and of swept values follow from the rest, so these two keys get a second pass.
    let amplitude = typed::<spec::Source>(&scene["source"])?.amplitude_dimension(typed(&scene["polarization"])?);
    walker.amplitude = Some(amplitude);
    if let Some(waveform) = scene.get_mut("waveform") {
        *waveform = walker.top_level("waveform", waveform)?;
    }
    if let Some(text) = scene["sweep"]["parameter"]["path"].as_str() {
        let (path, dimension) = swept_parameter(text, amplitude)?;
        walker.swept = Some(dimension);
        scene["sweep"] = walker.top_level("sweep", &scene["sweep"])?;
        scene["sweep"]["parameter"]["path"] = path.to_string().into();
    }
    Ok(scene)
}

/// What a key that is left out becomes in a normalized scene.
pub(super) fn normalized_default(field: &Field) -> Option<Value> {
    Walker { path: KeyPath::default(), amplitude: None, swept: None }.field(field, &field.default()?).ok()
}

/// The number that a sweep's path leads to, and what it measures in a scene whose waveform measures `amplitude`.
pub(crate) fn swept_parameter(text: &str, amplitude: Dimension) -> Result<(KeyPath, Dimension), Error> {
    const SHARED_BY_ALL_CASES: [&str; 5] = ["version", "time", "outputs", "sweep", "limits"];
    let fault = |message: String| Error::input(message).at("sweep.parameter.path");
    let mut path = KeyPath::parse(text).map_err(fault)?;
    if let Some(key) = SHARED_BY_ALL_CASES.iter().find(|key| path.starts_with(key)) {
        return Err(fault(format!(
            "all cases share `{key}`; sweep a number of the bodies, source, waveform, probes or solver"
        )));
    }
    let dimension = match measure_at(&Form::Record(SCENE), &mut path.0).map_err(fault)? {
        Measure::Of(dimension) => dimension,
        Measure::Amplitude | Measure::Swept => amplitude,
    };
    Ok((path, dimension))
}

/// Follows `steps` through the grammar to a number, and corrects their spelling.
fn measure_at(form: &Form, steps: &mut [Step]) -> Result<Measure, String> {
    match (*form, steps) {
        (Form::Number(measure, _), []) => Ok(measure),
        (Form::Count(_) | Form::CountAmong(_), []) => Ok(Measure::Of(Dimension::Number)),
        (Form::Either([.., last]), steps) => measure_at(last, steps),
        (Form::Pair(item), [Step::Index(0 | 1), rest @ ..]) => measure_at(item, rest),
        (Form::List { item, .. }, [Step::Index(_), rest @ ..]) => measure_at(item, rest),
        (Form::Record(fields) | Form::Choice(fields), [Step::Key(key), rest @ ..]) => {
            let unknown = || format!("unknown key {}; {}", quoted(key), suggestion(key, &names(fields)));
            let field = find(fields, key).ok_or_else(unknown)?;
            *key = field.name.into();
            measure_at(&field.form, rest)
        }
        (Form::Pair(_), _) => Err("this leads to a pair; end it with [0] or [1] to choose one of its numbers".into()),
        (Form::List { .. }, _) => Err("this leads through a list; choose an entry, as in `bodies[0]`".into()),
        (Form::Record(fields) | Form::Choice(fields), _) if !fields.is_empty() => {
            Err(format!("this does not lead to a number; go on with {}", alternatives(&names(fields))))
        }
        _ => Err("this does not lead to a number".into()),
    }
}

fn find<'a>(fields: &'a [Field], name: &str) -> Option<&'a Field> {
    fields.iter().find(|field| same_name(field.name, name))
}

fn describe(value: &Value) -> String {
    match value {
        Value::String(text) => format!("the text {}", quoted(text)),
        Value::Number(number) => format!("the number {}", plain(number.as_f64().unwrap_or_default())),
        Value::Array(items) => format!("a list of {}", items.len()),
        Value::Object(_) => "an object".into(),
        other => format!("`{other}`"),
    }
}

fn plain(number: f64) -> String {
    if number == 0.0 || (1e-3..1e6).contains(&number.abs()) { number.to_string() } else { format!("{number:e}") }
}

struct Walker {
    path: KeyPath,
    amplitude: Option<Dimension>,
    swept: Option<Dimension>,
}

impl Walker {
    fn fault(&self, message: impl Into<String>) -> Error {
        Error::input(message).at(self.path.to_string())
    }

    fn under<T>(&mut self, step: Step, visit: impl FnOnce(&mut Self) -> T) -> T {
        self.path.0.push(step);
        let result = visit(self);
        self.path.0.pop();
        result
    }

    fn field(&mut self, field: &Field, value: &Value) -> Result<Value, Error> {
        self.under(Step::Key(field.name.into()), |walker| walker.value(&field.form, value))
    }

    fn top_level(&mut self, key: &str, value: &Value) -> Result<Value, Error> {
        find(SCENE, key).map_or(Ok(Value::Null), |field| self.field(field, value))
    }

    fn value(&mut self, form: &Form, value: &Value) -> Result<Value, Error> {
        let unsuited =
            |walker: &Self| walker.fault(format!("expected {}, but found {}", form.describe(), describe(value)));
        match (*form, value) {
            _ if !form.suits(value) => Err(unsuited(self)),
            (Form::Number(measure, bounds), _) => {
                let dimension = match measure {
                    Measure::Of(dimension) => Some(dimension),
                    Measure::Amplitude => self.amplitude,
                    Measure::Swept => self.swept,
                };
                dimension.map_or(Ok(value.clone()), |dimension| Ok(self.number(value, dimension, bounds)?.into()))
            }
            (Form::Count(bounds), _) => match self.number(value, Dimension::Number, bounds)? {
                // Evenly spaced values of a sweep may miss a whole number by a rounding error.
                count if (count - count.round()).abs() < 1e-9 => Ok((count.round() as u64).into()),
                _ => Err(unsuited(self)),
            },
            (Form::CountAmong(counts), _) => {
                let given = self.number(value, Dimension::Number, Bounds { least: f64::MIN, most: f64::MAX })?;
                counts.iter().find(|&&count| count as f64 == given).map(|&count| count.into()).ok_or_else(|| {
                    let known: Vec<String> = counts.iter().map(u64::to_string).collect();
                    self.fault(format!(
                        "is {}, but this release of tdmas knows only {}",
                        plain(given),
                        known.join(" and ")
                    ))
                })
            }
            (Form::Flag | Form::Text, _) => Ok(value.clone()),
            (Form::Word(words), Value::String(text)) => match words.iter().find(|word| same_name(word, text)) {
                Some(&word) => Ok(word.into()),
                None => Err(self.fault(format!("unknown name {}; {}", quoted(text), suggestion(text, words)))),
            },
            (Form::Pair(item), Value::Array(items)) if items.len() == 2 => self.items(item, items),
            (Form::List { item, least, most }, Value::Array(items)) => match items.len() {
                count if count < least => Err(self.fault(format!("has {count} entries, but needs at least {least}"))),
                count if count > most => Err(self.fault(format!("has {count} entries, beyond the limit of {most}"))),
                _ if matches!(item, Form::Pair(_)) && items.first().is_some_and(Value::is_number) => {
                    Err(unsuited(self))
                }
                _ => self.items(item, items),
            },
            (Form::Record(fields), Value::Object(entries)) => self.record(fields, entries),
            (Form::Choice(options), _) => self.choice(options, value),
            (Form::Either(forms), _) => match forms.iter().find(|form| form.suits(value)) {
                Some(form) => self.value(form, value),
                None => Err(unsuited(self)),
            },
            _ => Err(unsuited(self)),
        }
    }

    fn number(&self, value: &Value, dimension: Dimension, Bounds { least, most }: Bounds) -> Result<f64, Error> {
        let number = match value {
            Value::String(text) => parse_quantity(text, dimension).map_err(|message| self.fault(message))?,
            _ => value.as_f64().unwrap_or(f64::NAN),
        };
        if (least..=most).contains(&number) {
            return Ok(number);
        }
        let with_unit = |number: f64| format!("{} {}", plain(number), dimension.symbol()).trim_end().to_owned();
        let requirement = match number {
            _ if self.path.to_string().ends_with("tolerance") && number > 0.0 && number < least => {
                format!("at least {least:e}, since double precision gives no more")
            }
            _ if self.path.to_string().ends_with("permittivity") && number < 0.0 => {
                format!("positive. {NEGATIVE_PERMITTIVITY}")
            }
            _ if self.path.to_string().ends_with("thickness") && number < 0.0 => {
                "zero or more; the wall lies along its curve, so the thickness has no direction".to_owned()
            }
            _ if least > 0.0 && number <= 0.0 => format!("positive, from {} to {}", plain(least), with_unit(most)),
            _ => format!("from {} to {}", plain(least), with_unit(most)),
        };
        Err(self.fault(format!("is {}, but must be {requirement}", with_unit(number))))
    }

    fn items(&mut self, form: &Form, items: &[Value]) -> Result<Value, Error> {
        let visit = |(index, item)| self.under(Step::Index(index), |walker| walker.value(form, item));
        items.iter().enumerate().map(visit).collect()
    }

    /// The values given for `fields`, in their order. Null counts as left out.
    fn sort<'a>(&mut self, fields: &[Field], entries: &'a Map<String, Value>) -> Result<Vec<Option<&'a Value>>, Error> {
        let mut given = vec![None; fields.len()];
        for (key, value) in entries {
            let message = match fields.iter().position(|field| same_name(field.name, key)) {
                Some(_) if value.is_null() => continue,
                Some(index) if given[index].replace(value).is_none() => continue,
                Some(_) => "this key is given twice, in different spellings; keep one".to_owned(),
                None => unknown_key(key, fields),
            };
            return Err(self.under(Step::Key(key.clone()), |walker| walker.fault(message)));
        }
        Ok(given)
    }

    fn record(&mut self, fields: &[Field], entries: &Map<String, Value>) -> Result<Value, Error> {
        // A wrong value is told first, since its remedy may bear on what is missing.
        let (mut record, mut missing) = (Map::new(), None);
        for (field, given) in fields.iter().zip(self.sort(fields, entries)?) {
            let value = match (given, field.default()) {
                (Some(value), _) => self.field(field, value)?,
                (None, Some(default)) => self.field(field, &default)?,
                (None, None) => {
                    missing = missing.or(Some(field).filter(|field| field.is_required()));
                    continue;
                }
            };
            record.insert(field.name.into(), value);
        }
        let Some(field) = missing else { return Ok(record.into()) };
        let message = format!("this key is missing; add it. {}", field.help);
        Err(self.under(Step::Key(field.name.into()), |walker| walker.fault(message)))
    }

    fn choice(&mut self, options: &[Field], value: &Value) -> Result<Value, Error> {
        let nothing = json!({});
        let chosen: Vec<(&Field, &Value)> = match value {
            Value::Object(entries) => options
                .iter()
                .zip(self.sort(options, entries)?)
                .filter_map(|(option, given)| Some((option, given?)))
                .collect(),
            _ => {
                let name = value.as_str().unwrap_or_default();
                let unknown = || format!("unknown name {}; {}", quoted(name), suggestion(name, &names(options)));
                let option = find(options, name).ok_or_else(|| self.fault(unknown()))?;
                if !option.stands_alone() {
                    let (name, needs) = (option.name, option.form.describe());
                    return Err(self.fault(format!("write {{\"{name}\": ...}}, with {needs} in place of the dots")));
                }
                vec![(option, &nothing)]
            }
        };
        match chosen[..] {
            [] => Err(self.fault(format!("is empty; give one of {}", alternatives(&names(options))))),
            [(option, value)] => {
                let value = self.field(option, value)?;
                Ok(if matches!(option.form, Form::Record([])) {
                    option.name.into()
                } else {
                    json!({ option.name: value })
                })
            }
            [(first, _), (second, _), ..] => {
                Err(self.fault(format!("has both `{}` and `{}`; keep one", first.name, second.name)))
            }
        }
    }
}

/// Names the nearest key, or the place where this one belongs.
fn unknown_key(key: &str, fields: &[Field]) -> String {
    const SYMBOLS: [(&str, &str); 6] = [
        ("sigma", "conductivity"),
        ("epsilon", "permittivity"),
        ("eps_r", "permittivity"),
        ("mu_r", "permeability"),
        ("dt", "time_step"),
        ("stop", "end"),
    ];
    let candidates = names(fields);
    let meant = SYMBOLS.iter().find(|(symbol, _)| same_name(symbol, key)).map_or(key, |(_, name)| name);
    let mut homes = Vec::new();
    if nearest(meant, &candidates).is_none() {
        collect_homes(key, "the scene itself", &Form::Record(SCENE), &mut homes);
    }
    let elsewhere =
        if homes.is_empty() { String::new() } else { format!(" here (it belongs in {})", homes.join(" or ")) };
    format!("unknown key {}{elsewhere}; {}", quoted(key), suggestion(meant, &candidates))
}

fn collect_homes(key: &str, holder: &str, form: &Form, homes: &mut Vec<String>) {
    match *form {
        Form::Record(fields) | Form::Choice(fields) => {
            if find(fields, key).is_some() && homes.len() < 3 {
                homes.push(holder.into());
            }
            fields.iter().for_each(|field| collect_homes(key, &format!("`{}`", field.name), &field.form, homes));
        }
        Form::List { item, .. } => collect_homes(key, &format!("an entry of {holder}"), item, homes),
        Form::Either(forms) => forms.iter().for_each(|form| collect_homes(key, holder, form, homes)),
        _ => {}
    }
}
