//! The series for one source and its probes, at one complex frequency.
//!
//! A line current at r₀ sends Σ εₙ Iₙ(kr<) Kₙ(kr>) cos nψ, with ψ measured from its position, ε₀ = 1 and εₙ = 2. A plane
//! wave is Σ εₙ Iₙ(kr) cos nψ, with ψ measured from where it comes. The surfaces that bound the source's region reflect
//! each order to and fro, and a [`Chain`] takes what arrives at each of them to the probes beyond.

use std::f64::consts::PI;

use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_model::{Cost, LIGHT_SPEED, Material, Source};

use super::chain::{Chain, Side, State};
use super::ring::Ring;
use super::stack::{Barrier, Passage, Place, Stack};
use crate::Error;
use crate::bessel::{i_ratio_steps, wave_terms};
use crate::solver::Field;

/// The most terms that a line current's near field may add.
const MOST_NEAR_TERMS: f64 = 1e6;
/// The time that one term takes at one radius, in s.
const SECONDS_PER_TERM: f64 = 5e-8;
const SIDES: [Side; 2] = [Side::Inner, Side::Outer];

/// A stack with its source and its probes.
pub(super) struct Sum<'a> {
    pub(super) stack: &'a Stack,
    /// A plane wave is at an infinite radius.
    pub(super) source: Place,
    pub(super) probes: Vec<Place>,
}

impl<'a> Sum<'a> {
    pub(super) fn new(stack: &'a Stack, source: Source, probes: &[Vec2]) -> Result<Self, Error> {
        let source = match source {
            Source::PlaneWave { direction } => {
                Place { region: stack.barriers.len(), radius: f64::INFINITY, outward: -direction }
            }
            Source::LineCurrent { position } => stack.place(position, "the line current")?,
        };
        let place = |(index, &probe): (usize, &Vec2)| stack.place(probe, &format!("probe {}", index + 1));
        let sum = Self { stack, source, probes: probes.iter().enumerate().map(place).collect::<Result<_, _>>()? };
        match sum.probes.iter().position(|probe| !(sum.near_terms(probe) <= MOST_NEAR_TERMS)) {
            None => Ok(sum),
            Some(index) => Err(Error::NoMethod(format!(
                "the line current and probe {} are so near one surface that the Bessel series is too long; \
                 move one of them away",
                index + 1
            ))),
        }
    }

    /// Beyond order ka, the terms fall as a power of the ratio of the probe's radius to the source's or to an image's.
    fn near_terms(&self, probe: &Place) -> f64 {
        let log_ratio = |a: f64, b: f64| (a / b).ln().abs();
        if probe.region != self.source.region {
            return 42.0 / log_ratio(probe.radius, self.source.radius);
        }
        let by_image = |face: f64| 42.0 / (log_ratio(probe.radius, face) + log_ratio(self.source.radius, face));
        self.stack.bounds(probe.region).into_iter().flatten().map(by_image).fold(0.0, f64::max)
    }

    /// How many orders it takes at |k| = `wavenumber`.
    fn terms(&self, wavenumber: f64) -> f64 {
        let near = self.probes.iter().map(|probe| self.near_terms(probe)).fold(0.0, f64::max);
        wave_terms(wavenumber * self.stack.reach) + near
    }

    /// What [`Self::fields`] costs.
    pub(super) fn cost_at(&self, s: Complex64) -> Cost {
        let layers = self.stack.barriers.iter().filter_map(|barrier| match barrier.passage {
            Passage::Layer(medium) => Some([(medium, barrier.faces[1]); 2]),
            _ => None,
        });
        let core = match self.stack.core {
            Some((radius, Material::Conductor(medium))) if self.stack.exact => Some((medium, radius)),
            _ => None,
        };
        let media: Vec<_> = layers.flatten().chain(core).collect();
        let fractions: f64 = media.iter().map(|(medium, radius)| i_ratio_steps(medium.propagation(s) * radius)).sum();
        let rings = (2 * (self.probes.len() + self.stack.barriers.len() + 1) + media.len()) as f64;
        let terms = rings * self.terms(s.norm() / LIGHT_SPEED);
        Cost { seconds: SECONDS_PER_TERM * (terms + fractions / 4.0), bytes: 100.0 * terms }
    }

    /// What sets that cost, as a clause.
    pub(super) fn size_at(&self, s: Complex64) -> String {
        let wavenumber = s.norm() / LIGHT_SPEED;
        let (across, terms) = (wavenumber * self.stack.reach / PI, self.terms(wavenumber));
        format!("the outermost circle is {across:.1} wavelengths across and the series has {terms:.0} terms")
    }

    /// How far the incident wave travels until it first meets this radius.
    fn inbound(&self, radius: f64) -> f64 {
        if self.source.radius.is_finite() { (radius - self.source.radius).abs() } else { -radius }
    }

    /// How far a probe's field travels through vacuum at least.
    pub(super) fn path(&self, probe: &Place) -> f64 {
        if probe.region != self.source.region {
            let room: f64 = self.stack.between(probe.region, self.source.region).iter().map(Barrier::room).sum();
            return self.inbound(probe.radius) - room;
        }
        let faces = self.stack.bounds(probe.region).into_iter().flatten();
        faces.map(|face| self.inbound(face) + (probe.radius - face).abs()).fold(f64::INFINITY, f64::min)
    }

    /// The scattered field in the source's region and the total field elsewhere, each times e^(k · [`Self::path`]).
    pub(super) fn fields(&self, s: Complex64) -> Vec<Field> {
        let k = s / LIGHT_SPEED;
        let count = self.terms(k.norm()) as usize;
        let chains = SIDES.map(|side| Chain::new(self.stack, side, self.source.region, &self.probes, s, count));
        let waves = chains.each_ref().map(|chain| chain.as_ref().map(Chain::waves).unwrap_or_default());
        let arrivals = self.arrivals(k, count, &chains, &waves);

        let mut fields = vec![Field::default(); self.probes.len()];
        let mut add = |probe: usize, states: Vec<State>| {
            let field = self.around(k, &self.probes[probe], &states);
            (0..3).for_each(|c| fields[probe][c] += field[c]);
        };
        for side in SIDES {
            let [this, returning] = side.indices();
            let Some(chain) = &chains[this] else { continue };
            let factors: Vec<Complex64> =
                arrivals[this].iter().zip(&waves[this]).map(|(u, wave)| u / wave[0]).collect();
            let face = chain.ring.radius;
            for (index, probe) in self.probes.iter().enumerate().filter(|(_, at)| at.region == self.source.region) {
                let ring = Ring::new(k, probe.radius, count);
                let falls = if side == Side::Inner { chain.ring.falls(&ring) } else { ring.falls(&chain.ring) };
                let lag = (k * (self.path(probe) - (self.inbound(face) + (probe.radius - face).abs()))).exp();
                let echo = |n: usize| {
                    let u = factors[n] * waves[this][n][1] * falls[n][returning] * lag;
                    [u, u * ring.orders[n].slopes[returning]]
                };
                add(index, (0..count).map(echo).collect());
            }
            chain.deliver(factors, &mut add);
        }
        fields
    }

    /// For each side and order, the u of all that arrives at its surface, less the travel from the source.
    fn arrivals(
        &self,
        k: Complex64,
        count: usize,
        chains: &[Option<Chain>; 2],
        waves: &[Vec<[Complex64; 2]>; 2],
    ) -> [Vec<Complex64>; 2] {
        let source = self.source.radius.is_finite().then(|| Ring::new(k, self.source.radius, count));
        // Iₙ at the inner ring times Kₙ at the outer one, or alone if there is none.
        let direct = |inner: &Ring, outer: Option<&Ring>| -> Vec<Complex64> {
            let of_k = outer
                .map_or_else(|| inner.inverse_k(), |outer| inner.falls(outer).iter().map(|fall| fall[1]).collect());
            inner.orders.iter().zip(of_k).map(|(order, of_k)| order.product * of_k).collect()
        };
        let [inner, outer] = chains.each_ref().map(|chain| chain.as_ref().map(|chain| &chain.ring));
        let mut arrivals = [
            inner.map(|inner| direct(inner, source.as_ref())).unwrap_or_default(),
            outer.and(source.as_ref()).map(|source| direct(source, outer)).unwrap_or_default(),
        ];
        if let (Some(inner), Some(outer)) = (inner, outer) {
            let detours = [outer, inner].map(|ring| (k * (-2.0 * self.inbound(ring.radius))).exp());
            for (n, falls) in inner.falls(outer).into_iter().enumerate() {
                // What comes to each side from a unit arrival at the other.
                let returns = [0, 1].map(|to| waves[1 - to][n][1] / waves[1 - to][n][0] * falls[to] * detours[to]);
                let (first, repeats) = ([arrivals[0][n], arrivals[1][n]], 1.0 - returns[0] * returns[1]);
                (0..2).for_each(|to| arrivals[to][n] = (first[to] + returns[to] * first[1 - to]) / repeats);
            }
        }
        arrivals
    }

    /// The sum over the orders at a probe's angle.
    fn around(&self, k: Complex64, probe: &Place, states: &[State]) -> Field {
        let (axis, outward) = (self.source.outward, probe.outward);
        let (turn, mut angle) = (Complex64::new(axis.dot(outward), axis.cross(outward)), Complex64::ONE);
        let [mut u, mut radial, mut around] = Field::default();
        for (n, state) in states.iter().enumerate() {
            let weight = if n == 0 { 1.0 } else { 2.0 };
            u += state[0] * (weight * angle.re);
            radial += state[1] * (weight * angle.re);
            around -= state[0] * (weight * n as f64 * angle.im);
            angle *= turn;
        }
        around /= k * probe.radius;
        [u, radial * outward.x - around * outward.y, radial * outward.y + around * outward.x]
    }
}
