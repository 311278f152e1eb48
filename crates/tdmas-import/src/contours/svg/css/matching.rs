//! The elements that selectors match, found in time that is linear in the size of the file.

use std::collections::HashMap;

use roxmltree::{Document, Node};

use super::selector::{Comparison, Compound, Relation, Selector, Test};
use crate::Fault;
use crate::contours::svg::xml::plain;

/// The steps that matching may take: for any file, and for each of its bytes.
const STEPS: [usize; 2] = [20_000_000, 16];

/// Something that an element must have to pass a test, by which elements are filed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'a> {
    Any,
    Tag(&'a str),
    Class(&'a str),
    Attribute(&'a str, Option<&'a str>),
}

fn key(test: &Test) -> Option<Key<'_>> {
    match test {
        Test::Tag(name) => Some(Key::Tag(name)),
        Test::Class(name) => Some(Key::Class(name)),
        Test::Id(id) => Some(Key::Attribute("id", Some(id))),
        Test::Attribute { name, comparison, value, ignores_case } => {
            Some(Key::Attribute(name, (*comparison == Comparison::Equals && !ignores_case).then_some(value)))
        }
        _ => None,
    }
}

/// The elements that have a key.
#[derive(Default)]
struct Filed<'a, 'input> {
    nodes: Vec<Node<'a, 'input>>,
    /// How many nodes there are in them all.
    descendants: usize,
}

pub(super) struct Matcher<'a, 'input> {
    index: HashMap<Key<'a>, Filed<'a, 'input>>,
    /// For each node its place among its siblings: from the start and from the end, among all and among its type.
    places: Vec<[[u32; 2]; 2]>,
    steps_left: usize,
}

impl<'a, 'input> Matcher<'a, 'input> {
    pub(super) fn new(document: &'a Document<'input>, selectors: impl Iterator<Item = &'a Selector>) -> Self {
        let tests = selectors.flat_map(|selector| &selector.0).flat_map(|compound| &compound.tests);
        let mut index: HashMap<Key, Filed> =
            tests.filter_map(key).chain([Key::Any]).map(|key| (key, Filed::default())).collect();
        let mut places = vec![[[1; 2]; 2]; document.descendants().len()];
        for node in document.descendants().filter(Node::is_element) {
            let attributes = node.attributes().flat_map(|attribute| {
                [None, Some(attribute.value())].map(|value| Key::Attribute(attribute.name(), value))
            });
            let classes = plain(node, "class").unwrap_or_default().split_whitespace().map(Key::Class);
            for key in attributes.chain(classes).chain([Key::Any, Key::Tag(node.tag_name().name())]) {
                if let Some(filed) = index.get_mut(&key).filter(|filed| filed.nodes.last() != Some(&node)) {
                    filed.nodes.push(node);
                    filed.descendants += node.descendants().len();
                }
            }
            let mut children: Vec<Node> = node.children().filter(Node::is_element).collect();
            for from_end in [false, true] {
                let mut of_type: HashMap<&str, u32> = HashMap::new();
                for (place, child) in (1..).zip(&children) {
                    let count = of_type.entry(child.tag_name().name()).and_modify(|count| *count += 1).or_insert(1);
                    places[child.id().get_usize()][usize::from(from_end)] = [place, *count];
                }
                children.reverse();
            }
        }
        Self { index, places, steps_left: STEPS[0] + STEPS[1] * document.input_text().len() }
    }

    /// The elements that match, if every test that cannot be evaluated is taken to pass. Some may come twice.
    pub(super) fn matches(&mut self, selector: &'a Selector) -> Result<Vec<Node<'a, 'input>>, Fault> {
        // The search starts from the rarest key: one of the element itself, or of an element that must hold it.
        let compounds = &selector.0;
        let mut best = (self.index[&Key::Any].nodes.len(), Key::Any, false);
        for (place, compound) in compounds.iter().enumerate() {
            let holds = match compounds.get(place + 1).map(|next| next.relation) {
                None => false,
                Some(Relation::Descendant | Relation::Child) => true,
                Some(_) => continue,
            };
            for key in compound.tests.iter().filter_map(key) {
                let count = if holds { self.index[&key].descendants } else { self.index[&key].nodes.len() };
                if count < best.0 {
                    best = (count, key, holds);
                }
            }
        }
        let (count, key, holds) = best;
        self.spend(count)?;
        let within = |node: &Node<'a, 'input>| node.descendants().take(if holds { usize::MAX } else { 1 });
        let candidates: Vec<Node> = self.index[&key].nodes.iter().flat_map(within).filter(Node::is_element).collect();
        let mut found = Vec::new();
        for node in candidates {
            if self.fits(compounds, node)? {
                found.push(node);
            }
        }
        Ok(found)
    }

    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Fault> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or_else(|| {
            Fault::new("its style sheets have too many rules to try on too many elements; export it with inline styles")
        })?;
        Ok(())
    }

    fn fits(&mut self, compounds: &[Compound], node: Node) -> Result<bool, Fault> {
        let Some((last, before)) = compounds.split_last() else { return Ok(true) };
        for test in &last.tests {
            if !self.passes(test, node)? {
                return Ok(false);
            }
        }
        if before.is_empty() {
            return Ok(true);
        }
        let is_upward = matches!(last.relation, Relation::Descendant | Relation::Child);
        let mut other = node;
        while let Some(next) = if is_upward { other.parent() } else { other.prev_sibling() } {
            self.spend(1)?;
            other = next;
            if !other.is_element() {
                continue;
            } else if self.fits(before, other)? {
                return Ok(true);
            } else if matches!(last.relation, Relation::Child | Relation::NextSibling) {
                break;
            }
        }
        Ok(false)
    }

    fn passes(&mut self, test: &Test, node: Node) -> Result<bool, Fault> {
        self.spend(1)?;
        let mut attribute = |name: &str| {
            let value = plain(node, name);
            self.spend(node.attributes().len() / 8 + value.map_or(0, str::len) / 16).map(|()| value)
        };
        Ok(match test {
            Test::Tag(name) => node.tag_name().name() == name,
            Test::Id(id) => attribute("id")? == Some(id),
            Test::Class(name) => attribute("class")?.is_some_and(|all| compares(all, Comparison::HasWord, name)),
            Test::Attribute { name, comparison, value, ignores_case } => attribute(name)?.is_some_and(|own| {
                if *ignores_case && value.len() <= own.len() {
                    compares(&own.to_ascii_lowercase(), *comparison, &value.to_ascii_lowercase())
                } else {
                    compares(own, *comparison, value)
                }
            }),
            Test::Root => node.parent().is_some_and(|parent| parent.is_root()),
            &Test::Place { step, offset, from_end, of_type } => {
                let place = self.places[node.id().get_usize()][usize::from(from_end)][usize::from(of_type)];
                let (beyond, step) = (i64::from(place) - i64::from(offset), i64::from(step));
                if step == 0 { beyond == 0 } else { beyond % step == 0 && beyond / step >= 0 }
            }
            Test::Among { selectors, is_negated, .. } => {
                for selector in selectors {
                    if self.fits(&selector.0, node)? {
                        return Ok(!is_negated);
                    }
                }
                *is_negated
            }
            Test::Never => false,
            Test::Unknown => true,
        })
    }
}

fn compares(own: &str, comparison: Comparison, value: &str) -> bool {
    match comparison {
        Comparison::Exists => true,
        Comparison::Equals => own == value,
        Comparison::HasLanguage => own.strip_prefix(value).is_some_and(|rest| rest.is_empty() || rest.starts_with('-')),
        _ if value.is_empty() => false,
        Comparison::HasWord => own.split_whitespace().any(|word| word == value),
        Comparison::Starts => own.starts_with(value),
        Comparison::Ends => own.ends_with(value),
        Comparison::Contains => own.contains(value),
    }
}
