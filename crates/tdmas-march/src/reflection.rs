//! A plane wave's reflection from the half plane. It is known, and the sources supply only the rest.

use tdmas_geom::Vec2;
use tdmas_kernels::transient::{Derivative, FilterDesign};
use tdmas_model::{Ground, LIGHT_SPEED, Material, Polarization, Problem, Source, Waveform};

use crate::band::Band;
use crate::scheme::half_band;
use crate::signal::{Convolver, STENCIL, interpolate};

/// Samples of the reflected pulse in each Nyquist step.
const OVERSAMPLING: f64 = 8.0;

/// The reflected wave: a perfect conductor's, plus a sampled correction for the impedance.
///
/// With θ the angle of incidence, Fresnel's coefficient is −1 + 2z cos θ/(1 + z cos θ) in TM and 1 − 2z/(cos θ + z) in TE.
pub(crate) struct Reflection {
    ground: Ground,
    incoming: Vec2,
    waveform: Waveform,
    sign: f64,
    start: f64,
    step: f64,
    correction: Vec<f64>,
}

impl Reflection {
    /// Whether the problem has one.
    pub(crate) fn applies(problem: &Problem) -> bool {
        problem.ground.is_some() && matches!(problem.source, Source::PlaneWave { .. })
    }

    /// The samples needed to know the wave at `points` until `latest`.
    pub(crate) fn samples(problem: &Problem, band: &Band, points: impl Iterator<Item = Vec2>, latest: f64) -> f64 {
        let Some(ground) = problem.ground.filter(|g| g.material != Material::Perfect && Self::applies(problem)) else {
            return 0.0;
        };
        let delays = points.map(|point| problem.source.delay_at(ground.plane.mirror(point)));
        let span = latest - delays.fold(f64::INFINITY, f64::min) - band.onset;
        (span * OVERSAMPLING / band.nyquist_step()).max(0.0).ceil() + 4.0 * STENCIL as f64
    }

    /// The reflection, if the problem has one, with `count` from [`Self::samples`].
    pub(crate) fn new(problem: &Problem, band: &Band, count: usize) -> Option<Self> {
        let (Some(ground), Source::PlaneWave { direction }) = (problem.ground, problem.source) else { return None };
        let (polarization, cosine) = (problem.polarization, -direction.dot(ground.plane.normal()));
        let step = band.nyquist_step() / OVERSAMPLING;
        let start = band.onset - STENCIL as f64 * step;
        let mut correction = Vec::new();
        if count > 0 {
            let filter = FilterDesign::new(Derivative::Exact, &half_band(), step, count).filter(|s| {
                let z = ground.material.impedance(s, 0.0, polarization);
                match polarization {
                    Polarization::Tm => 2.0 * z * cosine / (1.0 + z * cosine),
                    Polarization::Te => -2.0 * z / (cosine + z),
                }
            });
            let convolver = Convolver::new(filter.taps.len());
            let pulse = (0..filter.taps.len()).map(|i| problem.waveform.value(start + i as f64 * step));
            let spectra = [convolver.spectrum(pulse), convolver.spectrum(filter.taps)];
            correction = convolver.convolve(&spectra[0], &spectra[1])[filter.advance..][..count].to_vec();
        }
        let sign = if polarization == Polarization::Tm { -1.0 } else { 1.0 };
        Some(Self { ground, incoming: direction, waveform: problem.waveform.clone(), sign, start, step, correction })
    }

    /// The unit vector along which the reflected wave travels. Its v is −u times this.
    pub(crate) fn heading(&self) -> Vec2 {
        self.ground.plane.mirror_direction(self.incoming)
    }

    /// Its u.
    pub(crate) fn at(&self, point: Vec2, time: f64) -> f64 {
        let retarded = time - self.incoming.dot(self.ground.plane.mirror(point)) / LIGHT_SPEED;
        self.sign * self.waveform.value(retarded) + interpolate(&self.correction, (retarded - self.start) / self.step)
    }
}
