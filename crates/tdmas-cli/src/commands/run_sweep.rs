//! `tdmas run` for a scene with a sweep, or for one shard of it.

use std::ops::Range;
use std::time::Instant;

use tdmas::{Scene, Sweep};

use super::run::{Written, deliver_arrays, record_unverified, record_verification, warn_beforehand};
use super::{plan, timed};
use crate::arguments::Run;
use crate::console::{self, count};
use crate::failure::Result;
use crate::output::{Delivery, Folder};
use crate::summary::{Status, Summary};
use crate::sweep::{self, Header, Journal, Record, Tally};
use crate::{interrupt, pictures, progress};

pub(super) fn run(scene: &Scene, sweep: &Sweep, options: &Run, folder: &Folder, started: Instant) -> Result<Written> {
    let header = Header::new(scene, sweep, options.shard);
    let is_ours = |batch: usize| options.shard.is_none_or(|shard| shard.takes(batch));
    let batches: Vec<(usize, Range<usize>)> =
        sweep.batches().into_iter().enumerate().filter(|(batch, _)| is_ours(*batch)).collect();
    let cases: Vec<usize> = batches.iter().flat_map(|(_, cases)| cases.clone()).collect();

    let mut tally = Tally::new(&header);
    let mut journal = Journal::open(folder.path(), &header, options.restart, |record| tally.add(&header, &record))?;
    let resumed = tally.cases();
    if resumed > 0 {
        console::note(&format!(
            "resuming: {resumed} of {} were finished by an earlier run",
            count(cases.len(), "case")
        ));
    }
    let advice =
        format!("The finished cases are kept in {}; the same command carries on from them.", journal.path().display());
    interrupt::unfinished().advice = Some(advice.clone());

    let mut attempt = || {
        let shown = warn_beforehand(scene)?;
        for (batch, batch_cases) in &batches {
            progress::cases(tally.cases(), cases.len());
            if !batch_cases.clone().all(|case| tally.has(case)) {
                solve_batch(sweep, *batch, &header, &mut journal, &mut tally)?;
            }
        }
        progress::cases(cases.len(), cases.len());

        let mut summary = Summary { shown, ..tally.summary("run", &header, options.shard) };
        summary.sweep.iter_mut().for_each(|done| done.cases_resumed = resumed);
        let mut unverified = None;
        if options.verify {
            let (outcome, seconds) = timed(|| verify(sweep, &cases, &mut summary));
            summary.timings.verify_s = seconds;
            unverified = outcome.err().map(|failure| record_unverified(&mut summary, failure));
        }
        deliver(scene, options, folder, (&header, &journal, &tally), &mut summary, started)?;
        Ok(Written { summary, unverified })
    };
    let outcome: Result<Written> = attempt();
    match outcome {
        Err(failure) if failure.is_inaccurate() && tally.cases() > 0 => {
            Err(failure.and("Some cases had finished. Discard them with --restart when you run with other settings."))
        }
        Err(failure) if tally.cases() > 0 => Err(failure.and(advice)),
        outcome => {
            journal.discard();
            outcome
        }
    }
}

fn solve_batch(sweep: &Sweep, batch: usize, header: &Header, journal: &mut Journal, tally: &mut Tally) -> Result<()> {
    let (cases, seconds) = timed(|| sweep.solve_batch(batch));
    let cases = cases?;
    let seconds_each = seconds / cases.len() as f64;
    for case in cases {
        // A kill may have left part of the batch.
        if !tally.has(case.index) {
            let record = Record::new(case, seconds_each);
            journal.append(&record)?;
            tally.add(header, &record)?;
        }
    }
    Ok(())
}

/// Holds the first, the middle and the last of `cases` against the reference.
///
/// Their batches are solved again, which gives the same numbers at a small part of the reference's cost.
fn verify(sweep: &Sweep, cases: &[usize], summary: &mut Summary) -> Result<()> {
    let chosen = [cases.first(), cases.get(cases.len() / 2), cases.last()];
    for (batch, batch_cases) in sweep.batches().into_iter().enumerate() {
        if !chosen.iter().flatten().any(|case| batch_cases.contains(case)) {
            continue;
        }
        for case in sweep.solve_batch(batch)?.iter().filter(|case| chosen.contains(&Some(&case.index))) {
            record_verification(summary, &sweep.verify(case)?);
            summary.sweep.iter_mut().for_each(|done| done.cases_verified.push(case.index));
        }
    }
    Ok(())
}

fn deliver(
    scene: &Scene,
    options: &Run,
    folder: &Folder,
    (header, journal, tally): (&Header, &Journal, &Tally),
    summary: &mut Summary,
    started: Instant,
) -> Result<()> {
    let of_whole_scene = [("field_map", "field map"), ("currents", "surface current")].into_iter();
    let wanted: Vec<&str> =
        of_whole_scene.filter(|(key, _)| plan::wants(&header.scene, key)).map(|(_, name)| name).collect();
    let mut delivery = folder.delivery()?;
    if let Some(shard) = options.shard {
        summary.warnings.extend(
            wanted.iter().map(|name| format!("a shard makes no {name}; run the scene without its sweep for that")),
        );
        if tally.cases() == 0 {
            summary.notes.push(format!("shard {shard} is empty, since cases that share a factorization stay together; merge needs it all the same"));
        }
        journal.sync()?;
        delivery.adopt(&shard.finished_name(), journal.path().into(), journal.file())?;
    } else {
        if !wanted.is_empty() {
            deliver_as_written(scene, &wanted.join(" and "), options, &mut delivery, summary)?;
        }
        let pictures = (!options.work.no_plots).then(|| tally.pictures(header, Some(scene.geometry())));
        sweep::assemble(&mut delivery, header, tally, |visit| journal.read_back(visit), pictures, summary)?;
    }
    summary.deliver(&mut delivery, started)?;
    delivery.commit(|name| header.has_shard(folder.path(), name))
}

/// A sweep has one field map and one surface current, those of the scene as written. `wanted` names what it asks for.
fn deliver_as_written(
    scene: &Scene,
    wanted: &str,
    options: &Run,
    delivery: &mut Delivery<'_>,
    summary: &mut Summary,
) -> Result<()> {
    let (solution, seconds) = timed(|| scene.solve());
    let solution = solution?;

    summary.timings.outputs_s = seconds;
    if let Some(reason) = &solution.shortfall {
        summary.fall_short(Status::ToleranceNotReached, format!("in the {wanted}: {reason}"));
    }
    if options.verify && solution.field_map.is_some() {
        match scene.verify(&solution) {
            Ok(found) => record_verification(summary, &found),
            Err(error) => summary.warnings.push(format!("the field map is not verified: {error}")),
        }
    }
    deliver_arrays(delivery, &solution, summary.status)?;
    if !options.work.no_plots {
        let mut drawn = pictures::of_solution(&solution, None, None);
        drawn.retain(|picture| ["field_map", "surface_current"].iter().any(|stem| picture.name.starts_with(stem)));
        delivery.pictures(&drawn)?;
    }
    Ok(())
}
