//! Results as pictures. Every function returns files as bytes, and none can fail.

mod echo_width;
mod field_map;
mod geometry;
mod outputs;
mod parameter;
mod select;
mod sweep;
#[cfg(test)]
mod tests;
mod trace_image;
mod waveforms;

use rayon::prelude::*;
use tdmas::{Check, Component, Fields, Geometry, Reference, Solution};
use tdmas_plot::{Axis, Figure};

pub(crate) use sweep::{SweepLayout, SweepPictures};

const MOVIE: &str = "field_map.gif";
/// Every other picture's name is one of these, with `.png` or `.svg`.
const STEMS: [&str; 17] = [
    "geometry",
    "pulse",
    "waveforms",
    "waveforms_total",
    "waveforms_all",
    "boundary_error",
    "field_map",
    "echo_width_polar",
    "echo_width_frequency",
    "far_field",
    "spectrum",
    "shielding",
    "currents",
    "surface_current",
    "sweep",
    "sweep_outputs",
    "monostatic",
];

/// Every name that a picture can have.
pub(crate) fn names() -> impl Iterator<Item = String> {
    let stills = STEMS.into_iter().flat_map(|stem| ["png", "svg"].map(|extension| format!("{stem}.{extension}")));
    stills.chain([MOVIE.to_owned()])
}

/// A picture for the output folder.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct PictureFile {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// Figures by the stems of their names; `None` where there is nothing to show.
type Figures = Vec<(&'static str, Option<Figure>)>;

/// The pictures of a run. `reference` and `perfect_conductor` are of the same probes and times.
pub(crate) fn of_solution(
    solution: &Solution,
    reference: Option<&Reference>,
    perfect_conductor: Option<&Fields>,
) -> Vec<PictureFile> {
    let Solution { geometry, fields, echo_width, field_map, .. } = solution;
    let caution = if solution.shortfall.is_some() { "The tolerance was not reached" } else { "" };
    let peaks_if_coarse = solution.has_coarse_step.then_some(&solution.peaks[..]);
    let reference = reference.map(|found| &found.fields);
    let comparison = waveforms::Comparison { reference, perfect_conductor, peaks_if_coarse };
    let map = field_map.as_ref().and_then(|map| field_map::View::new(map, geometry));
    let mut figures = waveforms::figures(fields, &geometry.probes, solution.solver.name(), comparison);
    figures.extend([
        ("geometry", Some(geometry::figure(geometry))),
        ("pulse", waveforms::pulse(&solution.pulse)),
        ("boundary_error", solution.boundary_error.as_ref().map(waveforms::boundary_error)),
        ("field_map", map.as_ref().map(field_map::View::snapshots)),
        (
            "echo_width_polar",
            echo_width.as_ref().and_then(|echo| echo_width::against_angle(echo, geometry.illumination)),
        ),
        ("echo_width_frequency", echo_width.as_ref().and_then(echo_width::against_frequency)),
        ("far_field", echo_width.as_ref().map(outputs::far_field)),
        ("spectrum", solution.spectrum.as_ref().map(outputs::spectrum)),
        ("shielding", solution.shielding.as_ref().map(outputs::shielding)),
        ("currents", solution.currents.as_ref().and_then(outputs::net_currents)),
        ("surface_current", solution.currents.as_ref().and_then(outputs::surface_current)),
    ]);
    let (mut files, movie) = rayon::join(|| encode(figures, caution), || map?.movie(caution));
    files.extend(movie.map(|bytes| PictureFile { name: MOVIE.into(), bytes }));
    files
}

/// The pictures of `tdmas reference`.
pub(crate) fn of_reference(geometry: &Geometry, reference: &Reference) -> Vec<PictureFile> {
    let peaks_if_coarse = reference.has_coarse_step.then_some(&reference.peaks[..]);
    let comparison = waveforms::Comparison { peaks_if_coarse, ..Default::default() };
    let mut figures = waveforms::figures(&reference.fields, &geometry.probes, "reference", comparison);
    figures.push(("geometry", Some(geometry::figure(geometry))));
    encode(figures, if reference.shortfall.is_some() { "The reference did not converge" } else { "" })
}

/// The pictures of `tdmas check`.
pub(crate) fn of_check(check: &Check) -> Vec<PictureFile> {
    let (geometry, pulse) = (geometry::figure(&check.geometry), waveforms::pulse(&check.pulse));
    encode(vec![("geometry", Some(geometry)), ("pulse", pulse)], "")
}

/// A PNG and an SVG of each figure. `caution` is printed on each, since a picture travels without its summary.
fn encode(figures: Figures, caution: &str) -> Vec<PictureFile> {
    let files = figures.into_par_iter().filter_map(|(stem, figure)| {
        debug_assert!(STEMS.contains(&stem));
        let picture = figure?.warning(caution).render();
        let file = |extension: &str, bytes| PictureFile { name: format!("{stem}.{extension}"), bytes };
        Some([file("png", picture.png()), file("svg", picture.svg().into_bytes())])
    });
    files.flatten().collect()
}

fn time_axis() -> Axis {
    Axis::si("Time", "s")
}

fn field_axis(component: Component) -> Axis {
    Axis::si(component.name, component.unit)
}

/// The points (x, y) of two columns.
fn zipped<'a>(x: &'a [f64], y: &'a [f64]) -> impl ExactSizeIterator<Item = [f64; 2]> + 'a {
    x.iter().zip(y).map(|(&x, &y)| [x, y])
}

/// The largest size among `values`; 0 if there are none.
fn peak(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |peak, value| peak.max(value.abs()))
}

/// A round factor that makes a weak field visible on the colour scale of a strong one, and its words for a title.
fn magnification(weak: f64, strong: f64) -> (f64, String) {
    // Beyond a million, the weak field is mostly the strong one's error.
    if (4.0..1e6).contains(&(strong / weak)) {
        let factor = tdmas_plot::round_up(strong / weak / 2.5);
        (factor, format!(" × {}", tdmas_plot::si(factor, "")))
    } else {
        (1.0, String::new())
    }
}
