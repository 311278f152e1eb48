//! `tdmas run`.

use std::time::Instant;

use tdmas::{Fields, Scene, Solution, SolverKind, Verification};

use super::{plan, run_sweep, timed};
use crate::arguments::Run;
use crate::failure::{Failure, Result};
use crate::output::{self, Delivery, Folder, Inputs, csv, hdf5};
use crate::summary::{ReferenceUsed, Sizes, Status, Summary, shielding_in_words};
use crate::sweep::on_stored_times;
use crate::{console, pictures};

/// A curve that is only drawn needs no more accuracy than this.
const DRAWING_TOLERANCE: f64 = 1e-3;

pub(super) fn run(options: &Run) -> Result<()> {
    let started = super::start_work(options.work.threads)?;
    let mut scene = super::load(&options.scene, options.tolerance)?;
    if let Some(stored) = on_stored_times(&scene, &options.work.out, options.shard).filter(|_| !options.restart) {
        console::note("the output times are those of the stored cases; --restart would choose others");
        scene = stored;
    }
    let sweep = scene.sweep()?;
    if let (None, Some(shard)) = (&sweep, options.shard) {
        return Err(Failure::input(format!("--shard {shard} divides a sweep, and this scene has no `sweep`")));
    }
    let folder =
        Folder::open(&options.work.out, Inputs::of(&scene, &options.scene.path), &plan::of_run(&scene, options))?;
    let outcome = match sweep {
        Some(sweep) => run_sweep::run(&scene, &sweep, options, &folder, started),
        None => run_once(&scene, options, &folder, started),
    };
    match outcome {
        Ok(written) => written.conclude(&folder),
        Err(failure) if failure.is_inaccurate() => Err(folder.retire_results(failure)),
        Err(failure) => Err(failure),
    }
}

/// A run whose results are in the folder.
pub(super) struct Written {
    pub(super) summary: Summary,
    /// Why `--verify` could not be carried out.
    pub(super) unverified: Option<Failure>,
}

impl Written {
    /// Tells the user, and fails if the answer is not all that was asked for.
    pub(super) fn conclude(self, folder: &Folder) -> Result<()> {
        self.summary.print(folder.path());
        match (self.summary.shortfall, self.unverified) {
            (Some(reason), unverified) => {
                unverified.inspect(|failure| console::warning(&failure.message));
                let summary = folder.path().join(output::SUMMARY);
                Err(Failure::inaccurate(reason)
                    .and(format!("The best answer is written, and marked as such in {}.", summary.display())))
            }
            (None, Some(failure)) => Err(failure.and("The results are written, unverified.")),
            (None, None) => Ok(()),
        }
    }
}

fn run_once(scene: &Scene, options: &Run, folder: &Folder, started: Instant) -> Result<Written> {
    let shown = warn_beforehand(scene)?;
    let mut solution = scene.solve()?;
    let mut summary = Summary { shown, ..summarize(scene, &solution) };
    if let Some(reason) = &solution.shortfall {
        summary.fall_short(Status::ToleranceNotReached, format!("the tolerance was not reached: {reason}"));
    }

    let (mut reference, mut unverified) = (None, None);
    if options.verify {
        let (verification, seconds) = timed(|| scene.verify(&solution));
        summary.timings.verify_s = seconds;
        match verification {
            Ok(found) => {
                record_verification(&mut summary, &found);
                let unsaid = found.reference.notes.iter().filter(|note| !solution.notes.contains(note));
                summary.notes.extend(unsaid.cloned());
                // The pictures take their mark from the solution.
                solution.shortfall.clone_from(&summary.shortfall);
                reference = Some(found.reference).filter(|reference| !reference.fields.scattered.is_empty());
            }
            Err(error) => unverified = Some(record_unverified(&mut summary, error.into())),
        }
    }

    let mut drawn = Vec::new();
    if !options.work.no_plots {
        (drawn, summary.timings.plots_s) = timed(|| {
            let perfect = reference.is_some().then(|| perfect_conductor_fields(scene)).flatten();
            pictures::of_solution(&solution, reference.as_ref(), perfect.as_ref())
        });
    }

    let mut delivery = folder.delivery()?;
    deliver_solution(&mut delivery, &solution, summary.status)?;
    if let Some(reference) = &reference {
        delivery.write(output::REFERENCE, |out| csv::probes(out, &reference.fields))?;
    }
    delivery.pictures(&drawn)?;
    summary.deliver(&mut delivery, started)?;
    delivery.commit(|_| false)?;
    Ok(Written { summary, unverified })
}

/// A warning may save the wait. Marching may also diverge, and then no solution carries the warnings that explain it.
pub(super) fn warn_beforehand(scene: &Scene) -> Result<Vec<String>> {
    let warnings =
        if scene.solver() == SolverKind::March { scene.check()?.warnings } else { scene.warnings().to_vec() };
    warnings.iter().for_each(|warning| console::warning(warning));
    Ok(warnings)
}

fn summarize(scene: &Scene, solution: &Solution) -> Summary {
    let mut summary = Summary {
        solver: Some(solution.solver.name().into()),
        basis: solution.basis.map(|basis| basis.to_string()),
        blurred: solution.blur.as_ref().map(Into::into),
        tolerance: scene.tolerance(),
        estimated_error: solution.estimated_error,
        estimated_model_error: solution.estimated_model_error,
        estimated_axial_model_error: solution.model_error.map(|error| error.axial),
        estimated_transverse_model_error: solution.model_error.map(|error| error.transverse),
        boundary_error_db: solution.boundary_error.as_ref().map(|error| error.peak_db),
        sizes: Sizes::of(&solution.fields, Some(solution.sizes)),
        warnings: solution.warnings.clone(),
        notes: solution.notes.clone(),
        peaks: solution.peaks.clone(),
        shielded_probes: Summary::shielded(&solution.fields),
        bounds: (1..)
            .zip(&solution.bounds)
            .filter_map(|(probe, &bound)| Some((format!("p{probe}"), bound?.into())))
            .collect(),
        shielding_range: solution.shielding.as_ref().map(shielding_in_words),
        has_walls: !solution.geometry.walls.is_empty(),
        ..Summary::new("run", solution.scene.clone())
    };
    (summary.timings.solve_s, summary.timings.outputs_s) = (solution.timings.solve_s, solution.timings.outputs_s);
    summary
}

/// Keeps the worst of the comparisons so far. The reference overrules a solver that claims its tolerance.
pub(super) fn record_verification(summary: &mut Summary, verification: &Verification) {
    let &Verification {
        ref reference, error, transverse_error, field_map_error, echo_width_error, spectrum_error, ..
    } = verification;
    let worst = |so_far: Option<f64>, new: Option<f64>| so_far.into_iter().chain(new).max_by(f64::total_cmp);
    let transverse_error = (!reference.fields.scattered.is_empty()).then_some(transverse_error);
    summary.reference_error = worst(summary.reference_error, Some(error));
    summary.reference_transverse_error = worst(summary.reference_transverse_error, transverse_error);
    summary.reference_field_map_error = worst(summary.reference_field_map_error, field_map_error);
    summary.reference_echo_width_error = worst(summary.reference_echo_width_error, echo_width_error);
    summary.reference_spectrum_error = worst(summary.reference_spectrum_error, spectrum_error);
    if summary.reference_error == Some(error) {
        summary.reference =
            Some(ReferenceUsed { method: reference.method.clone(), accuracy: reference.accuracy, exact: false });
    }
    for warning in &reference.warnings {
        if !summary.warnings.iter().any(|known| known.ends_with(warning)) {
            summary.warnings.push(warning.clone());
        }
    }
    for (name, error) in [
        ("field map", field_map_error),
        ("echo width", echo_width_error),
        ("spectrum", spectrum_error),
        ("answer", Some(error)),
    ] {
        if let (Some(error), Some(tolerance)) = (error, summary.tolerance)
            && !(error <= tolerance + reference.accuracy)
        {
            let reason =
                format!("the {name} is {error:.1e} from the reference, which is more than the tolerance {tolerance:e}");
            summary.fall_short(Status::ToleranceNotReached, reason);
        }
    }
}

pub(super) fn record_unverified(summary: &mut Summary, mut failure: Failure) -> Failure {
    failure.message = format!("--verify: {}", failure.message);
    summary.record_error(failure.message.clone());
    failure
}

/// The same scene with perfect conductors. It is only a curve for comparison, so it is left out if it fails.
fn perfect_conductor_fields(scene: &Scene) -> Option<Fields> {
    let mut perfect = scene.with_perfect_conductors()?;
    if perfect.tolerance().is_some() {
        perfect = perfect.with_tolerance(DRAWING_TOLERANCE).ok()?;
    }
    perfect.solve().ok().filter(|solution| solution.shortfall.is_none()).map(|solution| solution.fields)
}

fn deliver_solution(delivery: &mut Delivery<'_>, solution: &Solution, status: Status) -> Result<()> {
    if !solution.fields.times.is_empty() {
        delivery.write(output::PROBES, |out| csv::probes(out, &solution.fields))?;
    }
    if let Some(error) = &solution.boundary_error {
        delivery.write(output::BOUNDARY_ERROR, |out| csv::boundary_error(out, error))?;
    }
    if let Some(echo) = &solution.echo_width {
        delivery.write(output::ECHO_WIDTH, |out| csv::echo_width(out, echo, solution.geometry.illumination))?;
        delivery.write(output::FAR_FIELD, |out| csv::far_field(out, echo))?;
    }
    if let Some(spectrum) = &solution.spectrum {
        delivery.write(output::SPECTRUM, |out| csv::spectrum(out, spectrum))?;
    }
    if let Some(shielding) = &solution.shielding {
        delivery.write(output::SHIELDING, |out| csv::shielding(out, shielding))?;
    }
    if let Some(currents) = &solution.currents {
        delivery.write(output::CURRENTS, |out| csv::currents(out, currents))?;
    }
    deliver_arrays(delivery, solution, status)
}

/// The HDF5 files, which a sweep has too.
pub(super) fn deliver_arrays(delivery: &mut Delivery<'_>, solution: &Solution, status: Status) -> Result<()> {
    if let Some(currents) = &solution.currents {
        delivery
            .build(output::SURFACE_CURRENT, |file| hdf5::surface_current(file, currents, &solution.scene, status))?;
    }
    if let Some(map) = &solution.field_map {
        delivery.build(output::FIELD_MAP, |file| hdf5::field_map(file, map, &solution.scene, status))?;
    }
    Ok(())
}
