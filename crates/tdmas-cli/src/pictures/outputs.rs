//! The shielding, the spectrum, the far field and the currents.

use tdmas::{Attenuation, Component, Currents, EchoWidth, Shielding, Spectrum};
use tdmas_plot::{Axis, Color, ColorScale, Figure, HeatMap, Marker, Panel, Series, si};

use super::echo_width::shown_frequencies;
use super::select::{ascending, share, spread};
use super::{magnification, peak, time_axis, zipped};

/// The most contours, and the most times of each, that the surface current is drawn for.
const MOST_CONTOURS: usize = 4;
const MOST_TIMES: usize = 1500;
/// A curve of no more points than this has a mark on each.
const MOST_MARKS: usize = 30;
/// Frequencies that span more than this ratio get a logarithmic axis.
const LOGARITHMIC_SPAN: f64 = 50.0;

fn frequency_axis(frequencies: &[f64]) -> Axis {
    let axis = Axis::si("Frequency", "Hz");
    if frequencies.iter().any(|frequency| LOGARITHMIC_SPAN * frequency < peak(frequencies.iter().copied())) {
        axis.log()
    } else {
        axis
    }
}

/// A line through `value` of each index, in rising order of the `abscissae`. NaN leaves a gap.
fn curve(abscissae: &[f64], value: impl Fn(usize) -> f64) -> Series {
    let line = Series::line(ascending(abscissae).into_iter().map(|index| [abscissae[index], value(index)]));
    if abscissae.len() <= MOST_MARKS { line.marked(Marker::Disc) } else { line }
}

/// A field that is lost in the errors is given as zero, and has neither a level nor a phase.
fn decibels([re, im]: [f64; 2]) -> f64 {
    if [re, im] == [0.0; 2] { f64::NAN } else { 20.0 * re.hypot(im).log10() }
}

fn degrees([re, im]: [f64; 2]) -> f64 {
    if [re, im] == [0.0; 2] { f64::NAN } else { im.atan2(re).to_degrees() }
}

fn phase_axis() -> Axis {
    Axis::plain("Phase", "°").range(-190.0, 190.0)
}

fn level_axis(component: Component) -> Axis {
    Axis::plain(format!("|{}|", component.name), &format!("dB {}", component.unit))
}

fn for_probe(line: Series, place: usize, probe: usize) -> Series {
    line.color(Color::nth(place)).label(format!("p{}", probe + 1))
}

pub(super) fn shielding(shielding: &Shielding) -> Figure {
    let (frequencies, shown) = (&shielding.frequencies, spread(shielding.electric.len(), Color::DISTINCT));
    let panel = |(name, levels): (&str, &Vec<Vec<Attenuation>>)| {
        let lines = shown.iter().enumerate().map(|(place, &probe)| {
            for_probe(
                curve(frequencies, |at| if levels[probe][at].is_bound { f64::NAN } else { levels[probe][at].db }),
                place,
                probe,
            )
        });
        let bounds =
            shown.iter().flat_map(|&probe| levels[probe].iter().zip(frequencies)).filter(|(level, _)| level.is_bound);
        let bounds: Vec<[f64; 2]> = bounds.map(|(level, &frequency)| [frequency, level.db]).collect();
        let marker = if bounds.len() <= MOST_MARKS { Marker::Triangle } else { Marker::Speck };
        let bounds = (!bounds.is_empty()).then(|| Series::dots(bounds, marker).color(Color::BLACK).label("at least"));
        Panel::new(frequency_axis(frequencies), Axis::plain("Shielding", "dB"))
            .title(name)
            .with_all(lines)
            .with_all(bounds)
    };
    let panels = [("Electric field", &shielding.electric), ("Magnetic field", &shielding.magnetic)].map(panel);
    let title = format!("Shielding effectiveness{}", share(shown.len(), shielding.electric.len(), "probes"));
    Figure::new(panels.into()).title(title).panel_size(520, 220)
}

pub(super) fn spectrum(spectrum: &Spectrum) -> Figure {
    let (frequencies, shown) = (&spectrum.frequencies, spread(spectrum.total.len(), Color::DISTINCT));
    let panel = |axis: Axis, part: fn([f64; 2]) -> f64| {
        let lines = shown.iter().enumerate().map(|(place, &probe)| {
            for_probe(curve(frequencies, |at| part(spectrum.total[probe][0][at])), place, probe)
        });
        Panel::new(frequency_axis(frequencies), axis).with_all(lines)
    };
    let title = format!("Total field for a source of w = 1{}", share(shown.len(), spectrum.total.len(), "probes"));
    Figure::new(vec![panel(level_axis(spectrum.components[0]), decibels), panel(phase_axis(), degrees)])
        .title(title)
        .panel_size(520, 200)
}

/// Against the angle if there are more of those than of frequencies, and else back toward the source against frequency.
pub(super) fn far_field(echo: &EchoWidth) -> Figure {
    let shown = shown_frequencies(&echo.frequencies);
    let by_angle = echo.angles_deg.len() > echo.frequencies.len().min(MOST_MARKS);
    let panel = |axis: Axis, part: fn([f64; 2]) -> f64| match by_angle {
        true => Panel::new(Axis::plain("Observer's angle", "°"), axis).with_all(shown.iter().enumerate().map(
            |(place, &at)| {
                curve(&echo.angles_deg, |angle| part(echo.far_field[at][angle]))
                    .color(Color::nth(place))
                    .label(si(echo.frequencies[at], "Hz"))
            },
        )),
        false => Panel::new(frequency_axis(&echo.frequencies), axis)
            .with(curve(&echo.frequencies, |at| part(echo.monostatic_far_field[at]))),
    };
    let which = if by_angle {
        share(shown.len(), echo.frequencies.len(), "frequencies")
    } else {
        ", back toward the source".into()
    };
    let panels = vec![panel(Axis::plain("|A|", "√m"), |[re, im]| re.hypot(im)), panel(phase_axis(), degrees)];
    Figure::new(panels).title(format!("Far field{which}")).panel_size(520, 200)
}

/// Each body has a panel, since one inside a shield carries far less than the shield.
pub(super) fn net_currents(currents: &Currents) -> Option<Figure> {
    let panel = |body: usize| {
        let line = Series::record(zipped(&currents.times, &currents.net[body]));
        Panel::new(time_axis(), Axis::si("I", "A")).title(format!("b{}", body + 1)).with(line)
    };
    let panels: Vec<Panel> = spread(currents.net.len(), MOST_CONTOURS).into_iter().map(panel).collect();
    let (title, height) = (
        format!("Net current{}", share(panels.len(), currents.net.len(), "bodies")),
        if panels.len() == 1 { 280 } else { 150 },
    );
    (!panels.is_empty()).then(|| Figure::new(panels).title(title).panel_size(520, height))
}

pub(super) fn surface_current(currents: &Currents) -> Option<Figure> {
    let drawn: Vec<usize> =
        (0..currents.surfaces.len()).filter(|&body| !currents.surfaces[body].values.is_empty()).collect();
    let bodies: Vec<usize> = spread(drawn.len(), MOST_CONTOURS).into_iter().map(|place| drawn[place]).collect();
    let peak_of = |body: usize| peak(currents.surfaces[body].values.iter().flatten().copied());
    let strongest = peak(bodies.iter().map(|&body| peak_of(body)));
    let (scale, stride) =
        (ColorScale::diverging(Axis::si("J", "A/m"), strongest), currents.times.len().div_ceil(MOST_TIMES));
    let times: Vec<f64> = currents.times.iter().copied().step_by(stride).collect();
    let panel = |&body: &usize| {
        let (surface, (gain, factor)) = (&currents.surfaces[body], magnification(peak_of(body), strongest));
        // A column stands for several times by the strongest of them.
        let value = |time: usize, place: usize| {
            let some = surface.values[place][time * stride..].iter().take(stride).copied();
            gain * some.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
        };
        let colors = HeatMap::new(&times, &surface.distances, &scale, value);
        Panel::new(time_axis(), Axis::si("Along the contour", "m")).over(colors).title(format!("b{}{factor}", body + 1))
    };
    let panels: Vec<Panel> = bodies.iter().map(panel).collect();
    let title = format!("Surface current{}", share(panels.len(), drawn.len(), "contours"));
    let (columns, width, height) = if panels.len() == 1 { (1, 480, 320) } else { (2, 340, 240) };
    (!panels.is_empty())
        .then(|| Figure::new(panels).title(title).columns(columns).panel_size(width, height).color_bar(scale))
}

/// The empty panels of a sweep's outputs, at its first probe and its first body.
pub(super) fn swept_panels(component: Component) -> [Panel; 4] {
    let by_frequency = |axis: Axis, title: &str| Panel::new(Axis::si("Frequency", "Hz").log(), axis).title(title);
    [
        by_frequency(Axis::plain("Shielding", "dB"), "Electric field at p1"),
        by_frequency(Axis::plain("Shielding", "dB"), "Magnetic field at p1"),
        by_frequency(level_axis(component), "Spectrum at p1"),
        Panel::new(time_axis(), Axis::si("I", "A")).title("Net current of b1"),
    ]
}

/// The line of one case in each of those, from its arrays. A bound is left out.
pub(super) fn swept_lines<'a>(
    component: Component,
    times: &[f64],
    array: impl Fn(&str) -> Option<&'a [f64]>,
) -> [Option<Series>; 4] {
    let shielding = |field: &str| {
        let (levels, is_bound) = (array(&format!("{field}_db"))?, array(&format!("{field}_is_bound"))?);
        Some(curve(array("shielding_frequency")?, |at| if is_bound[at] == 0.0 { levels[at] } else { f64::NAN }))
    };
    let spectrum = || {
        let [re, im] = ["re", "im"].map(|part| array(&format!("{}_total_{part}", component.name)));
        let (re, im) = re.zip(im)?;
        Some(curve(array("spectrum_frequency")?, |at| decibels([re[at], im[at]])))
    };
    [
        shielding("electric"),
        shielding("magnetic"),
        spectrum(),
        array("net_current").map(|net| Series::record(zipped(times, net))),
    ]
}
