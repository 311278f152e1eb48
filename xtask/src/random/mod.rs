//! `cargo xtask random`: `spectral` against the independent method, on scenes that no one chose.

mod dice;
mod parts;
mod scenes;
mod smooth;
mod verdict;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use self::dice::Dice;
use self::scenes::{Drawn, Family};
use self::verdict::Verdict;
use crate::pages;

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
    std::fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let (path, mut scene) = (folder.join(format!("seed-{seed}-scene-{number}.json")), drawn.scene.to_json());
    let kind = drawn.part.map_or("Smooth".into(), |part| format!("{part:?}"));
    scene["description"] = format!("{kind}: scene {number} of `cargo xtask random --seed {seed}`").into();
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
                tally.worst_error = tally.worst_error.max(ratios.error);
                tally.worst_understatement = tally.worst_understatement.max(ratios.understatement);
            }
        }
        tally
    }
}

fn table(seed: u64, verdicts: &[(Family, Verdict)]) -> String {
    let row = |(family, name): (Family, &str)| {
        let Tally { passes, misses, unjudged, worst_error, worst_understatement } =
            Tally::of(verdicts.iter().filter(|(of, _)| *of == family).map(|(_, verdict)| verdict));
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
    pages::table(&header, &[(Family::Smooth, "smooth"), (Family::Parts, "polygons, thin walls and gaps")].map(row))
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let Options { count, seed, only, ref out, draw_only, write } = *options;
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
            let outcome = if matches!(verdict, Verdict::Miss(..)) { "missed" } else { "is not judged" };
            let path = save(drawn, out, seed, *number)?;
            println!("scene {number} {outcome}: {reason}\n  tdmas run {} --verify", path.display());
        }
        done += 1;
        if done.is_multiple_of(10) {
            eprintln!("{done} of {} scenes", scenes.len());
        }
        Ok((drawn.family(), verdict))
    };
    let verdicts = scenes.iter().map(judged).collect::<Result<Vec<_>>>()?;
    let table = table(seed, &verdicts);
    print!("{table}");
    if write {
        pages::replace_section("docs/validation.md", "random", &table)?;
    }
    let misses = Tally::of(verdicts.iter().map(|(_, verdict)| verdict)).misses;
    ensure!(misses == 0, "{misses} of {} scenes missed", scenes.len());
    Ok(())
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
