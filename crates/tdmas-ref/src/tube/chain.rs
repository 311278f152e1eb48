//! The field on one side of the source, which is known up to one factor for each order.
//!
//! It is carried from the far end, where it is regular or outgoing, toward the source. It grows that way, so no digits
//! are lost. Its size is taken out at each step, and the field behind a wall is a product of those factors.

use num_complex::Complex64;
use tdmas_model::{Conductor, EPSILON_0, ETA_0, LIGHT_SPEED, Material, Polarization};

use super::ring::{Order, Ring};
use super::stack::{Barrier, Passage, Place, Stack};
use crate::bessel::i_slopes;

/// Over a step of under this many radians or nepers, the parts in Iₙ and Kₙ would cancel, and a power series serves.
const SHORT_STEP: f64 = 0.02;
const POWERS: u32 = 11;

/// u and v = ∂u/∂r / k of one order. In a medium v is also divided by the contrast, and so is continuous.
pub(super) type State = [Complex64; 2];

/// The side of the source that a chain lies on. As an index, it picks the function that grows toward the source: Iₙ or Kₙ.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Inner = 0,
    Outer = 1,
}

impl Side {
    /// The indices of the function that grows toward the source and of the one that falls.
    pub(super) fn indices(self) -> [usize; 2] {
        [self as usize, 1 - self as usize]
    }

    /// The sign of a step in radius toward the source.
    fn sign(self) -> f64 {
        if self == Self::Inner { 1.0 } else { -1.0 }
    }
}

/// The parts of u that go as Iₙ and as Kₙ, where `derivative` is with respect to their argument.
pub(super) fn split(order: &Order, u: Complex64, derivative: Complex64) -> [Complex64; 2] {
    let [i_slope, k_slope] = order.slopes;
    let scale = (i_slope - k_slope).inv();
    [(derivative - k_slope * u) * scale, (i_slope * u - derivative) * scale]
}

/// u and its derivative at z (1 + x), from those at z, by the power series of Bessel's equation.
fn short_step(n: f64, z: Complex64, x: f64, u: Complex64, derivative: Complex64) -> State {
    let (square, zero) = (z * z, Complex64::ZERO);
    // The coefficients of the powers m − 2 to m + 1 of x.
    let mut last = [zero, zero, u, derivative * z];
    let (mut value, mut slope, mut power) = (u + last[3] * x, last[3], x);
    for m in (0..POWERS).map(f64::from) {
        let known = square * (last[0] + 2.0 * last[1] + last[2]) + last[2] * (n * n - m * m);
        let next = (known / (m + 1.0) - last[3] * (2.0 * m + 1.0)) / (m + 2.0);
        slope += next * ((m + 2.0) * power);
        power *= x;
        value += next * power;
        last = [last[1], last[2], last[3], next];
    }
    [value, slope / z]
}

/// The field at one radius.
struct Link {
    states: Vec<State>,
    /// Where the field is these states, that at the link before is its own states times these factors.
    falls: Vec<Complex64>,
    probe: Option<usize>,
}

/// The field from the far end to the surface that bounds the source's region. Travel through vacuum is left out.
pub(super) struct Chain<'a> {
    stack: &'a Stack,
    side: Side,
    s: Complex64,
    /// The vacuum's functions at the last link.
    pub(super) ring: Ring,
    states: Vec<State>,
    links: Vec<Link>,
}

impl<'a> Chain<'a> {
    /// The chain of `count` orders that ends at `region`. None if no surface bounds it on that side.
    pub(super) fn new(
        stack: &'a Stack,
        side: Side,
        region: usize,
        probes: &[Place],
        s: Complex64,
        count: usize,
    ) -> Option<Self> {
        let end = stack.bounds(region)[side as usize]?;
        let regions: Vec<usize> = if side == Side::Inner {
            (0..region).collect()
        } else {
            (region + 1..=stack.barriers.len()).rev().collect()
        };
        let mut stops: Vec<usize> =
            (0..probes.len()).filter(|&probe| regions.contains(&probes[probe].region)).collect();
        stops.sort_by(|&a, &b| (side.sign() * probes[a].radius).total_cmp(&(side.sign() * probes[b].radius)));
        let barrier_after = |region: usize| &stack.barriers[region - side as usize];

        let core = stack.core.filter(|_| side == Side::Inner);
        let first_stop = stops.first().map(|&probe| probes[probe]).filter(|probe| probe.region == regions[0]);
        let first_face = regions.first().map_or(end, |&region| barrier_after(region).faces[side as usize]);
        let start = core.map(|(radius, _)| radius).or(first_stop.map(|probe| probe.radius)).unwrap_or(first_face);
        let ring = Ring::new(s / LIGHT_SPEED, start, count);
        let free = ring.orders.iter().map(|order| [Complex64::ONE, order.slopes[side as usize]]).collect();
        let mut chain = Self { stack, side, s, ring, states: free, links: Vec::new() };
        if let Some((radius, material)) = core {
            chain.states = chain.on_core(radius, material);
        }
        for region in regions {
            for &probe in stops.iter().filter(|&&probe| probes[probe].region == region) {
                chain.cross_vacuum(probes[probe].radius, Some(probe));
            }
            chain.cross_vacuum(barrier_after(region).faces[side as usize], None);
            chain.cross_barrier(barrier_after(region));
        }
        Some(chain)
    }

    /// For each order, the part of the last link's u that arrives from the source and the part that returns to it.
    pub(super) fn waves(&self) -> Vec<[Complex64; 2]> {
        let waves = |(order, &[u, v]): (&Order, &State)| self.side.indices().map(|index| split(order, u, v)[index]);
        self.ring.orders.iter().zip(&self.states).map(waves).collect()
    }

    /// Hands each probe its states, given the factors that turn the last link's states into the field.
    pub(super) fn deliver(&self, mut factors: Vec<Complex64>, mut to_probe: impl FnMut(usize, Vec<State>)) {
        for link in self.links.iter().rev() {
            if let Some(probe) = link.probe {
                to_probe(probe, link.states.iter().zip(&factors).map(|(state, by)| state.map(|x| x * by)).collect());
            }
            factors.iter_mut().zip(&link.falls).for_each(|(factor, fall)| *factor *= fall);
        }
    }

    /// The contrast, which is μr in TM and the complex εr in TE, and then the other of the two.
    fn constants(&self, medium: &Conductor) -> [Complex64; 2] {
        let (permittivity, permeability) =
            (medium.admittivity(self.s) / (self.s * EPSILON_0), medium.permeability.into());
        match self.stack.polarization {
            Polarization::Tm => [permeability, permittivity],
            Polarization::Te => [permittivity, permeability],
        }
    }

    /// What turns the derivative with respect to γr into v.
    fn admittance(&self, medium: &Conductor) -> Complex64 {
        medium.propagation(self.s) * LIGHT_SPEED / (self.s * self.constants(medium)[0])
    }

    fn on_core(&self, radius: f64, material: Material) -> Vec<State> {
        match material {
            Material::Conductor(medium) if self.stack.exact => {
                let (slopes, y) =
                    (i_slopes(medium.propagation(self.s) * radius, self.states.len()), self.admittance(&medium));
                slopes.into_iter().map(|slope| [Complex64::ONE, y * slope]).collect()
            }
            _ => self.on_surface(material.impedance(self.s, radius.recip(), self.stack.polarization)),
        }
    }

    /// The states on a surface of impedance z.
    fn on_surface(&self, z: Complex64) -> Vec<State> {
        let is_tm = self.stack.polarization == Polarization::Tm;
        vec![if is_tm { [z, Complex64::ONE] } else { [Complex64::ONE, z] }; self.states.len()]
    }

    fn push(&mut self, steps: Vec<(State, Complex64)>, probe: Option<usize>) {
        let unit = |(state, fall): (State, Complex64)| {
            let size = state[0].l1_norm() + state[1].l1_norm();
            (state.map(|part| part / size), fall / size)
        };
        let (states, falls): (Vec<_>, _) = steps.into_iter().map(unit).unzip();
        self.links.push(Link { states: if probe.is_some() { states.clone() } else { Vec::new() }, falls, probe });
        self.states = states;
    }

    /// The states at `to` and their falls less e^(−γ · `width`), in a medium of admittance `y`.
    /// The width comes apart from the radii because their difference has too few digits.
    fn carry(&self, [from, to]: [&Ring; 2], width: f64, y: Complex64) -> Vec<(State, Complex64)> {
        let falls = if self.side == Side::Inner { from.falls(to) } else { to.falls(from) };
        let ([growing, falling], share) = (self.side.indices(), width / from.radius);
        let (travel, size, impedance) = ((-from.z * share).exp(), from.z.norm() + 1.0, y.inv());
        let step = |(n, &[u, v]): (usize, &State)| {
            if share.abs() * (size + n as f64) < SHORT_STEP {
                let [u, derivative] = short_step(n as f64, from.z, self.side.sign() * share, u, v * impedance);
                return ([u, derivative * y], travel.inv());
            }
            let (parts, slopes) = (split(&from.orders[n], u, v * impedance), to.orders[n].slopes);
            let (main, rest) = (parts[growing], parts[falling] * falls[n][0] * falls[n][1] * travel * travel);
            ([main + rest, (main * slopes[growing] + rest * slopes[falling]) * y], falls[n][growing])
        };
        self.states.iter().enumerate().map(step).collect()
    }

    fn cross_vacuum(&mut self, radius: f64, probe: Option<usize>) {
        if radius == self.ring.radius {
            return self.push(self.states.iter().map(|&state| (state, Complex64::ONE)).collect(), probe);
        }
        let ring = Ring::new(self.s / LIGHT_SPEED, radius, self.states.len());
        let width = self.side.sign() * (radius - self.ring.radius);
        self.push(self.carry([&self.ring, &ring], width, Complex64::ONE), probe);
        self.ring = ring;
    }

    fn cross_barrier(&mut self, barrier: &Barrier) {
        let (count, k, thickness) = (self.states.len(), self.s / LIGHT_SPEED, barrier.thickness);
        let [from, to] = self.side.indices().map(|index| barrier.faces[index]);
        // The transfer matrix of a sheet has the rows (diagonal, series) and (shunt, diagonal), over `fall`.
        let by_matrix = |diagonal: Complex64, [series, shunt]: [Complex64; 2], fall: Complex64| {
            let sign = self.side.sign();
            let step = |&[u, v]: &State| ([diagonal * u + sign * series * v, diagonal * v + sign * shunt * u], fall);
            self.states.iter().map(step).collect()
        };
        let (zero, one) = (Complex64::ZERO, Complex64::ONE);
        let steps = match barrier.passage {
            Passage::Perfect => self.on_surface(zero).into_iter().map(|state| (state, zero)).collect(),
            // The current E/R is the jump in H.
            Passage::Film(resistance) => match self.stack.polarization {
                Polarization::Tm => by_matrix(one, [zero, one * (ETA_0 / resistance)], one),
                Polarization::Te => by_matrix(one, [one * (ETA_0 / resistance), zero], one),
            },
            // With x = γt, the diagonal is cosh x, and the others are kt sinh(x)/x times a constant of the medium.
            Passage::Sheet(medium) => {
                let x = medium.propagation(self.s) * thickness;
                let fall = (-x).exp();
                let sinh_over_x = match x.norm() {
                    ..1e-9 => fall,
                    ..1.0 => fall * x.sinh() / x,
                    _ => (1.0 - fall * fall) / (2.0 * x),
                };
                let off_diagonal = self.constants(&medium).map(|constant| constant * k * thickness * sinh_over_x);
                by_matrix((1.0 + fall * fall) / 2.0, off_diagonal, fall)
            }
            Passage::Layer(medium) => {
                let gamma = medium.propagation(self.s);
                let (rings, travel) =
                    ([from, to].map(|radius| Ring::new(gamma, radius, count)), (-gamma * thickness).exp());
                let steps = self.carry(rings.each_ref(), thickness, self.admittance(&medium));
                steps.into_iter().map(|(state, fall)| (state, fall * travel)).collect()
            }
        };
        self.push(steps, None);
        if to != from {
            self.ring = Ring::new(k, to, count);
        }
    }
}
