//! The field of the marched amplitudes at any point and time.
//!
//! Each point's travel time is taken out first, so a far probe costs no more than a near one.

use num_complex::Complex64;
use rayon::prelude::*;
use tdmas_geom::Vec2;
use tdmas_kernels::transient::{Pair, Spline, fill_weights};
use tdmas_model::{LIGHT_SPEED, TimeGrid};

use crate::setup::Setup;
use crate::signal::{Convolver, STENCIL, add_product, interpolate};

/// Steps that are marched past the last one that is heard, for the smoothing and the interpolation.
pub(crate) fn margin(spline: Spline) -> usize {
    STENCIL / 2 + 1 + if spline == Spline::Constant { STAIRCASE_ADVANCE.ceil() as usize } else { 0 }
}

/// Turns a staircase into the spline of order 6 that has the same low frequencies: (θ/sin θ)⁵ with θ = ωΔt/2, to sin⁴θ.
/// The ripple that this leaves out carries no information, and differs from point to point.
const STAIRCASE: [f64; 5] = {
    let (first, second) = (5.0 / 24.0, 47.0 / 1152.0);
    let side = -first - 4.0 * second;
    [second, side, 1.0 + 2.0 * first + 6.0 * second, side, second]
};
/// The steps by which that spline starts earlier.
const STAIRCASE_ADVANCE: f64 = 4.5;
/// Sources whose weights are filled together.
const SOURCES_AT_ONCE: usize = 8;

/// The amplitudes, as spectra of the coefficients of splines of order 6.
pub(crate) struct Radiator<'a> {
    pub(crate) setup: &'a Setup,
    pub(crate) convolver: Convolver,
    pub(crate) spectra: Vec<Vec<Complex64>>,
    /// Where the first spline starts.
    origin: f64,
}

impl<'a> Radiator<'a> {
    pub(crate) fn new(setup: &'a Setup, amplitudes: Vec<Vec<f64>>) -> Self {
        let convolver = Convolver::new(setup.steps);
        let staircase = setup.scheme.spline == Spline::Constant;
        let spectrum = |values: Vec<f64>| {
            let smoothed = |i: usize| values[..=i].iter().rev().zip(STAIRCASE).map(|(value, tap)| value * tap).sum();
            if staircase { convolver.spectrum((0..values.len()).map(smoothed)) } else { convolver.spectrum(values) }
        };
        let spectra = amplitudes.into_iter().map(spectrum).collect();
        let origin = setup.start - if staircase { STAIRCASE_ADVANCE * setup.step } else { 0.0 };
        Self { setup, convolver, spectra, origin }
    }

    /// The spectra of the weights of u and of v, for each pair.
    pub(crate) fn kernels(&self, pairs: &[Pair]) -> impl Fn(usize, usize) -> Vec<Complex64> + use<'_, 'a> {
        let count = pairs.len();
        let [mut u, mut v] = [(); 2].map(|()| vec![0.0; count * self.setup.steps]);
        fill_weights(Spline::Quintic, pairs, 0, &mut u, &mut v);
        let weights = [u, v];
        move |pair, field| self.convolver.spectrum(weights[field][pair..].iter().step_by(count).copied())
    }

    /// The value at `time` of a convolution whose weights were advanced by `shift` metres of travel.
    pub(crate) fn value(&self, samples: &[f64], shift: f64, time: f64) -> f64 {
        let position = (time - shift / LIGHT_SPEED - self.origin) / self.setup.step - 1.0;
        interpolate(&samples[..self.setup.steps], position)
    }

    /// u, v_x and v_y at `point`.
    pub(crate) fn trace(&self, point: Vec2, times: &TimeGrid) -> [Vec<f64>; 3] {
        let setup = self.setup;
        let (shift, per_metre) = (setup.shift(point), (LIGHT_SPEED * setup.step).recip());
        let groups = setup.emitters.par_chunks(SOURCES_AT_ONCE).zip(self.spectra.par_chunks(SOURCES_AT_ONCE));
        let partial: Vec<[Vec<Complex64>; 3]> = groups
            .map(|(emitters, spectra)| {
                let pairs = emitters.iter().flat_map(|emitter| {
                    let (offset, lead) = ((point - emitter.position) * per_metre, (emitter.lead + shift) * per_metre);
                    [(1.0, 0.0), (0.0, 1.0)]
                        .map(|along| Pair::new(offset, lead, setup.alpha, emitter.axis, along.into()))
                });
                let kernels = self.kernels(&pairs.collect::<Vec<_>>());
                [(0, 0), (0, 1), (1, 1)].map(|(along, field)| {
                    let mut sum = self.convolver.zero();
                    for (index, spectrum) in spectra.iter().enumerate() {
                        add_product(&mut sum, &kernels(2 * index + along, field), spectrum);
                    }
                    sum
                })
            })
            .collect();
        [0, 1, 2].map(|component| {
            let mut sum = self.convolver.zero();
            for part in &partial {
                sum.iter_mut().zip(&part[component]).for_each(|(sum, term)| *sum += term);
            }
            let samples = self.convolver.signal(sum);
            times.times().map(|time| self.value(&samples, shift, time)).collect()
        })
    }
}
