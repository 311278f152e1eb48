//! The total field at the probes at real frequencies, each probe to the tolerance of its own field.

use std::f64::consts::{SQRT_2, TAU};

use num_complex::Complex64;
use tdmas_model::{ETA_0, LIGHT_SPEED, Polarization, Source};
use tdmas_panels::Listeners;
use tdmas_synthesis::{Gauge, at_real_frequencies};

use crate::budget;
use crate::choice::{self, Job};
use crate::expansion::Expansion;
use crate::observer::{Observed, Observer, Readout};
use crate::probes::{Components, Probes};
use crate::setup::Setup;
use crate::{Accuracy, Case, Error, Plan, Settings, Shortfall, Solver};

/// A field beside a stronger one, the incident or the other kind, is judged against that, up to this many times its own size.
const MOST_SLACK: f64 = 10.0;
/// In a deep null, the axial or the transverse field is judged against this share of what goes with the other.
const NULL_SHARE: f64 = 1e-3;
/// Where the total field is the sum of the incident and the scattered one, no error is sought under this share of the first,
/// nor under the square of the tolerance.
const LEAST_OF_INCIDENT: f64 = 1e-10;
/// What rounding leaves in u, as a share of it. Over kL, it is what rounding leaves in v.
const ROUNDING: f64 = 1e-15;
/// A wall lets nothing through past about this share, and nor does double precision hold the square of much less.
const LEAST_FIELD: f64 = 1e-60;

/// The field at one probe and one frequency, for a source of w = 1 and with time as exp(+iωt).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Phasors {
    /// The axial, x and y components of the total field, in SI units.
    pub total: [Complex64; 3],
    /// The sizes of the incident axial and transverse field.
    pub incident: [f64; 2],
    /// The estimates of the absolute error of the axial and of the transverse field.
    pub errors: [f64; 2],
}

/// The fields at real frequencies.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Spectra {
    /// Indexed by case, frequency and probe.
    pub phasors: Vec<Vec<Vec<Phasors>>>,
    /// The worst error of any probe's axial or transverse field, relative to that field or, beside a stronger one, to up
    /// to ten times it.
    pub accuracy: Accuracy,
}

struct Lines<'a> {
    probes: Probes,
    /// For each probe of each case, the delay of the direct wave and the diffusion time of the walls on the way, in s.
    ways: Vec<[f64; 2]>,
    angular: Vec<f64>,
    settings: &'a Settings,
}

/// The sizes of u and of v.
fn sizes(field: impl Fn(usize) -> f64) -> [f64; 2] {
    [field(0), field(1).hypot(field(2))]
}

impl<E: Expansion> Readout<E> for Lines<'_> {
    fn targets(&self) -> usize {
        self.probes.all.len()
    }

    fn read(&self, expansion: &E, observed: &Observed<E>, s: Complex64, is_pilot: bool) -> Vec<Complex64> {
        let (scattered, delay) =
            (self.probes.read(expansion, observed, s, is_pilot), (-s * self.probes.path / LIGHT_SPEED).exp());
        let total = |(scattered, (incident, is_lit)): (Complex64, (Complex64, bool))| {
            scattered * delay + incident * f64::from(is_lit)
        };
        scattered.into_iter().zip(self.probes.incident(expansion.setup(), s)).map(total).collect()
    }
}

/// Each probe's axial and transverse field as its own measure.
struct OwnFields<'a> {
    setup: &'a Setup,
    lines: &'a Lines<'a>,
}

impl Gauge for OwnFields<'_> {
    fn count(&self) -> usize {
        self.lines.probes.outputs()
    }

    fn scales_at(&self, angular: f64, values: &[Complex64]) -> Vec<f64> {
        let incident = self.lines.probes.incident(self.setup, Complex64::new(0.0, angular));
        let (phase, tolerance) = (phase(self.setup, angular), self.lines.settings.tolerance);
        let of_probe = |first: usize| {
            let [u, v] = sizes(|at| values[first + at].norm());
            let lit = sizes(|at| incident[first + at].0.norm() * f64::from(incident[first].1));
            let beside = [
                (v * phase, lit[0], 0.0),
                (u * phase, lit[1], 10.0 * ROUNDING * u * rounding_gain(phase, incident[first].1)),
            ];
            let scale = |own: f64, (other, lit, rounding): (f64, f64, f64)| {
                let least = (NULL_SHARE * other)
                    .max((LEAST_OF_INCIDENT.max(tolerance.powi(2)) * lit).max(rounding) / tolerance);
                other.max(lit).min(MOST_SLACK * own).max(own).max(least).max(LEAST_FIELD)
            };
            // The errors of the two transverse components add up.
            let of_transverse = scale(v, beside[1]) / SQRT_2;
            [scale(u, beside[0]), of_transverse, of_transverse]
        };
        (0..values.len()).step_by(3).flat_map(of_probe).collect()
    }

    /// A slab passes 1/cosh √(sτ) of the field, but for a factor that changes slowly.
    fn trends_at(&self, angular: f64) -> Option<Vec<Complex64>> {
        let s = Complex64::new(0.0, angular);
        let of_probe = |&[delay, diffusion]: &[f64; 2]| {
            let depth = (s * diffusion.min(2.0 * LEAST_FIELD.ln().powi(2) / angular)).sqrt();
            [(-s * delay).exp() / depth.cosh(); 3]
        };
        Some(self.lines.ways.iter().flat_map(of_probe).collect())
    }
}

/// kL of the scene, up to 1.
fn phase(setup: &Setup, angular: f64) -> f64 {
    if setup.curves.is_empty() { 1.0 } else { (angular / LIGHT_SPEED * setup.diameter()).min(1.0) }
}

/// By how much v magnifies the rounding of u. Behind a closed wall the constant part of u is kept apart, and adds none.
fn rounding_gain(phase: f64, is_lit: bool) -> f64 {
    if is_lit { phase.recip() } else { phase }
}

impl Job for Lines<'_> {
    type Output = Result<Spectra, Error>;

    fn listeners(&self) -> Listeners {
        self.probes.listeners()
    }

    fn run<E: Expansion>(&self, expansion: &E) -> Self::Output {
        let (setup, observer) = (expansion.setup(), Observer { expansion, readout: self });
        let gauge = OwnFields { setup, lines: self };
        let lines = at_real_frequencies(&observer, &gauge, &self.angular, self.settings.goal())
            .map_err(|failure| budget::explain(expansion, failure, self.settings.limit))?;
        let polarization = setup.scenario.polarization;
        let of_transverse = if polarization == Polarization::Tm { ETA_0.recip() } else { ETA_0 };
        let mut phasors = vec![Vec::new(); self.probes.spans.len()];
        for ((values, errors), &angular) in lines.answers.iter().zip(&lines.errors).zip(&self.angular) {
            let s = Complex64::new(0.0, angular);
            let (incident, drive) =
                (self.probes.incident(setup, s), setup.drive.of_rate.map_or(Complex64::ONE, |factor| s * factor));
            let in_units = |[u, v]: [f64; 2]| [u, v * of_transverse].map(|size| size * drive.norm());
            let of_probe = |first: usize| {
                let field = [0, 1, 2].map(|at| values[first + at] * drive);
                let [re, im] = [field.map(|value| value.re), field.map(|value| value.im)]
                    .map(|part| polarization.components(part));
                let (is_lit, direct) = (incident[first].1, sizes(|at| incident[first + at].0.norm()));
                let rounding = ROUNDING * values[first].norm().max(direct[0] * f64::from(is_lit));
                let ([of_u, of_v], own) = (sizes(|at| errors[first + at]), sizes(|at| values[first + at].norm()));
                let errors = [of_u + rounding, of_v + rounding * rounding_gain(phase(setup, angular), is_lit)];
                Phasors {
                    total: [0, 1, 2].map(|at| Complex64::new(re[at], im[at])),
                    incident: in_units(direct),
                    errors: in_units([0, 1].map(|at| {
                        if own[at] < LEAST_FIELD * direct[at] { LEAST_FIELD * direct[at] } else { errors[at] }
                    })),
                }
            };
            for (own, span) in phasors.iter_mut().zip(&self.probes.spans) {
                own.push(span.clone().step_by(3).map(of_probe).collect());
            }
        }
        let mut accuracy = budget::accuracy(&lines.estimate);
        let corner = self.probes.corners.iter().flatten().next();
        accuracy.shortfall = corner.map(|&place| Shortfall::ProbeOnCorner { place }).or(accuracy.shortfall);
        Ok(Spectra { phasors, accuracy })
    }
}

/// Counts the cost of the first layouts.
struct Planning<'a>(&'a Lines<'a>);

impl Job for Planning<'_> {
    type Output = Result<Plan, Error>;

    fn listeners(&self) -> Listeners {
        self.0.listeners()
    }

    fn run<E: Expansion>(&self, expansion: &E) -> Self::Output {
        let Lines { angular, settings, .. } = self.0;
        let describe = |layouts: &[&Observed<E>]| Plan::on(expansion, layouts.iter().map(|observed| &observed.layout));
        let (effort, plan) = tdmas_synthesis::forecast_lines(
            &Observer { expansion, readout: self.0 },
            angular,
            settings.goal(),
            describe,
        )
        .map_err(|failure| budget::explain(expansion, failure, settings.limit))?;
        Ok(plan.with(effort))
    }
}

impl Solver {
    /// The field at the probes of each case, at positive `frequencies` in Hz. It is always solved on panels.
    pub fn spectra(&self, cases: &[Case], frequencies: &[f64]) -> Result<Spectra, Error> {
        let (setup, lines) = self.lines(cases, frequencies)?;
        choice::run(&setup, &self.settings, &lines)
    }

    /// The expected size of [`Self::spectra`].
    pub fn plan_spectra(&self, case: &Case, frequencies: &[f64]) -> Result<Plan, Error> {
        let (setup, lines) = self.lines(std::slice::from_ref(case), frequencies)?;
        choice::run(&setup, &self.settings, &Planning(&lines))
    }

    fn lines(&self, cases: &[Case], frequencies: &[f64]) -> Result<(Setup, Lines<'_>), Error> {
        self.settings.validate()?;
        let sources: Vec<Source> = cases.iter().map(|case| case.source).collect();
        let setup = Setup::new(&self.with_network()?.scenario, &sources).at_frequencies(frequencies);
        let mut probes = Probes::new(&setup, cases, Components::All);
        // Nothing is damped, and with nothing to scatter there is no path.
        probes.path = if probes.path.is_finite() { probes.path } else { 0.0 };
        let angular = frequencies.iter().map(|frequency| TAU * frequency).collect();
        let walls = &self.scenario.walls;
        let ways = cases.iter().flat_map(|case| {
            let diffusion = walls.diffusion_times(walls.region_of(case.source));
            case.probes.iter().map(move |&probe| [case.source.delay_at(probe), diffusion[walls.region_at(probe)]])
        });
        Ok((setup, Lines { probes, ways: ways.collect(), angular, settings: &self.settings }))
    }
}
