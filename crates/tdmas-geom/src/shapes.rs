//! The constructors of [`Contour`]. Each checks its parameters, and centres the shape on the origin.

use kurbo::Vec2;

use crate::error::{require, require_length};
use crate::formula::Formula;
use crate::path::Path;
use crate::{Contour, Segment, ShapeError, polygon, spline};

fn lengths(name: &'static str, x: f64, y: f64) -> Result<Vec2, ShapeError> {
    require_length(name, x)?;
    require_length(name, y)?;
    let aspect = x.max(y) / x.min(y);
    require(name, x.min(y), aspect <= 1e6, "at least a millionth of the other length")?;
    Ok(Vec2::new(x, y))
}

impl Contour {
    /// A circle.
    pub fn circle(radius: f64) -> Result<Self, ShapeError> {
        require_length("radius", radius)?;
        Self::ellipse(radius, radius)
    }

    /// (a cos φ, b sin φ).
    pub fn ellipse(a: f64, b: f64) -> Result<Self, ShapeError> {
        Ok(Self::new(Formula::Ellipse { semi_axes: lengths("semi_axes", a, b)? }))
    }

    /// |x/a|ⁿ + |y/b|ⁿ = 1, with φ the polar angle of (x/a, y/b).
    pub fn superellipse(a: f64, b: f64, exponent: f64) -> Result<Self, ShapeError> {
        let semi_axes = lengths("semi_axes", a, b)?;
        require("exponent", exponent, (1.0..=1000.0).contains(&exponent), "from 1 (a rhombus) to 1000")?;
        if exponent == 1.0 {
            return Self::polygon(&[(a, 0.0), (0.0, b), (-a, 0.0), (0.0, -b)].map(Vec2::from), 0.0);
        }
        Ok(Self::new(if exponent == 2.0 {
            Formula::Ellipse { semi_axes }
        } else {
            Formula::Superellipse { semi_axes, exponent }
        }))
    }

    /// R (cos φ + b cos 2φ, sin φ − b sin 2φ).
    pub fn rounded_triangle(radius: f64, bulge: f64) -> Result<Self, ShapeError> {
        require_length("radius", radius)?;
        require("bulge", bulge, bulge.abs() < 0.5, "between -0.5 and 0.5, beyond which the outline crosses itself")?;
        Ok(Self::new(Formula::RoundedTriangle { radius, bulge }))
    }

    /// (a cos φ, b sin φ) / (1 + p cos 2φ + q), with p = `cos2` and q = `offset`.
    pub fn inverted_ellipse(a: f64, b: f64, cos2: f64, offset: f64) -> Result<Self, ShapeError> {
        let scale = lengths("scale", a, b)?;
        require("offset", offset, (-0.999..=1000.0).contains(&offset), "from -0.999 to 1000")?;
        let bounded = cos2.abs() <= 0.999 * (1.0 + offset);
        require("cos2", cos2, bounded, "smaller in size than 1 + offset, or the outline runs to infinity")?;
        Ok(Self::new(Formula::InvertedEllipse { scale, cos2, offset }))
    }

    /// A polygon in either orientation. A positive `corner_radius` rounds every corner.
    pub fn polygon(vertices: &[Vec2], corner_radius: f64) -> Result<Self, ShapeError> {
        require("corner_radius", corner_radius, corner_radius >= 0.0, "zero or a positive length")?;
        Self::path(&polygon::segments(&polygon::distinct_loop(vertices)?, corner_radius)?)
    }

    /// A rectangle with its sides along the axes.
    pub fn rectangle(width: f64, height: f64, corner_radius: f64) -> Result<Self, ShapeError> {
        let Vec2 { x, y } = lengths("size", width, height)? / 2.0;
        Self::polygon(&[(x, -y), (x, y), (-x, y), (-x, -y)].map(Vec2::from), corner_radius)
    }

    /// The closed cubic spline through `points`, whose curvature is continuous.
    pub fn spline(points: &[Vec2]) -> Result<Self, ShapeError> {
        Self::path(&spline::segments(&polygon::distinct_loop(points)?))
    }

    /// A closed chain of segments, in either orientation. Segments of no length are dropped.
    pub fn path(segments: &[Segment]) -> Result<Self, ShapeError> {
        let contour = Self::new(Formula::Path(Path::new(segments)?));
        match contour.self_crossing() {
            Some(place) => Err(ShapeError::SelfCrossing(place)),
            None => Ok(contour),
        }
    }
}
