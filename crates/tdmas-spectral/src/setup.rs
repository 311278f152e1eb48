//! The problem as the solver sees it: centred on its bodies, surveyed, and with the incident waves' travel taken out.

use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_kernels::laplace::{Medium, Part, PlaneWave, PointSource, Reflector, Targets};
use tdmas_model::{LIGHT_SPEED, Material, Problem, Source, Waveform};

use crate::survey::{Stretch, Surroundings};

/// The incident waves of all cases.
enum Lights {
    PlaneWaves(Vec<PlaneWave>),
    LineCurrents(Vec<PointSource>),
}

/// What all frequencies and layouts of one run share.
pub(crate) struct Setup {
    /// The bodies and the ground, about [`Self::origin`]. Its source, probes and times are not used.
    pub(crate) problem: Problem,
    /// In the caller's coordinates.
    pub(crate) origin: Vec2,
    pub(crate) waveform: Waveform,
    pub(crate) stretches: Vec<Stretch>,
    pub(crate) longest_outline: f64,
    /// The shortest path of any incident wave to any body.
    pub(crate) inbound: f64,
    lights: Lights,
}

impl Setup {
    /// `sources` are in the caller's coordinates, and all of one kind.
    pub(crate) fn new(original: &Problem, sources: &[Source]) -> Self {
        let origin = original.bounds().map_or(Vec2::ZERO, |bounds| bounds.center().to_vec2());
        let problem = original.centered_on(origin);
        let (mut waves, mut lines) = (Vec::new(), Vec::new());
        for source in sources {
            match *source {
                Source::PlaneWave { direction } => waves.push(PlaneWave { direction, path: direction.dot(origin) }),
                Source::LineCurrent { position } => lines.push(PointSource::monopole(position - origin)),
            }
        }
        let paths = problem.bodies.iter().flat_map(|body| {
            let by_wave = waves.iter().map(|wave| wave.path + body.contour.least_along(wave.direction));
            by_wave.chain(lines.iter().map(|line| body.contour.nearest(line.position).signed_distance))
        });
        let inbound = paths.reduce(f64::min).unwrap_or(0.0);
        let longest_outline = problem.bodies.iter().map(|body| body.contour.length()).fold(0.0, f64::max);
        let surroundings = Surroundings {
            contours: problem.bodies.iter().map(|body| (&body.contour, body.contour.bounds())).collect(),
            ground: problem.ground.map(|ground| ground.plane),
            line_currents: lines.iter().map(|line| line.position).collect(),
        };
        let stretches = surroundings.survey();
        let lights = if lines.is_empty() { Lights::PlaneWaves(waves) } else { Lights::LineCurrents(lines) };
        // A unit amplitude keeps every spectrum in range.
        let waveform = Waveform { amplitude: 1.0, ..original.waveform.clone() };
        Self { problem, origin, waveform, stretches, longest_outline, inbound, lights }
    }

    pub(crate) fn cases(&self) -> usize {
        match &self.lights {
            Lights::PlaneWaves(waves) => waves.len(),
            Lights::LineCurrents(lines) => lines.len(),
        }
    }

    /// The diagonal of a box around the bodies and their images in the ground.
    pub(crate) fn diameter(&self) -> f64 {
        let Some(bounds) = self.problem.bounds() else { return 0.0 };
        let height = self.problem.ground.map_or(0.0, |ground| ground.plane.height(Vec2::ZERO));
        bounds.width().hypot(bounds.height()) + 2.0 * height
    }

    pub(crate) fn has_line_current(&self) -> bool {
        matches!(self.lights, Lights::LineCurrents(_))
    }

    pub(crate) fn has_lossy_ground(&self) -> bool {
        self.problem.ground.is_some_and(|ground| ground.material != Material::Perfect)
    }

    /// Space at the frequency `s`, with the ground's integral as accurate as a layout of this level.
    pub(crate) fn medium(&self, s: Complex64, level: f64) -> Medium {
        let polarization = self.problem.polarization;
        let ground = self.problem.ground.map(|ground| Reflector {
            plane: ground.plane,
            polarization,
            impedance: ground.material.impedance(s, 0.0, polarization),
            inverse_index_squared: Complex64::ZERO,
            accuracy: (-1.5 * level - 3.0).exp().max(1e-15),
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

    /// What multiplies the waveform's spectrum to give the drive: 1 for a plane wave, and C s for a line current.
    pub(crate) fn drive_factor(&self, s: Complex64) -> Complex64 {
        if self.has_line_current() { s * Source::line_factor(self.problem.polarization) } else { Complex64::ONE }
    }

    /// A generous guess at the strongest scattered field at `distance` from the bodies.
    pub(crate) fn strongest_echo(&self, distance: f64) -> f64 {
        let rate = std::f64::consts::TAU * self.waveform.max_frequency(0.3);
        let (wavenumber, diameter) = (rate / LIGHT_SPEED, self.diameter());
        let inward = if self.has_line_current() { (0.1 + wavenumber * self.inbound).recip() } else { 1.0 };
        // A flat face keeps its echo together out to k D².
        let outward =
            if diameter > 0.0 { diameter * (1.0 + wavenumber * diameter) / distance.max(diameter) } else { 1.0 };
        self.waveform.peak() * self.drive_factor(rate.into()).norm() * (inward * outward.min(1.0)).sqrt()
    }
}
