//! What the solver hands back.

use std::collections::BTreeMap;
use std::fmt;

use num_complex::Complex64;
use tdmas_geom::Vec2;
use tdmas_model::{Cost, Polarization, TimeGrid, Traces};
use tdmas_synthesis::{Blur, Curves, Effort};

use crate::expansion::{Description, Expansion};
use crate::{Basis, Reach};

/// The size of a run: as expected beforehand, or as it turned out.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// What the field is expanded in.
    pub basis: Basis,
    /// The unknowns of the largest layout.
    pub unknowns: usize,
    /// Its auxiliary sources, if it has any.
    pub sources: Vec<Vec2>,
    /// Their matching points.
    pub matching_points: Vec<Vec2>,
    /// Where each of its panels starts, if it has any.
    pub panels: Vec<Vec2>,
    /// How many frequencies are really solved on the final layouts. A rational fit gives the rest.
    pub solves: usize,
    /// How many frequencies the series has.
    pub frequencies: usize,
    /// The highest of them, in Hz.
    pub max_frequency: f64,
    /// Time and memory, from a count of operations.
    pub cost: Cost,
}

impl Plan {
    /// The size of a run that has nothing to solve.
    pub(crate) fn empty(basis: Option<Basis>) -> Self {
        Self::sized(basis.unwrap_or(Basis::Sources), Description::default())
    }

    fn sized(
        basis: Basis,
        Description { unknowns, sources, matching_points, panel_starts: panels }: Description,
    ) -> Self {
        let cost = Cost { seconds: 0.0, bytes: 0.0 };
        Self { basis, unknowns, sources, matching_points, panels, solves: 0, frequencies: 0, max_frequency: 0.0, cost }
    }

    /// For a run on these layouts, whose effort is not yet known.
    pub(crate) fn on<'a, E: Expansion<Layout: 'a>>(
        expansion: &E,
        layouts: impl Iterator<Item = &'a E::Layout>,
    ) -> Self {
        let work = |layout: &&E::Layout| expansion.cost(layout, 0).bytes;
        let largest = layouts.max_by(|a, b| work(a).total_cmp(&work(b)));
        Self::sized(E::BASIS, largest.map(|layout| expansion.describe(layout)).unwrap_or_default())
    }

    /// This run and then that one, on the layout of the larger.
    pub(crate) fn followed_by(self, next: Self) -> Self {
        let (solves, frequencies) = (self.solves + next.solves, self.frequencies + next.frequencies);
        let (max_frequency, cost) = (self.max_frequency.max(next.max_frequency), self.cost.followed_by(next.cost));
        Self { solves, frequencies, max_frequency, cost, ..if next.unknowns >= self.unknowns { next } else { self } }
    }

    pub(crate) fn with(self, Effort { frequencies, solves, top, cost, .. }: Effort) -> Self {
        Self { solves, frequencies, max_frequency: top / std::f64::consts::TAU, cost, ..self }
    }
}

/// How far an answer can be trusted as a solution of the impedance problem.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Accuracy {
    /// The estimate of the error that [`crate::Settings::tolerance`] bounds.
    pub estimated_error: f64,
    /// What kept the estimate above the tolerance, if it is.
    pub shortfall: Option<Shortfall>,
}

impl Accuracy {
    pub(crate) const EXACT: Self = Self { estimated_error: 0.0, shortfall: None };

    pub(crate) fn worse(self, other: Self) -> Self {
        let [worse, better] = if other.estimated_error > self.estimated_error { [other, self] } else { [self, other] };
        Self { shortfall: worse.shortfall.or(better.shortfall), ..worse }
    }
}

/// What keeps an answer from its tolerance. Its text names the cause and the remedy.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Shortfall {
    /// The next refinement would pass [`crate::Settings::limit`].
    Limit,
    /// The pulse has a kink, whose spectrum reaches past any band within the limit.
    Kink,
    /// More sources no longer help.
    Stalled {
        /// Where the boundary condition is met worst.
        place: Vec2,
    },
    /// A probe is on a sharp corner, where the transverse field is infinite.
    ProbeOnCorner {
        /// The corner.
        place: Vec2,
    },
    /// The field in the window is tiny beside the field outside it, or rounding limits the transform.
    Rounding,
}

impl fmt::Display for Shortfall {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Limit => write!(
                out,
                "the next refinement would pass the limit on time or memory; raise the limit or the tolerance"
            ),
            Self::Kink => write!(
                out,
                "the pulse starts with a kink, and the error just where its echo arrives falls only slowly as the \
                 band widens; raise the tolerance or the limit on time, or use a pulse that starts smoothly"
            ),
            Self::Stalled { place } => write!(
                out,
                "more sources no longer help in double precision, and the boundary condition is met worst near \
                 ({:.4}, {:.4}) m; raise the tolerance, or use panels",
                place.x, place.y
            ),
            Self::ProbeOnCorner { place } => write!(
                out,
                "a probe is on the sharp corner at ({:.4}, {:.4}) m, where the transverse field has no finite \
                 value and is written without the bodies' part; move the probe or round the corner",
                place.x, place.y
            ),
            Self::Rounding => write!(
                out,
                "the tolerance is too near the rounding error of the strongest echo; raise the tolerance, or choose \
                 a time window that holds that echo"
            ),
        }
    }
}

/// The scattered field at the probes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// All three components, on the problem's time grid. At a probe whose reach is not [`Reach::Open`], where the incident
    /// wave itself never gets, it is the total field.
    pub scattered: Traces,
    /// For each probe.
    pub reaches: Vec<Reach>,
    /// Its error. The transverse components count half.
    pub accuracy: Accuracy,
    /// Which instants miss the tolerance, if a kink in the pulse is the cause.
    pub blur: Option<Blur>,
    /// If the window ends before any echo reaches a probe, the earliest time at which one can. The field is then zero.
    pub arrival_after_window: Option<f64>,
    /// The size of the run.
    pub plan: Plan,
    /// The field at other times in the window, unless there is none or several cases were solved together.
    pub continuation: Option<Continuation>,
}

/// The scattered field as a function of time. Its error was estimated at the problem's own times alone.
#[derive(Debug, Clone, PartialEq)]
pub struct Continuation {
    series: Vec<Curves>,
    /// For each probe that hears anything: its series, and its first output there.
    places: BTreeMap<usize, [usize; 2]>,
    units: Units,
}

impl Continuation {
    pub(crate) fn new(units: Units) -> Self {
        Self { series: Vec::new(), places: BTreeMap::new(), units }
    }

    /// Adds a series, given each of its probes with its first output.
    pub(crate) fn add(&mut self, curves: Curves, probes: &[(usize, usize)]) {
        self.places.extend(probes.iter().map(|&(probe, output)| (probe, [self.series.len(), output])));
        self.series.push(curves);
    }

    /// All three components at the probe with this index, on a grid that ends no later than the problem's.
    pub fn on(&self, probe: usize, grid: TimeGrid) -> [Vec<f64>; 3] {
        match self.places.get(&probe) {
            Some(&[series, first]) => {
                self.units.next_probe(&mut self.series[series].on(first..first + 3, grid).into_iter())
            }
            None => std::array::from_fn(|_| vec![0.0; grid.count]),
        }
    }
}

/// What turns u, v_x and v_y for a unit amplitude into the three components.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Units {
    pub(crate) polarization: Polarization,
    pub(crate) amplitude: f64,
}

impl Units {
    /// The components that the next three `traces` stand for.
    pub(crate) fn next_probe(&self, traces: &mut impl Iterator<Item = Vec<f64>>) -> [Vec<f64>; 3] {
        let [mut axial, mut x, mut y] = [(); 3].map(|()| traces.next().unwrap_or_default());
        for ((axial, x), y) in axial.iter_mut().zip(&mut x).zip(&mut y) {
            [*axial, *x, *y] = self.polarization.components([*axial, *x, *y].map(|value| value * self.amplitude));
        }
        [axial, x, y]
    }
}

/// The scattered axial field at many points.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FieldSamples {
    /// All times of the first point, then all of the second, and so on.
    pub scattered: Vec<f64>,
    /// For each point. Where it is not [`Reach::Open`], `scattered` holds the total field.
    pub reaches: Vec<Reach>,
    /// The error at a sample of the points, among them the nearest to the bodies. It is relative to the largest of
    /// `scattered`.
    pub accuracy: Accuracy,
}

/// A plane wave, and the directions from which its echo is watched.
#[derive(Debug, Clone, PartialEq)]
pub struct Look {
    /// The unit vector along which the wave travels.
    pub direction: Vec2,
    /// Unit vectors toward the observers.
    pub observers: Vec<Vec2>,
}

/// Echo widths, the limit of 2πr |scattered/incident|².
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct EchoWidths {
    /// In m, indexed by look, frequency and observer.
    pub widths: Vec<Vec<Vec<f64>>>,
    /// Likewise the amplitude A of the far field A e^(−ikρ)/√ρ, in √m, with ρ measured from the origin.
    pub amplitudes: Vec<Vec<Vec<Complex64>>>,
    /// The error of the far field, relative to its largest value at the same frequency.
    pub accuracy: Accuracy,
}
