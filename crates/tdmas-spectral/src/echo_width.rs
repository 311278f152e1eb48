//! Echo width, from the exact far field at real frequencies.
//!
//! Far away the field is √(π/2kr) e^(−kr) F. So the width is π²|F|²/|k|.

use std::f64::consts::{PI, TAU};

use faer::MatRef;
use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_model::{LIGHT_SPEED, Polarization, Source};
use tdmas_panels::Listeners;
use tdmas_synthesis::{Reception, at_real_frequencies};

use crate::budget;
use crate::choice::{self, Job};
use crate::expansion::Expansion;
use crate::matrix::product;
use crate::observer::{Observed, Observer, Readout};
use crate::setup::Setup;
use crate::{Accuracy, Basis, EchoWidths, Error, Look, Settings, Shortfall, Solver};

/// In TE the far field of a small body is (kL)² of the densities on its panels, whose rounding leaves this much in it. Two meshes
/// may round alike.
const ROUNDING: f64 = 1e-14;

/// F toward each observer, look by look.
struct FarField<'a> {
    looks: &'a [Look],
    frequencies: &'a [f64],
    settings: &'a Settings,
}

impl<E: Expansion> Readout<E> for FarField<'_> {
    fn targets(&self) -> usize {
        self.looks.iter().map(|look| look.observers.len()).sum()
    }

    fn read(&self, expansion: &E, observed: &Observed<E>, s: Complex64, is_pilot: bool) -> Vec<Complex64> {
        let solved = expansion.solve(&observed.layout, s, is_pilot);
        let (mut outputs, mut next) = (Vec::new(), 0);
        for same in self.looks.chunk_by(|a, b| a.observers == b.observers) {
            let observers: &[Vec2] = &same[0].observers;
            let fields = expansion.far_field(&observed.layout, &solved.medium, observers);
            let fields = MatRef::from_column_major_slice(&fields, observers.len(), solved.values.nrows());
            let block = product(fields, solved.values.subcols(next, same.len()));
            (0..same.len()).for_each(|look| outputs.extend(block.col_as_slice(look)));
            next += same.len();
        }
        outputs
    }
}

impl Job for FarField<'_> {
    type Output = Result<EchoWidths, Error>;

    fn listeners(&self) -> Listeners {
        Listeners::At(Vec::new())
    }

    fn run<E: Expansion>(&self, expansion: &E) -> Self::Output {
        let spans =
            self.looks.iter().scan(0, |next, look| Some(std::mem::replace(next, *next + look.observers.len())..*next));
        let reception = Reception::new(spans.collect());
        let angular: Vec<f64> = self.frequencies.iter().map(|frequency| TAU * frequency).collect();
        let lines =
            at_real_frequencies(&Observer { expansion, readout: self }, &reception, &angular, self.settings.goal())
                .map_err(|failure| budget::explain(expansion, failure, self.settings.limit))?;
        // The answers are about the setup's origin, with the inbound path taken out.
        let Setup { origin, inbound, .. } = *expansion.setup();
        let of_look = |(span, look): (&std::ops::Range<usize>, &Look)| {
            let row = |(answers, angular): (&Vec<Complex64>, &f64)| {
                let k = Complex64::new(0.0, angular / LIGHT_SPEED);
                let amplitude = |(far, toward): (&Complex64, &Vec2)| {
                    far * (PI / (2.0 * k)).sqrt() * (k * (toward.dot(origin) - inbound)).exp()
                };
                answers[span.clone()].iter().zip(&look.observers).map(amplitude).collect()
            };
            lines.answers.iter().zip(&angular).map(row).collect()
        };
        let amplitudes: Vec<Vec<Vec<Complex64>>> = reception.groups.iter().zip(self.looks).map(of_look).collect();
        let widths = |row: &Vec<Complex64>| row.iter().map(|amplitude| TAU * amplitude.norm_sqr()).collect();
        let widths = amplitudes.iter().map(|rows| rows.iter().map(widths).collect()).collect();
        let mut accuracy = budget::accuracy(&lines.estimate);
        let setup = expansion.setup();
        if E::BASIS == Basis::Panels && setup.scenario.polarization == Polarization::Te && !setup.curves.is_empty() {
            let phase = angular.iter().copied().fold(f64::INFINITY, f64::min) / LIGHT_SPEED * setup.diameter();
            let floor = ROUNDING / (phase * phase);
            accuracy.estimated_error = accuracy.estimated_error.max(floor);
            accuracy.shortfall =
                accuracy.shortfall.or((floor > self.settings.tolerance).then_some(Shortfall::Rounding));
        }
        Ok(EchoWidths { widths, amplitudes, accuracy })
    }
}

impl Solver {
    /// Echo widths at positive `frequencies` in Hz.
    pub fn echo_widths(&self, frequencies: &[f64], looks: &[Look]) -> Result<EchoWidths, Error> {
        let Self { scenario, settings } = self;
        settings.validate()?;
        if scenario.ground.is_some() {
            return Err(Error::Unbounded);
        }
        if looks.is_empty() {
            return Ok(EchoWidths { widths: Vec::new(), amplitudes: Vec::new(), accuracy: Accuracy::EXACT });
        }
        let sources: Vec<Source> = looks.iter().map(|look| Source::PlaneWave { direction: look.direction }).collect();
        choice::run(
            &Setup::new(scenario, &sources).at_frequencies(frequencies),
            settings,
            &FarField { looks, frequencies, settings },
        )
    }
}
