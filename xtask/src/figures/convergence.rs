//! How the error on the paper's circle falls with the time step, and what each solver pays for it.

use std::time::Instant;

use anyhow::{Context, Result};
use serde_json::{Value, json};
use tdmas::{Fields, Scene};
use tdmas_plot::{Axis, Color, Figure, Marker, Panel, Series, si};

use super::{example, reference};
use crate::measure::{hardware, save_png, seconds, table};

/// The paper's Nyquist step for its pulse, in s.
const NYQUIST_STEP: f64 = 2.588e-10;
const REPEATS: usize = 5;

/// One solve of the scene.
struct Trial {
    /// The time step, or for `spectral` the tolerance.
    setting: f64,
    sources: usize,
    error: f64,
    seconds: f64,
}

struct Ladder {
    solver: &'static str,
    marker: Marker,
    has_steps: bool,
    trials: Vec<Trial>,
}

fn trials(scene: &Scene, exact: &Fields, settings: &[f64], solver: impl Fn(f64) -> Value) -> Result<Vec<Trial>> {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let trial = |&setting: &f64| {
        let scene = scene.with("solver", solver(setting))?;
        let solution = scene.solve().with_context(|| solver(setting).to_string())?;
        let timed = |_| {
            let start = Instant::now();
            one_thread.install(|| scene.solve()).map(|_| start.elapsed().as_secs_f64())
        };
        let mut times = (0..REPEATS).map(timed).collect::<Result<Vec<f64>, _>>()?;
        times.sort_by(f64::total_cmp);
        let error = solution.fields.axial_error(exact);
        Ok(Trial { setting, sources: solution.sizes.sources, error, seconds: times[REPEATS / 2] })
    };
    settings.iter().map(trial).collect()
}

/// The slope of the least-squares line through the points on logarithmic axes.
fn order(points: &[[f64; 2]]) -> f64 {
    let mean = |of: &dyn Fn(f64, f64) -> f64| {
        points.iter().map(|[x, y]| of(x.ln(), y.ln())).sum::<f64>() / points.len() as f64
    };
    let (x_mean, y_mean) = (mean(&|x, _| x), mean(&|_, y| y));
    mean(&|x, y| (x - x_mean) * (y - y_mean)) / mean(&|x, _| (x - x_mean).powi(2))
}

/// Draws the figure, and returns the Markdown that shows it with its table.
pub(super) fn section() -> Result<String> {
    let scene = example("circle-tm")?;
    let exact = reference(&scene, 1e-9)?;
    let marching = |solver, marker, order: u8, shares: &[f64]| -> Result<Ladder> {
        let steps: Vec<f64> = shares.iter().map(|share| share * NYQUIST_STEP).collect();
        let trials = trials(&scene, &exact, &steps, |step| json!({"march": {"order": order, "time_step": step}}))?;
        Ok(Ladder { solver, marker, has_steps: true, trials })
    };
    let tolerances = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7];
    let spectral = trials(&scene, &exact, &tolerances, |tolerance| json!({"spectral": {"tolerance": tolerance}}))?;
    let ladders = [
        marching("march, order 1", Marker::Square, 1, &[0.8, 0.4, 0.2, 0.1, 0.05])?,
        marching("march, order 6", Marker::Triangle, 6, &[1.2, 1.0, 0.8, 0.6, 0.5])?,
        Ladder { solver: "spectral", marker: Marker::Disc, has_steps: false, trials: spectral },
    ];

    let error_axis = || Axis::plain("Error", "").log();
    let mut by_step = Panel::new(Axis::si("Time step", "s").log(), error_axis());
    let mut by_cost = Panel::new(Axis::si("Run time on one thread", "s").log(), error_axis());
    let (mut rows, mut orders) = (Vec::new(), Vec::new());
    for (index, Ladder { solver, marker, has_steps, trials }) in ladders.iter().enumerate() {
        let curve =
            |points: Vec<[f64; 2]>| Series::line(points).marked(*marker).color(Color::nth(index)).label(*solver);
        by_cost = by_cost.with(curve(trials.iter().map(|trial| [trial.seconds, trial.error]).collect()));
        if *has_steps {
            let points: Vec<_> = trials.iter().map(|trial| [trial.setting, trial.error]).collect();
            orders.push(format!("{:.1} for {solver}", order(&points)));
            by_step = by_step.with(curve(points));
        }
        for (place, trial) in trials.iter().enumerate() {
            let (setting, slope) = match trials[..place].last() {
                _ if !has_steps => (format!("tolerance {:e}", trial.setting), None),
                above => (
                    format!("step {}", si(trial.setting, "s")),
                    above.map(|above| format!("{:.1}", order(&[above, trial].map(|t| [t.setting, t.error])))),
                ),
            };
            let (sources, error) = (trial.sources.to_string(), format!("{:.1e}", trial.error));
            rows.push([solver.to_string(), setting, sources, error, slope.unwrap_or_default(), seconds(trial.seconds)]);
        }
    }
    let figure = Figure::new(vec![by_step, by_cost]).columns(2).panel_size(340, 280);
    let parts = [
        format!(
            "The measured order of convergence in time on `circle-tm`, the slope of log error against log step, is\n{}.\n",
            orders.join(" and ")
        ),
        save_png("convergence", "Error against time step and against run time", &figure)?,
        table(["solver", "setting", "sources", "error", "order from the row above", "run time"], rows),
        format!(
            "Every setting that is not listed is left to the solver. A run time is the median of {REPEATS} calls of \
             `Scene::solve` on one thread,\nmeasured by `cargo xtask figures` on {}.\n",
            hardware()
        ),
    ];
    Ok(parts.join("\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_order_of_a_power_law_is_its_exponent() {
        assert!((order(&[1e-10, 2e-10, 7e-10].map(|step: f64| [step, 3e50 * step.powi(6)])) - 6.0).abs() < 1e-9);
    }
}
