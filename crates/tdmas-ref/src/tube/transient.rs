//! Waveforms, one region at a time: the fields in two regions differ in size and in speed.

use tdmas_geom::Vec2;
use tdmas_model::{Cost, LIGHT_SPEED, Problem, Scenario, Source};

use super::stack::{Barrier, Passage, Stack};
use super::sum::Sum;
use crate::solver::{Response, Solver};
use crate::time::{Line, Screen, is_heard, refine};
use crate::{Error, Method, Reference, Settings};

/// The series for the probes of one region.
struct Region<'a> {
    sum: Sum<'a>,
    screen: Option<Screen>,
}

impl Solver for Region<'_> {
    fn paths(&self) -> Vec<f64> {
        self.sum.probes.iter().map(|probe| self.sum.path(probe)).collect()
    }

    fn cost(&self, line: &Line) -> Cost {
        self.sum.cost_at(line.at(line.count))
    }

    fn size(&self, line: &Line) -> String {
        self.sum.size_at(line.at(line.count))
    }

    fn response(&self) -> Response<'_> {
        Box::new(|s| self.sum.fields(s))
    }

    fn screen(&self) -> Option<&Screen> {
        self.screen.as_ref()
    }
}

/// As [`crate::solve`], for a scenario that may have concentric circular walls.
///
/// A probe that a wall parts from the source is [shielded](Reference::shielded), and gets the total field.
pub fn solve_scenario(
    scenario: &Scenario,
    source: Source,
    probes: &[Vec2],
    settings: &Settings,
) -> Result<Reference, Error> {
    let problem_at = |probes: Vec<Vec2>| Problem {
        polarization: scenario.polarization,
        bodies: scenario.bodies.clone(),
        ground: scenario.ground,
        source,
        waveform: scenario.waveform.clone(),
        probes,
        time: scenario.time,
    };
    if scenario.walls.list().is_empty() {
        return crate::solve(&problem_at(probes.to_vec()), settings);
    }
    let stack = Stack::new(scenario, settings.exact)?;
    let all = Sum::new(&stack, source, probes)?;
    settings.check()?;
    let mut whole = Reference::silent(Method::Series, probes.len(), scenario.time.count);
    whole.shielded = all.probes.iter().map(|probe| probe.region != all.source.region).collect();

    // The faces of a layer are nearer than its middle line, and it may be crossed faster than vacuum.
    let head_start = 2.0 * stack.barriers.iter().map(Barrier::room).sum::<f64>() / LIGHT_SPEED;
    let mut parts = Vec::new();
    for region in 0..=stack.barriers.len() {
        let members: Vec<usize> = (0..probes.len()).filter(|&probe| all.probes[probe].region == region).collect();
        let problem = problem_at(members.iter().map(|&probe| probes[probe]).collect());
        let barriers = stack.between(region, all.source.region);
        let is_reached = |&probe: &Vec2| is_heard(&problem, scenario.echo_delay(&source, probe) - head_start);
        if barriers.iter().any(|barrier| matches!(barrier.passage, Passage::Perfect))
            || !problem.probes.iter().any(is_reached)
        {
            continue;
        }
        let slabs = barriers.iter().filter_map(|barrier| match barrier.passage {
            Passage::Sheet(medium) | Passage::Layer(medium) => Some((medium, barrier.thickness)),
            Passage::Perfect | Passage::Film(_) => None,
        });
        let screen = (!barriers.is_empty()).then(|| Screen(slabs.collect()));
        let sum = Sum { probes: members.iter().map(|&probe| all.probes[probe]).collect(), ..all };
        parts.push((members, problem.centered_on(stack.center), Region { sum, screen }));
    }

    let share = settings.with_limit(Cost { seconds: settings.limit.seconds / parts.len() as f64, ..settings.limit });
    for (members, problem, mut region) in parts {
        let part = refine(&problem, &share, Method::Series, &mut region)?;
        members.into_iter().zip(part.scattered.probes).for_each(|(probe, trace)| whole.scattered.probes[probe] = trace);
        if !(part.accuracy <= whole.accuracy) {
            (whole.accuracy, whole.converged, whole.shortfall) = (part.accuracy, part.converged, part.shortfall);
        }
    }
    Ok(whole)
}
