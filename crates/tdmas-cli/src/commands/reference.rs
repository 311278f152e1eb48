//! `tdmas reference`.

use tdmas::Interior;

use super::{plan, timed};
use crate::arguments::Reference;
use crate::failure::{Failure, Result};
use crate::output::{self, Folder, Inputs, csv};
use crate::pictures;
use crate::summary::{ReferenceUsed, Sizes, Status, Summary};

pub(super) fn run(options: &Reference) -> Result<()> {
    let started = super::start_work(options.work.threads)?;
    let scene = super::load(&options.scene, None)?;
    let planned = plan::with_summary(&[output::PROBES, output::UNCONVERGED_PROBES], options.work.no_plots);
    let folder = Folder::open(&options.work.out, Inputs::of(&scene, &options.scene.path), &planned)?;
    let interior = if options.exact { Interior::Exact } else { Interior::Impedance };
    let reference = scene.reference(interior, options.accuracy).map_err(|error| match Failure::from(error) {
        failure if failure.is_inaccurate() => folder.retire_results(failure),
        failure => failure,
    })?;

    let mut summary = Summary {
        reference: Some(ReferenceUsed {
            method: reference.method.clone(),
            accuracy: reference.accuracy,
            exact: options.exact,
        }),
        estimated_error: Some(reference.accuracy),
        sizes: Sizes::of(&reference.fields, None),
        warnings: reference.warnings.clone(),
        notes: reference.notes.clone(),
        peaks: reference.peaks.clone(),
        shielded_probes: Summary::shielded(&reference.fields),
        ..Summary::new("reference", scene.to_json())
    };
    summary.timings.solve_s = reference.seconds;
    let mut table = output::PROBES;
    if let Some(reason) = &reference.shortfall {
        summary.fall_short(Status::NotConverged, format!("no convergence: {reason}"));
        // Other results are judged by a reference, so a doubtful one does not get the name that scripts read.
        table = output::UNCONVERGED_PROBES;
    }

    let mut drawn = Vec::new();
    if !options.work.no_plots {
        (drawn, summary.timings.plots_s) = timed(|| pictures::of_reference(&scene.geometry(), &reference));
    }
    let mut delivery = folder.delivery()?;
    delivery.write(table, |out| csv::probes(out, &reference.fields))?;
    delivery.pictures(&drawn)?;
    summary.deliver(&mut delivery, started)?;
    delivery.commit(|_| false)?;
    super::run::Written { summary, unverified: None }.conclude(&folder)
}
