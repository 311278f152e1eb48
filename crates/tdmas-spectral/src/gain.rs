//! How strongly a scene passes each frequency of its pulse on to the probes, to about one digit.

use std::f64::consts::TAU;

use num_complex::Complex64;
use tdmas_model::{LIGHT_SPEED, Polarization};
use tdmas_panels::Listeners;
use tdmas_synthesis::soundings;

use crate::choice::{self, Job};
use crate::expansion::Expansion;
use crate::observer::Observer;
use crate::probes::{Components, Probes};
use crate::setup::Setup;
use crate::{Case, Reach, Settings, Solver};

/// The ratio of one sounded frequency to the one before, and how many there are at most.
const RATIO: f64 = 2.0;
const MOST_SOUNDINGS: i32 = 20;
/// With this many wavelengths round it a body reflects as in optics, and no higher frequency is sounded.
const OPTICAL: f64 = 12.0;
/// With fewer than this its echo grows as that of a dipole does: in TE as f^1.5, and in TM not at all.
const RAYLEIGH: f64 = 1.5;

/// The size of the strongest probe's scattered axial field for a pulse of one frequency, up to a constant factor.
#[derive(Debug, Clone, PartialEq)]
pub struct Gain {
    /// Pairs of ln f and the logarithm of the gain, with f rising. There are at least two, and straight lines join
    /// them and go on beyond them.
    knots: Vec<[f64; 2]>,
}

impl Gain {
    /// At `frequency`, in Hz and positive.
    pub fn at(&self, frequency: f64) -> f64 {
        let x = frequency.ln();
        let next = self.knots.partition_point(|knot| knot[0] < x).clamp(1, self.knots.len() - 1);
        let [before, after] = [self.knots[next - 1], self.knots[next]];
        (before[1] + slope(before, after) * (x - before[0])).exp()
    }
}

fn slope(from: [f64; 2], to: [f64; 2]) -> f64 {
    (to[1] - from[1]) / (to[0] - from[0])
}

impl Solver {
    /// The gain at the probes of a case. It is measured as far up as the limit allows, and follows the laws of small and
    /// of large bodies from there on. If slow walls part them all from the source, it is that of the quickest wall.
    pub fn gain(&self, case: &Case) -> Gain {
        let Self { scenario: problem, settings } = self;
        let diffusions = self.reaches(case.source, &case.probes, f64::INFINITY).into_iter().map(Reach::series);
        if let Some(diffusion) = diffusions.flatten().reduce(f64::min).filter(|&diffusion| diffusion > 0.0) {
            // |exp(−√(iωτ))|, from where it is 1 to where it is under 1e-13.
            let knot = |step: i32| {
                let phase = 1e-3 * RATIO.powi(step);
                [(phase / (TAU * diffusion)).ln(), -(phase / 2.0).sqrt()]
            };
            return Gain { knots: (0..=21).map(knot).collect() };
        }
        let setup = Setup::new(problem, &[case.source]);
        let probes = Probes::new(&setup, std::slice::from_ref(case), Components::Axial);
        let shortest = setup.curves.iter().map(|curve| curve.length()).reduce(f64::min);
        // The frequency at which the shortest outline is a wavelength long.
        let resonant = shortest.map_or(problem.waveform.max_frequency(1e-2), |length| LIGHT_SPEED / length);
        let highest = OPTICAL * resonant;
        let lowest = (problem.waveform.max_frequency(0.5) / 4.0).clamp(highest / RATIO.powi(MOST_SOUNDINGS), resonant);
        let frequencies: Vec<f64> =
            (0..).map(|index| lowest * RATIO.powi(index)).take_while(|&frequency| frequency <= highest).collect();

        // Damping fills in nulls and resonances. It must not silence an echo that comes later than the path taken out.
        let spread = probes.reception(&setup).spread;
        let damped = |&frequency: &f64| Complex64::new((TAU * frequency / 3.0).min(spread.recip()), TAU * frequency);
        let job = Sounding { probes: &probes, frequencies: frequencies.iter().map(damped).collect(), settings };
        // A line current's field is s W K₀, which is √s W far away.
        let (of_drive, of_source) = if setup.drive.of_rate.is_some() { (1.0, 0.5) } else { (0.0, 0.0) };
        let sizes = choice::run(&setup, settings, &job).into_iter().zip(&frequencies);
        let mut knots: Vec<[f64; 2]> = sizes
            .map(|(size, frequency)| [frequency.ln(), size.ln() + of_drive * frequency.ln()])
            .filter(|knot| knot[1].is_finite())
            .collect();
        fill_dips(&mut knots);

        let (first, last) =
            (*knots.first().unwrap_or(&[lowest.ln(), 0.0]), *knots.last().unwrap_or(&[lowest.ln(), 0.0]));
        let of_small =
            of_source + if problem.polarization == Polarization::Te && shortest.is_some() { 1.5 } else { 0.0 };
        let below = knots.get(1).map_or(of_small, |&second| slope(first, second).clamp(0.0, 3.0));
        // The echo of a flat face goes on growing as √f.
        let above = knots.iter().rev().nth(2).map_or(0.5, |&earlier| slope(earlier, last) - of_source).clamp(0.0, 0.5);
        let knee = (RAYLEIGH * resonant).ln().max(last[0] + 1e-3);
        let knee = [knee, last[1] + of_small * (knee - last[0])];
        knots.splice(..knots.len().min(1), [[first[0] - 1.0, first[1] - below], first]);
        knots.extend([knee, [knee[0] + 1.0, knee[1] + of_source + above]]);
        Gain { knots }
    }
}

/// A sounding that lies under the line between its neighbours may have met a null, and is raised to that line.
fn fill_dips(knots: &mut [[f64; 2]]) {
    let lines: Vec<f64> = knots.windows(3).map(|k| k[0][1] + slope(k[0], k[2]) * (k[1][0] - k[0][0])).collect();
    knots.iter_mut().skip(1).zip(lines).for_each(|(knot, line)| knot[1] = knot[1].max(line));
}

/// Gives the largest size over the probes, at as many of the frequencies as the limit allows.
struct Sounding<'a> {
    probes: &'a Probes,
    frequencies: Vec<Complex64>,
    settings: &'a Settings,
}

impl Job for Sounding<'_> {
    type Output = Vec<f64>;

    fn listeners(&self) -> Listeners {
        self.probes.listeners()
    }

    fn run<E: Expansion>(&self, expansion: &E) -> Vec<f64> {
        let answers = soundings(&Observer { expansion, readout: self.probes }, &self.frequencies, self.settings.limit);
        answers.iter().map(|answer| answer.iter().map(|value| value.norm()).fold(0.0, f64::max)).collect()
    }
}
