//! From the entries of `bodies` to contours and a ground that do not overlap.

use std::sync::Arc;

use tdmas_geom::{Contour, HalfPlane, Rect, ShapeError, Vec2};
use tdmas_import::{ContourFile, ContourOptions, read_contours};
use tdmas_model::{Body, Ground};

use super::files::DataFile;
use super::materials;
use super::values::{place, point, points};
use crate::Error;
use crate::format::MAX_BODIES;
use crate::format::spec::{self, Shape};

/// A body this near the ground, as a share of its perimeter, touches it.
const TOUCHING: f64 = 1e-9;

/// An entry's shape in its own frame.
#[derive(Debug, Clone)]
pub(super) enum Outline {
    HalfPlane,
    Formula(Contour),
    File(Arc<DataFile<ContourFile>>),
}

impl Outline {
    fn contours(&self) -> &[Contour] {
        match self {
            Self::HalfPlane => &[],
            Self::Formula(contour) => std::slice::from_ref(contour),
            Self::File(file) => &file.contents.contours,
        }
    }

    /// The outline of the shape found at `key`.
    pub(super) fn new(shape: &Shape, key: &str) -> Result<Self, Error> {
        let key = format!("{key}.{}", shape.key());
        let contour = match *shape {
            Shape::Circle { radius } => Contour::circle(radius),
            Shape::Ellipse { semi_axes: [a, b] } => Contour::ellipse(a, b),
            Shape::Superellipse { semi_axes: [a, b], exponent } => Contour::superellipse(a, b, exponent),
            Shape::RoundedTriangle { radius, bulge } => Contour::rounded_triangle(radius, bulge),
            Shape::InvertedEllipse { scale: [a, b], cos2, offset } => Contour::inverted_ellipse(a, b, cos2, offset),
            Shape::HalfPlane => return Ok(Self::HalfPlane),
            Shape::Polygon { ref vertices, corner_radius } => Contour::polygon(&points(vertices), corner_radius),
            Shape::Rectangle { size: [width, height], corner_radius } => {
                Contour::rectangle(width, height, corner_radius)
            }
            Shape::Spline { points: ref pairs } => Contour::spline(&points(pairs)),
            Shape::File { ref path, scale, corner_angle_deg, ref layers } => {
                let mut options = ContourOptions::default();
                options.scale = scale;
                options.corner_angle = corner_angle_deg;
                options.layers = layers.clone().unwrap_or_default();
                let file = DataFile::read(path, &key, |name, bytes| read_contours(name, bytes, &options))?;
                return Ok(Self::File(Arc::new(file)));
            }
        };
        contour.map(Self::Formula).map_err(|error| match error {
            ShapeError::Parameter { name, .. } => Error::input(error.to_string()).at(format!("{key}.{name}")),
            ShapeError::CornerRadius { .. } => Error::input(error.to_string()).at(format!("{key}.corner_radius")),
            _ => Error::input(error.to_string()).at(key),
        })
    }
}

/// Where in the scene a body comes from.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Label {
    /// Its place in `bodies`.
    pub(crate) entry: usize,
    /// Which loop it is, from 1, if its file has several.
    file_loop: Option<usize>,
}

impl Label {
    pub(crate) fn key(self) -> String {
        format!("bodies[{}]", self.entry)
    }

    pub(crate) fn name(self) -> String {
        self.file_loop.map_or(self.key(), |number| format!("{} (loop {number})", self.key()))
    }
}

/// The bodies in their places, each with its label.
pub(super) struct Placed {
    pub(super) bodies: Vec<Body>,
    pub(super) ground: Option<Ground>,
    /// For the bodies in order, and then for the ground.
    pub(super) labels: Vec<Label>,
}

impl Placed {
    pub(super) fn new(entries: &[spec::Body], outlines: &[Outline]) -> Result<Self, Error> {
        let (mut bodies, mut labels, mut ground) = (Vec::new(), Vec::new(), None::<(Ground, Label)>);
        for (entry, (body, outline)) in entries.iter().zip(outlines).enumerate() {
            let &spec::Body { shape: _, material, rotation_deg, center } = body;
            let (rotation, center) = (rotation_deg.to_radians(), point(center));
            let (material, label) = (materials::material(material), Label { entry, file_loop: None });
            if matches!(outline, Outline::HalfPlane) {
                let plane = HalfPlane::new(rotation, center);
                if let Some((_, first)) = ground.replace((Ground { plane, material }, label)) {
                    let message = format!("a scene can have one half plane, and {} is one already", first.key());
                    return Err(Error::input(message).at(label.key()));
                }
            }
            let contours = outline.contours();
            for (index, contour) in contours.iter().enumerate() {
                bodies.push(Body { contour: contour.placed(rotation, center), material });
                labels.push(Label { file_loop: (contours.len() > 1).then_some(index + 1), ..label });
            }
            if bodies.len() > MAX_BODIES {
                let message = format!("this makes {} bodies, beyond the limit of {MAX_BODIES}", bodies.len());
                return Err(Error::input(message).at(label.key()));
            }
        }
        labels.extend(ground.map(|(_, label)| label));
        let placed = Self { bodies, ground: ground.map(|(ground, _)| ground), labels };
        placed.require_disjoint()?;
        Ok(placed)
    }

    fn require_disjoint(&self) -> Result<(), Error> {
        let boxes: Vec<Rect> = self.bodies.iter().map(|body| body.contour.bounds()).collect();
        for (index, (Body { contour, .. }, label)) in self.bodies.iter().zip(&self.labels).enumerate() {
            if contour.length() < 1e-9 * contour.origin().length() {
                let message = "the body is too small for its distance from the origin to be told from a point in \
                               double precision; check the units";
                return Err(Error::input(message).at(label.key()));
            }
            let near = (0..index).filter(|&other| boxes[other].overlaps(boxes[index]));
            let mut shared = near.filter_map(|other| Some((other, contour.overlap(&self.bodies[other].contour)?)));
            if let Some((other, point)) = shared.next() {
                return Err(Error::input(format!(
                    "{} overlaps or touches {} at {}; move them apart with `center`, or draw them as one outline",
                    label.name(),
                    self.labels[other].name(),
                    place(point)
                ))
                .at(label.key()));
            }
            if let Some(Ground { plane, .. }) = self.ground {
                let height = contour.least_along(plane.normal()) + plane.height(Vec2::ZERO);
                if !(height > TOUCHING * contour.length()) {
                    let lowest =
                        contour.outline().into_iter().min_by(|a, b| plane.height(*a).total_cmp(&plane.height(*b)));
                    return Err(Error::input(format!(
                        "{} overlaps or touches the half plane {} at {}; raise it clear of the surface with `center`, \
                         since buried and resting bodies cannot be solved",
                        label.name(),
                        self.labels[self.bodies.len()].name(),
                        place(lowest.unwrap_or_default())
                    ))
                    .at(label.key()));
                }
            }
        }
        Ok(())
    }
}
