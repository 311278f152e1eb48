//! An SVG drawing's page and its unit.

use kurbo::{Affine, Rect, Size};
use roxmltree::Node;
use svgtypes::{Length, LengthUnit};

use super::css::{Declared, Property, Value};
use super::length::{self, PIXEL};
use crate::contours::drawing::Unit;
use crate::{Fault, with_prefix};

/// What the outermost element says about the drawing's size.
pub(super) struct Page {
    pub(super) view: Option<Rect>,
    /// From user units with y downward to square units with y upward. The origin stays where it is.
    pub(super) map: Affine,
    pub(super) unit: Unit,
}

impl Page {
    /// A real size in the root's `style` overrules its attributes. One in pixels or percent only fits it into a web page.
    pub(super) fn of(root: Node, style: &Declared) -> Result<Self, Fault> {
        let is_real = |side: &Length| {
            length::pixels(side.unit).is_some() && !matches!(side.unit, LengthUnit::None | LengthUnit::Px)
        };
        let side = |name: &'static str| match style.get(Property::Geometry(name)) {
            Some(Value::Length(side)) if is_real(side) => Ok(Some(*side)),
            _ => length::attribute(root, name),
        };
        let sides = [side("width")?, side("height")?];
        let is_physical = sides.iter().flatten().any(is_real);
        let [width, height] =
            sides.map(|side| side.and_then(|side| Some(side.number * length::pixels(side.unit)?)).filter(|&n| n > 0.0));
        let view = length::view_box(root)?;
        let size = view.and_then(|view| match (width, height) {
            (Some(width), Some(height)) => Some(Size::new(width, height)),
            (Some(width), None) => Some(view.size() * (width / view.width())),
            (None, Some(height)) => Some(view.size() * (height / view.height())),
            (None, None) => None,
        });
        let [across, _, _, down, ..] =
            view.zip(size).map_or(Affine::IDENTITY, |(view, size)| length::fitting(root, view, size)).as_coeffs();
        // Fourteen digits, so that a millimetre is exactly 0.001 after its way through pixels.
        let metres = format!("{:.13e}", across * PIXEL).parse().unwrap_or(PIXEL);
        let unit = if is_physical {
            Unit::Stated { name: with_prefix(metres, "m"), metres }
        } else {
            Unit::Assumed { name: "pixels of 1/96 inch", metres }
        };
        let view = view.or(width.zip(height).map(|(width, height)| Rect::new(0.0, 0.0, width, height)));
        Ok(Self { view, map: Affine::scale_non_uniform(1.0, -down / across), unit })
    }

    /// The page in the coordinates of the pieces.
    pub(super) fn bounds(&self) -> Option<Rect> {
        self.view.map(|view| self.map.transform_rect_bbox(view))
    }
}
