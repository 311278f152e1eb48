//! The way through an SVG drawing's groups, viewports and references.

use std::collections::HashMap;

use kurbo::{Affine, Size, Vec2};
use roxmltree::Node;

use super::background::Background;
use super::css::{Declared, Property, Styles, Value};
use super::length::{self, Lengths};
use super::look::{Look, Servers};
use super::omissions::{Omission, Omissions};
use super::page::Page;
use super::picking::Picked;
use super::shapes;
use super::xml::{self, Kind, Xml, kind, plain};
use crate::contours::layers::Names;
use crate::contours::piece::{Closure, Piece, Pieces};
use crate::contours::window::{Showing, Window, showing};
use crate::{Fault, quote};

/// The deepest nesting of groups and references.
const MAX_DEPTH: usize = 100;
const ANIMATIONS: [&str; 5] = ["script", "set", "animate", "animateTransform", "animateMotion"];

/// What a drawing shows.
pub(super) struct Found<'a> {
    pub(super) painted: Pieces,
    /// Shapes with neither fill nor stroke.
    pub(super) unpainted: Pieces,
    pub(super) background: Background,
    pub(super) omissions: Omissions<'a>,
    /// The line of the first hidden element that is read because `layers` names it, or something in it.
    pub(super) revealed: Option<usize>,
}

pub(super) fn gather<'a>(xml: &'a Xml, page: &Page, styles: &Styles, picked: &Picked) -> Result<Found<'a>, Fault> {
    let by_id = xml.document.descendants().rev().filter_map(|node| Some((plain(node, "id")?, node))).collect();
    let (painted, unpainted, omissions) = Default::default();
    let mut found = Found { painted, unpainted, background: Background::new(page.bounds()), omissions, revealed: None };
    if let Some(node) = xml.document.descendants().find(|node| ANIMATIONS.contains(&node.tag_name().name())) {
        found.omissions.add(Omission::Change, 1, xml.line(node), &Names::default());
    }
    let servers = Servers::new(&by_id, styles);
    let mut walk = Walk { xml, styles, picked, by_id: &by_id, servers, viewports: Vec::new(), found };
    let state = State {
        map: page.map,
        lengths: Lengths { viewport: page.view.map(|view| view.size()) },
        look: Look::default(),
        names: Names::default(),
        is_wanted: picked.is_empty(),
        is_clone: false,
        depth: 0,
    };
    walk.visit(xml.document.root_element(), &state, Entry::InPlace)?;
    Ok(walk.found)
}

/// What an element inherits.
#[derive(Clone)]
struct State {
    map: Affine,
    lengths: Lengths,
    look: Look,
    names: Names,
    /// Whether it is in what `layers` picks.
    is_wanted: bool,
    /// Whether it is in what a `use` refers to.
    is_clone: bool,
    depth: usize,
}

/// How an element is come upon.
#[derive(Clone, Copy)]
enum Entry<'a, 'input> {
    InPlace,
    /// As a child of a `switch` that shows another.
    PassedOver,
    UsedBy(Node<'a, 'input>),
}

struct Walk<'a, 'input, 'walk> {
    xml: &'a Xml<'input>,
    styles: &'walk Styles,
    picked: &'walk Picked,
    by_id: &'walk HashMap<&'a str, Node<'a, 'input>>,
    servers: Servers<'walk, 'input>,
    /// Those that the walk is in, and that hide their overflow.
    viewports: Vec<Window>,
    found: Found<'a>,
}

/// Whether an element's conditions hold for a reader of English that has no extensions.
fn meets_conditions(node: Node) -> bool {
    let is_english =
        |tag: &str| tag.trim().split('-').next().is_some_and(|language| language.eq_ignore_ascii_case("en"));
    plain(node, "requiredExtensions").is_none()
        && plain(node, "systemLanguage").is_none_or(|tags| tags.split(',').any(is_english))
}

/// The names of an element, which lies `depth` groups deep among those that are `inherited`.
fn names_of(node: Node, inherited: &Names, depth: usize) -> Names {
    // Programs other than Inkscape write their layers as the outermost groups.
    let is_layer = xml::inkscape(node, "groupmode") == Some("layer") || depth == 1 && kind(node) == Kind::Group;
    match xml::names(node).next().filter(|_| depth > 0) {
        None => inherited.clone(),
        Some(name) if is_layer => Names { layer: Some(name.into()), element: None },
        Some(name) => Names { layer: inherited.layer.clone(), element: Some(name.into()) },
    }
}

impl<'a, 'input> Walk<'a, 'input, '_> {
    fn visit(&mut self, node: Node<'a, 'input>, parent: &State, entry: Entry) -> Result<(), Fault> {
        let outer_viewports = self.viewports.len();
        let outcome = self.draw(node, parent, entry);
        self.viewports.truncate(outer_viewports);
        outcome.map_err(|fault| fault.on_line_of(self.xml.line(node), self.xml.text))
    }

    fn omit(&mut self, omission: Omission<'a>, count: usize, node: Node, state: &State) {
        self.found.omissions.add(omission, count, self.xml.line(node), &state.names);
    }

    fn draw(&mut self, node: Node<'a, 'input>, parent: &State, entry: Entry) -> Result<(), Fault> {
        // Long attributes cost time whether or not they draw anything.
        let bytes: usize = node.attributes().map(|attribute| 16 + attribute.value().len()).sum();
        self.found.painted.spend(1 + bytes / 256)?;
        let name = node.tag_name().name();
        let user = if let Entry::UsedBy(user) = entry { Some(user) } else { None };
        let kind = if name == "symbol" && user.is_some() { Kind::Group } else { kind(node) };
        if kind == Kind::Other || !(parent.is_wanted || self.picked.leads_through(node)) {
            return Ok(());
        }
        let Some(mut state) = self.state_of(node, parent, entry)? else { return Ok(()) };
        match kind {
            Kind::Group => {
                if ["svg", "symbol"].contains(&name)
                    && parent.depth > 0
                    && !self.enter_viewport(node, user, &mut state)?
                {
                    return self.hide(node, &state);
                }
                self.children(node, &state)
            }
            Kind::Use => {
                let link = xml::link(node);
                let target = link.strip_prefix('#').and_then(|id| self.by_id.get(id).copied()).ok_or_else(|| {
                    Fault::new(format!(
                        "<use> refers to `{}`, which is not in this file; unlink the clone",
                        quote(link)
                    ))
                })?;
                state.map *= Affine::translate((state.lengths.or_zero(node, "x")?, state.lengths.or_zero(node, "y")?));
                self.visit(target, &State { is_clone: true, ..state }, Entry::UsedBy(node))
            }
            _ if !state.look.is_visible => self.hide(node, &state),
            Kind::Shape => self.shape(node, &state),
            _ => {
                self.omit(Omission::Picture(name), 1, node, &state);
                Ok(())
            }
        }
    }

    fn children(&mut self, group: Node<'a, 'input>, state: &State) -> Result<(), Fault> {
        self.found.painted.spend(group.children().count() / 8)?;
        // A switch shows the first child that it can. Foreign content is not among those.
        let can_show = |&child: &Node| {
            kind(child) != Kind::Other && child.tag_name().name() != "foreignObject" && meets_conditions(child)
        };
        let only = (group.tag_name().name() == "switch").then(|| group.children().find(can_show));
        group.children().filter(Node::is_element).try_for_each(|child| {
            let is_passed_over = only.is_some_and(|only| only != Some(child));
            self.visit(child, state, if is_passed_over { Entry::PassedOver } else { Entry::InPlace })
        })
    }

    /// Counts what an element would have drawn.
    fn hide(&mut self, node: Node, state: &State) -> Result<(), Fault> {
        self.found.painted.spend(node.descendants().len() / 8)?;
        let (mut pending, mut count) = (vec![node], 0);
        while let Some(inner) = pending.pop() {
            match kind(inner) {
                Kind::Other if inner != node => {}
                Kind::Group | Kind::Other => pending.extend(inner.children()),
                // Illustrator keeps its own data in foreign content that asks for an extension.
                _ => count += usize::from(inner.tag_name().name() != "foreignObject" || meets_conditions(inner)),
            }
        }
        self.omit(Omission::Hidden, count, node, state);
        Ok(())
    }

    /// `None` if the element and all in it are hidden.
    fn state_of(&mut self, node: Node, parent: &State, entry: Entry) -> Result<Option<State>, Fault> {
        let (declared, name) = (self.styles.of(node), node.tag_name().name());
        let names = if parent.is_clone { parent.names.clone() } else { names_of(node, &parent.names, parent.depth) };
        let mut state = State { look: parent.look.child(declared), names, depth: parent.depth + 1, ..*parent };
        if self.found.omissions.doubtful_style.is_none() {
            let applies = |property| !matches!(property, Property::Geometry(_)) || has_styled_geometry(node);
            let mut doubts = declared.doubtful().filter(|doubt| applies(doubt.property));
            let text = doubts.find(|doubt| state.look.depends_on(doubt, &parent.look)).and_then(|d| d.doubt.as_deref());
            self.found.omissions.doubtful_style = text.map(|text| (self.xml.line(node), text.to_owned()));
        }
        // `display` does not apply to a symbol.
        let is_rendered = state.look.is_rendered()
            || name == "symbol" && declared.get(Property::Opacity) != Some(&Value::Flag(false));
        let is_shown = is_rendered && meets_conditions(node) && !matches!(entry, Entry::PassedOver);
        if !state.is_clone && self.picked.leads_through(node) {
            let is_named = self.picked.names(node);
            if !is_shown || is_named && !state.look.is_visible {
                self.found.revealed.get_or_insert(self.xml.line(node));
            }
            // A hidden group is entered only for the sake of what is named in it.
            state.is_wanted = is_named || state.is_wanted && is_shown;
            state.look.is_visible |= is_named;
        } else if !is_shown {
            return self.hide(node, &state).map(|()| None);
        }
        if state.depth > MAX_DEPTH {
            let message = format!(
                "groups and references nest deeper than the limit of {MAX_DEPTH}, or in a circle; ungroup them"
            );
            return Err(Fault::new(message));
        }
        state.map *= own_transform(declared)?;
        if declared.certain().any(|own| matches!((own.property, &own.value), (Property::Effect(_), Value::Flag(true))))
        {
            self.omit(Omission::Effect, 1, node, &state);
        }
        Ok(Some(state))
    }

    /// Moves the `state` into the viewport of a nested `svg` or a `symbol`. Returns whether that has an area.
    fn enter_viewport(&mut self, node: Node, user: Option<Node>, state: &mut State) -> Result<bool, Fault> {
        let (lengths, view) = (state.lengths, length::view_box(node)?);
        let whole = lengths.viewport.or(view.map(|view| view.size()));
        let side = |name: &str| match user.map(|user| lengths.get(user, name)).transpose()?.flatten() {
            None => lengths.get(node, name),
            given => Ok(given),
        };
        let width = side("width")?.or(whole.map(|size| size.width));
        let height = side("height")?.or(whole.map(|size| size.height));
        if [width, height].iter().flatten().any(|&side| !(side > 0.0)) {
            return Ok(false);
        }
        state.map *= Affine::translate((lengths.or_zero(node, "x")?, lengths.or_zero(node, "y")?));
        let size = width.zip(height).map(Size::from);
        let overflows =
            matches!(self.styles.of(node).get(Property::Overflow), Some(Value::Flag(true) | Value::Initial));
        self.viewports.extend(size.filter(|_| !overflows).map(|size| Window::rectangle(size.to_rect(), state.map)));
        if let Some((view, size)) = view.zip(size) {
            state.map *= length::fitting(node, view, size);
        }
        state.lengths.viewport = view.map(|view| view.size()).or(size);
        Ok(true)
    }

    fn shape(&mut self, node: Node, state: &State) -> Result<(), Fault> {
        let (declared, [fill, stroke]) = (self.styles.of(node), state.look.inks(&mut self.servers));
        // A line has no area to fill.
        let inks = [fill.filter(|_| node.tag_name().name() != "line"), stroke];
        let length = |name: &str| {
            let styled = declared.certain().find(|own| matches!(own.property, Property::Geometry(own) if own == name));
            match styled.filter(|_| has_styled_geometry(node)).map(|own| &own.value) {
                Some(&Value::Length(length)) => state.lengths.resolve(name, length).map(Some),
                Some(_) => Ok(None),
                None => state.lengths.get(node, name),
            }
        };
        let open = if inks[0].is_some() { Closure::Filled } else { Closure::Open };
        let pen = inks[1].and_then(|_| state.lengths.resolve("stroke-width", state.look.stroke_width).ok());
        // A stroke that does not scale is as thin as the screen makes it.
        let pen = pen.filter(|_| plain(node, "vector-effect") != Some("non-scaling-stroke")).unwrap_or(0.0);
        let mut pieces = Vec::new();
        for piece in shapes::pieces(node, length, open, self.xml.line(node))? {
            if piece.segments.is_empty() {
                continue;
            }
            let piece = Piece { pen, names: state.names.clone(), ..piece }.transformed(state.map);
            match showing(&self.viewports, &piece, &mut self.found.painted)? {
                Showing::Nothing => {
                    self.found.painted.spend(piece.segments.len())?;
                    self.omit(Omission::OutsideViewport, 1, node, state);
                    continue;
                }
                Showing::Part => self.omit(Omission::CutByViewport, 1, node, state),
                Showing::Whole => {}
            }
            pieces.push(piece);
        }
        if state.look.has_markers() && !has_styled_geometry(node) {
            self.omit(Omission::Markers, 1, node, state);
        }
        let is_painted = inks != [None; 2];
        if is_painted {
            self.found.background.watch(node, &pieces, inks, self.picked.names(node));
        }
        let pile = if is_painted { &mut self.found.painted } else { &mut self.found.unpainted };
        pieces.into_iter().try_for_each(|piece| pile.push(piece))
    }
}

/// Whether it is a shape whose lengths a style may set. The other shapes are those that take markers.
fn has_styled_geometry(node: Node) -> bool {
    ["rect", "circle", "ellipse"].contains(&node.tag_name().name())
}

fn own_transform(declared: &Declared) -> Result<Affine, Fault> {
    let Some(Value::Map(map)) = declared.get(Property::Transform) else { return Ok(Affine::IDENTITY) };
    let map = (**map).clone()?;
    let pivot = declared.certain().find_map(|own| match (own.property, &own.value) {
        (Property::Pivot(name), Value::Flag(true)) => Some(name),
        _ => None,
    });
    // The pivot makes no difference to a plain shift.
    match pivot.filter(|_| map.with_translation(Vec2::ZERO) != Affine::IDENTITY) {
        Some(name) => Err(Fault::new(format!("`{name}` is not supported; save the drawing as plain SVG"))),
        None => Ok(map),
    }
}
