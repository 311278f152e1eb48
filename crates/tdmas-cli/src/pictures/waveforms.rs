//! Curves against time: the fields at the probes, the pulse and the boundary error.

use tdmas::{BoundaryError, Component, Fields, Peak, PulseAsUsed};
use tdmas_plot::{Axis, Color, Figure, Marker, Panel, Series, si};

use super::select::{share, spread};
use super::trace_image::{self, TraceImage};
use super::{Figures, field_axis, peak, time_axis, zipped};

/// The most probes that get a panel each.
const MOST_PANELS: usize = 6;
/// More samples than this would run together as dots, and are drawn as a band.
const MOST_SAMPLE_DOTS: usize = 100;
/// Marks on more samples than this would hide the curve.
const MOST_MARKS: usize = 3000;

/// Other answers for the same probes and times, and what lies between those.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Comparison<'a> {
    pub reference: Option<&'a Fields>,
    pub perfect_conductor: Option<&'a Fields>,
    /// If the samples are too far apart to show the waveforms, the true peaks.
    pub peaks_if_coarse: Option<&'a [Peak]>,
}

impl Comparison<'_> {
    /// A smooth line through the values, or marks on a broken line if that would be made up.
    fn curve(&self, fields: &Fields, values: &[f64]) -> Series {
        let points = zipped(&fields.times, values);
        match self.peaks_if_coarse {
            None => Series::record(points),
            Some(_) if points.len() > MOST_MARKS => Series::record(points),
            Some(_) if points.len() > MOST_SAMPLE_DOTS => Series::line(points).marked(Marker::Speck),
            Some(_) => Series::line(points).marked(Marker::Disc),
        }
    }

    /// A mark at the true peak of one column, where the samples miss it.
    fn peak(&self, probe: usize, component: Component, is_total: bool) -> Option<Series> {
        let is_it = |peak: &&Peak| (peak.probe, peak.component, peak.is_total) == (probe, component, is_total);
        let peak = self.peaks_if_coarse?.iter().find(is_it).filter(|peak| peak.value != 0.0)?;
        Some(Series::dots([[peak.time, peak.value]], Marker::Star).color(Color::nth(3)).label("true peak"))
    }

    fn title(&self, subject: String) -> String {
        subject + self.peaks_if_coarse.map_or("", |_| " (samples too far apart to show it)")
    }
}

/// The pictures of the fields at the probes, which `method` computed.
pub(super) fn figures(fields: &Fields, probes: &[[f64; 2]], method: &str, comparison: Comparison) -> Figures {
    if probes.is_empty() || fields.times.is_empty() {
        return Vec::new();
    }
    vec![
        ("waveforms", Some(scattered(fields, probes, method, comparison))),
        ("waveforms_total", Some(total(fields, probes, comparison))),
        ("waveforms_all", (probes.len() > MOST_PANELS).then(|| all_probes(fields))),
    ]
}

fn probe_name(probes: &[[f64; 2]], index: usize) -> String {
    let size = peak(probes[index]);
    // A probe on an axis may be off it by a rounding error.
    let [x, y] = probes[index].map(|length| si(if length.abs() < 1e-12 * size { 0.0 } else { length }, "m"));
    format!("p{} at ({x}, {y})", index + 1)
}

fn scattered(fields: &Fields, probes: &[[f64; 2]], method: &str, comparison: Comparison) -> Figure {
    let Comparison { reference, perfect_conductor, peaks_if_coarse } = comparison;
    let is_alone = reference.is_none() && perfect_conductor.is_none() && peaks_if_coarse.is_none();
    let panel = |probe: usize| {
        let trace = |of| axial_trace(of, probe);
        let perfect = perfect_conductor.map(|fields| match peaks_if_coarse {
            Some(_) => Series::line(trace(fields)),
            None => Series::record(trace(fields)),
        });
        Panel::new(time_axis(), field_axis(fields.components[0]))
            .title(probe_name(probes, probe) + if fields.is_shielded[probe] { ", shielded: total field" } else { "" })
            .with(comparison.curve(fields, telling(fields, probe)).label(if is_alone { "" } else { method }))
            // The dashes go on top, since a good conductor's curve is the same line.
            .with_all(perfect.map(|line| line.dashed().color(Color::nth(1)).label("perfect conductor")))
            .with_all(reference.map(|fields| Series::sparse_dots(trace(fields)).label("reference")))
            .with_all(comparison.peak(probe, fields.components[0], fields.is_shielded[probe]))
    };
    let panels: Vec<Panel> = spread(probes.len(), MOST_PANELS).into_iter().map(panel).collect();
    let title = comparison.title(format!("{}{}", subject(fields), share(panels.len(), probes.len(), "probes")));
    let (columns, width, height) = match panels.len() {
        1 => (1, 520, 280),
        2 | 3 => (1, 520, 150),
        _ => (2, 360, 150),
    };
    Figure::new(panels).title(title).columns(columns).panel_size(width, height)
}

fn axial_trace(fields: &Fields, probe: usize) -> impl ExactSizeIterator<Item = [f64; 2]> {
    zipped(&fields.times, telling(fields, probe))
}

/// The axial field that tells most. Behind a shield the scattered one only cancels the incident wave.
fn telling(fields: &Fields, probe: usize) -> &[f64] {
    if fields.is_shielded[probe] { &fields.total[probe][0] } else { &fields.scattered[probe][0] }
}

fn subject(fields: &Fields) -> &'static str {
    if fields.is_shielded.iter().all(|&is_shielded| is_shielded) { "Field behind the walls" } else { "Scattered field" }
}

fn total(fields: &Fields, probes: &[[f64; 2]], comparison: Comparison) -> Figure {
    let shown = spread(probes.len(), MOST_PANELS);
    let mut panels = Vec::new();
    for &probe in &shown {
        // Beside the incident field, one that is shielded would not show.
        let (total, incident) =
            (&fields.total[probe], Some(&fields.incident[probe]).filter(|_| !fields.is_shielded[probe]));
        // On a scale of its own, a transverse component that vanishes by symmetry would show its rounding errors.
        let peaks = comparison.peaks_if_coarse.into_iter().flatten();
        let peaks = peaks.filter(|peak| peak.probe == probe && peak.is_total && peak.component != fields.components[0]);
        let values =
            total[1..].iter().chain(incident.into_iter().flat_map(|incident| &incident[1..])).flatten().copied();
        let reach = 1.08 * peak(values.chain(peaks.map(|peak| peak.value)));
        for (index, component) in fields.components.into_iter().enumerate() {
            let axis = if index == 0 { field_axis(component) } else { field_axis(component).range(-reach, reach) };
            let line = |values: &[Vec<f64>; 3]| comparison.curve(fields, &values[index]);
            let incident = incident.map(|incident| line(incident).dashed().color(Color::nth(1)).label("incident"));
            let curves = [line(total).label("total")].into_iter().chain(incident);
            let panel = Panel::new(time_axis(), axis).title(probe_name(probes, probe)).with_all(curves);
            panels.push(panel.with_all(comparison.peak(probe, component, true)));
        }
    }
    let title = comparison.title(format!("Total field{}", share(shown.len(), probes.len(), "probes")));
    Figure::new(panels).title(title).columns(3).panel_size(220, 120)
}

fn all_probes(fields: &Fields) -> Figure {
    let numbers: Vec<f64> = (1..=fields.scattered.len()).map(|number| number as f64).collect();
    let mut image = TraceImage::new(&numbers, &fields.times);
    (0..numbers.len()).for_each(|probe| image.add(probe, telling(fields, probe)));
    let scale = trace_image::scale(fields.components[0], image.peak());
    let panel = image.panel(Axis::plain("Probe", ""), &scale, 1.0);
    Figure::new(vec![panel]).title(subject(fields)).panel_size(480, 360).color_bar(scale)
}

/// `None` for a scene that has no pulse.
pub(super) fn pulse(pulse: &PulseAsUsed) -> Option<Figure> {
    pulse.curve.times.first()?;
    let samples = pulse.samples.as_ref().map(|samples| {
        // Both are wider than the curve that is drawn over them.
        let points = zipped(&samples.times, &samples.values);
        let series = if points.len() <= MOST_SAMPLE_DOTS {
            Series::dots(points, Marker::Disc)
        } else {
            Series::line(points).wide()
        };
        series.color(Color::nth(4)).label("samples as given")
    });
    let curve = Series::record(zipped(&pulse.curve.times, &pulse.curve.values));
    let curve = if samples.is_some() { curve.label("as used") } else { curve };
    let panel = Panel::new(time_axis(), Axis::si("w", pulse.unit)).with_all(samples).with(curve);
    let title = format!("Pulse (spectrum under 1% of its peak above {})", si(pulse.max_frequency, "Hz"));
    Some(Figure::new(vec![panel]).title(title).panel_size(520, 240))
}

pub(super) fn boundary_error(error: &BoundaryError) -> Figure {
    // Before the pulse arrives the error is hundreds of dB down, which would flatten the rest.
    let top = 10.0 * (error.peak_db / 10.0 + 0.2).ceil();
    let axis = Axis::plain("Boundary error", "dB").range(top - 80.0, top);
    let panel = Panel::new(time_axis(), axis).with(Series::record(zipped(&error.times, &error.error_db)));
    let title = format!("Boundary error (peak {} dB)", si((10.0 * error.peak_db).round() / 10.0, ""));
    Figure::new(vec![panel]).title(title).panel_size(520, 240)
}
