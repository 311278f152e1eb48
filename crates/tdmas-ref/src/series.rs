//! The Bessel series of one circle of radius a.
//!
//! The incident field is Σ εₙ cₙ Iₙ(kr) cos nψ, with ε₀ = 1 and εₙ = 2. A plane wave has cₙ = (−1)ⁿ, with ψ measured
//! from its direction. A line current at distance r₀ has cₙ = Kₙ(kr₀), with ψ measured from its position. The
//! condition α u = β v on the surface gives the scattered field −Σ εₙ cₙ Tₙ Kₙ(kr) cos nψ, where
//! Tₙ = (α Iₙ − β Iₙ′)/(α Kₙ − β Kₙ′) at ka.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_model::{Cost, EPSILON_0, LIGHT_SPEED, Material, Polarization, Problem, Source};

use crate::Error;
use crate::bessel::{RisingK, i_ratio_steps, i_slopes, wave_terms};
use crate::incident::inbound_path;
use crate::solver::{Field, Response, Solver};
use crate::time::Line;

/// The time that one term takes at one probe, in s.
const SECONDS_PER_TERM: f64 = 2e-8;
/// The most terms of an echo width, which is about a second's work.
const MOST_ECHO_TERMS: f64 = 1e7;

#[derive(Clone, Copy)]
struct Cylinder {
    radius: f64,
    material: Material,
    polarization: Polarization,
    penetrable: bool,
}

impl Cylinder {
    /// Tₙ Kₙ(ka)² for n below `count`, which stays in range at any order.
    fn responses(&self, s: Complex64, count: usize) -> Vec<Complex64> {
        let k = s / LIGHT_SPEED;
        let interior = match self.material {
            Material::Conductor(conductor) if self.penetrable => {
                let gamma = conductor.propagation(s);
                // The normal derivative over μ (TM) or over the complex ε (TE) is continuous.
                let contrast = match self.polarization {
                    Polarization::Tm => Complex64::from(conductor.permeability),
                    Polarization::Te => conductor.admittivity(s) / (s * EPSILON_0),
                };
                Some((gamma / (k * contrast), i_slopes(gamma * self.radius, count)))
            }
            _ => None,
        };
        let z = self.material.impedance(s, self.radius.recip(), self.polarization);
        let mut outgoing = RisingK::new(k * self.radius);
        let mut responses = i_slopes(k * self.radius, count);
        for (n, response) in responses.iter_mut().enumerate() {
            let (alpha, beta) = match (&interior, self.polarization) {
                (Some((factor, slopes)), _) => (factor * slopes[n], Complex64::ONE),
                (None, Polarization::Tm) => (Complex64::ONE, z),
                (None, Polarization::Te) => (z, Complex64::ONE),
            };
            let (i_slope, k_slope) = (*response, outgoing.slope());
            // By the Wronskian, Iₙ Kₙ = 1/(ka (Iₙ′/Iₙ − Kₙ′/Kₙ)).
            *response = (alpha - beta * i_slope) / ((alpha - beta * k_slope) * k * self.radius * (i_slope - k_slope));
            outgoing.advance();
        }
        responses
    }

    /// The order beyond which Iₙ(ka) is below rounding error.
    fn wave_terms(&self, wavenumber: f64) -> f64 {
        wave_terms(wavenumber * self.radius)
    }
}

/// The series for a problem with one circle and no ground.
pub(crate) struct Series<'a> {
    problem: &'a Problem,
    cylinder: Cylinder,
    center: Vec2,
}

impl<'a> Series<'a> {
    /// None unless the first body is a circle.
    pub(crate) fn new(problem: &'a Problem, penetrable: bool) -> Option<Self> {
        let body = problem.bodies.first()?;
        let (radius, polarization) = (body.contour.circle_radius()?, problem.polarization);
        let cylinder = Cylinder { radius, material: body.material, polarization, penetrable };
        Some(Self { problem, cylinder, center: body.contour.origin() })
    }

    /// The most terms that a line current's near field adds at any probe.
    pub(crate) fn near_terms(&self) -> f64 {
        self.problem.probes.iter().map(|&probe| self.near_terms_at(probe)).fold(0.0, f64::max)
    }

    /// Beyond order ka the terms fall as (a²/r r₀)ⁿ.
    fn near_terms_at(&self, probe: Vec2) -> f64 {
        let Source::LineCurrent { position } = self.problem.source else { return 0.0 };
        38.0 / (self.distance(probe) * self.distance(position) / self.cylinder.radius.powi(2)).ln()
    }

    fn distance(&self, point: Vec2) -> f64 {
        (point - self.center).length().max(self.cylinder.radius)
    }

    fn terms(&self, wavenumber: f64) -> f64 {
        self.cylinder.wave_terms(wavenumber) + self.near_terms()
    }

    fn fields(&self, s: Complex64) -> Vec<Field> {
        let k = s / LIGHT_SPEED;
        let count = self.terms(k.norm()) as usize;
        let (axis, mut source) = match self.problem.source {
            Source::PlaneWave { direction } => (direction, None),
            Source::LineCurrent { position } => {
                ((position - self.center).normalize(), Some(RisingK::new(k * self.distance(position))))
            }
        };
        // The scaled K₀ in each quotient takes out the travel to and from the surface.
        let mut surface = RisingK::new(k * self.cylinder.radius);
        let mut drive = source.as_ref().map_or(Complex64::ONE, |source| source.scaled_first) / surface.scaled_first;
        let mut modes = Vec::with_capacity(count);
        for (n, response) in self.cylinder.responses(s, count).into_iter().enumerate() {
            let fall = surface.ratio.inv();
            modes.push((drive * response * if n == 0 { -1.0 } else { -2.0 }, fall));
            drive *= source.as_ref().map_or(-Complex64::ONE, |source| source.ratio) * fall;
            source.iter_mut().for_each(RisingK::advance);
            surface.advance();
        }
        let at_probe = |&probe: &Vec2| {
            let (distance, outward) = (self.distance(probe), (probe - self.center).normalize());
            let turn = Complex64::new(axis.dot(outward), axis.cross(outward));
            let mut outgoing = RisingK::new(k * distance);
            let (mut spread, mut angle) = (outgoing.scaled_first / surface.scaled_first, Complex64::ONE);
            let [mut u, mut radial, mut around] = Field::default();
            let needed = self.cylinder.wave_terms(k.norm()) + self.near_terms_at(probe);
            for (n, (amplitude, fall)) in modes.iter().take(needed as usize).enumerate() {
                let term = amplitude * spread;
                u += term * angle.re;
                radial += term * outgoing.slope() * angle.re;
                around -= term * (n as f64 * angle.im);
                spread *= outgoing.ratio * fall;
                angle *= turn;
                outgoing.advance();
            }
            around /= k * distance;
            [u, radial * outward.x - around * outward.y, radial * outward.y + around * outward.x]
        };
        self.problem.probes.iter().map(at_probe).collect()
    }
}

impl Solver for Series<'_> {
    fn paths(&self) -> Vec<f64> {
        let inbound = inbound_path(self.problem.source, &self.problem.bodies[0].contour);
        self.problem.probes.iter().map(|&probe| inbound + (self.distance(probe) - self.cylinder.radius)).collect()
    }

    fn cost(&self, line: &Line) -> Cost {
        let terms = self.terms(line.top_wavenumber());
        let interior = match self.cylinder.material {
            Material::Conductor(conductor) if self.cylinder.penetrable => {
                i_ratio_steps(conductor.propagation(line.at(line.count)) * self.cylinder.radius)
            }
            _ => 0.0,
        };
        let work = terms * (self.problem.probes.len() + 2) as f64 + interior;
        Cost { seconds: work * SECONDS_PER_TERM, bytes: 64.0 * terms }
    }

    fn size(&self, line: &Line) -> String {
        let (across, terms) = (line.top_wavenumber() * self.cylinder.radius / PI, self.terms(line.top_wavenumber()));
        format!("the circle is {across:.1} wavelengths across and its series has {terms:.0} terms")
    }

    fn response(&self) -> Response<'_> {
        Box::new(|s| self.fields(s))
    }
}

/// The echo width in m of a circle under its impedance condition, at `frequency` in Hz, seen at `angle` radians
/// from the way the wave travels: π is the monostatic direction.
pub fn circle_echo_width(
    radius: f64,
    material: Material,
    polarization: Polarization,
    frequency: f64,
    angle: f64,
) -> Result<f64, Error> {
    let cylinder = Cylinder { radius, material, polarization, penetrable: false };
    let wavenumber = TAU * frequency / LIGHT_SPEED;
    let terms = cylinder.wave_terms(wavenumber);
    if !(radius > 0.0 && frequency > 0.0 && terms <= MOST_ECHO_TERMS) {
        return Err(Error::NoMethod(format!(
            "the echo width's series needs a positive radius and frequency with ka under {MOST_ECHO_TERMS:e}, \
             not {radius:e} m and {frequency:e} Hz"
        )));
    }
    let mut surface = RisingK::new(Complex64::new(0.0, wavenumber * radius));
    // (−1)ⁿ/Kₙ(ka)², up to a phase that all orders share.
    let mut weight = surface.scaled_first.powi(-2);
    let mut pattern = Complex64::ZERO;
    for (n, response) in cylinder.responses(Complex64::new(0.0, TAU * frequency), terms as usize).iter().enumerate() {
        pattern += response * weight * if n == 0 { 1.0 } else { 2.0 * (n as f64 * angle).cos() };
        weight /= -surface.ratio * surface.ratio;
        surface.advance();
    }
    // 2πr |u|², where |Kₙ(kr)|² tends to π/2|k|r.
    Some(PI * PI / wavenumber * pattern.norm_sqr()).filter(|width| width.is_finite()).ok_or(Error::NotFinite)
}
