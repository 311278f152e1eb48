//! The source and the probes, held against the bodies.

use tdmas_geom::Vec2;
use tdmas_import::with_prefix;
use tdmas_model::{LIGHT_SPEED, Source};

use super::bodies::Label;
use super::values::{place, point};
use super::waveform::BAND_EDGE;
use crate::Error;
use crate::format::spec;
use crate::study::Study;

/// As shares of a body's size: a probe no deeper than the first is on the surface, and one deeper than the second is
/// inside. Between them, its digits decide.
const SURFACE_DEPTHS: [f64; 2] = [1e-5, 2e-3];
/// Points nearer than this share of the shortest wavelength, or of a body's size, coincide.
pub(crate) const COINCIDENT: f64 = 1e-9;

pub(crate) fn plane_wave(direction_deg: f64) -> Source {
    Source::PlaneWave { direction: Vec2::from_angle(direction_deg.to_radians()) }
}

pub(super) fn source(source: spec::Source) -> Source {
    match source {
        spec::Source::PlaneWave { direction_deg } => plane_wave(direction_deg),
        spec::Source::LineCurrent { position } => Source::LineCurrent { position: point(position) },
    }
}

/// The surface nearest to a point.
pub(super) struct Surface {
    /// Of the body among the problem's, with the ground last.
    pub(super) index: usize,
    /// Negative inside.
    pub(super) distance: f64,
    position: Vec2,
    /// The body's size, or the shortest wavelength for the ground.
    size: f64,
}

/// The bodies of a scene, against which a source and probes are checked.
pub(crate) struct Surroundings<'a> {
    problem: &'a Study,
    labels: &'a [Label],
    wall_labels: &'a [Label],
    pub(crate) wavelength: f64,
}

impl<'a> Surroundings<'a> {
    pub(crate) fn new(problem: &'a Study, labels: &'a [Label], wall_labels: &'a [Label]) -> Self {
        Self { problem, labels, wall_labels, wavelength: LIGHT_SPEED / problem.waveform.max_frequency(BAND_EDGE) }
    }

    pub(super) fn surfaces(&self, point: Vec2) -> impl Iterator<Item = Surface> {
        let bodies = self.problem.bodies.iter().enumerate().map(move |(index, body)| {
            let (nearest, size) = (body.contour.nearest(point), body.contour.length() / std::f64::consts::PI);
            Surface { index, distance: nearest.signed_distance, position: nearest.position, size }
        });
        bodies.chain(self.problem.ground.map(|ground| {
            let distance = ground.plane.height(point);
            let position = point - ground.plane.normal() * distance;
            Surface { index: self.problem.bodies.len(), distance, position, size: self.wavelength }
        }))
    }

    fn nearest(&self, point: Vec2) -> Option<Surface> {
        self.surfaces(point).min_by(|a, b| a.distance.total_cmp(&b.distance))
    }

    /// The wall that a point is on, if any, and the normal there.
    fn wall_under(&self, point: Vec2) -> Option<(Label, Vec2)> {
        self.problem.walls.list().iter().zip(self.wall_labels).find_map(|(wall, &label)| {
            let nearest = wall.curve.nearest(point);
            let reach = COINCIDENT * wall.curve.length();
            (nearest.signed_distance <= reach)
                .then(|| (label, wall.curve.jet(nearest.parameter).normal() * (1e6 * reach)))
        })
    }

    /// Refuses `what` if it is on a wall.
    fn require_off_walls(&self, what: &str, point: Vec2, key: &str) -> Result<(), Error> {
        let Some((label, aside)) = self.wall_under(point) else { return Ok(()) };
        Err(Error::input(format!(
            "the {what} at {} is on the wall {}, whose two faces have different fields; move it to one side, such as to {} \
             or {}",
            place(point),
            label.name(),
            place(point + aside),
            place(point - aside)
        ))
        .at(key))
    }

    /// Whether a point is inside a body by more than rounding.
    pub(crate) fn hides(&self, point: Vec2) -> bool {
        self.surfaces(point).any(|surface| surface.distance < -COINCIDENT * surface.size)
    }

    pub(crate) fn check_source(&self, source: &Source) -> Result<(), Error> {
        if let Source::LineCurrent { position } = *source {
            self.require_off_walls("line current", position, "source.line_current.position")?;
        }
        match (*source, self.problem.ground) {
            (Source::PlaneWave { direction }, Some(ground)) if !(direction.dot(ground.plane.normal()) < -1e-9) => {
                let down = (-ground.plane.normal()).atan2().to_degrees();
                let angle = |degrees: f64| (degrees * 1e6).round() / 1e6 + 0.0;
                Err(Error::input(format!(
                    "a wave that travels at {}° runs along the half plane or comes out of it. The angle is the way \
                     that the wave travels: use one between {}° and {}°, with {}° for normal incidence",
                    angle(direction.atan2().to_degrees()),
                    angle(down - 90.0),
                    angle(down + 90.0),
                    angle(down)
                ))
                .at("source.plane_wave.direction_deg"))
            }
            (Source::PlaneWave { .. }, _) => Ok(()),
            (Source::LineCurrent { position }, _) => match self.nearest(position) {
                Some(surface) if !(surface.distance > COINCIDENT * surface.size) => Err(Error::input(format!(
                    "the line current at {} is {} {}; move it outside, past the surface at {}",
                    place(position),
                    if surface.distance < -COINCIDENT * surface.size { "inside" } else { "on the surface of" },
                    self.labels[surface.index].name(),
                    place(surface.position)
                ))
                .at("source.line_current.position")),
                _ => Ok(()),
            },
        }
    }

    /// Checks the probes, and moves onto the surface those that only rounded digits put inside. Returns a note if any was.
    pub(crate) fn settle_probes(&self, source: &Source, probes: &mut [Vec2]) -> Result<Option<String>, Error> {
        let mut moved: Vec<(usize, f64)> = Vec::new();
        for (index, probe) in probes.iter_mut().enumerate() {
            let fault = |message: String| Error::input(message).at(format!("probes[{index}]"));
            if let Some(surface) = self.nearest(*probe).filter(|surface| surface.distance < 0.0) {
                let [least, most] = SURFACE_DEPTHS.map(|share| share * surface.size);
                if -surface.distance
                    > rounding(*probe, (surface.position - *probe) / -surface.distance).clamp(least, most)
                {
                    return Err(fault(format!(
                        "the probe at {} is {} inside {}; move it outside, or onto the surface at {}",
                        place(*probe),
                        with_prefix(-surface.distance, "m"),
                        self.labels[surface.index].name(),
                        place(surface.position)
                    )));
                }
                moved.extend((-surface.distance > COINCIDENT * surface.size).then_some((index, -surface.distance)));
                *probe = surface.position;
            }
            self.require_off_walls("probe", *probe, &format!("probes[{index}]"))?;
            if self.is_on_source(source, *probe) {
                return Err(fault(format!(
                    "the probe at {} is on the line current, where the incident field is infinite; move it a little \
                     aside, such as by {}, which barely changes the echo",
                    place(*probe),
                    with_prefix(10.0_f64.powf((self.wavelength / 100.0).log10().floor()), "m")
                )));
            }
        }
        let depth = with_prefix(moved.iter().map(|&(_, depth)| depth).fold(0.0, f64::max), "m");
        Ok(moved.first().map(|&(first, _)| match moved.len() - 1 {
            0 => {
                format!("probes[{first}] is {depth} inside a body, within its rounding, and was moved onto the surface")
            }
            more => format!(
                "probes[{first}] and {more} more are up to {depth} inside a body, within their rounding, and were \
                 moved onto the surface"
            ),
        }))
    }

    /// Whether the field has a value at a point: it is not in a body, on a wall or on the line current.
    pub(crate) fn is_clear(&self, source: &Source, point: Vec2) -> bool {
        !self.hides(point) && self.wall_under(point).is_none() && !self.is_on_source(source, point)
    }

    fn is_on_source(&self, source: &Source, point: Vec2) -> bool {
        matches!(*source, Source::LineCurrent { position } if (point - position).length() <= COINCIDENT * self.wavelength)
    }
}

/// How far rounding to the digits that a point is written with can have moved it along `normal`.
fn rounding(point: Vec2, normal: Vec2) -> f64 {
    // The power of ten of a number's last digit. Zero tells nothing of how many were kept.
    let last_place = |value: f64| {
        let text = format!("{:e}", value.abs());
        let (digits, exponent) = text.split_once('e').filter(|_| value != 0.0)?;
        Some(exponent.parse::<i32>().ok()? - digits.len().saturating_sub(2) as i32)
    };
    let half_units = [point.x, point.y].map(|value| last_place(value).map_or(0.0, |place| 0.5 * 10.0_f64.powi(place)));
    half_units[0] * normal.x.abs() + half_units[1] * normal.y.abs()
}
