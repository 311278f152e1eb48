//! K₀ and K₁ at many distances, for callers that form their own sums.

use num_complex::Complex64;

use super::lanes::dispatched;
use super::table::Table;

/// How many distances are looked up together.
const IN_STEP: usize = 4;

/// K₀(kP) and K₁(kP), both times e^(k shift), at one k and over one range of distances P.
pub struct Radial {
    table: Table,
    range: [f64; 2],
}

impl Radial {
    /// For distances within `range`, which starts above zero. The work grows with |k| times its width.
    pub fn new(wavenumber: Complex64, range: [f64; 2], shift: f64) -> Self {
        Self { table: Table::new(wavenumber, range, shift), range }
    }

    /// Replaces `pairs` by K₀ and K₁ at each distance. One that is out of range counts as the nearest in range.
    pub fn fill(&self, distances: &[f64], pairs: &mut Vec<[Complex64; 2]>) {
        pairs.resize(distances.len(), [Complex64::ZERO; 2]);
        look_up(self, distances, pairs);
    }
}

dispatched!(fn look_up(radial: &Radial, distances: &[f64], pairs: &mut [[Complex64; 2]]) = look_up_body);

#[inline(always)]
fn look_up_body<const FUSED: bool>(radial: &Radial, distances: &[f64], pairs: &mut [[Complex64; 2]]) {
    let Radial { table, range: [nearest, farthest] } = radial;
    for (some, slots) in distances.chunks(IN_STEP).zip(pairs.chunks_mut(IN_STEP)) {
        let (mut within, mut cells) = ([0.0; IN_STEP], [0; IN_STEP]);
        for lane in 0..IN_STEP {
            within[lane] = some[lane.min(some.len() - 1)].max(*nearest).min(*farthest);
            cells[lane] = table.locate(within[lane]);
        }
        for (slot, [a, b, c, d]) in slots.iter_mut().zip(table.at::<FUSED, IN_STEP>(&cells, &within)) {
            *slot = [Complex64::new(a, b), Complex64::new(c, d)];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::bessel::shifted_pair;
    use super::*;

    #[test]
    fn the_pairs_match_the_library_and_stay_in_range() {
        let (wavenumber, mut pairs) = (Complex64::new(0.4, 27.0), Vec::new());
        let distances = [0.0, 1e-4, 0.03, 0.2, 0.77, 1.5, 9.0];
        Radial::new(wavenumber, [1e-4, 1.5], 0.1).fill(&distances, &mut pairs);
        assert_eq!(pairs.len(), distances.len());
        for (distance, pair) in distances.into_iter().zip(pairs) {
            let exact = shifted_pair(wavenumber, distance.clamp(1e-4, 1.5), 0.1);
            assert!((0..2).all(|order| (pair[order] - exact[order]).norm() < 1e-13 * exact[order].norm()));
        }
    }
}
