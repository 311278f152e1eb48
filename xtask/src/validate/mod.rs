//! `cargo xtask validate`: every method against the stored references.

mod suites;

use anyhow::{Result, ensure};
use clap::ValueEnum;

pub(crate) use self::suites::HONESTY;
use self::suites::{Row, Suite};
use crate::fixtures::{self, Fixture};
use crate::pages;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Run only the fixtures whose names contain this.
    name: Option<String>,
    /// Run only these suites.
    #[arg(long, value_delimiter = ',')]
    suite: Vec<Suite>,
    /// Put the tables into docs/validation.md.
    #[arg(long, conflicts_with = "name")]
    write: bool,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let mut fixtures = fixtures::all()?;
    fixtures.retain(|fixture| options.name.as_ref().is_none_or(|name| fixture.name.contains(name)));
    ensure!(!fixtures.is_empty(), "no fixture has such a name");
    let suites = if options.suite.is_empty() { Suite::value_variants() } else { &options.suite };
    let mut failures = Vec::new();
    for &suite in suites {
        let name = suite.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default();
        println!("\n{name}");
        let rows = run_suite(suite, &fixtures);
        failures
            .extend(rows.iter().filter_map(|row| Some(format!("{name}, {}: {}", row.cells[0], row.failure.as_ref()?))));
        if options.write {
            let cells: Vec<Vec<String>> = rows.into_iter().map(Row::for_the_page).collect();
            pages::replace_section("docs/validation.md", &name, &pages::table(suite.header(), &cells))?;
        }
    }
    ensure!(failures.is_empty(), "{} failed:\n{}", failures.len(), failures.join("\n"));
    println!("\nEvery error is within its limit.");
    Ok(())
}

/// Prints each row as soon as it is known.
fn run_suite(suite: Suite, fixtures: &[Fixture]) -> Vec<Row> {
    let print = |cells: &[&str], verdict: &str| {
        let others: String = cells[1..].iter().map(|cell| format!(" {cell:<18}")).collect();
        println!("  {}", format!("{:<24}{others} {verdict}", cells[0]).trim_end());
    };
    print(suite.header(), "");
    let rows = fixtures.iter().flat_map(|fixture| suite.rows(fixture)).inspect(|row| {
        let cells: Vec<&str> = row.cells.iter().map(String::as_str).collect();
        print(&cells, if row.failure.is_some() { "FAILED" } else { "ok" });
    });
    rows.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn holds(suite: Suite, chosen: impl Fn(&Fixture) -> bool) {
        let fixtures: Vec<Fixture> = fixtures::all().unwrap().into_iter().filter(chosen).collect();
        let rows = run_suite(suite, &fixtures);
        let failures: Vec<_> = rows.iter().filter_map(|row| Some((&row.cells[0], row.failure.as_ref()?))).collect();
        assert!(!rows.is_empty() && failures.is_empty(), "{failures:#?}");
    }

    #[test]
    fn every_fixture_is_within_its_limit() {
        holds(Suite::Fixtures, |_| true);
    }

    #[test]
    fn spectral_meets_every_tolerance_on_the_papers_scenes() {
        holds(Suite::Tolerances, |_| true);
    }

    #[test]
    fn march_needs_no_settings_on_the_papers_scenes() {
        holds(Suite::MarchDefaults, |_| true);
    }

    #[test]
    fn sixth_order_marching_is_within_its_limits() {
        holds(Suite::SixthOrder, |_| true);
    }

    #[test]
    fn each_reference_method_reproduces_a_stored_reference() {
        let one_of_each = ["circle-line", "half-plane-te", "ellipse", "real-cylinder-te", "plate-te", "carbon-tube-tm"];
        holds(Suite::Reference, |fixture| one_of_each.contains(&fixture.name.as_str()));
    }

    #[test]
    fn a_wrong_answer_fails() {
        let mut fixture = Fixture::load(&crate::root().join("fixtures/paper/circle-tm.json")).unwrap();
        fixture.scene["bodies"][0]["shape"]["circle"]["radius"] = 0.301.into();
        assert!(Suite::Fixtures.rows(&fixture)[0].failure.is_some());
    }

    #[test]
    fn the_papers_examples_are_its_fixtures() {
        let paper: Vec<Fixture> = fixtures::all().unwrap().into_iter().filter(Fixture::is_from_the_paper).collect();
        assert_eq!(paper.len(), 10);
        for fixture in paper {
            let example = tdmas::Scene::parse(tdmas::Example::named(&fixture.name).unwrap().text).unwrap();
            assert_eq!(example.to_json(), fixture.scene().unwrap().to_json());
        }
    }
}
