//! The problem as the solver sees it: centred on its bodies, and with the incident waves' travel taken out.

use std::sync::OnceLock;

use num_complex::Complex64;
use tdmas_geom::{Curve, Vec2};
use tdmas_kernels::laplace::{Medium, Part, PlaneWave, PointSource, Reflector, Targets};
use tdmas_model::{LIGHT_SPEED, Material, Scenario, Source, Waveform};
use tdmas_synthesis::Drive;

use crate::sources::survey::{Stretch, Surroundings};
use crate::{Settings, shelter};

/// The incident waves of all cases.
pub(crate) enum Lights {
    PlaneWaves(Vec<PlaneWave>),
    LineCurrents(Vec<PointSource>),
}

/// What all frequencies and layouts of one run share.
pub(crate) struct Setup {
    /// About [`Self::origin`].
    pub(crate) scenario: Scenario,
    /// Those of its walls and bodies.
    pub(crate) curves: Vec<Curve>,
    /// The domain of each region, and the region of each case's source.
    pub(crate) domains: Vec<usize>,
    pub(crate) homes: Vec<usize>,
    /// In the caller's coordinates.
    pub(crate) origin: Vec2,
    /// Of unit amplitude, which keeps every spectrum in range.
    pub(crate) drive: Drive,
    pub(crate) longest_outline: f64,
    /// The shortest path of any incident wave to any body.
    pub(crate) inbound: f64,
    pub(crate) lights: Lights,
    stretches: OnceLock<Vec<Stretch>>,
}

impl Setup {
    /// `sources` are in the caller's coordinates, and all of one kind.
    pub(crate) fn new(original: &Scenario, sources: &[Source]) -> Self {
        let origin = original.bounds().map_or(Vec2::ZERO, |bounds| bounds.center().to_vec2());
        let scenario = original.centered_on(origin);
        let (mut waves, mut lines) = (Vec::new(), Vec::new());
        for source in sources {
            match *source {
                Source::PlaneWave { direction } => waves.push(PlaneWave { direction, path: direction.dot(origin) }),
                Source::LineCurrent { position } => lines.push(PointSource::monopole(position - origin)),
            }
        }
        let curves: Vec<Curve> = scenario.curves().collect();
        let paths = curves.iter().flat_map(|curve| {
            let by_wave = waves.iter().map(|wave| wave.path + curve.least_along(wave.direction));
            by_wave.chain(lines.iter().map(|line| curve.nearest(line.position).signed_distance))
        });
        let inbound = paths.reduce(f64::min).unwrap_or(0.0);
        let longest_outline = curves.iter().map(Curve::length).fold(0.0, f64::max);
        let mut drive = Drive::new(Waveform { amplitude: 1.0, ..original.waveform.clone() });
        if !lines.is_empty() {
            // A line current's field is C s W K₀, and starts as √t after a kink.
            (drive.of_rate, drive.onset) = (Some(Source::line_factor(scenario.polarization)), 0.5);
        }
        let lights = if lines.is_empty() { Lights::PlaneWaves(waves) } else { Lights::LineCurrents(lines) };
        let (domains, homes) =
            (shelter::domains(original), sources.iter().map(|&source| original.walls.region_of(source)).collect());
        Self {
            scenario,
            curves,
            domains,
            homes,
            origin,
            drive,
            longest_outline,
            inbound,
            lights,
            stretches: OnceLock::new(),
        }
    }

    /// The same with the band that the `settings` ask for.
    pub(crate) fn with_band_of(mut self, settings: &Settings) -> Self {
        self.drive.least_top = std::f64::consts::TAU * settings.least_band;
        self
    }

    /// The same for outputs that have all passed walls with this diffusion time.
    pub(crate) fn behind(mut self, diffusion: f64) -> Self {
        self.drive.diffusion = diffusion;
        self
    }

    /// The same for real `frequencies` in Hz, in place of the pulse.
    pub(crate) fn at_frequencies(self, frequencies: &[f64]) -> Self {
        let extreme = |pick: fn(f64, f64) -> f64| frequencies.iter().copied().reduce(pick).unwrap_or(1.0);
        let band = [f64::min, f64::max].map(|pick| std::f64::consts::TAU * extreme(pick) / LIGHT_SPEED);
        Self { domains: tdmas_panels::Boundaries::domains(&self.scenario, band), ..self }
    }

    /// The domain that holds a point about the origin.
    pub(crate) fn domain_at(&self, point: Vec2) -> usize {
        self.domains[self.scenario.walls.region_at(point)]
    }

    /// The length of all outlines together.
    pub(crate) fn perimeter(&self) -> f64 {
        self.curves.iter().map(Curve::length).sum()
    }

    /// How much room the outlines leave for sources. The survey takes long if they have many corners.
    pub(crate) fn stretches(&self) -> &[Stretch] {
        self.stretches.get_or_init(|| {
            let surroundings = Surroundings {
                contours: self.scenario.bodies.iter().map(|body| (&body.contour, body.contour.bounds())).collect(),
                ground: self.scenario.ground.map(|ground| ground.plane),
                line_currents: self.line_currents(),
            };
            surroundings.survey()
        })
    }

    pub(crate) fn line_currents(&self) -> Vec<Vec2> {
        match &self.lights {
            Lights::PlaneWaves(_) => Vec::new(),
            Lights::LineCurrents(lines) => lines.iter().map(|line| line.position).collect(),
        }
    }

    /// z by the bodies' own models, at places that are given by their body and their curvature.
    pub(crate) fn impedances(&self, places: impl Iterator<Item = (usize, f64)>, s: Complex64) -> Vec<Complex64> {
        let mut last = None;
        let at = places.map(|(body, curvature)| {
            let material = &self.scenario.bodies[body].material;
            let curvature = if material.depends_on_curvature() { curvature } else { 0.0 };
            match last {
                Some((same, bend, z)) if same == body && f64::abs(bend - curvature) <= 1e-14 * curvature.abs() => z,
                _ => last.insert((body, curvature, material.impedance(s, curvature, self.scenario.polarization))).2,
            }
        });
        at.collect()
    }

    pub(crate) fn cases(&self) -> usize {
        match &self.lights {
            Lights::PlaneWaves(waves) => waves.len(),
            Lights::LineCurrents(lines) => lines.len(),
        }
    }

    /// The diagonal of a box around the bodies and their images in the ground.
    pub(crate) fn diameter(&self) -> f64 {
        let Some(bounds) = self.scenario.bounds() else { return 0.0 };
        let height = self.scenario.ground.map_or(0.0, |ground| ground.plane.height(Vec2::ZERO));
        bounds.width().hypot(bounds.height()) + 2.0 * height
    }

    fn has_line_current(&self) -> bool {
        matches!(self.lights, Lights::LineCurrents(_))
    }

    pub(crate) fn has_lossy_ground(&self) -> bool {
        self.scenario.ground.is_some_and(|ground| ground.material != Material::Perfect)
    }

    /// Space at the frequency `s`, with the ground's integral to this relative `accuracy`.
    pub(crate) fn medium(&self, s: Complex64, accuracy: f64) -> Medium {
        let polarization = self.scenario.polarization;
        let ground = self.scenario.ground.map(|ground| Reflector {
            plane: ground.plane,
            polarization,
            impedance: ground.material.impedance(s, 0.0, polarization),
            inverse_index_squared: Complex64::ZERO,
            accuracy: accuracy.max(1e-15),
        });
        Medium { wavenumber: s / LIGHT_SPEED, ground }
    }

    /// The field with no bodies, for a unit drive, of some cases: one column for each.
    pub(crate) fn incident(
        &self,
        medium: &Medium,
        cases: std::ops::Range<usize>,
        targets: &Targets,
        shift: f64,
        part: Part,
    ) -> Vec<Complex64> {
        match &self.lights {
            Lights::PlaneWaves(waves) => medium.plane_waves(&waves[cases], targets, shift, part),
            Lights::LineCurrents(lines) => medium.point_sources(&lines[cases], targets, shift, part),
        }
    }

    /// A generous guess at the strongest scattered field at `distance` from the bodies, over the largest drive.
    pub(crate) fn strongest_echo(&self, distance: f64) -> f64 {
        let rate = std::f64::consts::TAU * self.drive.waveform.max_frequency(0.3);
        let (wavenumber, diameter) = (rate / LIGHT_SPEED, self.diameter());
        let inward = if self.has_line_current() { (0.1 + wavenumber * self.inbound).recip() } else { 1.0 };
        // A flat face keeps its echo together out to k D².
        let outward =
            if diameter > 0.0 { diameter * (1.0 + wavenumber * diameter) / distance.max(diameter) } else { 1.0 };
        (inward * outward.min(1.0)).sqrt()
    }
}
