//! Vacuum, with or without a half plane in it.

use num_complex::Complex64;
use tdmas_geom::Vec2;

use super::free_space;
use super::ground::Reflector;
use super::lanes::{self, ComplexLanes, dispatched};
use super::targets::{LANES, PointSource, Targets};

/// u = exp(−k (d·r + `path`)).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PlaneWave {
    /// d, the unit vector along which it travels.
    pub direction: Vec2,
    /// How far it has come when it passes the origin.
    pub path: f64,
}

/// Which part of a field is wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// What comes directly, and what the ground reflects.
    Whole,
    /// Only what the ground reflects.
    Reflected,
}

/// The space that waves travel in, at one frequency.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Medium {
    /// k, not zero.
    pub wavenumber: Complex64,
    /// The half plane. Sources lie above it, and targets above it or on it.
    pub ground: Option<Reflector>,
}

impl Medium {
    /// The field of each source at each target, times e^(k `shift`).
    ///
    /// A `shift` near the least distance takes the travel time out, and keeps a far field from underflowing.
    pub fn point_sources(&self, sources: &[PointSource], targets: &Targets, shift: f64, part: Part) -> Vec<Complex64> {
        let mut matrix = match part {
            Part::Whole => free_space::field(self.wavenumber, sources, targets, shift),
            Part::Reflected => vec![Complex64::ZERO; sources.len() * targets.count()],
        };
        if let Some(ground) = &self.ground {
            let images = images(ground, sources);
            for (entry, image) in matrix.iter_mut().zip(free_space::field(self.wavenumber, &images, targets, shift)) {
                *entry += image * ground.image_sign();
            }
            ground.add_excess(self.wavenumber, &images, targets, shift, &mut matrix);
        }
        matrix
    }

    /// What the ground's finite conductivity adds to the field of the sources and of their images in a perfect one.
    pub fn beyond_images(&self, sources: &[PointSource], targets: &Targets, shift: f64) -> Vec<Complex64> {
        let mut matrix = vec![Complex64::ZERO; sources.len() * targets.count()];
        if let Some(ground) = &self.ground {
            ground.add_excess(self.wavenumber, &images(ground, sources), targets, shift, &mut matrix);
        }
        matrix
    }

    /// The field of each wave at each target, times e^(k `shift`).
    pub fn plane_waves(&self, waves: &[PlaneWave], targets: &Targets, shift: f64, part: Part) -> Vec<Complex64> {
        let mut matrix = vec![Complex64::ZERO; waves.len() * targets.count()];
        for (wave, column) in waves.iter().zip(matrix.chunks_mut(targets.count().max(1))) {
            let PlaneWave { direction, path } = *wave;
            if part == Part::Whole {
                add_wave(self.wavenumber, PlaneWave { direction, path: path - shift }, Complex64::ONE, targets, column);
            }
            if let Some(ground) = &self.ground {
                let reflected = PlaneWave {
                    direction: ground.plane.mirror_direction(direction),
                    path: path - shift + direction.dot(ground.plane.mirror(Vec2::ZERO)),
                };
                let strength = ground.coefficient(-direction.dot(ground.plane.normal()));
                add_wave(self.wavenumber, reflected, strength, targets, column);
            }
        }
        matrix
    }
}

fn images(ground: &Reflector, sources: &[PointSource]) -> Vec<PointSource> {
    let mirrored = |source: &PointSource| PointSource {
        position: ground.plane.mirror(source.position),
        axis: ground.plane.mirror_direction(source.axis),
        ..*source
    };
    sources.iter().map(mirrored).collect()
}

dispatched!(
    fn add_wave(k: Complex64, wave: PlaneWave, strength: Complex64, targets: &Targets, column: &mut [Complex64]) = add_wave_body
);

#[inline(always)]
fn add_wave_body<const FUSED: bool>(
    wavenumber: Complex64,
    wave: PlaneWave,
    strength: Complex64,
    targets: &Targets,
    column: &mut [Complex64],
) {
    let mut entries = ComplexLanes::ZERO;
    for (bundle, rows) in targets.bundles.iter().zip(column.chunks_mut(LANES)) {
        for lane in 0..LANES {
            let target = bundle.get(lane);
            let value = strength * lanes::exp::<FUSED>(-wavenumber * (wave.direction.dot(target.position) + wave.path));
            entries.set(lane, value * (target.of_value - target.of_slope * wave.direction.dot(target.direction)));
        }
        entries.add_to(rows);
    }
}

#[cfg(test)]
mod tests {
    use tdmas_geom::HalfPlane;
    use tdmas_model::Polarization;

    use super::*;
    use crate::laplace::Target;

    /// The direct field breaks the ground's condition, and only the right reflection mends it.
    #[test]
    fn fields_meet_the_impedance_condition_on_the_ground() {
        let mut random = fastrand::Rng::with_seed(8);
        let plane = HalfPlane::new(0.3, Vec2::new(0.2, -0.1));
        for trial in 0..400 {
            let mut decade = |from: f64, to: f64| 10f64.powf(from + (to - from) * random.f64());
            let wavenumber = Complex64::new(decade(-3.0, 0.0), decade(-3.0, 2.5));
            let impedance = Complex64::from_polar(decade(-5.0, 1.0), wavenumber.arg() / 2.0 * decade(-0.3, 0.0));
            let (polarization, of_value, of_slope) = match trial % 2 {
                0 => (Polarization::Tm, Complex64::ONE, -impedance),
                _ => (Polarization::Te, -impedance, Complex64::ONE),
            };
            let accuracy = decade(-11.0, -4.0);
            let ground = Reflector { plane, polarization, impedance, inverse_index_squared: Complex64::ZERO, accuracy };
            let on_ground = |x: f64| Target {
                position: plane.to_world(Vec2::new(x, 0.0)),
                direction: plane.normal(),
                of_value,
                of_slope,
            };
            let targets: Targets = [0.0, 0.05, -0.7, 6.0].into_iter().map(on_ground).collect();
            let position = plane.to_world(Vec2::new(0.0, decade(-3.0, 0.0)));
            let source = PointSource { position, axis: Vec2::from_angle(1.0), dipole: wavenumber / (9.0 + wavenumber) };
            let wave = PlaneWave { direction: Vec2::from_angle(0.3 - 3.0 * decade(-2.0, 0.0)), path: 0.4 };
            let [direct, whole] = [None, Some(ground)].map(|ground| {
                let medium = Medium { wavenumber, ground };
                let waves = medium.plane_waves(&[wave], &targets, 0.2, Part::Whole);
                [medium.point_sources(&[source], &targets, 0.2, Part::Whole), waves]
            });
            for (direct, whole) in direct.iter().zip(&whole) {
                let largest = |values: &[Complex64]| values.iter().map(|value| value.norm()).sum::<f64>();
                assert!(largest(whole) < 10.0 * accuracy * largest(direct), "trial {trial}: {ground:?} {wavenumber}");
            }
        }
    }
}
