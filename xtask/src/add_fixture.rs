//! `cargo xtask add-fixture`: from any scene to a file under `fixtures/`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Map, Value, json};
use tdmas::{Interior, Scene};

use crate::fixtures::Fixture;
use crate::pages;

/// How many times more accurate than the limit a stored reference must be.
const MARGIN: f64 = 5.0;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The scene file.
    scene: PathBuf,
    /// The fixture's name. Left out, it is the scene file's.
    #[arg(long)]
    name: Option<String>,
    /// The largest error to allow. Left out, it is the tolerance; for `march` or --exact, about twice today's error.
    #[arg(long)]
    limit: Option<f64>,
    /// Store the field of the true, penetrable conductor.
    #[arg(long)]
    exact: bool,
    /// Where to put it. Left out, it is fixtures/beyond.
    #[arg(long)]
    folder: Option<PathBuf>,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let stem = options.scene.file_stem().context("the scene has no file name")?.to_string_lossy();
    let name = options.name.as_deref().unwrap_or(&stem);
    let folder = options.folder.clone().unwrap_or_else(|| crate::root().join("fixtures/beyond"));
    let path = folder.join(format!("{name}.json"));
    ensure!(!path.exists(), "{} exists; choose another --name, or delete it first", path.display());

    let scene = Scene::load(&options.scene)?.with("sweep", Value::Null)?.with("outputs", Value::Null)?;
    let reference = scene.reference(if options.exact { Interior::Exact } else { Interior::Impedance }, None)?;
    let fields = scene.solve()?.fields;
    let error = fields.axial_error(&reference.fields).max(fields.transverse_error(&reference.fields) / 2.0);
    ensure!(
        error > 0.0 && error.is_finite(),
        "no echo reaches the probes within the window, so there is nothing to pin"
    );
    let measured = format!("{:.0e}", 2.0 * error).parse()?;
    let limit = options.limit.or(scene.tolerance().filter(|_| !options.exact)).unwrap_or(measured);
    if !(MARGIN * reference.accuracy <= limit) {
        let cause = reference.shortfall.unwrap_or_else(|| "give a larger --limit".into());
        bail!("the reference is good to {:.1e}, too little for a limit of {limit:e}: {cause}", reference.accuracy);
    }

    let mut json = scene.to_json();
    std::fs::create_dir_all(&folder)?;
    copy_data_files(&mut json, name, &folder, &mut 0)?;
    let columns = reference.fields.columns().into_iter();
    let kept = columns.filter(|column| column.name.ends_with("_scattered") || column.name.ends_with("z_total"));
    let columns: Map<String, Value> = kept.map(|column| (column.name, column.values.into())).collect();
    let fixture = json!({
        "description": json["description"].as_str().unwrap_or(name),
        "scene": json,
        "limit": limit,
        // No stored reference claims more digits than undoing the damping leaves.
        "reference": { "method": reference.method, "accuracy": reference.accuracy.max(1e-9), "fields": columns },
    });
    pages::write(&path, format!("{}\n", layout(&fixture, 0)).as_bytes())?;
    let errors = Fixture::load(&path)?.errors(&fields)?;
    let verdict = if errors.are_within(limit) { "passes" } else { "FAILS" };
    println!("wrote {}, which {verdict} today: error {:.1e}, limit {limit:e}", path.display(), errors.axial);
    Ok(())
}

/// Puts the files that the scene names beside the fixture, and points the scene at the copies.
fn copy_data_files(json: &mut Value, name: &str, folder: &Path, copied: &mut usize) -> Result<()> {
    if let Some(Value::String(path)) = json.pointer_mut("/file/path") {
        *copied += 1;
        let copy = format!(
            "{name}-{copied}.{}",
            Path::new(path).extension().map_or("txt".into(), |ending| ending.to_string_lossy())
        );
        std::fs::copy(&path, folder.join(&copy)).with_context(|| format!("cannot copy {path}"))?;
        *path = copy;
    }
    match json {
        Value::Object(entries) => {
            entries.values_mut().try_for_each(|value| copy_data_files(value, name, folder, copied))
        }
        Value::Array(items) => items.iter_mut().try_for_each(|value| copy_data_files(value, name, folder, copied)),
        _ => Ok(()),
    }
}

/// JSON with one key on each line, and each list on one line.
fn layout(value: &Value, depth: usize) -> String {
    let Some(entries) = value.as_object().filter(|entries| !entries.is_empty()) else { return value.to_string() };
    let indent = " ".repeat(depth);
    let lines: Vec<String> =
        entries.iter().map(|(key, value)| format!("{indent} {}: {}", json!(key), layout(value, depth + 1))).collect();
    format!("{{\n{}\n{indent}}}", lines.join(",\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_fixture_stands_alone_and_is_never_overwritten() {
        let (source, target) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
        let sample =
            |step: i32| format!("{:e} {}\n", f64::from(step) * 5e-11, (-(f64::from(step - 70) / 10.0).powi(2)).exp());
        std::fs::write(source.path().join("pulse.txt"), (0..140).map(sample).collect::<String>()).unwrap();
        let mut scene: Value = serde_json::from_str(tdmas::Example::named("minimal").unwrap().text).unwrap();
        scene["waveform"] = json!({ "file": { "path": "pulse.txt" } });
        std::fs::write(source.path().join("mine.json"), scene.to_string()).unwrap();
        let folder = Some(target.path().to_owned());
        let options = Options { scene: source.path().join("mine.json"), name: None, limit: None, exact: false, folder };
        run(&options).unwrap();
        assert!(run(&options).unwrap_err().to_string().contains("exists"));
        drop(source);
        let fixture = Fixture::load(&target.path().join("mine.json")).unwrap();
        assert_eq!(fixture.limit, 1e-4);
        assert!(fixture.errors(&fixture.scene().unwrap().solve().unwrap().fields).unwrap().are_within(fixture.limit));
    }
}
