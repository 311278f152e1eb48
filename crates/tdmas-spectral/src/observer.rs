//! Joins an expansion to what is read of it, which makes a responder.

use std::sync::OnceLock;

use num_complex::Complex64;
use tdmas_model::Cost;
use tdmas_synthesis::{Demand, Responder};

use crate::expansion::{Expansion, Stall};

/// A layout, and the readout's targets as it sees them.
pub(crate) struct Observed<E: Expansion> {
    pub(crate) layout: E::Layout,
    pub(crate) view: OnceLock<E::View>,
}

/// What is wanted of the solution at each frequency.
pub(crate) trait Readout<E: Expansion>: Sync {
    /// How many field values it computes.
    fn targets(&self) -> usize;
    fn read(&self, expansion: &E, observed: &Observed<E>, s: Complex64, is_pilot: bool) -> Vec<Complex64>;
}

pub(crate) struct Observer<'a, E, R> {
    pub(crate) expansion: &'a E,
    pub(crate) readout: &'a R,
}

impl<E: Expansion> Observed<E> {
    fn new(layout: E::Layout) -> Self {
        Self { layout, view: OnceLock::new() }
    }
}

impl<E: Expansion, R: Readout<E>> Responder for Observer<'_, E, R> {
    type Layout = Observed<E>;
    type Stall = Stall;

    fn first_layouts(&self, demand: Demand) -> (Option<Observed<E>>, Observed<E>) {
        let (coarse, fine) = self.expansion.first_layouts(demand);
        (coarse.map(Observed::new), Observed::new(fine))
    }

    fn shares_layouts(&self, demands: [Demand; 2]) -> bool {
        self.expansion.shares_layouts(demands)
    }

    fn rough_layout(&self, demand: Demand) -> Observed<E> {
        Observed::new(self.expansion.rough_layout(demand))
    }

    fn refine(&self, demand: Demand, coarse: Option<&Observed<E>>, fine: &Observed<E>) -> Result<Observed<E>, Stall> {
        self.expansion.refine(demand, coarse.map(|coarse| &coarse.layout), &fine.layout).map(Observed::new)
    }

    fn safety_factor(&self, coarse: Option<&Observed<E>>, fine: &Observed<E>) -> f64 {
        self.expansion.safety_factor(coarse.map(|coarse| &coarse.layout), &fine.layout)
    }

    fn noisy_share(&self) -> f64 {
        E::NOISY_SHARE
    }

    fn respond(&self, observed: &Observed<E>, s: Complex64, is_pilot: bool) -> Vec<Complex64> {
        self.readout.read(self.expansion, observed, s, is_pilot)
    }

    fn cost(&self, observed: &Observed<E>) -> Cost {
        self.expansion.cost(&observed.layout, self.readout.targets())
    }

    fn least_cost(&self, top: f64) -> Cost {
        self.expansion.least_cost(top, self.readout.targets())
    }

    fn band_width(&self) -> f64 {
        self.expansion.band_width()
    }

    fn prepare(&self, observed: &Observed<E>) {
        self.expansion.prepare(&observed.layout);
    }

    fn preparation(&self, layouts: &[&Observed<E>]) -> Cost {
        self.expansion.preparation(&layouts.iter().map(|observed| &observed.layout).collect::<Vec<_>>())
    }
}
