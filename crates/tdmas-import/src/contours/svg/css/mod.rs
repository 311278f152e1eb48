//! The styles of a drawing's elements, from its sheets, `style` attributes and presentation attributes.

mod declared;
mod matching;
mod property;
mod selector;
mod sheet;

use cssparser::Parser;
use roxmltree::Node;

use super::xml::{Xml, plain};
use crate::{Fault, quote};
use declared::Rank;
pub(super) use declared::{Declaration, Declared};
use matching::Matcher;
pub(super) use property::{Paint, Property, Value};
use sheet::{Block, Rules};

pub(super) struct Styles {
    /// By the id of the node.
    declared: Vec<Declared>,
    /// The first rule or sheet that cannot be read and may be for any element, with its line.
    pub(super) unread: Option<(usize, String)>,
}

impl Styles {
    pub(super) fn new(xml: &Xml) -> Result<Self, Fault> {
        let (mut rules, mut unread) = (Rules::default(), None);
        let mut declared = Vec::new();
        for node in xml.document.descendants() {
            let is_css =
                plain(node, "type").is_none_or(|kind| ["", "text/css"].contains(&&*kind.trim().to_lowercase()));
            if node.tag_name().name() == "style" && is_css {
                let sheet: String = node.children().filter(Node::is_text).filter_map(|part| part.text()).collect();
                rules.add_sheet(&sheet, plain(node, "media").unwrap_or_default());
            }
            let found = rules.unread.take().or_else(|| outer_sheet(node));
            unread = unread.or_else(|| found.map(|text| (xml.line(node), text)));
            declared.push(own_declarations(node));
        }
        if !rules.list.is_empty() {
            let mut matcher = Matcher::new(&xml.document, rules.list.iter().map(|(selector, _)| selector));
            for (selector, rule) in &rules.list {
                for node in matcher.matches(selector)? {
                    matcher.spend(2 * rule.0.len())?;
                    rule.0.iter().for_each(|declaration| declared[node.id().get_usize()].add(declaration.clone()));
                }
            }
        }
        Ok(Self { declared, unread })
    }

    pub(super) fn of(&self, node: Node) -> &Declared {
        &self.declared[node.id().get_usize()]
    }
}

/// The reference, if this node refers to a sheet in another file.
fn outer_sheet(node: Node) -> Option<String> {
    let instruction = node.pi().filter(|instruction| instruction.target == "xml-stylesheet");
    let is_link = node.tag_name().name() == "link" && plain(node, "rel") == Some("stylesheet");
    instruction.and_then(|instruction| instruction.value).or(plain(node, "href").filter(|_| is_link)).map(quote)
}

fn own_declarations(node: Node) -> Declared {
    let mut declared = Declared::default();
    // The shorthand `marker` is no attribute.
    for attribute in node.attributes().filter(|a| a.namespace().is_none() && a.name() != "marker") {
        let (name, text) = (attribute.name(), attribute.value());
        let properties = Property::named(name).filter(|property| property.is_presentational());
        properties
            .filter_map(|property| sheet::declaration(property, name, text, Rank::default()))
            .for_each(|new| declared.add(new));
    }
    if let Some(style) = plain(node, "style") {
        for inline in Block::parse(&mut Parser::new(style)).declared.0 {
            declared.add(Declaration { rank: Rank { is_inline: true, ..inline.rank }, ..inline });
        }
    }
    declared
}
