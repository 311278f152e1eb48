//! `sweep.h5` and its pictures, made from journals one case at a time.

use std::io;
use std::time::Instant;

use tdmas::Component;

use super::record::{FIELD_ARRAYS, Facts};
use super::{Header, Record, Tally, Visit};
use crate::failure::{Failure, Result};
use crate::output::hdf5::{Axis, Layout};
use crate::output::{self, Delivery};
use crate::pictures::SweepPictures;
use crate::summary::Summary;

/// An array of the file whose first axis is the case.
struct CaseArray<'a> {
    name: String,
    unit: &'a str,
    other_axes: Vec<Axis<'a>>,
    row: Box<RowOfCase>,
}

type RowOfCase = dyn Fn(&Record) -> Vec<f64>;

/// `read` must visit every case, and `tally` must have counted them.
pub(crate) fn assemble(
    delivery: &mut Delivery<'_>,
    header: &Header,
    tally: &Tally,
    read: impl FnOnce(&mut Visit) -> Result<()>,
    mut pictures: Option<SweepPictures>,
    summary: &mut Summary,
) -> Result<()> {
    let case_arrays = case_arrays(header, tally, summary);
    delivery.build(output::SWEEP, |file| {
        let mut arrays = layout(header, tally, summary, &case_arrays)?.write(file)?;
        let mut add = |record: Record| {
            let case = record.facts.case;
            if let Some(pictures) = &mut pictures {
                let axial: Vec<&[f64]> = (0..header.probes)
                    .map(|probe| {
                        record.trace(if tally.shielded.contains(&probe) { FIELD_ARRAYS / 2 } else { 0 }, probe)
                    })
                    .collect();
                pictures.add(case, &axial, record.echo_widths().0, record.facts.shortfall.is_some());
                pictures.add_curves(case, |name| record.extra(name));
            }
            case_arrays.iter().try_for_each(|array| arrays.put(&array.name, case, &(array.row)(&record)))
        };
        read(&mut |record| add(record).map_err(|error| Failure::other(error.to_string())))
            .map_err(|failure| io::Error::other(failure.message))?;
        // The journal is about to be deleted, and hours of work must not rest on the page cache.
        file.sync_data()
    })?;
    let start = Instant::now();
    delivery.pictures(&pictures.map(SweepPictures::finish).unwrap_or_default())?;
    summary.timings.plots_s = start.elapsed().as_secs_f64();
    Ok(())
}

fn layout(header: &Header, tally: &Tally, summary: &Summary, case_arrays: &[CaseArray]) -> io::Result<Layout> {
    let mut layout = Layout::new("tdmas sweep", &header.scene, summary.status);
    layout.attribute("sweep_kind", header.kind.name());
    layout.attribute("sweep_name", &header.name);
    layout.axis("value", &header.unit, &header.values);
    if !header.times.is_empty() {
        layout.axis("time", "s", &header.times);
    }
    for (extra, values) in tally.extras.iter().filter(|(extra, _)| extra.is_axis()) {
        layout.axis(&extra.name, &extra.unit, values);
    }
    let echo = &tally.sample.echo;
    for (name, unit, values) in [("frequency", "Hz", &echo.frequencies), ("angle", "deg", &echo.angles_deg)] {
        if !values.is_empty() {
            layout.axis(name, unit, values);
        }
    }
    let cases = [("value", header.values.len())];
    if header.tolerance.is_some() {
        layout.flags("tolerance_reached", &cases, &tally.short.iter().map(|short| !short).collect::<Vec<_>>());
    }
    for array in case_arrays {
        layout.reserve(&array.name, array.unit, &[&cases[..], &array.other_axes].concat())?;
    }
    Ok(layout)
}

fn case_arrays<'a>(header: &Header, tally: &'a Tally, summary: &Summary) -> Vec<CaseArray<'a>> {
    fn array<'a>(
        name: &str,
        unit: &'a str,
        axes: &[Axis<'a>],
        row: impl Fn(&Record) -> Vec<f64> + 'static,
    ) -> CaseArray<'a> {
        CaseArray { name: name.into(), unit, other_axes: axes.into(), row: Box::new(row) }
    }
    let (probe, time, xy) = (("probe", header.probes), ("time", header.times.len()), ("xy", 2));
    let frequency = ("frequency", tally.sample.echo.frequencies.len());
    let angle = ("angle", tally.sample.echo.angles_deg.len());

    let components = Component::of(header.polarization());
    let field = |index: usize| {
        let (Component { name, unit, .. }, part) = (components[index % 3], ["scattered", "total"][index / 3]);
        array(&format!("{name}_{part}"), unit, &[probe, time], move |record| record.field(index).into())
    };
    let mut arrays: Vec<CaseArray> = (0..FIELD_ARRAYS).filter(|_| time.1 > 0).map(field).collect();
    arrays.push(array("probe_position", "m", &[probe, xy], |record| record.facts.probes.concat()));
    if tally.sample.line_current.is_some() {
        arrays.push(array("source_position", "m", &[xy], |record| {
            record.facts.line_current.unwrap_or([f64::NAN; 2]).into()
        }));
    }
    let mut add_error = |name, unit, worst: Option<f64>, of_case: fn(&Facts) -> Option<f64>| {
        if worst.is_some() {
            arrays.push(array(name, unit, &[], move |record| vec![of_case(&record.facts).unwrap_or(f64::NAN)]));
        }
    };
    add_error("estimated_error", "", summary.estimated_error, |facts| facts.estimated_error);
    add_error("estimated_model_error", "", summary.estimated_model_error, |facts| facts.estimated_model_error);
    add_error("boundary_error_db", "dB", summary.boundary_error_db, |facts| facts.boundary_error_db);
    if frequency.1 > 0 {
        arrays.push(array("monostatic_echo_width", "m", &[frequency], |record| record.echo_widths().0.into()));
    }
    if angle.1 > 0 {
        arrays.push(array("echo_width", "m", &[frequency, angle], |record| record.echo_widths().1.into()));
    }
    for (extra, _) in tally.extras.iter().filter(|(extra, _)| !extra.is_axis()) {
        let axes: Vec<Axis> = extra.axes.iter().map(|(name, length)| (name.as_str(), *length)).collect();
        let (name, length) = (extra.name.clone(), extra.length());
        arrays.push(array(&extra.name, &extra.unit, &axes, move |record| {
            record.extra(&name).map_or_else(|| vec![f64::NAN; length], Vec::from)
        }));
    }
    arrays
}
