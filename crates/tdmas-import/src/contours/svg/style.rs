//! As much of CSS as decides whether a shape is shown and filled.

use std::collections::HashMap;

use roxmltree::{Document, Node};

/// The properties that bear on geometry.
const PROPERTIES: [&str; 9] =
    ["display", "visibility", "opacity", "fill", "stroke", "transform", "transform-origin", "clip-path", "mask"];

/// The rules with a plain selector (`tag`, `.class` or `#id`), each value with its place in the sheets.
#[derive(Debug, Default)]
pub(super) struct Styles(HashMap<String, HashMap<&'static str, (usize, String)>>);

fn declarations(block: &str) -> impl DoubleEndedIterator<Item = (&'static str, &str)> {
    block.split(';').filter_map(|declaration| {
        let (name, value) = declaration.split_once(':')?;
        let name = PROPERTIES.into_iter().find(|known| name.trim().eq_ignore_ascii_case(known))?;
        Some((name, value.trim().trim_end_matches("!important").trim()))
    })
}

impl Styles {
    pub(super) fn of(document: &Document) -> Self {
        let sheets = document.descendants().filter(|node| node.has_tag_name("style")).flat_map(|node| node.children());
        let sheet: String = sheets.filter_map(|node| node.text()).collect();
        let mut parts = sheet.split("/*");
        let sheet: String =
            parts.next().into_iter().chain(parts.filter_map(|part| Some(part.split_once("*/")?.1))).collect();
        let mut styles = Self::default();
        for (place, (selectors, block)) in sheet.split('}').filter_map(|rule| rule.split_once('{')).enumerate() {
            let values: HashMap<_, _> = declarations(block).filter(|(_, value)| value.len() < 500).collect();
            for selector in selectors.split(',').map(str::trim) {
                let rules = styles.0.entry(selector.to_owned()).or_default();
                rules.extend(values.iter().map(|(&name, &value)| (name, (place, value.to_owned()))));
            }
        }
        styles
    }

    /// A property as set on the node itself: by its `style`, else by a rule, else by an attribute.
    pub(super) fn get<'a>(&'a self, node: Node<'a, '_>, name: &str) -> Option<&'a str> {
        let inline = declarations(node.attribute("style").unwrap_or_default()).rfind(|(found, _)| *found == name);
        let rule = |selector: &str| self.0.get(selector)?.get(name);
        let from_sheets = || {
            let classes = node.attribute("class").unwrap_or_default().split_whitespace();
            let by_id = node.attribute("id").and_then(|id| rule(&format!("#{id}")));
            let by_class = || classes.filter_map(|class| rule(&format!(".{class}"))).max();
            by_id.or_else(by_class).or_else(|| rule(node.tag_name().name())).map(|(_, value)| value.as_str())
        };
        let from_sheets = || if self.0.is_empty() { None } else { from_sheets() };
        inline.map(|(_, value)| value).or_else(from_sheets).or_else(|| node.attribute(name).map(str::trim))
    }
}
