//! The names that each command may write, which are known before it solves.

use serde_json::Value;
use tdmas::{Scene, SolverKind};

use crate::arguments::Run;
use crate::{output, pictures, sweep};

/// Whether a resolved scene asks for this output.
pub(super) fn wants(scene: &Value, output: &str) -> bool {
    !matches!(scene["outputs"][output], Value::Null | Value::Bool(false))
}

pub(super) fn of_run(scene: &Scene, options: &Run) -> Vec<String> {
    let json = scene.to_json();
    let wants = |output: &str| wants(&json, output);
    let is_single = json["sweep"].is_null();
    if let Some(shard) = options.shard {
        return vec![output::SUMMARY.into(), shard.finished_name(), sweep::journal_name(Some(shard))];
    }
    let journal = sweep::journal_name(None);
    let data = [
        (output::PROBES, is_single && !scene.times().is_empty()),
        (output::REFERENCE, is_single && options.verify),
        (output::BOUNDARY_ERROR, is_single && scene.solver() == SolverKind::March),
        (output::ECHO_WIDTH, is_single && wants("echo_width")),
        (output::FAR_FIELD, is_single && wants("echo_width")),
        (output::SPECTRUM, is_single && wants("spectrum")),
        (output::SHIELDING, is_single && wants("shielding")),
        (output::CURRENTS, is_single && wants("currents")),
        (output::SURFACE_CURRENT, wants("currents")),
        (output::FIELD_MAP, wants("field_map")),
        (output::SWEEP, !is_single),
        (&journal, !is_single),
    ];
    let data: Vec<&str> = data.into_iter().filter_map(|(name, is_written)| is_written.then_some(name)).collect();
    with_summary(&data, options.work.no_plots)
}

/// These data files, the summary and any pictures.
pub(super) fn with_summary(data: &[&str], no_plots: bool) -> Vec<String> {
    let data = data.iter().copied().chain([output::SUMMARY]).map(String::from);
    data.chain(pictures::names().filter(|_| !no_plots)).collect()
}
