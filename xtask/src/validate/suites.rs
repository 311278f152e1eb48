//! What each suite solves, and the limits that it holds the results to.

use anyhow::Result;
use serde_json::{Value, json};
use tdmas::Solution;

use crate::fixtures::{Errors, Fixture};

/// The limit of `{"march": {}}`.
const MARCH_DEFAULTS_LIMIT: f64 = 5e-3;
/// The limits of order 6 on the circles, and on the paper's other shapes.
const SIXTH_ORDER_LIMITS: [f64; 2] = [1e-4, 5e-4];
const TOLERANCES: [f64; 6] = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7];
/// The curvature of the super-circle is infinite at four points, and its stored reference is the least accurate.
const SUPER_CIRCLE_TOLERANCE: f64 = 1e-5;
/// An estimate is honest if the true error is at most this many times as large.
pub(crate) const HONESTY: f64 = 3.0;

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub(super) enum Suite {
    /// Every fixture as it is written.
    Fixtures,
    /// The paper's scenes by `spectral`, at tolerances from 1e-2 to 1e-7.
    Tolerances,
    /// The paper's scenes by `march` with no settings.
    MarchDefaults,
    /// The paper's scenes by `march` at order 6.
    SixthOrder,
    /// The independent method against the stored references.
    Reference,
}

/// One line of a suite's table.
pub(super) struct Row {
    pub(super) cells: Vec<String>,
    pub(super) failure: Option<String>,
}

impl Row {
    pub(super) fn for_the_page(mut self) -> Vec<String> {
        self.cells[0] += if self.failure.is_some() { " (**failed**)" } else { "" };
        self.cells
    }

    fn new(name: &str, outcome: Result<(Vec<String>, Option<String>)>) -> Self {
        let (cells, failure) = outcome.unwrap_or_else(|error| (Vec::new(), Some(format!("{error:#}"))));
        Self { cells: [vec![name.to_owned()], cells].concat(), failure }
    }
}

fn short(value: f64) -> String {
    format!("{value:.1e}")
}

/// The cells for the two errors beside their limits, and what is wrong with them.
fn judge(errors: Errors, limit: f64, shortfall: Option<&String>) -> (Vec<String>, Option<String>) {
    let excess = (!errors.are_within(limit)).then(|| format!("{errors}, against a limit of {limit:.2e}"));
    let transverse = errors.transverse.map(|error| [error, 2.0 * limit].map(short)).unwrap_or_default();
    ([[errors.axial, limit].map(short), transverse].concat(), shortfall.cloned().or(excess))
}

fn solve(fixture: &Fixture, solver: Value) -> Result<(Solution, Errors)> {
    let solution = fixture.scene()?.with("solver", solver)?.solve()?;
    let errors = fixture.errors(&solution.fields)?;
    Ok((solution, errors))
}

impl Suite {
    pub(super) fn header(self) -> &'static [&'static str] {
        match self {
            Self::Fixtures => &["case", "error", "limit", "transverse error", "limit", "solver"],
            Self::Tolerances => &["case", "1e-2", "1e-3", "1e-4", "1e-5", "1e-6", "1e-7"],
            Self::MarchDefaults | Self::SixthOrder => {
                &["case", "error", "limit", "transverse error", "limit", "sources", "step (ps)"]
            }
            Self::Reference => &["case", "difference", "limit", "transverse", "limit", "method"],
        }
    }

    pub(super) fn rows(self, fixture: &Fixture) -> Vec<Row> {
        let name = fixture.name.as_str();
        // These two differ from `circle-tm` only in the solver's settings, which the suites below replace.
        let is_distinct = fixture.is_from_the_paper() && !["circle-tm-coarse", "circle-tm-medium"].contains(&name);
        match self {
            Self::Fixtures => vec![Row::new(name, as_written(fixture))],
            // Of walls, the independent method knows only concentric tubes.
            Self::Reference if fixture.is_a_shield() && !name.contains("tube") => Vec::new(),
            Self::Reference => vec![Row::new(name, reference(fixture))],
            _ if !is_distinct => Vec::new(),
            Self::Tolerances => vec![Row::new(name, tolerances(fixture))],
            Self::MarchDefaults => vec![Row::new(name, march(fixture, json!({}), MARCH_DEFAULTS_LIMIT))],
            Self::SixthOrder => {
                let limit = SIXTH_ORDER_LIMITS[usize::from(!name.starts_with("circle"))];
                let mut rows = vec![Row::new(name, march(fixture, json!({ "order": 6 }), limit))];
                for sources in [30, 48, 64].into_iter().filter(|_| name == "circle-tm") {
                    let settings = json!({ "order": 6, "sources": sources, "placement": { "scale": 0.75 } });
                    rows.push(Row::new(&format!("{name}, scale 0.75"), march(fixture, settings, limit)));
                }
                rows
            }
        }
    }
}

fn as_written(fixture: &Fixture) -> Result<(Vec<String>, Option<String>)> {
    let solution = fixture.scene()?.solve()?;
    let (mut cells, failure) =
        judge(fixture.errors(&solution.fields)?, fixture.allowed_error(), solution.shortfall.as_ref());
    cells.push(solution.solver.name().into());
    Ok((cells, failure))
}

fn march(fixture: &Fixture, settings: Value, limit: f64) -> Result<(Vec<String>, Option<String>)> {
    let (solution, errors) = solve(fixture, json!({ "march": settings }))?;
    let (mut cells, failure) = judge(errors, limit, None);
    let step = solution.scene["solver"]["march"]["time_step"].as_f64().unwrap_or(f64::NAN);
    cells.extend([solution.sizes.sources.to_string(), format!("{:.1}", step * 1e12)]);
    Ok((cells, failure))
}

/// Each cell has the true error and, in brackets, the solver's estimate.
fn tolerances(fixture: &Fixture) -> Result<(Vec<String>, Option<String>)> {
    let (mut cells, mut failure) = (Vec::new(), None);
    for tolerance in TOLERANCES {
        if fixture.name == "super-circle" && tolerance < SUPER_CIRCLE_TOLERANCE {
            cells.push(String::new());
            continue;
        }
        let (solution, errors) = solve(fixture, json!({ "spectral": { "tolerance": tolerance } }))?;
        let estimate = solution.estimated_error.unwrap_or(f64::NAN);
        let is_honest = errors.axial - fixture.reference.accuracy <= HONESTY * estimate;
        let flattery =
            (!is_honest).then(|| format!("the estimate {estimate:.1e} hides an error of {:.1e}", errors.axial));
        failure = failure.or(judge(errors, tolerance, solution.shortfall.as_ref()).1).or(flattery);
        cells.push(format!("{} ({})", short(errors.axial), short(estimate)));
    }
    Ok((cells, failure))
}

fn reference(fixture: &Fixture) -> Result<(Vec<String>, Option<String>)> {
    // A stored series that states no accuracy was inverted to time at least ten times better than its limit.
    let stored = if fixture.reference.accuracy > 0.0 { fixture.reference.accuracy } else { fixture.limit / 10.0 };
    // A fine stored reference is met at the default accuracy. A rough one (of a corner or a kink) limits the comparison.
    let (accuracy, limit) =
        if stored <= 1e-8 { (None, (100.0 * stored).max(1e-7)) } else { (Some(stored), 2.0 * stored) };
    let found = fixture.scene()?.reference(fixture.interior(), accuracy)?;
    let (mut cells, failure) = judge(fixture.errors(&found.fields)?, limit, found.shortfall.as_ref());
    cells.push(found.method);
    Ok((cells, failure))
}
