//! One step of refinement: more terms, more samples or finer layouts, where they help most.

use std::collections::BTreeSet;

use tdmas_model::Cost;

use crate::outcome::Obstacle;
use crate::reception::largest;
use crate::responder::Responder;
use crate::review::{Cause, Review};
use crate::series::Series;

/// By how much the band widens at most for a kink, and for a smooth pulse whose last terms still count.
const KINK_WIDENING: f64 = 1.5;
const TAIL_WIDENING: f64 = 1.12;
/// The share of the time limit that is spent on a kink which blurs only the instants beside its arrivals, or which needs
/// a band that seems out of reach.
const SHARE_FOR_KINKS: f64 = 0.01;
/// A blur is of instants alone while it covers no more than this share of the times.
const FEW_INSTANTS: f64 = 0.05;
/// By how much a fit that is not good enough is asked to improve.
const FIT_TIGHTENING: f64 = 0.2;

/// Adds terms, samples or rungs where that helps most. False if every group is within what it is `allowed`.
pub(crate) fn improve<R: Responder>(
    series: &mut Series<R>,
    review: &Review,
    allowed: &[f64],
) -> Result<bool, Obstacle<R::Stall>> {
    let at_kinks: Vec<f64> = review.of_kink.iter().map(|errors| largest(errors)).collect();
    let failing: Vec<usize> =
        (0..allowed.len()).filter(|&group| review.of_terms[group] + at_kinks[group] > allowed[group]).collect();
    if failing.is_empty() {
        return Ok(false);
    }
    let excess = |errors: &[f64]| failing.iter().map(|&group| errors[group] / allowed[group]).fold(0.0, f64::max);
    let (of_terms, of_kink) = (excess(&review.of_terms), excess(&at_kinks));
    if of_kink > of_terms {
        let is_local = failing.iter().all(|&group| is_local(&review.of_kink[group], allowed[group]));
        if widen_for_kink(series, of_kink / (1.0 - of_terms).max(0.4), is_local) {
            return Ok(true);
        }
        // The other instants must still meet the tolerance.
        return if of_terms > 0.7 && mend(series, review, &failing, of_terms).is_ok() {
            Ok(true)
        } else {
            Err(Obstacle::Kink)
        };
    }
    mend(series, review, &failing, of_terms).map(|()| true)
}

/// Whether a kink, with these `errors` at the output times, blurs no more than a few instants.
pub(crate) fn is_local(errors: &[f64], allowed: f64) -> bool {
    let blurred = errors.iter().filter(|&&error| error > allowed).count();
    blurred as f64 <= (FEW_INSTANTS * errors.len() as f64).max(2.0)
}

/// Widens the band for an error at a kink that is `excess` times too large. False if that is not worth its cost.
pub(crate) fn widen_for_kink<R: Responder>(series: &mut Series<R>, excess: f64, is_local: bool) -> bool {
    let limit = series.ladder.limit;
    // The cost grows at least as the cube of the band.
    let is_within_reach = series.ladder.cost().seconds * excess.powf(3.0 / series.drive.onset) < limit.seconds;
    let share = if is_within_reach && !is_local { 1.0 } else { SHARE_FOR_KINKS };
    let widening = (1.1 * excess.powf(series.drive.onset.recip())).clamp(TAIL_WIDENING, KINK_WIDENING);
    series.widen(widening * series.top(), Cost { seconds: share * limit.seconds, ..limit }).is_ok()
}

/// Takes on the main causes of an error of the terms that is `excess` times too large.
fn mend<R: Responder>(
    series: &mut Series<R>,
    review: &Review,
    failing: &[usize],
    excess: f64,
) -> Result<(), Obstacle<R::Stall>> {
    if series.ladder.spent > series.ladder.limit.seconds {
        return Err(Obstacle::Limit);
    }
    let (mut climbing, mut has_tightened, mut needs_terms) = (Vec::new(), false, false);
    for (cause, share) in review.causes(series, failing, (0.3 / excess).min(0.3)) {
        match cause {
            Cause::Layout(band) => climbing.push(band),
            Cause::Tail => needs_terms = true,
            Cause::Fit(number) => match &mut series.ladder.bands[number].outline.sampling {
                Some(sampling) if !sampling.is_at_noise => {
                    sampling.allowance = FIT_TIGHTENING * sampling.doubt / (share * excess).clamp(1.0, 1e3);
                    series.ladder.bands[number].reopen();
                    has_tightened = true;
                }
                _ => climbing.push(number),
            },
        }
    }
    let mut seen = BTreeSet::new();
    let can_gain =
        |band: usize| series.ladder.bands[band].outline.sampling.as_ref().is_none_or(|fit| !fit.layouts_agree);
    climbing.retain(|&band| seen.insert(band) && can_gain(band));
    let climbed = series.ladder.climb(&climbing);
    if needs_terms && !matches!(climbed, Err(Obstacle::Limit)) {
        let widened = series.widen(TAIL_WIDENING * series.top(), series.ladder.limit);
        return if widened.is_ok() || has_tightened || climbed.is_ok() { Ok(()) } else { Err(Obstacle::Limit) };
    }
    if has_tightened { Ok(()) } else { climbed }
}
