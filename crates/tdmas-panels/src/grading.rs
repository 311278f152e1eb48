//! The map from a panel's coordinate t to the share σ of its parameter, which crowds toward corners.
//!
//! Outside a wedge of angle pπ the field is a series in r^(1/p). With dσ/dt ∝ t^(p − 1) that is a series in t, as in
//! Schwarz and Christoffel's map, and a few polynomials in t do the work of many layers of panels.

use num_complex::Complex64;

/// Terms of the series for σ about one end. It serves up to t = ½, where its terms fall faster than 2⁻ⁿ.
const TERMS: usize = 44;

/// σ = t^p Σ cₙ tⁿ.
#[derive(Debug, Clone)]
struct Half {
    power: f64,
    coefficients: Vec<f64>,
}

impl Half {
    /// The integral of t^(`power` − 1) (1 − t)^(`other` − 1).
    fn new(power: f64, other: f64) -> Self {
        let binomials = (0..TERMS).scan(1.0, |next: &mut f64, n| {
            Some(std::mem::replace(next, *next * (n as f64 + 1.0 - other) / (n + 1) as f64))
        });
        let terms = binomials.take_while(|&term| term != 0.0).enumerate().map(|(n, term)| term / (power + n as f64));
        Self { power, coefficients: terms.collect() }
    }

    /// σ and dσ/dt, for t > 0.
    #[inline]
    fn at(&self, t: f64) -> [f64; 2] {
        // A small t needs few terms: each is smaller than the last by its binary exponent at least.
        let halvings = 1022_u64.saturating_sub(t.to_bits() >> 52).max(1) as usize;
        let used = (48 / halvings + 1).min(self.coefficients.len());
        let (mut sum, mut slope) = (0.0, 0.0);
        for coefficient in self.coefficients[..used].iter().rev() {
            (slope, sum) = (slope * t + sum, sum * t + coefficient);
        }
        let leading = match self.power {
            1.0 => 1.0,
            1.5 => t.sqrt(),
            power => t.powf(power - 1.0),
        };
        [leading * t * sum, leading * (self.power * sum + t * slope)]
    }
}

/// Where a value of t lies.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Graded {
    /// Which end it is measured from, so that it keeps its digits beside either.
    pub(crate) end: usize,
    /// The share of the panel between that end and it.
    pub(crate) share: f64,
    /// dσ/dt.
    pub(crate) rate: f64,
}

impl Graded {
    /// σ.
    pub(crate) fn fraction(&self) -> f64 {
        if self.end == 0 { self.share } else { 1.0 - self.share }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Grading {
    halves: [Half; 2],
    /// The share of the panel that each half of t covers.
    shares: [f64; 2],
}

impl Grading {
    /// `powers` holds p for the start and for the end; 1 leaves an end alone.
    pub(crate) fn new(powers: [f64; 2]) -> Self {
        // Rounded coordinates put a right angle a hair beside 3/2, which has the quick root.
        let [first, last] = powers.map(|power| if (power - 1.5).abs() < 1e-12 { 1.5 } else { power });
        let mut halves = [Half::new(first, last), Half::new(last, first)];
        let lengths = halves.each_ref().map(|half| half.at(0.5)[0]);
        let whole = lengths[0] + lengths[1];
        halves.iter_mut().flat_map(|half| &mut half.coefficients).for_each(|coefficient| *coefficient /= whole);
        Self { halves, shares: lengths.map(|length| length / whole) }
    }

    pub(crate) fn powers(&self) -> [f64; 2] {
        self.halves.each_ref().map(|half| half.power)
    }

    pub(crate) fn is_even(&self) -> bool {
        self.powers() == [1.0; 2]
    }

    /// For t in [0, 1].
    #[inline]
    pub(crate) fn at(&self, t: f64) -> Graded {
        let end = usize::from(t > 0.5);
        let [share, rate] = self.halves[end].at((if end == 0 { t } else { 1.0 - t }).max(1e-30));
        Graded { end, share, rate }
    }

    /// How far t is from an end where σ is `share` from it, for any positive share. Rough beyond the middle.
    pub(crate) fn coordinate_from(&self, end: usize, share: f64) -> f64 {
        let half = &self.halves[end];
        let mut t = 0.5 * (share / self.shares[end]).powf(half.power.recip());
        if t > 1e-30 && t < 0.5 && !self.is_even() {
            for _ in 0..5 {
                let [reached, rate] = half.at(t);
                t *= (share / reached).powf(reached / (rate * t));
            }
        }
        t
    }

    /// The end that the fraction σ is measured from, and its share from there.
    pub(crate) fn nearer_end(&self, fraction: f64) -> (usize, f64) {
        if fraction <= self.shares[0] { (0, fraction) } else { (1, 1.0 - fraction) }
    }

    /// t for σ in [0, 1].
    pub(crate) fn coordinate(&self, fraction: f64) -> f64 {
        let (end, share) = self.nearer_end(fraction);
        let t = self.coordinate_from(end, share);
        if end == 0 { t } else { 1.0 - t }
    }

    /// Roughly how far t is from an end, as a complex number, where σ is `share` from it at an `angle` to the panel.
    pub(crate) fn continued(&self, end: usize, share: f64, angle: f64) -> Complex64 {
        let root = self.halves[end].power.recip();
        Complex64::from_polar(0.5 * (share / self.shares[end]).powf(root), (angle * root).min(std::f64::consts::PI))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_knife_edges_give_the_cubic_step() {
        let grading = Grading::new([2.0, 2.0]);
        for t in [1e-9, 0.01, 0.3, 0.5, 0.8] {
            let at = grading.at(t);
            assert!((at.fraction() / (t * t * (3.0 - 2.0 * t)) - 1.0).abs() < 1e-14);
            assert!((at.rate / (6.0 * t * (1.0 - t)) - 1.0).abs() < 1e-14);
        }
    }

    #[test]
    fn the_halves_meet_and_the_inverse_undoes_them() {
        for powers in [[1.5, 1.5], [1.0, 1.97], [0.85, 1.3], [1.0, 1.0]] {
            let grading = Grading::new(powers);
            let [before, after] = [0.5, 0.5 + 1e-15].map(|t| grading.at(t));
            assert!((before.fraction() - after.fraction()).abs() < 1e-13 && (before.rate - after.rate).abs() < 1e-12);
            for t in [1e-6, 0.1, 0.49, 0.7, 0.999] {
                assert!((grading.coordinate(grading.at(t).fraction()) / t - 1.0).abs() < 1e-11);
            }
        }
    }
}
