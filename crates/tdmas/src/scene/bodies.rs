//! From the entries of `bodies` to walls, and to contours and a ground that do not overlap.

use std::sync::Arc;

use tdmas_geom::{Contour, Curve, HalfPlane, Rect, ShapeError, Vec2};
use tdmas_import::{ContourOptions, Remarks, read_contours, read_curves};
use tdmas_model::{Body, Ground, Wall};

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
    Formula(Curve),
    /// Its curves, and what the reader had to say.
    File(Arc<DataFile<(Vec<Curve>, Remarks)>>),
}

impl Outline {
    pub(super) fn curves(&self) -> &[Curve] {
        match self {
            Self::HalfPlane => &[],
            Self::Formula(contour) => std::slice::from_ref(contour),
            Self::File(file) => &file.contents.0,
        }
    }

    /// The outline of the shape found at `key`. A file is read for all its curves if they are to be walls.
    pub(super) fn new(shape: &Shape, is_wall: bool, key: &str) -> Result<Self, Error> {
        let key = format!("{key}.{}", shape.key());
        let explained = |error: ShapeError| match error {
            ShapeError::Parameter { name, .. } => Error::input(error.to_string()).at(format!("{key}.{name}")),
            ShapeError::CornerRadius { .. } => Error::input(error.to_string()).at(format!("{key}.corner_radius")),
            _ => Error::input(error.to_string()).at(&key),
        };
        let contour = match *shape {
            Shape::Polyline { ref vertices } => {
                return Curve::polyline(&points(vertices)).map(Self::Formula).map_err(explained);
            }
            Shape::Arc { radius, from_deg, to_deg } => {
                return Curve::arc(radius, from_deg.to_radians(), to_deg.to_radians())
                    .map(Self::Formula)
                    .map_err(explained);
            }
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
                let file = DataFile::read(path, &key, |name, bytes| match is_wall {
                    true => read_curves(name, bytes, &options).map(|file| (file.curves, file.remarks)),
                    false => read_contours(name, bytes, &options)
                        .map(|file| (file.contours.into_iter().map(Curve::from).collect(), file.remarks)),
                })?;
                return Ok(Self::File(Arc::new(file)));
            }
        };
        contour.map(|contour| Self::Formula(contour.into())).map_err(explained)
    }
}

/// Where in the scene a body comes from.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Label {
    /// Its place in `bodies`.
    pub(crate) entry: usize,
    /// Which loop or curve it is, from 1, if its file has several.
    file_loop: Option<usize>,
    is_wall: bool,
}

impl Label {
    pub(crate) fn key(self) -> String {
        format!("bodies[{}]", self.entry)
    }

    pub(crate) fn name(self) -> String {
        let kind = if self.is_wall { "curve" } else { "loop" };
        self.file_loop.map_or(self.key(), |number| format!("{} ({kind} {number})", self.key()))
    }
}

/// The bodies in their places, each with its label.
pub(super) struct Placed {
    pub(super) bodies: Vec<Body>,
    pub(super) ground: Option<Ground>,
    /// For the bodies in order, and then for the ground.
    pub(super) labels: Vec<Label>,
    pub(super) walls: Vec<Wall>,
    pub(super) wall_labels: Vec<Label>,
}

/// How far the lowest point of a curve is above a plane.
pub(super) fn least_height(curve: &Curve, plane: HalfPlane) -> f64 {
    curve.least_along(plane.normal()) + plane.height(Vec2::ZERO)
}

impl Placed {
    pub(super) fn new(entries: &[spec::Body], outlines: &[Outline]) -> Result<Self, Error> {
        let (mut bodies, mut labels, mut ground) = (Vec::new(), Vec::new(), None::<(Ground, Label)>);
        let (mut walls, mut wall_labels) = (Vec::new(), Vec::new());
        for (entry, (body, outline)) in entries.iter().zip(outlines).enumerate() {
            let &spec::Body { shape: _, material, thickness, rotation_deg, center } = body;
            let (rotation, center, label) = (
                rotation_deg.to_radians(),
                point(center),
                Label { entry, file_loop: None, is_wall: thickness.is_some() },
            );
            if matches!(outline, Outline::HalfPlane) {
                if thickness.is_some() {
                    let message = "a half plane is solid; remove this key, or draw a long `polyline` for a flat wall";
                    return Err(Error::input(message).at(format!("{}.thickness", label.key())));
                }
                let (plane, material) =
                    (HalfPlane::new(rotation, center), materials::of_solid(material, &label.key())?);
                if let Some((_, first)) = ground.replace((Ground { plane, material }, label)) {
                    let message = format!("a scene can have one half plane, and {} is one already", first.key());
                    return Err(Error::input(message).at(label.key()));
                }
            }
            let curves = outline.curves();
            for (index, curve) in curves.iter().map(|curve| curve.placed(rotation, center)).enumerate() {
                let label = Label { file_loop: (curves.len() > 1).then_some(index + 1), ..label };
                match (thickness, curve.contour()) {
                    (Some(thickness), _) => {
                        walls.push(Wall::new(curve, materials::of_wall(material, thickness, &label.key())?, thickness));
                        wall_labels.push(label);
                    }
                    (None, Some(contour)) => {
                        bodies.push(Body {
                            contour: contour.clone(),
                            material: materials::of_solid(material, &label.key())?,
                        });
                        labels.push(label);
                    }
                    (None, None) => {
                        let message = "an open curve has no inside, so it can only be a wall; give the body a `thickness`, \
                                       such as \"1 mm\", or 0 for a film or a perfect sheet";
                        return Err(Error::input(message).at(label.key()));
                    }
                }
            }
            if bodies.len() + walls.len() > MAX_BODIES {
                let message =
                    format!("this makes {} bodies, beyond the limit of {MAX_BODIES}", bodies.len() + walls.len());
                return Err(Error::input(message).at(label.key()));
            }
        }
        labels.extend(ground.map(|(_, label)| label));
        let placed = Self { bodies, ground: ground.map(|(ground, _)| ground), labels, walls, wall_labels };
        placed.require_disjoint()?;
        Ok(placed)
    }

    fn require_disjoint(&self) -> Result<(), Error> {
        let boxes: Vec<Rect> = self.bodies.iter().map(|body| body.contour.bounds()).collect();
        for (index, (Body { contour, .. }, label)) in self.bodies.iter().zip(&self.labels).enumerate() {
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
        }
        let of_bodies = self.bodies.iter().map(|body| Curve::from(body.contour.clone())).zip(&self.labels);
        let of_walls = self.walls.iter().map(|wall| wall.curve.clone()).zip(&self.wall_labels);
        of_bodies.chain(of_walls).try_for_each(|(curve, label)| self.require_well_placed(&curve, *label))
    }

    fn require_well_placed(&self, curve: &Curve, label: Label) -> Result<(), Error> {
        if curve.length() < 1e-9 * curve.jet(0.0).position.length() {
            let message = "the body is too small for its distance from the origin to be told from a point in \
                           double precision; check the units";
            return Err(Error::input(message).at(label.key()));
        }
        let Some(Ground { plane, .. }) = self.ground else { return Ok(()) };
        if least_height(curve, plane) > TOUCHING * curve.length() {
            return Ok(());
        }
        let lowest = curve.outline().into_iter().min_by(|a, b| plane.height(*a).total_cmp(&plane.height(*b)));
        Err(Error::input(format!(
            "{} overlaps or touches the half plane {} at {}; raise it clear of the surface with `center`, \
             since buried and resting bodies cannot be solved",
            label.name(),
            self.labels[self.bodies.len()].name(),
            place(lowest.unwrap_or_default())
        ))
        .at(label.key()))
    }
}
