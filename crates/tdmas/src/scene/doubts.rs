//! Reasons to doubt a valid scene: an impedance condition that does not apply, and units that look slipped.

use std::f64::consts::TAU;

use tdmas_geom::{Contour, Curve, Vec2};
use tdmas_import::with_prefix;
use tdmas_model::{EPSILON_0, LIGHT_SPEED, Material, Source};

use super::bodies::least_height;
use super::lighting::Surroundings;
use super::values::{figures, place};
use super::waveform::BAND_EDGE;
use super::{Scene, materials, thinness};
use crate::BodyCheck;
use crate::format::spec::Shape;
use crate::study::Study;

/// The least σ/ωε, at the top of the band, of a good conductor.
const LEAST_LOSS_TANGENT: f64 = 10.0;
/// The largest skin depth, as a share of a body's thickness.
const DEEPEST_SKIN: f64 = 0.1;
/// A line current must be this many skin depths away for its field to vary slowly along the surface.
const NEAREST_SOURCE: f64 = 1.5;
/// Sizes, in wavelengths at the top of the band, outside which a unit has more likely slipped than not.
const PLAUSIBLE_SIZES: [f64; 2] = [1e-4, 300.0];

/// Only so many bodies get a warning of their own.
const MOST_NAMED: usize = 5;

/// The first of many `warnings`, and one that counts the others.
fn first_few(mut warnings: Vec<String>, of_others: impl FnOnce(usize) -> String) -> Vec<String> {
    if warnings.len() > MOST_NAMED + 1 {
        let others = warnings.split_off(MOST_NAMED).len();
        warnings.push(of_others(others));
    }
    warnings
}

/// Twice the area over the perimeter: the radius of a circle, and the thickness of a plate or a shell.
fn thickness(contour: &Contour) -> f64 {
    contour.circle_radius().unwrap_or_else(|| {
        let outline = contour.outline();
        let twice_area: f64 = outline.windows(2).map(|edge| (edge[0] - outline[0]).cross(edge[1] - outline[0])).sum();
        twice_area / contour.length()
    })
}

/// The width and the height.
fn extent(contour: &Curve) -> [f64; 2] {
    [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)].map(|axis| -contour.least_along(-axis) - contour.least_along(axis))
}

/// How well the impedance condition suits one body.
struct Validity {
    figures: String,
    faults: Vec<String>,
}

/// The frequencies in Hz at which the impedance condition is judged.
#[derive(Clone, Copy)]
struct Band {
    /// Where conduction matters least.
    top: f64,
    /// Where the skin is deepest. A pulse may reach down to zero, so for it this is where it is still strong.
    low: f64,
}

fn validity(Band { top, low }: Band, material: Material, contour: Option<&Contour>, source_distance: f64) -> Validity {
    let Material::Conductor(conductor) = material else {
        return Validity { figures: "exact for a perfect conductor".into(), faults: Vec::new() };
    };
    let displacement = TAU * top * EPSILON_0 * conductor.permittivity;
    let (loss_tangent, skin) = (conductor.conductivity / displacement, conductor.skin_depth(low));
    let conduction = format!(
        "the conductivity of {} S/m is {} times ωε ({} S/m) at {}",
        figures(conductor.conductivity),
        figures(loss_tangent),
        figures(displacement),
        with_prefix(top, "Hz")
    );
    let mut depth = format!("the skin depth is {} at {}", with_prefix(skin, "m"), with_prefix(low, "Hz"));
    let mut faults = Vec::new();
    if !(loss_tangent >= LEAST_LOSS_TANGENT) {
        faults.push(format!("{conduction}, the top of the band, and should be at least {LEAST_LOSS_TANGENT} times"));
    }
    if source_distance < NEAREST_SOURCE * skin {
        faults.push(format!(
            "{depth}, and the line current is only {} from the surface",
            with_prefix(source_distance, "m")
        ));
    }
    if let Some(thickness) = contour.map(thickness) {
        depth += &format!(
            ", {} of the body's radius or thickness of {}",
            figures(skin / thickness),
            with_prefix(thickness, "m")
        );
        if !(skin <= DEEPEST_SKIN * thickness) {
            faults.push(format!("{depth}, and should be under {DEEPEST_SKIN} of it"));
        }
    }
    Validity { figures: format!("{conduction}; {depth}"), faults }
}

impl Scene {
    /// Whether any result depends on the waveform, as the echo width does not.
    fn uses_the_pulse(&self) -> bool {
        self.has_pulse && (!self.problem.probes.is_empty() || self.outputs.use_the_pulse())
    }

    /// What the pulse and the outputs at frequencies span together.
    fn band(&self) -> Band {
        let of_pulse = [0.5, BAND_EDGE].map(|level| self.problem.waveform.max_frequency(level));

        let all = of_pulse.into_iter().filter(|_| self.uses_the_pulse()).chain(self.outputs.frequencies());
        Band { top: all.clone().fold(0.0, f64::max), low: all.fold(f64::INFINITY, f64::min) }
    }

    /// For the bounded bodies in order, and then the ground.
    fn validities(&self) -> Vec<Validity> {
        let (problem, band) = (&self.problem, self.band());
        let distances: Vec<f64> = match problem.source {
            Source::LineCurrent { position } => {
                self.surroundings().surfaces(position).map(|near| near.distance).collect()
            }
            Source::PlaneWave { .. } => vec![f64::INFINITY; self.labels.len()],
        };
        let bodies = problem.bodies.iter().map(|body| (body.material, Some(&body.contour)));
        let all = bodies.chain(problem.ground.map(|ground| (ground.material, None)));
        let mut found: Vec<Validity> = all
            .zip(distances)
            .map(|((material, contour), distance)| validity(band, material, contour, distance))
            .collect();
        if let Some((of_ground, fault)) = found.last_mut().zip(self.low_over_ground()) {
            of_ground.faults.push(fault);
        }
        found
    }

    /// Whether a body is within the ground's skin depth at the lowest frequency of an output, which has no model error to tell of
    /// it. The body's current acts as a line current does.
    fn low_over_ground(&self) -> Option<String> {
        let (ground, &lowest) = (self.problem.ground?, self.outputs.at_probes().first()?);
        let Material::Conductor(conductor) = ground.material else { return None };
        let heights = self.problem.curves().into_iter().map(|curve| least_height(&curve, ground.plane));
        let (height, skin) = (heights.reduce(f64::min)?, conductor.skin_depth(lowest));
        (height < NEAREST_SOURCE * skin).then(|| {
            format!(
                "the skin depth is {} at {}, and a body is only {} above the surface, so the outputs at low frequencies may be off \
                 by decibels",
                with_prefix(skin, "m"),
                with_prefix(lowest, "Hz"),
                with_prefix(height, "m")
            )
        })
    }

    pub(crate) fn surroundings(&self) -> Surroundings<'_> {
        Surroundings::new(&self.problem, &self.labels, &self.wall_labels)
    }

    pub(crate) fn impedance_warnings(&self) -> Vec<String> {
        let faulty = self.labels.iter().zip(self.validities()).filter(|(_, validity)| !validity.faults.is_empty());
        let warn = |(label, validity): (&super::Label, Validity)| {
            format!("{}: the surface impedance condition may not apply: {}", label.name(), validity.faults.join("; "))
        };
        first_few(faulty.map(warn).collect(), |others| {
            format!("the surface impedance condition may not apply to {others} more bodies")
        })
    }

    fn thinnesses(&self) -> Vec<thinness::Thinness> {
        let (top, Some(network)) = (self.band().top, self.problem.walls.network()) else { return Vec::new() };
        (0..self.wall_labels.len()).map(|index| thinness::of(&self.problem, network, index, top)).collect()
    }

    pub(crate) fn wall_warnings(&self) -> Vec<String> {
        let of_wall = |(label, thinness): (&super::Label, thinness::Thinness)| {
            let faults = (!thinness.faults.is_empty())
                .then(|| format!("the wall may not be thin enough for its condition: {}", thinness.faults.join("; ")));
            let name = label.name();
            faults.into_iter().chain(thinness.slit).map(move |warning| format!("{name}: {warning}"))
        };
        first_few(self.wall_labels.iter().zip(self.thinnesses()).flat_map(of_wall).collect(), |others| {
            format!("the walls have {others} more warnings like these")
        })
    }

    /// The bodies in the order of the scene.
    pub(crate) fn body_checks(&self) -> Vec<BodyCheck> {
        let check = |(index, validity): (usize, Validity)| {
            let label = self.labels[index];
            let entry = &self.entries[label.entry];
            let curve = self.problem.bodies.get(index).map(|body| Curve::from(body.contour.clone()));
            let shape = describe_shape(&entry.shape, curve.as_ref(), entry.center);
            let description = format!("{shape}; {}", materials::describe(entry.material, false));
            let impedance_applies = validity.faults.is_empty();
            (label.entry, BodyCheck { key: label.name(), description, impedance: validity.figures, impedance_applies })
        };
        let mut checks: Vec<(usize, BodyCheck)> = self.validities().into_iter().enumerate().map(check).collect();
        for ((wall, label), thinness) in self.problem.walls.list().iter().zip(&self.wall_labels).zip(self.thinnesses())
        {
            let (entry, thickness) = (&self.entries[label.entry], with_prefix(wall.thickness, "m"));
            let shape = describe_shape(&entry.shape, Some(&wall.curve), entry.center);
            let description = format!("wall {thickness} thick: {shape}; {}", materials::describe(entry.material, true));
            let impedance_applies = thinness.faults.is_empty();
            checks.push((
                label.entry,
                BodyCheck { key: label.name(), description, impedance: thinness.figures, impedance_applies },
            ));
        }
        checks.sort_by_key(|&(entry, _)| entry);
        checks.into_iter().map(|(_, check)| check).collect()
    }

    /// The largest body's size in words, and in wavelengths, if that is implausible at this frequency.
    fn implausible_size(&self, frequency: f64) -> Option<(String, f64)> {
        let sizes = self.problem.curves().into_iter().map(|curve| extent(&curve).into_iter().fold(0.0, f64::max));
        let (size, label) =
            sizes.zip(self.wall_labels.iter().chain(&self.labels)).max_by(|a, b| a.0.total_cmp(&b.0))?;
        let wavelengths = size * frequency / LIGHT_SPEED;
        let is_plausible = (PLAUSIBLE_SIZES[0]..=PLAUSIBLE_SIZES[1]).contains(&wavelengths);
        (!is_plausible).then(|| (format!("{} is {} across", label.name(), with_prefix(size, "m")), wavelengths))
    }

    /// The size of the largest body, if it is so large that a unit has probably slipped.
    pub(crate) fn oversized_body(&self) -> Option<String> {
        self.implausible_size(self.band().top).filter(|(_, wavelengths)| *wavelengths > 1.0).map(|(size, _)| size)
    }

    /// Sizes and times that are out of all proportion to the pulse or to the echo width's frequencies.
    pub(super) fn slipped_units(&self) -> Vec<String> {
        let Study { waveform, time, probes, .. } = &self.problem;
        let top = waveform.max_frequency(BAND_EDGE).max(waveform.rise_rate().unwrap_or(0.0) / TAU);
        let of_pulse = self.uses_the_pulse().then_some(("the top of the pulse's band", top));
        let of_echo = self.outputs.echo_width.as_ref().map(|request| {
            ("the echo width's highest frequency", request.frequencies.iter().copied().fold(0.0, f64::max))
        });
        // Shielding is asked for down to the lowest frequencies, where any body is tiny.
        let of_spectrum =
            self.outputs.at_probes().pop().filter(|&top| self.implausible_size(top).is_some_and(|size| size.1 > 1.0));
        let of_spectrum = of_spectrum.map(|top| ("the highest frequency of the outputs", top));
        let warn = |(name, frequency): (&str, f64)| {
            let (size, wavelengths) = self.implausible_size(frequency)?;
            Some(format!(
                "{size}, which is {} wavelengths at {name} ({}); check the units, since a bare number is in m, s or Hz",
                figures(wavelengths),
                with_prefix(frequency, "Hz")
            ))
        };
        let mut warnings: Vec<String> =
            of_pulse.into_iter().chain(of_echo).chain(of_spectrum).filter_map(warn).collect();
        let [start, end] = waveform.support(1e-2);
        if !probes.is_empty()
            && !self.json["time"]["step"].is_null()
            && time.count > 1
            && time.step > (end - start).max(self.pace.longest)
        {
            warnings.push(format!(
                "time.step is {}, longer than the whole pulse ({}), so the output can miss the echoes; check the \
                 units, since a bare number is in seconds",
                with_prefix(time.step, "s"),
                with_prefix(end - start, "s")
            ));
        }
        warnings
    }

    /// A hint for a window that holds none of the scattered field's rise.
    pub(crate) fn window_warning(&self, source: &Source, probes: &[Vec2]) -> Option<String> {
        if !self.has_pulse {
            return None;
        }
        let problem = &self.problem.scenario();
        let scatters = !self.problem.is_empty();
        let lag = |&probe| if scatters { problem.echo_delay(source, probe) } else { source.delay_at(probe) };
        let arrival = problem.waveform.support(1e-3)[0] + probes.iter().map(lag).reduce(f64::min)?;
        (arrival >= problem.time.end()).then(|| {
            format!(
                "the time window ends at {}, before {} arrives at any probe at about {}, so {} is zero or nearly so; \
                 raise `time.end`, or leave it out",
                with_prefix(problem.time.end(), "s"),
                if scatters { "an echo" } else { "the pulse" },
                with_prefix(arrival, "s"),
                if scatters { "the scattered field" } else { "the field" },
            )
        })
    }
}

fn describe_shape(shape: &Shape, contour: Option<&Curve>, [x, y]: [f64; 2]) -> String {
    let kind = match shape {
        Shape::File { .. } => "outline from a file".into(),
        shape => shape.key().replace('_', " "),
    };
    let Some(contour) = contour else { return kind };
    if let Some((radius, centre)) =
        contour.contour().and_then(|closed| Some((closed.circle_radius()?, closed.origin())))
    {
        return format!("circle of radius {} at {}", with_prefix(radius, "m"), place(centre));
    }
    let [width, height] = extent(contour).map(|length| with_prefix(length, "m"));
    let corners = match contour.joints().iter().filter(|joint| joint.is_corner()).count() {
        0 => String::new(),
        1 => " with 1 corner".into(),
        count => format!(" with {count} corners"),
    };
    format!("{kind}{corners}, {width} by {height}, at {}", place(Vec2::new(x, y)))
}
