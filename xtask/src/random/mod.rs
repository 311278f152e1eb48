//! `cargo xtask random`: `spectral` against another method, on scenes that no one chose.

mod dice;
mod parts;
mod scenes;
mod smooth;
mod verdict;
mod walls;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use serde_json::Value;

use self::dice::Dice;
use self::scenes::{Drawn, Family};
use self::verdict::Verdict;
use self::walls::Company;
use crate::elements::ElementOptions;
use crate::pages;

/// The order and the layers at corners of the two finite-element solves, whose difference is their uncertainty.
const MESHES: [(u32, u32); 2] = [(8, 7), (10, 8)];
const INVERSION_DIGITS: u32 = 7;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// How many scenes to draw.
    #[arg(long, default_value_t = 300)]
    count: usize,
    /// The same seed gives the same scenes.
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Keep only this family among the scenes that are drawn.
    #[arg(long, conflicts_with = "write")]
    only: Option<Family>,
    /// Draw thin walls instead, and judge them by finite elements.
    #[arg(long, conflicts_with_all = ["only", "draw_only"])]
    walls: bool,
    #[command(flatten)]
    elements: ElementOptions,
    /// Where to save the scenes that miss or cannot be judged.
    #[arg(long, value_name = "DIR", default_value = "out/random")]
    out: PathBuf,
    /// Save every scene, and solve none.
    #[arg(long, conflicts_with = "write")]
    draw_only: bool,
    /// Put the outcome into docs/validation.md.
    #[arg(long)]
    write: bool,
}

/// The scenes of a seed, without end.
fn draw(seed: u64) -> impl Iterator<Item = Drawn> {
    let mut seeds = fastrand::Rng::with_seed(seed);
    std::iter::repeat_with(move || Drawn::new(Dice(seeds.fork())))
}

fn judge(drawn: &Drawn) -> Verdict {
    // At a corner each further digit of the reference is dear.
    Verdict::of(&drawn.scene, if drawn.part.is_some() { 10.0 } else { 100.0 })
}

fn save(drawn: &Drawn, folder: &Path, seed: u64, number: usize) -> Result<PathBuf> {
    let kind = drawn.part.map_or("Smooth".into(), |part| format!("{part:?}"));
    let description = format!("{kind}: scene {number} of `cargo xtask random --seed {seed}`");
    save_as(drawn.scene.to_json(), description, folder, &format!("seed-{seed}-scene-{number}"))
}

fn save_as(mut scene: Value, description: String, folder: &Path, name: &str) -> Result<PathBuf> {
    std::fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let path = folder.join(name).with_extension("json");
    scene["description"] = description.into();
    pages::write(&path, format!("{scene}\n").as_bytes())?;
    Ok(path)
}

/// What some scenes have shown.
#[derive(Debug, Default)]
struct Tally {
    passes: usize,
    misses: usize,
    unjudged: usize,
    worst_error: f64,
    worst_understatement: f64,
    worst_difference: f64,
}

impl Tally {
    fn of<'a>(verdicts: impl IntoIterator<Item = &'a Verdict>) -> Self {
        let mut tally = Self::default();
        for verdict in verdicts {
            let (count, ratios) = match verdict {
                Verdict::Pass(ratios) => (&mut tally.passes, Some(*ratios)),
                Verdict::Miss(_, ratios) => (&mut tally.misses, *ratios),
                Verdict::Unjudged(_) => (&mut tally.unjudged, None),
            };
            *count += 1;
            if let Some(ratios) = ratios {
                tally.worst_difference = tally.worst_difference.max(ratios.difference);
                tally.worst_error = tally.worst_error.max(ratios.error);
                tally.worst_understatement = tally.worst_understatement.max(ratios.understatement);
            }
        }
        tally
    }
}

/// A row for each named set of scenes.
fn table(seed: u64, tallies: &[(&str, &Tally)]) -> String {
    let row = |&(name, tally): &(&str, &Tally)| {
        let Tally { passes, misses, unjudged, worst_error, worst_understatement, .. } = *tally;
        let counts = [passes + misses + unjudged, passes, misses, unjudged].map(|count| count.to_string());
        let ratios = [worst_error, worst_understatement].map(|ratio| format!("{ratio:.2}"));
        [&[seed.to_string(), name.into()][..], &counts, &ratios].concat()
    };
    let header = [
        "seed",
        "bodies",
        "scenes",
        "passes",
        "misses",
        "reference too rough",
        "largest error / tolerance",
        "largest error / estimate",
    ];
    pages::table(&header, &tallies.iter().map(row).collect::<Vec<_>>())
}

/// Prints the outcome, puts it on the page if that is asked for, and fails if any scene missed.
fn conclude(options: &Options, marker: &str, outcome: &str, all: &Tally) -> Result<()> {
    print!("{outcome}");
    if options.write {
        pages::replace_section("docs/validation.md", marker, outcome)?;
    }
    ensure!(all.misses == 0, "{} of {} scenes missed", all.misses, all.passes + all.misses + all.unjudged);
    Ok(())
}

pub(crate) fn run(options: &Options) -> Result<()> {
    if options.walls { run_walls(options) } else { run_solids(options) }
}

fn run_walls(options: &Options) -> Result<()> {
    let Options { count, seed, ref out, .. } = *options;
    let version =
        options.elements.version().with_context(|| format!("walls need NGSolve. {}", ElementOptions::INSTALL))?;
    let (elements, company, name) = match options.elements.general() {
        Some(general) => (general, Company::Any, "a wall, with a solid body or a ground or alone"),
        None => (options.elements.own("ngsolve_wall.py", INVERSION_DIGITS), Company::None, "a wall alone"),
    };
    let (mut seeds, mut verdicts) = (fastrand::Rng::with_seed(seed), Vec::new());
    for number in 1..=count {
        let scene = walls::draw(Dice(seeds.fork()), company);
        let [coarse, fine] = MESHES;
        let solve = |(order, layers): (u32, u32)| elements.solve(&scene, order, layers).map(|answer| answer.columns);
        let verdict = Verdict::of_wall(&scene, || Ok([solve(coarse)?, solve(fine)?]));
        match &verdict {
            Verdict::Pass(ratios) => println!("scene {number} passes: the two differ by {:.1e}", ratios.difference),
            Verdict::Miss(reason, _) | Verdict::Unjudged(reason) => {
                let description = format!("Scene {number} of `cargo xtask random --walls --seed {seed}`");
                let path = save_as(scene, description, out, &format!("seed-{seed}-wall-{number}"))?;
                println!("scene {number} {}: {reason}\n  {}", verdict.outcome(), path.display());
            }
        }
        verdicts.push(verdict);
    }
    let all = Tally::of(&verdicts);
    let outcome = format!(
        "{}\nThe finite elements are `{}` on NGSolve {version}. Among the scenes that were judged, the largest difference is {:.1e}.\n",
        table(seed, &[(name, &all)]),
        elements.name(),
        all.worst_difference
    );
    conclude(options, "random-walls", &outcome, &all)
}

fn run_solids(options: &Options) -> Result<()> {
    let Options { count, seed, only, ref out, draw_only, .. } = *options;
    let is_kept = |(_, drawn): &(usize, Drawn)| only.is_none_or(|family| drawn.family() == family);
    let scenes: Vec<(usize, Drawn)> = (1..=count).zip(draw(seed)).filter(is_kept).collect();
    if draw_only {
        scenes.iter().try_for_each(|(number, drawn)| save(drawn, out, seed, *number).map(drop))?;
        println!("{} scenes are in {}.", scenes.len(), out.display());
        return Ok(());
    }
    let mut done = 0_usize;
    let judged = |(number, drawn): &(usize, Drawn)| {
        let verdict = judge(drawn);
        if let Verdict::Miss(reason, _) | Verdict::Unjudged(reason) = &verdict {
            let path = save(drawn, out, seed, *number)?;
            println!("scene {number} {}: {reason}\n  tdmas run {} --verify", verdict.outcome(), path.display());
        }
        done += 1;
        if done.is_multiple_of(10) {
            eprintln!("{done} of {} scenes", scenes.len());
        }
        Ok((drawn.family(), verdict))
    };
    let verdicts = scenes.iter().map(judged).collect::<Result<Vec<_>>>()?;
    let tally = |family: Option<Family>| {
        Tally::of(
            verdicts.iter().filter(|(of, _)| family.is_none_or(|family| family == *of)).map(|(_, verdict)| verdict),
        )
    };
    let [smooth, parts] = [Family::Smooth, Family::Parts].map(Some).map(tally);
    let outcome = table(seed, &[("smooth", &smooth), ("polygons, thin parts and gaps", &parts)]);
    conclude(options, "random", &outcome, &tally(None))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn passes(family: Family, count: usize) {
        let scenes = draw(7).filter(|drawn| drawn.family() == family).take(count);
        let verdicts: Vec<Verdict> = scenes.map(|drawn| judge(&drawn)).collect();
        let tally = Tally::of(&verdicts);
        assert!(tally.passes == count && tally.worst_error > 0.0, "{verdicts:#?}");
    }

    #[test]
    fn smooth_scenes_meet_their_tolerance_with_an_honest_estimate() {
        passes(Family::Smooth, 6);
    }

    #[test]
    fn parts_meet_their_tolerance_with_an_honest_estimate() {
        passes(Family::Parts, 4);
    }

    #[test]
    fn a_saved_scene_is_the_one_that_was_drawn() {
        let folder = tempfile::tempdir().unwrap();
        for drawn in draw(3).take(10) {
            let mut saved = tdmas::Scene::load(save(&drawn, folder.path(), 3, 1).unwrap()).unwrap().to_json();
            assert!(saved.as_object_mut().unwrap().remove("description").is_some());
            assert_eq!(saved, drawn.scene.to_json());
        }
    }
}
