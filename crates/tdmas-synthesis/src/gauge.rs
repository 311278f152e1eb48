//! How answers at real frequencies are judged.

use num_complex::Complex64;

use crate::reception::{Reception, ratio, size};

/// A group whose outputs all stand in deep nulls is judged against this share of the strongest of all.
const NULL_SHARE: f64 = 1e-3;

/// What the caller knows of its outputs at real frequencies.
pub trait Gauge: Sync {
    /// How many there are at each frequency.
    fn count(&self) -> usize;

    /// What the error of each is relative to, given the `values` of all at this angular frequency.
    fn scales_at(&self, angular: f64, values: &[Complex64]) -> Vec<f64>;

    /// For each, a factor that is never zero, and holds most of its delay and its decay. What is left is fitted between
    /// frequencies. With `None`, every frequency is solved.
    fn trends_at(&self, _angular: f64) -> Option<Vec<Complex64>> {
        None
    }
}

/// Errors are relative to the largest output of each group.
impl Gauge for Reception {
    fn count(&self) -> usize {
        self.outputs()
    }

    fn scales_at(&self, _: f64, values: &[Complex64]) -> Vec<f64> {
        let strongest = |values: &[Complex64], least: f64| values.iter().copied().map(size).fold(least, f64::max);
        let least = NULL_SHARE * strongest(values, f64::MIN_POSITIVE);
        let of_groups = self.groups.iter().map(|group| vec![strongest(&values[group.clone()], least); group.len()]);
        of_groups.flatten().collect()
    }
}

/// The worst of the absolute `errors` of the `values`, each over its scale. NaN counts as infinite.
pub(crate) fn relative_error(gauge: &impl Gauge, angular: f64, values: &[Complex64], errors: &[f64]) -> f64 {
    let shares = errors.iter().zip(gauge.scales_at(angular, values)).map(|(&error, scale)| ratio(error, scale));
    shares.fold(0.0, |worst, share| if share.is_nan() { f64::INFINITY } else { worst.max(share) })
}
