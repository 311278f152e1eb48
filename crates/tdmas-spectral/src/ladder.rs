//! Refinement. Each band of frequencies is solved on two layouts, whose difference tells the error; a band that is not
//! good enough climbs a rung, on which its fine layout becomes the coarse one.

use std::sync::atomic::{AtomicUsize, Ordering};

use faer::Mat;
use num_complex::Complex64;
use rayon::prelude::*;
use tdmas_geom::Vec2;
use tdmas_model::{Cost, LIGHT_SPEED, report_progress};

use crate::budget::{self, COMPLEX_BYTES};
use crate::layout::{HotSpot, LOWEST_LEVEL, Layout, Resolution};
use crate::least_squares::Method;
use crate::setup::Setup;
use crate::system::System;
use crate::{Error, Plan, Shortfall};

/// At this level the ripple is below rounding.
const HIGHEST_LEVEL: f64 = 40.0;
/// Below this level the residual falls unevenly, and its rate tells nothing.
const SETTLED_LEVEL: f64 = 6.5;
/// Values of [`Band::rate`] that call for shallower sources, and that count as a setback.
const SLOW_RATE: f64 = 0.35;
const STALLED_RATE: f64 = 0.1;
/// A residual this small is rounding error, whatever the layout.
const ROUNDING_RESIDUAL: f64 = 1e-11;

/// The coarse layout is solved at every second frequency. Those form a series of half the period, which is still
/// longer than the window, and shows the error there just as well.
pub(crate) const COARSE_STRIDE: usize = 2;

/// What is wanted of the amplitudes at each frequency.
pub(crate) trait Readout: Sync {
    /// How many field values it computes from the sources.
    fn targets(&self) -> usize;
    /// How many numbers it gives.
    fn outputs(&self) -> usize;
    fn read(&self, setup: &Setup, system: &System, amplitudes: &Mat<Complex64>) -> Vec<Complex64>;
}

/// One layout, and what it gave at the frequencies solved so far.
struct Pass {
    resolution: Resolution,
    layout: Layout,
    outputs: Vec<Option<Vec<Complex64>>>,
    /// Every how many frequencies it is solved.
    stride: usize,
    /// At the pilot frequency.
    residuals: Vec<f64>,
}

impl Pass {
    fn new(setup: &Setup, frequencies: &[Complex64], resolution: Resolution) -> Self {
        let layout = Layout::new(setup, top_wavenumber(frequencies), &resolution);
        Self { resolution, layout, outputs: vec![None; frequencies.len()], stride: 1, residuals: Vec::new() }
    }

    fn into_coarse(self) -> Self {
        Self { stride: COARSE_STRIDE, ..self }
    }

    fn residual(&self) -> f64 {
        self.residuals.iter().map(|residual| residual * residual).sum::<f64>().sqrt()
    }

    fn each_solve(&self, setup: &Setup, readout: &impl Readout) -> Cost {
        budget::one_solve(setup, self.layout.sites.len() as f64, self.layout.method, readout.targets())
    }

    /// Where the residual peaks, with sources less than half as deep.
    fn hot_spots(&self) -> impl Iterator<Item = HotSpot> {
        let (residuals, count) = (&self.residuals, self.residuals.len());
        let threshold = 0.3 * residuals.iter().copied().fold(0.0, f64::max);
        let is_peak = move |&i: &usize| {
            residuals[i] > threshold
                && (0..=8).all(|step| residuals[(i + 4 * count - 4 + step) % count] <= residuals[i])
        };
        let peaks = (0..count).filter(is_peak).map(|i| self.layout.points[i]);
        peaks.map(|point| HotSpot { stretch: point.stretch, arc: point.arc, depth: 0.4 * point.depth })
    }
}

fn top_wavenumber(frequencies: &[Complex64]) -> f64 {
    frequencies.last().map_or(0.0, |s| s.norm()) / LIGHT_SPEED
}

/// Neighbouring frequencies that share their layouts.
pub(crate) struct Band {
    /// Values of s, rising.
    pub(crate) frequencies: Vec<Complex64>,
    /// `None` stands for no field at all, which is enough where the pulse is weak.
    coarse: Option<Pass>,
    fine: Pass,
    /// How many rungs in a row have hardly lowered the residual.
    setbacks: u32,
}

impl Band {
    /// The frequency that is solved first, to find the rung before the rest are solved.
    pub(crate) fn pilot(&self) -> usize {
        self.frequencies.len() * 2 / 3 / COARSE_STRIDE * COARSE_STRIDE
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.fine.layout
    }

    /// The outputs of the fine layout at one of the band's frequencies; none if it is not solved.
    pub(crate) fn values(&self, index: usize) -> &[Complex64] {
        self.fine.outputs[index].as_deref().unwrap_or_default()
    }

    /// One output of the fine layout, less that of the coarse one, at a multiple of [`COARSE_STRIDE`].
    pub(crate) fn change(&self, index: usize, output: usize) -> Complex64 {
        let coarse = self.coarse.as_ref().and_then(|pass| pass.outputs[index].as_ref());
        self.values(index)[output] - coarse.map_or(Complex64::ZERO, |outputs| outputs[output])
    }

    /// By how much the last rung multiplied the residual.
    fn gain(&self) -> f64 {
        match &self.coarse {
            Some(coarse) if self.fine.residual() > ROUNDING_RESIDUAL => self.fine.residual() / coarse.residual(),
            _ => 0.0,
        }
    }

    /// The error as a multiple of [`Self::change`]. If every rung multiplies it by ρ, the rest add up to ρ/(1 − ρ).
    /// That counts twice, because an error that falls slowly also falls unevenly, and two layouts may agree by chance.
    pub(crate) fn caution(&self) -> f64 {
        let gain = self.gain().min(0.85);
        (2.0 * gain / (1.0 - gain)).max(1.0)
    }

    fn is_exhausted(&self) -> bool {
        self.setbacks >= 4 || self.fine.resolution.level >= HIGHEST_LEVEL
    }

    /// The fall of the residual over the last rung, in e-folds for each unit of level. The ripple alone gives 1.
    fn rate(&self) -> f64 {
        let rise = self.coarse.as_ref().map(|coarse| self.fine.layout.level - coarse.layout.level);
        rise.filter(|_| self.fine.layout.level > SETTLED_LEVEL).map_or(f64::INFINITY, |rise| -self.gain().ln() / rise)
    }

    /// The next rung: a higher level everywhere and, if the last one gained less than it should, shallower sources
    /// where the residual is large.
    fn next_pass(&self, setup: &Setup) -> Pass {
        let mut resolution = self.fine.resolution.clone();
        if self.rate() < SLOW_RATE {
            resolution.hot_spots.extend(self.fine.hot_spots());
        }
        resolution.level = next_level(resolution.level);
        let expected = self.fine.residual() * (self.fine.layout.level - resolution.level).exp();
        resolution.method = if self.rate() < STALLED_RATE { Method::Qr } else { Method::for_residual(expected) };
        Pass::new(setup, &self.frequencies, resolution)
    }

    fn passes(&self) -> impl Iterator<Item = &Pass> {
        self.coarse.iter().chain([&self.fine])
    }
}

fn next_level(level: f64) -> f64 {
    level + (0.25 * level + 0.5).min(2.0)
}

/// The coarse level at which to start for a relative error of `allowed`; `None` if no field at all is good enough.
pub(crate) fn first_level(allowed: f64) -> Option<f64> {
    (allowed < 3.0).then(|| (-0.5 * allowed.ln()).clamp(LOWEST_LEVEL, 14.0))
}

/// Which frequencies of each band to solve.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    Pilots,
    All,
}

/// The bands of one run, within a limit on their cost.
pub(crate) struct Ladder<'a, R> {
    setup: &'a Setup,
    readout: &'a R,
    limit: Cost,
    /// What has been spent, and the memory that the caller holds.
    spent: Cost,
    pub(crate) bands: Vec<Band>,
}

impl<'a, R: Readout> Ladder<'a, R> {
    pub(crate) fn new(setup: &'a Setup, readout: &'a R, limit: Cost, spent: Cost) -> Self {
        Self { setup, readout, limit, spent, bands: Vec::new() }
    }

    /// Adds bands, each with its [`first_level`]. If that would pass the limit it adds none, and gives the cost.
    pub(crate) fn extend(&mut self, bands: Vec<(Vec<Complex64>, Option<f64>)>) -> Result<(), Cost> {
        let known = self.bands.len();
        let band = |(frequencies, level): (Vec<Complex64>, Option<f64>)| {
            let pass = |level: f64| Pass::new(self.setup, &frequencies, Resolution::at_level(level));
            let (coarse, fine) = (level.map(pass).map(Pass::into_coarse), pass(level.map_or(LOWEST_LEVEL, next_level)));
            Band { frequencies, coarse, fine, setbacks: 0 }
        };
        let added: Vec<Band> = bands.into_par_iter().map(band).collect();
        self.bands.extend(added);
        let cost = self.cost();
        if !cost.is_within(&self.limit) {
            self.bands.truncate(known);
            return Err(cost);
        }
        Ok(())
    }

    /// What has been spent, and what it takes to solve all that is left.
    pub(crate) fn cost(&self) -> Cost {
        self.cost_with(&[])
    }

    /// What it takes to solve the pilot frequencies that are left.
    pub(crate) fn pilot_seconds(&self) -> f64 {
        let passes =
            self.bands.iter().flat_map(|band| band.passes().filter(|pass| pass.outputs[band.pilot()].is_none()));
        passes.map(|pass| pass.each_solve(self.setup, self.readout).seconds).sum()
    }

    fn cost_with(&self, more: &[&Pass]) -> Cost {
        let (mut total, mut workspace) = (self.spent, 0.0_f64);
        for pass in self.bands.iter().flat_map(Band::passes).chain(more.iter().copied()) {
            let each = pass.each_solve(self.setup, self.readout);
            total.seconds += each.seconds
                * pass.outputs.iter().step_by(pass.stride).filter(|outputs| outputs.is_none()).count() as f64;
            total.bytes += COMPLEX_BYTES * (pass.outputs.len() * (self.readout.outputs() + 4)) as f64;
            workspace = workspace.max(each.bytes);
        }
        Cost { bytes: total.bytes + workspace, ..total }
    }

    /// Solves what is not solved yet, in parallel. Each solve is serial, so the thread count changes no result.
    pub(crate) fn solve(&mut self, scope: Scope) -> Result<(), Error> {
        let (setup, readout) = (self.setup, self.readout);
        let (mut jobs, mut workspace) = (Vec::new(), 1.0_f64);
        for band in self.bands.iter_mut().rev() {
            let pilot = band.pilot();
            let Band { frequencies, coarse, fine, .. } = band;
            for pass in coarse.iter_mut().chain([fine]) {
                let each = pass.each_solve(setup, readout);
                let mut residuals = Some(&mut pass.residuals);
                for (index, slot) in pass.outputs.iter_mut().enumerate().step_by(pass.stride) {
                    if slot.is_none() && (scope == Scope::All || index == pilot) {
                        let residuals = residuals.take_if(|_| index == pilot);
                        jobs.push((&pass.layout, frequencies[index], slot, residuals));
                        self.spent.seconds += each.seconds;
                        workspace = workspace.max(each.bytes);
                    }
                }
            }
        }
        let (stage, total) = (if scope == Scope::All { "solving" } else { "placing sources" }, jobs.len());
        let at_once = (self.limit.bytes / workspace).max(1.0) as usize;
        let batch = if at_once < rayon::current_num_threads() { at_once } else { usize::MAX };
        let done = AtomicUsize::new(0);
        for some in jobs.chunks_mut(batch) {
            some.par_iter_mut().with_max_len(1).try_for_each(|(layout, s, slot, residuals)| {
                let system = System::at(setup, layout, *s);
                let amplitudes = system.solve(setup);
                let outputs = slot.insert(readout.read(setup, &system, &amplitudes));
                if let Some(residuals) = residuals {
                    **residuals = system.residuals(setup, &amplitudes);
                }
                report_progress(stage, done.fetch_add(1, Ordering::Relaxed) + 1, total);
                if outputs.iter().all(|value| value.is_finite()) { Ok(()) } else { Err(Error::NotFinite) }
            })?;
        }
        Ok(())
    }

    /// Moves the chosen bands, whose pilots are solved, up a rung; or says why none can move.
    pub(crate) fn climb(&mut self, chosen: &[usize]) -> Result<(), Shortfall> {
        let able = chosen.par_iter().filter(|&&index| !self.bands[index].is_exhausted());
        let next: Vec<(usize, Pass)> = able.map(|&index| (index, self.bands[index].next_pass(self.setup))).collect();
        if next.is_empty() {
            let worst = chosen.first().and_then(|&index| self.worst_place(&self.bands[index].fine));
            return Err(worst.map_or(Shortfall::Rounding, |place| Shortfall::Stalled { place }));
        }
        if !self.cost_with(&next.iter().map(|(_, pass)| pass).collect::<Vec<_>>()).is_within(&self.limit) {
            return Err(Shortfall::Limit);
        }
        for (index, pass) in next {
            let band = &mut self.bands[index];
            let is_setback = band.rate() < STALLED_RATE
                || band.fine.residual() <= ROUNDING_RESIDUAL && !pass.layout.sites.is_empty();
            band.setbacks = if is_setback { band.setbacks + 1 } else { 0 };
            band.coarse = Some(std::mem::replace(&mut band.fine, pass).into_coarse());
        }
        Ok(())
    }

    fn worst_place(&self, pass: &Pass) -> Option<Vec2> {
        let worst = pass.residuals.iter().zip(&pass.layout.points).max_by(|a, b| a.0.total_cmp(b.0))?;
        (*worst.0 > ROUNDING_RESIDUAL).then(|| worst.1.surface.position + self.setup.origin)
    }

    /// The size of the run as it stands.
    pub(crate) fn plan(&self) -> Plan {
        let largest = self.bands.iter().map(Band::layout).max_by_key(|layout| layout.sites.len());
        let origin = self.setup.origin;
        let frequencies = self.bands.iter().flat_map(|band| &band.frequencies);
        Plan {
            sources: largest.iter().flat_map(|layout| &layout.sites).map(|site| site.position + origin).collect(),
            matching_points: largest
                .iter()
                .flat_map(|all| &all.points)
                .map(|at| at.surface.position + origin)
                .collect(),
            frequencies: frequencies.clone().count(),
            max_frequency: frequencies.map(|s| s.im).fold(0.0, f64::max) / std::f64::consts::TAU,
            cost: self.cost(),
        }
    }
}
