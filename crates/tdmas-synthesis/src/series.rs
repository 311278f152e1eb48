//! The terms of the Fourier series: which there are, how they fall into bands, and how finely each is first solved.

use std::ops::Range;

use num_complex::Complex64;
use rayon::prelude::*;
use tdmas_model::{Cost, TimeGrid};

use crate::band::{Band, COARSE_STRIDE, Outline};
use crate::ladder::{COMPLEX_BYTES, Ladder, Scope, table_bytes};
use crate::outcome::Failure;
use crate::reception::{Drive, Peaks, Reception, size, total};
use crate::responder::{Demand, Responder};
use crate::sampling::{Sampling, Tables, Weighing};
use crate::window::{LOOSEST_TARGET, Window, smoothing};

/// Rates of one core with AVX2, in s: for one output at one time, and at one term of the series.
const PER_OUTPUT_SAMPLE: f64 = 1e-7;
const PER_OUTPUT_TERM: f64 = 3e-7;
/// A band of fewer terms than this is not worth a layout of its own, and a series has no more bands than this.
const FEWEST_TERMS: usize = 12;
const MOST_BANDS: usize = 24;
/// Every fit has its overhead, so bands that are fitted are fewer.
const MOST_FITTED_BANDS: usize = 8;
/// A window is *faint* if it needs a target this far below the tolerance.
const FAINT: f64 = 1e-2;
/// A fit takes about this many samples, and this many more for each radian that the last strong echo turns through
/// and for each e-fold of accuracy. Measured on circles, plates and boxes.
const LEAST_SAMPLES: f64 = 8.0;
const SAMPLES_PER_RADIAN: f64 = 0.045;
/// With a margin for the fit, which magnifies it.
const ROUNDING_OF_DIFFERENCE: f64 = 1e-11;
/// The share of the target that the fits of all bands may first take.
const SHARE_FOR_FITS: f64 = 0.15;

/// What a series is made for.
pub(crate) struct Task<'a, R> {
    pub(crate) responder: &'a R,
    pub(crate) drive: &'a Drive,
    pub(crate) reception: &'a Reception,
    pub(crate) grid: TimeGrid,
    pub(crate) tolerance: f64,
    pub(crate) limit: Cost,
}

impl<R> Task<'_, R> {
    /// Whether the window opens when every first echo has passed.
    pub(crate) fn is_late(&self) -> bool {
        self.grid.start > self.drive.waveform.support(1e-2)[1] + self.reception.latest + self.reception.spread
    }
}

/// One window's series, for every output.
pub(crate) struct Series<'a, R: Responder> {
    pub(crate) drive: &'a Drive,
    pub(crate) reception: &'a Reception,
    pub(crate) window: Window,
    pub(crate) ladder: Ladder<'a, R>,
    /// What multiplies the answer in each term, with a kink smoothed.
    pub(crate) spectrum: Vec<Complex64>,
    /// How many bands have found their rung.
    tuned: usize,
    /// If the window is faint, the error that the layouts start with. One layout's error dies away with the field, while
    /// a jump from one layout to the next rings for ever. So a faint window has one band, and only its fit is tight.
    faint: Option<f64>,
}

impl<'a, R: Responder> Series<'a, R> {
    /// Lays out the first bands, and solves nothing.
    pub(crate) fn new(task: &Task<'a, R>, target: f64, spent: f64) -> Result<Self, Failure> {
        let Task { responder, drive, reception, grid, tolerance, limit } = *task;
        let window = Window::new(drive, reception, grid.end(), target);
        let samples = grid.count as f64 * (reception.outputs() as f64 + 8.0);
        let spent = spent + samples * PER_OUTPUT_SAMPLE;
        let ladder = Ladder::new(responder, reception.outputs(), limit, spent, samples * COMPLEX_BYTES);
        let faint = (target < FAINT * tolerance).then_some(0.5 * tolerance.min(LOOSEST_TARGET));
        let mut series = Self { drive, reception, window, ladder, spectrum: Vec::new(), tuned: 0, faint };
        let top = window.first_top(drive);
        let refusal = |expected: Cost| Failure::TooLarge { expected, top, duration: Some(window.length) };
        series.widen(top, limit).map_err(refusal)?;
        Ok(series)
    }

    /// The highest angular frequency.
    pub(crate) fn top(&self) -> f64 {
        self.spectrum.len() as f64 * self.window.spacing()
    }

    /// Adds terms up to the angular frequency `top`. If that would pass `limit` it adds none, and gives the cost.
    pub(crate) fn widen(&mut self, top: f64, limit: Cost) -> Result<(), Cost> {
        let (responder, known) = (self.ladder.responder, self.spectrum.len());
        let count = (top / self.window.spacing()).ceil().max(known as f64 + 4.0);
        let summing = count * (self.reception.outputs() as f64 + 2.0) * PER_OUTPUT_TERM;
        let least = Cost {
            seconds: summing
                + self.expected_samples(count - known as f64, 0.5) * responder.least_cost(top / 2.0).seconds,
            bytes: responder.least_cost(top).bytes + table_bytes(count, self.reception.outputs()),
        };
        if !least.is_within(&limit) {
            return Err(least);
        }
        let spectrum = self.window.smoothed_drive(self.drive, (count as usize).next_multiple_of(COARSE_STRIDE));
        let outlines =
            self.cut(known..spectrum.len()).into_iter().map(|terms| self.outline(&spectrum, terms)).collect();
        self.ladder
            .extend(outlines, Cost { seconds: limit.seconds - summing, ..limit })
            .map_err(|cost| Cost { seconds: cost.seconds + summing, ..cost })?;
        self.ladder.spent += summing;
        self.spectrum = spectrum;
        Ok(())
    }

    /// How many solves a band of this many terms is likely to take, for this relative error.
    fn expected_samples(&self, terms: f64, error: f64) -> f64 {
        let radians = terms * self.window.spacing() * self.reception.spread;
        (LEAST_SAMPLES + SAMPLES_PER_RADIAN * radians * (-error.ln()).clamp(0.0, 16.0)).min(terms)
    }

    /// Raises the fits' expected counts of samples to `solves` in all.
    pub(crate) fn expect_at_least(&mut self, solves: usize) {
        for Band { outline, .. } in &mut self.ladder.bands {
            let share = solves * outline.terms.len() / self.spectrum.len();
            outline.expected = outline.expected.max(share).min(outline.terms.len());
        }
    }

    /// Cuts terms into bands of about equal width, each starting at a multiple of [`COARSE_STRIDE`].
    fn cut(&self, terms: Range<usize>) -> Vec<Range<usize>> {
        let by_layouts = (terms.len() as f64 * self.window.spacing() / self.ladder.responder.band_width()).ceil();
        let most = if terms.end > 2 * FEWEST_TERMS * MOST_BANDS { MOST_FITTED_BANDS } else { MOST_BANDS };
        let most = if self.faint.is_some() { 1 } else { (most * terms.len() / terms.end + 1).min(by_layouts as usize) };
        let count = (terms.len() / FEWEST_TERMS).min(most).max(1);
        let edge =
            |band: usize| (terms.start + terms.len() * band / count).next_multiple_of(COARSE_STRIDE).min(terms.end);
        (0..count).map(|band| edge(band)..edge(band + 1)).collect()
    }

    fn outline(&self, spectrum: &[Complex64], terms: Range<usize>) -> Outline {
        let (top, highest) = (self.window.frequency(terms.end - 1), self.window.frequency(spectrum.len() - 1));
        let error = self.allowance(spectrum, terms.clone()) * total(spectrum);
        let noise = self.faint.map_or(error, |_| self.window.target / self.window.magnification(self.drive));
        // A fit solves both layouts at each sample, and so pays only if it spares a quarter of the terms.
        let expected = self.expected_samples(terms.len() as f64, noise).ceil() as usize;
        let is_fitted = 4 * expected < 3 * terms.len() && terms.len() > 2 * FEWEST_TERMS;
        // Two thirds of the way up, unless the band is so wide that the pulse has all but ended by then.
        let mut left = 0.9 * total(&spectrum[terms.clone()]);
        let is_wide = is_fitted || 3 * terms.len() > spectrum.len();
        let within = spectrum[terms.clone()].iter().take_while(|&&term| {
            left -= size(term);
            left > 0.0 || !is_wide
        });
        let pilot = terms.start + within.count().min(terms.len() * 2 / 3) / COARSE_STRIDE * COARSE_STRIDE;
        let typical = self.window.frequency(pilot).norm();
        let demand = Demand { top: top.norm(), typical, highest: highest.norm(), error, noise };
        let sampling = is_fitted.then(|| {
            let allowance = SHARE_FOR_FITS * self.window.target / self.cut(0..spectrum.len()).len() as f64;
            Sampling::new(terms.clone(), pilot, expected, allowance / self.window.magnification(self.drive))
        });
        let (origin, spacing) = (self.window.frequency(0), self.window.spacing());
        let expected = expected.max(self.samples_by_experience(terms.len()));
        Outline { terms, origin, spacing, pilot, demand, expected, sampling, listed: None }
    }

    /// How many solves a band of this many terms takes if it is like the last that was fitted. A cavity needs many
    /// times more than its size foretells.
    fn samples_by_experience(&self, terms: usize) -> usize {
        let is_fitted = |band: &&Band<R::Layout>| band.outline.sampling.is_some() && band.tables.is_some();
        self.ladder.bands.iter().rfind(is_fitted).map_or(0, |band| {
            band.fine.answers.len().saturating_sub(LEAST_SAMPLES as usize) * terms / band.outline.terms.len()
        })
    }

    /// The error allowed in a band's answers, for an output whose terms add up to 1.
    ///
    /// Bands add like noise. Each also ends in a jump of about one term's error, which spreads over the whole window
    /// and is magnified there.
    fn allowance(&self, spectrum: &[Complex64], terms: Range<usize>) -> f64 {
        let bands = self.cut(0..spectrum.len()).len() as f64;
        let jump = if bands > 1.0 { 0.8 * self.window.magnification(self.drive) / terms.len() as f64 } else { 0.0 };
        0.5 * self.faint.unwrap_or(self.window.target) / (bands.sqrt() * (1.0 + jump) * total(&spectrum[terms]))
    }

    /// Lets the new bands climb on their pilot frequencies alone. False if that would take more than `seconds`.
    pub(crate) fn tune(&mut self, mut seconds: f64) -> Result<bool, Failure> {
        while self.tuned < self.ladder.bands.len() {
            seconds -= self.ladder.seconds_for(Scope::Pilots);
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

    /// Solves until every band has its tables. Fits that the limit cuts short keep their doubt.
    pub(crate) fn solve(&mut self) -> Result<(), Failure> {
        self.tune(f64::INFINITY)?;
        let turns: Vec<f64> = self.reception.lags.iter().map(|lag| lag / self.window.period).collect();
        while self.ladder.bands.iter().any(|band| band.tables.is_none()) {
            self.ladder.solve(Scope::Wanted)?;
            let (scales, is_out_of_time) = (self.rough_scales(), self.ladder.spent > self.ladder.limit.seconds);
            let noisy_share = if self.faint.is_some() { 0.0 } else { self.ladder.responder.noisy_share() };
            let weighing =
                Weighing { drive: &self.spectrum, scales: &scales, turns: &turns, noisy_share, is_out_of_time };
            self.ladder
                .bands
                .par_iter_mut()
                .filter(|band| band.tables.is_none())
                .for_each(|band| band.advance(&weighing));
        }
        Ok(())
    }

    /// For each output, about what its errors are divided by: the sum of its group's terms, were they all in phase.
    fn rough_scales(&self) -> Vec<f64> {
        let mut fields = vec![Peaks::default(); self.reception.groups.len()];
        for band in &self.ladder.bands {
            // Each answer stands for the terms that are nearer to it than to the next.
            let (mut first, mut answers) = (band.outline.terms.start, band.fine.answers.iter().peekable());
            while let Some((index, answer)) = answers.next() {
                let end = answers.peek().map_or(band.outline.terms.end, |(next, _)| (index + *next).div_ceil(2));
                let weight = total(&self.spectrum[std::mem::replace(&mut first, end)..end]);
                for (field, peaks) in fields.iter_mut().zip(self.reception.peaks(|output| size(answer[output]))) {
                    field.primary += weight * peaks.primary;
                    field.secondary += weight * peaks.secondary;
                }
            }
        }
        // A secondary output may be a small difference, with the rounding errors of a primary one.
        let least = (ROUNDING_OF_DIFFERENCE / self.window.target).min(1.0);
        fields.iter_mut().for_each(|field| field.secondary = field.secondary.max(least * field.primary));
        self.reception.scales(&fields)
    }

    fn lagging_bands(&self) -> Vec<usize> {
        let scales = self.rough_scales();
        let lags = |(_, band): &(usize, &Band<R::Layout>)| {
            let allowed = self.allowance(&self.spectrum, band.outline.terms.clone()) / self.ladder.safety_factor(band);
            let changes = self.reception.relative(&scales, |output| size(band.change(band.outline.pilot, output)));
            changes.into_iter().any(|change| change > allowed)
        };
        self.ladder.bands.iter().enumerate().skip(self.tuned).filter(lags).map(|(index, _)| index).collect()
    }

    /// The terms of a sum, from what `column` picks of each band's tables and a factor for it.
    pub(crate) fn gather<'t>(
        &'t self,
        column: impl Fn(usize, &'t Tables) -> Option<(&'t [Complex64], f64)>,
    ) -> Vec<Complex64> {
        let mut terms = vec![Complex64::ZERO; self.spectrum.len()];
        for (number, band) in self.ladder.bands.iter().enumerate() {
            if let Some((values, factor)) = band.tables.as_ref().and_then(|tables| column(number, tables)) {
                let span = band.outline.terms.clone();
                let driven =
                    self.spectrum[span.clone()].iter().zip(values).map(|(drive, value)| drive * value * factor);
                terms[span].iter_mut().zip(driven).for_each(|(term, driven)| *term = driven);
            }
        }
        terms
    }

    /// The terms of one output, from the fine layouts.
    pub(crate) fn terms(&self, output: usize) -> Vec<Complex64> {
        self.gather(|_, tables| Some((tables.values.col_as_slice(output), 1.0)))
    }

    /// For each term, what it loses if a kink is smoothed with a cutoff ω that is lower by `ratio`, `delay`/ω later.
    pub(crate) fn loss_with_lower_cutoff(&self, ratio: f64, delay: f64) -> Vec<Complex64> {
        let cutoff = self.window.cutoff(self.spectrum.len());
        // exp(−(rs/ω)⁸) is exp(−(s/ω)⁸) times exp(−(r⁸ − 1)(s/ω)⁸).
        let further = cutoff / (ratio.powi(8) - 1.0).powf(1.0 / 8.0);
        let loss = |s: Complex64| (1.0 - smoothing(s, further)) * (-s * (delay / cutoff)).exp();
        (0..self.spectrum.len()).map(|index| loss(self.window.frequency(index))).collect()
    }
}
