//! SVG's lengths, viewports and transforms.

use kurbo::{Affine, Rect, Size, Vec2};
use roxmltree::Node;
use svgtypes::{AspectRatio, Length, LengthUnit, Transform, ViewBox};

use super::xml::plain;
use crate::{Fault, quote};

/// CSS fixes the pixel at 1/96 inch.
pub(super) const PIXEL: f64 = 0.0254 / 96.0;

/// Reads lengths in user units. A percentage is of the viewport.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lengths {
    pub(super) viewport: Option<Size>,
}

pub(super) fn attribute(node: Node, name: &str) -> Result<Option<Length>, Fault> {
    let text = plain(node, name).map(str::trim).filter(|text| !["", "auto"].contains(text));
    text.map(|text| text.parse().map_err(|error| damaged(name, error))).transpose()
}

/// Pixels to the unit, unless that depends on the viewport or the font.
pub(super) fn pixels(unit: LengthUnit) -> Option<f64> {
    match unit {
        LengthUnit::None | LengthUnit::Px => Some(1.0),
        LengthUnit::In => Some(96.0),
        LengthUnit::Cm => Some(96.0 / 2.54),
        LengthUnit::Mm => Some(96.0 / 25.4),
        LengthUnit::Pt => Some(96.0 / 72.0),
        LengthUnit::Pc => Some(16.0),
        LengthUnit::Em | LengthUnit::Ex | LengthUnit::Percent => None,
    }
}

impl Lengths {
    pub(super) fn get(&self, node: Node, name: &str) -> Result<Option<f64>, Fault> {
        attribute(node, name)?.map(|length| self.resolve(name, length)).transpose()
    }

    /// The `length` of the attribute or property with this name.
    pub(super) fn resolve(&self, name: &str, Length { number, unit }: Length) -> Result<f64, Fault> {
        let whole = self.viewport.filter(|_| unit == LengthUnit::Percent).map(|size| match name {
            "r" | "stroke-width" => size.to_vec2().length() / std::f64::consts::SQRT_2,
            _ if name.contains('x') || name == "width" => size.width,
            _ => size.height,
        });
        match pixels(unit).or(whole.map(|whole| whole / 100.0)) {
            Some(factor) => Ok(number * factor),
            None => Err(Fault::new(format!("`{name}` depends on a font or a window; give it as a plain number"))),
        }
    }

    pub(super) fn or_zero(&self, node: Node, name: &str) -> Result<f64, Fault> {
        Ok(self.get(node, name)?.unwrap_or(0.0))
    }
}

pub(super) fn view_box(node: Node) -> Result<Option<Rect>, Fault> {
    let parse = |text: &str| match text.trim().parse() {
        Ok(ViewBox { x, y, w, h }) => Ok(Rect::new(x, y, x + w, y + h)),
        Err(_) => Err(Fault::new(format!("`viewBox` is `{}`; give x, y and a positive width and height", quote(text)))),
    };
    node.attribute("viewBox").map(parse).transpose()
}

/// The map from a `view` to a viewport of this `size`, as the node's `preserveAspectRatio` asks.
pub(super) fn fitting(node: Node, view: Rect, size: Size) -> Affine {
    let AspectRatio { align, slice, .. } =
        node.attribute("preserveAspectRatio").and_then(|text| text.parse().ok()).unwrap_or_default();
    let (across, down) = (size.width / view.width(), size.height / view.height());
    let uniform = if slice { across.max(down) } else { across.min(down) };
    use svgtypes::Align::*;
    let scale = if align == None { Vec2::new(across, down) } else { Vec2::new(uniform, uniform) };
    let share = |low: bool, high: bool| 0.5 + 0.5 * (f64::from(high) - f64::from(low));
    let x = share(matches!(align, XMinYMin | XMinYMid | XMinYMax), matches!(align, XMaxYMin | XMaxYMid | XMaxYMax));
    let y = share(matches!(align, XMinYMin | XMidYMin | XMaxYMin), matches!(align, XMinYMax | XMidYMax | XMaxYMax));
    let spare = Vec2::new(x * (size.width - scale.x * view.width()), y * (size.height - scale.y * view.height()));
    Affine::translate(spare) * Affine::scale_non_uniform(scale.x, scale.y) * Affine::translate(-view.origin().to_vec2())
}

/// A list of transforms, as an attribute or as CSS writes it.
pub(super) fn transform(text: &str) -> Result<Affine, Fault> {
    if text.trim() == "none" {
        return Ok(Affine::IDENTITY);
    }
    if text.contains('%') {
        return Err(Fault::new("a `transform` in percent is not read; give it in plain numbers"));
    }
    let bare = text.replace("px", "").replace("deg", "");
    let Transform { a, b, c, d, e, f } = bare.parse().map_err(|error| damaged("transform", error))?;
    Ok(Affine::new([a, b, c, d, e, f]))
}

/// The fault of an attribute that does not parse.
pub(super) fn damaged(attribute: &str, error: svgtypes::Error) -> Fault {
    let problem = quote(&error.to_string());
    Fault::new(format!("`{attribute}` is damaged ({problem}); correct it, or export the drawing again"))
}
