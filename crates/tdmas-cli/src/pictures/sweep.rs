//! The pictures of a sweep, gathered case by case.

use std::collections::BTreeMap;

use tdmas::{Component, EchoWidth, Geometry, Polarization, SweepKind};
use tdmas_plot::{Axis, Color, ColorScale, Figure, Panel, Series, si};

use super::echo_width::{Curve, cartesian_panel, polar_panel, shown_frequencies};
use super::select::{ascending, share, spread};
use super::trace_image::{self, TraceImage};
use super::{PictureFile, encode, field_axis, geometry, magnification, outputs, parameter, peak, time_axis, zipped};

const MOST_PROBES: usize = 4;
const MOST_OVERLAID: usize = 24;
/// Beyond this many cases, neighbours share a bin of the monostatic curve, which keeps its least and greatest.
const MOST_BINS: usize = 2000;

/// What all cases of a sweep share.
#[derive(Debug, Clone)]
pub(crate) struct SweepLayout {
    pub kind: SweepKind,
    /// The name, the unit and the values of the sweep's axis.
    pub name: String,
    pub unit: String,
    pub values: Vec<f64>,
    pub times: Vec<f64>,
    pub polarization: Polarization,
    /// How many probes a case has.
    pub probes: usize,
    /// Those of them whose total field is drawn.
    pub shielded: Vec<usize>,
    /// Those of the echo width; none if it was not asked for.
    pub frequencies: Vec<f64>,
    /// The scene as written, if it is at hand.
    pub geometry: Option<Geometry>,
}

/// The traces of the probes that are shown.
enum Traces {
    Images(Vec<TraceImage>),
    /// A line for each probe, by the rank of its case; empty until that case is added.
    Overlaid(BTreeMap<usize, Vec<Series>>),
}

/// Keeps as much of each case as the pictures can show. The order in which cases come makes no difference.
pub(crate) struct SweepPictures {
    layout: SweepLayout,
    /// The axis in ascending order, and each case's place in it.
    sorted: Vec<f64>,
    ranks: Vec<usize>,
    probes: Vec<usize>,
    traces: Traces,
    /// For each frequency that is shown its index, and for each bin the least and greatest echo width.
    monostatic: Vec<(usize, Vec<[f64; 2]>)>,
    /// For a few cases by their rank, a line for each of the [`outputs::swept_panels`].
    curves: BTreeMap<usize, Vec<Option<Series>>>,
    added: usize,
    missed: usize,
}

impl SweepPictures {
    pub(crate) fn new(layout: SweepLayout) -> Self {
        let order = ascending(&layout.values);
        let sorted: Vec<f64> = order.iter().map(|&case| layout.values[case]).collect();
        let mut ranks = vec![0; order.len()];
        order.iter().enumerate().for_each(|(rank, &case)| ranks[case] = rank);
        let probes = spread(if layout.times.is_empty() { 0 } else { layout.probes }, MOST_PROBES);
        let curves = spread(order.len(), MOST_OVERLAID).into_iter().map(|rank| (rank, vec![])).collect();
        let traces = match layout.kind {
            SweepKind::Parameter => {
                Traces::Overlaid(spread(order.len(), MOST_OVERLAID).into_iter().map(|rank| (rank, vec![])).collect())
            }
            _ => Traces::Images(vec![TraceImage::new(&sorted, &layout.times); probes.len()]),
        };
        let bins = vec![[f64::NAN; 2]; order.len().min(MOST_BINS)];
        let monostatic = shown_frequencies(&layout.frequencies).into_iter().map(|f| (f, bins.clone())).collect();
        Self { layout, sorted, ranks, probes, traces, monostatic, curves, added: 0, missed: 0 }
    }

    /// Adds a case: its scattered axial field by probe and time, and its monostatic echo width in m by frequency.
    pub(crate) fn add(&mut self, case: usize, scattered: &[&[f64]], monostatic: &[f64], missed_tolerance: bool) {
        let rank = self.ranks[case];
        let shown = self.probes.iter().map(|&probe| scattered[probe]);
        match &mut self.traces {
            Traces::Images(images) => images.iter_mut().zip(shown).for_each(|(image, trace)| image.add(rank, trace)),
            Traces::Overlaid(cases) => {
                if let Some(lines) = cases.get_mut(&rank) {
                    *lines = shown.map(|trace| Series::record(zipped(&self.layout.times, trace))).collect();
                }
            }
        }
        for (frequency, bins) in &mut self.monostatic {
            let (width, bin) =
                (monostatic.get(*frequency).copied().unwrap_or(f64::NAN), rank / self.ranks.len().div_ceil(MOST_BINS));
            bins[bin] = [bins[bin][0].min(width), bins[bin][1].max(width)];
        }
        self.added += 1;
        self.missed += usize::from(missed_tolerance);
    }

    /// Adds the outputs of a case, given its arrays by their names in the sweep's file.
    pub(crate) fn add_curves<'a>(&mut self, case: usize, array: impl Fn(&str) -> Option<&'a [f64]>) {
        let component = self.component();
        if let Some(lines) = self.curves.get_mut(&self.ranks[case]) {
            *lines = outputs::swept_lines(component, &self.layout.times, array).into();
        }
    }

    /// Draws what was added, and leaves the other cases blank.
    pub(crate) fn finish(self) -> Vec<PictureFile> {
        let count = self.sorted.len();
        let cautions = [
            (self.added < count).then(|| format!("Only {} of {count} cases are here", self.added)),
            (self.missed > 0)
                .then(|| format!("The tolerance was not reached in {} of {} cases", self.missed, self.added)),
        ];
        let traces = (!self.probes.is_empty()).then(|| match &self.traces {
            Traces::Images(images) => self.images(images),
            Traces::Overlaid(cases) => self.overlaid(cases),
        });
        let figures = vec![
            ("sweep", traces),
            ("sweep_outputs", self.outputs()),
            ("monostatic", (!self.monostatic.is_empty()).then(|| self.echo_width())),
            ("geometry", self.layout.geometry.as_ref().map(geometry::figure)),
        ];
        encode(figures, &Vec::from_iter(cautions.into_iter().flatten()).join(". "))
    }

    fn axis(&self) -> Axis {
        let SweepLayout { kind, name, unit, .. } = &self.layout;
        let name = &parameter::caption(name);
        let axis = match (kind, unit.as_str()) {
            (SweepKind::Directions, _) => return Axis::plain("Direction of travel", "°"),
            (SweepKind::Scan, _) => return Axis::si("Distance along the scan", "m"),
            (_, "deg") => return Axis::plain(name, "°"),
            (_, "1/s") => Axis::plain(name, unit),
            _ => Axis::si(name, unit),
        };
        match self.sorted[..] {
            [least, .., greatest] if least > 0.0 && greatest > 50.0 * least => axis.log(),
            _ => axis,
        }
    }

    fn component(&self) -> Component {
        Component::of(self.layout.polarization)[0]
    }

    fn probe_name(&self, probe: usize) -> String {
        format!("p{}{}", probe + 1, if self.layout.shielded.contains(&probe) { ", shielded: total field" } else { "" })
    }

    fn title(&self) -> String {
        let subject =
            if self.layout.shielded.len() == self.layout.probes { "Field behind the walls" } else { "Scattered field" };
        format!("{subject}{}", share(self.probes.len(), self.layout.probes, "probes"))
    }

    fn images(&self, images: &[TraceImage]) -> Figure {
        let strongest = peak(images.iter().map(TraceImage::peak));
        let scale = trace_image::scale(self.component(), strongest);
        let panel = |image: &TraceImage, name: String| {
            let (gain, factor) = magnification(image.peak(), strongest);
            image.panel(self.axis(), &scale, gain).title(name + &factor)
        };
        let mut panels = Vec::new();
        for (image, probe) in images.iter().zip(&self.probes) {
            panels.push(panel(image, self.probe_name(*probe)));
            if self.layout.kind == SweepKind::Scan && self.added > 2 {
                let name = format!("p{} less its median trace", probe + 1);
                panels.extend(image.without_background().map(|image| panel(&image, name)));
            }
        }
        let (columns, width) = match panels.len() {
            1 => (1, 480),
            3 => (3, 240),
            _ => (2, 340),
        };
        Figure::new(panels).title(self.title()).columns(columns).panel_size(width, 320).color_bar(scale)
    }

    fn overlaid(&self, cases: &BTreeMap<usize, Vec<Series>>) -> Figure {
        let panels = self.probes.iter().enumerate().map(|(place, probe)| {
            let panel = Panel::new(time_axis(), field_axis(self.component())).title(self.probe_name(*probe));
            (panel, cases.values().map(|lines| lines.get(place).cloned()).collect())
        });
        self.by_case(&self.title(), &cases.keys().copied().collect::<Vec<_>>(), panels.collect())
    }

    fn outputs(&self) -> Option<Figure> {
        let panels = outputs::swept_panels(self.component()).into_iter().enumerate().map(|(place, panel)| {
            (panel, self.curves.values().map(|lines| lines.get(place).cloned().flatten()).collect::<Vec<_>>())
        });
        let panels: Vec<_> = panels.filter(|(_, lines)| lines.iter().any(Option::is_some)).collect();
        (!panels.is_empty()).then(|| self.by_case("Outputs", &self.curves.keys().copied().collect::<Vec<_>>(), panels))
    }

    /// Panels with a line for each of the cases with these `ranks`. A legend names a few; a colour bar stands for more.
    fn by_case(&self, subject: &str, ranks: &[usize], panels: Vec<(Panel, Vec<Option<Series>>)>) -> Figure {
        let SweepLayout { name, unit, .. } = &self.layout;
        let labels: Vec<String> = (ranks.iter().map(|&rank| self.sorted[rank]))
            .map(|value| if unit == "deg" { format!("{}°", si(value, "")) } else { si(value, unit) })
            .collect();
        let has_legend = labels.len() <= Color::DISTINCT && labels.windows(2).all(|pair| pair[0] != pair[1]);
        let (scale, height) =
            (ColorScale::sequential(self.axis(), &self.sorted), if panels.len() == 1 { 300 } else { 170 });
        let filled = |(panel, lines): (Panel, Vec<Option<Series>>)| {
            panel.with_all(lines.into_iter().enumerate().filter_map(|(index, line)| match has_legend {
                true => Some(line?.color(Color::nth(index)).label(&labels[index])),
                false => Some(line?.color(scale.color(self.sorted[ranks[index]]))),
            }))
        };
        let title =
            format!("{subject} by {}{}", parameter::in_words(name), share(ranks.len(), self.sorted.len(), "cases"));
        let figure = Figure::new(panels.into_iter().map(filled).collect()).title(title).panel_size(520, height);
        if has_legend { figure } else { figure.color_bar(scale) }
    }

    fn echo_width(&self) -> Figure {
        let curve = |(frequency, bins): &(usize, Vec<[f64; 2]>)| {
            let groups = self.sorted.chunks(self.sorted.len().div_ceil(MOST_BINS).max(1));
            let points = groups.zip(bins).flat_map(|(values, widths)| {
                let level = |width: &f64| if width.is_nan() { f64::NAN } else { EchoWidth::decibels(*width) };
                values.iter().zip(widths).map(move |(&value, width)| [value, level(width)])
            });
            Curve { label: si(self.layout.frequencies[*frequency], "Hz"), points: points.collect() }
        };
        let curves: Vec<Curve> = self.monostatic.iter().map(curve).collect();
        let title =
            format!("Monostatic echo width{}", share(curves.len(), self.layout.frequencies.len(), "frequencies"));
        let chart = cartesian_panel(self.axis(), &curves);
        if self.layout.kind == SweepKind::Directions {
            let dial = polar_panel(&curves, 180.0).title("by the angle at which the radar stands");
            Figure::new(vec![chart, dial]).title(title).columns(2).panel_size(376, 340)
        } else {
            Figure::new(vec![chart]).title(title)
        }
    }
}
