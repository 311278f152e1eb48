//! The elements that `layers` picks, by their ids and Inkscape labels.

use std::collections::{HashMap, HashSet};

use roxmltree::{Node, NodeId};

use super::xml::{Kind, kind, names};
use crate::Fault;
use crate::contours::layers::unknown;

/// Empty if `layers` is not given.
#[derive(Default)]
pub(super) struct Picked {
    /// The named elements.
    named: HashSet<NodeId>,
    /// Those, and the groups that they lie in.
    on_the_way: HashSet<NodeId>,
}

impl Picked {
    pub(super) fn new(root: Node, wanted: &[String]) -> Result<Self, Fault> {
        let mut picked = Self::default();
        if wanted.is_empty() {
            return Ok(picked);
        }
        // Only what is drawn where it stands can be picked. Breadth first, so that layers head the list of names.
        let (mut drawn, mut next) = (vec![root], 0);
        while let Some(&node) = drawn.get(next) {
            drawn.extend(node.children().filter(|&child| kind(node) == Kind::Group && kind(child) != Kind::Other));
            next += 1;
        }
        let mut by_name: HashMap<&str, Vec<Node>> = HashMap::new();
        drawn.iter().for_each(|&node| names(node).for_each(|name| by_name.entry(name).or_default().push(node)));
        for name in wanted {
            let Some(nodes) = by_name.get_mut(name.as_str()) else {
                let existing: Vec<&str> = drawn[1..].iter().flat_map(|&node| names(node)).collect();
                return Err(unknown(name, "ids and labels", &existing));
            };
            for node in nodes.drain(..) {
                picked.named.insert(node.id());
                node.ancestors().take_while(|group| picked.on_the_way.insert(group.id())).for_each(drop);
            }
        }
        Ok(picked)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.named.is_empty()
    }

    pub(super) fn names(&self, node: Node) -> bool {
        self.named.contains(&node.id())
    }

    /// Whether the element is named, or holds one that is.
    pub(super) fn leads_through(&self, node: Node) -> bool {
        self.on_the_way.contains(&node.id())
    }
}
