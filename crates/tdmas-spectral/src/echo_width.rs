//! Echo width, from the sources' exact far field at real frequencies.
//!
//! Far away along d the field is √(π/2kr) e^(−kr) F, with F = Σ xⱼ (1 + μⱼ aⱼ·d) e^(k d·rⱼ). So the width is π²|F|²/|k|.

use std::f64::consts::{PI, TAU};

use faer::Mat;
use num_complex::Complex64;
use tdmas_kernels::laplace::{Part, PlaneWave, PointSource, Target, Targets};
use tdmas_model::{Cost, LIGHT_SPEED, Problem, Source};

use crate::budget;
use crate::ladder::{Band, Ladder, Readout, Scope, first_level};
use crate::layout::fewest_sources;
use crate::least_squares::Method;
use crate::series::size;
use crate::setup::Setup;
use crate::system::System;
use crate::window::LOOSEST_TARGET;
use crate::{Accuracy, EchoWidths, Error, Look, Settings};

/// How many frequencies hold their layouts at once.
const AT_ONCE: usize = 64;

/// F toward each observer, look by look.
struct FarField<'a>(&'a [Look]);

impl Readout for FarField<'_> {
    fn targets(&self) -> usize {
        self.outputs()
    }

    fn outputs(&self) -> usize {
        self.0.iter().map(|look| look.observers.len()).sum()
    }

    /// By reciprocity, each term of F is what a source would measure of a plane wave from the observer.
    fn read(&self, _: &Setup, system: &System, amplitudes: &Mat<Complex64>) -> Vec<Complex64> {
        let receiver = |&PointSource { position, axis, dipole }: &PointSource| Target {
            position,
            direction: axis,
            of_value: Complex64::ONE,
            of_slope: dipole,
        };
        let receivers: Targets = system.sources.iter().map(receiver).collect();
        let toward = |case: usize, wave: PlaneWave| {
            let terms = system.medium.plane_waves(&[wave], &receivers, 0.0, Part::Whole);
            terms.iter().zip(amplitudes.col_as_slice(case)).map(|(term, amplitude)| term * amplitude).sum()
        };
        let pairs = self.0.iter().enumerate().flat_map(|(case, look)| look.observers.iter().map(move |&at| (case, at)));
        pairs.map(|(case, observer)| toward(case, PlaneWave { direction: -observer, path: 0.0 })).collect()
    }
}

/// The worst error over the looks, each relative to its strongest observer. A look whose observers all stand in deep
/// nulls is judged against a thousandth of the strongest of all.
fn error_of(band: &Band, looks: &[Look]) -> f64 {
    let values = band.values(0);
    let least = 1e-3 * values.iter().copied().map(size).fold(f64::MIN_POSITIVE, f64::max);
    let errors = looks.iter().scan(0, |next, look| {
        let outputs = std::mem::replace(next, *next + look.observers.len())..*next;
        let peak = values[outputs.clone()].iter().copied().map(size).fold(least, f64::max);
        Some(outputs.map(|output| size(band.change(0, output))).fold(0.0, f64::max) / peak)
    });
    band.caution() * errors.fold(0.0, f64::max)
}

/// Echo widths at positive `frequencies` in Hz.
pub fn echo_widths(
    problem: &Problem,
    frequencies: &[f64],
    looks: &[Look],
    settings: &Settings,
) -> Result<EchoWidths, Error> {
    settings.validate()?;
    if problem.ground.is_some() {
        return Err(Error::Unbounded);
    }
    let Settings { tolerance, limit } = *settings;
    let setup = Setup::new(
        problem,
        &looks.iter().map(|look| Source::PlaneWave { direction: look.direction }).collect::<Vec<_>>(),
    );
    let readout = FarField(looks);
    let top = TAU * frequencies.iter().copied().fold(0.0, f64::max);
    let refuse = |cost: Cost| budget::too_large(&setup, cost, limit, top, None);
    let least = |frequency: &f64| {
        budget::one_solve(
            &setup,
            fewest_sources(&setup, TAU * frequency / LIGHT_SPEED),
            Method::NormalEquations,
            readout.targets(),
        )
    };
    let bytes = 8.0 * frequencies.len() as f64 * readout.outputs() as f64;
    let seconds = frequencies.iter().map(|frequency| 2.0 * least(frequency).seconds).sum();
    let whole = Cost { seconds, bytes: bytes + least(&(top / TAU)).bytes };
    if !whole.is_within(&limit) {
        return Err(refuse(whole));
    }
    let mut result = EchoWidths { widths: vec![Vec::new(); looks.len()], accuracy: Accuracy::EXACT };
    let mut spent = Cost { seconds: 0.0, bytes };
    for some in frequencies.chunks(AT_ONCE).filter(|_| !looks.is_empty()) {
        let mut ladder = Ladder::new(&setup, &readout, limit, spent);
        let band =
            |frequency: &f64| (vec![Complex64::new(0.0, TAU * frequency)], first_level(tolerance.min(LOOSEST_TARGET)));
        ladder.extend(some.iter().map(band).collect()).map_err(refuse)?;
        loop {
            ladder.solve(Scope::All)?;
            let errors: Vec<f64> = ladder.bands.iter().map(|band| error_of(band, looks)).collect();
            let lagging: Vec<usize> = (0..errors.len()).filter(|&band| errors[band] > tolerance).collect();
            let shortfall = if lagging.is_empty() { None } else { ladder.climb(&lagging).err() };
            if lagging.is_empty() || shortfall.is_some() {
                let Accuracy { estimated_error, shortfall: earlier } = result.accuracy;
                let estimated_error = errors.into_iter().fold(estimated_error, f64::max);
                result.accuracy = Accuracy { estimated_error, shortfall: earlier.or(shortfall) };
                break;
            }
        }
        spent.seconds = ladder.cost().seconds;
        for (band, frequency) in ladder.bands.iter().zip(some) {
            let mut widths = band.values(0).iter().map(|far| PI * LIGHT_SPEED * far.norm_sqr() / (2.0 * frequency));
            for (look, rows) in looks.iter().zip(&mut result.widths) {
                rows.push(widths.by_ref().take(look.observers.len()).collect());
            }
        }
    }
    Ok(result)
}
