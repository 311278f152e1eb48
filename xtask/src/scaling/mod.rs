//! How time and memory grow with the size of a body, the number of bodies or corners, the record and the threads.

mod ladders;

use anyhow::{Context, Result};

use crate::measure::{Program, ProgramOptions, hardware, megabytes, rounded, seconds, table};
use crate::pages::replace_section;
use ladders::{Growth, Ladder};

#[derive(Debug, clap::Args)]
pub(crate) struct Options {
    #[command(flatten)]
    program: ProgramOptions,
    /// Measures only these tables
    #[arg(long, value_delimiter = ',')]
    only: Vec<Growth>,
    /// Stops each ladder after this many rungs, and prints the result without writing it to the docs
    #[arg(long, value_name = "N")]
    rungs: Option<usize>,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let program = options.program.program()?;
    for growth in if options.only.is_empty() { &Growth::ALL[..] } else { &options.only } {
        let ladders = growth.ladders();
        let mut rows = Vec::new();
        for ladder in &ladders {
            rows.extend(climb(&program, ladder, options.rungs.unwrap_or(usize::MAX))?);
        }
        let ratio = if *growth == Growth::Threads { "speed-up" } else { "time over the row above" };
        let heads =
            [ladders[0].quantity, "solver", "unknowns", "frequencies solved, or steps", "time", ratio, "peak memory"];
        let text = table(heads, rows);
        println!("{text}");
        if options.rungs.is_none() {
            replace_section("docs/performance.md", &growth.marker(), &text)?;
            let conditions = format!("Measured by `cargo xtask scaling` on {}.", hardware());
            replace_section("docs/performance.md", "scaling-conditions", &conditions)?;
        }
    }
    Ok(())
}

/// A row for each rung. A run that misses its tolerance exits with an error, and so ends the task.
fn climb(program: &Program, ladder: &Ladder, rungs: usize) -> Result<Vec<[String; 7]>> {
    let mut rows = Vec::new();
    let mut times: Vec<f64> = Vec::new();
    for step in ladder.steps.iter().take(rungs) {
        let name = format!("{}, {} {}", ladder.solver, ladder.quantity, step.amount);
        let run = program.measure(&step.scene, step.threads).context(name.clone())?;
        eprintln!("{name}: {}, {}", seconds(run.seconds), megabytes(run.bytes));
        let ratio = match ladder.growth {
            Growth::Threads => times.first().map(|one| one / run.seconds),
            _ => times.last().map(|before| run.seconds / before),
        };
        let sizes = &run.summary["sizes"];
        let length = sizes.get("solves").or(sizes.get("time_steps")).context("the summary has no sizes")?;
        rows.push([
            step.amount.to_string(),
            ladder.solver.into(),
            sizes.get("unknowns").unwrap_or(&sizes["sources"]).to_string(),
            length.to_string(),
            seconds(run.seconds),
            ratio.map(rounded).unwrap_or_default(),
            megabytes(run.bytes),
        ]);
        times.push(run.seconds);
    }
    Ok(rows)
}
