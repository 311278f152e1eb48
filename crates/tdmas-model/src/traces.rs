//! Fields against time.

/// The times `start + i · step` for i below `count`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TimeGrid {
    /// The first time, in s.
    pub start: f64,
    /// The spacing, in s.
    pub step: f64,
    /// How many times there are; at least one.
    pub count: usize,
}

impl TimeGrid {
    /// The grid up to and including `end`, which counts as reached within a millionth of a step.
    pub fn through(start: f64, end: f64, step: f64) -> Self {
        Self { start, step, count: (((end - start) / step + 1e-6).floor() as usize).saturating_add(1) }
    }

    /// The time with the given index.
    pub fn at(&self, index: usize) -> f64 {
        self.start + index as f64 * self.step
    }

    /// The last time.
    pub fn end(&self) -> f64 {
        self.at(self.count.saturating_sub(1))
    }

    /// All times, in order.
    pub fn times(&self) -> impl ExactSizeIterator<Item = f64> + use<> {
        let grid = *self;
        (0..self.count).map(move |index| grid.at(index))
    }
}

/// One field at every probe, on one time grid.
#[derive(Debug, Clone, PartialEq)]
pub struct Traces {
    /// For each probe the axial, x and y components in SI units: Ez, Hx, Hy in TM and Hz, Ex, Ey in TE.
    pub probes: Vec<[Vec<f64>; 3]>,
}

impl Traces {
    /// No field at `probes` probes and `times` times.
    pub fn zeros(probes: usize, times: usize) -> Self {
        Self { probes: vec![std::array::from_fn(|_| vec![0.0; times]); probes] }
    }

    /// The error of the axial component: the largest difference from `reference` over all probes and times, divided
    /// by the largest size of `reference`. It is NaN if any value is.
    pub fn axial_error(&self, reference: &Self) -> f64 {
        self.error(reference, 0..1)
    }

    /// As [`Self::axial_error`], for the two transverse components taken together.
    pub fn transverse_error(&self, reference: &Self) -> f64 {
        self.error(reference, 1..3)
    }

    fn error(&self, reference: &Self, components: std::ops::Range<usize>) -> f64 {
        let (mut difference, mut peak) = (0.0_f64, 0.0_f64);
        for (ours, theirs) in self.probes.iter().zip(&reference.probes) {
            for (value, expected) in components.clone().flat_map(|c| ours[c].iter().zip(&theirs[c])) {
                if (value - expected).is_nan() {
                    return f64::NAN;
                }
                difference = difference.max((value - expected).abs());
                peak = peak.max(expected.abs());
            }
        }
        if difference == 0.0 { 0.0 } else { difference / peak }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_are_relative_to_the_reference_peak_and_keep_nan() {
        let reference = Traces { probes: vec![[vec![1.0, -4.0], vec![2.0, 0.0], vec![0.0, 10.0]]] };
        let mut ours = Traces { probes: vec![[vec![2.0, -4.0], vec![3.0, 0.0], vec![0.0, 10.0]]] };
        assert_eq!((ours.axial_error(&reference), ours.transverse_error(&reference)), (0.25, 0.1));
        ours.probes[0][0][1] = f64::NAN;
        assert!(ours.axial_error(&reference).is_nan());
    }
}
