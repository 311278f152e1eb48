//! Whole solutions, each finer than the last, until two agree.
//!
//! Two passes share no approximation: the damping, the frequencies, the band and the solver's resolution all differ.
//! Their difference is the error of the coarser one, and so a bound on that of the finer one, which is returned.

use std::f64::consts::TAU;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use tdmas_model::{Cost, LIGHT_SPEED, Problem, Source, Traces, report_progress};

use super::Line;
use crate::solver::{Field, Solver};
use crate::{Error, Method, Reference, Settings};

/// How often the solution is refined after the first pass.
const MOST_CHECKS: usize = 4;
/// A level below this gains nothing in double precision.
const LOWEST_LEVEL: f64 = 1e-15;
/// The share of the remaining time that one pass may plan for, which leaves room for those around it.
const PASS_SHARE: f64 = 0.4;
/// The share of the time limit after which a band that no end is in sight of stops growing.
const PATIENCE: f64 = 0.03;

struct Pass {
    traces: Traces,
    /// The error from smoothing the waveform, if it was smoothed.
    smoothing_error: f64,
}

struct Run<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    solver: &'a mut dyn Solver,
    paths: Vec<f64>,
    /// The modelled time of the passes so far. No clock is read, so that results can be repeated.
    spent: f64,
    passes: usize,
}

/// The larger of the axial error and half the transverse error.
fn difference(rough: &Traces, fine: &Traces) -> f64 {
    rough.axial_error(fine).max(rough.transverse_error(fine) / 2.0)
}

/// Whether anything that lags the waveform by `delay` comes within the window.
pub(crate) fn is_heard(problem: &Problem, delay: f64) -> bool {
    // Before this the waveform is smaller than anything that the inversion can resolve.
    let onset = problem.waveform.support(1e-10)[0];
    onset + delay < problem.time.end() && problem.waveform.amplitude != 0.0
}

/// Solves `problem` to the accuracy of `settings`, or as near to it as the limit allows.
pub(crate) fn refine(
    problem: &Problem,
    settings: &Settings,
    method: Method,
    solver: &mut dyn Solver,
) -> Result<Reference, Error> {
    let mut run = Run { problem, settings, paths: solver.paths(), solver, spent: 0.0, passes: 0 };
    let silent = Reference::silent(method, problem.probes.len(), 0);
    if run.line(settings.accuracy / 3.0, None).is_opaque {
        let shortfall = "the window ends long before any field gets through the walls, so the zeros behind them have \
                         no correct digit; lengthen the window";
        let scattered = Traces::zeros(problem.probes.len(), problem.time.count);
        return Ok(Reference {
            scattered,
            accuracy: 1.0,
            converged: false,
            shortfall: Some(shortfall.into()),
            ..silent
        });
    }
    let (mut best, band) = run.first_pass()?;
    let timing_error = timing_error(problem, &run.paths, &run.line(settings.accuracy / 3.0, band));
    let (mut level, mut change) = (settings.accuracy / 3.0, f64::INFINITY);
    let mut obstacle = "further refinement has stopped helping, as it does when the window holds only a faint part \
                        of the echo or a probe lies on a joint or a knot of a contour"
        .to_owned();
    for check in 0..MOST_CHECKS {
        let fixed_error = best.smoothing_error + timing_error;
        let wanted = (settings.accuracy - fixed_error).max(fixed_error / 3.0).max(settings.accuracy / 10.0);
        if change <= wanted || (check > 0 && run.solver.is_exhausted()) {
            break;
        }
        let miss = if check == 0 { 1.0 } else { (wanted / change).max(1e-4) };
        level = (level * miss).max(LOWEST_LEVEL * 10.0).min(level) / if check == 0 { 10.0 } else { 3.0 };
        let line = run.line(level, band);
        run.solver.enrich();
        if check > 0 {
            run.solver.fit(&line, level.max(fixed_error / 30.0), run.budget(&line));
        }
        let pass = match run.pass(&line) {
            Err(Error::TooLarge { cause, .. }) if check > 0 => {
                obstacle = format!("a finer pass would exceed the limit on time or memory: {cause}");
                break;
            }
            outcome => outcome?,
        };
        let earlier = std::mem::replace(&mut change, difference(&best.traces, &pass.traces));
        best = pass;
        if check > 1 && change > earlier / 2.0 {
            break;
        }
    }
    let accuracy = change + best.smoothing_error + timing_error;
    if best.smoothing_error > change.max(timing_error) {
        obstacle = format!(
            "the waveform has a kink, which is smoothed above {:.1e} Hz, and a wider band would take too \
             long",
            band.unwrap_or(0.0) / TAU / 2.0
        );
    } else if timing_error > change {
        obstacle = "the times are so late that their rounding errors show in the waveform".to_owned();
    }
    let converged = accuracy <= settings.accuracy;
    let shortfall = (!converged)
        .then(|| format!("the reference reached {accuracy:.1e}, not {:.1e}: {obstacle}", settings.accuracy));
    Ok(Reference { scattered: best.traces, accuracy, converged, shortfall, ..silent })
}

/// The error from rounding the times, which all passes share.
fn timing_error(problem: &Problem, paths: &[f64], line: &Line) -> f64 {
    let travel = paths.iter().map(|path| path.abs() / LIGHT_SPEED).fold(0.0, f64::max);
    let latest = problem.time.end().abs().max(problem.waveform.delay.abs()).max(travel);
    f64::EPSILON * latest * (TAU * problem.waveform.max_frequency(0.3)).min(line.top_wavenumber() * LIGHT_SPEED)
}

impl Run<'_> {
    fn line(&self, level: f64, band: Option<f64>) -> Line {
        Line::new(self.problem, &self.paths, level, band, self.solver.screen())
    }

    /// The first solution, and the band in rad/s to which the waveform is smoothed if it has a kink.
    fn first_pass(&mut self) -> Result<(Pass, Option<f64>), Error> {
        let (waveform, accuracy) = (&self.problem.waveform, self.settings.accuracy);
        let level = accuracy / 3.0;
        if waveform.kink().is_none() {
            return Ok((self.fitted_pass(level, None, level)?, None));
        }
        // The filter must be shorter than the window.
        let least = 100.0 / self.line(level, None).window;
        let mut band = least.max(TAU * waveform.max_frequency(1e-3));
        let mut pass = self.fitted_pass(level, Some(band), level.max(1e-3))?;
        let mut gain = 0.5;
        while pass.smoothing_error > 0.7 * accuracy {
            let next = self.cost(&self.line(level, Some(2.0 * band)), 1);
            let in_sight = pass.smoothing_error * gain * gain <= accuracy;
            let share = if in_sight { PASS_SHARE / 4.0 } else { PATIENCE };
            if !next.is_within(&Cost {
                seconds: self.settings.limit.seconds * share,
                bytes: self.settings.limit.bytes / 3.0,
            }) {
                break;
            }
            band *= 2.0;
            let wider = self.fitted_pass(level, Some(band), level.max(pass.smoothing_error / 100.0).min(1e-3))?;
            gain = (wider.smoothing_error / pass.smoothing_error).min(0.5);
            pass = wider;
        }
        Ok((pass, Some(band)))
    }

    fn fitted_pass(&mut self, level: f64, band: Option<f64>, tolerance: f64) -> Result<Pass, Error> {
        let line = self.line(level, band);
        // A pass is of no use without the one that checks it, which costs more.
        self.require(&line, 2.5)?;
        self.solver.fit(&line, tolerance, self.budget(&line));
        self.require(&line, 2.5)?;
        self.pass(&line)
    }

    /// What a pass takes when `lanes` frequencies are solved at once.
    fn cost(&self, line: &Line, lanes: usize) -> Cost {
        let (each, probes) = (self.solver.cost(line), self.paths.len() as f64);
        let (frequencies, times) = (line.count as f64, self.problem.time.count as f64);
        let spectra = frequencies * (size_of::<Field>() as f64 * probes + 200.0);
        Cost {
            seconds: frequencies * (each.seconds + 1e-6) + 3e-7 * probes * (frequencies + times),
            bytes: lanes as f64 * each.bytes + spectra + times * (72.0 * probes + 150.0),
        }
    }

    /// What one frequency of `line` may cost.
    fn budget(&self, line: &Line) -> Cost {
        let Cost { seconds, bytes } = self.settings.limit;
        Cost { seconds: PASS_SHARE * (seconds - self.spent) / line.count as f64, bytes: bytes / 1.5 }
    }

    /// Refuses to go on unless `passes` passes on `line` fit in what is left of the limit.
    fn require(&self, line: &Line, passes: f64) -> Result<(), Error> {
        let (cost, limit) = (self.cost(line, 1), self.settings.limit);
        let needed = Cost { seconds: self.spent + passes * cost.seconds, bytes: cost.bytes };
        if needed.is_within(&limit) {
            return Ok(());
        }
        let cause = format!(
            "{}, at {} frequencies up to {:.1e} Hz, for a record of {:.1e} s with {} output times",
            self.solver.size(line),
            line.count,
            line.top_wavenumber() * LIGHT_SPEED / TAU,
            line.window,
            self.problem.time.count
        );
        Err(Error::TooLarge { needed, limit, cause })
    }

    fn pass(&mut self, line: &Line) -> Result<Pass, Error> {
        self.require(line, 1.0)?;
        self.spent += self.cost(line, 1).seconds;
        self.passes += 1;
        let responses = self.sweep(line);
        let traces = line.invert(self.problem, &self.paths, &responses);
        if !traces.probes.iter().flatten().flatten().all(|value| value.is_finite()) {
            return Err(Error::NotFinite);
        }
        // At a kink the error falls only as 1/band for a plane wave, and as 1/√band for a line current.
        let order = if let Source::PlaneWave { .. } = self.problem.source { 0.9 } else { 0.5 };
        let errors = [0.5, 0.7].into_iter().filter_map(|share| {
            let smoother = line.narrowed(share)?.invert(self.problem, &self.paths, &responses);
            Some(difference(&smoother, &traces) / (share.powf(-order) - 1.0))
        });
        let smoothing_error = errors.fold(0.0, f64::max);
        tracing::debug!(frequencies = line.count, smoothing_error, "{}", self.solver.size(line));
        Ok(Pass { traces, smoothing_error })
    }

    /// The responses at all frequencies, on as many threads as memory allows.
    fn sweep(&self, line: &Line) -> Vec<Vec<Field>> {
        let fits = |&lanes: &usize| self.cost(line, lanes).bytes <= self.settings.limit.bytes;
        let lanes = (1..=rayon::current_num_threads()).rev().find(fits).unwrap_or(1);
        let (response, stage) = (self.solver.response(), format!("reference, pass {}", self.passes));
        let first = line.first_needed(self.problem);
        let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
        report_progress(&stage, 0, line.count);
        let lane = |_| {
            let claims = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            claims.take_while(|&m| m < line.count).map(|m| {
                let fields = if m < first { vec![Field::default(); self.paths.len()] } else { response(line.at(m)) };
                let done = done.fetch_add(1, Ordering::Relaxed) + 1;
                if done % line.count.div_ceil(200) == 0 || done == line.count {
                    report_progress(&stage, done, line.count);
                }
                (m, fields)
            })
        };
        let mut solved: Vec<(usize, Vec<Field>)> = (0..lanes).into_par_iter().flat_map_iter(lane).collect();
        solved.sort_unstable_by_key(|&(m, _)| m);
        solved.into_iter().map(|(_, fields)| fields).collect()
    }
}
