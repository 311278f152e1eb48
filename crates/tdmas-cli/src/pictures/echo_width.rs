//! The echo width against angle and against frequency.

use tdmas::{EchoWidth, Illumination};
use tdmas_plot::{Axis, Color, Figure, Marker, Panel, Series, si};

use super::select::{ascending, sample, share};

/// The most decibels that an axis spans. Nulls reach far deeper, and would flatten the rest.
const DYNAMIC_RANGE: f64 = 60.0;

/// Echo width in dB against something else, in ascending order of that.
pub(super) struct Curve {
    pub label: String,
    pub points: Vec<[f64; 2]>,
}

impl Curve {
    fn new(label: String, abscissae: &[f64], width: impl Fn(usize) -> f64) -> Self {
        let point = |index: usize| [abscissae[index], EchoWidth::decibels(width(index))];
        Self { label, points: ascending(abscissae).into_iter().map(point).collect() }
    }

    /// A few points are not joined, since the lobes between them are unknown.
    fn series(&self, index: usize, points: impl IntoIterator<Item = [f64; 2]>) -> Series {
        let series = match self.points.len() {
            ..=4 => Series::dots(points, [Marker::Disc, Marker::Square, Marker::Triangle][index % 3]),
            5..=12 => Series::line(points).marked(Marker::Disc),
            _ => Series::line(points),
        };
        series.color(Color::nth(index)).label(&self.label)
    }
}

/// From one multiple of 5 dB to another.
fn decibel_range(curves: &[Curve]) -> [f64; 2] {
    let levels = || curves.iter().flat_map(|curve| &curve.points).map(|point| point[1]);
    let top = 5.0 * (levels().fold(f64::NAN, f64::max) / 5.0 + 0.05).ceil();
    let bottom = 5.0 * (levels().fold(f64::NAN, f64::min) / 5.0 - 0.2).floor();
    [bottom.max(top - DYNAMIC_RANGE), top]
}

fn decibel_axis(curves: &[Curve]) -> Axis {
    let [bottom, top] = decibel_range(curves);
    Axis::plain("Echo width", "dB m").range(bottom, top)
}

/// An arrow from the rim toward the centre, on the side that the wave comes from.
fn incident_arrow(curves: &[Curve], illumination: Illumination) -> Option<Series> {
    let Illumination::PlaneWave([x, y]) = illumination else { return None };
    let [bottom, top] = decibel_range(curves);
    let from = ((y.atan2(x).to_degrees() + 180.0) * 1e6).round() / 1e6 % 360.0;
    let arrow = Series::arrow([from, top], [from, top - 0.25 * (top - bottom)]);
    Some(arrow.label(format!("incident wave, from {}°", si(from, ""))))
}

pub(super) fn cartesian_panel(across: Axis, curves: &[Curve]) -> Panel {
    let lines = curves.iter().enumerate().map(|(index, curve)| curve.series(index, curve.points.iter().copied()));
    Panel::new(across, decibel_axis(curves)).with_all(lines)
}

/// The curves against their angle plus `turn_deg`.
pub(super) fn polar_panel(curves: &[Curve], turn_deg: f64) -> Panel {
    let lines = curves.iter().enumerate().map(|(index, curve)| {
        let points = &curve.points;
        let widest_step = points.windows(2).map(|pair| pair[1][0] - pair[0][0]).fold(0.0, f64::max);
        let closes = |first: &&[f64; 2]| first[0] + 360.0 - points[points.len() - 1][0] <= 1.01 * widest_step;
        let ring = points.iter().chain(points.first().filter(closes));
        curve.series(index, ring.map(|&[angle, level]| [angle + turn_deg, level]))
    });
    Panel::polar(decibel_axis(curves)).with_all(lines)
}

/// The indices of the frequencies that are drawn as curves, in ascending order of frequency.
pub(super) fn shown_frequencies(frequencies: &[f64]) -> Vec<usize> {
    // All are shown if each can have a colour. A choice among many is smaller, to keep the lobes apart.
    sample(&ascending(frequencies), if frequencies.len() <= Color::DISTINCT { Color::DISTINCT } else { 3 })
}

pub(super) fn against_angle(echo: &EchoWidth, illumination: Illumination) -> Option<Figure> {
    let curve = |f: usize| Curve::new(si(echo.frequencies[f], "Hz"), &echo.angles_deg, |angle| echo.widths[f][angle]);
    let curves: Vec<Curve> = shown_frequencies(&echo.frequencies).into_iter().map(curve).collect();
    let title = format!("Echo width by observer's angle{}", share(curves.len(), echo.frequencies.len(), "frequencies"));
    (!curves.is_empty() && !echo.angles_deg.is_empty()).then(|| {
        Figure::new(vec![polar_panel(&curves, 0.0).with_all(incident_arrow(&curves, illumination))])
            .title(title)
            .panel_size(456, 420)
    })
}

pub(super) fn against_frequency(echo: &EchoWidth) -> Option<Figure> {
    let monostatic = Curve::new("monostatic".into(), &echo.frequencies, |f| echo.monostatic[f]);
    let [lowest, highest] = [monostatic.points.first()?[0], monostatic.points.last()?[0]];
    let bistatic = shown_angles(echo).into_iter().map(|angle| {
        let label = format!("observer at {}°", si(echo.angles_deg[angle], ""));
        Curve::new(label, &echo.frequencies, |f| echo.widths[f][angle])
    });
    let curves: Vec<Curve> = [monostatic].into_iter().chain(bistatic).collect();
    let axis = Axis::si("Frequency", "Hz");
    let axis = if lowest > 0.0 && highest > 200.0 * lowest { axis.log() } else { axis };
    Some(Figure::new(vec![cartesian_panel(axis, &curves)]).title("Echo width by frequency"))
}

/// All angles if they are few. Else those nearest to the multiples of 90°, less any whose curve would hide another.
fn shown_angles(echo: &EchoWidth) -> Vec<usize> {
    let angles = &echo.angles_deg;
    if angles.len() < Color::DISTINCT {
        return ascending(angles);
    }
    let column = |angle: usize| echo.widths.iter().map(|row| row[angle]).collect::<Vec<_>>();
    let mut drawn = vec![echo.monostatic.clone()];
    let nearest = [0.0, 90.0, 180.0, 270.0].into_iter().filter_map(|target| {
        let distance = |index: &usize| ((angles[*index] - target + 180.0).rem_euclid(360.0) - 180.0).abs();
        (0..angles.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    });
    let is_new = |angle: &usize| {
        let widths = column(*angle);
        let is_new = drawn.iter().all(|old| old.iter().zip(&widths).any(|(a, b)| (a - b).abs() > 0.01 * a.max(*b)));
        drawn.push(widths);
        is_new
    };
    nearest.filter(is_new).collect()
}
