//! Redraws the pictures of the README and the docs.

mod convergence;
mod gallery;
mod paper;

use anyhow::Result;
use tdmas::{Example, Fields, Interior, Scene};

use crate::measure::ProgramOptions;
use crate::pages::replace_section;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Group {
    /// The paper's result figures, on the validation page
    Paper,
    /// Orders of convergence and error against run time, on the validation page
    Convergence,
    /// The gallery, with the two pictures of the README
    Gallery,
}

#[derive(Debug, clap::Args)]
pub(crate) struct Options {
    #[command(flatten)]
    program: ProgramOptions,
    /// Redraws only these groups
    #[arg(long, value_delimiter = ',')]
    only: Vec<Group>,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let all = [Group::Paper, Group::Convergence, Group::Gallery];
    for group in if options.only.is_empty() { &all[..] } else { &options.only } {
        match group {
            Group::Paper => replace_section("docs/validation.md", "paper-figures", &paper::section()?)?,
            Group::Convergence => replace_section("docs/validation.md", "convergence", &convergence::section()?)?,
            Group::Gallery => gallery::draw(&options.program.program()?)?,
        }
    }
    Ok(())
}

fn example(name: &str) -> Result<Scene> {
    Ok(Scene::parse(Example::named(name)?.text)?)
}

/// The scene's fields by the independent method, which must reach `accuracy`.
fn reference(scene: &Scene, accuracy: f64) -> Result<Fields> {
    let reference = scene.reference(Interior::Impedance, Some(accuracy))?;
    match reference.shortfall {
        Some(shortfall) => anyhow::bail!("the reference did not converge: {shortfall}"),
        None => Ok(reference.fields),
    }
}
