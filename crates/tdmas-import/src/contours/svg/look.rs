//! How an element is painted: its own style, on top of what it inherits.

use std::collections::HashMap;

use roxmltree::{Node, NodeId};
use svgtypes::{Color, Length};

use super::css::{Declaration, Declared, Paint, Property, Styles, Value};
use super::xml::link;

/// The longest chain of gradients that take their stops from one another.
const LONGEST_CHAIN: usize = 8;

#[derive(Clone)]
pub(super) struct Look {
    /// Unless both hold, the element is hidden with all that is in it.
    is_displayed: bool,
    has_opacity: bool,
    /// What is in it may differ.
    pub(super) is_visible: bool,
    color: Paint,
    /// Of the fill and of the stroke, as is the next.
    paints: [Paint; 2],
    have_opacity: [bool; 2],
    pub(super) stroke_width: Length,
    markers: [bool; 3],
}

/// What a fill or a stroke leaves on the page.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Ink {
    Color(Color),
    /// A gradient or a pattern.
    Varied,
}

impl Default for Look {
    fn default() -> Self {
        let black = Paint::Color(Color::black());
        Self {
            is_displayed: true,
            has_opacity: true,
            is_visible: true,
            color: black.clone(),
            paints: [black, Paint::None],
            have_opacity: [true; 2],
            stroke_width: Length::new_number(1.0),
            markers: [false; 3],
        }
    }
}

impl Look {
    /// The look of a child with these declarations.
    pub(super) fn child(&self, declared: &Declared) -> Self {
        let mut look = Self { is_displayed: true, has_opacity: true, ..self.clone() };
        declared.certain().for_each(|declaration| look.set(declaration, self));
        // A paint that cannot be evaluated is far more often a colour than none.
        let paints = declared.doubtful().filter(|doubt| matches!(doubt.property, Property::Fill | Property::Stroke));
        paints.filter(|doubt| doubt.value == Value::Unknown).for_each(|declaration| look.set(declaration, self));
        look
    }

    fn set(&mut self, Declaration { property, value, .. }: &Declaration, parent: &Self) {
        let fallback = if *value == Value::Inherit { parent } else { &Self::default() };
        let flag = |fallback: bool| if let Value::Flag(flag) = value { *flag } else { fallback };
        let paint = |fallback: &Paint| match value {
            Value::Paint(paint) => paint.clone(),
            Value::Unknown => Paint::Color(Color::black()),
            _ => fallback.clone(),
        };
        let side = usize::from(matches!(property, Property::Stroke | Property::StrokeOpacity));
        match *property {
            Property::Display => self.is_displayed = flag(true),
            Property::Opacity => self.has_opacity = flag(true),
            Property::Visibility => self.is_visible = flag(fallback.is_visible),
            Property::Color => self.color = paint(&fallback.color),
            Property::Fill | Property::Stroke => self.paints[side] = paint(&fallback.paints[side]),
            Property::FillOpacity | Property::StrokeOpacity => {
                self.have_opacity[side] = flag(fallback.have_opacity[side])
            }
            Property::StrokeWidth => {
                self.stroke_width = if let Value::Length(width) = value { *width } else { fallback.stroke_width };
            }
            Property::Marker(place) => self.markers[place] = flag(fallback.markers[place]),
            _ => {}
        }
    }

    pub(super) fn is_rendered(&self) -> bool {
        self.is_displayed && self.has_opacity
    }

    pub(super) fn has_markers(&self) -> bool {
        self.markers.contains(&true)
    }

    /// Whether a doubtful declaration would hide, show or move anything if it applied to this child of `parent`.
    pub(super) fn depends_on(&self, doubt: &Declaration, parent: &Self) -> bool {
        let switches = |look: &Self| {
            let is_blank = |paint: &Paint| matches!(paint, Paint::None | Paint::Color(Color { alpha: 0, .. }));
            let uses_color = look.paints.contains(&Paint::CurrentColor);
            let blanks = (look.paints.each_ref().map(is_blank), uses_color && is_blank(&look.color));
            (look.is_rendered(), look.is_visible, blanks, look.have_opacity, look.stroke_width.number > 0.0)
        };
        let mut other = self.clone();
        other.set(doubt, parent);
        match doubt.property {
            Property::Marker(_) | Property::StopColor | Property::StopOpacity => false,
            Property::Transform | Property::Pivot(_) | Property::Effect(_) | Property::Geometry(_) => true,
            _ => doubt.value == Value::Unknown || switches(&other) != switches(self),
        }
    }

    /// What the fill and the stroke leave on the page.
    pub(super) fn inks(&self, servers: &mut Servers) -> [Option<Ink>; 2] {
        [0, 1].map(|side| {
            let paint = if self.paints[side] == Paint::CurrentColor { &self.color } else { &self.paints[side] };
            match paint {
                _ if !self.have_opacity[side] || side == 1 && self.stroke_width.number == 0.0 => None,
                Paint::Color(color) => (color.alpha > 0).then_some(Ink::Color(*color)),
                Paint::Server(id, has_fallback) => servers.paints(id).unwrap_or(*has_fallback).then_some(Ink::Varied),
                Paint::None | Paint::CurrentColor => None,
            }
        })
    }
}

/// The gradients and patterns of a drawing.
pub(super) struct Servers<'a, 'input> {
    by_id: &'a HashMap<&'a str, Node<'a, 'input>>,
    styles: &'a Styles,
    /// For each gradient met so far, whether any of its own stops shows, if it has stops.
    stops: HashMap<NodeId, Option<bool>>,
}

impl<'a, 'input> Servers<'a, 'input> {
    pub(super) fn new(by_id: &'a HashMap<&'a str, Node<'a, 'input>>, styles: &'a Styles) -> Self {
        Self { by_id, styles, stops: HashMap::new() }
    }

    /// Whether the server with this id paints anything, if there is one.
    fn paints(&mut self, id: &str) -> Option<bool> {
        let mut node = *self.by_id.get(id)?;
        if !node.tag_name().name().ends_with("Gradient") {
            return Some(true);
        }
        let shows = |stop: Node| {
            let declared = self.styles.of(stop);
            declared.get(Property::StopOpacity) != Some(&Value::Flag(false))
                && !matches!(
                    declared.get(Property::StopColor),
                    Some(Value::Paint(Paint::Color(Color { alpha: 0, .. })))
                )
        };
        for _ in 0..LONGEST_CHAIN {
            let stops = node.children().filter(|child| child.tag_name().name() == "stop");
            if let Some(any) = *self.stops.entry(node.id()).or_insert_with(|| stops.map(shows).reduce(|a, b| a || b)) {
                return Some(any);
            }
            match link(node).strip_prefix('#').and_then(|id| self.by_id.get(id)) {
                Some(&next) => node = next,
                None => return Some(false),
            }
        }
        Some(true)
    }
}
