//! Rough answers at a few frequencies, which show how the outputs grow and fall across a wide band.

use num_complex::Complex64;
use tdmas_model::Cost;

use crate::responder::{Demand, Responder};

/// The relative error that is asked of each layout.
const ONE_DIGIT: f64 = 0.1;

/// The answers at the first of `frequencies`, whose sizes must rise, for as long as they are finite and within `limit`.
pub fn soundings<R: Responder>(responder: &R, frequencies: &[Complex64], limit: Cost) -> Vec<Vec<Complex64>> {
    let mut spent = 0.0;
    let sound = |&s: &Complex64| {
        let top = s.norm();
        let fits = |cost: Cost| Cost { seconds: spent + cost.seconds, ..cost }.is_within(&limit);
        let demand = Demand { top, typical: top, highest: top, error: ONE_DIGIT, noise: ONE_DIGIT };
        let layout = fits(responder.least_cost(top)).then(|| responder.rough_layout(demand))?;
        let (shared, own) = (responder.preparation(&[&layout]), responder.cost(&layout));
        let cost = Cost { seconds: shared.seconds + own.seconds, bytes: shared.bytes + own.bytes };
        fits(cost).then(|| responder.prepare(&layout))?;
        spent += cost.seconds;
        Some(responder.respond(&layout, s, false)).filter(|answer| answer.iter().all(|value| value.is_finite()))
    };
    frequencies.iter().map_while(sound).collect()
}
