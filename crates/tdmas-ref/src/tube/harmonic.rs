//! Fields and echo widths at one real frequency.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_model::{LIGHT_SPEED, Scenario, Source};

use super::chain::{Chain, Side};
use super::stack::Stack;
use super::sum::Sum;
use crate::bessel::wave_terms;
use crate::incident::direct;
use crate::{Error, Settings};

/// The most terms for the size in wavelengths, which is about a second's work.
const MOST_WAVE_TERMS: f64 = 1e6;

/// s = 2πi f. A real part below rounding error keeps the ratios finite on a zero of Iₙ.
fn laplace_variable(stack: &Stack, frequency: f64) -> Result<Complex64, Error> {
    if !(frequency > 0.0 && wave_terms(TAU * frequency / LIGHT_SPEED * stack.reach) <= MOST_WAVE_TERMS) {
        return Err(Error::NoMethod(format!(
            "the Bessel series needs a positive frequency with ka under {MOST_WAVE_TERMS:e}, not {:e} m and {frequency:e} Hz",
            stack.reach
        )));
    }
    Ok(Complex64::new(1e-20, 1.0) * (TAU * frequency))
}

/// The total u, v_x and v_y at each probe, at `frequency` in Hz, for concentric circular walls or a lone solid circle.
///
/// The source has w = 1: a plane wave is e^(−k d·r), and a line current gives C s K₀(kP). Of the settings,
/// [`Settings::exact`] and [`Settings::limit`] count.
pub fn tube_spectrum(
    scenario: &Scenario,
    source: Source,
    probes: &[Vec2],
    frequency: f64,
    settings: &Settings,
) -> Result<Vec<[Complex64; 3]>, Error> {
    let stack = Stack::new(scenario, settings.exact)?;
    let (sum, s) = (Sum::new(&stack, source, probes)?, laplace_variable(&stack, frequency)?);
    let (k, needed) = (s / LIGHT_SPEED, sum.cost_at(s));
    if !needed.is_within(&settings.limit) {
        return Err(Error::TooLarge { needed, limit: settings.limit, cause: sum.size_at(s) });
    }
    let (strength, to_center) = match source {
        Source::PlaneWave { direction } => (Complex64::ONE, direction.dot(stack.center)),
        Source::LineCurrent { .. } => (s * Source::line_factor(scenario.polarization), 0.0),
    };
    let mut fields = sum.fields(s);
    for ((field, place), &probe) in fields.iter_mut().zip(&sum.probes).zip(probes) {
        let travel = (-k * (sum.path(place) + to_center)).exp();
        let incident =
            if place.region == sum.source.region { direct(source, k, probe, 0.0) } else { Default::default() };
        *field = [0, 1, 2].map(|c| (field[c] * travel + incident[c]) * strength);
    }
    if fields.iter().flatten().all(|value| value.is_finite()) { Ok(fields) } else { Err(Error::NotFinite) }
}

/// As [`crate::circle_echo_width`], for concentric circular walls under their sheet condition or a lone solid circle.
pub fn tube_echo_width(scenario: &Scenario, frequency: f64, angle: f64) -> Result<f64, Error> {
    let stack = Stack::new(scenario, false)?;
    let s = laplace_variable(&stack, frequency)?;
    let wavenumber = s.im / LIGHT_SPEED;
    let count = wave_terms(wavenumber * stack.reach) as usize;
    let chain = Chain::new(&stack, Side::Inner, stack.barriers.len(), &[], s, count).ok_or(Error::NotFinite)?;
    // Iₙ(ka) arrives, and its reflection leaves as Kₙ(kr)/Kₙ(ka).
    let mut pattern = Complex64::ZERO;
    for (n, (wave, inverse_k)) in chain.waves().into_iter().zip(chain.ring.inverse_k()).enumerate() {
        let weight = if n == 0 { 1.0 } else { 2.0 * (n as f64 * (angle - PI)).cos() };
        pattern += wave[1] / wave[0] * chain.ring.orders[n].product * inverse_k * inverse_k * weight;
    }
    // 2πr |u|², where |Kₙ(kr)|² tends to π/2|k|r.
    Some(PI * PI / wavenumber * pattern.norm_sqr()).filter(|width| width.is_finite()).ok_or(Error::NotFinite)
}
