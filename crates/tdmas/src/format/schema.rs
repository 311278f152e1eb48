//! The grammar as a JSON Schema.

use serde_json::{Map, Value, json};
use tdmas_import::Dimension;

use super::form::{Bounds, Field, Form, Measure, names};
use super::grammar::SCENE;

/// How every quantity starts. Its unit is left to the parser, which has better messages.
const QUANTITY: &str = r"^\s*[-+−]?[.,]?[0-9]";

pub(crate) fn schema() -> Value {
    let mut schema = json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "tdmas scene",
        "description": "Conducting cylinders and thin walls, a pulse, and where and when the field is wanted. \
                        A bare number is SI, and a string may carry a unit. Angles are in degrees.",
        "allowComments": true,
        "allowTrailingCommas": true,
    });
    if let (Some(schema), Value::Object(keys)) = (schema.as_object_mut(), of_form(&Form::Record(SCENE))) {
        schema.extend(keys);
    }
    schema
}

fn of_form(form: &Form) -> Value {
    match *form {
        Form::Number(_, Bounds { least, most }) => {
            json!({ "type": ["number", "string"], "minimum": least, "maximum": most, "pattern": QUANTITY })
        }
        Form::Count(Bounds { least, most }) => {
            json!({ "type": ["integer", "string"], "minimum": least as u64, "maximum": most as u64, "pattern": QUANTITY })
        }
        Form::CountAmong(values) => json!({ "enum": values }),
        Form::Flag => json!({ "type": "boolean" }),
        Form::Text => json!({ "type": "string" }),
        Form::Word(words) => of_words(words),
        Form::Pair(item) => of_form(&Form::List { item, least: 2, most: 2 }),
        Form::List { item, least, most } => {
            json!({ "type": "array", "items": of_form(item), "minItems": least, "maxItems": most })
        }
        Form::Record(fields) => {
            let required: Vec<Field> = fields.iter().copied().filter(Field::is_required).collect();
            let mut object = of_fields(fields);
            if !required.is_empty() {
                object["required"] = names(&required).into();
            }
            object
        }
        Form::Choice(options) => {
            let mut object = of_fields(options);
            (object["minProperties"], object["maxProperties"]) = (1.into(), 1.into());
            let bare: Vec<Field> = options.iter().copied().filter(Field::stands_alone).collect();
            if bare.is_empty() { object } else { json!({ "anyOf": [object, of_words(&names(&bare))] }) }
        }
        Form::Either(forms) => json!({ "anyOf": forms.iter().map(of_form).collect::<Vec<_>>() }),
    }
}

/// The list gives editors something to complete, and the pattern admits any letter case.
fn of_words(words: &[&str]) -> Value {
    let any_case = |word: &&str| -> String {
        word.chars()
            .map(|c| if c == '_' { "[-_ ]?".into() } else { format!("[{c}{}]", c.to_ascii_uppercase()) })
            .collect()
    };
    let pattern = format!("^({})$", words.iter().map(any_case).collect::<Vec<_>>().join("|"));
    json!({ "anyOf": [{ "enum": words }, { "type": "string", "pattern": pattern }] })
}

fn of_fields(fields: &[Field]) -> Value {
    let property = |field: &Field| {
        let mut schema = of_form(&field.form);
        schema["description"] = match bare_unit(&field.form) {
            Some(unit) => format!("{} A bare number is in {unit}.", field.help).into(),
            None => field.help.into(),
        };
        if let Some(default) = field.default() {
            schema["default"] = default;
        }
        (field.name.to_owned(), schema)
    };
    let properties: Map<String, Value> = fields.iter().map(property).collect();
    json!({ "type": "object", "properties": properties, "additionalProperties": false })
}

fn bare_unit(form: &Form) -> Option<&'static str> {
    match *form {
        Form::Number(Measure::Of(Dimension::Number), _) => None,
        Form::Number(Measure::Of(dimension), _) => Some(dimension.symbol()),
        Form::Pair(item) | Form::List { item, .. } => bare_unit(item),
        Form::Either(forms) => forms.iter().find_map(bare_unit),
        _ => None,
    }
}
