//! The terms of the Fourier series at the probes: which there are, and how finely each band is first solved.

use std::ops::Range;

use num_complex::Complex64;
use tdmas_model::{Cost, TimeGrid};

use crate::Error;
use crate::budget::{self, COMPLEX_BYTES, PER_OUTPUT_SAMPLE};
use crate::ladder::{Band, COARSE_STRIDE, Ladder, Readout, Scope, first_level};
use crate::probes::{Peaks, Probes};
use crate::setup::Setup;
use crate::window::{self, Window, smoothing};

/// One window's series, for every output of the probes.
pub(crate) struct Series<'a> {
    pub(crate) setup: &'a Setup,
    pub(crate) probes: &'a Probes,
    pub(crate) window: Window,
    pub(crate) ladder: Ladder<'a, Probes>,
    /// What multiplies the transfer function in each term, with a kink smoothed.
    pub(crate) drive: Vec<Complex64>,
    limit: Cost,
    /// How many bands have found their rung.
    tuned: usize,
}

impl<'a> Series<'a> {
    /// Lays out the first bands, and solves nothing. `seconds` have been spent before.
    pub(crate) fn new(
        setup: &'a Setup,
        probes: &'a Probes,
        grid: TimeGrid,
        target: f64,
        limit: Cost,
        seconds: f64,
    ) -> Result<Self, Error> {
        let window = Window::new(setup, probes, grid.end(), target);
        let samples = grid.count as f64 * (probes.outputs() as f64 + 8.0);
        let held = Cost { seconds: seconds + samples * PER_OUTPUT_SAMPLE, bytes: samples * COMPLEX_BYTES };
        let ladder = Ladder::new(setup, probes, limit, held);
        let mut series = Self { setup, probes, window, ladder, drive: Vec::new(), limit, tuned: 0 };
        let top = window.first_top(setup);
        series.widen(top).map_err(|cost| budget::too_large(setup, cost, limit, top, Some(window.length)))?;
        Ok(series)
    }

    /// The highest angular frequency.
    pub(crate) fn top(&self) -> f64 {
        self.drive.len() as f64 * self.window.spacing()
    }

    /// Adds terms up to the angular frequency `top`. If that would pass the limit it adds none, and gives the cost.
    pub(crate) fn widen(&mut self, top: f64) -> Result<(), Cost> {
        let count = (top / self.window.spacing()).ceil().max(self.drive.len() as f64 + 4.0);
        let least = budget::least_for_series(self.setup, top, count, self.probes);
        if !least.is_within(&self.limit) {
            return Err(least);
        }
        let drive = self.window.smoothed_drive(self.setup, (count as usize).next_multiple_of(COARSE_STRIDE));
        let bands = window::bands(self.drive.len()..drive.len()).map(|terms| {
            let level = first_level(self.allowance(&drive, terms.clone()) * total(&drive));
            (terms.map(|index| self.window.frequency(index)).collect(), level)
        });
        self.ladder.extend(bands.collect())?;
        self.drive = drive;
        Ok(())
    }

    /// The error allowed in a band's transfer function, for a field whose terms add up to 1.
    ///
    /// Bands add like noise. Each also ends in a jump of about one term's error, which spreads over the whole window
    /// and is magnified there.
    fn allowance(&self, drive: &[Complex64], terms: Range<usize>) -> f64 {
        let bands = window::bands(0..drive.len()).count() as f64;
        let spread = 1.0 + 0.8 * self.window.magnification(self.setup) / terms.len() as f64;
        0.5 * self.window.target / (bands.sqrt() * spread * total(&drive[terms]))
    }

    /// Each band with the indices of its terms.
    pub(crate) fn bands(&self) -> impl Iterator<Item = (&Band, Range<usize>)> {
        self.ladder.bands.iter().scan(0, |next, band| {
            let first = std::mem::replace(next, *next + band.frequencies.len());
            Some((band, first..*next))
        })
    }

    /// Lets the new bands climb on their pilot frequencies alone. False if that would take more than `seconds`.
    pub(crate) fn tune(&mut self, mut seconds: f64) -> Result<bool, Error> {
        while self.tuned < self.ladder.bands.len() {
            seconds -= self.ladder.pilot_seconds();
            if seconds < 0.0 {
                return Ok(false);
            }
            self.ladder.solve(Scope::Pilots)?;
            let lagging = self.lagging_bands();
            if lagging.is_empty() || self.ladder.climb(&lagging).is_err() {
                self.tuned = self.ladder.bands.len();
            }
        }
        Ok(true)
    }

    /// Solves all that is unsolved.
    pub(crate) fn solve(&mut self) -> Result<(), Error> {
        self.tune(f64::INFINITY)?;
        self.ladder.solve(Scope::All)
    }

    fn lagging_bands(&self) -> Vec<usize> {
        let mut fields = vec![Peaks::default(); self.probes.spans.len()];
        for (band, terms) in self.bands() {
            let (weight, values) = (total(&self.drive[terms]), band.values(band.pilot()));
            for (field, peaks) in fields.iter_mut().zip(self.probes.peaks(|output| size(values[output]))) {
                field.axial += weight * peaks.axial;
                field.transverse += weight * peaks.transverse;
            }
        }
        let lags = |(_, (band, terms)): &(usize, (&Band, Range<usize>))| {
            let allowed = self.allowance(&self.drive, terms.clone()) / band.caution();
            let changes = self.probes.peaks(|output| size(band.change(band.pilot(), output)));
            changes.iter().zip(&fields).any(|(change, field)| change.relative_to(field) > allowed)
        };
        self.bands().enumerate().skip(self.tuned).filter(lags).map(|(index, _)| index).collect()
    }

    /// The terms of one output, from the fine layouts.
    pub(crate) fn terms(&self, output: usize) -> Vec<Complex64> {
        let mut terms = self.drive.clone();
        for (band, span) in self.bands() {
            terms[span].iter_mut().enumerate().for_each(|(i, term)| *term *= band.values(i)[output]);
        }
        terms
    }

    /// The terms of its error from the layouts. Those that the coarse layout has stand for the others too.
    pub(crate) fn error_terms(&self, cautions: &[f64], output: usize) -> Vec<Complex64> {
        let mut terms = vec![Complex64::ZERO; self.drive.len()];
        for ((band, span), caution) in self.bands().zip(cautions) {
            for (i, index) in span.enumerate().step_by(COARSE_STRIDE) {
                terms[index] = self.drive[index] * band.change(i, output) * (caution * COARSE_STRIDE as f64);
            }
        }
        terms
    }

    /// For each term, what it loses if a kink is smoothed with a cutoff that is lower by `ratio`.
    pub(crate) fn loss_with_lower_cutoff(&self, ratio: f64) -> Vec<Complex64> {
        // exp(−(rs/ω)⁸) is exp(−(s/ω)⁸) times exp(−(r⁸ − 1)(s/ω)⁸).
        let cutoff = self.window.cutoff(self.drive.len()) / (ratio.powi(8) - 1.0).powf(1.0 / 8.0);
        (0..self.drive.len()).map(|index| 1.0 - smoothing(self.window.frequency(index), cutoff)).collect()
    }
}

/// |z|, without the care for overflow that makes `norm` slow.
pub(crate) fn size(value: Complex64) -> f64 {
    value.norm_sqr().sqrt()
}

pub(crate) fn total(terms: &[Complex64]) -> f64 {
    terms.iter().copied().map(size).sum()
}
