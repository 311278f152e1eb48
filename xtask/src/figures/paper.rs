//! The result figures of the paper, with ours as lines and the reference as dots.

use anyhow::{Context, Result};
use tdmas::{Fields, Geometry, Illumination, Solution};
use tdmas_plot::{Axis, Color, Figure, Marker, Panel, Series, si};

use super::{example, reference};
use crate::measure::{save_png, table};

/// Far finer than a picture can show.
const REFERENCE_ACCURACY: f64 = 1e-5;

/// The experiments that have one setting, with the words that head their figures.
const EXPERIMENTS: [(&str, &str); 7] = [
    ("circle-te", "Circle, TE plane wave"),
    ("circle-line", "Circle, TM line current"),
    ("ellipse", "Ellipse, TM plane wave"),
    ("super-circle", "Super-circle, TE plane wave"),
    ("rounded-triangle", "Rounded triangle, TM plane wave"),
    ("inverted-ellipse", "Inverted ellipse, TE plane wave"),
    ("half-plane", "Half plane, TM line current"),
];

/// Draws the figures, and returns the Markdown that shows them.
pub(super) fn section() -> Result<String> {
    let mut parts = circle_settings()?;
    for (name, title) in EXPERIMENTS {
        let scene = example(name)?;
        let (solution, reference) =
            (scene.solve().context(name)?, reference(&scene, REFERENCE_ACCURACY).context(name)?);
        let probes = 0..solution.geometry.probes.len();
        let mut panels = vec![layout(&solution.geometry)];
        panels.extend(probes.map(|probe| compared(&solution, &reference, probe, "march")));
        if solution.geometry.ground.is_some() {
            panels.push(transverse_size(&solution.fields, &reference));
        }
        parts.push(save_png(&format!("paper-{name}"), title, &row(panels).title(format!("{title} ({name})")))?);
    }
    Ok(parts.join("\n"))
}

fn row(panels: Vec<Panel>) -> Figure {
    let width = if panels.len() > 3 { 180 } else { 250 };
    Figure::new(panels).columns(4).panel_size(width, 180)
}

fn time_axis() -> Axis {
    Axis::si("Time", "s")
}

fn trace(fields: &Fields, probe: usize) -> impl ExactSizeIterator<Item = [f64; 2]> {
    fields.times.iter().zip(&fields.scattered[probe][0]).map(|(&time, &value)| [time, value])
}

fn probe_panel(solution: &Solution, probe: usize, time: Axis) -> Panel {
    let (component, [x, y]) = (solution.fields.components[0], solution.geometry.probes[probe].map(|v| si(v, "m")));
    Panel::new(time, Axis::si(format!("Scattered {}", component.name), component.unit)).title(format!("at ({x}, {y})"))
}

fn reference_dots(points: impl ExactSizeIterator<Item = [f64; 2]>) -> Series {
    Series::sparse_dots(points).label("reference")
}

fn compared(solution: &Solution, reference: &Fields, probe: usize, label: &str) -> Panel {
    probe_panel(solution, probe, time_axis())
        .with(Series::record(trace(&solution.fields, probe)).label(label))
        .with(reference_dots(trace(reference, probe)))
}

/// The size of the scattered magnetic field at the first probe, in TM.
fn transverse_size(ours: &Fields, reference: &Fields) -> Panel {
    let size = |fields: &Fields| {
        let [_, x, y] = &fields.scattered[0];
        Vec::from_iter((0..x.len()).map(|i| [fields.times[i], x[i].hypot(y[i])])).into_iter()
    };
    Panel::new(time_axis(), Axis::si("Scattered |H|", "A/m"))
        .title("at the same point")
        .with_all([Series::record(size(ours)), reference_dots(size(reference))])
}

/// The contour as its matching points, with the sources.
fn layout(geometry: &Geometry) -> Panel {
    let dots = |points: &[[f64; 2]], marker| Series::dots(points.to_vec(), marker);
    let line_current = match geometry.illumination {
        Illumination::LineCurrent(at) => Some(dots(&[at], Marker::Star).color(Color::BLACK).label("line current")),
        _ => None,
    };
    Panel::equal_aspect(Axis::si("x", "m"), Axis::si("y", "m"))
        .with_all(geometry.outlines.iter().map(|outline| Series::region(outline.iter().copied())))
        .with(dots(&geometry.matching_points, Marker::Speck).color(Color::nth(2)).label("matching points"))
        .with(dots(&geometry.sources, Marker::Square).color(Color::nth(1)).label("auxiliary sources"))
        .with_all(line_current)
}

/// The TM circle at the paper's three settings: the boundary error, and the fields with a close view of the echo.
fn circle_settings() -> Result<Vec<String>> {
    let scene = example("circle-tm")?;
    let exact = reference(&scene, REFERENCE_ACCURACY)?;
    let perfect =
        reference(&scene.with_perfect_conductors().context("the circle is perfect already")?, REFERENCE_ACCURACY)?;
    let (mut errors, mut echoes, mut rows) = (Vec::new(), Vec::new(), Vec::new());
    let words = |solution: &Solution| format!("N = {}, M = {}", solution.sizes.sources, solution.sizes.matching_points);
    for (name, color) in [("circle-tm-coarse", 1), ("circle-tm-medium", 4), ("circle-tm", 0)] {
        let solution = example(name)?.solve().context(name)?;
        let styled = |line: Series| line.color(Color::nth(color)).label(words(&solution));
        let error = solution.boundary_error.as_ref().context("marching gave no boundary error")?;
        errors.push(styled(Series::record(error.times.iter().zip(&error.error_db).map(|(&time, &db)| [time, db]))));
        echoes.push(styled(Series::record(trace(&solution.fields, 0))));
        let step = solution.scene["solver"]["march"]["time_step"].as_f64().context("the scene has no time step")?;
        rows.push([
            format!("`{name}`"),
            words(&solution),
            si(step, "s"),
            format!("{:.1} dB", error.peak_db).replace('-', "−"),
        ]);
    }
    let perfect_line =
        |probe| Series::record(trace(&perfect, probe)).dashed().color(Color::GREY).label("perfect conductor");
    echoes.extend([perfect_line(0), reference_dots(trace(&exact, 0))]);

    let finest = scene.solve()?;
    let [peak_time, peak] = trace(&exact, 0).min_by(|a, b| a[1].total_cmp(&b[1])).context("the record is empty")?;
    let close_view = Panel::new(
        time_axis().range(peak_time - 0.25e-9, peak_time + 0.25e-9),
        Axis::si("Scattered Ez", "V/m").range(1.1 * peak, 0.8 * peak),
    );
    let panels = vec![
        probe_panel(&finest, 0, time_axis()).with_all(echoes.clone()),
        close_view.title("the peak of that echo").with_all(echoes),
        compared(&finest, &exact, 1, "").with(perfect_line(1)),
        compared(&finest, &exact, 2, "").with(perfect_line(2)),
    ];
    let title = "Circle, TM plane wave, at three settings";
    let figure = Figure::new(panels).title(format!("{title} (circle-tm)")).columns(2).panel_size(380, 170);
    let boundary = Panel::new(time_axis(), Axis::plain("Boundary error", "dB").range(-100.0, 0.0)).with_all(errors);
    let boundary = Figure::new(vec![boundary]).panel_size(780, 200);
    Ok(vec![
        save_png("paper-circle-tm", title, &figure)?,
        save_png("paper-boundary-error", "The boundary error at the three settings", &boundary)?,
        table(["example", "sources N, matching points M", "time step", "peak boundary error"], rows),
    ])
}
