//! The text of a scene: from text to JSON, and from a key back to its line.

use std::ops::Range;

use jsonc_parser::common::Ranged;
use jsonc_parser::errors::{ParseError, ParseErrorKind};
use jsonc_parser::{CollectOptions, ParseOptions, ParseStringErrorKind, ast, parse_to_ast};
use serde_json::{Map, Value};

use super::key_path::{KeyPath, MAX_NESTING, Step};
use super::names::{quoted, same_name};
use crate::Error;
use crate::error::Excerpt;

/// The largest scene file. A polygon of 100,000 vertices takes about 5 MB.
const MAX_SCENE_BYTES: usize = 32_000_000;
/// How many characters of a long line are shown on either side of a fault.
const CONTEXT: usize = 50;

/// A scene's text, kept so that errors can quote it.
#[derive(Debug)]
pub(crate) struct Document {
    name: String,
    text: String,
}

impl Document {
    /// `text` has `\n` line ends and no byte-order mark.
    pub(crate) fn new(name: &str, text: String) -> Self {
        Self { name: name.into(), text }
    }

    /// The JSON in the text, which may have comments and trailing commas.
    pub(crate) fn to_json(&self) -> Result<Value, Error> {
        if self.text.len() > MAX_SCENE_BYTES {
            return Err(self.too_large());
        }
        let empty =
            || Error::input(format!("{} is empty; `tdmas example circle-tm` prints a scene to start from", self.name));
        let tree = self.tree().map_err(|error| self.syntax_error(&error))?.ok_or_else(empty)?;
        self.convert(&tree, &mut KeyPath::default())
    }

    fn too_large(&self) -> Error {
        Error::input(format!(
            "{} is larger than the limit of {} MB for a scene; put long lists of points in a file of their own",
            self.name,
            MAX_SCENE_BYTES / 1_000_000
        ))
    }

    fn tree(&self) -> Result<Option<ast::Value<'_>>, ParseError> {
        // A missing comma could join or split numbers unnoticed, so it stays an error.
        let options = ParseOptions {
            allow_missing_commas: false,
            allow_hexadecimal_numbers: false,
            allow_extended_string_escapes: false,
            ..ParseOptions::default()
        };
        Ok(parse_to_ast(&self.text, &CollectOptions::default(), &options)?.value)
    }

    fn syntax_error(&self, error: &ParseError) -> Error {
        let Range { start, end } = span(&error.range());
        let rest = self.text.get(start..).unwrap_or_default();
        let after_digit =
            self.text.get(..start).is_some_and(|before| before.trim_end().ends_with(|c: char| c.is_ascii_digit()));
        let remedy = match error.kind() {
            ParseErrorKind::NestingDepthExceeded => return self.too_deep(start..end),
            ParseErrorKind::String(ParseStringErrorKind::UnterminatedStringLiteral) => {
                "; close it with a quotation mark"
            }
            ParseErrorKind::String(_) => "; in a path, write / or \\\\ for each backslash",
            _ if rest.starts_with(['“', '”', '„', '‘', '’']) => {
                "; replace the curly quotation marks by straight ones (\")"
            }
            _ if rest.starts_with(['−', '–']) => "; write the minus sign as -",
            _ if rest.starts_with("```") => "; remove the lines with ``` around the scene",
            _ if rest.starts_with(['#', '%']) => "; a comment starts with //",
            ParseErrorKind::ExpectedColonAfterObjectKey if after_digit => {
                "; write numbers with a decimal point, not a comma"
            }
            _ if after_digit || rest.trim_start_matches(' ').starts_with(char::is_alphabetic) => {
                "; separate entries by commas, and put words and quantities in quotation marks, as in \"30 cm\""
            }
            _ => "",
        };
        let mut cause = error.kind().to_string();
        cause[..1].make_ascii_lowercase();
        Error::input(format!("the scene is not valid JSON: {cause}{remedy}")).quoting(self.excerpt(start..end))
    }

    fn too_deep(&self, place: Range<usize>) -> Error {
        Error::input(format!("lists and objects nest deeper than the limit of {MAX_NESTING} levels"))
            .quoting(self.excerpt(place))
    }

    fn convert(&self, node: &ast::Value<'_>, path: &mut KeyPath) -> Result<Value, Error> {
        if path.0.len() > MAX_NESTING {
            return Err(self.too_deep(span(node)));
        }
        let fault = |message: String, path: &KeyPath, place| {
            Error::input(message).at(path.to_string()).quoting(self.excerpt(place))
        };
        Ok(match node {
            ast::Value::NullKeyword(_) => Value::Null,
            ast::Value::BooleanLit(literal) => literal.value.into(),
            ast::Value::StringLit(literal) => literal.value.as_ref().into(),
            ast::Value::NumberLit(literal) => match literal.value.parse::<f64>() {
                Ok(number) if number.is_finite() => number.into(),
                _ => return Err(fault(format!("{} is not a finite number", quoted(literal.value)), path, span(node))),
            },
            ast::Value::Array(list) => {
                let mut items = Vec::with_capacity(list.elements.len());
                for (index, element) in list.elements.iter().enumerate() {
                    path.0.push(Step::Index(index));
                    items.push(self.convert(element, path)?);
                    path.0.pop();
                }
                items.into()
            }
            ast::Value::Object(object) => {
                let mut entries = Map::new();
                for property in &object.properties {
                    let name = property.name.as_str();
                    path.0.push(Step::Key(name.into()));
                    if entries.insert(name.into(), self.convert(&property.value, path)?).is_some() {
                        return Err(fault("this key is given twice; keep one".into(), path, span(&property.name)));
                    }
                    path.0.pop();
                }
                entries.into()
            }
        })
    }

    /// The text at `path`, or else at the nearest place above it that the text has.
    pub(crate) fn locate(&self, path: &KeyPath) -> Option<Excerpt> {
        let tree = self.tree().ok()??;
        let (mut node, mut place) = (&tree, span(&tree));
        let wrapper =
            tree.as_object().filter(|root| root.get("polarization").is_none()).and_then(|root| root.get("scene"));
        if let Some(property) = wrapper {
            (node, place) = (&property.value, span(property));
        }
        for step in &path.0 {
            let child = match (step, node) {
                (Step::Key(key), ast::Value::Object(object)) => {
                    let property = object.properties.iter().rfind(|property| same_name(property.name.as_str(), key));
                    property.map(|property| (&property.value, span(property)))
                }
                (&Step::Index(index), ast::Value::Array(list)) => {
                    list.elements.get(index).map(|item| (item, span(item)))
                }
                _ => None,
            };
            let Some(child) = child else { break };
            (node, place) = child;
        }
        self.excerpt(place)
    }

    fn excerpt(&self, place: Range<usize>) -> Option<Excerpt> {
        let (before, after) = self.text.split_at_checked(place.start)?;
        let lead = before.rsplit('\n').next()?;
        let tail = after.split('\n').next()?;
        let column = lead.chars().count();
        let lead = lead.trim_start();
        let hidden = lead.chars().count().saturating_sub(CONTEXT);
        let mut text = String::from(if hidden > 0 { "..." } else { "" });
        text.extend(lead.chars().skip(hidden));
        let start = text.chars().count();
        let marked = tail.char_indices().take_while(|&(offset, _)| offset < place.len()).take(CONTEXT).count();
        text.extend(tail.chars().take(marked + CONTEXT));
        if tail.chars().nth(marked + CONTEXT).is_some() {
            text.push_str("...");
        }
        Some(Excerpt {
            file: self.name.clone(),
            line: before.matches('\n').count() + 1,
            column: column + 1,
            text: text.replace(char::is_control, " "),
            marked: start..start + marked,
        })
    }
}

fn span(node: &impl Ranged) -> Range<usize> {
    node.start()..node.end()
}
