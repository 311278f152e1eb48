//! The CSS properties that bear on what a drawing shows, and their values.

use std::rc::Rc;

use kurbo::Affine;
use svgtypes::{Color, Length, LengthUnit, PaintFallback};

use crate::Fault;
use crate::contours::svg::length;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::contours::svg) enum Property {
    Display,
    Visibility,
    Opacity,
    Color,
    Fill,
    FillOpacity,
    Stroke,
    StrokeOpacity,
    StrokeWidth,
    StopColor,
    StopOpacity,
    /// At the start, the middle or the end of a path.
    Marker(usize),
    Overflow,
    Transform,
    /// `transform-origin` or `transform-box`.
    Pivot(&'static str),
    /// A clipping path, a mask or a filter.
    Effect(&'static str),
    /// A length of a rectangle, a circle or an ellipse.
    Geometry(&'static str),
    /// It can move, hide or show an element, and is not evaluated.
    Unsupported(&'static str),
}

#[derive(Debug, Clone, PartialEq)]
pub(in crate::contours::svg) enum Value {
    Inherit,
    Initial,
    /// Whether it is displayed, visible, not transparent, not clipped, or has the effect.
    Flag(bool),
    Paint(Paint),
    Length(Length),
    Map(Rc<Result<Affine, Fault>>),
    /// It may be valid, as `var(--ink)` is, but cannot be evaluated.
    Unknown,
}

#[derive(Debug, Clone, PartialEq)]
pub(in crate::contours::svg) enum Paint {
    None,
    Color(Color),
    CurrentColor,
    /// The id of a gradient or a pattern, and whether there is a paint to fall back on.
    Server(Rc<str>, bool),
}

impl Property {
    /// The properties that a name in lower case sets.
    pub(super) fn named(name: &str) -> impl Iterator<Item = Self> + use<> {
        let among = |names: &[&'static str]| names.iter().copied().find(|&known| known == name);
        let single = match name {
            "display" => Some(Self::Display),
            "visibility" => Some(Self::Visibility),
            "opacity" => Some(Self::Opacity),
            "color" => Some(Self::Color),
            "fill" => Some(Self::Fill),
            "fill-opacity" => Some(Self::FillOpacity),
            "stroke" => Some(Self::Stroke),
            "stroke-opacity" => Some(Self::StrokeOpacity),
            "stroke-width" => Some(Self::StrokeWidth),
            "stop-color" => Some(Self::StopColor),
            "stop-opacity" => Some(Self::StopOpacity),
            "marker-start" => Some(Self::Marker(0)),
            "marker-mid" => Some(Self::Marker(1)),
            "marker-end" => Some(Self::Marker(2)),
            "overflow" => Some(Self::Overflow),
            "transform" => Some(Self::Transform),
            _ => (among(&["transform-origin", "transform-box"]).map(Self::Pivot))
                .or_else(|| among(&["clip-path", "mask", "mask-image", "filter"]).map(Self::Effect))
                .or_else(|| among(&["x", "y", "width", "height", "cx", "cy", "r", "rx", "ry"]).map(Self::Geometry))
                .or_else(|| among(&["d", "translate", "rotate", "scale", "offset-path"]).map(Self::Unsupported))
                .or_else(|| among(&["all", "animation", "animation-name"]).map(Self::Unsupported)),
        };
        single.into_iter().chain((0..if name == "marker" { 3 } else { 0 }).map(Self::Marker))
    }

    /// Whether an attribute of its name is a style, and not part of the element's geometry.
    pub(super) fn is_presentational(self) -> bool {
        !matches!(self, Self::Geometry(_) | Self::Unsupported(_))
    }

    fn is_inherited(self) -> bool {
        use Property::*;
        matches!(self, Visibility | Color | Fill | FillOpacity | Stroke | StrokeOpacity | StrokeWidth | Marker(_))
    }

    /// `None` if the text is no value of this property, so that the declaration is to be ignored.
    pub(super) fn value(self, text: &str) -> Option<Value> {
        let (text, lower) = (text.trim(), text.trim().to_ascii_lowercase());
        let flag = |yes: &[&str], no: &[&str]| {
            let is_among = |words: &[&str]| words.contains(&lower.as_str());
            (is_among(yes) || is_among(no)).then(|| Value::Flag(is_among(yes)))
        };
        let known = match (self, lower.as_str()) {
            (_, "") => None,
            (Self::Unsupported("all"), _) | (_, "revert-layer") => Some(Value::Unknown),
            (Self::Transform | Self::Geometry(_), "inherit") => Some(Value::Unknown),
            (_, "inherit") | (Self::Color, "currentcolor") => Some(Value::Inherit),
            (_, "unset" | "revert") if self.is_inherited() => Some(Value::Inherit),
            (_, "initial" | "unset" | "revert") => Some(Value::Initial),
            (Self::Display, "none") => Some(Value::Flag(false)),
            (Self::Display, _) => is_display(&lower).then_some(Value::Flag(true)),
            (Self::Visibility, _) => flag(&["visible"], &["hidden", "collapse"]),
            (Self::Overflow, _) => flag(&["visible", "auto"], &["hidden", "scroll", "clip"]),
            (Self::Opacity | Self::FillOpacity | Self::StrokeOpacity | Self::StopOpacity, _) => {
                share(&lower).map(|share| Value::Flag(share > 0.0))
            }
            (Self::Color | Self::Fill | Self::Stroke | Self::StopColor, _) => paint(text, &lower).map(Value::Paint),
            (Self::StrokeWidth, _) => {
                lower.parse().ok().filter(|width: &Length| width.number >= 0.0).map(Value::Length)
            }
            (Self::Geometry(_), _) => lower.parse().ok().map(Value::Length),
            (Self::Transform, _) => Some(Value::Map(Rc::new(length::transform(text)))),
            (Self::Pivot(_), _) => {
                let is_zero = |word: &str| word.trim_end_matches("px").parse() == Ok(0.0);
                Some(Value::Flag(lower != "view-box" && !lower.split_whitespace().all(is_zero)))
            }
            (Self::Unsupported(_), "none") => Some(Value::Initial),
            (Self::Unsupported(_), _) => Some(Value::Unknown),
            (Self::Marker(_) | Self::Effect(_), _) => Some(Value::Flag(lower != "none")),
        };
        known.or_else(|| lower.contains('(').then_some(Value::Unknown))
    }
}

fn is_display(text: &str) -> bool {
    const STARTS: [&str; 12] = [
        "inline",
        "block",
        "flex",
        "grid",
        "table",
        "flow",
        "list-item",
        "contents",
        "run-in",
        "compact",
        "marker",
        "ruby",
    ];
    STARTS.iter().any(|start| text.starts_with(start))
}

/// A number or a percentage.
fn share(text: &str) -> Option<f64> {
    let Length { number, unit } = text.trim().parse().ok()?;
    matches!(unit, LengthUnit::None | LengthUnit::Percent).then_some(number)
}

fn paint(text: &str, lower: &str) -> Option<Paint> {
    if lower == "currentcolor" {
        return Some(Paint::CurrentColor);
    }
    // Every colour function ends in its alpha after a slash, also those that are not known here.
    let alpha = lower.strip_suffix(')').and_then(|inner| share(inner.rsplit_once('/')?.1));
    let is_link = lower.starts_with("url(");
    match svgtypes::Paint::from_str(if is_link { text } else { lower }) {
        Ok(svgtypes::Paint::None | svgtypes::Paint::ContextFill | svgtypes::Paint::ContextStroke) => Some(Paint::None),
        Ok(svgtypes::Paint::Color(color)) => Some(Paint::Color(color)),
        Ok(svgtypes::Paint::FuncIRI(id, fallback)) => {
            Some(Paint::Server(id.into(), fallback.is_some_and(|paint| paint != PaintFallback::None)))
        }
        _ if is_link => None,
        _ => {
            let last = || lower.strip_suffix("%)").filter(|inner| inner.matches(',').count() == 3)?.rsplit(',').next();
            let alpha = alpha.or_else(|| share(last()?))?;
            Some(Paint::Color(Color::new_rgba(0, 0, 0, if alpha > 0.0 { 255 } else { 0 })))
        }
    }
}
