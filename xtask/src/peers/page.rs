//! The comparison as a plot and tables.

use anyhow::Result;
use tdmas_plot::{Axis, Color, Figure, Marker, Panel, Series};

use super::peer::Peer;
use super::{
    Experiment, FIRST_ORDER, HEADLINE_TOLERANCE, PAPER_SETTING, Rung, SIXTH_ORDER, SPECTRAL, tolerance_setting,
};
use crate::measure::{megabytes, rounded, save_png, seconds, table};
use crate::pages::replace_section;

/// The cell at which Meep is about as accurate as the paper's settings.
const HEADLINE_CELL_MM: f64 = 2.5;

/// Prints the tables and, if the benchmark `is_whole`, puts them and the plot on the performance page.
pub(super) fn publish(rungs: &[Rung], conditions: &str, is_whole: bool) -> Result<()> {
    let (ratios, ladder) = (headline(rungs).unwrap_or_default(), ladder(rungs));
    println!("{ratios}\n{conditions}\n\n{ladder}");
    if is_whole {
        let plot = save_png("peers", "Error against time for tdmas, Meep and gprMax", &figure(rungs))?;
        replace_section("docs/performance.md", "peers", &[&ratios, &plot, &ladder, conditions].join("\n"))?;
    } else {
        eprintln!("This is only part of the benchmark, so docs/performance.md stays as it is.");
    }
    Ok(())
}

fn ladder(rungs: &[Rung]) -> String {
    let row = |rung: &Rung| {
        let Rung { experiment, program, setting, error, .. } = rung;
        let [experiment, program] = [experiment.title(), program].map(String::from);
        [experiment, program, setting.clone(), format!("{error:.1e}"), seconds(rung.seconds), megabytes(rung.bytes)]
    };
    table(["experiment", "program", "settings", "error", "time", "peak memory"], rungs.iter().map(row))
}

/// The time in which a ladder would reach `error`, by the power law through the two rungs around it or else the
/// nearest two, and whether that lies beyond the ladder. The errors descend.
fn seconds_to_reach(ladder: &[&Rung], error: f64) -> Option<(f64, bool)> {
    let pair = ladder.windows(2).find(|pair| pair[1].error <= error).or(ladder.windows(2).last())?;
    let exponent = (pair[1].seconds / pair[0].seconds).ln() / (pair[1].error / pair[0].error).ln();
    let is_beyond = !(pair[1].error..=pair[0].error).contains(&error);
    Some((pair[1].seconds * (error / pair[1].error).powf(exponent), is_beyond))
}

/// `None` unless Meep ran the TM plane wave at the cell that is compared with.
fn headline(rungs: &[Rung]) -> Option<String> {
    let tm = || rungs.iter().filter(|rung| rung.experiment == Experiment::Tm);
    let meep: Vec<&Rung> = tm().filter(|rung| rung.program == Peer::MEEP).collect();
    let base = meep.iter().find(|rung| rung.setting == Peer::setting(HEADLINE_CELL_MM, "fill"))?;
    let row = |setting: String| {
        let ours = tm().find(|rung| rung.setting == setting)?;
        let (equal, is_beyond) = seconds_to_reach(&meep, ours.error)?;
        Some([
            format!("{}, {setting}", ours.program),
            format!("{:.1e}", ours.error),
            seconds(ours.seconds),
            format!("{} times faster", rounded(base.seconds / ours.seconds)),
            format!("{} times ({}polated)", rounded(equal / ours.seconds), if is_beyond { "extra" } else { "inter" }),
        ])
    };
    let against = format!("against Meep at {HEADLINE_CELL_MM} mm ({:.1e}, {})", base.error, seconds(base.seconds));
    let rows = [row(PAPER_SETTING.into())?, row(tolerance_setting(HEADLINE_TOLERANCE))?];
    Some(table(["TM plane wave", "error", "time", &against, "against Meep at equal error"], rows))
}

fn figure(rungs: &[Rung]) -> Figure {
    let range = |of: fn(&Rung) -> f64| {
        let [least, most] = [f64::min, f64::max].map(|pick| rungs.iter().map(of).fold(f64::NAN, pick));
        (least / 1.6, most * 1.6)
    };
    let (times, errors) = (range(|rung| rung.seconds), range(|rung| rung.error));
    let programs = [
        (SPECTRAL, Marker::Disc),
        (FIRST_ORDER, Marker::Star),
        (SIXTH_ORDER, Marker::Triangle),
        (Peer::MEEP, Marker::Square),
        (Peer::GPRMAX, Marker::Disc),
    ];
    let panel = |rungs: &[Rung]| {
        let curves = programs.into_iter().enumerate().filter_map(|(index, (program, marker))| {
            let points = rungs.iter().filter(|rung| rung.program == program).map(|rung| [rung.seconds, rung.error]);
            let points: Vec<_> = points.collect();
            let draw = |points: Vec<_>| {
                if points.len() > 1 { Series::line(points).marked(marker) } else { Series::dots(points, marker) }
            };
            (!points.is_empty()).then(|| draw(points).color(Color::nth(index)).label(program))
        });
        let x = Axis::plain("Time on one thread", "s").log().range(times.0, times.1);
        let y = Axis::plain("Error against the true cylinder", "").log().range(errors.0, errors.1);
        Panel::new(x, y).title(rungs[0].experiment.title()).with_all(curves)
    };
    let panels = rungs.chunk_by(|a, b| a.experiment == b.experiment).map(panel);
    Figure::new(panels.collect()).columns(3).panel_size(250, 260)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_headline_follows_meeps_power_law() {
        let rung = |program, setting: String, error, seconds| Rung {
            experiment: Experiment::Tm,
            program,
            setting,
            error,
            seconds,
            bytes: None,
        };
        let rungs = [
            rung(FIRST_ORDER, PAPER_SETTING.into(), 2e-3, 0.02),
            rung(SPECTRAL, tolerance_setting(HEADLINE_TOLERANCE), 2.5e-4, 0.01),
            rung(Peer::MEEP, Peer::setting(5.0, "fill"), 4e-3, 0.5),
            rung(Peer::MEEP, Peer::setting(2.5, "fill"), 1e-3, 4.0),
        ];
        let text = headline(&rungs).unwrap();
        assert!(text.contains("| 200 times faster | 71 times (interpolated) |"), "{text}");
        assert!(text.contains("| 400 times faster | 3200 times (extrapolated) |"), "{text}");
        assert_eq!(headline(&rungs[..3]), None);
    }
}
