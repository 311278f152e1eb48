//! `tdmas check`.

use std::path::PathBuf;

use tdmas::{Check, Illumination, Polarization, Scene};

use crate::console::{self, Table, count, duration, number, quantity};
use crate::failure::Result;
use crate::output::{Folder, Inputs};
use crate::summary::sizes_in_words;
use crate::{arguments, pictures};

/// Sets these pictures apart from a run's in the same folder.
const PICTURE_PREFIX: &str = "check_";

pub(super) fn run(options: &arguments::Check) -> Result<()> {
    super::start_work(None)?;
    let scene = super::load(&options.scene, options.tolerance)?;
    let planned: Vec<String> = pictures::names().map(|name| format!("{PICTURE_PREFIX}{name}")).collect();
    let open = |out: &PathBuf| Folder::open(out, Inputs::of(&scene, &options.scene.path), &planned);
    let folder = options.out.as_ref().map(open).transpose()?;
    let check = scene.check()?;
    let mut table = describe(&scene, &check);
    if let Some(folder) = &folder {
        let mut drawn = pictures::of_check(&check);
        drawn.iter_mut().for_each(|picture| picture.name.insert_str(0, PICTURE_PREFIX));
        let mut delivery = folder.delivery()?;
        delivery.pictures(&drawn)?;
        table.row("Wrote", format!("{}: {}", folder.path().display(), delivery.names().join(", ")));
        delivery.commit(|name| !name.starts_with(PICTURE_PREFIX))?;
    }
    check.notes.iter().for_each(|note| console::note(note));
    check.warnings.iter().for_each(|warning| console::warning(warning));
    console::report(&table.0);
    Ok(())
}

fn describe(scene: &Scene, check: &Check) -> Table {
    let mut table = Table::default();
    let polarization = match scene.polarization() {
        Polarization::Tm => "TM",
        Polarization::Te => "TE",
    };
    let source = match check.geometry.illumination {
        Illumination::PlaneWave([x, y]) => {
            format!("a plane wave toward {}°", number((y.atan2(x).to_degrees() * 1e6).round() / 1e6))
        }
        Illumination::LineCurrent([x, y]) => format!("a line current at ({}, {}) m", number(x), number(y)),
        _ => "a source".into(),
    };
    table.row("Scene", format!("valid: {polarization}, {source}, {}", count(check.bodies.len(), "body")));
    for body in &check.bodies {
        table.row(&body.key, &body.description);
        table.row("", &body.impedance);
    }
    let times = scene.times();
    if let (Some(&first), Some(&last)) = (times.first(), times.last()) {
        table.row("Pulse", format!("its band ends at {}", quantity(check.pulse.max_frequency, "Hz")));
        let (probes, span) =
            (count(check.geometry.probes.len(), "probe"), [first, last].map(|time| quantity(time, "s")));
        table.row("Output", format!("{probes}, {} from {} to {}", count(times.len(), "time"), span[0], span[1]));
    }
    let tolerance = scene.tolerance().map(|tolerance| format!(" to {tolerance:e}")).unwrap_or_default();
    table.row("Solver", format!("{}{tolerance}: {}", check.solver.name(), sizes_in_words(&check.sizes)));
    let cases = if check.cases == 1 { String::new() } else { format!(" for {}", count(check.cases, "case")) };
    let two_digits = |value: f64| format!("{value:.1e}").parse().unwrap_or(value);
    let (time, memory) = (duration(two_digits(check.seconds)), quantity(two_digits(check.bytes), "B"));
    table.row("Cost", format!("about {time} on one core{cases}, and {memory} of memory"));
    table
}
